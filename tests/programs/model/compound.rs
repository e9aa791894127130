//! Scripts, batches and routines: the calls that can fail after part of their work.

use std::mem;

use super::{Health, Model, Run, Stop, fails, specified_if};
use crate::expected::{Failure, MAY_HAVE_TAKEN_EFFECT, NOT_UNDONE, ROLLED_BACK};
use crate::ledger::Fate;
use crate::route::Dialect::Postgresql;
use crate::routines::{Action, Routine};
use crate::step::{Id, Sql};

fn amend(result: Run, change: impl FnOnce(&mut Failure)) -> Run {
    result.map_err(|mut stop| {
        if let Stop::Fails(failure) = &mut stop {
            change(failure);
        }
        stop
    })
}

impl Model {
    pub(super) fn script(&mut self, texts: &[Sql]) -> Run {
        if self.could_be_atomic(texts) {
            return self.atomically(texts);
        }
        let mark = self.ledger.mark();
        let (_, result) = self.in_turn(texts);
        if self.is_sound() && self.ledger.keeps_any_since(mark) {
            return amend(result, |failure| failure.phrases.push(NOT_UNDONE));
        }
        result
    }

    pub(super) fn batch(&mut self, entries: &[Sql]) -> Run {
        if self.target.is_portable() {
            return self.portable_batch(entries);
        }
        if !self.statement_rollback && self.could_be_atomic(entries) && self.either() {
            return amend(self.atomically(entries), |failure| failure.update_counts = Some(0));
        }
        let was_sound = self.is_sound();
        let (mut done, result) = self.in_turn(entries);
        if was_sound && result.is_err() {
            // What a lost transaction held cannot be left out of the middle of the counts.
            specified_if(!entries[done].ends_transaction())?;
            if !self.is_sound() {
                specified_if(!entries[..done].iter().any(Sql::controls_transaction))?;
                done = 0;
            }
        }
        amend(result, |failure| failure.update_counts = Some(done))
    }

    fn could_be_atomic(&self, texts: &[Sql]) -> bool {
        self.dialect == Postgresql
            && !self.in_transaction()
            && !texts.iter().any(Sql::controls_transaction)
    }

    fn atomically(&mut self, texts: &[Sql]) -> Run {
        self.transaction.explicit = true;
        let result = texts.iter().try_for_each(|sql| self.execute(*sql));
        let result = result.and_then(|()| self.commit());
        self.end(false);
        result
    }

    /// Stops at the first failure. Gives the number of statements that took effect.
    fn in_turn(&mut self, texts: &[Sql]) -> (usize, Run) {
        let mut begun_at = None;
        for (index, sql) in texts.iter().enumerate() {
            let was_open = self.in_transaction();
            let result = self.execute(*sql);
            if mem::take(&mut self.transaction.just_begun) {
                // A statement that ended one transaction to begin the next has taken effect.
                begun_at = Some(index + usize::from(was_open));
            }
            match begun_at {
                _ if result.is_ok() => {}
                Some(begun_at) if self.auto_commit && self.transaction.explicit => {
                    return (begun_at, self.abandon(result));
                }
                _ => return (index, result),
            }
        }
        (texts.len(), Ok(()))
    }

    /// Rolls back the transaction that a failing call began.
    fn abandon(&mut self, result: Run) -> Run {
        // If the database itself rolled it back, work may or may not be refused afterwards.
        specified_if(!matches!(self.transaction.health, Health::Doomed(_)))?;
        self.end(false);
        amend(result, |failure| failure.phrases.push(ROLLED_BACK))
    }

    pub(super) fn routine(&mut self, routine: &Routine, first: Id) -> Run {
        if self.dialect == Postgresql {
            self.postgresql_routine(routine, first)
        } else {
            self.mariadb_routine(routine, first)
        }
    }

    fn postgresql_routine(&mut self, routine: &Routine, first: Id) -> Run {
        self.admit_write()?;
        let nested = self.in_transaction();
        for action in routine.actions() {
            match action {
                Action::Write(offset) => self.ledger.record(first + offset, Fate::Pending),
                _ if nested => {
                    self.ledger.roll_back_to(first);
                    return self.reject(if action == Action::Fail { &["23"] } else { &["2D000"] });
                }
                Action::Fail => {
                    self.end(false);
                    self.ledger.doubt_since(first);
                    return amend(fails(&["23"]), |it| it.phrases.push(MAY_HAVE_TAKEN_EFFECT));
                }
                _ => self.end(action == Action::Commit),
            }
        }
        if nested {
            self.transaction.used = true;
        } else {
            self.end(true);
        }
        Ok(())
    }

    fn mariadb_routine(&mut self, routine: &Routine, first: Id) -> Run {
        self.admit()?;
        let earlier = self.ledger.pending();
        let rolls_back = routine.actions().any(|action| action == Action::Rollback);
        // A write that failed or was undone may or may not count as an earlier write.
        specified_if(!(rolls_back && earlier.is_empty() && self.transaction.may_have_written))?;

        let (explicit, auto_commit) = (self.transaction.explicit, self.auto_commit);
        for action in routine.actions() {
            match action {
                Action::Write(offset) => self.write(first + offset),
                Action::Fail => {}
                Action::Begin => self.begin()?,
                Action::Commit | Action::Rollback => self.end(action == Action::Commit),
                Action::Autocommit(on) => self.set_autocommit_by_sql(on),
            }
        }
        self.auto_commit &= !self.has_outer_guard();
        self.admit_write()?;

        let mut result = if routine.fails() { fails(&["23"]) } else { Ok(()) };
        if rolls_back && !earlier.is_empty() {
            // For the caller the transaction lasts until a call reports its end.
            let committed = self.ledger.fate(earlier[0]) == Fate::Stored;
            earlier.iter().for_each(|id| self.ledger.record(*id, Fate::Pending));
            self.transaction.explicit = explicit;
            self.transaction.health = Health::Unreported { committed };
            if self.either() {
                result = self.admit();
            }
        } else if result.is_err() && self.auto_commit && self.transaction.just_begun {
            result = self.abandon(result);
        } else if result.is_err() && auto_commit && !self.auto_commit && !explicit {
            self.auto_commit = true;
            result = self.abandon(result);
        }
        if result.is_ok() {
            return result;
        }
        self.ledger.doubt_since(first);
        if routine.fails() || self.ledger.keeps_any_since(first) {
            return amend(result, |failure| failure.phrases.push(MAY_HAVE_TAKEN_EFFECT));
        }
        result
    }
}
