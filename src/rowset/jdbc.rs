//! JDBC's `JdbcRowSet`.

use super::{RowSet, extends};
use crate::error::{Result, SqlError};
use crate::jdbc::Connection;

/// A row set that keeps its connection. It scrolls, and writes each change to its table at once.
///
/// ```
/// # fn main() -> odbridge::Result<()> {
/// # let connection = odbridge::DriverManager::get_connection("odbc:Driver=SQLite3;Database=:memory:")?;
/// # connection.execute("CREATE TABLE coffees (name VARCHAR(32) PRIMARY KEY, bags INTEGER)", ())?;
/// # connection.execute("INSERT INTO coffees VALUES ('Mocha', 3)", ())?;
/// let mut coffees = odbridge::JdbcRowSet::new();
/// coffees.set_command("SELECT name, bags FROM coffees WHERE bags < ?");
/// coffees.set_int(1, 10)?;
/// coffees.execute_with(&connection)?;
/// coffees.last()?;
/// coffees.update_int("bags", 50)?;
/// coffees.update_row()?;
/// assert_eq!(connection.query_one::<i32>("SELECT bags FROM coffees", ())?, 50);
/// # Ok(()) }
/// ```
#[derive(Debug)]
pub struct JdbcRowSet(RowSet);

extends!(JdbcRowSet, 0: RowSet);

impl Default for JdbcRowSet {
    fn default() -> Self {
        Self::new()
    }
}

impl JdbcRowSet {
    /// A row set with no command and no connection yet.
    pub fn new() -> Self {
        Self(RowSet::new(true))
    }

    /// The row set's connection, which it opens if it has none.
    pub fn get_connection(&mut self) -> Result<&Connection> {
        self.0.readdressed &= self.0.connection.is_some();
        let connection = self.0.connection.take().map_or_else(|| self.connect(), Ok)?;
        Ok(self.0.connection.insert(connection))
    }

    /// Sets the auto-commit mode of its connection.
    pub fn set_auto_commit(&mut self, on: bool) -> Result<()> {
        self.get_connection()?.set_auto_commit(on)
    }

    /// The auto-commit mode of its connection; true while it has none.
    pub fn get_auto_commit(&self) -> Result<bool> {
        self.0.connection.as_ref().map_or(Ok(true), Connection::get_auto_commit)
    }

    /// Commits its connection's transaction.
    pub fn commit(&mut self) -> Result<()> {
        self.get_connection()?.commit()
    }

    /// Rolls back its connection's transaction, and closes the rows, which may show what was
    /// undone. `execute` reads them again.
    pub fn rollback(&mut self) -> Result<()> {
        self.get_connection()?.rollback().and_then(|()| self.0.rows.close())
    }

    /// Takes only false, since a deleted row leaves the table at once.
    pub fn set_show_deleted(&mut self, show: bool) -> Result<()> {
        match show {
            true => Err(SqlError::unsupported("a connected row set keeps no deleted rows")),
            false => Ok(()),
        }
    }

    /// Always false.
    pub fn get_show_deleted(&self) -> bool {
        false
    }
}
