//! Bytes or text of any length, as a list of shared pages. A copy shares them until it is edited.
//!
//! Lengths and offsets count *units*: bytes, or the characters of text. A page of text holds whole
//! characters, so the list of pages is also the index from a character to its bytes.

use std::borrow::Cow;
use std::sync::Arc;

use super::BAD_POSITION;
use super::pages::{PAGE, Page, temporary_file_failure};
use crate::error::{Result, SqlError};

/// Content of more pages than this is on disk.
const PAGES_IN_MEMORY: usize = 16;
const LONGEST_CHARACTER: usize = 4;

#[derive(Clone, Default)]
pub(crate) struct Content {
    text: bool,
    /// Each page, after the number of units before it.
    pages: Vec<(u64, Arc<Page>)>,
    /// What follows the last page.
    tail: Vec<u8>,
    tail_start: u64,
    length: u64,
}

impl Content {
    pub fn binary() -> Self {
        Self::default()
    }

    pub fn text() -> Self {
        Self { text: true, ..Self::default() }
    }

    pub fn is_text(&self) -> bool {
        self.text
    }

    pub(super) fn is_on_disk(&self) -> bool {
        self.pages.len() > PAGES_IN_MEMORY
    }

    pub(super) fn length(&self) -> u64 {
        self.length
    }

    /// The length in bytes.
    pub fn size(&self) -> u64 {
        self.pages.iter().map(|(_, page)| page.size() as u64).sum::<u64>() + self.tail.len() as u64
    }

    /// The same bytes, counted as bytes.
    pub(super) fn to_binary(&self) -> Self {
        let mut binary = Self { text: false, tail_start: 0, ..self.clone() };
        for (start, page) in &mut binary.pages {
            *start = binary.tail_start;
            binary.tail_start += page.size() as u64;
        }
        binary.length = binary.tail_start + binary.tail.len() as u64;
        binary
    }

    /// The whole content, in order. Each piece of text is valid by itself.
    pub fn pieces(&self) -> impl Iterator<Item = Result<Cow<'_, [u8]>>> {
        (0..=self.pages.len()).map(|place| self.piece(place))
    }

    fn piece(&self, place: usize) -> Result<Cow<'_, [u8]>> {
        self.pages.get(place).map_or(Ok(self.tail[..].into()), |(_, page)| page.read())
    }

    /// The piece that holds the unit at `offset`, and the range of its units.
    fn locate(&self, offset: u64) -> (usize, u64, u64) {
        if offset >= self.tail_start {
            return (self.pages.len(), self.tail_start, self.length);
        }
        let place = self.pages.partition_point(|(start, _)| *start <= offset) - 1;
        let end = self.pages.get(place + 1).map_or(self.tail_start, |(start, _)| *start);
        (place, self.pages[place].0, end)
    }

    pub(super) fn units_in(&self, bytes: &[u8]) -> u64 {
        let starts = || bytes.iter().filter(|&&byte| starts_character(byte)).count();
        (if !self.text || bytes.is_ascii() { bytes.len() } else { starts() }) as u64
    }

    /// The size of the first `units` of `bytes`, or of all of them if there are fewer.
    fn size_of(&self, bytes: &[u8], units: u64) -> usize {
        let units = usize::try_from(units).unwrap_or(usize::MAX).min(bytes.len());
        if !self.text || units == bytes.len() || bytes[..units].is_ascii() {
            return units;
        }
        let mut starts = bytes.iter().enumerate().filter(|(_, byte)| starts_character(**byte));
        starts.nth(units).map_or(bytes.len(), |(at, _)| at)
    }

    /// Splits off at most `room` bytes, between characters.
    fn split<'a>(&self, bytes: &'a [u8], room: usize) -> (&'a [u8], &'a [u8]) {
        let fits = |&at: &usize| !self.text || bytes.get(at).is_none_or(|&it| starts_character(it));
        bytes.split_at((0..=room.min(bytes.len())).rfind(fits).unwrap_or(0))
    }

    /// Appends to `out` the units from `offset` to `end` or to the end of their piece. Returns the
    /// offset after them.
    pub(super) fn read_some(&self, offset: u64, end: u64, out: &mut Vec<u8>) -> Result<u64> {
        let (place, start, piece_end) = self.locate(offset);
        let piece = self.piece(place)?;
        let rest = &piece[self.size_of(&piece, offset - start)..];
        let size = if end < piece_end { self.size_of(rest, end - offset) } else { rest.len() };
        out.try_reserve(size).map_err(too_long_for_memory)?;
        out.extend_from_slice(&rest[..size]);
        Ok(end.min(piece_end))
    }

    /// Up to `count` units from `offset` on.
    pub(super) fn read(&self, mut offset: u64, count: u64) -> Result<Vec<u8>> {
        let (end, mut out) = (offset.saturating_add(count).min(self.length), Vec::new());
        while offset < end {
            offset = self.read_some(offset, end, &mut out)?;
        }
        Ok(out)
    }

    /// All the bytes, with room for a terminator.
    pub fn load(&self) -> Result<Vec<u8>> {
        let mut out = Vec::new();
        let size = usize::try_from(self.size() + 1).unwrap_or(usize::MAX);
        out.try_reserve_exact(size).map_err(too_long_for_memory)?;
        self.pieces().try_for_each(|piece| piece.map(|piece| out.extend_from_slice(&piece)))?;
        Ok(out)
    }

    /// The offset of the first `pattern` at or after `offset`.
    pub(super) fn find(&self, pattern: &[u8], mut offset: u64) -> Result<Option<u64>> {
        let finder = memchr::memmem::Finder::new(pattern);
        let (mut window, mut window_start) = (Vec::new(), offset);
        while offset <= self.length {
            offset = self.read_some(offset, self.length, &mut window)?;
            let ended = offset == self.length;
            // At least half of the window is new, which keeps the search linear.
            if ended || window.len() >= 2 * pattern.len() {
                let found = finder.find(&window);
                if found.is_some() || ended {
                    return Ok(found.map(|at| window_start + self.units_in(&window[..at])));
                }
                let passed = window.len() - pattern.len();
                window_start += self.units_in(&window[..passed]);
                window.drain(..passed);
            }
        }
        Ok(None)
    }

    /// For text, `bytes` are whole characters. A failure may leave some of them appended.
    pub fn append(&mut self, mut bytes: &[u8]) -> Result<()> {
        while !bytes.is_empty() {
            if self.tail.len() + LONGEST_CHARACTER > PAGE {
                self.seal()?;
            }
            let (first, rest) = self.split(bytes, PAGE - self.tail.len());
            self.tail.extend_from_slice(first);
            self.length += self.units_in(first);
            bytes = rest;
        }
        Ok(())
    }

    /// Turns the tail into pages.
    pub(super) fn seal(&mut self) -> Result<()> {
        let pages = self.paginate(self.tail_start, &self.tail)?;
        self.tail.clear();
        self.tail_start = self.length;
        self.splice(self.pages.len()..self.pages.len(), pages)
    }

    /// As `seal`, for content that will not grow. On disk it then takes almost no memory.
    pub(super) fn finish(&mut self) -> Result<()> {
        self.seal().map(|()| self.tail = Vec::new())
    }

    fn paginate(&self, mut start: u64, mut bytes: &[u8]) -> Result<Vec<(u64, Arc<Page>)>> {
        let mut pages = Vec::new();
        while !bytes.is_empty() {
            let (first, rest) = self.split(bytes, PAGE);
            let page =
                if self.is_on_disk() { Page::on_disk(first)? } else { Page::Memory(first.into()) };
            pages.push((start, Arc::new(page)));
            (start, bytes) = (start + self.units_in(first), rest);
        }
        Ok(pages)
    }

    fn splice(&mut self, old: std::ops::Range<usize>, new: Vec<(u64, Arc<Page>)>) -> Result<()> {
        let was_on_disk = self.is_on_disk();
        self.pages.splice(old, new);
        if self.is_on_disk() && !was_on_disk {
            for (_, page) in &mut self.pages {
                if let Page::Memory(bytes) = &**page {
                    *page = Arc::new(Page::on_disk(bytes)?);
                }
            }
        }
        Ok(())
    }

    /// Replaces as many units as `bytes` has, from `offset` on, and grows where that passes the end.
    /// Returns the offset after them. A failure changes nothing.
    pub(super) fn overwrite(&mut self, offset: u64, bytes: &[u8]) -> Result<u64> {
        let fits_in_tail = self.tail.len() + bytes.len() + LONGEST_CHARACTER <= PAGE;
        if bytes.is_empty() || offset == self.length && fits_in_tail {
            // This needs no file, and a short write must not cost a copy of the tail.
            return self.write(offset, bytes);
        }
        self.atomically(offset, self.units_in(bytes), |content| content.write(offset, bytes))
    }

    /// As `overwrite`, with all of `source`.
    #[cfg(feature = "capi")]
    pub(super) fn overwrite_from(&mut self, offset: u64, source: &Self) -> Result<u64> {
        if source.pages.is_empty() {
            return self.overwrite(offset, &source.tail);
        }
        self.atomically(offset, source.length, |content| {
            source.pieces().try_fold(offset, |offset, piece| content.write(offset, &piece?))
        })
    }

    /// Runs an edit of `units` from `offset` on, and undoes it if it fails. Only what the edit can
    /// replace is saved, so the cost does not grow with the content.
    fn atomically(
        &mut self,
        offset: u64,
        units: u64,
        edit: impl FnOnce(&mut Self) -> Result<u64>,
    ) -> Result<u64> {
        let count = self.pages.len();
        // Any edit of content in memory may move all its pages to disk.
        let (first, end) = match self.is_on_disk() {
            true => (self.locate(offset).0, count.min(self.locate(offset + units).0 + 1)),
            false => (0, count),
        };
        let pages = self.pages[first..end].to_vec();
        let tail = (offset + units > self.tail_start)
            .then(|| (self.tail.clone(), self.tail_start, self.length));
        edit(self).inspect_err(|_| {
            self.pages.splice(first..self.pages.len() - (count - end), pages);
            if let Some(tail) = tail {
                (self.tail, self.tail_start, self.length) = tail;
            }
        })
    }

    fn write(&mut self, mut offset: u64, mut bytes: &[u8]) -> Result<u64> {
        while !bytes.is_empty() && offset < self.length {
            let (place, start, end) = self.locate(offset);
            let (first, rest) = bytes.split_at(self.size_of(bytes, end - offset));
            let (old, units) = (self.piece(place)?, self.units_in(first));
            let (before, after) = old.split_at(self.size_of(&old, offset - start));
            let new = [before, first, &after[self.size_of(after, units)..]].concat();
            if place == self.pages.len() {
                self.tail = new;
            } else {
                self.splice(place..place + 1, self.paginate(start, &new)?)?;
            }
            (offset, bytes) = (offset + units, rest);
        }
        self.append(bytes).map(|()| offset + self.units_in(bytes))
    }

    pub(super) fn truncate(&mut self, length: u64) -> Result<()> {
        if length > self.length {
            return Err(self.out_of_range(format_args!("cannot truncate to {length}")));
        }
        let (place, start, _) = self.locate(length);
        self.tail = self.read(start, length - start)?;
        self.pages.truncate(place);
        (self.tail_start, self.length) = (start, length);
        Ok(())
    }

    /// The offset of a position that counts from 1, and may be just after the end.
    pub(super) fn offset_of(&self, position: u64) -> Result<u64> {
        Some(first_offset(position)?)
            .filter(|&offset| offset <= self.length)
            .ok_or_else(|| self.out_of_range(format_args!("position {position} is past the end")))
    }

    #[cold]
    pub(super) fn out_of_range(&self, problem: std::fmt::Arguments<'_>) -> SqlError {
        let message = format!("{problem}: the value has {} {}", self.length, self.unit_name());
        SqlError::new(BAD_POSITION, message)
    }

    pub(super) fn unit_name(&self) -> &'static str {
        if self.text { "characters" } else { "bytes" }
    }
}

pub(super) fn first_offset(position: u64) -> Result<u64> {
    let zero = || SqlError::new(BAD_POSITION, "there is no position 0: positions start at 1");
    position.checked_sub(1).ok_or_else(zero)
}

/// For bytes that were read from text content.
pub(super) fn into_text(bytes: Vec<u8>) -> Result<String> {
    let damaged = |_| temporary_file_failure(std::io::ErrorKind::InvalidData.into());
    String::from_utf8(bytes).map_err(damaged)
}

fn starts_character(byte: u8) -> bool {
    byte & 0xc0 != 0x80
}

#[cold]
fn too_long_for_memory(cause: std::collections::TryReserveError) -> SqlError {
    SqlError::new("HY001", "the value does not fit in memory; read it as a stream")
        .with_cause(cause)
}
