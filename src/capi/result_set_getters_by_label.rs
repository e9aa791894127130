//! `odbridge_result_set`: reading the current row by label.

use std::ffi::{c_char, c_void};

use super::boundary::{ErrorOut, Handle, Out, Text};
use super::datetime::or_zeros;
use super::{
    odbridge_date, odbridge_offset_time, odbridge_offset_timestamp, odbridge_result_set,
    odbridge_status, odbridge_time, odbridge_timestamp, odbridge_value,
};
use crate::{OffsetDateTime, OffsetTime};

/// As `odbridge_result_set_get_boolean`, for the first column with that label.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_get_boolean_by_label(
    rows: Handle<odbridge_result_set>,
    label: Text,
    out: Out<bool>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(out, error, |it| it.inner.get_boolean(label.get("label")?))
}

/// As `odbridge_result_set_get_byte`, for the first column with that label.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_get_byte_by_label(
    rows: Handle<odbridge_result_set>,
    label: Text,
    out: Out<i8>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(out, error, |it| it.inner.get_byte(label.get("label")?))
}

/// As `odbridge_result_set_get_short`, for the first column with that label.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_get_short_by_label(
    rows: Handle<odbridge_result_set>,
    label: Text,
    out: Out<i16>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(out, error, |it| it.inner.get_short(label.get("label")?))
}

/// As `odbridge_result_set_get_int`, for the first column with that label.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_get_int_by_label(
    rows: Handle<odbridge_result_set>,
    label: Text,
    out: Out<i32>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(out, error, |it| it.inner.get_int(label.get("label")?))
}

/// As `odbridge_result_set_get_long`, for the first column with that label.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_get_long_by_label(
    rows: Handle<odbridge_result_set>,
    label: Text,
    out: Out<i64>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(out, error, |it| it.inner.get_long(label.get("label")?))
}

/// As `odbridge_result_set_get_float`, for the first column with that label.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_get_float_by_label(
    rows: Handle<odbridge_result_set>,
    label: Text,
    out: Out<f32>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(out, error, |it| it.inner.get_float(label.get("label")?))
}

/// As `odbridge_result_set_get_double`, for the first column with that label.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_get_double_by_label(
    rows: Handle<odbridge_result_set>,
    label: Text,
    out: Out<f64>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(out, error, |it| it.inner.get_double(label.get("label")?))
}

/// As `odbridge_result_set_get_string`, for the first column with that label. `length` may be
/// NULL.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_get_string_by_label(
    rows: Handle<odbridge_result_set>,
    label: Text,
    text: Out<*const c_char>,
    length: Out<usize>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer_span(text, length, error, |it| {
        Ok(it.row.text(it.inner.text_with_nul(label.get("label")?)?))
    })
}

/// As `odbridge_result_set_get_bytes`, for the first column with that label. `length` may be NULL.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_get_bytes_by_label(
    rows: Handle<odbridge_result_set>,
    label: Text,
    bytes: Out<*const c_void>,
    length: Out<usize>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer_span(bytes, length, error, |it| {
        Ok(it.row.bytes(it.inner.get_bytes(label.get("label")?)?))
    })
}

/// As `odbridge_result_set_get_big_decimal`, for the first column with that label. `length` may be
/// NULL.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_get_big_decimal_by_label(
    rows: Handle<odbridge_result_set>,
    label: Text,
    text: Out<*const c_char>,
    length: Out<usize>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer_span(text, length, error, |it| {
        it.decimal(it.inner.find_column(label.get("label")?)?)
    })
}

/// As `odbridge_result_set_get_date`, for the first column with that label.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_get_date_by_label(
    rows: Handle<odbridge_result_set>,
    label: Text,
    out: Out<odbridge_date>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(out, error, |it| it.inner.get_date(label.get("label")?).map(or_zeros))
}

/// As `odbridge_result_set_get_time`, for the first column with that label.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_get_time_by_label(
    rows: Handle<odbridge_result_set>,
    label: Text,
    out: Out<odbridge_time>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(out, error, |it| it.inner.get_time(label.get("label")?).map(or_zeros))
}

/// As `odbridge_result_set_get_timestamp`, for the first column with that label.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_get_timestamp_by_label(
    rows: Handle<odbridge_result_set>,
    label: Text,
    out: Out<odbridge_timestamp>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(out, error, |it| it.inner.get_timestamp(label.get("label")?).map(or_zeros))
}

/// As `odbridge_result_set_get_offset_time`, for the first column with that label.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_get_offset_time_by_label(
    rows: Handle<odbridge_result_set>,
    label: Text,
    out: Out<odbridge_offset_time>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(out, error, |it| {
        it.inner.get::<Option<OffsetTime>>(label.get("label")?).map(or_zeros)
    })
}

/// As `odbridge_result_set_get_offset_timestamp`, for the first column with that label.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_get_offset_timestamp_by_label(
    rows: Handle<odbridge_result_set>,
    label: Text,
    out: Out<odbridge_offset_timestamp>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(out, error, |it| {
        it.inner.get::<Option<OffsetDateTime>>(label.get("label")?).map(or_zeros)
    })
}

/// As `odbridge_result_set_get_object`, for the first column with that label. The caller frees
/// `*out` with `odbridge_value_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_get_object_by_label(
    rows: Handle<odbridge_result_set>,
    label: Text,
    out: Out<Handle<odbridge_value>>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(out, error, |it| odbridge_value::handle(it.inner.get_object(label.get("label")?)?))
}
