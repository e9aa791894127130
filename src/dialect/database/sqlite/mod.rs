//! SQLite.

mod batch;
mod capabilities;
mod catalog;
pub(in crate::dialect) mod errors;
mod grammar;
mod row_keys;
mod settings;
mod transactions;
pub(in crate::dialect) mod values;

use super::{Dialect, Facts, SchemaProbe, TableColumn};
use crate::dialect::capabilities::Capabilities;
use crate::dialect::{
    BatchPlan, BatchStatement, Bind, Catalog, Database, RowKeys, RowLock, Settings, Signature,
    Transactions,
};
use crate::error::{Result, SqlError};
use crate::odbc::{self, Binding};
use crate::rows::Argument;
use crate::sql::{Call, Grammar, Lexis, TableName, quote_identifier};
use crate::types::{Value, ValueRef};

pub(in crate::dialect) struct Sqlite;

const SERIALIZABLE: i32 = 8;

impl Dialect for Sqlite {
    fn name(&self) -> &'static str {
        "sqlite"
    }

    fn recognizes(&self, product: &str, _database: &mut dyn Database) -> Result<bool> {
        Ok(product == "SQLite")
    }

    fn facts(&self, _connection: &odbc::Connection) -> Facts {
        Facts {
            many_results: false,
            schema_probe: Some(SchemaProbe {
                version: "PRAGMA schema_version",
                reload: "SELECT 1 FROM sqlite_master WHERE 0",
                blinding_verb: "ATTACH",
            }),
            lacks_schemas: true,
            returning: true,
            update_returning: true,
            server_cursors: false,
            savepoints: true,
            named_savepoints: true,
            commit_can_be_retried: true,
            enforces_read_only: true,
            row_ids: crate::types::RowIdForm::Number,
            ..Facts::GENERIC
        }
    }

    fn grammar(&self) -> &'static dyn Grammar {
        &grammar::SqliteGrammar
    }

    fn transactions(&self) -> &dyn Transactions {
        &transactions::SqliteTransactions
    }

    fn objects(&self) -> &'static dyn Catalog {
        &catalog::SqliteCatalog
    }

    fn classify(&self, error: SqlError) -> SqlError {
        errors::classify(error)
    }

    /// A reader locks the file, unless that has a write-ahead log.
    fn stream_blocks_writers(&self, database: &mut dyn Database) -> Result<bool> {
        for row in database.query("PRAGMA database_list", &[])? {
            let mode = format!("PRAGMA {}.journal_mode", quote_identifier(row.get(1)?, '"')?);
            if !row.get::<&str>(2)?.is_empty()
                && database.first(&mode, &[])?.get::<&str>(0)? != "wal"
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn bind<'a>(
        &self,
        argument: Argument<'a>,
        scratch: &'a mut String,
        driver: Bind,
    ) -> Result<Binding<'a>> {
        Ok(driver(Argument { value: values::storable(argument.value)?, ..argument }, scratch))
    }

    fn literal(&self, value: ValueRef<'_>, lexis: Lexis) -> Result<String> {
        values::literal(value, lexis)
    }

    fn plan_batch(
        &self,
        database: &mut dyn Database,
        statement: &BatchStatement<'_>,
    ) -> Result<Option<BatchPlan>> {
        batch::plan(database, statement)
    }

    fn table_columns(
        &self,
        database: &mut dyn Database,
        table: &TableName,
    ) -> Result<Vec<TableColumn>> {
        let names: Vec<&str> = table.parts.iter().rev().take(2).map(|name| &*name.text).collect();
        let source = if names.len() == 2 { "(?, ?)" } else { "(?)" };
        let sql = format!(
            "SELECT name, pk > 0, pk > 0 AND upper(type) = 'INTEGER' AND max(pk) OVER () = 1 \
             FROM pragma_table_xinfo{source} WHERE hidden <> 1 ORDER BY cid"
        );
        let rows = database.query(&sql, &names)?;
        rows.iter()
            .map(|row| {
                Ok(TableColumn {
                    name: row.get(0)?,
                    primary_key: row.get(1)?,
                    identity: row.get(2)?,
                })
            })
            .collect()
    }

    /// A virtual table makes its key only after `RETURNING` has been computed.
    fn key_query(
        &self,
        database: &mut dyn Database,
        table: &TableName,
        columns: &str,
    ) -> Result<Option<String>> {
        let Some(name) = table.parts.last() else { return Ok(None) };
        let sql = format!(
            "SELECT min(sql LIKE 'CREATE VIRTUAL TABLE%') FROM ({}) \
             WHERE type = 'table' AND tbl_name = ? COLLATE NOCASE",
            batch::catalog(database)?
        );
        let is_virtual = database.first(&sql, &[&name.text])?.get::<Option<bool>>(0)? == Some(true);
        let columns = if columns.is_empty() { "rowid" } else { columns };
        Ok(is_virtual.then(|| {
            format!("SELECT {columns} FROM {} WHERE rowid = last_insert_rowid()", table.sql)
        }))
    }

    fn row_lock(&self) -> RowLock {
        RowLock::AnyWrite
    }

    fn row_keys(&self, database: &mut dyn Database, table: &TableName) -> Result<RowKeys> {
        row_keys::find(database, table)
    }

    fn key_value(&self, cell: ValueRef<'_>) -> Result<Value> {
        row_keys::value(cell)
    }

    fn routines(&self, _database: &mut dyn Database, _call: &Call) -> Result<Vec<Signature>> {
        Ok(Vec::new())
    }

    fn ping(&self, database: &mut dyn Database) -> Result<()> {
        database.execute("SELECT 1")
    }

    fn save_settings(&self, database: &mut dyn Database) -> Result<Settings> {
        settings::save(database)
    }

    fn restore_settings(&self, database: &mut dyn Database, saved: &Settings) -> Result<()> {
        settings::restore(database, saved)
    }

    fn set_read_only(&self, database: &mut dyn Database, on: bool) -> Result<()> {
        database.execute(&format!("PRAGMA query_only = {}", u8::from(on)))
    }

    fn capabilities(&self, database: &mut dyn Database) -> Result<Capabilities> {
        capabilities::read(database)
    }

    fn keywords(&self, _database: &mut dyn Database) -> Result<Vec<String>> {
        Ok(capabilities::KEYWORDS.split(' ').map(str::to_owned).collect())
    }

    /// JDBC lets a stricter level stand in for the one that was asked.
    fn set_isolation(&self, _database: &mut dyn Database, level: i32) -> Result<()> {
        super::isolation_name(level).map(drop)
    }

    fn isolation(&self, _database: &mut dyn Database) -> Result<i32> {
        Ok(SERIALIZABLE)
    }

    /// JDBC has a database without catalogs ignore this.
    fn set_catalog(&self, _database: &mut dyn Database, _name: &str) -> Result<()> {
        Ok(())
    }

    fn catalog(&self, _database: &mut dyn Database) -> Result<Option<String>> {
        Ok(None)
    }
}
