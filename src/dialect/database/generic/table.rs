//! Finds the table that a name in SQL means, through ODBC's catalog calls.

use super::catalog::{OdbcCatalog, has_schemas};
use crate::dialect::catalog::{Catalog, Filter, Object, Scope};
use crate::dialect::{Database, TableColumn};
use crate::error::{Result, SqlError};
use crate::sql::{Name, TableName};

/// The key of SQLGetInfo that says how a name without quotes is stored, and two of its answers.
const IDENTIFIER_CASE: u16 = 28;
const UPPER: u16 = 1;
const LOWER: u16 = 2;

/// The objects that a name in SQL can mean.
pub(super) fn scope_of(database: &dyn Database, object: &TableName) -> Scope {
    let case = database.connection().info_u16(IDENTIFIER_CASE);
    let stored = |name: &Name| match case {
        Ok(UPPER) if !name.quoted => name.text.to_uppercase(),
        Ok(LOWER) if !name.quoted => name.text.to_lowercase(),
        _ => name.text.clone(),
    };
    let mut parts = object.parts.iter().rev().map(stored);
    let mut part = || Filter::name(parts.next().filter(|part| !part.is_empty()).as_deref());
    let name = part();
    let schema = if has_schemas(database) { part() } else { Filter::any() };
    Scope { catalog: part(), schema, name }
}

pub(in crate::dialect) fn columns(
    database: &mut dyn Database,
    table: &TableName,
) -> Result<Vec<TableColumn>> {
    let scope = scope_of(database, table);
    let mut fields = OdbcCatalog.columns(database, &scope)?;
    fields.retain(|field| scope.contains(&field.owner));
    let Some(owner) = fields.first().map(|field| field.owner.clone()) else {
        return Ok(Vec::new());
    };
    // ODBC does not say which schemas are searched.
    if fields.iter().any(|field| field.owner != owner) {
        return Err(SqlError::unsupported("several schemas have a table of that name; name one"));
    }
    let Object { catalog, schema, name } = &owner;
    let exact = Scope::named(catalog.as_deref(), schema.as_deref(), name);
    let key = OdbcCatalog.primary_key(database, &exact)?;
    let columns = fields.into_iter().map(|field| TableColumn {
        primary_key: key.iter().any(|part| part.column == field.name),
        identity: false,
        name: field.name,
    });
    Ok(columns.collect())
}
