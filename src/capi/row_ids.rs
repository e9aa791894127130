//! Row ids. In C one is an `odbridge_value` of type `ODBRIDGE_TYPES_ROWID`.

use std::ffi::c_void;

use super::boundary::{ConstHandle, ErrorOut, Handle, Out, Text, answer, bytes_argument, position};
use super::{odbridge_result_set, odbridge_statement, odbridge_status, odbridge_value};
use crate::{FromSql, JdbcType, PreparedStatement, Result, ResultSet, RowId};

fn row_id(value: ConstHandle<odbridge_value>) -> Result<Option<RowId>> {
    value.read(|value| FromSql::from_sql(value.as_ref()))
}

fn update(rows: &mut ResultSet, column: impl crate::ColumnIndex, id: Option<RowId>) -> Result<()> {
    match id {
        Some(id) => rows.update_row_id(column, id),
        None => rows.update_null(column),
    }
}

/// Makes a row id from what `odbridge_value_get_bytes` gave for one. Two row ids are equal exactly
/// when those bytes are. The caller frees `*out` with `odbridge_value_free`.
///
/// # Safety
/// `bytes` is NULL or has `length` readable bytes, which are copied.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn odbridge_value_new_row_id(
    bytes: *const c_void,
    length: usize,
    out: Out<Handle<odbridge_value>>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || {
        // SAFETY: the caller's promise.
        let given = unsafe { bytes_argument(bytes, length) }?;
        odbridge_value::handle(given.map(RowId::from_bytes).transpose()?.into())
    })
}

/// Reads a column as a value of type `ODBRIDGE_TYPES_ROWID`, or NULL. The caller frees `*out` with
/// `odbridge_value_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_get_row_id(
    rows: Handle<odbridge_result_set>,
    column: i32,
    out: Out<Handle<odbridge_value>>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(out, error, |it| {
        odbridge_value::handle(it.inner.get_row_id(position(column)?)?.into())
    })
}

/// As `odbridge_result_set_get_row_id`, for the first column with that label. The caller frees
/// `*out` with `odbridge_value_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_get_row_id_by_label(
    rows: Handle<odbridge_result_set>,
    label: Text,
    out: Out<Handle<odbridge_value>>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(out, error, |it| {
        odbridge_value::handle(it.inner.get_row_id(label.get("label")?)?.into())
    })
}

/// Updates a column to a row id, or to NULL if `id` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_update_row_id(
    rows: Handle<odbridge_result_set>,
    column: i32,
    id: ConstHandle<odbridge_value>,
    error: ErrorOut,
) -> odbridge_status {
    rows.run(error, |it| update(&mut it.inner, position(column)?, row_id(id)?))
}

/// As `odbridge_result_set_update_row_id`, for the first column with that label.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_update_row_id_by_label(
    rows: Handle<odbridge_result_set>,
    label: Text,
    id: ConstHandle<odbridge_value>,
    error: ErrorOut,
) -> odbridge_status {
    rows.run(error, |it| update(&mut it.inner, label.get("label")?, row_id(id)?))
}

/// Sets a parameter to a row id, or to NULL if `id` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_set_row_id(
    statement: Handle<odbridge_statement>,
    index: i32,
    id: ConstHandle<odbridge_value>,
    error: ErrorOut,
) -> odbridge_status {
    statement.run(error, |it| {
        it.set_or_null(
            position(index)?,
            row_id(id)?,
            JdbcType::RowId,
            PreparedStatement::set_row_id,
        )
    })
}

/// As `odbridge_statement_set_row_id`, for the parameter of that name.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_set_row_id_by_name(
    statement: Handle<odbridge_statement>,
    name: Text,
    id: ConstHandle<odbridge_value>,
    error: ErrorOut,
) -> odbridge_status {
    statement.run(error, |it| {
        it.set_or_null(
            name.get("name")?,
            row_id(id)?,
            JdbcType::RowId,
            PreparedStatement::set_row_id,
        )
    })
}

/// Reads an OUT value as a row id, or NULL. The caller frees `*out` with `odbridge_value_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_get_row_id(
    statement: Handle<odbridge_statement>,
    index: i32,
    out: Out<Handle<odbridge_value>>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer(out, error, |it| {
        odbridge_value::handle(it.callable()?.get_row_id(position(index)?)?.into())
    })
}

/// As `odbridge_statement_get_row_id`, for the parameter of that name. The caller frees `*out`
/// with `odbridge_value_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_get_row_id_by_name(
    statement: Handle<odbridge_statement>,
    name: Text,
    out: Out<Handle<odbridge_value>>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer(out, error, |it| {
        odbridge_value::handle(it.callable()?.get_row_id(name.get("name")?)?.into())
    })
}

/// Whether two values are of one type and equal, as two ids of one row are. NULL equals only NULL.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_value_equals(
    value: ConstHandle<odbridge_value>,
    other: ConstHandle<odbridge_value>,
    out: Out<bool>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || {
        // A copy, since the two may be one handle.
        let value = value.read(|value| Ok(value.clone()))?;
        other.read(|other| Ok(value == *other))
    })
}
