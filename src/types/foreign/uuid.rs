//! The `uuid` crate's type.

use crate::error::Result;
use crate::types::{FromSql, JdbcType, SqlArgument, ToSql, Uuid, ValueRef};

impl From<uuid::Uuid> for Uuid {
    fn from(id: uuid::Uuid) -> Self {
        Self::from_bytes(id.into_bytes())
    }
}

impl From<Uuid> for uuid::Uuid {
    fn from(id: Uuid) -> Self {
        Self::from_bytes(*id.as_bytes())
    }
}

impl ToSql for uuid::Uuid {
    fn to_sql(&self) -> Result<SqlArgument<'_>> {
        Ok(SqlArgument::borrowed(ValueRef::Uuid((*self).into()), JdbcType::Other))
    }
}

impl FromSql<'_> for uuid::Uuid {
    const IS_BINARY: bool = true;

    fn from_owned(bytes: crate::types::Value) -> Option<Result<Self>> {
        Some(Self::from_sql(bytes.as_ref()))
    }

    fn from_sql(value: ValueRef<'_>) -> Result<Self> {
        Uuid::from_sql(value).map(Into::into)
    }
}
