//! Conditions that are reported without failing the call.

use std::fmt;

use super::{DataTruncation, SqlError};

/// A note from the database, its driver or the bridge about a call that succeeded.
#[derive(Clone, Debug)]
pub struct SqlWarning(pub(crate) SqlError);

impl SqlWarning {
    pub(crate) fn new(sql_state: &str, message: impl Into<String>) -> Self {
        Self(SqlError::new(sql_state, message))
    }

    /// The five-character SQLSTATE, usually of class 01.
    pub fn sql_state(&self) -> &str {
        self.0.sql_state()
    }

    /// The database's own number for the warning, or 0.
    pub fn vendor_code(&self) -> i32 {
        self.0.vendor_code()
    }

    /// What happened, without the SQLSTATE.
    pub fn message(&self) -> &str {
        self.0.message()
    }

    /// For a value that was cut to fit, what is known about it.
    pub fn data_truncation(&self) -> Option<DataTruncation> {
        self.0.data_truncation()
    }
}

impl fmt::Display for SqlWarning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// The warnings of one object, bounded because most programs never clear them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Warnings(Vec<SqlWarning>);

impl Warnings {
    const LIMIT: usize = 10_000;

    pub fn push(&mut self, warning: SqlWarning) {
        match self.0.len().cmp(&Self::LIMIT) {
            std::cmp::Ordering::Less => self.0.push(warning),
            std::cmp::Ordering::Equal => self.0.push(SqlWarning::new(
                super::state::WARNING,
                format!("warnings after the first {} were dropped", Self::LIMIT),
            )),
            std::cmp::Ordering::Greater => {}
        }
    }

    /// Moves all of `other` to the end.
    #[inline]
    pub fn take_from(&mut self, other: &mut Self) {
        if !other.0.is_empty() {
            other.0.drain(..).for_each(|warning| self.push(warning));
        }
    }

    #[inline]
    pub fn clear(&mut self) {
        self.0.clear();
    }

    pub fn iter(&self) -> impl Iterator<Item = &SqlWarning> {
        self.0.iter()
    }

    pub fn to_vec(&self) -> Vec<SqlWarning> {
        self.0.clone()
    }
}
