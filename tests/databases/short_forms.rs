//! Tuples, iterators, named parameters and the transaction guard.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, SystemTime};

use odbridge::{BigDecimal, Connection, Date, FromSql, Result, SqlError, ToSql, ValueRef};
use odbridge::{ResultSet, Value};

use crate::support::{Database, Failure};

on_all!(
    tuples_are_parameters_and_rows,
    lists_are_parameters_and_rows,
    a_quoted_name_stands_for_itself,
    the_number_of_rows_is_checked,
    the_number_of_parameters_and_columns_is_checked,
    a_query_given_to_the_wrong_form_is_refused,
    rows_map_to_the_users_own_types,
    a_name_sets_every_place_it_stands,
    a_name_inside_text_or_a_comment_is_no_parameter,
    wrong_names_are_named,
    a_guard_commits_only_when_told,
    a_guard_rolls_back_on_a_panic,
    guards_that_end_out_of_order_commit_nothing,
    an_inner_guard_never_commits_the_outer_work,
);
on_servers!(warnings_reach_the_connection);
on!([postgresql]: casts_and_slices_are_not_names);

fn tuples_are_parameters_and_rows(db: &Database) -> Result<()> {
    type Row = (i32, String, BigDecimal, Date, bool, Vec<u8>, Option<i32>);
    let connection = db.set_up(&["CREATE TABLE t \
        (a INTEGER, b VARCHAR(9), c DECIMAL(5, 2), d DATE, e BOOLEAN, f $BLOB, g INTEGER)"]);
    let price: BigDecimal = "7.99".parse().unwrap();
    let row = (1, "é".to_owned(), price, Date::constant(2031, 1, 2), true, vec![0_u8], None::<i32>);
    let insert = "INSERT INTO t VALUES (?, ?, ?, ?, ?, ?, ?)";
    assert_eq!(connection.execute(insert, row.clone())?, 1);
    let list: &[&dyn ToSql] = &[&row.0, &row.1, &row.2, &row.3, &row.4, &row.5, &row.6];
    assert_eq!(connection.execute(insert, list)?, 1);
    let read: Vec<Row> = connection.query_all("SELECT * FROM t WHERE b = ? AND c > ?", ("é", 7))?;
    assert_eq!(read, [row.clone(), row]);
    Ok(())
}

fn lists_are_parameters_and_rows(db: &Database) -> Result<()> {
    let connection = db.set_up(&["CREATE TABLE t (a INTEGER, b VARCHAR(9))"]);
    let rows = [vec![Value::Integer(1), "é".into()], vec![Value::Integer(2), Value::Null]];
    let mut insert = connection.prepare_statement("INSERT INTO t VALUES (?, ?)")?;
    rows.iter().try_for_each(|row| insert.add_batch_with(row))?;
    insert.add_batch_with(&[3]).fails_with("07001");
    assert_eq!(insert.execute_batch()?, [1, 1]);
    let read = connection.query("SELECT * FROM t WHERE a IN (?, ?) ORDER BY a", &[1, 2])?;
    assert_eq!(read.map_rows(ResultSet::values).collect::<Result<Vec<_>>>()?, rows);
    Ok(())
}

fn a_quoted_name_stands_for_itself(db: &Database) -> Result<()> {
    let (connection, names) = (db.connect(), ["\"q\"", "%", "_", "`q`", "order", "q", r"q\_"]);
    for name in names {
        let table = connection.quote_identifier(name)?;
        connection.execute(&format!("CREATE TABLE {table} (a INTEGER)"), ())?;
    }
    let meta = connection.get_meta_data()?;
    for name in names {
        let found = meta.get_tables(None, None, Some(&meta.escape_pattern(name)), None)?;
        let found = found.map_rows(|row| row.get::<String>("TABLE_NAME"));
        assert_eq!(found.collect::<Result<Vec<_>>>()?, [name]);
    }
    Ok(())
}

fn warnings_reach_the_connection(db: &Database) -> Result<()> {
    let connection = db.set_up(&["CREATE TABLE t (a $TIMESTAMP)"]);
    connection.clear_warnings()?;
    let at = |nanoseconds| SystemTime::UNIX_EPOCH + Duration::new(1_900_000_000, nanoseconds);
    connection.execute("INSERT INTO t VALUES (?)", (at(1_001),))?;
    assert_eq!(connection.query_one::<SystemTime>("SELECT a FROM t", ())?, at(1_000));
    let warnings = connection.get_warnings()?;
    assert_eq!(Vec::from_iter(warnings.iter().map(|it| it.sql_state())), ["01S07"]);
    Ok(())
}

fn the_number_of_rows_is_checked(db: &Database) -> Result<()> {
    let connection = db.with_numbers([1, 2]);
    let sql = "SELECT a FROM t WHERE a > ?";
    connection.query_one::<i64>(sql, (2,)).fails_with("02000");
    connection.query_one::<i64>(sql, (0,)).fails_with("21000");
    assert_eq!(connection.query_optional::<i64>(sql, (2,))?, None);
    assert_eq!(connection.query_optional::<i64>(sql, (1,))?, Some(2));
    connection.query_optional::<i64>(sql, (0,)).fails_with("21000");
    assert!(connection.query_all::<i64>(sql, (2,))?.is_empty());
    assert_eq!(connection.query_one::<Option<i64>>("SELECT MAX(a) FROM t WHERE a > 2", ())?, None);
    Ok(())
}

fn the_number_of_parameters_and_columns_is_checked(db: &Database) -> Result<()> {
    let connection = db.with_numbers([]);
    let sql = "INSERT INTO t VALUES (? + ?)";
    connection.execute(sql, (1,)).fails_with("07");
    connection.execute(sql, (1, 2, 3)).fails_with("07");
    // A short tuple must not be filled up with the values of the one before.
    let mut insert = connection.prepare_statement(sql)?;
    insert.set_parameters((1, 2))?;
    insert.set_parameters((5,)).fails_with("07");
    connection.query_one::<(i32, i32)>("SELECT 1", ()).fails_naming("column");
    db.assert_nothing_committed();
    Ok(())
}

fn a_query_given_to_the_wrong_form_is_refused(db: &Database) -> Result<()> {
    let connection = db.with_numbers([1]);
    connection.execute("SELECT a FROM t", ()).fails();
    connection.query("DELETE FROM t", ()).fails();
    assert_eq!(db.committed(), [1]);
    Ok(())
}

#[derive(Debug, PartialEq)]
struct Odd(i64);

impl<'a> FromSql<'a> for Odd {
    fn from_sql(value: ValueRef<'a>) -> Result<Self> {
        match i64::from_sql(value)? {
            number if number % 2 == 1 => Ok(Self(number)),
            number => Err(SqlError::new("22000", format!("{number} is even"))),
        }
    }
}

fn rows_map_to_the_users_own_types(db: &Database) -> Result<()> {
    let connection = db.with_numbers(1..=3);
    let query = || connection.query("SELECT a FROM t ORDER BY a", ());
    let labels = query()?.map_rows(|row| Ok(format!("{}/{}", row.get_row()?, row.get_int("A")?)));
    assert_eq!(labels.collect::<Result<Vec<_>>>()?, ["1/1", "2/2", "3/3"]);

    let mut odd = query()?.map_rows(|row| row.get::<Odd>(1));
    assert_eq!(odd.next().unwrap()?, Odd(1));
    odd.next().unwrap().fails_naming("2 is even");

    // An iterator whose source has failed ends, so that a loop that logs errors does too.
    let orphans = query()?.into_rows::<i64>();
    connection.close()?;
    assert!(matches!(orphans.take(5).collect::<Vec<_>>()[..], [Err(_)]));
    Ok(())
}

fn a_name_sets_every_place_it_stands(db: &Database) -> Result<()> {
    let connection = db.with_numbers(1..=9);
    let sql = "SELECT a FROM t WHERE a = :low OR a = :low_2 OR a = :low + :low ORDER BY a";
    let named: &[(&str, &dyn ToSql)] = &[("low_2", &9), ("low", &2)];
    assert_eq!(connection.query_all::<i64>(sql, named)?, [2, 4, 9]);

    let mut insert = connection.prepare_statement("INSERT INTO t VALUES (:n * 10 + :n)")?;
    for number in [1, 2] {
        insert.set_int("n", number)?;
        insert.add_batch()?;
    }
    assert_eq!(insert.execute_batch()?, [1, 1]);
    assert_eq!(db.committed()[9..], [11, 22]);
    Ok(())
}

fn a_name_inside_text_or_a_comment_is_no_parameter(db: &Database) -> Result<()> {
    let named: &[(&str, &dyn ToSql)] = &[("real", &"it's :b ?")];
    let sql = "SELECT ':a ?' /* :b ? ' */, {fn CONCAT(:real, '!')} -- :c ?";
    let row: (String, String) = db.connect().query_one(sql, named)?;
    assert_eq!(row, (":a ?".into(), "it's :b ?!".into()));
    Ok(())
}

fn casts_and_slices_are_not_names(db: &Database) -> Result<()> {
    let named: &[(&str, &dyn ToSql)] = &[("n", &"41")];
    let sql = "SELECT :n::int + 1, (ARRAY[5, 6, 7])[2:two]::text, $$:x$$ FROM (SELECT 2 AS two) s";
    let row: (i32, String, String) = db.connect().query_one(sql, named)?;
    assert_eq!(row, (42, "{6}".into(), ":x".into()));
    Ok(())
}

fn wrong_names_are_named(db: &Database) -> Result<()> {
    let connection = db.with_numbers([]);
    let sql = "INSERT INTO t VALUES (:first + :second)";
    let missing: &[(&str, &dyn ToSql)] = &[("first", &1)];
    connection.execute(sql, missing).fails_naming("second");
    let unknown: &[(&str, &dyn ToSql)] = &[("first", &1), ("second", &2), ("third", &3)];
    connection.execute(sql, unknown).fails_naming("third");
    connection.execute("INSERT INTO t VALUES (:first + ?)", missing).fails();
    db.assert_nothing_committed();
    Ok(())
}

fn insert_together(connection: &Connection, numbers: &[i64]) -> Result<()> {
    let transaction = connection.transaction()?;
    for number in numbers {
        transaction.execute("INSERT INTO t VALUES (?)", (number,))?;
    }
    transaction.commit()
}

fn a_guard_commits_only_when_told(db: &Database) -> Result<()> {
    let connection = db.with_numbers([]);
    insert_together(&connection, &[1, 2])?;
    assert!(connection.get_auto_commit()?);
    insert_together(&connection, &[3, 1]).fails_with("23");
    assert!(connection.get_auto_commit()?);

    let transaction = connection.transaction()?;
    transaction.execute("DELETE FROM t", ())?;
    transaction.rollback()?;
    connection.execute("INSERT INTO t VALUES (4)", ())?;
    assert_eq!(db.committed(), [1, 2, 4]);
    Ok(())
}

fn a_guard_rolls_back_on_a_panic(db: &Database) -> Result<()> {
    let connection = db.with_numbers([1]);
    let outcome = catch_unwind(AssertUnwindSafe(|| {
        let transaction = connection.transaction().unwrap();
        transaction.execute("DELETE FROM t", ()).unwrap();
        panic!("on purpose");
    }));
    assert_eq!(outcome.unwrap_err().downcast_ref(), Some(&"on purpose"));
    insert_together(&connection, &[2])?;
    assert_eq!(db.committed(), [1, 2]);
    Ok(())
}

fn guards_that_end_out_of_order_commit_nothing(db: &Database) -> Result<()> {
    let connection = db.with_numbers([]);
    for commit in [false, true] {
        let outer = connection.transaction()?;
        outer.execute("INSERT INTO t VALUES (1)", ())?;
        let inner = connection.transaction()?;
        if commit {
            outer.commit().fails_with("25000");
        } else {
            drop(outer);
        }
        inner.execute("INSERT INTO t VALUES (2)", ())?;
        inner.commit().fails_with("25000");
        assert!(connection.get_auto_commit()?);
        db.assert_nothing_committed();
    }
    insert_together(&connection, &[3])?;
    assert_eq!(db.committed(), [3]);
    Ok(())
}

fn an_inner_guard_never_commits_the_outer_work(db: &Database) -> Result<()> {
    let connection = db.with_numbers([]);
    let outer = connection.transaction()?;
    outer.execute("INSERT INTO t VALUES (1)", ())?;
    if let Err(refusal) = insert_together(&outer, &[2]) {
        assert_eq!(refusal.sql_state(), "25001");
    }
    assert_eq!(outer.query_one::<i64>("SELECT MIN(a) FROM t", ())?, 1);
    drop(outer);
    db.assert_nothing_committed();
    Ok(())
}
