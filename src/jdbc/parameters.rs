//! The ways to name a parameter, and to give all of them at once.

use super::{PreparedStatement, no_such_index};
use crate::error::{Result, SqlError, state};
use crate::sql::ParameterNames;
use crate::types::ToSql;

/// A parameter's position, from 1, or its name with or without the colon. The trait is sealed.
///
/// A [`CallableStatement`](crate::CallableStatement) also takes the routine's own names.
#[expect(private_bounds, reason = "that seals it, and keeps the methods to the crate")]
pub trait ParameterIndex: FindParameter {}

impl ParameterIndex for usize {}
impl ParameterIndex for &str {}
impl ParameterIndex for &String {}

pub(crate) trait FindParameter {
    /// The position from 0 among parameters of these names.
    fn position(&self, names: &ParameterNames) -> Result<usize>;

    /// The number, if it is one; or 0.
    fn as_number(&self) -> usize {
        0
    }

    /// The name, if it is one.
    fn name(&self) -> Option<&str> {
        None
    }
}

impl FindParameter for usize {
    fn as_number(&self) -> usize {
        *self
    }

    #[inline]
    fn position(&self, names: &ParameterNames) -> Result<usize> {
        let position = self.wrapping_sub(1);
        if position < names.len() {
            Ok(position)
        } else {
            Err(no_such_index("parameter", *self, names.len()))
        }
    }
}

impl FindParameter for &str {
    fn name(&self) -> Option<&str> {
        Some(self)
    }

    fn position(&self, names: &ParameterNames) -> Result<usize> {
        let wanted = self.strip_prefix(':').unwrap_or(self);
        names.find(wanted).ok_or_else(|| {
            let known: Vec<_> = names.iter().flatten().map(String::as_str).collect();
            let known = if known.is_empty() { "none".into() } else { known.join(", ") };
            let message = format!("there is no parameter named {wanted:?}; the names are: {known}");
            SqlError::new(state::INVALID_INDEX, message)
        })
    }
}

impl FindParameter for &String {
    fn name(&self) -> Option<&str> {
        Some(self)
    }

    fn position(&self, names: &ParameterNames) -> Result<usize> {
        self.as_str().position(names)
    }
}

/// The values of all of a statement's parameters.
///
/// By position: `()`, a tuple, or a borrowed list with one item for each parameter, such as
/// `&Vec<Value>` or `&[&dyn ToSql]`. By name: a slice of `(&str, &dyn ToSql)`, which
/// [`named!`](crate::named) writes. Implement it to pass a struct.
pub trait Parameters {
    /// Sets each parameter of `statement`.
    fn set_on(self, statement: &mut PreparedStatement) -> Result<()>;
}

/// Values for parameters written `:name`.
///
/// ```
/// # fn main() -> odbridge::Result<()> {
/// # let connection = odbridge::DriverManager::get_connection("odbc:Driver=SQLite3;Database=:memory:")?;
/// let total: i64 = connection.query_one("SELECT :cups * :price", odbridge::named! { cups: 3, price: 4 })?;
/// assert_eq!(total, 12);
/// # Ok(()) }
/// ```
#[macro_export]
macro_rules! named {
    ($($name:ident: $value:expr),+ $(,)?) => {
        &[$((stringify!($name), &$value as &dyn $crate::ToSql)),+][..]
    };
}

impl<T: ToSql> Parameters for &[T] {
    fn set_on(self, statement: &mut PreparedStatement) -> Result<()> {
        let (wanted, given) = (statement.parameter_count(), self.len());
        if given != wanted {
            let hint = if wanted == 0 { "; write each as ? or :name" } else { "" };
            let message =
                format!("the number of parameters is {wanted}, but that of values {given}{hint}");
            return Err(SqlError::new("07001", message));
        }
        (1..)
            .zip(self)
            .try_for_each(|(index, value): (usize, _)| statement.set_object(index, value))
    }
}

impl<T: ToSql, const N: usize> Parameters for &[T; N] {
    fn set_on(self, statement: &mut PreparedStatement) -> Result<()> {
        self.as_slice().set_on(statement)
    }
}

impl<T: ToSql> Parameters for &Vec<T> {
    fn set_on(self, statement: &mut PreparedStatement) -> Result<()> {
        self.as_slice().set_on(statement)
    }
}

impl Parameters for &[(&str, &dyn ToSql)] {
    fn set_on(self, statement: &mut PreparedStatement) -> Result<()> {
        self.iter().try_for_each(|(name, value)| statement.set_object(*name, value))
    }
}

impl<const N: usize> Parameters for &[(&str, &dyn ToSql); N] {
    fn set_on(self, statement: &mut PreparedStatement) -> Result<()> {
        self.as_slice().set_on(statement)
    }
}

macro_rules! tuples {
    () => { tuples!(@one); };
    ($first:ident $($rest:ident)*) => { tuples!(@one $first $($rest)*); tuples!($($rest)*); };
    (@one $($name:ident)*) => {
        impl<$($name: ToSql),*> Parameters for ($($name,)*) {
            #[allow(non_snake_case)]
            fn set_on(self, statement: &mut PreparedStatement) -> Result<()> {
                let ($($name,)*) = self;
                let values: &[&dyn ToSql] = &[$(&$name),*];
                values.set_on(statement)
            }
        }
    };
}

tuples!(A B C D E F G H I J K L M N O P);
