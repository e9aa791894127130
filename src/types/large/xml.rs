//! JDBC's `SQLXML`.

use super::content::into_text;
use super::{Clob, ClobWriter, LobReader, freed};
use crate::error::{Result, SqlError, state};
use crate::types::{FromSql, JdbcType, SqlArgument, ToSql, ValueRef};

/// An XML value, as UTF-8 text of any length. The bridge does not parse it.
///
/// As in JDBC, a new one can be written once, and one that has a value can be read once. Passing it
/// as a parameter does not count as reading, and a clone can be read by itself.
///
/// ```
/// let mut xml = odbridge::SqlXml::new();
/// xml.set_string("<cup size=\"2\"/>")?;
/// assert_eq!(xml.get_string()?, "<cup size=\"2\"/>");
/// assert!(xml.get_string().is_err());
/// # Ok::<(), odbridge::SqlError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct SqlXml {
    text: Clob,
    stage: Stage,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Stage {
    #[default]
    Writable,
    Readable,
    Read,
    Freed,
}

impl SqlXml {
    /// One that has no value yet.
    pub fn new() -> Self {
        Self::default()
    }

    fn advance(&mut self, from: Stage, to: Stage) -> Result<&mut Clob> {
        if self.stage != from {
            return Err(self.refusal(from));
        }
        self.stage = to;
        Ok(&mut self.text)
    }

    #[cold]
    fn refusal(&self, wanted: Stage) -> SqlError {
        let problem = match (self.stage, wanted) {
            (Stage::Freed, _) => return freed("SqlXml"),
            (_, Stage::Writable) => "is not writable: it has a value already",
            (Stage::Writable, _) => "is not readable: it has no value yet",
            _ => "is not readable: it was read already",
        };
        SqlError::new(state::WRONG_SEQUENCE, format!("the SqlXml {problem}"))
    }

    /// Reads the value.
    pub fn get_string(&mut self) -> Result<String> {
        into_text(self.advance(Stage::Readable, Stage::Read)?.content()?.load()?)
    }

    /// Reads the value in pieces.
    pub fn get_character_stream(&mut self) -> Result<LobReader> {
        self.advance(Stage::Readable, Stage::Read)?.get_character_stream()
    }

    /// As [`get_character_stream`](Self::get_character_stream): UTF-8, whatever the XML declares.
    pub fn get_binary_stream(&mut self) -> Result<LobReader> {
        self.get_character_stream()
    }

    /// Writes the value. After a failure it can still be written.
    pub fn set_string(&mut self, text: &str) -> Result<()> {
        let written = self.advance(Stage::Writable, Stage::Readable)?.set_string(1, text);
        written.map(drop).inspect_err(|_| *self = Self::new())
    }

    /// Writes the value in pieces.
    pub fn set_character_stream(&mut self) -> Result<ClobWriter<'_>> {
        self.advance(Stage::Writable, Stage::Readable)?.set_character_stream(1)
    }

    /// As [`set_character_stream`](Self::set_character_stream): the bytes must be UTF-8.
    pub fn set_binary_stream(&mut self) -> Result<ClobWriter<'_>> {
        self.set_character_stream()
    }

    /// Releases the content, as dropping does. Any other call is then an error (0F001).
    pub fn free(&mut self) {
        self.text.free();
        self.stage = Stage::Freed;
    }
}

impl ToSql for SqlXml {
    fn to_sql(&self) -> Result<SqlArgument<'_>> {
        match self.stage {
            Stage::Readable | Stage::Read => self.text.content()?.to_argument(JdbcType::SqlXml),
            Stage::Writable | Stage::Freed => Err(self.refusal(Stage::Readable)),
        }
    }
}

impl FromSql<'_> for SqlXml {
    const IS_LARGE: bool = true;

    fn from_sql(value: ValueRef<'_>) -> Result<Self> {
        if value.jdbc_type().is_binary() {
            return Err(value.cannot_convert("SQLXML"));
        }
        Clob::from_sql(value).map(|text| Self { text, stage: Stage::Readable })
    }
}
