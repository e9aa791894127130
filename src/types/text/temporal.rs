//! Dates and times from ISO text. A value that is not on the calendar or the clock is refused.

use jiff::tz::Offset;

use super::split_digits;
use crate::types::{Date, DateTime, OffsetDateTime, OffsetTime, Time, ValueRef};

/// `2024-02-29`.
#[inline(always)]
pub(crate) fn parse_date(bytes: &[u8]) -> Option<Date> {
    let &[y0, y1, y2, y3, b'-', m0, m1, b'-', d0, d1] = bytes else { return None };
    let year = i16::from(pair(y0, y1)?) * 100 + i16::from(pair(y2, y3)?);
    Date::new(year, pair(m0, m1)?, pair(d0, d1)?).ok()
}

/// `23:59:58`, with a fraction of up to nine digits or none.
#[inline(always)]
pub(crate) fn parse_time(bytes: &[u8]) -> Option<Time> {
    let (time, []) = take_time(bytes)? else { return None };
    Some(time)
}

/// A date, a space and a time.
#[inline(always)]
pub(crate) fn parse_timestamp(bytes: &[u8]) -> Option<DateTime> {
    let (date, [b' ', time @ ..]) = take_date(bytes)? else { return None };
    Some(date.to_datetime(parse_time(time)?))
}

/// A time and an offset: `Z`, `+HH`, `+HH:MM` or `+HH:MM:SS`.
#[inline]
pub(crate) fn parse_time_tz(bytes: &[u8]) -> Option<OffsetTime> {
    let (time, offset) = take_time(bytes)?;
    Some(OffsetTime::new(time, parse_offset(offset)?))
}

/// A date, a space, a time and an offset.
#[inline]
pub(crate) fn parse_timestamp_tz(bytes: &[u8]) -> Option<OffsetDateTime> {
    let (date, [b' ', time @ ..]) = take_date(bytes)? else { return None };
    let zoned = parse_time_tz(time)?;
    Some(OffsetDateTime::new(date.to_datetime(zoned.time()), zoned.offset()))
}

/// Whichever of the five temporal values the text spells. Beyond the strict forms it allows `T`
/// for the space, a time without seconds, and a minus before the year or ` BC` at the end.
pub(crate) fn parse_any_temporal(bytes: &[u8]) -> Option<ValueRef<'static>> {
    let dated = match bytes {
        [y0, y1, y2, y3, b'-', m0, m1, b'-', d0, d1, rest @ .., b' ', b'B', b'C'] => {
            let year = i16::from(pair(*y0, *y1)?) * 100 + i16::from(pair(*y2, *y3)?);
            let date = Date::new(1 - year, pair(*m0, *m1)?, pair(*d0, *d1)?);
            Some((date.ok().filter(|_| year > 0)?, rest))
        }
        [b'-', rest @ ..] => {
            let (date, rest) = take_date(rest)?;
            Some((Date::new(-date.year(), date.month(), date.day()).ok()?, rest))
        }
        _ => take_date(bytes),
    };
    let (date, clock) = match dated {
        Some((date, [])) => return Some(ValueRef::Date(date)),
        Some((date, [b' ' | b'T' | b't', clock @ ..])) => (Some(date), clock),
        Some(_) => return None,
        None => (None, bytes),
    };
    let (time, rest) = take_time(clock).or_else(|| take_minutes(clock))?;
    let offset = if rest.is_empty() { None } else { Some(parse_offset(rest)?) };
    Some(match (date.map(|date| date.to_datetime(time)), offset) {
        (None, None) => ValueRef::Time(time),
        (None, Some(offset)) => ValueRef::TimeTz(OffsetTime::new(time, offset)),
        (Some(local), None) => ValueRef::Timestamp(local),
        (Some(local), Some(offset)) => ValueRef::TimestampTz(OffsetDateTime::new(local, offset)),
    })
}

#[inline]
fn pair(tens: u8, ones: u8) -> Option<i8> {
    let (tens, ones) = (tens.wrapping_sub(b'0'), ones.wrapping_sub(b'0'));
    (tens <= 9 && ones <= 9).then(|| (tens * 10 + ones) as i8)
}

#[inline(always)]
fn take_date(bytes: &[u8]) -> Option<(Date, &[u8])> {
    let (date, rest) = bytes.split_at_checked(10)?;
    Some((parse_date(date)?, rest))
}

#[inline(always)]
fn take_time(bytes: &[u8]) -> Option<(Time, &[u8])> {
    let &[h0, h1, b':', m0, m1, b':', s0, s1, ref rest @ ..] = bytes else { return None };
    let (nanoseconds, rest) = match rest {
        [b'.', fraction @ ..] => take_fraction(fraction)?,
        _ => (0, rest),
    };
    Some((Time::new(pair(h0, h1)?, pair(m0, m1)?, pair(s0, s1)?, nanoseconds).ok()?, rest))
}

fn take_minutes(bytes: &[u8]) -> Option<(Time, &[u8])> {
    let &[h0, h1, b':', m0, m1, ref rest @ ..] = bytes else { return None };
    Some((Time::new(pair(h0, h1)?, pair(m0, m1)?, 0, 0).ok()?, rest))
}

#[inline]
fn take_fraction(bytes: &[u8]) -> Option<(i32, &[u8])> {
    const UNIT: [i32; 9] = [100_000_000, 10_000_000, 1_000_000, 100_000, 10_000, 1_000, 100, 10, 1];
    let (digits, rest) = split_digits(bytes);
    let unit = UNIT.get(digits.len().checked_sub(1)?)?;
    Some((digits.iter().fold(0, |sum, digit| sum * 10 + i32::from(digit - b'0')) * unit, rest))
}

/// Some drivers put a space before the offset, and `strftime` leaves out its colon.
fn parse_offset(bytes: &[u8]) -> Option<Offset> {
    let (sign, digits) = match bytes.strip_prefix(b" ").unwrap_or(bytes) {
        [b'Z' | b'z'] => return Some(Offset::UTC),
        [b'+', digits @ ..] => (1, digits),
        [b'-', digits @ ..] => (-1, digits),
        _ => return None,
    };
    let (hours, minutes, seconds) = match *digits {
        [h0, h1] => (pair(h0, h1)?, 0, 0),
        [h0, h1, b':', m0, m1] | [h0, h1, m0, m1] => (pair(h0, h1)?, pair(m0, m1)?, 0),
        [h0, h1, b':', m0, m1, b':', s0, s1] => (pair(h0, h1)?, pair(m0, m1)?, pair(s0, s1)?),
        _ => return None,
    };
    if minutes > 59 || seconds > 59 {
        return None;
    }
    let total = i32::from(hours) * 3600 + i32::from(minutes) * 60 + i32::from(seconds);
    Offset::from_seconds(sign * total).ok()
}
