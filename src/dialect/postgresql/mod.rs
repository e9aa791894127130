//! PostgreSQL, through psqlODBC.

mod batch;
mod calls;
mod capabilities;
mod catalog;
mod encodings;
mod exact;
mod grammar;
mod options;
mod plans;
mod row_keys;
mod settings;
mod structured;
mod transactions;
mod two_phase;
mod values;

use jiff::tz::TimeZone;

use super::batch::{BatchPlan, BatchStatement};
use super::capabilities::Capabilities;
use super::{
    Cast, Database, Dialect, Facts, Modes, Options, Probe, Reading, Recovery, Signature,
    StandardProperties, Streaming, TableColumn,
};
use crate::error::{Result, SqlError, state};
use crate::odbc::{self, Binding};
use crate::rows::{Argument, Column};
use crate::sql::{Call, Grammar, Part, TableName, quote_identifier};

pub(super) struct Postgres;

impl Dialect for Postgres {
    fn name(&self) -> &'static str {
        "postgresql"
    }

    fn driver_names(&self) -> &'static [&'static str] {
        &["psqlodbc"]
    }

    fn grammar(&self) -> &'static dyn Grammar {
        &grammar::PostgresGrammar
    }

    fn transactions(&self) -> &dyn super::Transactions {
        &transactions::PostgresTransactions
    }

    fn objects(&self) -> &'static dyn super::Catalog {
        &catalog::PostgresCatalog
    }

    fn type_lookup(&self) -> Option<&'static dyn super::TypeLookup> {
        Some(&structured::PostgresTypes)
    }

    fn two_phase(&self) -> Option<&'static dyn super::TwoPhase> {
        Some(&two_phase::PreparedTransactions)
    }

    fn exact_reads(&self) -> Option<&'static dyn super::ExactReads> {
        Some(&exact::ExactDates)
    }

    fn facts(&self, _connection: &odbc::Connection) -> Facts {
        Facts {
            exact_values: true,
            recovery: Recovery::Position,
            streaming: Streaming::DeclaredCursor,
            describes_parameters: true,
            infers_marker_types: true,
            atomic_scripts: true,
            has_standbys: true,
            server_cursors: true,
            errors_abort: true,
            row_ids: crate::types::RowIdForm::Place,
            zoned_types: true,
            // SQLCancel waits for the statement to end, and then spoils its result.
            cancels_after_pieces: false,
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
        database.query("SELECT set_config('role', ?, false)", &[role]).map(drop)
    }

    fn add_options(&self, options: &mut Options<'_>) -> Result<()> {
        options::add(options)
    }

    fn quote_option(&self, key: &str, value: &str) -> Result<String, &'static str> {
        options::quote(key, value)
    }

    /// The driver drops the offsets of instants, and only in UTC is none of them then ambiguous.
    fn initialize(&self, database: &mut dyn Database) -> Result<()> {
        database.execute("SELECT set_config('TimeZone', 'UTC', false)")
    }

    fn is_direct(
        &self,
        database: &mut dyn Database,
        settings: &odbc::ConnectionString,
    ) -> Result<bool> {
        plans::is_direct(database, settings)
    }

    fn modes(&self, database: &mut dyn Database) -> Result<Option<Modes>> {
        encodings::keep(database)?;
        let standard: bool = database.first("SHOW standard_conforming_strings", &[])?.get(0)?;
        Ok(Some(Modes { backslash_escapes: !standard, local_instants: false }))
    }

    fn time_zone(&self, database: &mut dyn Database) -> Result<Option<TimeZone>> {
        let name: String = database.first("SHOW TimeZone", &[])?.get(0)?;
        Ok(match name.as_str() {
            "UTC" => Some(TimeZone::UTC),
            // A bare offset is POSIX's, west of Greenwich, and lacks only a name.
            _ if name.starts_with(['+', '-']) => TimeZone::posix(&format!("ZZZ{name}")).ok(),
            _ => TimeZone::get(&name).or_else(|_| TimeZone::posix(&name)).ok(),
        })
    }

    fn classify(&self, error: SqlError) -> SqlError {
        // The server has no numbers for its errors, and the driver adds a line of no use.
        let error = error.with_vendor_code(0).map_messages(|message| {
            let is_filler = |end: &str| end.starts_with("Error while ") && !end.contains('\n');
            let parts = message.rsplit_once(";\n").filter(|(_, end)| is_filler(end));
            parts.map_or(message, |(own, _)| own).to_owned()
        });
        let sql_state = match error.sql_state() {
            "57014" if error.message().contains("statement timeout") => state::TIMEOUT,
            "57014" => state::CANCELLED,
            "55P03" => state::TIMEOUT,
            "57P01" | "57P02" | "57P03" | "57P04" | "57P05" | "25P03" => state::CONNECTION_LOST,
            // The other databases see a missing table here.
            "3F000" => "42S02",
            // The server sends these about its own connections to others too.
            "08000" | "08001" | "08004" | "08006" | "08P01" => state::GENERAL,
            _ => return error,
        };
        error.with_sql_state(sql_state)
    }

    /// The driver reports every refusal as 08001.
    fn classify_connecting(&self, error: SqlError) -> SqlError {
        let says = |words: &[&str]| words.iter().any(|word| error.message().contains(word));
        let sql_state = if says(&["authentication failed", "no password", "pg_hba.conf", "role \""])
        {
            state::INVALID_AUTHORIZATION
        } else if says(&["does not exist", "permission denied", "invalid ", "not supported"]) {
            state::CONNECTION_REJECTED
        } else if says(&["timeout expired"]) {
            state::TIMEOUT
        } else {
            return error;
        };
        error.with_sql_state(sql_state)
    }

    fn read_column(&self, probe: Probe<'_>) -> Result<(Column, Reading)> {
        values::read_column(probe)
    }

    fn bind<'a>(&self, argument: Argument<'a>, scratch: &'a mut String) -> Result<Binding<'a>> {
        Ok(values::bind(argument.value, scratch))
    }

    fn cast(&self, _part: &Part, argument: Argument<'_>) -> Cast {
        values::cast(argument)
    }

    fn add_casts(&self, error: &SqlError, casts: &mut [Cast], values: &[Argument<'_>]) -> bool {
        values::add_casts(error, casts, values)
    }

    fn may_lack_casts(&self, part: &Part, casts: &[Cast]) -> bool {
        plans::may_lack_casts(part, casts)
    }

    fn admit(&self, part: &Part) -> Result<()> {
        plans::refuse_client_copy(part)
    }

    fn is_stale_plan(&self, _part: &Part, error: &SqlError) -> bool {
        // The second follows DISCARD ALL and DEALLOCATE.
        error.sql_state() == "0A000" && error.message().contains("cached plan")
            || error.sql_state() == "26000"
    }

    fn is_type_mismatch(&self, error: &SqlError) -> bool {
        // A wrong type, no operator for it, and text that is not of it.
        matches!(error.sql_state(), "42804" | "42883" | "22P02")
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
        const COLUMNS: &str = "SELECT a.attname, \
               a.attidentity <> '' OR coalesce(pg_get_expr(d.adbin, d.adrelid) LIKE 'nextval(%', false), \
               coalesce(a.attnum = ANY (k.conkey), false) \
             FROM pg_catalog.pg_attribute a \
             LEFT JOIN pg_catalog.pg_attrdef d ON d.adrelid = a.attrelid AND d.adnum = a.attnum \
             LEFT JOIN pg_catalog.pg_constraint k ON k.conrelid = a.attrelid AND k.contype = 'p' \
             WHERE a.attrelid = to_regclass(?) AND a.attnum > 0 AND NOT a.attisdropped \
             ORDER BY a.attnum";
        let rows = database.query(COLUMNS, &[&table.sql])?;
        rows.iter()
            .map(|row| {
                Ok(TableColumn {
                    name: row.get(0)?,
                    identity: row.get(1)?,
                    primary_key: row.get(2)?,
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

    fn routines(&self, database: &mut dyn Database, call: &Call) -> Result<Vec<Signature>> {
        calls::routines(database, call)
    }

    fn call_escape_takes_functions(&self) -> bool {
        true
    }

    fn save_settings(&self, database: &mut dyn Database) -> Result<super::Settings> {
        settings::save(database)
    }

    fn restore_settings(&self, database: &mut dyn Database, saved: &super::Settings) -> Result<()> {
        settings::restore(database, saved)
    }

    fn changes_settings(&self, part: &Part) -> bool {
        super::settings::may_change(part)
            || super::transactions::mentions(&part.text, &["set_config"])
    }

    fn refuses_writes(&self, database: &mut dyn Database) -> Result<bool> {
        database.first("SHOW transaction_read_only", &[])?.get::<&str>(0).map(|mode| mode == "on")
    }

    fn set_read_only(&self, database: &mut dyn Database, on: bool) -> Result<()> {
        set_characteristic(database, super::access_mode(on))
    }

    fn capabilities(&self, database: &mut dyn Database) -> Result<Capabilities> {
        capabilities::read(database)
    }

    fn keywords(&self, database: &mut dyn Database) -> Result<Vec<String>> {
        capabilities::keywords(database)
    }

    fn set_isolation(&self, database: &mut dyn Database, level: i32) -> Result<()> {
        set_characteristic(database, &format!("ISOLATION LEVEL {}", super::isolation_name(level)?))
    }

    fn isolation(&self, database: &mut dyn Database) -> Result<i32> {
        super::isolation_level(database.first("SHOW transaction_isolation", &[])?.get(0)?)
    }

    fn set_catalog(&self, database: &mut dyn Database, name: &str) -> Result<()> {
        if self.catalog(database)?.as_deref() == Some(name) {
            return Ok(());
        }
        Err(SqlError::unsupported("a PostgreSQL connection cannot change its database"))
    }

    fn catalog(&self, database: &mut dyn Database) -> Result<Option<String>> {
        database.first("SELECT current_database()", &[])?.get(0)
    }

    fn set_schema(&self, database: &mut dyn Database, name: &str) -> Result<()> {
        const SET: &str = "SELECT set_config('search_path', ?, false) \
             FROM pg_catalog.pg_namespace WHERE nspname = CAST(? AS text)";
        if database.query(SET, &[&quote_identifier(name, '"')?, name])?.is_empty() {
            return Err(SqlError::new("3F000", format!("there is no schema named {name:?}")));
        }
        Ok(())
    }

    fn schema(&self, database: &mut dyn Database) -> Result<Option<String>> {
        database.first("SELECT current_schema()", &[])?.get(0)
    }

    fn set_application_name(&self, database: &mut dyn Database, name: &str) -> Result<()> {
        database.query("SELECT set_config('application_name', ?, false)", &[name]).map(drop)
    }
}

fn set_characteristic(database: &mut dyn Database, characteristic: &str) -> Result<()> {
    database.execute(&format!("SET SESSION CHARACTERISTICS AS TRANSACTION {characteristic}"))
}
