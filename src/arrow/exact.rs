//! Values in Arrow's forms. Where a getter would round or drop a part, these refuse.

use arrow_array::ArrowNativeTypeOp;
use arrow_schema::TimeUnit;

use crate::error::{Result, SqlError, state};
use crate::types::text;
use crate::types::{Date, DateTime, DecimalRef, FromSql, Time, ValueRef};

const EPOCH: Date = Date::constant(1970, 1, 1);
const SECONDS_A_DAY: i64 = 86_400;
const NANOSECONDS_A_SECOND: i32 = 1_000_000_000;

#[cold]
pub(super) fn changed(sql_state: &str, value: ValueRef<'_>) -> SqlError {
    let source = value.jdbc_type();
    SqlError::new(sql_state, format!("the {source} value {value:.80} cannot be held exactly"))
}

#[inline]
pub(super) fn boolean(value: ValueRef<'_>) -> Result<bool> {
    match value {
        ValueRef::Boolean(flag) => Ok(flag),
        ValueRef::Text(_) => value.to_bool(),
        _ => match i64::from_sql(value)? {
            number @ (0 | 1) => Ok(number == 1),
            _ => Err(changed(state::OUT_OF_RANGE, value)),
        },
    }
}

#[inline]
pub(super) fn double(value: ValueRef<'_>) -> Result<f64> {
    let number = f64::from_sql(value)?;
    match value {
        ValueRef::Decimal(_) | ValueRef::Text(_) => {
            keeps_digits(value, ValueRef::Double(number), f64::DIGITS).map(|()| number)
        }
        _ => Ok(number),
    }
}

#[inline]
pub(super) fn real(value: ValueRef<'_>) -> Result<f32> {
    let number = f32::from_sql(value)?;
    match value {
        ValueRef::Double(wide) if wide == f64::from(number) => Ok(number),
        ValueRef::Double(_) | ValueRef::Decimal(_) | ValueRef::Text(_) => {
            keeps_digits(value, ValueRef::Real(number), f32::DIGITS).map(|()| number)
        }
        _ => Ok(number),
    }
}

/// Whether the shortest digits of `float` are those of `value`, as they are for few enough digits.
fn keeps_digits(value: ValueRef<'_>, float: ValueRef<'_>, sure_digits: u32) -> Result<()> {
    let short = matches!(value, ValueRef::Decimal(number)
        if number.notation().len() <= sure_digits as usize);
    if short || !float.to_f64()?.is_finite() || value.to_decimal()? == float.to_decimal()? {
        return Ok(());
    }
    Err(changed(state::OUT_OF_RANGE, value))
}

/// The value times ten to the `scale`. `N` must hold `precision` digits.
#[inline]
pub(super) fn decimal<N: ArrowNativeTypeOp>(
    value: ValueRef<'_>,
    precision: usize,
    scale: usize,
    scratch: &mut String,
) -> Result<N> {
    let plain = match value {
        ValueRef::Decimal(number) => unscaled(&number.notation(), precision, scale),
        ValueRef::Integer(_) | ValueRef::Double(_) | ValueRef::Text(_) => {
            scratch.clear();
            text::write_value(scratch, value);
            unscaled(scratch, precision, scale)
        }
        _ => None,
    };
    plain.map(Ok).unwrap_or_else(|| {
        let plain = DecimalRef::from(&value.to_decimal()?).to_string();
        unscaled(&plain, precision, scale).ok_or_else(|| changed(state::OUT_OF_RANGE, value))
    })
}

/// `None` unless `text` is a number in plain notation that fits.
#[inline]
fn unscaled<N: ArrowNativeTypeOp>(text: &str, precision: usize, scale: usize) -> Option<N> {
    let digits = text.strip_prefix('-').unwrap_or(text).as_bytes();
    let (whole, fraction) = match digits.iter().position(|&byte| byte == b'.') {
        Some(point) => (&digits[..point], &digits[point + 1..]),
        None => (digits, &[][..]),
    };
    let (kept, dropped) = fraction.split_at(fraction.len().min(scale));
    let significant = if whole == b"0" { 0 } else { whole.len() };
    if whole.is_empty() || significant + scale > precision || dropped.iter().any(|&d| d != b'0') {
        return None;
    }
    let padding = std::iter::repeat_n(&b'0', scale - kept.len());
    let number = whole.iter().chain(kept).chain(padding).try_fold(N::ZERO, |number, digit| {
        let digit = digit.is_ascii_digit().then(|| N::usize_as((digit - b'0').into()))?;
        Some(number.mul_wrapping(N::usize_as(10)).add_wrapping(digit))
    })?;
    Some(if digits.len() < text.len() { number.neg_wrapping() } else { number })
}

/// Text as the date or time that it spells, so that none of its parts goes unseen.
fn parsed(value: ValueRef<'_>) -> ValueRef<'_> {
    match value {
        ValueRef::Text(text) => text::parse_any_temporal(text.trim().as_bytes()).unwrap_or(value),
        _ => value,
    }
}

#[inline(always)]
fn days_since_epoch(date: Date) -> i64 {
    date.duration_since(EPOCH).as_secs() / SECONDS_A_DAY
}

#[inline]
pub(super) fn date(value: ValueRef<'_>) -> Result<i32> {
    let date = value.to_date()?;
    if !matches!(value, ValueRef::Date(_)) && value.to_timestamp()?.time() != Time::midnight() {
        return Err(changed(state::DATETIME_OVERFLOW, value));
    }
    // A date is within ten thousand years of the year 0.
    Ok(days_since_epoch(date) as i32)
}

#[inline]
pub(super) fn time<N: TryFrom<i64>>(value: ValueRef<'_>, unit: TimeUnit) -> Result<N> {
    let time = value.to_time()?;
    let count = ticks(0, time, unit).filter(|_| matches!(parsed(value), ValueRef::Time(_)));
    count
        .and_then(|count| count.try_into().ok())
        .ok_or_else(|| changed(state::DATETIME_OVERFLOW, value))
}

/// A zoned value gives its instant in UTC.
#[inline]
pub(super) fn timestamp(value: ValueRef<'_>, unit: TimeUnit) -> Result<i64> {
    let stamp: DateTime = match value {
        ValueRef::Timestamp(stamp) => stamp,
        ValueRef::TimestampTz(zoned) => zoned.to_utc()?,
        // A time of day has no date, and is not given one.
        _ => value.to_date().and_then(|_| value.to_timestamp())?,
    };
    since_epoch(stamp, unit).ok_or_else(|| changed(state::DATETIME_OVERFLOW, value))
}

#[inline(always)]
pub(super) fn since_epoch(stamp: DateTime, unit: TimeUnit) -> Option<i64> {
    ticks(days_since_epoch(stamp.date()), stamp.time(), unit)
}

#[inline(always)]
fn ticks(days: i64, time: Time, unit: TimeUnit) -> Option<i64> {
    let nanoseconds = time.subsec_nanosecond();
    let split = |tick: i32| (NANOSECONDS_A_SECOND / tick, nanoseconds / tick, nanoseconds % tick);
    let (a_second, fraction, lost) = match unit {
        TimeUnit::Second => split(NANOSECONDS_A_SECOND),
        TimeUnit::Millisecond => split(1_000_000),
        TimeUnit::Microsecond => split(1_000),
        TimeUnit::Nanosecond => split(1),
    };
    let minutes = i64::from(time.hour()) * 60 + i64::from(time.minute());
    let seconds = days * SECONDS_A_DAY + minutes * 60 + i64::from(time.second());
    let count = i128::from(seconds) * i128::from(a_second) + i128::from(fraction);
    count.try_into().ok().filter(|_| lost == 0)
}
