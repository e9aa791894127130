//! How text crosses into one connection's driver: narrow calls, wide calls or a code page.

mod euc_cn;

use std::borrow::Cow;
use std::fmt::Write;
use std::ops::BitOr;

use odbc_api::sys::CDataType;

use super::buffer::Buffer;
use crate::error::{Result, SqlError, state};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Encoding {
    /// Narrow calls that carry UTF-8.
    Utf8,
    /// Wide calls, which carry UTF-16.
    Wide,
    /// For values only: SQL_C_WCHAR of a driver that takes it for `wchar_t`.
    Utf32,
    /// Narrow calls that carry ISO 8859-1, which `encoding_rs` would take for windows-1252.
    Latin1,
    /// Narrow calls that carry GB 2312, which `encoding_rs` would take for GBK.
    EucCn,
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
        let windows = plain.strip_prefix("win").filter(|page| page.parse::<u16>().is_ok());
        let label = match plain.as_str() {
            "utf8" => return Some(Self::Utf8),
            "utf16" | "wide" => return Some(Self::Wide),
            "latin1" | "iso88591" | "l1" => return Some(Self::Latin1),
            "euccn" | "gb2312" => return Some(Self::EucCn),
            "cp932" => "shift_jis".into(),
            "win866" => "ibm866".into(),
            _ => windows.map_or(label.into(), |page| format!("windows-{page}")),
        };
        let find = |label: &str| encoding_rs::Encoding::for_label_no_replacement(label.as_bytes());
        let found = find(&label).or_else(|| find(&label.replace('_', "-")))?;
        // The web's labels take `ascii`, `latin5` and others for a larger code page.
        let is_meant = match found.name() {
            "UTF-8" => return Some(Self::Utf8),
            "GBK" => plain.ends_with("gbk"),
            "x-user-defined" => false,
            name => name.strip_prefix("windows-").is_none_or(|page| plain.ends_with(page)),
        };
        (is_meant && found.is_ascii_compatible()).then_some(Self::Legacy(found))
    }

    pub fn is_unicode(self) -> bool {
        matches!(self, Self::Utf8 | Self::Wide | Self::Utf32)
    }

    #[inline]
    pub fn is_wide(self) -> bool {
        matches!(self, Self::Wide)
    }

    #[inline]
    pub fn is_narrow(self) -> bool {
        self.unit() == 1
    }

    /// The bytes in one code unit, and so in a terminator.
    #[inline]
    pub(super) fn unit(self) -> usize {
        match self {
            Self::Wide => 2,
            Self::Utf32 => 4,
            _ => 1,
        }
    }

    pub(super) fn c_type(self) -> CDataType {
        if self.is_narrow() { CDataType::Char } else { CDataType::WChar }
    }

    #[inline]
    pub(super) fn encode(self, text: &str) -> Result<Cow<'_, [u8]>> {
        match self {
            Self::Utf8 => Ok(Cow::Borrowed(text.as_bytes())),
            _ => self.transcode(text),
        }
    }

    fn transcode(self, text: &str) -> Result<Cow<'_, [u8]>> {
        // Some code pages fold two characters into one code, which only decoding reveals.
        let comes_back =
            |bytes: &Cow<'_, [u8]>| self.decode(bytes).is_some_and(|back| back == text);
        let encoded = match self {
            Self::Utf8 => Some(Cow::Borrowed(text.as_bytes())),
            Self::Wide => Some(text.encode_utf16().flat_map(u16::to_ne_bytes).collect()),
            Self::Utf32 => Some(text.chars().flat_map(|c| u32::from(c).to_ne_bytes()).collect()),
            Self::Latin1 => text.chars().map(|c| u8::try_from(c).ok()).collect(),
            Self::EucCn => Some(euc_cn::encode_unchecked(text).into()).filter(comes_back),
            Self::Legacy(encoding) => Some(encoding.encode(text).0).filter(comes_back),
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
            _ if !bytes.len().is_multiple_of(self.unit()) => None,
            Self::Utf32 => {
                let units = bytes.as_chunks().0.iter();
                units.map(|unit| char::from_u32(u32::from_ne_bytes(*unit))).collect()
            }
            Self::Wide => char::decode_utf16(wide_units(bytes)).map(Result::ok).collect(),
            Self::Latin1 => Some(encoding_rs::mem::decode_latin1(bytes)),
            Self::EucCn => euc_cn::decode(bytes).map(Cow::Owned),
            Self::Legacy(encoding) => {
                encoding.decode_without_bom_handling_and_without_replacement(bytes)
            }
        }
    }

    /// As `decode`, to the end of `utf8`. Returns false for bytes that are not valid.
    #[inline]
    pub fn decode_into(self, bytes: &[u8], utf8: &mut Vec<u8>) -> bool {
        if self.is_wide()
            && bytes.len().is_multiple_of(2)
            && wide_units(bytes).fold(0, BitOr::bitor) < 0x80
        {
            utf8.extend(wide_units(bytes).map(|unit| unit as u8));
            return true;
        }
        self.decode(bytes).map(|text| utf8.extend_from_slice(text.as_bytes())).is_some()
    }

    /// For messages, where a damaged character is better than no message. What cannot be decoded
    /// is spelled out, as `\xE9` or `\uD83D`.
    pub(super) fn decode_lossy(self, bytes: &[u8]) -> String {
        if let Some(text) = self.decode(bytes) {
            return text.into_owned();
        }
        let mut text = String::new();
        if self.is_wide() {
            for decoded in char::decode_utf16(wide_units(bytes)) {
                let _ = match decoded {
                    Ok(character) => text.write_char(character),
                    Err(half) => write!(text, "\\u{:04X}", half.unpaired_surrogate()),
                };
            }
        } else {
            // A driver's own messages may be in UTF-8, whatever the connection's text is in.
            for chunk in bytes.utf8_chunks() {
                text.push_str(chunk.valid());
                text.extend(chunk.invalid().iter().map(|byte| format!("\\x{byte:02X}")));
            }
        }
        text
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Utf8 => "UTF-8",
            Self::Wide => "UTF-16",
            Self::Utf32 => "UTF-32",
            Self::Latin1 => "ISO-8859-1",
            Self::EucCn => "EUC-CN",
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
}

fn wide_units(bytes: &[u8]) -> impl Iterator<Item = u16> {
    bytes.as_chunks().0.iter().map(|pair| u16::from_ne_bytes(*pair))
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
    fn a_label_never_stands_for_a_larger_code_page() {
        for label in ["ascii", "latin5", "tis-620", "cp819", "chinese", "utf-16be", "iso-2022-jp"] {
            assert_eq!(Encoding::from_label(label), None, "{label}");
        }
        for (label, name) in [("WIN1251", "windows-1251"), ("EUC_KR", "EUC-KR"), ("gbk", "GBK")] {
            assert_eq!(named(label).name(), name);
        }
        for only_in_gbk in ["們", "€", "ⅰ", "\u{B7}"] {
            assert!(named("gb2312").encode(only_in_gbk).is_err());
            assert!(named("gbk").encode(only_in_gbk).is_ok());
        }
    }

    #[test]
    fn a_message_spells_out_what_cannot_be_decoded() {
        assert_eq!(named("utf-8").decode_lossy(b"caf\xe9"), r"caf\xE9");
        assert_eq!(named("utf-16").decode_lossy(&0xd83d_u16.to_ne_bytes()), r"\uD83D");
    }

    #[test]
    fn damaged_bytes_do_not_decode() {
        assert_eq!(named("latin1").decode(b"\x80").unwrap(), "\u{80}");
        assert_eq!(Encoding::Utf32.decode(&Encoding::Utf32.encode("é😀").unwrap()).unwrap(), "é😀");
        assert!(Encoding::Utf32.decode(&0xd83d_u32.to_ne_bytes()).is_none());
        assert!(named("utf-8").decode(b"\xff").is_none());
        assert!(named("utf-16").decode(&0xd83d_u16.to_ne_bytes()).is_none());
    }
}
