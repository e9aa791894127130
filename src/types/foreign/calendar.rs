//! What the conversions of dates and times share.

use std::fmt::Display;

use jiff::tz::Offset;

use crate::error::{Result, SqlError, state};
use crate::types::{Date, SqlArgument, Value};

pub(super) fn date(year: i32, month: u8, day: u8) -> Result<Date> {
    let date =
        i16::try_from(year).ok().and_then(|year| Date::new(year, month as i8, day as i8).ok());
    date.ok_or_else(|| overflow(format_args!("the year {year}"), "DATE"))
}

pub(super) fn offset(seconds: i32) -> Result<Offset> {
    Offset::from_seconds(seconds).map_err(|cause| {
        overflow(format_args!("an offset of {seconds} seconds"), "a time zone").with_cause(cause)
    })
}

pub(super) fn argument(value: impl Into<Value>) -> SqlArgument<'static> {
    let value = value.into();
    let jdbc_type = value.jdbc_type();
    SqlArgument::owned(value, jdbc_type)
}

#[cold]
pub(super) fn overflow(value: impl Display, target: &str) -> SqlError {
    SqlError::new(state::DATETIME_OVERFLOW, format!("{value} is out of range for {target}"))
}
