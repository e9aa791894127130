//! The Arrow type that each column maps to.

use arrow_schema::{
    DECIMAL128_MAX_PRECISION, DECIMAL256_MAX_PRECISION, DataType, Field, Schema, TimeUnit,
};

use crate::error::Result;
use crate::jdbc::ResultSetMetaData;
use crate::rows::{Column, Columns, Origin};
use crate::types::JdbcType;

/// Every field is nullable, because drivers call a column NOT NULL even behind an outer join.
pub(super) fn infer(columns: &Columns, meta_data: &ResultSetMetaData) -> Result<Schema> {
    let fields = columns.list.iter().zip(1..).map(|(column, number)| {
        Ok(Field::new(&column.label, data_type(columns, meta_data, number)?, true))
    });
    fields.collect::<Result<Vec<_>>>().map(Schema::new)
}

fn data_type(columns: &Columns, meta_data: &ResultSetMetaData, number: usize) -> Result<DataType> {
    let column = &columns.list[number - 1];
    let origin = columns.origins.get().and_then(|origins| origins.get(number - 1));
    let integer = |signed, unsigned| match column.loose {
        true => Ok(DataType::Int64),
        false => meta_data.is_signed(number).map(|sign| if sign { signed } else { unsigned }),
    };
    let unit = if column.scale > 6 { TimeUnit::Nanosecond } else { TimeUnit::Microsecond };
    Ok(match column.jdbc_type {
        JdbcType::Bit | JdbcType::Boolean => DataType::Boolean,
        JdbcType::TinyInt => integer(DataType::Int8, DataType::UInt8)?,
        JdbcType::SmallInt => integer(DataType::Int16, DataType::UInt16)?,
        JdbcType::Integer => integer(DataType::Int32, DataType::UInt32)?,
        JdbcType::BigInt => integer(DataType::Int64, DataType::UInt64)?,
        JdbcType::Real => DataType::Float32,
        JdbcType::Float | JdbcType::Double => DataType::Float64,
        JdbcType::Numeric | JdbcType::Decimal => decimal(column, origin).unwrap_or(DataType::Utf8),
        JdbcType::Date => DataType::Date32,
        JdbcType::Time => DataType::Time64(unit),
        JdbcType::Timestamp => DataType::Timestamp(unit, None),
        JdbcType::TimestampWithTimezone => DataType::Timestamp(unit, Some("UTC".into())),
        other if other.is_binary() => DataType::Binary,
        _ => DataType::Utf8,
    })
}

/// `None` unless the precision is known, and Arrow has a decimal that wide.
fn decimal(column: &Column, origin: Option<&Origin>) -> Option<DataType> {
    // From the least on, a precision is believed only if the table's definition confirms it.
    let declared = origin.filter(|origin| !origin.table.is_empty()).and_then(|it| it.precision);
    let confirmed = declared == Some(column.precision.into());
    let made_up = |least| column.precision == least || (column.precision > least && !confirmed);
    if column.made_up_precision.is_some_and(made_up) {
        return None;
    }
    let (precision, scale) = (u8::try_from(column.precision).ok()?, column.scale.try_into().ok()?);
    match precision {
        _ if precision == 0 || !(0..=i32::from(precision)).contains(&column.scale) => None,
        ..=DECIMAL128_MAX_PRECISION => Some(DataType::Decimal128(precision, scale)),
        _ => (precision <= DECIMAL256_MAX_PRECISION)
            .then_some(DataType::Decimal256(precision, scale)),
    }
}
