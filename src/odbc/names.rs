//! Short text that a call writes to a buffer: labels, names and settings.

use odbc_api::sys::{Pointer, SqlReturn};

use super::buffer::Buffer;
use super::cells::ends_at;
use super::columns::SLACK;
use super::handle::Raw;
use crate::error::{Result, SqlError, state};

/// ODBC gives these buffers' sizes in 16 bits.
const LARGEST_BUFFER: i16 = 32_760;

/// The bytes before the first terminator of `unit` bytes.
pub(super) fn before_terminator(bytes: &[u8], unit: usize) -> &[u8] {
    let end = (0..bytes.len()).step_by(unit).find(|&end| ends_at(bytes, end, unit));
    &bytes[..end.unwrap_or(bytes.len())]
}

/// Runs a call that writes terminated text, again with more room until the text fits.
///
/// `call` gets a buffer and its size in bytes. The lengths that drivers report mix bytes and
/// characters, so only the terminator is trusted.
fn read_start(unit: usize, mut call: impl FnMut(Pointer, i16) -> Result<()>) -> Result<Vec<u8>> {
    let mut text = Vec::new();
    for size in [256, 4096, LARGEST_BUFFER] {
        let mut buffer = Buffer::new(size as usize);
        call(buffer.pointer(), size)?;
        text = before_terminator(buffer.bytes(), unit).to_vec();
        if !may_be_cut(&text, buffer.len()) {
            break;
        }
    }
    Ok(text)
}

/// Whether `text` came so near the end of a buffer of `room` bytes that more may have followed.
pub(super) fn may_be_cut(text: &[u8], room: usize) -> bool {
    text.len() + SLACK >= room
}

/// As `read_start`, but text that no buffer holds is an error.
pub(super) fn read_terminated(
    unit: usize,
    call: impl FnMut(Pointer, i16) -> Result<()>,
) -> Result<Vec<u8>> {
    Some(read_start(unit, call)?)
        .filter(|text| !may_be_cut(text, LARGEST_BUFFER as usize))
        .ok_or_else(|| SqlError::new(state::LIMIT_EXCEEDED, "a name is too long for ODBC"))
}

impl Raw {
    /// As `read_terminated`, for a call on this handle. Text that cannot be decoded is an error.
    pub fn read_name(
        self,
        function: &'static str,
        mut call: impl FnMut(Pointer, i16) -> SqlReturn,
    ) -> Result<String> {
        let checked = |out, size| self.check(call(out, size), function).map(drop);
        self.decode_name(&read_terminated(self.encoding.unit(), checked)?)
    }

    /// As `read_name`, but a label that no buffer holds ends in `…`. Some databases label an
    /// expression with its whole text, and that must not fail the query.
    pub fn read_label(
        self,
        function: &'static str,
        mut call: impl FnMut(Pointer, i16) -> SqlReturn,
    ) -> Result<String> {
        let checked = |out, size| self.check(call(out, size), function).map(drop);
        let bytes = read_start(self.encoding.unit(), checked)?;
        if !may_be_cut(&bytes, LARGEST_BUFFER as usize) {
            return self.decode_name(&bytes);
        }
        // The cut may have split a character.
        let ends = (bytes.len() - 3..=bytes.len()).rev().step_by(self.encoding.unit());
        let whole = ends.filter_map(|end| self.encoding.decode(&bytes[..end])).next();
        whole.map_or_else(|| self.decode_name(&bytes), |start| Ok(format!("{start}…")))
    }

    fn decode_name(self, bytes: &[u8]) -> Result<String> {
        self.encoding.decode(bytes).map(String::from).ok_or_else(|| {
            let message = format!(
                "the name \"{}\" is not in the connection's encoding; check odbridge.charset",
                bytes.escape_ascii()
            );
            SqlError::new(state::INVALID_CHARACTER, message)
        })
    }
}
