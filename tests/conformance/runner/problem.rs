//! The two ways in which a line goes wrong. Only one of them satisfies `-> error`.

use std::fmt;

use odbridge::{ErrorKind, SqlError};

pub type Outcome<T = super::Datum> = Result<T, Problem>;

#[derive(Debug)]
pub enum Problem {
    /// What Java would throw as a `SQLException`.
    Sql(Record),
    /// A wrong answer, or a line that cannot be run.
    Fault(String),
}

/// An error or a warning, copied from either side.
#[derive(Clone, Debug)]
pub struct Record {
    pub kind: ErrorKind,
    pub sql_state: String,
    pub vendor_code: i32,
    pub message: String,
    pub update_counts: Option<Vec<i64>>,
}

pub fn fault<T>(reason: impl Into<String>) -> Outcome<T> {
    Err(Problem::Fault(reason.into()))
}

impl Record {
    /// Whether the error is of a kind as case files name it.
    pub fn is(&self, kind: &str) -> Outcome<bool> {
        let either = |kind, class| self.kind == kind || self.sql_state.starts_with(class);
        Ok(match kind {
            "" => true,
            "Integrity" => either(ErrorKind::IntegrityConstraintViolation, "23"),
            "Syntax" => either(ErrorKind::Syntax, "42"),
            "Data" => either(ErrorKind::Data, "22"),
            "Unsupported" => either(ErrorKind::FeatureNotSupported, "0A"),
            "Timeout" => self.kind == ErrorKind::Timeout,
            "Batch" => self.update_counts.is_some(),
            _ => return fault(format!("unknown kind of error {kind}")),
        })
    }
}

impl From<SqlError> for Record {
    fn from(error: SqlError) -> Self {
        Self {
            kind: error.kind(),
            sql_state: error.sql_state().into(),
            vendor_code: error.vendor_code(),
            message: error.message().into(),
            update_counts: error.update_counts().map(<[i64]>::to_vec),
        }
    }
}

impl From<SqlError> for Problem {
    fn from(error: SqlError) -> Self {
        Self::Sql(error.into())
    }
}

impl fmt::Display for Record {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} (SQLSTATE {})", self.message, self.sql_state)
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Sql(record) => record.fmt(f),
            Self::Fault(reason) => f.write_str(reason),
        }
    }
}

impl std::error::Error for Problem {}
