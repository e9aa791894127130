//! The canonical text of each value, the same whichever database it came from.

use jiff::tz::Offset;

use super::parse_f64;
use crate::types::{Date, DateTime, Time, ValueRef};

/// Appends the canonical text; `NULL` for NULL. A decimal past the digit limit keeps an exponent.
pub(crate) fn write_value(out: &mut String, value: ValueRef<'_>) {
    match value {
        ValueRef::Null => out.push_str("NULL"),
        ValueRef::Boolean(flag) => out.push_str(if flag { "true" } else { "false" }),
        ValueRef::Integer(number) => out.push_str(itoa::Buffer::new().format(number)),
        ValueRef::Real(number) => {
            // ryu turns to an exponent at other sizes for an f32. A double keeps its nine digits.
            let same_digits = with_float_text(number, |text| parse_f64(text.as_bytes()));
            write_value(out, ValueRef::Double(same_digits.unwrap_or(number.into())));
        }
        ValueRef::Double(number) => with_float_text(number, |text| out.push_str(text)),
        ValueRef::Decimal(number) => match number.as_canonical() {
            Some(text) => out.push_str(text),
            None => number.write(out),
        },
        ValueRef::Text(text) => out.push_str(text),
        ValueRef::Bytes(bytes) => write_hex(out, bytes),
        ValueRef::Array(array) => crate::types::structured::write_array(out, array),
        ValueRef::Struct(record) => crate::types::structured::write_struct(out, record),
        ValueRef::Large(large) => match large.load() {
            Ok(loaded) => write_value(out, loaded),
            Err(error) => out.push_str(&format!("<{error}>")),
        },
        ValueRef::Uuid(id) => id.write(out),
        ValueRef::Json(json) => out.push_str(json.as_str()),
        ValueRef::RowId(id) => id.write(out),
        ValueRef::Date(date) => write_date(out, date),
        ValueRef::Time(time) => write_time(out, time),
        ValueRef::Timestamp(stamp) => write_timestamp(out, stamp),
        ValueRef::TimeTz(zoned) => {
            write_time(out, zoned.time());
            write_offset(out, zoned.offset());
        }
        ValueRef::TimestampTz(zoned) => {
            write_timestamp(out, zoned.date_time());
            write_offset(out, zoned.offset());
        }
    }
}

/// Lends the shortest digits that read back as `number`.
pub(crate) fn with_float_text<T>(number: impl ryu::Float, read: impl FnOnce(&str) -> T) -> T {
    read(match ryu::Buffer::new().format(number) {
        "inf" => "Infinity",
        "-inf" => "-Infinity",
        text => text.strip_suffix(".0").unwrap_or(text),
    })
}

/// In pieces, since `hex::encode` takes four times as long.
fn write_hex(out: &mut String, bytes: &[u8]) {
    let mut buffer = [0; 256];
    out.reserve(bytes.len() * 2);
    for piece in bytes.chunks(buffer.len() / 2) {
        let digits = &mut buffer[..piece.len() * 2];
        hex::encode_to_slice(piece, digits).expect("there are two digits for each byte");
        out.push_str(str::from_utf8(digits).expect("hex digits are ASCII"));
    }
}

/// `number` is below 100.
#[inline]
fn write_pair(out: &mut String, number: u8) {
    out.push(char::from(b'0' + number / 10));
    out.push(char::from(b'0' + number % 10));
}

#[inline]
fn write_field(out: &mut String, separator: char, number: u8) {
    out.push(separator);
    write_pair(out, number);
}

fn write_date(out: &mut String, date: Date) {
    if date.year() < 0 {
        out.push('-');
    }
    let year = date.year().unsigned_abs();
    write_pair(out, (year / 100) as u8);
    write_pair(out, (year % 100) as u8);
    write_field(out, '-', date.month().unsigned_abs());
    write_field(out, '-', date.day().unsigned_abs());
}

fn write_time(out: &mut String, time: Time) {
    write_pair(out, time.hour().unsigned_abs());
    write_field(out, ':', time.minute().unsigned_abs());
    write_field(out, ':', time.second().unsigned_abs());
    if time.subsec_nanosecond() != 0 {
        // The added 1 in front keeps the fraction's leading zeros.
        let mut buffer = itoa::Buffer::new();
        let digits = buffer.format(1_000_000_000 + time.subsec_nanosecond());
        out.push('.');
        out.push_str(digits[1..].trim_end_matches('0'));
    }
}

fn write_timestamp(out: &mut String, stamp: DateTime) {
    write_date(out, stamp.date());
    out.push(' ');
    write_time(out, stamp.time());
}

fn write_offset(out: &mut String, offset: Offset) {
    let total = offset.seconds().unsigned_abs();
    write_field(out, if offset.is_negative() { '-' } else { '+' }, (total / 3600) as u8);
    write_field(out, ':', (total / 60 % 60) as u8);
    let seconds = (total % 60) as u8;
    if seconds != 0 {
        write_field(out, ':', seconds);
    }
}
