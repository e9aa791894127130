//! Times and timestamps that carry their offset from UTC.

use std::fmt;

use jiff::tz::Offset;
use jiff::{SignedDuration, Timestamp};

use super::{DateTime, Time, ValueRef};
use crate::error::{Result, SqlError, state};

/// A `TIME WITH TIME ZONE`. Two are equal when both the time and the offset are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct OffsetTime {
    time: Time,
    offset: Offset,
}

impl OffsetTime {
    /// The `time` on a clock that is `offset` ahead of UTC.
    pub const fn new(time: Time, offset: Offset) -> Self {
        Self { time, offset }
    }

    /// The local time.
    pub const fn time(self) -> Time {
        self.time
    }

    /// How far the local time is ahead of UTC.
    pub const fn offset(self) -> Offset {
        self.offset
    }
}

/// A `TIMESTAMP WITH TIME ZONE`. Two are equal when both the local time and the offset are;
/// compare [`to_utc`](Self::to_utc) to compare instants.
///
/// ```
/// use odbridge::OffsetDateTime;
/// use odbridge::jiff::{civil::date, tz::offset};
///
/// let noon = OffsetDateTime::new(date(2024, 2, 29).at(12, 0, 0, 0), offset(2));
/// assert_eq!(noon.to_string(), "2024-02-29 12:00:00+02:00");
/// assert_eq!(noon.to_utc()?.hour(), 10);
/// # Ok::<(), odbridge::SqlError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct OffsetDateTime {
    local: DateTime,
    offset: Offset,
}

impl OffsetDateTime {
    /// The moment at which a clock that is `offset` ahead of UTC shows `local`.
    pub const fn new(local: DateTime, offset: Offset) -> Self {
        Self { local, offset }
    }

    /// The local date and time.
    pub const fn date_time(self) -> DateTime {
        self.local
    }

    /// How far the local time is ahead of UTC.
    pub const fn offset(self) -> Offset {
        self.offset
    }

    /// The same instant in UTC. Fails with 22008 if that is outside the years -9999 to 9999.
    pub fn to_utc(self) -> Result<DateTime> {
        if self.offset.is_zero() {
            return Ok(self.local);
        }
        let ahead = SignedDuration::from_secs(self.offset.seconds().into());
        self.local
            .checked_sub(ahead)
            .map_err(|cause| self.overflow("a timestamp in UTC").with_cause(cause))
    }

    pub(super) fn to_instant(self) -> Result<Timestamp> {
        self.offset
            .to_timestamp(self.local)
            .map_err(|cause| self.overflow("jiff::Timestamp").with_cause(cause))
    }

    #[cold]
    fn overflow(self, target: &str) -> SqlError {
        SqlError::new(state::DATETIME_OVERFLOW, format!("{self} is out of range for {target}"))
    }
}

impl From<Timestamp> for OffsetDateTime {
    fn from(instant: Timestamp) -> Self {
        Self::new(Offset::UTC.to_datetime(instant), Offset::UTC)
    }
}

impl TryFrom<OffsetDateTime> for Timestamp {
    type Error = SqlError;

    fn try_from(moment: OffsetDateTime) -> Result<Self> {
        moment.to_instant()
    }
}

impl From<&jiff::ZonedDateTime> for OffsetDateTime {
    fn from(zoned: &jiff::ZonedDateTime) -> Self {
        Self::new(zoned.datetime(), zoned.offset())
    }
}

impl fmt::Display for OffsetTime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        ValueRef::TimeTz(*self).fmt(f)
    }
}

impl fmt::Display for OffsetDateTime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        ValueRef::TimestampTz(*self).fmt(f)
    }
}
