//! The cursor of a result that scrolls or has a key. It shows the getters one row at a time.

use std::sync::Arc;

use super::{Event, ResultSet, RowSetListener};
use crate::error::{Result, SqlError, state};
use crate::jdbc::{FetchDirection, ResultSetType};
use crate::rows::{Block, Sheet, Slot, View};
use crate::session::{Abilities, Caller, Change, Key, KeyedQuery, Session};

/// Rows count from 1.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    BeforeFirst,
    On(u64, Slot),
    /// Where a row was deleted, which is before the row that has its number now.
    Gap(u64),
    AfterLast,
}

pub(super) struct Navigator {
    pub abilities: Abilities,
    pub sheet: Sheet,
    /// The rows of a cached row set, in place of the sheet's.
    pub view: Option<View>,
    /// The id of the view's row that the cursor is on, or was on until it left the view.
    pub anchor: u64,
    pub listeners: Vec<Arc<dyn RowSetListener>>,
    /// What to tell them once the getters show it.
    pub event: Option<Event>,
    pub place: Place,
    /// The cursor has not moved since its row was deleted.
    pub deleted: bool,
    pub fetch_direction: FetchDirection,
    /// The current row as stored, in a keyed result.
    pub row: Block,
    /// The updates of the current row, or the values of the insert row.
    pub changes: Vec<Change>,
    pub inserting: bool,
    /// Kept, so that a result which lost rows never looks as if it had ended.
    failure: Option<SqlError>,
}

impl Navigator {
    pub fn new(abilities: Abilities, sheet: Sheet) -> Self {
        Self {
            abilities,
            sheet,
            view: None,
            anchor: 0,
            listeners: Vec::new(),
            event: None,
            place: Place::BeforeFirst,
            deleted: false,
            fetch_direction: FetchDirection::Forward,
            row: Block::default(),
            changes: Vec::new(),
            inserting: false,
            failure: None,
        }
    }

    /// The rows that are known so far.
    pub fn rows(&self) -> u64 {
        self.view.as_ref().map_or_else(|| self.sheet.rows(), View::rows)
    }

    fn slot(&self, position: u64) -> Option<Slot> {
        match &self.view {
            Some(view) => view.id(position).map(Slot::Fetched),
            None => self.sheet.slot(position),
        }
    }

    pub fn is_writable(&self, column: usize) -> bool {
        self.view.is_some()
            || self.abilities.query.as_ref().is_some_and(|it| it.is_writable(column))
    }

    pub fn query(&self) -> Result<&Arc<KeyedQuery>> {
        let message = "the result set has no key to find its rows by";
        self.abilities
            .query
            .as_ref()
            .ok_or_else(|| SqlError::new(state::INVALID_CURSOR_STATE, message))
    }

    pub fn current_key(&self) -> Result<Key> {
        self.query()?.key(&self.row)
    }
}

impl ResultSet {
    /// Lends out the navigator, and afterwards shows the getters whatever row it is on.
    pub(super) fn navigate<T>(
        &mut self,
        work: impl FnOnce(&mut Self, &mut Navigator) -> Result<T>,
    ) -> Result<T> {
        self.ensure_open()?;
        let mut navigator = self.navigator.take().ok_or_else(forward_only)?;
        let outcome = navigator.follow_view().and_then(|()| {
            let before = navigator.place;
            let value = work(self, &mut navigator)?;
            navigator.event =
                navigator.event.or((navigator.place != before).then_some(Event::CursorMoved));
            navigator.follow_view().map(|()| value)
        });
        let event = navigator.event.take();
        // With a row left in the block, `next` would step to it without the navigator.
        let shown = self.show(&mut navigator).inspect_err(|_| self.block.clear());
        self.navigator = Some(navigator);
        event.into_iter().for_each(|event| self.announce(event));
        outcome.and_then(|value| shown.map(|()| value))
    }

    /// Fetches until the sheet has `rows` rows of the query, or all of them.
    pub(super) fn fill(&mut self, navigator: &mut Navigator, rows: u64) -> Result<()> {
        while navigator.sheet.fetched_rows() < rows {
            navigator.failure.clone().map_or(Ok(()), Err)?;
            let mut block = self.ahead.take().unwrap_or_default();
            if block.rows() == 0 {
                self.fetch(&mut block)?;
            }
            if block.rows() == 0 {
                break;
            }
            navigator.failure = navigator.sheet.push_fetched(&block).err();
            block.clear();
            self.ahead = Some(block);
        }
        Ok(())
    }

    /// Goes to a row. If others deleted it, a sensitive result goes on in the direction of travel.
    pub(super) fn go_to(
        &mut self,
        navigator: &mut Navigator,
        mut number: u64,
        forward: bool,
    ) -> Result<bool> {
        navigator.changes.clear();
        navigator.inserting = false;
        let place = loop {
            self.fill(navigator, number)?;
            let Some(before) = number.checked_sub(1) else { break Place::BeforeFirst };
            let Some(slot) = navigator.slot(before) else { break Place::AfterLast };
            if navigator.abilities.query.is_none() {
                break Place::On(number, slot);
            }
            let mut row = Block::default();
            navigator.sheet.load(slot, &mut row)?;
            let sensitive = navigator.abilities.result_set_type == ResultSetType::ScrollSensitive;
            if !sensitive || self.reread(navigator, slot, &mut row)? {
                navigator.row = row;
                break Place::On(number, slot);
            }
            navigator.sheet.remove(slot);
            // A later failure must leave the cursor by the same row.
            navigator.place = match navigator.place {
                Place::On(at, _) if at == number => Place::Gap(at),
                Place::On(at, slot) if at > number => Place::On(at - 1, slot),
                Place::Gap(at) if at > number => Place::Gap(at - 1),
                place => place,
            };
            number -= u64::from(!forward);
        };
        (navigator.place, navigator.deleted) = (place, false);
        Ok(matches!(place, Place::On(..)))
    }

    /// Brings `row`, which is the sheet's at `slot`, up to date. Returns false if it is gone.
    pub(super) fn reread(
        &self,
        navigator: &mut Navigator,
        slot: Slot,
        row: &mut Block,
    ) -> Result<bool> {
        let query = navigator.query()?;
        let key = query.key(row)?;
        let Some(fresh) = self.with_session(|session, by| session.reread_row(query, &key, by))?
        else {
            return Ok(false);
        };
        if !fresh.has_same_rows(row)? {
            navigator.sheet.revise(slot, &fresh)?;
            *row = fresh;
        }
        Ok(true)
    }

    pub(super) fn with_session<T>(
        &self,
        work: impl FnOnce(&mut Session, Caller) -> Result<T>,
    ) -> Result<T> {
        self.statement.as_ref().ok_or_else(super::closed)?.with(|statement, session| {
            self.ensure_open()?;
            work(session, Caller { owner: statement.owner, limits: statement.limits })
        })
    }

    fn show(&mut self, navigator: &mut Navigator) -> Result<()> {
        self.block.clear();
        (self.readable, self.reached, self.first_cell) = (0, 0, 0);
        self.after_last = navigator.place == Place::AfterLast;
        let (width, query) = (self.columns.list.len(), navigator.abilities.query.as_deref());
        let on_row = matches!(navigator.place, Place::On(..)) && !navigator.inserting;
        if let Some(query) = query {
            query.set_current(on_row.then(|| query.key(&navigator.row).ok()).flatten());
        }
        match navigator.place {
            _ if navigator.inserting => self.block.push_null_row(width)?,
            Place::On(number, slot) => {
                self.passed = number - 1;
                match (query, &navigator.view) {
                    (Some(_), _) => self.block.copy_from(&navigator.row),
                    (_, Some(view)) => view.ledger().load(navigator.anchor, &mut self.block)?,
                    _ => navigator.sheet.load(slot, &mut self.block)?,
                }
            }
            _ => return Ok(()),
        }
        if navigator.abilities.max_field_size > 0 {
            self.block.cut_values(navigator.abilities.max_field_size)?;
        }
        for change in &navigator.changes {
            self.show_change(query, change)?;
        }
        (self.readable, self.reached) = (width, 1);
        Ok(())
    }

    pub(super) fn show_change(
        &mut self,
        query: Option<&KeyedQuery>,
        change: &Change,
    ) -> Result<()> {
        let shows_it = |&column: &usize| is_same_column(query, column, change.column);
        for column in (0..self.columns.list.len()).filter(shows_it) {
            self.block.replace(column, change.value.as_ref())?;
        }
        Ok(())
    }
}

pub(super) fn is_same_column(query: Option<&KeyedQuery>, one: usize, other: usize) -> bool {
    query.map_or(one == other, |query| query.is_same_column(one, other))
}

#[cold]
pub(super) fn forward_only() -> SqlError {
    let message = "the result set is forward-only; create its statement with a scrollable type";
    SqlError::new(state::INVALID_CURSOR_STATE, message)
}
