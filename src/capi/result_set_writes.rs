//! `odbridge_result_set`: writing rows to the database.

use std::ffi::c_char;
use std::ptr;

use super::boundary::{ErrorOut, Handle, Out};
use super::{odbridge_result_set, odbridge_status};

/// Writes the pending updates of the current row, and reads the row again.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_update_row(
    rows: Handle<odbridge_result_set>,
    error: ErrorOut,
) -> odbridge_status {
    rows.run(error, |it| it.inner.update_row())
}

/// Drops the pending updates of the current row.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_cancel_row_updates(
    rows: Handle<odbridge_result_set>,
    error: ErrorOut,
) -> odbridge_status {
    rows.run(error, |it| it.inner.cancel_row_updates())
}

/// Deletes the current row. The cursor then stands before the next one.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_delete_row(
    rows: Handle<odbridge_result_set>,
    error: ErrorOut,
) -> odbridge_status {
    rows.run(error, |it| it.inner.delete_row())
}

/// Inserts the insert row. A column that was not updated takes its default.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_insert_row(
    rows: Handle<odbridge_result_set>,
    error: ErrorOut,
) -> odbridge_status {
    rows.run(error, |it| it.inner.insert_row())
}

/// Moves to the insert row, and remembers the current one. Text and bytes read before become
/// invalid.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_move_to_insert_row(
    rows: Handle<odbridge_result_set>,
    error: ErrorOut,
) -> odbridge_status {
    rows.run(error, |it| it.leave_row().move_to_insert_row())
}

/// Moves back from the insert row. Text and bytes read before become invalid.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_move_to_current_row(
    rows: Handle<odbridge_result_set>,
    error: ErrorOut,
) -> odbridge_status {
    rows.run(error, |it| it.leave_row().move_to_current_row())
}

/// Reads the current row again, and drops its pending updates. Text and bytes read before become
/// invalid.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_refresh_row(
    rows: Handle<odbridge_result_set>,
    error: ErrorOut,
) -> odbridge_status {
    rows.run(error, |it| it.leave_row().refresh_row())
}

/// Whether the current row was updated through this result set.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_row_updated(
    rows: Handle<odbridge_result_set>,
    out: Out<bool>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(out, error, |it| it.inner.row_updated())
}

/// Whether the current row was inserted through this result set.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_row_inserted(
    rows: Handle<odbridge_result_set>,
    out: Out<bool>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(out, error, |it| it.inner.row_inserted())
}

/// Whether the cursor stands where a row has just been deleted.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_row_deleted(
    rows: Handle<odbridge_result_set>,
    out: Out<bool>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(out, error, |it| it.inner.row_deleted())
}

/// The name for `WHERE CURRENT OF`, or NULL if the cursor has none. The result set owns it until it
/// is freed.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_get_cursor_name(
    rows: Handle<odbridge_result_set>,
    out: Out<*const c_char>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(out, error, |it| {
        it.inner.get_cursor_name()?.map_or(Ok(ptr::null()), |name| it.names.keep(&name))
    })
}
