//! What a failed call means for the connection and for its transaction.

use super::{Reason, Session};
use crate::error::{ErrorKind, Result, SqlError, state};
use crate::odbc;
use crate::sql::{Kind, Shape};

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

    /// After a statement that was sent failed: says so if the database may have committed it.
    #[cold]
    pub(super) fn assess_statement(&mut self, shape: &Shape, error: SqlError) -> SqlError {
        if let Some(reason) = self.cancel_behind(&error) {
            return if shape.only_reads() { reason.error() } else { self.outran_its_cancel(error) };
        }
        let commits = match shape.kind {
            _ if shape.only_reads() => false,
            Kind::Begin | Kind::Rollback => false,
            _ if !self.in_transaction_mode() => true,
            // Where a script is not atomic, these may commit the open transaction.
            Kind::Definition | Kind::Call => !self.facts.atomic_scripts,
            _ => false,
        };
        if !commits || self.lost.is_none() || error.sql_state() == state::OUTCOME_UNKNOWN {
            return self.assess_transaction(error);
        }
        let message = format!(
            "the connection was lost during a statement that commits, whose outcome is unknown: {}",
            error.message()
        );
        SqlError::new(state::OUTCOME_UNKNOWN, message)
            .with_vendor_code(error.vendor_code())
            .with_next(error)
    }

    /// unixODBC forgets a handle's results on a cancel, even one that came too late to stop it.
    fn forgetful_cancel(&self) -> Option<Reason> {
        self.interrupter.cancel_sent().filter(|_| self.spare.is_none())
    }

    /// After such a cancel it says that no result follows, without asking the driver.
    pub(super) fn confirm_last_result(&self) -> Result<()> {
        let forgotten = |_| Err(SqlError::new(state::WRONG_SEQUENCE, "later results may be lost"));
        self.forgetful_cancel().map_or(Ok(()), forgotten)
    }

    /// The interrupt that caused `error` by making unixODBC forget the results.
    pub(super) fn cancel_behind(&self, error: &SqlError) -> Option<Reason> {
        let states = [state::WRONG_SEQUENCE, state::INVALID_CURSOR_STATE];
        self.forgetful_cancel().filter(|_| states.contains(&error.sql_state()))
    }

    fn outran_its_cancel(&mut self, error: SqlError) -> SqlError {
        let lost = "a cancel came too late to stop the statement, and destroyed its results";
        if !self.in_transaction_mode() {
            let message = format!("{lost}; the statement took effect");
            return SqlError::new(state::CANCEL_DECLINED, message).with_next(error);
        }
        // Any other failure is undone, and here only the whole transaction can be.
        let error = SqlError::new(state::ROLLED_BACK, lost).with_next(error);
        self.transaction.doom(&error);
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
