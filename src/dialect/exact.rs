//! Wraps a query, so that SQL spells out the values that the driver would change.

use super::Reading;
use crate::error::{Result, SqlError};
use crate::rows::Column;
use crate::sql::{Lexis, Part, Plain, quote_identifier};

pub(crate) trait ExactReads: Sync {
    /// Whether a query must run to be described, because preparing it could not be cancelled.
    fn describes_by_running(&self) -> bool;

    /// Whether the driver may change the values of this column of `part`.
    fn is_lossy(&self, column: &Column, part: &Part) -> bool;

    /// The wrapper for a query with these columns, of which some are to be `spelled`. With `open`
    /// they come from `*`, so that they can be others by the next execution.
    fn wrapper(&self, columns: &[Column], spelled: &[bool], open: bool) -> Result<Wrapper>;

    /// Whether `returning` can spell out the rows of a write.
    fn spells_returned_rows(&self) -> bool {
        false
    }

    /// The write, with the spelling of each of its `columns` before them all. `None` if its items
    /// cannot be matched with them.
    fn returning(&self, _: Plain<'_>, _columns: &[Column], _: Lexis) -> Result<Option<Part>> {
        Ok(None)
    }

    /// How to read the spelling of a column that would otherwise be read as `plain` says.
    fn reading(&self, plain: Reading) -> Reading;

    /// Whether a wrapper may have failed, before it ran, because the query's columns are others.
    fn is_stale(&self, error: &SqlError) -> bool;
}

#[derive(Default, PartialEq, Eq)]
pub(crate) struct Wrapper {
    pub before: String,
    pub after: String,
    /// For each of the user's columns, the result's column that describes it.
    pub described_at: Vec<usize>,
    /// It stays right or fails when the query's columns change, so it can be used again.
    pub lasting: bool,
}

pub(super) fn quoted_label(column: &Column) -> Result<String> {
    match column.label.as_str() {
        "" => Ok("\"\"".to_owned()),
        label => quote_identifier(label, '"'),
    }
}

pub(super) fn numbered_names(count: usize) -> Vec<String> {
    (1..=count).map(|number| format!("odbridge_{number}")).collect()
}
