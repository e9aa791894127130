//! A statement handle: preparing, executing, moving between results, cancelling.

use std::ffi::c_void;
use std::mem::ManuallyDrop;
use std::ptr::without_provenance_mut;
use std::sync::{Arc, Mutex, PoisonError};

use odbc_api::handles::{SqlResult, Statement as _};
use odbc_api::sys::{
    FreeStmtOption, HandleType, Len, Pointer, SQLCancel, SQLExecDirect, SQLExecDirectW,
    SQLFreeHandle, SQLFreeStmt, SQLGetStmtAttr, SQLGetStmtAttrW, SQLPrepare, SQLPrepareW,
    SQLRowCount, SQLSetStmtAttr, SQLSetStmtAttrW, SqlReturn, StatementAttribute,
};

use super::columns::BoundColumns;
use super::direct::{Direct, Unbuffered};
use super::encoding::Encoding;
use super::handle::{Raw, caught, returned};
use super::lengths;
use super::link::Link;
use super::parameters::BoundParameters;
use crate::error::{Result, Warnings};

/// SQL_CURSOR_STATIC.
const STATIC: Len = 3;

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
    /// A message may come with SQL_NO_DATA.
    pub streams_replies: bool,
    /// An array's announced size becomes part of its SQL type, so it must be that of its values.
    pub sizes_are_types: bool,
    /// Zeros at the end of a piece of text may be the driver's own.
    pub may_pad: bool,
    /// How the text of values travels. It is the calls' encoding, unless that cannot hold them all.
    pub value_encoding: Encoding,
    /// The text attributes of columns are asked for with ODBC 2's narrow call.
    pub has_odbc2_attributes: bool,
    /// Columns are described by the fields for which psqlODBC 13.02 sends no catalog query.
    pub describes_lightly: bool,
    /// The driver's own timeout in seconds, or `None` once it has refused one.
    query_timeout: Option<usize>,
    pub warnings: Warnings,
    /// The last execution gave SQL_NO_DATA. It may have columns all the same, but the driver
    /// manager then allows no call that needs a cursor.
    pub(super) lacks_cursor: bool,
    pub(super) direct: Option<Direct>,
    pub unbuffered: Unbuffered,
}

impl Drop for Statement {
    fn drop(&mut self) {
        self.surrender_buffers();
    }
}

struct Owner {
    raw: Raw,
    link: Arc<Link>,
    /// Buffers that are still bound, and so must last until the handle has been freed.
    surrendered: Mutex<Vec<(BoundParameters, BoundColumns)>>,
}

impl Drop for Owner {
    fn drop(&mut self) {
        let raw = self.raw;
        let buffers = self.surrendered.get_mut().unwrap_or_else(PoisonError::into_inner);
        // They are leaked with the handle, if that is never freed.
        let buffers = ManuallyDrop::new(std::mem::take(buffers));
        self.link.release(move || {
            // SAFETY: this was the last user of the handle, and the link is still connected.
            let free = || unsafe { SQLFreeHandle(HandleType::Stmt, raw.statement().as_handle()) };
            // A handle outlives a failure to free it, and would stay until the connection ends.
            if free() != SqlReturn::ERROR || free() != SqlReturn::ERROR {
                drop(ManuallyDrop::into_inner(buffers));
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
        let (parent, encoding) = (link.raw.borrow_connection(), link.raw.encoding);
        let raw = link.raw.allocated(caught("SQLAllocHandle", || {
            parent.allocate_statement().map(|handle| Raw::take(handle, encoding))
        }))?;
        Ok(Self {
            owner: Arc::new(Owner { raw, link, surrendered: Mutex::default() }),
            raw,
            parameters: BoundParameters::default(),
            columns: BoundColumns::default(),
            buffered: false,
            errors_pose_as_warnings: false,
            streams_replies: false,
            sizes_are_types: false,
            may_pad: true,
            value_encoding: encoding,
            has_odbc2_attributes: false,
            describes_lightly: false,
            query_timeout: Some(0),
            warnings: Warnings::default(),
            lacks_cursor: false,
            direct: None,
            unbuffered: Unbuffered::No,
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

    pub(super) fn connection(&self) -> Raw {
        self.owner.link.raw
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
        self.owner.link.call(move || call(raw)).inspect_err(|_| {
            // The abandoned call may still use them, so nothing else may.
            if self.owner.link.is_abandoned() {
                self.surrender_buffers();
            }
        })
    }

    /// As `call`, for a call that only reads the current result.
    #[inline]
    pub(super) fn read<T: Send + 'static>(
        &mut self,
        call: impl FnOnce(Raw) -> T + Send + 'static,
    ) -> Result<T> {
        if self.buffered { self.local().map(call) } else { self.call(call) }
    }

    /// Leaves the bound buffers to go with the handle.
    #[inline(never)]
    fn surrender_buffers(&mut self) {
        let buffers = (std::mem::take(&mut self.parameters), std::mem::take(&mut self.columns));
        let mut surrendered = self.owner.surrendered.lock().unwrap_or_else(PoisonError::into_inner);
        surrendered.reserve_exact(1);
        surrendered.push(buffers);
    }

    /// For a call that runs SQL. False for SQL_NO_DATA.
    #[inline]
    pub(super) fn check(&mut self, result: SqlResult<()>) -> Result<bool> {
        if let SqlResult::SuccessWithInfo(()) = result
            && self.errors_pose_as_warnings
            && let Some(error) = self.raw.records().find(|record| record.vendor_code() != 0)
        {
            return Err(error);
        }
        self.lacks_cursor = matches!(result, SqlResult::NoData);
        if self.lacks_cursor {
            self.take_last_messages();
        }
        self.raw.accept_keeping(result, &mut self.warnings)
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
        self.check(returned(code, "SQLPrepare")).map(drop)
    }

    /// Runs the prepared SQL. False means that it was a write which touched no row.
    #[inline]
    pub fn execute(&mut self) -> Result<bool> {
        let result = self.start_executing()?;
        self.check(result)
    }

    #[inline]
    pub(super) fn start_executing(&mut self) -> Result<SqlResult<()>> {
        // SAFETY: the handle is live, and so is each bound buffer, which `self` owns.
        self.call(|mut raw| caught("SQLExecute", || unsafe { raw.execute() }))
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
        self.check(returned(code, "SQLExecDirect"))
    }

    /// The columns of the current result; 0 if it is a count.
    #[inline]
    pub fn column_count(&mut self) -> Result<usize> {
        let result = self.read(|mut raw| caught("SQLNumResultCols", || raw.num_result_cols()))?;
        Ok(usize::try_from(self.raw.accept(result)?.unwrap_or(0)).unwrap_or(0))
    }

    /// The rows that the current result changed; negative if the driver does not know.
    pub fn row_count(&mut self) -> Result<i64> {
        let (raw, mut count) = (self.local()?, lengths::UNWRITTEN);
        // SAFETY: the handle is live, and `count` is writable. odbc-api's call would zero its mark.
        let code = unsafe { SQLRowCount(raw.statement(), &mut count) };
        raw.check(code, "SQLRowCount").map(|_| lengths::written(count) as i64)
    }

    /// Moves to the next result, if there is one.
    pub fn more_results(&mut self) -> Result<bool> {
        // SAFETY: the handle is live, and so is each bound buffer, which `self` owns.
        let next = |mut raw: Raw| caught("SQLMoreResults", || unsafe { raw.more_results() });
        let result = self.call(next)?;
        match self.check(result) {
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
        self.set_number(StatementAttribute::CursorType, if on { STATIC as usize } else { 0 })
            .map(drop)
    }

    /// Whether the driver says that the cursor is static, so that its rows can be fetched again.
    pub fn has_static_cursor(&self) -> bool {
        self.number(StatementAttribute::CursorType).is_ok_and(|it| lengths::written(it) == STATIC)
    }

    /// Sets the driver's own timeout; 0 for none. Returns whether the driver took it as it is.
    pub fn set_query_timeout(&mut self, seconds: usize) -> Result<bool> {
        match self.query_timeout {
            None => return Ok(false),
            Some(known) if known == seconds => return Ok(true),
            Some(_) => {}
        }
        if self.set_number(StatementAttribute::QueryTimeout, seconds).unwrap_or(false) {
            self.query_timeout = Some(seconds);
            return Ok(true);
        }
        // Neither an earlier limit nor one of the driver's choosing may stay.
        let lifted = self.set_number(StatementAttribute::QueryTimeout, 0);
        if self.query_timeout != Some(0) {
            lifted?;
        }
        self.query_timeout = None;
        Ok(false)
    }

    /// An attribute that is a number, written over `lengths::UNWRITTEN`.
    pub(super) fn number(&self, key: StatementAttribute) -> Result<Len> {
        let (raw, mut value) = (self.local()?, lengths::UNWRITTEN);
        let get = if raw.encoding.is_wide() { SQLGetStmtAttrW } else { SQLGetStmtAttr };
        // SAFETY: the handle is live, and no number is wider than `value`.
        let code = unsafe { get(raw.statement(), key, (&raw mut value).cast(), 0, &mut 0) };
        raw.check(code, "SQLGetStmtAttr").map(|_| value)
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
