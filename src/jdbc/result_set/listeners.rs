//! JDBC's `RowSetListener`.

use std::sync::Arc;

use super::Abilities;
use super::ResultSet;
use crate::jdbc::tell_listener;
use crate::rows::RowStore;

/// Hears what happens to a [`RowSet`](crate::RowSet), on the thread that caused it.
#[allow(unused_variables)]
pub trait RowSetListener: Send + Sync {
    /// The cursor has moved.
    fn cursor_moved(&self, rows: &ResultSet) {}

    /// A row was inserted, updated or deleted, or that was undone.
    fn row_changed(&self, rows: &ResultSet) {}

    /// Any of the rows may be different.
    fn row_set_changed(&self, rows: &ResultSet) {}
}

#[derive(Clone, Copy)]
pub(crate) enum Event {
    CursorMoved,
    RowChanged,
    RowSetChanged,
}

impl ResultSet {
    /// For a result that has listeners already, or whose cursor has not moved yet.
    pub(crate) fn set_listeners(&mut self, listeners: &[Arc<dyn RowSetListener>]) {
        if self.navigator.is_none() && !self.closed.is_set() {
            self.add_navigator(Abilities::read_only(false), RowStore::default());
        }
        self.navigator.iter_mut().for_each(|it| it.listeners = listeners.to_vec());
    }

    pub(crate) fn announce(&self, event: Event) {
        for listener in self.navigator.iter().flat_map(|it| &it.listeners) {
            tell_listener("a row set", || match event {
                Event::CursorMoved => listener.cursor_moved(self),
                Event::RowChanged => listener.row_changed(self),
                Event::RowSetChanged => listener.row_set_changed(self),
            });
        }
    }
}
