//! Errors and warnings: a SQLSTATE, a vendor code, a message, and the records that follow.

mod detail;
mod kind;
pub(crate) mod state;
mod warning;
mod xa;

use std::error::Error;
use std::fmt;
use std::ops::Deref;
use std::sync::Arc;

pub use detail::{ClientInfoStatus, DataTruncation};
pub use kind::ErrorKind;
pub use warning::SqlWarning;
pub(crate) use warning::Warnings;
pub use xa::XaErrorCode;

/// The result of every call that can fail.
pub type Result<T, E = SqlError> = std::result::Result<T, E>;

/// A failure reported by the database, its driver or the bridge: JDBC's `SQLException`.
///
/// ```
/// # let connection = odbridge::DriverManager::get_connection("odbc:Driver=SQLite3;Database=:memory:")?;
/// connection.execute("CREATE TABLE coffees (name VARCHAR(32) PRIMARY KEY)", ())?;
/// let error = connection.execute("INSERT INTO coffees VALUES ('Mocha'), ('Mocha')", ()).unwrap_err();
/// assert_eq!(error.kind(), odbridge::ErrorKind::IntegrityConstraintViolation);
/// assert!(!error.kind().is_transient());
///
/// let own = odbridge::SqlError::new("23505", "that name is taken");
/// assert_eq!(own.to_string(), "that name is taken (SQLSTATE 23505)");
/// # Ok::<(), odbridge::SqlError>(())
/// ```
#[derive(Clone, thiserror::Error)]
#[error(transparent)]
pub struct SqlError(Box<Record>);

#[derive(Clone, Debug, thiserror::Error)]
#[error("{message} (SQLSTATE {sql_state})")]
struct Record {
    sql_state: String,
    vendor_code: i32,
    message: String,
    detail: Detail,
    /// A driver raised it, and not the bridge.
    from_driver: bool,
    #[source]
    cause: Option<Cause>,
    /// Flat, so that a chain of thousands of records needs no recursion.
    following: Vec<SqlError>,
}

/// Not an error itself, as a bare `Arc` is, so that `source` gives what it holds and not the `Arc`.
#[derive(Clone, Debug)]
struct Cause(Arc<dyn Error + Send + Sync>);

impl Deref for Cause {
    type Target = dyn Error + Send + Sync;

    fn deref(&self) -> &Self::Target {
        &*self.0
    }
}

#[derive(Clone, Debug)]
enum Detail {
    None,
    Batch(Vec<i64>),
    ClientInfo(Vec<(String, ClientInfoStatus)>),
    Truncation(DataTruncation),
    Xa(XaErrorCode),
    /// The write is committed, although its call failed.
    TookEffect,
}

impl SqlError {
    /// Makes an error whose [kind](Self::kind) follows from `sql_state`.
    #[cold]
    pub fn new(sql_state: &str, message: impl Into<String>) -> Self {
        Self(Box::new(Record {
            sql_state: sql_state.to_owned(),
            vendor_code: 0,
            message: message.into(),
            detail: Detail::None,
            from_driver: false,
            cause: None,
            following: Vec::new(),
        }))
    }

    /// Sets the database's own number for the error.
    #[must_use]
    pub fn with_vendor_code(mut self, code: i32) -> Self {
        self.0.vendor_code = code;
        self
    }

    /// Sets what [`source`](std::error::Error::source) returns.
    #[cold]
    #[must_use]
    pub fn with_cause(self, cause: impl Error + Send + Sync + 'static) -> Self {
        self.with_shared_cause(Arc::new(cause))
    }

    /// Given an `Arc`, [`with_cause`](Self::with_cause) would hide the type of what is in it.
    pub(crate) fn with_shared_cause(mut self, cause: Arc<dyn Error + Send + Sync>) -> Self {
        self.0.cause = Some(Cause(cause));
        self
    }

    /// Appends `next`, and the records that follow it, to this error's chain.
    #[must_use]
    pub fn with_next(mut self, mut next: SqlError) -> Self {
        let rest = std::mem::take(&mut next.0.following);
        self.0.following.push(next);
        self.0.following.extend(rest);
        self
    }

    /// The five-character SQLSTATE.
    pub fn sql_state(&self) -> &str {
        &self.0.sql_state
    }

    /// The database's own number for the error, or 0.
    pub fn vendor_code(&self) -> i32 {
        self.0.vendor_code
    }

    /// What went wrong, without the SQLSTATE.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The kind of failure. The same mistake has the same kind on every database.
    ///
    /// A failed batch has the kind of its failing entry, and [`update_counts`](Self::update_counts).
    pub fn kind(&self) -> ErrorKind {
        match self.0.detail {
            Detail::ClientInfo(_) => ErrorKind::ClientInfo,
            _ => ErrorKind::of(self.sql_state()),
        }
    }

    /// This record and each that follows it, in the driver's order.
    pub fn chain(&self) -> impl Iterator<Item = &SqlError> {
        std::iter::once(self).chain(&self.0.following)
    }

    /// For a failed batch, the counts of the entries that took effect. The next entry failed.
    pub fn update_counts(&self) -> Option<&[i64]> {
        match &self.0.detail {
            Detail::Batch(counts) => Some(counts),
            _ => None,
        }
    }

    /// For a failed `set_client_info`, the properties that were not set, and why.
    pub fn failed_properties(&self) -> Option<&[(String, ClientInfoStatus)]> {
        match &self.0.detail {
            Detail::ClientInfo(failed) => Some(failed),
            _ => None,
        }
    }

    /// For a value that was too long for its place, what is known about it.
    pub fn data_truncation(&self) -> Option<DataTruncation> {
        match &self.0.detail {
            Detail::Truncation(truncation) => Some(*truncation),
            _ if self.sql_state() == state::RIGHT_TRUNCATION => Some(DataTruncation::ON_WRITE),
            _ => None,
        }
    }

    /// For a failed XA call, what became of the branch.
    pub fn xa_code(&self) -> Option<XaErrorCode> {
        match self.0.detail {
            Detail::Xa(code) => Some(code),
            _ => None,
        }
    }

    pub(crate) fn with_xa_code(mut self, code: XaErrorCode) -> Self {
        self.0.detail = Detail::Xa(code);
        self
    }

    #[cold]
    pub(crate) fn unsupported(message: impl Into<String>) -> Self {
        Self::new(state::FEATURE_NOT_SUPPORTED, message)
    }

    #[cold]
    pub(crate) fn invalid_argument(message: impl Into<String>) -> Self {
        Self::new(state::INVALID_ARGUMENT, message)
    }

    #[cold]
    pub(crate) fn syntax(message: impl Into<String>) -> Self {
        Self::new(state::SYNTAX, message)
    }

    /// Puts where it happened in front of the message.
    #[cold]
    pub(crate) fn at(mut self, place: impl fmt::Display) -> Self {
        self.0.message = format!("{place}: {}", self.0.message);
        self
    }

    /// Puts what followed from it after the message.
    #[cold]
    pub(crate) fn and(mut self, consequence: impl fmt::Display) -> Self {
        self.0.message = format!("{}; {consequence}", self.0.message);
        self
    }

    /// An error of another class that tells this one's message, and keeps it in its chain.
    #[cold]
    pub(crate) fn becoming(self, sql_state: &str, consequence: impl fmt::Display) -> Self {
        let head = Self::new(sql_state, self.message()).with_vendor_code(self.vendor_code());
        head.and(consequence).with_next(self)
    }

    pub(crate) fn raised_by_driver(mut self) -> Self {
        self.0.from_driver = true;
        self
    }

    /// False if the bridge refused the call, or the driver said only that it lacks a function.
    pub(crate) fn may_have_reached_database(&self) -> bool {
        let is_local = |state: &str| ["IM", "HYC00", "HY09"].iter().any(|it| state.starts_with(it));
        self.chain().any(|record| record.0.from_driver && !is_local(record.sql_state()))
    }

    pub(crate) fn after_taking_effect(mut self) -> Self {
        self.0.detail = Detail::TookEffect;
        self.and("the statement took effect and was committed, but its results are lost")
    }

    pub(crate) fn took_effect(&self) -> bool {
        matches!(self.0.detail, Detail::TookEffect)
    }

    pub(crate) fn with_sql_state(mut self, sql_state: &str) -> Self {
        sql_state.clone_into(&mut self.0.sql_state);
        self
    }

    pub(crate) fn with_update_counts(mut self, counts: Vec<i64>) -> Self {
        self.0.detail = Detail::Batch(counts);
        self
    }

    pub(crate) fn with_failed_properties(mut self, list: Vec<(String, ClientInfoStatus)>) -> Self {
        self.0.detail = Detail::ClientInfo(list);
        self
    }

    pub(crate) fn with_truncation(mut self, truncation: DataTruncation) -> Self {
        self.0.detail = Detail::Truncation(truncation);
        self
    }

    /// Rewrites the message of every record in the chain.
    pub(crate) fn map_messages(mut self, rewrite: impl Fn(&str) -> String) -> Self {
        self.0.message = rewrite(&self.0.message);
        for record in &mut self.0.following {
            record.0.message = rewrite(&record.0.message);
        }
        self
    }
}

impl fmt::Debug for SqlError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut out = f.debug_struct("SqlError");
        out.field("kind", &self.kind())
            .field("sql_state", &self.sql_state())
            .field("vendor_code", &self.vendor_code())
            .field("message", &self.message());
        if let Some(cause) = &self.0.cause {
            out.field("cause", &cause.0);
        }
        if !self.0.following.is_empty() {
            out.field("following", &self.0.following);
        }
        out.finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_chain_keeps_its_order_and_drops_without_recursion() {
        let mut error = SqlError::new("HY000", "0");
        for number in 1..200_000 {
            error = error.with_next(SqlError::new("01000", "more").with_vendor_code(number));
        }
        let joined = SqlError::new("08S01", "first").with_next(error);
        assert!(joined.chain().skip(1).map(SqlError::vendor_code).eq(0..200_000));
    }
}
