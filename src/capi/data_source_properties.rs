//! The properties of an `odbridge_data_source` that `odbridge_data_source_new` made.

use std::ffi::{c_char, c_void};
use std::ptr;

use super::boundary::{ConstHandle, ErrorOut, Handle, Out, Text, answer, guard, required};
use super::reply::Context;
use super::{
    odbridge_data_source, odbridge_release_callback, odbridge_reply_callback, odbridge_status,
    odbridge_value,
};
use crate::{AttributeValue, OdbcDataSource, Result, SqlError, Value};

impl Handle<odbridge_data_source> {
    fn with_odbc<R>(self, body: impl FnOnce(&OdbcDataSource) -> Result<R>) -> Result<R> {
        self.with_source("one that has properties", body)
    }

    fn set_text(
        self,
        value: &Text,
        error: ErrorOut,
        set: fn(&OdbcDataSource, Option<&str>),
    ) -> odbridge_status {
        guard(error, || self.with_odbc(|it| value.optional("value").map(|text| set(it, text))))
    }

    fn get_text(
        self,
        out: Out<*const c_char>,
        error: ErrorOut,
        get: fn(&OdbcDataSource) -> Option<String>,
    ) -> odbridge_status {
        answer(out, error, || match self.with_odbc(|it| Ok(get(it)))? {
            Some(text) => self.with(|it| it.names.keep(&text)),
            None => Ok(ptr::null()),
        })
    }
}

fn attribute_of(value: &Value) -> Result<AttributeValue> {
    match value {
        Value::Integer(number) => Ok((*number).into()),
        Value::Text(text) => Ok(text.as_str().into()),
        Value::Bytes(bytes) => Ok(bytes.clone().into()),
        _ => Err(SqlError::invalid_argument("an attribute's value is an integer, text or bytes")),
    }
}

/// Names the ODBC data source (DSN). The URL then needs only `jdbc:odbc:`. NULL unsets it.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_data_source_set_data_source_name(
    source: Handle<odbridge_data_source>,
    value: Text,
    error: ErrorOut,
) -> odbridge_status {
    source.set_text(&value, error, OdbcDataSource::set_data_source_name)
}

/// What was set, or NULL. Valid until the handle is freed.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_data_source_get_data_source_name(
    source: ConstHandle<odbridge_data_source>,
    out: Out<*const c_char>,
    error: ErrorOut,
) -> odbridge_status {
    source.get_text(out, error, OdbcDataSource::get_data_source_name)
}

/// Describes the source to people. The driver never sees it. NULL unsets it.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_data_source_set_description(
    source: Handle<odbridge_data_source>,
    value: Text,
    error: ErrorOut,
) -> odbridge_status {
    source.set_text(&value, error, OdbcDataSource::set_description)
}

/// What was set, or NULL. Valid until the handle is freed.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_data_source_get_description(
    source: ConstHandle<odbridge_data_source>,
    out: Out<*const c_char>,
    error: ErrorOut,
) -> odbridge_status {
    source.get_text(out, error, OdbcDataSource::get_description)
}

/// Names the database, or its file. NULL unsets it.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_data_source_set_database_name(
    source: Handle<odbridge_data_source>,
    value: Text,
    error: ErrorOut,
) -> odbridge_status {
    source.set_text(&value, error, OdbcDataSource::set_database_name)
}

/// What was set, or NULL. Valid until the handle is freed.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_data_source_get_database_name(
    source: ConstHandle<odbridge_data_source>,
    out: Out<*const c_char>,
    error: ErrorOut,
) -> odbridge_status {
    source.get_text(out, error, OdbcDataSource::get_database_name)
}

/// Names the server's host, or the path of its socket. NULL unsets it.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_data_source_set_server_name(
    source: Handle<odbridge_data_source>,
    value: Text,
    error: ErrorOut,
) -> odbridge_status {
    source.set_text(&value, error, OdbcDataSource::set_server_name)
}

/// What was set, or NULL. Valid until the handle is freed.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_data_source_get_server_name(
    source: ConstHandle<odbridge_data_source>,
    out: Out<*const c_char>,
    error: ErrorOut,
) -> odbridge_status {
    source.get_text(out, error, OdbcDataSource::get_server_name)
}

/// Names the SQL role that each connection starts in. NULL unsets it.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_data_source_set_role_name(
    source: Handle<odbridge_data_source>,
    value: Text,
    error: ErrorOut,
) -> odbridge_status {
    source.set_text(&value, error, OdbcDataSource::set_role_name)
}

/// What was set, or NULL. Valid until the handle is freed.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_data_source_get_role_name(
    source: ConstHandle<odbridge_data_source>,
    out: Out<*const c_char>,
    error: ErrorOut,
) -> odbridge_status {
    source.get_text(out, error, OdbcDataSource::get_role_name)
}

/// Names the user to log in as. NULL unsets it.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_data_source_set_user(
    source: Handle<odbridge_data_source>,
    value: Text,
    error: ErrorOut,
) -> odbridge_status {
    source.set_text(&value, error, OdbcDataSource::set_user)
}

/// What was set, or NULL. Valid until the handle is freed.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_data_source_get_user(
    source: ConstHandle<odbridge_data_source>,
    out: Out<*const c_char>,
    error: ErrorOut,
) -> odbridge_status {
    source.get_text(out, error, OdbcDataSource::get_user)
}

/// Sets the user's password, which cannot be read back. NULL unsets it.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_data_source_set_password(
    source: Handle<odbridge_data_source>,
    value: Text,
    error: ErrorOut,
) -> odbridge_status {
    source.set_text(&value, error, OdbcDataSource::set_password)
}

/// Sets how the server is reached: `tcp` or `unix`. NULL unsets it.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_data_source_set_network_protocol(
    source: Handle<odbridge_data_source>,
    value: Text,
    error: ErrorOut,
) -> odbridge_status {
    guard(error, || {
        let protocol = value.optional("value")?.map(str::parse).transpose()?;
        source.with_odbc(|it| {
            it.set_network_protocol(protocol);
            Ok(())
        })
    })
}

/// What was set, or NULL. Valid until the handle is freed.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_data_source_get_network_protocol(
    source: ConstHandle<odbridge_data_source>,
    out: Out<*const c_char>,
    error: ErrorOut,
) -> odbridge_status {
    source.get_text(out, error, |it| it.get_network_protocol().map(|it| it.name().into()))
}

/// Sets the server's port. 0 unsets it.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_data_source_set_port_number(
    source: Handle<odbridge_data_source>,
    port: i32,
    error: ErrorOut,
) -> odbridge_status {
    guard(error, || {
        let refused = |_| SqlError::invalid_argument(format!("{port} is not a port number"));
        let port = u16::try_from(port).map_err(refused)?;
        source.with_odbc(|it| {
            it.set_port_number(Some(port).filter(|&port| port != 0));
            Ok(())
        })
    })
}

/// The port that was set, or 0.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_data_source_get_port_number(
    source: ConstHandle<odbridge_data_source>,
    out: Out<i32>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || source.with_odbc(|it| Ok(it.get_port_number().map_or(0, i32::from))))
}

/// Sets one of the driver's own keywords, or an `odbridge.` setting. The value needs no quoting.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_data_source_set_property(
    source: Handle<odbridge_data_source>,
    key: Text,
    value: Text,
    error: ErrorOut,
) -> odbridge_status {
    guard(error, || {
        source.with_odbc(|it| {
            it.set_property(key.get("key")?, value.get("value")?);
            Ok(())
        })
    })
}

/// Sets an ODBC connection attribute before each connect: an integer, text or bytes. The wrong kind
/// for a known attribute is refused. An unknown one is passed on with a warning on each connection.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_data_source_set_attribute(
    source: Handle<odbridge_data_source>,
    key: i32,
    value: ConstHandle<odbridge_value>,
    error: ErrorOut,
) -> odbridge_status {
    guard(error, || source.with_odbc(|it| it.set_attribute(key, value.read(attribute_of)?)))
}

/// Sets a driver's own attribute, whose key is 1000 or more, with no check and no warning.
///
/// # Safety
/// The driver takes that kind of value for `key`. It may crash on another.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn odbridge_data_source_set_attribute_unchecked(
    source: Handle<odbridge_data_source>,
    key: i32,
    value: ConstHandle<odbridge_value>,
    error: ErrorOut,
) -> odbridge_status {
    guard(error, || {
        // SAFETY: the caller's promise.
        let value = unsafe { AttributeValue::unchecked(key, value.read(attribute_of)?) };
        source.with_odbc(|it| it.set_attribute(key, value))
    })
}

/// Asks `callback` for an attribute before each connect. It calls `odbridge_reply_set_value`.
///
/// # Safety
/// Any threads may call `callback` with `context` until `release` is called.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn odbridge_data_source_set_attribute_callback(
    source: Handle<odbridge_data_source>,
    key: i32,
    callback: odbridge_reply_callback,
    context: *mut c_void,
    release: odbridge_release_callback,
    error: ErrorOut,
) -> odbridge_status {
    // SAFETY: the caller's promise.
    let context = unsafe { Context::new(context, release) };
    guard(error, || {
        let callback = required(callback, "callback")?;
        source.with_odbc(|it| {
            it.set_attribute_callback(key, move || {
                // SAFETY: the caller's promise.
                let reply = context.ask(|context, reply| unsafe { callback(context, reply) })?;
                Ok(attribute_of(&reply.value.ok_or("it gave no value")?)?)
            });
            Ok(())
        })
    })
}

/// Asks `callback` what to log in with before each connect, except for another user. It calls
/// `odbridge_reply_set_credentials`. The login timeout covers it.
///
/// # Safety
/// Any threads may call `callback` with `context` until `release` is called.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn odbridge_data_source_set_credentials_callback(
    source: Handle<odbridge_data_source>,
    callback: odbridge_reply_callback,
    context: *mut c_void,
    release: odbridge_release_callback,
    error: ErrorOut,
) -> odbridge_status {
    // SAFETY: the caller's promise.
    let context = unsafe { Context::new(context, release) };
    guard(error, || {
        let callback = required(callback, "callback")?;
        source.with_odbc(|it| {
            it.set_credentials_callback(move || {
                // SAFETY: the caller's promise.
                let reply = context.ask(|context, reply| unsafe { callback(context, reply) })?;
                Ok(reply.credentials.ok_or("it gave no credentials")?)
            });
            Ok(())
        })
    })
}

/// Makes the bytes that Microsoft's drivers take as attribute 1256. The caller frees `*out` with
/// `odbridge_value_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_value_new_access_token(
    token: Text,
    out: Out<Handle<odbridge_value>>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || {
        odbridge_value::handle(Value::Bytes(AttributeValue::token_bytes(token.get("token")?)))
    })
}
