//! Dates and timestamps, from which psqlODBC drops infinity, the era, a fifth digit and the offset.

use std::collections::HashSet;

use crate::dialect::exact::{ExactReads, numbered_names, select_list};
use crate::dialect::{Decode, Reading};
use crate::error::{Result, SqlError};
use crate::rows::Column;
use crate::sql::quote_identifier;
use crate::types::JdbcType;

pub(super) struct ExactDates;

/// `294276-12-31 23:59:59.999999+15:59:59 BC`.
const ROOM: usize = 40;

impl ExactReads for ExactDates {
    /// The driver cannot cancel a wait for a table's lock while it only describes.
    fn describes_by_running(&self) -> bool {
        true
    }

    fn is_lossy(&self, column: &Column) -> bool {
        use JdbcType::{Date, Timestamp, TimestampWithTimezone};
        matches!(column.jdbc_type, Date | Timestamp | TimestampWithTimezone)
    }

    fn wrapper(&self, columns: &[Column], open: bool) -> Result<(String, String)> {
        // By its label, a column is found even after the table has lost one and gained another.
        let labels = || columns.iter().map(|column| column.label.as_str());
        let (names, aliases) = if labels().collect::<HashSet<_>>().len() == columns.len() {
            let names = labels().map(|label| quote_identifier(label, '"'));
            (names.collect::<Result<_>>()?, String::new())
        } else {
            let names = numbered_names(columns.len());
            let aliases = format!("({})", names.join(", "));
            (names, aliases)
        };
        let names: Vec<_> = names.iter().map(|name| format!("odbridge_exact.{name}")).collect();
        let items = select_list(self, columns, &names, |name| format!("CAST({name} AS text)"))?;

        // The server checks these conditions, and then plans without them.
        let mut after = format!(") odbridge_exact{aliases} WHERE true");
        for (_, name) in columns.iter().zip(&names).filter(|(column, _)| self.is_lossy(column)) {
            after.extend([" OR pg_catalog.isfinite(", name, ")"]);
        }
        if open {
            let nulls = vec!["NULL"; columns.len()].join(", ");
            after.extend([" OR EXISTS (SELECT odbridge_exact.* UNION ALL SELECT ", &nulls, ")"]);
        }
        Ok((format!("SELECT {items} FROM ("), after))
    }

    fn reading(&self, plain: Reading) -> Reading {
        match plain.decode {
            Decode::SessionTimestamp => Reading::as_text(Decode::Instant, ROOM),
            decode => Reading::as_text(decode, ROOM),
        }
    }

    /// Another count of columns, a missing or a doubled one, too many aliases, or another type.
    fn is_stale(&self, error: &SqlError) -> bool {
        let names = |word| error.message().contains(word);
        match error.sql_state() {
            "42601" => names("UNION"),
            "42703" | "42P10" => names("odbridge_exact"),
            "42702" => true,
            "42883" => names("isfinite"),
            _ => false,
        }
    }
}
