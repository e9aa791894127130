//! `odbridge_blob`.

use std::ffi::c_void;

use super::boundary::{
    ErrorOut, Handle, Kind, Object, Out, Span, bytes_argument, int64, required, unsigned,
};
use super::stream::Source;
use super::{
    ODBRIDGE_UNKNOWN_LENGTH, odbridge_connection, odbridge_read_callback, odbridge_status,
    odbridge_stream,
};
use crate::{Blob, Result};

/// Bytes of any length. Positions start at 1. It is a copy of the database's value,
/// and outlives its result set and its connection.
pub struct odbridge_blob {
    inner: Blob,
    /// What the last getter gave.
    last: Vec<u8>,
}

impl From<Blob> for odbridge_blob {
    fn from(inner: Blob) -> Self {
        Self { inner, last: Vec::new() }
    }
}

// SAFETY: no other type has this kind.
unsafe impl Object for odbridge_blob {
    const KIND: Kind = Kind::Blob;
    const SHARED: bool = false;
}

impl Handle<odbridge_blob> {
    /// `None` for a NULL handle.
    pub(super) fn cloned(self) -> Result<Option<Blob>> {
        (!self.is_null()).then(|| self.with(|it| Ok(it.inner.clone()))).transpose()
    }
}

/// Makes an empty BLOB. The caller frees `*out` with `odbridge_blob_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_connection_create_blob(
    connection: Handle<odbridge_connection>,
    out: Out<Handle<odbridge_blob>>,
    error: ErrorOut,
) -> odbridge_status {
    connection.answer(out, error, |it| Handle::new(it.inner.create_blob()?))
}

/// The number of bytes.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_blob_length(
    blob: Handle<odbridge_blob>,
    out: Out<i64>,
    error: ErrorOut,
) -> odbridge_status {
    blob.answer(out, error, |it| int64(it.inner.length()?))
}

/// `length` bytes from `position` on, or fewer at the end. Valid until this is called again or the
/// object is freed. `size` is in bytes, and may be NULL.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_blob_get_bytes(
    blob: Handle<odbridge_blob>,
    position: i64,
    length: i64,
    bytes: Out<*const c_void>,
    size: Out<usize>,
    error: ErrorOut,
) -> odbridge_status {
    blob.answer_span(bytes, size, error, |it| {
        it.last =
            it.inner.get_bytes(unsigned(position, "position")?, unsigned(length, "length")?)?;
        Ok(Span::of_bytes(&it.last))
    })
}

/// Reads all the bytes. The caller frees `*out` with `odbridge_stream_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_blob_get_binary_stream(
    blob: Handle<odbridge_blob>,
    out: Out<Handle<odbridge_stream>>,
    error: ErrorOut,
) -> odbridge_status {
    blob.answer(out, error, |it| Handle::new(it.inner.get_binary_stream()?))
}

/// Reads `length` bytes from `position` on. They must all exist. The caller frees `*out` with
/// `odbridge_stream_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_blob_get_binary_stream_with(
    blob: Handle<odbridge_blob>,
    position: i64,
    length: i64,
    out: Out<Handle<odbridge_stream>>,
    error: ErrorOut,
) -> odbridge_status {
    blob.answer(out, error, |it| {
        let (position, length) = (unsigned(position, "position")?, unsigned(length, "length")?);
        Handle::new(it.inner.get_binary_stream_with(position, length)?)
    })
}

/// Where `pattern` first begins, at or after `start`; -1 if nowhere.
///
/// # Safety
/// `pattern` is NULL or has `size` readable bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn odbridge_blob_position(
    blob: Handle<odbridge_blob>,
    pattern: *const c_void,
    size: usize,
    start: i64,
    out: Out<i64>,
    error: ErrorOut,
) -> odbridge_status {
    blob.answer(out, error, |it| {
        // SAFETY: the caller's promise.
        let pattern = required(unsafe { bytes_argument(pattern, size) }?, "pattern")?;
        it.inner.position(pattern, unsigned(start, "start")?)?.map_or(Ok(-1), int64)
    })
}

/// Overwrites from `position` on, which may be just after the end, and grows as needed. `*out` is
/// the number of bytes written.
///
/// # Safety
/// `bytes` is NULL or has `size` readable bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn odbridge_blob_set_bytes(
    blob: Handle<odbridge_blob>,
    position: i64,
    bytes: *const c_void,
    size: usize,
    out: Out<i64>,
    error: ErrorOut,
) -> odbridge_status {
    blob.answer(out, error, |it| {
        // SAFETY: the caller's promise.
        let bytes = required(unsafe { bytes_argument(bytes, size) }?, "bytes")?;
        int64(it.inner.set_bytes(unsigned(position, "position")?, bytes)? as u64)
    })
}

/// As `odbridge_blob_set_bytes`, with all that `read` gives. If that fails, nothing changes.
///
/// # Safety
/// `read` is NULL, or can be called with `context` until this function returns.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn odbridge_blob_set_binary_stream(
    blob: Handle<odbridge_blob>,
    position: i64,
    read: odbridge_read_callback,
    context: *mut c_void,
    error: ErrorOut,
) -> odbridge_status {
    // SAFETY: the caller's promise.
    let source = unsafe { Source::new(read, context, ODBRIDGE_UNKNOWN_LENGTH) };
    blob.run(error, |it| {
        let writer = it.inner.set_binary_stream(unsigned(position, "position")?)?;
        writer.finish_with(&required(source.bytes()?, "read")?)
    })
}

/// Keeps the first `length` bytes.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_blob_truncate(
    blob: Handle<odbridge_blob>,
    length: i64,
    error: ErrorOut,
) -> odbridge_status {
    blob.run(error, |it| it.inner.truncate(unsigned(length, "length")?))
}

/// Frees the object. Parameters and streams that were made from it stay valid. NULL is ignored.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_blob_free(blob: Handle<odbridge_blob>) {
    blob.free();
}
