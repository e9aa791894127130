//! `odbridge_statement`: the parameters of a prepared statement.

use std::ffi::{c_char, c_void};

use super::boundary::{
    ConstHandle, ErrorOut, Handle, In, Out, bytes_argument, decimal_argument, position,
    text_argument, unsigned,
};
use super::{
    odbridge_date, odbridge_offset_time, odbridge_offset_timestamp, odbridge_parameter_meta_data,
    odbridge_result_set_meta_data, odbridge_statement, odbridge_status, odbridge_time,
    odbridge_timestamp, odbridge_value,
};
use crate::{JdbcType, OffsetDateTime, OffsetTime, ParameterIndex, PreparedStatement, Result};

impl odbridge_statement {
    #[inline]
    pub(super) fn set_or_null<I: ParameterIndex, V>(
        &mut self,
        index: I,
        value: Option<V>,
        null_type: JdbcType,
        set: impl FnOnce(&mut PreparedStatement, I, V) -> Result<()>,
    ) -> Result<()> {
        match value {
            Some(value) => set(self.prepared()?, index, value),
            None => self.prepared()?.set_null(index, null_type),
        }
    }

    pub(super) fn set_converted(
        &mut self,
        index: impl ParameterIndex,
        value: Handle<odbridge_value>,
        sql_type: i32,
        scale: Option<u32>,
    ) -> Result<()> {
        let sql_type = JdbcType::from_code(sql_type)?;
        value.read(|value| self.prepared()?.set_object_with(index, value, sql_type, scale))
    }
}

/// Sets a parameter to NULL of an `ODBRIDGE_TYPES_` type.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_set_null(
    statement: Handle<odbridge_statement>,
    index: i32,
    sql_type: i32,
    error: ErrorOut,
) -> odbridge_status {
    statement
        .run(error, |it| it.prepared()?.set_null(position(index)?, JdbcType::from_code(sql_type)?))
}

/// Sets a parameter, as BOOLEAN.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_set_boolean(
    statement: Handle<odbridge_statement>,
    index: i32,
    value: bool,
    error: ErrorOut,
) -> odbridge_status {
    statement.run(error, |it| it.prepared()?.set_boolean(position(index)?, value))
}

/// Sets a parameter, as TINYINT.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_set_byte(
    statement: Handle<odbridge_statement>,
    index: i32,
    value: i8,
    error: ErrorOut,
) -> odbridge_status {
    statement.run(error, |it| it.prepared()?.set_byte(position(index)?, value))
}

/// Sets a parameter, as SMALLINT.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_set_short(
    statement: Handle<odbridge_statement>,
    index: i32,
    value: i16,
    error: ErrorOut,
) -> odbridge_status {
    statement.run(error, |it| it.prepared()?.set_short(position(index)?, value))
}

/// Sets a parameter, as INTEGER.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_set_int(
    statement: Handle<odbridge_statement>,
    index: i32,
    value: i32,
    error: ErrorOut,
) -> odbridge_status {
    statement.run(error, |it| it.prepared()?.set_int(position(index)?, value))
}

/// Sets a parameter, as BIGINT.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_set_long(
    statement: Handle<odbridge_statement>,
    index: i32,
    value: i64,
    error: ErrorOut,
) -> odbridge_status {
    statement.run(error, |it| it.prepared()?.set_long(position(index)?, value))
}

/// Sets a parameter, as REAL.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_set_float(
    statement: Handle<odbridge_statement>,
    index: i32,
    value: f32,
    error: ErrorOut,
) -> odbridge_status {
    statement.run(error, |it| it.prepared()?.set_float(position(index)?, value))
}

/// Sets a parameter, as DOUBLE.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_set_double(
    statement: Handle<odbridge_statement>,
    index: i32,
    value: f64,
    error: ErrorOut,
) -> odbridge_status {
    statement.run(error, |it| it.prepared()?.set_double(position(index)?, value))
}

/// Sets a parameter to UTF-8 text, or to NULL if `text` is NULL.
///
/// # Safety
/// `text` is NULL or has `length` readable bytes, which are copied.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn odbridge_statement_set_string(
    statement: Handle<odbridge_statement>,
    index: i32,
    text: *const c_char,
    length: usize,
    error: ErrorOut,
) -> odbridge_status {
    statement.run(error, |it| {
        // SAFETY: the caller's promise.
        let value = unsafe { text_argument(text, length) }?;
        it.set_or_null(position(index)?, value, JdbcType::VarChar, PreparedStatement::set_string)
    })
}

/// Sets a parameter to binary data, or to NULL if `bytes` is NULL.
///
/// # Safety
/// `bytes` is NULL or has `length` readable bytes, which are copied.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn odbridge_statement_set_bytes(
    statement: Handle<odbridge_statement>,
    index: i32,
    bytes: *const c_void,
    length: usize,
    error: ErrorOut,
) -> odbridge_status {
    statement.run(error, |it| {
        // SAFETY: the caller's promise.
        let value = unsafe { bytes_argument(bytes, length) }?;
        it.set_or_null(position(index)?, value, JdbcType::VarBinary, PreparedStatement::set_bytes)
    })
}

/// Sets a parameter to an exact number, written as in "-12.50", or to NULL if `text` is NULL.
///
/// # Safety
/// `text` is NULL or has `length` readable bytes, which are copied.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn odbridge_statement_set_big_decimal(
    statement: Handle<odbridge_statement>,
    index: i32,
    text: *const c_char,
    length: usize,
    error: ErrorOut,
) -> odbridge_status {
    statement.run(error, |it| {
        // SAFETY: the caller's promise.
        let value = unsafe { decimal_argument(text, length) }?;
        it.set_or_null(
            position(index)?,
            value.as_ref(),
            JdbcType::Decimal,
            PreparedStatement::set_big_decimal,
        )
    })
}

/// Sets a parameter to a copy of `*value`, as DATE, or to NULL if `value` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_set_date(
    statement: Handle<odbridge_statement>,
    index: i32,
    value: In<odbridge_date>,
    error: ErrorOut,
) -> odbridge_status {
    statement.run(error, |it| {
        it.set_or_null(position(index)?, value.read()?, JdbcType::Date, PreparedStatement::set_date)
    })
}

/// Sets a parameter to a copy of `*value`, as TIME, or to NULL if `value` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_set_time(
    statement: Handle<odbridge_statement>,
    index: i32,
    value: In<odbridge_time>,
    error: ErrorOut,
) -> odbridge_status {
    statement.run(error, |it| {
        it.set_or_null(position(index)?, value.read()?, JdbcType::Time, PreparedStatement::set_time)
    })
}

/// Sets a parameter to a copy of `*value`, as TIMESTAMP, or to NULL if `value` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_set_timestamp(
    statement: Handle<odbridge_statement>,
    index: i32,
    value: In<odbridge_timestamp>,
    error: ErrorOut,
) -> odbridge_status {
    statement.run(error, |it| {
        it.set_or_null(
            position(index)?,
            value.read()?,
            JdbcType::Timestamp,
            PreparedStatement::set_timestamp,
        )
    })
}

/// Sets a parameter to a copy of `*value`, as TIME WITH TIME ZONE, or to NULL if `value` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_set_offset_time(
    statement: Handle<odbridge_statement>,
    index: i32,
    value: In<odbridge_offset_time>,
    error: ErrorOut,
) -> odbridge_status {
    statement.run(error, |it| {
        it.set_or_null(
            position(index)?,
            value.read::<OffsetTime>()?,
            JdbcType::TimeWithTimezone,
            PreparedStatement::set_object,
        )
    })
}

/// Sets a parameter to a copy of `*value`, as TIMESTAMP WITH TIME ZONE, or to NULL if `value` is
/// NULL.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_set_offset_timestamp(
    statement: Handle<odbridge_statement>,
    index: i32,
    value: In<odbridge_offset_timestamp>,
    error: ErrorOut,
) -> odbridge_status {
    statement.run(error, |it| {
        it.set_or_null(
            position(index)?,
            value.read::<OffsetDateTime>()?,
            JdbcType::TimestampWithTimezone,
            PreparedStatement::set_object,
        )
    })
}

/// Sets a parameter to a copy of `value`, or to NULL if `value` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_set_object(
    statement: Handle<odbridge_statement>,
    index: i32,
    value: ConstHandle<odbridge_value>,
    error: ErrorOut,
) -> odbridge_status {
    statement
        .run(error, |it| value.read(|value| it.prepared()?.set_object(position(index)?, value)))
}

/// As `odbridge_statement_set_object`, converting to an `ODBRIDGE_TYPES_` type first.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_set_object_with_type(
    statement: Handle<odbridge_statement>,
    index: i32,
    value: ConstHandle<odbridge_value>,
    sql_type: i32,
    error: ErrorOut,
) -> odbridge_status {
    statement.run(error, |it| it.set_converted(position(index)?, value, sql_type, None))
}

/// As `odbridge_statement_set_object_with_type`, with the digits after the point of a DECIMAL or
/// NUMERIC.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_set_object_with_scale(
    statement: Handle<odbridge_statement>,
    index: i32,
    value: ConstHandle<odbridge_value>,
    sql_type: i32,
    scale: i32,
    error: ErrorOut,
) -> odbridge_status {
    statement.run(error, |it| {
        it.set_converted(position(index)?, value, sql_type, Some(unsigned(scale, "scale")?))
    })
}

/// Unsets every parameter.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_clear_parameters(
    statement: Handle<odbridge_statement>,
    error: ErrorOut,
) -> odbridge_status {
    statement.run(error, |it| it.prepared()?.clear_parameters())
}

/// Describes a prepared statement's result without running it; NULL if it has none. The caller
/// frees `*out` with `odbridge_result_set_meta_data_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_get_meta_data(
    statement: Handle<odbridge_statement>,
    out: Out<Handle<odbridge_result_set_meta_data>>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer(out, error, |it| Handle::optional(it.prepared()?.get_meta_data()?))
}

/// Describes a prepared statement's parameters. The caller frees `*out` with
/// `odbridge_parameter_meta_data_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_get_parameter_meta_data(
    statement: Handle<odbridge_statement>,
    out: Out<Handle<odbridge_parameter_meta_data>>,
    error: ErrorOut,
) -> odbridge_status {
    statement
        .answer(out, error, |it| it.prepared()?.get_parameter_meta_data().and_then(Handle::new))
}
