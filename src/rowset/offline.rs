//! The pending changes of a cached row set: seeing them, and undoing them.

use std::sync::Arc;

use super::CachedRowSet;
use crate::error::{Result, SqlError, state};
use crate::jdbc::{ColumnIndex, Event, ResultSet};
use crate::rows::{Block, Edit, Ledger, Lens, RowStore, View};

impl CachedRowSet {
    /// Lets the cursor reach deleted rows, or not, which is the default.
    pub fn set_show_deleted(&mut self, show_deleted: bool) -> Result<()> {
        let view = self.view()?;
        let view = view.with_lens(Lens { show_deleted, ..view.lens().clone() })?;
        self.cache.show_deleted = show_deleted;
        self.set_view(view, false)
    }

    /// Whether the cursor reaches deleted rows.
    pub fn get_show_deleted(&self) -> bool {
        self.cache.show_deleted
    }

    /// Whether a column of the current row was given a value that is not written back yet.
    pub fn column_updated(&self, column: impl ColumnIndex) -> Result<bool> {
        let (index, id) = (self.index_of(column)?, self.current_id()?);
        let pending = self.view()?.ledger().edit(id).is_some_and(|edit| edit.changed[index]);
        Ok(pending || self.has_unwritten(Some(index)))
    }

    /// Runs `undo` on the current row, if its change is one that `applies`.
    fn undo(
        &mut self,
        what: &str,
        applies: fn(&Edit) -> bool,
        undo: fn(&mut Ledger, u64, Edit),
    ) -> Result<()> {
        let (id, mut ledger) = (self.current_id()?, self.view()?.ledger());
        let edit = ledger.edit(id).filter(|edit| applies(edit)).cloned().ok_or_else(|| {
            SqlError::new(state::INVALID_CURSOR_STATE, format!("the row has no pending {what}"))
        })?;
        undo(&mut ledger, id, edit);
        drop(ledger);
        self.follow_ledger(Event::RowChanged)
    }

    /// Brings back the current row, or the one that was just deleted where the cursor is.
    pub fn undo_delete(&mut self) -> Result<()> {
        self.undo(
            "delete",
            |edit| edit.deleted,
            |ledger, id, edit| {
                ledger.put(id, Edit { deleted: false, ..edit });
            },
        )
    }

    /// Removes the current row, which was inserted.
    pub fn undo_insert(&mut self) -> Result<()> {
        self.undo("insert", |edit| edit.original.is_none(), |ledger, id, _| ledger.restore(id))
    }

    /// Gives the current row its original values again.
    pub fn undo_update(&mut self) -> Result<()> {
        self.undo("update", Edit::is_updated, |ledger, id, Edit { original, deleted, .. }| {
            original.into_iter().for_each(|row| ledger.put(id, Edit { deleted, ..Edit::of(row) }));
        })
    }

    /// Undoes all pending changes, and moves before the first row.
    pub fn restore_original(&mut self) -> Result<()> {
        let view = self.view()?.clone();
        let mut ledger = view.ledger();
        ledger.pending().into_iter().for_each(|(id, _)| ledger.restore(id));
        drop(ledger);
        self.cache.conflicts = None;
        self.set_view(view, true)
    }

    /// Takes the current row's change as written, without writing it.
    pub fn set_original_row(&mut self) -> Result<()> {
        let (id, mut ledger) = (self.current_id()?, self.view()?.ledger());
        if let Some(edit) = ledger.edit(id).cloned() {
            ledger.settle(id, &edit, edit.current.clone());
        }
        drop(ledger);
        self.follow_ledger(Event::RowChanged)
    }

    /// All rows as they were when they were last read or written, in a read-only result.
    pub fn get_original(&self) -> Result<ResultSet> {
        let end = self.view()?.ledger().end();
        self.originals(0..end)
    }

    /// As [`get_original`](Self::get_original), for the current row. An inserted row has none.
    pub fn get_original_row(&self) -> Result<ResultSet> {
        self.current_id().and_then(|id| self.originals(id..id + 1))
    }

    fn originals(&self, ids: std::ops::Range<u64>) -> Result<ResultSet> {
        let (mut store, mut row) = (RowStore::default(), Block::default());
        let mut ledger = self.view()?.ledger();
        for id in ids {
            match ledger.edit(id) {
                Some(edit) => edit.original.iter().try_for_each(|row| store.push(row))?,
                None if ledger.is_gone(id) => {}
                None => ledger.load(id, &mut row).and_then(|()| store.push(&row))?,
            }
        }
        Ok(ResultSet::cached(self.shared_columns(), View::plain(Arc::new(store))))
    }
}
