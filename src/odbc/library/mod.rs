//! Loads a driver's library as the driver manager would, to tell whether it can.

#[cfg(unix)]
mod unix;

#[cfg(unix)]
pub(crate) use unix::load_driver;

#[cfg(not(unix))]
pub(crate) fn load_driver(_driver: &str) -> crate::error::Result<std::path::PathBuf> {
    Err(crate::error::SqlError::unsupported("on this system only connecting can check a driver"))
}
