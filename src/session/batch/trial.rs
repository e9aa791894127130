//! Parameter arrays on trial, where nothing is known of the table and little of the driver.
//!
//! A chunk counts only if the driver accounts for each of its entries. One that fails runs again
//! singly, but only if it was undone for certain.

use super::chunk::Chunk;
use super::combine::stops_batch;
use super::{Run, Session};
use crate::dialect::{BatchPlan, Counts, Means, Survival};
use crate::error::{Result, SqlError};
use crate::sql::Plain;

pub(super) fn is_on_trial(plan: &BatchPlan) -> bool {
    matches!(plan.means, Means::Arrays(Counts::Summed))
}

fn in_doubt(error: SqlError) -> SqlError {
    error.and("a rollback left some of the later entries in place, and it is unknown which")
}

impl Session {
    /// Whether the driver takes arrays, and a rollback can undo the table that the first entry wrote.
    pub(super) fn may_try_arrays(&mut self) -> Result<bool> {
        if self.new_command()?.statement.watch_sets().is_err() {
            self.driver.parameter_arrays = false;
            return Ok(false);
        }
        if self.facts.savepoints { self.is_undoable() } else { Ok(true) }
    }

    /// Whether a rollback could undo all that the transaction has written.
    pub(super) fn is_undoable(&mut self) -> Result<bool> {
        // MySQL warns of any such write in the transaction, even one before the savepoint.
        let savepoint = self.set_savepoint(None)?;
        self.rollback_to(savepoint)?;
        let left_rows = self.rollback_left_rows()?;
        self.release_savepoint(savepoint).map(|()| !left_rows)
    }

    /// In a transaction that has no savepoints, only a whole rollback can undo a chunk.
    pub(super) fn run_without_savepoints(
        &mut self,
        run: &mut Run<'_>,
        part: Plain<'_>,
    ) -> Result<()> {
        if !self.transaction.is_empty() {
            // Such an entry would cost the transaction even by itself.
            let risks_nothing = self.facts.survival == Survival::Unknown
                && self.caches.has_array_worked(&part.text);
            return if risks_nothing { self.run_in_transaction(run, part) } else { Ok(()) };
        }
        let mark = self.mark(run);
        match self.run_in_transaction(run, part) {
            Err(error) if run.has_array_failed && !self.wire.is_lost() && !stops_batch(&error) => {
                self.go_back(run, mark);
                self.abandon_transaction().map_err(|failure| error.clone().with_next(failure))?;
                self.confirm_undo(error)
            }
            outcome => self.keep(run, mark).and(outcome),
        }
    }

    /// Called straight after the rollback that `cause` led to. Fails unless entries may run again.
    pub(super) fn confirm_undo(&mut self, cause: SqlError) -> Result<()> {
        match self.rollback_left_rows() {
            Ok(false) => Ok(()),
            Ok(true) => Err(in_doubt(cause)),
            Err(failure) => Err(cause.with_next(failure)),
        }
    }

    /// Returns false if the entries should run singly, as none of them has taken effect.
    pub(super) fn try_arrays(
        &mut self,
        run: &mut Run<'_>,
        part: Plain<'_>,
        plan: &BatchPlan,
        chunk: &mut Chunk<'_>,
    ) -> Result<bool> {
        if run.has_array_failed || run.request.keyed || !self.driver.parameter_arrays {
            return Ok(false);
        }
        self.begin_work()?;
        let savepoint = self.facts.savepoints.then(|| self.set_savepoint(None)).transpose()?;
        let mark = self.mark(run);
        let Err(error) = self.send_chunk(run, part, plan, chunk) else {
            self.keep(run, mark)?;
            let Some(savepoint) = savepoint else {
                self.caches.note_array_worked(&part.text);
                return Ok(true);
            };
            let released = self.release_savepoint(savepoint);
            return released.map(|()| true).map_err(|error| self.abort_transaction(error));
        };
        self.go_back(run, mark);
        run.has_array_failed = true;
        let entries = chunk.len();
        let was_sent = error.may_have_reached_database();
        let is_undone = savepoint.map_or(!was_sent, |it| self.rollback_to(it).is_ok());
        if !is_undone {
            let error =
                error.and(format_args!("the cause may be any of {entries} entries from there"));
            return Err(if self.can_go_on() { self.abort_transaction(error) } else { error });
        }
        if let Some(savepoint) = savepoint {
            self.confirm_undo(error.clone())?;
            self.release_savepoint(savepoint)?;
        }
        if stops_batch(&error) {
            return Err(error);
        }
        self.debug(format_args!("{entries} batch entries run again singly after: {error}"));
        Ok(false)
    }
}
