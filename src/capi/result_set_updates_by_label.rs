//! `odbridge_result_set`: updating a column by its label.

use std::ffi::{c_char, c_void};

use super::boundary::{
    ConstHandle, ErrorOut, Handle, In, Text, bytes_argument, decimal_argument, text_argument,
    unsigned,
};
use super::{
    odbridge_date, odbridge_offset_time, odbridge_offset_timestamp, odbridge_result_set,
    odbridge_status, odbridge_time, odbridge_timestamp, odbridge_value,
};
use crate::{Date, DateTime, OffsetDateTime, OffsetTime, Time};

/// As `odbridge_result_set_update_null`, for the column with that label.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_update_null_by_label(
    rows: Handle<odbridge_result_set>,
    label: Text,
    error: ErrorOut,
) -> odbridge_status {
    rows.run(error, |it| it.inner.update_null(label.get("label")?))
}

/// As `odbridge_result_set_update_boolean`, for the column with that label.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_update_boolean_by_label(
    rows: Handle<odbridge_result_set>,
    label: Text,
    value: bool,
    error: ErrorOut,
) -> odbridge_status {
    rows.run(error, |it| it.inner.update_boolean(label.get("label")?, value))
}

/// As `odbridge_result_set_update_byte`, for the column with that label.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_update_byte_by_label(
    rows: Handle<odbridge_result_set>,
    label: Text,
    value: i8,
    error: ErrorOut,
) -> odbridge_status {
    rows.run(error, |it| it.inner.update_byte(label.get("label")?, value))
}

/// As `odbridge_result_set_update_short`, for the column with that label.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_update_short_by_label(
    rows: Handle<odbridge_result_set>,
    label: Text,
    value: i16,
    error: ErrorOut,
) -> odbridge_status {
    rows.run(error, |it| it.inner.update_short(label.get("label")?, value))
}

/// As `odbridge_result_set_update_int`, for the column with that label.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_update_int_by_label(
    rows: Handle<odbridge_result_set>,
    label: Text,
    value: i32,
    error: ErrorOut,
) -> odbridge_status {
    rows.run(error, |it| it.inner.update_int(label.get("label")?, value))
}

/// As `odbridge_result_set_update_long`, for the column with that label.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_update_long_by_label(
    rows: Handle<odbridge_result_set>,
    label: Text,
    value: i64,
    error: ErrorOut,
) -> odbridge_status {
    rows.run(error, |it| it.inner.update_long(label.get("label")?, value))
}

/// As `odbridge_result_set_update_float`, for the column with that label.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_update_float_by_label(
    rows: Handle<odbridge_result_set>,
    label: Text,
    value: f32,
    error: ErrorOut,
) -> odbridge_status {
    rows.run(error, |it| it.inner.update_float(label.get("label")?, value))
}

/// As `odbridge_result_set_update_double`, for the column with that label.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_update_double_by_label(
    rows: Handle<odbridge_result_set>,
    label: Text,
    value: f64,
    error: ErrorOut,
) -> odbridge_status {
    rows.run(error, |it| it.inner.update_double(label.get("label")?, value))
}

/// As `odbridge_result_set_update_string`, for the column with that label.
///
/// # Safety
/// `text` is NULL or has `length` readable bytes, which are copied.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn odbridge_result_set_update_string_by_label(
    rows: Handle<odbridge_result_set>,
    label: Text,
    text: *const c_char,
    length: usize,
    error: ErrorOut,
) -> odbridge_status {
    rows.run(error, |it| {
        // SAFETY: the caller's promise.
        let value = unsafe { text_argument(text, length) }?;
        it.inner.update_object(label.get("label")?, value)
    })
}

/// As `odbridge_result_set_update_bytes`, for the column with that label.
///
/// # Safety
/// `bytes` is NULL or has `length` readable bytes, which are copied.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn odbridge_result_set_update_bytes_by_label(
    rows: Handle<odbridge_result_set>,
    label: Text,
    bytes: *const c_void,
    length: usize,
    error: ErrorOut,
) -> odbridge_status {
    rows.run(error, |it| {
        // SAFETY: the caller's promise.
        let value = unsafe { bytes_argument(bytes, length) }?;
        it.inner.update_object(label.get("label")?, value)
    })
}

/// As `odbridge_result_set_update_big_decimal`, for the column with that label.
///
/// # Safety
/// `text` is NULL or has `length` readable bytes, which are copied.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn odbridge_result_set_update_big_decimal_by_label(
    rows: Handle<odbridge_result_set>,
    label: Text,
    text: *const c_char,
    length: usize,
    error: ErrorOut,
) -> odbridge_status {
    rows.run(error, |it| {
        // SAFETY: the caller's promise.
        let value = unsafe { decimal_argument(text, length) }?;
        it.inner.update_object(label.get("label")?, value)
    })
}

/// As `odbridge_result_set_update_date`, for the column with that label.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_update_date_by_label(
    rows: Handle<odbridge_result_set>,
    label: Text,
    value: In<odbridge_date>,
    error: ErrorOut,
) -> odbridge_status {
    rows.run(error, |it| it.inner.update_object(label.get("label")?, value.read::<Date>()?))
}

/// As `odbridge_result_set_update_time`, for the column with that label.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_update_time_by_label(
    rows: Handle<odbridge_result_set>,
    label: Text,
    value: In<odbridge_time>,
    error: ErrorOut,
) -> odbridge_status {
    rows.run(error, |it| it.inner.update_object(label.get("label")?, value.read::<Time>()?))
}

/// As `odbridge_result_set_update_timestamp`, for the column with that label.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_update_timestamp_by_label(
    rows: Handle<odbridge_result_set>,
    label: Text,
    value: In<odbridge_timestamp>,
    error: ErrorOut,
) -> odbridge_status {
    rows.run(error, |it| it.inner.update_object(label.get("label")?, value.read::<DateTime>()?))
}

/// As `odbridge_result_set_update_offset_time`, for the column with that label.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_update_offset_time_by_label(
    rows: Handle<odbridge_result_set>,
    label: Text,
    value: In<odbridge_offset_time>,
    error: ErrorOut,
) -> odbridge_status {
    rows.run(error, |it| it.inner.update_object(label.get("label")?, value.read::<OffsetTime>()?))
}

/// As `odbridge_result_set_update_offset_timestamp`, for the column with that label.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_update_offset_timestamp_by_label(
    rows: Handle<odbridge_result_set>,
    label: Text,
    value: In<odbridge_offset_timestamp>,
    error: ErrorOut,
) -> odbridge_status {
    rows.run(error, |it| {
        it.inner.update_object(label.get("label")?, value.read::<OffsetDateTime>()?)
    })
}

/// As `odbridge_result_set_update_object`, for the column with that label.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_update_object_by_label(
    rows: Handle<odbridge_result_set>,
    label: Text,
    value: ConstHandle<odbridge_value>,
    error: ErrorOut,
) -> odbridge_status {
    rows.run(error, |it| value.read(|value| it.inner.update_object(label.get("label")?, value)))
}

/// As `odbridge_result_set_update_object_with_type`, for the column with that label.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_update_object_with_type_by_label(
    rows: Handle<odbridge_result_set>,
    label: Text,
    value: ConstHandle<odbridge_value>,
    sql_type: i32,
    error: ErrorOut,
) -> odbridge_status {
    rows.run(error, |it| it.update_converted(label.get("label")?, value, sql_type, None))
}

/// As `odbridge_result_set_update_object_with_scale`, for the column with that label.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_update_object_with_scale_by_label(
    rows: Handle<odbridge_result_set>,
    label: Text,
    value: ConstHandle<odbridge_value>,
    sql_type: i32,
    scale: i32,
    error: ErrorOut,
) -> odbridge_status {
    rows.run(error, |it| {
        it.update_converted(label.get("label")?, value, sql_type, Some(unsigned(scale, "scale")?))
    })
}
