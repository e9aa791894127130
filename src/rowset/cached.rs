//! JDBC's `CachedRowSet`: filling, paging and copying.

use std::sync::Arc;

use jiff::tz::TimeZone;

use super::accept::Uncommitted;
use super::{OptimisticProvider, RowSet, RowSetMetaData, SyncProvider, SyncResolver, extends};
use crate::error::{Result, SqlError, state};
use crate::jdbc::{ColumnIndex, Connection, Event, ResultSet, without_panic};
use crate::rows::{Block, Columns, Filter, Ledger, Lens, RowStore, View};
use crate::types::Value;

/// Rows that need no connection. Changes wait in it until
/// [`accept_changes`](Self::accept_changes) writes them back.
///
/// ```
/// # fn main() -> odbridge::Result<()> {
/// # let connection = odbridge::DriverManager::get_connection("odbc:Driver=SQLite3;Database=:memory:")?;
/// # connection.execute("CREATE TABLE coffees (name VARCHAR(32) PRIMARY KEY, bags INTEGER)", ())?;
/// # connection.execute("INSERT INTO coffees VALUES ('Mocha', 3)", ())?;
/// let mut coffees = odbridge::CachedRowSet::new();
/// coffees.populate(&mut connection.query("SELECT name, bags FROM coffees", ())?)?;
/// coffees.first()?;
/// coffees.update_int("bags", 50)?;
/// coffees.update_row()?;
/// assert_eq!(connection.query_one::<i32>("SELECT bags FROM coffees", ())?, 3);
/// coffees.accept_changes_with(&connection)?;
/// assert_eq!(connection.query_one::<i32>("SELECT bags FROM coffees", ())?, 50);
/// # Ok(()) }
/// ```
#[derive(Debug)]
pub struct CachedRowSet(pub(super) RowSet);

extends!(CachedRowSet, 0: RowSet);

/// What a disconnected row set knows beside its rows.
#[derive(Clone)]
pub(super) struct Cache {
    pub table_name: Option<String>,
    /// The table that the present rows came from, if that is known.
    pub found_table: Option<String>,
    /// Numbers from 1, as are the next.
    pub key_columns: Vec<usize>,
    pub match_columns: Vec<usize>,
    pub page_size: u64,
    pub show_deleted: bool,
    pub predicate: Option<super::Predicate>,
    pub time_zone: Option<TimeZone>,
    pub keys_from_document: bool,
    pub provider: Arc<dyn SyncProvider>,
    pub conflicts: Option<SyncResolver>,
    pub uncommitted: Option<Uncommitted>,
}

impl Default for Cache {
    fn default() -> Self {
        Self {
            table_name: None,
            found_table: None,
            key_columns: Vec::new(),
            match_columns: Vec::new(),
            page_size: 0,
            show_deleted: false,
            predicate: None,
            time_zone: None,
            keys_from_document: false,
            provider: Arc::new(OptimisticProvider),
            conflicts: None,
            uncommitted: None,
        }
    }
}

impl Cache {
    pub fn filter(&self, columns: Arc<Columns>) -> Option<Filter> {
        let predicate = self.predicate.clone()?;
        Some(Arc::new(move |row| {
            without_panic("the filter", || predicate(&ResultSet::on_row(&columns, row)))
        }))
    }

    /// Takes rows in place of the present ones. After an error nothing has changed.
    pub fn open(&mut self, columns: Arc<Columns>, ledger: Ledger) -> Result<ResultSet> {
        let lens = Lens {
            page: (self.page_size > 0).then_some(0..self.page_size),
            show_deleted: self.show_deleted,
            filter: self.filter(Arc::clone(&columns)),
        };
        let view = View::new(ledger, lens)?;
        (self.found_table, self.conflicts) = (None, None);
        Ok(ResultSet::cached(columns, view))
    }

    /// Pages keep little in memory.
    pub fn new_store(&self) -> RowStore {
        if self.page_size > 0 { RowStore::default() } else { RowStore::new(usize::MAX) }
    }
}

impl RowSet {
    pub(super) fn read_through_provider(&mut self, connection: Option<&Connection>) -> Result<()> {
        let provider = Arc::clone(&self.cache.provider);
        let mut rows = without_panic("the sync provider", || provider.read_data(self, connection))?;
        self.take_rows(&mut rows)
    }

    fn take_rows(&mut self, source: &mut ResultSet) -> Result<()> {
        let (columns, table) = source.settled_columns()?;
        let (mut store, width) = (self.cache.new_store(), columns.list.len());
        let limit = Some(self.properties.max_rows).filter(|&rows| rows > 0).unwrap_or(u64::MAX);
        while store.rows() < limit {
            let (block, rows, _) = source.unread_rows()?;
            let count = rows.len().min(usize::try_from(limit - store.rows()).unwrap_or(usize::MAX));
            if count == 0 {
                break;
            }
            for first in rows.take(count).map(|row| row * block.width()) {
                let copy = |to: &mut Block| {
                    (first..first + width).try_for_each(|at| to.copy_cell(block, at))
                };
                store.push_with(copy)?;
            }
            source.pass_rows(count);
        }
        let mut rows = self.cache.open(Arc::new(columns), Ledger::new(Arc::new(store)))?;
        source.get_warnings()?.into_iter().for_each(|warning| rows.warn(warning));
        self.cache.found_table = table;
        self.install(rows);
        Ok(())
    }
}

impl Default for CachedRowSet {
    fn default() -> Self {
        Self::new()
    }
}

impl CachedRowSet {
    /// A row set with no columns and no rows.
    pub fn new() -> Self {
        Self(RowSet::new(false))
    }

    /// Takes the rows after the cursor of `rows`, in place of the present ones and their changes.
    ///
    /// If it fails, the row set stays as it was.
    pub fn populate(&mut self, rows: &mut ResultSet) -> Result<()> {
        self.0.take_rows(rows)
    }

    /// Gives the row set these columns and no rows, to be filled through the insert row.
    pub fn set_meta_data(&mut self, meta_data: &RowSetMetaData) -> Result<()> {
        self.empty(meta_data.shared_columns())
    }

    /// Drops the rows and their changes, and keeps the columns.
    pub fn release(&mut self) -> Result<()> {
        let table = self.cache.found_table.clone();
        self.empty(self.shared_columns()).map(|()| self.cache.found_table = table)
    }

    fn empty(&mut self, columns: Arc<Columns>) -> Result<()> {
        let rows = self.cache.open(columns, Ledger::new(Arc::default()))?;
        self.install(rows);
        Ok(())
    }

    /// The number of rows that the cursor can reach.
    pub fn size(&self) -> Result<u64> {
        let view = self.view()?;
        if !view.is_behind() {
            return Ok(view.rows());
        }
        let mut view = view.clone();
        view.catch_up().map(|()| view.rows())
    }

    /// Tells the listeners that the row set has changed, if its size is a multiple of `rows`. It is
    /// for code that fills a row set one row at a time.
    pub fn row_set_populated(&self, rows: u64) -> Result<()> {
        let rest = self.size()?.checked_rem(rows);
        if rest.ok_or_else(|| SqlError::invalid_argument("`rows` must be above 0"))? == 0 {
            self.announce(Event::RowSetChanged);
        }
        Ok(())
    }

    /// Shows so many rows at a time, from the next filling on. Zero, the default, shows all.
    ///
    /// The query runs once, and the rows that outgrow 16 MB wait in a temporary file.
    pub fn set_page_size(&mut self, rows: u64) {
        self.cache.page_size = rows;
    }

    /// The page size; zero if there are no pages.
    pub fn get_page_size(&self) -> u64 {
        self.cache.page_size
    }

    /// Turns to the next page, if there is one, before its first row. Changes stay pending.
    pub fn next_page(&mut self) -> Result<bool> {
        self.turn(u64::checked_add)
    }

    /// Turns to the page before, if there is one.
    pub fn previous_page(&mut self) -> Result<bool> {
        self.turn(u64::checked_sub)
    }

    fn turn(&mut self, step: fn(u64, u64) -> Option<u64>) -> Result<bool> {
        let view = self.view()?;
        let unpaged = "the row set has no pages: set a page size before filling it";
        let page = view.lens().page.clone();
        let page = page.ok_or_else(|| SqlError::new(state::WRONG_SEQUENCE, unpaged))?;
        let (size, rows) = (page.end - page.start, view.ledger().store().rows());
        let Some(start) = step(page.start, size).filter(|&start| start < rows) else {
            return Ok(false);
        };
        let view =
            view.with_lens(Lens { page: Some(start..start + size), ..view.lens().clone() })?;
        self.set_view(view, true).map(|()| true)
    }

    /// The same settings on other rows, without the listeners or the filter.
    pub(super) fn sibling(&self, view: View) -> Self {
        let mut sibling = Self::new();
        sibling.properties = self.properties.clone();
        sibling.cache =
            Cache { predicate: None, conflicts: None, uncommitted: None, ..self.cache.clone() };
        sibling.install(ResultSet::cached(self.shared_columns(), view));
        sibling
    }

    fn unfiltered(&self) -> Result<Lens> {
        Ok(Lens { filter: None, ..self.view()?.lens().clone() })
    }

    /// Another cursor on the same rows, for any thread. Each sees the other's changes at its next
    /// move, until one is filled again.
    pub fn create_shared(&self) -> Result<Self> {
        Ok(self.sibling(self.view()?.with_lens(self.unfiltered()?)?))
    }

    /// A row set with the same settings, rows and pending changes, which then goes its own way.
    pub fn create_copy(&self) -> Result<Self> {
        Ok(self.sibling(self.view()?.copy(self.unfiltered()?)?))
    }

    /// A copy with the settings and the columns, and no rows.
    pub fn create_copy_schema(&self) -> Result<Self> {
        let mut copy = self.sibling(View::plain(Arc::default()));
        copy.release().map(|()| copy)
    }

    /// A copy that is scrollable and updatable, and has no key columns, match columns or limits.
    pub fn create_copy_no_constraints(&self) -> Result<Self> {
        let (mut copy, plain) = (self.create_copy()?, Self::new());
        (copy.cache.key_columns, copy.cache.match_columns) = (Vec::new(), Vec::new());
        (copy.properties.max_rows, copy.properties.max_field_size) = (0, 0);
        copy.set_type(plain.properties.result_set_type);
        copy.set_concurrency(plain.properties.concurrency);
        Ok(copy)
    }

    /// A read-only cursor of its own on the rows that this one can reach.
    pub fn to_result_set(&self) -> Result<ResultSet> {
        Ok(ResultSet::cached(self.shared_columns(), View::plain(self.view()?.snapshot()?)))
    }

    /// The values of each row that the cursor can reach, and that is not deleted.
    pub fn to_collection(&self) -> Result<Vec<Vec<Value>>> {
        let width = self.shared_columns().list.len();
        let values = |row: &ResultSet| (1..=width).map(|column| row.get_object(column)).collect();
        self.to_result_set()?.map_rows(values).collect()
    }

    /// As [`to_collection`](Self::to_collection), for one column.
    pub fn to_collection_of(&self, column: impl ColumnIndex) -> Result<Vec<Value>> {
        let number = self.index_of(column)? + 1;
        self.to_result_set()?.map_rows(|row| row.get_object(number)).collect()
    }
}
