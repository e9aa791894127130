//! A statement handle: preparing, executing, moving between results, cancelling.

use std::ffi::c_void;
use std::ptr::without_provenance_mut;
use std::sync::Arc;

use odbc_sys::{
    FreeStmtOption, HandleType, Pointer, SQLCancel, SQLExecDirect, SQLExecDirectW, SQLExecute,
    SQLFreeHandle, SQLFreeStmt, SQLMoreResults, SQLNumResultCols, SQLPrepare, SQLPrepareW,
    SQLRowCount, SQLSetStmtAttr, SQLSetStmtAttrW, SqlReturn, StatementAttribute,
};

use super::columns::BoundColumns;
use super::diagnostics::Raw;
use super::encoding::Encoding;
use super::lengths;
use super::link::Link;
use super::parameters::BoundParameters;
use crate::error::{Result, Warnings};

/// Owns a statement handle, and every buffer that is bound to it.
pub(crate) struct Statement {
    owner: Arc<Owner>,
    pub(super) raw: Raw,
    pub(super) parameters: BoundParameters,
    pub(super) columns: BoundColumns,
    /// The driver holds the whole result, so reading it never waits for the server.
    pub buffered: bool,
    /// A warning that has a vendor code is really an error.
    pub errors_pose_as_warnings: bool,
    pub warnings: Warnings,
}

struct Owner {
    raw: Raw,
    link: Arc<Link>,
}

impl Drop for Owner {
    fn drop(&mut self) {
        let raw = self.raw;
        self.link.release(move || {
            // SAFETY: this was the last user of the handle, and the link is still connected.
            let free = || unsafe { SQLFreeHandle(HandleType::Stmt, raw.statement().as_handle()) };
            // A handle outlives a failure to free it, and would stay until the connection ends.
            if free() == SqlReturn::ERROR {
                let _ = free();
            }
        });
    }
}

/// Cancels a statement's call from another thread, and keeps the handle live meanwhile.
#[derive(Clone)]
pub(crate) struct Canceller(Arc<Owner>);

impl Canceller {
    pub fn cancel(&self) {
        // SAFETY: the handle is live, and ODBC allows this call while another runs on it.
        let _ = unsafe { SQLCancel(self.0.raw.statement()) };
    }
}

impl Statement {
    pub(super) fn new(link: Arc<Link>) -> Result<Self> {
        link.ensure_usable()?;
        let raw = link.raw.allocate(HandleType::Stmt, link.raw.encoding)?;
        Ok(Self {
            owner: Arc::new(Owner { raw, link }),
            raw,
            parameters: BoundParameters::default(),
            columns: BoundColumns::default(),
            buffered: false,
            errors_pose_as_warnings: false,
            warnings: Warnings::default(),
        })
    }

    pub fn canceller(&self) -> Canceller {
        Canceller(Arc::clone(&self.owner))
    }

    pub fn raw_handle(&self) -> *mut c_void {
        self.raw.handle.0
    }

    #[inline]
    pub fn encoding(&self) -> Encoding {
        self.raw.encoding
    }

    /// The handle, for a call that never waits for the server.
    #[inline]
    pub(super) fn local(&self) -> Result<Raw> {
        self.owner.link.ensure_usable().map(|()| self.raw)
    }

    /// Runs `call` with the handle. The handle and the bound buffers outlive the call.
    #[inline]
    pub(super) fn call<T: Send + 'static>(
        &mut self,
        call: impl FnOnce(Raw) -> T + Send + 'static,
    ) -> Result<T> {
        let raw = self.raw;
        self.owner.link.call(move || call(raw)).inspect_err(|_| self.surrender_buffers())
    }

    /// As `call`, for a call that only reads the current result.
    #[inline]
    pub(super) fn read<T: Send + 'static>(
        &mut self,
        call: impl FnOnce(Raw) -> T + Send + 'static,
    ) -> Result<T> {
        if self.buffered { self.local().map(call) } else { self.call(call) }
    }

    /// An abandoned call may still use the buffers, so they must outlive it, untouched.
    #[cold]
    fn surrender_buffers(&mut self) {
        if self.owner.link.is_abandoned() {
            let buffers = (std::mem::take(&mut self.parameters), std::mem::take(&mut self.columns));
            self.owner.link.release(move || drop(buffers));
        }
    }

    /// For a call that runs SQL. False for SQL_NO_DATA.
    #[inline]
    pub(super) fn check(&mut self, code: SqlReturn, function: &'static str) -> Result<bool> {
        if code == SqlReturn::SUCCESS_WITH_INFO
            && self.errors_pose_as_warnings
            && let Some(error) = self.raw.records().find(|record| record.vendor_code() != 0)
        {
            return Err(error);
        }
        self.raw.check_keeping(code, function, &mut self.warnings)
    }

    pub fn prepare(&mut self, sql: &str) -> Result<()> {
        let text = self.encoding().text(sql)?;
        let length = text.length("SQL")?;
        let code = self.call(move |raw| {
            // SAFETY: the handle is live, and `text` holds `length` characters.
            unsafe {
                if raw.encoding.is_wide() {
                    SQLPrepareW(raw.statement(), text.pointer(), length)
                } else {
                    SQLPrepare(raw.statement(), text.pointer(), length)
                }
            }
        })?;
        self.check(code, "SQLPrepare").map(drop)
    }

    /// Runs the prepared SQL. False means that it was a write which touched no row.
    #[inline]
    pub fn execute(&mut self) -> Result<bool> {
        // SAFETY: the handle is live, and so is each bound buffer, which `self` owns.
        let code = self.call(|raw| unsafe { SQLExecute(raw.statement()) })?;
        self.check(code, "SQLExecute")
    }

    /// As `execute`, without preparing.
    pub fn execute_direct(&mut self, sql: &str) -> Result<bool> {
        let text = self.encoding().text(sql)?;
        let length = text.length("SQL")?;
        let code = self.call(move |raw| {
            // SAFETY: as in `execute`, and `text` holds `length` characters.
            unsafe {
                if raw.encoding.is_wide() {
                    SQLExecDirectW(raw.statement(), text.pointer(), length)
                } else {
                    SQLExecDirect(raw.statement(), text.pointer(), length)
                }
            }
        })?;
        self.check(code, "SQLExecDirect")
    }

    /// The columns of the current result; 0 if it is a count.
    #[inline]
    pub fn column_count(&mut self) -> Result<usize> {
        let (code, count) = self.read(|raw| {
            let mut count = 0;
            // SAFETY: the handle is live, and `count` is writable.
            (unsafe { SQLNumResultCols(raw.statement(), &mut count) }, count)
        })?;
        self.raw.check(code, "SQLNumResultCols").map(|_| usize::try_from(count).unwrap_or(0))
    }

    /// The rows that the current result changed; negative if the driver does not know.
    pub fn row_count(&mut self) -> Result<i64> {
        let (raw, mut count) = (self.local()?, lengths::UNWRITTEN);
        // SAFETY: the handle is live, and `count` is writable.
        let code = unsafe { SQLRowCount(raw.statement(), &mut count) };
        raw.check(code, "SQLRowCount").map(|_| lengths::written(count) as i64)
    }

    /// Moves to the next result, if there is one.
    pub fn more_results(&mut self) -> Result<bool> {
        // SAFETY: the handle is live, and so is each bound buffer, which `self` owns.
        let code = self.call(|raw| unsafe { SQLMoreResults(raw.statement()) })?;
        match self.check(code, "SQLMoreResults") {
            // A driver without the function has one result at most.
            Err(error) if error.sql_state() == "IM001" => Ok(false),
            outcome => outcome,
        }
    }

    /// Discards the current result and any that follow. Bindings stay.
    #[inline]
    pub fn close_cursor(&mut self) -> Result<()> {
        // The failure may be that of a discarded result, and leave the others open.
        self.free(FreeStmtOption::Close).inspect_err(|_| drop(self.free(FreeStmtOption::Close)))
    }

    #[inline]
    pub(super) fn free(&mut self, what: FreeStmtOption) -> Result<()> {
        // SAFETY: the handle is live.
        let code = self.read(move |raw| unsafe { SQLFreeStmt(raw.statement(), what) })?;
        self.raw.check(code, "SQLFreeStmt").map(drop)
    }

    /// Chooses between a static and a forward-only cursor, before preparing.
    pub fn set_static_cursor(&mut self, on: bool) -> Result<()> {
        self.set_number(StatementAttribute::CursorType, if on { 3 } else { 0 }).map(drop)
    }

    pub fn set_max_rows(&mut self, rows: usize) -> Result<()> {
        self.set_number(StatementAttribute::MaxRows, rows).map(drop)
    }

    /// False if the driver took it with a warning, as it does when it changes the value.
    pub(super) fn set_number(&mut self, key: StatementAttribute, value: usize) -> Result<bool> {
        // SAFETY: each caller's attribute takes an integer.
        unsafe { self.set_attribute(key, without_provenance_mut(value)) }
    }

    /// As `set_number`.
    ///
    /// # Safety
    /// If the attribute takes a pointer, `value` must stay valid for as long as the driver uses it.
    pub(super) unsafe fn set_attribute(
        &mut self,
        key: StatementAttribute,
        value: Pointer,
    ) -> Result<bool> {
        let raw = self.local()?;
        let set = if raw.encoding.is_wide() { SQLSetStmtAttrW } else { SQLSetStmtAttr };
        // SAFETY: the handle is live, and the caller vouches for `value`.
        let code = unsafe { set(raw.statement(), key, value, 0) };
        raw.check(code, "SQLSetStmtAttr").map(|_| code == SqlReturn::SUCCESS)
    }
}
