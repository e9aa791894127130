//! Loads a driver's library as unixODBC would.

use std::ffi::{CStr, CString, OsStr, c_char, c_void};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::ptr::NonNull;

use crate::error::{Result, SqlError};

const NOT_LOADED: &str = "IM003";

/// The file that holds the code at `address`.
fn file_of(address: *const c_void) -> Option<PathBuf> {
    // SAFETY: all zeros are a valid `Dl_info`, which `dladdr` fills for any address. The name is
    // the loader's, and is copied while its library is loaded.
    unsafe {
        let mut found: libc::Dl_info = std::mem::zeroed();
        (libc::dladdr(address, &raw mut found) != 0 && !found.dli_fname.is_null())
            .then(|| OsStr::from_bytes(CStr::from_ptr(found.dli_fname).to_bytes()).into())
    }
}

/// The library stays loaded, since a driver need not survive being unloaded.
fn open(path: &Path) -> Result<PathBuf> {
    let refused = |reason: String| SqlError::new(NOT_LOADED, reason);
    let name = CString::new(path.as_os_str().as_bytes()).map_err(|it| refused(it.to_string()))?;
    // SAFETY: the name ends in a NUL. Its initialisers are trusted, as they are on connecting.
    let library = unsafe { libc::dlopen(name.as_ptr(), libc::RTLD_LAZY | libc::RTLD_LOCAL) };
    if library.is_null() {
        // SAFETY: after a failed `dlopen` it gives this thread's message, which is copied at once.
        return Err(refused(unsafe { CStr::from_ptr(libc::dlerror()) }.to_string_lossy().into()));
    }
    // SAFETY: the library is loaded, and the names end in a NUL.
    let find = |symbol: &CStr| file_of(unsafe { libc::dlsym(library, symbol.as_ptr()) });
    let found = find(c"SQLAllocHandle").or_else(|| find(c"SQLAllocConnect"));
    found.ok_or_else(|| refused(format!("{} is not an ODBC driver", path.display())))
}

pub(crate) fn load_driver(driver: &str) -> Result<PathBuf> {
    let installed = crate::odbc::driver_library(driver)?;
    let library = Path::new(installed.as_deref().unwrap_or(driver));
    // unixODBC looks for a bare name in a folder beside itself first.
    let manager = file_of(odbc_api::sys::SQLAllocHandle as *const c_void);
    let beside = manager.and_then(|file| Some(file.parent()?.join("odbc").join(library)));
    open(beside.as_deref().filter(|path| path.exists()).unwrap_or(library))
}

/// unixODBC's handle for a library is libltdl's, so its own libltdl must look the name up.
///
/// # Safety
///
/// `driver` must be SQL_DRIVER_HLIB of an open connection.
pub(in crate::odbc) unsafe fn driver_function(
    driver: *mut c_void,
    name: &CStr,
) -> Option<*mut c_void> {
    type Find = unsafe extern "C" fn(*mut c_void, *const c_char) -> *mut c_void;
    // A program may stand in for the usual calls, as a tracer does.
    let manager = file_of(odbc_api::sys::SQLDataSourcesW as *const c_void)?;
    let manager = CString::new(manager.as_os_str().as_bytes()).ok()?;
    // SAFETY: the names end in a NUL, the driver manager stays loaded, and `lt_dlsym` is a `Find`.
    unsafe {
        let loaded =
            NonNull::new(libc::dlopen(manager.as_ptr(), libc::RTLD_LAZY | libc::RTLD_NOLOAD))?;
        let find = NonNull::new(libc::dlsym(loaded.as_ptr(), c"lt_dlsym".as_ptr()));
        libc::dlclose(loaded.as_ptr());
        let find = std::mem::transmute::<NonNull<c_void>, Find>(find?);
        NonNull::new(find(driver, name.as_ptr())).map(NonNull::as_ptr)
    }
}
