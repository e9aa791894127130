//! `chrono`'s dates and times.

use chrono::{
    Datelike, FixedOffset, NaiveDate, NaiveDateTime, NaiveTime, Offset, TimeZone, Timelike, Utc,
};

use super::calendar::{self, argument, overflow};
use crate::error::Result;
use crate::types::{Date, DateTime, FromSql, OffsetDateTime, SqlArgument, Time, ToSql, ValueRef};

fn our_date(date: NaiveDate) -> Result<Date> {
    calendar::date(date.year(), date.month() as u8, date.day() as u8)
}

/// A leap second has a billion nanoseconds or more.
fn our_time(time: NaiveTime) -> Result<Time> {
    let (hour, minute, second) = (time.hour() as i8, time.minute() as i8, time.second() as i8);
    Time::new(hour, minute, second, time.nanosecond() as i32)
        .map_err(|cause| overflow(format_args!("the leap second {time}"), "TIME").with_cause(cause))
}

fn our_timestamp(stamp: NaiveDateTime) -> Result<DateTime> {
    Ok(our_date(stamp.date())?.to_datetime(our_time(stamp.time())?))
}

fn their_date(date: Date) -> Result<NaiveDate> {
    NaiveDate::from_ymd_opt(date.year().into(), date.month() as u32, date.day() as u32)
        .ok_or_else(|| overflow(date, "chrono::NaiveDate"))
}

fn their_time(time: Time) -> Result<NaiveTime> {
    let (hour, minute, second) = (time.hour() as u32, time.minute() as u32, time.second() as u32);
    NaiveTime::from_hms_nano_opt(hour, minute, second, time.subsec_nanosecond() as u32)
        .ok_or_else(|| overflow(time, "chrono::NaiveTime"))
}

fn their_timestamp(stamp: DateTime) -> Result<NaiveDateTime> {
    Ok(their_date(stamp.date())?.and_time(their_time(stamp.time())?))
}

impl ToSql for NaiveDate {
    fn to_sql(&self) -> Result<SqlArgument<'_>> {
        our_date(*self).map(argument)
    }
}

impl ToSql for NaiveTime {
    fn to_sql(&self) -> Result<SqlArgument<'_>> {
        our_time(*self).map(argument)
    }
}

impl ToSql for NaiveDateTime {
    fn to_sql(&self) -> Result<SqlArgument<'_>> {
        our_timestamp(*self).map(argument)
    }
}

impl<Zone: TimeZone> ToSql for chrono::DateTime<Zone> {
    fn to_sql(&self) -> Result<SqlArgument<'_>> {
        let (utc, offset) = (self.naive_utc(), self.offset().fix());
        // `naive_local` panics at the ends of chrono's range.
        let local = utc.checked_add_offset(offset).ok_or_else(|| overflow(utc, "TIMESTAMP"))?;
        let offset = calendar::offset(offset.local_minus_utc())?;
        Ok(argument(OffsetDateTime::new(our_timestamp(local)?, offset)))
    }
}

impl FromSql<'_> for NaiveDate {
    fn from_sql(value: ValueRef<'_>) -> Result<Self> {
        their_date(value.to_date()?)
    }
}

impl FromSql<'_> for NaiveTime {
    fn from_sql(value: ValueRef<'_>) -> Result<Self> {
        their_time(value.to_time()?)
    }
}

impl FromSql<'_> for NaiveDateTime {
    fn from_sql(value: ValueRef<'_>) -> Result<Self> {
        their_timestamp(value.to_timestamp()?)
    }
}

impl FromSql<'_> for chrono::DateTime<FixedOffset> {
    const IS_INSTANT: bool = true;

    fn from_sql(value: ValueRef<'_>) -> Result<Self> {
        let zoned = value.to_timestamp_tz()?;
        let local = their_timestamp(zoned.date_time())?;
        FixedOffset::east_opt(zoned.offset().seconds())
            .and_then(|offset| local.and_local_timezone(offset).single())
            .ok_or_else(|| overflow(zoned, "chrono::DateTime"))
    }
}

impl FromSql<'_> for chrono::DateTime<Utc> {
    const IS_INSTANT: bool = true;

    fn from_sql(value: ValueRef<'_>) -> Result<Self> {
        NaiveDateTime::from_sql(value).map(|utc| utc.and_utc())
    }
}
