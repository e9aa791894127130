//! `odbridge_result_set`: reading the current row by position.

use std::ffi::{c_char, c_void};

use super::boundary::{ErrorOut, Handle, Out, position};
use super::datetime::or_zeros;
use super::{
    odbridge_date, odbridge_offset_time, odbridge_offset_timestamp, odbridge_result_set,
    odbridge_status, odbridge_time, odbridge_timestamp, odbridge_value,
};
use crate::{OffsetDateTime, OffsetTime};

/// Reads a column as BOOLEAN. NULL reads as false; see `odbridge_result_set_was_null`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_get_boolean(
    rows: Handle<odbridge_result_set>,
    column: i32,
    out: Out<bool>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(out, error, |it| it.inner.get_boolean(position(column)?))
}

/// Reads a column as TINYINT. NULL reads as 0; see `odbridge_result_set_was_null`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_get_byte(
    rows: Handle<odbridge_result_set>,
    column: i32,
    out: Out<i8>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(out, error, |it| it.inner.get_byte(position(column)?))
}

/// Reads a column as SMALLINT. NULL reads as 0; see `odbridge_result_set_was_null`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_get_short(
    rows: Handle<odbridge_result_set>,
    column: i32,
    out: Out<i16>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(out, error, |it| it.inner.get_short(position(column)?))
}

/// Reads a column as INTEGER. NULL reads as 0; see `odbridge_result_set_was_null`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_get_int(
    rows: Handle<odbridge_result_set>,
    column: i32,
    out: Out<i32>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(out, error, |it| it.inner.get_int(position(column)?))
}

/// Reads a column as BIGINT. NULL reads as 0; see `odbridge_result_set_was_null`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_get_long(
    rows: Handle<odbridge_result_set>,
    column: i32,
    out: Out<i64>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(out, error, |it| it.inner.get_long(position(column)?))
}

/// Reads a column as REAL. NULL reads as 0; see `odbridge_result_set_was_null`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_get_float(
    rows: Handle<odbridge_result_set>,
    column: i32,
    out: Out<f32>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(out, error, |it| it.inner.get_float(position(column)?))
}

/// Reads a column as DOUBLE. NULL reads as 0; see `odbridge_result_set_was_null`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_get_double(
    rows: Handle<odbridge_result_set>,
    column: i32,
    out: Out<f64>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(out, error, |it| it.inner.get_double(position(column)?))
}

/// Reads a column as UTF-8 text, or NULL. The result set owns it until the cursor moves, or is
/// closed or freed. `length` may be NULL.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_get_string(
    rows: Handle<odbridge_result_set>,
    column: i32,
    text: Out<*const c_char>,
    length: Out<usize>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer_span(text, length, error, |it| {
        Ok(it.row.text(it.inner.text_with_nul(position(column)?)?))
    })
}

/// Reads a column as binary data, or NULL. The result set owns it until the cursor moves, or is
/// closed or freed. `length` may be NULL.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_get_bytes(
    rows: Handle<odbridge_result_set>,
    column: i32,
    bytes: Out<*const c_void>,
    length: Out<usize>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer_span(bytes, length, error, |it| {
        Ok(it.row.bytes(it.inner.get_bytes(position(column)?)?))
    })
}

/// Reads a column as an exact number, written as in "-12.50", or NULL. The result set owns it
/// until the cursor moves, or is closed or freed. `length` may be NULL.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_get_big_decimal(
    rows: Handle<odbridge_result_set>,
    column: i32,
    text: Out<*const c_char>,
    length: Out<usize>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer_span(text, length, error, |it| it.decimal(position(column)?))
}

/// Reads a column as DATE. NULL reads as all zeros; see `odbridge_result_set_was_null`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_get_date(
    rows: Handle<odbridge_result_set>,
    column: i32,
    out: Out<odbridge_date>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(out, error, |it| it.inner.get_date(position(column)?).map(or_zeros))
}

/// Reads a column as TIME. NULL reads as all zeros; see `odbridge_result_set_was_null`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_get_time(
    rows: Handle<odbridge_result_set>,
    column: i32,
    out: Out<odbridge_time>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(out, error, |it| it.inner.get_time(position(column)?).map(or_zeros))
}

/// Reads a column as TIMESTAMP. NULL reads as all zeros; see `odbridge_result_set_was_null`. A
/// zoned value reads as its instant in UTC.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_get_timestamp(
    rows: Handle<odbridge_result_set>,
    column: i32,
    out: Out<odbridge_timestamp>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(out, error, |it| it.inner.get_timestamp(position(column)?).map(or_zeros))
}

/// Reads a column as TIME WITH TIME ZONE. NULL reads as all zeros; see
/// `odbridge_result_set_was_null`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_get_offset_time(
    rows: Handle<odbridge_result_set>,
    column: i32,
    out: Out<odbridge_offset_time>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(out, error, |it| {
        it.inner.get::<Option<OffsetTime>>(position(column)?).map(or_zeros)
    })
}

/// Reads a column as TIMESTAMP WITH TIME ZONE. NULL reads as all zeros; see
/// `odbridge_result_set_was_null`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_get_offset_timestamp(
    rows: Handle<odbridge_result_set>,
    column: i32,
    out: Out<odbridge_offset_timestamp>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(out, error, |it| {
        it.inner.get::<Option<OffsetDateTime>>(position(column)?).map(or_zeros)
    })
}

/// A copy of a column in its own type, or NULL. The caller frees `*out` with
/// `odbridge_value_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_get_object(
    rows: Handle<odbridge_result_set>,
    column: i32,
    out: Out<Handle<odbridge_value>>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(out, error, |it| odbridge_value::handle(it.inner.get_object(position(column)?)?))
}
