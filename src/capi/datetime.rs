//! Dates and times as C structs. A released struct never changes.

use jiff::tz::Offset;

use crate::error::{Result, SqlError, state};
use crate::{Date, DateTime, OffsetDateTime, OffsetTime, Time};

/// A day of the proleptic Gregorian calendar. Months and days count from 1.
#[repr(C)]
#[derive(Clone, Copy, Default)]
#[allow(missing_docs)]
pub struct odbridge_date {
    pub year: i32,
    pub month: u8,
    pub day: u8,
}

/// A time of day in no particular zone.
#[repr(C)]
#[derive(Clone, Copy, Default)]
#[allow(missing_docs)]
pub struct odbridge_time {
    pub hour: u8,
    pub minute: u8,
    pub second: u8,
    pub nanosecond: u32,
}

/// A date and a time of day in no particular zone.
#[repr(C)]
#[derive(Clone, Copy, Default)]
#[allow(missing_docs)]
pub struct odbridge_timestamp {
    pub year: i32,
    pub month: u8,
    pub day: u8,
    pub hour: u8,
    pub minute: u8,
    pub second: u8,
    pub nanosecond: u32,
}

/// TIME WITH TIME ZONE.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct odbridge_offset_time {
    /// What a clock shows at that offset.
    pub local: odbridge_time,
    /// Seconds east of UTC.
    pub offset_seconds: i32,
}

/// TIMESTAMP WITH TIME ZONE.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct odbridge_offset_timestamp {
    /// What a calendar and a clock show at that offset.
    pub local: odbridge_timestamp,
    /// Seconds east of UTC.
    pub offset_seconds: i32,
}

/// The C form of a value that may be NULL, which is all zeros.
#[inline]
pub(super) fn or_zeros<V, C: From<V> + Default>(value: Option<V>) -> C {
    value.map(C::from).unwrap_or_default()
}

impl From<Date> for odbridge_date {
    #[inline]
    fn from(date: Date) -> Self {
        let (month, day) = (date.month().unsigned_abs(), date.day().unsigned_abs());
        Self { year: date.year().into(), month, day }
    }
}

impl From<Time> for odbridge_time {
    #[inline]
    fn from(time: Time) -> Self {
        let [hour, minute, second] =
            [time.hour(), time.minute(), time.second()].map(i8::unsigned_abs);
        Self { hour, minute, second, nanosecond: time.subsec_nanosecond().unsigned_abs() }
    }
}

impl From<DateTime> for odbridge_timestamp {
    #[inline]
    fn from(value: DateTime) -> Self {
        let odbridge_date { year, month, day } = value.date().into();
        let odbridge_time { hour, minute, second, nanosecond } = value.time().into();
        Self { year, month, day, hour, minute, second, nanosecond }
    }
}

impl From<OffsetTime> for odbridge_offset_time {
    fn from(value: OffsetTime) -> Self {
        Self { local: value.time().into(), offset_seconds: value.offset().seconds() }
    }
}

impl From<OffsetDateTime> for odbridge_offset_timestamp {
    fn from(value: OffsetDateTime) -> Self {
        Self { local: value.date_time().into(), offset_seconds: value.offset().seconds() }
    }
}

impl TryFrom<odbridge_date> for Date {
    type Error = SqlError;

    #[inline]
    fn try_from(odbridge_date { year, month, day }: odbridge_date) -> Result<Self> {
        let date = match (year.try_into(), month.try_into(), day.try_into()) {
            (Ok(year), Ok(month), Ok(day)) => Date::new(year, month, day).ok(),
            _ => None,
        };
        date.ok_or_else(|| {
            let message = format!("{year:04}-{month:02}-{day:02} is not a valid date");
            SqlError::new(state::DATETIME_OVERFLOW, message)
        })
    }
}

impl TryFrom<odbridge_time> for Time {
    type Error = SqlError;

    #[inline]
    fn try_from(value: odbridge_time) -> Result<Self> {
        let odbridge_time { hour, minute, second, nanosecond } = value;
        // A field too large for its signed type turns negative, which is refused too.
        let [h, m, s] = [hour, minute, second].map(u8::cast_signed);
        Time::new(h, m, s, nanosecond.cast_signed()).map_err(|cause| {
            let time = format!("{hour:02}:{minute:02}:{second:02} and {nanosecond} ns");
            SqlError::new(state::DATETIME_OVERFLOW, format!("{time} is not a valid time"))
                .with_cause(cause)
        })
    }
}

impl TryFrom<odbridge_timestamp> for DateTime {
    type Error = SqlError;

    #[inline]
    fn try_from(value: odbridge_timestamp) -> Result<Self> {
        let odbridge_timestamp { year, month, day, hour, minute, second, nanosecond } = value;
        let date = odbridge_date { year, month, day }.try_into()?;
        let time = odbridge_time { hour, minute, second, nanosecond }.try_into()?;
        Ok(DateTime::from_parts(date, time))
    }
}

impl TryFrom<odbridge_offset_time> for OffsetTime {
    type Error = SqlError;

    fn try_from(value: odbridge_offset_time) -> Result<Self> {
        Ok(Self::new(value.local.try_into()?, offset(value.offset_seconds)?))
    }
}

impl TryFrom<odbridge_offset_timestamp> for OffsetDateTime {
    type Error = SqlError;

    fn try_from(value: odbridge_offset_timestamp) -> Result<Self> {
        Ok(Self::new(value.local.try_into()?, offset(value.offset_seconds)?))
    }
}

fn offset(seconds: i32) -> Result<Offset> {
    Offset::from_seconds(seconds).map_err(|cause| {
        let message = format!("an offset of {seconds} seconds from UTC is out of range");
        SqlError::new(state::INVALID_TIME_ZONE, message).with_cause(cause)
    })
}
