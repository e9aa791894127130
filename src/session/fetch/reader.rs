//! Moves a result's rows from the driver into blocks, with every value whole.

use std::sync::Arc;

use super::decode::{Decoder, spelled_double};
use super::large;
use crate::dialect::{Decode, Reading, Recovery};
use crate::error::{Result, SqlError, state};
use crate::odbc::{self, ARRAY_ROWS, Carrier, Description, Fetched, FetchedColumn};
use crate::rows::{Block, Columns};
use crate::types::{JdbcType, ValueRef, text};

/// Rows fetched one at a time before arrays are bound, so that a short result stays cheap.
const WARM_UP_ROWS: u64 = 16;
/// The arrays of one fetch should stay in the processor's cache.
const ARRAY_BYTES: usize = 128 * 1024;
/// Fewer rows are quicker to decode one by one than column by column.
const SHORTEST_RUN: usize = 4;
/// A buffer grows for values up to this size; longer ones are always read by themselves.
const WIDEST_ROOM: usize = 8 * 1024;

pub(in crate::session) struct Reader {
    pub columns: Arc<Columns>,
    /// As the driver gave them, to notice a change.
    pub descriptions: Vec<Description>,
    pub readings: Vec<Reading>,
    pub decoder: Decoder,
    recovery: Recovery,
    /// No value should overflow its buffer, so arrays need no recovery.
    all_bounded: bool,
    /// The array size that the buffers are bound for, if they are.
    bound: Option<usize>,
    /// The rows of the last fetch, and how many of them were taken.
    fetched: usize,
    taken: usize,
    /// Where the next of them with a value that did not fit is, or their end.
    whole_end: usize,
    /// One of them must be read again, so the rest are decoded one by one.
    singly: bool,
    /// Rows taken from this result.
    position: u64,
    ended: bool,
    /// For each column, the values that a wider buffer would have held, and the longest of them.
    misses: Vec<(u64, usize)>,
    widen: bool,
    /// Some reading is typed by the first row.
    has_open_types: bool,
    long_value: Vec<u8>,
}

impl Reader {
    pub fn new(
        columns: Arc<Columns>,
        descriptions: Vec<Description>,
        readings: Vec<Reading>,
        recovery: Recovery,
        decoder: Decoder,
    ) -> Self {
        let misses = vec![(0, 0); readings.len()];
        Self {
            has_open_types: readings.iter().any(|reading| reading.typed_by_first_row),
            all_bounded: readings.iter().all(|reading| reading.bounded),
            columns,
            descriptions,
            readings,
            decoder,
            recovery,
            bound: None,
            fetched: 0,
            taken: 0,
            whole_end: 0,
            singly: false,
            position: 0,
            ended: false,
            misses,
            widen: false,
            long_value: Vec::new(),
        }
    }

    /// Starts on a new result of the same shape.
    pub fn rewind(&mut self) {
        (self.fetched, self.taken, self.position, self.ended) = (0, 0, 0, false);
        self.decoder.begin_result();
    }

    /// Goes on with the same result, whose next rows the handle now holds.
    pub fn resume(&mut self) {
        (self.fetched, self.taken, self.ended) = (0, 0, false);
    }

    pub fn position(&self) -> u64 {
        self.position
    }

    pub fn has_ended(&self) -> bool {
        self.ended
    }

    /// Adds rows to `block` until it is full or has gained `limit`. Returns false at the end.
    pub fn fill(
        &mut self,
        statement: &mut odbc::Statement,
        block: &mut Block,
        limit: u64,
    ) -> Result<bool> {
        let end = self.position.saturating_add(limit);
        while !self.ended && self.position < end && !block.is_full() {
            if self.taken == self.fetched {
                self.bind(statement)?;
                (self.fetched, self.taken) = (statement.fetch()?, 0);
                if self.fetched == 0 {
                    self.ended = true;
                    return Ok(false);
                }
                if self.position == 0 && self.has_open_types {
                    self.type_by_first_row(statement);
                }
            }
            if self.bound > Some(1) && self.take_whole_rows(statement, block, end)? {
                continue;
            }
            if self.recovery == Recovery::Rewind
                && self.bound != Some(1)
                && self.whole_end == self.taken
            {
                // Going back costs time that grows with the row number, so it is done only once.
                self.give_up_arrays();
                self.bind(statement)?;
                (self.fetched, self.taken) = (statement.fetch_from(self.position + 1)?, 0);
                if self.fetched == 0 {
                    return Err(lost_row());
                }
            }
            self.take_row(statement, block)?;
        }
        Ok(!self.ended)
    }

    /// The driver takes a spelled double for text, and any whole number for an INTEGER.
    #[inline(never)]
    fn type_by_first_row(&mut self, statement: &odbc::Statement) {
        let is_big = |bytes| text::parse_i64(bytes).is_some_and(|it| i32::try_from(it).is_err());
        let open = self.readings.iter_mut().enumerate().filter(|it| it.1.typed_by_first_row);
        let mut revised = None;
        for (index, reading) in open {
            let Fetched::Whole(bytes) = statement.cell(index, 0) else { continue };
            let (jdbc_type, decode, precision) = match reading.decode {
                Decode::Integer if is_big(bytes) => (JdbcType::BigInt, Decode::Integer, 19),
                Decode::Text if reading.spelled_doubles && spelled_double(bytes).is_some() => {
                    (JdbcType::Double, Decode::Double, 17)
                }
                _ => continue,
            };
            (reading.decode, reading.typed_by_first_row) = (decode, false);
            let columns =
                revised.get_or_insert_with(|| self.columns.first(self.columns.list.len()));
            let column = &mut columns.list[index];
            (column.jdbc_type, column.precision, column.hex_blobs) = (jdbc_type, precision, false);
            column.type_name = Some(jdbc_type.name().into());
        }
        if let Some(columns) = revised {
            self.columns = Arc::new(columns);
        }
    }

    /// Takes the fetched rows up to the next cut value, column by column. Returns whether it did.
    #[inline(never)]
    fn take_whole_rows(
        &mut self,
        statement: &odbc::Statement,
        block: &mut Block,
        end: u64,
    ) -> Result<bool> {
        let (first, width) = (self.taken, self.readings.len());
        let columns = (0..width).map_while(|column| statement.fetched_column(column));
        self.singly &= first > 0;
        if first == 0 || first > self.whole_end {
            let whole_end =
                |end, cells: FetchedColumn<'_>| cells.first_cut(first..end).unwrap_or(end);
            self.whole_end = columns.clone().fold(self.fetched, whole_end);
        }
        let wanted = (end - self.position).min((Block::ROWS - block.rows()) as u64) as usize;
        let count = wanted.min(self.whole_end - first);
        if self.singly || count < SHORTEST_RUN {
            return Ok(false);
        }
        let mut run = block.begin_rows(count, width);
        for (index, (reading, cells)) in self.readings.iter().zip(columns).enumerate() {
            if !self.decoder.set_column(&mut run, index, reading, cells, first..first + count)? {
                self.singly = true;
                return Ok(false);
            }
        }
        run.finish();
        self.taken += count;
        self.position += count as u64;
        Ok(true)
    }

    #[inline(always)]
    fn take_row(&mut self, statement: &mut odbc::Statement, block: &mut Block) -> Result<()> {
        for column in 0..self.readings.len() {
            match statement.cell(column, self.taken) {
                Fetched::Whole(bytes) => {
                    if !self.decoder.push(block, &self.readings[column], bytes)? {
                        self.take_long_value(statement, block, column, 0)?;
                    }
                }
                Fetched::Null => block.push(ValueRef::Null)?,
                Fetched::Cut(length) => self.take_long_value(statement, block, column, length)?,
            }
        }
        block.end_row();
        self.taken += 1;
        self.position += 1;
        Ok(())
    }

    #[inline(never)]
    fn take_long_value(
        &mut self,
        statement: &mut odbc::Statement,
        block: &mut Block,
        column: usize,
        length: usize,
    ) -> Result<()> {
        let is_bound = statement.fetched_column(column).is_some();
        match (self.recovery, self.bound > Some(1)) {
            (Recovery::Unbound, _) | (Recovery::SingleRow, true) if is_bound => {
                return Err(beyond_its_type(column));
            }
            (_, true) => statement.position(self.taken)?,
            _ => {}
        }
        let mut reading = self.readings[column];
        if is_bound && matches!(reading.layout.carrier, Carrier::Timestamp | Carrier::Ascii) {
            reading.layout.carrier = Carrier::Text;
        }
        let (carrier, mut spooled) = (reading.layout.carrier, None);
        let spools = large::may_spool(&reading) && self.decoder.max_field_size == usize::MAX;
        let spool = spools.then_some(&mut spooled);
        let found = match reading.in_one_piece {
            true => statement.get_text_at_once(column, reading.layout.room, &mut self.long_value),
            false => statement.get_data(column, carrier, length, &mut self.long_value, spool),
        };
        if !found? {
            return block.push(ValueRef::Null);
        }
        if let Some(raw) = spooled
            && let Some(value) =
                large::finish_cell(raw, &mut self.long_value, &reading, statement.value_encoding)?
        {
            return block.push(ValueRef::Large(&value));
        }
        self.decoder.push(block, &reading, &self.long_value)?;
        if (reading.layout.room + 1..=WIDEST_ROOM).contains(&self.long_value.len()) {
            let (count, longest) = &mut self.misses[column];
            (*count, *longest) = (*count + 1, self.long_value.len().max(*longest));
            self.widen |= *count >= WARM_UP_ROWS && *count > self.position / 16;
        } else if self.long_value.capacity() > 4 << 20 {
            self.long_value = Vec::new();
        }
        Ok(())
    }

    /// Binds buffers that suit the result so far, unless the bound ones do.
    #[inline]
    fn bind(&mut self, statement: &mut odbc::Statement) -> Result<()> {
        let is_long = self.position >= WARM_UP_ROWS && !self.readings.is_empty();
        let arrays = (is_long || self.bound > Some(1))
            && (self.all_bounded || matches!(self.recovery, Recovery::Position | Recovery::Rewind));
        if !self.widen && self.bound.is_some_and(|rows| (rows > 1) == arrays) {
            return Ok(());
        }
        self.rebind(statement, arrays)
    }

    #[cold]
    fn rebind(&mut self, statement: &mut odbc::Statement, mut arrays: bool) -> Result<()> {
        // Rows that the driver does not hold cannot be gone back to.
        if arrays
            && self.recovery == Recovery::Rewind
            && !(statement.buffered || statement.has_static_cursor())
        {
            self.give_up_arrays();
            arrays = false;
        }
        for (reading, misses) in self.readings.iter_mut().zip(&mut self.misses) {
            let (count, longest) = std::mem::take(misses);
            if count >= WARM_UP_ROWS / 4 {
                reading.layout.room = reading.layout.room.max(longest.next_power_of_two());
            }
        }
        let row_bytes: usize = self.readings.iter().map(|reading| reading.layout.room + 16).sum();
        let rows = if arrays { (ARRAY_BYTES / row_bytes.max(1)).clamp(2, ARRAY_ROWS) } else { 1 };
        (self.bound, self.widen) = (None, false);
        // SQLGetData is sure to work only after the last bound column.
        let rereads = self.recovery != Recovery::Unbound;
        let leading = self.readings.iter().take_while(|it| rereads || it.bounded);
        let rows = statement.bind_columns(leading.map(|it| it.layout), rows)?;
        if arrays && rows == 1 {
            self.give_up_arrays();
        }
        self.bound = Some(rows);
        Ok(())
    }

    pub fn give_up_arrays(&mut self) {
        self.all_bounded = false;
        if self.recovery != Recovery::Unbound {
            self.recovery = Recovery::SingleRow;
        }
    }
}

#[cold]
fn beyond_its_type(column: usize) -> SqlError {
    let message = format!(
        "a value of column {} is not of the type or size that the driver declared, and cannot be \
         read again; set odbridge.recovery=unbound",
        column + 1
    );
    SqlError::new(state::RIGHT_TRUNCATION, message)
}

fn lost_row() -> SqlError {
    SqlError::new(state::GENERAL, "the driver lost a row that holds a long value")
}
