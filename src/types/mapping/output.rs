//! JDBC's `SQLOutput`.

use std::any::type_name;

use super::SqlData;
use super::scope::Level;
use crate::error::{Result, SqlError, state};
use crate::types::{JdbcType, SqlArgument, Struct, ToSql, Value};

/// Takes the attributes of one value, in order, from [`SqlData::write_sql`].
///
/// Their number and types are checked against the database's type when the value is set.
pub struct SqlOutput {
    values: Vec<Value>,
    /// The type of the last value, which a DISTINCT value is sent as.
    jdbc_type: JdbcType,
}

pub(super) fn write<T: SqlData>(object: &T) -> Result<SqlArgument<'static>> {
    let name = object.get_sql_type_name();
    let _level = Level::enter(name)?;
    let mut output = SqlOutput { values: Vec::new(), jdbc_type: JdbcType::Null };
    object.write_sql(&mut output).map_err(|error| error.at(name))?;
    if !T::IS_DISTINCT {
        return Ok(SqlArgument::owned(Struct::new(name, output.values)?.into(), JdbcType::Struct));
    }
    match <[Value; 1]>::try_from(output.values) {
        Ok([value]) => Ok(SqlArgument::owned(value, output.jdbc_type)),
        Err(values) => {
            let (writer, count) = (type_name::<T>(), values.len());
            let message =
                format!("the DISTINCT type {name} is one value, but {writer} writes {count}");
            Err(SqlError::new(state::WRONG_TYPE, message))
        }
    }
}

impl SqlOutput {
    /// Writes the next attribute: any value that has a SQL form, another [`SqlData`] included.
    /// `None` is NULL.
    pub fn write_object(&mut self, value: impl ToSql) -> Result<()> {
        let number = self.values.len() + 1;
        let argument = value.to_sql().map_err(|it| it.at(format_args!("attribute {number}")))?;
        self.values.push(argument.value().to_value());
        self.jdbc_type = argument.jdbc_type();
        Ok(())
    }

    /// Writes NULL as the next attribute.
    pub fn write_null(&mut self) -> Result<()> {
        self.write_object(Value::Null)
    }
}

/// Shows no value, since one may be a secret.
impl std::fmt::Debug for SqlOutput {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "SqlOutput({} written)", self.values.len())
    }
}
