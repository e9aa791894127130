//! What a driver says about the columns and parameters of a statement.

use std::ptr::null_mut;

use odbc_api::sys::{
    Desc, Nullability, Pointer, SQLColAttribute, SQLColAttributeW, SQLDescribeCol, SQLDescribeColW,
    SQLDescribeParam, SqlDataType, SqlReturn,
};

use super::ffi::SQLColAttributes;
use super::handle::Raw;
use super::names::{before_terminator, may_be_cut};
use super::statement::Statement;
use crate::error::Result;

/// The type of a column or a parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Description {
    pub sql_type: SqlDataType,
    /// Digits, characters or bytes. Only a hint.
    pub size: usize,
    pub digits: i16,
}

impl Description {
    const UNKNOWN: Self = Self { sql_type: SqlDataType::UNKNOWN_TYPE, size: 0, digits: 0 };
}

/// Without `typed`, it asks for neither the type nor the nullability.
///
/// # Safety
///
/// `label` must hold `bytes` bytes, aligned for UTF-16.
unsafe fn describe(
    raw: Raw,
    (index, typed): (usize, bool),
    label: Pointer,
    bytes: i16,
    found: &mut Description,
) -> SqlReturn {
    let Description { sql_type, size, digits } = found;
    let (handle, number, mut ignored) = (raw.statement(), index as u16 + 1, Nullability::UNKNOWN);
    let (sql_type, nullable) =
        if typed { (&raw mut *sql_type, &raw mut ignored) } else { (null_mut(), null_mut()) };
    // SAFETY: the handle is live, the caller vouches for `label`, and the rest is writable or null.
    unsafe {
        if raw.encoding.is_wide() {
            let (out, room) = (label.cast(), bytes / 2);
            SQLDescribeColW(handle, number, out, room, &mut 0, sql_type, size, digits, nullable)
        } else {
            let out = label.cast();
            SQLDescribeCol(handle, number, out, bytes, &mut 0, sql_type, size, digits, nullable)
        }
    }
}

impl Statement {
    /// The label and the type of the column at `index`, from 0.
    pub fn describe_column(&mut self, index: usize) -> Result<(String, Description)> {
        if self.lacks_cursor {
            return self.describe_by_descriptor(index);
        }
        let mut found = self.start_description(index)?;
        let column = (index, found == Description::UNKNOWN);
        self.call(move |raw| {
            let label = raw.read_label("SQLDescribeCol", |out, bytes| {
                // SAFETY: `out` holds `bytes` bytes.
                unsafe { describe(raw, column, out, bytes, &mut found) }
            })?;
            Ok((label, found))
        })?
    }

    /// A description with only the column's type, if that is to be found without SQLDescribeCol.
    #[inline]
    fn start_description(&mut self, index: usize) -> Result<Description> {
        if !self.describes_lightly {
            return Ok(Description::UNKNOWN);
        }
        let sql_type = match SqlDataType(self.column_number(index, Desc::Type)? as i16) {
            SqlDataType::DATETIME => match &*self.type_name(index)? {
                "date" => SqlDataType::DATE,
                "time" => SqlDataType::TIME,
                _ => SqlDataType::TIMESTAMP,
            },
            // Only the catalog shows whether it stands for a large object.
            SqlDataType::INTEGER if self.type_name(index)? == "oid" => SqlDataType::UNKNOWN_TYPE,
            other => other,
        };
        Ok(Description { sql_type, ..Description::UNKNOWN })
    }

    /// The database's name for the type of a column.
    pub fn type_name(&mut self, index: usize) -> Result<String> {
        let field = if self.describes_lightly { Desc::LocalTypeName } else { Desc::TypeName };
        self.column_text(index, field)
    }

    /// Whether `describe_column` would give these. A short label needs no allocation.
    pub fn column_is(&mut self, index: usize, label: &str, known: Description) -> Result<bool> {
        const ROOM: usize = 64;
        #[repr(align(8))]
        struct ShortLabel([u8; ROOM]);

        if self.lacks_cursor {
            return self.describe_column(index).map(|(whole, now)| whole == label && now == known);
        }
        let mut found = self.start_description(index)?;
        let column = (index, found == Description::UNKNOWN);
        let (start, found) = self.call(move |raw| {
            let mut start = ShortLabel([0; ROOM]);
            // SAFETY: `start` holds `ROOM` bytes.
            let code = unsafe {
                describe(raw, column, start.0.as_mut_ptr().cast(), ROOM as i16, &mut found)
            };
            raw.check(code, "SQLDescribeCol").map(|_| (start, found))
        })??;
        let text = before_terminator(&start.0, self.encoding().unit());
        if may_be_cut(text, ROOM) {
            return self.describe_column(index).map(|(whole, now)| whole == label && now == known);
        }
        Ok(found == known && self.encoding().decode(text).is_some_and(|text| text == label))
    }

    /// The type of the marker at `index`, from 0.
    pub fn describe_parameter(&mut self, index: usize) -> Result<Description> {
        self.call(move |raw| {
            let (mut found, mut nullable) = (Description::UNKNOWN, Nullability::UNKNOWN);
            let Description { sql_type, size, digits } = &mut found;
            // SAFETY: the handle is live, and each output is writable.
            let code = unsafe {
                SQLDescribeParam(
                    raw.statement(),
                    index as u16 + 1,
                    sql_type,
                    size,
                    digits,
                    &mut nullable,
                )
            };
            raw.check(code, "SQLDescribeParam").map(|_| found)
        })?
    }

    /// A text field of a column. Some drivers ask the server for it.
    pub fn column_text(&mut self, index: usize, field: Desc) -> Result<String> {
        if self.lacks_cursor {
            return self.descriptor_text(index, field);
        }
        let narrow = if self.has_odbc2_attributes { SQLColAttributes } else { SQLColAttribute };
        self.call(move |raw| {
            let get = if raw.encoding.is_wide() { SQLColAttributeW } else { narrow };
            raw.read_label("SQLColAttribute", |out, size| {
                // SAFETY: the handle is live, and `out` holds `size` bytes.
                unsafe { get(raw.statement(), index as u16 + 1, field, out, size, &mut 0, &mut 0) }
            })
        })?
    }

    /// A numeric field of a column.
    pub fn column_number(&mut self, index: usize, field: Desc) -> Result<i64> {
        if self.lacks_cursor {
            return self.descriptor_number(index, field);
        }
        self.call(move |raw| {
            let get = if raw.encoding.is_wide() { SQLColAttributeW } else { SQLColAttribute };
            let mut value = 0;
            // SAFETY: the handle is live, and `value` is writable.
            let code = unsafe {
                get(raw.statement(), index as u16 + 1, field, null_mut(), 0, &mut 0, &mut value)
            };
            raw.check(code, "SQLColAttribute").map(|_| value as i64)
        })?
    }
}
