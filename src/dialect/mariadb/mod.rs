//! MariaDB, through MariaDB Connector/ODBC.

mod batch;
mod calls;
mod capabilities;
mod catalog;
mod errors;
mod grammar;
mod meanings;
mod options;
mod row_keys;
mod settings;
mod transactions;
mod two_phase;
mod values;

use super::batch::{BatchPlan, BatchStatement};
use super::capabilities::Capabilities;
use super::{
    Adaptation, Cancellation, Cast, Database, Dialect, Facts, Modes, Options, Probe, Reading,
    Recovery, Signature, StandardProperties, TableColumn,
};
use crate::error::{Result, SqlError, SqlWarning, state};
use crate::odbc::{self, Binding};
use crate::rows::{Argument, Column, Meaning, Origin};
use crate::sql::{Call, Grammar, Kind, Part, TableName, quote_identifier};

pub(super) struct MariaDb;

impl Dialect for MariaDb {
    fn name(&self) -> &'static str {
        "mariadb"
    }

    fn driver_names(&self) -> &'static [&'static str] {
        &["maodbc"]
    }

    fn grammar(&self) -> &'static dyn Grammar {
        &grammar::MariaDbGrammar
    }

    fn transactions(&self) -> &dyn super::Transactions {
        &transactions::MariaDbTransactions
    }

    fn objects(&self) -> &'static dyn super::Catalog {
        &catalog::MariaDbCatalog
    }

    fn two_phase(&self) -> Option<&'static dyn super::TwoPhase> {
        Some(&two_phase::XaStatements)
    }

    fn facts(&self, _connection: &odbc::Connection) -> Facts {
        Facts {
            recovery: Recovery::Rewind,
            cancellation: Cancellation::SpareStatement,
            shape_may_change: true,
            nul_in_text: true,
            has_standbys: true,
            savepoints_replace: true,
            endings_may_chain: true,
            // After a failure among its rows, Connector/ODBC 3.1 waits for ever in the next execution.
            failures_spoil_plans: true,
            // Connector/ODBC 3.1 takes its return code from the SQLSTATE.
            errors_pose_as_warnings: true,
            update_returning: false,
            identifier_quote: '`',
            ..Facts::TESTED
        }
    }

    fn map_properties(
        &self,
        properties: &StandardProperties,
        settings: &mut odbc::ConnectionString,
    ) -> Result<()> {
        options::map(properties, settings)
    }

    fn assume_role(&self, database: &mut dyn Database, role: &str) -> Result<()> {
        database.execute(&format!("SET ROLE {}", quote_identifier(role, '`')?))
    }

    fn add_options(&self, options: &mut Options<'_>) -> Result<()> {
        options::add(options)
    }

    fn quote_option(&self, key: &str, value: &str) -> Result<String, &'static str> {
        options::quote(key, value)
    }

    /// Without strict mode the server cuts and clamps values, with only a warning.
    fn initialize(&self, database: &mut dyn Database) -> Result<()> {
        database.execute(
            "SET time_zone = '+00:00', \
             sql_mode = CONCAT_WS(',', NULLIF(@@sql_mode, ''), 'STRICT_ALL_TABLES')",
        )
    }

    fn modes(&self, database: &mut dyn Database) -> Result<Option<Modes>> {
        let row = database.first(
            "SELECT @@sql_mode, IF(@@time_zone = 'SYSTEM', @@system_time_zone, @@time_zone), \
             CONCAT_WS(' ', @@character_set_client, @@character_set_connection, \
               @@character_set_results) \
             LIMIT 1",
            &[],
        )?;
        // A dump sets its own character set, but its text is Unicode by now.
        if row.get::<&str>(2)? != "utf8mb4 utf8mb4 utf8mb4" {
            database.execute(
                "SET character_set_client = utf8mb4, character_set_connection = utf8mb4, \
                 character_set_results = utf8mb4",
            )?;
        }
        Ok(Some(Modes {
            backslash_escapes: !row.get::<&str>(0)?.contains("NO_BACKSLASH_ESCAPES"),
            local_instants: !matches!(row.get(1)?, "+00:00" | "UTC" | "Etc/UTC"),
        }))
    }

    fn classify(&self, error: SqlError) -> SqlError {
        errors::classify(error)
    }

    fn classify_connecting(&self, error: SqlError) -> SqlError {
        errors::classify_connecting(error)
    }

    fn pending_warnings(&self, database: &mut dyn Database) -> Result<Vec<SqlWarning>> {
        let mut warnings = Vec::new();
        for row in database.query("SHOW WARNINGS", &[])? {
            if row.get::<&str>(0)? != "Error" {
                let record = SqlError::new(state::WARNING, row.get::<&str>(2)?);
                warnings.push(SqlWarning(record.with_vendor_code(row.get(1)?)));
            }
        }
        if !warnings.is_empty() {
            // The list stays until a statement opens a table. This one leaves FOUND_ROWS() alone.
            database.execute("SHOW CREATE TABLE information_schema.ENGINES")?;
        }
        Ok(warnings)
    }

    /// A routine or block that succeeds ends with a status. The driver ignores an error among the
    /// rows of any result but the first.
    fn dropped_error(&self, database: &mut dyn Database) -> Result<Option<SqlError>> {
        errors::last_on_server(database).map(Some)
    }

    fn read_column(&self, probe: Probe<'_>) -> Result<(Column, Reading)> {
        values::read_column(probe)
    }

    fn meanings(&self, database: &mut dyn Database, columns: &[&Origin]) -> Result<Vec<Meaning>> {
        meanings::find(database, columns)
    }

    fn bind<'a>(&self, argument: Argument<'a>, scratch: &'a mut String) -> Result<Binding<'a>> {
        values::bind(argument.value, scratch)
    }

    fn cast(&self, part: &Part, argument: Argument<'_>) -> Cast {
        // A column converts the text exactly by itself.
        if part.shape.values.is_some() { Cast::None } else { values::cast(argument.value) }
    }

    fn is_stale_plan(&self, part: &Part, error: &SqlError) -> bool {
        const COLUMN_COUNT_CHANGED: i32 = 2057;
        part.shape.kind == Kind::Query && error.vendor_code() == COLUMN_COUNT_CHANGED
    }

    /// The driver guesses from the first words whether rows come back. Rows that it does not
    /// expect stay unread and crash the next statement, but it always expects them of a block.
    fn adapt(&self, part: &Part) -> Adaptation {
        if gives_unexpected_rows(part) {
            Adaptation {
                prefix: "BEGIN NOT ATOMIC ",
                suffix: "; END",
                trailing_status: true,
                ..Adaptation::NONE
            }
        } else {
            Adaptation::NONE
        }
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
        // Unlike the information schema, this sees temporary tables.
        let rows = database.query(&format!("SHOW COLUMNS FROM {}", table.sql), &[])?;
        rows.iter()
            .map(|row| {
                Ok(TableColumn {
                    name: row.get(0)?,
                    identity: row.get::<&str>(5)?.contains("auto_increment"),
                    primary_key: row.get::<&str>(3)? == "PRI",
                })
            })
            .collect()
    }

    fn row_lock(&self) -> super::RowLock {
        super::RowLock::ForUpdate
    }

    fn row_keys(&self, database: &mut dyn Database, table: &TableName) -> Result<super::RowKeys> {
        row_keys::find(database, table)
    }

    fn is_same_table(&self, one: &str, other: &str) -> bool {
        one == other
    }

    fn default_values(&self) -> &'static str {
        "() VALUES ()"
    }

    fn routines(&self, database: &mut dyn Database, call: &Call) -> Result<Vec<Signature>> {
        calls::routines(database, call)
    }

    fn routine_stamp(&self, database: &mut dyn Database, call: &Call) -> Option<String> {
        calls::definition(database, call)
    }

    /// Locks on tables outlast a transaction.
    fn changes_settings(&self, part: &Part) -> bool {
        super::settings::may_change(part) || part.shape.verb == "LOCK"
    }

    fn save_settings(&self, database: &mut dyn Database) -> Result<super::Settings> {
        settings::save(database)
    }

    fn restore_settings(&self, database: &mut dyn Database, saved: &super::Settings) -> Result<()> {
        settings::restore(database, saved)
    }

    fn refuses_writes(&self, database: &mut dyn Database) -> Result<bool> {
        database.first("SELECT @@global.read_only LIMIT 1", &[])?.get(0)
    }

    fn set_read_only(&self, database: &mut dyn Database, on: bool) -> Result<()> {
        database.execute(&format!("SET SESSION TRANSACTION {}", super::access_mode(on)))
    }

    fn capabilities(&self, database: &mut dyn Database) -> Result<Capabilities> {
        capabilities::read(database)
    }

    fn keywords(&self, database: &mut dyn Database) -> Result<Vec<String>> {
        capabilities::keywords(database)
    }

    fn set_isolation(&self, database: &mut dyn Database, level: i32) -> Result<()> {
        let level = super::isolation_name(level)?;
        database.execute(&format!("SET SESSION TRANSACTION ISOLATION LEVEL {level}"))
    }

    fn isolation(&self, database: &mut dyn Database) -> Result<i32> {
        // The variable's name depends on the server's version.
        let sql = "SHOW VARIABLES WHERE Variable_name IN ('tx_isolation', 'transaction_isolation')";
        super::isolation_level(database.first(sql, &[])?.get(1)?)
    }

    fn set_catalog(&self, database: &mut dyn Database, name: &str) -> Result<()> {
        database.execute(&format!("USE {}", quote_identifier(name, '`')?))
    }

    fn catalog(&self, database: &mut dyn Database) -> Result<Option<String>> {
        database.first("SELECT DATABASE() LIMIT 1", &[])?.get(0)
    }
}

fn gives_unexpected_rows(part: &Part) -> bool {
    let words = || {
        part.text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
    };
    let among = |word: Option<&str>, list: &[&str]| {
        word.is_some_and(|word| list.iter().any(|known| known.eq_ignore_ascii_case(word)))
    };
    match part.shape.verb.as_str() {
        // The driver needs two words before it guesses at all.
        "SELECT" | "WITH" | "SHOW" | "CALL" | "EXPLAIN" | "DESC" | "DESCRIBE" => {
            !part.text.contains([' ', '\t', '\r', '\n', '?'])
        }
        "SET" => among(words().nth(1), &["STATEMENT"]),
        "XA" => among(words().nth(1), &["RECOVER"]),
        "LOAD" => among(words().nth(1), &["INDEX"]),
        "ALTER" => words().zip(words().skip(1)).any(|(action, object)| {
            among(Some(action), &["ANALYZE", "CHECK", "OPTIMIZE", "REPAIR"])
                && among(Some(object), &["PARTITION"])
        }),
        "OPTIMIZE" | "REPAIR" | "HELP" | "HANDLER" | "CACHE" | "IF" | "CASE" | "FOR" | "WHILE"
        | "LOOP" | "REPEAT" => true,
        _ => part.shape.kind == Kind::Query,
    }
}
