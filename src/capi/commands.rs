//! `odbridge_connection`: making statements.

use std::ffi::c_char;

use super::boundary::{ConstHandle, ErrorOut, Handle, Out, Text};
use super::{odbridge_connection, odbridge_statement, odbridge_statement_options, odbridge_status};

/// Makes a statement that runs the SQL it is given. The caller frees `*out` with
/// `odbridge_statement_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_connection_create_statement(
    connection: Handle<odbridge_connection>,
    out: Out<Handle<odbridge_statement>>,
    error: ErrorOut,
) -> odbridge_status {
    connection.answer(out, error, |it| it.inner.create_statement().and_then(Handle::new))
}

/// As `odbridge_connection_prepare_statement`, for SQL that this statement will run once,
/// which can spare the database some work. Its warnings become the connection's when it closes. The caller frees
/// `*out` with `odbridge_statement_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_connection_prepare_once(
    connection: Handle<odbridge_connection>,
    sql: Text,
    out: Out<Handle<odbridge_statement>>,
    error: ErrorOut,
) -> odbridge_status {
    connection.answer(out, error, |it| {
        Handle::new(it.inner.prepare_statement(sql.get("sql")?)?.for_one_use(0)?)
    })
}

/// Makes a statement with a copy of `options`. The caller frees `*out` with
/// `odbridge_statement_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_connection_create_statement_with(
    connection: Handle<odbridge_connection>,
    options: ConstHandle<odbridge_statement_options>,
    out: Out<Handle<odbridge_statement>>,
    error: ErrorOut,
) -> odbridge_status {
    connection.answer(out, error, |it| {
        it.inner.create_statement_with(options.settings()?).and_then(Handle::new)
    })
}

/// Prepares `sql`, whose parameters are `?` or `:name`. The caller frees `*out` with
/// `odbridge_statement_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_connection_prepare_statement(
    connection: Handle<odbridge_connection>,
    sql: Text,
    out: Out<Handle<odbridge_statement>>,
    error: ErrorOut,
) -> odbridge_status {
    connection
        .answer(out, error, |it| it.inner.prepare_statement(sql.get("sql")?).and_then(Handle::new))
}

/// Prepares `sql` with a copy of `options`. The caller frees `*out` with
/// `odbridge_statement_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_connection_prepare_statement_with(
    connection: Handle<odbridge_connection>,
    sql: Text,
    options: ConstHandle<odbridge_statement_options>,
    out: Out<Handle<odbridge_statement>>,
    error: ErrorOut,
) -> odbridge_status {
    connection.answer(out, error, |it| {
        it.inner.prepare_statement_with(sql.get("sql")?, options.settings()?).and_then(Handle::new)
    })
}

/// Prepares `{call name(...)}`, `{? = call name(...)}` or `CALL name(...)`. The statement is also a
/// prepared one. The caller frees `*out` with `odbridge_statement_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_connection_prepare_call(
    connection: Handle<odbridge_connection>,
    sql: Text,
    out: Out<Handle<odbridge_statement>>,
    error: ErrorOut,
) -> odbridge_status {
    connection.answer(out, error, |it| it.inner.prepare_call(sql.get("sql")?).and_then(Handle::new))
}

/// Prepares a call with a copy of `options`. The caller frees `*out` with
/// `odbridge_statement_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_connection_prepare_call_with(
    connection: Handle<odbridge_connection>,
    sql: Text,
    options: ConstHandle<odbridge_statement_options>,
    out: Out<Handle<odbridge_statement>>,
    error: ErrorOut,
) -> odbridge_status {
    connection.answer(out, error, |it| {
        it.inner.prepare_call_with(sql.get("sql")?, options.settings()?).and_then(Handle::new)
    })
}

/// `sql` with its escapes translated for this database. The text is valid until the connection
/// next gives text, or is freed.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_connection_native_sql(
    connection: Handle<odbridge_connection>,
    sql: Text,
    out: Out<*const c_char>,
    error: ErrorOut,
) -> odbridge_status {
    connection.answer(out, error, |it| it.text.keep(it.inner.native_sql(sql.get("sql")?)?))
}

/// `name` in this database's quotes, so that it stands for exactly those characters. The text is
/// valid until the connection next gives text, or is freed.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_connection_quote_identifier(
    connection: Handle<odbridge_connection>,
    name: Text,
    out: Out<*const c_char>,
    error: ErrorOut,
) -> odbridge_status {
    connection.answer(out, error, |it| it.text.keep(it.inner.quote_identifier(name.get("name")?)?))
}
