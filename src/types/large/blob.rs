//! JDBC's `Blob`.

use std::io::{self, Read, Write};
use std::sync::Arc;

use super::content::first_offset;
use super::{Content, LobReader, freed};
use crate::error::Result;
use crate::types::{FromSql, JdbcType, SqlArgument, ToSql, Value, ValueRef};

/// Bytes of any length: in memory up to a megabyte, and in a temporary file above that.
///
/// It is a copy of the database's value. It outlives its result set and its connection, and an edit
/// reaches the database only when it is passed as a parameter. A clone is cheap and independent.
/// Positions start at 1.
///
/// ```
/// # let connection = odbridge::DriverManager::get_connection("odbc:Driver=SQLite3;Database=:memory:")?;
/// # connection.execute("CREATE TABLE labels (image BLOB)", ())?;
/// let mut blob = odbridge::Blob::new();
/// blob.set_bytes(1, b"flat white")?;
/// connection.execute("INSERT INTO labels VALUES (?)", (&blob,))?;
///
/// let stored: odbridge::Blob = connection.query_one("SELECT image FROM labels", ())?;
/// assert_eq!(stored.position(b"white", 1)?, Some(6));
/// assert_eq!(stored.get_bytes(6, 3)?, b"whi");
/// # Ok::<(), odbridge::SqlError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Blob(Option<Arc<Content>>);

impl Blob {
    /// An empty one.
    pub fn new() -> Self {
        Self::of(Content::binary())
    }

    /// All of `reader`, or exactly `length` bytes of it. A shorter reader is an error (22026).
    pub fn from_reader(mut reader: impl Read, length: Option<u64>) -> Result<Self> {
        Content::binary().spool(&mut reader, length).map(Self::of)
    }

    fn of(content: Content) -> Self {
        Self(Some(Arc::new(content)))
    }

    fn content(&self) -> Result<&Arc<Content>> {
        self.0.as_ref().ok_or_else(|| freed("Blob"))
    }

    fn content_mut(&mut self) -> Result<&mut Content> {
        self.0.as_mut().map(Arc::make_mut).ok_or_else(|| freed("Blob"))
    }

    /// The number of bytes.
    pub fn length(&self) -> Result<u64> {
        self.content().map(|content| content.length())
    }

    /// `length` bytes from `position` on, or fewer at the end.
    pub fn get_bytes(&self, position: u64, length: usize) -> Result<Vec<u8>> {
        let content = self.content()?;
        content.read(content.offset_of(position)?, length as u64)
    }

    /// Reads all the bytes.
    pub fn get_binary_stream(&self) -> Result<LobReader> {
        self.content().map(LobReader::whole)
    }

    /// Reads `length` bytes from `position` on. They must all exist.
    pub fn get_binary_stream_with(&self, position: u64, length: u64) -> Result<LobReader> {
        LobReader::part(self.content()?, position, length)
    }

    /// Where `pattern` first begins, at or after `start`.
    pub fn position(&self, pattern: &[u8], start: u64) -> Result<Option<u64>> {
        Ok(self.content()?.find(pattern, first_offset(start)?)?.map(|offset| offset + 1))
    }

    /// Overwrites from `position` on, and grows as needed. Returns the number of bytes written.
    ///
    /// `position` may be just after the end, but no further. A failure changes nothing.
    pub fn set_bytes(&mut self, position: u64, bytes: &[u8]) -> Result<usize> {
        let content = self.content_mut()?;
        content.overwrite(content.offset_of(position)?, bytes).map(|_| bytes.len())
    }

    /// Writes as [`set_bytes`](Self::set_bytes) does, in pieces. Each takes effect at once, or
    /// fails and changes nothing.
    pub fn set_binary_stream(&mut self, position: u64) -> Result<BlobWriter<'_>> {
        let content = self.content_mut()?;
        Ok(BlobWriter { offset: content.offset_of(position)?, content })
    }

    /// Keeps the first `length` bytes.
    pub fn truncate(&mut self, length: u64) -> Result<()> {
        self.content_mut()?.truncate(length)
    }

    /// Releases the content, as dropping does. Any other call is then an error (0F001).
    pub fn free(&mut self) {
        self.0 = None;
    }
}

impl Default for Blob {
    fn default() -> Self {
        Self::new()
    }
}

impl ToSql for Blob {
    fn to_sql(&self) -> Result<SqlArgument<'_>> {
        self.content()?.to_argument(JdbcType::Blob)
    }
}

impl FromSql<'_> for Blob {
    const IS_BINARY: bool = true;
    const IS_LARGE: bool = true;

    fn from_owned(bytes: Value) -> Option<Result<Self>> {
        Some(Self::from_sql(bytes.as_ref()))
    }

    fn from_sql(value: ValueRef<'_>) -> Result<Self> {
        if let ValueRef::Large(large) = value {
            return Ok(Self::of(large.content().to_binary()));
        }
        let mut content = Content::binary();
        content.append(&value.to_bytes()?).map(|()| Self::of(content))
    }
}

/// Writes into a [`Blob`].
#[derive(Debug)]
pub struct BlobWriter<'a> {
    content: &'a mut Content,
    offset: u64,
}

#[cfg(feature = "capi")]
impl BlobWriter<'_> {
    /// Writes all of `source`, or nothing.
    pub(crate) fn finish_with(self, source: &Blob) -> Result<()> {
        self.content.overwrite_from(self.offset, source.content()?).map(drop)
    }
}

impl Write for BlobWriter<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.offset = self.content.overwrite(self.offset, bytes).map_err(io::Error::other)?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
