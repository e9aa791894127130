//! JDBC's `ResultSetMetaData`.

use std::sync::Arc;

use super::origins::DeferredOrigins;
use super::{Nullability, no_such_index};
use crate::error::Result;
use crate::rows::{Column, ColumnTypes, Columns, Origin};
use crate::types::JdbcType;

/// The columns of a result, which count from 1. It stays readable after the result is closed.
///
/// ```
/// # let connection = odbridge::DriverManager::get_connection("odbc:Driver=SQLite3;Database=:memory:")?;
/// connection.execute("CREATE TABLE coffees (name VARCHAR(32), cups INTEGER)", ())?;
/// let columns = connection.query("SELECT name, cups AS sold FROM coffees", ())?.get_meta_data()?;
/// assert_eq!(columns.get_column_count(), 2);
/// assert_eq!(columns.get_column_label(2)?, "sold");
/// assert_eq!(columns.get_column_type(2)?, odbridge::JdbcType::Integer);
/// # Ok::<(), odbridge::SqlError>(())
/// ```
#[derive(Clone, Debug)]
pub struct ResultSetMetaData {
    columns: Arc<Columns>,
    /// Empty unless the result is updatable.
    writable: Vec<bool>,
    deferred: Option<Arc<DeferredOrigins>>,
}

impl ResultSetMetaData {
    pub(crate) fn new(columns: Arc<Columns>) -> Self {
        Self { columns, writable: Vec::new(), deferred: None }
    }

    pub(super) fn with_deferred(self, deferred: Option<DeferredOrigins>) -> Self {
        Self { deferred: deferred.map(Arc::new), ..self }
    }

    pub(super) fn with_writable(self, writable: Vec<bool>) -> Self {
        Self { writable, ..self }
    }

    /// Shows the true types of the columns whose types the driver hides.
    pub(super) fn with_types(mut self, types: Option<ColumnTypes>) -> Self {
        let Some(types) = types else { return self };
        let mut columns = self.columns.first(self.columns.list.len());
        for (column, found) in columns.list.iter_mut().zip(types.iter()) {
            if let Some(found) = found.as_ref().filter(|_| column.hidden_type) {
                column.jdbc_type = found.underlying().jdbc_type;
                column.type_name = Some(found.underlying().name.clone());
            }
        }
        self.columns = Arc::new(columns);
        self
    }

    /// Flags the columns that the driver does not say are numbered.
    pub(super) fn with_identities(mut self, identities: &[usize]) -> Self {
        if !identities.is_empty() {
            let mut columns = self.columns.first(self.columns.list.len());
            for (index, origin) in columns.origins.get_mut().into_iter().flatten().enumerate() {
                origin.auto_increment |= identities.contains(&index);
            }
            self.columns = Arc::new(columns);
        }
        self
    }

    /// Gives times and timestamps the scales that the driver hides.
    pub(super) fn with_fractions(mut self, fractions: &[(usize, u8)]) -> Self {
        if !fractions.is_empty() {
            let mut columns = self.columns.first(self.columns.list.len());
            for &(index, digits) in fractions {
                columns.list[index].set_fraction_digits(digits);
            }
            self.columns = Arc::new(columns);
        }
        self
    }

    pub(crate) fn shared_columns(&self) -> Arc<Columns> {
        Arc::clone(&self.columns)
    }

    /// Changes its own description of the columns, each of which has an origin.
    pub(crate) fn revise(&mut self, change: impl FnOnce(&mut Vec<Column>, &mut Vec<Origin>)) {
        let shared = |columns: Arc<Columns>| columns.first(columns.list.len());
        let mut columns = Arc::try_unwrap(std::mem::take(&mut self.columns)).unwrap_or_else(shared);
        let mut origins = columns.origins.take().unwrap_or_default();
        origins.resize(columns.list.len(), Origin::default());
        change(&mut columns.list, &mut origins);
        self.columns = Arc::new(Columns { origins: origins.into(), ..Columns::new(columns.list) });
    }

    fn column(&self, column: usize) -> Result<&Column> {
        let list = &self.columns.list;
        list.get(column.wrapping_sub(1)).ok_or_else(|| no_such_index("column", column, list.len()))
    }

    fn origin(&self, column: usize) -> Result<Option<&Origin>> {
        self.column(column)?;
        if let Some(deferred) = &self.deferred {
            deferred.load()?;
        }
        Ok(self.columns.origins.get().and_then(|origins| origins.get(column - 1)))
    }

    fn origin_text(&self, column: usize, field: fn(&Origin) -> &str) -> Result<&str> {
        Ok(self.origin(column)?.map_or("", field))
    }

    fn origin_flag(&self, column: usize, field: fn(&Origin) -> bool) -> Result<bool> {
        Ok(self.origin(column)?.is_some_and(field))
    }

    /// The number of columns.
    pub fn get_column_count(&self) -> usize {
        self.columns.list.len()
    }

    /// The name after `AS`, or else the column's own.
    pub fn get_column_label(&self, column: usize) -> Result<&str> {
        Ok(&self.column(column)?.label)
    }

    /// The column's name in its table; the label if it comes from none, or the driver cannot tell.
    pub fn get_column_name(&self, column: usize) -> Result<&str> {
        match self.origin_text(column, |origin| &origin.name)? {
            "" => self.get_column_label(column),
            name => Ok(name),
        }
    }

    /// The table that the column comes from; empty if none.
    pub fn get_table_name(&self, column: usize) -> Result<&str> {
        self.origin_text(column, |origin| &origin.table)
    }

    /// The schema of the column's table; empty if none.
    pub fn get_schema_name(&self, column: usize) -> Result<&str> {
        self.origin_text(column, |origin| &origin.schema)
    }

    /// The catalog of the column's table; empty if none.
    pub fn get_catalog_name(&self, column: usize) -> Result<&str> {
        self.origin_text(column, |origin| &origin.catalog)
    }

    /// The column's JDBC type.
    pub fn get_column_type(&self, column: usize) -> Result<JdbcType> {
        Ok(self.column(column)?.jdbc_type)
    }

    /// The database's name for the column's type.
    pub fn get_column_type_name(&self, column: usize) -> Result<&str> {
        let known = self.column(column)?;
        Ok(match (&known.type_name, self.origin_text(column, |origin| &origin.type_name)?) {
            (Some(name), _) => name,
            (None, "") => known.jdbc_type.name(),
            (None, name) => name,
        })
    }

    /// The digits, characters or bytes that the column holds; 0 if there is no bound.
    pub fn get_precision(&self, column: usize) -> Result<u32> {
        Ok(self.column(column)?.precision)
    }

    /// The digits after the point.
    pub fn get_scale(&self, column: usize) -> Result<i32> {
        Ok(self.column(column)?.scale)
    }

    /// The characters of the longest value as text; `i32::MAX` if there is no bound.
    pub fn get_column_display_size(&self, column: usize) -> Result<u32> {
        let Column { jdbc_type, precision, scale, .. } = *self.column(column)?;
        let size = match jdbc_type {
            JdbcType::Boolean | JdbcType::Bit => 5,
            JdbcType::Real => 15,
            JdbcType::Float | JdbcType::Double => 24,
            _ if precision == 0 => u32::MAX,
            _ if jdbc_type.is_numeric() => precision.saturating_add(1 + u32::from(scale > 0)),
            _ if jdbc_type.is_binary() => precision.saturating_mul(2),
            _ => precision,
        };
        Ok(size.min(i32::MAX as u32))
    }

    /// Whether the column can be NULL in its table.
    pub fn is_nullable(&self, column: usize) -> Result<Nullability> {
        Ok(match self.origin(column)?.and_then(|origin| origin.nullable) {
            Some(true) => Nullability::Nullable,
            Some(false) => Nullability::NoNulls,
            None => Nullability::Unknown,
        })
    }

    /// Whether the database numbers the column by itself.
    pub fn is_auto_increment(&self, column: usize) -> Result<bool> {
        self.origin_flag(column, |origin| origin.auto_increment)
    }

    /// Whether case matters when the column's text is compared.
    pub fn is_case_sensitive(&self, column: usize) -> Result<bool> {
        Ok(self.get_column_type(column)?.is_text()
            && self.origin_flag(column, |origin| origin.case_sensitive)?)
    }

    /// Whether the column is of a money type.
    pub fn is_currency(&self, column: usize) -> Result<bool> {
        self.origin_flag(column, |origin| origin.currency)
    }

    /// Whether the column can be used in a WHERE clause.
    pub fn is_searchable(&self, column: usize) -> Result<bool> {
        self.origin_flag(column, |origin| origin.unsearchable).map(|unsearchable| !unsearchable)
    }

    /// Whether the column holds negative numbers.
    pub fn is_signed(&self, column: usize) -> Result<bool> {
        Ok(self.get_column_type(column)?.is_numeric()
            && !self.origin_flag(column, |origin| origin.unsigned)?)
    }

    /// Whether the column cannot be changed through its result set.
    pub fn is_read_only(&self, column: usize) -> Result<bool> {
        self.is_writable(column).map(|writable| !writable)
    }

    /// Whether a change to the column through its result set may succeed.
    pub fn is_writable(&self, column: usize) -> Result<bool> {
        self.column(column).map(|_| self.writable.get(column - 1) == Some(&true))
    }

    /// Whether a change is sure to succeed, which constraints and privileges never allow to say.
    pub fn is_definitely_writable(&self, column: usize) -> Result<bool> {
        self.column(column).map(|_| false)
    }
}
