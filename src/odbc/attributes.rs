//! Connection attributes that a user sets before connecting.

use std::ffi::c_void;
use std::fmt;
use std::ptr::without_provenance_mut;

use odbc_sys::{ConnectionAttribute, SQLSetConnectAttr, SQLSetConnectAttrW};

use super::buffer::Buffer;
use super::diagnostics::Raw;
use super::encoding::{Encoding, Text};
use crate::error::{Result, SqlError};

/// What `SQLSetConnectAttr` takes in place of a length.
const TERMINATED: i32 = -3;
const IS_POINTER: i32 = -4;
const IS_INTEGER: i32 = -6;

/// Asynchronous calls, access mode, auto-commit, login timeout, isolation and the cursor library.
const MANAGED: [i32; 7] = [4, 117, 101, 102, 103, 108, 110];
/// Trace file, translation library and catalog.
const TEXTUAL: [i32; 3] = [105, 106, 109];
/// Trace, translation option, packet size and connection timeout.
const NUMERIC: [i32; 4] = [104, 107, 112, 113];
/// ODBC's other attributes below this are a statement's, or hold addresses.
const FIRST_OF_A_DRIVER: i32 = 1000;

/// The value of an ODBC connection attribute. `Debug` leaves it out, since it may be a token.
///
/// A driver cannot check that it was given the kind of value that it documents, and may crash on
/// another.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum AttributeValue {
    /// A number.
    Integer(i64),
    /// Text. unixODBC passes it on as narrow text, so a driver with only wide calls needs `Bytes`.
    Text(String),
    /// Bytes that are passed as a pointer, such as a struct that holds an access token.
    Bytes(Vec<u8>),
}

impl AttributeValue {
    /// The struct that Microsoft's drivers take as attribute 1256: a length, then UTF-16.
    pub fn access_token(token: &str) -> Self {
        Self::Bytes(Self::token_bytes(token))
    }

    pub(crate) fn token_bytes(token: &str) -> Vec<u8> {
        let text: Vec<u8> = token.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let length = u32::try_from(text.len()).unwrap_or(u32::MAX);
        length.to_ne_bytes().into_iter().chain(text).collect()
    }

    pub(crate) fn as_text(&self) -> Option<&str> {
        match self {
            Self::Integer(_) => None,
            Self::Text(text) => Some(text),
            Self::Bytes(bytes) => str::from_utf8(bytes).ok(),
        }
    }

    /// Refuses what is known to be wrong for attribute `key`.
    pub(crate) fn check(&self, key: i32) -> Result<()> {
        let problem = match self {
            _ if MANAGED.contains(&key) => "is set by the bridge; use the method for it",
            Self::Text(_) if TEXTUAL.contains(&key) => return Ok(()),
            Self::Integer(_) if NUMERIC.contains(&key) => return Ok(()),
            _ if TEXTUAL.contains(&key) => "takes text",
            _ if NUMERIC.contains(&key) => "takes an integer",
            _ if key < FIRST_OF_A_DRIVER => "cannot be set before connecting",
            _ => return Ok(()),
        };
        Err(SqlError::invalid_argument(format!("connection attribute {key} {problem}")))
    }
}

impl From<i64> for AttributeValue {
    fn from(number: i64) -> Self {
        Self::Integer(number)
    }
}

impl From<&str> for AttributeValue {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl From<String> for AttributeValue {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl From<Vec<u8>> for AttributeValue {
    fn from(bytes: Vec<u8>) -> Self {
        Self::Bytes(bytes)
    }
}

impl fmt::Debug for AttributeValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Integer(_) => "Integer(..)",
            Self::Text(_) => "Text(..)",
            Self::Bytes(_) => "Bytes(..)",
        })
    }
}

/// An attribute in the form that the driver reads.
pub(super) struct Attribute {
    key: i32,
    held: Held,
}

enum Held {
    Integer(isize),
    Text(Text),
    Bytes(Buffer),
}

impl Attribute {
    pub fn new(key: i32, value: &AttributeValue, encoding: Encoding) -> Result<Self> {
        value.check(key)?;
        let held = match value {
            AttributeValue::Integer(number) => isize::try_from(*number)
                .map(Held::Integer)
                .map_err(|_| SqlError::invalid_argument("the number does not fit in a word")),
            AttributeValue::Text(text) => encoding.text(text).map(Held::Text),
            AttributeValue::Bytes(bytes) => {
                // The spare zeros end the bytes for a driver that reads them as text.
                let mut buffer = Buffer::new(bytes.len() + 4);
                buffer.bytes_mut()[..bytes.len()].copy_from_slice(bytes);
                Ok(Held::Bytes(buffer))
            }
        };
        Ok(Self { key, held: held.map_err(|error| Self::locate(key, error))? })
    }

    fn locate(key: i32, error: SqlError) -> SqlError {
        error.at(format_args!("connection attribute {key}"))
    }

    /// # Safety
    /// `raw` is a live connection handle, and is freed before `self` is dropped.
    pub unsafe fn set(&self, raw: Raw) -> Result<()> {
        let (value, length): (*mut c_void, _) = match &self.held {
            Held::Integer(number) => (without_provenance_mut(number.cast_unsigned()), IS_INTEGER),
            Held::Text(text) => (text.pointer::<c_void>().cast_mut(), TERMINATED),
            Held::Bytes(buffer) => (buffer.bytes().as_ptr().cast_mut().cast(), IS_POINTER),
        };
        let set = if raw.encoding.is_wide() { SQLSetConnectAttrW } else { SQLSetConnectAttr };
        // SAFETY: the caller's promise. The driver only reads the value. Its kind was checked for
        // ODBC's own attributes, and for a driver's is trusted as a connection string is.
        let code = unsafe { set(raw.connection(), ConnectionAttribute(self.key), value, length) };
        let checked = raw.check(code, "SQLSetConnectAttr");
        checked.map(drop).map_err(|error| Self::locate(self.key, error))
    }
}
