//! Wraps a query, so that SQL spells out the values that the driver would change.
//!
//! In the wrapper each such column is replaced by its spelling. It also follows the others
//! unchanged, as a *witness*: the driver describes that one, and nothing reads it.

use super::Reading;
use crate::error::{Result, SqlError, state};
use crate::rows::Column;
use crate::sql::quote_identifier;

pub(crate) trait ExactReads: Sync {
    /// Whether a query must run to be described, because preparing it could not be cancelled.
    fn describes_by_running(&self) -> bool;

    /// Whether the driver may change this column's values.
    fn is_lossy(&self, column: &Column) -> bool;

    /// The wrapper for a query with these columns. With `open` they come from `*`, so that they
    /// can be others by the next execution.
    fn wrapper(&self, columns: &[Column], open: bool) -> Result<Wrapper>;

    /// How to read the spelling of a column that would otherwise be read as `plain` says.
    fn reading(&self, plain: Reading) -> Reading;

    /// Whether a wrapper may have failed, before it ran, because the query's columns are others.
    fn is_stale(&self, error: &SqlError) -> bool;
}

#[derive(PartialEq, Eq)]
pub(crate) struct Wrapper {
    pub before: String,
    pub after: String,
    /// For each of the user's columns, the result's column that describes it.
    pub described_at: Vec<usize>,
    /// It stays right or fails when the query's columns change, so it can be used again.
    pub lasting: bool,
}

/// The wrapper's items with a witness for each lossy column, and where each column is described.
/// `names` are the columns' inside the wrapper, and a result holds at most `widest`.
pub(super) fn select_list(
    reads: &dyn ExactReads,
    columns: &[Column],
    names: &[String],
    widest: usize,
    spell: impl Fn(&str) -> String,
) -> Result<(String, Vec<usize>)> {
    let (mut items, mut witnesses, mut described_at) = (Vec::new(), Vec::new(), Vec::new());
    for (column, name) in columns.iter().zip(names) {
        let label = match column.label.as_str() {
            "" => "\"\"".to_owned(),
            label => quote_identifier(label, '"')?,
        };
        if reads.is_lossy(column) {
            described_at.push(columns.len() + witnesses.len());
            items.push(format!("{} AS {label}", spell(name)));
            witnesses.push(format!("{name} AS {label}"));
        } else {
            described_at.push(items.len());
            items.push(format!("{name} AS {label}"));
        }
    }
    items.append(&mut witnesses);
    if items.len() > widest {
        let message = format!(
            "reading these {} columns exactly takes {}, and the database allows {widest}; \
             select fewer, or set odbridge.exact_values=false",
            columns.len(),
            items.len()
        );
        return Err(SqlError::new(state::LIMIT_EXCEEDED, message));
    }
    Ok((items.join(", "), described_at))
}

pub(super) fn numbered_names(count: usize) -> Vec<String> {
    (1..=count).map(|number| format!("odbridge_{number}")).collect()
}
