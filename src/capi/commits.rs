//! `odbridge_connection`: transactions, their savepoints and their settings.

use super::boundary::{ConstHandle, ErrorOut, Handle, Out, Text};
use super::{odbridge_connection, odbridge_savepoint, odbridge_status};
use crate::{Holdability, IsolationLevel};

/// Turns auto-commit on or off. Turning it on commits the open transaction.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_connection_set_auto_commit(
    connection: Handle<odbridge_connection>,
    on: bool,
    error: ErrorOut,
) -> odbridge_status {
    connection.run(error, |it| it.inner.set_auto_commit(on))
}

/// Whether each statement commits by itself.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_connection_get_auto_commit(
    connection: Handle<odbridge_connection>,
    out: Out<bool>,
    error: ErrorOut,
) -> odbridge_status {
    connection.answer(out, error, |it| it.inner.get_auto_commit())
}

/// Commits the transaction. An error in auto-commit mode.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_connection_commit(
    connection: Handle<odbridge_connection>,
    error: ErrorOut,
) -> odbridge_status {
    connection.run(error, |it| it.inner.commit())
}

/// Undoes the transaction. An error in auto-commit mode.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_connection_rollback(
    connection: Handle<odbridge_connection>,
    error: ErrorOut,
) -> odbridge_status {
    connection.run(error, |it| it.inner.rollback())
}

/// Marks a point in the transaction. The caller frees `*out` with `odbridge_savepoint_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_connection_set_savepoint(
    connection: Handle<odbridge_connection>,
    out: Out<Handle<odbridge_savepoint>>,
    error: ErrorOut,
) -> odbridge_status {
    connection.answer(out, error, |it| it.inner.set_savepoint().and_then(Handle::new))
}

/// Marks a point in the transaction, under a name of any text. The caller frees `*out` with
/// `odbridge_savepoint_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_connection_set_savepoint_named(
    connection: Handle<odbridge_connection>,
    name: Text,
    out: Out<Handle<odbridge_savepoint>>,
    error: ErrorOut,
) -> odbridge_status {
    connection.answer(out, error, |it| {
        it.inner.set_savepoint_named(name.get("name")?).and_then(Handle::new)
    })
}

/// Undoes what followed `savepoint`, whose handle the caller still owns.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_connection_rollback_to(
    connection: Handle<odbridge_connection>,
    savepoint: ConstHandle<odbridge_savepoint>,
    error: ErrorOut,
) -> odbridge_status {
    connection.run(error, |it| it.inner.rollback_to(&savepoint.cloned()?))
}

/// Gives up `savepoint` and those after it. The caller still owns its handle.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_connection_release_savepoint(
    connection: Handle<odbridge_connection>,
    savepoint: ConstHandle<odbridge_savepoint>,
    error: ErrorOut,
) -> odbridge_status {
    connection.run(error, |it| it.inner.release_savepoint(&savepoint.cloned()?))
}

/// Sets the isolation level to an `ODBRIDGE_TRANSACTION_` constant.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_connection_set_transaction_isolation(
    connection: Handle<odbridge_connection>,
    level: i32,
    error: ErrorOut,
) -> odbridge_status {
    connection
        .run(error, |it| it.inner.set_transaction_isolation(IsolationLevel::from_code(level)?))
}

/// The isolation level, an `ODBRIDGE_TRANSACTION_` constant.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_connection_get_transaction_isolation(
    connection: Handle<odbridge_connection>,
    out: Out<i32>,
    error: ErrorOut,
) -> odbridge_status {
    connection.answer(out, error, |it| Ok(it.inner.get_transaction_isolation()?.code()))
}

/// Makes the connection refuse writes, or accept them again.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_connection_set_read_only(
    connection: Handle<odbridge_connection>,
    on: bool,
    error: ErrorOut,
) -> odbridge_status {
    connection.run(error, |it| it.inner.set_read_only(on))
}

/// Whether the connection refuses writes.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_connection_is_read_only(
    connection: Handle<odbridge_connection>,
    out: Out<bool>,
    error: ErrorOut,
) -> odbridge_status {
    connection.answer(out, error, |it| it.inner.is_read_only())
}

/// Sets the default for new statements: `ODBRIDGE_HOLD_CURSORS_OVER_COMMIT` or
/// `ODBRIDGE_CLOSE_CURSORS_AT_COMMIT`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_connection_set_holdability(
    connection: Handle<odbridge_connection>,
    holdability: i32,
    error: ErrorOut,
) -> odbridge_status {
    connection.run(error, |it| it.inner.set_holdability(Holdability::from_code(holdability)?))
}

/// The default holdability of new statements.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_connection_get_holdability(
    connection: Handle<odbridge_connection>,
    out: Out<i32>,
    error: ErrorOut,
) -> odbridge_status {
    connection.answer(out, error, |it| Ok(it.inner.get_holdability()?.code()))
}
