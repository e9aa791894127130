//! Loads a driver's library as the driver manager would, to tell whether it can, and finds
//! functions in one that it has loaded.

#[cfg(unix)]
mod unix;

#[cfg(unix)]
pub(super) use unix::driver_function;
#[cfg(unix)]
pub(crate) use unix::load_driver;

#[cfg(not(unix))]
pub(crate) fn load_driver(_driver: &str) -> crate::error::Result<std::path::PathBuf> {
    Err(crate::error::SqlError::unsupported("on this system only connecting can check a driver"))
}

#[cfg(not(unix))]
pub(super) unsafe fn driver_function(
    _driver: *mut std::ffi::c_void,
    _name: &std::ffi::CStr,
) -> Option<*mut std::ffi::c_void> {
    None
}
