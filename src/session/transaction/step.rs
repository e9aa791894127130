//! Steps: what is undone as one if it fails, such as a statement or a question of the bridge's.
//!
//! Where an error aborts the whole transaction, a step gets the *statement savepoint* before it
//! first sends anything. The first step of a transaction needs none.

use super::{Doom, Doubt, Loss, Progress, State};
use crate::dialect::{Cast, mentions};
use crate::error::{Result, SqlError, state};
use crate::session::Session;
use crate::session::caches::Event;
use crate::sql::Part;

const SET: &str = "SAVEPOINT odbridge_statement";
pub(super) const RELEASE: &str = "RELEASE SAVEPOINT odbridge_statement";
const RENEW: &str = "RELEASE SAVEPOINT odbridge_statement; SAVEPOINT odbridge_statement";
const UNDO: &str = "ROLLBACK TO SAVEPOINT odbridge_statement";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::session) struct StepId(u64);

impl StepId {
    const NONE: Self = Self(0);

    pub fn number(self) -> u64 {
        self.0
    }
}

pub(super) struct Step {
    id: StepId,
    stage: Stage,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    /// Nothing that it has done so far would be missed.
    Undoable,
    /// It runs under no savepoint of ours.
    TopLevel,
    /// The database has run its write, whose results are being read.
    Written,
    /// It has failed, and the database's own behaviour is wanted.
    Kept,
}

impl Session {
    /// Runs `work` as a step, or as part of the one that is running. A step that was begun earlier
    /// can be `resumed`, as a streamed query is.
    #[inline]
    pub(in crate::session) fn step<T>(
        &mut self,
        resumed: Option<StepId>,
        work: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        if self.transaction.step.is_some() {
            return work(self);
        }
        self.settle_failure()?;
        self.transaction.steps_begun += 1;
        let id = resumed.unwrap_or(StepId(self.transaction.steps_begun));
        if let Some(held) =
            self.transaction.work.statement_savepoint.as_mut().filter(|it| **it != id)
        {
            // A rollback to it would now undo more than its own step.
            *held = StepId::NONE;
        }
        self.transaction.step = Some(Step { id, stage: Stage::Undoable });
        let outcome = work(self).map_err(|error| self.assess_if_unknown(error));
        self.transaction.step = None;
        outcome
    }

    #[cold]
    pub(in crate::session) fn assess_if_unknown(&mut self, error: SqlError) -> SqlError {
        match self.transaction.state {
            State::Unknown(Doubt { failure: Some(_), .. }) => self.assess(error),
            _ => error,
        }
    }

    pub(in crate::session) fn step_id(&self) -> Option<StepId> {
        self.transaction.step.as_ref().map(|step| step.id)
    }

    fn stage(&self) -> Option<Stage> {
        self.transaction.step.as_ref().map(|step| step.stage)
    }

    #[inline]
    fn set_stage(&mut self, stage: Stage) {
        if let Some(step) = &mut self.transaction.step {
            step.stage = stage;
        }
    }

    /// Makes what the running step sends next undoable.
    #[inline]
    pub(in crate::session) fn protect(&mut self) -> Result<()> {
        self.settle_failure()?;
        if self.facts.errors_abort && self.transaction.work.progress > Progress::Nothing {
            return self.set_statement_savepoint();
        }
        self.set_witness(false)
    }

    /// As `protect`, for SQL that the user wrote.
    #[inline]
    pub(in crate::session) fn protect_users_sql(&mut self) -> Result<()> {
        if self.facts.statement_rollback { self.protect() } else { Ok(()) }
    }

    /// As `protect`, for a first attempt with these casts, which may fail for want of others.
    pub(in crate::session) fn protect_trial(&mut self, part: &Part, casts: &[Cast]) -> Result<()> {
        let is_bare = !self.facts.statement_rollback && self.transaction.is_open();
        if is_bare && self.dialect.may_lack_casts(part, casts) { self.protect() } else { Ok(()) }
    }

    fn set_statement_savepoint(&mut self) -> Result<()> {
        let (held, id) = (self.transaction.work.statement_savepoint, self.step_id());
        let wanted = self.facts.savepoints
            && self.stage() == Some(Stage::Undoable)
            && self.transaction.is_open()
            && !self.transaction.is_doomed();
        if wanted && held != id {
            // Half of it may succeed.
            self.transaction.work.statement_savepoint = None;
            self.send(if held.is_some() { RENEW } else { SET })?;
            self.transaction.work.statement_savepoint = id;
        }
        Ok(())
    }

    /// Lets the rest of the running step, or the user's own ODBC calls, run under no savepoint of ours.
    pub(in crate::session) fn go_to_top_level(&mut self) -> Result<()> {
        self.set_stage(Stage::TopLevel);
        match self.transaction.work.statement_savepoint.take() {
            Some(_) if !self.transaction.is_doomed() => self.send(RELEASE),
            _ => Ok(()),
        }
    }

    /// Whether all that the transaction holds of the running step can be thrown away.
    pub(super) fn may_undo_step(&self) -> bool {
        !matches!(self.stage(), Some(Stage::Written | Stage::Kept))
    }

    /// Returns whether the transaction is now as it was before the running step.
    pub(super) fn undo_step(&mut self) -> bool {
        let is_covered = self.stage() == Some(Stage::Undoable)
            && self.transaction.work.statement_savepoint == self.step_id();
        is_covered && self.send(UNDO).is_ok()
    }

    /// Readies the running step for another attempt. Fails if the transaction did not outlive the first.
    #[cold]
    pub(in crate::session) fn try_again_after(&mut self, error: SqlError) -> Result<()> {
        let error = self.assess(error);
        if !self.can_go_on() {
            return Err(error);
        }
        self.transaction.note_start();
        Ok(())
    }

    /// The database has run the step's write, so a later failure of ours does not undo it.
    #[inline]
    pub(in crate::session) fn note_written(&mut self) {
        self.set_stage(Stage::Written);
    }

    /// Rows were written by something other than a statement of the user's.
    pub(in crate::session) fn note_rows_written(&mut self) {
        self.transaction.note_progress(Progress::Wrote);
    }

    /// The statement has failed on the server after all, in one of its later results.
    pub(in crate::session) fn note_not_written(&mut self) {
        self.set_stage(Stage::Undoable);
    }

    pub(in crate::session) fn has_written(&self) -> bool {
        self.stage() == Some(Stage::Written)
    }

    /// As `assess`, for a failure of SQL that the user wrote.
    #[cold]
    pub(in crate::session) fn assess_users_sql(&mut self, error: SqlError) -> SqlError {
        if self.facts.errors_abort && !self.facts.statement_rollback {
            self.set_stage(Stage::Kept);
        }
        self.assess(error)
    }

    /// Undoes a write that the database has run, in a transaction. Returns whether it could.
    #[cold]
    pub(in crate::session) fn undo_write(&mut self) -> bool {
        if !(self.facts.errors_abort && self.facts.statement_rollback) {
            return false;
        }
        self.set_stage(Stage::Undoable);
        let is_first = self.transaction.work.progress == Progress::Nothing && !self.in_branch();
        self.undo_step() || is_first && self.end_on_server(false).is_ok()
    }

    /// Gives 40001 at once if the transaction has read, and cannot get the locks for a write.
    #[inline]
    pub(in crate::session) fn take_write_locks(&mut self, part: &Part) -> Result<()> {
        match &self.transaction.work.written_after_read {
            Some(_) if !part.reads() => self.upgrade_from_reading(part),
            _ => Ok(()),
        }
    }

    fn upgrade_from_reading(&mut self, part: &Part) -> Result<()> {
        let table = part.target().map(|table| &table.sql);
        let written = self.transaction.work.written_after_read.iter().flatten();
        if written.into_iter().any(|known| Some(known) == table) {
            return Ok(());
        }
        let rules = self.dialect.transactions();
        match rules.take_write_locks(self, part) {
            Ok(true) => self
                .transaction
                .work
                .written_after_read
                .get_or_insert_default()
                .extend(table.cloned()),
            // The statement itself will fail, in its own words.
            Err(error) => return self.try_again_after(error),
            Ok(false) => {
                let message = "the transaction has read, and another has written or is writing, \
                               so it was rolled back; run it again";
                let error = SqlError::new(state::SERIALIZATION_FAILURE, message);
                let doom = Doom { loss: Loss::RolledBack, cause: error.clone(), reported: true };
                self.transaction.state = State::Doomed(doom);
                return Err(error);
            }
        }
        Ok(())
    }

    /// The query `text` has run. One that names no table takes no snapshot.
    #[inline]
    pub(in crate::session) fn note_read(&mut self, text: &str) {
        if self.driver.readers_wait_in_vain
            && self.transaction.is_open()
            && self.transaction.work.written_after_read.is_none()
            && mentions(text, &["FROM"])
        {
            self.transaction.work.written_after_read = Some(Vec::new());
        }
    }

    /// Runs the bridge's own statements as a step, and leaves no transaction open that was not before.
    pub fn ask<T>(&mut self, question: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.wire.ensure_connected()?;
        self.caches.invalidate(Event::TablesUnlocked);
        self.settle_failure()?;
        let idle = self.transaction.is_manual() && !self.transaction.is_open();
        let answer = self.step(None, |it| question(it).map_err(|error| it.diagnose(error)));
        if idle && !self.wire.is_lost() {
            self.drain_open_result(None)?;
            let ended = self.wire.connection().end_transaction(answer.is_ok());
            ended.map_err(|error| self.diagnose(error))?;
            self.transaction.state = State::Idle;
        }
        answer
    }
}
