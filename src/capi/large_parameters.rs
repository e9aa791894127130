//! `odbridge_statement`: streams and large objects as parameters and OUT values.

use std::ffi::c_void;

use super::boundary::{ConstHandle, ErrorOut, Handle, Out, Text, position};
use super::stream::Source;
use super::{
    odbridge_blob, odbridge_clob, odbridge_read_callback, odbridge_sql_xml, odbridge_statement,
    odbridge_status, odbridge_stream,
};

/// An out value as a BLOB, or NULL. The caller frees `*out` with `odbridge_blob_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_get_blob(
    statement: Handle<odbridge_statement>,
    index: i32,
    out: Out<Handle<odbridge_blob>>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer(out, error, |it| Handle::optional(it.callable()?.get_blob(position(index)?)?))
}

/// Sets a parameter to what `value` holds now, or to NULL if `value` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_set_blob(
    statement: Handle<odbridge_statement>,
    index: i32,
    value: ConstHandle<odbridge_blob>,
    error: ErrorOut,
) -> odbridge_status {
    statement.run(error, |it| it.prepared()?.set_spooled(position(index)?, || value.cloned()))
}

/// An out value as a CLOB, or NULL. The caller frees `*out` with `odbridge_clob_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_get_clob(
    statement: Handle<odbridge_statement>,
    index: i32,
    out: Out<Handle<odbridge_clob>>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer(out, error, |it| Handle::optional(it.callable()?.get_clob(position(index)?)?))
}

/// Sets a parameter to what `value` holds now, or to NULL if `value` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_set_clob(
    statement: Handle<odbridge_statement>,
    index: i32,
    value: ConstHandle<odbridge_clob>,
    error: ErrorOut,
) -> odbridge_status {
    statement.run(error, |it| it.prepared()?.set_spooled(position(index)?, || value.cloned()))
}

/// An out value as XML, or NULL. The caller frees `*out` with `odbridge_sql_xml_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_get_sql_xml(
    statement: Handle<odbridge_statement>,
    index: i32,
    out: Out<Handle<odbridge_sql_xml>>,
    error: ErrorOut,
) -> odbridge_status {
    statement
        .answer(out, error, |it| Handle::optional(it.callable()?.get_sql_xml(position(index)?)?))
}

/// Sets a parameter to what `value` holds now, or to NULL if `value` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_set_sql_xml(
    statement: Handle<odbridge_statement>,
    index: i32,
    value: ConstHandle<odbridge_sql_xml>,
    error: ErrorOut,
) -> odbridge_status {
    statement.run(error, |it| it.prepared()?.set_spooled(position(index)?, || value.cloned()))
}

/// An out value as a stream of bytes, or NULL. The caller frees `*out` with `odbridge_stream_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_get_binary_stream(
    statement: Handle<odbridge_statement>,
    index: i32,
    out: Out<Handle<odbridge_stream>>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer(out, error, |it| {
        Handle::optional(it.callable()?.get_binary_stream(position(index)?)?)
    })
}

/// Sets a parameter to the bytes that `read` gives now: exactly `length` bytes, or all for
/// `ODBRIDGE_UNKNOWN_LENGTH`. A NULL `read` is SQL NULL. After a failure the parameter is unset.
///
/// # Safety
/// `read` is NULL, or can be called with `context` until this function returns.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn odbridge_statement_set_binary_stream(
    statement: Handle<odbridge_statement>,
    index: i32,
    read: odbridge_read_callback,
    context: *mut c_void,
    length: i64,
    error: ErrorOut,
) -> odbridge_status {
    // SAFETY: the caller's promise.
    let source = unsafe { Source::new(read, context, length) };
    statement.run(error, |it| it.prepared()?.set_spooled(position(index)?, || source.bytes()))
}

/// An out value as a stream of UTF-8, or NULL. The caller frees `*out` with `odbridge_stream_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_get_character_stream(
    statement: Handle<odbridge_statement>,
    index: i32,
    out: Out<Handle<odbridge_stream>>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer(out, error, |it| {
        Handle::optional(it.callable()?.get_character_stream(position(index)?)?)
    })
}

/// Sets a parameter to the UTF-8 that `read` gives now: exactly `length` characters, or all for
/// `ODBRIDGE_UNKNOWN_LENGTH`. A NULL `read` is SQL NULL. After a failure the parameter is unset.
///
/// # Safety
/// `read` is NULL, or can be called with `context` until this function returns.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn odbridge_statement_set_character_stream(
    statement: Handle<odbridge_statement>,
    index: i32,
    read: odbridge_read_callback,
    context: *mut c_void,
    length: i64,
    error: ErrorOut,
) -> odbridge_status {
    // SAFETY: the caller's promise.
    let source = unsafe { Source::new(read, context, length) };
    statement.run(error, |it| it.prepared()?.set_spooled(position(index)?, || source.text()))
}

/// As `odbridge_statement_get_blob`, by name. The caller frees `*out` with `odbridge_blob_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_get_blob_by_name(
    statement: Handle<odbridge_statement>,
    name: Text,
    out: Out<Handle<odbridge_blob>>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer(out, error, |it| Handle::optional(it.callable()?.get_blob(name.get("name")?)?))
}

/// As `odbridge_statement_set_blob`, by name.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_set_blob_by_name(
    statement: Handle<odbridge_statement>,
    name: Text,
    value: ConstHandle<odbridge_blob>,
    error: ErrorOut,
) -> odbridge_status {
    statement.run(error, |it| it.prepared()?.set_spooled(name.get("name")?, || value.cloned()))
}

/// As `odbridge_statement_get_clob`, by name. The caller frees `*out` with `odbridge_clob_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_get_clob_by_name(
    statement: Handle<odbridge_statement>,
    name: Text,
    out: Out<Handle<odbridge_clob>>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer(out, error, |it| Handle::optional(it.callable()?.get_clob(name.get("name")?)?))
}

/// As `odbridge_statement_set_clob`, by name.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_set_clob_by_name(
    statement: Handle<odbridge_statement>,
    name: Text,
    value: ConstHandle<odbridge_clob>,
    error: ErrorOut,
) -> odbridge_status {
    statement.run(error, |it| it.prepared()?.set_spooled(name.get("name")?, || value.cloned()))
}

/// As `odbridge_statement_get_sql_xml`, by name. The caller frees `*out` with
/// `odbridge_sql_xml_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_get_sql_xml_by_name(
    statement: Handle<odbridge_statement>,
    name: Text,
    out: Out<Handle<odbridge_sql_xml>>,
    error: ErrorOut,
) -> odbridge_status {
    statement
        .answer(out, error, |it| Handle::optional(it.callable()?.get_sql_xml(name.get("name")?)?))
}

/// As `odbridge_statement_set_sql_xml`, by name.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_set_sql_xml_by_name(
    statement: Handle<odbridge_statement>,
    name: Text,
    value: ConstHandle<odbridge_sql_xml>,
    error: ErrorOut,
) -> odbridge_status {
    statement.run(error, |it| it.prepared()?.set_spooled(name.get("name")?, || value.cloned()))
}

/// As `odbridge_statement_get_binary_stream`, by name. The caller frees `*out` with
/// `odbridge_stream_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_get_binary_stream_by_name(
    statement: Handle<odbridge_statement>,
    name: Text,
    out: Out<Handle<odbridge_stream>>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer(out, error, |it| {
        Handle::optional(it.callable()?.get_binary_stream(name.get("name")?)?)
    })
}

/// As `odbridge_statement_set_binary_stream`, by name.
///
/// # Safety
/// `read` is NULL, or can be called with `context` until this function returns.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn odbridge_statement_set_binary_stream_by_name(
    statement: Handle<odbridge_statement>,
    name: Text,
    read: odbridge_read_callback,
    context: *mut c_void,
    length: i64,
    error: ErrorOut,
) -> odbridge_status {
    // SAFETY: the caller's promise.
    let source = unsafe { Source::new(read, context, length) };
    statement.run(error, |it| it.prepared()?.set_spooled(name.get("name")?, || source.bytes()))
}

/// As `odbridge_statement_get_character_stream`, by name. The caller frees `*out` with
/// `odbridge_stream_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_get_character_stream_by_name(
    statement: Handle<odbridge_statement>,
    name: Text,
    out: Out<Handle<odbridge_stream>>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer(out, error, |it| {
        Handle::optional(it.callable()?.get_character_stream(name.get("name")?)?)
    })
}

/// As `odbridge_statement_set_character_stream`, by name.
///
/// # Safety
/// `read` is NULL, or can be called with `context` until this function returns.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn odbridge_statement_set_character_stream_by_name(
    statement: Handle<odbridge_statement>,
    name: Text,
    read: odbridge_read_callback,
    context: *mut c_void,
    length: i64,
    error: ErrorOut,
) -> odbridge_status {
    // SAFETY: the caller's promise.
    let source = unsafe { Source::new(read, context, length) };
    statement.run(error, |it| it.prepared()?.set_spooled(name.get("name")?, || source.text()))
}
