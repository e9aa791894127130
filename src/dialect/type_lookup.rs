//! How to ask a database that has arrays and structured types about them.

use std::sync::Arc;

use super::{Cast, Database};
use crate::error::Result;
use crate::rows::{Column, Origin};
use crate::sql::{Lexis, Plain};
use crate::types::TypeDefinition;

/// The database's number for a type. Zero stands for one that was not found.
pub(crate) type TypeId = i64;

pub(crate) trait TypeLookup: Sync {
    /// The types of the columns that `sql` gave, found without running it. It may have markers.
    fn result_types(
        &self,
        database: &mut dyn Database,
        sql: &str,
        lexis: Lexis,
        columns: &[Column],
    ) -> Result<Vec<TypeId>>;

    /// The type that the database takes each marker for, when the statement has these casts. It
    /// needs one session on the server for its several statements.
    fn marker_types(
        &self,
        database: &mut dyn Database,
        part: Plain<'_>,
        casts: &[Cast],
    ) -> Result<Vec<TypeId>>;

    /// The types of those columns that come straight from a table.
    fn origin_types(&self, database: &mut dyn Database, origins: &[Origin]) -> Result<Vec<TypeId>>;

    /// The types as they are defined now.
    fn definitions(
        &self,
        database: &mut dyn Database,
        ids: &[TypeId],
    ) -> Result<Vec<Option<Arc<TypeDefinition>>>>;

    /// The type that `name` means in SQL.
    fn find(&self, database: &mut dyn Database, name: &str) -> Result<Option<Arc<TypeDefinition>>>;
}
