//! Closed prepared statements, kept scanned and prepared for the next user of the same SQL.

use std::sync::Arc;

use hashlink::LruCache;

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
pub(in crate::session) struct StatementCache {
    entries: LruCache<Arc<str>, Cached>,
    /// Freeing a plan runs SQL, which must not come between `BEGIN` and `SET TRANSACTION`.
    retired: Vec<Cached>,
    epoch: u64,
}

impl Default for StatementCache {
    fn default() -> Self {
        Self { entries: LruCache::new(0), retired: Vec::new(), epoch: 0 }
    }
}

impl StatementCache {
    /// Gives up the entries, and those that are in use when they come back.
    pub(super) fn retire(&mut self) {
        self.retired.extend(self.entries.drain().map(|(_, cached)| cached));
        self.epoch += 1;
    }

    #[inline]
    pub(super) fn free_retired(&mut self) {
        self.retired.clear();
    }

    pub fn free_all(&mut self) {
        self.retire();
        self.free_retired();
    }

    pub fn set_capacity(&mut self, count: usize) {
        self.free_all();
        self.entries.set_capacity(count);
    }

    #[inline]
    pub fn is_enabled(&self) -> bool {
        self.entries.capacity() > 0
    }

    pub fn scanned(&self, text: &str, sql: Sql) -> Scanned {
        Scanned { text: text.into(), sql: Arc::new(sql), epoch: self.epoch }
    }

    #[inline]
    pub fn take(&mut self, text: &str) -> Option<Cached> {
        if self.entries.is_empty() { None } else { self.entries.remove(text) }
    }

    #[inline]
    pub fn would_keep(&self, scanned: &Scanned) -> bool {
        // What a backslash means can change without a word, inside a routine.
        self.is_enabled()
            && scanned.epoch == self.epoch
            && !scanned.text.contains('\\')
            && scanned.sql.parts.iter().any(|part| part.is_worth_a_plan())
    }

    pub fn insert(&mut self, cached: Cached) {
        self.free_retired();
        self.entries.insert(Arc::clone(&cached.scanned.text), cached);
    }
}
