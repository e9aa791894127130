//! Memory that a driver reads and writes as any C type.

use std::ffi::c_void;

/// Zeroed bytes, aligned for every ODBC C type.
#[derive(Default)]
pub(super) struct Buffer(Vec<u64>);

impl Buffer {
    pub fn new(bytes: usize) -> Self {
        Self(vec![0; bytes.div_ceil(8)])
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.0.len() * 8
    }

    #[inline]
    pub fn pointer(&mut self) -> *mut c_void {
        self.0.as_mut_ptr().cast()
    }

    #[inline]
    pub fn bytes(&self) -> &[u8] {
        // SAFETY: the words are initialised, and any word is valid as eight bytes.
        unsafe { std::slice::from_raw_parts(self.0.as_ptr().cast(), self.len()) }
    }

    #[inline]
    pub fn bytes_mut(&mut self) -> &mut [u8] {
        // SAFETY: as in `bytes`, and any eight bytes are valid as a word.
        unsafe { std::slice::from_raw_parts_mut(self.0.as_mut_ptr().cast(), self.len()) }
    }
}
