//! PostgreSQL.

mod batch;
mod calls;
mod capabilities;
mod catalog;
pub(in crate::dialect) mod encodings;
pub(in crate::dialect) mod grammar;
mod row_keys;
mod settings;
mod structured;
mod transactions;
mod two_phase;
mod values;

use jiff::tz::TimeZone;

use super::{Dialect, Facts, Modes, TableColumn};
use crate::dialect::capabilities::Capabilities;
use crate::dialect::{
    BatchPlan, BatchStatement, Cast, Catalog, Database, Limited, Namespace, RowKeys, RowLock,
    Settings, Signature, Transactions, TwoPhase, TypeLookup,
};
use crate::error::{Result, SqlError, state};
use crate::odbc;
use crate::rows::Argument;
use crate::sql::{Call, Grammar, Part, Plain, TableName, quote_identifier};

pub(in crate::dialect) const VERSION: &str = "SELECT pg_catalog.version()";
pub(in crate::dialect) const SET_UTC: &str = "SELECT set_config('TimeZone', 'UTC', false)";
pub(in crate::dialect) const STANDARD_STRINGS: &str = "SHOW standard_conforming_strings";

pub(in crate::dialect) struct Postgres;

impl Dialect for Postgres {
    fn name(&self) -> &'static str {
        "postgresql"
    }

    /// psqlODBC gives this name to whatever speaks its protocol, so the server is asked.
    fn recognizes(&self, product: &str, database: &mut dyn Database) -> Result<bool> {
        if product != "PostgreSQL" {
            return Ok(false);
        }
        Ok(match answer(database, VERSION)? {
            Some(version) => is_postgresql(&version),
            // Some sites revoke the function.
            None => answer(database, "SHOW server_version_num")?.is_some(),
        })
    }

    fn facts(&self, _connection: &odbc::Connection) -> Facts {
        Facts {
            many_results: false,
            infers_marker_types: true,
            batch_plans_lock: true,
            returning: true,
            update_returning: true,
            returning_sees_joins: true,
            has_standbys: true,
            savepoints: true,
            named_savepoints: true,
            errors_abort: true,
            enforces_read_only: true,
            atomic_scripts: true,
            transactional_settings: true,
            row_ids: crate::types::RowIdForm::Place,
            zoned_types: true,
            time_resolution: 1_000,
            ..Facts::GENERIC
        }
    }

    fn grammar(&self) -> &'static dyn Grammar {
        &grammar::PostgresGrammar
    }

    fn transactions(&self) -> &dyn Transactions {
        &transactions::PostgresTransactions
    }

    fn objects(&self) -> &'static dyn Catalog {
        &catalog::PostgresCatalog
    }

    fn type_lookup(&self) -> Option<&'static dyn TypeLookup> {
        Some(&structured::PostgresTypes)
    }

    fn two_phase(&self) -> Option<&'static dyn TwoPhase> {
        Some(&two_phase::PreparedTransactions)
    }

    fn assume_role(&self, database: &mut dyn Database, role: &str) -> Result<()> {
        database.query("SELECT set_config('role', ?, false)", &[role]).map(drop)
    }

    /// psqlODBC drops the offsets of instants, and only in UTC is none of them then ambiguous.
    fn initialize(&self, database: &mut dyn Database, _keep_encoding: bool) -> Result<()> {
        database.execute(SET_UTC)
    }

    fn modes(&self, database: &mut dyn Database, keep_encoding: bool) -> Result<Option<Modes>> {
        if keep_encoding {
            encodings::keep(database)?;
        }
        let standard: bool = database.first(STANDARD_STRINGS, &[])?.get(0)?;
        Ok(Some(Modes::usual(!standard)))
    }

    fn sets_modes(&self, part: &Part) -> bool {
        part.verb == "SET"
            || part.text.contains("set_config") && crate::dialect::mentions(&part.text, &["zone"])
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

    fn cast(&self, _part: &Part, argument: Argument<'_>) -> Cast {
        values::cast(argument)
    }

    fn add_casts(&self, error: &SqlError, casts: &mut [Cast], values: &[Argument<'_>]) -> bool {
        values::add_casts(error, casts, values)
    }

    fn may_lack_casts(&self, part: &Part, casts: &[Cast]) -> bool {
        values::may_lack_casts(part, casts)
    }

    fn is_type_mismatch(&self, error: &SqlError) -> bool {
        // A wrong type, no operator for it, and text that is not of it.
        matches!(error.sql_state(), "42804" | "42883" | "22P02")
    }

    /// A limit that the planner saw could cost the query its index. Behind an `OFFSET` and under
    /// an `ORDER BY`, even of a constant that sorts nothing, it is planned as by itself.
    fn limit(&self, query: Plain<'_>, rows: u64) -> Option<Limited> {
        if query.has_limit_within(rows, self.grammar().lexis()) {
            return None;
        }
        let before = "SELECT * FROM (SELECT * FROM (";
        let after = format!(") odbridge_all OFFSET 0) odbridge_first ORDER BY 0 + 0 LIMIT {rows}");
        Some(Limited { part: query.inside(before, &after), around: Some((before.into(), after)) })
    }

    fn is_parse_error(&self, error: &SqlError) -> bool {
        error.sql_state() == "42601"
    }

    fn plan_batch_apart(&self, statement: &BatchStatement<'_>) -> Option<BatchPlan> {
        batch::plan_apart(statement)
    }

    fn share_transaction(&self, database: &mut dyn Database) -> Result<bool> {
        batch::share_transaction(database)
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

    fn row_lock(&self) -> RowLock {
        RowLock::ForUpdate
    }

    fn row_keys(&self, database: &mut dyn Database, table: &TableName) -> Result<RowKeys> {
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

    fn save_settings(&self, database: &mut dyn Database) -> Result<Settings> {
        settings::save(database)
    }

    fn restore_settings(&self, database: &mut dyn Database, saved: &Settings) -> Result<()> {
        settings::restore(database, saved)
    }

    fn namespace(&self, database: &mut dyn Database) -> Result<Option<Namespace>> {
        const PATH: &str = "SELECT current_database(), \
               CASE WHEN path = quote_ident(current_schema()) THEN current_schema() END, \
               format('SELECT set_config(''search_path'', %L, false)', path) \
             FROM current_setting('search_path') path";
        let row = database.first(PATH, &[])?;
        Ok(Some(Namespace {
            catalog: row.get(0)?,
            schema: row.get(1)?,
            restoring_sql: row.get(2)?,
        }))
    }

    fn changes_settings(&self, part: &Part) -> bool {
        crate::dialect::settings::may_change(part)
            || crate::dialect::mentions(&part.text, &["set_config"])
    }

    fn sets_only_own_values(&self, part: &Part) -> bool {
        settings::sets_only_own_values(part)
    }

    fn ping(&self, database: &mut dyn Database) -> Result<()> {
        database.execute("SELECT 1")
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

/// `None` if the server does not understand the question, or may not answer it.
fn answer(database: &mut dyn Database, sql: &str) -> Result<Option<String>> {
    match database.first(sql, &[]) {
        Err(error) if matches!(error.sql_state().get(..2), Some("42" | "0A" | "3F")) => Ok(None),
        row => row?.get(0),
    }
}

/// Redshift begins its answer as the PostgreSQL 8.0 from which it comes.
fn is_postgresql(version: &str) -> bool {
    version.starts_with("PostgreSQL ") && !version.contains("Redshift")
}

fn set_characteristic(database: &mut dyn Database, characteristic: &str) -> Result<()> {
    database.execute(&format!("SET SESSION CHARACTERISTICS AS TRANSACTION {characteristic}"))
}

#[cfg(test)]
mod tests {
    use super::is_postgresql;

    #[test]
    fn a_server_that_only_speaks_the_protocol_is_another_database() {
        assert!(is_postgresql("PostgreSQL 15.8 (Debian 15.8-0+deb12u1) on x86_64-pc-linux-gnu"));
        assert!(!is_postgresql("CockroachDB CCL v23.1.11 (x86_64-pc-linux-gnu)"));
        assert!(!is_postgresql("PostgreSQL 8.0.2 on i686-pc-linux-gnu, Redshift 1.0.77467"));
    }
}
