//! What differs between databases and their drivers. Nothing outside this module names one.
//!
//! The default methods of [`Dialect`] rely only on what ODBC guarantees.

mod batch;
mod calls;
pub(crate) mod capabilities;
mod catalog;
mod exact;
mod facts;
mod generic;
mod mariadb;
mod mdbtools;
mod options;
mod overrides;
mod postgresql;
mod reading;
mod row_keys;
mod settings;
mod sqlite;
mod standard;
mod transactions;
mod two_phase;
mod type_lookup;
mod vendor;
mod writing;

use jiff::tz::TimeZone;

pub(crate) use batch::{BatchPlan, BatchStatement, Counts, Means, Repetition, Transposition};
pub(crate) use calls::{
    DeclaredType, Mode, RoutineParameter, Signature, SignatureKind, output_binding,
};
pub(crate) use catalog::{
    Catalog, DataType, Field, Filter, IndexColumn, Object, Parameter, Privilege, Reference, Role,
    Routine, RoutineKind, Scope, Table, TypeInfo, UserType,
};
pub(crate) use exact::{ExactReads, Wrapper};
pub(crate) use facts::{Cancellation, Facts, KeySource, Recovery, Streaming};
pub(crate) use options::Options;
pub(crate) use overrides::{OVERRIDES, Overrides};
pub(crate) use reading::{Decode, Probe, Reading, SPELLED_DOUBLE, standard_type};
pub(crate) use row_keys::{KeyColumn, PLAIN_READER, RowKeys, RowLock};
pub(crate) use settings::Settings;
pub use standard::NetworkProtocol;
pub(crate) use standard::StandardProperties;
pub(crate) use transactions::{
    Activity, Endings, Inquiry, Mark, Reach, Status, Transactions, mentions,
};
pub(crate) use two_phase::{TwoPhase, duplicate_branch, unknown_branch};
pub(crate) use type_lookup::{TypeId, TypeLookup};
pub(crate) use writing::{Adaptation, Cast};

use crate::error::{Result, SqlError, SqlWarning};
use crate::odbc::{self, Binding, ConnectionString, Encoding};
use crate::rows::{Argument, Column, Meaning, Origin};
use crate::sql::{Call, Grammar, Part, TableName};
use crate::types::{FromSql, Value};

pub(crate) static GENERIC: &dyn Dialect = &generic::Generic;

pub(crate) static ALL: [&dyn Dialect; 8] = [
    &sqlite::Sqlite,
    &postgresql::Postgres,
    &mariadb::MariaDb,
    &vendor::SQL_SERVER,
    &vendor::ORACLE,
    &vendor::DB2,
    &mdbtools::MdbTools,
    &generic::Generic,
];

/// The dialect for a driver's name or library.
pub(crate) fn for_driver(driver: &str) -> Option<&'static dyn Dialect> {
    let file = driver.rsplit(['/', '\\']).next().unwrap_or(driver).to_ascii_lowercase();
    ALL.into_iter().find(|dialect| dialect.driver_names().iter().any(|name| file.contains(name)))
}

/// The dialect for a SQL_DBMS_NAME, among those that connect as the generic one does.
pub(crate) fn for_product(product: &str) -> Option<&'static dyn Dialect> {
    ALL.into_iter().find(|it| it.product_name().is_some_and(|name| product.starts_with(name)))
}

/// The connection that a dialect asks its questions on.
pub(crate) trait Database {
    fn connection(&self) -> &odbc::Connection;

    /// Runs one statement of native SQL with text parameters, and returns its rows, if any.
    fn query(&mut self, sql: &str, parameters: &[&str]) -> Result<Vec<Row>>;

    /// Makes one of ODBC's catalog calls, and returns its rows.
    fn browse(&mut self, call: odbc::CatalogCall) -> Result<Vec<Row>>;

    fn execute(&mut self, sql: &str) -> Result<()> {
        self.query(sql, &[]).map(drop)
    }

    /// As `execute`, for a statement that takes no time. Returns false if it waits for a lock.
    fn execute_unless_locked(&mut self, sql: &str) -> Result<bool> {
        self.execute(sql).map(|()| true)
    }

    /// The first row of a query; one with no cells if there is none.
    fn first(&mut self, sql: &str, parameters: &[&str]) -> Result<Row> {
        Ok(self.query(sql, parameters)?.into_iter().next().unwrap_or_default())
    }
}

#[derive(Default)]
pub(crate) struct Row(pub Vec<Value>);

impl Row {
    /// The cell at `index`, from 0. A missing one is NULL.
    pub fn get<'a, T: FromSql<'a>>(&'a self, index: usize) -> Result<T> {
        T::from_sql(self.0.get(index).map_or(crate::types::ValueRef::Null, Value::as_ref))
    }
}

/// Server settings that SQL can change, and that change what SQL and values mean.
#[derive(Clone, Copy)]
pub(crate) struct Modes {
    pub backslash_escapes: bool,
    /// Timestamps without an offset stand for instants in a zone other than UTC.
    pub local_instants: bool,
}

pub(crate) struct TableColumn {
    pub name: String,
    /// The database numbers it by itself.
    pub identity: bool,
    pub primary_key: bool,
}

pub(crate) trait Dialect: Sync {
    /// The value of `odbridge.dialect` that picks it.
    fn name(&self) -> &'static str;

    /// Lower-case parts of the names and libraries of the drivers that it is written for.
    fn driver_names(&self) -> &'static [&'static str];

    /// How SQL_DBMS_NAME starts, for a dialect that suits any driver of its database.
    fn product_name(&self) -> Option<&'static str> {
        None
    }

    fn grammar(&self) -> &'static dyn Grammar;

    /// How to list the database's objects.
    fn objects(&self) -> &'static dyn Catalog;

    fn transactions(&self) -> &dyn Transactions;

    /// `None` for a database without arrays and structured types.
    fn type_lookup(&self) -> Option<&'static dyn TypeLookup> {
        None
    }

    /// `None` for a database that cannot prepare a transaction.
    fn two_phase(&self) -> Option<&'static dyn TwoPhase> {
        None
    }

    /// `None` where the driver is not known to change values that SQL could spell out.
    fn exact_reads(&self) -> Option<&'static dyn ExactReads> {
        None
    }

    fn facts(&self, connection: &odbc::Connection) -> Facts;

    fn encoding(&self) -> Encoding {
        Encoding::Utf8
    }

    /// Writes a data source's standard properties in the driver's keywords, or refuses them.
    fn map_properties(
        &self,
        properties: &StandardProperties,
        _settings: &mut ConnectionString,
    ) -> Result<()> {
        properties.allow_only(
            &["user", "password"],
            "has no keyword that every ODBC driver knows; give this driver's own as a property",
        )
    }

    /// Called only where `map_properties` allows a role.
    fn assume_role(&self, _database: &mut dyn Database, _role: &str) -> Result<()> {
        Err(SqlError::unsupported("ODBC has no portable roles"))
    }

    /// Adds the driver options that correctness needs.
    fn add_options(&self, _options: &mut Options<'_>) -> Result<()> {
        Ok(())
    }

    /// Writes a setting's value so that the driver reads it back unchanged, or says why not.
    fn quote_option(&self, _key: &str, value: &str) -> Result<String, &'static str> {
        Ok(ConnectionString::braced(value))
    }

    /// Prepares a new connection.
    fn initialize(&self, _database: &mut dyn Database) -> Result<()> {
        Ok(())
    }

    /// Whether no pooler can stand between the driver and the server that `settings` name.
    fn is_direct(
        &self,
        _database: &mut dyn Database,
        _settings: &ConnectionString,
    ) -> Result<bool> {
        Ok(true)
    }

    /// `None` where they cannot change.
    fn modes(&self, _database: &mut dyn Database) -> Result<Option<Modes>> {
        Ok(None)
    }

    /// The meanings that `read_column` left open, for some columns of one table.
    fn meanings(&self, _database: &mut dyn Database, _columns: &[&Origin]) -> Result<Vec<Meaning>> {
        Ok(Vec::new())
    }

    /// The zone of [`Decode::SessionTimestamp`] values, if it is a known one.
    fn time_zone(&self, _database: &mut dyn Database) -> Result<Option<TimeZone>> {
        Ok(None)
    }

    /// Gives an error the SQLSTATE that the same mistake has on every database.
    fn classify(&self, error: SqlError) -> SqlError {
        error
    }

    /// As `classify`, for a failure to connect.
    fn classify_connecting(&self, error: SqlError) -> SqlError {
        self.classify(error)
    }

    /// Warnings about the last statement that the driver does not pass on.
    fn pending_warnings(&self, _database: &mut dyn Database) -> Result<Vec<SqlWarning>> {
        Ok(Vec::new())
    }

    /// The error that the driver dropped, if a statement's results ended with a later result set.
    fn dropped_error(&self, _database: &mut dyn Database) -> Result<Option<SqlError>> {
        Ok(None)
    }

    /// Whether other connections cannot write while a result is being streamed.
    fn stream_blocks_writers(&self, _database: &mut dyn Database) -> Result<bool> {
        Ok(false)
    }

    /// What a column is, and how to read it faithfully.
    fn read_column(&self, probe: Probe<'_>) -> Result<(Column, Reading)> {
        Ok(reading::standard(probe))
    }

    /// How to send a value faithfully. `scratch` is empty, and takes any text that is needed.
    fn bind<'a>(&self, argument: Argument<'a>, scratch: &'a mut String) -> Result<Binding<'a>> {
        Ok(writing::standard(argument, scratch))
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

    /// Whether a statement that returns rows may run without being prepared first.
    fn executes_queries_directly(&self) -> bool {
        // Its driver crashes if the connection breaks while it reads such a statement's columns.
        self.name() != mariadb::MariaDb.name()
    }

    /// Whether a prepared statement failed only because a table changed since it was prepared.
    fn is_stale_plan(&self, _part: &Part, _error: &SqlError) -> bool {
        false
    }

    /// Whether the error may come from a marker that was typed for a column as it once was.
    fn is_type_mismatch(&self, _error: &SqlError) -> bool {
        false
    }

    /// Refuses a statement, as soon as it is read, that the driver has no means to run.
    fn admit(&self, _part: &Part) -> Result<()> {
        Ok(())
    }

    /// What the driver needs around a statement to run it rightly.
    fn adapt(&self, _part: &Part) -> Adaptation {
        Adaptation::NONE
    }

    /// How to run many entries of a batch at once; `None` if they must run one by one.
    fn plan_batch(
        &self,
        _database: &mut dyn Database,
        _statement: &BatchStatement<'_>,
    ) -> Result<Option<BatchPlan>> {
        Ok(None)
    }

    /// A table's columns in their order; none if there is no such table.
    fn table_columns(
        &self,
        database: &mut dyn Database,
        table: &TableName,
    ) -> Result<Vec<TableColumn>>;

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

    /// The value for which a cell that a [`KeyColumn::reader`] gave stands.
    fn key_value(&self, cell: crate::types::ValueRef<'_>) -> Result<Value> {
        Ok(cell.to_value())
    }

    /// What follows the table's name in an `INSERT` that gives no column.
    fn default_values(&self) -> &'static str {
        "DEFAULT VALUES"
    }

    fn capabilities(&self, database: &mut dyn Database) -> Result<capabilities::Capabilities> {
        generic::capabilities::read(database)
    }

    /// The database's keywords, with or without the standard's.
    fn keywords(&self, database: &mut dyn Database) -> Result<Vec<String>> {
        generic::capabilities::keywords(database)
    }

    /// The signatures of the routines that a call may mean; none if the catalog shows none.
    fn routines(&self, _database: &mut dyn Database, _call: &Call) -> Result<Vec<Signature>> {
        Ok(Vec::new())
    }

    /// Text that changes whenever those signatures do, where it is quicker to get than they are.
    fn routine_stamp(&self, _database: &mut dyn Database, _call: &Call) -> Option<String> {
        None
    }

    /// Whether `{call}` may be of a function, so that even a plain statement must ask which it is.
    fn call_escape_takes_functions(&self) -> bool {
        false
    }

    /// Whether a statement may change what [`save_settings`](Self::save_settings) saves.
    fn changes_settings(&self, part: &Part) -> bool {
        settings::may_change(part)
    }

    fn save_settings(&self, database: &mut dyn Database) -> Result<Settings> {
        Ok(settings::save(self, database))
    }

    fn restore_settings(&self, database: &mut dyn Database, saved: &Settings) -> Result<()> {
        settings::restore(self, database, saved)
    }

    /// Whether the server is a standby, or was made read-only.
    fn refuses_writes(&self, _database: &mut dyn Database) -> Result<bool> {
        Ok(false)
    }

    /// Makes the server answer.
    fn ping(&self, database: &mut dyn Database) -> Result<()> {
        database.execute("SELECT 1")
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

    /// JDBC has a database without schemas ignore this.
    fn set_schema(&self, _database: &mut dyn Database, _name: &str) -> Result<()> {
        Ok(())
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
