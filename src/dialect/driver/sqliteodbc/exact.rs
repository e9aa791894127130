//! Doubles, which SQLite prints for the driver with 15 digits.

use crate::dialect::exact::{ExactReads, Wrapper, numbered_names, select_list};
use crate::dialect::{Reading, SPELLED_DOUBLE};
use crate::error::{Result, SqlError};
use crate::rows::Column;

pub(super) struct ExactDoubles;

/// The mark, and the longest double that the format gives.
const ROOM: usize = 32;
/// The most columns of a result, as SQLite is usually built.
const WIDEST: usize = 2_000;

impl ExactReads for ExactDoubles {
    fn describes_by_running(&self) -> bool {
        false
    }

    /// Any column can hold a double, unless it turns it into text. A witness would double a blob.
    fn is_lossy(&self, column: &Column) -> bool {
        column.hex_blobs || !(column.jdbc_type.is_text() || column.jdbc_type.is_binary())
    }

    fn wrapper(&self, columns: &[Column], _open: bool) -> Result<Wrapper> {
        let names = numbered_names(columns.len());
        // With fewer digits, SQLite's own printing misses some doubles.
        let (items, described_at) = select_list(self, columns, &names, WIDEST, |name| {
            format!(
                "CASE typeof({name}) \
                 WHEN 'real' THEN char({SPELLED_DOUBLE}) || printf('%!.20e', {name}) \
                 WHEN 'text' THEN CASE unicode({name}) \
                 WHEN {SPELLED_DOUBLE} THEN char({SPELLED_DOUBLE}) || {name} ELSE {name} END \
                 ELSE {name} END"
            )
        })?;
        let before = format!("SELECT {items} FROM (WITH odbridge_exact({}) AS (", names.join(", "));
        // Without an OFFSET the query would be merged, and each mention would compute a value anew.
        let after = ") SELECT * FROM odbridge_exact LIMIT -1 OFFSET 0)".to_owned();
        // The session asks for the schema's version before it uses the wrapper of a `*` again.
        Ok(Wrapper { before, after, described_at, lasting: true })
    }

    fn reading(&self, mut plain: Reading) -> Reading {
        plain.layout.room = plain.layout.room.max(ROOM);
        Reading { spelled_doubles: true, ..plain }
    }

    fn is_stale(&self, error: &SqlError) -> bool {
        error.message().contains("table odbridge_exact has")
    }
}
