//! The ways to name a column.

use super::ResultSet;
use crate::error::{Result, SqlError, state};

/// A column's position, from 1, or its label in any case. The trait is sealed.
#[expect(private_bounds, reason = "that seals it, and keeps the methods to the crate")]
pub trait ColumnIndex: FindColumn {}

impl ColumnIndex for usize {}
impl ColumnIndex for &str {}
impl ColumnIndex for &String {}

pub(crate) trait FindColumn {
    /// The position from 1, which may be out of range.
    fn number(&self, rows: &ResultSet) -> Result<usize>;
}

impl FindColumn for usize {
    #[inline(always)]
    fn number(&self, _rows: &ResultSet) -> Result<usize> {
        Ok(*self)
    }
}

impl FindColumn for &str {
    fn number(&self, rows: &ResultSet) -> Result<usize> {
        rows.find_column(self)
    }
}

impl FindColumn for &String {
    fn number(&self, rows: &ResultSet) -> Result<usize> {
        rows.find_column(self)
    }
}

impl ResultSet {
    /// The position of the first column with that label, in any case.
    pub fn find_column(&self, label: &str) -> Result<usize> {
        self.ensure_open()?;
        self.columns.find(label).map(|index| index + 1).ok_or_else(|| {
            let labels: Vec<_> =
                self.columns.list.iter().map(|column| column.label.as_str()).collect();
            let message = format!(
                "there is no column labelled {label:?}; the labels are: {}",
                labels.join(", ")
            );
            SqlError::new(state::NO_SUCH_COLUMN, message)
        })
    }
}
