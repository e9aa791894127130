//! The methods of `DatabaseMetaData` that list a database's objects.

/// The cells of one row.
macro_rules! row {
    ($($cell:expr),* $(,)?) => { vec![$($crate::types::Value::from($cell)),*] };
}

mod keys;
mod listing;
mod routines;
mod tables;
mod types;

pub use keys::BestRowScope;

use super::DatabaseMetaData;
use crate::dialect::{Catalog, DataType, Database, Filter, Scope};
use crate::error::Result;
use crate::jdbc::ResultSet;
use crate::types::{JdbcType, Value};
use listing::Listing;

type Cells = Vec<Value>;

/// A database's catalog, and the connection to read it on.
struct Source<'a> {
    catalog: &'static dyn Catalog,
    database: &'a mut dyn Database,
}

impl Source<'_> {
    /// The scope, in the default catalog if it names none.
    fn resolve(&mut self, mut scope: Scope) -> Result<Scope> {
        if scope.catalog.is_any() {
            scope.catalog = Filter::name(self.catalog.default_catalog(self.database)?.as_deref());
        }
        Ok(scope)
    }
}

type Find<'a> = Box<dyn FnOnce(&mut Source<'_>) -> Result<Vec<Cells>> + 'a>;

impl DatabaseMetaData {
    fn list(
        &self,
        listing: &Listing,
        find: impl FnOnce(&mut Source<'_>) -> Result<Vec<Cells>>,
    ) -> Result<ResultSet> {
        self.list_boxed(listing, Box::new(find))
    }

    /// It is compiled once, and not for each of the listings.
    fn list_boxed(&self, listing: &Listing, find: Find<'_>) -> Result<ResultSet> {
        listing.open(&self.connection, |session| {
            session.ask(|session| {
                find(&mut Source { catalog: session.dialect.objects(), database: session })
            })
        })
    }

    /// As `list`, for the objects in a scope.
    fn search(
        &self,
        listing: &Listing,
        scope: Scope,
        find: impl FnOnce(&dyn Catalog, &mut dyn Database, &Scope) -> Result<Vec<Cells>>,
    ) -> Result<ResultSet> {
        self.list(listing, |source| {
            let scope = source.resolve(scope)?;
            find(source.catalog, source.database, &scope)
        })
    }
}

/// JDBC's columns for sizes have 32 bits.
fn narrow(size: Option<i64>) -> Option<i32> {
    size.map(|size| i32::try_from(size).unwrap_or(i32::MAX))
}

fn radix(data_type: &DataType) -> Option<i32> {
    data_type.source.unwrap_or(data_type.jdbc_type).is_numeric().then_some(10)
}

fn source_code(data_type: &DataType) -> Option<i32> {
    data_type.source.map(JdbcType::code)
}

fn nullability(nullable: Option<bool>) -> i32 {
    nullable.map_or(2, i32::from)
}

fn yes_or_no(answer: Option<bool>) -> &'static str {
    answer.map_or("", |yes| if yes { "YES" } else { "NO" })
}

const NULL: Value = Value::Null;
