//! A transaction that rolls back unless it is committed.

use std::ops::Deref;

use super::{Connection, Savepoint};
use crate::error::{Result, SqlError, state};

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
    scope: Option<Scope>,
    /// How many guards were alive when it began.
    depth: usize,
}

#[derive(Debug)]
enum Scope {
    Whole,
    Nested(Savepoint),
}

/// The guards that are alive on a connection.
#[derive(Clone, Copy, Default)]
pub(crate) struct Guards {
    pub count: usize,
    /// The mode that the last of them restores.
    auto_commit: bool,
    /// One ended before those inside it, so that none of them can commit.
    out_of_order: bool,
}

impl Connection {
    /// Turns auto-commit off until the returned guard ends.
    ///
    /// If it was off already, the guard ends the open transaction, earlier work included. Inside
    /// another guard, it is a savepoint. If a guard ends before one inside it, the whole
    /// transaction is rolled back, and `commit` on any of them gives 25000.
    ///
    /// A connection and its clones have one transaction, whatever thread uses them. So an inner
    /// guard's `commit` lasts only if the outer one commits; give each thread its own connection.
    pub fn transaction(&self) -> Result<Transaction> {
        self.guard(false)
    }

    /// As `transaction`, but a savepoint whenever auto-commit is off.
    pub(crate) fn nested_transaction(&self) -> Result<Transaction> {
        self.guard(!self.get_auto_commit()?)
    }

    fn guard(&self, nested: bool) -> Result<Transaction> {
        self.with(|state| state.session.require_no_branch("begin a local transaction"))?;
        let (depth, auto_commit) =
            (self.with(|state| Ok(state.guards.count))?, self.get_auto_commit()?);
        let scope = if nested || depth > 0 {
            Scope::Nested(self.set_savepoint()?)
        } else {
            self.set_auto_commit(false)?;
            Scope::Whole
        };
        self.with(|state| {
            if depth == 0 {
                state.guards = Guards { auto_commit, ..Guards::default() };
            }
            state.guards.count += 1;
            Ok(())
        })?;
        Ok(Transaction { connection: self.clone(), scope: Some(scope), depth })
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
        let Guards { count, auto_commit, out_of_order } = connection.with(|state| {
            state.guards.count -= 1;
            state.guards.out_of_order |= state.guards.count != self.depth;
            Ok(state.guards)
        })?;
        if out_of_order {
            connection.rollback()?;
            // Until the last guard ends, what it covers must not be committed.
            if count == 0 {
                connection.set_auto_commit(auto_commit)?;
            }
            let cause = "the work was rolled back: a transaction ended before one inside it";
            let refusal = || SqlError::new(state::INVALID_TRANSACTION_STATE, cause);
            return if commit { Err(refusal()) } else { Ok(()) };
        }
        match scope {
            Scope::Nested(savepoint) if commit => connection.release_savepoint(&savepoint),
            Scope::Nested(savepoint) => connection
                .rollback_to(&savepoint)
                .and_then(|()| connection.release_savepoint(&savepoint)),
            Scope::Whole => {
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
