//! Makes content from a user's reader, and from a binary literal.

use std::io::{ErrorKind, Read};

use super::Content;
use super::pages::{IO_ERROR, PAGE};
use crate::error::{Result, SqlError, state};
use crate::types::text::append_hex_digits;

const LENGTH_MISMATCH: &str = "22026";

/// Takes UTF-8 in pieces that may end anywhere.
#[derive(Clone, Default)]
pub(super) struct Utf8Joiner {
    /// The start of a character whose end has not come yet.
    pending: Vec<u8>,
    /// The valid bytes so far.
    passed: u64,
}

impl Utf8Joiner {
    /// Gives `take` the whole characters so far. If it fails, `bytes` can be pushed again.
    ///
    /// If any of `bytes` is invalid, `take` gets none of them, and `finish` fails too.
    pub fn push(&mut self, bytes: &[u8], take: impl FnOnce(&[u8]) -> Result<()>) -> Result<()> {
        let earlier = self.pending.len();
        self.pending.extend_from_slice(bytes);
        let (whole, invalid) = match str::from_utf8(&self.pending) {
            Ok(text) => (text.len(), false),
            Err(problem) => (problem.valid_up_to(), problem.error_len().is_some()),
        };
        if !invalid {
            take(&self.pending[..whole]).inspect_err(|_| self.pending.truncate(earlier))?;
        }
        self.pending.drain(..whole);
        self.passed += whole as u64;
        if invalid { self.finish() } else { Ok(()) }
    }

    pub fn finish(&self) -> Result<()> {
        let problem = match str::from_utf8(&self.pending) {
            _ if self.pending.is_empty() => return Ok(()),
            Err(problem) if problem.error_len().is_some() => "is not valid UTF-8",
            _ => "ends inside a character",
        };
        let message = format!("the stream {problem} at byte {}", self.passed);
        Err(SqlError::new(state::INVALID_CHARACTER, message))
    }
}

impl Content {
    /// Fills empty content with all of `reader`, or with exactly `length` units and no byte more.
    pub(super) fn spool(mut self, reader: &mut dyn Read, length: Option<u64>) -> Result<Self> {
        let (mut buffer, mut joiner) = (vec![0; PAGE / 4], Utf8Joiner::default());
        loop {
            // Each missing unit takes at least a byte.
            let missing = length.map_or(u64::MAX, |length| length - self.length());
            let room = missing.min(buffer.len() as u64) as usize;
            if room == 0 {
                return Ok(self);
            }
            let bytes = match reader.read(&mut buffer[..room]) {
                Ok(0) => break,
                Ok(count) if count <= room => &buffer[..count],
                Ok(_) => return Err(failed(std::io::Error::other("it overran its buffer"))),
                Err(cause) if cause.kind() == ErrorKind::Interrupted => continue,
                Err(cause) => return Err(failed(cause)),
            };
            if self.is_text() {
                joiner.push(bytes, |whole| self.append(whole))?;
            } else {
                self.append(bytes)?;
            }
        }
        joiner.finish()?;
        let Some(length) = length else { return Ok(self) };
        let (got, units) = (self.length(), self.unit_name());
        let message = format!("the stream ended after {got} of its stated {length} {units}");
        Err(SqlError::new(LENGTH_MISMATCH, message))
    }

    /// The bytes that this stands for, if it is SQL's binary literal, `X'00FF'`.
    pub(crate) fn parse_blob_literal(&self) -> Result<Option<Self>> {
        let Some(last) = self.length().checked_sub(1).filter(|&last| last >= 2) else {
            return Ok(None);
        };
        if self.read(0, 2)? != b"X'" || self.read(last, 1)? != b"'" {
            return Ok(None);
        }
        let (mut blob, mut digits, mut bytes, mut offset) = (Self::binary(), vec![], vec![], 2);
        while offset < last {
            offset = self.read_some(offset, last, &mut digits)?;
            let paired = digits.len() & !1;
            bytes.clear();
            if !append_hex_digits(&digits[..paired], &mut bytes) {
                return Ok(None);
            }
            blob.append(&bytes)?;
            digits.drain(..paired);
        }
        Ok(digits.is_empty().then_some(blob))
    }
}

#[cold]
fn failed(cause: std::io::Error) -> SqlError {
    SqlError::new(IO_ERROR, format!("the stream failed: {cause}")).with_cause(cause)
}
