//! BOOLEAN and JSON, which the driver describes as any TINYINT and LONGTEXT.

use crate::dialect::Database;
use crate::error::{ErrorKind, Result};
use crate::rows::{Meaning, Origin};
use crate::sql::quote_identifier;

/// `columns` are of one table.
pub(super) fn find(database: &mut dyn Database, columns: &[&Origin]) -> Result<Vec<Meaning>> {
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
    columns.iter().map(|column| declared(&definition, &column.name)).collect()
}

fn declared(definition: &str, column: &str) -> Result<Meaning> {
    // The session's settings decide how names are quoted.
    for name in [quote_identifier(column, '`')?, quote_identifier(column, '"')?, column.into()] {
        let Some((_, rest)) = definition.split_once(&format!("\n  {name} ")) else { continue };
        let line = rest.lines().next().unwrap_or(rest).trim_end_matches(',');
        return Ok(match line.split(' ').next() {
            Some("tinyint(1)") if !line.starts_with("tinyint(1) unsigned") => Meaning::Boolean,
            Some("longtext") if line.ends_with(&format!("CHECK (json_valid({name}))")) => {
                Meaning::Json
            }
            _ => Meaning::Plain,
        });
    }
    Ok(Meaning::Plain)
}
