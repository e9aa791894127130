//! The checksum of Arrow batches, whichever widths and units their reader chose.

use arrow_odbc::arrow::array::{Array, AsArray, RecordBatchReader};
use arrow_odbc::arrow::datatypes::{
    ArrowPrimitiveType, DataType, Float64Type, Int32Type, Int64Type, TimeUnit,
};
use odbridge::jiff::{Timestamp, tz::Offset};

use crate::Result;

pub fn digest(reader: impl RecordBatchReader) -> Result<i64> {
    let mut sum = 0;
    for batch in reader {
        for column in batch?.columns() {
            sum += digest_column(column)?;
        }
    }
    Ok(sum)
}

fn sum_of<T: ArrowPrimitiveType>(column: &dyn Array, value: impl Fn(T::Native) -> i64) -> i64 {
    column.as_primitive::<T>().values().iter().copied().map(value).sum()
}

fn digest_column(column: &dyn Array) -> Result<i64> {
    Ok(match column.data_type() {
        DataType::Int32 => sum_of::<Int32Type>(column, i64::from),
        DataType::Int64 => sum_of::<Int64Type>(column, |value| value),
        DataType::Float64 => sum_of::<Float64Type>(column, |value| value as i64),
        DataType::Utf8 => column.as_string::<i32>().offsets().lengths().sum::<usize>() as i64,
        DataType::Timestamp(unit, _) => sum_of_days(column, *unit)?,
        other => return Err(format!("no checksum for a column of {other}").into()),
    })
}

fn sum_of_days(column: &dyn Array, unit: TimeUnit) -> Result<i64> {
    let per_second = match unit {
        TimeUnit::Second => 1,
        TimeUnit::Millisecond => 1_000,
        TimeUnit::Microsecond => 1_000_000,
        TimeUnit::Nanosecond => 1_000_000_000,
    };
    let day = |ticks: &i64| -> Result<i64> {
        Ok(Offset::UTC.to_datetime(Timestamp::from_second(ticks / per_second)?).day().into())
    };
    column.to_data().buffer::<i64>(0)[..column.len()].iter().map(day).sum()
}
