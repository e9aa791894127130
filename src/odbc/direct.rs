//! Calls the driver itself, for what unixODBC 2.3.11 withholds.
//!
//! - A rule can make an `UPDATE` or a `DELETE` give rows and count none. psqlODBC 13.02 then says
//!   SQL_NO_DATA, though it has the rows, and the driver manager allows no fetch.
//! - SQL Server's drivers give messages with SQL_NO_DATA, which it does not pass on.
//! - They have more results after an execution that failed, which it says there are not.
//! - MariaDB Connector/ODBC 3.1.15 streams a result only if its cursor's type changes while that
//!   is open.

use std::ffi::c_void;

use odbc_api::sys::{
    CDataType, FetchOrientation, HStmt, Len, Pointer, SqlReturn, StatementAttribute,
};

use super::diagnostics::{Records, WideRecord, error_of};
use super::ffi::SQLGetInfo;
use super::handle::{Raw, returned};
use super::statement::Statement;
use super::{info, library};
use crate::error::{Result, SqlError, SqlWarning};

type Fetch = unsafe extern "system" fn(HStmt) -> SqlReturn;
type GetData =
    unsafe extern "system" fn(HStmt, u16, CDataType, Pointer, Len, *mut Len) -> SqlReturn;
type SetPos = unsafe extern "system" fn(HStmt, usize, u16, u16) -> SqlReturn;
type FetchScroll = unsafe extern "system" fn(HStmt, FetchOrientation, Len) -> SqlReturn;
type SetAttribute = unsafe extern "system" fn(HStmt, StatementAttribute, Pointer, i32) -> SqlReturn;

/// How far a result has been read that MariaDB's driver has left on the wire.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Unbuffered {
    /// It is no such result.
    No,
    Unread,
    AtFirstRow,
    Flowing,
}

/// The driver's own handle for a statement, and its functions. They live as long as the statement.
#[derive(Clone, Copy)]
pub(super) struct Direct {
    statement: HStmt,
    fetch: Fetch,
    get_data: GetData,
    set_pos: SetPos,
    more_results: Option<Fetch>,
    record: Option<WideRecord>,
    fetch_scroll: Option<FetchScroll>,
    set_attribute: Option<SetAttribute>,
}

// SAFETY: as for `Raw`.
unsafe impl Send for Direct {}

impl Direct {
    fn find(statement: Raw, connection: Raw) -> Option<Self> {
        let ask = |key, mut value: *mut c_void| {
            let (out, size) = ((&raw mut value).cast(), size_of::<Pointer>() as i16);
            // SAFETY: the handles are live, and both answers are one pointer.
            let code = unsafe { SQLGetInfo(connection.connection(), key, out, size, &mut 0) };
            (code == SqlReturn::SUCCESS && !value.is_null()).then_some(value)
        };
        let driver = ask(info::DRIVER_HLIB, std::ptr::null_mut())?;
        // SAFETY: the library is the driver manager's own answer, and ODBC fixes these signatures.
        unsafe {
            let find = |name| library::driver_function(driver, name);
            Some(Self {
                statement: HStmt(ask(info::DRIVER_HSTMT, statement.handle.0)?),
                fetch: std::mem::transmute::<*mut c_void, Fetch>(find(c"SQLFetch")?),
                get_data: std::mem::transmute::<*mut c_void, GetData>(find(c"SQLGetData")?),
                set_pos: std::mem::transmute::<*mut c_void, SetPos>(find(c"SQLSetPos")?),
                more_results: find(c"SQLMoreResults")
                    .map(|it| std::mem::transmute::<*mut c_void, Fetch>(it)),
                record: find(c"SQLGetDiagRecW")
                    .map(|it| std::mem::transmute::<*mut c_void, WideRecord>(it)),
                fetch_scroll: find(c"SQLFetchScroll")
                    .map(|it| std::mem::transmute::<*mut c_void, FetchScroll>(it)),
                set_attribute: find(c"SQLSetStmtAttr")
                    .map(|it| std::mem::transmute::<*mut c_void, SetAttribute>(it)),
            })
        }
    }

    /// # Safety
    /// As for SQLGetData.
    pub unsafe fn get_data(
        self,
        number: u16,
        c_type: CDataType,
        out: &mut [u8],
        length: &mut Len,
    ) -> SqlReturn {
        let (values, room) = (out.as_mut_ptr().cast(), out.len() as Len);
        // SAFETY: the handle is live, and the caller vouches for the rest.
        unsafe { (self.get_data)(self.statement, number, c_type, values, room, length) }
    }

    /// # Safety
    /// As for SQLSetPos with SQL_POSITION.
    pub unsafe fn position(self, number: usize) -> SqlReturn {
        // SAFETY: the handle is live, and the caller vouches for the bound buffers.
        unsafe { (self.set_pos)(self.statement, number, 0, 0) }
    }
}

fn cannot_stream() -> SqlError {
    SqlError::unsupported("the driver cannot stream this result; set odbridge.streaming=never")
}

impl Statement {
    fn find_direct(&mut self) -> Option<Direct> {
        self.direct = self.direct.or_else(|| Direct::find(self.raw, self.connection()));
        self.direct
    }

    fn drivers_records(&mut self) -> Option<Records> {
        let direct = self.find_direct()?;
        // SAFETY: the handle and the function are the same driver's, and live as long as `self`.
        Some(unsafe { Records::of_driver(direct.statement, direct.record?) })
    }

    /// Called after SQL_NO_DATA.
    #[inline]
    pub(super) fn take_last_messages(&mut self) {
        if self.streams_replies {
            for record in self.drivers_records().into_iter().flatten() {
                self.warnings.push(SqlWarning(record));
            }
        }
    }

    /// As `more_results`, after an error, for results that nobody will read.
    #[cold]
    pub fn skip_result(&mut self) -> Result<bool> {
        let found = self.find_direct().and_then(|it| Some((it, it.more_results?)));
        let Some((direct, more_results)) = found else { return self.more_results() };
        let code = self.call(move |_| {
            let direct = direct;
            // SAFETY: the handle is live, and so is each bound buffer, which `self` owns.
            unsafe { more_results(direct.statement) }
        })?;
        if code == SqlReturn::ERROR {
            return Err(error_of(self.drivers_records().into_iter().flatten(), "SQLMoreResults"));
        }
        self.take_last_messages();
        Ok(matches!(code, SqlReturn::SUCCESS | SqlReturn::SUCCESS_WITH_INFO))
    }

    /// As `fetch`, for a result that lacks a cursor.
    #[cold]
    pub(super) fn fetch_directly(&mut self) -> Result<usize> {
        if self.row_count()? <= 0 {
            return Ok(0);
        }
        let direct = self.find_direct().ok_or_else(|| {
            SqlError::unsupported(
                "the statement counted no row, so the driver manager withholds its rows",
            )
        })?;
        self.mark();
        let code = self.read(move |_| {
            let direct = direct;
            // SAFETY: the handle is live, and each bound array holds the rows that a fetch asks for.
            unsafe { (direct.fetch)(direct.statement) }
        })?;
        self.fetched(returned(code, "SQLFetch"))
    }

    /// Whether the driver's own functions can be reached, as `keep_stream_open` needs.
    pub fn can_keep_stream_open(&mut self) -> bool {
        self.find_direct().is_some_and(|it| it.fetch_scroll.is_some() && it.set_attribute.is_some())
    }

    /// Called before a fetch. The driver ends a result when its position reaches the number of rows
    /// that have arrived, which in a stream is after the first. A step back from there reads nothing,
    /// and leaves the position one row behind for good.
    #[cold]
    pub(super) fn keep_stream_open(&mut self) -> Result<()> {
        if self.unbuffered == Unbuffered::Unread {
            self.unbuffered = Unbuffered::AtFirstRow;
            return Ok(());
        }
        self.unbuffered = Unbuffered::Flowing;
        self.local()?;
        let Some(Direct {
            statement, fetch_scroll: Some(scroll), set_attribute: Some(set), ..
        }) = self.find_direct()
        else {
            return Err(cannot_stream());
        };
        // SAFETY: the handle is live, the attribute takes an integer, and no row is before the first.
        let codes = unsafe {
            let make_scrollable = |on: bool| {
                let value = std::ptr::without_provenance_mut(usize::from(on));
                set(statement, StatementAttribute::CursorScrollable, value, 0)
            };
            [
                make_scrollable(true),
                scroll(statement, FetchOrientation::Prior, 0),
                make_scrollable(false),
            ]
        };
        let expected = [SqlReturn::SUCCESS, SqlReturn::NO_DATA, SqlReturn::SUCCESS];
        if codes == expected { Ok(()) } else { Err(cannot_stream()) }
    }

    /// Present if the present result is being read so.
    #[inline]
    pub(super) fn direct_access(&self) -> Option<Direct> {
        self.direct.filter(|_| self.lacks_cursor)
    }
}
