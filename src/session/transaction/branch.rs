//! The states of a distributed transaction's branch.
//!
//! The server hears that the work has ended only when the branch is prepared or completed. Until
//! then suspending, resuming and joining are the bridge's own affair, alike on every database.

use std::time::{Duration, Instant};

use super::{Loss, Mode, Progress, State};
use crate::dialect::{TwoPhase, duplicate_branch, unknown_branch};
use crate::error::{Result, SqlError, XaErrorCode, state};
use crate::session::Session;
use crate::sql::Part;
use crate::types::Xid;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Phase {
    Active,
    Suspended,
    Ended,
    /// Ended, and fit only to be rolled back.
    Failed,
    Prepared,
}

/// The branch that a connection has.
pub(super) struct Branch {
    xid: Xid,
    phase: Phase,
    stamp: String,
    deadline: Option<Instant>,
    /// The mode to go back to.
    auto_commit: bool,
    /// A logical connection was closed, and its settings are yet to be undone, with this limit.
    reset_due: Option<Duration>,
}

impl Branch {
    fn is_late(&self) -> bool {
        self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    fn describe(&self) -> String {
        let phase = match self.phase {
            Phase::Active => "is active",
            Phase::Suspended => "is suspended",
            Phase::Ended | Phase::Failed => "has ended",
            Phase::Prepared => "is prepared",
        };
        format!("branch {} {phase}", self.xid)
    }

    fn refuse(&self, action: &str) -> SqlError {
        XaErrorCode::Protocol.error(format!("cannot {action}: {}", self.describe()))
    }

    fn timed_out(&self) -> SqlError {
        XaErrorCode::Timeout.error(format!("branch {} has timed out", self.xid))
    }

    pub fn admit_work(&self) -> Result<()> {
        if self.phase != Phase::Active {
            let message = format!("the connection takes no work: {}", self.describe());
            return Err(SqlError::new(state::INVALID_TRANSACTION_STATE, message));
        }
        if self.is_late() { Err(self.timed_out()) } else { Ok(()) }
    }
}

fn controls_transaction(part: &Part) -> bool {
    part.control().is_some() || matches!(&*part.verb, "COMMIT" | "ROLLBACK" | "XA")
}

impl Session {
    pub fn two_phase(&self) -> Result<&'static dyn TwoPhase> {
        self.wire.ensure_connected()?;
        self.dialect.two_phase().ok_or_else(|| {
            let name = self.dialect.name();
            SqlError::unsupported(format!("XA is not supported by the {name} dialect"))
        })
    }

    pub fn in_branch(&self) -> bool {
        matches!(self.transaction.mode, Mode::Branch(_))
    }

    /// A branch outlives its logical connection, whose settings are then undone when it ends.
    pub(in crate::session) fn put_off_reset(&mut self, limit: Duration) -> bool {
        let Mode::Branch(branch) = &mut self.transaction.mode else { return false };
        branch.reset_due = Some(limit);
        true
    }

    /// Whether `xid` is the connection's branch, and its work has ended.
    pub fn has_ended(&mut self, xid: &Xid) -> bool {
        self.branch(xid).is_ok_and(|branch| matches!(branch.phase, Phase::Ended | Phase::Failed))
    }

    pub fn require_no_branch(&self, action: &str) -> Result<()> {
        if self.in_branch() {
            let message = format!("cannot {action} inside a distributed transaction");
            return Err(SqlError::new(state::INVALID_TRANSACTION_STATE, message));
        }
        Ok(())
    }

    #[inline]
    pub(super) fn refuse_control_in_branch(&self, part: &Part) -> Result<()> {
        if self.in_branch() && controls_transaction(part) {
            return self.require_no_branch(&format!("run {}", part.verb));
        }
        Ok(())
    }

    fn branch(&mut self, xid: &Xid) -> Result<&mut Branch> {
        self.wire.ensure_connected()?;
        match &mut self.transaction.mode {
            Mode::Branch(branch) if branch.xid == *xid => Ok(branch),
            _ => Err(unknown_branch(xid).at("on this connection")),
        }
    }

    fn require_idle(&mut self, action: &str) -> Result<()> {
        if let Mode::Branch(branch) = &self.transaction.mode {
            return Err(branch.refuse(action));
        }
        self.settle_transaction()?;
        if self.transaction.is_open() {
            let message = format!("cannot {action}: a local transaction is open");
            return Err(XaErrorCode::Outside.error(message));
        }
        Ok(())
    }

    pub fn start_branch(&mut self, xid: &Xid, timeout: Duration) -> Result<()> {
        let protocol = self.two_phase()?;
        if self.branch(xid).is_ok() {
            return Err(duplicate_branch(xid));
        }
        self.require_idle("start a branch")?;
        let (auto_commit, read_only) = (self.auto_commit()?, self.is_read_only());
        self.set_auto_commit(false)?;
        let started = protocol.start(&mut self.bare(), xid, read_only);
        self.transaction.state = State::Open;
        self.transaction.note_progress(Progress::Held);
        let stamp = started.inspect_err(|_| {
            let undone = self.rollback().and_then(|()| self.set_auto_commit(auto_commit));
            self.lose_on(undone);
        })?;
        self.transaction.mode = Mode::Branch(Box::new(Branch {
            xid: xid.clone(),
            phase: Phase::Active,
            stamp,
            deadline: Instant::now().checked_add(timeout).filter(|_| !timeout.is_zero()),
            auto_commit,
            reset_due: None,
        }));
        Ok(())
    }

    /// Takes up the work again, on a branch that is `from`.
    pub fn reenter_branch(&mut self, xid: &Xid, from: Phase) -> Result<()> {
        let branch = self.branch(xid)?;
        if branch.phase != from && (branch.phase, from) != (Phase::Failed, Phase::Ended) {
            return Err(branch.refuse(if from == Phase::Ended { "join" } else { "resume" }));
        }
        self.require_whole(xid)?;
        self.branch(xid).map(|branch| branch.phase = Phase::Active)
    }

    pub fn end_branch(&mut self, xid: &Xid, to: Phase) -> Result<()> {
        let branch = self.branch(xid)?;
        if branch.phase != Phase::Active && (branch.phase != Phase::Suspended || to == branch.phase)
        {
            return Err(branch.refuse("end the work"));
        }
        branch.phase = to;
        if to == Phase::Failed { Ok(()) } else { self.require_whole(xid) }
    }

    /// Fails, and ends the work for good, if the branch can no longer commit.
    fn require_whole(&mut self, xid: &Xid) -> Result<()> {
        self.settle_transaction()?;
        let doomed = match &self.transaction.state {
            State::Doomed(doom) => Some((doom.loss, doom.cause.clone())),
            _ => None,
        };
        let branch = self.branch(xid)?;
        let error = match doomed {
            Some((Loss::Undecided, cause)) => XaErrorCode::HeuristicHazard
                .error(format!("branch {xid} has ended, either way ({})", cause.message())),
            Some((_, cause)) => XaErrorCode::rollback_after(&cause)
                .error(format!("the database rolled branch {xid} back ({})", cause.message())),
            None if branch.is_late() => branch.timed_out(),
            None if branch.phase == Phase::Failed => {
                XaErrorCode::RolledBack.error(format!("the work of branch {xid} has failed"))
            }
            None => return Ok(()),
        };
        branch.phase = Phase::Failed;
        Err(error)
    }

    /// Returns false if the branch could not write, and was completed instead.
    pub fn prepare_branch(&mut self, xid: &Xid) -> Result<bool> {
        if self.is_read_only() {
            return self.commit_branch_at_once(xid).map(|()| false);
        }
        let protocol = self.two_phase()?;
        self.close_work(xid, "prepare", |session| protocol.prepare(&mut session.bare(), xid))?;
        if protocol.keeps_prepared() {
            self.branch(xid)?.phase = Phase::Prepared;
        } else {
            self.leave_branch(false);
        }
        Ok(true)
    }

    pub fn commit_branch_at_once(&mut self, xid: &Xid) -> Result<()> {
        let protocol = self.two_phase()?;
        self.close_work(xid, "commit in one phase", |it| {
            protocol.commit_one_phase(&mut it.bare(), xid)
        })?;
        self.leave_branch(true);
        Ok(())
    }

    /// Takes the first step that the server sees. If that fails, the branch is rolled back.
    fn close_work(
        &mut self,
        xid: &Xid,
        action: &str,
        step: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let protocol = self.two_phase()?;
        let branch = match self.branch(xid) {
            Ok(branch) if matches!(branch.phase, Phase::Ended | Phase::Failed) => branch,
            Ok(branch) => return Err(branch.refuse(action)),
            Err(unknown) => {
                let prepared = self.prepared_branches()?.contains(xid);
                let message = format!("cannot {action}: branch {xid} is prepared");
                return Err(if prepared { XaErrorCode::Protocol.error(message) } else { unknown });
            }
        };
        let stamp = branch.stamp.clone();
        let outcome = (|| {
            // A failure in here may doom the transaction.
            self.park_transient_cursors()?;
            self.require_whole(xid)?;
            protocol.end(&mut self.bare(), xid, &stamp)?;
            step(self).map_err(|error| self.diagnose(error))
        })();
        let Err(error) = outcome else { return Ok(()) };
        if self.wire.is_lost() {
            return Err(error);
        }
        self.discard_branch(xid)?;
        let code = error.xa_code().unwrap_or_else(|| XaErrorCode::rollback_after(&error));
        Err(error.with_xa_code(code))
    }

    fn discard_branch(&mut self, xid: &Xid) -> Result<()> {
        let protocol = self.two_phase()?;
        let outcome = self.park_transient_cursors().and_then(|()| self.drain_open_result(None));
        let outcome = outcome.and_then(|()| protocol.discard(&mut self.bare(), xid));
        let outcome = outcome.map_err(|error| self.diagnose(error));
        self.lose_on(outcome);
        self.wire.ensure_connected().map(|()| self.leave_branch(false))
    }

    /// Commits a prepared branch, or rolls back one whose work has ended.
    pub fn finish_branch(&mut self, xid: &Xid, commit: bool) -> Result<()> {
        let protocol = self.two_phase()?;
        let action = if commit { "commit" } else { "roll back" };
        let Ok(branch) = self.branch(xid) else {
            self.require_idle(&format!("{action} another branch"))?;
            let auto_commit = self.auto_commit()?;
            self.set_auto_commit(true)?;
            let outcome = protocol.finish(&mut self.bare(), xid, commit);
            let followed = if commit { Ok(()) } else { self.follow_idle_rollback() };
            let restored = followed.and_then(|()| self.set_auto_commit(auto_commit));
            self.lose_on(restored);
            return outcome;
        };
        match branch.phase {
            Phase::Prepared => protocol
                .finish_own(&mut self.bare(), xid, commit)
                .map(|()| self.leave_branch(commit)),
            Phase::Ended | Phase::Failed | Phase::Suspended if !commit => self.discard_branch(xid),
            _ => Err(branch.refuse(action)),
        }
    }

    pub fn prepared_branches(&mut self) -> Result<Vec<Xid>> {
        let protocol = self.two_phase()?;
        self.ask(|database| protocol.prepared(database))
    }

    /// The branch's outcome is settled, so a failure in here costs only the connection.
    fn leave_branch(&mut self, committed: bool) {
        let Mode::Branch(branch) = std::mem::replace(&mut self.transaction.mode, Mode::Manual)
        else {
            return;
        };
        self.forget_transaction(committed);
        let restored = match branch.reset_due {
            Some(limit) => self.restore_baseline(limit),
            None if branch.auto_commit => self.switch_mode(false),
            None => Ok(()),
        };
        self.lose_on(restored);
    }

    /// A connection in an unknown state is never used again.
    fn lose_on(&mut self, outcome: Result<()>) {
        if let Err(error) = outcome {
            self.wire.lose(error);
        }
    }
}
