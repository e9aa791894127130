//! JDBC's `SQLData`.

use super::{SqlInput, SqlOutput, input, output};
use crate::error::Result;
use crate::types::{SqlArgument, ValueRef};

/// A Rust type that stands for a structured or DISTINCT type of the database.
///
/// [`sql_data!`](crate::sql_data) implements it for a plain struct. After an implementation by
/// hand, `sql_data!(impl Type)` lets the type be read with `get` and set as a parameter.
///
/// ```
/// use odbridge::{FromSql, Result, SqlData, SqlInput, SqlOutput, Struct, ValueRef};
///
/// struct Interval(std::ops::Range<i32>);
///
/// impl SqlData for Interval {
///     const SQL_TYPE_NAME: &str = "shop.span";
///
///     fn read_sql(input: &mut SqlInput<'_>) -> Result<Self> {
///         Ok(Self(input.read_object()?..input.read_object()?))
///     }
///
///     fn write_sql(&self, output: &mut SqlOutput) -> Result<()> {
///         output.write_object(self.0.start)?;
///         output.write_object(self.0.end)
///     }
/// }
///
/// odbridge::sql_data!(impl Interval);
///
/// let span = Struct::new("shop.span", vec![9.into(), 17.into()])?;
/// assert_eq!(Interval::from_sql(ValueRef::Struct(&span))?.0, 9..17);
/// # Ok::<(), odbridge::SqlError>(())
/// ```
pub trait SqlData: Sized {
    /// The type's name as SQL spells it, with or without its schema.
    const SQL_TYPE_NAME: &'static str;

    /// Whether it is a DISTINCT type, which is read and written as one value of its base type.
    const IS_DISTINCT: bool = false;

    /// The type that this value is written as.
    fn get_sql_type_name(&self) -> &str {
        Self::SQL_TYPE_NAME
    }

    /// Reads every attribute, in the order of the type's definition. A subtype first calls its
    /// parent's `read_sql`. It is never called for a NULL.
    fn read_sql(input: &mut SqlInput<'_>) -> Result<Self>;

    /// Writes every attribute, in the same order.
    fn write_sql(&self, output: &mut SqlOutput) -> Result<()>;

    /// The body of `FromSql` that `sql_data!` writes.
    #[doc(hidden)]
    fn read_from(value: ValueRef<'_>) -> Result<Self> {
        input::read_checked(value)
    }

    /// The body of `ToSql` that `sql_data!` writes.
    #[doc(hidden)]
    fn to_argument(&self) -> Result<SqlArgument<'static>> {
        output::write(self)
    }
}
