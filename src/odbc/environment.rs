//! The process's ODBC environment, and what the driver manager knows without connecting.

use std::ffi::CString;
use std::fmt;
use std::sync::{Mutex, MutexGuard, PoisonError};

use odbc_sys::{
    AttrOdbcVersion, Char, EnvironmentAttribute, FetchOrientation, HEnv, Handle, HandleType,
    SQLDataSources, SQLDrivers, SQLSetEnvAttr, SqlReturn,
};

use super::diagnostics::Raw;
use super::encoding::Encoding;
use super::ffi::SQLGetPrivateProfileString;
use super::names::read_terminated;
use crate::error::Result;

/// An installed ODBC driver.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct OdbcDriverInfo {
    /// The name to write after `Driver=`.
    pub name: String,
    /// Its settings in `odbcinst.ini`, the library's path among them.
    pub attributes: Vec<(String, String)>,
}

/// Leaves out the settings' values, which may hold a secret.
impl fmt::Debug for OdbcDriverInfo {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let keys = Vec::from_iter(self.attributes.iter().map(|(key, _)| key));
        f.debug_struct("OdbcDriverInfo").field("name", &self.name).field("keys", &keys).finish()
    }
}

/// A configured ODBC data source.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct OdbcDataSourceInfo {
    /// The DSN.
    pub name: String,
    /// The name or the library of its driver.
    pub driver: String,
}

impl fmt::Display for OdbcDataSourceInfo {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)
    }
}

/// Never freed. The lock also guards the list cursors and the diagnostics that live in it.
static ENVIRONMENT: Mutex<Option<Raw>> = Mutex::new(None);

fn environment() -> Result<(Raw, MutexGuard<'static, Option<Raw>>)> {
    let mut slot = ENVIRONMENT.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(raw) = *slot {
        return Ok((raw, slot));
    }
    let none = Raw { kind: HandleType::Env, handle: Handle::null(), encoding: Encoding::Utf8 };
    let raw = none.allocate(HandleType::Env, Encoding::Utf8)?;
    let (key, version) = (EnvironmentAttribute::OdbcVersion, AttrOdbcVersion::Odbc3);
    // SAFETY: the handle was just allocated, and the attribute takes an integer.
    let code = unsafe { SQLSetEnvAttr(raw.handle.as_henv(), key, version.into(), 0) };
    raw.check(code, "SQLSetEnvAttr")?;
    *slot = Some(raw);
    Ok((raw, slot))
}

pub(super) fn allocate_connection(encoding: Encoding) -> Result<Raw> {
    let (raw, _lock) = environment()?;
    raw.allocate(HandleType::Dbc, encoding)
}

pub(crate) fn drivers() -> Result<Vec<OdbcDriverInfo>> {
    let describe = |(name, details): (String, String)| {
        let pairs = details.split('\0').filter_map(|pair| pair.split_once('='));
        let attributes = pairs.map(|(key, value)| (key.to_owned(), value.to_owned())).collect();
        OdbcDriverInfo { name, attributes }
    };
    Ok(list(SQLDrivers, "SQLDrivers")?.into_iter().map(describe).collect())
}

pub(crate) fn data_sources() -> Result<Vec<OdbcDataSourceInfo>> {
    let entries = list(SQLDataSources, "SQLDataSources")?.into_iter();
    Ok(entries.map(|(name, driver)| OdbcDataSourceInfo { name, driver }).collect())
}

type Lister = unsafe extern "system" fn(
    HEnv,
    FetchOrientation,
    *mut Char,
    i16,
    *mut i16,
    *mut Char,
    i16,
    *mut i16,
) -> SqlReturn;

fn list(next: Lister, function: &'static str) -> Result<Vec<(String, String)>> {
    const SIZE: i16 = 16_384;
    let (raw, _lock) = environment()?;
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).trim_end_matches('\0').to_owned();
    let mut entries = Vec::new();
    loop {
        let (mut name, mut details) = (vec![0; SIZE as usize], vec![0; SIZE as usize]);
        let (first, second) = (name.as_mut_ptr(), details.as_mut_ptr());
        let at = if entries.is_empty() { FetchOrientation::First } else { FetchOrientation::Next };
        // SAFETY: the environment is live and locked, and both buffers hold `SIZE` bytes.
        let code =
            unsafe { next(raw.handle.as_henv(), at, first, SIZE, &mut 0, second, SIZE, &mut 0) };
        if !raw.check(code, function)? {
            return Ok(entries);
        }
        entries.push((text(&name), text(&details)));
    }
}

pub(crate) fn data_source_setting(name: &str, key: &str) -> Option<String> {
    setting(c"odbc.ini", name, key)
}

pub(crate) fn driver_setting(name: &str, key: &str) -> Option<String> {
    setting(c"odbcinst.ini", name, key)
}

fn setting(file: &std::ffi::CStr, section: &str, key: &str) -> Option<String> {
    let (section, key) = (CString::new(section).ok()?, CString::new(key).ok()?);
    let _lock = environment().ok()?;
    let value = read_terminated(1, |out, size| {
        let (section, key, file) = (section.as_ptr(), key.as_ptr(), file.as_ptr());
        // SAFETY: the strings are terminated, and `out` holds `size` bytes.
        unsafe {
            SQLGetPrivateProfileString(section, key, c"".as_ptr(), out.cast(), size.into(), file)
        };
        Ok(())
    });
    Some(String::from_utf8_lossy(&value.ok()?).into_owned()).filter(|value| !value.is_empty())
}
