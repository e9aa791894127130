//! How text crosses into one connection's driver: narrow calls, wide calls or a code page.

use std::borrow::Cow;

use odbc_sys::{CDataType, Pointer, SqlReturn};

use super::buffer::Buffer;
use crate::error::{Result, SqlError, state};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Encoding {
    /// Narrow calls that carry UTF-8.
    Utf8,
    /// Wide calls, which carry UTF-16.
    Wide,
    /// Narrow calls that carry ISO 8859-1, which `encoding_rs` would take for windows-1252.
    Latin1,
    /// Narrow calls that carry another code page.
    Legacy(&'static encoding_rs::Encoding),
}

/// Encoded text with its terminator, ready to pass to a call.
pub(super) struct Text {
    buffer: Buffer,
    /// The length without the terminator, in bytes or in wide characters.
    pub units: usize,
}

impl Text {
    pub fn pointer<T>(&self) -> *const T {
        self.buffer.bytes().as_ptr().cast()
    }

    /// The length as a call's argument type.
    pub fn length<T: TryFrom<usize>>(&self, what: &str) -> Result<T> {
        T::try_from(self.units).map_err(|_| {
            SqlError::new(state::LIMIT_EXCEEDED, format!("the {what} is too long for ODBC"))
        })
    }
}

impl Encoding {
    pub fn from_label(label: &str) -> Option<Self> {
        let plain = label.to_ascii_lowercase().replace(['-', '_'], "");
        match plain.as_str() {
            "utf8" => Some(Self::Utf8),
            "utf16" | "wide" => Some(Self::Wide),
            "latin1" | "iso88591" | "l1" => Some(Self::Latin1),
            _ => encoding_rs::Encoding::for_label_no_replacement(label.as_bytes())
                .filter(|encoding| encoding.is_ascii_compatible())
                .map(Self::Legacy),
        }
    }

    #[inline]
    pub fn is_wide(self) -> bool {
        matches!(self, Self::Wide)
    }

    /// The bytes in one code unit, and so in a terminator.
    #[inline]
    pub(super) fn unit(self) -> usize {
        if self.is_wide() { 2 } else { 1 }
    }

    pub(super) fn c_type(self) -> CDataType {
        if self.is_wide() { CDataType::WChar } else { CDataType::Char }
    }

    #[inline]
    pub(super) fn encode(self, text: &str) -> Result<Cow<'_, [u8]>> {
        match self {
            Self::Utf8 => Ok(Cow::Borrowed(text.as_bytes())),
            _ => self.transcode(text),
        }
    }

    fn transcode(self, text: &str) -> Result<Cow<'_, [u8]>> {
        let encoded = match self {
            Self::Utf8 => Some(Cow::Borrowed(text.as_bytes())),
            Self::Wide => Some(text.encode_utf16().flat_map(u16::to_ne_bytes).collect()),
            Self::Latin1 => text.chars().map(|c| u8::try_from(c).ok()).collect(),
            // Some code pages fold two characters into one code, which only decoding reveals.
            Self::Legacy(encoding) => Some(encoding.encode(text).0)
                .filter(|bytes| self.decode(bytes).is_some_and(|back| back == text)),
        };
        encoded.ok_or_else(|| {
            let message = format!("the text has a character that {} lacks", self.name());
            SqlError::new(state::INVALID_CHARACTER, message)
        })
    }

    /// The text, or `None` if the bytes are not valid in this encoding.
    pub fn decode(self, bytes: &[u8]) -> Option<Cow<'_, str>> {
        match self {
            Self::Utf8 => std::str::from_utf8(bytes).ok().map(Cow::Borrowed),
            Self::Wide if !bytes.len().is_multiple_of(2) => None,
            Self::Wide => char::decode_utf16(wide_units(bytes)).map(Result::ok).collect(),
            Self::Latin1 => Some(encoding_rs::mem::decode_latin1(bytes)),
            Self::Legacy(encoding) => {
                encoding.decode_without_bom_handling_and_without_replacement(bytes)
            }
        }
    }

    /// For messages, where a damaged character is better than no message.
    pub(super) fn decode_lossy(self, bytes: &[u8]) -> String {
        match self.decode(bytes) {
            Some(text) => text.into_owned(),
            None if self.is_wide() => {
                String::from_utf16_lossy(&wide_units(bytes).collect::<Vec<_>>())
            }
            None => String::from_utf8_lossy(bytes).into_owned(),
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Utf8 => "UTF-8",
            Self::Wide => "UTF-16",
            Self::Latin1 => "ISO-8859-1",
            Self::Legacy(encoding) => encoding.name(),
        }
    }

    pub(super) fn text(self, text: &str) -> Result<Text> {
        if text.contains('\0') {
            let message = "SQL, names and connection settings cannot hold a NUL character";
            return Err(SqlError::new(state::INVALID_CHARACTER, message));
        }
        let bytes = self.encode(text)?;
        let mut buffer = Buffer::new(bytes.len() + self.unit());
        buffer.bytes_mut()[..bytes.len()].copy_from_slice(&bytes);
        Ok(Text { buffer, units: bytes.len() / self.unit() })
    }

    /// Runs a call that writes terminated text, again with more room until the text fits.
    ///
    /// `call` gets a buffer and its size in bytes. The lengths that drivers report mix bytes and
    /// characters, so only the terminator is trusted.
    pub(super) fn read_text(
        self,
        mut call: impl FnMut(Pointer, i16) -> SqlReturn,
    ) -> (SqlReturn, String) {
        const SIZES: [i16; 3] = [256, 4096, 32760];
        let unit = self.unit();
        let mut attempt = 0;
        loop {
            let mut buffer = Buffer::new(SIZES[attempt] as usize);
            let code = call(buffer.pointer(), SIZES[attempt]);
            let bytes = buffer.bytes();
            let units = bytes.chunks_exact(unit).take_while(|c| c.iter().any(|&b| b != 0)).count();
            attempt += 1;
            if units * unit + 8 < bytes.len() || attempt == SIZES.len() {
                return (code, self.decode_lossy(&bytes[..units * unit]));
            }
        }
    }
}

fn wide_units(bytes: &[u8]) -> impl Iterator<Item = u16> {
    bytes.chunks_exact(2).map(|pair| u16::from_ne_bytes([pair[0], pair[1]]))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn named(label: &str) -> Encoding {
        Encoding::from_label(label).unwrap()
    }

    #[test]
    fn text_that_a_code_page_would_change_is_refused() {
        assert_eq!(&*named("windows-1251").encode("чай").unwrap(), b"\xf7\xe0\xe9");
        assert!(named("windows-1251").encode("茶").is_err());
        assert!(named("latin1").encode("€").is_err());
        assert!(named("shift_jis").encode("¥").is_err(), "it would come back as a backslash");
    }

    #[test]
    fn damaged_bytes_do_not_decode() {
        assert_eq!(named("latin1").decode(b"\x80").unwrap(), "\u{80}");
        assert!(named("utf-8").decode(b"\xff").is_none());
        assert!(named("utf-16").decode(&0xd83d_u16.to_ne_bytes()).is_none());
    }
}
