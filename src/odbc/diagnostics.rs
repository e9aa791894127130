//! Turns return codes and diagnostic records into errors and warnings.

use odbc_sys::{HDbc, HStmt, Handle, HandleType, SQLGetDiagRec, SQLGetDiagRecW, SqlReturn};

use super::buffer::Buffer;
use super::encoding::Encoding;
use super::names::before_terminator;
use crate::error::{Result, SqlError, SqlWarning, Warnings, state};

/// The warning that text or bytes did not fit their buffer.
pub(super) const TRUNCATED: &str = "01004";

/// A copy of a handle, valid while the object that owns the handle lives.
#[derive(Clone, Copy)]
pub(super) struct Raw {
    pub kind: HandleType,
    pub handle: Handle,
    pub encoding: Encoding,
}

// SAFETY: ODBC requires drivers and the driver manager to accept a handle on any thread.
unsafe impl Send for Raw {}
// SAFETY: as for `Send`; the owners serialise every call but SQLCancel, which is made for that.
unsafe impl Sync for Raw {}

impl Raw {
    #[inline]
    pub fn statement(self) -> HStmt {
        self.handle.as_hstmt()
    }

    #[inline]
    pub fn connection(self) -> HDbc {
        self.handle.as_hdbc()
    }

    /// Allocates a handle under this one.
    pub fn allocate(self, kind: HandleType, encoding: Encoding) -> Result<Self> {
        let mut handle = Handle::null();
        // SAFETY: the parent is live, or null for an environment, and `handle` is writable.
        let code = unsafe { odbc_sys::SQLAllocHandle(kind, self.handle, &mut handle) };
        self.check(code, "SQLAllocHandle")?;
        Ok(Self { kind, handle, encoding })
    }

    /// False for SQL_NO_DATA. Warnings are dropped.
    #[inline]
    pub fn check(self, code: SqlReturn, function: &'static str) -> Result<bool> {
        match code {
            SqlReturn::SUCCESS | SqlReturn::SUCCESS_WITH_INFO => Ok(true),
            SqlReturn::NO_DATA => Ok(false),
            _ => Err(self.error(code, function)),
        }
    }

    /// As `check`, and keeps the warnings.
    #[inline]
    pub fn check_keeping(
        self,
        code: SqlReturn,
        function: &'static str,
        warnings: &mut Warnings,
    ) -> Result<bool> {
        if code == SqlReturn::SUCCESS_WITH_INFO {
            self.records().for_each(|record| warnings.push(SqlWarning(record)));
        }
        self.check(code, function)
    }

    #[cold]
    fn error(self, code: SqlReturn, function: &'static str) -> SqlError {
        // Notices raised before the failure come first on some drivers.
        let (notices, errors): (Vec<_>, Vec<_>) =
            self.records().partition(|record| is_notice(record.sql_state()));
        errors.into_iter().chain(notices).reduce(SqlError::with_next).unwrap_or_else(|| {
            let message = format!("{function} returned {} and the driver gave no reason", code.0);
            SqlError::new(state::GENERAL, message)
        })
    }

    pub fn records(self) -> impl Iterator<Item = SqlError> {
        (1..=i16::MAX).map_while(move |number| self.record(number))
    }

    fn record(self, number: i16) -> Option<SqlError> {
        let Self { kind, handle, encoding } = self;
        let unit = encoding.unit();
        let mut sql_state = Buffer::new(6 * unit);
        let (mut native, mut length) = (0, 0);
        // Large at once: some drivers cut a message into records of the first size they are given.
        let mut message = Buffer::new(8192 * unit);
        let (state, text, size) = (sql_state.pointer(), message.pointer(), 8191);
        // SAFETY: the handle is live, `state` holds six characters and `text` more than `size`.
        let code = unsafe {
            if encoding.is_wide() {
                let (state, text) = (state.cast(), text.cast());
                SQLGetDiagRecW(kind, handle, number, state, &mut native, text, size, &mut length)
            } else {
                let (state, text) = (state.cast(), text.cast());
                SQLGetDiagRec(kind, handle, number, state, &mut native, text, size, &mut length)
            }
        };
        if !matches!(code, SqlReturn::SUCCESS | SqlReturn::SUCCESS_WITH_INFO) {
            return None;
        }
        let sql_state = encoding.decode_lossy(&sql_state.bytes()[..5 * unit]);
        let known = sql_state.bytes().all(|byte| byte.is_ascii_alphanumeric());
        let message = encoding.decode_lossy(before_terminator(message.bytes(), unit));
        let message = without_components(&message);
        let sql_state = if known { &sql_state } else { state::GENERAL };
        Some(SqlError::new(sql_state, message).with_vendor_code(native))
    }
}

pub(super) fn is_notice(sql_state: &str) -> bool {
    sql_state.starts_with("01") || sql_state.starts_with("00")
}

/// Whether the error says that the driver lacks a function, an attribute or a value of one.
pub(super) fn is_lacking(error: &SqlError) -> bool {
    matches!(error.sql_state(), "HYC00" | "IM001" | "HY092" | "HY024")
}

/// Drops the `[vendor][component]` tags that ODBC puts in front of a message.
fn without_components(mut message: &str) -> &str {
    while let Some((_, rest)) = message.strip_prefix('[').and_then(|rest| rest.split_once(']')) {
        if rest.trim().is_empty() {
            break;
        }
        message = rest;
    }
    message.trim()
}
