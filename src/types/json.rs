//! JSON documents, kept as their text.

use std::fmt;
use std::str::FromStr;

use super::text::json;
use super::{FromSql, JdbcType, SqlArgument, ToSql, ValueRef};
use crate::error::{Result, SqlError};

/// Text that is valid JSON (RFC 8259), exactly as it was written. Two are equal if their texts are.
///
/// ```
/// # fn main() -> odbridge::Result<()> {
/// # let connection = odbridge::DriverManager::get_connection("odbc:Driver=SQLite3;Database=:memory:")?;
/// use odbridge::Json;
///
/// let blend = Json::new(r#"{"arabica": 0.80}"#)?;
/// connection.execute("CREATE TABLE coffees (blend JSON)", ())?;
/// connection.execute("INSERT INTO coffees VALUES (?)", (&blend,))?;
/// assert_eq!(connection.query_one::<Json>("SELECT blend FROM coffees", ())?, blend);
/// assert!(Json::new("{arabica}").is_err());
/// # Ok(()) }
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Json(String);

/// A [`Json`] that borrows its text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct JsonRef<'a>(&'a str);

impl Json {
    /// Checks the text. Fails with 22032, and the place, if it is not JSON.
    pub fn new(text: impl Into<String>) -> Result<Self> {
        let text = text.into();
        JsonRef::new(&text)?;
        Ok(Self(text))
    }

    /// The text.
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl<'a> JsonRef<'a> {
    /// As [`Json::new`].
    pub fn new(text: &'a str) -> Result<Self> {
        json::scan(text, |_| Ok(())).map(|()| Self(text))
    }

    pub(crate) fn from_checked_text(text: &'a str) -> Self {
        Self(text)
    }

    /// The text.
    pub fn as_str(self) -> &'a str {
        self.0
    }
}

impl<'a> From<&'a Json> for JsonRef<'a> {
    fn from(json: &'a Json) -> Self {
        Self(&json.0)
    }
}

impl From<JsonRef<'_>> for Json {
    fn from(json: JsonRef<'_>) -> Self {
        Self(json.0.to_owned())
    }
}

impl From<Json> for String {
    fn from(json: Json) -> Self {
        json.0
    }
}

impl FromStr for Json {
    type Err = SqlError;

    fn from_str(text: &str) -> Result<Self> {
        Self::new(text)
    }
}

impl fmt::Display for Json {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}

impl fmt::Display for JsonRef<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.0)
    }
}

impl<'a> FromSql<'a> for JsonRef<'a> {
    fn from_sql(value: ValueRef<'a>) -> Result<Self> {
        match value {
            ValueRef::Json(json) => Ok(json),
            ValueRef::Text(text) => Self::new(text),
            ValueRef::Large(large) => Self::from_sql(large.load()?),
            _ => Err(value.cannot_convert("JSON")),
        }
    }
}

impl FromSql<'_> for Json {
    fn from_sql(value: ValueRef<'_>) -> Result<Self> {
        use ValueRef::{Boolean, Decimal, Double, Integer, Real};
        match value {
            // A database may give a document that is one of these in its own type.
            Boolean(_) | Integer(_) | Real(_) | Double(_) | Decimal(_) => {
                Self::new(value.to_text()?)
            }
            _ => JsonRef::from_sql(value).map(Self::from),
        }
    }
}

impl ToSql for JsonRef<'_> {
    fn to_sql(&self) -> Result<SqlArgument<'_>> {
        Ok(SqlArgument::borrowed(ValueRef::Json(*self), JdbcType::Other))
    }
}

impl ToSql for Json {
    fn to_sql(&self) -> Result<SqlArgument<'_>> {
        Ok(SqlArgument::borrowed(ValueRef::Json(self.into()), JdbcType::Other))
    }
}
