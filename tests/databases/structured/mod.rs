//! Arrays, structs and DISTINCT types.

mod bad_input;
mod combined;
mod finding_types;
mod random;
mod values;

use odbridge::{Connection, Result, ResultSet, Value};

use crate::support::Database;

fn with_types(db: &Database) -> Connection {
    db.set_up(&[
        "CREATE TYPE pair AS (n INTEGER, s TEXT)",
        "CREATE TYPE mood AS ENUM ('calm', 'wild')",
        "CREATE DOMAIN numbers AS INTEGER[]",
        "CREATE TABLE t (id INTEGER PRIMARY KEY, a INTEGER[], p pair)",
    ])
}

fn first_row(connection: &Connection, sql: &str) -> Result<ResultSet> {
    let mut rows = connection.query(sql, ())?;
    assert!(rows.next()?, "{sql}");
    Ok(rows)
}

fn pair(n: i32, s: &str) -> Value {
    odbridge::Struct::new("pair", vec![n.into(), s.into()]).unwrap().into()
}
