//! The error codes of the XA standard.

use super::{ErrorKind, SqlError, state};

/// What a failed XA call means for its branch: the `errorCode` of JDBC's `XAException`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum XaErrorCode {
    /// `XA_RBROLLBACK`: the branch was rolled back.
    RolledBack = 100,
    /// `XA_RBDEADLOCK`: the branch lost a deadlock or a conflict, and was rolled back.
    Deadlock = 102,
    /// `XA_RBINTEGRITY`: the branch broke a deferred constraint, and was rolled back.
    Integrity = 103,
    /// `XA_RBTIMEOUT`: the branch took too long, and was rolled back.
    Timeout = 106,
    /// `XA_HEURHAZ`: somebody else ended the branch, either way.
    HeuristicHazard = 8,
    /// `XA_RETRY`: the branch is still prepared, and the call can be made again.
    Retry = 4,
    /// `XAER_RMERR`: the database refused the call.
    ResourceError = -3,
    /// `XAER_NOTA`: there is no such branch.
    UnknownXid = -4,
    /// `XAER_INVAL`: an argument is wrong.
    InvalidArgument = -5,
    /// `XAER_PROTO`: the branch is in the wrong state for the call.
    Protocol = -6,
    /// `XAER_RMFAIL`: the database cannot be used. The call may or may not have taken effect.
    ResourceFailed = -7,
    /// `XAER_DUPID`: the branch exists already.
    DuplicateXid = -8,
    /// `XAER_OUTSIDE`: the connection has a local transaction open.
    Outside = -9,
}

impl XaErrorCode {
    /// The number that the standard gives it.
    pub fn code(self) -> i32 {
        self as i32
    }

    /// Whether it is one of the `XA_RB` codes.
    pub fn is_rollback(self) -> bool {
        self.code() >= Self::RolledBack.code()
    }

    pub(crate) fn error(self, message: impl Into<String>) -> SqlError {
        let sql_state = match self {
            Self::RolledBack | Self::Deadlock | Self::Integrity | Self::Timeout => {
                state::ROLLED_BACK.into()
            }
            Self::HeuristicHazard | Self::Retry => format!("XA{:03}", self.code()),
            _ => format!("XAE{:02}", -self.code()),
        };
        SqlError::new(&sql_state, message).with_xa_code(self)
    }

    /// Why a branch was rolled back after `error`.
    pub(crate) fn rollback_after(error: &SqlError) -> Self {
        match error.kind() {
            _ if error.sql_state() == state::COMPLETION_UNKNOWN => Self::HeuristicHazard,
            ErrorKind::IntegrityConstraintViolation => Self::Integrity,
            ErrorKind::TransactionRollback if error.sql_state() != state::ROLLED_BACK => {
                Self::Deadlock
            }
            _ => Self::RolledBack,
        }
    }
}
