//! Arrays and structs as Rust values: `Vec<T>`, slices, and the two types themselves.

use std::sync::Arc;

use super::parse::UNKNOWN_TYPE;
use super::{Array, Struct, TypeDefinition};
use crate::error::Result;
use crate::types::{FromSql, JdbcType, SqlArgument, ToSql, Value, ValueRef};

impl Array {
    /// An array of Rust values, made without a connection. Their type is its base type.
    pub fn from_slice<T: ToSql>(items: &[T]) -> Result<Self> {
        let mut elements = Vec::with_capacity(items.len());
        let (mut jdbc_type, mut inner) = (T::sent_as(), None);
        for (number, item) in (1..).zip(items) {
            let argument = item.to_sql().map_err(|it| it.at(format_args!("element {number}")))?;
            // An array is held in memory as a whole.
            let value = argument.value().loaded()?;
            match value {
                ValueRef::Null => {}
                ValueRef::Struct(record) if inner.is_none() => {
                    inner = Some(Arc::clone(record.definition()));
                }
                ValueRef::Array(array) if array.base()?.spelling.is_some() => {
                    let base = array.base()?;
                    let first = inner.get_or_insert_with(|| Arc::clone(base));
                    // The database would convert one to the other, and may round it.
                    if first.spelling.is_some() && !first.is_same_type(base) {
                        let target = format!("an array of {}, as the others are", first.name);
                        return Err(value
                            .cannot_convert(&target)
                            .at(format_args!("element {number}")));
                    }
                }
                ValueRef::Array(array) => match array.get_base_type()? {
                    JdbcType::Struct if inner.is_none() => inner = Some(Arc::clone(array.base()?)),
                    other => jdbc_type = common_type(jdbc_type, other),
                },
                _ => jdbc_type = common_type(jdbc_type, argument.jdbc_type()),
            }
            elements.push(value.to_value());
        }
        match inner {
            Some(base) if base.spelling.is_some() => base.fit_elements(1, &elements),
            _ => Self::new(inner.unwrap_or_else(|| TypeDefinition::standard(jdbc_type)), elements),
        }
    }
}

/// A type that loses nothing of either. Text leaves the choice to the database.
fn common_type(one: JdbcType, other: JdbcType) -> JdbcType {
    use JdbcType::{BigInt, Decimal, Integer, Null, SmallInt, TinyInt, VarChar};
    match (one, other) {
        (Null, known) | (known, Null) => known,
        _ if one == other => one,
        (TinyInt | SmallInt | Integer | BigInt, TinyInt | SmallInt | Integer | BigInt) => BigInt,
        _ if one.is_numeric() && other.is_numeric() => Decimal,
        _ => VarChar,
    }
}

/// An array, except that `[u8]` is bytes.
impl<T: ToSql> ToSql for [T] {
    #[inline]
    fn to_sql(&self) -> Result<SqlArgument<'_>> {
        Ok(match T::as_bytes_in(self) {
            Some(bytes) => SqlArgument::borrowed(ValueRef::Bytes(bytes), JdbcType::VarBinary),
            None => SqlArgument::owned(Array::from_slice(self)?.into(), JdbcType::Array),
        })
    }
}

/// An array, except that `Vec<u8>` is bytes.
impl<T: ToSql> ToSql for Vec<T> {
    #[inline]
    fn to_sql(&self) -> Result<SqlArgument<'_>> {
        self.as_slice().to_sql()
    }

    fn sent_as() -> JdbcType {
        if T::as_bytes_in(&[]).is_some() { JdbcType::VarBinary } else { T::sent_as() }
    }
}

/// An array, except that `[u8; N]` is bytes.
impl<T: ToSql, const N: usize> ToSql for [T; N] {
    #[inline]
    fn to_sql(&self) -> Result<SqlArgument<'_>> {
        self.as_slice().to_sql()
    }
}

impl ToSql for Array {
    fn to_sql(&self) -> Result<SqlArgument<'_>> {
        self.data().map(|_| SqlArgument::borrowed(ValueRef::Array(self), JdbcType::Array))
    }
}

impl ToSql for Struct {
    fn to_sql(&self) -> Result<SqlArgument<'_>> {
        Ok(SqlArgument::borrowed(ValueRef::Struct(self), JdbcType::Struct))
    }
}

/// The elements of an array, except that `Vec<u8>` is bytes.
impl<T: for<'b> FromSql<'b>> FromSql<'_> for Vec<T> {
    const IS_BINARY: bool = <T as FromSql<'static>>::IS_BYTE;
    const IS_STRUCTURED: bool = !<T as FromSql<'static>>::IS_BYTE;

    fn from_owned(bytes: Value) -> Option<Result<Self>> {
        let Value::Bytes(bytes) = bytes else { return None };
        T::vector_of(bytes).map(Ok)
    }

    fn from_structured(value: &Value) -> Option<Result<Self>> {
        Some(Self::from_sql(value.as_ref()))
    }

    fn from_sql(value: ValueRef<'_>) -> Result<Self> {
        if <T as FromSql<'static>>::IS_BYTE
            && let Some(bytes) = T::vector_of(value.to_bytes()?.into_owned())
        {
            return Ok(bytes);
        }
        let array = Array::from_sql(value)?;
        if <T as FromSql<'static>>::IS_BINARY && array.get_base_type_name()? == UNKNOWN_TYPE {
            return Err(value.cannot_convert("an array of bytes, since its type is not known"));
        }
        let element = |(number, element): (usize, &Value)| {
            T::from_sql(element.as_ref()).map_err(|it| it.at(format_args!("element {number}")))
        };
        (1..).zip(array.get_array()?).map(element).collect()
    }
}

macro_rules! from_sql {
    ($($target:ident = $otherwise:expr;)+) => {$(
        impl FromSql<'_> for $target {
            const IS_STRUCTURED: bool = true;

            fn from_structured(value: &Value) -> Option<Result<Self>> {
                Some(Self::from_sql(value.as_ref()))
            }

            fn from_sql(value: ValueRef<'_>) -> Result<Self> {
                match value {
                    ValueRef::$target(inner) => Ok(inner.clone()),
                    _ => $otherwise(value),
                }
            }
        }

        impl From<$target> for Value {
            fn from(value: $target) -> Self {
                Self::$target(value)
            }
        }
    )+};
}

from_sql! {
    Array = |value| match value {
        ValueRef::Text(literal) => Array::parse_untyped(literal),
        _ => Err(value.cannot_convert("ARRAY")),
    };
    Struct = |value: ValueRef<'_>| Err(value.cannot_convert("STRUCT"));
}
