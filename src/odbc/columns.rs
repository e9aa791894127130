//! Column buffers: binding them, fetching rows into them, and reading what did not fit.

use std::ops::Range;

use odbc_sys::{
    CDataType, FetchOrientation, FreeStmtOption, Len, Lock, NO_TOTAL, NULL_DATA, Operation,
    SQLBindCol, SQLFetch, SQLFetchScroll, SQLGetData, SQLSetPos, SqlReturn, StatementAttribute,
};

use super::buffer::Buffer;
use super::diagnostics::is_notice;
use super::encoding::Encoding;
use super::statement::Statement;
use crate::error::{Result, SqlError, SqlWarning, state};
use crate::types::Content;

/// The C type in which a column is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Carrier {
    Text,
    Binary,
    Signed,
    Unsigned,
    Double,
    Float,
    /// ODBC's struct: six 16-bit fields from the year on, then 32 bits of nanoseconds.
    Timestamp,
}

impl Carrier {
    pub(super) fn c_type(self, encoding: Encoding) -> CDataType {
        match self {
            Self::Text => encoding.c_type(),
            Self::Binary => CDataType::Binary,
            Self::Signed => CDataType::SBigInt,
            Self::Unsigned => CDataType::UBigInt,
            Self::Double => CDataType::Double,
            Self::Float => CDataType::Float,
            Self::Timestamp => CDataType::TypeTimestamp,
        }
    }

    pub(super) fn fixed_size(self) -> Option<usize> {
        match self {
            Self::Text | Self::Binary => None,
            Self::Signed | Self::Unsigned | Self::Double => Some(8),
            Self::Float => Some(4),
            Self::Timestamp => Some(16),
        }
    }
}

/// One column's buffer: its C type, and the longest text or bytes that it should hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Layout {
    pub carrier: Carrier,
    pub room: usize,
}

/// A cell of the fetched rows.
pub(crate) enum Fetched<'a> {
    Null,
    Whole(&'a [u8]),
    /// It did not fit. Holds the full length, or 0 if the driver does not know it.
    Cut(usize),
}

struct BoundColumn {
    values: Buffer,
    indicators: Vec<Len>,
    stride: usize,
    /// The longest value that counts as whole.
    room: usize,
    fixed: bool,
    /// A driver may call an all-zero timestamp NULL, but unlike for NULL it writes the zeros. So
    /// the buffer is marked before each fetch.
    marked: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct FetchedColumn<'a>(&'a BoundColumn);

impl<'a> FetchedColumn<'a> {
    /// Only the indicator says whether a cell is whole.
    #[inline(always)]
    pub fn cell(self, row: usize) -> Fetched<'a> {
        let BoundColumn { values, indicators, stride, room, fixed, marked } = self.0;
        let length = match indicators[row] {
            NULL_DATA if !marked || values.bytes()[row * stride] == MARK => return Fetched::Null,
            _ if *fixed => *stride,
            length if length as usize > *room => return Fetched::Cut(length.max(0) as usize),
            length => length as usize,
        };
        Fetched::Whole(&values.bytes()[row * stride..][..length])
    }

    /// The cells of a column whose values take `N` bytes each, with `None` for NULL.
    #[inline(always)]
    pub fn words<const N: usize>(
        self,
        rows: Range<usize>,
    ) -> impl Iterator<Item = Option<[u8; N]>> {
        let BoundColumn { values, indicators, stride, marked, .. } = self.0;
        assert_eq!(*stride, N);
        let (words, marked) = (&values.bytes().as_chunks::<N>().0[rows.clone()], *marked);
        words.iter().zip(&indicators[rows]).map(move |(word, &indicator)| {
            (indicator != NULL_DATA || marked && word[0] != MARK).then_some(*word)
        })
    }

    /// The cells of a column of text, none of which is cut, with `None` for NULL.
    #[inline(always)]
    pub fn texts(self, rows: Range<usize>) -> impl Iterator<Item = Option<&'a [u8]>> {
        let BoundColumn { values, indicators, stride, .. } = self.0;
        let cells = values.bytes()[rows.start * stride..].chunks(*stride);
        let cells = indicators[rows].iter().zip(cells);
        cells.map(|(&length, cell)| (length != NULL_DATA).then(|| &cell[..length as usize]))
    }

    /// The first of `rows` whose value was cut.
    #[inline]
    pub fn first_cut(self, mut rows: Range<usize>) -> Option<usize> {
        let BoundColumn { indicators, room, fixed, .. } = self.0;
        if *fixed {
            return None;
        }
        rows.find(|&row| indicators[row] != NULL_DATA && indicators[row] as usize > *room)
    }
}

#[derive(Default)]
pub(super) struct BoundColumns {
    list: Vec<BoundColumn>,
    /// The rows that one fetch asks for, where that is more than one.
    array_size: Option<usize>,
    /// Where the driver writes the count of fetched rows. On the heap, so that it never moves.
    fetched: Vec<usize>,
}

/// Room for a terminator, and for a driver that stops short to keep a character whole.
const SLACK: usize = 8;
/// The most that one call reads of a value that may go to disk.
const PIECE: usize = 4 << 20;
const MARK: u8 = 0xff;

impl Statement {
    pub fn unbind_columns(&mut self) -> Result<()> {
        if !self.columns.list.is_empty() {
            self.free(FreeStmtOption::Unbind)?;
            self.columns.list.clear();
        }
        if self.columns.array_size.is_some() {
            self.set_number(StatementAttribute::RowArraySize, 1)?;
            self.columns.array_size = None;
        }
        Ok(())
    }

    /// Binds the first columns of the result, for `rows` rows a fetch.
    pub fn bind_columns(
        &mut self,
        layouts: impl Iterator<Item = Layout>,
        rows: usize,
    ) -> Result<()> {
        self.unbind_columns()?;
        let raw = self.local()?;
        if rows > 1 {
            if self.columns.fetched.is_empty() {
                self.columns.fetched.push(0);
            }
            let count = self.columns.fetched.as_mut_ptr().cast();
            // SAFETY: the vector is never resized again, and lives as long as the statement.
            unsafe { self.set_attribute(StatementAttribute::RowsFetchedPtr, count)? };
            self.set_number(StatementAttribute::RowArraySize, rows)?;
            self.columns.array_size = Some(rows);
        }
        for (number, Layout { carrier, room }) in (1..=u16::MAX).zip(layouts) {
            let room = if carrier == Carrier::Text { room * raw.encoding.unit() } else { room };
            let stride = carrier.fixed_size().unwrap_or((room + SLACK).next_multiple_of(8));
            let fixed = carrier.fixed_size().is_some();
            let mut column = BoundColumn {
                values: Buffer::new(stride * rows),
                indicators: vec![0; rows],
                stride,
                room: if fixed { stride } else { stride - SLACK },
                fixed,
                marked: carrier == Carrier::Timestamp,
            };
            let (values, indicators) = (column.values.pointer(), column.indicators.as_mut_ptr());
            self.columns.list.push(column);
            let c_type = carrier.c_type(raw.encoding);
            // SAFETY: both arrays hold `rows` cells, and `self` keeps them until they are unbound.
            let code = unsafe {
                SQLBindCol(raw.statement(), number, c_type, values, stride as Len, indicators)
            };
            raw.check(code, "SQLBindCol")?;
        }
        Ok(())
    }

    /// Fetches the next rows, and returns how many; 0 at the end.
    #[inline]
    pub fn fetch(&mut self) -> Result<usize> {
        self.mark();
        // SAFETY: the handle is live, and each bound array holds the rows that a fetch asks for.
        let code = self.read(|raw| unsafe { SQLFetch(raw.statement()) })?;
        self.fetched(code)
    }

    /// As `fetch`, from the given row of a static cursor, counted from 1.
    pub fn fetch_from(&mut self, row: u64) -> Result<usize> {
        self.mark();
        let absolute = FetchOrientation::Absolute;
        // SAFETY: as in `fetch`.
        let code =
            self.read(move |raw| unsafe { SQLFetchScroll(raw.statement(), absolute, row as Len) })?;
        self.fetched(code)
    }

    #[inline]
    fn mark(&mut self) {
        for column in self.columns.list.iter_mut().filter(|column| column.marked) {
            column.values.bytes_mut().fill(MARK);
        }
    }

    #[inline]
    fn fetched(&mut self, code: SqlReturn) -> Result<usize> {
        if code == SqlReturn::SUCCESS_WITH_INFO {
            self.sort_fetch_records()?;
        }
        if !self.raw.check(code, "SQLFetch")? {
            return Ok(0);
        }
        Ok(self.columns.array_size.map_or(1, |asked| self.columns.fetched[0].min(asked)))
    }

    /// A row that fails inside a block is reported as a mere warning of the fetch.
    #[cold]
    fn sort_fetch_records(&mut self) -> Result<()> {
        for record in self.raw.records() {
            match record.sql_state() {
                // The indicators tell of cut values, and those are read again.
                "01004" => {}
                other if is_notice(other) && other != "01S01" => {
                    self.warnings.push(SqlWarning(record))
                }
                _ => return Err(record),
            }
        }
        Ok(())
    }

    /// The cells that the last fetch put in a column.
    #[inline(always)]
    pub fn fetched_column(&self, column: usize) -> Option<FetchedColumn<'_>> {
        self.columns.list.get(column).map(FetchedColumn)
    }

    /// One cell of the last fetch. A cell of an unbound column counts as cut.
    #[inline(always)]
    pub fn cell(&self, column: usize, row: usize) -> Fetched<'_> {
        self.fetched_column(column).map_or(Fetched::Cut(0), |column| column.cell(row))
    }

    /// Makes a row of the fetched block, from 0, the one that `get_data` reads.
    pub fn position(&mut self, row: usize) -> Result<()> {
        let code = self.read(move |raw| {
            // SAFETY: the handle is live; a driver that refreshes the row writes to bound buffers.
            unsafe {
                SQLSetPos(raw.statement(), (row + 1) as _, Operation::POSITION, Lock::NO_CHANGE)
            }
        })?;
        self.raw.check(code, "SQLSetPos").map(drop)
    }

    /// Reads a whole cell of the current row into `out`. Returns false for NULL.
    ///
    /// `expected` is the length if it is known, which saves calls. With a `spool`, a value of
    /// several megabytes goes there in pieces, and only its end is left in `out`.
    pub fn get_data(
        &mut self,
        column: usize,
        carrier: Carrier,
        expected: usize,
        out: &mut Vec<u8>,
        mut spool: Option<&mut Option<Content>>,
    ) -> Result<bool> {
        let (most, mut begun) = (if spool.is_some() { PIECE } else { 1 << 30 }, false);
        let terminator = if carrier == Carrier::Text { self.encoding().unit() } else { 0 };
        let c_type = carrier.c_type(self.encoding());
        let mut room = expected.clamp(248, most).next_multiple_of(8) + SLACK;
        out.clear();
        loop {
            let start = out.len();
            let mut bytes = std::mem::take(out);
            bytes.try_reserve(room + terminator).map_err(|cause| {
                SqlError::new("HY001", "the value does not fit in memory").with_cause(cause)
            })?;
            bytes.resize(start + room + terminator, 0);
            let (code, indicator);
            (code, indicator, *out) = self.read(move |raw| {
                let (piece, mut indicator) = (&mut bytes[start..], 0);
                let (target, size) = (piece.as_mut_ptr().cast(), piece.len() as Len);
                // SAFETY: the handle is live; `target` holds `size` bytes, more than any fixed type.
                let code = unsafe {
                    SQLGetData(
                        raw.statement(),
                        column as u16 + 1,
                        c_type,
                        target,
                        size,
                        &mut indicator,
                    )
                };
                (code, indicator, bytes)
            })?;
            if !self.raw.check(code, "SQLGetData")? {
                out.truncate(start);
                return if begun { Ok(true) } else { Err(unreadable(column, "has no data")) };
            }
            let remaining = match (indicator, carrier.fixed_size()) {
                (NULL_DATA, _) => return Ok(false),
                (_, Some(size)) => size,
                (NO_TOTAL, None) => room + out.len().max(room),
                (length, None) => usize::try_from(length)
                    .map_err(|_| unreadable(column, "has a negative length"))?,
            };
            out.truncate(start + remaining.min(room));
            if remaining <= room {
                return Ok(true);
            }
            begun = true;
            if let Some(spool) = spool.as_deref_mut().filter(|_| out.len() >= PIECE) {
                spool.get_or_insert_with(Content::binary).append(out)?;
                out.clear();
            }
            let free = most.saturating_sub(if spool.is_some() { out.len() } else { 0 });
            room = (remaining - room).min(free).next_multiple_of(8) + SLACK;
        }
    }
}

#[cold]
fn unreadable(column: usize, problem: &str) -> SqlError {
    SqlError::new(state::GENERAL, format!("the driver says that column {} {problem}", column + 1))
}
