//! The rows of a cached row set, with the changes that were not written back yet.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::sync::Arc;

use super::sheet::Pages;
use super::{Block, RowStore};
use crate::error::{Result, SqlError, state};
use crate::types::ValueRef;

/// One row's pending change. Each block holds one row.
#[derive(Clone)]
pub(crate) struct Edit {
    /// `None` for a row that was inserted.
    pub original: Option<Block>,
    pub current: Block,
    /// The columns that were given a value.
    pub changed: Vec<bool>,
    pub deleted: bool,
    /// Its turn among the changes.
    pub order: u64,
    /// Differs after each revision.
    pub stamp: u64,
}

impl Edit {
    /// No change yet.
    pub fn of(row: Block) -> Self {
        Self { original: Some(row.clone()), ..Self::inserted(row) }
    }

    pub fn inserted(current: Block) -> Self {
        let changed = vec![false; current.width()];
        Self { original: None, current, changed, deleted: false, order: 0, stamp: 0 }
    }

    pub fn set(&mut self, column: usize, value: ValueRef<'_>) -> Result<()> {
        self.current.replace(column, value).map(|()| self.changed[column] = true)
    }

    pub fn is_updated(&self) -> bool {
        self.original.is_some() && self.changed.contains(&true)
    }
}

/// A row that is not as the store has it.
#[derive(Clone)]
pub(crate) enum Entry {
    Settled(Block),
    Pending(Edit),
    Gone,
}

/// A row's id is its number in the store. Added rows are numbered on from there.
#[derive(Clone)]
pub(crate) struct Ledger {
    store: Arc<RowStore>,
    pages: Pages,
    entries: BTreeMap<u64, Entry>,
    pending: BTreeSet<u64>,
    /// For each added row, the first row of the page that it was added to.
    homes: Vec<u64>,
    clock: u64,
    /// The rows that changed, in order, for the views to catch up with.
    pub(super) touched: Vec<u64>,
    /// The changes are being written back.
    pub writing: bool,
}

impl Ledger {
    pub fn new(store: Arc<RowStore>) -> Self {
        Self {
            pages: Pages::over(Arc::clone(&store)),
            store,
            entries: BTreeMap::new(),
            pending: BTreeSet::new(),
            homes: Vec::new(),
            clock: 0,
            touched: Vec::new(),
            writing: false,
        }
    }

    /// With changes that were made elsewhere, in their own order.
    pub fn with_edits(store: Arc<RowStore>, mut edits: Vec<(u64, Edit)>) -> Self {
        let mut ledger = Self::new(store);
        edits.sort_by_key(|(_, edit)| edit.order);
        for (id, edit) in edits {
            ledger.put(id, Edit { order: ledger.clock + 1, ..edit });
        }
        ledger
    }

    pub fn store(&self) -> &Arc<RowStore> {
        &self.store
    }

    pub fn end(&self) -> u64 {
        self.store.rows() + self.homes.len() as u64
    }

    pub(super) fn home(&self, id: u64) -> Option<u64> {
        id.checked_sub(self.store.rows()).map(|added| self.homes[added as usize])
    }

    pub(super) fn entry_ids(&self, among: Range<u64>) -> Vec<u64> {
        self.entries.range(among).map(|(&id, _)| id).collect()
    }

    pub fn is_gone(&self, id: u64) -> bool {
        matches!(self.entries.get(&id), Some(Entry::Gone))
    }

    pub fn edit(&self, id: u64) -> Option<&Edit> {
        if let Some(Entry::Pending(edit)) = self.entries.get(&id) { Some(edit) } else { None }
    }

    /// The changes in their order.
    pub fn pending(&self) -> Vec<(u64, Edit)> {
        let edits = self.pending.iter().filter_map(|&id| Some((id, self.edit(id)?.clone())));
        let mut edits: Vec<_> = edits.collect();
        edits.sort_by_key(|(_, edit)| edit.order);
        edits
    }

    /// Makes the row's present values the only row of `out`.
    pub fn load(&mut self, id: u64, out: &mut Block) -> Result<()> {
        out.clear();
        match self.entries.get(&id) {
            None => self.pages.copy_row(id, out),
            Some(Entry::Settled(row) | Entry::Pending(Edit { current: row, .. })) => {
                out.copy_row(row, 0)
            }
            Some(Entry::Gone) => {
                Err(SqlError::new(state::INVALID_CURSOR_STATE, "the row has left the row set"))
            }
        }
    }

    /// The row's change so far, to be revised and [`put`](Self::put) back.
    pub fn draft(&mut self, id: u64) -> Result<Edit> {
        let mut row = Block::default();
        // Copied by its cells, the row leaves its replaced values behind.
        self.load(id, &mut row)?;
        Ok(match self.edit(id) {
            Some(edit) => Edit { current: row, ..edit.clone() },
            None => Edit::of(row),
        })
    }

    /// An insert keeps its turn, since later rows may refer to it. Other changes go last.
    pub fn put(&mut self, id: u64, mut edit: Edit) {
        self.clock += 1;
        edit.stamp = self.clock;
        if edit.original.is_some() || edit.order == 0 {
            edit.order = self.clock;
        }
        let pending = edit.deleted || edit.original.is_none() || edit.is_updated();
        self.set(id, if pending { Entry::Pending(edit) } else { Entry::Settled(edit.current) });
    }

    pub fn set(&mut self, id: u64, entry: Entry) {
        match entry {
            Entry::Pending(_) => self.pending.insert(id),
            _ => self.pending.remove(&id),
        };
        self.entries.insert(id, entry);
        self.touched.push(id);
    }

    pub(super) fn add(&mut self, edit: Edit, home: u64) {
        self.homes.push(home);
        self.put(self.end() - 1, edit);
    }

    /// Notes that `written` has reached the database, which now has the row as `stored`.
    pub fn settle(&mut self, id: u64, written: &Edit, stored: Block) {
        match self.edit(id) {
            _ if written.deleted => self.set(id, Entry::Gone),
            // Another view has revised it meanwhile.
            Some(later) if later.stamp != written.stamp => {
                self.put(id, Edit { original: Some(stored), ..later.clone() });
            }
            _ => self.set(id, Entry::Settled(stored)),
        }
    }

    /// Makes a change pending again, under whatever was done to the row since.
    pub fn unsettle(&mut self, id: u64, mut edit: Edit) -> Result<()> {
        if let Some(later) = self.edit(id) {
            for column in (0..later.changed.len()).filter(|&column| later.changed[column]) {
                edit.current.replace_from(column, &later.current, column)?;
                edit.changed[column] = true;
            }
            edit.deleted = later.deleted;
        }
        self.set(id, Entry::Pending(edit));
        Ok(())
    }

    /// Drops a row's pending change.
    pub fn restore(&mut self, id: u64) {
        if let Some(edit) = self.edit(id) {
            self.set(id, edit.original.clone().map_or(Entry::Gone, Entry::Settled));
        }
    }
}
