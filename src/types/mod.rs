//! Values, their JDBC types, and every conversion between them.

mod constants;
mod convert;
mod decimal;
mod failure;
mod foreign;
mod from_sql;
mod jdbc_type;
mod json;
mod large;
mod mapping;
mod offset;
mod row_id;
mod structured;
mod system_time;
#[cfg(test)]
mod tests;
pub(crate) mod text;
mod to_sql;
mod uuid;
mod value;
mod via;
mod xid;

pub use bigdecimal::BigDecimal;
pub use jiff::civil::{Date, DateTime, Time};

pub(crate) use constants::constants;
pub use constants::{
    Concurrency, CurrentResult, FetchDirection, Holdability, IsolationLevel, Nullability,
    ParameterMode, ResultSetType, RowIdLifetime, SqlStateType,
};
pub use decimal::DecimalRef;
pub use from_sql::FromSql;
pub use jdbc_type::JdbcType;
pub use json::{Json, JsonRef};
pub use large::{Blob, BlobWriter, Clob, ClobWriter, LargeValue, LobReader, SqlXml};
pub(crate) use large::{Content, temporary_file_failure};
pub use mapping::{CustomObject, Mapped, SqlData, SqlInput, SqlOutput, TypeMap};
pub use offset::{OffsetDateTime, OffsetTime};
pub use row_id::RowId;
pub(crate) use row_id::RowIdForm;
pub use structured::{Array, Struct};
pub(crate) use structured::{Attribute, Form, TypeDefinition, write_quoted};
pub use to_sql::{SqlArgument, ToSql};
pub use uuid::Uuid;
pub use value::{Value, ValueRef};
pub use xid::Xid;
