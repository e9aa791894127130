//! `odbridge_row_set_meta_data`.

use super::boundary::{ErrorOut, Handle, Kind, Object, Out, Text, answer, position, unsigned};
use super::odbridge_status;
use crate::{JdbcType, Nullability, RowSetMetaData};

/// Columns that you describe, for `odbridge_row_set_set_meta_data`. Each setter sets what the
/// getter of that name gives for the row set's `odbridge_result_set_meta_data`.
pub struct odbridge_row_set_meta_data {
    pub(super) inner: RowSetMetaData,
}

// SAFETY: no other type has this kind.
unsafe impl Object for odbridge_row_set_meta_data {
    const KIND: Kind = Kind::RowSetMetaData;
    const SHARED: bool = true;
}

/// No columns yet. The caller frees `*out` with `odbridge_row_set_meta_data_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_meta_data_new(
    out: Out<Handle<odbridge_row_set_meta_data>>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || Handle::new(odbridge_row_set_meta_data { inner: RowSetMetaData::new() }))
}

/// Adds a column of an `ODBRIDGE_TYPES_` type.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_meta_data_add_column(
    meta: Handle<odbridge_row_set_meta_data>,
    name: Text,
    sql_type: i32,
    error: ErrorOut,
) -> odbridge_status {
    meta.run(error, |it| {
        it.inner.add_column(name.get("name")?, JdbcType::from_code(sql_type)?);
        Ok(())
    })
}

/// Sets a column's label.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_meta_data_set_column_label(
    meta: Handle<odbridge_row_set_meta_data>,
    column: i32,
    value: Text,
    error: ErrorOut,
) -> odbridge_status {
    meta.run(error, |it| it.inner.set_column_label(position(column)?, value.get("value")?))
}

/// Sets the database's name for a column's type.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_meta_data_set_column_type_name(
    meta: Handle<odbridge_row_set_meta_data>,
    column: i32,
    value: Text,
    error: ErrorOut,
) -> odbridge_status {
    meta.run(error, |it| it.inner.set_column_type_name(position(column)?, value.get("value")?))
}

/// Sets a column's table.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_meta_data_set_table_name(
    meta: Handle<odbridge_row_set_meta_data>,
    column: i32,
    value: Text,
    error: ErrorOut,
) -> odbridge_status {
    meta.run(error, |it| it.inner.set_table_name(position(column)?, value.get("value")?))
}

/// Sets the schema of a column's table.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_meta_data_set_schema_name(
    meta: Handle<odbridge_row_set_meta_data>,
    column: i32,
    value: Text,
    error: ErrorOut,
) -> odbridge_status {
    meta.run(error, |it| it.inner.set_schema_name(position(column)?, value.get("value")?))
}

/// Sets the catalog of a column's table.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_meta_data_set_catalog_name(
    meta: Handle<odbridge_row_set_meta_data>,
    column: i32,
    value: Text,
    error: ErrorOut,
) -> odbridge_status {
    meta.run(error, |it| it.inner.set_catalog_name(position(column)?, value.get("value")?))
}

/// Sets a column's precision.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_meta_data_set_precision(
    meta: Handle<odbridge_row_set_meta_data>,
    column: i32,
    value: i32,
    error: ErrorOut,
) -> odbridge_status {
    meta.run(error, |it| it.inner.set_precision(position(column)?, unsigned(value, "value")?))
}

/// Sets a column's scale.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_meta_data_set_scale(
    meta: Handle<odbridge_row_set_meta_data>,
    column: i32,
    value: i32,
    error: ErrorOut,
) -> odbridge_status {
    meta.run(error, |it| it.inner.set_scale(position(column)?, value))
}

/// Sets a column's `ODBRIDGE_COLUMN_` nullability.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_meta_data_set_nullable(
    meta: Handle<odbridge_row_set_meta_data>,
    column: i32,
    value: i32,
    error: ErrorOut,
) -> odbridge_status {
    meta.run(error, |it| it.inner.set_nullable(position(column)?, Nullability::from_code(value)?))
}

/// Says whether the database numbers a column.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_meta_data_set_auto_increment(
    meta: Handle<odbridge_row_set_meta_data>,
    column: i32,
    value: bool,
    error: ErrorOut,
) -> odbridge_status {
    meta.run(error, |it| it.inner.set_auto_increment(position(column)?, value))
}

/// Says whether case matters in a column.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_meta_data_set_case_sensitive(
    meta: Handle<odbridge_row_set_meta_data>,
    column: i32,
    value: bool,
    error: ErrorOut,
) -> odbridge_status {
    meta.run(error, |it| it.inner.set_case_sensitive(position(column)?, value))
}

/// Says whether a column holds money.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_meta_data_set_currency(
    meta: Handle<odbridge_row_set_meta_data>,
    column: i32,
    value: bool,
    error: ErrorOut,
) -> odbridge_status {
    meta.run(error, |it| it.inner.set_currency(position(column)?, value))
}

/// Says whether a column can be searched.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_meta_data_set_searchable(
    meta: Handle<odbridge_row_set_meta_data>,
    column: i32,
    value: bool,
    error: ErrorOut,
) -> odbridge_status {
    meta.run(error, |it| it.inner.set_searchable(position(column)?, value))
}

/// Says whether a column holds negative numbers.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_meta_data_set_signed(
    meta: Handle<odbridge_row_set_meta_data>,
    column: i32,
    value: bool,
    error: ErrorOut,
) -> odbridge_status {
    meta.run(error, |it| it.inner.set_signed(position(column)?, value))
}

/// Frees the handle. NULL is ignored.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_meta_data_free(meta: Handle<odbridge_row_set_meta_data>) {
    meta.free();
}
