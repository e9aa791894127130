//! Savepoints.

use super::Connection;
use crate::error::{Result, SqlError, state};
use crate::session::SavepointId;

/// A point inside a transaction to which its work can be rolled back.
///
/// ```
/// # let connection = odbridge::DriverManager::get_connection("odbc:Driver=SQLite3;Database=:memory:")?;
/// # connection.execute("CREATE TABLE sales (cups INTEGER)", ())?;
/// connection.set_auto_commit(false)?;
/// connection.execute("INSERT INTO sales VALUES (3)", ())?;
/// let savepoint = connection.set_savepoint()?;
/// connection.execute("INSERT INTO sales VALUES (300)", ())?;
/// connection.rollback_to(&savepoint)?;
/// connection.commit()?;
/// assert_eq!(connection.query_all::<i32>("SELECT cups FROM sales", ())?, [3]);
/// # Ok::<(), odbridge::SqlError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Savepoint {
    id: SavepointId,
    name: Option<String>,
}

impl Savepoint {
    /// The number of an unnamed savepoint. A named one has none.
    pub fn get_savepoint_id(&self) -> Result<i32> {
        match self.name {
            None => Ok(self.id.number()),
            Some(_) => Err(SqlError::new(state::INVALID_SAVEPOINT, "a named savepoint has no id")),
        }
    }

    /// The name of a named savepoint. An unnamed one has none.
    pub fn get_savepoint_name(&self) -> Result<&str> {
        self.name
            .as_deref()
            .ok_or_else(|| SqlError::new(state::INVALID_SAVEPOINT, "the savepoint has no name"))
    }
}

impl Connection {
    /// Sets an unnamed savepoint. Auto-commit must be off, or SQL must have begun a transaction.
    pub fn set_savepoint(&self) -> Result<Savepoint> {
        self.with(|state| state.session.set_savepoint(None)).map(|id| Savepoint { id, name: None })
    }

    /// Sets a named savepoint. The name is any text, and SQL such as `ROLLBACK TO` can use it.
    pub fn set_savepoint_named(&self, name: &str) -> Result<Savepoint> {
        let id = self.with(|state| state.session.set_savepoint(Some(name)))?;
        Ok(Savepoint { id, name: Some(name.to_owned()) })
    }

    /// Undoes the work since `savepoint`, which stays set. Later savepoints end.
    pub fn rollback_to(&self, savepoint: &Savepoint) -> Result<()> {
        self.with(|state| state.session.rollback_to(savepoint.id))
    }

    /// Ends `savepoint` and the later ones. Their work stays in the transaction.
    pub fn release_savepoint(&self, savepoint: &Savepoint) -> Result<()> {
        self.with(|state| state.session.release_savepoint(savepoint.id))
    }
}
