//! A TOML file as entries that know their lines. No error quotes a value, which may be a password.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, Read};
use std::num::TryFromIntError;
use std::path::{Path, PathBuf};
use std::time::Duration;

use jiff::SignedDuration;
use toml::de::{DeTable, DeValue};

use crate::error::{Result, SqlError, state};

/// Stops a wrong path, to a device or a dump, from filling the memory.
const LARGEST_FILE: u64 = 4 << 20;

pub(super) struct Document {
    text: String,
    /// Absent for text that came from no file.
    path: Option<PathBuf>,
}

/// A position in a document.
#[derive(Clone, Copy)]
pub(super) struct Place<'a> {
    document: &'a Document,
    offset: usize,
}

/// A key with its value.
#[derive(Clone, Copy)]
pub(super) struct Entry<'a, 'v> {
    pub key: &'v str,
    pub value: &'v DeValue<'a>,
    pub place: Place<'a>,
}

/// Reads UTF-8, as an editor on any system saves it.
pub(super) fn read_text(path: &Path) -> io::Result<String> {
    let mut bytes = Vec::new();
    File::open(path)?.take(LARGEST_FILE + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > LARGEST_FILE {
        return Err(io::Error::other(format!("it is larger than {} MiB", LARGEST_FILE >> 20)));
    }
    if bytes.starts_with(b"\xFF\xFE") || bytes.starts_with(b"\xFE\xFF") {
        return Err(io::Error::other("it is in UTF-16; save it as UTF-8"));
    }
    str::from_utf8(&bytes).map(plain).map_err(|error| {
        let line = line_at(&bytes, error.valid_up_to());
        io::Error::other(format!("line {line} is not UTF-8; save the file as UTF-8"))
    })
}

/// Without a byte order mark, and with the same line ends on every system.
fn plain(text: &str) -> String {
    text.trim_start_matches('\u{FEFF}').replace("\r\n", "\n")
}

fn line_at(text: &[u8], offset: usize) -> usize {
    1 + text.iter().take(offset).filter(|&&byte| byte == b'\n').count()
}

impl Document {
    pub fn new(text: &str) -> Self {
        Self { text: plain(text), path: None }
    }

    pub fn read(path: &Path) -> Result<Self> {
        let text = read_text(path).map_err(|cause| {
            let message = format!("{} cannot be read: {cause}", path.display());
            SqlError::new(state::GENERAL, message).with_cause(cause)
        })?;
        Ok(Self { text, path: Some(path.to_owned()) })
    }

    pub fn parse(&self) -> Result<DeTable<'_>> {
        DeTable::parse(&self.text).map(|table| table.into_inner()).map_err(|mut error| {
            // It would print the line, and its `Debug` the whole file.
            error.set_input(None);
            let place = self.place(error.span().map_or(0, |span| span.start));
            place
                .error(format_args!("this is not valid TOML: {}", error.message()))
                .with_cause(error)
        })
    }

    pub fn place(&self, offset: usize) -> Place<'_> {
        Place { document: self, offset }
    }

    /// In the order of the file.
    pub fn entries<'a, 'v>(&'a self, table: &'v DeTable<'a>) -> Vec<Entry<'a, 'v>> {
        let mut entries = Vec::new();
        for (key, value) in table {
            let place = self.place(key.span().start);
            entries.push(Entry { key: key.get_ref(), value: value.get_ref(), place });
        }
        entries.sort_by_key(|entry| entry.place.offset);
        entries
    }
}

impl Place<'_> {
    /// Puts the file and the line in front of the message.
    pub fn blame(self, error: SqlError) -> SqlError {
        let line = line_at(self.document.text.as_bytes(), self.offset);
        match &self.document.path {
            Some(path) => error.at(format_args!("{}, line {line}", path.display())),
            None => error.at(format_args!("line {line}")),
        }
    }

    pub fn error(self, message: impl Display) -> SqlError {
        self.blame(SqlError::invalid_argument(message.to_string()))
    }
}

impl<'a, 'v> Entry<'a, 'v> {
    pub fn must_be(&self, wanted: impl Display) -> SqlError {
        self.place.error(format_args!("{} must be {wanted}", self.key))
    }

    /// `owner` is the table, and `known` its keys.
    pub fn unknown(&self, owner: &str, known: &[&str]) -> SqlError {
        let (key, known) = (self.key, known.join(", "));
        self.place.error(format_args!("{key:?} is not a key of {owner}, which has {known}"))
    }

    pub fn table(&self) -> Result<Vec<Entry<'a, 'v>>> {
        let table = self.value.as_table().ok_or_else(|| self.must_be("a table"))?;
        Ok(self.place.document.entries(table))
    }

    /// The items of an array, each under this key; any other value is an array of one.
    pub fn items(&self) -> Vec<Entry<'a, 'v>> {
        let Some(array) = self.value.as_array() else { return vec![*self] };
        let items = array.iter().map(|item| Entry {
            key: self.key,
            value: item.get_ref(),
            place: self.place.document.place(item.span().start),
        });
        items.collect()
    }

    pub fn text(&self) -> Result<&'v str> {
        self.value.as_str().ok_or_else(|| self.must_be("text in quotes"))
    }

    /// Text that is not empty, as it is when a template had nothing to fill in.
    pub fn name(&self) -> Result<&'v str> {
        let text = Some(self.text()?).filter(|text| !text.trim().is_empty());
        text.ok_or_else(|| self.place.error(format_args!("{} is empty", self.key)))
    }

    /// A relative path starts at the document's folder.
    pub fn path(&self) -> Result<PathBuf> {
        let folder = self.place.document.path.as_deref().and_then(Path::parent);
        let path = folder.unwrap_or(Path::new("")).join(self.name()?);
        Ok(std::path::absolute(&path).unwrap_or(path))
    }

    pub fn integer<T: TryFrom<i64>>(&self) -> Option<T> {
        let number = self.value.as_integer()?;
        i64::from_str_radix(number.as_str(), number.radix()).ok()?.try_into().ok()
    }

    /// As [`integer`](Self::integer), where nothing else will do.
    pub fn number<T>(&self, wanted: &str) -> Result<T>
    where
        T: TryFrom<i64, Error = TryFromIntError>,
    {
        let number = self.value.as_integer().ok_or_else(|| self.must_be(wanted))?;
        let number = i64::from_str_radix(number.as_str(), number.radix())
            .map_err(|cause| self.must_be(wanted).with_cause(cause))?;
        number.try_into().map_err(|cause| self.must_be(wanted).with_cause(cause))
    }

    pub fn count(&self) -> Result<usize> {
        self.number("a whole number from 0 up, without quotes")
    }

    /// A bare number is refused: JDBC counts seconds, and HikariCP milliseconds.
    pub fn duration(&self) -> Result<Duration> {
        let time = match self.value.as_str() {
            Some("0") => Some(Duration::ZERO),
            // The parser would take "1,000ms" for one millisecond.
            Some(text) if text.contains(',') => None,
            // Its error is no cause, since it quotes the text.
            Some(text) => text.parse::<SignedDuration>().ok().and_then(|it| it.try_into().ok()),
            None => (self.integer() == Some(0)).then_some(Duration::ZERO),
        };
        time.ok_or_else(|| self.must_be(r#"a time with its unit: "500ms", "30s", "10m" or "1h""#))
    }
}
