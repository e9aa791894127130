//! Column buffers: binding them, and fetching rows into them.

use std::ops::Range;

use odbc_api::handles::{SqlResult, Statement as _};
use odbc_api::sys::{
    CDataType, FetchOrientation, FreeStmtOption, Len, Lock, NO_TOTAL, NULL_DATA, Operation,
    SQLFetchScroll, SQLSetPos, StatementAttribute,
};

use super::buffer::Buffer;
use super::cells::ends_at;
use super::diagnostics::{is_lacking, is_notice};
use super::direct::Unbuffered;
use super::encoding::Encoding;
use super::handle::{Destination, Raw, caught, returned};
use super::lengths::{self, Width};
use super::statement::Statement;
use crate::error::{Result, SqlError, SqlWarning, state};

/// The C type in which a column is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Carrier {
    Text,
    /// Narrow text whatever the encoding, for a number, a date or a time. Drivers are slow to widen it.
    Ascii,
    Binary,
    Signed,
    Unsigned,
    Double,
    /// ODBC's struct: six 16-bit fields from the year on, then 32 bits of nanoseconds.
    Timestamp,
}

impl Carrier {
    pub(super) fn c_type(self, encoding: Encoding) -> CDataType {
        match self {
            Self::Text => encoding.c_type(),
            Self::Ascii => CDataType::Char,
            Self::Binary => CDataType::Binary,
            Self::Signed => CDataType::SBigInt,
            Self::Unsigned => CDataType::UBigInt,
            Self::Double => CDataType::Double,
            Self::Timestamp => CDataType::TypeTimestamp,
        }
    }

    /// The bytes that end a value, which are those of one code unit.
    pub(super) fn terminator(self, encoding: Encoding) -> usize {
        match self {
            Self::Text => encoding.unit(),
            Self::Ascii => 1,
            _ => 0,
        }
    }

    pub(super) fn fixed_size(self) -> Option<usize> {
        match self {
            Self::Text | Self::Ascii | Self::Binary => None,
            Self::Signed | Self::Unsigned | Self::Double => Some(8),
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
    /// 0 unless it holds text.
    terminator: usize,
    ascii: bool,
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
        let BoundColumn { values, indicators, stride, room, fixed, marked, .. } = self.0;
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
    /// Where it writes each row's status, if it was asked to. Likewise never moved.
    statuses: Vec<u16>,
    width: Width,
    has_ascii: bool,
}

impl BoundColumns {
    /// Learns the width of the driver's lengths from the first rows, and widens narrow ones.
    #[inline(never)]
    fn mend_lengths(&mut self, rows: usize) {
        if self.width == Width::Unknown {
            let mut widths = self.list.iter().map(|column| Width::of(&column.indicators[..rows]));
            self.width = widths.find(|&width| width != Width::Unknown).unwrap_or_default();
        }
        if self.width == Width::Half {
            self.list.iter_mut().for_each(|column| lengths::spread(&mut column.indicators[..rows]));
        }
    }

    /// The length of text that was cut may be too small, as that of another encoding.
    fn doubt_lengths(&mut self, rows: usize) {
        for column in self.list.iter_mut().filter(|column| column.terminator > 0) {
            let unit = column.terminator;
            let cells = column.values.bytes().chunks(column.stride);
            for (length, cell) in column.indicators[..rows].iter_mut().zip(cells) {
                if *length as usize <= column.room && !ends_at(cell, *length as usize, unit) {
                    *length = NO_TOTAL;
                }
            }
        }
    }

    /// Narrow text that may stand for other characters counts as cut, to be read again in full width.
    #[inline(never)]
    fn doubt_ascii(&mut self, rows: usize) {
        for column in self.list.iter_mut().filter(|column| column.ascii) {
            let cells = column.values.bytes().chunks(column.stride);
            for (length, cell) in column.indicators[..rows].iter_mut().zip(cells) {
                if *length as usize <= column.room && !is_plain_ascii(&cell[..*length as usize]) {
                    *length = NO_TOTAL;
                }
            }
        }
    }
}

/// A driver writes `?` or a control character for one that narrow text lacks.
#[inline]
fn is_plain_ascii(text: &[u8]) -> bool {
    text.iter().fold(true, |plain, &byte| plain & (b' '..=b'~').contains(&byte) & (byte != b'?'))
}

/// Room for a terminator, and for a driver that stops short to keep a character whole.
pub(super) const SLACK: usize = 8;
pub(super) const MARK: u8 = 0xff;
/// The most rows of one fetch.
pub(crate) const ARRAY_ROWS: usize = 256;
const ROW_ERROR: u16 = 5;

impl Statement {
    pub fn unbind_columns(&mut self) -> Result<()> {
        if !self.columns.list.is_empty() {
            self.free(FreeStmtOption::Unbind)?;
            self.columns.list.clear();
            self.columns.has_ascii = false;
        }
        if self.columns.array_size.is_some() {
            self.set_number(StatementAttribute::RowArraySize, 1)?;
            self.columns.array_size = None;
        }
        Ok(())
    }

    /// Binds the first columns of the result, for `rows` rows a fetch.
    ///
    /// Returns the rows of a fetch, which are 1 if the driver will not take that many.
    pub fn bind_columns(
        &mut self,
        layouts: impl Iterator<Item = Layout>,
        rows: usize,
    ) -> Result<usize> {
        self.unbind_columns()?;
        let mut raw = self.local()?;
        let rows = if rows > 1 && self.ask_for_arrays(rows)? { rows } else { 1 };
        for (number, Layout { carrier, room }) in (1..=u16::MAX).zip(layouts) {
            let terminator = carrier.terminator(self.value_encoding);
            let room = room * terminator.max(1);
            let stride = carrier.fixed_size().unwrap_or((room + SLACK).next_multiple_of(8));
            let fixed = carrier.fixed_size().is_some();
            let mut column = BoundColumn {
                values: Buffer::new(stride * rows),
                indicators: vec![lengths::UNWRITTEN; rows],
                stride,
                room: if fixed { stride } else { stride - SLACK },
                fixed,
                terminator,
                ascii: carrier == Carrier::Ascii,
                marked: carrier == Carrier::Timestamp,
            };
            let (values, indicators) = (column.values.pointer(), column.indicators.as_mut_ptr());
            self.columns.has_ascii |= column.ascii;
            self.columns.list.push(column);
            let c_type = carrier.c_type(self.value_encoding);
            // SAFETY: both arrays hold `rows` cells, and `self` keeps them until they are unbound.
            let result = caught("SQLBindCol", || unsafe {
                raw.bind_col(number, &mut Destination::new(c_type, values, stride, indicators))
            });
            raw.accept(result)?;
        }
        Ok(rows)
    }

    /// False if the driver lacks arrays or would change their size. It then fetches single rows.
    fn ask_for_arrays(&mut self, rows: usize) -> Result<bool> {
        assert!(rows <= ARRAY_ROWS);
        self.columns.fetched.resize(1, 0);
        self.columns.array_size = Some(rows);
        let count = self.columns.fetched.as_mut_ptr().cast();
        // SAFETY: the vector keeps its one item, and lives as long as the statement.
        let mut taken = unsafe { self.set_attribute(StatementAttribute::RowsFetchedPtr, count) };
        // A driver that holds the result has met its errors already.
        if matches!(taken, Ok(true)) && !self.buffered {
            self.columns.statuses.resize(ARRAY_ROWS, 0);
            let statuses = self.columns.statuses.as_mut_ptr().cast();
            // SAFETY: likewise, and no fetch asks for more rows than it has items.
            taken = unsafe { self.set_attribute(StatementAttribute::RowStatusPtr, statuses) };
        }
        if matches!(taken, Ok(true)) {
            taken = self.set_number(StatementAttribute::RowArraySize, rows);
        }
        match taken {
            Err(error) if is_lacking(&error) => self.columns.array_size = None,
            Err(error) => return Err(error),
            Ok(false) => self.unbind_columns()?,
            Ok(true) => {}
        }
        Ok(self.columns.array_size.is_some())
    }

    /// Fetches the next rows, and returns how many; 0 at the end.
    #[inline]
    pub fn fetch(&mut self) -> Result<usize> {
        if self.lacks_cursor {
            return self.fetch_directly();
        }
        if matches!(self.unbuffered, Unbuffered::Unread | Unbuffered::AtFirstRow) {
            self.keep_stream_open()?;
        }
        self.mark();
        // SAFETY: the handle is live, and each bound array holds the rows that a fetch asks for.
        let result = self.read(|mut raw: Raw| caught("SQLFetch", || unsafe { raw.fetch() }))?;
        self.fetched(result)
    }

    /// As `fetch`, from the given row of a static cursor, counted from 1.
    pub fn fetch_from(&mut self, row: u64) -> Result<usize> {
        self.mark();
        let absolute = FetchOrientation::Absolute;
        // SAFETY: as in `fetch`.
        let code =
            self.read(move |raw| unsafe { SQLFetchScroll(raw.statement(), absolute, row as Len) })?;
        self.fetched(returned(code, "SQLFetchScroll"))
    }

    #[inline]
    pub(super) fn mark(&mut self) {
        for column in self.columns.list.iter_mut().filter(|column| column.marked) {
            column.values.bytes_mut().fill(MARK);
        }
    }

    #[inline]
    pub(super) fn fetched(&mut self, result: SqlResult<()>) -> Result<usize> {
        if self.raw.accept(result)?.is_none() {
            self.take_last_messages();
            return Ok(0);
        }
        let rows = self.columns.array_size.map_or(1, |asked| self.columns.fetched[0].min(asked));
        if self.columns.width != Width::Full {
            self.columns.mend_lengths(rows);
        }
        if matches!(result, SqlResult::SuccessWithInfo(())) || rows == 0 {
            self.review_fetch(rows)?;
        }
        if self.columns.has_ascii {
            self.columns.doubt_ascii(rows);
        }
        Ok(rows)
    }

    /// A row that fails inside a block is reported as a mere warning of the fetch, or by its status.
    #[cold]
    fn review_fetch(&mut self, rows: usize) -> Result<()> {
        let mut truncated = false;
        for record in self.raw.records() {
            match record.sql_state() {
                state::VALUE_CUT => truncated = true,
                other if is_notice(other) && other != "01S01" => {
                    self.warnings.push(SqlWarning(record))
                }
                _ => return Err(record),
            }
        }
        if rows == 0 {
            return Err(SqlError::new(state::GENERAL, "the driver did not count the fetched rows"));
        }
        if self.columns.statuses.iter().take(rows).any(|&status| status == ROW_ERROR) {
            let message = "a row failed, and the driver gave no reason";
            return Err(SqlError::new(state::GENERAL, message).raised_by_driver());
        }
        if truncated {
            self.columns.doubt_lengths(rows);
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
        let direct = self.direct_access();
        let code = self.read(move |raw| {
            // SAFETY: the handle is live; a driver that refreshes the row writes to bound buffers.
            unsafe {
                match direct {
                    Some(direct) => direct.position(row + 1),
                    None => SQLSetPos(
                        raw.statement(),
                        (row + 1) as _,
                        Operation::POSITION,
                        Lock::NO_CHANGE,
                    ),
                }
            }
        })?;
        self.raw.check(code, "SQLSetPos").map(drop)
    }
}
