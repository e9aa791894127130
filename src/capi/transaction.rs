//! `odbridge_transaction`.

use super::boundary::{ErrorOut, Handle, Kind, Object, Out};
use super::{odbridge_connection, odbridge_status};
use crate::error::state;
use crate::{Result, SqlError, Transaction};

/// A transaction that rolls back unless it is committed. It keeps its connection alive, and serves
/// one call at a time.
pub struct odbridge_transaction {
    inner: Option<Transaction>,
}

// SAFETY: no other type has this kind.
unsafe impl Object for odbridge_transaction {
    const KIND: Kind = Kind::Transaction;
    const SHARED: bool = false;
}

impl odbridge_transaction {
    fn take(&mut self) -> Result<Transaction> {
        let ended = || SqlError::new(state::INVALID_TRANSACTION_STATE, "the transaction has ended");
        self.inner.take().ok_or_else(ended)
    }
}

/// Turns auto-commit off until the transaction ends. If it was off already, earlier work ends with
/// it. Inside another such transaction, or after SQL's `BEGIN` in auto-commit, it is a savepoint.
/// If one ends before one inside it, all is rolled back, and none can commit (25000).
/// The caller frees `*out` with `odbridge_transaction_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_connection_transaction(
    connection: Handle<odbridge_connection>,
    out: Out<Handle<odbridge_transaction>>,
    error: ErrorOut,
) -> odbridge_status {
    connection.answer(out, error, |it| {
        Handle::new(odbridge_transaction { inner: Some(it.inner.transaction()?) })
    })
}

/// Commits. If that fails, the work is rolled back.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_transaction_commit(
    transaction: Handle<odbridge_transaction>,
    error: ErrorOut,
) -> odbridge_status {
    transaction.run(error, |it| it.take()?.commit())
}

/// Rolls back.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_transaction_rollback(
    transaction: Handle<odbridge_transaction>,
    error: ErrorOut,
) -> odbridge_status {
    transaction.run(error, |it| it.take()?.rollback())
}

/// Frees the handle. Unless it was committed, that rolls back. NULL is ignored.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_transaction_free(transaction: Handle<odbridge_transaction>) {
    transaction.free();
}
