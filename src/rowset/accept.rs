//! Hands a cached row set's changes to its provider, and takes in the outcome.

use std::sync::Arc;

use super::provider::Outcome;
use super::{CachedRowSet, RowChange, SyncProvider, SyncResolver};
use crate::error::{Result, SqlError, state};
use crate::jdbc::{ColumnIndex, Connection, Event, WeakConnection, without_panic};
use crate::rows::{Edit, View};
use crate::session::{Session, TransactionOutcome};

/// Changes that were written in a transaction of the user's, which may yet be rolled back.
#[derive(Clone)]
pub(super) struct Uncommitted {
    connection: WeakConnection,
    ending: TransactionOutcome,
    /// The changes of each call, with the rows that they were made to.
    written: Vec<(View, Vec<(u64, Edit)>)>,
}

impl CachedRowSet {
    /// Names the table to write to, as SQL would. It is needed unless the query read one table.
    pub fn set_table_name(&mut self, name: &str) {
        self.cache.table_name = Some(name.to_owned());
    }

    /// The table that was named, or else the one that the rows came from.
    pub fn get_table_name(&self) -> Option<&str> {
        self.cache.table_name.as_deref().or(self.cache.found_table.as_deref())
    }

    /// Names the columns that find a row in its table. By default they are the table's key, or, if
    /// that was not selected, all columns that can be compared exactly.
    pub fn set_key_columns(&mut self, columns: &[impl ColumnIndex + Copy]) -> Result<()> {
        (self.cache.key_columns, self.cache.keys_from_document) =
            (self.numbers_of(columns)?, false);
        Ok(())
    }

    /// The key columns that were set, from 1.
    pub fn get_key_columns(&self) -> &[usize] {
        &self.cache.key_columns
    }

    /// Before there are columns, numbers are taken on trust.
    pub(super) fn numbers_of(&self, columns: &[impl ColumnIndex + Copy]) -> Result<Vec<usize>> {
        let unfilled = self.shared_columns().list.is_empty();
        let checked = |number| match unfilled && number > 0 {
            true => Ok(number),
            false => self.index_of(number).map(|_| number),
        };
        columns.iter().map(|column| checked(column.number(self)?)).collect()
    }

    /// Reads and writes through `provider` from now on.
    pub fn set_sync_provider(&mut self, provider: Arc<dyn SyncProvider>) {
        self.cache.provider = provider;
    }

    /// The provider in use.
    pub fn get_sync_provider(&self) -> &Arc<dyn SyncProvider> {
        &self.cache.provider
    }

    /// Writes all pending changes in one transaction, or none of them. The rows then show what the
    /// database stored.
    ///
    /// If others have changed the same rows, it fails with
    /// [`SyncConflict`](crate::ErrorKind::SyncConflict): see
    /// [`get_sync_resolver`](Self::get_sync_resolver).
    pub fn accept_changes(&mut self) -> Result<()> {
        self.accept(None)
    }

    /// As [`accept_changes`](Self::accept_changes), on this connection. Without auto-commit, the
    /// changes join its transaction, for [`commit`](Self::commit) or [`rollback`](Self::rollback).
    pub fn accept_changes_with(&mut self, connection: &Connection) -> Result<()> {
        self.accept(Some(connection))
    }

    /// The conflicts that the last `accept_changes` found, if it found any.
    pub fn get_sync_resolver(&self) -> Option<SyncResolver> {
        self.cache.conflicts.clone()
    }

    fn accept(&mut self, connection: Option<&Connection>) -> Result<()> {
        let refuse = |message| Err(SqlError::new(state::WRONG_SEQUENCE, message));
        if self.has_unwritten(None) {
            return refuse(
                "the current row has values that update_row or insert_row has not taken",
            );
        }
        let key = self.cache.key_columns.iter().map(|&number| self.index_of(number));
        let (key, view) = (key.collect::<Result<Vec<_>>>()?, self.view()?.clone());
        let open = connection.map(|it| it.with_session(Session::in_transaction)).transpose()?;
        let joined = connection.filter(|_| open == Some(true));
        let ending = joined
            .map(|it| it.with_session(|session| Ok(session.transaction_outcome())))
            .transpose()?;
        self.follow_transaction()?;
        if self.cache.uncommitted.as_ref().is_some_and(|open| Some(&open.ending) != ending.as_ref())
        {
            return refuse(
                "earlier changes wait in another transaction: commit or roll back first",
            );
        }
        if std::mem::replace(&mut view.ledger().writing, true) {
            return refuse("a row set that shares these rows is writing them");
        }
        let outcome = self.write(&view, &key, connection);
        view.ledger().writing = false;
        let written = outcome?;
        if let Some((connection, ending)) = joined.map(Connection::downgrade).zip(ending) {
            let open = Uncommitted { connection, ending, written: Vec::new() };
            self.cache.uncommitted.get_or_insert(open).written.push((view, written));
        }
        // An error from here would say that nothing was written.
        if let Err(error) = self.follow_ledger(Event::RowSetChanged) {
            log::warn!("a row set's changes were written, but: {error}");
        }
        Ok(())
    }

    fn write(
        &mut self,
        view: &View,
        key: &[usize],
        connection: Option<&Connection>,
    ) -> Result<Vec<(u64, Edit)>> {
        let (columns, pending) = (self.shared_columns(), view.ledger().pending());
        let (void, mut changes): (Vec<_>, Vec<_>) = pending
            .into_iter()
            .map(|(id, edit)| {
                let (columns, key) = (Arc::clone(&columns), key.to_vec());
                RowChange { id, edit, columns, outcome: Outcome::AsWritten, key, has_key: true }
            })
            .partition(|it| it.edit.deleted && it.edit.original.is_none());
        self.cache.conflicts = None;
        if !changes.is_empty() {
            let write = || self.cache.provider.write_data(self, &mut changes, connection);
            without_panic("the sync provider", write)?;
        }
        if changes.iter().any(RowChange::is_in_conflict) {
            changes.retain(RowChange::is_in_conflict);
            let message = format!(
                "nothing was written: others have changed {} of the rows; see get_sync_resolver",
                changes.len()
            );
            self.cache.conflicts = Some(SyncResolver::new(view.clone(), changes));
            return Err(SqlError::new(state::SYNC_CONFLICT, message));
        }
        let mut ledger = view.ledger();
        let settle = |RowChange { id, edit, outcome, .. }| {
            let stored =
                if let Outcome::Stored(row) = outcome { row } else { edit.current.clone() };
            ledger.settle(id, &edit, stored);
            (id, edit)
        };
        Ok(changes.into_iter().chain(void).map(settle).collect())
    }

    /// Commits the transaction that `accept_changes_with` wrote in, if that is still open. If it
    /// was rolled back instead, that is an error, and the changes are pending again.
    pub fn commit(&mut self) -> Result<()> {
        let outcome = self.open_connection().map_or(Ok(()), |it| it.commit());
        let undone = self.follow_transaction()?;
        outcome?;
        match undone {
            true => Err(SqlError::new(state::ROLLED_BACK, "the changes were rolled back")),
            false => Ok(()),
        }
    }

    /// Rolls back that transaction, if it is still open, and makes its changes pending again.
    pub fn rollback(&mut self) -> Result<()> {
        let outcome = self.open_connection().map_or(Ok(()), |it| it.rollback());
        self.follow_transaction().and(outcome)
    }

    fn open_connection(&self) -> Option<Connection> {
        let open = self.cache.uncommitted.as_ref().filter(|it| it.ending.committed().is_none());
        open?.connection.upgrade()
    }

    /// Takes in the end of that transaction, whoever ended it. True if it undid the changes.
    fn follow_transaction(&mut self) -> Result<bool> {
        let ended = self.cache.uncommitted.take_if(|open| open.ending.committed().is_some());
        let Some(undone) = ended.filter(|it| it.ending.committed() == Some(false)) else {
            return Ok(false);
        };
        for (view, edits) in undone.written.into_iter().rev() {
            edits.into_iter().try_for_each(|(id, edit)| view.ledger().unsettle(id, edit))?;
        }
        self.follow_ledger(Event::RowSetChanged).map(|()| true)
    }
}
