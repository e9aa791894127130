//! The classes of failure that JDBC expresses as subclasses of `SQLException`.

/// What a [`SqlError`](super::SqlError) is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The database lacks the feature (class 0A).
    FeatureNotSupported,
    /// A value is malformed, out of range or too long (class 22).
    Data,
    /// A key, check or NOT NULL constraint was broken (class 23).
    IntegrityConstraintViolation,
    /// The user or password was refused (class 28).
    InvalidAuthorization,
    /// The SQL is malformed, or names something that is missing or forbidden (class 42).
    Syntax,
    /// The connection is closed, or cannot be made as it is configured (08003, 08004, class IM).
    NonTransientConnection,
    /// The server could not be reached; a later attempt may succeed (08001).
    TransientConnection,
    /// The transaction lost a deadlock or a conflict and was rolled back (class 40, but not 40003).
    TransactionRollback,
    /// A time limit or a wait for a lock ran out (HYT00, HYT01).
    Timeout,
    /// The connection was lost; the work can be done again on a new one (the rest of class 08).
    Recoverable,
    /// The call was cancelled (HY008).
    Cancelled,
    /// Client info could not be set.
    ClientInfo,
    /// Others have changed the rows that a row set wanted to write (RS001).
    SyncConflict,
    /// Anything else; see the SQLSTATE.
    Other,
}

impl ErrorKind {
    pub(crate) fn of(sql_state: &str) -> Self {
        match (sql_state.get(..2).unwrap_or(""), sql_state) {
            ("0A", _) | (_, "HYC00" | "IM001") => Self::FeatureNotSupported,
            ("22", _) => Self::Data,
            ("23", _) => Self::IntegrityConstraintViolation,
            ("28", _) => Self::InvalidAuthorization,
            ("42", _) => Self::Syntax,
            // The work may have been committed, so it must not be repeated blindly.
            (_, "40003") => Self::Other,
            ("40", _) => Self::TransactionRollback,
            (_, "08001") => Self::TransientConnection,
            ("IM", _) | (_, "08002" | "08003" | "08004") => Self::NonTransientConnection,
            ("08", _) => Self::Recoverable,
            (_, "HYT00" | "HYT01") => Self::Timeout,
            (_, "HY008") => Self::Cancelled,
            (_, "RS001") => Self::SyncConflict,
            _ => Self::Other,
        }
    }

    /// Whether the same call may succeed later with nothing changed: `SQLTransientException`.
    pub fn is_transient(self) -> bool {
        matches!(self, Self::TransientConnection | Self::TransactionRollback | Self::Timeout)
    }

    /// Whether the call fails again until its cause is fixed: `SQLNonTransientException`.
    pub fn is_non_transient(self) -> bool {
        matches!(
            self,
            Self::FeatureNotSupported
                | Self::Data
                | Self::IntegrityConstraintViolation
                | Self::InvalidAuthorization
                | Self::Syntax
                | Self::NonTransientConnection
        )
    }

    /// Whether the work may succeed on a new connection: `SQLRecoverableException`.
    pub fn is_recoverable(self) -> bool {
        self == Self::Recoverable
    }
}
