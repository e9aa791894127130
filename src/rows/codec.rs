//! A compact form of values, for bytes that this process wrote itself.

use jiff::civil::{Date, DateTime, Time};
use jiff::tz::Offset;

use crate::types::{DecimalRef, LargeValue, OffsetDateTime, OffsetTime, ValueRef};
use crate::types::{JsonRef, RowId, Uuid};

const NULL: u8 = 0;
const FALSE: u8 = 1;
const TRUE: u8 = 2;
const INT: u8 = 3;
const LONG: u8 = 4;
const REAL: u8 = 5;
const DOUBLE: u8 = 6;
const DECIMAL: u8 = 7;
const TEXT: u8 = 8;
const BYTES: u8 = 9;
const DATE: u8 = 10;
const TIME: u8 = 11;
const TIMESTAMP: u8 = 12;
const TIME_TZ: u8 = 13;
const TIMESTAMP_TZ: u8 = 14;
/// A long value that could not be read. Decoding it fails.
const UNREADABLE: u8 = 253;
const LARGE: u8 = 254;
const UUID: u8 = 40;
const JSON: u8 = 41;
const ROW_ID: u8 = 42;
/// Starts no value, so that a user of the codec can mark something else.
pub(super) const UNUSED_TAG: u8 = 255;

#[inline(always)]
pub(super) fn encode(value: ValueRef<'_>, out: &mut Vec<u8>) {
    let mut put = |tag: u8, pieces: &[&[u8]]| {
        out.push(tag);
        pieces.iter().for_each(|piece| out.extend_from_slice(piece));
    };
    match value {
        ValueRef::Null => put(NULL, &[]),
        ValueRef::Boolean(value) => put(if value { TRUE } else { FALSE }, &[]),
        ValueRef::Integer(value) => match i32::try_from(value) {
            Ok(small) => put(INT, &[&small.to_le_bytes()]),
            Err(_) => put(LONG, &[&value.to_le_bytes()]),
        },
        ValueRef::Real(value) => put(REAL, &[&value.to_le_bytes()]),
        ValueRef::Double(value) => put(DOUBLE, &[&value.to_le_bytes()]),
        ValueRef::Uuid(id) => put(UUID, &[id.as_bytes()]),
        ValueRef::Json(json) => put_sized(JSON, json.as_str().as_bytes(), out),
        ValueRef::RowId(id) => put_sized(ROW_ID, &id.get_bytes(), out),
        ValueRef::Date(date) => put(DATE, &[&date_bytes(date)]),
        ValueRef::Time(time) => put(TIME, &[&time_bytes(time)]),
        ValueRef::Timestamp(at) => {
            put(TIMESTAMP, &[&date_bytes(at.date()), &time_bytes(at.time())])
        }
        ValueRef::TimeTz(at) => {
            put(TIME_TZ, &[&time_bytes(at.time()), &at.offset().seconds().to_le_bytes()]);
        }
        ValueRef::TimestampTz(at) => {
            let (local, offset) = (at.date_time(), at.offset().seconds().to_le_bytes());
            put(TIMESTAMP_TZ, &[&date_bytes(local.date()), &time_bytes(local.time()), &offset]);
        }
        ValueRef::Decimal(value) => put_sized(DECIMAL, value.to_string().as_bytes(), out),
        ValueRef::Array(_) | ValueRef::Struct(_) => {
            put_sized(TEXT, value.to_string().as_bytes(), out);
        }
        ValueRef::Text(text) => put_sized(TEXT, text.as_bytes(), out),
        ValueRef::Bytes(bytes) => put_sized(BYTES, bytes, out),
        ValueRef::Large(large) => encode_loaded(large, out),
    }
}

#[cold]
fn encode_loaded(large: &LargeValue, out: &mut Vec<u8>) {
    match large.clone().load() {
        Ok(loaded) => encode(loaded, out),
        Err(_) => out.push(UNREADABLE),
    }
}

/// Stands for a long value that stays on disk, by its place in a list beside the bytes.
pub(super) fn encode_large(place: usize, out: &mut Vec<u8>) {
    out.push(LARGE);
    out.extend_from_slice(&(place as u64).to_le_bytes());
}

/// Reads what `encode_large` wrote, if that comes next.
#[inline]
pub(super) fn decode_large(input: &mut &[u8]) -> Option<usize> {
    *input = input.strip_prefix(&[LARGE])?;
    usize::try_from(u64::from_le_bytes(take(input)?)).ok()
}

/// The length takes one byte, or the byte 255 and eight more.
fn put_sized(tag: u8, bytes: &[u8], out: &mut Vec<u8>) {
    out.extend_from_slice(&[tag, bytes.len().min(255) as u8]);
    if bytes.len() >= 255 {
        out.extend_from_slice(&(bytes.len() as u64).to_le_bytes());
    }
    out.extend_from_slice(bytes);
}

fn date_bytes(date: Date) -> [u8; 4] {
    let [low, high] = date.year().to_le_bytes();
    [low, high, date.month() as u8, date.day() as u8]
}

fn time_bytes(time: Time) -> [u8; 7] {
    let [a, b, c, d] = time.subsec_nanosecond().to_le_bytes();
    [time.hour() as u8, time.minute() as u8, time.second() as u8, a, b, c, d]
}

/// Reads one value off the front of `input`; `None` if the bytes are not what `encode` wrote.
#[inline(always)]
pub(super) fn decode<'a>(input: &mut &'a [u8]) -> Option<ValueRef<'a>> {
    let [tag] = take(input)?;
    Some(match tag {
        NULL => ValueRef::Null,
        FALSE | TRUE => ValueRef::Boolean(tag == TRUE),
        INT => ValueRef::Integer(i32::from_le_bytes(take(input)?).into()),
        LONG => ValueRef::Integer(i64::from_le_bytes(take(input)?)),
        REAL => ValueRef::Real(f32::from_le_bytes(take(input)?)),
        DOUBLE => ValueRef::Double(f64::from_le_bytes(take(input)?)),
        DECIMAL => ValueRef::Decimal(DecimalRef::from_checked_text(take_text(input)?)),
        TEXT => ValueRef::Text(take_text(input)?),
        BYTES => ValueRef::Bytes(take_sized(input)?),
        UUID => ValueRef::Uuid(Uuid::from_bytes(take(input)?)),
        JSON => ValueRef::Json(JsonRef::from_checked_text(take_text(input)?)),
        ROW_ID => ValueRef::RowId(RowId::from_bytes(take_sized(input)?).ok()?),
        DATE => ValueRef::Date(take_date(input)?),
        TIME => ValueRef::Time(take_time(input)?),
        TIMESTAMP => ValueRef::Timestamp(take_timestamp(input)?),
        TIME_TZ => ValueRef::TimeTz(OffsetTime::new(take_time(input)?, take_offset(input)?)),
        TIMESTAMP_TZ => {
            ValueRef::TimestampTz(OffsetDateTime::new(take_timestamp(input)?, take_offset(input)?))
        }
        _ => return None,
    })
}

#[inline]
pub(super) fn take<const N: usize>(input: &mut &[u8]) -> Option<[u8; N]> {
    let (first, rest) = input.split_first_chunk()?;
    *input = rest;
    Some(*first)
}

#[inline(always)]
fn take_sized<'a>(input: &mut &'a [u8]) -> Option<&'a [u8]> {
    let length = match take(input)? {
        [255] => usize::try_from(u64::from_le_bytes(take(input)?)).ok()?,
        [short] => short.into(),
    };
    input.split_off(..length)
}

#[inline(always)]
fn take_text<'a>(input: &mut &'a [u8]) -> Option<&'a str> {
    std::str::from_utf8(take_sized(input)?).ok()
}

#[inline(always)]
fn take_date(input: &mut &[u8]) -> Option<Date> {
    let [low, high, month, day] = take(input)?;
    Date::new(i16::from_le_bytes([low, high]), month as i8, day as i8).ok()
}

#[inline(always)]
fn take_time(input: &mut &[u8]) -> Option<Time> {
    let [hour, minute, second, nanosecond @ ..] = take::<7>(input)?;
    Time::new(hour as i8, minute as i8, second as i8, i32::from_le_bytes(nanosecond)).ok()
}

#[inline(always)]
fn take_timestamp(input: &mut &[u8]) -> Option<DateTime> {
    Some(DateTime::from_parts(take_date(input)?, take_time(input)?))
}

fn take_offset(input: &mut &[u8]) -> Option<Offset> {
    Offset::from_seconds(i32::from_le_bytes(take(input)?)).ok()
}
