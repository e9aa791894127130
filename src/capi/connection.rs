//! `odbridge_connection`: its settings, and its life.

use std::ffi::{c_char, c_void};
use std::sync::Arc;

use super::boundary::{
    ConstHandle, ErrorOut, Handle, Interrupt, Kind, LastText, Object, Out, Text, millis, seconds,
    whole_millis,
};
use super::{odbridge_error, odbridge_properties, odbridge_status};
use crate::Connection;

/// A session with a database. It stays open until it is closed, or until it and all of its
/// statements and result sets are freed.
pub struct odbridge_connection {
    pub(super) inner: Connection,
    pub(super) text: LastText,
}

impl From<Connection> for odbridge_connection {
    fn from(inner: Connection) -> Self {
        Self { inner, text: LastText::default() }
    }
}

// SAFETY: no other type has this kind.
unsafe impl Object for odbridge_connection {
    const KIND: Kind = Kind::Connection;
    const SHARED: bool = false;

    fn interrupt(&self) -> Option<Interrupt> {
        let handle = self.inner.abort_handle();
        Some(Arc::new(move || handle.abort()))
    }
}

/// Selects the catalog in which names are looked up.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_connection_set_catalog(
    connection: Handle<odbridge_connection>,
    catalog: Text,
    error: ErrorOut,
) -> odbridge_status {
    connection.run(error, |it| it.inner.set_catalog(catalog.get("catalog")?))
}

/// The current catalog, or NULL if there is none. The text is valid until the connection next
/// gives text, or is freed.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_connection_get_catalog(
    connection: Handle<odbridge_connection>,
    out: Out<*const c_char>,
    error: ErrorOut,
) -> odbridge_status {
    connection.answer(out, error, |it| it.text.keep(it.inner.get_catalog()?))
}

/// Selects the schema in which names are looked up.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_connection_set_schema(
    connection: Handle<odbridge_connection>,
    schema: Text,
    error: ErrorOut,
) -> odbridge_status {
    connection.run(error, |it| it.inner.set_schema(schema.get("schema")?))
}

/// The current schema, or NULL if there is none. The text is valid until the connection next gives
/// text, or is freed.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_connection_get_schema(
    connection: Handle<odbridge_connection>,
    out: Out<*const c_char>,
    error: ErrorOut,
) -> odbridge_status {
    connection.answer(out, error, |it| it.text.keep(it.inner.get_schema()?))
}

/// Sets a client info property, or clears it if `value` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_connection_set_client_info(
    connection: Handle<odbridge_connection>,
    name: Text,
    value: Text,
    error: ErrorOut,
) -> odbridge_status {
    connection
        .run(error, |it| it.inner.set_client_info(name.get("name")?, value.optional("value")?))
}

/// Replaces all client info by a copy of `properties`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_connection_set_client_info_all(
    connection: Handle<odbridge_connection>,
    properties: ConstHandle<odbridge_properties>,
    error: ErrorOut,
) -> odbridge_status {
    connection.run(error, |it| {
        let pairs = properties.pairs()?;
        let pairs: Vec<_> = pairs.iter().map(|(name, value)| (&**name, &**value)).collect();
        it.inner.set_client_info_all(&pairs)
    })
}

/// A client info property, or NULL if it is not set. The text is valid until the connection next
/// gives text, or is freed.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_connection_get_client_info(
    connection: Handle<odbridge_connection>,
    name: Text,
    out: Out<*const c_char>,
    error: ErrorOut,
) -> odbridge_status {
    connection.answer(out, error, |it| it.text.keep(it.inner.get_client_info(name.get("name")?)?))
}

/// A copy of all client info. The caller frees `*out` with `odbridge_properties_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_connection_get_client_info_all(
    connection: Handle<odbridge_connection>,
    out: Out<Handle<odbridge_properties>>,
    error: ErrorOut,
) -> odbridge_status {
    connection.answer(out, error, |it| odbridge_properties::list(it.inner.get_client_info_all()?))
}

/// Limits the wait for any answer from the server; past it the connection is lost. 0 is no limit.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_connection_set_network_timeout(
    connection: Handle<odbridge_connection>,
    milliseconds: i32,
    error: ErrorOut,
) -> odbridge_status {
    connection.run(error, |it| it.inner.set_network_timeout(millis(milliseconds)?))
}

/// The network timeout, or 0.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_connection_get_network_timeout(
    connection: Handle<odbridge_connection>,
    milliseconds: Out<i32>,
    error: ErrorOut,
) -> odbridge_status {
    connection.answer(milliseconds, error, |it| whole_millis(it.inner.get_network_timeout()?))
}

/// A copy of the connection's warnings as a chain, or NULL if it has none. The caller frees `*out`
/// with `odbridge_error_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_connection_get_warnings(
    connection: Handle<odbridge_connection>,
    out: Out<Handle<odbridge_error>>,
    error: ErrorOut,
) -> odbridge_status {
    connection.answer(out, error, |it| odbridge_error::warnings(it.inner.get_warnings()?))
}

/// Forgets the connection's warnings.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_connection_clear_warnings(
    connection: Handle<odbridge_connection>,
    error: ErrorOut,
) -> odbridge_status {
    connection.run(error, |it| it.inner.clear_warnings())
}

/// Marks the start of an independent unit of work, for code that manages connections itself.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_connection_begin_request(
    connection: Handle<odbridge_connection>,
    error: ErrorOut,
) -> odbridge_status {
    connection.run(error, |it| it.inner.begin_request())
}

/// Ends the request, if one was begun: rolls back what it left open, and forgets its warnings.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_connection_end_request(
    connection: Handle<odbridge_connection>,
    error: ErrorOut,
) -> odbridge_status {
    connection.run(error, |it| it.inner.end_request())
}

/// Whether the database answers in time. 0 is no limit.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_connection_is_valid(
    connection: Handle<odbridge_connection>,
    timeout_seconds: i32,
    out: Out<bool>,
    error: ErrorOut,
) -> odbridge_status {
    connection.answer(out, error, |it| Ok(it.inner.is_valid(seconds(timeout_seconds)?)))
}

/// The driver manager's SQLHDBC. It belongs to the connection and is valid until that closes. Use
/// it only while no call runs on the connection, its statements or its result sets.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_connection_get_raw_handle(
    connection: Handle<odbridge_connection>,
    out: Out<*mut c_void>,
    error: ErrorOut,
) -> odbridge_status {
    connection.answer(out, error, |it| it.inner.with_raw_handle(|raw| raw))
}

/// Whether the connection has been closed or aborted. A lost one is not closed.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_connection_is_closed(
    connection: Handle<odbridge_connection>,
    out: Out<bool>,
    error: ErrorOut,
) -> odbridge_status {
    connection.answer(out, error, |it| Ok(it.inner.is_closed()))
}

/// Closes the connection and ends the call that runs on it. May be called from another thread at
/// any time. The handle must still be freed.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_connection_abort(
    connection: Handle<odbridge_connection>,
    error: ErrorOut,
) -> odbridge_status {
    connection.interrupt(error)
}

/// Rolls back, and closes the connection with its statements and result sets. Their handles must
/// still be freed. If that undoes writes of a transaction that SQL began in auto-commit mode, the
/// connection is closed and the error is 25000.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_connection_close(
    connection: Handle<odbridge_connection>,
    error: ErrorOut,
) -> odbridge_status {
    connection.run(error, |it| it.inner.close())
}

/// Frees the handle, once the call that uses it has returned. Statements and result sets of the
/// connection go on working. Nothing is committed. NULL is ignored.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_connection_free(connection: Handle<odbridge_connection>) {
    connection.free();
}
