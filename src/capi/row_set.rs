//! `odbridge_row_set`: making one, running its command, and its listeners.

use std::ffi::{c_char, c_void};
use std::sync::Arc;

use super::boundary::{
    ConstHandle, ErrorOut, Handle, Out, Text, answer, guard, position, required, text_argument,
};
use super::reply::Context;
use super::row_set_variety::Variety;
use super::{
    odbridge_connection, odbridge_release_callback, odbridge_result_set, odbridge_status,
    odbridge_value,
};
use crate::{
    CachedRowSet, FilteredRowSet, JdbcRowSet, JoinRowSet, Result, ResultSet, RowSetListener,
    SqlError, WebRowSet,
};

/// A result set that carries its own command. Every `odbridge_result_set_` function takes it, and
/// `odbridge_result_set_free` frees it.
pub type odbridge_row_set = odbridge_result_set;

/// Kind of row set: it keeps its connection, and writes each change at once.
pub const ODBRIDGE_ROW_SET_JDBC: i32 = 1;
/// Kind of row set: it needs no connection, and keeps its changes until they are accepted.
pub const ODBRIDGE_ROW_SET_CACHED: i32 = 2;
/// Kind of row set: a cached one that reads and writes XML.
pub const ODBRIDGE_ROW_SET_WEB: i32 = 3;
/// Kind of row set: a web one that shows only the rows that a filter accepts.
pub const ODBRIDGE_ROW_SET_FILTERED: i32 = 4;
/// Kind of row set: a web one that joins others.
pub const ODBRIDGE_ROW_SET_JOIN: i32 = 5;

/// Event of a row set: the cursor has moved.
pub const ODBRIDGE_EVENT_CURSOR_MOVED: i32 = 1;
/// Event of a row set: a row was inserted, updated or deleted, or that was undone.
pub const ODBRIDGE_EVENT_ROW_CHANGED: i32 = 2;
/// Event of a row set: any of the rows may be different.
pub const ODBRIDGE_EVENT_ROW_SET_CHANGED: i32 = 3;

/// Hears an `ODBRIDGE_EVENT_`, on the thread that caused it, and must return normally. The row set
/// is busy, so `row` is a copy of its current row, if it has one. It is the library's, and is valid
/// during the call.
pub type odbridge_row_set_listener = Option<
    unsafe extern "C" fn(context: *mut c_void, event: i32, row: Handle<odbridge_result_set>),
>;

/// Lends C a copy of the current row.
pub(super) fn lend_row<T>(
    rows: &ResultSet,
    call: impl FnOnce(Handle<odbridge_result_set>) -> T,
) -> Result<T> {
    let row = Handle::new(rows.snapshot()?)?;
    let answer = call(row);
    row.free();
    Ok(answer)
}

pub(super) struct Listener {
    callback: unsafe extern "C" fn(*mut c_void, i32, Handle<odbridge_result_set>),
    context: Context,
}

impl Listener {
    fn tell(&self, event: i32, rows: &ResultSet) {
        // SAFETY: the promise of whoever added the listener.
        let told =
            lend_row(rows, |row| unsafe { (self.callback)(self.context.pointer(), event, row) });
        told.unwrap_or_else(|cause| log::warn!("a listener was not called: {cause}"));
    }
}

impl RowSetListener for Listener {
    fn cursor_moved(&self, rows: &ResultSet) {
        self.tell(ODBRIDGE_EVENT_CURSOR_MOVED, rows);
    }

    fn row_changed(&self, rows: &ResultSet) {
        self.tell(ODBRIDGE_EVENT_ROW_CHANGED, rows);
    }

    fn row_set_changed(&self, rows: &ResultSet) {
        self.tell(ODBRIDGE_EVENT_ROW_SET_CHANGED, rows);
    }
}

/// Makes an empty row set of an `ODBRIDGE_ROW_SET_` kind. The caller frees `*out` with
/// `odbridge_result_set_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_new(
    kind: i32,
    out: Out<Handle<odbridge_row_set>>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || {
        Handle::of_variety(match kind {
            ODBRIDGE_ROW_SET_JDBC => Variety::Jdbc(JdbcRowSet::new()),
            ODBRIDGE_ROW_SET_CACHED => Variety::Cached(CachedRowSet::new()),
            ODBRIDGE_ROW_SET_WEB => Variety::Web(WebRowSet::new()),
            ODBRIDGE_ROW_SET_FILTERED => Variety::Filtered(FilteredRowSet::new()),
            ODBRIDGE_ROW_SET_JOIN => Variety::Join(JoinRowSet::new()),
            _ => {
                return Err(SqlError::invalid_argument(format!("{kind} is not a kind of row set")));
            }
        })
    })
}

/// Sets a parameter of the command. A NULL handle is SQL NULL.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_set_object(
    rows: Handle<odbridge_row_set>,
    index: i32,
    value: ConstHandle<odbridge_value>,
    error: ErrorOut,
) -> odbridge_status {
    guard(error, || rows.any(|it| value.read(|value| it.set_object(position(index)?, value))))
}

/// Sets a parameter that is written `:name`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_set_object_by_name(
    rows: Handle<odbridge_row_set>,
    name: Text,
    value: ConstHandle<odbridge_value>,
    error: ErrorOut,
) -> odbridge_status {
    guard(error, || rows.any(|it| value.read(|value| it.set_object(name.get("name")?, value))))
}

/// Sets a parameter to a BIGINT.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_set_long(
    rows: Handle<odbridge_row_set>,
    index: i32,
    value: i64,
    error: ErrorOut,
) -> odbridge_status {
    guard(error, || rows.any(|it| it.set_long(position(index)?, value)))
}

/// Sets a parameter to text, or with a NULL pointer to NULL.
///
/// # Safety
/// `text` is NULL, or `length` bytes can be read there.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn odbridge_row_set_set_string(
    rows: Handle<odbridge_row_set>,
    index: i32,
    text: *const c_char,
    length: usize,
    error: ErrorOut,
) -> odbridge_status {
    guard(error, || {
        // SAFETY: the caller's promise.
        let text = unsafe { text_argument(text, length) }?;
        rows.any(|it| it.set_object(position(index)?, text))
    })
}

/// Unsets all the parameters.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_clear_parameters(
    rows: Handle<odbridge_row_set>,
    error: ErrorOut,
) -> odbridge_status {
    guard(error, || {
        rows.any(|it| {
            it.clear_parameters();
            Ok(())
        })
    })
}

/// Runs the command, and takes its rows in place of the present ones. With a NULL `connection` it
/// connects by its URL or data source name. A connected row set keeps the connection.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_execute(
    rows: Handle<odbridge_row_set>,
    connection: Handle<odbridge_connection>,
    error: ErrorOut,
) -> odbridge_status {
    guard(error, || {
        rows.any(|it| match connection.is_null() {
            true => it.execute(),
            false => connection.with(|connection| it.execute_with(&connection.inner)),
        })
    })
}

/// Commits a connected row set's transaction, or the open one that a cached row set's changes were
/// accepted in.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_commit(
    rows: Handle<odbridge_row_set>,
    error: ErrorOut,
) -> odbridge_status {
    guard(error, || rows.either(JdbcRowSet::commit, CachedRowSet::commit))
}

/// Rolls back that transaction. A connected row set's rows are then closed, and a cached one's
/// changes are pending again.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_rollback(
    rows: Handle<odbridge_row_set>,
    error: ErrorOut,
) -> odbridge_status {
    guard(error, || rows.either(JdbcRowSet::rollback, CachedRowSet::rollback))
}

/// Sets the auto-commit mode of a connected row set, which connects if it has to.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_set_auto_commit(
    rows: Handle<odbridge_row_set>,
    on: bool,
    error: ErrorOut,
) -> odbridge_status {
    guard(error, || rows.jdbc(|it| it.set_auto_commit(on)))
}

/// The auto-commit mode of a connected row set.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_get_auto_commit(
    rows: Handle<odbridge_row_set>,
    out: Out<bool>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || rows.jdbc(|it| it.get_auto_commit()))
}

/// The connection of a connected row set, which connects if it has to. The caller frees `*out` with
/// `odbridge_connection_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_get_connection(
    rows: Handle<odbridge_row_set>,
    out: Out<Handle<odbridge_connection>>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || rows.jdbc(|it| Handle::new(it.get_connection()?.clone())))
}

/// Lets the cursor of a cached row set reach deleted rows.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_set_show_deleted(
    rows: Handle<odbridge_row_set>,
    show: bool,
    error: ErrorOut,
) -> odbridge_status {
    guard(error, || rows.either(|it| it.set_show_deleted(show), |it| it.set_show_deleted(show)))
}

/// Whether the cursor reaches deleted rows.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_get_show_deleted(
    rows: Handle<odbridge_row_set>,
    out: Out<bool>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || {
        rows.either(|it| Ok(it.get_show_deleted()), |it| Ok(it.get_show_deleted()))
    })
}

/// Adds a listener.
///
/// # Safety
/// The threads that use the row set may call `listener` with `context`, until `release` is
/// called: when it is removed, or the row set is freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn odbridge_row_set_add_listener(
    rows: Handle<odbridge_row_set>,
    listener: odbridge_row_set_listener,
    context: *mut c_void,
    release: odbridge_release_callback,
    error: ErrorOut,
) -> odbridge_status {
    // SAFETY: the caller's promise.
    let context = unsafe { Context::new(context, release) };
    guard(error, || {
        rows.remainder(|it| {
            let listener =
                Arc::new(Listener { callback: required(listener, "listener")?, context });
            it.listeners.push(Arc::clone(&listener));
            it.variety.any().add_row_set_listener(listener);
            Ok(())
        })
    })
}

/// Removes the listener that was added with this function and this context, if there is one.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_row_set_remove_listener(
    rows: Handle<odbridge_row_set>,
    listener: odbridge_row_set_listener,
    context: *mut c_void,
    error: ErrorOut,
) -> odbridge_status {
    guard(error, || {
        rows.remainder(|it| {
            let wanted = (required(listener, "listener")? as usize, context);
            for found in it
                .listeners
                .extract_if(.., |it| (it.callback as usize, it.context.pointer()) == wanted)
            {
                it.variety.any().remove_row_set_listener(&(found as _));
            }
            Ok(())
        })
    })
}
