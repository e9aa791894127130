//! Whether a transaction's work has outlived an error, on a database that cannot be asked.
//!
//! The *witness* is a savepoint, set once before the work. It can be released only for as long as
//! its transaction lives. Where there is none, the work counts as lost.

use super::inquiry::Finding;
use super::{Doubt, Loss, Progress};
use crate::dialect::{Activity, Database, Survival};
use crate::error::Result;
use crate::session::Session;
use crate::sql::SavepointAction;

const WITNESS: &str = "odbridge_witness";

impl Session {
    /// Sets the witness, unless it is the innermost savepoint already.
    pub(super) fn set_witness(&mut self) -> Result<()> {
        let transaction = &self.transaction;
        if !transaction.work.has_witness && transaction.is_open() && !transaction.is_doomed() {
            self.send(&SavepointAction::Set.standard_sql(WITNESS))?;
            self.transaction.work.has_witness = true;
        }
        Ok(())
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
        let ended = if doubt.steered { Loss::Undecided } else { Loss::RolledBack };
        let activity = if std::mem::take(&mut self.transaction.work.has_witness) {
            match self.send(&SavepointAction::Release.standard_sql(WITNESS)) {
                Ok(()) => return Ok(Some((Activity::Open, Finding::Intact))),
                Err(error) if self.wire.is_lost() => return Err(error),
                Err(error) if error.sql_state().starts_with("25") => Activity::Aborted,
                Err(_) => Activity::Idle,
            }
        } else if doubt.at_stake == Progress::Wrote
            || doubt.at_stake == Progress::Nothing && !doubt.steered
        {
            // A rollback to another savepoint would still show that it lives.
            let may_recover = !self.transaction.work.savepoints.is_empty();
            if may_recover { Activity::Aborted } else { Activity::Idle }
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

    /// Whether the standard's savepoints work, outlive errors, and can serve as the witness. Needs a
    /// new connection, which it leaves as it was, or else lost.
    pub(in crate::session) fn probe_savepoints(&mut self) -> bool {
        use SavepointAction::{Release, RollBack, Set};
        let [set, undo, release] = [Set, RollBack, Release].map(|it| it.standard_sql(WITNESS));
        let failing = "SELECT * FROM odbridge_no_such_table";
        // psqlODBC's own savepoints, for one, may spoil the first that follows an error.
        let trials = [
            (&*set, true),
            (failing, false),
            (&undo, true),
            (failing, false),
            (&undo, true),
            (&release, true),
            (&release, false),
        ];
        if self.switch_driver(true).is_err() {
            return false;
        }
        let holds =
            trials.iter().all(|&(sql, succeeds)| self.bare().execute(sql).is_ok() == succeeds);
        let ended = self.wire.connection().end_transaction(false);
        if let Err(error) = ended.and_then(|()| self.switch_driver(false)) {
            self.wire.lose(error);
        }
        holds
    }
}
