//! A handle that owns nothing, on which odbc-api makes its calls.
//!
//! odbc-api's own handles panic if freeing them fails, so they are only ever borrowed. Its calls
//! that have a narrow and a wide form are never used, since any crate can switch their width.

use std::ffi::c_void;
use std::mem::ManuallyDrop;
use std::panic::{AssertUnwindSafe, catch_unwind};

use odbc_api::handles::{self, AnyHandle, CData, CDataMut, SqlResult};
use odbc_api::sys::{CDataType, HDbc, HStmt, Handle, HandleType, Len, SqlReturn};

use super::encoding::Encoding;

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

// SAFETY: a `Raw` is made only of a live handle and its type, and is used only while that lives.
unsafe impl AnyHandle for Raw {
    fn as_handle(&self) -> Handle {
        self.handle
    }

    fn handle_type(&self) -> HandleType {
        self.kind
    }
}

impl handles::Statement for Raw {
    #[inline]
    fn as_sys(&self) -> HStmt {
        self.statement()
    }

    /// Only odbc-api's cursors call it, and none is made of this handle.
    fn end_cursor_scope(&mut self) -> SqlResult<()> {
        SqlResult::Success(())
    }
}

impl Raw {
    pub fn of(handle: &impl AnyHandle, encoding: Encoding) -> Self {
        Self { kind: handle.handle_type(), handle: handle.as_handle(), encoding }
    }

    /// Takes over the duty to free `handle`.
    pub fn take(handle: impl AnyHandle, encoding: Encoding) -> Self {
        Self::of(&*ManuallyDrop::new(handle), encoding)
    }

    #[inline]
    pub fn statement(self) -> HStmt {
        self.handle.as_hstmt()
    }

    #[inline]
    pub fn connection(self) -> HDbc {
        self.handle.as_hdbc()
    }

    /// For a connection handle.
    #[inline]
    pub fn borrow_connection<'a>(self) -> ManuallyDrop<handles::Connection<'a>> {
        // SAFETY: the handle is live, and the wrapper never frees it.
        ManuallyDrop::new(unsafe { handles::Connection::new(self.connection()) })
    }
}

/// Makes a call of odbc-api's, which panics on a return code that it does not expect.
#[inline(always)]
pub(super) fn caught<T>(
    function: &'static str,
    call: impl FnOnce() -> SqlResult<T>,
) -> SqlResult<T> {
    catch_unwind(AssertUnwindSafe(call)).unwrap_or(SqlResult::Error { function })
}

/// What a call through `odbc_api::sys` returned. A code that ODBC lacks is a failure.
#[inline(always)]
pub(super) fn returned(code: SqlReturn, function: &'static str) -> SqlResult<()> {
    match code {
        SqlReturn::SUCCESS => SqlResult::Success(()),
        SqlReturn::SUCCESS_WITH_INFO => SqlResult::SuccessWithInfo(()),
        SqlReturn::NO_DATA => SqlResult::NoData,
        _ => SqlResult::Error { function },
    }
}

/// Where a driver writes a column's values, and their lengths.
pub(super) struct Destination {
    c_type: CDataType,
    values: *mut c_void,
    room: Len,
    lengths: *mut Len,
}

impl Destination {
    /// # Safety
    /// For as long as the driver has the pointers, `values` holds `room` bytes and `lengths` one
    /// length for each row that it writes. `room` is enough for a fixed type.
    #[inline]
    pub unsafe fn new(
        c_type: CDataType,
        values: *mut c_void,
        room: usize,
        lengths: *mut Len,
    ) -> Self {
        Self { c_type, values, room: room as Len, lengths }
    }
}

// SAFETY: the promise of whoever made it.
unsafe impl CData for Destination {
    fn cdata_type(&self) -> CDataType {
        self.c_type
    }

    fn indicator_ptr(&self) -> *const isize {
        self.lengths
    }

    fn value_ptr(&self) -> *const c_void {
        self.values
    }

    fn buffer_length(&self) -> isize {
        self.room
    }
}

// SAFETY: as above.
unsafe impl CDataMut for Destination {
    fn mut_indicator_ptr(&mut self) -> *mut isize {
        self.lengths
    }

    fn mut_value_ptr(&mut self) -> *mut c_void {
        self.values
    }
}
