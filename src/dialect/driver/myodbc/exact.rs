//! FLOAT, of which the driver gives six digits in every C type.
//!
//! In the wrapper each such column is cast to DOUBLE. A NULL of its own type follows the others,
//! as a *witness*: the driver describes that one, and nothing reads it.

use crate::dialect::Reading;
use crate::dialect::database::mariadb::MariaDb;
use crate::dialect::exact::{ExactReads, Wrapper, numbered_names};
use crate::error::{Result, SqlError};
use crate::rows::{Column, Columns};
use crate::sql::{Lexis, Plain, quote_identifier};
use crate::types::JdbcType;

pub(super) struct ExactFloats(pub MariaDb);

impl ExactReads for ExactFloats {
    fn describes_by_running(&self) -> bool {
        false
    }

    fn hides_origins(&self) -> bool {
        true
    }

    fn is_lossy(&self, column: &Column) -> bool {
        column.jdbc_type == JdbcType::Real
    }

    fn wrap(&self, query: Plain<'_>, columns: &Columns, _: Lexis) -> Result<Option<Wrapper>> {
        if columns.list.is_empty() || columns.list.iter().any(|it| it.label.is_empty()) {
            return Ok(None);
        }
        let labels = columns.list.iter().map(|it| quote_identifier(&it.label, '`'));
        let labels = labels.collect::<Result<Vec<_>>>()?;
        // MariaDB cannot rename a derived table's columns, so there the labels must differ.
        let names = match self.0 {
            MariaDb::MySql => numbered_names(labels.len()),
            MariaDb::MariaDb => labels.clone(),
        };
        let (mut items, mut witnesses, mut described_at) = (Vec::new(), Vec::new(), Vec::new());
        for ((column, name), label) in columns.list.iter().zip(&names).zip(&labels) {
            if self.is_lossy(column) {
                described_at.push(names.len() + witnesses.len());
                items.push(format!("CAST({name} AS DOUBLE) AS {label}"));
                witnesses.push(format!("CAST(NULL AS FLOAT) AS {label}"));
            } else {
                described_at.push(items.len());
                items.push(format!("{name} AS {label}"));
            }
        }
        items.append(&mut witnesses);
        let before = format!("SELECT {} FROM (", items.join(", "));
        let around = match self.0 {
            // It passes a derived table's order on to a query that only reads that.
            MariaDb::MySql => (before, format!(") odbridge_exact({})", names.join(", "))),
            // It drops the order unless there is a limit, and takes no WITH in parentheses.
            MariaDb::MariaDb if query.verb == "WITH" => {
                (before, format!(" LIMIT {}) odbridge_exact", u64::MAX))
            }
            MariaDb::MariaDb => (before + "(", format!(") LIMIT {}) odbridge_exact", u64::MAX)),
        };
        Ok(Some(Wrapper::round(query, around, described_at, false)))
    }

    fn reading(&self, plain: Reading) -> Reading {
        plain
    }

    fn is_stale(&self, _error: &SqlError) -> bool {
        false
    }

    /// The query has an option that only an outermost one takes, has labels that a table's columns
    /// cannot have, or has other columns by now.
    fn is_refused(&self, error: &SqlError) -> bool {
        const BAD_NAMES: [i32; 4] = [1054, 1059, 1060, 1166];
        const PARSE_ERROR: i32 = 1064;
        const MISPLACED_OPTION: i32 = 1234;
        const OTHER_COLUMN_COUNT: i32 = 1353;
        matches!(error.vendor_code(), PARSE_ERROR | MISPLACED_OPTION | OTHER_COLUMN_COUNT)
            || BAD_NAMES.contains(&error.vendor_code())
    }
}
