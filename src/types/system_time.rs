//! `SystemTime`, as an instant.

use std::time::SystemTime;

use jiff::Timestamp;

use super::{JdbcType, SqlArgument, ToSql, Value};
use crate::error::{Result, SqlError, state};

fn out_of_range(cause: jiff::Error) -> SqlError {
    SqlError::new(state::DATETIME_OVERFLOW, format!("the SystemTime is out of range: {cause}"))
}

impl ToSql for SystemTime {
    fn to_sql(&self) -> Result<SqlArgument<'_>> {
        let instant = Timestamp::try_from(*self).map_err(out_of_range)?;
        Ok(SqlArgument::owned(Value::TimestampTz(instant.into()), Self::sent_as()))
    }

    fn sent_as() -> JdbcType {
        JdbcType::TimestampWithTimezone
    }
}

super::via::from_sql_via!(SystemTime: Timestamp => |instant| Self::try_from(instant).map_err(out_of_range));
