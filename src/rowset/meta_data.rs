//! JDBC's `RowSetMetaData`.

use std::ops::Deref;
use std::sync::Arc;

use crate::error::Result;
use crate::jdbc::{Nullability, ResultSetMetaData};
use crate::rows::{Column, Columns, Origin};
use crate::types::JdbcType;

/// Columns that you describe, for [`set_meta_data`](super::CachedRowSet::set_meta_data). It derefs
/// to its getters.
///
/// ```
/// use odbridge::{CachedRowSet, JdbcType, RowSetMetaData};
///
/// let mut columns = RowSetMetaData::new();
/// columns.add_column("name", JdbcType::VarChar);
/// let mut menu = CachedRowSet::new();
/// menu.set_meta_data(&columns)?;
/// menu.move_to_insert_row()?;
/// menu.update_string("name", "Mocha")?;
/// menu.insert_row()?;
/// assert_eq!(menu.size()?, 1);
/// # Ok::<(), odbridge::SqlError>(())
/// ```
#[derive(Clone, Debug)]
pub struct RowSetMetaData(ResultSetMetaData);

impl Default for RowSetMetaData {
    fn default() -> Self {
        Self::new()
    }
}

impl From<ResultSetMetaData> for RowSetMetaData {
    fn from(columns: ResultSetMetaData) -> Self {
        let mut copy = Self(columns);
        copy.0.revise(|list, _| {
            for column in list {
                column.meaning.get_or_init(|| crate::rows::Meaning::Plain);
            }
        });
        copy
    }
}

impl Deref for RowSetMetaData {
    type Target = ResultSetMetaData;

    fn deref(&self) -> &ResultSetMetaData {
        &self.0
    }
}

macro_rules! setters {
    ($($name:ident($value:ident: $type:ty) $getter:ident |$column:pat_param, $origin:pat_param| $change:expr;)*) => {$(
        #[doc = concat!("Sets what [`", stringify!($getter), "`](ResultSetMetaData::", stringify!($getter), ") gives.")]
        pub fn $name(&mut self, column: usize, $value: $type) -> Result<()> {
            self.get_column_label(column)?;
            self.0.revise(|list, origins| {
                let ($column, $origin) = (&mut list[column - 1], &mut origins[column - 1]);
                $change;
            });
            Ok(())
        }
    )*};
}

impl RowSetMetaData {
    /// No columns yet.
    pub fn new() -> Self {
        Self(ResultSetMetaData::new(Arc::new(Columns::default())))
    }

    /// Adds a column, and returns its number.
    pub fn add_column(&mut self, name: &str, jdbc_type: JdbcType) -> usize {
        self.0.revise(|list, origins| {
            list.push(Column::new(name, jdbc_type));
            origins.push(Origin { name: name.to_owned(), ..Origin::default() });
        });
        self.get_column_count()
    }

    /// Drops the last columns, or adds `VARCHAR` ones without names. 32,767 is the most.
    pub fn set_column_count(&mut self, count: usize) -> Result<()> {
        Columns::check_count(count)?;
        self.0.revise(|list, origins| {
            list.resize(count, Column::new("", JdbcType::VarChar));
            origins.resize(count, Origin::default());
        });
        Ok(())
    }

    setters! {
        set_column_label(label: &str) get_column_label |it, _| it.label = label.to_owned();
        set_column_name(name: &str) get_column_name |it, origin| {
            if it.label.is_empty() {
                it.label = name.to_owned();
            }
            origin.name = name.to_owned()
        };
        set_column_type(jdbc_type: JdbcType) get_column_type |it, _| it.jdbc_type = jdbc_type;
        set_column_type_name(name: &str) get_column_type_name |it, _| it.type_name = Some(name.to_owned());
        set_precision(precision: u32) get_precision |it, _| it.precision = precision;
        set_scale(scale: i32) get_scale |it, _| it.scale = scale;
        set_table_name(name: &str) get_table_name |_, it| it.table = name.to_owned();
        set_schema_name(name: &str) get_schema_name |_, it| it.schema = name.to_owned();
        set_catalog_name(name: &str) get_catalog_name |_, it| it.catalog = name.to_owned();
        set_nullable(nullable: Nullability) is_nullable |_, it| {
            it.nullable = (nullable != Nullability::Unknown).then_some(nullable == Nullability::Nullable)
        };
        set_auto_increment(on: bool) is_auto_increment |_, it| it.auto_increment = on;
        set_case_sensitive(on: bool) is_case_sensitive |_, it| it.case_sensitive = on;
        set_currency(on: bool) is_currency |_, it| it.currency = on;
        set_searchable(on: bool) is_searchable |_, it| it.unsearchable = !on;
        set_signed(on: bool) is_signed |_, it| it.unsigned = !on;
    }
}
