//! JDBC's `RowSet`: what all five kinds have.

use std::fmt;
use std::sync::Arc;

use super::cached::Cache;
use super::extends;
use super::properties::Properties;
use crate::error::{Result, SqlWarning};
use crate::jdbc::{ColumnIndex, Connection, Event, ResultSet, RowSetListener, no_such_index};
use crate::rows::{RowStore, View};

/// A [`ResultSet`], to which it derefs, with the command and the address that fill it.
///
/// It is the common part of [`JdbcRowSet`](super::JdbcRowSet) and
/// [`CachedRowSet`](super::CachedRowSet). Until it is filled it has no columns.
///
/// ```
/// let mut rows = odbridge::CachedRowSet::new();
/// rows.set_url("jdbc:odbc:Driver=SQLite3;Database=:memory:");
/// rows.set_command("SELECT ? * 7");
/// rows.set_int(1, 6)?;
/// rows.execute()?;
/// assert!(rows.next()?);
/// assert_eq!(rows.get_int(1)?, 42);
/// # Ok::<(), odbridge::SqlError>(())
/// ```
pub struct RowSet {
    pub(super) rows: ResultSet,
    pub(super) properties: Properties,
    listeners: Vec<Arc<dyn RowSetListener>>,
    /// It keeps a connection, and writes each change at once.
    pub(super) connected: bool,
    pub(super) connection: Option<Connection>,
    /// The address or the login was set since it connected.
    pub(super) readdressed: bool,
    pub(super) cache: Cache,
}

extends!(RowSet, rows: ResultSet);

impl RowSet {
    pub(super) fn new(connected: bool) -> Self {
        let empty = View::plain(Arc::new(RowStore::default()));
        let mut new = Self {
            rows: ResultSet::cached(Arc::default(), empty),
            properties: Properties::default(),
            listeners: Vec::new(),
            connected,
            connection: None,
            readdressed: false,
            cache: Cache::default(),
        };
        new.apply_properties();
        new
    }

    /// Passes on the properties that the rows act on.
    pub(super) fn apply_properties(&mut self) {
        let Properties { result_set_type, concurrency, type_map, .. } = &self.properties;
        self.rows.set_abilities(*result_set_type, *concurrency);
        self.rows.use_type_map(type_map.clone());
    }

    /// Takes other rows, and tells the listeners.
    pub(super) fn install(&mut self, mut rows: ResultSet) {
        // They are hints, and a result that cannot take one does without.
        let _ = self.rows.get_fetch_size().and_then(|size| rows.set_fetch_size(size));
        let _ = self.rows.get_fetch_direction().and_then(|it| rows.set_fetch_direction(it));
        rows.set_listeners(&self.listeners);
        self.rows = rows;
        self.apply_properties();
        self.rows.announce(Event::RowSetChanged);
    }

    /// The place from 0 of a column that there is.
    pub(super) fn index_of(&self, column: impl ColumnIndex) -> Result<usize> {
        index_in(&self.rows, column)
    }

    /// Adds a listener.
    pub fn add_row_set_listener(&mut self, listener: Arc<dyn RowSetListener>) {
        self.listeners.push(listener);
        self.rows.set_listeners(&self.listeners);
    }

    /// Removes a listener, if it was added.
    pub fn remove_row_set_listener(&mut self, listener: &Arc<dyn RowSetListener>) {
        self.listeners.retain(|known| !Arc::ptr_eq(known, listener));
        self.rows.set_listeners(&self.listeners);
    }

    /// The warnings of the last `execute`, and of reading its rows.
    pub fn get_row_set_warnings(&self) -> Result<Vec<SqlWarning>> {
        self.rows.get_warnings()
    }

    /// Frees the rows, and lets go of the connection. The row set can be filled again.
    pub fn close(&mut self) -> Result<()> {
        (self.connection, self.cache.conflicts, self.cache.uncommitted) = (None, None, None);
        self.rows.close()
    }
}

pub(super) fn index_in(rows: &ResultSet, column: impl ColumnIndex) -> Result<usize> {
    let (number, count) = (column.number(rows)?, rows.shared_columns().list.len());
    let index = number.checked_sub(1).filter(|&index| index < count);
    index.ok_or_else(|| no_such_index("column", number, count))
}

/// Leaves out the URL, the password and the parameters, which may be secrets.
impl fmt::Debug for RowSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RowSet")
            .field("command", &self.properties.command)
            .field("rows", &self.rows)
            .finish_non_exhaustive()
    }
}
