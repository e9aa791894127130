//! `odbridge_coordinator` and `odbridge_global_transaction`.

use std::ffi::{CString, c_char};

use super::boundary::{
    ConstHandle, ErrorOut, Handle, Kind, Object, Out, Text, answer, c_string, guard, int32,
};
use super::{odbridge_connection, odbridge_data_source, odbridge_status};
use crate::error::state;
use crate::{Completion, Coordinator, GlobalTransaction, Result, SqlError, XaDataSource};

/// Commits work on several databases together or not at all, whatever crashes.
pub struct odbridge_coordinator {
    inner: Coordinator,
}

// SAFETY: no other type has this kind.
unsafe impl Object for odbridge_coordinator {
    const KIND: Kind = Kind::Coordinator;
    const SHARED: bool = true;
}

impl Handle<odbridge_coordinator> {
    fn coordinator(self) -> Result<Coordinator> {
        self.with(|it| Ok(it.inner.clone()))
    }
}

/// Work on several databases. It serves one call at a time.
pub struct odbridge_global_transaction {
    inner: Option<GlobalTransaction>,
    id: CString,
}

// SAFETY: no other type has this kind.
unsafe impl Object for odbridge_global_transaction {
    const KIND: Kind = Kind::GlobalTransaction;
    const SHARED: bool = false;
}

fn ended() -> SqlError {
    SqlError::new(state::INVALID_TRANSACTION_STATE, "the global transaction has ended")
}

/// Makes a coordinator that keeps its decisions in two tables of `log`, which it creates if they
/// are missing. The name is 1 to 30 ASCII letters, digits, dots, dashes and underscores. Processes
/// with the same name and log are one coordinator. The caller frees `*out` with
/// `odbridge_coordinator_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_coordinator_new(
    name: Text,
    log: ConstHandle<odbridge_data_source>,
    out: Out<Handle<odbridge_coordinator>>,
    error: ErrorOut,
) -> odbridge_status {
    answer(out, error, || {
        let inner = Coordinator::new(name.get("name")?, log.source()?)?;
        Handle::new(odbridge_coordinator { inner })
    })
}

/// Makes a database known, without connecting. The name has the form of a coordinator's, and must
/// mean the same database in every run. The source must not be a pool.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_coordinator_add_resource(
    coordinator: Handle<odbridge_coordinator>,
    name: Text,
    source: ConstHandle<odbridge_data_source>,
    error: ErrorOut,
) -> odbridge_status {
    coordinator.run(error, |it| {
        it.inner.add_resource(name.get("name")?, XaDataSource::new(source.source()?))
    })
}

/// Begins a transaction. The caller frees `*out` with `odbridge_global_transaction_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_coordinator_begin(
    coordinator: ConstHandle<odbridge_coordinator>,
    out: Out<Handle<odbridge_global_transaction>>,
    error: ErrorOut,
) -> odbridge_status {
    coordinator.answer(out, error, |it| {
        let transaction = it.inner.begin()?;
        let id = c_string(transaction.get_id())?;
        Handle::new(odbridge_global_transaction { inner: Some(transaction), id })
    })
}

/// Finishes what this coordinator left prepared, in any process, and counts the transactions that
/// it committed, rolled back, and left running. Each count's pointer may be NULL.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_coordinator_recover(
    coordinator: ConstHandle<odbridge_coordinator>,
    committed: Out<i32>,
    rolled_back: Out<i32>,
    running: Out<i32>,
    error: ErrorOut,
) -> odbridge_status {
    guard(error, || {
        let report = coordinator.coordinator()?.recover()?;
        committed.write(int32(report.committed)?);
        rolled_back.write(int32(report.rolled_back)?);
        running.write(int32(report.running)?);
        Ok(())
    })
}

/// Frees the handle. Its transactions go on. NULL is ignored.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_coordinator_free(coordinator: Handle<odbridge_coordinator>) {
    coordinator.free();
}

/// The transaction's key in the log. Valid until the handle is freed.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_global_transaction_get_id(
    transaction: ConstHandle<odbridge_global_transaction>,
    out: Out<*const c_char>,
    error: ErrorOut,
) -> odbridge_status {
    transaction.answer(out, error, |it| Ok(it.id.as_ptr()))
}

/// The connection to a resource, whose branch starts at the first call. Freeing it keeps its work,
/// and the end of the transaction closes it. The caller frees `*out` with
/// `odbridge_connection_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_global_transaction_get_connection(
    transaction: Handle<odbridge_global_transaction>,
    resource: Text,
    out: Out<Handle<odbridge_connection>>,
    error: ErrorOut,
) -> odbridge_status {
    transaction.answer(out, error, |it| {
        let transaction = it.inner.as_mut().ok_or_else(ended)?;
        transaction.get_connection(resource.get("resource")?).and_then(Handle::new)
    })
}

/// Commits on every database, or on none. After an error of class 40 the work is rolled back, and
/// 08007 means that the outcome is unknown. `pending`, which may be NULL, says whether a database
/// could not be told, and is left to `odbridge_coordinator_recover`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_global_transaction_commit(
    transaction: Handle<odbridge_global_transaction>,
    pending: Out<bool>,
    error: ErrorOut,
) -> odbridge_status {
    transaction.run(error, |it| {
        pending.write(it.inner.take().ok_or_else(ended)?.commit()? == Completion::Pending);
        Ok(())
    })
}

/// Undoes the work.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_global_transaction_rollback(
    transaction: Handle<odbridge_global_transaction>,
    error: ErrorOut,
) -> odbridge_status {
    transaction.run(error, |it| it.inner.take().map(GlobalTransaction::rollback).ok_or_else(ended))
}

/// Frees the handle, and rolls back unless it was committed. NULL is ignored.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_global_transaction_free(
    transaction: Handle<odbridge_global_transaction>,
) {
    transaction.free();
}
