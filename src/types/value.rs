//! One SQL value, owned or borrowed.

use std::fmt;

use super::{
    BigDecimal, Date, DateTime, DecimalRef, JdbcType, OffsetDateTime, OffsetTime, Time, text,
};
use super::{Json, JsonRef, RowId, Uuid};

/// A SQL value of any type. `Display` gives its canonical text, and `NULL` for NULL.
///
/// ```
/// # let connection = odbridge::DriverManager::get_connection("odbc:Driver=SQLite3;Database=:memory:")?;
/// use odbridge::{JdbcType, Value};
///
/// let (cups, note): (Value, Value) = connection.query_one("SELECT ?, NULL", (Value::from(7),))?;
/// assert_eq!((cups.jdbc_type(), cups.to_string()), (JdbcType::Integer, "7".into()));
/// assert!(note.is_null());
/// # Ok::<(), odbridge::SqlError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// SQL NULL.
    #[default]
    Null,
    /// `BOOLEAN` or `BIT`.
    Boolean(bool),
    /// `TINYINT`, `SMALLINT`, `INTEGER` or `BIGINT`.
    Integer(i64),
    /// `REAL`.
    Real(f32),
    /// `DOUBLE` or `FLOAT`.
    Double(f64),
    /// `DECIMAL` or `NUMERIC`, with its scale.
    Decimal(BigDecimal),
    /// Any character type.
    Text(String),
    /// Any binary type.
    Bytes(Vec<u8>),
    /// A long [`Blob`](crate::Blob) or [`Clob`](crate::Clob) as a parameter. No getter gives it.
    Large(super::LargeValue),
    /// `UUID`.
    Uuid(Uuid),
    /// `JSON`.
    Json(Json),
    /// `ROWID`.
    RowId(RowId),
    /// `DATE`.
    Date(Date),
    /// `TIME`.
    Time(Time),
    /// `TIMESTAMP`.
    Timestamp(DateTime),
    /// `TIME WITH TIME ZONE`.
    TimeTz(OffsetTime),
    /// `TIMESTAMP WITH TIME ZONE`.
    TimestampTz(OffsetDateTime),
    /// `ARRAY`.
    Array(super::Array),
    /// `STRUCT`.
    Struct(super::Struct),
}

/// A [`Value`] that borrows its text, bytes or digits.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum ValueRef<'a> {
    /// See [`Value::Null`].
    #[default]
    Null,
    /// See [`Value::Boolean`].
    Boolean(bool),
    /// See [`Value::Integer`].
    Integer(i64),
    /// See [`Value::Real`].
    Real(f32),
    /// See [`Value::Double`].
    Double(f64),
    /// See [`Value::Decimal`].
    Decimal(DecimalRef<'a>),
    /// See [`Value::Text`].
    Text(&'a str),
    /// See [`Value::Bytes`].
    Bytes(&'a [u8]),
    /// See [`Value::Large`].
    Large(&'a super::LargeValue),
    /// See [`Value::Uuid`].
    Uuid(Uuid),
    /// See [`Value::Json`].
    Json(JsonRef<'a>),
    /// See [`Value::RowId`].
    RowId(RowId),
    /// See [`Value::Date`].
    Date(Date),
    /// See [`Value::Time`].
    Time(Time),
    /// See [`Value::Timestamp`].
    Timestamp(DateTime),
    /// See [`Value::TimeTz`].
    TimeTz(OffsetTime),
    /// See [`Value::TimestampTz`].
    TimestampTz(OffsetDateTime),
    /// See [`Value::Array`].
    Array(&'a super::Array),
    /// See [`Value::Struct`].
    Struct(&'a super::Struct),
}

impl Value {
    /// Borrows the value.
    #[inline]
    pub fn as_ref(&self) -> ValueRef<'_> {
        match *self {
            Self::Null => ValueRef::Null,
            Self::Boolean(flag) => ValueRef::Boolean(flag),
            Self::Integer(number) => ValueRef::Integer(number),
            Self::Real(number) => ValueRef::Real(number),
            Self::Double(number) => ValueRef::Double(number),
            Self::Decimal(ref number) => ValueRef::Decimal(number.into()),
            Self::Text(ref text) => ValueRef::Text(text),
            Self::Bytes(ref bytes) => ValueRef::Bytes(bytes),
            Self::Array(ref array) => ValueRef::Array(array),
            Self::Struct(ref record) => ValueRef::Struct(record),
            Self::Large(ref large) => ValueRef::Large(large),
            Self::Uuid(id) => ValueRef::Uuid(id),
            Self::Json(ref json) => ValueRef::Json(json.into()),
            Self::RowId(id) => ValueRef::RowId(id),
            Self::Date(date) => ValueRef::Date(date),
            Self::Time(time) => ValueRef::Time(time),
            Self::Timestamp(stamp) => ValueRef::Timestamp(stamp),
            Self::TimeTz(time) => ValueRef::TimeTz(time),
            Self::TimestampTz(stamp) => ValueRef::TimestampTz(stamp),
        }
    }

    /// Whether this is SQL NULL.
    #[inline]
    pub fn is_null(&self) -> bool {
        matches!(self, Self::Null)
    }

    /// The type that the value is sent as. An integer is `Integer` if it fits 32 bits, else `BigInt`.
    pub fn jdbc_type(&self) -> JdbcType {
        self.as_ref().jdbc_type()
    }
}

impl ValueRef<'_> {
    /// Copies what the value borrows.
    pub fn to_value(self) -> Value {
        match self {
            Self::Null => Value::Null,
            Self::Boolean(flag) => Value::Boolean(flag),
            Self::Integer(number) => Value::Integer(number),
            Self::Real(number) => Value::Real(number),
            Self::Double(number) => Value::Double(number),
            Self::Decimal(number) => Value::Decimal(number.to_big_decimal()),
            Self::Text(text) => Value::Text(text.to_owned()),
            Self::Bytes(bytes) => Value::Bytes(bytes.to_vec()),
            Self::Array(array) => Value::Array(array.clone()),
            Self::Struct(record) => Value::Struct(record.clone()),
            Self::Large(large) => Value::Large(large.clone()),
            Self::Uuid(id) => Value::Uuid(id),
            Self::Json(json) => Value::Json(json.into()),
            Self::RowId(id) => Value::RowId(id),
            Self::Date(date) => Value::Date(date),
            Self::Time(time) => Value::Time(time),
            Self::Timestamp(stamp) => Value::Timestamp(stamp),
            Self::TimeTz(time) => Value::TimeTz(time),
            Self::TimestampTz(stamp) => Value::TimestampTz(stamp),
        }
    }

    /// Whether this is SQL NULL.
    #[inline]
    pub fn is_null(&self) -> bool {
        matches!(self, Self::Null)
    }

    /// See [`Value::jdbc_type`].
    #[inline]
    pub fn jdbc_type(&self) -> JdbcType {
        match *self {
            Self::Null => JdbcType::Null,
            Self::Boolean(_) => JdbcType::Boolean,
            Self::Integer(number) if i32::try_from(number).is_ok() => JdbcType::Integer,
            Self::Integer(_) => JdbcType::BigInt,
            Self::Real(_) => JdbcType::Real,
            Self::Double(_) => JdbcType::Double,
            Self::Decimal(_) => JdbcType::Decimal,
            Self::Text(_) => JdbcType::VarChar,
            Self::Bytes(_) => JdbcType::VarBinary,
            Self::Array(_) => JdbcType::Array,
            Self::Struct(_) => JdbcType::Struct,
            Self::Large(large) if large.is_text() => JdbcType::Clob,
            Self::Large(_) => JdbcType::Blob,
            Self::Uuid(_) | Self::Json(_) => JdbcType::Other,
            Self::RowId(_) => JdbcType::RowId,
            Self::Date(_) => JdbcType::Date,
            Self::Time(_) => JdbcType::Time,
            Self::Timestamp(_) => JdbcType::Timestamp,
            Self::TimeTz(_) => JdbcType::TimeWithTimezone,
            Self::TimestampTz(_) => JdbcType::TimestampWithTimezone,
        }
    }
}

impl fmt::Display for ValueRef<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut out = String::new();
        text::write_value(&mut out, *self);
        f.pad(&out)
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_ref().fmt(f)
    }
}

macro_rules! value_from {
    ($($variant:ident: $($source:ty),+;)*) => {$($(
        impl From<$source> for Value {
            fn from(value: $source) -> Self {
                Self::$variant(value.into())
            }
        }
    )+)*};
}

value_from! {
    Boolean: bool;
    Integer: i8, i16, i32, i64, u8, u16, u32;
    Real: f32;
    Double: f64;
    Decimal: BigDecimal;
    Text: String, &str, char, std::borrow::Cow<'_, str>;
    Bytes: Vec<u8>, &[u8];
    Uuid: Uuid;
    Json: Json, JsonRef<'_>;
    RowId: RowId;
    Date: Date;
    Time: Time;
    Timestamp: DateTime;
    TimeTz: OffsetTime;
    TimestampTz: OffsetDateTime, jiff::Timestamp, &jiff::ZonedDateTime;
}

macro_rules! value_from_wide_integer {
    ($($source:ty),*) => {$(
        /// An `Integer` if it fits 64 signed bits, else a `Decimal`.
        impl From<$source> for Value {
            fn from(number: $source) -> Self {
                i64::try_from(number).map_or_else(
                    |_| Self::Decimal(BigDecimal::new(number.into(), 0)),
                    Self::Integer,
                )
            }
        }
    )*};
}

value_from_wide_integer!(u64, i128, u128, isize, usize);

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, Into::into)
    }
}

impl From<ValueRef<'_>> for Value {
    fn from(value: ValueRef<'_>) -> Self {
        value.to_value()
    }
}

impl<'a> From<&'a Value> for ValueRef<'a> {
    fn from(value: &'a Value) -> Self {
        value.as_ref()
    }
}
