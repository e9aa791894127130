//! `odbridge_result_set`: streams and large objects as columns.

use std::ffi::c_void;

use super::boundary::{ConstHandle, ErrorOut, Handle, Out, Text, position};
use super::stream::Source;
use super::{
    odbridge_blob, odbridge_clob, odbridge_read_callback, odbridge_result_set, odbridge_sql_xml,
    odbridge_status, odbridge_stream,
};

/// A column as a BLOB, or NULL. The caller frees `*out` with `odbridge_blob_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_get_blob(
    rows: Handle<odbridge_result_set>,
    column: i32,
    out: Out<Handle<odbridge_blob>>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(out, error, |it| Handle::optional(it.inner.get_blob(position(column)?)?))
}

/// Updates a column to what `value` holds now, or to NULL if `value` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_update_blob(
    rows: Handle<odbridge_result_set>,
    column: i32,
    value: ConstHandle<odbridge_blob>,
    error: ErrorOut,
) -> odbridge_status {
    rows.run(error, |it| it.inner.update_spooled(position(column)?, || value.cloned()))
}

/// A column as a CLOB, or NULL. The caller frees `*out` with `odbridge_clob_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_get_clob(
    rows: Handle<odbridge_result_set>,
    column: i32,
    out: Out<Handle<odbridge_clob>>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(out, error, |it| Handle::optional(it.inner.get_clob(position(column)?)?))
}

/// Updates a column to what `value` holds now, or to NULL if `value` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_update_clob(
    rows: Handle<odbridge_result_set>,
    column: i32,
    value: ConstHandle<odbridge_clob>,
    error: ErrorOut,
) -> odbridge_status {
    rows.run(error, |it| it.inner.update_spooled(position(column)?, || value.cloned()))
}

/// A column as XML, or NULL. The caller frees `*out` with `odbridge_sql_xml_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_get_sql_xml(
    rows: Handle<odbridge_result_set>,
    column: i32,
    out: Out<Handle<odbridge_sql_xml>>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(out, error, |it| Handle::optional(it.inner.get_sql_xml(position(column)?)?))
}

/// Updates a column to what `value` holds now, or to NULL if `value` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_update_sql_xml(
    rows: Handle<odbridge_result_set>,
    column: i32,
    value: ConstHandle<odbridge_sql_xml>,
    error: ErrorOut,
) -> odbridge_status {
    rows.run(error, |it| it.inner.update_spooled(position(column)?, || value.cloned()))
}

/// A column as a stream of bytes, or NULL. The caller frees `*out` with `odbridge_stream_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_get_binary_stream(
    rows: Handle<odbridge_result_set>,
    column: i32,
    out: Out<Handle<odbridge_stream>>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(out, error, |it| Handle::optional(it.inner.get_binary_stream(position(column)?)?))
}

/// Updates a column to the bytes that `read` gives now: exactly `length` bytes, or all for
/// `ODBRIDGE_UNKNOWN_LENGTH`. A NULL `read` is SQL NULL.
///
/// # Safety
/// `read` is NULL, or can be called with `context` until this function returns.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn odbridge_result_set_update_binary_stream(
    rows: Handle<odbridge_result_set>,
    column: i32,
    read: odbridge_read_callback,
    context: *mut c_void,
    length: i64,
    error: ErrorOut,
) -> odbridge_status {
    // SAFETY: the caller's promise.
    let source = unsafe { Source::new(read, context, length) };
    rows.run(error, |it| it.inner.update_spooled(position(column)?, || source.bytes()))
}

/// A column as a stream of UTF-8, or NULL. The caller frees `*out` with `odbridge_stream_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_get_character_stream(
    rows: Handle<odbridge_result_set>,
    column: i32,
    out: Out<Handle<odbridge_stream>>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(out, error, |it| {
        Handle::optional(it.inner.get_character_stream(position(column)?)?)
    })
}

/// Updates a column to the UTF-8 that `read` gives now: exactly `length` characters, or all for
/// `ODBRIDGE_UNKNOWN_LENGTH`. A NULL `read` is SQL NULL.
///
/// # Safety
/// `read` is NULL, or can be called with `context` until this function returns.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn odbridge_result_set_update_character_stream(
    rows: Handle<odbridge_result_set>,
    column: i32,
    read: odbridge_read_callback,
    context: *mut c_void,
    length: i64,
    error: ErrorOut,
) -> odbridge_status {
    // SAFETY: the caller's promise.
    let source = unsafe { Source::new(read, context, length) };
    rows.run(error, |it| it.inner.update_spooled(position(column)?, || source.text()))
}

/// As `odbridge_result_set_get_blob`, by label. The caller frees `*out` with `odbridge_blob_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_get_blob_by_label(
    rows: Handle<odbridge_result_set>,
    label: Text,
    out: Out<Handle<odbridge_blob>>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(out, error, |it| Handle::optional(it.inner.get_blob(label.get("label")?)?))
}

/// As `odbridge_result_set_update_blob`, by label.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_update_blob_by_label(
    rows: Handle<odbridge_result_set>,
    label: Text,
    value: ConstHandle<odbridge_blob>,
    error: ErrorOut,
) -> odbridge_status {
    rows.run(error, |it| it.inner.update_spooled(label.get("label")?, || value.cloned()))
}

/// As `odbridge_result_set_get_clob`, by label. The caller frees `*out` with `odbridge_clob_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_get_clob_by_label(
    rows: Handle<odbridge_result_set>,
    label: Text,
    out: Out<Handle<odbridge_clob>>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(out, error, |it| Handle::optional(it.inner.get_clob(label.get("label")?)?))
}

/// As `odbridge_result_set_update_clob`, by label.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_update_clob_by_label(
    rows: Handle<odbridge_result_set>,
    label: Text,
    value: ConstHandle<odbridge_clob>,
    error: ErrorOut,
) -> odbridge_status {
    rows.run(error, |it| it.inner.update_spooled(label.get("label")?, || value.cloned()))
}

/// As `odbridge_result_set_get_sql_xml`, by label. The caller frees `*out` with
/// `odbridge_sql_xml_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_get_sql_xml_by_label(
    rows: Handle<odbridge_result_set>,
    label: Text,
    out: Out<Handle<odbridge_sql_xml>>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(out, error, |it| Handle::optional(it.inner.get_sql_xml(label.get("label")?)?))
}

/// As `odbridge_result_set_update_sql_xml`, by label.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_update_sql_xml_by_label(
    rows: Handle<odbridge_result_set>,
    label: Text,
    value: ConstHandle<odbridge_sql_xml>,
    error: ErrorOut,
) -> odbridge_status {
    rows.run(error, |it| it.inner.update_spooled(label.get("label")?, || value.cloned()))
}

/// As `odbridge_result_set_get_binary_stream`, by label. The caller frees `*out` with
/// `odbridge_stream_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_get_binary_stream_by_label(
    rows: Handle<odbridge_result_set>,
    label: Text,
    out: Out<Handle<odbridge_stream>>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(out, error, |it| Handle::optional(it.inner.get_binary_stream(label.get("label")?)?))
}

/// As `odbridge_result_set_update_binary_stream`, by label.
///
/// # Safety
/// `read` is NULL, or can be called with `context` until this function returns.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn odbridge_result_set_update_binary_stream_by_label(
    rows: Handle<odbridge_result_set>,
    label: Text,
    read: odbridge_read_callback,
    context: *mut c_void,
    length: i64,
    error: ErrorOut,
) -> odbridge_status {
    // SAFETY: the caller's promise.
    let source = unsafe { Source::new(read, context, length) };
    rows.run(error, |it| it.inner.update_spooled(label.get("label")?, || source.bytes()))
}

/// As `odbridge_result_set_get_character_stream`, by label. The caller frees `*out` with
/// `odbridge_stream_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_get_character_stream_by_label(
    rows: Handle<odbridge_result_set>,
    label: Text,
    out: Out<Handle<odbridge_stream>>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(out, error, |it| {
        Handle::optional(it.inner.get_character_stream(label.get("label")?)?)
    })
}

/// As `odbridge_result_set_update_character_stream`, by label.
///
/// # Safety
/// `read` is NULL, or can be called with `context` until this function returns.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn odbridge_result_set_update_character_stream_by_label(
    rows: Handle<odbridge_result_set>,
    label: Text,
    read: odbridge_read_callback,
    context: *mut c_void,
    length: i64,
    error: ErrorOut,
) -> odbridge_status {
    // SAFETY: the caller's promise.
    let source = unsafe { Source::new(read, context, length) };
    rows.run(error, |it| it.inner.update_spooled(label.get("label")?, || source.text()))
}
