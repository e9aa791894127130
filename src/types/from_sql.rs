//! Rust values from SQL values.

use std::borrow::Cow;

use super::convert::Fraction;
use super::{BigDecimal, Date, DateTime, OffsetDateTime, OffsetTime, Time, Value, ValueRef};
use crate::error::Result;

/// A type that a column can be read as.
///
/// It is stricter than JDBC's getters. NULL is an error (22002) unless the type is an `Option`,
/// [`Value`] or [`ValueRef`]; an integer refuses a fraction; and a float refuses an integer that it
/// cannot hold exactly (22003).
///
/// `from_sql` gets the cell as the driver gave it, which suits numbers, text and local times. For a
/// type that is made from bytes, an instant, a large object, an array or a struct, use
/// [`from_sql_via!`](crate::from_sql_via): those take more than the cell to be read rightly.
///
/// ```
/// use odbridge::{FromSql, Result, ValueRef};
///
/// struct Cents(i64);
///
/// impl FromSql<'_> for Cents {
///     fn from_sql(value: ValueRef<'_>) -> Result<Self> {
///         i64::from_sql(value).map(Cents)
///     }
/// }
///
/// assert_eq!(Cents::from_sql(ValueRef::Text("799"))?.0, 799);
/// assert!(Cents::from_sql(ValueRef::Double(7.99)).is_err());
/// # Ok::<(), odbridge::SqlError>(())
/// ```
pub trait FromSql<'a>: Sized {
    /// Whether the type stands for an instant, so that the reader must find the value's offset.
    #[doc(hidden)]
    const IS_INSTANT: bool = false;

    /// Whether the type stands for bytes, which a driver may have written as text.
    #[doc(hidden)]
    const IS_BINARY: bool = false;

    /// Whether the type takes a long value as it is on disk.
    #[doc(hidden)]
    const IS_LARGE: bool = false;

    /// Whether the type takes any value, so that the reader must give it the column's own type.
    #[doc(hidden)]
    const IS_ANY: bool = false;

    /// The value of bytes that are not in a row as such.
    #[doc(hidden)]
    fn from_owned(_bytes: Value) -> Option<Result<Self>> {
        None
    }

    /// Whether a `Vec` of the type is bytes, and not an array.
    #[doc(hidden)]
    const IS_BYTE: bool = false;

    /// That `Vec`.
    #[doc(hidden)]
    fn vector_of(_bytes: Vec<u8>) -> Option<Vec<Self>> {
        None
    }

    /// Whether the type wants an array or a struct where a row has its literal.
    #[doc(hidden)]
    const IS_STRUCTURED: bool = false;

    /// The value of such an array or struct, which is not in a row as such.
    #[doc(hidden)]
    fn from_structured(_value: &Value) -> Option<Result<Self>> {
        None
    }

    /// Converts `value`, or says why it does not fit.
    fn from_sql(value: ValueRef<'a>) -> Result<Self>;
}

macro_rules! from_sql {
    (instant: $instant:literal; $($target:ty = |$value:ident| $body:expr;)*) => {$(
        impl<'a> FromSql<'a> for $target {
            const IS_INSTANT: bool = $instant;

            #[inline]
            fn from_sql($value: ValueRef<'a>) -> Result<Self> {
                $body
            }
        }
    )*};
}

from_sql! {
    instant: false;
    bool = |value| value.to_bool();
    f32 = |value| exact(value, value.to_f32()?, "f32");
    f64 = |value| exact(value, value.to_f64()?, "f64");
    BigDecimal = |value| value.to_decimal();
    String = |value| value.to_text().map(Cow::into_owned);
    Cow<'a, str> = |value| value.to_text();
    &'a str = |value| borrowed_text(value);
    char = |value| value.to_text()?.parse()
        .map_err(|cause| value.cannot_convert("a single char").with_cause(cause));
    Cow<'a, [u8]> = |value| value.to_bytes();
    &'a [u8] = |value| value.to_byte_slice();
    Date = |value| value.to_date();
    Time = |value| value.to_time();
    DateTime = |value| value.to_timestamp();
}

from_sql! {
    instant: true;
    OffsetTime = |value| value.to_time_tz();
    OffsetDateTime = |value| value.to_timestamp_tz();
    jiff::Timestamp = |value| value.to_timestamp_tz()?.to_instant();
}

macro_rules! integer_from_sql {
    ($($target:ty),*) => {
        from_sql! {
            instant: false;
            $($target = |value| value.to_integer(stringify!($target), Fraction::Refuse);)*
        }
    };
}

integer_from_sql!(i8, i16, i32, i64, i128, isize, u16, u32, u64, u128, usize);

#[inline]
fn exact<F: Copy + Into<f64>>(value: ValueRef<'_>, float: F, target: &str) -> Result<F> {
    match value {
        // Compared in 128 bits, because i64::MAX rounds up to a float that no i64 holds.
        ValueRef::Integer(number) if float.into() as i128 != i128::from(number) => {
            Err(value.inexact(target))
        }
        _ => Ok(float),
    }
}

#[inline]
fn borrowed_text(value: ValueRef<'_>) -> Result<&str> {
    match value {
        ValueRef::Text(text) => Ok(text),
        ValueRef::Large(large) => borrowed_large_text(large),
        ValueRef::Json(json) => Ok(json.as_str()),
        ValueRef::Null => Err(value.cannot_convert("&str")),
        _ => Err(value.cannot_convert("&str, which only borrows text; read it as a String")),
    }
}

#[cold]
fn borrowed_large_text(large: &super::LargeValue) -> Result<&str> {
    borrowed_text(large.load()?)
}

impl<'a> FromSql<'a> for ValueRef<'a> {
    const IS_ANY: bool = true;

    #[inline]
    fn from_sql(value: ValueRef<'a>) -> Result<Self> {
        Ok(value)
    }
}

impl<const N: usize> FromSql<'_> for [u8; N] {
    fn from_sql(value: ValueRef<'_>) -> Result<Self> {
        let bytes = &*value.to_bytes()?;
        let mismatch =
            |_| value.cannot_convert(&format!("[u8; {N}]: it has {} bytes", bytes.len()));
        bytes.try_into().map_err(mismatch)
    }
}

impl<'a, T: FromSql<'a>> FromSql<'a> for Option<T> {
    const IS_INSTANT: bool = T::IS_INSTANT;
    const IS_BINARY: bool = T::IS_BINARY;
    const IS_ANY: bool = T::IS_ANY;
    const IS_LARGE: bool = T::IS_LARGE;
    const IS_STRUCTURED: bool = T::IS_STRUCTURED;

    fn from_structured(value: &Value) -> Option<Result<Self>> {
        T::from_structured(value).map(|outcome| outcome.map(Some))
    }

    fn from_owned(bytes: Value) -> Option<Result<Self>> {
        T::from_owned(bytes).map(|value| value.map(Some))
    }

    #[inline]
    fn from_sql(value: ValueRef<'a>) -> Result<Self> {
        if value.is_null() { Ok(None) } else { T::from_sql(value).map(Some) }
    }
}

impl FromSql<'_> for u8 {
    const IS_BYTE: bool = true;

    fn vector_of(bytes: Vec<u8>) -> Option<Vec<Self>> {
        Some(bytes)
    }

    #[inline]
    fn from_sql(value: ValueRef<'_>) -> Result<Self> {
        value.to_integer("u8", Fraction::Refuse)
    }
}

impl FromSql<'_> for Value {
    const IS_ANY: bool = true;
    const IS_STRUCTURED: bool = true;

    fn from_structured(value: &Value) -> Option<Result<Self>> {
        Some(Ok(value.clone()))
    }

    #[inline]
    fn from_sql(value: ValueRef<'_>) -> Result<Self> {
        Ok(value.to_value())
    }
}
