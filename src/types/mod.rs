//! Values, their JDBC types, and every conversion between them.

mod convert;
mod decimal;
mod failure;
mod from_sql;
mod jdbc_type;
mod large;
mod offset;
mod structured;
#[cfg(test)]
mod tests;
pub(crate) mod text;
mod to_sql;
mod value;

pub use bigdecimal::BigDecimal;
pub use jiff::civil::{Date, DateTime, Time};

pub use decimal::DecimalRef;
pub use from_sql::FromSql;
pub use jdbc_type::JdbcType;
pub use large::{Blob, BlobWriter, Clob, ClobWriter, LargeValue, LobReader, SqlXml};
pub(crate) use large::{Content, temporary_file_failure};
pub use offset::{OffsetDateTime, OffsetTime};
pub use structured::{Array, Struct};
#[allow(unused_imports)]
pub(crate) use structured::{Attribute, Form, TypeDefinition};
pub use to_sql::{SqlArgument, ToSql};
pub use value::{Value, ValueRef};
