//! `odbridge_result_set`: updating a column of the current row, or of the insert row.

use std::ffi::{c_char, c_void};

use super::boundary::{
    ConstHandle, ErrorOut, Handle, In, bytes_argument, decimal_argument, position, text_argument,
    unsigned,
};
use super::{
    odbridge_date, odbridge_offset_time, odbridge_offset_timestamp, odbridge_result_set,
    odbridge_status, odbridge_time, odbridge_timestamp, odbridge_value,
};
use crate::{ColumnIndex, Date, DateTime, JdbcType, OffsetDateTime, OffsetTime, Result, Time};

impl odbridge_result_set {
    pub(super) fn update_converted(
        &mut self,
        column: impl ColumnIndex,
        value: Handle<odbridge_value>,
        sql_type: i32,
        scale: Option<u32>,
    ) -> Result<()> {
        let sql_type = JdbcType::from_code(sql_type)?;
        value.read(|value| self.inner.update_object_with(column, value, sql_type, scale))
    }
}

/// Updates a column to NULL. Like every update, it is pending until
/// `odbridge_result_set_update_row` or `odbridge_result_set_insert_row`, and a move drops it. Text
/// and bytes read before stay valid.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_update_null(
    rows: Handle<odbridge_result_set>,
    column: i32,
    error: ErrorOut,
) -> odbridge_status {
    rows.run(error, |it| it.inner.update_null(position(column)?))
}

/// Updates a column, as BOOLEAN.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_update_boolean(
    rows: Handle<odbridge_result_set>,
    column: i32,
    value: bool,
    error: ErrorOut,
) -> odbridge_status {
    rows.run(error, |it| it.inner.update_boolean(position(column)?, value))
}

/// Updates a column, as TINYINT.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_update_byte(
    rows: Handle<odbridge_result_set>,
    column: i32,
    value: i8,
    error: ErrorOut,
) -> odbridge_status {
    rows.run(error, |it| it.inner.update_byte(position(column)?, value))
}

/// Updates a column, as SMALLINT.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_update_short(
    rows: Handle<odbridge_result_set>,
    column: i32,
    value: i16,
    error: ErrorOut,
) -> odbridge_status {
    rows.run(error, |it| it.inner.update_short(position(column)?, value))
}

/// Updates a column, as INTEGER.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_update_int(
    rows: Handle<odbridge_result_set>,
    column: i32,
    value: i32,
    error: ErrorOut,
) -> odbridge_status {
    rows.run(error, |it| it.inner.update_int(position(column)?, value))
}

/// Updates a column, as BIGINT.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_update_long(
    rows: Handle<odbridge_result_set>,
    column: i32,
    value: i64,
    error: ErrorOut,
) -> odbridge_status {
    rows.run(error, |it| it.inner.update_long(position(column)?, value))
}

/// Updates a column, as REAL.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_update_float(
    rows: Handle<odbridge_result_set>,
    column: i32,
    value: f32,
    error: ErrorOut,
) -> odbridge_status {
    rows.run(error, |it| it.inner.update_float(position(column)?, value))
}

/// Updates a column, as DOUBLE.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_update_double(
    rows: Handle<odbridge_result_set>,
    column: i32,
    value: f64,
    error: ErrorOut,
) -> odbridge_status {
    rows.run(error, |it| it.inner.update_double(position(column)?, value))
}

/// Updates a column to UTF-8 text, or to NULL if `text` is NULL.
///
/// # Safety
/// `text` is NULL or has `length` readable bytes, which are copied.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn odbridge_result_set_update_string(
    rows: Handle<odbridge_result_set>,
    column: i32,
    text: *const c_char,
    length: usize,
    error: ErrorOut,
) -> odbridge_status {
    rows.run(error, |it| {
        // SAFETY: the caller's promise.
        let value = unsafe { text_argument(text, length) }?;
        it.inner.update_object(position(column)?, value)
    })
}

/// Updates a column to binary data, or to NULL if `bytes` is NULL.
///
/// # Safety
/// `bytes` is NULL or has `length` readable bytes, which are copied.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn odbridge_result_set_update_bytes(
    rows: Handle<odbridge_result_set>,
    column: i32,
    bytes: *const c_void,
    length: usize,
    error: ErrorOut,
) -> odbridge_status {
    rows.run(error, |it| {
        // SAFETY: the caller's promise.
        let value = unsafe { bytes_argument(bytes, length) }?;
        it.inner.update_object(position(column)?, value)
    })
}

/// Updates a column to an exact number, written as in "-12.50", or to NULL if `text` is NULL.
///
/// # Safety
/// `text` is NULL or has `length` readable bytes, which are copied.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn odbridge_result_set_update_big_decimal(
    rows: Handle<odbridge_result_set>,
    column: i32,
    text: *const c_char,
    length: usize,
    error: ErrorOut,
) -> odbridge_status {
    rows.run(error, |it| {
        // SAFETY: the caller's promise.
        let value = unsafe { decimal_argument(text, length) }?;
        it.inner.update_object(position(column)?, value)
    })
}

/// Updates a column to a copy of `*value`, as DATE, or to NULL if `value` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_update_date(
    rows: Handle<odbridge_result_set>,
    column: i32,
    value: In<odbridge_date>,
    error: ErrorOut,
) -> odbridge_status {
    rows.run(error, |it| it.inner.update_object(position(column)?, value.read::<Date>()?))
}

/// Updates a column to a copy of `*value`, as TIME, or to NULL if `value` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_update_time(
    rows: Handle<odbridge_result_set>,
    column: i32,
    value: In<odbridge_time>,
    error: ErrorOut,
) -> odbridge_status {
    rows.run(error, |it| it.inner.update_object(position(column)?, value.read::<Time>()?))
}

/// Updates a column to a copy of `*value`, as TIMESTAMP, or to NULL if `value` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_update_timestamp(
    rows: Handle<odbridge_result_set>,
    column: i32,
    value: In<odbridge_timestamp>,
    error: ErrorOut,
) -> odbridge_status {
    rows.run(error, |it| it.inner.update_object(position(column)?, value.read::<DateTime>()?))
}

/// Updates a column to a copy of `*value`, as TIME WITH TIME ZONE, or to NULL if `value` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_update_offset_time(
    rows: Handle<odbridge_result_set>,
    column: i32,
    value: In<odbridge_offset_time>,
    error: ErrorOut,
) -> odbridge_status {
    rows.run(error, |it| it.inner.update_object(position(column)?, value.read::<OffsetTime>()?))
}

/// Updates a column to a copy of `*value`, as TIMESTAMP WITH TIME ZONE, or to NULL if `value` is
/// NULL.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_update_offset_timestamp(
    rows: Handle<odbridge_result_set>,
    column: i32,
    value: In<odbridge_offset_timestamp>,
    error: ErrorOut,
) -> odbridge_status {
    rows.run(error, |it| it.inner.update_object(position(column)?, value.read::<OffsetDateTime>()?))
}

/// Updates a column to a copy of `value`, or to NULL if `value` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_update_object(
    rows: Handle<odbridge_result_set>,
    column: i32,
    value: ConstHandle<odbridge_value>,
    error: ErrorOut,
) -> odbridge_status {
    rows.run(error, |it| value.read(|value| it.inner.update_object(position(column)?, value)))
}

/// As `odbridge_result_set_update_object`, converting to an `ODBRIDGE_TYPES_` type first.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_update_object_with_type(
    rows: Handle<odbridge_result_set>,
    column: i32,
    value: ConstHandle<odbridge_value>,
    sql_type: i32,
    error: ErrorOut,
) -> odbridge_status {
    rows.run(error, |it| it.update_converted(position(column)?, value, sql_type, None))
}

/// As `odbridge_result_set_update_object_with_type`, with the digits after the point of a DECIMAL
/// or NUMERIC.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_update_object_with_scale(
    rows: Handle<odbridge_result_set>,
    column: i32,
    value: ConstHandle<odbridge_value>,
    sql_type: i32,
    scale: i32,
    error: ErrorOut,
) -> odbridge_status {
    rows.run(error, |it| {
        it.update_converted(position(column)?, value, sql_type, Some(unsigned(scale, "scale")?))
    })
}
