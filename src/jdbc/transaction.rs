//! A transaction that rolls back unless it is committed.

use std::ops::Deref;

use super::{Connection, Savepoint};
use crate::error::Result;

/// Rolls back when dropped, unless [`commit`](Self::commit) was called. Derefs to its connection.
///
/// ```
/// # fn main() -> odbridge::Result<()> {
/// # let connection = odbridge::DriverManager::get_connection("odbc:Driver=SQLite3;Database=:memory:")?;
/// # connection.execute("CREATE TABLE sales (cups INTEGER)", ())?;
/// let transaction = connection.transaction()?;
/// transaction.execute("INSERT INTO sales VALUES (?)", (3,))?;
/// transaction.commit()?;
/// # Ok(()) }
/// ```
#[derive(Debug)]
#[must_use = "dropping it rolls the transaction back"]
pub struct Transaction {
    connection: Connection,
    /// `None` once it has ended.
    scope: Option<Scope>,
}

#[derive(Debug)]
enum Scope {
    Whole { auto_commit: bool },
    Nested(Savepoint),
}

impl Connection {
    /// Turns auto-commit off until the returned guard ends.
    ///
    /// If it was off already, the guard ends the open transaction, earlier work included. Inside
    /// another guard, it is a savepoint.
    pub fn transaction(&self) -> Result<Transaction> {
        self.guard(false)
    }

    /// As `transaction`, but a savepoint whenever auto-commit is off.
    pub(crate) fn nested_transaction(&self) -> Result<Transaction> {
        self.guard(!self.get_auto_commit()?)
    }

    fn guard(&self, nested: bool) -> Result<Transaction> {
        self.with(|state| state.session.require_no_branch("begin a local transaction"))?;
        let scope = if nested || self.with(|state| Ok(state.guards > 0))? {
            Scope::Nested(self.set_savepoint()?)
        } else {
            let auto_commit = self.get_auto_commit()?;
            self.set_auto_commit(false)?;
            Scope::Whole { auto_commit }
        };
        self.with(|state| {
            state.guards += 1;
            Ok(())
        })?;
        Ok(Transaction { connection: self.clone(), scope: Some(scope) })
    }
}

impl Transaction {
    /// Commits. If that fails, the work is rolled back.
    pub fn commit(mut self) -> Result<()> {
        self.end(true)
    }

    /// Rolls back, and unlike dropping reports a failure to.
    pub fn rollback(mut self) -> Result<()> {
        self.end(false)
    }

    fn end(&mut self, commit: bool) -> Result<()> {
        let (Some(scope), connection) = (self.scope.take(), &self.connection) else {
            return Ok(());
        };
        connection.with(|state| {
            state.guards -= 1;
            Ok(())
        })?;
        match scope {
            Scope::Nested(savepoint) if commit => connection.release_savepoint(&savepoint),
            Scope::Nested(savepoint) => connection
                .rollback_to(&savepoint)
                .and_then(|()| connection.release_savepoint(&savepoint)),
            Scope::Whole { auto_commit } => {
                let committed = if commit { connection.commit() } else { Ok(()) };
                // Turning auto-commit on would commit whatever a failed rollback left.
                let ended =
                    if commit && committed.is_ok() { Ok(()) } else { connection.rollback() };
                committed.and(ended.and_then(|()| connection.set_auto_commit(auto_commit)))
            }
        }
    }
}

impl Deref for Transaction {
    type Target = Connection;

    fn deref(&self) -> &Connection {
        &self.connection
    }
}

impl Drop for Transaction {
    fn drop(&mut self) {
        if let Err(error) = self.end(false) {
            log::warn!("a dropped transaction was not rolled back: {error}");
        }
    }
}
