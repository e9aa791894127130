//! UUID, JSON, row ids, DATALINKs, and other crates' types.

mod foreign;
mod json;
mod meanings;
mod references;
mod uuid;

use odbridge::{Concurrency, Connection, Result, ResultSet, ResultSetType, StatementOptions};

/// On its first row.
fn first_row(connection: &Connection, sql: &str) -> Result<ResultSet> {
    let mut rows = connection.query(sql, ())?;
    assert!(rows.next()?);
    Ok(rows)
}

/// On its first row.
fn updatable(connection: &Connection, sql: &str) -> Result<ResultSet> {
    let options = StatementOptions::new()
        .result_set_type(ResultSetType::ScrollInsensitive)
        .concurrency(Concurrency::Updatable);
    let mut rows = connection.create_statement_with(options)?.execute_query(sql)?;
    assert!(rows.next()?);
    Ok(rows)
}
