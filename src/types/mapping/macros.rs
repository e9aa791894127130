//! `sql_data!`.

/// Implements [`SqlData`](crate::SqlData), [`FromSql`](crate::FromSql) and
/// [`ToSql`](crate::ToSql) for a type of yours.
///
/// | Form | For |
/// | --- | --- |
/// | `Type = "name" { a, b }` | a structured type; the fields are in the order of its attributes |
/// | `Type = "name" { ..parent, c }` | a subtype, whose field `parent` holds the inherited attributes |
/// | `Type(Base) = "name"` | a DISTINCT type, as a tuple struct of one field |
/// | `impl Type`, `impl Type as Base` | a structured or a DISTINCT type with a `SqlData` of your own |
///
/// ```
/// use odbridge::{BigDecimal, ToSql, sql_data};
///
/// struct Money(BigDecimal);
/// struct Drink { name: String, price: Option<Money> }
/// struct Coffee { drink: Drink, shots: i32 }
///
/// sql_data!(Money(BigDecimal) = "shop.money");
/// sql_data!(Drink = "shop.drink" { name, price });
/// sql_data!(Coffee = "shop.coffee" { ..drink, shots });
///
/// let drink = Drink { name: "Flat white".into(), price: Some(Money(4.into())) };
/// let coffee = Coffee { drink, shots: 2 };
/// assert_eq!(coffee.to_sql()?.value().to_string(), r#"("Flat white",4,2)"#);
/// # Ok::<(), odbridge::SqlError>(())
/// ```
#[macro_export]
macro_rules! sql_data {
    (impl $type:ty) => {
        const _: () = ::core::assert!(
            !<$type as $crate::SqlData>::IS_DISTINCT,
            "name the base of a DISTINCT type: sql_data!(impl Type as Base)",
        );
        $crate::sql_data!(@traits $type, { const IS_STRUCTURED: bool = true; }, {});
    };
    (impl $type:ty as $base:ty) => {
        const _: () = ::core::assert!(
            <$type as $crate::SqlData>::IS_DISTINCT,
            "a type with a base must set SqlData::IS_DISTINCT",
        );
        // The row is asked for what the base type would ask for.
        $crate::sql_data!(@traits $type, {
            const IS_INSTANT: bool = <$base as $crate::FromSql<'static>>::IS_INSTANT;
            const IS_LARGE: bool = <$base as $crate::FromSql<'static>>::IS_LARGE;
            const IS_BINARY: bool = <$base as $crate::FromSql<'static>>::IS_BINARY;
            const IS_STRUCTURED: bool = <$base as $crate::FromSql<'static>>::IS_STRUCTURED;

            fn from_owned(value: $crate::Value) -> ::core::option::Option<$crate::Result<Self>> {
                <Self as $crate::FromSql<'static>>::from_structured(&value)
            }
        }, {
            fn sent_as() -> $crate::JdbcType {
                <$base as $crate::ToSql>::sent_as()
            }
        });
    };
    (@traits $type:ty, { $($reading:tt)* }, { $($writing:tt)* }) => {
        impl $crate::FromSql<'_> for $type {
            $($reading)*

            fn from_structured(
                value: &$crate::Value,
            ) -> ::core::option::Option<$crate::Result<Self>> {
                ::core::option::Option::Some(<Self as $crate::SqlData>::read_from(value.as_ref()))
            }

            fn from_sql(value: $crate::ValueRef<'_>) -> $crate::Result<Self> {
                <Self as $crate::SqlData>::read_from(value)
            }
        }

        impl $crate::ToSql for $type {
            $($writing)*

            fn to_sql(&self) -> $crate::Result<$crate::SqlArgument<'_>> {
                $crate::SqlData::to_argument(self)
            }
        }
    };
    ($type:ident($base:ty) = $name:literal) => {
        impl $crate::SqlData for $type {
            const SQL_TYPE_NAME: &'static str = $name;
            const IS_DISTINCT: bool = true;

            fn read_sql(input: &mut $crate::SqlInput<'_>) -> $crate::Result<Self> {
                input.read_object::<$base>().map(Self)
            }

            fn write_sql(&self, output: &mut $crate::SqlOutput) -> $crate::Result<()> {
                output.write_object(&self.0)
            }
        }

        $crate::sql_data!(impl $type as $base);
    };
    ($type:ident = $name:literal { ..$parent:ident $(, $field:ident)* $(,)? }) => {
        $crate::sql_data!(@struct $type, $name, [$parent], [$($field)*]);
    };
    ($type:ident = $name:literal { $($field:ident),+ $(,)? }) => {
        $crate::sql_data!(@struct $type, $name, [], [$($field)+]);
    };
    (@struct $type:ident, $name:literal, [$($parent:ident)?], [$($field:ident)*]) => {
        impl $crate::SqlData for $type {
            const SQL_TYPE_NAME: &'static str = $name;

            fn read_sql(input: &mut $crate::SqlInput<'_>) -> $crate::Result<Self> {
                ::core::result::Result::Ok(Self {
                    $($parent: $crate::SqlData::read_sql(input)?,)?
                    $($field: input.read_object()?,)*
                })
            }

            fn write_sql(&self, output: &mut $crate::SqlOutput) -> $crate::Result<()> {
                $($crate::SqlData::write_sql(&self.$parent, output)?;)?
                $(output.write_object(&self.$field)?;)*
                ::core::result::Result::Ok(())
            }
        }

        $crate::sql_data!(impl $type);
    };
}
