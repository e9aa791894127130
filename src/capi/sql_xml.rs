//! `odbridge_sql_xml`.

use std::ffi::{c_char, c_void};

use super::boundary::{ErrorOut, Handle, Kind, Object, Out, Span, required, text_argument};
use super::stream::Source;
use super::{
    ODBRIDGE_UNKNOWN_LENGTH, odbridge_connection, odbridge_read_callback, odbridge_status,
    odbridge_stream,
};
use crate::{Result, SqlXml};

/// An XML value, as UTF-8 text of any length. A new one can be written once, and one that has a
/// value can be read once. Passing it as a parameter does not count as reading.
pub struct odbridge_sql_xml {
    inner: SqlXml,
    /// What the last getter gave.
    last: String,
}

impl From<SqlXml> for odbridge_sql_xml {
    fn from(inner: SqlXml) -> Self {
        Self { inner, last: String::new() }
    }
}

// SAFETY: no other type has this kind.
unsafe impl Object for odbridge_sql_xml {
    const KIND: Kind = Kind::SqlXml;
    const SHARED: bool = false;
}

impl Handle<odbridge_sql_xml> {
    /// `None` for a NULL handle.
    pub(super) fn cloned(self) -> Result<Option<SqlXml>> {
        (!self.is_null()).then(|| self.with(|it| Ok(it.inner.clone()))).transpose()
    }
}

/// Makes an XML object that has no value yet. The caller frees `*out` with `odbridge_sql_xml_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_connection_create_sql_xml(
    connection: Handle<odbridge_connection>,
    out: Out<Handle<odbridge_sql_xml>>,
    error: ErrorOut,
) -> odbridge_status {
    connection.answer(out, error, |it| Handle::new(it.inner.create_sql_xml()?))
}

/// Reads the value. Valid until the object is freed. `length` may be NULL.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_sql_xml_get_string(
    xml: Handle<odbridge_sql_xml>,
    text: Out<*const c_char>,
    length: Out<usize>,
    error: ErrorOut,
) -> odbridge_status {
    xml.answer_span(text, length, error, |it| {
        it.last = it.inner.get_string()? + "\0";
        Ok(Span::of_text_with_nul(it.last.as_bytes()))
    })
}

/// Reads the value in pieces. The caller frees `*out` with `odbridge_stream_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_sql_xml_get_character_stream(
    xml: Handle<odbridge_sql_xml>,
    out: Out<Handle<odbridge_stream>>,
    error: ErrorOut,
) -> odbridge_status {
    xml.answer(out, error, |it| Handle::new(it.inner.get_character_stream()?))
}

/// Writes the value.
///
/// # Safety
/// `text` is NULL or has `length` readable bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn odbridge_sql_xml_set_string(
    xml: Handle<odbridge_sql_xml>,
    text: *const c_char,
    length: usize,
    error: ErrorOut,
) -> odbridge_status {
    xml.run(error, |it| {
        // SAFETY: the caller's promise.
        let text = required(unsafe { text_argument(text, length) }?, "text")?;
        it.inner.set_string(text)
    })
}

/// Writes all that `read` gives as the value. If that fails, nothing changes.
///
/// # Safety
/// `read` is NULL, or can be called with `context` until this function returns.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn odbridge_sql_xml_set_character_stream(
    xml: Handle<odbridge_sql_xml>,
    read: odbridge_read_callback,
    context: *mut c_void,
    error: ErrorOut,
) -> odbridge_status {
    // SAFETY: the caller's promise.
    let source = unsafe { Source::new(read, context, ODBRIDGE_UNKNOWN_LENGTH) };
    xml.run(error, |it| {
        let mut written = it.inner.clone();
        written.set_character_stream()?.finish_with(&required(source.text()?, "read")?)?;
        it.inner = written;
        Ok(())
    })
}

/// Frees the object. Parameters and streams that were made from it stay valid. NULL is ignored.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_sql_xml_free(xml: Handle<odbridge_sql_xml>) {
    xml.free();
}
