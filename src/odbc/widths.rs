//! Whether a driver has the calls of an encoding's width.
//!
//! If it lacks them, unixODBC converts SQL and names through the locale, and damages what that
//! cannot hold without a word.

use super::encoding::Encoding;

/// Whether `driver`, which is loaded, is known to lack them.
#[cfg(unix)]
pub(crate) fn lacks_calls(driver: &str, encoding: Encoding) -> bool {
    use std::os::unix::ffi::OsStringExt;

    let call = if encoding.is_wide() { c"SQLDriverConnectW" } else { c"SQLDriverConnect" };
    let path = super::load_driver(driver).ok().map(|path| path.into_os_string().into_vec());
    let Some(path) = path.and_then(|path| std::ffi::CString::new(path).ok()) else { return false };
    // SAFETY: both names end in a NUL. The library is loaded already, and stays so.
    unsafe {
        let library = libc::dlopen(path.as_ptr(), libc::RTLD_LAZY | libc::RTLD_NOLOAD);
        !library.is_null() && libc::dlsym(library, call.as_ptr()).is_null()
    }
}

#[cfg(not(unix))]
pub(crate) fn lacks_calls(_driver: &str, _encoding: Encoding) -> bool {
    false
}
