//! Whether a transaction's work has outlived an error, on a database that cannot be asked.
//!
//! The *witness* is a savepoint, set once before the work. It can be released only for as long as
//! its transaction lives. Where there is none, the work counts as lost.

use super::inquiry::Finding;
use super::{Doubt, Loss, Progress};
use crate::dialect::{Activity, Database, Survival};
use crate::error::Result;
use crate::session::Session;
use crate::sql::{Part, SavepointAction};

const WITNESS: &str = "odbridge_witness";
const FAILING: &str = "SELECT * FROM odbridge_no_such_table";
const ACTIONS: [SavepointAction; 3] =
    [SavepointAction::Set, SavepointAction::RollBack, SavepointAction::Release];

impl Session {
    /// Sets the witness if there is work to lose, or `writes` is about to make some.
    #[inline]
    pub(super) fn set_witness(&mut self, writes: bool) -> Result<()> {
        let (transaction, work) = (&self.transaction, &self.transaction.work);
        if self.facts.survival == Survival::Witnessed
            && !work.has_witness
            && (writes
                || work.has_side_effects
                || work.progress == Progress::Wrote
                || !work.savepoints.is_empty())
            && transaction.is_open()
            && !transaction.is_doomed()
        {
            self.send(&SavepointAction::Set.standard_sql(WITNESS))?;
            self.transaction.work.has_witness = true;
        }
        Ok(())
    }

    /// Called after a query has succeeded.
    #[inline]
    pub(super) fn note_side_effects(&mut self, part: &Part) {
        if self.facts.survival != Survival::Known
            && self.transaction.is_open()
            && !self.transaction.work.has_side_effects
        {
            let locks = part.query().is_some_and(|query| query.locks);
            self.transaction.work.has_side_effects =
                locks || part.may_call_routine(self.dialect.grammar().lexis());
        }
    }

    /// What the failure did to the transaction; `None` leaves that to the dialect.
    pub(super) fn infer_survival(&mut self, doubt: &Doubt) -> Result<Option<(Activity, Finding)>> {
        if self.facts.survival == Survival::Known || !doubt.was_open || doubt.failure.is_none() {
            return Ok(None);
        }
        if !doubt.reached_database {
            return Ok(Some((Activity::Untold, Finding::Intact)));
        }
        // SQL that is not plain may have committed before it failed.
        let ended = if doubt.steered && doubt.at_stake == Progress::Wrote {
            Loss::Undecided
        } else {
            Loss::RolledBack
        };
        let activity = if std::mem::take(&mut self.transaction.work.has_witness) {
            match self.send(&SavepointAction::Release.standard_sql(WITNESS)) {
                Ok(()) => return Ok(Some((Activity::Open, Finding::Intact))),
                Err(error) if self.wire.is_lost() => return Err(error),
                Err(error) if error.sql_state().starts_with("25") => Activity::Aborted,
                Err(_) => Activity::Idle,
            }
        } else if !self.transaction.work.savepoints.is_empty() {
            // A rollback to one of those would still show that it lives.
            Activity::Aborted
        } else if doubt.at_stake == Progress::Wrote
            || self.transaction.work.has_side_effects
            || doubt.at_stake == Progress::Nothing && !doubt.steered
        {
            Activity::Idle
        } else {
            return Ok(None);
        };
        let loss = if activity == Activity::Aborted { Loss::Aborted } else { ended };
        Ok(Some((activity, Finding::Lost(loss))))
    }

    /// A driver that missed the end of its transaction fails to roll back, until there is another.
    /// On SQLite a savepoint begins one.
    pub(super) fn roll_back_anew(&mut self) -> bool {
        self.facts.survival != Survival::Known
            && self.send(&SavepointAction::Set.standard_sql(WITNESS)).is_ok()
            && self.end_on_server(false).is_ok()
    }

    /// Whether the standard's savepoints work, and outlive errors.
    pub(in crate::session) fn probe_savepoints(&mut self) -> bool {
        let [set, undo, release] = ACTIONS.map(|it| it.standard_sql(WITNESS));
        // A driver's own savepoints may spoil only the second.
        let outlives = [(FAILING, false), (&*undo, true)];
        let ends = [(&*release, true), (&*release, false)];
        self.probe_transaction(&[&[(&*set, true)][..], &outlives, &outlives, &ends].concat())
    }

    /// Whether a witness works, though a rollback to a savepoint may not.
    pub(in crate::session) fn probe_witness(&mut self) -> bool {
        let [set, _, release] = ACTIONS.map(|it| it.standard_sql(WITNESS));
        self.probe_transaction(&[
            (&set, true),
            (FAILING, false),
            (&release, true),
            (&release, false),
        ])
    }

    /// Whether a rollback to a savepoint takes an earlier one with it. Firebird's driver takes any
    /// `ROLLBACK` for a whole one.
    pub(in crate::session) fn probe_whole_rollback(&mut self) -> bool {
        let [set, _, release] = ACTIONS.map(|it| it.standard_sql(WITNESS));
        let [set_later, undo_later, _] = ACTIONS.map(|it| it.standard_sql("odbridge_later"));
        self.probe_transaction(&[
            (&set, true),
            (&set_later, true),
            (&undo_later, true),
            (&release, false),
        ])
    }

    /// Whether each statement succeeds or fails as it should, in a transaction. Needs a new
    /// connection, which it leaves as it was, or else lost.
    fn probe_transaction(&mut self, trials: &[(&str, bool)]) -> bool {
        if self.wire.is_lost() || self.switch_driver(true).is_err() {
            return false;
        }
        let holds = trials.iter().all(|&(sql, works)| self.bare().execute(sql).is_ok() == works);
        let ended = self.wire.connection().end_transaction(false);
        if let Err(error) = ended.and_then(|()| self.switch_driver(false)) {
            self.wire.lose(error);
        }
        holds
    }
}
