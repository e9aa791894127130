//! How to find a table's rows again.

use super::{Database, Dialect};
use crate::error::Result;
use crate::sql::{Name, TableName};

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

/// How a transaction keeps others from changing a row that it reads.
#[derive(Clone, Copy)]
pub(crate) enum RowLock {
    ForUpdate,
    /// Any write locks the whole database, even one that meets no row.
    AnyWrite,
    /// Only by writing that row.
    OwnWrite,
}

impl RowKeys {
    /// Names differ in case alone only where a bare name means the lower-case one.
    pub fn find(&self, name: &Name) -> Option<usize> {
        let (columns, lower) = (&self.columns, name.text.to_lowercase());
        let exact = if name.quoted { name.text.clone() } else { name.text.to_ascii_lowercase() };
        let same = columns.iter().position(|column| *column == exact);
        let written = || columns.iter().position(|column| *column == name.text);
        let folded = || columns.iter().position(|column| column.to_lowercase() == lower);
        same.or_else(written).or_else(folded)
    }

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
