//! Auto-commit, commit, rollback and savepoints, and the knowledge of when work was lost.

use std::sync::atomic::{AtomicU64, Ordering};

use super::batch::KnownPlans;
use super::branch::Branch;
use super::fate::{Fate, Herald};
use super::request::is_write;
use super::{Age, Session};
use crate::dialect::{Database, SavepointAction};
use crate::error::{ErrorKind, Result, SqlError, state};
use crate::sql::{Kind, Part};

/// Unique in the process, so that another connection's savepoint is never taken for one's own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct SavepointId(u64);

impl SavepointId {
    pub fn number(self) -> i32 {
        (self.0 % i32::MAX as u64) as i32
    }

    fn name(self) -> String {
        format!("odbridge_{}", self.0)
    }
}

#[derive(Default)]
pub(super) struct Transaction {
    manual: bool,
    /// In manual mode, something ran since the last commit or rollback.
    started: bool,
    /// In auto-commit, the user's own SQL began a transaction.
    explicit: bool,
    /// A statement of the open transaction succeeded, so there is something to lose.
    worked: bool,
    changed_schema: bool,
    /// Why the database rolled the transaction back.
    pub doomed: Option<SqlError>,
    savepoints: Vec<SavepointId>,
    pub batch_plans: KnownPlans,
    herald: Option<Herald>,
    /// Present if only an XA call may end the transaction. The mode is then manual.
    pub branch: Option<Box<Branch>>,
}

impl Transaction {
    pub fn is_open(&self) -> bool {
        self.started || self.explicit
    }

    pub fn has_work(&self) -> bool {
        self.worked
    }

    pub fn is_doomed(&self) -> bool {
        self.doomed.is_some()
    }

    pub fn doom(&mut self, cause: &SqlError) {
        self.doomed = Some(cause.clone());
        self.savepoints.clear();
    }

    pub fn note_unseen_work(&mut self) {
        self.batch_plans.forget();
        self.started = self.manual;
        self.worked = self.is_open();
    }

    fn reset(&mut self) {
        *self = Self { manual: self.manual, ..Self::default() };
    }
}

impl Session {
    pub fn auto_commit(&self) -> bool {
        !self.transaction.manual
    }

    /// Whether the database rolled the open transaction back.
    pub fn lost_work(&self) -> bool {
        self.transaction.is_doomed()
    }

    /// Whether a statement run now would be part of a larger transaction.
    pub(super) fn in_transaction_mode(&self) -> bool {
        self.transaction.manual || self.transaction.explicit
    }

    /// Called before each statement of the user's.
    #[inline]
    pub(super) fn begin_work(&mut self) -> Result<()> {
        self.ensure_connected()?;
        if let Some(branch) = &self.transaction.branch {
            branch.admit_work()?;
        }
        if let Some(cause) = self.transaction.doomed.as_ref().map(SqlError::message) {
            let message = format!("the transaction was rolled back ({cause}); call rollback first");
            return Err(SqlError::new(state::ROLLED_BACK, message));
        }
        self.transaction.started = self.transaction.manual;
        Ok(())
    }

    /// Follows the transactions and savepoints that the user's SQL begins and ends.
    #[inline]
    pub(super) fn note_success(&mut self, part: &Part) -> Result<()> {
        if !is_write(part.shape.kind) {
            self.transaction.batch_plans.forget();
        }
        match part.shape.kind {
            Kind::Begin => self.transaction.explicit = !self.transaction.manual,
            Kind::Commit | Kind::Rollback => self.transaction.reset(),
            Kind::Other if matches!(&*part.shape.verb, "SAVEPOINT" | "RELEASE" | "ROLLBACK") => {
                self.settle_savepoint()?;
            }
            Kind::Definition => {
                self.schema_changes += 1;
                self.transaction.changed_schema = self.transaction.is_open();
            }
            _ => {}
        }
        self.transaction.worked = self.transaction.is_open();
        Ok(())
    }

    fn settle_savepoint(&mut self) -> Result<()> {
        self.facts.after_savepoint.map_or(Ok(()), |sql| Database::execute(self, sql))
    }

    /// Runs a savepoint command of the bridge's own.
    pub(super) fn savepoint_command(&mut self, action: SavepointAction, name: &str) -> Result<()> {
        let Some(sql) = &self.dialect.savepoint_sql(action, name) else { return Ok(()) };
        self.transaction.batch_plans.forget();
        let outcome = Database::execute(self, sql).and_then(|()| self.settle_savepoint());
        outcome.map_err(|error| self.assess_transaction(error))?;
        self.transaction.worked = true;
        self.schema_changes += u64::from(self.transaction.changed_schema);
        Ok(())
    }

    /// A transaction that the database ended before it held anything can simply begin again.
    pub(super) fn restart_if_empty(&mut self) -> bool {
        !self.transaction.worked && self.transaction.manual && self.end(false).is_ok()
    }

    /// Does COMMIT and ROLLBACK in SQL itself where the driver would lose track of them.
    #[inline]
    pub(super) fn take_over_transaction_control(&mut self, part: &Part) -> Result<bool> {
        self.refuse_control_in_branch(part)?;
        let kind = part.shape.kind;
        if !matches!(kind, Kind::Commit | Kind::Rollback) || !self.in_transaction_mode() {
            return Ok(false);
        }
        if kind == Kind::Commit { self.end_with_commit() } else { self.end_with_rollback() }
            .map(|()| true)
    }

    pub fn set_auto_commit(&mut self, on: bool) -> Result<()> {
        self.ensure_connected()?;
        if on == self.auto_commit() {
            return Ok(());
        }
        self.require_no_branch("turn auto-commit on")?;
        if !self.facts.transactions {
            return Err(SqlError::unsupported("the database has no transactions"));
        }
        if !self.in_transaction_mode() {
            return self.switch_mode(!on);
        }
        self.end_with_commit()?;
        self.switch_mode_after_commit(!on)
    }

    /// An error would invite the user to repeat committed work, so a lost connection fails the
    /// next call instead.
    fn switch_mode_after_commit(&mut self, manual: bool) -> Result<()> {
        match self.switch_mode(manual) {
            Err(_) if self.lost.is_some() => self.transaction.manual = manual,
            outcome => outcome?,
        }
        Ok(())
    }

    pub(super) fn switch_mode(&mut self, manual: bool) -> Result<()> {
        self.make_way(None)?;
        self.connection.set_auto_commit(!manual).map_err(|error| self.diagnose(error))?;
        self.transaction.manual = manual;
        Ok(())
    }

    fn require_manual(&self, action: &str) -> Result<()> {
        self.ensure_connected()?;
        self.require_no_branch(action)?;
        if self.transaction.manual {
            return Ok(());
        }
        let message =
            format!("cannot {action} in auto-commit mode; call set_auto_commit(false) first");
        Err(SqlError::new(state::INVALID_TRANSACTION_STATE, message))
    }

    pub fn commit(&mut self) -> Result<()> {
        self.require_manual("commit")?;
        self.end_with_commit()
    }

    pub fn rollback(&mut self) -> Result<()> {
        self.require_manual("roll back")?;
        self.end_with_rollback()
    }

    /// Rolls back whatever is open, however it was begun, unless it is a branch.
    pub fn abandon_transaction(&mut self) -> Result<()> {
        if self.in_transaction_mode() && self.lost.is_none() && !self.in_branch() {
            self.end_with_rollback()
        } else {
            Ok(())
        }
    }

    /// Commits whatever is open, however it was begun.
    pub(super) fn commit_if_open(&mut self) -> Result<()> {
        if self.transaction.is_open() { self.end_with_commit() } else { Ok(()) }
    }

    fn end_with_commit(&mut self) -> Result<()> {
        self.ensure_connected()?;
        // A failure in here may doom the transaction.
        self.park_transient_cursors()?;
        if let Some(cause) = self.transaction.doomed.clone() {
            self.end_with_rollback()?;
            let cause = cause.message();
            let message =
                format!("nothing was committed: the transaction was rolled back ({cause})");
            return Err(SqlError::new(state::ROLLED_BACK, message));
        }
        let Err(error) = self.end(true) else { return Ok(()) };
        if self.lost.is_some() {
            let message = format!(
                "the connection was lost during commit, whose outcome is unknown: {}",
                error.message()
            );
            return Err(SqlError::new(state::OUTCOME_UNKNOWN, message).with_next(error));
        }
        let timed_out = error.kind() == ErrorKind::Timeout;
        if timed_out && self.facts.commit_can_be_retried {
            return Err(error);
        }
        // Some databases keep the transaction and some do not, so it is ended on all.
        let _ = self.end_with_rollback();
        // A timeout would invite a second commit, which would succeed with nothing.
        Err(if timed_out {
            error.with_sql_state(state::ROLLED_BACK).at("the commit was rolled back")
        } else {
            error
        })
    }

    fn end_with_rollback(&mut self) -> Result<()> {
        self.ensure_connected()?;
        self.end(false)
    }

    fn end(&mut self, commit: bool) -> Result<()> {
        self.park_transient_cursors()?;
        self.make_way(None)?;
        if self.transaction.manual {
            self.connection.end_transaction(commit).map_err(|error| self.diagnose(error))?;
        } else {
            Database::execute(self, if commit { "COMMIT" } else { "ROLLBACK" })?;
        }
        self.forget_transaction(commit);
        Ok(())
    }

    pub(super) fn forget_transaction(&mut self, committed: bool) {
        self.schema_changes += u64::from(self.transaction.changed_schema && !committed);
        self.transaction.herald.take().inspect(|herald| herald.announce(committed));
        self.transaction.reset();
        // Settings made in the transaction may have ended with it.
        if self.facts.atomic_scripts {
            self.modes_age = self.modes_age.max(Age::Doubtful);
        }
    }

    /// Will tell how the present transaction ends.
    pub fn fate(&mut self) -> Fate {
        self.transaction.herald.get_or_insert_default().0.clone()
    }

    /// In auto-commit, runs `work` as one transaction.
    pub(super) fn atomically<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.ensure_connected()?;
        self.switch_mode(true)?;
        let outcome = work(self).and_then(|value| self.end_with_commit().map(|()| value));
        if outcome.is_err() {
            // Leaving manual mode commits, so a failed rollback must end the connection's use.
            if let Err(error) = self.abandon_transaction() {
                self.lost.get_or_insert(error);
            }
        }
        if self.lost.is_some() {
            self.transaction = Transaction::default();
            return outcome;
        }
        let restored = self.switch_mode_after_commit(false);
        outcome.and_then(|value| restored.map(|()| value))
    }

    /// Runs the bridge's own statements without leaving a transaction open that was not before.
    pub fn ask<T>(&mut self, question: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.ensure_connected()?;
        self.transaction.batch_plans.forget();
        let idle = self.transaction.manual && !self.transaction.started;
        let answer = question(self).map_err(|error| self.diagnose(error));
        if idle && self.lost.is_none() {
            self.make_way(None)?;
            self.connection
                .end_transaction(answer.is_ok())
                .map_err(|error| self.diagnose(error))?;
        }
        answer
    }

    /// For the settings that a transaction keeps from its start to its end.
    pub fn require_no_transaction(&self, setting: &str) -> Result<()> {
        if self.transaction.is_open() {
            let message =
                format!("cannot change {setting} inside a transaction; commit or roll back first");
            return Err(SqlError::new(state::ACTIVE_TRANSACTION, message));
        }
        Ok(())
    }

    pub fn set_savepoint(&mut self) -> Result<SavepointId> {
        static ISSUED: AtomicU64 = AtomicU64::new(1);
        self.require_manual("set a savepoint")?;
        if !self.facts.savepoints {
            return Err(SqlError::unsupported("ODBC has no portable savepoints"));
        }
        self.begin_work()?;
        let id = SavepointId(ISSUED.fetch_add(1, Ordering::Relaxed));
        self.savepoint_command(SavepointAction::Set, &id.name())?;
        self.transaction.savepoints.push(id);
        Ok(id)
    }

    pub fn rollback_to(&mut self, id: SavepointId) -> Result<()> {
        self.require_manual("roll back")?;
        self.park_transient_cursors()?;
        self.unwind_to(id, SavepointAction::RollBack)
    }

    pub fn release_savepoint(&mut self, id: SavepointId) -> Result<()> {
        self.require_manual("release a savepoint")?;
        self.unwind_to(id, SavepointAction::Release)
    }

    /// Ends the savepoints after `id`, and on a release that one too.
    fn unwind_to(&mut self, id: SavepointId, action: SavepointAction) -> Result<()> {
        if self.transaction.is_doomed() {
            self.begin_work()?;
        }
        let place = self.transaction.savepoints.iter().rposition(|&known| known == id).ok_or_else(
            || {
                let message =
                    "the savepoint was released or rolled back, or is another transaction's";
                SqlError::new(state::INVALID_SAVEPOINT, message)
            },
        )?;
        self.savepoint_command(action, &id.name())?;
        self.transaction
            .savepoints
            .truncate(place + usize::from(action == SavepointAction::RollBack));
        Ok(())
    }
}
