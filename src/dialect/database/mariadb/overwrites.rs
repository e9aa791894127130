//! The rows that an upsert overwrites, which the server leaves out once it has a `RETURNING`.

use crate::dialect::Database;
use crate::error::Result;
use crate::sql::TableName;

/// The session's counters also take in a trigger's work, and count a partitioned table's twice.
pub(super) fn can_be_counted(database: &mut dyn Database, table: &TableName) -> Result<bool> {
    let names: Vec<&str> = table.parts.iter().rev().take(2).map(|name| &*name.text).collect();
    let schema = if names.len() == 2 { "?" } else { "DATABASE()" };
    let sql = format!(
        "SELECT EXISTS (SELECT 1 FROM information_schema.TRIGGERS \
           WHERE EVENT_OBJECT_TABLE = ? AND EVENT_OBJECT_SCHEMA = {schema}) \
         OR EXISTS (SELECT 1 FROM information_schema.TABLES \
           WHERE TABLE_NAME = ? AND TABLE_SCHEMA = {schema} AND CREATE_OPTIONS LIKE '%partitioned%')"
    );
    Ok(!database.first(&sql, &names.repeat(2))?.get::<bool>(0)?)
}

pub(super) fn so_far(database: &mut dyn Database) -> Result<i64> {
    let mut total = 0;
    for row in database.query("SHOW SESSION STATUS LIKE 'Handler_%te'", &[])? {
        if matches!(row.get(0)?, "Handler_update" | "Handler_delete") {
            total += row.get::<i64>(1)?;
        }
    }
    Ok(total)
}
