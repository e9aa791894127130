//! JDBC's `RowSetProvider` and `RowSetFactory`.

use std::sync::Arc;

use super::{CachedRowSet, FilteredRowSet, JdbcRowSet, JoinRowSet, SyncProvider, WebRowSet};

/// Gives factories of row sets.
#[derive(Debug)]
#[non_exhaustive]
pub struct RowSetProvider;

impl RowSetProvider {
    /// A factory whose row sets are those of each type's `new`.
    pub fn new_factory() -> RowSetFactory {
        Self::new_factory_with(Arc::new(super::OptimisticProvider))
    }

    /// A factory whose disconnected row sets read and write through `provider`.
    pub fn new_factory_with(provider: Arc<dyn SyncProvider>) -> RowSetFactory {
        RowSetFactory(provider)
    }
}

/// Makes empty row sets.
#[derive(Clone, Debug)]
pub struct RowSetFactory(Arc<dyn SyncProvider>);

impl RowSetFactory {
    /// A connected row set.
    pub fn create_jdbc_row_set(&self) -> JdbcRowSet {
        JdbcRowSet::new()
    }

    /// A disconnected row set.
    pub fn create_cached_row_set(&self) -> CachedRowSet {
        let mut row_set = CachedRowSet::new();
        row_set.set_sync_provider(Arc::clone(&self.0));
        row_set
    }

    /// A disconnected row set that reads and writes XML.
    pub fn create_web_row_set(&self) -> WebRowSet {
        self.create_cached_row_set().into()
    }

    /// A row set that shows only some of its rows.
    pub fn create_filtered_row_set(&self) -> FilteredRowSet {
        self.create_cached_row_set().into()
    }

    /// A row set that joins others.
    pub fn create_join_row_set(&self) -> JoinRowSet {
        let mut row_set = JoinRowSet::new();
        row_set.set_sync_provider(Arc::clone(&self.0));
        row_set
    }
}

impl Default for RowSetFactory {
    fn default() -> Self {
        RowSetProvider::new_factory()
    }
}
