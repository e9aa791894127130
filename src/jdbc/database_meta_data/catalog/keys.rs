//! Keys, indexes, and the columns that identify a row or its version.

use super::{Cells, Listing, NULL, narrow};
use crate::dialect::{Catalog, Database, Field, IndexColumn, Reference, Scope};
use crate::error::Result;
use crate::jdbc::constants;
use crate::jdbc::{DatabaseMetaData, ResultSet};

constants! {
    /// How long the columns of `get_best_row_identifier` must go on identifying a row.
    BestRowScope, "a scope of a row identifier" {
        /// While the row is in use: `bestRowTemporary`.
        Temporary = 0,
        /// Until the transaction ends: `bestRowTransaction`.
        Transaction = 1,
        /// Until the connection closes: `bestRowSession`.
        Session = 2,
    }
}

const PRIMARY_KEYS: Listing = Listing {
    columns: "TABLE_CAT TABLE_SCHEM TABLE_NAME COLUMN_NAME KEY_SEQ:short PK_NAME",
    order: "COLUMN_NAME TABLE_CAT TABLE_SCHEM",
};
const IMPORTED_KEYS: Listing = Listing {
    columns: "PKTABLE_CAT PKTABLE_SCHEM PKTABLE_NAME PKCOLUMN_NAME FKTABLE_CAT FKTABLE_SCHEM \
        FKTABLE_NAME FKCOLUMN_NAME KEY_SEQ:short UPDATE_RULE:short DELETE_RULE:short FK_NAME PK_NAME \
        DEFERRABILITY:short",
    order: "PKTABLE_CAT PKTABLE_SCHEM PKTABLE_NAME KEY_SEQ FK_NAME FKCOLUMN_NAME",
};
const EXPORTED_KEYS: Listing = Listing {
    order: "FKTABLE_CAT FKTABLE_SCHEM FKTABLE_NAME KEY_SEQ FK_NAME FKCOLUMN_NAME",
    ..IMPORTED_KEYS
};
const INDEXES: Listing = Listing {
    columns: "TABLE_CAT TABLE_SCHEM TABLE_NAME NON_UNIQUE:boolean INDEX_QUALIFIER INDEX_NAME \
        TYPE:short ORDINAL_POSITION:short COLUMN_NAME ASC_OR_DESC CARDINALITY:long PAGES:long \
        FILTER_CONDITION",
    order: "NON_UNIQUE TYPE INDEX_NAME ORDINAL_POSITION",
};
const SPECIAL_COLUMNS: Listing = Listing {
    columns: "SCOPE:short COLUMN_NAME DATA_TYPE:int TYPE_NAME COLUMN_SIZE:int BUFFER_LENGTH:int \
        DECIMAL_DIGITS:short PSEUDO_COLUMN:short",
    order: "SCOPE",
};

impl DatabaseMetaData {
    /// The columns of a table's primary key, by name. `KEY_SEQ` is their place in the key.
    pub fn get_primary_keys(
        &self,
        catalog: Option<&str>,
        schema: Option<&str>,
        table: &str,
    ) -> Result<ResultSet> {
        self.search(
            &PRIMARY_KEYS,
            Scope::named(catalog, schema, table),
            |objects, database, scope| {
                let found = objects.primary_key(database, scope)?.into_iter();
                let cells = found.filter(|it| scope.contains(&it.table)).map(|it| {
                    row![
                        it.table.catalog,
                        it.table.schema,
                        it.table.name,
                        it.column,
                        it.position,
                        it.key
                    ]
                });
                Ok(cells.collect())
            },
        )
    }

    /// The columns of a table's foreign keys, with those that they refer to.
    pub fn get_imported_keys(
        &self,
        catalog: Option<&str>,
        schema: Option<&str>,
        table: &str,
    ) -> Result<ResultSet> {
        self.search(
            &IMPORTED_KEYS,
            Scope::named(catalog, schema, table),
            |objects, database, child| references(objects, database, &Scope::everything(), child),
        )
    }

    /// The columns of the foreign keys that refer to a table.
    pub fn get_exported_keys(
        &self,
        catalog: Option<&str>,
        schema: Option<&str>,
        table: &str,
    ) -> Result<ResultSet> {
        self.search(
            &EXPORTED_KEYS,
            Scope::named(catalog, schema, table),
            |objects, database, parent| references(objects, database, parent, &Scope::everything()),
        )
    }

    /// The columns of the foreign keys by which one table refers to another.
    pub fn get_cross_reference(
        &self,
        parent_catalog: Option<&str>,
        parent_schema: Option<&str>,
        parent_table: &str,
        foreign_catalog: Option<&str>,
        foreign_schema: Option<&str>,
        foreign_table: &str,
    ) -> Result<ResultSet> {
        self.list(&EXPORTED_KEYS, |it| {
            let parent = it.resolve(Scope::named(parent_catalog, parent_schema, parent_table))?;
            let child = it.resolve(Scope::named(foreign_catalog, foreign_schema, foreign_table))?;
            references(it.catalog, it.database, &parent, &child)
        })
    }

    /// The key columns of a table's indexes, or with `unique` of its unique ones.
    ///
    /// `CARDINALITY` and `PAGES` are the database's last estimates even without `approximate`,
    /// since gathering new ones would write to it.
    pub fn get_index_info(
        &self,
        catalog: Option<&str>,
        schema: Option<&str>,
        table: &str,
        unique: bool,
        approximate: bool,
    ) -> Result<ResultSet> {
        let _ = approximate;
        self.search(&INDEXES, Scope::named(catalog, schema, table), |objects, database, scope| {
            let found = objects.indexes(database, scope)?.into_iter();
            let found = found.filter(|it| scope.contains(&it.table) && (it.unique || !unique));
            Ok(found.map(index_column).collect())
        })
    }

    /// The columns that identify a row: the primary key, or else the shortest unique index.
    ///
    /// With `nullable` false, an index with a column that can be NULL is passed over. The answer
    /// holds for the whole session, and so for any `scope`.
    pub fn get_best_row_identifier(
        &self,
        catalog: Option<&str>,
        schema: Option<&str>,
        table: &str,
        scope: BestRowScope,
        nullable: bool,
    ) -> Result<ResultSet> {
        let _ = scope;
        let table = Scope::named(catalog, schema, table);
        self.search(&SPECIAL_COLUMNS, table, |objects, database, table| {
            let found = identifier(objects, database, table, nullable)?.into_iter();
            Ok(found.map(|it| special_column(it, Some(BestRowScope::Session), false)).collect())
        })
    }

    /// The columns that the database changes by itself when a row is updated.
    pub fn get_version_columns(
        &self,
        catalog: Option<&str>,
        schema: Option<&str>,
        table: &str,
    ) -> Result<ResultSet> {
        let table = Scope::named(catalog, schema, table);
        self.search(&SPECIAL_COLUMNS, table, |objects, database, table| {
            let found = objects.version_columns(database, table)?.into_iter();
            let found = found.filter(|(it, _)| table.contains(&it.owner));
            Ok(found.map(|(it, pseudo)| special_column(it, None, pseudo)).collect())
        })
    }
}

fn references(
    objects: &dyn Catalog,
    database: &mut dyn Database,
    parent: &Scope,
    child: &Scope,
) -> Result<Vec<Cells>> {
    let found = objects.foreign_keys(database, parent, child)?.into_iter();
    let found = found.filter(|it| parent.contains(&it.parent) && child.contains(&it.child));
    Ok(found.map(reference).collect())
}

fn identifier(
    objects: &dyn Catalog,
    database: &mut dyn Database,
    table: &Scope,
    nullable: bool,
) -> Result<Vec<Field>> {
    let mut columns = objects.columns(database, table)?;
    columns.retain(|it| table.contains(&it.owner));
    let find = |owner, name: &str| columns.iter().find(|it| it.owner == owner && it.name == name);
    let mut key = objects.primary_key(database, table)?;
    key.sort_by_key(|it| it.position);
    let key: Vec<_> =
        key.into_iter().filter_map(|it| find(it.table, &it.column)).cloned().collect();
    if !key.is_empty() {
        return Ok(key);
    }
    let mut indexes = objects.indexes(database, table)?;
    indexes.retain(|it| it.unique && it.condition.is_none());
    indexes.sort_by_key(|it| (it.table.schema.clone(), it.index.clone(), it.position));
    let may_be_null = |index: &[Field]| index.iter().any(|it| it.nullable != Some(false));
    let candidates = indexes.chunk_by(|a, b| a.table == b.table && a.index == b.index);
    let candidates = candidates.filter_map(|index| {
        let columns = index.iter().map(|it| find(it.table.clone(), it.column.as_ref()?).cloned());
        columns.collect::<Option<Vec<_>>>().filter(|index| nullable || !may_be_null(index))
    });
    Ok(candidates.min_by_key(|index| (may_be_null(index), index.len())).unwrap_or_default())
}

#[rustfmt::skip]
fn reference(it: Reference) -> Cells {
    row![
        it.parent.catalog, it.parent.schema, it.parent.name, it.parent_column,
        it.child.catalog, it.child.schema, it.child.name, it.child_column,
        it.position, it.on_update, it.on_delete, it.name, it.parent_key, it.deferrability,
    ]
}

#[rustfmt::skip]
fn index_column(it: IndexColumn) -> Cells {
    row![
        it.table.catalog, it.table.schema, it.table.name, !it.unique, NULL, it.index, it.kind,
        it.position, it.column, it.direction, it.cardinality, it.pages, it.condition,
    ]
}

fn special_column(it: Field, scope: Option<BestRowScope>, pseudo: bool) -> Cells {
    let (kind, scope) = (it.data_type, scope.map(BestRowScope::code));
    let (code, pseudo) = (kind.jdbc_type.code(), if pseudo { 2 } else { 1 });
    row![scope, it.name, code, kind.name, narrow(kind.size), NULL, kind.scale, pseudo]
}
