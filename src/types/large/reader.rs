//! Reading long content in pieces.

use std::fmt;
use std::io::{self, BufRead, Read};
use std::sync::Arc;

use super::Content;
use crate::error::Result;

/// The bytes of a column or a large object; of text, its UTF-8.
///
/// It reads the value as it was when the stream was made, and outlives the row, the object and the
/// connection that it came from.
pub struct LobReader {
    content: Arc<Content>,
    /// The units that are not yet in the buffer.
    next: u64,
    end: u64,
    buffer: Vec<u8>,
    taken: usize,
}

impl LobReader {
    pub(super) fn whole(content: &Arc<Content>) -> Self {
        let (content, end) = (Arc::clone(content), content.length());
        Self { content, next: 0, end, buffer: Vec::new(), taken: 0 }
    }

    pub(super) fn part(content: &Arc<Content>, position: u64, length: u64) -> Result<Self> {
        let next = content.offset_of(position)?;
        if length > content.length() - next {
            return Err(content.out_of_range(format_args!(
                "a length of {length} at position {position} is too long"
            )));
        }
        Ok(Self { next, end: next + length, ..Self::whole(content) })
    }

    /// The next bytes, which `consume` passes; none at the end.
    pub(crate) fn available(&mut self) -> Result<&[u8]> {
        if self.taken == self.buffer.len() && self.next < self.end {
            self.buffer.clear();
            self.taken = 0;
            self.next = self.content.read_some(self.next, self.end, &mut self.buffer)?;
        }
        Ok(&self.buffer[self.taken..])
    }
}

impl BufRead for LobReader {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.available().map_err(io::Error::other)
    }

    fn consume(&mut self, count: usize) {
        self.taken = self.taken.saturating_add(count).min(self.buffer.len());
    }
}

impl Read for LobReader {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(out)?;
        self.consume(count);
        Ok(count)
    }
}

impl fmt::Debug for LobReader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("LobReader").finish_non_exhaustive()
    }
}
