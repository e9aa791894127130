//! Dates and timestamps, from which psqlODBC drops infinity, the era, a fifth digit and the offset.
//!
//! In the wrapper each such column is replaced by its text. It also follows the others unchanged, as
//! a *witness*: the driver describes that one, and nothing reads it.

use crate::dialect::exact::{ExactReads, Wrapper, numbered_names, quoted_label};
use crate::dialect::{Decode, Reading};
use crate::error::{Result, SqlError, state};
use crate::rows::{Column, Columns};
use crate::sql::{Lexis, Plain};
use crate::types::JdbcType;

pub(super) struct ExactDates;

/// `294276-12-31 23:59:59.999999+15:59:59 BC`.
const ROOM: usize = 40;
/// The most columns of a result.
const WIDEST: usize = 1_664;

impl ExactReads for ExactDates {
    /// The driver cannot cancel a wait for a table's lock while it only describes.
    fn describes_by_running(&self) -> bool {
        true
    }

    fn is_lossy(&self, column: &Column) -> bool {
        use JdbcType::{Date, Timestamp, TimestampWithTimezone};
        matches!(column.jdbc_type, Date | Timestamp | TimestampWithTimezone)
    }

    fn wrap(&self, query: Plain<'_>, columns: &Columns, _: Lexis) -> Result<Option<Wrapper>> {
        let (columns, open) = (&columns.list, query.has_open_columns());
        let spelled = &Vec::from_iter(columns.iter().map(|column| self.is_lossy(column)));
        if columns.is_empty() {
            // The driver takes a result without columns for none, and does not count its rows.
            let around = ("SELECT NULL FROM (".into(), ") odbridge_exact".into());
            return Ok(Some(Wrapper::round(query, around, Vec::new(), !open)));
        }
        let (count, names) = (columns.len(), numbered_names(columns.len()));
        let (mut items, mut described_at) = select_list(columns, spelled, &names)?;
        // Without an OFFSET the query would be merged, and each mention would compute a value anew.
        let mut after = String::from(") odbridge_query OFFSET 0) ");
        let aliased = format!("odbridge_exact({})", names.join(", "));
        let witness_all = open && 2 * count <= WIDEST;
        if witness_all {
            // Only the server knows the labels behind a `*`. It gives them on columns of NULLs.
            let item = |(spelled, name): (&bool, &String)| match spelled {
                true => spell(name),
                false => name.clone(),
            };
            items = spelled.iter().zip(&names).map(|it| item(it) + ", ").collect();
            items.push_str("odbridge_witness.*");
            described_at = (count..2 * count).collect();
            // The comment hides this outer join from the driver, which would call all nullable.
            after.push_str(&format!(
                "odbridge_row CROSS JOIN LATERAL (SELECT odbridge_row.*) {aliased} \
                 LEFT/**/JOIN LATERAL (SELECT odbridge_row.*) odbridge_witness ON false"
            ));
        } else {
            after.push_str(&aliased);
        }

        // The server checks these conditions, and then plans without them.
        after.push_str(" WHERE true");
        for (_, name) in spelled.iter().zip(&names).filter(|(spelled, _)| **spelled) {
            after.extend([" OR pg_catalog.isfinite(", name, ")"]);
        }
        if open {
            let nulls = vec!["NULL"; count].join(", ");
            after.extend([" OR EXISTS (SELECT odbridge_exact.* UNION ALL SELECT ", &nulls, ")"]);
        }
        let before = format!("SELECT {items} FROM (SELECT * FROM (");
        Ok(Some(Wrapper::round(query, (before, after), described_at, witness_all || !open)))
    }

    fn reading(&self, plain: Reading) -> Reading {
        match plain.decode {
            Decode::SessionTimestamp => Reading::as_text(Decode::Instant, ROOM),
            decode => Reading::as_text(decode, ROOM),
        }
    }

    /// Another count of columns, too many aliases, or another type.
    fn is_stale(&self, error: &SqlError) -> bool {
        let names = |word| error.message().contains(word);
        match error.sql_state() {
            "42601" => names("UNION"),
            "42P10" => names("odbridge_exact"),
            "42883" => names("isfinite"),
            _ => false,
        }
    }
}

fn spell(name: &str) -> String {
    format!("CAST({name} AS text)")
}

/// The wrapper's items with their witnesses, and where each column is described. `names` are the
/// columns' inside the wrapper.
fn select_list(
    columns: &[Column],
    spelled: &[bool],
    names: &[String],
) -> Result<(String, Vec<usize>)> {
    let (mut items, mut witnesses, mut described_at) = (Vec::new(), Vec::new(), Vec::new());
    for ((column, name), spelled) in columns.iter().zip(names).zip(spelled) {
        let label = quoted_label(column)?;
        if *spelled {
            described_at.push(columns.len() + witnesses.len());
            items.push(format!("{} AS {label}", spell(name)));
            witnesses.push(format!("{name} AS {label}"));
        } else {
            described_at.push(items.len());
            items.push(format!("{name} AS {label}"));
        }
    }
    items.append(&mut witnesses);
    if items.len() > WIDEST {
        let message = format!(
            "reading these {} columns exactly takes {}, and the database allows {WIDEST}; \
             select fewer, or set odbridge.exact_values=false",
            columns.len(),
            items.len()
        );
        return Err(SqlError::new(state::LIMIT_EXCEEDED, message));
    }
    Ok((items.join(", "), described_at))
}
