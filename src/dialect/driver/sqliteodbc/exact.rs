//! Doubles, which SQLite prints for the driver with 15 digits.

use crate::dialect::exact::{ExactReads, Wrapper, numbered_names, quoted_label};
use crate::dialect::{Reading, SPELLED_DOUBLE};
use crate::error::{Result, SqlError};
use crate::rows::Column;
use crate::sql::{Builder, Lexis, Part, Plain};

pub(super) struct ExactDoubles;

/// The mark, and the longest double that the format gives.
const ROOM: usize = 32;
/// The most columns of a result, as SQLite is usually built.
const WIDEST: usize = 2_000;
/// Without it a subquery would be merged, and each mention would compute a value anew.
const FENCE: &str = "LIMIT -1 OFFSET 0";

/// Comparisons cost less than calls, so they come first: numbers sort before all text.
///
/// With fewer digits, SQLite's own printing misses some doubles.
fn spell(name: &str) -> String {
    let (mark, after_mark) = (SPELLED_DOUBLE, SPELLED_DOUBLE + 1);
    format!(
        "CASE WHEN +{name} < '' THEN CASE typeof({name}) WHEN 'integer' THEN {name} \
           ELSE printf(char({mark}) || '%!.20e', {name}) END \
         WHEN +{name} < char({after_mark}) COLLATE BINARY AND unicode({name}) = {mark} \
           THEN char({mark}) || {name} \
         ELSE {name} END"
    )
}

impl ExactReads for ExactDoubles {
    fn describes_by_running(&self) -> bool {
        false
    }

    /// Any column can hold a double, unless its table turns that into text.
    fn is_lossy(&self, column: &Column, part: &Part) -> bool {
        column.hex_blobs
            || !column.jdbc_type.is_text()
            || part.query().is_some_and(|it| it.compound)
    }

    /// A compound query is described by its first branch, which here never runs.
    fn wrapper(&self, columns: &[Column], spelled: &[bool], _open: bool) -> Result<Wrapper> {
        let names = numbered_names(columns.len());
        let (mut described, mut items) = (Vec::new(), Vec::new());
        for ((column, name), spelled) in columns.iter().zip(&names).zip(spelled) {
            described.push(format!("{name} AS {}", quoted_label(column)?));
            items.push(if *spelled { spell(name) } else { name.clone() });
        }
        let before = format!("WITH odbridge_exact({}) AS NOT MATERIALIZED (", names.join(", "));
        let after = format!(
            ") SELECT {} FROM odbridge_exact WHERE 0 \
             UNION ALL SELECT {} FROM (SELECT * FROM odbridge_exact {FENCE})",
            described.join(", "),
            items.join(", ")
        );
        // The session asks for the schema's version before it uses the wrapper of a `*` again.
        Ok(Wrapper { before, after, described_at: (0..columns.len()).collect(), lasting: true })
    }

    fn spells_returned_rows(&self) -> bool {
        true
    }

    /// A write cannot stand in a query, but each of its items can. The user's own follow them, to
    /// be described.
    fn returning(
        &self,
        write: Plain<'_>,
        columns: &[Column],
        lexis: Lexis,
    ) -> Result<Option<Part>> {
        let items = write.returned_items(lexis);
        let stars = items.iter().filter(|item| &write.text[(*item).clone()] == "*").count();
        let starred = (columns.len() + stars).saturating_sub(items.len());
        let star_width = starred.checked_div(stars).unwrap_or(0);
        let fits = items.len() - stars + stars * star_width == columns.len();
        let Some(first) = items.first().filter(|_| fits && 2 * columns.len() <= WIDEST) else {
            return Ok(None);
        };
        let (mut sql, mut columns) = (Builder::default(), columns.iter());
        sql.copy(write, 0..first.start).push(" ");
        for item in &items {
            if &write.text[item.clone()] == "*" {
                for column in columns.by_ref().take(star_width) {
                    sql.push(&spell(&quoted_label(column)?)).push(", ");
                }
            } else {
                columns.next();
                sql.push("(WITH odbridge_exact(odbridge_1) AS (SELECT ").copy(write, item.clone());
                let value = spell("odbridge_1");
                sql.push(&format!(
                    ") SELECT {value} FROM (SELECT * FROM odbridge_exact {FENCE})), "
                ));
            }
        }
        sql.copy(write, first.start..write.text.len());
        Ok(Some(sql.finish_as(write)))
    }

    fn reading(&self, mut plain: Reading) -> Reading {
        plain.layout.room = plain.layout.room.max(ROOM);
        Reading { spelled_doubles: true, ..plain }
    }

    fn is_stale(&self, error: &SqlError) -> bool {
        error.message().contains("table odbridge_exact has")
    }
}
