//! The guards that are alive on a connection. Each begins and ends in one call, since clones of the
//! connection may be on several threads.

use super::{Progress, SavepointId};
use crate::error::{Result, SqlError, state};
use crate::session::Session;

#[derive(Default)]
pub(super) struct Guards {
    count: usize,
    /// The first of them turned auto-commit off, and the last turns it on.
    restores_auto_commit: bool,
    /// The first of them is a savepoint in auto-commit, in a transaction that SQL began.
    leaves_mode: bool,
    /// One ended before those inside it, so that none of them can commit.
    out_of_order: bool,
}

impl Guards {
    pub fn any(&self) -> bool {
        self.count > 0
    }

    pub fn hold_auto_commit_off(&self) -> bool {
        self.any() && !self.leaves_mode
    }
}

#[derive(Debug)]
pub(crate) struct Guard {
    /// Present unless it covers the whole transaction.
    savepoint: Option<SavepointId>,
    /// How many guards were alive when it began.
    depth: usize,
}

impl Session {
    pub fn has_guards(&self) -> bool {
        self.transaction.guards.any()
    }

    /// Their handles can no longer reach the connection.
    #[inline]
    pub(in crate::session) fn forget_guards(&mut self) {
        self.transaction.guards.count = 0;
    }

    /// With `nested`, even the first guard is a savepoint if there is a transaction. So it is in one
    /// that SQL began, which turning auto-commit off would commit.
    pub fn begin_guard(&mut self, nested: bool) -> Result<Guard> {
        self.require_no_branch("begin a local transaction")?;
        let depth = self.transaction.guards.count;
        let (mut savepoint, mut restores_auto_commit) = (None, false);
        let in_transaction = self.in_transaction()?;
        let joins = nested || !self.transaction.is_manual() && self.facts.savepoints;
        if depth > 0 || in_transaction && joins {
            savepoint = Some(self.set_savepoint(None)?);
        } else if self.auto_commit()? {
            self.set_auto_commit(false)?;
            restores_auto_commit = true;
        } else {
            self.wire.ensure_connected()?;
        }
        if depth == 0 {
            let leaves_mode = !self.transaction.is_manual();
            self.transaction.guards =
                Guards { restores_auto_commit, leaves_mode, ..Guards::default() };
        }
        self.transaction.guards.count += 1;
        Ok(Guard { savepoint, depth })
    }

    pub fn end_guard(&mut self, guard: &Guard, commit: bool) -> Result<()> {
        // While it still counts, SQL that turned auto-commit on is overruled.
        let settled = self.settle_transaction();
        let guards = &mut self.transaction.guards;
        guards.count = guards.count.saturating_sub(1);
        guards.out_of_order |= guards.count != guard.depth;
        let Guards { count, restores_auto_commit, out_of_order, .. } = *guards;
        settled?;
        let mut verdict = Ok(());
        match guard.savepoint {
            _ if out_of_order => {
                self.rollback()?;
                if commit {
                    let cause =
                        "the work was rolled back: a transaction ended before one inside it";
                    verdict = Err(SqlError::new(state::INVALID_TRANSACTION_STATE, cause));
                }
            }
            Some(savepoint) if commit => return self.commit_inner_guard(savepoint),
            Some(savepoint) => return self.roll_back_inner_guard(savepoint),
            None if commit => {
                if count == 0 && restores_auto_commit {
                    self.close_unheld_results();
                    match self.commit_into_auto_commit() {
                        Ok(true) => return Ok(()),
                        outcome => verdict = outcome.map(drop),
                    }
                }
                verdict = verdict.and_then(|()| self.commit());
                // Turning auto-commit on would commit whatever a failed rollback left.
                if verdict.is_err() && self.rollback().is_err() {
                    return verdict;
                }
            }
            None => self.rollback()?,
        }
        // Until the last guard ends, what it covers must not be committed.
        if count == 0 && restores_auto_commit {
            self.switch_mode_after_commit(false);
        }
        verdict
    }

    fn commit_inner_guard(&mut self, savepoint: SavepointId) -> Result<()> {
        let Err(error) = self.release_savepoint(savepoint) else { return Ok(()) };
        // The user's own SQL has released it, or ended its transaction.
        let is_gone = error.sql_state() == state::INVALID_SAVEPOINT
            || !self.transaction.encloses_statements();
        if is_gone && self.can_go_on() {
            return Ok(());
        }
        // The first error is the one to report.
        let _ = self.roll_back_inner_guard(savepoint);
        Err(error)
    }

    fn roll_back_inner_guard(&mut self, savepoint: SavepointId) -> Result<()> {
        if let Some(earlier) = self.restored_past(savepoint) {
            return self.rollback_to(earlier);
        }
        match self.rollback_to(savepoint) {
            Ok(()) => self.release_savepoint(savepoint),
            // A drop reports nothing, so the outer commit must.
            Err(error) if self.can_go_on() && self.transaction.work.progress == Progress::Wrote => {
                Err(self.abort_transaction(error))
            }
            failed => failed,
        }
    }
}
