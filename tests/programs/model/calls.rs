//! What each call of the API does.

use super::{Health, Model, Owner, Run, fails, specified_if};
use crate::routines::ROUTINES;
use crate::step::{Reply, Row, Sql, Step};

impl Model {
    pub(super) fn call(&mut self, step: &Step) -> Run<Reply> {
        specified_if(self.target.offers(step))?;
        // A call that has to fetch the rest of a stream would meet its error, and abort.
        if self.streaming && !self.statement_rollback {
            let is_write = matches!(step, Step::Execute(Sql::Insert(_, Row::Valid), _));
            specified_if(is_write || *step == Step::DrainStream)?;
        }
        if self.transaction.health == Health::Unknown {
            specified_if(matches!(step, Step::Rollback | Step::Drop))?;
        }
        match step {
            Step::Execute(sql, _) => self.execute(*sql),
            Step::Script(texts, _) => self.script(texts),
            Step::Batch(entries, _) => {
                return self.batch(entries).map(|()| Reply::UpdateCounts(entries.len()));
            }
            Step::Routine(index, first, _) => self.routine(&ROUTINES[*index], *first),
            Step::UpdateRow { id, .. } => self.execute(Sql::Insert(*id, Row::Valid)),
            Step::OpenStream => self.open_stream(),
            Step::DrainStream => self.drain_stream(),
            Step::Metadata(_) => self.metadata(),
            Step::GetAutoCommit => return Ok(Reply::AutoCommit(self.auto_commit)),
            Step::SetAutoCommit(on) => {
                specified_if(self.guards.is_empty()).and_then(|()| self.set_auto_commit(*on))
            }
            Step::Commit => self.require_transaction().and_then(|()| self.commit()),
            Step::Rollback => self.require_transaction().and_then(|()| self.rollback()),
            Step::SetSavepoint(name) => {
                let owner = Owner::Handle(self.handles.len());
                self.set_savepoint(owner, *name).map(|()| self.handles.push(*name))
            }
            Step::RollbackTo(handle) => {
                self.find_handle(*handle).and_then(|place| self.roll_back_to(place, false))
            }
            Step::Release(handle) => {
                self.find_handle(*handle).and_then(|place| self.release(place, false))
            }
            Step::OpenGuard => self.open_guard(),
            Step::CommitGuard => self.end_guard(true),
            Step::DropGuard => self.end_guard(false),
            Step::Close => self.close(),
            Step::Drop => self.rollback(),
        }
        .map(|()| Reply::Done)
    }

    /// Where the driver cannot stream, the error comes at once.
    fn open_stream(&mut self) -> Run {
        specified_if(!self.streaming)?;
        self.admit_query()?;
        self.streaming = self.either();
        if self.streaming { Ok(()) } else { self.reject(&[]) }
    }

    fn drain_stream(&mut self) -> Run {
        specified_if(self.streaming)?;
        self.streaming = false;
        if !self.is_sound() && self.either() { self.admit() } else { self.reject(&[]) }
    }

    /// An answer that needs no query may be given in a failed transaction too.
    fn metadata(&mut self) -> Run {
        if !self.is_sound() && self.either() { Ok(()) } else { self.admit() }
    }

    fn set_auto_commit(&mut self, on: bool) -> Run {
        if on != self.auto_commit {
            self.commit()?;
        }
        self.auto_commit = on;
        self.mode_set_by_api |= !on;
        Ok(())
    }

    fn find_handle(&self, handle: usize) -> Run<Option<usize>> {
        specified_if(handle < self.handles.len())?;
        self.require_transaction()?;
        let place = self.find_owner(Owner::Handle(handle));
        // Once another savepoint has taken its name, a handle could mean either.
        specified_if(self.handles[handle].is_none_or(|name| self.find_name(name) == place))?;
        Ok(place)
    }

    fn open_guard(&mut self) -> Run {
        let (auto_commit, depth) = (self.auto_commit, self.guards.len());
        let is_savepoint = depth > 0 || auto_commit && self.transaction.explicit;
        match is_savepoint {
            true => self.set_savepoint(Owner::Guard(depth), None)?,
            false => self.set_auto_commit(false)?,
        }
        self.guards.push((!is_savepoint).then_some(auto_commit));
        Ok(())
    }

    fn end_guard(&mut self, commit: bool) -> Run {
        let Some(restored) = self.guards.pop() else { return specified_if(false) };
        if let Some(auto_commit) = restored {
            let result = if commit { self.commit() } else { self.rollback() };
            self.auto_commit = auto_commit;
            return result;
        }
        if matches!(self.transaction.health, Health::Doomed(_) | Health::Unreported { .. }) {
            return if commit { self.admit() } else { Ok(()) };
        }
        let place = self.find_owner(Owner::Guard(self.guards.len()));
        if place.is_none() && (commit && self.is_sound() || !self.in_transaction()) {
            return Ok(());
        }
        let undone = if commit { Ok(()) } else { self.roll_back_to(place, false) };
        if undone.and_then(|()| self.release(place, false)).is_ok() {
            return Ok(());
        }
        // Whether the guard's work can still be undone alone takes more history than is kept here.
        let states: &[_] =
            if self.is_aborted() { &["25P02", "40000", "3B001"] } else { &["3B001"] };
        self.transaction.health = Health::Unknown;
        if commit { fails(states) } else { Ok(()) }
    }

    fn close(&mut self) -> Run {
        let health = self.transaction.health;
        let asked_for = !self.auto_commit && !self.mode_set_by_sql;
        let may_fail =
            self.transaction.may_have_written && !asked_for && !matches!(health, Health::Doomed(_));
        let must_fail = may_fail
            && !self.ledger.pending().is_empty()
            && (self.auto_commit || !self.mode_set_by_api)
            && health != Health::Aborted { refused: true };
        self.rollback()?;
        match health {
            Health::Unreported { .. } if must_fail || self.either() => {
                fails(&["25000", "40000", "40003"])
            }
            _ if must_fail || (may_fail && self.either()) => fails(&["25000"]),
            _ => Ok(()),
        }
    }
}
