//! `odbridge_result_set`: moving a scrollable cursor.

use super::boundary::{ErrorOut, Handle, Out};
use super::{odbridge_result_set, odbridge_status};

/// Moves to the row before, if there is one. Text and bytes read before become invalid.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_previous(
    rows: Handle<odbridge_result_set>,
    has_row: Out<bool>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(has_row, error, |it| it.leave_row().previous())
}

/// Moves to the first row, if there is one. Text and bytes read before become invalid.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_first(
    rows: Handle<odbridge_result_set>,
    has_row: Out<bool>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(has_row, error, |it| it.leave_row().first())
}

/// Moves to the last row, if there is one. Text and bytes read before become invalid.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_last(
    rows: Handle<odbridge_result_set>,
    has_row: Out<bool>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(has_row, error, |it| it.leave_row().last())
}

/// Moves to a row by its number: 1 is the first, -1 the last, and 0 is before the first. Past
/// either end, `*has_row` is false. Text and bytes read before become invalid.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_absolute(
    rows: Handle<odbridge_result_set>,
    row: i64,
    has_row: Out<bool>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(has_row, error, |it| it.leave_row().absolute(row))
}

/// Moves by `offset` rows, backwards if it is negative. Past either end, `*has_row` is false. Text
/// and bytes read before become invalid.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_relative(
    rows: Handle<odbridge_result_set>,
    offset: i64,
    has_row: Out<bool>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(has_row, error, |it| it.leave_row().relative(offset))
}

/// Moves to before the first row. Text and bytes read before become invalid.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_before_first(
    rows: Handle<odbridge_result_set>,
    error: ErrorOut,
) -> odbridge_status {
    rows.run(error, |it| it.leave_row().before_first())
}

/// Moves to after the last row. Text and bytes read before become invalid.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_after_last(
    rows: Handle<odbridge_result_set>,
    error: ErrorOut,
) -> odbridge_status {
    rows.run(error, |it| it.leave_row().after_last())
}
