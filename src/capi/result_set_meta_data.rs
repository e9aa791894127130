//! `odbridge_result_set_meta_data`.

use std::ffi::c_char;

use super::boundary::{ConstHandle, ErrorOut, Handle, Kind, Names, Object, Out, int32, position};
use super::odbridge_status;
use crate::ResultSetMetaData;

/// A description of the columns of a result.
pub struct odbridge_result_set_meta_data {
    pub(super) inner: ResultSetMetaData,
    names: Names,
}

impl From<ResultSetMetaData> for odbridge_result_set_meta_data {
    fn from(inner: ResultSetMetaData) -> Self {
        Self { inner, names: Names::default() }
    }
}

// SAFETY: no other type has this kind.
unsafe impl Object for odbridge_result_set_meta_data {
    const KIND: Kind = Kind::ResultSetMetaData;
    const SHARED: bool = true;
}

/// The number of columns.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_meta_data_get_column_count(
    meta: ConstHandle<odbridge_result_set_meta_data>,
    out: Out<i32>,
    error: ErrorOut,
) -> odbridge_status {
    meta.answer(out, error, |it| int32(it.inner.get_column_count()))
}

/// The column's title: its alias, or else its name. Valid until the handle is freed.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_meta_data_get_column_label(
    meta: ConstHandle<odbridge_result_set_meta_data>,
    column: i32,
    out: Out<*const c_char>,
    error: ErrorOut,
) -> odbridge_status {
    meta.answer(out, error, |it| it.names.keep(it.inner.get_column_label(position(column)?)?))
}

/// The column's name. Valid until the handle is freed.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_meta_data_get_column_name(
    meta: ConstHandle<odbridge_result_set_meta_data>,
    column: i32,
    out: Out<*const c_char>,
    error: ErrorOut,
) -> odbridge_status {
    meta.answer(out, error, |it| it.names.keep(it.inner.get_column_name(position(column)?)?))
}

/// The column's table, or empty text. Valid until the handle is freed.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_meta_data_get_table_name(
    meta: ConstHandle<odbridge_result_set_meta_data>,
    column: i32,
    out: Out<*const c_char>,
    error: ErrorOut,
) -> odbridge_status {
    meta.answer(out, error, |it| it.names.keep(it.inner.get_table_name(position(column)?)?))
}

/// The schema of the column's table, or empty text. Valid until the handle is freed.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_meta_data_get_schema_name(
    meta: ConstHandle<odbridge_result_set_meta_data>,
    column: i32,
    out: Out<*const c_char>,
    error: ErrorOut,
) -> odbridge_status {
    meta.answer(out, error, |it| it.names.keep(it.inner.get_schema_name(position(column)?)?))
}

/// The catalog of the column's table, or empty text. Valid until the handle is freed.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_meta_data_get_catalog_name(
    meta: ConstHandle<odbridge_result_set_meta_data>,
    column: i32,
    out: Out<*const c_char>,
    error: ErrorOut,
) -> odbridge_status {
    meta.answer(out, error, |it| it.names.keep(it.inner.get_catalog_name(position(column)?)?))
}

/// The database's name for the column's type. Valid until the handle is freed.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_meta_data_get_column_type_name(
    meta: ConstHandle<odbridge_result_set_meta_data>,
    column: i32,
    out: Out<*const c_char>,
    error: ErrorOut,
) -> odbridge_status {
    meta.answer(out, error, |it| it.names.keep(it.inner.get_column_type_name(position(column)?)?))
}

/// The column's type, an `ODBRIDGE_TYPES_` constant.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_meta_data_get_column_type(
    meta: ConstHandle<odbridge_result_set_meta_data>,
    column: i32,
    out: Out<i32>,
    error: ErrorOut,
) -> odbridge_status {
    meta.answer(out, error, |it| Ok(it.inner.get_column_type(position(column)?)?.code()))
}

/// `ODBRIDGE_COLUMN_NO_NULLS`, `ODBRIDGE_COLUMN_NULLABLE` or `ODBRIDGE_COLUMN_NULLABLE_UNKNOWN`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_meta_data_is_nullable(
    meta: ConstHandle<odbridge_result_set_meta_data>,
    column: i32,
    out: Out<i32>,
    error: ErrorOut,
) -> odbridge_status {
    meta.answer(out, error, |it| Ok(it.inner.is_nullable(position(column)?)?.code()))
}

/// The most digits, characters or bytes that a value can have; 0 if unknown.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_meta_data_get_precision(
    meta: ConstHandle<odbridge_result_set_meta_data>,
    column: i32,
    out: Out<i32>,
    error: ErrorOut,
) -> odbridge_status {
    meta.answer(out, error, |it| int32(it.inner.get_precision(position(column)?)?))
}

/// The width in characters that the column usually needs.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_meta_data_get_column_display_size(
    meta: ConstHandle<odbridge_result_set_meta_data>,
    column: i32,
    out: Out<i32>,
    error: ErrorOut,
) -> odbridge_status {
    meta.answer(out, error, |it| int32(it.inner.get_column_display_size(position(column)?)?))
}

/// The digits after the point.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_meta_data_get_scale(
    meta: ConstHandle<odbridge_result_set_meta_data>,
    column: i32,
    out: Out<i32>,
    error: ErrorOut,
) -> odbridge_status {
    meta.answer(out, error, |it| it.inner.get_scale(position(column)?))
}

/// Whether the database numbers the column by itself.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_meta_data_is_auto_increment(
    meta: ConstHandle<odbridge_result_set_meta_data>,
    column: i32,
    out: Out<bool>,
    error: ErrorOut,
) -> odbridge_status {
    meta.answer(out, error, |it| it.inner.is_auto_increment(position(column)?))
}

/// Whether case matters in the column's values.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_meta_data_is_case_sensitive(
    meta: ConstHandle<odbridge_result_set_meta_data>,
    column: i32,
    out: Out<bool>,
    error: ErrorOut,
) -> odbridge_status {
    meta.answer(out, error, |it| it.inner.is_case_sensitive(position(column)?))
}

/// Whether the column holds money.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_meta_data_is_currency(
    meta: ConstHandle<odbridge_result_set_meta_data>,
    column: i32,
    out: Out<bool>,
    error: ErrorOut,
) -> odbridge_status {
    meta.answer(out, error, |it| it.inner.is_currency(position(column)?))
}

/// Whether the column can be used in a WHERE clause.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_meta_data_is_searchable(
    meta: ConstHandle<odbridge_result_set_meta_data>,
    column: i32,
    out: Out<bool>,
    error: ErrorOut,
) -> odbridge_status {
    meta.answer(out, error, |it| it.inner.is_searchable(position(column)?))
}

/// Whether the column holds signed numbers.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_meta_data_is_signed(
    meta: ConstHandle<odbridge_result_set_meta_data>,
    column: i32,
    out: Out<bool>,
    error: ErrorOut,
) -> odbridge_status {
    meta.answer(out, error, |it| it.inner.is_signed(position(column)?))
}

/// Whether the column certainly cannot be written.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_meta_data_is_read_only(
    meta: ConstHandle<odbridge_result_set_meta_data>,
    column: i32,
    out: Out<bool>,
    error: ErrorOut,
) -> odbridge_status {
    meta.answer(out, error, |it| it.inner.is_read_only(position(column)?))
}

/// Whether a write to the column may succeed.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_meta_data_is_writable(
    meta: ConstHandle<odbridge_result_set_meta_data>,
    column: i32,
    out: Out<bool>,
    error: ErrorOut,
) -> odbridge_status {
    meta.answer(out, error, |it| it.inner.is_writable(position(column)?))
}

/// Whether a write to the column will succeed.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_meta_data_is_definitely_writable(
    meta: ConstHandle<odbridge_result_set_meta_data>,
    column: i32,
    out: Out<bool>,
    error: ErrorOut,
) -> odbridge_status {
    meta.answer(out, error, |it| it.inner.is_definitely_writable(position(column)?))
}

/// Frees the description and its text. NULL is ignored.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_meta_data_free(meta: Handle<odbridge_result_set_meta_data>) {
    meta.free();
}
