//! `odbridge_statement`: limits, hints and quoting.

use std::ffi::c_char;

use super::boundary::{
    ErrorOut, Handle, Out, Text, int32, int64, millis, seconds, unsigned, whole_seconds,
};
use super::{odbridge_statement, odbridge_status};
use crate::FetchDirection;

/// Drops the rows of a result past this many. 0 is no limit.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_set_max_rows(
    statement: Handle<odbridge_statement>,
    rows: i64,
    error: ErrorOut,
) -> odbridge_status {
    statement.run(error, |it| it.inner.set_max_rows(unsigned(rows, "rows")?))
}

/// The limit on rows, or 0.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_get_max_rows(
    statement: Handle<odbridge_statement>,
    out: Out<i64>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer(out, error, |it| int64(it.inner.get_max_rows()?))
}

/// Cuts text and binary values to this size. 0 is no limit.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_set_max_field_size(
    statement: Handle<odbridge_statement>,
    bytes: i32,
    error: ErrorOut,
) -> odbridge_status {
    statement.run(error, |it| it.inner.set_max_field_size(unsigned(bytes, "bytes")?))
}

/// The limit on the size of values, or 0.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_get_max_field_size(
    statement: Handle<odbridge_statement>,
    out: Out<i32>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer(out, error, |it| int32(it.inner.get_max_field_size()?))
}

/// Hints how many rows to fetch at a time. 0 leaves it to the library.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_set_fetch_size(
    statement: Handle<odbridge_statement>,
    size: i32,
    error: ErrorOut,
) -> odbridge_status {
    statement.run(error, |it| it.inner.set_fetch_size(unsigned(size, "size")?))
}

/// The fetch size.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_get_fetch_size(
    statement: Handle<odbridge_statement>,
    out: Out<i32>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer(out, error, |it| int32(it.inner.get_fetch_size()?))
}

/// Hints the order in which rows will be read: an `ODBRIDGE_FETCH_` constant.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_set_fetch_direction(
    statement: Handle<odbridge_statement>,
    direction: i32,
    error: ErrorOut,
) -> odbridge_status {
    statement.run(error, |it| it.inner.set_fetch_direction(FetchDirection::from_code(direction)?))
}

/// The fetch direction, an `ODBRIDGE_FETCH_` constant.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_get_fetch_direction(
    statement: Handle<odbridge_statement>,
    out: Out<i32>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer(out, error, |it| Ok(it.inner.get_fetch_direction()?.code()))
}

/// Limits how long an execution may take. 0 is no limit.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_set_query_timeout(
    statement: Handle<odbridge_statement>,
    timeout_seconds: i32,
    error: ErrorOut,
) -> odbridge_status {
    statement.run(error, |it| it.inner.set_query_timeout(seconds(timeout_seconds)?))
}

/// Sets the query timeout more finely.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_set_query_timeout_millis(
    statement: Handle<odbridge_statement>,
    milliseconds: i32,
    error: ErrorOut,
) -> odbridge_status {
    statement.run(error, |it| it.inner.set_query_timeout(millis(milliseconds)?))
}

/// The query timeout, rounded up, or 0.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_get_query_timeout(
    statement: Handle<odbridge_statement>,
    timeout_seconds: Out<i32>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer(timeout_seconds, error, |it| whole_seconds(it.inner.get_query_timeout()?))
}

/// Turns the translation of `{...}` escapes on or off.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_set_escape_processing(
    statement: Handle<odbridge_statement>,
    on: bool,
    error: ErrorOut,
) -> odbridge_status {
    statement.run(error, |it| it.inner.set_escape_processing(on))
}

/// Names the cursor of later results.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_set_cursor_name(
    statement: Handle<odbridge_statement>,
    name: Text,
    error: ErrorOut,
) -> odbridge_status {
    statement.run(error, |it| it.inner.set_cursor_name(name.get("name")?))
}

/// Hints whether a statement cache should keep the statement.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_set_poolable(
    statement: Handle<odbridge_statement>,
    on: bool,
    error: ErrorOut,
) -> odbridge_status {
    statement.run(error, |it| it.inner.set_poolable(on))
}

/// Whether a statement cache may keep the statement.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_is_poolable(
    statement: Handle<odbridge_statement>,
    out: Out<bool>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer(out, error, |it| it.inner.is_poolable())
}

/// Makes the statement close when its last result set does.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_close_on_completion(
    statement: Handle<odbridge_statement>,
    error: ErrorOut,
) -> odbridge_status {
    statement.run(error, |it| it.inner.close_on_completion())
}

/// Whether the statement closes with its last result set.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_is_close_on_completion(
    statement: Handle<odbridge_statement>,
    out: Out<bool>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer(out, error, |it| it.inner.is_close_on_completion())
}

/// The type of the statement's result sets: an `ODBRIDGE_TYPE_` constant.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_get_result_set_type(
    statement: Handle<odbridge_statement>,
    out: Out<i32>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer(out, error, |it| Ok(it.inner.get_result_set_type()?.code()))
}

/// The concurrency of the statement's result sets: an `ODBRIDGE_CONCUR_` constant.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_get_result_set_concurrency(
    statement: Handle<odbridge_statement>,
    out: Out<i32>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer(out, error, |it| Ok(it.inner.get_result_set_concurrency()?.code()))
}

/// The holdability of the statement's result sets: `ODBRIDGE_HOLD_CURSORS_OVER_COMMIT` or
/// `ODBRIDGE_CLOSE_CURSORS_AT_COMMIT`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_get_result_set_holdability(
    statement: Handle<odbridge_statement>,
    out: Out<i32>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer(out, error, |it| Ok(it.inner.get_result_set_holdability()?.code()))
}

/// `text` as a string literal of this database. The text is valid until the statement next gives
/// text, or is freed.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_enquote_literal(
    statement: Handle<odbridge_statement>,
    text: Text,
    out: Out<*const c_char>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer(out, error, |it| it.text.keep(it.inner.enquote_literal(text.get("text")?)?))
}

/// JDBC's quoting, which leaves a name that is quoted already, and without `always_quote` any
/// simple one, even a keyword. See also `odbridge_connection_quote_identifier`. The text is valid
/// until the statement next gives text, or is freed.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_enquote_identifier(
    statement: Handle<odbridge_statement>,
    name: Text,
    always_quote: bool,
    out: Out<*const c_char>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer(out, error, |it| {
        it.text.keep(it.inner.enquote_identifier(name.get("name")?, always_quote)?)
    })
}

/// Whether `name` needs no quotes.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_is_simple_identifier(
    statement: Handle<odbridge_statement>,
    name: Text,
    out: Out<bool>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer(out, error, |it| it.inner.is_simple_identifier(name.get("name")?))
}
