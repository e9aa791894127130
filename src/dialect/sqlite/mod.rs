//! SQLite, through sqliteodbc.

mod batch;
mod capabilities;
mod catalog;
mod errors;
mod exact;
mod grammar;
mod row_keys;
mod settings;
#[cfg(test)]
mod tests;
mod transactions;
mod values;

use super::batch::{BatchPlan, BatchStatement};
use super::capabilities::Capabilities;
use super::options::{percent_encode, refused};
use super::{
    Adaptation, Cancellation, Database, Dialect, Facts, Options, Probe, Reading, Recovery,
    StandardProperties, Streaming, TableColumn,
};
use crate::error::{Result, SqlError};
use crate::odbc::{self, Binding};
use crate::rows::{Argument, Column};
use crate::sql::{Grammar, Kind, Part, TableName, quote_identifier};

pub(super) struct Sqlite;

/// The driver copies the path into a buffer of this size, and cuts the rest.
const PATH_LIMIT: usize = 511;
const SERIALIZABLE: i32 = 8;

impl Dialect for Sqlite {
    fn name(&self) -> &'static str {
        "sqlite"
    }

    fn driver_names(&self) -> &'static [&'static str] {
        &["sqlite3odbc"]
    }

    fn grammar(&self) -> &'static dyn Grammar {
        &grammar::SqliteGrammar
    }

    fn transactions(&self) -> &dyn super::Transactions {
        &transactions::SqliteTransactions
    }

    fn objects(&self) -> &'static dyn super::Catalog {
        &catalog::SqliteCatalog
    }

    fn exact_reads(&self) -> Option<&'static dyn super::ExactReads> {
        Some(&exact::ExactDoubles)
    }

    fn facts(&self, _connection: &odbc::Connection) -> Facts {
        Facts {
            cancellation: Cancellation::SpareStatementRepeatedly,
            recovery: Recovery::Rewind,
            streaming: Streaming::ForwardOnlyCursor,
            describes_once: true,
            counts_only_writes: true,
            schema_probe: Some(
                "SELECT schema_version, (SELECT 1 FROM sqlite_master WHERE 0) FROM pragma_schema_version",
            ),
            commit_can_be_retried: true,
            readers_wait_in_vain: true,
            row_ids: crate::types::RowIdForm::Number,
            time_resolution: 1,
            ..Facts::TESTED
        }
    }

    fn map_properties(
        &self,
        properties: &StandardProperties,
        settings: &mut odbc::ConnectionString,
    ) -> Result<()> {
        properties.allow_only(&["database_name"], "has no meaning for SQLite")?;
        properties.database_name.iter().for_each(|path| settings.set("Database", path));
        Ok(())
    }

    fn add_options(&self, options: &mut Options<'_>) -> Result<()> {
        options.prefer("FKSupport", "1");
        // Without it the driver drops whatever comes before a dot in a label.
        options.prefer("LongNames", "1");
        // It streams only forward-only cursors, which are asked for only with a fetch size.
        options.prefer("StepAPI", "1");
        options.require("NoTXN", "0", "a rollback would undo nothing");
        let Some(path) = options.settings.get("Database") else {
            return match options.settings.effective("Database") {
                Some(_) => Ok(()),
                None => Err(SqlError::new(
                    crate::error::state::CONNECTION_REJECTED,
                    "Database is missing: give a file, or :memory:",
                )),
            };
        };
        let path = match path.strip_prefix("file:") {
            _ if !path.contains(';') => path.to_owned(),
            Some(uri) => format!("file:{}", uri.replace(';', "%3B")),
            None => format!("file:{}", percent_encode(path, b"/.-_")),
        };
        if path.len() > PATH_LIMIT {
            return Err(refused("Database", &format!("is longer than {PATH_LIMIT} bytes")));
        }
        options.settings.set("Database", path);
        Ok(())
    }

    fn quote_option(&self, key: &str, value: &str) -> Result<String, &'static str> {
        match value.contains(';') {
            true => Err("holds a semicolon"),
            // The driver manager would read on to a closing brace.
            false if value.starts_with('{') && key.eq_ignore_ascii_case("Database") => {
                Ok(format!("./{value}"))
            }
            false if value.starts_with('{') => Err("starts with a brace"),
            false => Ok(value.to_owned()),
        }
    }

    fn initialize(&self, database: &mut dyn Database) -> Result<()> {
        // Undoes the rest of what LongNames does.
        database.execute("PRAGMA full_column_names = 0")?;
        database.execute("PRAGMA short_column_names = 1")
    }

    fn classify(&self, error: SqlError) -> SqlError {
        errors::classify(error)
    }

    fn classify_connecting(&self, error: SqlError) -> SqlError {
        errors::classify_connecting(error)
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

    fn read_column(&self, probe: Probe<'_>) -> Result<(Column, Reading)> {
        values::read_column(probe)
    }

    fn bind<'a>(&self, argument: Argument<'a>, scratch: &'a mut String) -> Result<Binding<'a>> {
        values::bind(argument.value, scratch)
    }

    /// The driver notices only after running the statement, so a write must not be tried again.
    fn is_stale_plan(&self, part: &Part, error: &SqlError) -> bool {
        part.shape.kind == Kind::Query && error.message().starts_with("broken result set")
    }

    /// The driver takes a statement for a query, or not, by its first word.
    fn adapt(&self, part: &Part) -> Adaptation {
        let shape = &part.shape;
        let writes = matches!(shape.kind, Kind::Insert | Kind::Update | Kind::Delete);
        let adaptation = match shape.verb.as_str() {
            "VALUES" => Adaptation { prefix: "SELECT * FROM (", suffix: ")", ..Adaptation::NONE },
            "WITH" if writes => {
                Adaptation { count_query: Some("SELECT changes()"), ..Adaptation::NONE }
            }
            _ if writes && shape.returning => {
                Adaptation { prefix: "WITH odbridge_rows AS (SELECT 1) ", ..Adaptation::NONE }
            }
            _ => Adaptation::NONE,
        };
        Adaptation { prepare_each_time: shape.returning && part.text.contains('*'), ..adaptation }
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

    fn row_lock(&self) -> super::RowLock {
        super::RowLock::AnyWrite
    }

    fn row_keys(&self, database: &mut dyn Database, table: &TableName) -> Result<super::RowKeys> {
        row_keys::find(database, table)
    }

    fn key_value(&self, cell: crate::types::ValueRef<'_>) -> Result<crate::types::Value> {
        row_keys::value(cell)
    }

    fn save_settings(&self, database: &mut dyn Database) -> Result<super::Settings> {
        settings::save(database)
    }

    fn restore_settings(&self, database: &mut dyn Database, saved: &super::Settings) -> Result<()> {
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
