//! Universally unique identifiers.

use std::fmt;
use std::str::FromStr;

use uuid::fmt::{Hyphenated, Simple};

use super::{FromSql, JdbcType, SqlArgument, ToSql, ValueRef};
use crate::error::{Result, SqlError};

/// A UUID: sixteen bytes, in the order of its text.
///
/// It is sent as lower-case text with hyphens. It is read from such text in either case, from 32
/// hex digits, or from sixteen bytes.
///
/// ```
/// # fn main() -> odbridge::Result<()> {
/// # let connection = odbridge::DriverManager::get_connection("odbc:Driver=SQLite3;Database=:memory:")?;
/// use odbridge::Uuid;
///
/// let id: Uuid = "A0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A11".parse()?;
/// connection.execute("CREATE TABLE orders (id UUID)", ())?;
/// connection.execute("INSERT INTO orders VALUES (?)", (id,))?;
/// assert_eq!(connection.query_one::<Uuid>("SELECT id FROM orders", ())?, id);
/// # Ok(()) }
/// ```
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Uuid([u8; 16]);

impl Uuid {
    /// The UUID whose text spells these bytes.
    pub const fn from_bytes(bytes: [u8; 16]) -> Self {
        Self(bytes)
    }

    /// The bytes that its text spells.
    pub const fn as_bytes(&self) -> &[u8; 16] {
        &self.0
    }

    fn parse(text: &[u8]) -> Option<Self> {
        // The crate would also take braces around it, and a URN.
        if !matches!(text.len(), Simple::LENGTH | Hyphenated::LENGTH) {
            return None;
        }
        uuid::Uuid::try_parse_ascii(text).ok().map(|id| Self(id.into_bytes()))
    }

    pub(super) fn write(self, out: &mut String) {
        let id = uuid::Uuid::from_bytes(self.0).hyphenated();
        out.push_str(id.encode_lower(&mut [0; Hyphenated::LENGTH]));
    }
}

impl FromStr for Uuid {
    type Err = SqlError;

    fn from_str(text: &str) -> Result<Self> {
        Self::from_sql(ValueRef::Text(text))
    }
}

impl fmt::Display for Uuid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        ValueRef::Uuid(*self).fmt(f)
    }
}

impl fmt::Debug for Uuid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Uuid({self})")
    }
}

impl FromSql<'_> for Uuid {
    const IS_BINARY: bool = true;

    fn from_owned(bytes: super::Value) -> Option<Result<Self>> {
        Some(Self::from_sql(bytes.as_ref()))
    }

    fn from_sql(value: ValueRef<'_>) -> Result<Self> {
        let found = match value {
            ValueRef::Uuid(id) => Some(id),
            ValueRef::Text(text) => Self::parse(text.trim().as_bytes()),
            ValueRef::Bytes(bytes) => bytes.try_into().ok().map(Self),
            _ => None,
        };
        found.ok_or_else(|| value.cannot_convert("UUID"))
    }
}

impl ToSql for Uuid {
    fn to_sql(&self) -> Result<SqlArgument<'_>> {
        Ok(SqlArgument::borrowed(ValueRef::Uuid(*self), JdbcType::Other))
    }
}
