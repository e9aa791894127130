//! One distributed transaction, and its two-phase commit.

use std::fmt;
use std::sync::Arc;

use super::decisions::{Decision, Decisions, Unrecorded, in_log};
use super::participant::{Line, Participant};
use super::{Coordinator, XaFlags, XaResource, XaVote};
use crate::error::{ErrorKind, Result, SqlError, XaErrorCode, state};
use crate::jdbc::Connection;
use crate::types::Xid;

/// How far a commit that succeeded has got. Either way the work cannot be undone any more.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Completion {
    /// Every database has committed.
    Complete,
    /// One could not be told. It hides its part, and keeps its locks, until
    /// [`recover`](Coordinator::recover) reaches it.
    Pending,
}

/// Work on several databases. Rolls back when dropped, unless it was committed.
#[must_use = "dropping it rolls the transaction back"]
pub struct GlobalTransaction {
    coordinator: Coordinator,
    id: String,
    /// Those that are not complete.
    branches: Vec<Branch>,
}

struct Branch {
    participant: Arc<Participant>,
    line: Line,
    xid: Xid,
}

impl Branch {
    fn call<T>(&self, call: impl FnOnce(&XaResource, &Xid) -> Result<T>) -> Result<T> {
        let outcome = call(&self.line.connection.get_xa_resource(), &self.xid);
        outcome.map_err(|error| self.participant.blame(error))
    }

    /// Closes the user's handles too, which must not reach the line's next transaction.
    fn end(&self, flags: XaFlags) -> Result<()> {
        self.line.connection.recall()?;
        self.call(|resource, xid| resource.end(xid, flags))
    }

    fn release(self) {
        self.participant.keep(self.line);
    }
}

fn rolled_back(cause: SqlError) -> SqlError {
    // A conflict keeps its own SQLSTATE, by which callers know to try again.
    let conflict = cause.kind() == ErrorKind::TransactionRollback;
    let sql_state = if conflict { cause.sql_state() } else { state::ROLLED_BACK };
    let code = cause.xa_code().filter(|code| code.is_rollback());
    SqlError::new(sql_state, format!("the transaction was rolled back: {}", cause.message()))
        .with_xa_code(code.unwrap_or(XaErrorCode::RolledBack))
        .with_next(cause)
}

fn in_doubt(cause: SqlError) -> SqlError {
    let message = format!("the outcome of the transaction is unknown: {}", cause.message());
    SqlError::new(state::OUTCOME_UNKNOWN, message)
        .with_xa_code(cause.xa_code().unwrap_or(XaErrorCode::ResourceFailed))
        .with_next(cause)
}

impl GlobalTransaction {
    pub(super) fn new(coordinator: Coordinator, id: String) -> Self {
        Self { coordinator, id, branches: Vec::new() }
    }

    /// The transaction's key in the log, and the global transaction id of its branches.
    pub fn get_id(&self) -> &str {
        &self.id
    }

    /// The connection to a resource, whose branch starts at the first call.
    ///
    /// Closing it keeps its work, and the end of the transaction closes it.
    pub fn get_connection(&mut self, resource: &str) -> Result<Connection> {
        let known = self.branches.iter().position(|branch| branch.participant.name == resource);
        let place = known.map_or_else(|| self.enlist(resource), Ok)?;
        let physical = &self.branches[place].line.connection;
        let open = physical.logical().filter(|connection| !connection.is_closed());
        open.map_or_else(|| physical.get_connection(), Ok)
    }

    fn enlist(&mut self, resource: &str) -> Result<usize> {
        let found = self.coordinator.participants().iter().find(|it| it.name == resource).cloned();
        let participant = found.ok_or_else(|| {
            SqlError::invalid_argument(format!("the coordinator has no resource {resource:?}"))
        })?;
        let (line, xid) = participant.start(&self.id).map_err(|error| participant.blame(error))?;
        self.branches.push(Branch { participant, line, xid });
        Ok(self.branches.len() - 1)
    }

    /// Commits on every database, or on none.
    ///
    /// After an error of class 40 the work is rolled back. SQLSTATE 08007 means that the outcome
    /// is unknown. There is no other error.
    pub fn commit(mut self) -> Result<Completion> {
        let ended = self.branches.iter().try_for_each(|branch| branch.end(XaFlags::SUCCESS));
        ended.map_err(rolled_back)?;
        if self.branches.len() < 2 {
            return self.commit_in_one_phase().map(|()| Completion::Complete);
        }
        let log = self.coordinator.0.log.connect().map_err(in_log).map_err(rolled_back)?;
        self.prepare().map_err(rolled_back)?;
        if self.branches.is_empty() {
            return Ok(Completion::Complete);
        }
        let log = self.decide(log)?;
        log::debug!("{}: decided to commit", self.id);
        self.finish(&log)
    }

    fn commit_in_one_phase(&mut self) -> Result<()> {
        let Some(branch) = self.branches.pop() else { return Ok(()) };
        let outcome = branch.call(|resource, xid| resource.commit(xid, true));
        outcome.map(|()| branch.release()).map_err(|error| match error.xa_code() {
            Some(code) if code.is_rollback() => rolled_back(error),
            _ => in_doubt(error),
        })
    }

    fn prepare(&mut self) -> Result<()> {
        let mut place = 0;
        while let Some(branch) = self.branches.get(place) {
            log::debug!("{}: preparing {}", self.id, branch.participant.name);
            match branch.call(XaResource::prepare)? {
                XaVote::Prepared => place += 1,
                XaVote::ReadOnly => self.branches.remove(place).release(),
            }
        }
        log::debug!("{}: all are prepared", self.id);
        Ok(())
    }

    /// Succeeds once the log holds the decision to commit.
    fn decide(&mut self, log: Decisions) -> Result<Decisions> {
        let names: Vec<_> = self.branches.iter().map(|it| it.participant.name.as_str()).collect();
        let cause = match log.record_commit(&self.id, &names) {
            Ok(()) => return Ok(log),
            Err(Unrecorded::Surely(error)) => return Err(rolled_back(in_log(error))),
            Err(Unrecorded::Perhaps(error)) => in_log(error),
        };
        drop(log);
        let log = self.coordinator.0.log.connect();
        match log.and_then(|log| Ok((log.settle(&self.id)?, log))) {
            Ok((Decision::Commit, log)) => Ok(log),
            // With no branch left, a recovery may have committed them all and forgotten that.
            Ok((Decision::Rollback, _)) if self.roll_back_all() => Err(rolled_back(cause)),
            _ => {
                self.branches.clear();
                Err(in_doubt(cause))
            }
        }
    }

    fn finish(&mut self, log: &Decisions) -> Result<Completion> {
        let mut outcome = Ok(Completion::Complete);
        for branch in std::mem::take(&mut self.branches) {
            match branch.call(|resource, xid| resource.commit(xid, false)) {
                Ok(()) => {
                    log::debug!("{}: committed {}", self.id, branch.participant.name);
                    branch.release();
                }
                Err(error) if error.xa_code() == Some(XaErrorCode::UnknownXid) => {
                    let error = error.at("somebody else ended a prepared branch");
                    outcome = Err(in_doubt(error.with_xa_code(XaErrorCode::HeuristicHazard)));
                }
                Err(error) => {
                    log::warn!("{}: a commit is left to recovery: {error}", self.id);
                    outcome = outcome.map(|_| Completion::Pending);
                }
            }
        }
        if matches!(outcome, Ok(Completion::Complete))
            && let Err(error) = log.forget_commit(&self.id)
        {
            log::warn!("{}: the decision is left in the log: {error}", self.id);
        }
        outcome
    }

    /// Undoes the work. A database that cannot be told does so when its connection closes.
    pub fn rollback(self) {}

    /// Returns whether a database confirmed it.
    fn roll_back_all(&mut self) -> bool {
        let mut confirmed = false;
        for branch in std::mem::take(&mut self.branches) {
            // The work may have been ended before.
            let _ = branch.end(XaFlags::FAIL);
            match branch.call(XaResource::rollback) {
                Ok(()) => {
                    confirmed = true;
                    log::debug!("{}: rolled back {}", self.id, branch.participant.name);
                    branch.release();
                }
                Err(error) if error.xa_code() == Some(XaErrorCode::UnknownXid) => branch.release(),
                Err(error) => log::warn!("{}: a rollback did not arrive: {error}", self.id),
            }
        }
        confirmed
    }
}

impl Drop for GlobalTransaction {
    fn drop(&mut self) {
        let mut connections = self.branches.iter().filter_map(|it| it.line.connection.logical());
        if let Some(lent) = connections.find(|it| it.require_no_loan().is_err()) {
            let (coordinator, id) = (self.coordinator.clone(), self.id.clone());
            let later = Self { coordinator, id, branches: std::mem::take(&mut self.branches) };
            return lent.after_loan(move || drop(later));
        }
        self.roll_back_all();
    }
}

impl fmt::Debug for GlobalTransaction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("GlobalTransaction").field("id", &self.id).finish_non_exhaustive()
    }
}
