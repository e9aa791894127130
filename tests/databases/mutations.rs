//! Input up to the limits of size, and past them.

use std::io::{Read, repeat};

use odbridge::{DriverManager, Result, ToSql};

use crate::support::{Database, Failure};

on_all!(
    long_sql_is_translated_and_deep_sql_refused,
    thousands_of_parameters_keep_their_places,
    a_query_takes_thousands_of_parameters_of_any_kind,
    a_failure_with_thousands_of_parameters_spares_the_transaction
);

fn long_sql_is_translated_and_deep_sql_refused(db: &Database) -> Result<()> {
    let connection = db.connect();
    let item = format!("{{fn ABS(?)}}, '{}'", "?".repeat(330));
    let native = connection.native_sql(&format!("SELECT {}", vec![item; 30_000].join(",")))?;
    assert_eq!(native.matches('?').count(), 30_000 * 331);
    assert!(!native.contains('{'));

    let deep = format!("SELECT {}1{}", "{fn ABS(".repeat(1_000_000), ")}".repeat(1_000_000));
    connection.native_sql(&deep).fails_naming("nested more than 64");
    connection.native_sql(&"?,".repeat(250_001)).fails_naming("250000 parameter markers");
    Ok(())
}

/// More than PostgreSQL's client library can describe.
const MANY: i32 = 7_600;

fn thousands_of_parameters_keep_their_places(db: &Database) -> Result<()> {
    let connection = db.set_up(&["CREATE TABLE t (place INTEGER, given INTEGER)"]);
    let rows = Vec::from_iter((0..MANY).map(|place| format!("({place}, :p{place})")));
    let mut insert =
        connection.prepare_statement(&format!("INSERT INTO t VALUES {}", rows.join(",")))?;
    assert_eq!(insert.get_parameter_meta_data()?.get_parameter_count(), MANY as usize);
    (0..MANY).rev().try_for_each(|place| insert.set_int(&format!("p{place}"), place))?;
    assert_eq!(insert.execute_update()?, i64::from(MANY));
    (0..20).try_for_each(|_| insert.add_batch())?;
    assert_eq!(insert.execute_batch()?, [i64::from(MANY); 20]);
    let right: i32 = connection.query_one("SELECT COUNT(*) FROM t WHERE place = given", ())?;
    assert_eq!(right, 21 * MANY);
    Ok(())
}

fn a_query_takes_thousands_of_parameters_of_any_kind(db: &Database) -> Result<()> {
    let connection = db.with_numbers([1, 2, i64::from(MANY)]);
    let list = vec!["?"; MANY as usize].join(",");
    let sql = format!("SELECT a, LENGTH(?) FROM t WHERE ? IS NULL AND a IN ({list}) ORDER BY a");
    let mut query = connection.prepare_statement(&sql)?;
    (0..MANY).try_for_each(|key| query.set_int(key as usize + 3, key))?;
    query.set_object(2, None::<i32>)?;
    for (length, fetch_size) in [(10, 0), (100_000, 1), (3_000_000, 0)] {
        query.set_fetch_size(fetch_size)?;
        query.set_binary_stream(1, repeat(7).take(length))?;
        let rows: Result<Vec<(i32, u64)>> = query.execute_query()?.into_rows().collect();
        assert_eq!(rows?, [(1, length), (2, length)]);
    }
    match query.get_meta_data() {
        Ok(columns) => assert_eq!(columns.unwrap().get_column_count(), 2),
        refusal => drop(refusal.fails_naming("more than 7498 markers")),
    }
    Ok(())
}

fn a_failure_with_thousands_of_parameters_spares_the_transaction(db: &Database) -> Result<()> {
    let connection = db.with_numbers([]);
    let (list, values) =
        (vec!["?"; MANY as usize].join(","), vec![&1 as &dyn ToSql; MANY as usize]);
    connection.set_auto_commit(false)?;
    connection.execute("INSERT INTO t VALUES (1)", ())?;
    for mistake in ["INSERT INTO t SELECT a FROM t WHERE a", "UPDATE t SET a = 2 WHERE WHERE a"] {
        connection.execute(&format!("{mistake} IN ({list})"), &values[..]).unwrap_err();
    }
    connection.commit()?;
    assert_eq!(db.committed(), [1]);
    Ok(())
}

#[test]
fn a_url_has_at_most_a_thousand_settings() -> Result<()> {
    let url = |count: usize| {
        let more = String::from_iter((2..count).map(|number| format!(";k{number}=1")));
        format!("jdbc:odbc:Driver=SQLite3;Database=:memory:{more}")
    };
    DriverManager::get_connection(&url(1_001)).fails_naming("more than 1000 settings");
    DriverManager::get_connection(&url(1_000))?.close()
}
