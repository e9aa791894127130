//! `from_sql_via!`.

/// Implements [`FromSql`](crate::FromSql) for a type of yours that is made from another.
///
/// A column is then read, or refused, exactly as it is for the other type. That type must own its
/// data.
///
/// ```
/// # fn main() -> odbridge::Result<()> {
/// # let connection = odbridge::DriverManager::get_connection("odbc:Driver=SQLite3;Database=:memory:")?;
/// struct Digest(Vec<u8>);
///
/// odbridge::from_sql_via!(Digest: Vec<u8> => |bytes| Ok(Digest(bytes)));
///
/// assert_eq!(connection.query_one::<Digest>("SELECT X'00FF'", ())?.0, [0x00, 0xFF]);
/// # Ok(()) }
/// ```
#[macro_export]
macro_rules! from_sql_via {
    ($type:ty: $base:ty => $convert:expr $(,)?) => {
        impl $crate::FromSql<'_> for $type {
            const IS_INSTANT: bool = <$base as $crate::FromSql<'static>>::IS_INSTANT;
            const IS_BINARY: bool = <$base as $crate::FromSql<'static>>::IS_BINARY;
            const IS_LARGE: bool = <$base as $crate::FromSql<'static>>::IS_LARGE;
            const IS_ANY: bool = <$base as $crate::FromSql<'static>>::IS_ANY;
            const IS_STRUCTURED: bool = <$base as $crate::FromSql<'static>>::IS_STRUCTURED;

            fn from_owned(value: $crate::Value) -> ::core::option::Option<$crate::Result<Self>> {
                let base = <$base as $crate::FromSql<'static>>::from_owned(value)?;
                ::core::option::Option::Some(base.and_then($convert))
            }

            fn from_structured(
                value: &$crate::Value,
            ) -> ::core::option::Option<$crate::Result<Self>> {
                let base = <$base as $crate::FromSql<'static>>::from_structured(value)?;
                ::core::option::Option::Some(base.and_then($convert))
            }

            fn from_sql(value: $crate::ValueRef<'_>) -> $crate::Result<Self> {
                <$base as $crate::FromSql<'_>>::from_sql(value).and_then($convert)
            }
        }
    };
}

pub(super) use from_sql_via;
