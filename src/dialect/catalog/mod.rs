//! What a database says about its own objects, in one form for all of them.

mod filter;
mod records;

pub(super) use filter::Conditions;
pub(crate) use filter::{Filter, Scope};
pub(crate) use records::*;

use super::{Database, Row};
use crate::error::Result;
use crate::types::{FromSql, ValueRef};

type Found<T> = Result<Vec<T>>;

/// Reads a database's catalog. The default is that it has no objects of a kind.
///
/// A method may return more than its scope asks for, in any order: the caller filters and sorts.
pub(crate) trait Catalog: Sync {
    /// The catalog that is searched when the user names none, if not all of them are.
    fn default_catalog(&self, _database: &mut dyn Database) -> Result<Option<String>> {
        Ok(None)
    }

    fn catalogs(&self, _database: &mut dyn Database) -> Found<String> {
        Ok(Vec::new())
    }

    fn schemas(&self, _database: &mut dyn Database) -> Found<Schema> {
        Ok(Vec::new())
    }

    fn table_types(&self, database: &mut dyn Database) -> Found<String>;

    fn tables(&self, database: &mut dyn Database, scope: &Scope) -> Found<Table>;

    fn columns(&self, database: &mut dyn Database, tables: &Scope) -> Found<Field>;

    /// The columns that `*` leaves out.
    fn pseudo_columns(&self, _database: &mut dyn Database, _tables: &Scope) -> Found<Field> {
        Ok(Vec::new())
    }

    /// The columns that change with each update, and whether each is a pseudo column.
    fn version_columns(
        &self,
        _database: &mut dyn Database,
        _table: &Scope,
    ) -> Found<(Field, bool)> {
        Ok(Vec::new())
    }

    fn primary_key(&self, database: &mut dyn Database, table: &Scope) -> Found<KeyColumn>;

    /// At least one of the two scopes names a table.
    fn foreign_keys(
        &self,
        database: &mut dyn Database,
        parent: &Scope,
        child: &Scope,
    ) -> Found<Reference>;

    fn indexes(&self, database: &mut dyn Database, table: &Scope) -> Found<IndexColumn>;

    fn table_privileges(&self, _database: &mut dyn Database, _tables: &Scope) -> Found<Privilege> {
        Ok(Vec::new())
    }

    /// Those that a column has from its table are included.
    fn column_privileges(&self, _database: &mut dyn Database, _table: &Scope) -> Found<Privilege> {
        Ok(Vec::new())
    }

    /// Each table with one that it inherits from.
    fn super_tables(
        &self,
        _database: &mut dyn Database,
        _tables: &Scope,
    ) -> Found<(Object, String)> {
        Ok(Vec::new())
    }

    fn routines(&self, _database: &mut dyn Database, _scope: &Scope) -> Found<Routine> {
        Ok(Vec::new())
    }

    fn parameters(&self, _database: &mut dyn Database, _routines: &Scope) -> Found<Parameter> {
        Ok(Vec::new())
    }

    /// Among those of one JDBC type, the closest match comes first.
    fn types(&self, database: &mut dyn Database) -> Found<TypeInfo>;

    fn user_types(&self, _database: &mut dyn Database, _scope: &Scope) -> Found<UserType> {
        Ok(Vec::new())
    }

    /// Each type that inherits, with its parent.
    fn super_types(&self, _database: &mut dyn Database, _types: &Scope) -> Found<(Object, Object)> {
        Ok(Vec::new())
    }

    fn attributes(&self, _database: &mut dyn Database, _types: &Scope) -> Found<Field> {
        Ok(Vec::new())
    }
}

/// Reads the cells of a row from left to right. Those past its end are NULL.
pub(super) struct Cells<'a>(std::slice::Iter<'a, crate::types::Value>);

impl<'a> Cells<'a> {
    pub fn take<T: FromSql<'a>>(&mut self) -> Result<T> {
        T::from_sql(self.0.next().map_or(ValueRef::Null, |value| value.as_ref()))
    }

    pub fn skip(&mut self, count: usize) -> &mut Self {
        self.0.by_ref().take(count).for_each(drop);
        self
    }

    /// Text, of which an empty one stands for none. Firebird's driver gives a NUL instead.
    pub fn filled(&mut self) -> Result<Option<String>> {
        Ok(self.take::<Option<String>>()?.filter(|text| !matches!(&**text, "" | "\0")))
    }

    /// A catalog, a schema and a name.
    pub fn object(&mut self) -> Result<Object> {
        Ok(Object { catalog: self.filled()?, schema: self.filled()?, name: self.take()? })
    }
}

/// Makes a record of each row.
pub(super) fn records<T>(
    rows: Vec<Row>,
    mut read: impl FnMut(&mut Cells<'_>) -> Result<T>,
) -> Found<T> {
    rows.into_iter().map(|row| read(&mut Cells(row.0.iter()))).collect()
}

pub(super) fn names(names: &[&str]) -> Found<String> {
    Ok(names.iter().map(|&name| name.to_owned()).collect())
}
