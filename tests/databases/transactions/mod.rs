//! No acknowledged write is lost, and no failed one is kept without a word.

mod false_warnings;
mod guards;
mod hangs;
mod leftovers;
mod lost_results;
mod pooler;
mod races;
mod round_trips;
mod savepoints;
mod statement_rollback;
mod steering;
mod unseen;

use odbridge::{Connection, Result};

fn run(connection: &Connection, sql: &str) -> Result<()> {
    connection.create_statement()?.execute(sql).map(drop)
}

fn run_prepared(connection: &Connection, sql: &str) -> Result<()> {
    connection.prepare_statement(sql)?.execute().map(drop)
}

fn run_all(connection: &Connection, statements: &[&str]) -> Result<()> {
    statements.iter().try_for_each(|sql| run(connection, sql))
}

fn insert(connection: &Connection, number: i64) -> Result<i64> {
    connection.execute("INSERT INTO t VALUES (?)", (number,))
}

fn begin_with(connection: &Connection, number: i64) -> Result<i64> {
    connection.set_auto_commit(false)?;
    insert(connection, number)
}
