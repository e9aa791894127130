//! MariaDB and MySQL, which share most of their SQL.

mod batch;
mod calls;
mod capabilities;
mod catalog;
pub(in crate::dialect) mod conditions;
pub(in crate::dialect) mod errors;
pub(in crate::dialect) mod grammar;
mod keys;
mod meanings;
mod overwrites;
mod row_keys;
mod settings;
mod transactions;
mod two_phase;
mod values;

use super::{Dialect, Facts, KeySource, Modes, TableColumn};
use crate::dialect::capabilities::Capabilities;
use crate::dialect::{
    BatchPlan, BatchStatement, Bind, Cast, Catalog, Database, KeyLookup, Namespace, Row, RowKeys,
    RowLock, Settings, Signature, Transactions, TwoPhase,
};
use crate::error::{Result, SqlError};
use crate::odbc::{self, Binding};
use crate::rows::{Argument, Meaning, Origin};
use crate::sql::{Call, Grammar, Lexis, Part, TableName, quote_identifier};
use crate::types::ValueRef;

/// The start of the names of the user variables that take OUT values.
pub(in crate::dialect) const OUTPUT_VARIABLE: &str = "@odbridge_out_";

/// Sets the session's character sets, and keeps the rules of its collation where utf8mb4 has them.
const UNICODE: &str = "character_set_client = utf8mb4, character_set_results = utf8mb4, \
     collation_connection = CASE \
       WHEN @@collation_connection REGEXP '^utf8|_bin$' \
         AND @@collation_connection NOT LIKE '%mysql500%' \
       THEN CONCAT('utf8mb4', SUBSTRING(@@collation_connection, LOCATE('_', @@collation_connection))) \
       ELSE COLLATION(_utf8mb4'') END";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::dialect) enum MariaDb {
    MariaDb,
    MySql,
}

impl MariaDb {
    fn product(self) -> &'static str {
        if self == Self::MariaDb { "MariaDB" } else { "MySQL" }
    }

    /// Which of the two the dialect is.
    pub fn of(dialect: &dyn Dialect) -> Option<Self> {
        [Self::MariaDb, Self::MySql].into_iter().find(|it| it.name() == dialect.name())
    }

    /// The most digits after a decimal's point.
    fn decimal_scale(self) -> usize {
        if self == Self::MariaDb { 38 } else { 30 }
    }
}

impl Dialect for MariaDb {
    fn name(&self) -> &'static str {
        if *self == Self::MariaDb { "mariadb" } else { "mysql" }
    }

    /// MySQL's own driver calls both MySQL, but passes the server's version on.
    fn recognizes(&self, product: &str, database: &mut dyn Database) -> Result<bool> {
        let version = || database.connection().info_text(odbc::info::DBMS_VER);
        let is_hidden = product == Self::MySql.product() && version()?.contains("MariaDB");
        Ok(self.product() == if is_hidden { Self::MariaDb.product() } else { product })
    }

    fn facts(&self, _connection: &odbc::Connection) -> Facts {
        Facts {
            many_results: false,
            returning: *self == Self::MariaDb,
            key_source: (*self == Self::MySql).then_some(KeySource::Lookup),
            server_cursors: false,
            starts_in_usual_modes: true,
            lacks_schemas: true,
            has_standbys: true,
            savepoints: true,
            named_savepoints: true,
            savepoints_replace: true,
            endings_may_chain: true,
            enforces_read_only: true,
            time_resolution: 1_000,
            identifier_quote: '`',
            ..Facts::GENERIC
        }
    }

    fn grammar(&self) -> &'static dyn Grammar {
        &grammar::MariaDbGrammar
    }

    fn transactions(&self) -> &dyn Transactions {
        self
    }

    fn objects(&self) -> &'static dyn Catalog {
        match self {
            Self::MariaDb => &catalog::MariaDbCatalog(Self::MariaDb),
            Self::MySql => &catalog::MariaDbCatalog(Self::MySql),
        }
    }

    fn two_phase(&self) -> Option<&'static dyn TwoPhase> {
        Some(match self {
            Self::MariaDb => &two_phase::XaStatements(Self::MariaDb),
            Self::MySql => &two_phase::XaStatements(Self::MySql),
        })
    }

    fn key_lookup(&self) -> Option<&'static dyn KeyLookup> {
        (*self == Self::MySql).then_some(&keys::LastInsertId)
    }

    fn assume_role(&self, database: &mut dyn Database, role: &str) -> Result<()> {
        database.execute(&format!("SET ROLE {}", quote_identifier(role, '`')?))
    }

    /// Without strict mode the server cuts and clamps values, with only a warning.
    fn initialize(&self, database: &mut dyn Database, keep_encoding: bool) -> Result<()> {
        const START: &str = "SET time_zone = '+00:00', \
             sql_mode = CONCAT_WS(',', NULLIF(@@sql_mode, ''), 'STRICT_ALL_TABLES')";
        database.execute(&if keep_encoding { format!("{START}, {UNICODE}") } else { START.into() })
    }

    fn modes(&self, database: &mut dyn Database, keep_encoding: bool) -> Result<Option<Modes>> {
        let row = database.first(
            "SELECT @@sql_mode, IF(@@time_zone = 'SYSTEM', @@system_time_zone, @@time_zone), \
             CONCAT_WS(' ', @@character_set_client, @@character_set_connection, \
               @@character_set_results), @@sql_select_limit < 4294967295 \
             LIMIT 1",
            &[],
        )?;
        // A dump sets its own character set, but its text is Unicode by now.
        if keep_encoding && row.get::<&str>(2)? != "utf8mb4 utf8mb4 utf8mb4" {
            database.execute(&format!("SET {UNICODE}"))?;
        }
        Ok(Some(Modes {
            backslash_escapes: !row.get::<&str>(0)?.contains("NO_BACKSLASH_ESCAPES"),
            local_instants: !matches!(row.get(1)?, "+00:00" | "UTC" | "Etc/UTC"),
            limits_rows: row.get(3)?,
        }))
    }

    /// What a statement does may be hidden in a string or a comment.
    fn sets_modes(&self, part: &Part) -> bool {
        matches!(&*part.verb, "SET" | "EXECUTE" | "")
    }

    fn classify(&self, error: SqlError) -> SqlError {
        match self {
            Self::MariaDb => errors::classify(error),
            Self::MySql => errors::classify_mysql(error),
        }
    }

    fn meanings(&self, database: &mut dyn Database, columns: &[&Origin]) -> Result<Vec<Meaning>> {
        meanings::find(database, columns)
    }

    fn fractions(
        &self,
        database: &mut dyn Database,
        columns: &[&Origin],
    ) -> Result<Vec<Option<u8>>> {
        meanings::fractions(database, columns)
    }

    fn bind<'a>(
        &self,
        argument: Argument<'a>,
        scratch: &'a mut String,
        driver: Bind,
    ) -> Result<Binding<'a>> {
        values::check(*self, argument.value).map(|()| driver(argument, scratch))
    }

    fn cast(&self, part: &Part, argument: Argument<'_>) -> Cast {
        // A column converts the text exactly by itself.
        if part.write().is_some_and(|write| write.values.is_some()) {
            Cast::None
        } else {
            values::cast(*self, argument.value)
        }
    }

    fn may_refuse_markers(&self, error: &SqlError) -> bool {
        const PARSE_ERROR: i32 = 1064;
        const MARKER_IN_VIEW: i32 = 1351;
        const NOT_PREPARABLE: i32 = 1295;
        matches!(error.vendor_code(), PARSE_ERROR | MARKER_IN_VIEW | NOT_PREPARABLE)
    }

    fn is_parse_error(&self, error: &SqlError) -> bool {
        self.may_refuse_markers(error)
    }

    fn hide_literals(&self, error: SqlError) -> SqlError {
        errors::without_values(error)
    }

    fn literal(&self, value: ValueRef<'_>, lexis: Lexis) -> Result<String> {
        values::literal(*self, value, lexis)
    }

    fn counts_overwrites(&self, database: &mut dyn Database, table: &TableName) -> Result<bool> {
        overwrites::can_be_counted(database, table)
    }

    fn overwrites_so_far(&self, database: &mut dyn Database) -> Result<i64> {
        overwrites::so_far(database)
    }

    fn plan_batch_apart(&self, statement: &BatchStatement<'_>) -> Option<BatchPlan> {
        (*self == Self::MariaDb).then(|| batch::plan_apart(statement))?
    }

    fn plan_batch(
        &self,
        database: &mut dyn Database,
        statement: &BatchStatement<'_>,
    ) -> Result<Option<BatchPlan>> {
        batch::plan(*self, database, statement)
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

    fn row_lock(&self) -> RowLock {
        RowLock::ForUpdate
    }

    fn row_keys(&self, database: &mut dyn Database, table: &TableName) -> Result<RowKeys> {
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
        crate::dialect::settings::may_change(part) || part.verb == "LOCK"
    }

    fn save_settings(&self, database: &mut dyn Database) -> Result<Settings> {
        settings::save(*self, database)
    }

    fn restore_settings(&self, database: &mut dyn Database, saved: &Settings) -> Result<()> {
        settings::restore(*self, database, saved)
    }

    fn ping(&self, database: &mut dyn Database) -> Result<()> {
        database.execute("SELECT 1")
    }

    fn namespace(&self, database: &mut dyn Database) -> Result<Option<Namespace>> {
        let Some(name) = self.catalog(database)? else { return Ok(None) };
        Ok(Some(Namespace {
            restoring_sql: use_catalog(&name)?,
            catalog: Some(name),
            schema: None,
        }))
    }

    fn refuses_writes(&self, database: &mut dyn Database) -> Result<bool> {
        database.first("SELECT @@global.read_only LIMIT 1", &[])?.get(0)
    }

    fn set_read_only(&self, database: &mut dyn Database, on: bool) -> Result<()> {
        database.execute(&format!("SET SESSION TRANSACTION {}", super::access_mode(on)))
    }

    fn capabilities(&self, database: &mut dyn Database) -> Result<Capabilities> {
        capabilities::read(*self, database)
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
        database.execute(&use_catalog(name)?)
    }

    fn catalog(&self, database: &mut dyn Database) -> Result<Option<String>> {
        database.first("SELECT DATABASE() LIMIT 1", &[])?.get(0)
    }
}

fn use_catalog(name: &str) -> Result<String> {
    Ok(format!("USE {}", quote_identifier(name, '`')?))
}

/// All the rows of a `SHOW`, which on MySQL obeys `sql_select_limit` and takes no `LIMIT`.
fn show_all(database: &mut dyn Database, sql: &str) -> Result<Vec<Row>> {
    let rows = database.query(sql, &[])?;
    let limit: u64 = database.first("SELECT @@sql_select_limit LIMIT 1", &[])?.get(0)?;
    if (rows.len() as u64) < limit {
        return Ok(rows);
    }
    database.execute(&format!("SET SESSION sql_select_limit = {}", u64::MAX))?;
    let rows = database.query(sql, &[]);
    database.execute(&format!("SET SESSION sql_select_limit = {limit}")).and(rows)
}
