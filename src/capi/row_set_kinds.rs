//! What only the web, filtered and join kinds of `odbridge_row_set` can do.

use std::ffi::{c_char, c_void};
use std::io::{self, Write};

use jiff::tz::TimeZone;

use super::boundary::{ErrorOut, Handle, Out, Text, answer, entry, guard, int32, required};
use super::reply::Context;
use super::row_set::lend_row;
use super::row_set_cached::{column_list, sibling};
use super::stream::Source;
use super::{
    ODBRIDGE_OK, ODBRIDGE_UNKNOWN_LENGTH, odbridge_read_callback, odbridge_release_callback,
    odbridge_result_set, odbridge_row_set, odbridge_status,
};
use crate::error::state;
use crate::{JoinType, SqlError};

/// Type of join: every pair of rows.
pub const ODBRIDGE_CROSS_JOIN: i32 = 0;
/// Type of join: the pairs of rows that match.
pub const ODBRIDGE_INNER_JOIN: i32 = 1;
/// Type of join: those, and the left rows that match none.
pub const ODBRIDGE_LEFT_OUTER_JOIN: i32 = 2;
/// Type of join: those, and the right rows that match none.
pub const ODBRIDGE_RIGHT_OUTER_JOIN: i32 = 3;
/// Type of join: those, and the rows of either side that match none.
pub const ODBRIDGE_FULL_JOIN: i32 = 4;

/// Takes all `length` bytes at `bytes`, and returns `ODBRIDGE_OK`, or anything else for a failure.
/// It is called only during the function that is given it, on that thread, and must return normally.
pub type odbridge_write_callback = Option<
    unsafe extern "C" fn(
        context: *mut c_void,
        bytes: *const c_void,
        length: usize,
    ) -> odbridge_status,
>;

/// Returns 1 if `row` belongs, 0 if not, and a negative number for a failure. `row` is the
/// library's, and is valid during the call. It must return normally.
pub type odbridge_predicate =
    Option<unsafe extern "C" fn(context: *mut c_void, row: Handle<odbridge_result_set>) -> i32>;

struct Sink<F>(F);

impl<F: FnMut(&[u8]) -> odbridge_status> Write for Sink<F> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self.0(bytes) {
            ODBRIDGE_OK => Ok(bytes.len()),
            status => Err(io::Error::other(format!("the callback returned {status}"))),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Writes the properties, the columns, and all rows with their pending changes, as UTF-8. The login
/// is never written.
///
/// # Safety
/// `write` may be called with `context`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn odbridge_row_set_write_xml(
    rows: Handle<odbridge_row_set>,
    write: odbridge_write_callback,
    context: *mut c_void,
    error: ErrorOut,
) -> odbridge_status {
    guard(error, || {
        let write = required(write, "write")?;
        // SAFETY: the caller's promise, and the bytes outlive the call.
        let sink =
            Sink(|bytes: &[u8]| unsafe { write(context, bytes.as_ptr().cast(), bytes.len()) });
        rows.web(|it| it.write_xml(sink))
    })
}

/// Takes the rows, changes and properties of a document. If that fails, nothing has changed. A URL,
/// data source name or table name that the row set has already wins over the document's.
///
/// # Safety
/// `read` may be called with `context`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn odbridge_row_set_read_xml(
    rows: Handle<odbridge_row_set>,
    read: odbridge_read_callback,
    context: *mut c_void,
    error: ErrorOut,
) -> odbridge_status {
    guard(error, || {
        required(read, "read")?;
        // SAFETY: the caller's promise.
        let source = unsafe { Source::new(read, context, ODBRIDGE_UNKNOWN_LENGTH) };
        rows.web(|it| it.read_xml(source))
    })
}

/// Names the zone of the JVM that reads or writes the XML, such as `Europe/Paris`. The default is
/// the system's.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_set_time_zone(
    rows: Handle<odbridge_row_set>,
    name: Text,
    error: ErrorOut,
) -> odbridge_status {
    guard(error, || {
        rows.web(|it| {
            let unknown = |cause: jiff::Error| {
                SqlError::new(state::INVALID_TIME_ZONE, cause.to_string()).with_cause(cause)
            };
            it.set_time_zone(TimeZone::get(name.get("name")?).map_err(unknown)?);
            Ok(())
        })
    })
}

/// Replaces the filter, and moves before the first row. It is asked about each row now, and later
/// about each row that is new or changes. A NULL `predicate` shows all rows.
///
/// # Safety
/// The threads that use the row set may call `predicate` with `context` until `release` is called.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn odbridge_row_set_set_filter(
    rows: Handle<odbridge_row_set>,
    predicate: odbridge_predicate,
    context: *mut c_void,
    release: odbridge_release_callback,
    error: ErrorOut,
) -> odbridge_status {
    // SAFETY: the caller's promise.
    let context = unsafe { Context::new(context, release) };
    guard(error, || {
        rows.filtered(|it| {
            let Some(predicate) = predicate else { return it.clear_filter() };
            // SAFETY: the caller's promise.
            let ask = move |row| unsafe { predicate(context.pointer(), row) };
            it.set_filter(move |row| match lend_row(row, &ask)? {
                answer @ ..0 => {
                    Err(SqlError::new(state::GENERAL, format!("the filter returned {answer}")))
                }
                answer => Ok(answer > 0),
            })
        })
    })
}

/// Joins the rows that `other` shows now to those of the row sets that were added before. With a
/// `count` of 0 it takes the match columns of `other`.
///
/// # Safety
/// `columns` is NULL, or `count` numbers can be read there.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn odbridge_row_set_add_row_set(
    rows: Handle<odbridge_row_set>,
    other: Handle<odbridge_row_set>,
    columns: *const i32,
    count: usize,
    error: ErrorOut,
) -> odbridge_status {
    guard(error, || {
        // SAFETY: the caller's promise.
        let columns = unsafe { column_list(columns, count) }?;
        rows.join(|it| {
            other.cached(|other| match count {
                0 => it.add_row_set(other),
                _ => it.add_row_set_on(other, &columns),
            })
        })
    })
}

/// Sets the type of all its joins, an `ODBRIDGE_..._JOIN`, and makes them anew.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_set_join_type(
    rows: Handle<odbridge_row_set>,
    join_type: i32,
    error: ErrorOut,
) -> odbridge_status {
    guard(error, || rows.join(|it| it.set_join_type(JoinType::from_code(join_type)?)))
}

/// The type of its joins.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_get_join_type(
    rows: Handle<odbridge_row_set>,
    out: Out<i32>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || rows.join(|it| Ok(it.get_join_type().code())))
}

/// Describes the join's condition to people. Valid until the handle is freed.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_get_where_clause(
    rows: Handle<odbridge_row_set>,
    out: Out<*const c_char>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || rows.keep(rows.join(|it| it.get_where_clause().map(Some))?))
}

/// The number of row sets that were joined.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_get_row_set_count(
    rows: Handle<odbridge_row_set>,
    out: Out<i32>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || rows.join(|it| int32(it.get_row_sets().len())))
}

/// A copy of one of them, as it was when it was added. The caller frees `*out` with
/// `odbridge_result_set_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_get_row_set(
    rows: Handle<odbridge_row_set>,
    index: i32,
    out: Out<Handle<odbridge_row_set>>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || rows.join(|it| sibling(entry(it.get_row_sets(), index)?.create_copy()?)))
}
