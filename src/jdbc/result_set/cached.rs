//! A result whose rows are a cached row set's, and whose writes stay in its ledger.

use std::sync::Arc;

use super::Abilities;
use super::navigator::{Navigator, Place};
use super::{Event, ResultSet};
use crate::error::{Result, SqlError, state};
use crate::jdbc::{Concurrency, ResultSetType};
use crate::rows::{Block, Columns, Edit, RowStore, Slot, View};
use crate::session::{Change, Feed, Rows};

fn not_cached() -> SqlError {
    SqlError::new(state::INVALID_CURSOR_STATE, "the rows are not those of a cached row set")
}

fn apply(changes: &[Change], view: &View, mut edit: Edit) -> Result<Edit> {
    changes.iter().try_for_each(|change| edit.set(change.column, change.value.as_ref()))?;
    if view.admits(&edit.current)? {
        return Ok(edit);
    }
    Err(SqlError::new(state::OUTSIDE_FILTER, "the row would fall outside the row set's filter"))
}

impl Navigator {
    /// Takes in the ledger's changes, and keeps the cursor by its row.
    pub(super) fn follow_view(&mut self) -> Result<()> {
        let Some(view) = &mut self.view else { return Ok(()) };
        let caught_up = view.catch_up();
        match self.place {
            Place::On(_, Slot::Fetched(id)) => self.anchor = id,
            Place::Gap(_) => {}
            _ => return caught_up,
        }
        let (before, seen) = view.locate(self.anchor);
        self.deleted = !seen;
        self.place = match seen {
            true => Place::On(before + 1, Slot::Fetched(self.anchor)),
            false => Place::Gap(before + 1),
        };
        if !seen && !self.inserting {
            self.changes.clear();
        }
        caught_up
    }

    fn draft(&self, view: &View) -> Result<Edit> {
        let draft = view.ledger().draft(self.anchor)?;
        match draft.deleted {
            true => Err(SqlError::new(state::INVALID_CURSOR_STATE, "the row is deleted")),
            false => Ok(draft),
        }
    }

    pub(super) fn update_cached(&self, view: &View) -> Result<()> {
        let edit = apply(&self.changes, view, self.draft(view)?)?;
        view.ledger().put(self.anchor, edit);
        Ok(())
    }

    pub(super) fn delete_cached(&self, view: &View) -> Result<()> {
        let edit = Edit { deleted: true, ..self.draft(view)? };
        view.ledger().put(self.anchor, edit);
        Ok(())
    }

    pub(super) fn insert_cached(&self, view: &View, width: usize) -> Result<()> {
        if width == 0 {
            return Err(SqlError::new(
                state::INVALID_CURSOR_STATE,
                "the row set has no columns yet",
            ));
        }
        let mut row = Block::default();
        row.push_null_row(width)?;
        apply(&self.changes, view, Edit::inserted(row)).map(|edit| view.add(edit))
    }
}

impl ResultSet {
    fn without_rows(columns: Arc<Columns>) -> Self {
        Self::detached(Rows { columns, block: Block::default(), feed: Feed::Command, more: false })
    }

    /// Scrollable and read-only. `columns` has all that could be asked about them.
    pub(crate) fn cached(columns: Arc<Columns>, view: View) -> Self {
        let mut result = Self::without_rows(columns);
        result.add_navigator(Abilities::read_only(true), RowStore::default()).view = Some(view);
        result
    }

    /// A forward-only result that stands on its only row.
    pub(crate) fn on_row(columns: &Arc<Columns>, row: &Block) -> Self {
        let mut result = Self::without_rows(Arc::clone(columns));
        result.block.copy_from(row);
        (result.readable, result.reached) = (columns.list.len(), 1);
        result
    }

    /// A copy of the current row and its number, which needs no connection.
    #[cfg(feature = "capi")]
    pub(crate) fn snapshot(&self) -> Result<Self> {
        if self.readable == 0 {
            return Ok(Self::without_rows(self.shared_columns()));
        }
        let mut copy = Self::on_row(&self.columns, &self.current_cells()?);
        copy.passed = self.get_row()?.saturating_sub(1);
        Ok(copy)
    }

    /// The current row, as a block of its own.
    pub(crate) fn current_cells(&self) -> Result<Block> {
        let (mut row, first) = (Block::default(), self.first_cell + self.readable_index(1)?);
        (first..first + self.readable).try_for_each(|at| row.copy_cell(&self.block, at))?;
        row.end_row();
        Ok(row)
    }

    pub(crate) fn set_abilities(&mut self, kind: ResultSetType, concurrency: Concurrency) {
        if let Some(navigator) = self.navigator.as_mut().filter(|it| it.view.is_some()) {
            let abilities = &mut navigator.abilities;
            (abilities.result_set_type, abilities.concurrency) = (kind, concurrency);
        }
    }

    pub(crate) fn view(&self) -> Result<&View> {
        self.ensure_open()?;
        self.navigator.as_ref().and_then(|it| it.view.as_ref()).ok_or_else(not_cached)
    }

    /// Looks at the same ledger in another way. With `rewind` the cursor goes before the first row.
    pub(crate) fn set_view(&mut self, view: View, rewind: bool) -> Result<()> {
        self.view()?;
        self.navigate(|_, navigator| {
            navigator.view = Some(view);
            if rewind {
                navigator.changes.clear();
                navigator.place = Place::BeforeFirst;
                (navigator.inserting, navigator.deleted) = (false, false);
            }
            navigator.event = Some(Event::RowSetChanged);
            Ok(())
        })
    }

    /// The id of the current row, or of the one that was just deleted there.
    pub(crate) fn current_id(&self) -> Result<u64> {
        let navigator = self.view().and(self.navigator.as_ref().ok_or_else(not_cached))?;
        match navigator.place {
            Place::Gap(_) if !navigator.inserting => Ok(navigator.anchor),
            _ => navigator.current().map(|_| navigator.anchor),
        }
    }

    /// Shows what was done to the ledger, and tells the listeners.
    pub(crate) fn follow_ledger(&mut self, event: Event) -> Result<()> {
        self.navigate(|_, navigator| {
            if !navigator.inserting {
                navigator.changes.clear();
            }
            navigator.event = Some(event);
            Ok(())
        })
    }

    /// Whether an updater has set a column that `update_row` or `insert_row` has yet to take.
    pub(crate) fn has_unwritten(&self, column: Option<usize>) -> bool {
        let mut changes = self.navigator.iter().flat_map(|it| &it.changes);
        changes.any(|change| column.is_none_or(|column| column == change.column))
    }

    /// Asks about the current row's pending change; `None` unless the rows are cached.
    pub(super) fn ask_edit(&self, question: fn(&Edit) -> bool) -> Option<bool> {
        let view = self.view().ok()?;
        Some(self.current_id().is_ok_and(|id| view.ledger().edit(id).is_some_and(question)))
    }
}
