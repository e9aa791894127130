//! Conversions to dates and times. No conversion depends on the machine's time zone.

use jiff::tz::Offset;

use crate::error::Result;
use crate::types::text::parse_any_temporal;
use crate::types::{Date, DateTime, OffsetDateTime, OffsetTime, Time, ValueRef};

const EPOCH: Date = Date::constant(1970, 1, 1);

/// The part that a source must really have; the other may be filled in.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Needs {
    Date,
    Time,
    Either,
}

impl ValueRef<'_> {
    #[inline]
    pub(crate) fn to_date(self) -> Result<Date> {
        match self {
            Self::Date(date) => Ok(date),
            _ => Ok(self.to_moment("DATE", Needs::Date)?.to_utc()?.date()),
        }
    }

    #[inline]
    pub(crate) fn to_time(self) -> Result<Time> {
        match self {
            Self::Time(time) => Ok(time),
            _ => Ok(self.to_moment("TIME", Needs::Time)?.to_utc()?.time()),
        }
    }

    #[inline]
    pub(crate) fn to_timestamp(self) -> Result<DateTime> {
        match self {
            Self::Timestamp(stamp) => Ok(stamp),
            _ => self.to_moment("TIMESTAMP", Needs::Either)?.to_utc(),
        }
    }

    #[inline]
    pub(crate) fn to_time_tz(self) -> Result<OffsetTime> {
        match self {
            Self::TimeTz(time) => Ok(time),
            _ => {
                let moment = self.to_moment("TIME WITH TIME ZONE", Needs::Time)?;
                Ok(OffsetTime::new(moment.date_time().time(), moment.offset()))
            }
        }
    }

    #[inline]
    pub(crate) fn to_timestamp_tz(self) -> Result<OffsetDateTime> {
        match self {
            Self::TimestampTz(stamp) => Ok(stamp),
            _ => self.to_moment("TIMESTAMP WITH TIME ZONE", Needs::Either),
        }
    }

    /// Fills in what the value lacks: midnight, 1970-01-01, UTC.
    #[cold]
    fn to_moment(self, target: &str, needs: Needs) -> Result<OffsetDateTime> {
        let source = match self {
            Self::Text(text) => parse_any_temporal(text.trim().as_bytes()).unwrap_or(self),
            _ => self,
        };
        let (local, offset) = match source {
            Self::Date(date) if needs != Needs::Time => {
                (date.to_datetime(Time::midnight()), Offset::UTC)
            }
            Self::Time(time) if needs != Needs::Date => (EPOCH.to_datetime(time), Offset::UTC),
            Self::TimeTz(zoned) if needs != Needs::Date => {
                (EPOCH.to_datetime(zoned.time()), zoned.offset())
            }
            Self::Timestamp(stamp) => (stamp, Offset::UTC),
            Self::TimestampTz(zoned) => return Ok(zoned),
            _ => return Err(self.not_temporal(target)),
        };
        Ok(OffsetDateTime::new(local, offset))
    }
}
