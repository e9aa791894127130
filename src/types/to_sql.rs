//! SQL values from Rust values.

use std::borrow::Cow;

use super::{
    BigDecimal, Date, DateTime, JdbcType, OffsetDateTime, OffsetTime, Time, Value, ValueRef,
};
use crate::error::Result;

/// A type that can be a parameter.
///
/// ```
/// use odbridge::{JdbcType, Result, SqlArgument, ToSql};
///
/// struct Cents(i64);
///
/// impl ToSql for Cents {
///     fn to_sql(&self) -> Result<SqlArgument<'_>> {
///         self.0.to_sql()
///     }
/// }
///
/// assert_eq!(Cents(799).to_sql()?.jdbc_type(), JdbcType::BigInt);
/// # Ok::<(), odbridge::SqlError>(())
/// ```
pub trait ToSql {
    /// The value to send, and the type to send it as.
    fn to_sql(&self) -> Result<SqlArgument<'_>>;

    /// The type of every value, for an array that has none to show it.
    #[doc(hidden)]
    fn sent_as() -> JdbcType
    where
        Self: Sized,
    {
        JdbcType::Null
    }

    /// The items as bytes, if that is what they are.
    #[doc(hidden)]
    fn as_bytes_in(_items: &[Self]) -> Option<&[u8]>
    where
        Self: Sized,
    {
        None
    }
}

/// A parameter's value, borrowed or owned, with its JDBC type.
#[derive(Clone, Debug)]
pub struct SqlArgument<'a> {
    held: Held<'a>,
    jdbc_type: JdbcType,
}

#[derive(Clone, Debug)]
enum Held<'a> {
    Borrowed(ValueRef<'a>),
    Owned(Value),
}

impl<'a> SqlArgument<'a> {
    /// An argument that copies nothing.
    #[inline]
    pub fn borrowed(value: ValueRef<'a>, jdbc_type: JdbcType) -> Self {
        Self { held: Held::Borrowed(value), jdbc_type }
    }

    /// An argument that was computed for the call.
    #[inline]
    pub fn owned(value: Value, jdbc_type: JdbcType) -> Self {
        Self { held: Held::Owned(value), jdbc_type }
    }

    /// The value to send.
    #[inline]
    pub fn value(&self) -> ValueRef<'_> {
        match &self.held {
            Held::Borrowed(value) => *value,
            Held::Owned(value) => value.as_ref(),
        }
    }

    /// The type to send it as. `None::<T>` has [`JdbcType::Null`].
    #[inline]
    pub fn jdbc_type(&self) -> JdbcType {
        self.jdbc_type
    }

    #[inline]
    fn natural(value: ValueRef<'a>) -> Result<Self> {
        Ok(Self::borrowed(value.checked()?, value.jdbc_type()))
    }
}

macro_rules! to_sql {
    (@each $this:ident, $body:expr, $($source:ty),+) => {$(
        impl ToSql for $source {
            #[inline]
            fn to_sql(&self) -> Result<SqlArgument<'_>> {
                let $this = self;
                $body
            }
        }
    )+};
    ($($($source:ty),+ = |$this:ident| $body:expr;)*) => {$(
        to_sql!(@each $this, $body, $($source),+);
    )*};
}

to_sql! {
    u64, i128, u128, isize, usize = |number| Ok(wide_integer((*number).into()));
    str, String, Cow<'_, str> = |text| SqlArgument::natural(ValueRef::Text(text));
    char = |character| Ok(SqlArgument::owned((*character).into(), JdbcType::VarChar));
    Cow<'_, [u8]> = |bytes| SqlArgument::natural(ValueRef::Bytes(bytes));
    jiff::Timestamp = |instant| SqlArgument::natural(ValueRef::TimestampTz((*instant).into()));
    jiff::ZonedDateTime = |zoned| SqlArgument::natural(ValueRef::TimestampTz(zoned.into()));
    Value = |value| SqlArgument::natural(value.as_ref());
    ValueRef<'_> = |value| SqlArgument::natural(*value);
    SqlArgument<'_> = |given| Ok(SqlArgument::borrowed(given.value().checked()?, given.jdbc_type));
}

#[inline]
fn integer(number: impl Into<i64>, jdbc_type: JdbcType) -> SqlArgument<'static> {
    SqlArgument::borrowed(ValueRef::Integer(number.into()), jdbc_type)
}

#[inline]
fn wide_integer(value: Value) -> SqlArgument<'static> {
    match value {
        Value::Integer(number) => integer(number, JdbcType::BigInt),
        _ => SqlArgument::owned(value, JdbcType::Decimal),
    }
}

/// The types whose values are all sent as one JDBC type.
macro_rules! to_sql_as {
    ($($source:ty: $jdbc_type:ident = |$this:ident| $value:expr;)*) => {$(
        impl ToSql for $source {
            #[inline]
            fn to_sql(&self) -> Result<SqlArgument<'_>> {
                let $this = self;
                Ok(SqlArgument::borrowed($value, JdbcType::$jdbc_type))
            }

            fn sent_as() -> JdbcType {
                JdbcType::$jdbc_type
            }
        }
    )*};
}

to_sql_as! {
    bool: Boolean = |flag| ValueRef::Boolean(*flag);
    i8: TinyInt = |number| ValueRef::Integer((*number).into());
    i16: SmallInt = |number| ValueRef::Integer((*number).into());
    u16: Integer = |number| ValueRef::Integer((*number).into());
    i32: Integer = |number| ValueRef::Integer((*number).into());
    u32: BigInt = |number| ValueRef::Integer((*number).into());
    i64: BigInt = |number| ValueRef::Integer(*number);
    f32: Real = |number| ValueRef::Real(*number);
    f64: Double = |number| ValueRef::Double(*number);
    BigDecimal: Decimal = |number| ValueRef::Decimal(number.into()).checked()?;
    Date: Date = |date| ValueRef::Date(*date);
    Time: Time = |time| ValueRef::Time(*time);
    DateTime: Timestamp = |stamp| ValueRef::Timestamp(*stamp);
    OffsetTime: TimeWithTimezone = |time| ValueRef::TimeTz(*time);
    OffsetDateTime: TimestampWithTimezone = |stamp| ValueRef::TimestampTz(*stamp);
}

impl ToSql for u8 {
    #[inline]
    fn to_sql(&self) -> Result<SqlArgument<'_>> {
        Ok(integer(*self, JdbcType::SmallInt))
    }

    #[inline]
    fn as_bytes_in(items: &[Self]) -> Option<&[u8]> {
        Some(items)
    }
}

impl<T: ToSql> ToSql for Option<T> {
    #[inline]
    fn to_sql(&self) -> Result<SqlArgument<'_>> {
        self.as_ref().map_or_else(|| SqlArgument::natural(ValueRef::Null), T::to_sql)
    }

    fn sent_as() -> JdbcType {
        T::sent_as()
    }
}

macro_rules! to_sql_through_pointer {
    ($($pointer:ty),*) => {$(
        impl<T: ToSql + ?Sized> ToSql for $pointer {
            #[inline]
            fn to_sql(&self) -> Result<SqlArgument<'_>> {
                T::to_sql(self)
            }
        }
    )*};
}

to_sql_through_pointer!(&T, Box<T>, std::rc::Rc<T>, std::sync::Arc<T>);
