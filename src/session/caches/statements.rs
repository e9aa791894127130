//! Closed prepared statements, kept scanned and prepared for the next user of the same SQL.

use std::collections::HashMap;
use std::sync::Arc;

use crate::rows::Block;
use crate::session::execute::command::Command;
use crate::sql::Sql;

/// What is known of a prepared statement's text.
#[derive(Clone)]
pub(crate) struct Scanned {
    pub text: Arc<str>,
    pub sql: Arc<Sql>,
    /// The cache's, when the statement was made.
    epoch: u64,
}

pub(in crate::session) struct Cached {
    pub scanned: Scanned,
    pub command: Box<Command>,
    pub spare_block: Block,
}

/// An entry is out of the cache while a statement uses it.
#[derive(Default)]
pub(in crate::session) struct StatementCache {
    capacity: usize,
    /// Each with the count of uses at its last one.
    entries: HashMap<Arc<str>, (Cached, u64)>,
    /// Freeing a plan runs SQL, which must not come between `BEGIN` and `SET TRANSACTION`.
    retired: Vec<Cached>,
    uses: u64,
    epoch: u64,
}

impl StatementCache {
    /// Gives up the entries, and those that are in use when they come back.
    pub(super) fn retire(&mut self) {
        self.retired.extend(self.entries.drain().map(|(_, (cached, _))| cached));
        self.epoch += 1;
    }

    #[inline]
    pub(super) fn free_retired(&mut self) {
        self.retired.clear();
    }

    pub fn set_capacity(&mut self, count: usize) {
        self.retire();
        self.free_retired();
        self.capacity = count;
    }

    #[inline]
    pub fn is_enabled(&self) -> bool {
        self.capacity > 0
    }

    pub fn scanned(&self, text: &str, sql: Sql) -> Scanned {
        Scanned { text: text.into(), sql: Arc::new(sql), epoch: self.epoch }
    }

    #[inline]
    pub fn take(&mut self, text: &str) -> Option<Cached> {
        if self.entries.is_empty() { None } else { self.entries.remove(text).map(|it| it.0) }
    }

    #[inline]
    pub fn would_keep(&self, scanned: &Scanned) -> bool {
        // What a backslash means can change without a word, inside a routine.
        self.is_enabled()
            && scanned.epoch == self.epoch
            && !scanned.text.contains('\\')
            && scanned.sql.parts.iter().any(|part| part.shape.is_worth_a_plan())
    }

    pub fn insert(&mut self, cached: Cached) {
        self.free_retired();
        self.uses += 1;
        self.entries.insert(Arc::clone(&cached.scanned.text), (cached, self.uses));
        if self.entries.len() > self.capacity {
            let oldest = self.entries.values().map(|(_, last_use)| *last_use).min();
            self.entries.retain(|_, (_, last_use)| Some(*last_use) != oldest);
        }
    }
}
