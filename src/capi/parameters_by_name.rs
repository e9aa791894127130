//! `odbridge_statement`: setting parameters by name.

use std::ffi::{c_char, c_void};

use super::boundary::{
    ConstHandle, ErrorOut, Handle, In, Text, bytes_argument, decimal_argument, text_argument,
    unsigned,
};
use super::{
    odbridge_date, odbridge_offset_time, odbridge_offset_timestamp, odbridge_statement,
    odbridge_status, odbridge_time, odbridge_timestamp, odbridge_value,
};
use crate::{JdbcType, OffsetDateTime, OffsetTime, PreparedStatement};

/// As `odbridge_statement_set_null`, for the parameter `:name`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_set_null_by_name(
    statement: Handle<odbridge_statement>,
    name: Text,
    sql_type: i32,
    error: ErrorOut,
) -> odbridge_status {
    statement
        .run(error, |it| it.prepared()?.set_null(name.get("name")?, JdbcType::from_code(sql_type)?))
}

/// As `odbridge_statement_set_boolean`, for the parameter `:name`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_set_boolean_by_name(
    statement: Handle<odbridge_statement>,
    name: Text,
    value: bool,
    error: ErrorOut,
) -> odbridge_status {
    statement.run(error, |it| it.prepared()?.set_boolean(name.get("name")?, value))
}

/// As `odbridge_statement_set_byte`, for the parameter `:name`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_set_byte_by_name(
    statement: Handle<odbridge_statement>,
    name: Text,
    value: i8,
    error: ErrorOut,
) -> odbridge_status {
    statement.run(error, |it| it.prepared()?.set_byte(name.get("name")?, value))
}

/// As `odbridge_statement_set_short`, for the parameter `:name`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_set_short_by_name(
    statement: Handle<odbridge_statement>,
    name: Text,
    value: i16,
    error: ErrorOut,
) -> odbridge_status {
    statement.run(error, |it| it.prepared()?.set_short(name.get("name")?, value))
}

/// As `odbridge_statement_set_int`, for the parameter `:name`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_set_int_by_name(
    statement: Handle<odbridge_statement>,
    name: Text,
    value: i32,
    error: ErrorOut,
) -> odbridge_status {
    statement.run(error, |it| it.prepared()?.set_int(name.get("name")?, value))
}

/// As `odbridge_statement_set_long`, for the parameter `:name`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_set_long_by_name(
    statement: Handle<odbridge_statement>,
    name: Text,
    value: i64,
    error: ErrorOut,
) -> odbridge_status {
    statement.run(error, |it| it.prepared()?.set_long(name.get("name")?, value))
}

/// As `odbridge_statement_set_float`, for the parameter `:name`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_set_float_by_name(
    statement: Handle<odbridge_statement>,
    name: Text,
    value: f32,
    error: ErrorOut,
) -> odbridge_status {
    statement.run(error, |it| it.prepared()?.set_float(name.get("name")?, value))
}

/// As `odbridge_statement_set_double`, for the parameter `:name`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_set_double_by_name(
    statement: Handle<odbridge_statement>,
    name: Text,
    value: f64,
    error: ErrorOut,
) -> odbridge_status {
    statement.run(error, |it| it.prepared()?.set_double(name.get("name")?, value))
}

/// As `odbridge_statement_set_string`, for the parameter `:name`.
///
/// # Safety
/// `text` is NULL or has `length` readable bytes, which are copied.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn odbridge_statement_set_string_by_name(
    statement: Handle<odbridge_statement>,
    name: Text,
    text: *const c_char,
    length: usize,
    error: ErrorOut,
) -> odbridge_status {
    statement.run(error, |it| {
        // SAFETY: the caller's promise.
        let value = unsafe { text_argument(text, length) }?;
        it.set_or_null(name.get("name")?, value, JdbcType::VarChar, PreparedStatement::set_string)
    })
}

/// As `odbridge_statement_set_bytes`, for the parameter `:name`.
///
/// # Safety
/// `bytes` is NULL or has `length` readable bytes, which are copied.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn odbridge_statement_set_bytes_by_name(
    statement: Handle<odbridge_statement>,
    name: Text,
    bytes: *const c_void,
    length: usize,
    error: ErrorOut,
) -> odbridge_status {
    statement.run(error, |it| {
        // SAFETY: the caller's promise.
        let value = unsafe { bytes_argument(bytes, length) }?;
        it.set_or_null(name.get("name")?, value, JdbcType::VarBinary, PreparedStatement::set_bytes)
    })
}

/// As `odbridge_statement_set_big_decimal`, for the parameter `:name`.
///
/// # Safety
/// `text` is NULL or has `length` readable bytes, which are copied.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn odbridge_statement_set_big_decimal_by_name(
    statement: Handle<odbridge_statement>,
    name: Text,
    text: *const c_char,
    length: usize,
    error: ErrorOut,
) -> odbridge_status {
    statement.run(error, |it| {
        // SAFETY: the caller's promise.
        let value = unsafe { decimal_argument(text, length) }?;
        it.set_or_null(
            name.get("name")?,
            value.as_ref(),
            JdbcType::Decimal,
            PreparedStatement::set_big_decimal,
        )
    })
}

/// As `odbridge_statement_set_date`, for the parameter `:name`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_set_date_by_name(
    statement: Handle<odbridge_statement>,
    name: Text,
    value: In<odbridge_date>,
    error: ErrorOut,
) -> odbridge_status {
    statement.run(error, |it| {
        it.set_or_null(
            name.get("name")?,
            value.read()?,
            JdbcType::Date,
            PreparedStatement::set_date,
        )
    })
}

/// As `odbridge_statement_set_time`, for the parameter `:name`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_set_time_by_name(
    statement: Handle<odbridge_statement>,
    name: Text,
    value: In<odbridge_time>,
    error: ErrorOut,
) -> odbridge_status {
    statement.run(error, |it| {
        it.set_or_null(
            name.get("name")?,
            value.read()?,
            JdbcType::Time,
            PreparedStatement::set_time,
        )
    })
}

/// As `odbridge_statement_set_timestamp`, for the parameter `:name`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_set_timestamp_by_name(
    statement: Handle<odbridge_statement>,
    name: Text,
    value: In<odbridge_timestamp>,
    error: ErrorOut,
) -> odbridge_status {
    statement.run(error, |it| {
        it.set_or_null(
            name.get("name")?,
            value.read()?,
            JdbcType::Timestamp,
            PreparedStatement::set_timestamp,
        )
    })
}

/// As `odbridge_statement_set_offset_time`, for the parameter `:name`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_set_offset_time_by_name(
    statement: Handle<odbridge_statement>,
    name: Text,
    value: In<odbridge_offset_time>,
    error: ErrorOut,
) -> odbridge_status {
    statement.run(error, |it| {
        it.set_or_null(
            name.get("name")?,
            value.read::<OffsetTime>()?,
            JdbcType::TimeWithTimezone,
            PreparedStatement::set_object,
        )
    })
}

/// As `odbridge_statement_set_offset_timestamp`, for the parameter `:name`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_set_offset_timestamp_by_name(
    statement: Handle<odbridge_statement>,
    name: Text,
    value: In<odbridge_offset_timestamp>,
    error: ErrorOut,
) -> odbridge_status {
    statement.run(error, |it| {
        it.set_or_null(
            name.get("name")?,
            value.read::<OffsetDateTime>()?,
            JdbcType::TimestampWithTimezone,
            PreparedStatement::set_object,
        )
    })
}

/// As `odbridge_statement_set_object`, for the parameter `:name`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_set_object_by_name(
    statement: Handle<odbridge_statement>,
    name: Text,
    value: ConstHandle<odbridge_value>,
    error: ErrorOut,
) -> odbridge_status {
    statement
        .run(error, |it| value.read(|value| it.prepared()?.set_object(name.get("name")?, value)))
}

/// As `odbridge_statement_set_object_with_type`, for the parameter `:name`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_set_object_with_type_by_name(
    statement: Handle<odbridge_statement>,
    name: Text,
    value: ConstHandle<odbridge_value>,
    sql_type: i32,
    error: ErrorOut,
) -> odbridge_status {
    statement.run(error, |it| it.set_converted(name.get("name")?, value, sql_type, None))
}

/// As `odbridge_statement_set_object_with_scale`, for the parameter `:name`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_set_object_with_scale_by_name(
    statement: Handle<odbridge_statement>,
    name: Text,
    value: ConstHandle<odbridge_value>,
    sql_type: i32,
    scale: i32,
    error: ErrorOut,
) -> odbridge_status {
    statement.run(error, |it| {
        it.set_converted(name.get("name")?, value, sql_type, Some(unsigned(scale, "scale")?))
    })
}
