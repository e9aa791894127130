//! The dates and times of the `time` crate.

use time::{Month, PrimitiveDateTime, UtcDateTime, UtcOffset};

use super::calendar::{self, argument, overflow};
use crate::error::Result;
use crate::types::{Date, DateTime, FromSql, OffsetDateTime, SqlArgument, Time, ToSql, ValueRef};

fn our_date(date: time::Date) -> Result<Date> {
    calendar::date(date.year(), date.month().into(), date.day())
}

fn our_time(time: time::Time) -> Result<Time> {
    let (hour, minute, second, nanosecond) = time.as_hms_nano();
    Time::new(hour as i8, minute as i8, second as i8, nanosecond as i32)
        .map_err(|cause| overflow(time, "TIME").with_cause(cause))
}

fn our_timestamp(date: time::Date, time: time::Time) -> Result<DateTime> {
    Ok(our_date(date)?.to_datetime(our_time(time)?))
}

fn their_date(date: Date) -> Result<time::Date> {
    let in_month =
        |month| time::Date::from_calendar_date(date.year().into(), month, date.day() as u8);
    Month::try_from(date.month() as u8)
        .and_then(in_month)
        .map_err(|cause| overflow(date, "time::Date").with_cause(cause))
}

fn their_time(time: Time) -> Result<time::Time> {
    let (hour, minute, second) = (time.hour() as u8, time.minute() as u8, time.second() as u8);
    time::Time::from_hms_nano(hour, minute, second, time.subsec_nanosecond() as u32)
        .map_err(|cause| overflow(time, "time::Time").with_cause(cause))
}

fn their_timestamp(stamp: DateTime) -> Result<PrimitiveDateTime> {
    Ok(their_date(stamp.date())?.with_time(their_time(stamp.time())?))
}

impl ToSql for time::Date {
    fn to_sql(&self) -> Result<SqlArgument<'_>> {
        our_date(*self).map(argument)
    }
}

impl ToSql for time::Time {
    fn to_sql(&self) -> Result<SqlArgument<'_>> {
        our_time(*self).map(argument)
    }
}

impl ToSql for PrimitiveDateTime {
    fn to_sql(&self) -> Result<SqlArgument<'_>> {
        our_timestamp(self.date(), self.time()).map(argument)
    }
}

impl ToSql for time::OffsetDateTime {
    fn to_sql(&self) -> Result<SqlArgument<'_>> {
        let offset = calendar::offset(self.offset().whole_seconds())?;
        Ok(argument(OffsetDateTime::new(our_timestamp(self.date(), self.time())?, offset)))
    }
}

impl ToSql for UtcDateTime {
    fn to_sql(&self) -> Result<SqlArgument<'_>> {
        let utc = our_timestamp(self.date(), self.time())?;
        Ok(argument(OffsetDateTime::new(utc, jiff::tz::Offset::UTC)))
    }
}

impl FromSql<'_> for time::Date {
    fn from_sql(value: ValueRef<'_>) -> Result<Self> {
        their_date(value.to_date()?)
    }
}

impl FromSql<'_> for time::Time {
    fn from_sql(value: ValueRef<'_>) -> Result<Self> {
        their_time(value.to_time()?)
    }
}

impl FromSql<'_> for PrimitiveDateTime {
    fn from_sql(value: ValueRef<'_>) -> Result<Self> {
        their_timestamp(value.to_timestamp()?)
    }
}

impl FromSql<'_> for time::OffsetDateTime {
    const IS_INSTANT: bool = true;

    fn from_sql(value: ValueRef<'_>) -> Result<Self> {
        let zoned = value.to_timestamp_tz()?;
        let offset = UtcOffset::from_whole_seconds(zoned.offset().seconds())
            .map_err(|cause| overflow(zoned, "time::OffsetDateTime").with_cause(cause))?;
        Ok(their_timestamp(zoned.date_time())?.assume_offset(offset))
    }
}

impl FromSql<'_> for UtcDateTime {
    const IS_INSTANT: bool = true;

    fn from_sql(value: ValueRef<'_>) -> Result<Self> {
        PrimitiveDateTime::from_sql(value).map(|utc| Self::new(utc.date(), utc.time()))
    }
}
