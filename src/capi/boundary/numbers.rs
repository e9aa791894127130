//! Between JDBC's signed integers and Rust's unsigned ones, with nothing wrapped.

use std::error::Error;
use std::fmt::Display;
use std::time::Duration;

use crate::error::{Result, SqlError, state};

/// Refuses a negative argument by its name.
#[inline]
pub fn unsigned<T>(number: impl Into<i64>, name: &str) -> Result<T>
where
    T: TryFrom<i64, Error: Error + Send + Sync + 'static>,
{
    let number = number.into();
    T::try_from(number)
        .map_err(|cause| negative(state::INVALID_ARGUMENT, name, number).with_cause(cause))
}

/// A column or parameter index. The library checks the rest of its range.
#[inline]
pub fn position(index: i32) -> Result<usize> {
    usize::try_from(index)
        .map_err(|cause| negative(state::INVALID_INDEX, "index", index.into()).with_cause(cause))
}

#[cold]
fn negative(sql_state: &str, name: &str, number: i64) -> SqlError {
    SqlError::new(sql_state, format!("`{name}` must not be negative, but is {number}"))
}

/// The entry at `index`, counted from 1.
pub fn entry<T>(list: &[T], index: i32) -> Result<&T> {
    position(index)?.checked_sub(1).and_then(|at| list.get(at)).ok_or_else(|| {
        let message = format!("index {index} is out of range: there are {} entries", list.len());
        SqlError::new(state::INVALID_INDEX, message)
    })
}

pub fn seconds(seconds: i32) -> Result<Duration> {
    unsigned(seconds, "seconds").map(Duration::from_secs)
}

pub fn millis(milliseconds: i32) -> Result<Duration> {
    unsigned(milliseconds, "milliseconds").map(Duration::from_millis)
}

/// Rounds up, so that a short limit does not read as none.
pub fn whole_seconds(limit: Duration) -> Result<i32> {
    int32(limit.as_nanos().div_ceil(1_000_000_000))
}

/// Rounds up, as [`whole_seconds`] does.
pub fn whole_millis(limit: Duration) -> Result<i32> {
    int32(limit.as_nanos().div_ceil(1_000_000))
}

pub fn int32<N>(number: N) -> Result<i32>
where
    N: TryInto<i32, Error: Error + Send + Sync + 'static> + Display + Copy,
{
    number.try_into().map_err(|cause| too_large(number, "int32_t").with_cause(cause))
}

pub fn int64(number: u64) -> Result<i64> {
    number.try_into().map_err(|cause| too_large(number, "int64_t").with_cause(cause))
}

#[cold]
fn too_large(number: impl Display, c_type: &str) -> SqlError {
    SqlError::new(state::OUT_OF_RANGE, format!("{number} does not fit in an {c_type}"))
}
