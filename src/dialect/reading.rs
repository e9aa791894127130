//! How a column is read: its C type, and how that turns into a value.

use std::hash::{BuildHasher, RandomState};
use std::sync::LazyLock;

use super::{Database, Profile, Recovery};
use crate::error::Result;
use crate::odbc::{self, Carrier, Description, Encoding, Field, Layout, SqlType};
use crate::rows::{Column, Meaning};
use crate::types::JdbcType;

/// A described column, and the means to ask the driver more about it.
pub(crate) struct Probe<'a> {
    pub label: String,
    pub description: Description,
    pub statement: &'a mut odbc::Statement,
    pub index: usize,
    pub database: &'a mut dyn Database,
}

/// What a column is, and how to read it faithfully.
pub(crate) type ReadColumn = fn(Probe<'_>) -> Result<(Column, Reading)>;

impl Probe<'_> {
    pub(super) fn type_name(&mut self) -> Result<String> {
        self.statement.type_name(self.index)
    }

    pub(super) fn number(&mut self, field: Field) -> Result<i64> {
        self.statement.column_number(self.index, field)
    }
}

/// What a cell's text or bytes stand for. Text that is not of the expected form stays text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Decode {
    Text,
    /// Text that the driver put in upper case.
    LowerCase,
    Bytes,
    Boolean,
    Integer,
    /// Padded with zeros to at least this many digits after the point.
    Decimal(u8),
    Real,
    Double,
    Date,
    Time,
    Timestamp,
    /// An instant, written without its offset in the session's zone.
    SessionTimestamp,
    /// An instant, written with the offset of the session's zone.
    Instant,
    /// A timestamp with an offset of its own.
    ZonedTimestamp,
}

/// Starts the text of a double that SQL spelled out. It is random, so that no stored text has it.
/// A longer one slows reads, as the driver's copy of the cell then takes a larger block of the heap.
pub(crate) static DOUBLE_MARK: LazyLock<String> = LazyLock::new(|| {
    let letter = |byte: u8| char::from(if byte < 128 { b'A' } else { b'a' } + byte % 26);
    std::iter::once('~').chain(RandomState::new().hash_one(()).to_le_bytes().map(letter)).collect()
});

#[derive(Clone, Copy, Debug)]
pub(crate) struct Reading {
    pub layout: Layout,
    pub decode: Decode,
    /// The column may hold any type, so a cell is decoded only if that keeps its spelling.
    pub loose: bool,
    /// The driver gives stand-ins for the dates that it cannot parse. As a struct, a timestamp may
    /// then come as the start of today.
    pub invents_dates: bool,
    /// A cell may start with [`DOUBLE_MARK`].
    pub spelled_doubles: bool,
    /// The column has no declared type, and its first value may show a better one than the driver's.
    pub typed_by_first_row: bool,
    /// The driver has typed the column by a row of the plan's first run, and keeps to that.
    pub is_guessed: bool,
    /// The room holds every value that the column's type allows.
    pub bounded: bool,
    /// Where it is not bound, one call must read it into that room.
    pub in_one_piece: bool,
}

/// The buffer for a value whose declared size is large or unknown. It grows if values need that.
pub(super) const FIRST_ROOM: usize = 248;

impl Reading {
    pub(super) fn as_text(decode: Decode, room: usize) -> Self {
        Self {
            layout: Layout { carrier: Carrier::Text, room },
            decode,
            loose: false,
            invents_dates: false,
            spelled_doubles: false,
            typed_by_first_row: false,
            is_guessed: false,
            bounded: false,
            in_one_piece: false,
        }
    }

    /// Whether the cell is the text of a number, a date or a time.
    fn is_ascii(&self) -> bool {
        self.layout.carrier == Carrier::Text
            && !matches!(self.decode, Decode::Text | Decode::LowerCase | Decode::Bytes)
    }

    /// Takes the quickest C type and the widest room that what was probed of the driver makes safe.
    pub fn suit_stranger(&mut self, driver: &Profile, description: Description, text: Encoding) {
        let has_blocks = matches!(driver.recovery, Recovery::Position | Recovery::Rewind);
        // Otherwise a cell that is not of its type could not be read again.
        let rereads = driver.recovery != Recovery::Unbound;
        if driver.sizes_hold && !has_blocks && !self.invents_dates {
            self.bound_by(description);
        }
        if !self.is_ascii() {
            return;
        }
        if driver.sizes_hold && self.decode == Decode::Timestamp && (rereads || self.bounded) {
            self.layout.carrier = Carrier::Timestamp;
        } else if !text.is_narrow() && (rereads || driver.sizes_hold) {
            self.layout.carrier = Carrier::Ascii;
        }
    }

    /// Gives room for every value of the declared type, if that has a bound which can be believed.
    fn bound_by(&mut self, Description { sql_type, size, .. }: Description) {
        /// Drivers make up this size, and larger ones, for columns that have none.
        const MADE_UP_SIZE: usize = 255;
        /// A decimal's text may spell out an exponent of 126.
        const DECIMAL_ROOM: usize = 168;
        let is_sized = (1..MADE_UP_SIZE).contains(&size);
        let room = match standard_type(sql_type) {
            JdbcType::Numeric | JdbcType::Decimal if (1..=38).contains(&size) => DECIMAL_ROOM,
            JdbcType::Char | JdbcType::VarChar if is_sized => size * 4,
            JdbcType::Binary | JdbcType::VarBinary if is_sized => size,
            JdbcType::Numeric | JdbcType::Decimal => return,
            _ if self.is_ascii() || self.layout.carrier == Carrier::Double => 48,
            _ => return,
        };
        (self.layout.room, self.bounded) = (room, true);
    }
}

pub(crate) fn standard_type(sql_type: SqlType) -> JdbcType {
    match sql_type {
        SqlType::CHAR | SqlType::EXT_W_CHAR => JdbcType::Char,
        SqlType::VARCHAR | SqlType::EXT_W_VARCHAR => JdbcType::VarChar,
        SqlType::EXT_LONG_VARCHAR | SqlType::EXT_W_LONG_VARCHAR => JdbcType::LongVarChar,
        SqlType::EXT_BIT => JdbcType::Boolean,
        SqlType::FLOAT => JdbcType::Double,
        SqlType::DATETIME => JdbcType::Date,
        SqlType::EXT_TIME_OR_INTERVAL => JdbcType::Time,
        SqlType::EXT_TIMESTAMP => JdbcType::Timestamp,
        // JDBC took these numbers from ODBC.
        SqlType(code @ (-6..=-2 | 2..=8 | 91..=93)) => {
            JdbcType::from_code(code.into()).unwrap_or(JdbcType::Other)
        }
        _ => JdbcType::Other,
    }
}

/// Reads as text whatever has an exact text, so that overflow and bad values are seen here.
pub(super) fn standard(probe: Probe<'_>) -> (Column, Reading) {
    let Description { sql_type, size, digits } = probe.description;
    let jdbc_type = standard_type(sql_type);
    let mut reading = for_type(jdbc_type, size);
    match jdbc_type {
        // In an array, a driver may give a float the room of a double.
        JdbcType::Double | JdbcType::Real => reading.layout.carrier = Carrier::Double,
        _ if jdbc_type.is_binary() => reading.layout.carrier = Carrier::Binary,
        _ if sql_type == SqlType::EXT_GUID => reading.decode = Decode::LowerCase,
        _ => {}
    }
    let mut column = Column::new(probe.label, jdbc_type);
    column.precision = fixed_precision(jdbc_type).unwrap_or(u32::try_from(size).unwrap_or(0));
    column.scale = digits.max(0).into();
    if sql_type == SqlType::EXT_GUID {
        column.meaning = Meaning::Uuid.into();
    }
    (column, reading)
}

pub(super) fn for_type(jdbc_type: JdbcType, size: usize) -> Reading {
    let bounded = |bytes: usize| if size == 0 { FIRST_ROOM } else { bytes.min(FIRST_ROOM) };
    let (decode, room) = match jdbc_type {
        JdbcType::Boolean => (Decode::Boolean, 8),
        JdbcType::TinyInt | JdbcType::SmallInt | JdbcType::Integer | JdbcType::BigInt => {
            (Decode::Integer, 24)
        }
        JdbcType::Numeric | JdbcType::Decimal => (Decode::Decimal(0), size.clamp(24, 96) + 8),
        JdbcType::Real => (Decode::Real, 24),
        JdbcType::Double => (Decode::Double, 24),
        JdbcType::Date => (Decode::Date, 16),
        JdbcType::Time => (Decode::Time, 24),
        JdbcType::Timestamp => (Decode::Timestamp, 32),
        _ if jdbc_type.is_binary() => (Decode::Bytes, bounded(size)),
        _ => (Decode::Text, bounded(size.saturating_mul(4))),
    };
    Reading::as_text(decode, room)
}

/// The digits of the types whose precision is not declared.
pub(super) fn fixed_precision(jdbc_type: JdbcType) -> Option<u32> {
    match jdbc_type {
        JdbcType::Boolean => Some(1),
        JdbcType::TinyInt => Some(3),
        JdbcType::SmallInt => Some(5),
        JdbcType::Integer | JdbcType::Date => Some(10),
        JdbcType::BigInt => Some(19),
        _ => None,
    }
}
