//! Between the values of a case and the types of the Rust API.

use std::borrow::Cow;
use std::time::Duration;

use odbridge::jiff::SignedDuration;
use odbridge::*;

use super::classes::Class;
use super::problem::{Problem, Record};
use super::table::Java;
use super::{Datum, Outcome};

/// A Rust type that stands for a Java parameter.
pub trait Parameter<'a>: Sized {
    const JAVA: Java;

    /// `literal` fits `JAVA`. What Rust's type rules out is a SQL error, as it is in Java.
    fn read(literal: &'a Datum) -> Outcome<Self>;
}

fn ruled_out(literal: &Datum) -> Problem {
    SqlError::new("HY024", format!("the Rust parameter's type has no value {literal}")).into()
}

macro_rules! parameters {
    ($($type:ty: $java:expr, $pattern:pat => $value:expr;)*) => {$(
        impl<'a> Parameter<'a> for $type {
            const JAVA: Java = $java;

            fn read(literal: &'a Datum) -> Outcome<Self> {
                match literal {
                    $pattern => Ok($value),
                    _ => Err(ruled_out(literal)),
                }
            }
        }
    )*};
}

macro_rules! value {
    ($variant:ident) => {
        Java::Value(|literal| matches!(literal, Datum::$variant(_)))
    };
}

pub struct Seconds(pub Duration);
pub struct Millis(pub Duration);
/// A class that has no literals, such as `Calendar` or `Executor`: only `null` fits.
pub struct OnlyNull;

parameters! {
    bool: Java::Boolean, &Datum::Boolean(value) => value;
    i8: Java::Byte, &Datum::Integer(n) => n as i8;
    i16: Java::Short, &Datum::Integer(n) => n as i16;
    i32: Java::Int, &Datum::Integer(n) => n as i32;
    i64: Java::Long, &Datum::Integer(n) => n;
    u32: Java::Int, &Datum::Integer(n @ 0..) => n as u32;
    u64: Java::Long, &Datum::Integer(n @ 0..) => n as u64;
    usize: Java::Int, &Datum::Integer(n @ 0..) => n as usize;
    f32: Java::Float, &Datum::Double(x) => x as f32;
    f64: Java::Double, &Datum::Double(x) => x;
    Seconds: Java::Int, &Datum::Integer(n @ 0..) => Seconds(Duration::from_secs(n as u64));
    Millis: Java::Int, &Datum::Integer(n @ 0..) => Millis(Duration::from_millis(n as u64));
    OnlyNull: Java::Value(|_| false), Datum::Null => OnlyNull;
    &'a str: value!(Text), Datum::Text(text) => text;
    &'a [u8]: value!(Bytes), Datum::Bytes(bytes) => bytes;
    &'a BigDecimal: value!(Decimal), Datum::Decimal(number) => number;
    Date: value!(Date), &Datum::Date(date) => date;
    Time: value!(Time), &Datum::Time(time) => time;
    DateTime: value!(Timestamp), &Datum::Timestamp(timestamp) => timestamp;
    RowId: Java::Instance(Class::RowId), it @ Datum::Object(..) => it.cloned()?;
    Array: Java::Instance(Class::Array), it @ Datum::Object(..) => it.cloned()?;
    Savepoint: Java::Instance(Class::Savepoint), it @ Datum::Object(..) => it.cloned()?;
}

impl<'a, T: Parameter<'a>> Parameter<'a> for Option<T> {
    const JAVA: Java = T::JAVA;

    fn read(literal: &'a Datum) -> Outcome<Self> {
        (*literal != Datum::Null).then(|| T::read(literal)).transpose()
    }
}

impl<'a, T: Parameter<'a>> Parameter<'a> for Vec<T> {
    const JAVA: Java = Java::Array(&T::JAVA);

    fn read(literal: &'a Datum) -> Outcome<Self> {
        let Datum::List(items) = literal else { return Err(ruled_out(literal)) };
        items.iter().map(T::read).collect()
    }
}

impl Parameter<'_> for GeneratedKeys {
    const JAVA: Java = Java::OneOf(&[Java::Int, Vec::<usize>::JAVA, Vec::<&str>::JAVA]);

    fn read(literal: &Datum) -> Outcome<Self> {
        match literal {
            Datum::Integer(1) => Ok(Self::Automatic),
            Datum::Integer(2) => Ok(Self::None),
            Datum::List(items) if matches!(items.first(), Some(Datum::Integer(_))) => {
                Vec::read(literal).map(Self::Indexes)
            }
            _ => Ok(Self::Names(Vec::<&str>::read(literal)?.into_iter().map(Into::into).collect())),
        }
    }
}

impl Parameter<'_> for Value {
    const JAVA: Java = Java::Value(|_| true);

    fn read(literal: &Datum) -> Outcome<Self> {
        Ok(match literal.clone() {
            Datum::Null => Self::Null,
            Datum::Boolean(value) => Self::Boolean(value),
            Datum::Integer(value) => Self::Integer(value),
            Datum::Double(value) => Self::Double(value),
            Datum::Decimal(value) => Self::Decimal(value),
            Datum::Text(value) => Self::Text(value),
            Datum::Bytes(value) => Self::Bytes(value),
            Datum::Date(value) => Self::Date(value),
            Datum::Time(value) => Self::Time(value),
            Datum::Timestamp(value) => Self::Timestamp(value),
            Datum::List(_) => Array::from_slice(&Vec::<Self>::read(literal)?)?.into(),
            Datum::Object(Class::Array, _) => Self::Array(literal.cloned()?),
            Datum::Object(Class::Struct, _) => Self::Struct(literal.cloned()?),
            Datum::Object(..) => return literal.is_not("a value"),
        })
    }
}

/// A Rust type that stands for a Java result.
pub trait Answer {
    fn datum(self) -> Outcome;
}

macro_rules! answers {
    ($($($type:ty),+: $it:pat => $datum:expr;)*) => {$($(
        impl Answer for $type {
            fn datum(self) -> Outcome {
                let $it = self;
                Ok($datum)
            }
        }
    )+)*};
}

answers! {
    (): () => Datum::Null;
    bool: it => Datum::Boolean(it);
    i8, i16, i32, u32: it => Datum::Integer(it.into());
    i64: it => Datum::Integer(it);
    u64, usize: it => Datum::Integer(it as i64);
    f32: it => Datum::Double(it.into());
    f64: it => Datum::Double(it);
    &str, String, Cow<'_, str>: it => Datum::Text(it.to_string());
    Cow<'_, [u8]>: it => Datum::Bytes(it.into_owned());
    BigDecimal: it => Datum::Decimal(it);
    Date: it => Datum::Date(it);
    Time: it => Datum::Time(it);
    DateTime: it => Datum::Timestamp(it);
    OffsetTime: it => Datum::Time(it.time().wrapping_sub(SignedDuration::from_secs(it.offset().seconds().into())));
    OffsetDateTime: it => Datum::Timestamp(it.to_utc()?);
    Seconds: it => Datum::Integer(it.0.as_secs() as i64);
    Millis: it => Datum::Integer(it.0.as_millis() as i64);
    (String, String): (name, value) => Datum::List(vec![Datum::Text(name), Datum::Text(value)]);
}

/// The enums that are an `int` in Java.
macro_rules! constants {
    ($($type:ident),*) => {$(
        parameters! { $type: Java::Int, &Datum::Integer(code) => $type::from_code(code as i32)?; }
        answers! { $type: it => Datum::Integer(it.code().into()); }
    )*};
}

constants! {
    BestRowScope,
    Concurrency, CurrentResult, FetchDirection, Holdability, IsolationLevel, JdbcType, Nullability,
    ParameterMode, ResultSetType, RowIdLifetime, SqlStateType
}

impl<T: Answer> Answer for Result<T> {
    fn datum(self) -> Outcome {
        self?.datum()
    }
}

impl<T: Answer> Answer for Option<T> {
    fn datum(self) -> Outcome {
        self.map_or(Ok(Datum::Null), T::datum)
    }
}

impl<T: Answer> Answer for Vec<T> {
    fn datum(self) -> Outcome {
        self.into_iter().map(T::datum).collect::<Outcome<_>>().map(Datum::List)
    }
}

impl Answer for Value {
    fn datum(self) -> Outcome {
        match self {
            Self::Null => Ok(Datum::Null),
            Self::Boolean(value) => value.datum(),
            Self::Integer(value) => value.datum(),
            Self::Real(value) => value.datum(),
            Self::Double(value) => value.datum(),
            Self::Decimal(value) => value.datum(),
            Self::Text(value) => value.datum(),
            Self::Uuid(_) | Self::Json(_) => self.to_string().datum(),
            Self::RowId(id) => id.datum(),
            Self::Bytes(value) => Ok(Datum::Bytes(value)),
            Self::Date(value) => value.datum(),
            Self::Time(value) => value.datum(),
            Self::Timestamp(value) => value.datum(),
            Self::TimeTz(value) => value.datum(),
            Self::TimestampTz(value) => value.datum(),
            Self::Array(value) => value.datum(),
            Self::Struct(value) => value.datum(),
            other => super::fault(format!("cases have no form for {other:?}")),
        }
    }
}

/// Java's `Arrays.hashCode`.
pub fn hash_code(bytes: &[u8]) -> i32 {
    bytes.iter().fold(1, |hash: i32, &byte| hash.wrapping_mul(31).wrapping_add((byte as i8).into()))
}

/// Java's `SQLWarning`: a record and those that follow it, or `null` if there are none.
#[derive(Clone)]
pub struct Warnings(pub Vec<Record>);

impl Warnings {
    pub fn of(warnings: Vec<SqlWarning>) -> Self {
        let copy = |it: &SqlWarning| {
            SqlError::new(it.sql_state(), it.message()).with_vendor_code(it.vendor_code()).into()
        };
        Self(warnings.iter().map(copy).collect())
    }
}

answers! {
    Warnings: it => if it.0.is_empty() { Datum::Null } else { Datum::object(Class::Warning, it) };
}
