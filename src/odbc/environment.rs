//! The process's ODBC environment, and what the driver manager knows without connecting.

use std::ffi::CString;
use std::fmt;
use std::mem::ManuallyDrop;
use std::sync::{Mutex, PoisonError};

use odbc_api::handles::{Environment, SqlResult};
use odbc_api::sys::{
    AttrOdbcVersion, Char, FetchOrientation, HEnv, Handle, HandleType, SQLAllocHandle,
    SQLDataSources, SQLDrivers, SQLFreeHandle, SqlReturn,
};

use super::encoding::Encoding;
use super::ffi::SQLGetPrivateProfileString;
use super::handle::{Raw, caught};
use super::names::{before_terminator, read_terminated};
use crate::error::{Result, SqlError, state};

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
static ENVIRONMENT: Mutex<Option<ManuallyDrop<Environment>>> = Mutex::new(None);

fn with_environment<T>(work: impl FnOnce(Raw) -> Result<T>) -> Result<T> {
    let mut slot = ENVIRONMENT.lock().unwrap_or_else(PoisonError::into_inner);
    let environment = match &mut *slot {
        Some(environment) => environment,
        none => none.insert(new_environment()?),
    };
    work(Raw::of(&**environment, Encoding::Utf8))
}

fn new_environment() -> Result<ManuallyDrop<Environment>> {
    let (SqlResult::Success(environment) | SqlResult::SuccessWithInfo(environment)) =
        caught("SQLAllocHandle", Environment::new).map(ManuallyDrop::new)
    else {
        return Err(SqlError::new(state::GENERAL, "the driver manager gave no environment"));
    };
    let declared = caught("SQLSetEnvAttr", || environment.declare_version(AttrOdbcVersion::Odbc3));
    Raw::of(&*environment, Encoding::Utf8).accept(declared)?;
    Ok(environment)
}

/// A connection handle, and the environment that only it has, if it was asked for.
pub(super) fn allocate_connection(encoding: Encoding, apart: bool) -> Result<(Raw, Option<Raw>)> {
    let allocate = |parent: Raw| {
        // odbc-api's own call writes to the log, and a logger must not run under the lock.
        let mut handle = Handle::null();
        // SAFETY: the environment is live, and `handle` is writable.
        let code = unsafe { SQLAllocHandle(HandleType::Dbc, parent.handle, &mut handle) };
        parent.check(code, "SQLAllocHandle")?;
        Ok(Raw { kind: HandleType::Dbc, handle, encoding })
    };
    if !apart {
        return Ok((with_environment(allocate)?, None));
    }
    let own = Raw::of(&*new_environment()?, Encoding::Utf8);
    allocate(own).map(|connection| (connection, Some(own))).inspect_err(|_| {
        // SAFETY: the environment has no connection, and nothing else refers to it.
        let _ = unsafe { SQLFreeHandle(own.kind, own.handle) };
    })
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
    with_environment(|raw| {
        let mut entries = Vec::new();
        loop {
            let (mut name, mut details) = (vec![0; SIZE as usize], vec![0; SIZE as usize]);
            let (list, first, second) =
                (raw.handle.as_henv(), name.as_mut_ptr(), details.as_mut_ptr());
            let at =
                if entries.is_empty() { FetchOrientation::First } else { FetchOrientation::Next };
            // SAFETY: the environment is live and locked, and both buffers hold `SIZE` bytes.
            let code = unsafe { next(list, at, first, SIZE, &mut 0, second, SIZE, &mut 0) };
            if !raw.check(code, function)? {
                return Ok(entries);
            }
            let name = before_terminator(&name, 1);
            let name = text(name, format_args!("the name {}", name.escape_ascii()))?;
            let details = text(&details, format_args!("a setting of {name:?}"))?;
            entries.push((name, details));
        }
    })
}

/// The error leaves the bytes out, since they may be a password.
fn text(bytes: &[u8], what: fmt::Arguments<'_>) -> Result<String> {
    let text = str::from_utf8(bytes).map_err(|cause| {
        let message = format!("{what} in the ODBC configuration is not UTF-8; save the file so");
        SqlError::new(state::INVALID_CHARACTER, message).with_cause(cause)
    })?;
    Ok(text.trim_end_matches('\0').to_owned())
}

pub(crate) fn data_source_setting(name: &str, key: &str) -> Result<Option<String>> {
    setting(c"odbc.ini", name, key)
}

/// The keys that a data source has, apart from any that is not UTF-8.
pub(crate) fn data_source_keys(name: &str) -> Result<Vec<String>> {
    const SIZE: usize = 16_384;
    let Ok(section) = CString::new(name) else { return Ok(Vec::new()) };
    let mut list = vec![0_u8; SIZE];
    with_environment(|_| {
        let (section, every_key, file) = (section.as_ptr(), std::ptr::null(), c"odbc.ini".as_ptr());
        let (out, size) = (list.as_mut_ptr().cast(), SIZE as i32 - 2);
        // SAFETY: the strings are terminated, and `out` holds more than `size` bytes.
        unsafe { SQLGetPrivateProfileString(section, every_key, c"".as_ptr(), out, size, file) };
        Ok(())
    })?;
    let keys = list.split(|byte| *byte == 0).take_while(|key| !key.is_empty());
    Ok(keys.filter_map(|key| str::from_utf8(key).ok()).map(str::to_owned).collect())
}

/// The folder of file data sources, if the configuration names one.
pub(super) fn file_dsn_folder() -> Result<Option<String>> {
    setting(c"odbcinst.ini", "ODBC", "FileDSNPath")
}

/// The library of an installed driver.
pub(crate) fn driver_library(name: &str) -> Result<Option<String>> {
    match setting(c"odbcinst.ini", name, "Driver64")? {
        Some(library) if cfg!(target_pointer_width = "64") => Ok(Some(library)),
        _ => setting(c"odbcinst.ini", name, "Driver"),
    }
}

fn setting(file: &std::ffi::CStr, section: &str, key: &str) -> Result<Option<String>> {
    let (Ok(c_section), Ok(c_key)) = (CString::new(section), CString::new(key)) else {
        return Ok(None);
    };
    let value = with_environment(|_| {
        read_terminated(1, |out, size| {
            let (section, key, file) = (c_section.as_ptr(), c_key.as_ptr(), file.as_ptr());
            let (out, size) = (out.cast(), size.into());
            // SAFETY: the strings are terminated, and `out` holds `size` bytes.
            unsafe { SQLGetPrivateProfileString(section, key, c"".as_ptr(), out, size, file) };
            Ok(())
        })
    })?;
    let value = text(&value, format_args!("the value of {key} for {section:?}"))?;
    Ok(Some(value).filter(|value| !value.is_empty()))
}
