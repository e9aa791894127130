//! Scrollable and updatable results.

mod finding_rows;
mod keys;
mod model;
mod positioned;
mod storage;
mod writing;

use odbridge::{Concurrency, Connection, Result, ResultSet, ResultSetType, StatementOptions};

const TYPES: [ResultSetType; 3] =
    [ResultSetType::ForwardOnly, ResultSetType::ScrollInsensitive, ResultSetType::ScrollSensitive];

fn updatable(kind: ResultSetType) -> StatementOptions {
    StatementOptions::new().result_set_type(kind).concurrency(Concurrency::Updatable)
}

/// An updatable result, on its first row.
#[track_caller]
fn edit_as(connection: &Connection, kind: ResultSetType, sql: &str) -> Result<ResultSet> {
    let mut rows = connection.create_statement_with(updatable(kind))?.execute_query(sql)?;
    assert_eq!(rows.get_concurrency()?, Concurrency::Updatable, "{sql}: {:?}", rows.get_warnings());
    assert!(rows.next()?, "{sql}");
    Ok(rows)
}

#[track_caller]
fn edit(connection: &Connection, sql: &str) -> Result<ResultSet> {
    edit_as(connection, ResultSetType::ScrollInsensitive, sql)
}

const PAIRS: [&str; 2] = [
    "CREATE TABLE t (a INTEGER PRIMARY KEY, b INTEGER)",
    "INSERT INTO t VALUES (1, 10), (2, 20), (3, 30)",
];

fn pairs(connection: &Connection) -> Result<Vec<(i32, i32)>> {
    connection.query_all("SELECT a, b FROM t ORDER BY a", ())
}
