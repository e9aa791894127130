//! One builder for each Arrow type. Each takes a run of cells in one call, in a loop of its own.

use std::sync::Arc;

use arrow_array::builder::{BooleanBuilder, GenericBinaryBuilder, GenericStringBuilder};
use arrow_array::types::{
    ArrowTimestampType, Date32Type, Decimal128Type, Decimal256Type, DecimalType, Float32Type,
    Float64Type, Int8Type, Int16Type, Int32Type, Int64Type, Time32MillisecondType,
    Time32SecondType, Time64MicrosecondType, Time64NanosecondType, TimestampMicrosecondType,
    TimestampMillisecondType, TimestampNanosecondType, TimestampSecondType, UInt8Type, UInt16Type,
    UInt32Type, UInt64Type,
};
use arrow_array::{ArrayRef, ArrowPrimitiveType, OffsetSizeTrait, PrimitiveArray};
use arrow_buffer::NullBufferBuilder;
use arrow_schema::{DataType, Field, TimeUnit};

use super::exact;
use crate::error::{Result, SqlError, state};
use crate::rows::{Block, Column};
use crate::types::text;
use crate::types::{FromSql, ValueRef};

/// One column's cells in a run of rows.
pub(super) struct Cells<'a> {
    pub block: &'a Block,
    pub first: usize,
    pub width: usize,
    pub count: usize,
    pub nullable: bool,
}

/// A cell that could not be taken, and its row in the run.
#[derive(Debug, thiserror::Error)]
#[error("row {row} of the run cannot be taken")]
pub(super) struct Misfit {
    pub row: usize,
    #[source]
    pub error: SqlError,
}

impl<'a> Cells<'a> {
    /// Gives `take` each value, or `None` for NULL.
    #[inline(always)]
    fn each(
        &self,
        read: impl Fn(&'a Block, usize) -> Result<ValueRef<'a>> + Copy,
        mut take: impl FnMut(Option<ValueRef<'a>>) -> Result<()>,
    ) -> Result<(), Misfit> {
        (0..self.count).try_for_each(|row| self.one(row, read, &mut take))
    }

    #[inline(always)]
    fn one(
        &self,
        row: usize,
        read: impl FnOnce(&'a Block, usize) -> Result<ValueRef<'a>>,
        take: impl FnOnce(Option<ValueRef<'a>>) -> Result<()>,
    ) -> Result<(), Misfit> {
        let outcome = match read(self.block, self.first + row * self.width) {
            Ok(ValueRef::Null) if !self.nullable => {
                Err(SqlError::new(state::NULL_NOT_ALLOWED, "the value is NULL"))
            }
            Ok(value) => take((!value.is_null()).then_some(value)),
            Err(error) => Err(error),
        };
        outcome.map_err(|error| Misfit { row, error })
    }

    #[inline(always)]
    fn plain(&self, row: usize) -> Option<ValueRef<'a>> {
        self.block.plain(self.first + row * self.width)
    }
}

pub(super) trait Builder: Send {
    /// Makes room for a batch, while the builder is empty.
    fn reserve(&mut self, rows: usize);
    fn append(&mut self, cells: Cells<'_>) -> Result<(), Misfit>;
    /// Gives the array, and starts again.
    fn finish(&mut self) -> ArrayRef;
}

pub(super) fn new(field: &Field, column: &Column) -> Result<Box<dyn Builder>> {
    use TimeUnit::{Microsecond, Millisecond, Nanosecond, Second};
    let wanted = field.data_type();
    Ok(match *wanted {
        DataType::Boolean => Box::new(BooleanBuilder::new()),
        DataType::Int8 => integer::<Int8Type>(),
        DataType::Int16 => integer::<Int16Type>(),
        DataType::Int32 => integer::<Int32Type>(),
        DataType::Int64 => integer::<Int64Type>(),
        DataType::UInt8 => integer::<UInt8Type>(),
        DataType::UInt16 => integer::<UInt16Type>(),
        DataType::UInt32 => integer::<UInt32Type>(),
        DataType::UInt64 => integer::<UInt64Type>(),
        DataType::Float32 => primitive::<Float32Type>(wanted, exact::real),
        DataType::Float64 => {
            let same = |value: ValueRef<'_>| match value {
                ValueRef::Double(number) => Some(number),
                _ => None,
            };
            with_shortcut::<Float64Type>(wanted, same, exact::double)
        }
        DataType::Decimal128(digits, scale) => decimal::<Decimal128Type>(field, digits, scale)?,
        DataType::Decimal256(digits, scale) => decimal::<Decimal256Type>(field, digits, scale)?,
        DataType::Date32 => primitive::<Date32Type>(wanted, exact::date),
        DataType::Time32(Second) => time::<Time32SecondType>(Second),
        DataType::Time32(Millisecond) => time::<Time32MillisecondType>(Millisecond),
        DataType::Time64(Microsecond) => time::<Time64MicrosecondType>(Microsecond),
        DataType::Time64(Nanosecond) => time::<Time64NanosecondType>(Nanosecond),
        DataType::Timestamp(_, Some(_)) if column.local_instants => {
            let message = "the session's time zone is not UTC, so its instants are not known";
            return Err(SqlError::new(state::INVALID_TIME_ZONE, message).at(field.name()));
        }
        DataType::Timestamp(Second, _) => timestamp::<TimestampSecondType>(wanted),
        DataType::Timestamp(Millisecond, _) => timestamp::<TimestampMillisecondType>(wanted),
        DataType::Timestamp(Microsecond, _) => timestamp::<TimestampMicrosecondType>(wanted),
        DataType::Timestamp(Nanosecond, _) => timestamp::<TimestampNanosecondType>(wanted),
        DataType::Utf8 => Texts::<i32>::boxed(column),
        DataType::LargeUtf8 => Texts::<i64>::boxed(column),
        DataType::Binary => Blobs::<i32>::boxed(column),
        DataType::LargeBinary => Blobs::<i64>::boxed(column),
        _ => return Err(unsupported(field)),
    })
}

fn unsupported(field: &Field) -> SqlError {
    let (name, wanted) = (field.name(), field.data_type());
    SqlError::unsupported(format!("field {name}: values cannot be converted to {wanted}"))
}

fn integer<T>() -> Box<dyn Builder>
where
    T: ArrowPrimitiveType<Native: for<'a> FromSql<'a> + TryFrom<i64>>,
{
    let fitting = |value: ValueRef<'_>| match value {
        ValueRef::Integer(number) => number.try_into().ok(),
        _ => None,
    };
    with_shortcut::<T>(&T::DATA_TYPE, fitting, |value: ValueRef<'_>| FromSql::from_sql(value))
}

fn timestamp<T: ArrowTimestampType>(data_type: &DataType) -> Box<dyn Builder> {
    let local = |value: ValueRef<'_>| match value {
        ValueRef::Timestamp(stamp) => exact::since_epoch(stamp, T::UNIT),
        _ => None,
    };
    with_shortcut::<T>(data_type, local, |value| exact::timestamp(value, T::UNIT))
}

fn time<T: ArrowPrimitiveType<Native: TryFrom<i64>>>(unit: TimeUnit) -> Box<dyn Builder> {
    primitive::<T>(&T::DATA_TYPE, move |value| exact::time(value, unit))
}

fn decimal<T: DecimalType>(field: &Field, precision: u8, scale: i8) -> Result<Box<dyn Builder>> {
    let scale = u8::try_from(scale).ok().filter(|&scale| scale <= precision);
    let scale = scale.filter(|_| (1..=T::MAX_PRECISION).contains(&precision));
    let scale = scale.ok_or_else(|| unsupported(field))?;
    let mut scratch = String::new();
    Ok(primitive::<T>(field.data_type(), move |value| {
        exact::decimal(value, precision.into(), scale.into(), &mut scratch)
    }))
}

fn primitive<T: ArrowPrimitiveType>(
    data_type: &DataType,
    convert: impl FnMut(ValueRef<'_>) -> Result<T::Native> + Send + 'static,
) -> Box<dyn Builder> {
    with_shortcut::<T>(data_type, |_| None, convert)
}

/// `shortcut` gives what `convert` would for the usual cells, and `None` for the rest.
fn with_shortcut<T: ArrowPrimitiveType>(
    data_type: &DataType,
    shortcut: impl Fn(ValueRef<'_>) -> Option<T::Native> + Copy + Send + 'static,
    convert: impl FnMut(ValueRef<'_>) -> Result<T::Native> + Send + 'static,
) -> Box<dyn Builder> {
    let (values, nulls) = (Vec::new(), NullBufferBuilder::new(0));
    Box::new(Primitives::<T, _, _> {
        values,
        nulls,
        data_type: data_type.clone(),
        shortcut,
        convert,
    })
}

struct Primitives<T: ArrowPrimitiveType, S, F> {
    values: Vec<T::Native>,
    /// It lags behind `values` by those since the last NULL.
    nulls: NullBufferBuilder,
    data_type: DataType,
    shortcut: S,
    convert: F,
}

impl<T, S, F> Builder for Primitives<T, S, F>
where
    T: ArrowPrimitiveType,
    S: Fn(ValueRef<'_>) -> Option<T::Native> + Copy + Send,
    F: FnMut(ValueRef<'_>) -> Result<T::Native> + Send,
{
    fn reserve(&mut self, rows: usize) {
        self.values.reserve(rows);
    }

    fn append(&mut self, cells: Cells<'_>) -> Result<(), Misfit> {
        for row in 0..cells.count {
            if let Some(value) = cells.plain(row).and_then(self.shortcut) {
                self.values.push(value);
                continue;
            }
            cells.one(row, Block::value, |value| {
                if value.is_none() {
                    self.nulls.append_n_non_nulls(self.values.len() - self.nulls.len());
                    self.nulls.append_null();
                }
                self.values.push(value.map(&mut self.convert).transpose()?.unwrap_or_default());
                Ok(())
            })?;
        }
        Ok(())
    }

    fn finish(&mut self) -> ArrayRef {
        self.nulls.append_n_non_nulls(self.values.len() - self.nulls.len());
        let values = std::mem::take(&mut self.values).into();
        let array = PrimitiveArray::<T>::new(values, self.nulls.finish());
        Arc::new(array.with_data_type(self.data_type.clone()))
    }
}

impl Builder for BooleanBuilder {
    fn reserve(&mut self, rows: usize) {
        *self = Self::with_capacity(rows);
    }

    fn append(&mut self, cells: Cells<'_>) -> Result<(), Misfit> {
        cells.each(Block::value, |value| {
            value.map(exact::boolean).transpose().map(|it| self.append_option(it))
        })
    }

    fn finish(&mut self) -> ArrayRef {
        Arc::new(Self::finish(self))
    }
}

/// Arrow's builders panic when an offset overflows. Only a batch of one row can get that far.
#[inline]
fn check_offset<O: OffsetSizeTrait>(end: usize) -> Result<()> {
    let message = "a value of 2 GiB or more needs LargeUtf8 or LargeBinary";
    O::from_usize(end).map(drop).ok_or_else(|| SqlError::new(state::LIMIT_EXCEEDED, message))
}

struct Texts<O: OffsetSizeTrait> {
    builder: GenericStringBuilder<O>,
    last_bytes: usize,
    scratch: String,
    /// Bytes become hex only in a binary column, where they cannot be taken for text.
    binary: bool,
}

impl<O: OffsetSizeTrait> Texts<O> {
    fn boxed(column: &Column) -> Box<dyn Builder> {
        let (builder, binary) = (GenericStringBuilder::new(), column.jdbc_type.is_binary());
        Box::new(Self { builder, last_bytes: 0, scratch: String::new(), binary })
    }

    fn append_any(&mut self, value: Option<ValueRef<'_>>) -> Result<()> {
        let written = match value {
            None => None,
            Some(ValueRef::Text(written)) => Some(written),
            Some(bytes @ ValueRef::Bytes(_)) if !self.binary => {
                return Err(exact::changed(state::INVALID_CAST, bytes));
            }
            Some(other) => {
                self.scratch.clear();
                text::write_value(&mut self.scratch, other);
                Some(self.scratch.as_str())
            }
        };
        check_offset::<O>(self.builder.values_slice().len() + written.map_or(0, str::len))?;
        self.builder.append_option(written);
        Ok(())
    }
}

impl<O: OffsetSizeTrait> Builder for Texts<O> {
    fn reserve(&mut self, rows: usize) {
        self.builder = GenericStringBuilder::with_capacity(rows, self.last_bytes);
    }

    fn append(&mut self, cells: Cells<'_>) -> Result<(), Misfit> {
        for row in 0..cells.count {
            if let Some(ValueRef::Text(written)) = cells.plain(row)
                && O::from_usize(self.builder.values_slice().len() + written.len()).is_some()
            {
                self.builder.append_value(written);
            } else {
                cells.one(row, Block::value, |value| self.append_any(value))?;
            }
        }
        Ok(())
    }

    fn finish(&mut self) -> ArrayRef {
        self.last_bytes = self.builder.values_slice().len();
        Arc::new(self.builder.finish())
    }
}

struct Blobs<O: OffsetSizeTrait> {
    builder: GenericBinaryBuilder<O>,
    last_bytes: usize,
    hex_blobs: bool,
}

impl<O: OffsetSizeTrait> Blobs<O> {
    fn boxed(column: &Column) -> Box<dyn Builder> {
        let builder = GenericBinaryBuilder::new();
        Box::new(Self { builder, last_bytes: 0, hex_blobs: column.hex_blobs })
    }
}

impl<O: OffsetSizeTrait> Builder for Blobs<O> {
    fn reserve(&mut self, rows: usize) {
        self.builder = GenericBinaryBuilder::with_capacity(rows, self.last_bytes);
    }

    fn append(&mut self, cells: Cells<'_>) -> Result<(), Misfit> {
        cells.each(value_or_raw_bytes, |value| {
            let literal = match value {
                Some(ValueRef::Text(written)) if self.hex_blobs => {
                    text::parse_blob_literal(written)
                }
                _ => None,
            };
            let value = literal.as_deref().map(ValueRef::Bytes).or(value);
            let bytes = value.map(<&[u8]>::from_sql).transpose()?;
            check_offset::<O>(self.builder.values_slice().len() + bytes.map_or(0, <[u8]>::len))?;
            self.builder.append_option(bytes);
            Ok(())
        })
    }

    fn finish(&mut self) -> ArrayRef {
        self.last_bytes = self.builder.values_slice().len();
        Arc::new(self.builder.finish())
    }
}

fn value_or_raw_bytes(block: &Block, at: usize) -> Result<ValueRef<'_>> {
    block.value(at).or_else(|error| block.undecodable(at).map(ValueRef::Bytes).ok_or(error))
}
