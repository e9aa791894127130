//! Ways to query a large table that should hold only a few of its rows at a time.

use odbridge::{CachedRowSet, Connection, DriverManager};

use crate::with_odbridge::{Columns, digest_row, digest_rows};
use crate::{Outcome, Result, SELECT, timed, unknown_mode};

pub fn run(url: &str, mode: &str, number: usize) -> Result<Outcome> {
    if mode == "pages" {
        return timed(|| pages(url, number as u64));
    }
    let connection = DriverManager::get_connection(url)?;
    timed(|| match mode {
        "max-rows" => max_rows(&connection, number as u64),
        "too-many" => too_many(&connection),
        "stream-from" => stream_from(&connection, number),
        _ => unknown_mode(mode),
    })
}

fn max_rows(connection: &Connection, limit: u64) -> Result<i64> {
    let statement = connection.create_statement()?;
    statement.set_max_rows(limit)?;
    // PostgreSQL may start an unordered scan anywhere in the table.
    digest_rows(statement.execute_query(&format!("{SELECT} ORDER BY id"))?)
}

/// Gives the SQLSTATE of the error that says there is more than one row.
fn too_many(connection: &Connection) -> Result<i64> {
    match connection.query_one::<Columns>(SELECT, ()) {
        Ok(_) => Err("query_one took many rows for one".into()),
        Err(error) if error.sql_state() == "21000" => Ok(21000),
        Err(error) => Err(error.into()),
    }
}

fn pages(url: &str, page_size: u64) -> Result<i64> {
    let (mut rows, mut sum) = (CachedRowSet::new(), 0);
    rows.set_url(url);
    rows.set_command(SELECT);
    rows.set_page_size(page_size);
    rows.execute()?;
    loop {
        while rows.next()? {
            sum += digest_row(&rows)?;
        }
        if !rows.next_page()? {
            return Ok(sum);
        }
    }
}

fn stream_from(connection: &Connection, fetch_size: usize) -> Result<i64> {
    let mut query = connection.prepare_statement(&format!("{SELECT} WHERE id >= ?"))?;
    query.set_fetch_size(fetch_size)?;
    query.set_long(1, 0)?;
    digest_rows(query.execute_query()?)
}
