//! `odbridge_stream`, and the callback through which C supplies a stream.

use std::ffi::c_void;
use std::io::{self, BufRead, Read};

use super::boundary::{ErrorOut, Handle, Kind, Object, Out, required, unsigned};
use super::odbridge_status;
use crate::{Blob, Clob, LobReader, Result, SqlError};

/// Supplies a stream. It stores up to `capacity` bytes at `buffer`, and returns how many: 0 at the
/// end, and a negative number for a failure. A piece may end inside a character.
///
/// It is called only during the function that is given it, on that thread, and must return normally.
pub type odbridge_read_callback =
    Option<unsafe extern "C" fn(context: *mut c_void, buffer: *mut c_void, capacity: usize) -> i64>;

/// As the length of a stream: read it to its end.
pub const ODBRIDGE_UNKNOWN_LENGTH: i64 = -1;

/// A callback with its context and its stated length.
pub(super) struct Source {
    read: odbridge_read_callback,
    context: *mut c_void,
    length: i64,
}

impl Source {
    /// # Safety
    /// `read` is NULL, or keeps to its description for `context` while the source lives.
    pub(super) unsafe fn new(
        read: odbridge_read_callback,
        context: *mut c_void,
        length: i64,
    ) -> Self {
        Self { read, context, length }
    }

    fn length(&self) -> Result<Option<u64>> {
        (self.length != ODBRIDGE_UNKNOWN_LENGTH)
            .then(|| unsigned(self.length, "length"))
            .transpose()
    }

    /// `None` for a NULL callback.
    pub(super) fn bytes(mut self) -> Result<Option<Blob>> {
        let length = self.length()?;
        self.read.map(|_| Blob::from_reader(&mut self, length)).transpose()
    }

    /// `None` for a NULL callback.
    pub(super) fn text(mut self) -> Result<Option<Clob>> {
        let length = self.length()?;
        self.read.map(|_| Clob::from_reader(&mut self, length)).transpose()
    }
}

impl Read for Source {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Some(read) = self.read else { return Ok(0) };
        // SAFETY: the promise of `new`, and `buffer` can be written.
        let count = unsafe { read(self.context, buffer.as_mut_ptr().cast(), buffer.len()) };
        usize::try_from(count)
            .map_err(|_| io::Error::other(format!("the callback returned {count}")))
    }
}

/// The bytes of a column or a large object, to be read in pieces; of text, its UTF-8. It outlives
/// the row, the object and the connection that it came from.
pub struct odbridge_stream {
    inner: LobReader,
}

impl From<LobReader> for odbridge_stream {
    fn from(inner: LobReader) -> Self {
        Self { inner }
    }
}

// SAFETY: no other type has this kind.
unsafe impl Object for odbridge_stream {
    const KIND: Kind = Kind::Stream;
    const SHARED: bool = false;
}

/// Copies the next bytes to `buffer`. `*out` is how many: `capacity`, or fewer at the end.
///
/// # Safety
/// `buffer` is NULL or has room for `capacity` bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn odbridge_stream_read(
    stream: Handle<odbridge_stream>,
    buffer: *mut c_void,
    capacity: usize,
    out: Out<usize>,
    error: ErrorOut,
) -> odbridge_status {
    stream.answer(out, error, |it| {
        let buffer = required(std::ptr::NonNull::new(buffer), "buffer")?.cast::<u8>();
        if capacity.cast_signed() <= 0 {
            let message = format!("`capacity` must be positive, but is {}", capacity.cast_signed());
            return Err(SqlError::invalid_argument(message));
        }
        let mut filled = 0;
        while filled < capacity {
            let piece = it.inner.available()?;
            let count = piece.len().min(capacity - filled);
            if count == 0 {
                break;
            }
            // SAFETY: the caller's promise; `filled + count` is within `capacity`.
            unsafe { buffer.as_ptr().add(filled).copy_from_nonoverlapping(piece.as_ptr(), count) };
            it.inner.consume(count);
            filled += count;
        }
        Ok(filled)
    })
}

/// Frees the stream. NULL is ignored.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_stream_free(stream: Handle<odbridge_stream>) {
    stream.free();
}
