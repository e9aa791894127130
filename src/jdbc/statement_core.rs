//! What a statement's handles and its result sets share.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::StatementOptions;
use super::shared::{self, ConnectionState, Shared};
use crate::error::{Result, SqlError};
use crate::session::{Session, StatementId, StatementKind, StatementState, statement_closed};
use crate::sql::Sql;

/// The last of its holders closes the statement.
pub(super) struct StatementCore {
    pub shared: Arc<Shared>,
    id: StatementId,
    /// That of the connection's session. A move to another shard closes the statement.
    generation: u32,
    /// Unique in the process.
    pub owner: u64,
    pub prepared: bool,
    /// It only holds a catalog result, and is never given to the user.
    pub hidden: bool,
    closed: AtomicBool,
}

impl StatementCore {
    /// With `text` it is a prepared statement, and comes with that text scanned.
    #[inline]
    pub fn open(
        shared: &Arc<Shared>,
        state: &mut ConnectionState,
        options: StatementOptions,
        text: Option<&str>,
    ) -> Result<(Self, Option<Arc<Sql>>)> {
        let kind = StatementKind {
            result_set_type: options.result_set_type,
            concurrency: options.concurrency,
            holdability: options.holdability.unwrap_or(state.preferences.holdability),
            keys: options.generated_keys,
        };
        let statement = state.session.open_statement(kind, text)?;
        let core = Self {
            shared: Arc::clone(shared),
            id: statement.id,
            generation: shared.generation(),
            owner: statement.owner,
            prepared: text.is_some(),
            hidden: false,
            closed: AtomicBool::new(false),
        };
        Ok((core, statement.scanned.as_ref().map(|scanned| Arc::clone(&scanned.sql))))
    }

    #[inline]
    pub fn is_closed(&self) -> bool {
        self.closed.load(Ordering::Acquire) || self.has_lost_its_session()
    }

    #[inline]
    fn has_lost_its_session(&self) -> bool {
        self.shared.is_closed() || self.shared.generation() != self.generation
    }

    #[inline]
    pub fn ensure_open(&self) -> Result<()> {
        if self.is_closed() { Err(self.closed_error()) } else { Ok(()) }
    }

    #[cold]
    fn closed_error(&self) -> SqlError {
        if self.has_lost_its_session() { shared::closed() } else { statement_closed() }
    }

    /// Runs `work` under the connection's lock, and keeps its warnings as the statement's.
    #[inline]
    pub fn with<T>(
        &self,
        work: impl FnOnce(&mut StatementState, &mut Session) -> Result<T>,
    ) -> Result<T> {
        self.shared.with(|state| {
            self.ensure_open()?;
            state.session.with_statement(self.id, work)
        })
    }

    /// As `with`, for `work` that calls the user's code.
    pub fn with_callback<T>(
        &self,
        work: impl FnOnce(&mut StatementState, &mut Session) -> Result<T>,
    ) -> Result<T> {
        self.shared.with_callback(|state| {
            self.ensure_open()?;
            state.session.with_statement(self.id, work)
        })
    }

    pub fn close(&self) {
        if self.is_closed() {
            return;
        }
        let outcome = self.shared.with(|state| {
            if !self.has_lost_its_session() && !self.closed.swap(true, Ordering::AcqRel) {
                state.close_statement(self.id);
            }
            Ok(())
        });
        // Otherwise the connection is closed, and took the statement with it.
        if outcome.is_err() && self.shared.is_in_callback() {
            self.closed.store(true, Ordering::Release);
            let (shared, closed) = (Arc::clone(&self.shared), AtomicBool::new(false));
            let successor = Self { shared, closed, ..*self };
            self.shared.defer(move || drop(successor));
        }
    }
}

impl Drop for StatementCore {
    fn drop(&mut self) {
        self.close();
    }
}
