//! The one table of a connection's statements: each one's driver handle, settings and results.

mod navigation;
mod state;

use std::ffi::c_void;
use std::sync::{Arc, Weak};

use slab::Slab;

pub(crate) use navigation::{Abilities, downgrade_warning};
pub(crate) use state::{Current, How, OpenResult, StatementKind, StatementState};

use super::caches::Cached;
use super::{KeyedQuery, Scanned, Session};
use crate::error::{Result, SqlError, Warnings};
use crate::rows::Block;
use crate::session::execute::command::Command;
use crate::types::Holdability;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct StatementId(usize);

/// Each half is out of the table while it is in use, so that the session stays usable.
#[derive(Default)]
struct Entry {
    /// Made on first use.
    command: Option<Box<Command>>,
    /// The bridge's own entries have none.
    state: Option<Box<StatementState>>,
}

/// The bridge's own entries, which come first in the table.
#[derive(Clone, Copy)]
pub(super) enum Own {
    /// Statements with parameters.
    Prepared,
    /// Those without, which would cost the others their plan.
    Direct,
    /// Reading and writing the rows of keyed results have a handle each, so that both stay prepared.
    ReadRow,
    WriteRow,
    /// So has the query for the schema's version.
    Schema,
}

const OWN_ENTRIES: usize = 5;

impl From<Own> for StatementId {
    fn from(own: Own) -> Self {
        Self(own as usize)
    }
}

pub(super) struct Statements {
    entries: Slab<Entry>,
    /// The open results that `WHERE CURRENT OF` can name.
    named_cursors: Vec<Weak<KeyedQuery>>,
}

impl Statements {
    pub fn new() -> Self {
        let entries = (0..OWN_ENTRIES).map(|key| (key, Entry::default())).collect();
        Self { entries, named_cursors: Vec::new() }
    }

    /// Frees the handles.
    pub fn clear(&mut self) {
        for (_, entry) in &mut self.entries {
            if let Some(mut command) = std::mem::take(entry).command {
                command.keep_origins();
            }
        }
    }

    #[inline]
    pub fn command(&mut self, id: StatementId) -> Option<&mut Command> {
        self.entries.get_mut(id.0)?.command.as_deref_mut()
    }

    pub fn with_commands(&self, wanted: impl Fn(&Command) -> bool) -> Vec<StatementId> {
        let found =
            self.entries.iter().filter(|(_, it)| it.command.as_deref().is_some_and(&wanted));
        found.map(|(key, _)| StatementId(key)).collect()
    }

    pub fn named_cursors(&mut self) -> &mut Vec<Weak<KeyedQuery>> {
        &mut self.named_cursors
    }
}

/// What a closed statement leaves to its connection.
pub(crate) struct Closed {
    /// Present if it was prepared.
    pub text: Option<Arc<str>>,
    pub warnings: Warnings,
}

#[cold]
pub(crate) fn statement_closed() -> SqlError {
    SqlError::new(crate::error::state::WRONG_SEQUENCE, "the statement is closed")
}

impl Session {
    pub fn set_max_statements(&mut self, count: usize) {
        self.caches.statements().set_capacity(count);
    }

    pub fn pools_statements(&mut self) -> bool {
        self.caches.statements().is_enabled()
    }

    /// With `text` it is a prepared statement, which gets the cache's command if there is one.
    #[inline]
    pub fn open_statement(
        &mut self,
        kind: StatementKind,
        text: Option<&str>,
    ) -> Result<&StatementState> {
        let (scanned, command, spare_block) = match text {
            None => (None, None, Block::default()),
            Some(text) => match self.caches.statements().take(text) {
                Some(it) => (Some(it.scanned), Some(it.command), it.spare_block),
                None => {
                    let sql = self.parse(text, true, true)?;
                    (Some(self.caches.statements().scanned(text, sql)), None, Block::default())
                }
            },
        };
        let (budget, vacant) =
            (self.settings.memory_budget(), self.statements.entries.vacant_entry());
        let state =
            StatementState::new(StatementId(vacant.key()), kind, scanned, spare_block, budget);
        Ok(vacant.insert(Entry { command, state: None }).state.insert(state))
    }

    /// Its command stays in the cache if that has a use for it.
    #[inline]
    pub fn close_statement(&mut self, id: StatementId) -> Closed {
        let closed = self.close_cursor(id).inspect_err(|error| {
            self.debug(format_args!("a cursor was not closed: {error}"));
        });
        self.wire.take_last_run(id);
        let Some(Entry { command, state: Some(mut state) }) =
            self.statements.entries.try_remove(id.0)
        else {
            return Closed { text: None, warnings: Warnings::default() };
        };
        let text = state.scanned.as_ref().map(|scanned| Arc::clone(&scanned.text));
        let cache = self.caches.statements();
        if let Some(scanned) = state.scanned.take_if(|it| state.poolable && cache.would_keep(it))
            && let Some(mut command) = command.filter(|_| closed.is_ok())
            && command.reset_for_reuse(&self.driver)
        {
            let spare_block = std::mem::take(&mut state.execution.spare_block);
            cache.insert(Cached { scanned, command, spare_block });
        }
        let passed_on = state.passes_warnings_on.then(|| std::mem::take(&mut state.warnings));
        Closed { text, warnings: passed_on.unwrap_or_default() }
    }

    #[inline]
    pub fn has_statements(&self) -> bool {
        self.statements.entries.len() > OWN_ENTRIES
    }

    /// The user's statements, each with its text if it is prepared.
    pub fn open_statements(&self) -> impl Iterator<Item = (StatementId, Option<&Scanned>)> {
        let states = self.statements.entries.iter().filter_map(|(_, it)| it.state.as_deref());
        states.map(|state| (state.id, state.scanned.as_ref()))
    }

    /// Lends out a statement's settings and results, and keeps the warnings of `work` as its own.
    #[inline]
    pub fn with_statement<T>(
        &mut self,
        id: StatementId,
        work: impl FnOnce(&mut StatementState, &mut Self) -> Result<T>,
    ) -> Result<T> {
        let entry = self.statements.entries.get_mut(id.0);
        let mut state = entry.and_then(|it| it.state.take()).ok_or_else(statement_closed)?;
        let outcome = work(&mut state, self);
        state.warnings.take_from(&mut self.warnings);
        self.statements.entries[id.0].state = Some(state);
        outcome
    }

    /// Lends out a statement's command.
    #[inline]
    pub(super) fn with_command<T>(
        &mut self,
        id: StatementId,
        run: impl FnOnce(&mut Self, &mut Command) -> Result<T>,
    ) -> Result<T> {
        let entry = self.statements.entries.get_mut(id.0).ok_or_else(statement_closed)?;
        let mut command = match entry.command.take() {
            Some(command) => command,
            None => self.new_command()?,
        };
        let outcome = run(self, &mut command);
        self.warnings.take_from(&mut command.statement.warnings);
        self.statements.entries[id.0].command = Some(command);
        outcome
    }

    pub(super) fn new_command(&mut self) -> Result<Box<Command>> {
        self.wire.ensure_connected()?;
        Command::new(self.wire.connection().statement()?, &self.driver).map(Box::new)
    }

    pub fn statement_handle(&mut self, id: StatementId) -> Result<*mut c_void> {
        self.expose()?;
        self.with_command(id, |_, command| {
            command.exposed = true;
            Ok(command.statement.raw_handle())
        })
    }

    /// Tells the user's result sets that they are closed, without a word to the driver.
    #[inline]
    pub fn flag_results_closed(&mut self) {
        if self.has_statements() {
            let states = self.statements.entries.iter_mut().filter_map(|(_, it)| it.state.as_mut());
            states.for_each(|state| state.flag_results_closed());
        }
    }

    /// Closes the results that are not held over the end of a transaction.
    pub fn close_unheld_results(&mut self) {
        let is_unheld = |it: &&StatementState| it.holdability == Holdability::CloseCursorsAtCommit;
        let states = self.statements.entries.iter().filter_map(|(_, it)| it.state.as_deref());
        for id in states.filter(is_unheld).map(|state| state.id).collect::<Vec<_>>() {
            // It fails only for a statement that is not in the table.
            let _ = self.with_statement(id, |state, session| {
                state.close_results(session);
                Ok(())
            });
        }
    }
}
