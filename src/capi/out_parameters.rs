//! `odbridge_statement`: the OUT parameters of a call.

use std::ffi::{c_char, c_void};

use super::boundary::{ErrorOut, Handle, Out, position, unsigned};
use super::datetime::or_zeros;
use super::{
    odbridge_date, odbridge_offset_time, odbridge_offset_timestamp, odbridge_result_set,
    odbridge_statement, odbridge_status, odbridge_time, odbridge_timestamp, odbridge_value,
};
use crate::{JdbcType, OffsetDateTime, OffsetTime};

/// Makes an OUT or INOUT parameter, or a function's result, readable after each execution.
/// `sql_type` is an `ODBRIDGE_TYPES_` type.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_register_out_parameter(
    statement: Handle<odbridge_statement>,
    index: i32,
    sql_type: i32,
    error: ErrorOut,
) -> odbridge_status {
    statement.run(error, |it| {
        it.callable()?.register_out_parameter(position(index)?, JdbcType::from_code(sql_type)?)
    })
}

/// As `odbridge_statement_register_out_parameter`, with the digits after the point. Only the
/// generic dialect's drivers are told them.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_register_out_parameter_with_scale(
    statement: Handle<odbridge_statement>,
    index: i32,
    sql_type: i32,
    scale: i32,
    error: ErrorOut,
) -> odbridge_status {
    statement.run(error, |it| {
        let (sql_type, scale) = (JdbcType::from_code(sql_type)?, unsigned(scale, "scale")?);
        it.callable()?.register_out_parameter_with(position(index)?, sql_type, scale)
    })
}

/// Reads an OUT value as BOOLEAN. NULL reads as false; see `odbridge_statement_was_null`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_get_boolean(
    statement: Handle<odbridge_statement>,
    index: i32,
    out: Out<bool>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer(out, error, |it| it.callable()?.get_boolean(position(index)?))
}

/// Reads an OUT value as TINYINT. NULL reads as 0; see `odbridge_statement_was_null`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_get_byte(
    statement: Handle<odbridge_statement>,
    index: i32,
    out: Out<i8>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer(out, error, |it| it.callable()?.get_byte(position(index)?))
}

/// Reads an OUT value as SMALLINT. NULL reads as 0; see `odbridge_statement_was_null`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_get_short(
    statement: Handle<odbridge_statement>,
    index: i32,
    out: Out<i16>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer(out, error, |it| it.callable()?.get_short(position(index)?))
}

/// Reads an OUT value as INTEGER. NULL reads as 0; see `odbridge_statement_was_null`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_get_int(
    statement: Handle<odbridge_statement>,
    index: i32,
    out: Out<i32>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer(out, error, |it| it.callable()?.get_int(position(index)?))
}

/// Reads an OUT value as BIGINT. NULL reads as 0; see `odbridge_statement_was_null`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_get_long(
    statement: Handle<odbridge_statement>,
    index: i32,
    out: Out<i64>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer(out, error, |it| it.callable()?.get_long(position(index)?))
}

/// Reads an OUT value as REAL. NULL reads as 0; see `odbridge_statement_was_null`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_get_float(
    statement: Handle<odbridge_statement>,
    index: i32,
    out: Out<f32>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer(out, error, |it| it.callable()?.get_float(position(index)?))
}

/// Reads an OUT value as DOUBLE. NULL reads as 0; see `odbridge_statement_was_null`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_get_double(
    statement: Handle<odbridge_statement>,
    index: i32,
    out: Out<f64>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer(out, error, |it| it.callable()?.get_double(position(index)?))
}

/// Reads an OUT value as UTF-8 text, or NULL. The statement owns it until it runs again, or is
/// freed. `length` may be NULL.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_get_string(
    statement: Handle<odbridge_statement>,
    index: i32,
    text: Out<*const c_char>,
    length: Out<usize>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer_span(text, length, error, |it| {
        let (call, kept) = it.outputs()?;
        Ok(kept.text(call.text_with_nul(position(index)?)?))
    })
}

/// Reads an OUT value as binary data, or NULL. The statement owns it until it runs again, or is
/// freed. `length` may be NULL.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_get_bytes(
    statement: Handle<odbridge_statement>,
    index: i32,
    bytes: Out<*const c_void>,
    length: Out<usize>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer_span(bytes, length, error, |it| {
        let (call, kept) = it.outputs()?;
        Ok(kept.bytes(call.get_bytes(position(index)?)?))
    })
}

/// Reads an OUT value as an exact number, written as in "-12.50", or NULL. The statement owns it
/// until it runs again, or is freed. `length` may be NULL.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_get_big_decimal(
    statement: Handle<odbridge_statement>,
    index: i32,
    text: Out<*const c_char>,
    length: Out<usize>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer_span(text, length, error, |it| {
        let (call, kept) = it.outputs()?;
        Ok(kept.decimal(call.get_big_decimal(position(index)?)?))
    })
}

/// Reads an OUT value as DATE. NULL reads as all zeros; see `odbridge_statement_was_null`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_get_date(
    statement: Handle<odbridge_statement>,
    index: i32,
    out: Out<odbridge_date>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer(out, error, |it| it.callable()?.get_date(position(index)?).map(or_zeros))
}

/// Reads an OUT value as TIME. NULL reads as all zeros; see `odbridge_statement_was_null`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_get_time(
    statement: Handle<odbridge_statement>,
    index: i32,
    out: Out<odbridge_time>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer(out, error, |it| it.callable()?.get_time(position(index)?).map(or_zeros))
}

/// Reads an OUT value as TIMESTAMP. NULL reads as all zeros; see `odbridge_statement_was_null`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_get_timestamp(
    statement: Handle<odbridge_statement>,
    index: i32,
    out: Out<odbridge_timestamp>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer(out, error, |it| it.callable()?.get_timestamp(position(index)?).map(or_zeros))
}

/// Reads an OUT value as TIME WITH TIME ZONE. NULL reads as all zeros; see
/// `odbridge_statement_was_null`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_get_offset_time(
    statement: Handle<odbridge_statement>,
    index: i32,
    out: Out<odbridge_offset_time>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer(out, error, |it| {
        it.callable()?.get::<Option<OffsetTime>>(position(index)?).map(or_zeros)
    })
}

/// Reads an OUT value as TIMESTAMP WITH TIME ZONE. NULL reads as all zeros; see
/// `odbridge_statement_was_null`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_get_offset_timestamp(
    statement: Handle<odbridge_statement>,
    index: i32,
    out: Out<odbridge_offset_timestamp>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer(out, error, |it| {
        it.callable()?.get::<Option<OffsetDateTime>>(position(index)?).map(or_zeros)
    })
}

/// A copy of an OUT value in its registered type, or NULL. The caller frees `*out` with
/// `odbridge_value_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_get_object(
    statement: Handle<odbridge_statement>,
    index: i32,
    out: Out<Handle<odbridge_value>>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer(out, error, |it| {
        odbridge_value::handle(it.callable()?.get_object(position(index)?)?)
    })
}

/// The rows of a parameter that was registered as `ODBRIDGE_TYPES_REF_CURSOR`, or NULL. The caller
/// frees `*out` with `odbridge_result_set_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_get_cursor(
    statement: Handle<odbridge_statement>,
    index: i32,
    out: Out<Handle<odbridge_result_set>>,
    error: ErrorOut,
) -> odbridge_status {
    statement
        .answer(out, error, |it| Handle::optional(it.callable()?.get_cursor(position(index)?)?))
}

/// Whether the OUT value read last was NULL.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_was_null(
    statement: Handle<odbridge_statement>,
    out: Out<bool>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer(out, error, |it| it.callable()?.was_null())
}
