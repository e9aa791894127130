//! JDBC's `RowId`.

use std::fmt::{self, Write};
use std::str::FromStr;

use super::{FromSql, JdbcType, SqlArgument, ToSql, ValueRef};
use crate::error::{Result, SqlError};

/// The address of a row in its table: SQLite's `rowid`, or PostgreSQL's `ctid`.
///
/// [`get_row_id_lifetime`](crate::DatabaseMetaData::get_row_id_lifetime) says how long it is valid.
/// Comparing two means something only if they come from one table.
///
/// ```
/// # fn main() -> odbridge::Result<()> {
/// # let connection = odbridge::DriverManager::get_connection("odbc:Driver=SQLite3;Database=:memory:")?;
/// connection.execute("CREATE TABLE coffees (name VARCHAR(32))", ())?;
/// connection.execute("INSERT INTO coffees VALUES ('Mocha'), ('Mocha')", ())?;
/// let twin: odbridge::RowId = connection.query_one("SELECT MAX(rowid) FROM coffees", ())?;
/// assert_eq!(connection.execute("DELETE FROM coffees WHERE rowid = ?", (twin,))?, 1);
/// # Ok(()) }
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct RowId(Address);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Address {
    Number(i64),
    Place { page: u32, slot: u16 },
}

/// The kind of row id that a database has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RowIdForm {
    None,
    /// An integer that the row keeps.
    Number,
    /// Where the row is stored now, written `(page,slot)`.
    Place,
}

impl RowIdForm {
    pub fn require(self) -> Result<()> {
        match self {
            Self::None => Err(SqlError::unsupported("this database has no row ids")),
            _ => Ok(()),
        }
    }

    /// The row id that `value` stands for, if the database could have given it.
    pub fn read(self, value: ValueRef<'_>) -> Result<RowId> {
        self.require()?;
        let id = RowId::from_sql(value)?;
        match (self, id.0) {
            (Self::Number, Address::Number(_)) | (Self::Place, Address::Place { .. }) => Ok(id),
            _ => Err(value.cannot_convert("a ROWID of this database")),
        }
    }
}

impl RowId {
    /// Its text, in ASCII. Two row ids are equal exactly when their bytes are.
    pub fn get_bytes(&self) -> Vec<u8> {
        self.to_string().into_bytes()
    }

    /// The row id whose [`get_bytes`](Self::get_bytes) gave these.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        Self::from_sql(ValueRef::Bytes(bytes))
    }

    pub(crate) fn as_number(self) -> Option<i64> {
        match self.0 {
            Address::Number(number) => Some(number),
            Address::Place { .. } => None,
        }
    }

    fn parse(text: &str) -> Option<Self> {
        let Some(pair) = text.strip_prefix('(') else {
            return text.parse().ok().map(Address::Number).map(Self);
        };
        let (page, slot) = pair.strip_suffix(')')?.split_once(',')?;
        Some(Self(Address::Place { page: page.parse().ok()?, slot: slot.parse().ok()? }))
    }

    pub(super) fn write(self, out: &mut String) {
        let _ = match self.0 {
            Address::Number(number) => write!(out, "{number}"),
            Address::Place { page, slot } => write!(out, "({page},{slot})"),
        };
    }
}

impl FromStr for RowId {
    type Err = SqlError;

    fn from_str(text: &str) -> Result<Self> {
        Self::from_sql(ValueRef::Text(text))
    }
}

impl fmt::Display for RowId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        ValueRef::RowId(*self).fmt(f)
    }
}

impl fmt::Debug for RowId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "RowId({self})")
    }
}

impl FromSql<'_> for RowId {
    fn from_sql(value: ValueRef<'_>) -> Result<Self> {
        let found = match value {
            ValueRef::RowId(id) => Some(id),
            ValueRef::Integer(number) => Some(Self(Address::Number(number))),
            ValueRef::Text(text) => Self::parse(text),
            ValueRef::Bytes(bytes) => str::from_utf8(bytes).ok().and_then(Self::parse),
            _ => None,
        };
        found.ok_or_else(|| value.cannot_convert("ROWID"))
    }
}

impl ToSql for RowId {
    fn to_sql(&self) -> Result<SqlArgument<'_>> {
        Ok(SqlArgument::borrowed(ValueRef::RowId(*self), JdbcType::RowId))
    }
}
