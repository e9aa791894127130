//! What is left of the contract on a database that the bridge does not know.
//!
//! An error may cost the transaction, if it says so. A failed batch may have run any of its
//! entries, if its counts say which.

use odbridge::SqlError;

use super::{Health, Model, Run, Stop, fails};
use crate::expected::{ABORTED, Failure, MAY_HAVE_TAKEN_EFFECT};
use crate::ledger::Fate;
use crate::route::Losses;
use crate::step::{Id, Row, Sql, is_done};

const LOST: &str = "40";
const IN_DOUBT: &str = "40003";

fn inserts(entries: &[Sql]) -> impl Iterator<Item = (Id, Row)> {
    entries.iter().map(|entry| match entry {
        Sql::Insert(id, row) => (*id, *row),
        _ => unreachable!("a portable batch only inserts"),
    })
}

impl Model {
    /// The database has failed a statement, and perhaps ended the transaction for it.
    pub(super) fn risk_transaction(&mut self, is_syntax_error: bool) -> Run {
        let is_at_risk = match self.target.route.losses {
            Losses::None => false,
            Losses::SyntaxErrors => is_syntax_error || self.holds_only_savepoints(),
            Losses::AnyError => true,
        };
        if is_at_risk && self.in_transaction() { self.perhaps_lose() } else { Ok(()) }
    }

    fn holds_only_savepoints(&self) -> bool {
        !self.transaction.used && !self.transaction.savepoints.is_empty()
    }

    /// The first outcome that matches is believed, so the more exact ones come first.
    fn perhaps_lose(&mut self) -> Run {
        // Only a savepoint can save anything of an aborted transaction.
        if !self.transaction.savepoints.is_empty() && !self.either() {
            self.transaction.health = Health::Aborted { refused: false };
            return Err(Stop::Fails(Failure { phrases: vec![ABORTED], ..Failure::default() }));
        }
        if self.either() {
            return Ok(());
        }
        let state = if self.either() { LOST } else { IN_DOUBT };
        self.doom(state)
    }

    /// What a failure leaves is recorded by [`Self::believe_counts`].
    pub(super) fn portable_batch(&mut self, entries: &[Sql]) -> Run {
        self.admit_write()?;
        if inserts(entries).all(|(_, row)| row == Row::Valid) {
            inserts(entries).for_each(|(id, _)| self.write(id));
            return Ok(());
        }
        if !self.in_transaction() {
            return fails(if self.either() { &[IN_DOUBT] } else { &[] });
        }
        // Entries that ran together may be impossible to undo alone, on any database.
        let mut failure = self.perhaps_lose().and(fails(&[]));
        if let Err(Stop::Fails(failure)) = &mut failure
            && let Health::Doomed(state) = self.transaction.health
        {
            failure.update_counts = Some(0);
            if state == IN_DOUBT {
                inserts(entries).for_each(|(id, _)| self.ledger.record(id, Fate::Either));
            }
        }
        failure
    }

    /// Records what the error of a batch says of each entry, for the audit to hold it to.
    pub fn believe_counts(&mut self, entries: &[Sql], error: &SqlError) {
        if !self.target.is_portable() || !self.is_sound() {
            return;
        }
        let counts = error.update_counts().unwrap_or_default();
        let in_doubt = error.sql_state() == IN_DOUBT
            || error.chain().any(|record| record.message().contains(MAY_HAVE_TAKEN_EFFECT));
        let doubt = if self.in_transaction() { Fate::PendingOrAbsent } else { Fate::Either };
        for (index, (id, _)) in inserts(entries).enumerate() {
            match counts.get(index) {
                Some(count) if is_done(*count) => self.write(id),
                _ if in_doubt => self.ledger.record(id, doubt),
                _ => {}
            }
        }
    }
}
