//! What a failed call means for the connection and for its transaction.

use super::{Reason, Session};
use crate::error::{ErrorKind, Result, SqlError, state};
use crate::odbc;

/// What an interrupt means for a driver call.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Call {
    /// A stopped query may have a partial answer, so it fails even if the driver says otherwise.
    Read,
    /// A write that succeeds all the same has happened, and says so.
    Write,
    /// Continues a write that has begun, so it is made even after an interrupt.
    Sequel,
}

impl Session {
    /// Drivers go on to report success on a dead connection, so it is never used again.
    #[inline]
    pub(super) fn ensure_connected(&self) -> Result<()> {
        match &self.lost {
            None => Ok(()),
            Some(cause) => Err(SqlError::new(
                state::CONNECTION_LOST,
                format!("the connection was lost earlier: {}", cause.message()),
            )),
        }
    }

    /// Classifies a driver's error, and remembers it if the connection is gone.
    #[cold]
    pub(super) fn diagnose(&mut self, error: SqlError) -> SqlError {
        let mut error = self.dialect.classify(error);
        self.wear.refused_write |= error.sql_state() == state::READ_ONLY && !self.read_only;
        let vague = matches!(error.kind(), ErrorKind::Other);
        if error.sql_state().starts_with("08")
            || vague && self.lost.is_none() && self.connection.is_dead()
        {
            if error.sql_state() != state::CONNECTION_CLOSED {
                error = error.with_sql_state(state::CONNECTION_LOST);
            }
            self.lost.get_or_insert_with(|| error.clone());
        }
        error
    }

    /// After a statement of the user's failed: notes whether the transaction went with it.
    #[cold]
    pub(super) fn assess_transaction(&mut self, error: SqlError) -> SqlError {
        self.transaction.batch_plans.forget();
        if !self.transaction.is_open() || self.lost.is_some() {
            return error;
        }
        let dialect = self.dialect;
        if error.kind() == ErrorKind::TransactionRollback {
            self.transaction.doom(&error);
            return error;
        }
        if !dialect.transaction_was_lost(self, &error) || self.restart_if_empty() {
            return error;
        }
        self.transaction.doom(&error);
        let message =
            format!("{}; the database rolled the whole transaction back", error.message());
        SqlError::new(state::ROLLED_BACK, message)
            .with_vendor_code(error.vendor_code())
            .with_next(error)
    }

    /// Makes a driver call that a cancel, a timeout or an abort can stop.
    #[inline]
    pub(super) fn interruptible<T>(
        &mut self,
        statement: &mut odbc::Statement,
        kind: Call,
        call: impl FnOnce(&mut odbc::Statement) -> Result<T>,
    ) -> Result<T> {
        if self.shielded {
            return call(statement).map_err(|error| self.diagnose(error));
        }
        self.interrupter
            .enter(self.spare.as_ref().unwrap_or(statement).canceller(), kind == Call::Sequel)?;
        let outcome = call(statement);
        let reason = self.interrupter.leave(self.connection.time_limit());
        match (outcome, reason) {
            (Ok(value), Ok(reason)) if reason.is_none() || kind != Call::Read => Ok(value),
            (outcome, reason) => Err(self.interrupted(outcome.err(), reason)),
        }
    }

    #[cold]
    fn interrupted(&mut self, error: Option<SqlError>, reason: Result<Option<Reason>>) -> SqlError {
        let error = error.map(|error| self.diagnose(error));
        match (error, reason) {
            (_, Err(stuck)) => self.diagnose(stuck),
            (Some(error), Ok(None)) => error,
            (Some(error), Ok(Some(reason))) if self.lost.is_some() && reason != Reason::Abort => {
                error
            }
            (Some(error), Ok(Some(reason))) => {
                reason.error().with_vendor_code(error.vendor_code()).with_next(error)
            }
            (None, Ok(reason)) => reason.unwrap_or(Reason::Cancel).error(),
        }
    }
}
