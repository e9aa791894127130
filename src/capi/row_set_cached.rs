//! An `odbridge_row_set` of the cached kinds: filling it, and its pending changes.

use super::boundary::{
    ConstHandle, ErrorOut, Handle, Out, answer, guard, int32, int64, position, required,
    slice_argument, unsigned,
};
use super::row_set_variety::Variety;
use super::{
    odbridge_connection, odbridge_result_set, odbridge_row_set, odbridge_row_set_meta_data,
    odbridge_status, odbridge_sync_resolver,
};
use crate::{CachedRowSet, Result};

/// A copy can be filtered and written as XML, whatever it is a copy of.
pub(super) fn sibling(rows: CachedRowSet) -> Result<Handle<odbridge_row_set>> {
    Handle::of_variety(Variety::Filtered(rows.into()))
}

/// # Safety
/// `columns` is NULL, or `count` numbers can be read there.
pub(super) unsafe fn column_list(columns: *const i32, count: usize) -> Result<Vec<usize>> {
    // SAFETY: the caller's promise.
    let list = unsafe { slice_argument(columns, count) }?.or((count == 0).then_some(&[]));
    required(list, "columns")?.iter().map(|&column| position(column)).collect()
}

fn column_at(list: &[usize], index: i32) -> Result<i32> {
    int32(position(index)?.checked_sub(1).and_then(|at| list.get(at).copied()).unwrap_or(0))
}

/// Takes the rows after the cursor of `source`, in place of the present ones and their changes.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_populate(
    rows: Handle<odbridge_row_set>,
    source: Handle<odbridge_result_set>,
    error: ErrorOut,
) -> odbridge_status {
    guard(error, || rows.cached(|it| source.with(|source| it.populate(source.leave_row()))))
}

/// Gives the row set these columns and no rows, to be filled through the insert row.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_set_meta_data(
    rows: Handle<odbridge_row_set>,
    columns: ConstHandle<odbridge_row_set_meta_data>,
    error: ErrorOut,
) -> odbridge_status {
    guard(error, || {
        rows.cached(|it| it.set_meta_data(&columns.with(|columns| Ok(columns.inner.clone()))?))
    })
}

/// Drops the rows and their changes, and keeps the columns.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_release(
    rows: Handle<odbridge_row_set>,
    error: ErrorOut,
) -> odbridge_status {
    guard(error, || rows.cached(|it| it.release()))
}

/// The number of rows that the cursor can reach.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_size(
    rows: Handle<odbridge_row_set>,
    out: Out<i64>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || rows.cached(|it| int64(it.size()?)))
}

/// Tells the listeners that the row set has changed, if its size is a multiple of `count`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_populated(
    rows: Handle<odbridge_row_set>,
    count: i64,
    error: ErrorOut,
) -> odbridge_status {
    guard(error, || rows.cached(|it| it.row_set_populated(unsigned(count, "count")?)))
}

/// Turns to the next page, if there is one, before its first row. Changes stay pending.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_next_page(
    rows: Handle<odbridge_row_set>,
    out: Out<bool>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || rows.cached(|it| it.next_page()))
}

/// Turns to the page before, if there is one.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_previous_page(
    rows: Handle<odbridge_row_set>,
    out: Out<bool>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || rows.cached(|it| it.previous_page()))
}

/// Another cursor on the same rows. Each sees the other's changes at its next move. It is of the
/// filtered kind, with no filter. The caller frees `*out` with `odbridge_result_set_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_create_shared(
    rows: Handle<odbridge_row_set>,
    out: Out<Handle<odbridge_row_set>>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || rows.cached(|it| sibling(it.create_shared()?)))
}

/// A row set with the same settings, rows and pending changes, which then goes its own way. It is
/// of the filtered kind, with no filter. The caller frees `*out` with `odbridge_result_set_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_create_copy(
    rows: Handle<odbridge_row_set>,
    out: Out<Handle<odbridge_row_set>>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || rows.cached(|it| sibling(it.create_copy()?)))
}

/// A copy with the settings and the columns, and no rows. It is of the filtered kind, with no
/// filter. The caller frees `*out` with `odbridge_result_set_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_create_copy_schema(
    rows: Handle<odbridge_row_set>,
    out: Out<Handle<odbridge_row_set>>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || rows.cached(|it| sibling(it.create_copy_schema()?)))
}

/// A copy that is scrollable and updatable, and has no key columns, match columns or limits. It is
/// of the filtered kind, with no filter. The caller frees `*out` with `odbridge_result_set_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_create_copy_no_constraints(
    rows: Handle<odbridge_row_set>,
    out: Out<Handle<odbridge_row_set>>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || rows.cached(|it| sibling(it.create_copy_no_constraints()?)))
}

/// A read-only cursor of its own on the rows that this one can reach. The caller frees `*out` with
/// `odbridge_result_set_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_to_result_set(
    rows: Handle<odbridge_row_set>,
    out: Out<Handle<odbridge_result_set>>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || rows.cached(|it| Handle::new(it.to_result_set()?)))
}

/// All rows as they were when they were last read or written. The caller frees `*out` with
/// `odbridge_result_set_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_get_original(
    rows: Handle<odbridge_row_set>,
    out: Out<Handle<odbridge_result_set>>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || rows.cached(|it| Handle::new(it.get_original()?)))
}

/// The current row as it was when it was last read or written. An inserted row has none. The caller
/// frees `*out` with `odbridge_result_set_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_get_original_row(
    rows: Handle<odbridge_row_set>,
    out: Out<Handle<odbridge_result_set>>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || rows.cached(|it| Handle::new(it.get_original_row()?)))
}

/// Whether a column of the current row was given a value that is not written back yet.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_column_updated(
    rows: Handle<odbridge_row_set>,
    column: i32,
    out: Out<bool>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || rows.cached(|it| it.column_updated(position(column)?)))
}

/// Brings back the current row, or the one that was just deleted where the cursor is.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_undo_delete(
    rows: Handle<odbridge_row_set>,
    error: ErrorOut,
) -> odbridge_status {
    guard(error, || rows.cached(|it| it.undo_delete()))
}

/// Removes the current row, which was inserted.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_undo_insert(
    rows: Handle<odbridge_row_set>,
    error: ErrorOut,
) -> odbridge_status {
    guard(error, || rows.cached(|it| it.undo_insert()))
}

/// Gives the current row its original values again.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_undo_update(
    rows: Handle<odbridge_row_set>,
    error: ErrorOut,
) -> odbridge_status {
    guard(error, || rows.cached(|it| it.undo_update()))
}

/// Undoes all pending changes, and moves before the first row.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_restore_original(
    rows: Handle<odbridge_row_set>,
    error: ErrorOut,
) -> odbridge_status {
    guard(error, || rows.cached(|it| it.restore_original()))
}

/// Takes the current row's change as written, without writing it.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_set_original_row(
    rows: Handle<odbridge_row_set>,
    error: ErrorOut,
) -> odbridge_status {
    guard(error, || rows.cached(|it| it.set_original_row()))
}

/// Names the columns that find a row in its table. With none they are the table's key.
///
/// # Safety
/// `columns` is NULL, or `count` numbers can be read there.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn odbridge_row_set_set_key_columns(
    rows: Handle<odbridge_row_set>,
    columns: *const i32,
    count: usize,
    error: ErrorOut,
) -> odbridge_status {
    guard(error, || {
        // SAFETY: the caller's promise.
        let columns = unsafe { column_list(columns, count) }?;
        rows.cached(|it| it.set_key_columns(&columns))
    })
}

/// One of the columns that were set, or 0 past the last.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_get_key_column(
    rows: Handle<odbridge_row_set>,
    index: i32,
    out: Out<i32>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || rows.cached(|it| column_at(it.get_key_columns(), index)))
}

/// Names the columns on which a join matches this row set.
///
/// # Safety
/// `columns` is NULL, or `count` numbers can be read there.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn odbridge_row_set_set_match_columns(
    rows: Handle<odbridge_row_set>,
    columns: *const i32,
    count: usize,
    error: ErrorOut,
) -> odbridge_status {
    guard(error, || {
        // SAFETY: the caller's promise.
        let columns = unsafe { column_list(columns, count) }?;
        rows.cached(|it| it.set_match_column(&columns))
    })
}

/// One of the columns that were set, or 0 past the last.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_get_match_column(
    rows: Handle<odbridge_row_set>,
    index: i32,
    out: Out<i32>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || rows.cached(|it| column_at(it.get_match_column_indexes(), index)))
}

/// Writes all pending changes in one transaction, or none of them. With a NULL `connection` it
/// connects by itself. On one without auto-commit, the changes join its transaction. If others have
/// changed the same rows, the error is of `ODBRIDGE_KIND_SYNC_CONFLICT`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_accept_changes(
    rows: Handle<odbridge_row_set>,
    connection: Handle<odbridge_connection>,
    error: ErrorOut,
) -> odbridge_status {
    guard(error, || {
        rows.cached(|it| match connection.is_null() {
            true => it.accept_changes(),
            false => connection.with(|connection| it.accept_changes_with(&connection.inner)),
        })
    })
}

/// The conflicts that the last `odbridge_row_set_accept_changes` found, or NULL. The caller frees
/// `*out` with `odbridge_sync_resolver_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_get_sync_resolver(
    rows: Handle<odbridge_row_set>,
    out: Out<Handle<odbridge_sync_resolver>>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || rows.cached(|it| Handle::optional(it.get_sync_resolver())))
}
