//! Rewrites a plain statement, so that SQL spells out the values that the driver would change.

use super::Reading;
use crate::error::{Result, SqlError};
use crate::rows::{Column, Columns};
use crate::sql::{Lexis, Part, Plain, quote_identifier};

pub(crate) trait ExactReads: Sync {
    /// Whether a query must run to be described, because preparing it could not be cancelled.
    fn describes_by_running(&self) -> bool;

    /// Whether `wrap` also takes a write with `RETURNING`.
    fn wraps_writes(&self) -> bool {
        false
    }

    /// Whether the driver cannot tell the tables' columns behind a wrapper's.
    fn hides_origins(&self) -> bool {
        false
    }

    /// Whether the driver may change this column's values.
    fn is_lossy(&self, column: &Column) -> bool;

    /// The statement with its lossy columns spelled out; `None` if it cannot be written. The columns
    /// have their origins, unless the query had to run.
    fn wrap(&self, plain: Plain<'_>, columns: &Columns, lexis: Lexis) -> Result<Option<Wrapper>>;

    /// How to read the spelling of a column that would otherwise be read as `plain` says.
    fn reading(&self, plain: Reading) -> Reading;

    /// Whether a wrapper may have failed, before it ran, because the query's columns are others.
    fn is_stale(&self, error: &SqlError) -> bool;

    /// Whether a wrapper failed before it ran, though the statement by itself may not.
    fn is_refused(&self, _error: &SqlError) -> bool {
        false
    }
}

pub(crate) struct Wrapper {
    pub part: Part,
    /// The text before and after the user's own, if that is whole inside.
    pub around: Option<(String, String)>,
    /// For each of the user's columns, the result's column that describes it.
    pub described_at: Vec<usize>,
    /// It stays right or fails when the query's columns change, so it can be used again.
    pub lasting: bool,
}

impl Wrapper {
    pub(super) fn round(
        query: Plain<'_>,
        (before, after): (String, String),
        described_at: Vec<usize>,
        lasting: bool,
    ) -> Self {
        let part = query.inside(&before, &after);
        Self { part, around: Some((before, after)), described_at, lasting }
    }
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
