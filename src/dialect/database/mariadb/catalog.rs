//! The catalog, from the information schema. A database is a catalog; there are no schemas.
//!
//! The server opens every table that a view's own conditions do not rule out, whatever it is
//! joined with. So each view is asked by itself.

mod types;

use std::collections::HashMap;

use super::MariaDb;
use crate::dialect::Database;
use crate::dialect::catalog::*;
use crate::error::Result;
use crate::types::JdbcType;

pub(super) struct MariaDbCatalog(pub MariaDb);

const TABLE_NAME: &str = "TABLE_SCHEMA, NULL, TABLE_NAME";

fn tables(scope: &Scope) -> Conditions {
    Conditions::default().and("TABLE_SCHEMA", &scope.catalog).and("TABLE_NAME", &scope.name)
}

fn fields(
    server: MariaDb,
    database: &mut dyn Database,
    scope: &Scope,
    condition: &str,
) -> Result<Vec<Field>> {
    let sql = format!(
        "SELECT {TABLE_NAME}, COLUMN_NAME, ORDINAL_POSITION, COLUMN_TYPE, {}, IS_NULLABLE, \
           COLUMN_DEFAULT, COLUMN_COMMENT, EXTRA \
         FROM information_schema.COLUMNS WHERE {condition}",
        types::SIZES
    );
    records(tables(scope).query(database, &sql)?, |row| {
        let field = Field::new(row.object()?, row.take()?, row.take()?, types::read(row)?);
        let nullable = Some(row.take()?);
        let (default, remarks): (Option<String>, _) = (row.take()?, row.filled()?);
        let extra = row.filled()?.unwrap_or_default();
        let default = match server {
            // A default that is the text NULL has quotes.
            MariaDb::MariaDb => default.filter(|sql| !sql.is_empty() && sql != "NULL"),
            MariaDb::MySql => {
                default.map(|it| default_as_sql(&it, field.data_type.jdbc_type, &extra))
            }
        };
        Ok(Field {
            nullable,
            default,
            remarks,
            auto_increment: Some(extra.contains("auto_increment")),
            generated: Some(extra.contains(" GENERATED")),
            ..field
        })
    })
}

/// MySQL shows text and dates without their quotes, and an expression with its quotes escaped.
fn default_as_sql(shown: &str, jdbc_type: JdbcType, extra: &str) -> String {
    let is_bare = jdbc_type.is_numeric() || jdbc_type.is_binary() || jdbc_type == JdbcType::Boolean;
    if extra.contains("DEFAULT_GENERATED") {
        Vec::from_iter(shown.split(r"\\").map(|it| it.replace(r"\'", "'"))).join(r"\")
    } else if is_bare && !shown.is_empty() {
        shown.to_owned()
    } else {
        format!("'{}'", shown.replace('\\', r"\\").replace('\'', "''"))
    }
}

fn privilege(row: &mut Cells<'_>) -> Result<Privilege> {
    Ok(Privilege {
        table: row.object()?,
        column: row.take()?,
        grantor: None,
        grantee: row.take()?,
        name: row.take()?,
        grantable: row.take()?,
    })
}

fn routine_kind(name: &str) -> RoutineKind {
    if name == "FUNCTION" { RoutineKind::Function } else { RoutineKind::Procedure }
}

impl Catalog for MariaDbCatalog {
    /// As on the other databases, a program that names none means the one that it connected to.
    fn default_catalog(&self, database: &mut dyn Database) -> Result<Option<String>> {
        database.first("SELECT DATABASE()", &[])?.get(0)
    }

    fn catalogs(&self, database: &mut dyn Database) -> Result<Vec<String>> {
        let sql = "SELECT SCHEMA_NAME FROM information_schema.SCHEMATA";
        records(database.query(sql, &[])?, |row| row.take())
    }

    fn table_types(&self, _database: &mut dyn Database) -> Result<Vec<String>> {
        let all = ["LOCAL TEMPORARY", "SEQUENCE", "SYSTEM TABLE", "SYSTEM VIEW", "TABLE", "VIEW"];
        // MySQL lists no temporary tables, and has no sequences.
        names(if self.0 == MariaDb::MariaDb { &all } else { &all[2..] })
    }

    fn tables(&self, database: &mut dyn Database, scope: &Scope) -> Result<Vec<Table>> {
        let sql = format!(
            "SELECT {TABLE_NAME}, TABLE_TYPE, TABLE_COMMENT FROM information_schema.TABLES WHERE TRUE"
        );
        records(tables(scope).query(database, &sql)?, |row| {
            let object = row.object()?;
            let system =
                matches!(object.catalog.as_deref(), Some("mysql" | "performance_schema" | "sys"));
            let kind = match row.take()? {
                "BASE TABLE" | "SYSTEM VERSIONED" if system => "SYSTEM TABLE",
                "BASE TABLE" | "SYSTEM VERSIONED" => "TABLE",
                "VIEW" if system => "SYSTEM VIEW",
                "TEMPORARY" => "LOCAL TEMPORARY",
                other => other,
            };
            // A view cannot have a comment, and gets the word VIEW there.
            let remarks = row.filled()?.filter(|_| !kind.ends_with("VIEW"));
            Ok(Table { object, kind: kind.to_owned(), remarks })
        })
    }

    fn columns(&self, database: &mut dyn Database, tables: &Scope) -> Result<Vec<Field>> {
        fields(self.0, database, tables, "TRUE")
    }

    fn pseudo_columns(&self, database: &mut dyn Database, tables: &Scope) -> Result<Vec<Field>> {
        fields(self.0, database, tables, "EXTRA LIKE '%INVISIBLE%'")
    }

    fn version_columns(
        &self,
        database: &mut dyn Database,
        table: &Scope,
    ) -> Result<Vec<(Field, bool)>> {
        let found = fields(self.0, database, table, "EXTRA LIKE '%on update%'")?;
        Ok(found.into_iter().map(|field| (field, false)).collect())
    }

    fn primary_key(&self, database: &mut dyn Database, table: &Scope) -> Result<Vec<KeyColumn>> {
        let key = self.indexes(database, table)?.into_iter().filter(|it| it.index == "PRIMARY");
        let key_column = |IndexColumn { table, column, position, index, .. }| {
            Some(KeyColumn { table, column: column?, position, key: Some(index) })
        };
        Ok(key.filter_map(key_column).collect())
    }

    fn foreign_keys(
        &self,
        database: &mut dyn Database,
        parent: &Scope,
        child: &Scope,
    ) -> Result<Vec<Reference>> {
        const COLUMNS: &str = "SELECT REFERENCED_TABLE_SCHEMA, NULL, REFERENCED_TABLE_NAME, \
               REFERENCED_COLUMN_NAME, TABLE_SCHEMA, NULL, TABLE_NAME, COLUMN_NAME, \
               ORDINAL_POSITION, CONSTRAINT_NAME \
             FROM information_schema.KEY_COLUMN_USAGE WHERE REFERENCED_TABLE_NAME IS NOT NULL";
        const RULES: &str = "SELECT CONSTRAINT_NAME, UPDATE_RULE, DELETE_RULE, \
               UNIQUE_CONSTRAINT_NAME FROM information_schema.REFERENTIAL_CONSTRAINTS \
             WHERE CONSTRAINT_SCHEMA = ? AND TABLE_NAME = ?";
        let both = tables(child)
            .and("REFERENCED_TABLE_SCHEMA", &parent.catalog)
            .and("REFERENCED_TABLE_NAME", &parent.name);
        let mut found = records(both.query(database, COLUMNS)?, |row| {
            Ok(Reference {
                parent: row.object()?,
                parent_column: row.take()?,
                child: row.object()?,
                child_column: row.take()?,
                position: row.take()?,
                name: row.take()?,
                on_update: Reference::NO_ACTION,
                on_delete: Reference::NO_ACTION,
                parent_key: None,
                deferrability: Reference::NOT_DEFERRABLE,
            })
        })?;
        for of_one_table in found.chunk_by_mut(|a, b| a.child == b.child) {
            let Object { catalog, name, .. } = &of_one_table[0].child;
            let rows = database.query(RULES, &[catalog.as_deref().unwrap_or(""), name])?;
            let rules = records(rows, |row| {
                let name: Option<String> = row.take()?;
                let (update, delete) = (Reference::rule(row.take()?), Reference::rule(row.take()?));
                Ok((name, (update, delete, row.filled()?)))
            })?;
            let rules: HashMap<_, _> = rules.into_iter().collect();
            for column in of_one_table {
                if let Some(rule) = rules.get(&column.name) {
                    (column.on_update, column.on_delete, column.parent_key) = rule.clone();
                }
            }
        }
        Ok(found)
    }

    fn indexes(&self, database: &mut dyn Database, table: &Scope) -> Result<Vec<IndexColumn>> {
        let sql = format!(
            "SELECT {TABLE_NAME}, NON_UNIQUE = 0, INDEX_NAME, IF(INDEX_TYPE = 'HASH', 2, 3), \
               SEQ_IN_INDEX, COLUMN_NAME, `COLLATION`, CARDINALITY \
             FROM information_schema.STATISTICS WHERE TRUE"
        );
        records(tables(table).query(database, &sql)?, |row| {
            Ok(IndexColumn {
                table: row.object()?,
                unique: row.take()?,
                index: row.take()?,
                kind: row.take()?,
                position: row.take()?,
                column: row.take()?,
                direction: row.take()?,
                cardinality: row.take()?,
                pages: None,
                condition: None,
            })
        })
    }

    fn table_privileges(
        &self,
        database: &mut dyn Database,
        scope: &Scope,
    ) -> Result<Vec<Privilege>> {
        let sql = format!(
            "SELECT {TABLE_NAME}, NULL, GRANTEE, PRIVILEGE_TYPE, IS_GRANTABLE \
             FROM information_schema.TABLE_PRIVILEGES WHERE TRUE"
        );
        records(tables(scope).query(database, &sql)?, privilege)
    }

    fn column_privileges(
        &self,
        database: &mut dyn Database,
        table: &Scope,
    ) -> Result<Vec<Privilege>> {
        let sql = format!(
            "SELECT {TABLE_NAME}, COLUMN_NAME, GRANTEE, PRIVILEGE_TYPE, IS_GRANTABLE \
             FROM information_schema.COLUMN_PRIVILEGES WHERE TRUE"
        );
        let mut found = records(tables(table).query(database, &sql)?, privilege)?;
        let mut of_table = self.table_privileges(database, table)?;
        of_table.retain(|it| matches!(&*it.name, "SELECT" | "INSERT" | "UPDATE" | "REFERENCES"));
        for column in self.columns(database, table)? {
            let inherited = of_table.iter().filter(|it| it.table == column.owner);
            found.extend(
                inherited.map(|it| Privilege { column: Some(column.name.clone()), ..it.clone() }),
            );
        }
        Ok(found)
    }

    fn routines(&self, database: &mut dyn Database, scope: &Scope) -> Result<Vec<Routine>> {
        const ROUTINES: &str = "SELECT ROUTINE_SCHEMA, NULL, ROUTINE_NAME, SPECIFIC_NAME, \
               ROUTINE_TYPE, ROUTINE_COMMENT \
             FROM information_schema.ROUTINES WHERE ROUTINE_TYPE IN ('FUNCTION', 'PROCEDURE')";
        let within = Conditions::default().and("ROUTINE_SCHEMA", &scope.catalog);
        records(within.and("ROUTINE_NAME", &scope.name).query(database, ROUTINES)?, |row| {
            let (object, specific_name) = (row.object()?, row.take()?);
            let kind = routine_kind(row.take()?);
            Ok(Routine { object, specific_name, kind, remarks: row.filled()? })
        })
    }

    fn parameters(&self, database: &mut dyn Database, scope: &Scope) -> Result<Vec<Parameter>> {
        let sql = format!(
            "SELECT SPECIFIC_SCHEMA, NULL, SPECIFIC_NAME, COALESCE(PARAMETER_NAME, ''), \
               ORDINAL_POSITION, DTD_IDENTIFIER, {}, ROUTINE_TYPE, PARAMETER_MODE \
             FROM information_schema.PARAMETERS WHERE TRUE",
            types::SIZES
        );
        let within = Conditions::default().and("SPECIFIC_SCHEMA", &scope.catalog);
        records(within.and("SPECIFIC_NAME", &scope.name).query(database, &sql)?, |row| {
            let field = Field::new(row.object()?, row.take()?, row.take()?, types::read(row)?);
            let routine = routine_kind(row.take()?);
            let role = match row.take()? {
                None => Role::Return,
                Some("OUT") => Role::Out,
                Some("INOUT") => Role::InOut,
                Some(_) => Role::In,
            };
            let specific_name = field.owner.name.clone();
            let field = Field { nullable: Some(true), ..field };
            Ok(Parameter { field, specific_name, routine, role })
        })
    }

    fn types(&self, _database: &mut dyn Database) -> Result<Vec<TypeInfo>> {
        Ok(types::built_in(self.0.decimal_scale() as i32))
    }
}
