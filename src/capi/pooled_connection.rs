//! `odbridge_pooled_connection`, and the callbacks through which C hears of its events.

use std::ffi::{CString, c_char, c_void};
use std::sync::Arc;

use super::boundary::{
    ConstHandle, ErrorOut, Handle, Kind, Object, Out, Text, answer, guard, required, unsigned,
};
use super::{odbridge_connection, odbridge_data_source, odbridge_error, odbridge_status};
use crate::{
    ConnectionEvent, ConnectionEventListener, ConnectionPoolDataSource, PooledConnection, Result,
    SqlError, StatementEvent, StatementEventListener,
};

/// A physical connection that gives out logical ones, for writing a pool of your own.
pub struct odbridge_pooled_connection {
    inner: PooledConnection,
    connection_listeners: Vec<Arc<Listener<ConnectionCallback>>>,
    statement_listeners: Vec<Arc<Listener<StatementCallback>>>,
}

impl From<PooledConnection> for odbridge_pooled_connection {
    fn from(inner: PooledConnection) -> Self {
        Self { inner, connection_listeners: Vec::new(), statement_listeners: Vec::new() }
    }
}

// SAFETY: no other type has this kind.
unsafe impl Object for odbridge_pooled_connection {
    const KIND: Kind = Kind::PooledConnection;
    const SHARED: bool = true;
}

impl Drop for odbridge_pooled_connection {
    /// A logical connection may outlive this handle, and the listeners' contexts.
    fn drop(&mut self) {
        for listener in self.connection_listeners.drain(..) {
            self.inner.remove_connection_event_listener(&(listener as _));
        }
        for listener in self.statement_listeners.drain(..) {
            self.inner.remove_statement_event_listener(&(listener as _));
        }
    }
}

impl Handle<odbridge_pooled_connection> {
    /// The connection itself, so that a listener finds the handle free.
    fn pooled(self) -> Result<PooledConnection> {
        self.with(|it| Ok(it.inner.clone()))
    }
}

/// Hears that the logical connection of `source` was closed or freed, and another may be asked
/// for; or, once and with an `error`, that `source` is of no further use.
///
/// It runs on the thread that caused the event, may call `source`, and must return normally. The
/// error is the library's, and is valid during the call.
pub type odbridge_connection_listener = Option<
    unsafe extern "C" fn(
        context: *mut c_void,
        source: Handle<odbridge_pooled_connection>,
        error: ConstHandle<odbridge_error>,
    ),
>;

/// Hears that a statement prepared with `sql` was closed or freed; or, with an `error`, that it
/// was open when the connection was lost. It is called as an `odbridge_connection_listener` is.
pub type odbridge_statement_listener = Option<
    unsafe extern "C" fn(
        context: *mut c_void,
        source: Handle<odbridge_pooled_connection>,
        sql: *const c_char,
        error: ConstHandle<odbridge_error>,
    ),
>;

type Source = Handle<odbridge_pooled_connection>;
type ConnectionCallback = unsafe extern "C" fn(*mut c_void, Source, Handle<odbridge_error>);
type StatementCallback =
    unsafe extern "C" fn(*mut c_void, Source, *const c_char, Handle<odbridge_error>);

struct Listener<F> {
    callback: F,
    context: *mut c_void,
    source: Source,
}

// SAFETY: whoever adds a listener promises that any thread may call it with its context.
unsafe impl<F: Send> Send for Listener<F> {}
// SAFETY: as above, and nothing in it changes.
unsafe impl<F: Sync> Sync for Listener<F> {}

fn with_error_handle(error: Option<&SqlError>, call: impl FnOnce(Handle<odbridge_error>)) {
    // Without a handle, a failure would be heard as a success.
    match odbridge_error::chain(error.into_iter().flat_map(SqlError::chain)) {
        Ok(handle) => {
            call(handle);
            handle.free();
        }
        Err(cause) => log::warn!("a listener was not called: {cause}"),
    }
}

impl ConnectionEventListener for Listener<ConnectionCallback> {
    fn connection_closed(&self, event: &ConnectionEvent<'_>) {
        with_error_handle(event.error, |error| {
            // SAFETY: the promise of whoever added the listener.
            unsafe { (self.callback)(self.context, self.source, error) }
        });
    }

    fn connection_error_occurred(&self, event: &ConnectionEvent<'_>) {
        self.connection_closed(event);
    }
}

impl StatementEventListener for Listener<StatementCallback> {
    fn statement_closed(&self, event: &StatementEvent<'_>) {
        let sql = CString::new(event.sql).unwrap_or_default();
        with_error_handle(event.error, |error| {
            // SAFETY: the promise of whoever added the listener, and `sql` outlives the call.
            unsafe { (self.callback)(self.context, self.source, sql.as_ptr(), error) }
        });
    }

    fn statement_error_occurred(&self, event: &StatementEvent<'_>) {
        self.statement_closed(event);
    }
}

/// A new physical connection as the source's own user. The source must not be a pool. The caller
/// frees `*out` with `odbridge_pooled_connection_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_data_source_get_pooled_connection(
    source: ConstHandle<odbridge_data_source>,
    out: Out<Handle<odbridge_pooled_connection>>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || {
        ConnectionPoolDataSource::new(source.source()?)
            .get_pooled_connection()
            .and_then(Handle::new)
    })
}

/// As `odbridge_data_source_get_pooled_connection`, for another user. The caller frees `*out` with
/// `odbridge_pooled_connection_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_data_source_get_pooled_connection_as(
    source: ConstHandle<odbridge_data_source>,
    user: Text,
    password: Text,
    out: Out<Handle<odbridge_pooled_connection>>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || {
        let (user, password) = (user.get("user")?, password.get("password")?);
        let source = ConnectionPoolDataSource::new(source.source()?);
        source.get_pooled_connection_as(user, password).and_then(Handle::new)
    })
}

/// Takes over a connection, and commits its open transaction. Each logical connection starts with
/// the settings that it has now. `connection` is then closed, and must still be freed. The caller
/// frees `*out` with `odbridge_pooled_connection_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_pooled_connection_new(
    connection: Handle<odbridge_connection>,
    out: Out<Handle<odbridge_pooled_connection>>,
    error: ErrorOut,
) -> odbridge_status {
    connection
        .answer(out, error, |it| PooledConnection::new(it.inner.clone()).and_then(Handle::new))
}

/// A logical connection. The one before it, if it is still open, is closed without an event. The
/// caller frees `*out` with `odbridge_connection_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_pooled_connection_get_connection(
    pooled: Handle<odbridge_pooled_connection>,
    out: Out<Handle<odbridge_connection>>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || pooled.pooled()?.get_connection().and_then(Handle::new))
}

/// Keeps so many closed prepared statements ready for the next use of the same SQL, in place of
/// the connection's own number.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_pooled_connection_set_max_statements(
    pooled: Handle<odbridge_pooled_connection>,
    count: i32,
    error: ErrorOut,
) -> odbridge_status {
    guard(error, || pooled.pooled()?.set_max_statements(unsigned(count, "count")?))
}

/// Adds a listener.
///
/// # Safety
/// Any thread may call `listener` with `context` until it is removed or `pooled` is freed, and
/// the calls that were running on the logical connection by then have returned.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn odbridge_pooled_connection_add_connection_event_listener(
    pooled: Handle<odbridge_pooled_connection>,
    listener: odbridge_connection_listener,
    context: *mut c_void,
    error: ErrorOut,
) -> odbridge_status {
    pooled.run(error, |it| {
        let callback = required(listener, "listener")?;
        let listener = Arc::new(Listener { callback, context, source: pooled });
        it.connection_listeners.push(Arc::clone(&listener));
        it.inner.add_connection_event_listener(listener);
        Ok(())
    })
}

/// Removes the listener that was added with this function and this context, if there is one.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_pooled_connection_remove_connection_event_listener(
    pooled: Handle<odbridge_pooled_connection>,
    listener: odbridge_connection_listener,
    context: *mut c_void,
    error: ErrorOut,
) -> odbridge_status {
    pooled.run(error, |it| {
        let wanted = (required(listener, "listener")? as usize, context);
        let all = &mut it.connection_listeners;
        for found in all.extract_if(.., |it| (it.callback as usize, it.context) == wanted) {
            it.inner.remove_connection_event_listener(&(found as _));
        }
        Ok(())
    })
}

/// Adds a listener.
///
/// # Safety
/// As for `odbridge_pooled_connection_add_connection_event_listener`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn odbridge_pooled_connection_add_statement_event_listener(
    pooled: Handle<odbridge_pooled_connection>,
    listener: odbridge_statement_listener,
    context: *mut c_void,
    error: ErrorOut,
) -> odbridge_status {
    pooled.run(error, |it| {
        let callback = required(listener, "listener")?;
        let listener = Arc::new(Listener { callback, context, source: pooled });
        it.statement_listeners.push(Arc::clone(&listener));
        it.inner.add_statement_event_listener(listener);
        Ok(())
    })
}

/// Removes the listener that was added with this function and this context, if there is one.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_pooled_connection_remove_statement_event_listener(
    pooled: Handle<odbridge_pooled_connection>,
    listener: odbridge_statement_listener,
    context: *mut c_void,
    error: ErrorOut,
) -> odbridge_status {
    pooled.run(error, |it| {
        let wanted = (required(listener, "listener")? as usize, context);
        let all = &mut it.statement_listeners;
        for found in all.extract_if(.., |it| (it.callback as usize, it.context) == wanted) {
            it.inner.remove_statement_event_listener(&(found as _));
        }
        Ok(())
    })
}

/// Closes the physical connection, and its logical one. Their handles must still be freed.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_pooled_connection_close(
    pooled: Handle<odbridge_pooled_connection>,
    error: ErrorOut,
) -> odbridge_status {
    guard(error, || pooled.pooled()?.close())
}

/// Frees the handle, and removes its listeners. A logical connection goes on working, and takes
/// the physical one with it when it closes. NULL is ignored.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_pooled_connection_free(pooled: Handle<odbridge_pooled_connection>) {
    pooled.free();
}
