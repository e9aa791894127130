//! What one statement does to the transaction.

use super::{Health, Model, Owner, Run, Savepoint, Stop, Transaction, fails, specified_if};
use crate::ledger::Fate;
use crate::route::Dialect::{Mariadb, Portable, Postgresql, Sqlite};
use crate::step::{Id, Name, Row, Sql};

impl Model {
    pub(super) fn execute(&mut self, sql: Sql) -> Run {
        match sql {
            Sql::Insert(id, row) => self.insert(id, row),
            Sql::Select => {
                self.admit_query()?;
                self.transaction.used = self.in_transaction();
                Ok(())
            }
            Sql::FailingSelect => self.admit_query().and_then(|()| self.reject(&["42"])),
            Sql::Ddl | Sql::FailingDdl => {
                self.admit_write()?;
                if self.dialect == Mariadb {
                    self.end(true);
                }
                if sql == Sql::Ddl { Ok(()) } else { self.reject(&["42"]) }
            }
            Sql::Begin => self.begin(),
            Sql::Commit | Sql::Rollback if !self.in_transaction() => match self.dialect {
                Sqlite => specified_if(sql == Sql::Commit).and(fails(&[])),
                Postgresql | Mariadb => Ok(()),
                Portable => Err(Stop::Unspecified),
            },
            Sql::Commit => self.commit(),
            Sql::Rollback => self.rollback(),
            Sql::CommitAndChain | Sql::RollbackAndChain => self.chain(sql == Sql::CommitAndChain),
            Sql::SetTransaction => self.set_transaction(),
            Sql::Savepoint(name) if !self.in_transaction() => match self.dialect {
                Postgresql => fails(&["25P01"]),
                Mariadb => Ok(()),
                Portable => Err(Stop::Unspecified),
                Sqlite => {
                    self.open();
                    self.transaction.begun_by_savepoint = true;
                    self.set_savepoint(Owner::Sql, Some(name))
                }
            },
            Sql::Savepoint(name) => self.set_savepoint(Owner::Sql, Some(name)),
            Sql::Release(_) | Sql::RollbackTo(_) if !self.in_transaction() => {
                fails(&["25", "3B001"])
            }
            Sql::Release(name) => self.release(self.find_name(name), true),
            Sql::RollbackTo(name) => self.roll_back_to(self.find_name(name), true),
            Sql::SetAutocommit(on) => {
                self.admit_write()?;
                self.set_autocommit_by_sql(on);
                self.auto_commit &= !self.has_outer_guard();
                Ok(())
            }
            Sql::XaStart => {
                specified_if(!self.in_transaction())?;
                self.transaction.explicit = true;
                self.admit_write()
            }
            Sql::SetCompletionType(_) => self.admit_write(),
        }
    }

    /// Refuses work in a transaction that has failed.
    pub(super) fn admit(&mut self) -> Run {
        self.transaction.started = self.in_transaction();
        match self.transaction.health {
            // The error of a stream may have struck before its row is read.
            Health::Sound if self.streaming => self.risk_transaction(false),
            Health::Sound => Ok(()),
            Health::Unreported { committed } => {
                let state = if committed || self.either() { "40003" } else { "40000" };
                self.doom(state)
            }
            Health::Doomed(state) => fails(&[state]),
            Health::Aborted { .. } => {
                self.transaction.health = Health::Aborted { refused: true };
                fails(&["25P02"])
            }
            Health::Unknown => Err(Stop::Unspecified),
        }
    }

    pub(super) fn admit_query(&mut self) -> Run {
        let unreported = matches!(self.transaction.health, Health::Unreported { .. });
        if unreported && self.either() { Ok(()) } else { self.admit() }
    }

    pub(super) fn admit_write(&mut self) -> Run {
        self.admit()?;
        self.transaction.may_have_written = self.in_transaction();
        Ok(())
    }

    /// The database fails a statement, which undoes only itself.
    pub(super) fn reject(&mut self, states: &[&'static str]) -> Run {
        if self.dialect == Portable {
            // Each driver has SQLSTATEs of its own.
            return self.risk_transaction(false).and(fails(&[]));
        }
        if !self.statement_rollback && self.in_transaction() {
            self.transaction.health = Health::Aborted { refused: false };
        }
        fails(states)
    }

    pub(super) fn doom(&mut self, state: &'static str) -> Run {
        if state == "40003" {
            self.ledger.end_in_doubt();
        }
        self.ledger.roll_back_to(0);
        self.transaction.savepoints.clear();
        self.transaction.health = Health::Doomed(state);
        fails(&[state])
    }

    fn insert(&mut self, id: Id, row: Row) -> Run {
        // The text may be parsed before anything looks at the transaction.
        let refusing =
            matches!(self.transaction.health, Health::Doomed(_) | Health::Aborted { .. });
        if row == Row::BadSyntax && refusing && self.either() {
            return fails(if self.dialect == Portable { &[] } else { &["42"] });
        }
        self.admit_write()?;
        match row {
            Row::Valid => self.write(id),
            Row::Orphan if self.in_transaction() => {
                self.transaction.orphans.push(id);
                self.write(id);
            }
            Row::OrRollback if self.in_transaction() => {
                let is_first = !self.transaction.used && self.transaction.savepoints.is_empty();
                return if is_first && self.either() { fails(&["23"]) } else { self.doom("40000") };
            }
            Row::Orphan | Row::Duplicate | Row::OrRollback => return self.reject(&["23"]),
            Row::BadSyntax if self.dialect == Portable => {
                return self.risk_transaction(true).and(fails(&[]));
            }
            Row::BadSyntax => return self.reject(&["42"]),
            Row::BadValue | Row::Truncated | Row::Null => return self.reject(&[]),
        }
        Ok(())
    }

    pub(super) fn write(&mut self, id: Id) {
        self.transaction.used = self.in_transaction();
        self.ledger.record(id, if self.in_transaction() { Fate::Pending } else { Fate::Stored });
    }

    pub(super) fn begin(&mut self) -> Run {
        match self.dialect {
            Postgresql if self.in_transaction() => return self.admit(),
            Sqlite if self.in_transaction() => return self.admit().and(fails(&[])),
            _ => self.admit()?,
        }
        self.end(true);
        self.open();
        Ok(())
    }

    fn open(&mut self) {
        self.transaction.explicit = true;
        self.transaction.just_begun = true;
    }

    pub(super) fn end(&mut self, commit: bool) {
        if commit {
            self.ledger.commit();
        } else {
            self.ledger.roll_back_to(0);
        }
        self.transaction = Transaction::default();
    }

    pub(super) fn commit(&mut self) -> Run {
        let is_pending = |id: &Id| self.ledger.fate(*id) == Fate::Pending;
        let result = match self.transaction.health {
            Health::Aborted { .. } => fails(&["40000"]),
            Health::Sound if self.transaction.orphans.iter().any(is_pending) => {
                fails(&["23", "40002"])
            }
            _ => self.admit(),
        };
        self.end(result.is_ok());
        result
    }

    pub(super) fn rollback(&mut self) -> Run {
        if self.transaction.health == (Health::Unreported { committed: true }) {
            self.ledger.end_in_doubt();
        }
        self.end(false);
        Ok(())
    }

    fn chain(&mut self, commit: bool) -> Run {
        if self.dialect == Postgresql && !self.in_transaction() {
            return fails(&["25"]);
        }
        let isolation_set = self.transaction.isolation_set;
        let was_aborted = self.is_aborted();
        let result = if commit { self.commit() } else { self.rollback() };
        if result.is_ok() || was_aborted {
            self.open();
            self.transaction.isolation_set = isolation_set;
        }
        result
    }

    fn set_transaction(&mut self) -> Run {
        let Transaction { started, explicit, used, isolation_set, .. } = self.transaction;
        self.admit_write()?;
        if self.dialect == Mariadb {
            if !started && !explicit {
                return Ok(());
            }
            return specified_if(!self.ledger.pending().is_empty()).and(fails(&["25001"]));
        }
        if !started {
            self.transaction.isolation_set = self.in_transaction();
            return Ok(());
        }
        // PostgreSQL accepts the level that is already in force at any time.
        specified_if(used && !isolation_set)?;
        self.transaction.health = Health::Aborted { refused: false };
        fails(&["25001"])
    }

    pub(super) fn set_autocommit_by_sql(&mut self, on: bool) {
        if on && !self.auto_commit {
            self.end(true);
        }
        self.auto_commit = on;
        self.mode_set_by_sql = true;
    }

    pub(super) fn require_transaction(&self) -> Run {
        if self.in_transaction() { Ok(()) } else { fails(&["25000"]) }
    }

    pub(super) fn set_savepoint(&mut self, owner: Owner, name: Option<Name>) -> Run {
        specified_if(self.target.savepoints)?;
        self.require_transaction()?;
        self.admit()?;
        // A savepoint hides one of the same name. On MariaDB, one of SQL's replaces another.
        if let Some(place) = name.and_then(|name| self.find_name(name))
            && self.dialect == Mariadb
            && [owner, self.transaction.savepoints[place].owner] == [Owner::Sql; 2]
        {
            self.transaction.savepoints.remove(place);
        }
        self.transaction.savepoints.push(Savepoint { owner, name, mark: self.ledger.mark() });
        Ok(())
    }

    pub(super) fn find_name(&self, name: Name) -> Option<usize> {
        self.transaction.savepoints.iter().rposition(|savepoint| savepoint.name == Some(name))
    }

    pub(super) fn find_owner(&self, owner: Owner) -> Option<usize> {
        self.transaction.savepoints.iter().rposition(|savepoint| savepoint.owner == owner)
    }

    pub(super) fn release(&mut self, place: Option<usize>, as_sql: bool) -> Run {
        let Some(place) = place else { return self.miss_savepoint(as_sql) };
        self.admit()?;
        self.transaction.savepoints.truncate(place);
        if place == 0 && self.transaction.begun_by_savepoint {
            specified_if(self.transaction.orphans.is_empty())?;
            self.end(true);
        }
        Ok(())
    }

    pub(super) fn roll_back_to(&mut self, place: Option<usize>, as_sql: bool) -> Run {
        let Some(place) = place else { return self.miss_savepoint(as_sql) };
        if self.is_aborted() {
            self.transaction.health = Health::Sound;
        }
        self.admit()?;
        self.ledger.roll_back_to(self.transaction.savepoints[place].mark);
        self.transaction.savepoints.truncate(place + 1);
        Ok(())
    }

    fn miss_savepoint(&mut self, as_sql: bool) -> Run {
        if self.is_aborted() && self.either() {
            return fails(&["3B001"]);
        }
        self.admit()?;
        if as_sql { self.reject(&["3B001"]) } else { fails(&["3B001"]) }
    }

    pub(super) fn is_aborted(&self) -> bool {
        matches!(self.transaction.health, Health::Aborted { .. })
    }
}
