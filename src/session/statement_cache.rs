//! Closed prepared statements, kept scanned and prepared for the next user of the same SQL.

use std::collections::HashMap;
use std::sync::Arc;

use super::command::Command;
use super::{CommandId, Session};
use crate::error::Result;
use crate::rows::Block;
use crate::sql::Sql;

/// What is known of a prepared statement's text.
#[derive(Clone)]
pub(crate) struct Scanned {
    pub text: Arc<str>,
    pub sql: Arc<Sql>,
    /// The cache's, when the statement was made.
    epoch: u64,
}

struct Entry {
    scanned: Scanned,
    command: Box<Command>,
    spare_block: Block,
    last_use: u64,
}

/// An entry is out of the cache while a statement uses it.
#[derive(Default)]
pub(super) struct StatementCache {
    capacity: usize,
    entries: HashMap<Arc<str>, Entry>,
    uses: u64,
    epoch: u64,
}

impl StatementCache {
    /// Drops the entries, and those that are in use when they come back.
    pub fn clear(&mut self) {
        self.entries.clear();
        self.epoch += 1;
    }

    fn insert(&mut self, scanned: Scanned, command: Box<Command>, spare_block: Block) {
        self.uses += 1;
        let entry = Entry { scanned, command, spare_block, last_use: self.uses };
        self.entries.insert(Arc::clone(&entry.scanned.text), entry);
        if self.entries.len() > self.capacity {
            let oldest = self.entries.values().map(|entry| entry.last_use).min();
            self.entries.retain(|_, entry| Some(entry.last_use) != oldest);
        }
    }
}

/// A statement's share of the cache.
pub(crate) struct Checkout {
    pub scanned: Scanned,
    pub command: CommandId,
    pub spare_block: Block,
}

impl Session {
    pub fn set_max_statements(&mut self, count: usize) {
        self.statement_cache.clear();
        self.statement_cache.capacity = count;
    }

    pub fn pools_statements(&self) -> bool {
        self.statement_cache.capacity > 0
    }

    /// A command for the text: the one that the cache holds, or else a new one.
    #[inline]
    pub fn check_out(&mut self, text: &str) -> Result<Checkout> {
        let cache = &mut self.statement_cache;
        let found = if cache.entries.is_empty() { None } else { cache.entries.remove(text) };
        let Some(Entry { scanned, command, spare_block, .. }) = found else {
            let (sql, epoch) =
                (Arc::new(self.parse(text, true, true)?), self.statement_cache.epoch);
            let scanned = Scanned { text: text.into(), sql, epoch };
            return Ok(Checkout {
                scanned,
                command: self.add_command(),
                spare_block: Block::default(),
            });
        };
        Ok(Checkout {
            scanned,
            command: CommandId(self.commands.insert(Some(command))),
            spare_block,
        })
    }

    /// Removes the command, and keeps it if the cache has a use for it.
    #[inline]
    pub fn check_in(&mut self, checkout: Checkout) {
        let Checkout { scanned, command: id, spare_block } = checkout;
        // What a backslash means can change without a word, inside a routine.
        let wanted = self.pools_statements()
            && scanned.epoch == self.statement_cache.epoch
            && !scanned.text.contains('\\')
            && self.close_cursor(id).is_ok();
        let kept = self.commands.get_mut(id.0).filter(|_| wanted).and_then(Option::take);
        self.remove_command(id);
        if let Some(mut command) = kept
            && command.bequeath(&self.facts)
        {
            self.statement_cache.insert(scanned, command, spare_block);
        }
    }
}
