//! Setting the parameters of a prepared statement.

use super::{ParameterIndex, Parameters, PreparedStatement};
use crate::error::Result;
use crate::types::{BigDecimal, Date, DateTime, JdbcType, Time, ToSql, Value, ValueRef};

impl PreparedStatement {
    /// Unsets every parameter. Those of a call stay registered.
    pub fn clear_parameters(&mut self) -> Result<()> {
        self.call.iter_mut().for_each(|call| call.clear_inputs());
        self.core.ensure_open().map(|()| self.values.fill(None))
    }

    /// Sets every parameter, from a tuple for instance. None keeps its earlier value.
    pub fn set_parameters(&mut self, parameters: impl Parameters) -> Result<()> {
        self.clear_parameters()?;
        parameters.set_on(self)
    }

    /// The position from 0 of a parameter that is about to be set or registered.
    #[inline(always)]
    pub(super) fn locate(&mut self, index: &impl ParameterIndex) -> Result<usize> {
        match &mut self.call {
            None => index.position(&self.sql.parameter_names),
            Some(call) => call.locate(index, &self.sql, &self.statement.core),
        }
    }

    #[inline(always)]
    fn set(
        &mut self,
        index: impl ParameterIndex,
        value: ValueRef<'_>,
        jdbc_type: JdbcType,
    ) -> Result<()> {
        self.statement.core.ensure_open()?;
        let position = self.locate(&index)?;
        match (&mut self.values[position], value) {
            // A loop that sets text reuses its memory.
            (Some((Value::Text(kept), kept_type)), ValueRef::Text(text)) => {
                text.clone_into(kept);
                *kept_type = jdbc_type;
            }
            (slot, ValueRef::Array(_) | ValueRef::Struct(_)) => {
                let resolved = self.statement.core.with(|_, session| session.resolve(value))?;
                *slot = Some((resolved, jdbc_type));
            }
            (slot, _) => {
                if let ValueRef::Decimal(decimal) = value {
                    decimal.check_size()?;
                }
                *slot = Some((value.to_value(), jdbc_type));
            }
        }
        Ok(())
    }

    /// Leaves a parameter without a value. Returns its position from 0.
    pub(super) fn unset(&mut self, index: &impl ParameterIndex) -> Result<usize> {
        self.statement.core.ensure_open()?;
        self.locate(index).inspect(|&position| self.values[position] = None)
    }

    /// Sets a parameter to NULL.
    pub fn set_null(&mut self, index: impl ParameterIndex, jdbc_type: JdbcType) -> Result<()> {
        self.set(index, ValueRef::Null, jdbc_type)
    }

    /// Sets a parameter to any value that has a SQL form. `None` is NULL.
    pub fn set_object(&mut self, index: impl ParameterIndex, value: impl ToSql) -> Result<()> {
        let argument = value.to_sql()?;
        self.set(index, argument.value(), argument.jdbc_type())
    }

    /// As [`set_object`](Self::set_object), converted to `jdbc_type`, and a decimal to `scale`.
    pub fn set_object_with(
        &mut self,
        index: impl ParameterIndex,
        value: impl ToSql,
        jdbc_type: JdbcType,
        scale: Option<u32>,
    ) -> Result<()> {
        self.set(index, value.to_sql()?.value().convert(jdbc_type, scale)?.as_ref(), jdbc_type)
    }
}

macro_rules! setters {
    ($($(#[$doc:meta])* $name:ident($type:ty) as $variant:ident, $jdbc_type:ident;)+) => {
        impl PreparedStatement {
            $($(#[$doc])*
            #[inline]
            pub fn $name(&mut self, index: impl ParameterIndex, value: $type) -> Result<()> {
                self.set(index, ValueRef::$variant(value.into()), JdbcType::$jdbc_type)
            })+
        }
    };
}

setters! {
    /// Sets a parameter to a BOOLEAN.
    set_boolean(bool) as Boolean, Boolean;
    /// Sets a parameter to a TINYINT.
    set_byte(i8) as Integer, TinyInt;
    /// Sets a parameter to a SMALLINT.
    set_short(i16) as Integer, SmallInt;
    /// Sets a parameter to an INTEGER.
    set_int(i32) as Integer, Integer;
    /// Sets a parameter to a BIGINT.
    set_long(i64) as Integer, BigInt;
    /// Sets a parameter to a REAL.
    set_float(f32) as Real, Real;
    /// Sets a parameter to a DOUBLE.
    set_double(f64) as Double, Double;
    /// Sets a parameter to a DECIMAL.
    set_big_decimal(&BigDecimal) as Decimal, Decimal;
    /// Sets a parameter to text of any length.
    set_string(&str) as Text, VarChar;
    /// Sets a parameter to bytes of any length.
    set_bytes(&[u8]) as Bytes, VarBinary;
    /// Sets a parameter to a DATE.
    set_date(Date) as Date, Date;
    /// Sets a parameter to a TIME.
    set_time(Time) as Time, Time;
    /// Sets a parameter to a TIMESTAMP without a zone. [`set_object`](Self::set_object) takes instants.
    set_timestamp(DateTime) as Timestamp, Timestamp;
}
