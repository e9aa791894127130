//! JDBC's `Clob` and `NClob`.

use std::fmt;
use std::io::{self, Read, Write};
use std::sync::Arc;

use super::content::{first_offset, into_text};
use super::spool::Utf8Joiner;
use super::{Content, LobReader, freed};
use crate::error::Result;
use crate::types::{FromSql, JdbcType, SqlArgument, ToSql, ValueRef};

/// Text of any length, kept as a [`Blob`](crate::Blob) keeps bytes. It serves as `NClob` too.
///
/// Positions start at 1. They and the lengths count characters (`char`), and streams carry UTF-8.
///
/// ```
/// # let connection = odbridge::DriverManager::get_connection("odbc:Driver=SQLite3;Database=:memory:")?;
/// # connection.execute("CREATE TABLE menus (page TEXT)", ())?;
/// let mut clob = odbridge::Clob::new();
/// clob.set_string(1, "кофе и чай")?;
/// connection.execute("INSERT INTO menus VALUES (?)", (&clob,))?;
///
/// let stored: odbridge::Clob = connection.query_one("SELECT page FROM menus", ())?;
/// assert_eq!(stored.length()?, 10);
/// assert_eq!(stored.get_sub_string(8, 3)?, "чай");
/// # Ok::<(), odbridge::SqlError>(())
/// ```
#[derive(Clone)]
pub struct Clob {
    content: Option<Arc<Content>>,
    /// What the last writer left unfinished.
    joiner: Utf8Joiner,
}

impl Clob {
    /// An empty one.
    pub fn new() -> Self {
        Self::of(Arc::new(Content::text()))
    }

    /// All the UTF-8 of `reader`, or exactly `length` characters. Fewer are an error (22026).
    pub fn from_reader(mut reader: impl Read, length: Option<u64>) -> Result<Self> {
        Content::text().spool(&mut reader, length).map(Arc::new).map(Self::of)
    }

    fn of(content: Arc<Content>) -> Self {
        Self { content: Some(content), joiner: Utf8Joiner::default() }
    }

    pub(super) fn content(&self) -> Result<&Arc<Content>> {
        self.joiner.finish()?;
        self.content.as_ref().ok_or_else(|| freed("Clob"))
    }

    /// The number of characters.
    pub fn length(&self) -> Result<u64> {
        self.content().map(|content| content.length())
    }

    /// `length` characters from `position` on, or fewer at the end.
    pub fn get_sub_string(&self, position: u64, length: usize) -> Result<String> {
        let content = self.content()?;
        into_text(content.read(content.offset_of(position)?, length as u64)?)
    }

    /// Reads all the text.
    pub fn get_character_stream(&self) -> Result<LobReader> {
        self.content().map(LobReader::whole)
    }

    /// Reads `length` characters from `position` on. They must all exist.
    pub fn get_character_stream_with(&self, position: u64, length: u64) -> Result<LobReader> {
        LobReader::part(self.content()?, position, length)
    }

    /// Where `pattern` first begins, at or after `start`.
    pub fn position(&self, pattern: &str, start: u64) -> Result<Option<u64>> {
        let found = self.content()?.find(pattern.as_bytes(), first_offset(start)?)?;
        Ok(found.map(|offset| offset + 1))
    }

    /// Overwrites from `position` on, and grows as needed. Returns the number of characters written.
    ///
    /// `position` may be just after the end, but no further. A failure changes nothing.
    pub fn set_string(&mut self, position: u64, text: &str) -> Result<usize> {
        let content = self.content.as_mut().map(Arc::make_mut).ok_or_else(|| freed("Clob"))?;
        let offset = content.offset_of(position)?;
        let end = content.overwrite(offset, text.as_bytes())?;
        self.joiner = Utf8Joiner::default();
        Ok((end - offset) as usize)
    }

    /// Writes as [`set_string`](Self::set_string) does, in pieces that may split a character.
    ///
    /// A write that fails stores none of its bytes. If the bytes are not UTF-8, or stop inside a
    /// character, reading or sending the text is an error (22021) until it is edited again.
    pub fn set_character_stream(&mut self, position: u64) -> Result<ClobWriter<'_>> {
        let content = self.content.as_mut().map(Arc::make_mut).ok_or_else(|| freed("Clob"))?;
        let offset = content.offset_of(position)?;
        self.joiner = Utf8Joiner::default();
        Ok(ClobWriter { content, offset, joiner: &mut self.joiner })
    }

    /// Keeps the first `length` characters.
    pub fn truncate(&mut self, length: u64) -> Result<()> {
        let content = self.content.as_mut().map(Arc::make_mut).ok_or_else(|| freed("Clob"))?;
        content.truncate(length).map(|()| self.joiner = Utf8Joiner::default())
    }

    /// Releases the content, as dropping does. Any other call is then an error (0F001).
    pub fn free(&mut self) {
        (self.content, self.joiner) = (None, Utf8Joiner::default());
    }
}

impl Default for Clob {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Clob {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Clob").field(&self.content).finish()
    }
}

impl ToSql for Clob {
    fn to_sql(&self) -> Result<SqlArgument<'_>> {
        self.content()?.to_argument(JdbcType::Clob)
    }
}

impl FromSql<'_> for Clob {
    const IS_LARGE: bool = true;

    fn from_sql(value: ValueRef<'_>) -> Result<Self> {
        match value {
            ValueRef::Large(large) if large.is_text() => Ok(Self::of(Arc::clone(large.content()))),
            _ => {
                let mut content = Content::text();
                content.append(value.to_text()?.as_bytes()).map(|()| Self::of(Arc::new(content)))
            }
        }
    }
}

/// Writes UTF-8 into a [`Clob`] or a [`SqlXml`](crate::SqlXml).
pub struct ClobWriter<'a> {
    content: &'a mut Content,
    offset: u64,
    joiner: &'a mut Utf8Joiner,
}

#[cfg(feature = "capi")]
impl ClobWriter<'_> {
    /// Writes all of `source`, or nothing. No earlier write may have ended inside a character.
    pub(crate) fn finish_with(self, source: &Clob) -> Result<()> {
        self.content.overwrite_from(self.offset, source.content()?).map(drop)
    }
}

impl Write for ClobWriter<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let Self { content, offset, joiner } = self;
        let store = |whole: &[u8]| content.overwrite(*offset, whole).map(|end| *offset = end);
        joiner.push(bytes, store).map(|()| bytes.len()).map_err(io::Error::other)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl fmt::Debug for ClobWriter<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ClobWriter").finish_non_exhaustive()
    }
}
