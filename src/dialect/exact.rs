//! Wraps a query, so that SQL spells out the values that the driver would change.
//!
//! In the wrapper each such column is replaced by its spelling. It also follows the others
//! unchanged, as a *witness*: the driver describes that one, and nothing reads it.

use super::Reading;
use crate::error::{Result, SqlError};
use crate::rows::Column;
use crate::sql::quote_identifier;

pub(crate) trait ExactReads: Sync {
    /// Whether a query must run to be described, because preparing it could not be cancelled.
    fn describes_by_running(&self) -> bool;

    /// Whether the driver may change this column's values.
    fn is_lossy(&self, column: &Column) -> bool;

    /// The text before and after a query with these columns. With `open`, the columns come from
    /// `*`, and the wrapper must fail once they are others.
    fn wrapper(&self, columns: &[Column], open: bool) -> Result<(String, String)>;

    /// How to read the spelling of a column that would otherwise be read as `plain` says.
    fn reading(&self, plain: Reading) -> Reading;

    /// Whether a wrapper failed, before it ran, because the query's columns are others by now.
    fn is_stale(&self, error: &SqlError) -> bool;
}

/// The wrapper's items. `names` are the columns' inside it, and `spell` reads a lossy one.
pub(super) fn select_list(
    reads: &dyn ExactReads,
    columns: &[Column],
    names: &[String],
    spell: impl Fn(&str) -> String,
) -> Result<String> {
    let (mut items, mut witnesses) = (Vec::new(), Vec::new());
    for (column, name) in columns.iter().zip(names) {
        let label = match column.label.as_str() {
            "" => "\"\"".to_owned(),
            label => quote_identifier(label, '"')?,
        };
        if reads.is_lossy(column) {
            items.push(format!("{} AS {label}", spell(name)));
            witnesses.push(format!("{name} AS {label}"));
        } else {
            items.push(format!("{name} AS {label}"));
        }
    }
    items.append(&mut witnesses);
    Ok(items.join(", "))
}

pub(super) fn numbered_names(count: usize) -> Vec<String> {
    (1..=count).map(|number| format!("c{number}")).collect()
}
