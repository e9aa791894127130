//! `odbridge_clob`.

use std::ffi::{c_char, c_void};

use super::boundary::{
    ErrorOut, Handle, Kind, Object, Out, Span, int64, required, text_argument, unsigned,
};
use super::stream::Source;
use super::{
    ODBRIDGE_UNKNOWN_LENGTH, odbridge_connection, odbridge_read_callback, odbridge_status,
    odbridge_stream,
};
use crate::{Clob, Result};

/// Text of any length, which serves as an NCLOB too. Positions start at 1, and count Unicode code
/// points. It is a copy of the database's value,
/// and outlives its result set and its connection.
pub struct odbridge_clob {
    inner: Clob,
    /// What the last getter gave.
    last: String,
}

impl From<Clob> for odbridge_clob {
    fn from(inner: Clob) -> Self {
        Self { inner, last: String::new() }
    }
}

// SAFETY: no other type has this kind.
unsafe impl Object for odbridge_clob {
    const KIND: Kind = Kind::Clob;
    const SHARED: bool = false;
}

impl Handle<odbridge_clob> {
    /// `None` for a NULL handle.
    pub(super) fn cloned(self) -> Result<Option<Clob>> {
        (!self.is_null()).then(|| self.with(|it| Ok(it.inner.clone()))).transpose()
    }
}

/// Makes an empty CLOB. The caller frees `*out` with `odbridge_clob_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_connection_create_clob(
    connection: Handle<odbridge_connection>,
    out: Out<Handle<odbridge_clob>>,
    error: ErrorOut,
) -> odbridge_status {
    connection.answer(out, error, |it| Handle::new(it.inner.create_clob()?))
}

/// The number of characters.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_clob_length(
    clob: Handle<odbridge_clob>,
    out: Out<i64>,
    error: ErrorOut,
) -> odbridge_status {
    clob.answer(out, error, |it| int64(it.inner.length()?))
}

/// `length` characters from `position` on, or fewer at the end. Valid until this is called again or
/// the object is freed. `size` is in bytes, and may be NULL.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_clob_get_sub_string(
    clob: Handle<odbridge_clob>,
    position: i64,
    length: i64,
    text: Out<*const c_char>,
    size: Out<usize>,
    error: ErrorOut,
) -> odbridge_status {
    clob.answer_span(text, size, error, |it| {
        it.last = it
            .inner
            .get_sub_string(unsigned(position, "position")?, unsigned(length, "length")?)?
            + "\0";
        Ok(Span::of_text_with_nul(it.last.as_bytes()))
    })
}

/// Reads all the characters. The caller frees `*out` with `odbridge_stream_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_clob_get_character_stream(
    clob: Handle<odbridge_clob>,
    out: Out<Handle<odbridge_stream>>,
    error: ErrorOut,
) -> odbridge_status {
    clob.answer(out, error, |it| Handle::new(it.inner.get_character_stream()?))
}

/// Reads `length` characters from `position` on. They must all exist. The caller frees `*out` with
/// `odbridge_stream_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_clob_get_character_stream_with(
    clob: Handle<odbridge_clob>,
    position: i64,
    length: i64,
    out: Out<Handle<odbridge_stream>>,
    error: ErrorOut,
) -> odbridge_status {
    clob.answer(out, error, |it| {
        let (position, length) = (unsigned(position, "position")?, unsigned(length, "length")?);
        Handle::new(it.inner.get_character_stream_with(position, length)?)
    })
}

/// Where `pattern` first begins, at or after `start`; -1 if nowhere.
///
/// # Safety
/// `pattern` is NULL or has `size` readable bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn odbridge_clob_position(
    clob: Handle<odbridge_clob>,
    pattern: *const c_char,
    size: usize,
    start: i64,
    out: Out<i64>,
    error: ErrorOut,
) -> odbridge_status {
    clob.answer(out, error, |it| {
        // SAFETY: the caller's promise.
        let pattern = required(unsafe { text_argument(pattern, size) }?, "pattern")?;
        it.inner.position(pattern, unsigned(start, "start")?)?.map_or(Ok(-1), int64)
    })
}

/// Overwrites from `position` on, which may be just after the end, and grows as needed. `*out` is
/// the number of characters written.
///
/// # Safety
/// `text` is NULL or has `size` readable bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn odbridge_clob_set_string(
    clob: Handle<odbridge_clob>,
    position: i64,
    text: *const c_char,
    size: usize,
    out: Out<i64>,
    error: ErrorOut,
) -> odbridge_status {
    clob.answer(out, error, |it| {
        // SAFETY: the caller's promise.
        let text = required(unsafe { text_argument(text, size) }?, "text")?;
        int64(it.inner.set_string(unsigned(position, "position")?, text)? as u64)
    })
}

/// As `odbridge_clob_set_string`, with all that `read` gives. If that fails, nothing changes.
///
/// # Safety
/// `read` is NULL, or can be called with `context` until this function returns.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn odbridge_clob_set_character_stream(
    clob: Handle<odbridge_clob>,
    position: i64,
    read: odbridge_read_callback,
    context: *mut c_void,
    error: ErrorOut,
) -> odbridge_status {
    // SAFETY: the caller's promise.
    let source = unsafe { Source::new(read, context, ODBRIDGE_UNKNOWN_LENGTH) };
    clob.run(error, |it| {
        let writer = it.inner.set_character_stream(unsigned(position, "position")?)?;
        writer.finish_with(&required(source.text()?, "read")?)
    })
}

/// Keeps the first `length` characters.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_clob_truncate(
    clob: Handle<odbridge_clob>,
    length: i64,
    error: ErrorOut,
) -> odbridge_status {
    clob.run(error, |it| it.inner.truncate(unsigned(length, "length")?))
}

/// Frees the object. Parameters and streams that were made from it stay valid. NULL is ignored.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_clob_free(clob: Handle<odbridge_clob>) {
    clob.free();
}
