//! `odbridge_statement`: the OUT parameters of a call, by name.

use std::ffi::{c_char, c_void};

use super::boundary::{ErrorOut, Handle, Out, Text, unsigned};
use super::datetime::or_zeros;
use super::{
    odbridge_date, odbridge_offset_time, odbridge_offset_timestamp, odbridge_result_set,
    odbridge_statement, odbridge_status, odbridge_time, odbridge_timestamp, odbridge_value,
};
use crate::{JdbcType, OffsetDateTime, OffsetTime};

/// As `odbridge_statement_register_out_parameter`, for `:name` or the routine's parameter of that
/// name.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_register_out_parameter_by_name(
    statement: Handle<odbridge_statement>,
    name: Text,
    sql_type: i32,
    error: ErrorOut,
) -> odbridge_status {
    statement.run(error, |it| {
        it.callable()?.register_out_parameter(name.get("name")?, JdbcType::from_code(sql_type)?)
    })
}

/// As `odbridge_statement_register_out_parameter_with_scale`, for `:name` or the routine's
/// parameter of that name.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_register_out_parameter_with_scale_by_name(
    statement: Handle<odbridge_statement>,
    name: Text,
    sql_type: i32,
    scale: i32,
    error: ErrorOut,
) -> odbridge_status {
    statement.run(error, |it| {
        let (sql_type, scale) = (JdbcType::from_code(sql_type)?, unsigned(scale, "scale")?);
        it.callable()?.register_out_parameter_with(name.get("name")?, sql_type, scale)
    })
}

/// As `odbridge_statement_get_boolean`, for `:name` or the routine's parameter of that name.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_get_boolean_by_name(
    statement: Handle<odbridge_statement>,
    name: Text,
    out: Out<bool>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer(out, error, |it| it.callable()?.get_boolean(name.get("name")?))
}

/// As `odbridge_statement_get_byte`, for `:name` or the routine's parameter of that name.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_get_byte_by_name(
    statement: Handle<odbridge_statement>,
    name: Text,
    out: Out<i8>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer(out, error, |it| it.callable()?.get_byte(name.get("name")?))
}

/// As `odbridge_statement_get_short`, for `:name` or the routine's parameter of that name.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_get_short_by_name(
    statement: Handle<odbridge_statement>,
    name: Text,
    out: Out<i16>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer(out, error, |it| it.callable()?.get_short(name.get("name")?))
}

/// As `odbridge_statement_get_int`, for `:name` or the routine's parameter of that name.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_get_int_by_name(
    statement: Handle<odbridge_statement>,
    name: Text,
    out: Out<i32>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer(out, error, |it| it.callable()?.get_int(name.get("name")?))
}

/// As `odbridge_statement_get_long`, for `:name` or the routine's parameter of that name.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_get_long_by_name(
    statement: Handle<odbridge_statement>,
    name: Text,
    out: Out<i64>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer(out, error, |it| it.callable()?.get_long(name.get("name")?))
}

/// As `odbridge_statement_get_float`, for `:name` or the routine's parameter of that name.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_get_float_by_name(
    statement: Handle<odbridge_statement>,
    name: Text,
    out: Out<f32>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer(out, error, |it| it.callable()?.get_float(name.get("name")?))
}

/// As `odbridge_statement_get_double`, for `:name` or the routine's parameter of that name.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_get_double_by_name(
    statement: Handle<odbridge_statement>,
    name: Text,
    out: Out<f64>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer(out, error, |it| it.callable()?.get_double(name.get("name")?))
}

/// As `odbridge_statement_get_string`, for `:name` or the routine's parameter of that name.
/// `length` may be NULL.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_get_string_by_name(
    statement: Handle<odbridge_statement>,
    name: Text,
    text: Out<*const c_char>,
    length: Out<usize>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer_span(text, length, error, |it| {
        let (call, kept) = it.outputs()?;
        Ok(kept.text(call.text_with_nul(name.get("name")?)?))
    })
}

/// As `odbridge_statement_get_bytes`, for `:name` or the routine's parameter of that name.
/// `length` may be NULL.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_get_bytes_by_name(
    statement: Handle<odbridge_statement>,
    name: Text,
    bytes: Out<*const c_void>,
    length: Out<usize>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer_span(bytes, length, error, |it| {
        let (call, kept) = it.outputs()?;
        Ok(kept.bytes(call.get_bytes(name.get("name")?)?))
    })
}

/// As `odbridge_statement_get_big_decimal`, for `:name` or the routine's parameter of that name.
/// `length` may be NULL.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_get_big_decimal_by_name(
    statement: Handle<odbridge_statement>,
    name: Text,
    text: Out<*const c_char>,
    length: Out<usize>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer_span(text, length, error, |it| {
        let (call, kept) = it.outputs()?;
        Ok(kept.decimal(call.get_big_decimal(name.get("name")?)?))
    })
}

/// As `odbridge_statement_get_date`, for `:name` or the routine's parameter of that name.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_get_date_by_name(
    statement: Handle<odbridge_statement>,
    name: Text,
    out: Out<odbridge_date>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer(out, error, |it| it.callable()?.get_date(name.get("name")?).map(or_zeros))
}

/// As `odbridge_statement_get_time`, for `:name` or the routine's parameter of that name.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_get_time_by_name(
    statement: Handle<odbridge_statement>,
    name: Text,
    out: Out<odbridge_time>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer(out, error, |it| it.callable()?.get_time(name.get("name")?).map(or_zeros))
}

/// As `odbridge_statement_get_timestamp`, for `:name` or the routine's parameter of that name.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_get_timestamp_by_name(
    statement: Handle<odbridge_statement>,
    name: Text,
    out: Out<odbridge_timestamp>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer(out, error, |it| it.callable()?.get_timestamp(name.get("name")?).map(or_zeros))
}

/// As `odbridge_statement_get_offset_time`, for `:name` or the routine's parameter of that name.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_get_offset_time_by_name(
    statement: Handle<odbridge_statement>,
    name: Text,
    out: Out<odbridge_offset_time>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer(out, error, |it| {
        it.callable()?.get::<Option<OffsetTime>>(name.get("name")?).map(or_zeros)
    })
}

/// As `odbridge_statement_get_offset_timestamp`, for `:name` or the routine's parameter of that
/// name.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_get_offset_timestamp_by_name(
    statement: Handle<odbridge_statement>,
    name: Text,
    out: Out<odbridge_offset_timestamp>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer(out, error, |it| {
        it.callable()?.get::<Option<OffsetDateTime>>(name.get("name")?).map(or_zeros)
    })
}

/// As `odbridge_statement_get_object`, for `:name` or the routine's parameter of that name. The
/// caller frees `*out` with `odbridge_value_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_get_object_by_name(
    statement: Handle<odbridge_statement>,
    name: Text,
    out: Out<Handle<odbridge_value>>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer(out, error, |it| {
        odbridge_value::handle(it.callable()?.get_object(name.get("name")?)?)
    })
}

/// As `odbridge_statement_get_cursor`, for `:name` or the routine's parameter of that name. The
/// caller frees `*out` with `odbridge_result_set_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_get_cursor_by_name(
    statement: Handle<odbridge_statement>,
    name: Text,
    out: Out<Handle<odbridge_result_set>>,
    error: ErrorOut,
) -> odbridge_status {
    statement
        .answer(out, error, |it| Handle::optional(it.callable()?.get_cursor(name.get("name")?)?))
}
