//! The one conversion table, after appendix B of the JDBC specification.
//!
//! Each getter has an inline path for a value that already has its type. NULL is always 22002.

mod number;
mod temporal;

use std::borrow::Cow;

use bigdecimal::RoundingMode;

use super::decimal::too_many_digits;
use super::text::{MAX_DECIMAL_DIGITS, write_value};
use super::{BigDecimal, DecimalRef, JdbcType, Value, ValueRef};
use crate::error::{Result, SqlError};

pub(super) use number::Fraction;

impl<'a> ValueRef<'a> {
    #[inline]
    pub(crate) fn to_text(self) -> Result<Cow<'a, str>> {
        match self {
            Self::Text(text) => Ok(Cow::Borrowed(text)),
            _ => self.other_to_text(),
        }
    }

    #[cold]
    fn other_to_text(self) -> Result<Cow<'a, str>> {
        match self {
            Self::Null => return Err(self.cannot_convert("VARCHAR")),
            Self::Large(large) => return large.load()?.to_text(),
            Self::Json(json) => return Ok(Cow::Borrowed(json.as_str())),
            Self::Decimal(number) => match number.as_canonical() {
                Some(text) => return Ok(Cow::Borrowed(text)),
                None => number.check_size()?,
            },
            _ => {}
        }
        // Room for any number or timestamp, so that it takes one allocation.
        let mut out = String::with_capacity(40);
        write_value(&mut out, self);
        Ok(Cow::Owned(out))
    }

    #[inline]
    pub(crate) fn to_bytes(self) -> Result<Cow<'a, [u8]>> {
        match self {
            Self::Uuid(id) => Ok(Cow::Owned(id.as_bytes().into())),
            Self::RowId(id) => Ok(Cow::Owned(id.get_bytes())),
            _ => self.to_byte_slice().map(Cow::Borrowed),
        }
    }

    #[inline]
    pub(super) fn to_byte_slice(self) -> Result<&'a [u8]> {
        match self {
            Self::Bytes(bytes) => Ok(bytes),
            Self::Text(text) => Ok(text.as_bytes()),
            _ => self.other_to_byte_slice(),
        }
    }

    #[cold]
    fn other_to_byte_slice(self) -> Result<&'a [u8]> {
        match self {
            Self::Large(large) => large.load()?.to_byte_slice(),
            Self::Json(json) => Ok(json.as_str().as_bytes()),
            _ => Err(self.cannot_convert("VARBINARY")),
        }
    }

    pub(crate) fn to_url(self) -> Result<&'a str> {
        match self {
            Self::Text(text) => super::text::check_url(text).map(|()| text),
            _ => Err(self.cannot_convert("DATALINK")),
        }
    }

    /// The value as `target`, for `set_object`. NULL stays NULL. `scale` applies to `DECIMAL` and
    /// `NUMERIC` alone, and rounds half up.
    pub(crate) fn convert(self, target: JdbcType, scale: Option<u32>) -> Result<Value> {
        use JdbcType as Type;
        if let Self::Json(json) = self
            && !matches!(target, Type::Other | Type::JavaObject | Type::Distinct)
        {
            return ValueRef::Text(json.as_str()).convert(target, scale);
        }
        Ok(match target {
            _ if self.is_null() => Value::Null,
            _ if self.stays_large_as(target) => self.to_value(),
            Type::Bit | Type::Boolean => self.to_bool()?.into(),
            Type::TinyInt => self.to_i8()?.into(),
            Type::SmallInt => self.to_i16()?.into(),
            Type::Integer => self.to_i32()?.into(),
            Type::BigInt => self.to_i64()?.into(),
            Type::Real => self.to_f32()?.into(),
            Type::Float | Type::Double => self.to_f64()?.into(),
            Type::Numeric | Type::Decimal => rescale(self.to_decimal()?, scale)?.into(),
            Type::Date => self.to_date()?.into(),
            Type::Time => self.to_time()?.into(),
            Type::Timestamp => self.to_timestamp()?.into(),
            Type::TimeWithTimezone => self.to_time_tz()?.into(),
            Type::TimestampWithTimezone => self.to_timestamp_tz()?.into(),
            Type::RowId => Value::RowId(super::FromSql::from_sql(self)?),
            Type::DataLink => self.to_url()?.into(),
            _ if target.is_text() => self.to_text()?.into(),
            _ if target.is_binary() => self.to_bytes()?.into_owned().into(),
            Type::Other | Type::JavaObject | Type::Distinct => self.checked()?.to_value(),
            Type::Array | Type::Struct if self.jdbc_type() == target => self.to_value(),
            Type::Null => return Err(self.cannot_convert(target.name())),
            _ => {
                return Err(SqlError::unsupported(format!(
                    "values cannot be converted to {target}"
                )));
            }
        })
    }

    fn stays_large_as(self, target: JdbcType) -> bool {
        let Self::Large(large) = self else { return false };
        if large.is_text() { target.is_text() } else { target.is_binary() }
    }

    /// The value, unless it is a decimal past the digit limit.
    #[inline]
    pub(super) fn checked(self) -> Result<Self> {
        if let Self::Decimal(number) = self {
            number.check_size()?;
        }
        Ok(self)
    }
}

fn rescale(number: BigDecimal, scale: Option<u32>) -> Result<BigDecimal> {
    let Some(scale) = scale else { return Ok(number) };
    if u64::from(scale) > MAX_DECIMAL_DIGITS {
        return Err(too_many_digits());
    }
    let rounded = number.with_scale_round(scale.into(), RoundingMode::HalfUp);
    DecimalRef::from(&rounded).check_size()?;
    Ok(rounded)
}
