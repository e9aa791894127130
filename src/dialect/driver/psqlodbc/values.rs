//! Values, which travel as text between the driver and the server.

use crate::dialect::reading::{self, Decode, Probe, Reading};
use crate::dialect::writing;
use crate::error::Result;
use crate::odbc::{Binding, Carrier, Data, SqlType};
use crate::rows::{Argument, Column, SecondReading};
use crate::types::{JdbcType, ValueRef};

/// The size that the driver reports for text with no bound.
const UNBOUNDED: u32 = 8190;
/// The precision that it reports for a NUMERIC with no bound, unless a value is longer.
const UNBOUNDED_DIGITS: u32 = 28;
const DOUBLE_DIGITS: u32 = 17;

pub(super) fn read_column(mut probe: Probe<'_>) -> Result<(Column, Reading)> {
    let zoned =
        probe.description.sql_type == SqlType::TIMESTAMP && probe.type_name()? == "timestamptz";
    let shown_as = reading::standard_type(probe.description.sql_type);
    let is_text = matches!(shown_as, JdbcType::VarChar | JdbcType::LongVarChar);
    let named = (is_text || shown_as == JdbcType::Double).then(|| probe.type_name()).transpose()?;
    // On a connection that lacks our options, these may be shown as text or as doubles.
    match named.as_deref() {
        Some("bool") => probe.description.sql_type = SqlType::EXT_BIT,
        Some("int8") => probe.description.sql_type = SqlType::EXT_BIG_INT,
        Some("numeric") => probe.description.sql_type = SqlType::NUMERIC,
        _ => {}
    }
    let (mut column, mut reading) = reading::standard(probe);
    match named.as_deref().filter(|_| is_text) {
        Some("" | "unknown") => (column.hidden_type, column.precision) = (true, 0),
        Some(name) if name.starts_with("interval") => {
            (column.jdbc_type, column.precision) = (JdbcType::Other, 0)
        }
        Some("xml") => (column.jdbc_type, column.precision) = (JdbcType::SqlXml, 0),
        Some("refcursor") => (column.jdbc_type, column.precision) = (JdbcType::RefCursor, 0),
        _ => {}
    }
    // As text the driver would parse it all the same, and then print it again.
    if column.jdbc_type == JdbcType::Timestamp {
        (reading.layout.carrier, reading.invents_dates) = (Carrier::Timestamp, true);
    }
    reading.invents_dates |= column.jdbc_type == JdbcType::Date;
    if named.as_deref() == Some("money") {
        column.second_reading = Some(SecondReading::Money);
    }
    match column.jdbc_type {
        JdbcType::SmallInt | JdbcType::Integer | JdbcType::BigInt => {
            reading.layout.carrier = Carrier::Signed
        }
        JdbcType::Double if column.precision == DOUBLE_DIGITS => {}
        JdbcType::Timestamp if zoned => {
            column.jdbc_type = JdbcType::TimestampWithTimezone;
            reading.decode = Decode::SessionTimestamp;
        }
        // The driver would round a float twice, and takes money for a double.
        JdbcType::Real | JdbcType::Double => reading.layout.carrier = Carrier::Text,
        // The driver leaves a time's fraction out of its size, and counts a UUID's terminator.
        JdbcType::Time if column.scale > 0 => column.precision = 9 + column.scale.unsigned_abs(),
        JdbcType::Other if reading.decode == Decode::LowerCase => column.precision = 36,
        JdbcType::Numeric => column.made_up_precision = Some(UNBOUNDED_DIGITS),
        JdbcType::LongVarChar => {
            column.jdbc_type = JdbcType::VarChar;
            column.precision = if column.precision == UNBOUNDED { 0 } else { column.precision };
        }
        JdbcType::VarBinary | JdbcType::LongVarBinary => {
            (column.jdbc_type, column.precision) = (JdbcType::LongVarBinary, 0);
        }
        _ => {}
    }
    Ok((column, reading))
}

pub(super) fn bind<'a>(argument: Argument<'a>, scratch: &'a mut String) -> Binding<'a> {
    let value = argument.value;
    match value {
        ValueRef::Null | ValueRef::Bytes(_) | ValueRef::Large(_) => {
            writing::untyped(value, scratch)
        }
        _ => {
            let text = match year_of(value) {
                Some(year @ ..1) => before_christ(value, year, scratch),
                _ => writing::text_of(value, scratch),
            };
            Binding::new(Data::Text(text), SqlType::VARCHAR)
        }
    }
}

fn year_of(value: ValueRef<'_>) -> Option<i16> {
    match value {
        ValueRef::Date(date) => Some(date.year()),
        ValueRef::Timestamp(at) => Some(at.year()),
        ValueRef::TimestampTz(at) => Some(at.date_time().year()),
        _ => None,
    }
}

/// The server has no year 0 and none below: it calls that one 1 BC.
#[cold]
fn before_christ<'a>(value: ValueRef<'_>, year: i16, scratch: &'a mut String) -> &'a str {
    let mut written = String::new();
    let signed = writing::text_of(value, &mut written);
    let after_year = signed.trim_start_matches('-').trim_start_matches(char::is_numeric);
    *scratch = format!("{:04}{after_year} BC", 1 - year);
    scratch
}
