//! The guards that are alive on a connection. Each begins and ends in one call, since clones of the
//! connection may be on several threads.

use super::SavepointId;
use crate::error::{Result, SqlError, state};
use crate::session::Session;

#[derive(Default)]
pub(super) struct Guards {
    count: usize,
    /// The first of them turned auto-commit off, and the last turns it on.
    restores_auto_commit: bool,
    /// One ended before those inside it, so that none of them can commit.
    out_of_order: bool,
}

impl Guards {
    pub fn any(&self) -> bool {
        self.count > 0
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

    /// With `nested`, even the first guard is a savepoint if there is a transaction.
    pub fn begin_guard(&mut self, nested: bool) -> Result<Guard> {
        self.require_no_branch("begin a local transaction")?;
        let depth = self.transaction.guards.count;
        let (mut savepoint, mut restores_auto_commit) = (None, false);
        if depth > 0 || nested && self.in_transaction()? {
            savepoint = Some(self.set_savepoint(None)?);
        } else if self.auto_commit()? {
            self.set_auto_commit(false)?;
            restores_auto_commit = true;
        } else {
            self.wire.ensure_connected()?;
        }
        if depth == 0 {
            self.transaction.guards = Guards { restores_auto_commit, ..Guards::default() };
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
        let Guards { count, restores_auto_commit, out_of_order } = *guards;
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
            Some(savepoint) if commit => {
                return self.release_savepoint(savepoint).inspect_err(|_| {
                    // The first error is the one to report.
                    let _ = self
                        .rollback_to(savepoint)
                        .and_then(|()| self.release_savepoint(savepoint));
                });
            }
            Some(savepoint) => {
                return self
                    .rollback_to(savepoint)
                    .and_then(|()| self.release_savepoint(savepoint));
            }
            None if commit => {
                verdict = self.commit();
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
}
