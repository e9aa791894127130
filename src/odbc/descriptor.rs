//! The columns of a result that has no cursor, read from its row descriptor.
//!
//! psqlODBC 13.02 answers an `UPDATE` or `DELETE ... RETURNING` of no row with SQL_NO_DATA, after
//! which unixODBC refuses SQLDescribeCol and SQLColAttribute.

use std::ptr::null_mut;

use odbc_api::sys::{
    Desc, HDesc, Len, Pointer, SQLGetStmtAttr, SQLGetStmtAttrW, SqlDataType, SqlReturn,
    StatementAttribute,
};

use super::describe::Description;
use super::ffi::{SQLGetDescField, SQLGetDescFieldW};
use super::handle::Raw;
use super::statement::Statement;
use crate::error::Result;

/// # Safety
///
/// `out` must hold the field's number, or `size` bytes of its text.
unsafe fn read_field(raw: Raw, index: usize, field: Desc, out: Pointer, size: i16) -> SqlReturn {
    let wide = raw.encoding.is_wide();
    let attribute = if wide { SQLGetStmtAttrW } else { SQLGetStmtAttr };
    let get = if wide { SQLGetDescFieldW } else { SQLGetDescField };
    let mut descriptor = HDesc::null();
    let place = (&raw mut descriptor).cast();
    // SAFETY: the handle is live, the descriptor lives as long, and the caller vouches for `out`.
    unsafe {
        match attribute(raw.statement(), StatementAttribute::ImpRowDesc, place, 0, null_mut()) {
            SqlReturn::SUCCESS => {
                get(descriptor, index as i16 + 1, field, out, size.into(), &mut 0)
            }
            failure => failure,
        }
    }
}

impl Statement {
    pub(super) fn describe_by_descriptor(&mut self, index: usize) -> Result<(String, Description)> {
        let sql_type = SqlDataType(self.descriptor_number(index, Desc::ConciseType)? as i16);
        let is_time = matches!(sql_type, SqlDataType::TIME | SqlDataType::TIMESTAMP);
        let digits = if is_time { Desc::Precision } else { Desc::Scale };
        let found = Description {
            sql_type,
            size: usize::try_from(self.descriptor_number(index, Desc::Length)?).unwrap_or(0),
            digits: self.descriptor_number(index, digits)? as i16,
        };
        Ok((self.descriptor_text(index, Desc::Name)?, found))
    }

    pub(super) fn descriptor_text(&mut self, index: usize, field: Desc) -> Result<String> {
        self.call(move |raw| {
            // SAFETY: `out` holds `size` bytes.
            let read = |out, size| unsafe { read_field(raw, index, field, out, size) };
            raw.read_label("SQLGetDescField", read)
        })?
    }

    pub(super) fn descriptor_number(&mut self, index: usize, field: Desc) -> Result<i64> {
        self.call(move |raw| {
            let mut value: Len = 0;
            // SAFETY: no field's number is wider than `value`.
            let code = unsafe { read_field(raw, index, field, (&raw mut value).cast(), 0) };
            raw.check(code, "SQLGetDescField")?;
            // The driver writes as many bytes as the field has, at the start.
            let [a, b, c, d, ..] = value.to_ne_bytes();
            Ok(match field {
                Desc::Length | Desc::OctetLength | Desc::DisplaySize => value as i64,
                Desc::AutoUniqueValue | Desc::CaseSensitive => {
                    i32::from_ne_bytes([a, b, c, d]).into()
                }
                _ => i16::from_ne_bytes([a, b]).into(),
            })
        })?
    }
}
