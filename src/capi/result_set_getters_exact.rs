//! `odbridge_result_set`: the getters of numbers that refuse to round.

use super::boundary::{ErrorOut, Handle, Out, Text, position};
use super::{odbridge_result_set, odbridge_status};

/// As `odbridge_result_set_get_long`, but a fraction is an error, and is not dropped.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_get_exact_long(
    rows: Handle<odbridge_result_set>,
    column: i32,
    out: Out<i64>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(out, error, |it| it.inner.exact_long(position(column)?))
}

/// As `odbridge_result_set_get_exact_long`, by label.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_get_exact_long_by_label(
    rows: Handle<odbridge_result_set>,
    label: Text,
    out: Out<i64>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(out, error, |it| it.inner.exact_long(label.get("label")?))
}

/// As `odbridge_result_set_get_float`, but an integer that it would round is an error.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_get_exact_float(
    rows: Handle<odbridge_result_set>,
    column: i32,
    out: Out<f32>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(out, error, |it| it.inner.exact_float(position(column)?))
}

/// As `odbridge_result_set_get_exact_float`, by label.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_get_exact_float_by_label(
    rows: Handle<odbridge_result_set>,
    label: Text,
    out: Out<f32>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(out, error, |it| it.inner.exact_float(label.get("label")?))
}

/// As `odbridge_result_set_get_double`, but an integer that it would round is an error.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_get_exact_double(
    rows: Handle<odbridge_result_set>,
    column: i32,
    out: Out<f64>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(out, error, |it| it.inner.exact_double(position(column)?))
}

/// As `odbridge_result_set_get_exact_double`, by label.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_result_set_get_exact_double_by_label(
    rows: Handle<odbridge_result_set>,
    label: Text,
    out: Out<f64>,
    error: ErrorOut,
) -> odbridge_status {
    rows.answer(out, error, |it| it.inner.exact_double(label.get("label")?))
}
