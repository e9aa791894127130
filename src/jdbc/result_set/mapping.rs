//! Whole rows as Rust values, and iterators over them.

use std::fmt;

use super::ResultSet;
use crate::error::{Result, SqlError, state};
use crate::types::{FromSql, Value};

/// A type that is made from a whole row: one value, a tuple of them, or a struct of yours.
///
/// ```
/// # let connection = odbridge::DriverManager::get_connection("odbc:Driver=SQLite3;Database=:memory:")?;
/// use odbridge::{FromRow, Result, ResultSet};
///
/// struct Coffee { name: String, cups: i32 }
///
/// impl FromRow for Coffee {
///     fn from_row(row: &ResultSet) -> Result<Self> {
///         Ok(Self { name: row.get("name")?, cups: row.get("cups")? })
///     }
/// }
///
/// let coffee: Coffee = connection.query_one("SELECT 7 AS cups, 'Mocha' AS name", ())?;
/// assert_eq!((coffee.name.as_str(), coffee.cups), ("Mocha", 7));
/// # Ok::<(), odbridge::SqlError>(())
/// ```
pub trait FromRow: Sized {
    /// Reads the current row.
    fn from_row(row: &ResultSet) -> Result<Self>;
}

impl<T: for<'a> FromSql<'a>> FromRow for T {
    fn from_row(row: &ResultSet) -> Result<Self> {
        row.expect_columns(1)?;
        row.get(1)
    }
}

macro_rules! tuples {
    () => {};
    ($first:ident $($rest:ident)*) => { tuples!(@one $first $($rest)*); tuples!($($rest)*); };
    (@one $($name:ident)+) => {
        impl<$($name: for<'a> FromSql<'a>),+> FromRow for ($($name,)+) {
            fn from_row(row: &ResultSet) -> Result<Self> {
                row.expect_columns([$(stringify!($name)),+].len())?;
                let mut column: usize = 0;
                Ok(($({ column += 1; row.get::<$name>(column)? },)+))
            }
        }
    };
}

tuples!(A B C D E F G H I J K L M N O P);

impl ResultSet {
    #[inline]
    fn expect_columns(&self, wanted: usize) -> Result<()> {
        let count = self.columns.list.len();
        if count == wanted {
            return Ok(());
        }
        Err(SqlError::new(
            state::INVALID_INDEX,
            format!("the row has {count} columns, but the type takes {wanted}"),
        ))
    }

    /// Reads the current row.
    pub fn row<T: FromRow>(&self) -> Result<T> {
        T::from_row(self)
    }

    /// The current row's values, for a query whose columns are known only when it runs.
    pub fn values(&self) -> Result<Vec<Value>> {
        (1..=self.columns.list.len()).map(|column| self.get_object(column)).collect()
    }

    /// An iterator over the remaining rows.
    pub fn into_rows<T: FromRow>(self) -> MappedRows<fn(&ResultSet) -> Result<T>> {
        self.map_rows(T::from_row)
    }

    /// An iterator over what `map` makes of each remaining row.
    pub fn map_rows<T, F: FnMut(&ResultSet) -> Result<T>>(self, map: F) -> MappedRows<F> {
        MappedRows { rows: Some(self), map }
    }
}

/// The iterator of [`ResultSet::map_rows`]. It ends after a failure to fetch.
#[must_use = "iterators do nothing until they are consumed"]
pub struct MappedRows<F> {
    rows: Option<ResultSet>,
    map: F,
}

impl<T, F: FnMut(&ResultSet) -> Result<T>> Iterator for MappedRows<F> {
    type Item = Result<T>;

    fn next(&mut self) -> Option<Result<T>> {
        let rows = self.rows.as_mut()?;
        match rows.next() {
            Ok(true) => Some((self.map)(rows)),
            ended => {
                self.rows = None;
                ended.err().map(Err)
            }
        }
    }
}

impl<T, F: FnMut(&ResultSet) -> Result<T>> std::iter::FusedIterator for MappedRows<F> {}

impl<F> fmt::Debug for MappedRows<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("MappedRows").field("rows", &self.rows).finish_non_exhaustive()
    }
}
