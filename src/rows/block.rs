//! A run of rows, decoded once, that getters read with no lock and no allocation.

mod run;

pub(crate) use run::RowRun;

use jiff::civil::{Date, DateTime, Time};
use jiff::tz::Offset;

use super::codec;
use crate::error::{Result, SqlError, state};
use crate::types::{DecimalRef, LargeValue, OffsetDateTime, OffsetTime, ValueRef, text};

/// Why a cell cannot be read as a value. The rest of its row still can.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flaw {
    /// Text that is not valid in the connection's encoding.
    Undecodable,
    /// A zoned timestamp whose instant cannot be told from its local time.
    AmbiguousInstant,
    /// The driver's stand-in for one of several dates.
    LostDate,
}

/// Sixteen bytes. Text and bytes are a length and a start in the block's arenas.
#[derive(Clone, Copy)]
enum Cell {
    Null,
    Boolean(bool),
    Integer(i64),
    Real(f32),
    Double(f64),
    Decimal(u32, usize),
    Text(u32, usize),
    Bytes(u32, usize),
    /// A place in the block's list of values that are on disk.
    Large(usize),
    Date(Date),
    Time(Time),
    Timestamp(DateTime),
    TimeTz(Time, Offset),
    TimestampUtc(DateTime),
    /// Held as text, since it is rare and would widen every cell.
    TimestampTz(u32, usize),
    Flawed(Flaw, u32, usize),
}

#[derive(Clone, Default)]
pub(crate) struct Block {
    /// Row after row.
    cells: Vec<Cell>,
    /// Each text is followed by a NUL, so that C can borrow it.
    text: String,
    bytes: Vec<u8>,
    large: Vec<LargeValue>,
    rows: usize,
    /// The cells of the finished rows. A failure may leave part of another row after them.
    finished: usize,
}

impl Block {
    /// A block is ended at this many rows, or once it holds this many bytes.
    pub const ROWS: usize = 256;
    const BYTES: usize = 256 * 1024;

    #[inline]
    pub fn rows(&self) -> usize {
        self.rows
    }

    pub fn memory(&self) -> usize {
        self.cells.len() * size_of::<Cell>() + self.text.len() + self.bytes.len()
    }

    #[inline]
    pub fn is_full(&self) -> bool {
        self.rows >= Self::ROWS || self.memory() >= Self::BYTES || !self.large.is_empty()
    }

    /// Empties the block. It keeps its memory, unless a very long value blew that up.
    pub fn clear(&mut self) {
        if self.text.capacity() + self.bytes.capacity() > 32 * Self::BYTES {
            *self = Self::default();
        }
        self.cells.clear();
        self.text.clear();
        self.bytes.clear();
        self.large.clear();
        (self.rows, self.finished) = (0, 0);
    }

    /// Counts the cells pushed since the last call as one row.
    #[inline]
    pub fn end_row(&mut self) {
        self.rows += 1;
        self.finished = self.cells.len();
    }

    pub fn width(&self) -> usize {
        self.finished.checked_div(self.rows).unwrap_or(0)
    }

    /// As `clone_from`, in the memory that the block has.
    pub fn copy_from(&mut self, other: &Self) {
        self.cells.clone_from(&other.cells);
        self.text.clone_from(&other.text);
        self.bytes.clone_from(&other.bytes);
        self.large.clone_from(&other.large);
        (self.rows, self.finished) = (other.rows, other.finished);
    }

    /// Appends one row of `other`.
    pub fn copy_row(&mut self, other: &Self, row: usize) -> Result<()> {
        let width = other.width();
        for at in row * width..(row + 1) * width {
            self.copy_cell(other, at)?;
        }
        self.end_row();
        Ok(())
    }

    /// Appends one cell of `other`.
    #[inline(always)]
    pub fn copy_cell(&mut self, other: &Self, at: usize) -> Result<()> {
        match other.cells[at] {
            Cell::Flawed(flaw, length, start) => {
                self.push_flawed(flaw, &other.bytes[start..][..length as usize])
            }
            Cell::Text(..) | Cell::Decimal(..) | Cell::Bytes(..) | Cell::TimestampTz(..) => {
                self.push(other.value(at)?)
            }
            Cell::Large(place) => self.push(ValueRef::Large(&other.large[place])),
            plain => {
                self.cells.push(plain);
                Ok(())
            }
        }
    }

    /// As `replace`, with the cell of `other` at `from`.
    pub fn replace_from(&mut self, at: usize, other: &Self, from: usize) -> Result<()> {
        self.copy_cell(other, from).map(|()| {
            self.cells.swap_remove(at);
        })
    }

    pub fn push_null_row(&mut self, width: usize) -> Result<()> {
        (0..width).try_for_each(|_| self.push(ValueRef::Null)).map(|()| self.end_row())
    }

    /// Gives a cell another value. The old one keeps its memory until the block is cleared.
    pub fn replace(&mut self, at: usize, value: ValueRef<'_>) -> Result<()> {
        self.push(value).map(|()| {
            self.cells.swap_remove(at);
        })
    }

    /// Cuts text and bytes to `limit` bytes, at the end of a character.
    pub fn cut_values(&mut self, limit: usize) -> Result<()> {
        for at in 0..self.finished {
            let cut = match self.value(at) {
                Ok(ValueRef::Text(text)) if text.len() > limit => {
                    let end = (0..=limit).rfind(|&end| text.is_char_boundary(end)).unwrap_or(0);
                    ValueRef::Text(&text[..end])
                }
                Ok(ValueRef::Bytes(bytes)) if bytes.len() > limit => {
                    ValueRef::Bytes(&bytes[..limit])
                }
                _ => continue,
            };
            self.replace(at, cut.to_value().as_ref())?;
        }
        Ok(())
    }

    pub fn has_same_rows(&self, other: &Self) -> Result<bool> {
        let (mut ours, mut theirs) = (Vec::new(), Vec::new());
        self.encode(&mut ours)?;
        other.encode(&mut theirs).map(|()| ours == theirs && self.large == other.large)
    }

    /// Writes the rows compactly, for `decode`.
    pub(super) fn encode(&self, out: &mut Vec<u8>) -> Result<()> {
        codec::encode(ValueRef::Integer(self.width() as i64), out);
        for at in 0..self.finished {
            if let Cell::Flawed(flaw, length, start) = self.cells[at] {
                out.extend([codec::UNUSED_TAG, flaw as u8]);
                codec::encode(ValueRef::Bytes(&self.bytes[start..][..length as usize]), out);
            } else if let Cell::Large(place) = self.cells[at] {
                codec::encode_large(place, out);
            } else {
                codec::encode(self.value(at)?, out);
            }
        }
        Ok(())
    }

    /// Replaces the rows with those that `encode` wrote. `None`, and no rows, if it did not.
    pub(super) fn decode(&mut self, mut input: &[u8], large: &[LargeValue]) -> Option<()> {
        self.clear();
        self.large.extend_from_slice(large);
        let width = usize::try_from(codec::decode(&mut input)?.to_i64().ok()?).ok()?;
        while !input.is_empty() {
            if let [codec::UNUSED_TAG, flaw, rest @ ..] = input {
                let flaw = Flaw::ALL.get(usize::from(*flaw))?;
                input = rest;
                self.push_flawed(*flaw, &codec::decode(&mut input)?.to_bytes().ok()?).ok()?;
            } else if let Some(place) = codec::decode_large(&mut input) {
                self.cells.push(large.get(place).map(|_| Cell::Large(place))?);
            } else {
                self.push(codec::decode(&mut input)?).ok()?;
            }
        }
        (self.rows, self.finished) = (self.cells.len().checked_div(width)?, self.cells.len());
        Some(())
    }

    #[inline(always)]
    pub fn push(&mut self, value: ValueRef<'_>) -> Result<()> {
        let cell = match value {
            ValueRef::Null => Cell::Null,
            ValueRef::Boolean(value) => Cell::Boolean(value),
            ValueRef::Integer(value) => Cell::Integer(value),
            ValueRef::Real(value) => Cell::Real(value),
            ValueRef::Double(value) => Cell::Double(value),
            ValueRef::Date(value) => Cell::Date(value),
            ValueRef::Time(value) => Cell::Time(value),
            ValueRef::Timestamp(value) => Cell::Timestamp(value),
            ValueRef::TimeTz(value) => Cell::TimeTz(value.time(), value.offset()),
            ValueRef::TimestampTz(value) if value.offset() == Offset::UTC => {
                Cell::TimestampUtc(value.date_time())
            }
            ValueRef::Text(text) => self.keep_text(Cell::Text, |arena| arena.push_str(text))?,
            // As a driver gives them. The column knows what they are.
            ValueRef::Uuid(_) | ValueRef::Json(_) | ValueRef::RowId(_) => {
                self.keep_text(Cell::Text, |arena| text::write_value(arena, value))?
            }
            ValueRef::Decimal(_) => {
                self.keep_text(Cell::Decimal, |arena| text::write_value(arena, value))?
            }
            ValueRef::TimestampTz(_) => {
                self.keep_text(Cell::TimestampTz, |arena| text::write_value(arena, value))?
            }
            ValueRef::Array(_) | ValueRef::Struct(_) => {
                self.keep_text(Cell::Text, |arena| text::write_value(arena, value))?
            }
            ValueRef::Bytes(bytes) => self.keep_bytes(Cell::Bytes, bytes)?,
            ValueRef::Large(large) => self.keep_large(large),
        };
        self.cells.push(cell);
        Ok(())
    }

    /// Pushes a decimal with at least `scale` digits after the point.
    pub fn push_padded(&mut self, number: DecimalRef<'_>, scale: usize) -> Result<()> {
        let cell = self.keep_text(Cell::Decimal, |arena| {
            let start = arena.len();
            text::write_value(arena, ValueRef::Decimal(number));
            if scale > 0 {
                let digits = arena[start..].bytes().rev().position(|byte| byte == b'.');
                arena.extend(digits.is_none().then_some('.'));
                arena.extend(std::iter::repeat_n('0', scale.saturating_sub(digits.unwrap_or(0))));
            }
        })?;
        self.cells.push(cell);
        Ok(())
    }

    pub fn push_lower_case(&mut self, text: &str) -> Result<()> {
        let start = self.text.len();
        self.push(ValueRef::Text(text))?;
        self.text[start..].make_ascii_lowercase();
        Ok(())
    }

    pub fn push_bytes(&mut self, bytes: impl Iterator<Item = u8>) -> Result<()> {
        let start = self.bytes.len();
        self.bytes.extend(bytes);
        self.cells.push(Cell::Bytes(checked_length(self.bytes.len() - start)?, start));
        Ok(())
    }

    #[cold]
    pub fn push_flawed(&mut self, flaw: Flaw, raw: &[u8]) -> Result<()> {
        let cell = self.keep_bytes(|length, start| Cell::Flawed(flaw, length, start), raw)?;
        self.cells.push(cell);
        Ok(())
    }

    #[inline(always)]
    fn keep_text(
        &mut self,
        cell: fn(u32, usize) -> Cell,
        write: impl FnOnce(&mut String),
    ) -> Result<Cell> {
        let start = self.text.len();
        write(&mut self.text);
        let length = checked_length(self.text.len() - start)?;
        self.text.push('\0');
        Ok(cell(length, start))
    }

    #[cold]
    fn keep_large(&mut self, large: &LargeValue) -> Cell {
        self.large.push(large.clone());
        Cell::Large(self.large.len() - 1)
    }

    /// The cell, if it is on disk. `value` would bring it into memory.
    pub fn large(&self, at: usize) -> Option<&LargeValue> {
        match self.cells[at] {
            Cell::Large(place) => Some(&self.large[place]),
            _ => None,
        }
    }

    /// What `encode` leaves out, and `decode` needs.
    pub(super) fn large_values(&self) -> &[LargeValue] {
        &self.large
    }

    fn keep_bytes(&mut self, cell: impl FnOnce(u32, usize) -> Cell, bytes: &[u8]) -> Result<Cell> {
        let cell = cell(checked_length(bytes.len())?, self.bytes.len());
        self.bytes.extend_from_slice(bytes);
        Ok(cell)
    }

    /// The cell at `row * columns + column`.
    #[inline(always)]
    pub fn value(&self, at: usize) -> Result<ValueRef<'_>> {
        let text = |length: u32, start: usize| &self.text[start..start + length as usize];
        Ok(match self.cells[at] {
            Cell::Null => ValueRef::Null,
            Cell::Boolean(value) => ValueRef::Boolean(value),
            Cell::Integer(value) => ValueRef::Integer(value),
            Cell::Real(value) => ValueRef::Real(value),
            Cell::Double(value) => ValueRef::Double(value),
            Cell::Date(value) => ValueRef::Date(value),
            Cell::Time(value) => ValueRef::Time(value),
            Cell::Timestamp(value) => ValueRef::Timestamp(value),
            Cell::TimeTz(time, offset) => ValueRef::TimeTz(OffsetTime::new(time, offset)),
            Cell::TimestampUtc(utc) => ValueRef::TimestampTz(OffsetDateTime::new(utc, Offset::UTC)),
            Cell::Text(length, start) => ValueRef::Text(text(length, start)),
            Cell::Decimal(length, start) => {
                ValueRef::Decimal(DecimalRef::from_checked_text(text(length, start)))
            }
            Cell::Bytes(length, start) => ValueRef::Bytes(&self.bytes[start..][..length as usize]),
            Cell::Large(place) => return self.large[place].load(),
            Cell::TimestampTz(length, start) => zoned(text(length, start)),
            Cell::Flawed(flaw, length, start) => {
                return Err(flaw.error(&self.bytes[start..][..length as usize]));
            }
        })
    }

    /// The cell, if it is of a type that plain loops read. It takes a few instructions.
    #[inline(always)]
    pub fn plain(&self, at: usize) -> Option<ValueRef<'_>> {
        match *self.cells.get(at)? {
            Cell::Integer(value) => Some(ValueRef::Integer(value)),
            Cell::Double(value) => Some(ValueRef::Double(value)),
            Cell::Date(value) => Some(ValueRef::Date(value)),
            Cell::Timestamp(value) => Some(ValueRef::Timestamp(value)),
            Cell::Text(length, start) => {
                self.text.get(start..start + length as usize).map(ValueRef::Text)
            }
            _ => None,
        }
    }

    /// A text or decimal cell with the NUL that follows it.
    #[cfg(feature = "capi")]
    #[inline]
    pub fn text_with_nul(&self, at: usize) -> Option<&str> {
        match self.cells[at] {
            Cell::Text(length, start) | Cell::Decimal(length, start) => {
                Some(&self.text[start..=start + length as usize])
            }
            Cell::Large(place) => match self.large[place].load_with_nul() {
                Ok(ValueRef::Text(text)) => Some(text),
                _ => None,
            },
            _ => None,
        }
    }

    /// What the driver gave for a cell that cannot be read as a value.
    pub fn flawed(&self, at: usize) -> Option<&[u8]> {
        match self.cells[at] {
            Cell::Flawed(_, length, start) => Some(&self.bytes[start..][..length as usize]),
            _ => None,
        }
    }

    /// The bytes of a text that could not be decoded.
    pub fn undecodable(&self, at: usize) -> Option<&[u8]> {
        self.flawed(at).filter(|_| matches!(self.cells[at], Cell::Flawed(Flaw::Undecodable, ..)))
    }
}

#[inline(never)]
fn zoned(written: &str) -> ValueRef<'_> {
    text::parse_timestamp_tz(written.as_bytes())
        .map_or(ValueRef::Text(written), ValueRef::TimestampTz)
}

#[inline]
fn checked_length(length: usize) -> Result<u32> {
    u32::try_from(length).map_err(too_long)
}

#[cold]
fn too_long(cause: std::num::TryFromIntError) -> SqlError {
    SqlError::new(state::LIMIT_EXCEEDED, "a value is longer than 4 GiB").with_cause(cause)
}

impl Flaw {
    const ALL: [Self; 3] = [Self::Undecodable, Self::AmbiguousInstant, Self::LostDate];

    #[cold]
    fn error(self, raw: &[u8]) -> SqlError {
        match self {
            Self::Undecodable => SqlError::new(
                state::INVALID_CHARACTER,
                "the text is not valid UTF-8, or not valid in the encoding that odbridge.charset \
                 names; get_bytes reads it as it is",
            ),
            Self::LostDate => SqlError::new(
                state::INVALID_DATETIME,
                format!(
                    "the driver gives {} for an infinite date or one past the year 9999; cast the \
                     column to text",
                    String::from_utf8_lossy(raw)
                ),
            ),
            Self::AmbiguousInstant => SqlError::new(
                state::INVALID_TIME_ZONE,
                format!(
                    "the driver drops the offset, and {} is not one known instant in the \
                     session's time zone; set that zone to UTC, or select the column as text",
                    String::from_utf8_lossy(raw)
                ),
            ),
        }
    }
}

const _: () = assert!(size_of::<Cell>() <= 16);
