//! Auto-commit, commit and rollback.

use super::{Mode, Progress, State};
use crate::dialect::{Activity, Inquiry, Status, Survival};
use crate::error::{ErrorKind, Result, SqlError, state};
use crate::session::Session;
use crate::session::caches::Event;

impl Session {
    pub fn auto_commit(&mut self) -> Result<bool> {
        // The mode is all that can be wrong on a lost connection, and no longer matters.
        if !self.wire.is_lost() {
            self.settle_mode()?;
        }
        Ok(!self.transaction.is_manual())
    }

    /// Whether a statement that ran now would be part of a larger transaction.
    pub fn in_transaction(&mut self) -> Result<bool> {
        self.settle_transaction().map(|()| self.transaction.encloses_statements())
    }

    /// Whether the mode is `auto_commit`, and no transaction can be open.
    #[inline]
    pub(in crate::session) fn is_idle_in(&self, auto_commit: bool) -> bool {
        matches!(
            (&self.transaction.state, &self.transaction.mode, auto_commit),
            (State::Idle, Mode::Auto, true) | (State::Idle, Mode::Manual, false)
        )
    }

    /// Called before anything of the user's is sent.
    #[inline]
    pub(in crate::session) fn begin_work(&mut self) -> Result<()> {
        self.wire.ensure_connected()?;
        self.settle_failure()?;
        if let Mode::Branch(branch) = &self.transaction.mode {
            branch.admit_work()?;
        }
        if let State::Doomed(doom) = &mut self.transaction.state {
            return Err(doom.refusal());
        }
        self.transaction.note_start();
        if self.facts.identifies_transactions { self.identify_transaction() } else { Ok(()) }
    }

    /// As `begin_work`, for steps that may fail and then run again. Unlike another transaction that
    /// holds nothing, a branch cannot simply begin anew, so even its first needs a savepoint.
    pub(in crate::session) fn begin_batch(&mut self) -> Result<()> {
        self.begin_work()?;
        if self.in_branch() {
            self.transaction.note_progress(Progress::Held);
        }
        Ok(())
    }

    pub fn set_auto_commit(&mut self, on: bool) -> Result<()> {
        self.wire.ensure_connected()?;
        if on != self.auto_commit()? {
            self.require_no_branch("turn auto-commit on")?;
            if !self.facts.transactions {
                return Err(SqlError::unsupported("the database has no transactions"));
            }
            if on {
                self.close_unheld_results();
            }
            if !self.may_have_transaction() {
                return self.switch_mode(!on);
            }
            if on && self.commit_into_auto_commit()? {
                return Ok(());
            }
            if self.in_transaction()? {
                self.end_with_commit()?;
            }
            match self.switch_mode(!on) {
                // The work is committed, so a lost connection fails the next call instead.
                Err(_) if self.wire.is_lost() => self.transaction.mode = Mode::of(!on),
                switched => switched?,
            }
        } else if let Mode::ManualBySql = self.transaction.mode {
            self.transaction.mode = Mode::Manual;
        }
        Ok(())
    }

    /// An error would invite the user to repeat committed work, so the connection is given up
    /// instead, which fails the next call.
    pub(super) fn switch_mode_after_commit(&mut self, manual: bool) {
        if let Err(error) = self.switch_mode(manual) {
            self.wire.lose(error);
            self.transaction.mode = Mode::of(manual);
        }
    }

    pub(super) fn switch_mode(&mut self, manual: bool) -> Result<()> {
        self.switch_driver(manual)?;
        self.transaction.mode = Mode::of(manual);
        Ok(())
    }

    pub(super) fn switch_driver(&mut self, manual: bool) -> Result<()> {
        self.drain_open_result(None)?;
        self.wire.connection().set_auto_commit(!manual).map_err(|error| self.diagnose(error))
    }

    pub(super) fn require_transaction(&mut self, action: &str) -> Result<()> {
        self.wire.ensure_connected()?;
        self.require_no_branch(action)?;
        if self.in_transaction()? {
            return Ok(());
        }
        let message =
            format!("cannot {action} in auto-commit mode; call set_auto_commit(false) first");
        Err(SqlError::new(state::INVALID_TRANSACTION_STATE, message))
    }

    /// For the settings that a transaction keeps from its start to its end.
    pub fn require_no_transaction(&mut self, setting: &str) -> Result<()> {
        self.settle_transaction()?;
        if self.transaction.is_open() {
            let message =
                format!("cannot change {setting} inside a transaction; commit or roll back first");
            return Err(SqlError::new(state::ACTIVE_TRANSACTION, message));
        }
        Ok(())
    }

    pub fn commit(&mut self) -> Result<()> {
        self.require_transaction("commit")?;
        self.close_unheld_results();
        self.end_with_commit()
    }

    pub fn rollback(&mut self) -> Result<()> {
        self.require_transaction("roll back")?;
        self.close_unheld_results();
        self.end_with_rollback()
    }

    /// Rolls back whatever is open, however it was begun, unless it is a branch.
    pub fn abandon_transaction(&mut self) -> Result<()> {
        if self.wire.is_lost() || self.in_branch() || !self.in_transaction()? {
            return Ok(());
        }
        self.end_with_rollback()
    }

    /// The error for a user who lets go of the connection now, if that loses writes which were
    /// acknowledged without the user having turned auto-commit off.
    pub fn unexpected_loss(&mut self) -> Option<SqlError> {
        let transaction = &self.transaction;
        let is_chosen = matches!(transaction.mode, Mode::Manual | Mode::Branch(_));
        if is_chosen || transaction.work.progress < Progress::Wrote || self.wire.is_lost() {
            return None;
        }
        if let Err(error) = self.settle_transaction() {
            let doubt = "SQL may have left a transaction open, whose writes are then lost";
            return Some(error.becoming(state::OUTCOME_UNKNOWN, doubt));
        }
        let is_lost = match &self.transaction.state {
            State::Doomed(doom) => !doom.reported,
            _ => self.transaction.work.progress == Progress::Wrote,
        };
        let message = "SQL had begun a transaction and never committed it, so its writes were \
                       rolled back";
        is_lost.then(|| SqlError::new(state::INVALID_TRANSACTION_STATE, message))
    }

    #[inline]
    pub fn may_have_transaction(&self) -> bool {
        !matches!(self.transaction.state, State::Idle)
    }

    /// Commits whatever is open, however it was begun.
    pub(in crate::session) fn commit_if_open(&mut self) -> Result<()> {
        self.settle_transaction()?;
        if self.transaction.is_open() { self.end_with_commit() } else { Ok(()) }
    }

    /// Readies the transaction for a commit. If it is doomed, ends it and fails.
    pub(super) fn require_committable(&mut self) -> Result<()> {
        self.wire.ensure_connected()?;
        // A failure in here may doom the transaction.
        self.park_transient_cursors()?;
        self.drain_open_result(None)?;
        self.transaction.doubt_before_commit();
        self.settle_transaction()?;
        let State::Doomed(doom) = &self.transaction.state else { return Ok(()) };
        let error = doom.failed_commit();
        self.end_with_rollback().and(Err(error))
    }

    pub(super) fn end_with_commit(&mut self) -> Result<()> {
        self.require_committable()?;
        self.end_on_server(true).map_err(|error| self.after_failed_commit(error))
    }

    /// Commits and turns auto-commit on, if one statement can do both. Returns whether it can.
    pub(super) fn commit_into_auto_commit(&mut self) -> Result<bool> {
        let Some(sql) = self.dialect.transactions().committing_switch() else { return Ok(false) };
        self.require_committable()?;
        if !self.transaction.is_manual() {
            return Ok(false);
        }
        self.send(sql).map_err(|error| self.after_failed_commit(error))?;
        self.forget_transaction(true);
        self.transaction.mode = Mode::Auto;
        Ok(true)
    }

    #[cold]
    pub(super) fn after_failed_commit(&mut self, error: SqlError) -> SqlError {
        if self.wire.is_lost() {
            let message = format!(
                "the connection was lost during commit, whose outcome is unknown: {}",
                error.message()
            );
            return SqlError::new(state::OUTCOME_UNKNOWN, message).with_next(error);
        }
        let timed_out = error.kind() == ErrorKind::Timeout;
        if timed_out && self.facts.commit_can_be_retried {
            return error;
        }
        // Some databases keep the transaction and some do not, so it is ended on all.
        let is_over = |it: &mut Self| it.status().is_ok_and(|it| it.activity == Activity::Idle);
        if !self.transaction.is_manual() && is_over(self) {
            self.forget_transaction(false);
        } else if let Err(failure) = self.end_with_rollback() {
            self.wire.lose(failure);
        }
        let is_unvetted = self.driver.is_stranger || self.facts.survival != Survival::Known;
        if timed_out && self.driver.keeps_timeouts && is_unvetted {
            // The driver may only have stopped waiting.
            return error.becoming(state::COMPLETION_UNKNOWN, "the commit may have taken effect");
        }
        // A timeout would invite a second commit, which would succeed with nothing.
        if timed_out || error.sql_state() == state::TRANSACTION_ABORTED {
            return error.with_sql_state(state::ROLLED_BACK).at("the commit was rolled back");
        }
        match error.sql_state() {
            state::COMPLETION_UNKNOWN => error,
            _ => error.and("the transaction was rolled back"),
        }
    }

    pub(super) fn end_with_rollback(&mut self) -> Result<()> {
        self.wire.ensure_connected()?;
        self.park_transient_cursors()?;
        let Err(error) = self.end_on_server(false) else { return Ok(()) };
        // Some databases refuse to roll back a transaction that they have ended themselves.
        if self.wire.is_lost() || self.status()?.activity != Activity::Idle {
            return if self.roll_back_anew() { Ok(()) } else { Err(error) };
        }
        self.forget_transaction(false);
        Ok(())
    }

    pub(super) fn end_on_server(&mut self, commit: bool) -> Result<()> {
        let (rules, manual) = (self.dialect.transactions(), self.transaction.is_manual());
        self.drain_open_result(None)?;
        if commit && self.transaction.work.has_inner_levels {
            rules.end_inner_levels().map_or(Ok(()), |sql| self.send(sql))?;
        }
        match rules.checked_commit().filter(|_| commit && self.transaction.is_open()) {
            Some(sql) => self.send(sql)?,
            None if !manual => self.send(if commit { "COMMIT" } else { rules.bare_rollback() })?,
            None => {
                let ended = self.wire.connection().end_for_warnings(commit);
                self.transaction.rollback_warned |=
                    ended.map_err(|it| self.diagnose(it))? && !commit;
                if !commit && self.transaction.checks_rollbacks {
                    self.transaction.rollback_warned = self.rollback_left_rows().unwrap_or(true);
                }
            }
        }
        self.forget_transaction(commit);
        if commit && !manual {
            self.doubt_after_ending();
        }
        Ok(())
    }

    /// Whether the rollback that has just run, or another since `watch_rollbacks`, may have left rows.
    pub(in crate::session) fn rollback_left_rows(&mut self) -> Result<bool> {
        let rules = self.dialect.transactions();
        Ok(self.transaction.rollback_warned || rules.rollback_left_rows(&mut self.bare())?)
    }

    pub(in crate::session) fn watch_rollbacks(&mut self) {
        self.transaction.rollback_warned = false;
    }

    /// As `atomically`. Leaving manual mode would clear what a rollback in it said of itself.
    pub(in crate::session) fn atomically_checking_rollbacks(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        self.transaction.checks_rollbacks = true;
        let outcome = self.atomically(work);
        self.transaction.checks_rollbacks = false;
        outcome
    }

    pub(super) fn follow_idle_rollback(&mut self) -> Result<()> {
        self.driver.after_idle_rollback.map_or(Ok(()), |sql| self.send(sql))
    }

    /// A setting may make the end of one transaction the start of the next.
    pub(super) fn doubt_after_ending(&mut self) {
        if self.facts.endings_may_chain {
            self.transaction.note_steering();
        }
    }

    pub(super) fn forget_transaction(&mut self, committed: bool) {
        let work = std::mem::take(&mut self.transaction.work);
        self.transaction.state = State::Idle;
        self.transaction.number += 1;
        if let Some(outcome) = work.outcome {
            outcome.set(committed);
        }
        if work.changed_schema && !committed {
            self.caches.invalidate(Event::SchemaChanged);
        }
        // Settings that were made in the transaction may have ended with it.
        self.caches.invalidate(match self.facts.transactional_settings {
            true => Event::ModesMayHaveChanged,
            false => Event::TablesUnlocked,
        });
    }

    /// What the database says now, whatever is known.
    pub(in crate::session) fn status(&mut self) -> Result<Status> {
        let manual = self.transaction.is_manual();
        let inquiry = Inquiry { manual, after_failure: false, sole_cause: None, wrote: false };
        let known = std::mem::take(&mut self.transaction.state);
        let status = self.dialect.transactions().status(&mut self.bare(), inquiry);
        self.transaction.state = known;
        status
    }

    /// Leaves the connection in the given mode with no transaction, even one that the database
    /// does not own up to. Returns what the database then says.
    pub(in crate::session) fn force_idle(&mut self, auto_commit: bool) -> Result<Status> {
        self.abandon_transaction()?;
        if !self.transaction.is_manual() {
            // It also drops what was set for the next transaction. Some refuse it when none is open.
            let _ = self.send(self.dialect.transactions().bare_rollback());
            self.wire.ensure_connected()?;
            self.follow_idle_rollback()?;
        }
        if self.facts.transactions {
            self.switch_mode(!auto_commit)?;
        }
        let status = self.status()?;
        // In manual mode, the question itself may have begun one.
        let is_idle = matches!(status.activity, Activity::Idle | Activity::Untold)
            || !auto_commit && status.depth == 1;
        if !is_idle || status.auto_commit == Some(!auto_commit) {
            let message = "SQL left a transaction that a rollback does not end";
            return Err(SqlError::new(state::INVALID_TRANSACTION_STATE, message));
        }
        Ok(status)
    }

    /// In auto-commit, runs `work` as one transaction.
    pub(in crate::session) fn atomically<T>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        self.wire.ensure_connected()?;
        self.switch_mode(true)?;
        let outcome = work(self).and_then(|value| match self.commit_into_auto_commit()? {
            true => Ok(value),
            false => self.end_with_commit().map(|()| value),
        });
        if outcome.is_ok() && !self.transaction.is_manual() && !self.may_have_transaction() {
            return outcome;
        }
        if outcome.is_err() {
            // Leaving manual mode commits, so a failed rollback must end the connection's use.
            if let Err(error) = self.abandon_transaction() {
                self.wire.lose(error);
            }
            self.note_not_written();
        }
        if self.wire.is_lost() {
            self.forget_transaction(false);
            self.transaction.mode = Mode::Auto;
            return outcome;
        }
        self.switch_mode_after_commit(false);
        outcome
    }
}
