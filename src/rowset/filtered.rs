//! JDBC's `FilteredRowSet`.

use std::sync::Arc;

use super::cached::Cache;
use super::{CachedRowSet, WebRowSet, extends};
use crate::error::Result;
use crate::jdbc::ResultSet;
use crate::rows::Lens;

/// Says whether a row belongs. It is given a result that stands on that row.
pub type Predicate = Arc<dyn Fn(&ResultSet) -> Result<bool> + Send + Sync>;

/// A cached row set that shows only the rows that a predicate accepts.
///
/// `update_row` and `insert_row` refuse a row that it would not accept, with SQLSTATE 44000.
/// Hidden rows keep their pending changes, and are still written back and written to XML.
///
/// ```
/// # fn main() -> odbridge::Result<()> {
/// # let connection = odbridge::DriverManager::get_connection("odbc:Driver=SQLite3;Database=:memory:")?;
/// let mut prices = odbridge::FilteredRowSet::new();
/// prices.populate(&mut connection.query("VALUES (5), (8), (13)", ())?)?;
/// prices.set_filter(|row| Ok(row.get_int(1)? < 10))?;
/// assert_eq!(prices.size()?, 2);
/// # Ok(()) }
/// ```
#[derive(Debug, Default)]
pub struct FilteredRowSet(WebRowSet);

extends!(FilteredRowSet, 0: WebRowSet);

impl From<CachedRowSet> for FilteredRowSet {
    fn from(rows: CachedRowSet) -> Self {
        Self(rows.into())
    }
}

impl FilteredRowSet {
    /// A row set with no rows and no filter.
    pub fn new() -> Self {
        Self::default()
    }

    /// Replaces the filter, and moves before the first row. It is asked about each row now, and
    /// later about each row that is new or changes. If it fails now, the old filter stays.
    pub fn set_filter(
        &mut self,
        predicate: impl Fn(&ResultSet) -> Result<bool> + Send + Sync + 'static,
    ) -> Result<()> {
        self.replace_filter(Some(Arc::new(predicate)))
    }

    /// Shows all rows again, and moves before the first.
    pub fn clear_filter(&mut self) -> Result<()> {
        self.replace_filter(None)
    }

    /// The filter, if there is one.
    pub fn get_filter(&self) -> Option<&Predicate> {
        self.cache.predicate.as_ref()
    }

    fn replace_filter(&mut self, predicate: Option<Predicate>) -> Result<()> {
        let (cache, view) = (Cache { predicate, ..Cache::default() }, self.view()?);
        let filter = cache.filter(self.shared_columns());
        let view = view.with_lens(Lens { filter, ..view.lens().clone() })?;
        self.cache.predicate = cache.predicate;
        self.set_view(view, true)
    }
}
