//! Universally unique identifiers.

use std::fmt;
use std::str::FromStr;

use super::{FromSql, JdbcType, SqlArgument, ToSql, ValueRef};
use crate::error::{Result, SqlError};

const HYPHENS: [usize; 4] = [8, 13, 18, 23];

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
        let hyphens: &[usize] = match text.len() {
            32 => &[],
            36 if HYPHENS.iter().all(|&at| text[at] == b'-') => &HYPHENS,
            _ => return None,
        };
        let mut digits = text.iter().enumerate().filter(|(at, _)| !hyphens.contains(at));
        let number = digits.try_fold(0_u128, |number, (_, &digit)| {
            Some(number << 4 | u128::from(char::from(digit).to_digit(16)?))
        })?;
        Some(Self(number.to_be_bytes()))
    }

    pub(super) fn write(self, out: &mut String) {
        for (at, byte) in self.0.into_iter().enumerate() {
            out.extend(matches!(at, 4 | 6 | 8 | 10).then_some('-'));
            let digit = |nibble: u8| char::from(b"0123456789abcdef"[usize::from(nibble)]);
            out.extend([digit(byte >> 4), digit(byte & 15)]);
        }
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
