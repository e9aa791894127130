//! What the drivers do not say of a column: BOOLEAN, JSON, and the digits of a second's fraction.

use crate::dialect::Database;
use crate::error::{ErrorKind, Result};
use crate::rows::{Meaning, Origin};
use crate::sql::quote_identifier;

/// `columns` are of one table.
pub(super) fn find(database: &mut dyn Database, columns: &[&Origin]) -> Result<Vec<Meaning>> {
    read_declarations(database, columns, |name, line| match line.split(' ').next() {
        Some("tinyint(1)") if !line.starts_with("tinyint(1) unsigned") => Meaning::Boolean,
        Some("longtext") if line.ends_with(&format!("CHECK (json_valid({name}))")) => Meaning::Json,
        _ => Meaning::Plain,
    })
}

/// `columns` are of one table.
pub(super) fn fractions(
    database: &mut dyn Database,
    columns: &[&Origin],
) -> Result<Vec<Option<u8>>> {
    read_declarations(database, columns, |_, line| {
        let declared = line.split(' ').next()?;
        let (name, digits) = declared.split_once('(').unwrap_or((declared, "0)"));
        let is_temporal = matches!(name, "time" | "datetime" | "timestamp");
        digits.strip_suffix(')').filter(|_| is_temporal)?.parse().ok()
    })
}

/// `read` gets each column's name as it is written, and what follows it. Both are empty if the
/// table's definition does not show the column.
fn read_declarations<T>(
    database: &mut dyn Database,
    columns: &[&Origin],
    read: impl Fn(&str, &str) -> T,
) -> Result<Vec<T>> {
    let Some(Origin { catalog, table, .. }) = columns.first() else { return Ok(Vec::new()) };
    let (catalog, table) = (quote_identifier(catalog, '`')?, quote_identifier(table, '`')?);
    // Unlike the information schema, this sees temporary tables and leaves FOUND_ROWS() alone.
    let definition: String =
        match database.first(&format!("SHOW CREATE TABLE {catalog}.{table}"), &[]) {
            Ok(row) => row.get(1)?,
            // The table is a derived one, or the user may see only some of its columns.
            Err(error) if error.kind() == ErrorKind::Syntax => String::new(),
            Err(error) => return Err(error),
        };
    let declared = |Origin { name, .. }: &Origin| {
        // The session's settings decide how names are quoted.
        for name in [quote_identifier(name, '`')?, quote_identifier(name, '"')?, name.clone()] {
            if let Some((_, rest)) = definition.split_once(&format!("\n  {name} ")) {
                return Ok(read(&name, rest.lines().next().unwrap_or(rest).trim_end_matches(',')));
            }
        }
        Ok(read("", ""))
    };
    columns.iter().map(|column| declared(column)).collect()
}
