//! SQLite's catalog, from its schema tables and pragmas.
//!
//! The main and the temporary database have no schema name. An attached one is a schema.

mod definition;

use std::collections::HashMap;

use super::values::Declared;
use crate::dialect::catalog::*;
use crate::dialect::{Database, Row};
use crate::error::Result;
use crate::sql::quote_identifier;
use crate::types::JdbcType;

pub(super) struct SqliteCatalog;

/// A table or a view in a schema table.
struct Entry {
    database: String,
    object: Object,
    view: bool,
    sql: String,
}

impl Entry {
    /// Runs a query whose every pragma takes the table and its database.
    fn ask(&self, database: &mut dyn Database, sql: &str) -> Result<Vec<Row>> {
        let names = [&*self.object.name, &self.database].repeat(sql.matches("(?, ?)").count());
        match database.query(sql, &names) {
            // A view of a dropped table, or a table of a missing module, must not hide the others.
            Err(error) if error.message().contains("no such ") => Ok(Vec::new()),
            rows => rows,
        }
    }

    /// Each column, and whether `*` leaves it out.
    fn fields(&self, database: &mut dyn Database) -> Result<Vec<(Field, bool)>> {
        // A primary key has an index, unless it is the row id.
        const COLUMNS: &str = "SELECT name, cid + 1, type, \"notnull\", dflt_value, hidden, \
               pk > 0 AND NOT EXISTS (SELECT 1 FROM pragma_index_list(?, ?) WHERE origin = 'pk') \
             FROM pragma_table_xinfo(?, ?)";
        records(self.ask(database, COLUMNS)?, |row| {
            let field =
                Field::new(self.object.clone(), row.take()?, row.take()?, data_type(row.take()?));
            let (not_null, default): (bool, _) = (row.take()?, row.filled()?);
            let (hidden, row_id): (i32, bool) = (row.take()?, row.take()?);
            let field = Field {
                nullable: Some(!not_null && !row_id),
                default: default.filter(|sql| !sql.eq_ignore_ascii_case("NULL")),
                auto_increment: Some(row_id),
                generated: Some(hidden > 1),
                ..field
            };
            Ok((field, hidden == 1))
        })
    }

    fn key_columns(&self, database: &mut dyn Database) -> Result<Vec<String>> {
        let sql = "SELECT name FROM pragma_table_xinfo(?, ?) WHERE pk > 0 ORDER BY pk";
        records(self.ask(database, sql)?, |row| row.take())
    }

    /// Its foreign keys to those of `parents`, which go by database and lower-case name.
    fn references(
        &self,
        database: &mut dyn Database,
        parents: &HashMap<(&str, String), &Entry>,
    ) -> Result<Vec<Reference>> {
        const KEYS: &str = "SELECT \"table\", id, seq, \"from\", \"to\", on_update, on_delete \
             FROM pragma_foreign_key_list(?, ?)";
        let (declared, mut found) = (definition::foreign_keys(&self.sql), Vec::new());
        if declared.is_empty() {
            return Ok(found);
        }
        for row in self.ask(database, KEYS)? {
            let name = row.get::<&str>(0)?.to_ascii_lowercase();
            let Some(parent) = parents.get(&(&*self.database, name)) else { continue };
            // The pragma numbers the keys from the last one.
            let (key, place) = (declared.iter().rev().nth(row.get(1)?), row.get::<usize>(2)?);
            let primary = parent.key_columns(database)?;
            // The key may leave the parent's column out, or spell it in another case.
            let parent_column = match row.get::<Option<&str>>(4)? {
                None => primary.get(place).cloned().unwrap_or_default(),
                Some(written) => {
                    let mut stored = parent.fields(database)?.into_iter().map(|it| it.0.name);
                    stored.find(|it| it.eq_ignore_ascii_case(written)).unwrap_or(written.to_owned())
                }
            };
            found.push(Reference {
                parent: parent.object.clone(),
                parent_key: definition::primary_key_name(&parent.sql)
                    .filter(|_| primary.contains(&parent_column)),
                parent_column,
                child: self.object.clone(),
                child_column: row.get(3)?,
                position: place as i32 + 1,
                on_update: Reference::rule(row.get(5)?),
                on_delete: Reference::rule(row.get(6)?),
                name: key.and_then(|key| key.name.clone()),
                deferrability: key.map_or(Reference::NOT_DEFERRABLE, |key| key.deferrability),
            });
        }
        Ok(found)
    }
}

/// Each database, with its name as a schema.
fn databases(database: &mut dyn Database) -> Result<Vec<(String, Option<String>)>> {
    records(database.query("SELECT name FROM pragma_database_list", &[])?, |row| {
        let name: String = row.take()?;
        Ok((name.clone(), Some(name).filter(|name| name != "main" && name != "temp")))
    })
}

fn entries(database: &mut dyn Database, scope: &Scope) -> Result<Vec<Entry>> {
    let mut found = Vec::new();
    for (name, schema) in databases(database)? {
        let sql = format!(
            "SELECT name, type = 'view', sql FROM {}.sqlite_master WHERE type IN ('table', 'view')",
            quote_identifier(&name, '"')?
        );
        let rows = Conditions::default().and("name", &scope.name).query(database, &sql)?;
        found.extend(records(rows, |row| {
            let object = Object { catalog: None, schema: schema.clone(), name: row.take()? };
            Ok(Entry { database: name.clone(), object, view: row.take()?, sql: row.take()? })
        })?);
    }
    // In SQL a temporary table hides the main one of its name.
    let temporary = found.iter().filter(|entry| entry.database == "temp");
    let hidden: Vec<_> = temporary.map(|entry| entry.object.clone()).collect();
    found.retain(|entry| {
        scope.contains(&entry.object)
            && !(entry.database == "main" && hidden.contains(&entry.object))
    });
    Ok(found)
}

/// Gathers what `find` gives for each table of the scope.
fn for_each<T>(
    database: &mut dyn Database,
    scope: &Scope,
    mut find: impl FnMut(&Entry, &mut dyn Database) -> Result<Vec<T>>,
) -> Result<Vec<T>> {
    let mut found = Vec::new();
    for entry in entries(database, scope)? {
        found.extend(find(&entry, database)?);
    }
    Ok(found)
}

fn data_type(declaration: &str) -> DataType {
    let Declared { name, jdbc_type, size, scale } = Declared::parse(declaration);
    match jdbc_type {
        JdbcType::Time | JdbcType::Timestamp => DataType::temporal(jdbc_type, &name, 6),
        JdbcType::Double => DataType::new(jdbc_type, &name, Some(17), None),
        _ => DataType::new(jdbc_type, &name, Some(size.into()), Some(scale.into())),
    }
}

impl Catalog for SqliteCatalog {
    fn schemas(&self, database: &mut dyn Database) -> Result<Vec<Schema>> {
        let attached = databases(database)?.into_iter().filter_map(|(_, schema)| schema);
        Ok(attached.map(|name| Schema { catalog: None, name }).collect())
    }

    fn table_types(&self, _database: &mut dyn Database) -> Result<Vec<String>> {
        names(&["LOCAL TEMPORARY", "SYSTEM TABLE", "TABLE", "VIEW"])
    }

    fn tables(&self, database: &mut dyn Database, scope: &Scope) -> Result<Vec<Table>> {
        let table = |entry: Entry| {
            let kind = match entry {
                Entry { view: true, .. } => "VIEW",
                _ if entry.object.name.starts_with("sqlite_") => "SYSTEM TABLE",
                _ if entry.database == "temp" => "LOCAL TEMPORARY",
                _ => "TABLE",
            };
            Table { object: entry.object, kind: kind.to_owned(), remarks: None }
        };
        Ok(entries(database, scope)?.into_iter().map(table).collect())
    }

    fn columns(&self, database: &mut dyn Database, tables: &Scope) -> Result<Vec<Field>> {
        for_each(database, tables, |entry, database| {
            let shown = entry.fields(database)?.into_iter().filter(|(_, hidden)| !hidden);
            Ok(shown.zip(1..).map(|((field, _), position)| Field { position, ..field }).collect())
        })
    }

    fn pseudo_columns(&self, database: &mut dyn Database, tables: &Scope) -> Result<Vec<Field>> {
        for_each(database, tables, |entry, database| {
            let mut fields = entry.fields(database)?;
            // A column may have taken the usual name.
            let free = ["rowid", "_rowid_", "oid"].into_iter().find(|name| {
                !fields.iter().any(|(field, _)| field.name.eq_ignore_ascii_case(name))
            });
            if let Some(name) = free.filter(|_| !entry.view && definition::has_row_id(&entry.sql)) {
                let field = Field::new(entry.object.clone(), name.into(), 0, data_type("INTEGER"));
                fields.push((Field { nullable: Some(false), ..field }, true));
            }
            Ok(fields.into_iter().filter_map(|(field, hidden)| hidden.then_some(field)).collect())
        })
    }

    fn primary_key(&self, database: &mut dyn Database, table: &Scope) -> Result<Vec<KeyColumn>> {
        for_each(database, table, |entry, database| {
            let key = definition::primary_key_name(&entry.sql);
            let key_column = |(column, position)| KeyColumn {
                table: entry.object.clone(),
                column,
                position,
                key: key.clone(),
            };
            Ok(entry.key_columns(database)?.into_iter().zip(1..).map(key_column).collect())
        })
    }

    fn foreign_keys(
        &self,
        database: &mut dyn Database,
        parent: &Scope,
        child: &Scope,
    ) -> Result<Vec<Reference>> {
        let parents = entries(database, parent)?;
        let parents: HashMap<_, _> = parents
            .iter()
            .map(|entry| ((&*entry.database, entry.object.name.to_ascii_lowercase()), entry))
            .collect();
        for_each(database, child, |entry, database| entry.references(database, &parents))
    }

    fn indexes(&self, database: &mut dyn Database, table: &Scope) -> Result<Vec<IndexColumn>> {
        for_each(database, table, |entry, database| {
            let sql = format!(
                "SELECT l.name, l.\"unique\", x.seqno, x.name, x.\"desc\", m.sql \
                 FROM pragma_index_list(?, ?) l JOIN pragma_index_xinfo(l.name, ?) x \
                 LEFT JOIN {}.sqlite_master m ON m.type = 'index' AND m.name = l.name WHERE x.key",
                quote_identifier(&entry.database, '"')?
            );
            let names = [&*entry.object.name, &entry.database, &entry.database];
            records(database.query(&sql, &names)?, |row| {
                let (index, unique, place) = (row.take()?, row.take()?, row.take::<usize>()?);
                let (column, descending) = (row.take::<Option<String>>()?, row.take()?);
                let (terms, condition) = definition::index(&row.filled()?.unwrap_or_default());
                Ok(IndexColumn {
                    table: entry.object.clone(),
                    unique,
                    index,
                    kind: IndexColumn::OTHER,
                    position: place as i32 + 1,
                    column: column.or_else(|| terms.into_iter().nth(place)),
                    direction: Some(if descending { "D" } else { "A" }.to_owned()),
                    cardinality: None,
                    pages: None,
                    condition,
                })
            })
        })
    }

    /// SQLite takes any name for a type. These are the ones that are read as a JDBC type.
    fn types(&self, _database: &mut dyn Database) -> Result<Vec<TypeInfo>> {
        const DECLARATIONS: &str = "BOOLEAN TINYINT SMALLINT INTEGER BIGINT DOUBLE REAL \
             DECIMAL(15,15) NUMERIC(15,15) CHAR(1000000000) VARCHAR(1000000000) TEXT \
             BINARY(1000000000) VARBINARY(1000000000) BLOB DATE TIME TIMESTAMP";
        let describe = |declaration: &str| {
            let parameters = match declaration {
                _ if declaration.contains(',') => "precision,scale",
                _ if declaration.contains('(') => "length",
                _ => "",
            };
            let usual = TypeInfo::usual(data_type(declaration), parameters);
            TypeInfo { auto_increment: declaration == "INTEGER", searchable: 3, ..usual }
        };
        Ok(DECLARATIONS.split_whitespace().map(describe).collect())
    }
}
