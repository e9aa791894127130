//! Short text that a call writes to a buffer: labels, names and settings.

use odbc_sys::{Pointer, SqlReturn};

use super::buffer::Buffer;
use super::cells::ends_at;
use super::columns::SLACK;
use super::diagnostics::Raw;
use crate::error::{Result, SqlError, state};

/// The bytes before the first terminator of `unit` bytes.
pub(super) fn before_terminator(bytes: &[u8], unit: usize) -> &[u8] {
    let end = (0..bytes.len()).step_by(unit).find(|&end| ends_at(bytes, end, unit));
    &bytes[..end.unwrap_or(bytes.len())]
}

/// Runs a call that writes terminated text, again with more room until the text fits.
///
/// `call` gets a buffer and its size in bytes. The lengths that drivers report mix bytes and
/// characters, so only the terminator is trusted.
pub(super) fn read_terminated(
    unit: usize,
    mut call: impl FnMut(Pointer, i16) -> Result<()>,
) -> Result<Vec<u8>> {
    for size in [256, 4096, 32760] {
        let mut buffer = Buffer::new(size as usize);
        call(buffer.pointer(), size)?;
        let text = before_terminator(buffer.bytes(), unit);
        if text.len() + SLACK < buffer.len() {
            return Ok(text.to_vec());
        }
    }
    Err(SqlError::new(state::LIMIT_EXCEEDED, "a label or a name is too long for ODBC"))
}

impl Raw {
    /// As `read_terminated`, for a call on this handle. Text that cannot be decoded is an error.
    pub fn read_name(
        self,
        function: &'static str,
        mut call: impl FnMut(Pointer, i16) -> SqlReturn,
    ) -> Result<String> {
        let checked = |out, size| self.check(call(out, size), function).map(drop);
        let bytes = read_terminated(self.encoding.unit(), checked)?;
        self.encoding.decode(&bytes).map(String::from).ok_or_else(|| {
            let message = format!(
                "the name \"{}\" is not in the connection's encoding; check odbridge.charset",
                bytes.escape_ascii()
            );
            SqlError::new(state::INVALID_CHARACTER, message)
        })
    }
}
