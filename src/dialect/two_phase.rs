//! The SQL of a database's two-phase commit.

use super::Database;
use crate::error::{Result, SqlError, XaErrorCode};
use crate::types::Xid;

/// Auto-commit is off from `start` until the branch leaves the connection, and on for `finish`.
pub(crate) trait TwoPhase: Sync {
    /// Begins a branch. Returns what `end` needs to know that transaction again.
    fn start(&self, database: &mut dyn Database, xid: &Xid, read_only: bool) -> Result<String>;

    /// Ends the work. Fails unless the transaction that `start` began is whole.
    fn end(&self, database: &mut dyn Database, xid: &Xid, stamp: &str) -> Result<()>;

    /// Follows `end`.
    fn prepare(&self, database: &mut dyn Database, xid: &Xid) -> Result<()>;

    /// Follows `end`.
    fn commit_one_phase(&self, database: &mut dyn Database, xid: &Xid) -> Result<()>;

    /// Rolls back the connection's own branch, which is not prepared, in whatever state it is.
    fn discard(&self, database: &mut dyn Database, xid: &Xid) -> Result<()>;

    /// Whether a prepared branch stays with its connection, until `finish_own` or a disconnect.
    fn keeps_prepared(&self) -> bool {
        false
    }

    /// Commits or rolls back the prepared branch that the connection has kept.
    fn finish_own(&self, database: &mut dyn Database, xid: &Xid, commit: bool) -> Result<()> {
        self.finish(database, xid, commit)
    }

    /// Commits or rolls back any other prepared branch.
    fn finish(&self, database: &mut dyn Database, xid: &Xid, commit: bool) -> Result<()>;

    fn prepared(&self, database: &mut dyn Database) -> Result<Vec<Xid>>;

    /// Takes a lock that only the end of the connection releases.
    fn hold_token(&self, database: &mut dyn Database, token: i64) -> Result<()>;

    /// Whether another connection holds that lock.
    fn is_token_held(&self, database: &mut dyn Database, token: i64) -> Result<bool>;
}

pub(crate) fn unknown_branch(xid: &Xid) -> SqlError {
    XaErrorCode::UnknownXid.error(format!("there is no branch {xid}"))
}

pub(crate) fn duplicate_branch(xid: &Xid) -> SqlError {
    XaErrorCode::DuplicateXid.error(format!("branch {xid} exists already"))
}

pub(super) fn busy_branch(xid: &Xid) -> SqlError {
    XaErrorCode::Retry.error(format!("another connection has branch {xid}"))
}

pub(super) fn verb(commit: bool) -> &'static str {
    if commit { "COMMIT" } else { "ROLLBACK" }
}
