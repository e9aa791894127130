//! Dialects: what is known of each database, whichever driver reaches it.

mod db2;
mod facts;
pub(super) mod generic;
pub(super) mod mariadb;
mod mdbtools;
mod oracle;
pub(super) mod postgresql;
pub(super) mod sql_server;
pub(super) mod sqlite;
mod virtuoso;

use jiff::tz::TimeZone;

pub(crate) use facts::{Facts, KeyOutput, KeySource, SchemaProbe, Survival};

use super::capabilities::Capabilities;
use super::{
    BatchPlan, BatchStatement, Bind, Cast, Catalog, Database, KeyLookup, Limited, Namespace, Probe,
    ReadColumn, Reading, RoutineKind, RowKeys, RowLock, Settings, Signature, Transactions,
    TwoPhase, TypeLookup, VendorType, row_keys, settings, vendor_types,
};
use crate::error::{ErrorKind, Result, SqlError};
use crate::odbc::{self, Binding, SqlType};
use crate::rows::{Argument, Column, Meaning, Origin};
use crate::sql::{Call, Grammar, Lexis, Part, Plain, TableName};
use crate::types::{Value, ValueRef};

/// The first that recognizes a server is its dialect.
pub(crate) static DIALECTS: &[&dyn Dialect] = &[
    &sqlite::Sqlite,
    &postgresql::Postgres,
    &mariadb::MariaDb::MariaDb,
    &mariadb::MariaDb::MySql,
    &sql_server::SqlServer,
    &oracle::Oracle,
    &db2::Db2,
    &mdbtools::MdbTools,
    &virtuoso::Virtuoso,
    &generic::Generic,
];

/// Server settings that SQL can change, and that change what SQL and values mean.
#[derive(Clone, Copy)]
pub(crate) struct Modes {
    pub backslash_escapes: bool,
    /// Timestamps without an offset stand for instants in a zone other than UTC.
    pub local_instants: bool,
    /// The session limits the rows of a query, unless that has a limit or stands in a block.
    pub limits_rows: bool,
}

impl Modes {
    /// Those of a session in which nothing was set.
    pub fn usual(backslash_escapes: bool) -> Self {
        Self { backslash_escapes, local_instants: false, limits_rows: false }
    }
}

pub(crate) struct TableColumn {
    pub name: String,
    /// The database numbers it by itself.
    pub identity: bool,
    pub primary_key: bool,
}

/// The default methods are the generic dialect, which relies only on what ODBC guarantees.
pub(crate) trait Dialect: Sync {
    /// The value of `odbridge.dialect` that picks it.
    fn name(&self) -> &'static str;

    /// Whether the server is this database. `product` is the driver's SQL_DBMS_NAME.
    fn recognizes(&self, product: &str, database: &mut dyn Database) -> Result<bool>;

    fn facts(&self, connection: &odbc::Connection) -> Facts {
        generic::facts(connection)
    }

    fn grammar(&self) -> &'static dyn Grammar {
        &generic::GRAMMAR
    }

    /// How to list the database's objects.
    fn objects(&self) -> &'static dyn Catalog {
        &generic::catalog::OdbcCatalog
    }

    fn transactions(&self) -> &dyn Transactions {
        &generic::Generic
    }

    /// `None` for a database without arrays and structured types.
    fn type_lookup(&self) -> Option<&'static dyn TypeLookup> {
        None
    }

    /// `None` for a database that cannot prepare a transaction.
    fn two_phase(&self) -> Option<&'static dyn TwoPhase> {
        None
    }

    /// Present with [`KeySource::Lookup`].
    fn key_lookup(&self) -> Option<&'static dyn KeyLookup> {
        None
    }

    /// Called only where the driver's profile allows a role.
    fn assume_role(&self, _database: &mut dyn Database, _role: &str) -> Result<()> {
        Err(SqlError::unsupported("ODBC has no portable roles"))
    }

    /// Prepares a new connection. `keep_encoding` is as for `modes`.
    fn initialize(&self, _database: &mut dyn Database, _keep_encoding: bool) -> Result<()> {
        Ok(())
    }

    /// `None` where they cannot change. With `keep_encoding`, it also undoes a change of the
    /// session's character set.
    fn modes(&self, _database: &mut dyn Database, _keep_encoding: bool) -> Result<Option<Modes>> {
        Ok(None)
    }

    /// Whether the modes must be read again before the statement that follows this one.
    fn sets_modes(&self, part: &Part) -> bool {
        part.verb == "SET"
    }

    /// The meanings that `read_column` left open, for some columns of one table.
    fn meanings(&self, _database: &mut dyn Database, _columns: &[&Origin]) -> Result<Vec<Meaning>> {
        Ok(Vec::new())
    }

    /// The digits of the hidden fractions of some columns of one table, where it declares them.
    fn fractions(
        &self,
        _database: &mut dyn Database,
        _columns: &[&Origin],
    ) -> Result<Vec<Option<u8>>> {
        Ok(Vec::new())
    }

    /// The zone of [`SessionTimestamp`](super::Decode) values, if it is a known one.
    fn time_zone(&self, _database: &mut dyn Database) -> Result<Option<TimeZone>> {
        Ok(None)
    }

    /// Gives an error the SQLSTATE that the same mistake has on every database.
    fn classify(&self, error: SqlError) -> SqlError {
        error
    }

    /// Whether other connections cannot write while a result is being streamed.
    fn stream_blocks_writers(&self, _database: &mut dyn Database) -> Result<bool> {
        Ok(false)
    }

    /// What a type code beyond ODBC's stands for, in results, parameters and the catalog alike.
    fn vendor_type(&self, _code: SqlType) -> Option<VendorType> {
        None
    }

    /// Adds the database's own types to what `driver` makes of a column.
    fn read_column(&self, probe: Probe<'_>, driver: ReadColumn) -> Result<(Column, Reading)> {
        vendor_types::read_column(probe, driver)
    }

    /// Refuses a value that the database would change, and has `driver` bind any other.
    fn bind<'a>(
        &self,
        argument: Argument<'a>,
        scratch: &'a mut String,
        driver: Bind,
    ) -> Result<Binding<'a>> {
        Ok(driver(argument, scratch))
    }

    /// The cast that a marker in `part` needs to keep the type of its value.
    fn cast(&self, _part: &Part, _argument: Argument<'_>) -> Cast {
        Cast::None
    }

    /// Adds the casts whose lack caused `error`. Returns whether it is worth trying again.
    fn add_casts(&self, _error: &SqlError, _casts: &mut [Cast], _values: &[Argument<'_>]) -> bool {
        false
    }

    /// Whether a first attempt may fail for want of the casts that `add_casts` gives.
    fn may_lack_casts(&self, _part: &Part, _casts: &[Cast]) -> bool {
        false
    }

    /// Whether the error may come from a marker that was typed for a column as it once was.
    fn is_type_mismatch(&self, _error: &SqlError) -> bool {
        false
    }

    /// Whether a statement may have failed, before it ran, only for the type of a NULL.
    fn may_refuse_typed_null(&self, _error: &SqlError) -> bool {
        false
    }

    /// Whether a statement that could not be prepared may run with literals for its markers, as the
    /// database's own client would send it.
    fn may_refuse_markers(&self, _error: &SqlError) -> bool {
        false
    }

    /// Takes the values out of such a refusal, if the statement went with literals.
    fn hide_literals(&self, error: SqlError) -> SqlError {
        error
    }

    /// Called only after `may_refuse_markers`, or where the profile sends or streams by literals.
    fn literal(&self, _value: ValueRef<'_>, _lexis: Lexis) -> Result<String> {
        Err(SqlError::unsupported("ODBC has no portable literals"))
    }

    /// The query, changed so that the server sends only its first `rows`, where there is a way.
    /// It is called only where the profile has `limits_in_sql`.
    fn limit(&self, query: Plain<'_>, rows: u64) -> Option<Limited> {
        let part = query.with_limit(rows, self.grammar().lexis())?;
        Some(Limited { part, around: None })
    }

    /// Whether a query that `limit` has changed was refused for its text, before it ran.
    fn is_parse_error(&self, error: &SqlError) -> bool {
        error.kind() == ErrorKind::Syntax
    }

    /// Whether an upsert of this table counts the rows that it overwrites twice, except with a
    /// `RETURNING`, and `overwrites_so_far` can tell how many they were.
    fn counts_overwrites(&self, _database: &mut dyn Database, _table: &TableName) -> Result<bool> {
        Ok(false)
    }

    /// The rows that the session has changed or deleted.
    fn overwrites_so_far(&self, _database: &mut dyn Database) -> Result<i64> {
        Ok(0)
    }

    /// For a table without a primary key whose `RETURNING` would miss what the insert generates:
    /// the query for `columns` of the last row, or for its key if they are empty.
    fn key_query(
        &self,
        _database: &mut dyn Database,
        _table: &TableName,
        _columns: &str,
    ) -> Result<Option<String>> {
        Ok(None)
    }

    /// How to collect these columns of any number of inserted rows, where the [`KeySource`] gives
    /// only the last identity. Each comes with the name of its type.
    fn key_output(
        &self,
        _table: &TableName,
        _columns: &[(&Column, &str)],
    ) -> Result<Option<KeyOutput>> {
        Ok(None)
    }

    /// As `plan_batch`, where that takes no look at the table, and no entry need run first.
    fn plan_batch_unseen(&self, _statement: &BatchStatement<'_>) -> Option<BatchPlan> {
        None
    }

    /// How entries can travel together as statements of their own, which is right for any table.
    /// A statement without markers stands for a batch of SQL texts.
    fn plan_batch_apart(&self, _statement: &BatchStatement<'_>) -> Option<BatchPlan> {
        None
    }

    /// Readies a new transaction for such entries, which in auto-commit would have one each.
    /// Returns false if they could tell the difference.
    fn share_transaction(&self, _database: &mut dyn Database) -> Result<bool> {
        Ok(true)
    }

    /// Looks at the table for a way to run many entries of a batch at once. The first entry has
    /// locked it against other definitions, unless the fact `batch_plans_lock` says that this does.
    fn plan_batch(
        &self,
        _database: &mut dyn Database,
        statement: &BatchStatement<'_>,
    ) -> Result<Option<BatchPlan>> {
        Ok(generic::batch::plan(statement))
    }

    /// A table's columns in their order; none if there is no such table.
    fn table_columns(
        &self,
        database: &mut dyn Database,
        table: &TableName,
    ) -> Result<Vec<TableColumn>> {
        generic::table::columns(database, table)
    }

    /// The key that finds a table's rows again; an empty one for a view or a missing table.
    fn row_keys(&self, database: &mut dyn Database, table: &TableName) -> Result<RowKeys> {
        row_keys::from_primary_key(self, database, table)
    }

    fn row_lock(&self) -> RowLock {
        RowLock::OwnWrite
    }

    /// Whether two values of [`RowKeys::table`] name one table.
    fn is_same_table(&self, one: &str, other: &str) -> bool {
        one.eq_ignore_ascii_case(other)
    }

    /// The value for which a cell that a [`KeyColumn::reader`](super::KeyColumn) gave stands.
    fn key_value(&self, cell: ValueRef<'_>) -> Result<Value> {
        Ok(cell.to_value())
    }

    /// What follows the table's name in an `INSERT` that gives no column.
    fn default_values(&self) -> &'static str {
        "DEFAULT VALUES"
    }

    fn capabilities(&self, database: &mut dyn Database) -> Result<Capabilities> {
        generic::capabilities::read(database)
    }

    /// The database's keywords, with or without the standard's.
    fn keywords(&self, database: &mut dyn Database) -> Result<Vec<String>> {
        generic::capabilities::keywords(database)
    }

    /// A routine's own name from the one that ODBC's catalog lists, and its kind if that shows it.
    fn listed_routine<'a>(&self, name: &'a str) -> (&'a str, Option<RoutineKind>) {
        (name, None)
    }

    /// The signatures of the routines that a call may mean; none if the catalog shows none.
    fn routines(&self, database: &mut dyn Database, call: &Call) -> Result<Vec<Signature>> {
        Ok(generic::routines::signature(database, call)?.into_iter().collect())
    }

    /// Text that changes whenever those signatures do, where it is quicker to get than they are.
    fn routine_stamp(&self, _database: &mut dyn Database, _call: &Call) -> Option<String> {
        None
    }

    /// Whether `{call}` may be of a function, so that even a plain statement must ask which it is.
    fn call_escape_takes_functions(&self) -> bool {
        false
    }

    /// What must follow a `MERGE`. The scanner drops a statement's semicolon.
    fn merge_ending(&self) -> &'static str {
        ""
    }

    /// Whether a read-only connection refuses the statement, where the database does not.
    fn writes(&self, part: &Part) -> bool {
        part.plain().is_some() && !part.only_reads() || part.is_definition()
    }

    /// Whether a statement may change what [`save_settings`](Self::save_settings) saves.
    fn changes_settings(&self, part: &Part) -> bool {
        settings::may_change(part)
    }

    /// Whether such a statement sets only values of the program's own, which no SQL is read by.
    fn sets_only_own_values(&self, _part: &Part) -> bool {
        false
    }

    fn save_settings(&self, database: &mut dyn Database) -> Result<Settings> {
        Ok(settings::save(self, database))
    }

    fn restore_settings(&self, database: &mut dyn Database, saved: &Settings) -> Result<()> {
        settings::restore(self, database, saved)
    }

    /// `None` if only [`restore_settings`](Self::restore_settings) can bring it back.
    fn namespace(&self, _database: &mut dyn Database) -> Result<Option<Namespace>> {
        Ok(None)
    }

    /// Whether the server is a standby, or was made read-only.
    fn refuses_writes(&self, _database: &mut dyn Database) -> Result<bool> {
        Ok(false)
    }

    /// Makes the server answer.
    fn ping(&self, database: &mut dyn Database) -> Result<()> {
        generic::ping(database)
    }

    fn set_read_only(&self, database: &mut dyn Database, on: bool) -> Result<()> {
        database.connection().set_read_only(on)
    }

    /// Levels are JDBC's numbers.
    fn set_isolation(&self, database: &mut dyn Database, level: i32) -> Result<()> {
        database.connection().set_isolation(level)
    }

    fn isolation(&self, database: &mut dyn Database) -> Result<i32> {
        database.connection().isolation()
    }

    fn set_catalog(&self, database: &mut dyn Database, name: &str) -> Result<()> {
        database.connection().set_catalog(name)
    }

    fn catalog(&self, database: &mut dyn Database) -> Result<Option<String>> {
        database.connection().catalog().map(|name| Some(name).filter(|name| !name.is_empty()))
    }

    fn set_schema(&self, _database: &mut dyn Database, _name: &str) -> Result<()> {
        Err(SqlError::unsupported("ODBC has no portable way to set the schema"))
    }

    fn schema(&self, _database: &mut dyn Database) -> Result<Option<String>> {
        Ok(None)
    }

    /// Tells the server the program's name, where it keeps one.
    fn set_application_name(&self, _database: &mut dyn Database, _name: &str) -> Result<()> {
        Ok(())
    }
}

/// JDBC's isolation levels, and their names in SQL.
const ISOLATION_LEVELS: [(i32, &str); 4] =
    [(1, "READ UNCOMMITTED"), (2, "READ COMMITTED"), (4, "REPEATABLE READ"), (8, "SERIALIZABLE")];

fn isolation_name(level: i32) -> Result<&'static str> {
    let found = ISOLATION_LEVELS.iter().find(|(known, _)| *known == level);
    found.map(|(_, name)| *name).ok_or_else(|| {
        SqlError::invalid_argument(format!("{level} is not an isolation level that can be set"))
    })
}

fn isolation_level(name: &str) -> Result<i32> {
    let spaced = name.replace('-', " ");
    let found = ISOLATION_LEVELS.iter().find(|(_, known)| known.eq_ignore_ascii_case(&spaced));
    found.map(|(level, _)| *level).ok_or_else(|| {
        SqlError::new(crate::error::state::GENERAL, format!("unknown isolation level {name}"))
    })
}

fn access_mode(read_only: bool) -> &'static str {
    if read_only { "READ ONLY" } else { "READ WRITE" }
}
