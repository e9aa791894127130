//! Arrays as columns, parameters and OUT values.

use super::boundary::{ConstHandle, ErrorOut, Handle, Out, Text, position};
use super::{odbridge_array, odbridge_result_set, odbridge_statement, odbridge_status};
use crate::{JdbcType, ParameterIndex, PreparedStatement, Result};

fn set(
    statement: &mut PreparedStatement,
    index: impl ParameterIndex,
    array: ConstHandle<odbridge_array>,
) -> Result<()> {
    match array.cloned()? {
        Some(array) => statement.set_object(index, array),
        None => statement.set_null(index, JdbcType::Array),
    }
}

/// A column as ARRAY, or NULL. The caller frees `*out` with `odbridge_array_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_get_array(
    rows: Handle<odbridge_result_set>,
    column: i32,
    out: Out<Handle<odbridge_array>>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(out, error, |it| Handle::optional(it.inner.get_array(position(column)?)?))
}

/// As `odbridge_result_set_get_array`, for the first column with that label. The caller frees
/// `*out` with `odbridge_array_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_get_array_by_label(
    rows: Handle<odbridge_result_set>,
    label: Text,
    out: Out<Handle<odbridge_array>>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(out, error, |it| Handle::optional(it.inner.get_array(label.get("label")?)?))
}

/// Updates a column to `array`, or to NULL if that is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_update_array(
    rows: Handle<odbridge_result_set>,
    column: i32,
    array: ConstHandle<odbridge_array>,
    error: ErrorOut,
) -> odbridge_status {
    rows.run(error, |it| it.inner.update_object(position(column)?, array.cloned()?))
}

/// As `odbridge_result_set_update_array`, for the first column with that label.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_update_array_by_label(
    rows: Handle<odbridge_result_set>,
    label: Text,
    array: ConstHandle<odbridge_array>,
    error: ErrorOut,
) -> odbridge_status {
    rows.run(error, |it| it.inner.update_object(label.get("label")?, array.cloned()?))
}

/// Sets a parameter to `array`, or to NULL if that is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_set_array(
    statement: Handle<odbridge_statement>,
    index: i32,
    array: ConstHandle<odbridge_array>,
    error: ErrorOut,
) -> odbridge_status {
    statement.run(error, |it| set(it.prepared()?, position(index)?, array))
}

/// As `odbridge_statement_set_array`, for the parameter of that name.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_set_array_by_name(
    statement: Handle<odbridge_statement>,
    name: Text,
    array: ConstHandle<odbridge_array>,
    error: ErrorOut,
) -> odbridge_status {
    statement.run(error, |it| set(it.prepared()?, name.get("name")?, array))
}

/// An OUT value as ARRAY, or NULL. The caller frees `*out` with `odbridge_array_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_get_array(
    statement: Handle<odbridge_statement>,
    index: i32,
    out: Out<Handle<odbridge_array>>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer(out, error, |it| Handle::optional(it.callable()?.get_array(position(index)?)?))
}

/// As `odbridge_statement_get_array`, for the parameter of that name. The caller frees `*out` with
/// `odbridge_array_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_get_array_by_name(
    statement: Handle<odbridge_statement>,
    name: Text,
    out: Out<Handle<odbridge_array>>,
    error: ErrorOut,
) -> odbridge_status {
    statement
        .answer(out, error, |it| Handle::optional(it.callable()?.get_array(name.get("name")?)?))
}
