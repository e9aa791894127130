//! The JDBC 4.3 API over the system's ODBC driver manager.

mod error;
mod sql;
mod types;

pub use error::{ClientInfoStatus, DataTruncation, ErrorKind, Result, SqlError, SqlWarning};
pub use types::{
    BigDecimal, Date, DateTime, DecimalRef, FromSql, JdbcType, OffsetDateTime, OffsetTime,
    SqlArgument, Time, ToSql, Value, ValueRef,
};
pub use {bigdecimal, jiff};
