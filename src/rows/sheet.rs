//! Rows that can be reached by position, revised, removed and added to.

use std::collections::{HashMap, VecDeque};
use std::sync::Arc;

use super::{Block, RowStore};
use crate::error::{Result, SqlError, state};

/// Names a row for good, whatever is removed before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Slot {
    Fetched(u64),
    Added(u64),
}

/// A store, with its last used page at hand.
#[derive(Clone, Default)]
pub(super) struct Pages {
    /// `None` where passed rows are not kept.
    store: Option<Arc<RowStore>>,
    page: Block,
    page_start: u64,
    rows: u64,
}

impl Pages {
    pub fn over(store: Arc<RowStore>) -> Self {
        Self { rows: store.rows(), store: Some(store), ..Self::default() }
    }

    fn push(&mut self, block: &Block) -> Result<()> {
        let Some(store) = &mut self.store else {
            self.page.copy_from(block);
            self.page_start = self.rows;
            self.rows += block.rows() as u64;
            return Ok(());
        };
        let store = Arc::get_mut(store).ok_or_else(|| gone("the rows are shared"))?;
        let outcome = store.push(block);
        self.rows = store.rows();
        outcome
    }

    pub fn copy_row(&mut self, row: u64, out: &mut Block) -> Result<()> {
        if let Some((block, place)) = self.store.as_ref().and_then(|store| store.kept(row)) {
            return out.copy_row(block, place);
        }
        if row.wrapping_sub(self.page_start) >= self.page.rows() as u64 {
            let store = self.store.as_ref().ok_or_else(|| gone("the row was passed"))?;
            self.page.clear();
            self.page_start = store.load(row, &mut self.page)?;
        }
        out.copy_row(&self.page, (row - self.page_start) as usize)
    }
}

#[cold]
fn gone(message: &str) -> SqlError {
    SqlError::new(state::INVALID_CURSOR_STATE, message)
}

/// The numbers of removed rows, in order.
#[derive(Clone, Default)]
pub(super) struct Gaps(VecDeque<u64>);

impl Gaps {
    pub fn len(&self) -> u64 {
        self.0.len() as u64
    }

    pub fn insert(&mut self, row: u64) {
        if let Err(place) = self.0.binary_search(&row) {
            self.0.insert(place, row);
        }
    }

    pub fn remove(&mut self, row: u64) {
        if let Ok(place) = self.0.binary_search(&row) {
            self.0.remove(place);
        }
    }

    /// How many are before `row`, and whether it is one itself.
    pub fn count_before(&self, row: u64) -> (u64, bool) {
        let found = self.0.binary_search(&row);
        (found.unwrap_or_else(|place| place) as u64, found.is_ok())
    }

    /// The number of the row that has `position` remaining rows before it.
    pub fn skip(&self, position: u64) -> u64 {
        let (mut low, mut high) = (0, self.0.len());
        while low < high {
            let middle = low + (high - low) / 2;
            if self.0[middle] - middle as u64 <= position {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        position + low as u64
    }
}

/// The fetched rows, and after them the added ones. Positions count from 0, and skip removed rows.
pub(crate) struct Sheet {
    fetched: Pages,
    /// The added rows, and each new version of a row.
    versions: Pages,
    /// The first version of each added row.
    added: Vec<u64>,
    /// The latest version of each revised row.
    revised: HashMap<Slot, u64>,
    removed_fetched: Gaps,
    removed_added: Gaps,
}

impl Sheet {
    /// Keeps every row. `fetched` may hold them already, and only then may it be shared.
    pub fn keeping(fetched: Arc<RowStore>, versions: RowStore) -> Self {
        Self::new(Pages::over(fetched), Pages::over(Arc::new(versions)))
    }

    /// Keeps only the last block that was fetched, and the last version that was made.
    pub fn passing() -> Self {
        Self::new(Pages::default(), Pages::default())
    }

    fn new(fetched: Pages, versions: Pages) -> Self {
        Self {
            fetched,
            versions,
            added: Vec::new(),
            revised: HashMap::new(),
            removed_fetched: Gaps::default(),
            removed_added: Gaps::default(),
        }
    }

    /// The fetched rows that remain.
    pub fn fetched_rows(&self) -> u64 {
        self.fetched.rows - self.removed_fetched.len()
    }

    pub fn rows(&self) -> u64 {
        self.fetched_rows() + self.added.len() as u64 - self.removed_added.len()
    }

    pub fn push_fetched(&mut self, block: &Block) -> Result<()> {
        self.fetched.push(block)
    }

    pub fn slot(&self, position: u64) -> Option<Slot> {
        match position.checked_sub(self.fetched_rows()) {
            None => Some(Slot::Fetched(self.removed_fetched.skip(position))),
            Some(_) if position >= self.rows() => None,
            Some(beyond) => Some(Slot::Added(self.removed_added.skip(beyond))),
        }
    }

    /// Makes the row's latest version the only row of `out`.
    pub fn load(&mut self, slot: Slot, out: &mut Block) -> Result<()> {
        out.clear();
        match (self.revised.get(&slot), slot) {
            (Some(version), _) => self.versions.copy_row(*version, out),
            (None, Slot::Added(number)) => self.versions.copy_row(self.added[number as usize], out),
            (None, Slot::Fetched(row)) => self.fetched.copy_row(row, out),
        }
    }

    pub fn is_revised(&self, slot: Slot) -> bool {
        self.revised.contains_key(&slot)
    }

    /// `row` holds one row.
    pub fn revise(&mut self, slot: Slot, row: &Block) -> Result<()> {
        self.versions.push(row)?;
        if self.versions.store.is_none() {
            self.revised.clear();
        }
        self.revised.insert(slot, self.versions.rows - 1);
        Ok(())
    }

    /// `row` holds one row.
    pub fn add(&mut self, row: &Block) -> Result<()> {
        self.versions.push(row)?;
        self.added.push(self.versions.rows - 1);
        Ok(())
    }

    pub fn remove(&mut self, slot: Slot) {
        self.revised.remove(&slot);
        match slot {
            Slot::Fetched(row) => self.removed_fetched.insert(row),
            Slot::Added(number) => self.removed_added.insert(number),
        }
    }
}
