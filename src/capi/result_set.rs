//! `odbridge_result_set`: the cursor.

use std::ffi::c_char;

use super::boundary::{
    ErrorOut, Handle, Kind, Names, Object, Out, RowData, Span, Text, int32, int64, unsigned,
};
use super::{odbridge_error, odbridge_result_set_meta_data, odbridge_statement, odbridge_status};
use crate::{Concurrency, FetchDirection, Result, ResultSet, ValueRef};

/// A cursor over the rows of a query. It keeps its statement alive.
pub struct odbridge_result_set {
    pub(super) inner: ResultSet,
    pub(super) row: RowData,
    pub(super) names: Names,
    pub(super) row_set: Option<Box<super::row_set_variety::Remainder>>,
}

impl From<ResultSet> for odbridge_result_set {
    fn from(inner: ResultSet) -> Self {
        let updatable = matches!(inner.get_concurrency(), Ok(Concurrency::Updatable));
        Self { inner, row: RowData::new(updatable), names: Names::default(), row_set: None }
    }
}

// SAFETY: no other type has this kind.
unsafe impl Object for odbridge_result_set {
    const KIND: Kind = Kind::ResultSet;
    const SHARED: bool = false;
}

impl odbridge_result_set {
    /// The result set, for a call that ends the life of what was read from the current row.
    #[inline]
    pub(super) fn leave_row(&mut self) -> &mut ResultSet {
        self.row.clear();
        &mut self.inner
    }

    /// A column as a decimal's text, which a decimal's cell holds already.
    pub(super) fn decimal(&mut self, column: usize) -> Result<Span<c_char>> {
        Ok(match self.inner.get(column)? {
            ValueRef::Decimal(_) => self.row.text(self.inner.text_with_nul(column)?),
            _ => self.row.decimal(self.inner.get_big_decimal(column)?),
        })
    }
}

/// Moves to the next row, if there is one. Text and bytes of the row before become invalid.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_next(
    rows: Handle<odbridge_result_set>,
    has_row: Out<bool>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(has_row, error, |it| it.leave_row().next())
}

/// Whether the value read last was NULL.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_was_null(
    rows: Handle<odbridge_result_set>,
    out: Out<bool>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(out, error, |it| it.inner.was_null())
}

/// The index of the first column with that label, in any case.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_find_column(
    rows: Handle<odbridge_result_set>,
    label: Text,
    out: Out<i32>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(out, error, |it| int32(it.inner.find_column(label.get("label")?)?))
}

/// Describes the columns. The description outlives the result set. The caller frees `*out` with
/// `odbridge_result_set_meta_data_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_get_meta_data(
    rows: Handle<odbridge_result_set>,
    out: Out<Handle<odbridge_result_set_meta_data>>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(out, error, |it| it.inner.get_meta_data().and_then(Handle::new))
}

/// The number of the current row, or 0 if there is none.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_get_row(
    rows: Handle<odbridge_result_set>,
    out: Out<i64>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(out, error, |it| int64(it.inner.get_row()?))
}

/// Whether the cursor is before the first row. False if there are no rows.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_is_before_first(
    rows: Handle<odbridge_result_set>,
    out: Out<bool>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(out, error, |it| it.inner.is_before_first())
}

/// Whether the cursor is after the last row. False if there are no rows.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_is_after_last(
    rows: Handle<odbridge_result_set>,
    out: Out<bool>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(out, error, |it| it.inner.is_after_last())
}

/// Whether the cursor is on the first row. False if there are no rows.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_is_first(
    rows: Handle<odbridge_result_set>,
    out: Out<bool>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(out, error, |it| it.inner.is_first())
}

/// Whether the cursor is on the last row. This may fetch, so text and bytes read before become
/// invalid.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_is_last(
    rows: Handle<odbridge_result_set>,
    out: Out<bool>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(out, error, |it| it.leave_row().is_last())
}

/// The type of the result set: an `ODBRIDGE_TYPE_` constant.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_get_type(
    rows: Handle<odbridge_result_set>,
    out: Out<i32>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(out, error, |it| Ok(it.inner.get_type()?.code()))
}

/// The concurrency of the result set: an `ODBRIDGE_CONCUR_` constant.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_get_concurrency(
    rows: Handle<odbridge_result_set>,
    out: Out<i32>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(out, error, |it| Ok(it.inner.get_concurrency()?.code()))
}

/// The holdability of the result set: `ODBRIDGE_HOLD_CURSORS_OVER_COMMIT` or
/// `ODBRIDGE_CLOSE_CURSORS_AT_COMMIT`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_get_holdability(
    rows: Handle<odbridge_result_set>,
    out: Out<i32>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(out, error, |it| Ok(it.inner.get_holdability()?.code()))
}

/// Hints how many rows to fetch at a time. 0 leaves it to the library.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_set_fetch_size(
    rows: Handle<odbridge_result_set>,
    size: i32,
    error: ErrorOut,
) -> odbridge_status {
    rows.run(error, |it| it.inner.set_fetch_size(unsigned(size, "size")?))
}

/// The fetch size.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_get_fetch_size(
    rows: Handle<odbridge_result_set>,
    out: Out<i32>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(out, error, |it| int32(it.inner.get_fetch_size()?))
}

/// Hints the order in which rows will be read: an `ODBRIDGE_FETCH_` constant.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_set_fetch_direction(
    rows: Handle<odbridge_result_set>,
    direction: i32,
    error: ErrorOut,
) -> odbridge_status {
    rows.run(error, |it| it.inner.set_fetch_direction(FetchDirection::from_code(direction)?))
}

/// The fetch direction, an `ODBRIDGE_FETCH_` constant.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_get_fetch_direction(
    rows: Handle<odbridge_result_set>,
    out: Out<i32>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(out, error, |it| Ok(it.inner.get_fetch_direction()?.code()))
}

/// Another handle to the statement that made the result, or NULL if none did. It has no access to
/// the parameters of a prepared statement. The caller frees `*out` with `odbridge_statement_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_get_statement(
    rows: Handle<odbridge_result_set>,
    out: Out<Handle<odbridge_statement>>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(out, error, |it| Handle::optional(it.inner.get_statement()?))
}

/// A copy of the result set's warnings as a chain, or NULL if it has none. The caller frees `*out`
/// with `odbridge_error_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_get_warnings(
    rows: Handle<odbridge_result_set>,
    out: Out<Handle<odbridge_error>>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(out, error, |it| odbridge_error::warnings(it.inner.get_warnings()?))
}

/// Forgets the result set's warnings.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_clear_warnings(
    rows: Handle<odbridge_result_set>,
    error: ErrorOut,
) -> odbridge_status {
    rows.run(error, |it| it.inner.clear_warnings())
}

/// Whether the result set, its statement or its connection has been closed.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_is_closed(
    rows: Handle<odbridge_result_set>,
    out: Out<bool>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(out, error, |it| Ok(it.inner.is_closed()))
}

/// Closes the result set. Its text and bytes become invalid. The handle must still be freed.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_close(
    rows: Handle<odbridge_result_set>,
    error: ErrorOut,
) -> odbridge_status {
    rows.run(error, |it| {
        it.leave_row().close()?;
        it.row_set.as_mut().map_or(Ok(()), |row_set| row_set.close())
    })
}

/// Closes the result set and frees the handle, once the call that uses it has returned. NULL is
/// ignored.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_free(rows: Handle<odbridge_result_set>) {
    rows.free();
}

/// The number of columns. Unlike the metadata, it never asks the database.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_get_column_count(
    rows: Handle<odbridge_result_set>,
    out: Out<i32>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(out, error, |it| int32(it.inner.shared_columns().list.len()))
}
