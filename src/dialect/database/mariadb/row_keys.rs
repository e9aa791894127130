//! The key by which a MariaDB table's rows are found again.

use crate::dialect::{Database, PLAIN_READER, RowKeys};
use crate::error::Result;
use crate::sql::{TableName, quote_identifier};

pub(super) fn find(database: &mut dyn Database, table: &TableName) -> Result<RowKeys> {
    let mut columns = Vec::new();
    // Without a primary key, `PRI` marks the first unique one that is free of NULLs.
    for row in database.query(&format!("SHOW COLUMNS FROM {}", table.sql), &[])? {
        let declared: &str = row.get(1)?;
        let reader = match declared.split(['(', ' ']).next() {
            Some("float" | "double") => "CAST($ AS DOUBLE)",
            Some("bit") => "CAST($ AS UNSIGNED)",
            _ => PLAIN_READER,
        };
        columns.push((row.get(0)?, (row.get::<&str>(3)? == "PRI").then_some(reader)));
    }
    let mut names: Vec<String> = table.parts.iter().map(|name| name.text.clone()).collect();
    if names.len() == 1 {
        names.insert(0, database.first("SELECT DATABASE()", &[])?.get(0)?);
    }
    let quoted =
        names.iter().map(|name| quote_identifier(name, '`')).collect::<Result<Vec<_>>>()?;
    Ok(RowKeys::new(quoted.join("."), columns))
}
