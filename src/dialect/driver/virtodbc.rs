//! The driver of Virtuoso 7.2.5.

use super::{Cancellation, Profile};
use crate::dialect::{Decode, Probe, Reading, reading, writing};
use crate::error::Result;
use crate::odbc::{Binding, Carrier, Data, Description, Encoding, SqlType};
use crate::rows::{Argument, Column};
use crate::types::{ValueRef, text};

const MOST_DIGITS: usize = 40;

/// Each of these prevents a crash or a changed value. All else is probed, as for any stranger.
pub(super) const PROFILE: Profile = Profile {
    name: "virtodbc",
    library: Some("virtodbc"),
    // Its wide calls take `wchar_t`, which unixODBC does not pass on. Its wide values do too.
    encoding: Encoding::Latin1,
    value_encoding: Some(Encoding::Utf32),
    quote_option,
    // SQLCancel reads from the socket that the running call is reading.
    cancellation: Cancellation::Never,
    bind,
    narrows_silently: true,
    read_column,
    // The newer calls write a name's length past the end of a variable of their own.
    has_odbc2_attributes: true,
    ..Profile::GENERIC
};

/// The driver takes braces as part of the value.
fn quote_option(_key: &str, value: &str) -> Result<String, &'static str> {
    if value.contains(';') { Err("holds a semicolon") } else { Ok(value.to_owned()) }
}

fn bind<'a>(argument: Argument<'a>, scratch: &'a mut String) -> Binding<'a> {
    match argument.value {
        // The driver reads 64 bits of SQL_C_SLONG, and 32 of narrow text.
        ValueRef::Boolean(on) => {
            Binding::new(Data::Text(if on { "1" } else { "0" }), SqlType::INTEGER)
        }
        ValueRef::Integer(_) => {
            Binding::new(Data::Text(writing::text_of(argument.value, scratch)), SqlType::INTEGER)
        }
        // It parses a time only behind a date. This is the one that the server gives to times.
        ValueRef::Time(_) => {
            scratch.push_str("1998-09-01 ");
            text::write_value(scratch, argument.value);
            Binding::new(Data::Ascii(scratch), SqlType::TIMESTAMP)
        }
        // It takes the size for an array's stride.
        _ => Binding { size: None, ..writing::standard(argument, scratch) },
    }
}

fn read_column(mut probe: Probe<'_>) -> Result<(Column, Reading)> {
    if probe.description.sql_type == SqlType::INTEGER && probe.description.size > 10 {
        probe.description.sql_type = SqlType::EXT_BIG_INT;
    }
    let Description { size, digits, .. } = probe.description;
    let (column, mut reading) = reading::standard(probe);
    match reading.decode {
        // It drops trailing zeros. A decimal that was declared without a scale has the most digits.
        Decode::Decimal(_) if size < MOST_DIGITS => {
            reading.decode = Decode::Decimal(u8::try_from(digits).unwrap_or(0));
        }
        // As text, each may come with the other or with a zone, by how it was written.
        Decode::Date | Decode::Time => reading.layout.carrier = Carrier::Timestamp,
        _ => {}
    }
    Ok((column, reading))
}
