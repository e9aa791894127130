//! Types that a driver describes as others.

use odbridge::jiff::{civil::time, tz::Offset};
use odbridge::{JdbcType, OffsetTime, Result, Value};

use super::first_row;
use crate::support::Database;

on_all!(a_boolean_column_gives_booleans);
on!([mariadb]: only_0_and_1_of_a_boolean_are_booleans, asking_the_table_disturbs_nothing);
on!([postgresql]: timetz_and_interval_have_their_types);

fn a_boolean_column_gives_booleans(db: &Database) -> Result<()> {
    let connection = db.set_up(&[
        "CREATE TABLE t (n INTEGER, a BOOLEAN)",
        "INSERT INTO t VALUES (1, TRUE), (2, FALSE), (3, NULL)",
    ]);
    let found: Vec<Value> = connection.query_all("SELECT a FROM t ORDER BY n", ())?;
    assert_eq!(found, [true.into(), false.into(), Value::Null]);
    assert_eq!(first_row(&connection, "SELECT a FROM t WHERE n = 1")?.get_object(1)?, true.into());
    Ok(())
}

fn only_0_and_1_of_a_boolean_are_booleans(db: &Database) -> Result<()> {
    let connection = db.set_up(&[
        "CREATE TEMPORARY TABLE `t``t` (five BOOLEAN, `o``ne` BOOLEAN, tiny TINYINT, \
         words LONGTEXT COLLATE utf8mb4_bin)",
        "INSERT INTO `t``t` VALUES (5, 1, 1, '1')",
    ]);
    for setting in ["sql_mode = ''", "sql_mode = 'ANSI_QUOTES'", "sql_quote_show_create = 0"] {
        connection.execute(&format!("SET {setting}"), ())?;
        let rows = first_row(&connection, "SELECT * FROM `t``t`")?;
        let found =
            (1..=4_usize).map(|column| rows.get_object(column)).collect::<Result<Vec<_>>>()?;
        assert_eq!(found, [5.into(), true.into(), 1.into(), "1".into()], "{setting}");
        assert_eq!((rows.get_int(1)?, rows.get_int(2)?), (5, 1));
    }
    let derived = first_row(&connection, "SELECT * FROM (SELECT tiny FROM `t``t` LIMIT 1) AS d")?;
    assert_eq!(derived.get_object(1)?, 1.into());
    Ok(())
}

fn asking_the_table_disturbs_nothing(db: &Database) -> Result<()> {
    let connection = db.set_up(&[
        "CREATE TABLE t AS SELECT CAST(1 AS INT) AS n FROM seq_1_to_900",
        "ALTER TABLE t ADD a BOOLEAN DEFAULT TRUE",
    ]);
    let statement = connection.create_statement()?;
    let mut rows =
        statement.execute_query("SELECT SQL_CALC_FOUND_ROWS a, n / 0 FROM t LIMIT 600")?;
    let mut count = 0;
    while rows.next()? {
        assert_eq!(rows.get_object(1)?, true.into());
        count += 1;
    }
    assert_eq!(count, 600);
    assert!(statement.get_warnings()?.iter().any(|it| it.message().contains("Division by 0")));
    assert_eq!(connection.query_one::<i32>("SELECT FOUND_ROWS()", ())?, 900);
    Ok(())
}

fn timetz_and_interval_have_their_types(db: &Database) -> Result<()> {
    let connection = db.set_up(&[
        "CREATE TABLE t (a TIMETZ, b INTERVAL, c INTERVAL DAY, d JSON)",
        "INSERT INTO t VALUES ('10:11:12.5-03:30', '1 day 2 hours', '3 days', '1')",
    ]);
    let rows = first_row(&connection, "SELECT t.*, ctid FROM t")?;
    let meta = rows.get_meta_data()?;
    let types = (1..=5).map(|column| meta.get_column_type(column)).collect::<Result<Vec<_>>>()?;
    use JdbcType::{Other, RowId, TimeWithTimezone};
    assert_eq!(types, [TimeWithTimezone, Other, Other, Other, RowId]);
    let zoned =
        OffsetTime::new(time(10, 11, 12, 500_000_000), Offset::from_seconds(-12_600).unwrap());
    assert_eq!((rows.get_object(1)?, rows.get_object(2)?), (zoned.into(), "1 day 02:00:00".into()));
    assert_eq!(rows.get_object(5)?, Value::RowId("(0,1)".parse()?));
    Ok(())
}
