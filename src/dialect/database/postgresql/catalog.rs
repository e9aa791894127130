//! PostgreSQL's catalog, from the tables of `pg_catalog`.

mod routines;
mod types;

use crate::dialect::Database;
use crate::dialect::catalog::*;
use crate::error::Result;
use types::Types;
pub(super) use types::built_in_type;

pub(super) struct PostgresCatalog;

/// Finds class `c`, and its schema `n`.
const CLASSES: &str =
    "pg_catalog.pg_class c JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace";
const CLASS_NAME: &str = "current_database(), n.nspname, c.relname";
/// The kinds of class that can be selected from, sequences aside.
const HAS_ROWS: &str = "c.relkind IN ('r', 'p', 'v', 'm', 'f')";
/// A composite type cannot inherit, so the row types of tables that do are structured types too.
const IS_STRUCTURED_TYPE: &str = "(c.relkind = 'c' OR c.relkind = 'r' AND NOT c.relispartition \
     AND c.oid IN (SELECT unnest(ARRAY[inhrelid, inhparent]) FROM pg_catalog.pg_inherits))";
/// Other sessions' temporary tables cannot be used.
const REACHABLE: &str = "NOT pg_is_other_temp_schema(n.oid) AND n.nspname !~ '^pg_toast'";
/// Expands an access list into `g`.
const GRANT: &str = "pg_get_userbyid(g.grantor), \
     CASE g.grantee WHEN 0 THEN 'PUBLIC' ELSE pg_get_userbyid(g.grantee) END, \
     g.privilege_type, g.is_grantable";
const TABLE_ACCESS: &str = "coalesce(c.relacl, acldefault('r', c.relowner))";

fn within(scope: &Scope, name: &str) -> Conditions {
    Conditions::default().and("n.nspname", &scope.schema).and(name, &scope.name)
}

fn classes(scope: &Scope) -> Conditions {
    within(scope, "c.relname")
}

/// The attributes `a` of the classes that meet `condition`.
fn fields(database: &mut dyn Database, scope: &Scope, condition: &str) -> Result<Vec<Field>> {
    // A dropped column keeps its number, but JDBC's positions have no gaps.
    let sql = format!(
        "SELECT {CLASS_NAME}, a.attname, \
           row_number() OVER (PARTITION BY c.oid ORDER BY a.attnum), a.atttypid::int8, a.atttypmod, \
           a.attnotnull, pg_get_expr(d.adbin, d.adrelid), r.description, \
           a.attidentity <> '', a.attgenerated <> '' \
         FROM {CLASSES} JOIN pg_catalog.pg_attribute a ON a.attrelid = c.oid \
         LEFT JOIN pg_catalog.pg_attrdef d ON d.adrelid = c.oid AND d.adnum = a.attnum \
         LEFT JOIN pg_catalog.pg_description r ON r.objoid = c.oid AND r.objsubid = a.attnum \
           AND r.classoid = 'pg_catalog.pg_class'::regclass \
         WHERE NOT a.attisdropped AND {REACHABLE} AND {condition}"
    );
    let rows = classes(scope).query(database, &sql)?;
    let types = Types::used_in(database, &rows, 5)?;
    records(rows, |row| {
        let (owner, name, position) = (row.object()?, row.take()?, row.take()?);
        let oid = row.take()?;
        let data_type = types.describe(oid, row.take()?);
        let nullable = !row.take::<bool>()? && !types.forbids_null(oid);
        let (default, remarks, identity) = (row.filled()?, row.filled()?, row.take::<bool>()?);
        let numbered = default.as_ref().is_some_and(|sql| sql.starts_with("nextval("));
        let generated: bool = row.take()?;
        Ok(Field {
            nullable: Some(nullable),
            default: default.filter(|_| !generated),
            remarks,
            auto_increment: Some(identity || numbered),
            generated: Some(generated),
            ..Field::new(owner, name, position, data_type)
        })
    })
}

fn privilege(row: &mut Cells<'_>) -> Result<Privilege> {
    Ok(Privilege {
        table: row.object()?,
        column: row.take()?,
        grantor: row.take()?,
        grantee: row.take()?,
        name: row.take()?,
        grantable: row.take()?,
    })
}

fn rule(letter: &str) -> i32 {
    Reference::rule(match letter {
        "c" => "CASCADE",
        "r" => "RESTRICT",
        "n" => "SET NULL",
        "d" => "SET DEFAULT",
        _ => "NO ACTION",
    })
}

impl Catalog for PostgresCatalog {
    /// A connection reaches no other database.
    fn catalogs(&self, database: &mut dyn Database) -> Result<Vec<String>> {
        records(database.query("SELECT current_database()", &[])?, |row| row.take())
    }

    fn schemas(&self, database: &mut dyn Database) -> Result<Vec<Schema>> {
        let sql = format!(
            "SELECT current_database(), n.nspname FROM pg_catalog.pg_namespace n WHERE {REACHABLE}"
        );
        records(database.query(&sql, &[])?, |row| {
            Ok(Schema { catalog: row.take()?, name: row.take()? })
        })
    }

    fn table_types(&self, _database: &mut dyn Database) -> Result<Vec<String>> {
        names(&[
            "FOREIGN TABLE",
            "LOCAL TEMPORARY",
            "MATERIALIZED VIEW",
            "SEQUENCE",
            "SYSTEM TABLE",
            "SYSTEM VIEW",
            "TABLE",
            "VIEW",
        ])
    }

    fn tables(&self, database: &mut dyn Database, scope: &Scope) -> Result<Vec<Table>> {
        let sql = format!(
            "SELECT {CLASS_NAME}, CASE \
               WHEN n.nspname IN ('pg_catalog', 'information_schema') THEN \
                 CASE c.relkind WHEN 'v' THEN 'SYSTEM VIEW' ELSE 'SYSTEM TABLE' END \
               WHEN c.relkind = 'v' THEN 'VIEW' WHEN c.relkind = 'm' THEN 'MATERIALIZED VIEW' \
               WHEN c.relkind = 'f' THEN 'FOREIGN TABLE' WHEN c.relkind = 'S' THEN 'SEQUENCE' \
               WHEN c.relpersistence = 't' THEN 'LOCAL TEMPORARY' ELSE 'TABLE' END, \
               obj_description(c.oid, 'pg_class') \
             FROM {CLASSES} WHERE ({HAS_ROWS} OR c.relkind = 'S') AND {REACHABLE}"
        );
        records(classes(scope).query(database, &sql)?, |row| {
            Ok(Table { object: row.object()?, kind: row.take()?, remarks: row.filled()? })
        })
    }

    fn columns(&self, database: &mut dyn Database, tables: &Scope) -> Result<Vec<Field>> {
        fields(database, tables, &format!("{HAS_ROWS} AND a.attnum > 0"))
    }

    fn pseudo_columns(&self, database: &mut dyn Database, tables: &Scope) -> Result<Vec<Field>> {
        fields(database, tables, &format!("{HAS_ROWS} AND a.attnum < 0"))
    }

    /// `xmin` is the transaction that last wrote the row.
    fn version_columns(
        &self,
        database: &mut dyn Database,
        table: &Scope,
    ) -> Result<Vec<(Field, bool)>> {
        let found = fields(database, table, "c.relkind IN ('r', 'p') AND a.attname = 'xmin'")?;
        Ok(found.into_iter().map(|field| (field, true)).collect())
    }

    fn primary_key(&self, database: &mut dyn Database, table: &Scope) -> Result<Vec<KeyColumn>> {
        let sql = format!(
            "SELECT {CLASS_NAME}, a.attname, u.place, k.conname \
             FROM {CLASSES} JOIN pg_catalog.pg_constraint k ON k.conrelid = c.oid \
             CROSS JOIN unnest(k.conkey) WITH ORDINALITY u (number, place) \
             JOIN pg_catalog.pg_attribute a ON a.attrelid = c.oid AND a.attnum = u.number \
             WHERE k.contype = 'p' AND {REACHABLE}"
        );
        records(classes(table).query(database, &sql)?, |row| {
            let (table, column) = (row.object()?, row.take()?);
            Ok(KeyColumn { table, column, position: row.take()?, key: row.take()? })
        })
    }

    fn foreign_keys(
        &self,
        database: &mut dyn Database,
        parent: &Scope,
        child: &Scope,
    ) -> Result<Vec<Reference>> {
        // A key to a partitioned table has a copy on the same table for each partition.
        let sql = format!(
            "SELECT current_database(), pn.nspname, p.relname, pa.attname, {CLASS_NAME}, a.attname, \
               u.place, k.confupdtype, k.confdeltype, k.conname, i.relname, \
               CASE WHEN k.condeferred THEN {} WHEN k.condeferrable THEN {} ELSE {} END \
             FROM {CLASSES} JOIN pg_catalog.pg_constraint k ON k.conrelid = c.oid \
             JOIN pg_catalog.pg_class p ON p.oid = k.confrelid \
             JOIN pg_catalog.pg_namespace pn ON pn.oid = p.relnamespace \
             JOIN pg_catalog.pg_class i ON i.oid = k.conindid \
             CROSS JOIN unnest(k.conkey, k.confkey) WITH ORDINALITY u (own, other, place) \
             JOIN pg_catalog.pg_attribute a ON a.attrelid = c.oid AND a.attnum = u.own \
             JOIN pg_catalog.pg_attribute pa ON pa.attrelid = p.oid AND pa.attnum = u.other \
             WHERE k.contype = 'f' AND {REACHABLE} AND NOT EXISTS ( \
               SELECT FROM pg_catalog.pg_constraint o \
               WHERE o.oid = k.conparentid AND o.conrelid = k.conrelid)",
            Reference::INITIALLY_DEFERRED,
            Reference::INITIALLY_IMMEDIATE,
            Reference::NOT_DEFERRABLE,
        );
        let both = classes(child).and("pn.nspname", &parent.schema).and("p.relname", &parent.name);
        records(both.query(database, &sql)?, |row| {
            Ok(Reference {
                parent: row.object()?,
                parent_column: row.take()?,
                child: row.object()?,
                child_column: row.take()?,
                position: row.take()?,
                on_update: rule(row.take()?),
                on_delete: rule(row.take()?),
                name: row.take()?,
                parent_key: row.take()?,
                deferrability: row.take()?,
            })
        })
    }

    fn indexes(&self, database: &mut dyn Database, table: &Scope) -> Result<Vec<IndexColumn>> {
        let sql = format!(
            "SELECT {CLASS_NAME}, x.indisunique, i.relname, \
               CASE WHEN x.indisclustered THEN 1 WHEN m.amname = 'hash' THEN 2 ELSE 3 END, place, \
               coalesce(a.attname::text, pg_get_indexdef(i.oid, place, false)), \
               CASE WHEN pg_index_column_has_property(i.oid, place, 'desc') THEN 'D' \
                 WHEN pg_index_column_has_property(i.oid, place, 'asc') THEN 'A' END, \
               nullif(i.reltuples, -1)::int8, i.relpages, pg_get_expr(x.indpred, c.oid) \
             FROM {CLASSES} JOIN pg_catalog.pg_index x ON x.indrelid = c.oid \
             JOIN pg_catalog.pg_class i ON i.oid = x.indexrelid \
             JOIN pg_catalog.pg_am m ON m.oid = i.relam \
             CROSS JOIN generate_series(1, x.indnkeyatts) place \
             LEFT JOIN pg_catalog.pg_attribute a \
               ON a.attrelid = c.oid AND a.attnum = x.indkey[place - 1] \
             WHERE x.indisvalid AND {REACHABLE}"
        );
        records(classes(table).query(database, &sql)?, |row| {
            Ok(IndexColumn {
                table: row.object()?,
                unique: row.take()?,
                index: row.take()?,
                kind: row.take()?,
                position: row.take()?,
                column: row.take()?,
                direction: row.take()?,
                cardinality: row.take()?,
                pages: row.take()?,
                condition: row.take()?,
            })
        })
    }

    fn table_privileges(
        &self,
        database: &mut dyn Database,
        tables: &Scope,
    ) -> Result<Vec<Privilege>> {
        let sql = format!(
            "SELECT {CLASS_NAME}, NULL::text, {GRANT} \
             FROM {CLASSES} CROSS JOIN aclexplode({TABLE_ACCESS}) g \
             WHERE {HAS_ROWS} AND {REACHABLE}"
        );
        records(classes(tables).query(database, &sql)?, privilege)
    }

    fn column_privileges(
        &self,
        database: &mut dyn Database,
        table: &Scope,
    ) -> Result<Vec<Privilege>> {
        let sql = format!(
            "SELECT DISTINCT {CLASS_NAME}, a.attname, {GRANT} \
             FROM {CLASSES} JOIN pg_catalog.pg_attribute a ON a.attrelid = c.oid \
             CROSS JOIN aclexplode(nullif({TABLE_ACCESS} || a.attacl, '{{}}')) g \
             WHERE {HAS_ROWS} AND {REACHABLE} AND a.attnum > 0 AND NOT a.attisdropped \
               AND g.privilege_type IN ('SELECT', 'INSERT', 'UPDATE', 'REFERENCES')"
        );
        records(classes(table).query(database, &sql)?, privilege)
    }

    fn super_tables(
        &self,
        database: &mut dyn Database,
        tables: &Scope,
    ) -> Result<Vec<(Object, String)>> {
        let sql = format!(
            "SELECT {CLASS_NAME}, p.relname \
             FROM {CLASSES} JOIN pg_catalog.pg_inherits h ON h.inhrelid = c.oid \
             JOIN pg_catalog.pg_class p ON p.oid = h.inhparent WHERE {HAS_ROWS} AND {REACHABLE}"
        );
        records(classes(tables).query(database, &sql)?, |row| Ok((row.object()?, row.take()?)))
    }

    fn routines(&self, database: &mut dyn Database, scope: &Scope) -> Result<Vec<Routine>> {
        routines::routines(database, scope)
    }

    fn parameters(&self, database: &mut dyn Database, scope: &Scope) -> Result<Vec<Parameter>> {
        routines::parameters(database, scope)
    }

    fn types(&self, _database: &mut dyn Database) -> Result<Vec<TypeInfo>> {
        Ok(types::built_in())
    }

    fn user_types(&self, database: &mut dyn Database, scope: &Scope) -> Result<Vec<UserType>> {
        let sql = format!(
            "SELECT current_database(), n.nspname, t.typname, t.oid::int8, \
               obj_description(t.oid, 'pg_type') \
             FROM pg_catalog.pg_type t JOIN pg_catalog.pg_namespace n ON n.oid = t.typnamespace \
             LEFT JOIN pg_catalog.pg_class c ON c.oid = t.typrelid \
             WHERE (t.typtype = 'd' OR {IS_STRUCTURED_TYPE}) AND {REACHABLE} \
               AND n.nspname NOT IN ('pg_catalog', 'information_schema')"
        );
        let rows = within(scope, "t.typname").query(database, &sql)?;
        let types = Types::used_in(database, &rows, 3)?;
        records(rows, |row| {
            let (object, data_type) = (row.object()?, types.describe(row.take()?, -1));
            Ok(UserType { object, data_type, remarks: row.filled()? })
        })
    }

    fn super_types(
        &self,
        database: &mut dyn Database,
        types: &Scope,
    ) -> Result<Vec<(Object, Object)>> {
        let sql = format!(
            "SELECT {CLASS_NAME}, current_database(), m.nspname, p.relname \
             FROM {CLASSES} JOIN pg_catalog.pg_inherits h ON h.inhrelid = c.oid \
             JOIN pg_catalog.pg_class p ON p.oid = h.inhparent \
             JOIN pg_catalog.pg_namespace m ON m.oid = p.relnamespace \
             WHERE {IS_STRUCTURED_TYPE} AND {REACHABLE}"
        );
        records(classes(types).query(database, &sql)?, |row| Ok((row.object()?, row.object()?)))
    }

    fn attributes(&self, database: &mut dyn Database, types: &Scope) -> Result<Vec<Field>> {
        fields(database, types, &format!("{IS_STRUCTURED_TYPE} AND a.attnum > 0"))
    }
}
