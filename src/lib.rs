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

#[cfg(feature = "arrow")]
pub mod arrow;
#[cfg(feature = "capi")]
#[doc(hidden)]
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
pub use error::{ClientInfoStatus, DataTruncation, ErrorKind, Result, SqlError, SqlWarning};
pub use jdbc::*;
pub use odbc::{AttributeValue, OdbcDataSourceInfo, OdbcDriverInfo};
pub use pool::*;
pub use registry::Registry;
pub use rowset::*;
pub use session::GeneratedKeys;
pub use source::*;
pub use types::{Array, Struct};
pub use types::{
    BigDecimal, Date, DateTime, DecimalRef, FromSql, JdbcType, OffsetDateTime, OffsetTime,
    SqlArgument, Time, ToSql, Value, ValueRef,
};
pub use types::{Blob, BlobWriter, Clob, ClobWriter, LargeValue, LobReader, SqlXml};
pub use types::{CustomObject, Mapped, SqlData, SqlInput, SqlOutput, TypeMap};
pub use types::{Json, JsonRef, RowId, Uuid};
pub use xa::*;
pub use {bigdecimal, jiff};
pub use {error::XaErrorCode, types::Xid};

/// The manual's programs run as tests.
#[cfg(doctest)]
#[doc = include_str!("../docs/statements.md")]
#[doc = include_str!("../docs/transactions.md")]
struct Manual;
