//! How to find a table's rows again.

use super::{Database, Dialect};
use crate::error::Result;
use crate::sql::TableName;

pub(crate) struct RowKeys {
    /// The table's name as SQL, which means the same whatever the current schema becomes.
    pub table: String,
    pub columns: Vec<String>,
    /// Empty if no unique key is free of NULLs.
    pub key: Vec<KeyColumn>,
}

pub(crate) struct KeyColumn {
    /// Its place in `columns`.
    pub index: usize,
    /// An expression that reads the column, written `$`, exactly.
    pub reader: &'static str,
}

/// The column as it is.
pub(crate) const PLAIN_READER: &str = "$";

impl RowKeys {
    /// From each column's name, with its reader if it is part of the key.
    pub(super) fn new(table: String, columns: Vec<(String, Option<&'static str>)>) -> Self {
        let key = columns
            .iter()
            .enumerate()
            .filter_map(|(index, (_, reader))| Some(KeyColumn { index, reader: (*reader)? }));
        let key = key.collect();
        Self { table, key, columns: columns.into_iter().map(|(name, _)| name).collect() }
    }
}

pub(super) fn from_primary_key(
    dialect: &(impl Dialect + ?Sized),
    database: &mut dyn Database,
    table: &TableName,
) -> Result<RowKeys> {
    let columns = dialect.table_columns(database, table)?.into_iter();
    let columns = columns.map(|column| (column.name, column.primary_key.then_some(PLAIN_READER)));
    Ok(RowKeys::new(table.sql.clone(), columns.collect()))
}
