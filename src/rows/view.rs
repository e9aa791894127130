//! The rows of a ledger that one cursor sees: a page of them, less the deleted and the filtered.

use std::ops::Range;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::sheet::Gaps;
use super::{Block, Edit, Ledger, RowStore};
use crate::error::Result;

/// Is given a block of one row.
pub(crate) type Filter = Arc<dyn Fn(&Block) -> Result<bool> + Send + Sync>;

/// What decides which rows are seen.
#[derive(Clone, Default)]
pub(crate) struct Lens {
    /// The stored rows of the page; `None` for all.
    pub page: Option<Range<u64>>,
    pub show_deleted: bool,
    pub filter: Option<Filter>,
}

/// A clone shares the ledger. A row's *place* counts the page's rows and then the added ones.
#[derive(Clone)]
pub(crate) struct View {
    ledger: Arc<Mutex<Ledger>>,
    lens: Lens,
    page: Range<u64>,
    stored: u64,
    places: u64,
    hidden: Gaps,
    /// How much of the ledger's list of changes it has taken in.
    seen: usize,
}

impl View {
    pub fn new(ledger: Ledger, lens: Lens) -> Result<Self> {
        Self::over(Arc::new(Mutex::new(ledger)), lens)
    }

    /// Every row of the store.
    pub fn plain(store: Arc<RowStore>) -> Self {
        Self::unsifted(Arc::new(Mutex::new(Ledger::new(store))), Lens::default())
    }

    /// The same rows through another lens.
    pub fn with_lens(&self, lens: Lens) -> Result<Self> {
        Self::over(Arc::clone(&self.ledger), lens)
    }

    fn unsifted(ledger: Arc<Mutex<Ledger>>, lens: Lens) -> Self {
        let locked = ledger.lock().unwrap_or_else(PoisonError::into_inner);
        let (stored, end, seen) = (locked.store().rows(), locked.end(), locked.touched.len());
        drop(locked);
        let page =
            lens.page.clone().map_or(0..stored, |it| it.start.min(stored)..it.end.min(stored));
        let places = page.end - page.start + end - stored;
        Self { ledger, lens, page, stored, places, hidden: Gaps::default(), seen }
    }

    fn over(ledger: Arc<Mutex<Ledger>>, lens: Lens) -> Result<Self> {
        let (mut view, mut row) = (Self::unsifted(ledger, lens), Block::default());
        if view.lens.filter.is_some() {
            (0..view.places).try_for_each(|place| view.sift(view.id_of(place), &mut row))?;
        } else {
            let ids = [view.page.clone(), view.stored..u64::MAX]
                .map(|it| view.ledger().entry_ids(it))
                .concat();
            ids.into_iter().try_for_each(|id| view.sift(id, &mut row))?;
        }
        Ok(view)
    }

    pub fn lens(&self) -> &Lens {
        &self.lens
    }

    pub fn ledger(&self) -> MutexGuard<'_, Ledger> {
        self.ledger.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn id_of(&self, place: u64) -> u64 {
        let added = place.checked_sub(self.page.end - self.page.start);
        added.map_or(self.page.start + place, |added| self.stored + added)
    }

    fn place_of(&self, id: u64) -> Option<u64> {
        let length = self.page.end - self.page.start;
        let added = id.checked_sub(self.stored).map(|added| length + added);
        added.or_else(|| self.page.contains(&id).then(|| id - self.page.start))
    }

    /// Decides whether a row is seen. The filter is the user's code, so it runs without the lock.
    fn sift(&mut self, id: u64, row: &mut Block) -> Result<()> {
        let Some(place) = self.place_of(id) else { return Ok(()) };
        let mut ledger = self.ledger();
        let present = !ledger.is_gone(id)
            && (self.lens.show_deleted || !ledger.edit(id).is_some_and(|edit| edit.deleted))
            && (self.lens.page.is_none() || ledger.home(id).is_none_or(|it| it == self.page.start));
        if present && self.lens.filter.is_some() {
            ledger.load(id, row)?;
        }
        drop(ledger);
        let seen = if present { self.admits(row) } else { Ok(false) };
        self.places = self.places.max(place + 1);
        if matches!(seen, Ok(true)) {
            self.hidden.remove(place)
        } else {
            self.hidden.insert(place)
        }
        seen.map(drop)
    }

    pub fn admits(&self, row: &Block) -> Result<bool> {
        self.lens.filter.as_ref().map_or(Ok(true), |filter| filter(row))
    }

    pub fn is_behind(&self) -> bool {
        self.seen < self.ledger().touched.len()
    }

    /// Takes in the changes that this view and others have made. A row on which the filter
    /// fails is hidden, and the error is given once.
    pub fn catch_up(&mut self) -> Result<()> {
        let (ids, mut row) = (self.ledger().touched[self.seen..].to_vec(), Block::default());
        self.seen += ids.len();
        let mut outcome = Ok(());
        for id in ids {
            outcome = outcome.and(self.sift(id, &mut row));
        }
        if self.seen > 0 && Arc::strong_count(&self.ledger) == 1 {
            let seen = std::mem::take(&mut self.seen);
            self.ledger().touched.drain(..seen);
        }
        outcome
    }

    pub fn rows(&self) -> u64 {
        self.places - self.hidden.len()
    }

    /// The id of the row that has `position` seen rows before it.
    pub fn id(&self, position: u64) -> Option<u64> {
        (position < self.rows()).then(|| self.id_of(self.hidden.skip(position)))
    }

    /// How many seen rows are before a row, and whether it is seen itself.
    pub fn locate(&self, id: u64) -> (u64, bool) {
        let Some(place) = self.place_of(id) else { return (0, false) };
        let (before, hidden) = self.hidden.count_before(place);
        (place - before, !hidden)
    }

    pub fn add(&self, edit: Edit) {
        self.ledger().add(edit, self.page.start);
    }

    /// The same rows and changes, shared with nothing.
    pub fn copy(&self, lens: Lens) -> Result<Self> {
        let mut ledger = self.ledger().clone();
        (ledger.touched, ledger.writing) = (Vec::new(), false);
        Self::new(ledger, lens)
    }

    /// The seen rows that are not deleted, all in memory.
    pub fn snapshot(&self) -> Result<Arc<RowStore>> {
        let view = self.with_lens(Lens { show_deleted: false, ..self.lens.clone() })?;
        let mut ledger = view.ledger();
        if view.rows() == view.stored
            && ledger.entry_ids(0..u64::MAX).is_empty()
            && ledger.store().is_kept()
        {
            return Ok(Arc::clone(ledger.store()));
        }
        let (mut store, mut row) = (RowStore::new(usize::MAX), Block::default());
        for id in (0..).map_while(|position| view.id(position)) {
            ledger.load(id, &mut row)?;
            store.push(&row)?;
        }
        Ok(Arc::new(store))
    }
}
