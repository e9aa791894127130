//! A transaction that rolls back unless it is committed.

use std::ops::Deref;

use super::Connection;
use crate::error::Result;
use crate::session::Guard;

/// Rolls back when dropped, unless [`commit`](Self::commit) was called. Derefs to its connection.
///
/// ```
/// # let connection = odbridge::DriverManager::get_connection("odbc:Driver=SQLite3;Database=:memory:")?;
/// # connection.execute("CREATE TABLE sales (cups INTEGER)", ())?;
/// let kept = connection.transaction()?;
/// kept.execute("INSERT INTO sales VALUES (?)", (3,))?;
/// kept.commit()?;
///
/// let dropped = connection.transaction()?;
/// dropped.execute("DELETE FROM sales", ())?;
/// drop(dropped);
/// assert_eq!(connection.query_all::<i32>("SELECT cups FROM sales", ())?, [3]);
/// # Ok::<(), odbridge::SqlError>(())
/// ```
#[derive(Debug)]
#[must_use = "dropping it rolls the transaction back"]
pub struct Transaction {
    connection: Connection,
    /// `None` once it has ended.
    guard: Option<Guard>,
}

impl Connection {
    /// Turns auto-commit off until the returned guard ends.
    ///
    /// If it was off already, the guard ends the open transaction, earlier work included. Inside
    /// another guard, or after SQL's `BEGIN` in auto-commit, it is a savepoint. If a guard ends
    /// before one inside it, the whole transaction is rolled back, and `commit` on any of them
    /// gives 25000.
    ///
    /// A connection and its clones have one transaction, whatever thread uses them. So an inner
    /// guard's `commit` lasts only if the outer one commits; give each thread its own connection.
    pub fn transaction(&self) -> Result<Transaction> {
        self.guard(false)
    }

    /// As `transaction`, but a savepoint whenever there is a transaction.
    pub(crate) fn nested_transaction(&self) -> Result<Transaction> {
        self.guard(true)
    }

    fn guard(&self, nested: bool) -> Result<Transaction> {
        let guard = self.with(|state| state.session.begin_guard(nested))?;
        Ok(Transaction { connection: self.clone(), guard: Some(guard) })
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
        let Some(guard) = self.guard.take() else { return Ok(()) };
        if let Err(refusal) = self.connection.require_no_loan() {
            let later = Self { connection: self.connection.clone(), guard: Some(guard) };
            self.connection.after_loan(move || drop(later));
            return Err(refusal.and("the transaction is rolled back once that has returned"));
        }
        self.connection.with(|state| state.session.end_guard(&guard, commit))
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
        let is_put_off = self.guard.is_some() && self.connection.require_no_loan().is_err();
        if let Err(error) = self.end(false)
            && !is_put_off
        {
            log::warn!("a dropped transaction was not rolled back: {error}");
        }
    }
}
