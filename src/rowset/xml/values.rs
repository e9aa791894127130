//! One value as the text of an element, and back.

use base64::prelude::{BASE64_STANDARD, Engine};
use jiff::SignedDuration;
use jiff::tz::{AmbiguousOffset, Offset, TimeZone};

use super::malformed;
use super::parser::{Content, Element, parse};
use crate::error::{Result, SqlError, state};
use crate::types::{Date, DateTime, JdbcType, OffsetDateTime, Time, Value, ValueRef, text};

const EPOCH: DateTime = Date::constant(1970, 1, 1).at(0, 0, 0, 0);
const NANOS_IN_MILLI: i128 = 1_000_000;

/// The type whose text a column's values are written in.
pub(super) fn form_of_column(declared: JdbcType) -> JdbcType {
    use JdbcType::*;
    match declared {
        Bit | Boolean => Boolean,
        TinyInt | SmallInt | Integer | BigInt => BigInt,
        Float | Double => Double,
        Numeric | Decimal => Decimal,
        Real | Date | Time | Timestamp | TimeWithTimezone | TimestampWithTimezone => declared,
        _ if declared.is_binary() => VarBinary,
        _ => VarChar,
    }
}

pub(super) fn form_of(value: ValueRef<'_>) -> JdbcType {
    form_of_column(value.jdbc_type())
}

/// The type to tell the JDK, which drops or misreads the values of others.
pub(super) fn type_for_jdk(declared: JdbcType) -> JdbcType {
    use JdbcType::*;
    match form_of_column(declared) {
        Double => Double,
        TimestampWithTimezone => Timestamp,
        VarChar if matches!(declared, Char | LongVarChar) => declared,
        VarChar | VarBinary | TimeWithTimezone => VarChar,
        _ => declared,
    }
}

/// What makes a count of milliseconds exact: the seconds that local time is ahead of it, and the
/// nanoseconds that it lacks.
#[derive(Clone, Copy, Default)]
pub(super) struct Remainder {
    pub offset: i32,
    pub nanos: i32,
}

/// Appends the text of a value that is not NULL, without escapes.
pub(super) fn write(value: ValueRef<'_>, zone: &TimeZone, out: &mut String) -> Remainder {
    let (local, offset) = match value {
        ValueRef::Date(date) => (date.to_datetime(Time::midnight()), None),
        ValueRef::Time(time) => (EPOCH.date().to_datetime(time), None),
        ValueRef::Timestamp(local) => (local, None),
        ValueRef::TimestampTz(zoned) => (zoned.date_time(), Some(zoned.offset())),
        ValueRef::Bytes(bytes) => {
            BASE64_STANDARD.encode_string(bytes, out);
            return Remainder::default();
        }
        _ => {
            text::write_value(out, value);
            return Remainder::default();
        }
    };
    let offset = offset.unwrap_or_else(|| match zone.to_ambiguous_timestamp(local).offset() {
        AmbiguousOffset::Unambiguous { offset } => offset,
        AmbiguousOffset::Gap { before, .. } | AmbiguousOffset::Fold { before, .. } => before,
    });
    let nanos =
        local.duration_since(EPOCH).as_nanos() - i128::from(offset.seconds()) * 1_000_000_000;
    out.push_str(itoa::Buffer::new().format(nanos.div_euclid(NANOS_IN_MILLI) as i64));
    Remainder { offset: offset.seconds(), nanos: nanos.rem_euclid(NANOS_IN_MILLI) as i32 }
}

fn has_huge_exponent(number: &str) -> bool {
    number
        .split_once(['e', 'E'])
        .is_some_and(|(_, it)| it.trim_start_matches(['+', '-', '0']).len() > 3)
}

/// How to read a document's values.
pub(super) struct Reading<'a> {
    /// It has our attributes.
    pub ours: bool,
    pub zone: &'a TimeZone,
}

impl Reading<'_> {
    pub fn read(&self, element: &Element, content: Content, declared: JdbcType) -> Result<Value> {
        let own_type = element.attribute("type")?.map(JdbcType::from_code).transpose()?;
        let form = form_of_column(own_type.unwrap_or(declared));
        let text = match content {
            Content::Null => return Ok(Value::Null),
            Content::EmptyString => String::new(),
            Content::Text(text)
                if text.is_empty() && !self.ours && type_for_jdk(declared) != declared =>
            {
                let message =
                    format!("the value is missing, as the JDK writes none for {declared}");
                return Err(malformed(message));
            }
            Content::Text(text) => text,
        };
        Ok(match form {
            JdbcType::VarChar => text.into(),
            JdbcType::VarBinary if !self.ours => text.into_bytes().into(),
            JdbcType::VarBinary => {
                let digits: String = text.split_ascii_whitespace().collect();
                let bytes = BASE64_STANDARD.decode(digits);
                bytes.map_err(|cause| malformed("it is not base64").with_cause(cause))?.into()
            }
            // The column may be unsigned.
            JdbcType::BigInt => parse::<i128>(&text, "an integer")?.into(),
            JdbcType::Date
            | JdbcType::Time
            | JdbcType::Timestamp
            | JdbcType::TimestampWithTimezone => {
                self.temporal(element, parse(&text, "milliseconds since 1970")?, form)?
            }
            // Written out, a few bytes could take any amount of memory.
            JdbcType::Decimal if has_huge_exponent(text.trim()) => {
                return Err(SqlError::new(state::LIMIT_EXCEEDED, "the exponent is beyond 999"));
            }
            _ => ValueRef::Text(text.trim()).convert(form, None)?,
        })
    }

    fn temporal(&self, element: &Element, millis: i64, form: JdbcType) -> Result<Value> {
        let overflow = |cause: jiff::Error| {
            SqlError::new(state::DATETIME_OVERFLOW, "the time is out of range").with_cause(cause)
        };
        let offset = match self.ours {
            true => Offset::from_seconds(element.attribute("offset")?.unwrap_or(0)),
            false => jiff::Timestamp::from_millisecond(millis).map(|it| self.zone.to_offset(it)),
        };
        let (offset, nanos) = (offset.map_err(overflow)?, element.attribute::<u32>("nanos")?);
        let elapsed = SignedDuration::from_millis(millis)
            + SignedDuration::from_secs(offset.seconds().into())
            + SignedDuration::from_nanos(nanos.unwrap_or(0).into());
        let local = EPOCH.checked_add(elapsed).map_err(overflow)?;
        Ok(match form {
            JdbcType::Date if local.time() != Time::midnight() => {
                let message = format!(
                    "the date is {local} here, so it was written in another zone: see set_time_zone"
                );
                return Err(SqlError::new(state::INVALID_TIME_ZONE, message));
            }
            JdbcType::Date => local.date().into(),
            JdbcType::Time => local.time().into(),
            JdbcType::Timestamp => local.into(),
            _ => OffsetDateTime::new(local, offset).into(),
        })
    }
}
