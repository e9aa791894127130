//! JDBC's `ResultSet`: its life, its cursor and its properties.

mod cached;
mod custom;
mod departure;
mod getters;
mod index;
mod listeners;
mod mapping;
mod meanings;
mod navigator;
mod opening;
mod runs;
mod scrolling;
mod structured;
mod updates;

use std::cell::Cell;
use std::fmt;
use std::sync::Arc;

pub use index::ColumnIndex;
pub(crate) use listeners::Event;
pub use listeners::RowSetListener;
pub use mapping::{FromRow, MappedRows};

use super::origins::DeferredOrigins;
use super::statement_core::StatementCore;
use super::{
    Concurrency, FetchDirection, Holdability, ResultSetMetaData, ResultSetType, Statement,
};
use crate::error::{Result, SqlError, SqlWarning, Warnings, state};
use crate::rows::{Block, Columns};
use crate::session::{Abilities, ClosedFlag, Feed, Limits};
use navigator::Navigator;

/// The rows of a query, and a cursor that starts before the first.
///
/// Columns count from 1, and can be read in any order and any number of times. Getters of
/// primitives give 0 or false for NULL, as in JDBC; [`get`](Self::get) is the strict form.
///
/// ```
/// # fn main() -> odbridge::Result<()> {
/// # let connection = odbridge::DriverManager::get_connection("odbc:Driver=SQLite3;Database=:memory:")?;
/// let mut rows = connection.query("SELECT 'Mocha' AS name, NULL AS cups", ())?;
/// while rows.next()? {
///     assert_eq!(rows.get_string("name")?.as_deref(), Some("Mocha"));
///     assert_eq!((rows.get_int(2)?, rows.was_null()?), (0, true));
///     assert_eq!(rows.get::<Option<i32>>("cups")?, None);
/// }
/// # Ok(()) }
/// ```
pub struct ResultSet {
    block: Block,
    /// The place in the block of the current row's first cell.
    first_cell: usize,
    /// The columns that getters may read: all of them on a row, and none elsewhere.
    readable: usize,
    /// The rows of the block that the cursor has reached.
    reached: usize,
    /// The rows before the block.
    passed: u64,
    after_last: bool,
    /// The next block, where a look ahead has fetched it.
    ahead: Option<Block>,
    feed: Feed,
    more: bool,
    closed: Arc<ClosedFlag>,
    was_null: Cell<bool>,
    columns: Arc<Columns>,
    types: structured::KnownTypes,
    statement: Option<Arc<StatementCore>>,
    holdability: Holdability,
    fetch_size: usize,
    warnings: Warnings,
    /// Present if the result scrolls or has a key. The block then holds the current row alone.
    navigator: Option<Box<Navigator>>,
    /// Why the result can do less than its statement asked.
    downgrade: Option<String>,
}

impl ResultSet {
    pub(super) fn closed_flag(&self) -> &Arc<ClosedFlag> {
        &self.closed
    }

    #[inline]
    fn ensure_open(&self) -> Result<()> {
        if self.closed.is_set() { Err(closed()) } else { Ok(()) }
    }

    /// Moves to the next row. Returns false once there is none.
    #[inline]
    #[allow(clippy::should_implement_trait, reason = "it is JDBC's method, and lends the row")]
    pub fn next(&mut self) -> Result<bool> {
        self.ensure_open()?;
        if self.reached == self.block.rows() && !self.next_block()? {
            return Ok(false);
        }
        self.readable = self.columns.list.len();
        self.first_cell = self.reached * self.readable;
        self.reached += 1;
        Ok(true)
    }

    #[inline(never)]
    fn next_block(&mut self) -> Result<bool> {
        if self.navigator.is_some() {
            return self.navigate(|result, it| result.step(it, 1)).inspect(|_| self.reached = 0);
        }
        self.passed += self.reached as u64;
        (self.readable, self.reached) = (0, 0);
        let mut block = self.ahead.take().unwrap_or_else(|| {
            self.block.clear();
            std::mem::take(&mut self.block)
        });
        let outcome = if block.rows() == 0 { self.fetch(&mut block) } else { Ok(()) };
        self.block = block;
        outcome?;
        self.after_last = self.block.rows() == 0;
        Ok(!self.after_last)
    }

    /// Puts the next rows into an empty block, which stays empty at the end.
    fn fetch(&mut self, block: &mut Block) -> Result<()> {
        while self.more && block.rows() == 0 {
            self.more = match (&mut self.feed, &self.statement) {
                (Feed::Stored(replay), _) => replay.next(block)?,
                (Feed::Command, Some(core)) => core.with(|statement, session| {
                    // Another thread may have run the statement again meanwhile.
                    if self.closed.is_set() {
                        return Err(closed());
                    }
                    let more = session.fetch(
                        statement.id,
                        statement.owner,
                        &Limits { fetch_size: self.fetch_size, ..statement.limits },
                        block,
                    );
                    self.warnings.take_from(&mut session.warnings);
                    more
                })?,
                (Feed::Command, None) => false,
            };
        }
        Ok(())
    }

    /// The statement that can still tell the columns' origins, if they are not known yet.
    fn origin_source(&self) -> Option<&Arc<StatementCore>> {
        let is_open = matches!(self.feed, Feed::Command) && self.columns.origins.get().is_none();
        self.statement.as_ref().filter(|_| is_open)
    }

    /// Asks the driver where the columns come from.
    pub(crate) fn load_origins(&self) -> Result<()> {
        self.ensure_open()?;
        self.origin_source().map_or(Ok(()), |core| {
            core.with(|statement, session| session.describe_origins(statement.id, &self.columns))
        })
    }

    /// The result's columns.
    pub fn get_meta_data(&self) -> Result<ResultSetMetaData> {
        self.ensure_open()?;
        let asked = self.origin_source().map(|core| {
            core.with(|statement, session| match session.driver.is_stranger {
                true => Ok(Some(DeferredOrigins::new(core, &self.columns))),
                false => session.describe_origins(statement.id, &self.columns).map(|()| None),
            })
        });
        let deferred = asked.transpose()?.flatten();
        let navigator = self.navigator.as_ref();
        let updatable = navigator.filter(|it| it.abilities.concurrency == Concurrency::Updatable);
        let writable = (0..self.columns.list.len())
            .map(|column| updatable.is_some_and(|it| it.is_writable(column)));
        let types = self.columns.hides_types().then(|| self.column_types().cloned()).transpose()?;
        Ok(ResultSetMetaData::new(Arc::clone(&self.columns))
            .with_deferred(deferred)
            .with_types(types)
            .with_identities(self.unflagged_identities()?)
            .with_fractions(self.hidden_fractions()?)
            .with_writable(writable.collect()))
    }

    /// The statement that made the result, if one did.
    pub fn get_statement(&self) -> Result<Option<Statement>> {
        self.ensure_open().map(|()| {
            self.statement.clone().filter(|core| !core.hidden).map(|core| Statement { core })
        })
    }

    /// How the cursor moves.
    pub fn get_type(&self) -> Result<ResultSetType> {
        self.ensure_open()?;
        Ok(self
            .navigator
            .as_ref()
            .map_or(ResultSetType::ForwardOnly, |it| it.abilities.result_set_type))
    }

    /// Whether rows can be changed through the result.
    pub fn get_concurrency(&self) -> Result<Concurrency> {
        self.ensure_open()?;
        Ok(self.navigator.as_ref().map_or(Concurrency::ReadOnly, |it| it.abilities.concurrency))
    }

    /// Whether the result outlives a commit.
    pub fn get_holdability(&self) -> Result<Holdability> {
        self.ensure_open().map(|()| self.holdability)
    }

    /// Hints how many rows to get from the database at a time.
    pub fn set_fetch_size(&mut self, rows: usize) -> Result<()> {
        self.ensure_open().map(|()| self.fetch_size = rows)
    }

    /// The fetch size; zero if none was set.
    pub fn get_fetch_size(&self) -> Result<usize> {
        self.ensure_open().map(|()| self.fetch_size)
    }

    /// Hints the order in which rows will be read. A forward-only result takes only `Forward`.
    pub fn set_fetch_direction(&mut self, direction: FetchDirection) -> Result<()> {
        self.ensure_open()?;
        match self.navigator.as_mut().filter(|navigator| navigator.abilities.scrolls()) {
            Some(navigator) => navigator.fetch_direction = direction,
            None if direction == FetchDirection::Forward => {}
            None => return Err(navigator::forward_only()),
        }
        Ok(())
    }

    /// The fetch direction.
    pub fn get_fetch_direction(&self) -> Result<FetchDirection> {
        self.ensure_open()?;
        Ok(self.navigator.as_ref().map_or(FetchDirection::Forward, |it| it.fetch_direction))
    }

    /// The warnings of fetching rows, since they were last cleared.
    pub fn get_warnings(&self) -> Result<Vec<SqlWarning>> {
        self.ensure_open().map(|()| self.warnings.to_vec())
    }

    pub(crate) fn warn(&mut self, warning: SqlWarning) {
        self.warnings.push(warning);
    }

    /// Forgets the warnings.
    pub fn clear_warnings(&mut self) -> Result<()> {
        self.ensure_open().map(|()| self.warnings.clear())
    }

    /// Frees the rows. Dropping does the same, and closing again does nothing.
    pub fn close(&mut self) -> Result<()> {
        let block = std::mem::take(&mut self.block);
        self.navigator = None;
        (self.readable, self.reached, self.ahead, self.feed) = (0, 0, None, Feed::Command);
        if let Some(core) = self.statement.take().filter(|_| !self.closed.is_set()) {
            release(core, &self.closed, block);
        }
        self.closed.set();
        Ok(())
    }

    /// Whether the result was closed, by itself or by its statement or connection.
    pub fn is_closed(&self) -> bool {
        self.closed.is_set() || self.statement.as_ref().is_some_and(|core| core.is_closed())
    }
}

/// Tells the statement that its result is closed, and gives it the block for its next one.
#[inline]
fn release(core: Arc<StatementCore>, closed: &Arc<ClosedFlag>, mut block: Block) {
    let completed = core.with(|statement, session| {
        block.clear();
        statement.execution.spare_block = block;
        Ok(statement.close_result(session, closed) && statement.close_on_completion)
    });
    match completed {
        Ok(true) => core.close(),
        Ok(false) => {}
        // Unless the handle is lent, the statement is closed, and then so is the result.
        Err(_) => {
            let (later, closed) = (Arc::clone(&core), Arc::clone(closed));
            core.shared.defer(move || release(later, &closed, Block::default()));
        }
    }
}

#[cold]
fn closed() -> SqlError {
    SqlError::new(state::INVALID_CURSOR_STATE, "the result set is closed")
}

impl Drop for ResultSet {
    fn drop(&mut self) {
        let _ = self.close();
    }
}

impl fmt::Debug for ResultSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let labels: Vec<_> = self.columns.list.iter().map(|column| &column.label).collect();
        f.debug_struct("ResultSet")
            .field("columns", &labels)
            .field("row", &self.get_row().ok())
            .finish_non_exhaustive()
    }
}
