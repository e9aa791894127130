//! The JDBC 4.3 API over the system's ODBC driver manager.
//!
//! One program gives the same answer on every database, and no value is changed without an error.
//! Methods have JDBC's names in snake case, and indexes start at 1. Start at [`DriverManager`].
//!
//! ```
//! use odbridge::{BigDecimal, DriverManager};
//!
//! # fn main() -> odbridge::Result<()> {
//! let connection = DriverManager::get_connection("jdbc:odbc:Driver=SQLite3;Database=:memory:")?;
//! connection.execute("CREATE TABLE coffees (name VARCHAR(32), price DECIMAL(10,2))", ())?;
//! connection.execute("INSERT INTO coffees VALUES (?, 7.90)", ("Espresso",))?;
//!
//! let mut query = connection.prepare_statement("SELECT name, price FROM coffees WHERE price > ?")?;
//! query.set_int(1, 5)?;
//! let mut rows = query.execute_query()?;
//! while rows.next()? {
//!     let (name, price): (&str, BigDecimal) = (rows.get("name")?, rows.get("price")?);
//!     assert_eq!(format!("{name}: {price}"), "Espresso: 7.90");
//! }
//! # Ok(()) }
//! ```
//!
//! # The main types
//!
//! | To | Use |
//! | --- | --- |
//! | connect | [`DriverManager`] by URL, a [`DataSource`] such as [`OdbcDataSource`], [`Registry`] by name |
//! | share connections | [`Pool`], or [`PooledConnection`] for a pool of your own |
//! | run SQL | [`Connection`], [`Statement`], [`PreparedStatement`], [`CallableStatement`] |
//! | read and update rows | [`ResultSet`], [`FromRow`] |
//! | commit | [`Transaction`], [`Savepoint`]; across databases, [`Coordinator`] or [`XaResource`] |
//! | ask what there is | [`DatabaseMetaData`], [`ResultSetMetaData`], [`ParameterMetaData`] |
//! | hold values | [`Value`], [`Blob`], [`Clob`], [`SqlXml`], [`Array`], [`Struct`] |
//! | map your own types | [`ToSql`], [`FromSql`], [`from_sql_via!`], [`sql_data!`] |
//! | keep rows with their query | [`CachedRowSet`], [`WebRowSet`], [`FilteredRowSet`], [`JoinRowSet`], [`JdbcRowSet`] |
//! | handle failures | [`SqlError`], [`ErrorKind`], [`SqlWarning`] |
//!
//! Where a JDBC interface extends another, its type derefs to the other's. An overload is a method
//! that ends in `_with`, or an argument that is a position or a name.
//!
//! # Threads
//!
//! Connections, statements and results have no lifetimes, are `Send`, and keep their parents alive.
//! A [`Connection`] is also `Sync`, and runs one call at a time. Calls block; another thread ends
//! one through a [`CancelHandle`] or an [`AbortHandle`]. Dropping never commits.
//!
//! # Features
//!
//! | Feature | Adds |
//! | --- | --- |
//! | `arrow` | the module `arrow`: results as Arrow record batches |
//! | `chrono`, `time`, `rust_decimal`, `uuid`, `serde_json` | [`FromSql`] and [`ToSql`] for that crate's types |
//! | `odbc-api` | `Connection::adopt` and `with_odbc_api`, to move from that crate one call at a time |
//! | `capi` | the C ABI |
//! | `cli` | the `odbridge` command |

#![warn(missing_debug_implementations, unnameable_types)]

#[cfg(feature = "arrow")]
pub mod arrow;
// Public for the tests. Its promise is `odbridge.h`, and its Rust signatures may change.
#[cfg(feature = "capi")]
#[doc(hidden)]
#[allow(missing_debug_implementations, unnameable_types)]
pub mod capi;
mod dialect;
mod error;
#[cfg(fuzzing)]
#[doc(hidden)]
pub mod fuzzing;
#[cfg(all(test, not(fuzzing)))]
mod fuzzing;
mod jdbc;
mod odbc;
mod pool;
mod registry;
mod rows;
mod rowset;
mod session;
mod source;
mod sql;
mod types;
mod xa;

pub use dialect::NetworkProtocol;
pub use error::{
    ClientInfoStatus, DataTruncation, ErrorKind, Result, SqlError, SqlWarning, XaErrorCode,
};
pub use jdbc::{
    AbortHandle, BestRowScope, CallableStatement, CancelHandle, ColumnIndex, Concurrency,
    Connection, CurrentResult, DatabaseMetaData, FetchDirection, FromRow, Holdability,
    IsolationLevel, MappedRows, Nullability, ParameterIndex, ParameterMetaData, ParameterMode,
    Parameters, PreparedStatement, ResultSet, ResultSetMetaData, ResultSetType, RowIdLifetime,
    RowSetListener, Savepoint, ShardingKey, ShardingKeyBuilder, SqlStateType, Statement,
    StatementOptions, Transaction,
};
#[cfg(feature = "odbc-api")]
pub use odbc::LentConnection;
pub use odbc::{AttributeValue, OdbcDataSourceInfo, OdbcDriverInfo, UncheckedAttribute};
#[cfg(feature = "odbc-api")]
pub use odbc_api;
pub use pool::{
    ConnectionEvent, ConnectionEventListener, ConnectionPoolDataSource, Pool, PoolOptions,
    PoolStatistics, PooledConnection, StatementEvent, StatementEventListener,
};
pub use registry::Registry;
pub use rowset::{
    CachedRowSet, ChangeKind, FilteredRowSet, JdbcRowSet, JoinRowSet, JoinType, OptimisticProvider,
    Predicate, RowChange, RowSet, RowSetFactory, RowSetMetaData, RowSetProvider, SyncProvider,
    SyncResolver, WebRowSet,
};
pub use session::GeneratedKeys;
pub use source::{
    CallbackError, ConnectionBuilder, Credentials, DataSource, Driver, DriverAction, DriverManager,
    DriverPropertyInfo, OdbcDataSource, OdbcDriver, Properties, ShardedDataSource,
};
pub use types::{
    Array, BigDecimal, Blob, BlobWriter, Clob, ClobWriter, CustomObject, Date, DateTime,
    DecimalRef, FromSql, JdbcType, Json, JsonRef, LargeValue, LobReader, Mapped, OffsetDateTime,
    OffsetTime, RowId, SqlArgument, SqlData, SqlInput, SqlOutput, SqlXml, Struct, Time, ToSql,
    TypeMap, Uuid, Value, ValueRef, Xid,
};
pub use xa::{
    Completion, Coordinator, GlobalTransaction, RecoveryReport, XaConnection, XaDataSource,
    XaFlags, XaResource, XaVote,
};
pub use {bigdecimal, jiff};

/// The manual's programs run as tests.
#[cfg(doctest)]
#[doc = include_str!("../docs/statements.md")]
#[doc = include_str!("../docs/transactions.md")]
struct Manual;
