//! Keeps alive what C is given a pointer to, for as long as the header promises.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::ffi::{CString, c_char, c_void};
use std::ptr;

use crate::error::{Result, SqlError, state};
use crate::{BigDecimal, DecimalRef};

/// A pointer and a length. The pointer is NULL for SQL NULL.
pub struct Span<T> {
    pub start: *const T,
    pub length: usize,
}

impl<T> Span<T> {
    const NULL: Self = Self { start: ptr::null(), length: 0 };
}

impl Span<c_void> {
    #[inline]
    pub fn of_bytes(bytes: &[u8]) -> Self {
        Self { start: bytes.as_ptr().cast(), length: bytes.len() }
    }
}

impl Span<c_char> {
    /// The length leaves out the NUL that ends `text`.
    #[inline]
    pub fn of_text_with_nul(text: &[u8]) -> Self {
        Self { start: text.as_ptr().cast(), length: text.len().saturating_sub(1) }
    }
}

/// Refuses text that C would see cut short.
pub fn c_string(text: impl Into<Vec<u8>>) -> Result<CString> {
    // The error is no cause, since it holds the text, which may be a password.
    CString::new(text).map_err(|_| {
        SqlError::new(state::INVALID_CHARACTER, "the text has a NUL in it, which C cannot be given")
    })
}

/// Text that lasts until its object next gives text.
#[derive(Default)]
pub struct LastText(CString);

impl LastText {
    pub fn keep(&mut self, text: impl Into<Option<String>>) -> Result<*const c_char> {
        let Some(text) = text.into() else { return Ok(ptr::null()) };
        self.0 = c_string(text)?;
        Ok(self.0.as_ptr())
    }
}

/// Text that lasts as long as its object. Asking again takes no more memory.
#[derive(Default)]
pub struct Names(BTreeSet<CString>);

impl Names {
    pub fn keep(&mut self, name: &str) -> Result<*const c_char> {
        let name = c_string(name)?;
        if !self.0.contains(&name) {
            self.0.insert(name.clone());
        }
        Ok(self.0.get(&name).map_or(ptr::null(), |kept| kept.as_ptr()))
    }
}

/// The values of the current row that had to be converted. The others stay in the row's block.
pub struct RowData {
    kept: Vec<Vec<u8>>,
    /// An update can change the block while the cursor stands still, so every value is copied.
    updatable: bool,
}

impl RowData {
    pub fn new(updatable: bool) -> Self {
        Self { kept: Vec::new(), updatable }
    }

    #[inline]
    pub fn clear(&mut self) {
        self.kept.clear();
    }

    #[inline]
    pub fn bytes(&mut self, bytes: Option<Cow<[u8]>>) -> Span<c_void> {
        match bytes {
            None => Span::NULL,
            Some(Cow::Borrowed(bytes)) if !self.updatable => Span::of_bytes(bytes),
            Some(bytes) => Span::of_bytes(self.keep(bytes.into_owned())),
        }
    }

    /// `text` includes its NUL.
    #[inline]
    pub fn text(&mut self, text: Option<Cow<str>>) -> Span<c_char> {
        match text {
            None => Span::NULL,
            Some(Cow::Borrowed(text)) if !self.updatable => Span::of_text_with_nul(text.as_bytes()),
            Some(text) => Span::of_text_with_nul(self.keep(text.into_owned().into_bytes())),
        }
    }

    pub fn decimal(&mut self, number: Option<BigDecimal>) -> Span<c_char> {
        self.text(number.map(|number| format!("{}\0", DecimalRef::from(&number)).into()))
    }

    fn keep(&mut self, bytes: Vec<u8>) -> &[u8] {
        self.kept.push(bytes);
        self.kept.last().map_or(&[], Vec::as_slice)
    }
}
