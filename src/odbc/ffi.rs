//! The calls that `odbc_api::sys` lacks, or declares with too narrow an argument type.

use std::ffi::{c_char, c_int};

use odbc_api::sys::{Desc, HDbc, HDesc, HStmt, Len, Pointer, SqlReturn};

unsafe extern "system" {
    pub fn SQLNativeSqlW(
        dbc: HDbc,
        sql: *const u16,
        length: i32,
        out: *mut u16,
        room: i32,
        written: *mut i32,
    ) -> SqlReturn;
    pub fn SQLColAttributes(
        statement: HStmt,
        column: u16,
        field: Desc,
        text: Pointer,
        size: i16,
        length: *mut i16,
        number: *mut Len,
    ) -> SqlReturn;
    pub fn SQLGetDescField(
        descriptor: HDesc,
        record: i16,
        field: Desc,
        out: Pointer,
        size: i32,
        length: *mut i32,
    ) -> SqlReturn;
    pub fn SQLGetDescFieldW(
        descriptor: HDesc,
        record: i16,
        field: Desc,
        out: Pointer,
        size: i32,
        length: *mut i32,
    ) -> SqlReturn;
    pub fn SQLGetInfo(dbc: HDbc, key: u16, out: Pointer, size: i16, length: *mut i16) -> SqlReturn;
    pub fn SQLGetInfoW(dbc: HDbc, key: u16, out: Pointer, size: i16, length: *mut i16)
    -> SqlReturn;
}

#[cfg_attr(windows, link(name = "odbccp32"))]
#[cfg_attr(not(windows), link(name = "odbcinst"))]
unsafe extern "system" {
    pub fn SQLGetPrivateProfileString(
        section: *const c_char,
        key: *const c_char,
        default: *const c_char,
        out: *mut c_char,
        size: c_int,
        file: *const c_char,
    ) -> c_int;
}
