//! Catalogs, schemas, tables, their columns and their privileges.

use super::{Cells, Listing, NULL, narrow, nullability, radix, source_code, yes_or_no};
use crate::dialect::{Field, Filter, Object, Privilege, Scope, Table};
use crate::error::Result;
use crate::jdbc::{DatabaseMetaData, ResultSet};

const CATALOGS: Listing = Listing { columns: "TABLE_CAT", order: "TABLE_CAT" };
const SCHEMAS: Listing =
    Listing { columns: "TABLE_SCHEM TABLE_CATALOG", order: "TABLE_CATALOG TABLE_SCHEM" };
const TABLE_TYPES: Listing = Listing { columns: "TABLE_TYPE", order: "TABLE_TYPE" };
const TABLES: Listing = Listing {
    columns: "TABLE_CAT TABLE_SCHEM TABLE_NAME TABLE_TYPE REMARKS TYPE_CAT TYPE_SCHEM TYPE_NAME \
        SELF_REFERENCING_COL_NAME REF_GENERATION",
    order: "TABLE_TYPE TABLE_CAT TABLE_SCHEM TABLE_NAME",
};
const COLUMNS: Listing = Listing {
    columns: "TABLE_CAT TABLE_SCHEM TABLE_NAME COLUMN_NAME DATA_TYPE:int TYPE_NAME COLUMN_SIZE:int \
        BUFFER_LENGTH:int DECIMAL_DIGITS:int NUM_PREC_RADIX:int NULLABLE:int REMARKS COLUMN_DEF \
        SQL_DATA_TYPE:int SQL_DATETIME_SUB:int CHAR_OCTET_LENGTH:int ORDINAL_POSITION:int \
        IS_NULLABLE SCOPE_CATALOG SCOPE_SCHEMA SCOPE_TABLE SOURCE_DATA_TYPE:short \
        IS_AUTOINCREMENT IS_GENERATEDCOLUMN",
    order: "TABLE_CAT TABLE_SCHEM TABLE_NAME ORDINAL_POSITION",
};
const PSEUDO_COLUMNS: Listing = Listing {
    columns: "TABLE_CAT TABLE_SCHEM TABLE_NAME COLUMN_NAME DATA_TYPE:int COLUMN_SIZE:int \
        DECIMAL_DIGITS:int NUM_PREC_RADIX:int COLUMN_USAGE REMARKS CHAR_OCTET_LENGTH:int IS_NULLABLE",
    order: "TABLE_CAT TABLE_SCHEM TABLE_NAME COLUMN_NAME",
};
const SUPER_TABLES: Listing = Listing {
    columns: "TABLE_CAT TABLE_SCHEM TABLE_NAME SUPERTABLE_NAME",
    order: "TABLE_CAT TABLE_SCHEM TABLE_NAME SUPERTABLE_NAME",
};
const TABLE_PRIVILEGES: Listing = Listing {
    columns: "TABLE_CAT TABLE_SCHEM TABLE_NAME GRANTOR GRANTEE PRIVILEGE IS_GRANTABLE",
    order: "TABLE_CAT TABLE_SCHEM TABLE_NAME PRIVILEGE GRANTEE GRANTOR",
};
const COLUMN_PRIVILEGES: Listing = Listing {
    columns: "TABLE_CAT TABLE_SCHEM TABLE_NAME COLUMN_NAME GRANTOR GRANTEE PRIVILEGE IS_GRANTABLE",
    order: "COLUMN_NAME PRIVILEGE GRANTEE GRANTOR",
};

impl DatabaseMetaData {
    /// The catalogs that this connection can use: `TABLE_CAT`.
    pub fn get_catalogs(&self) -> Result<ResultSet> {
        self.list(&CATALOGS, |it| {
            Ok(it.catalog.catalogs(it.database)?.into_iter().map(|name| row![name]).collect())
        })
    }

    /// All schemas: `TABLE_SCHEM` and `TABLE_CATALOG`.
    pub fn get_schemas(&self) -> Result<ResultSet> {
        self.get_schemas_with(None, None)
    }

    /// The schemas of a catalog whose names match a pattern.
    pub fn get_schemas_with(
        &self,
        catalog: Option<&str>,
        schema_pattern: Option<&str>,
    ) -> Result<ResultSet> {
        let scope = Scope::matching(catalog, schema_pattern, None);
        self.search(&SCHEMAS, scope, |objects, database, scope| {
            let found = objects.schemas(database)?.into_iter().filter(|it| {
                scope.schema.matches(&it.name)
                    && scope.catalog.matches(it.catalog.as_deref().unwrap_or(""))
            });
            Ok(found.map(|it| row![it.name, it.catalog]).collect())
        })
    }

    /// The values that `TABLE_TYPE` can have in [`get_tables`](Self::get_tables).
    pub fn get_table_types(&self) -> Result<ResultSet> {
        self.list(&TABLE_TYPES, |it| {
            Ok(it.catalog.table_types(it.database)?.into_iter().map(|name| row![name]).collect())
        })
    }

    /// The tables and views of the given types, by type and then by name.
    ///
    /// Here and in the other catalog calls, `None` does not narrow the search, and `Some("")`
    /// finds what has no catalog or no schema. In a pattern `%` is any text, `_` is one character,
    /// and `\` makes either stand for itself. Names are matched in the case in which they are stored.
    ///
    /// ```
    /// # fn main() -> odbridge::Result<()> {
    /// # let connection = odbridge::DriverManager::get_connection("odbc:Driver=SQLite3;Database=:memory:")?;
    /// connection.execute("CREATE TABLE coffees (name VARCHAR(32))", ())?;
    /// let mut tables = connection.get_meta_data()?.get_tables(None, None, Some("cof%"), Some(&["TABLE"]))?;
    /// assert!(tables.next()?);
    /// assert_eq!(tables.get::<&str>("TABLE_NAME")?, "coffees");
    /// # Ok(()) }
    /// ```
    pub fn get_tables(
        &self,
        catalog: Option<&str>,
        schema_pattern: Option<&str>,
        table_pattern: Option<&str>,
        types: Option<&[&str]>,
    ) -> Result<ResultSet> {
        let scope = Scope::matching(catalog, schema_pattern, table_pattern);
        self.search(&TABLES, scope, |objects, database, scope| {
            let found = objects.tables(database, scope)?.into_iter().filter(|it| {
                scope.contains(&it.object) && types.is_none_or(|types| types.contains(&&*it.kind))
            });
            let cells = |Table { object: Object { catalog, schema, name }, kind, remarks }| {
                row![catalog, schema, name, kind, remarks, NULL, NULL, NULL, NULL, NULL]
            };
            Ok(found.map(cells).collect())
        })
    }

    /// The columns of tables and views, in their order. `COLUMN_SIZE` is NULL if there is no bound.
    pub fn get_columns(
        &self,
        catalog: Option<&str>,
        schema_pattern: Option<&str>,
        table_pattern: Option<&str>,
        column_pattern: Option<&str>,
    ) -> Result<ResultSet> {
        let scope = Scope::matching(catalog, schema_pattern, table_pattern);
        self.search(&COLUMNS, scope, |objects, database, scope| {
            Ok(chosen(objects.columns(database, scope)?, scope, column_pattern)
                .map(column)
                .collect())
        })
    }

    /// The columns that can be selected by name, but that `*` leaves out.
    pub fn get_pseudo_columns(
        &self,
        catalog: Option<&str>,
        schema_pattern: Option<&str>,
        table_pattern: Option<&str>,
        column_pattern: Option<&str>,
    ) -> Result<ResultSet> {
        let scope = Scope::matching(catalog, schema_pattern, table_pattern);
        self.search(&PSEUDO_COLUMNS, scope, |objects, database, scope| {
            let found = objects.pseudo_columns(database, scope)?;
            Ok(chosen(found, scope, column_pattern).map(pseudo_column).collect())
        })
    }

    /// Each table that inherits from another, with that one's name in `SUPERTABLE_NAME`.
    pub fn get_super_tables(
        &self,
        catalog: Option<&str>,
        schema_pattern: Option<&str>,
        table_pattern: Option<&str>,
    ) -> Result<ResultSet> {
        let scope = Scope::matching(catalog, schema_pattern, table_pattern);
        self.search(&SUPER_TABLES, scope, |objects, database, scope| {
            let found = objects.super_tables(database, scope)?.into_iter();
            let found = found.filter(|(table, _)| scope.contains(table));
            Ok(found.map(|(it, parent)| row![it.catalog, it.schema, it.name, parent]).collect())
        })
    }

    /// The privileges that were granted on tables.
    pub fn get_table_privileges(
        &self,
        catalog: Option<&str>,
        schema_pattern: Option<&str>,
        table_pattern: Option<&str>,
    ) -> Result<ResultSet> {
        let scope = Scope::matching(catalog, schema_pattern, table_pattern);
        self.search(&TABLE_PRIVILEGES, scope, |objects, database, scope| {
            let found = objects.table_privileges(database, scope)?.into_iter();
            Ok(found.filter(|it| scope.contains(&it.table)).map(privilege).collect())
        })
    }

    /// The privileges on a table's columns, with those that were granted on the whole table.
    pub fn get_column_privileges(
        &self,
        catalog: Option<&str>,
        schema: Option<&str>,
        table: &str,
        column_pattern: Option<&str>,
    ) -> Result<ResultSet> {
        let (scope, names) =
            (Scope::named(catalog, schema, table), Filter::pattern(column_pattern));
        self.search(&COLUMN_PRIVILEGES, scope, |objects, database, scope| {
            let found = objects.column_privileges(database, scope)?.into_iter().filter(|it| {
                scope.contains(&it.table) && it.column.as_ref().is_some_and(|it| names.matches(it))
            });
            Ok(found.map(privilege).collect())
        })
    }
}

/// The fields of the objects in a scope whose names match a pattern.
pub(super) fn chosen(
    fields: Vec<Field>,
    scope: &Scope,
    pattern: Option<&str>,
) -> impl Iterator<Item = Field> {
    let names = Filter::pattern(pattern);
    fields.into_iter().filter(move |it| scope.contains(&it.owner) && names.matches(&it.name))
}

#[rustfmt::skip]
fn column(it: Field) -> Cells {
    let kind = &it.data_type;
    row![
        it.owner.catalog, it.owner.schema, it.owner.name, it.name,
        kind.jdbc_type.code(), &*kind.name, narrow(kind.size), NULL, kind.scale, radix(kind),
        nullability(it.nullable), it.remarks, it.default, NULL, NULL, narrow(kind.octets),
        it.position, yes_or_no(it.nullable), NULL, NULL, NULL, source_code(kind),
        yes_or_no(it.auto_increment), yes_or_no(it.generated),
    ]
}

#[rustfmt::skip]
fn pseudo_column(it: Field) -> Cells {
    let kind = &it.data_type;
    row![
        it.owner.catalog, it.owner.schema, it.owner.name, it.name,
        kind.jdbc_type.code(), narrow(kind.size), kind.scale, radix(kind),
        "NO_USAGE_RESTRICTIONS", it.remarks, narrow(kind.octets), yes_or_no(it.nullable),
    ]
}

fn privilege(it: Privilege) -> Cells {
    let mut cells = row![it.table.catalog, it.table.schema, it.table.name];
    cells.extend(it.column.map(Into::into));
    cells.extend(row![it.grantor, it.grantee, it.name, it.grantable.map(Some).map(yes_or_no)]);
    cells
}
