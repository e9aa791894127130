//! Pointers from C. Each is NULL or valid for the call, as the header demands; their constructors
//! are `unsafe` for that reason, and using one is safe.

use std::ffi::{CStr, c_char, c_void};
use std::{ptr, slice};

use super::Handle;
use crate::capi::odbridge_error;
use crate::error::{Result, SqlError, state};
use crate::{BigDecimal, FromSql, ValueRef};

/// `T *` in C: where a result goes.
#[repr(transparent)]
pub struct Out<T>(*mut T);

/// `odbridge_error **` in C.
pub type ErrorOut = Out<Handle<odbridge_error>>;

impl<T> Out<T> {
    /// C's `NULL`.
    pub const NULL: Self = Self(ptr::null_mut());

    /// # Safety
    /// `place` is NULL, or can be written until the call that is given it returns.
    pub unsafe fn new(place: *mut T) -> Self {
        Self(place)
    }

    #[inline]
    pub(crate) fn is_null(&self) -> bool {
        self.0.is_null()
    }

    #[inline]
    pub(crate) fn check(&self) -> Result<()> {
        if self.is_null() { Err(null_pointer("the pointer for the result")) } else { Ok(()) }
    }

    /// Does nothing if the pointer is NULL.
    #[inline]
    pub(crate) fn write(&self, value: T) {
        if !self.is_null() {
            // SAFETY: the promise of `new`.
            unsafe { self.0.write(value) }
        }
    }
}

/// `const T *` in C: a struct that may be absent.
#[repr(transparent)]
pub struct In<T>(*const T);

impl<T: Copy> In<T> {
    /// # Safety
    /// `place` is NULL, or can be read until the call that is given it returns.
    pub unsafe fn new(place: *const T) -> Self {
        Self(place)
    }

    /// The checked Rust form of the struct.
    #[inline]
    pub(crate) fn read<V: TryFrom<T, Error = SqlError>>(&self) -> Result<Option<V>> {
        // SAFETY: the promise of `new`.
        unsafe { self.0.as_ref() }.copied().map(V::try_from).transpose()
    }
}

/// `const char *` in C: SQL or a name, ended by a NUL.
#[repr(transparent)]
pub struct Text(*const c_char);

impl Text {
    /// # Safety
    /// `start` is NULL, or can be read up to a NUL until the call that is given it returns.
    pub unsafe fn new(start: *const c_char) -> Self {
        Self(start)
    }

    #[inline]
    pub(crate) fn optional(&self, name: &str) -> Result<Option<&str>> {
        // SAFETY: the promise of `new`.
        let text = (!self.0.is_null()).then(|| unsafe { CStr::from_ptr(self.0) });
        text.map(|text| utf8(text.to_bytes(), name)).transpose()
    }

    #[inline]
    pub(crate) fn get(&self, name: &str) -> Result<&str> {
        required(self.optional(name)?, name)
    }
}

/// Refuses an argument that was NULL.
#[inline]
pub fn required<T>(argument: Option<T>, name: &str) -> Result<T> {
    argument.ok_or_else(|| null_pointer(format_args!("`{name}`")))
}

/// `None` for a NULL pointer.
///
/// # Safety
/// `start` is NULL, or `length` items can be read there for `'a`.
#[inline]
pub unsafe fn slice_argument<'a, T>(start: *const T, length: usize) -> Result<Option<&'a [T]>> {
    if start.is_null() {
        return Ok(None);
    }
    // Catches the -1 that other C libraries take to mean "up to the NUL".
    if length > isize::MAX as usize / size_of::<T>().max(1) {
        let message = format!("the length {} is negative or too large", length.cast_signed());
        return Err(SqlError::invalid_argument(message));
    }
    // SAFETY: the caller's promise.
    Ok(Some(unsafe { slice::from_raw_parts(start, length) }))
}

/// # Safety
/// As for [`slice_argument`].
#[inline]
pub unsafe fn bytes_argument<'a>(start: *const c_void, length: usize) -> Result<Option<&'a [u8]>> {
    // SAFETY: the caller's promise.
    unsafe { slice_argument(start.cast(), length) }
}

/// # Safety
/// As for [`slice_argument`].
#[inline]
pub unsafe fn text_argument<'a>(start: *const c_char, length: usize) -> Result<Option<&'a str>> {
    // SAFETY: the caller's promise.
    let bytes = unsafe { slice_argument(start.cast::<u8>(), length) }?;
    bytes.map(|bytes| utf8(bytes, "text")).transpose()
}

/// # Safety
/// As for [`slice_argument`].
pub unsafe fn decimal_argument(start: *const c_char, length: usize) -> Result<Option<BigDecimal>> {
    // SAFETY: the caller's promise.
    let text = unsafe { text_argument(start, length) }?;
    text.map(|text| BigDecimal::from_sql(ValueRef::Text(text))).transpose()
}

/// The message leaves the text out, since it may be a password.
#[inline]
pub fn utf8<'a>(bytes: &'a [u8], name: &str) -> Result<&'a str> {
    str::from_utf8(bytes).map_err(|problem| {
        let message = format!("`{name}` is not valid UTF-8 at byte {}", problem.valid_up_to());
        SqlError::new(state::INVALID_CHARACTER, message).with_cause(problem)
    })
}

#[cold]
fn null_pointer(what: impl std::fmt::Display) -> SqlError {
    SqlError::new(state::NULL_POINTER, format!("{what} is NULL"))
}
