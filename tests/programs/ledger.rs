//! What must have become of each write.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::step::Id;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fate {
    /// Acknowledged, in a transaction that is still open.
    Pending,
    /// In the open transaction, if it took effect at all.
    PendingOrAbsent,
    Stored,
    Absent,
    Either,
}

/// An id with no entry must not be stored.
#[derive(Clone, Default)]
pub struct Ledger(BTreeMap<Id, Fate>);

/// How the stored ids differ from the ledger.
#[derive(Default)]
pub struct Audit {
    /// Acknowledged, and not stored.
    pub lost: Vec<Id>,
    /// Failed or rolled back, and stored.
    pub stray: Vec<Id>,
    /// Stored more than once.
    pub repeated: Vec<Id>,
    pub stored: usize,
    pub checked: usize,
    pub undecided: usize,
}

impl Ledger {
    pub fn record(&mut self, id: Id, fate: Fate) {
        self.0.insert(id, fate);
    }

    pub fn fate(&self, id: Id) -> Fate {
        self.0.get(&id).copied().unwrap_or(Fate::Absent)
    }

    /// Ids rise, so this divides the writes so far from those to come.
    pub fn mark(&self) -> Id {
        self.0.last_key_value().map_or(0, |(id, _)| id + 1)
    }

    pub fn pending(&self) -> Vec<Id> {
        self.0.iter().filter(|(_, fate)| **fate == Fate::Pending).map(|(id, _)| *id).collect()
    }

    pub fn keeps_any_since(&self, mark: Id) -> bool {
        self.0.range(mark..).any(|(_, fate)| *fate != Fate::Absent)
    }

    pub fn commit(&mut self) {
        self.change(0, Fate::Pending, Fate::Stored);
        self.change(0, Fate::PendingOrAbsent, Fate::Either);
    }

    pub fn roll_back_to(&mut self, mark: Id) {
        self.change(mark, Fate::Pending, Fate::Absent);
        self.change(mark, Fate::PendingOrAbsent, Fate::Absent);
    }

    /// The transaction ended, and nobody can tell how.
    pub fn end_in_doubt(&mut self) {
        self.change(0, Fate::Pending, Fate::Either);
        self.change(0, Fate::PendingOrAbsent, Fate::Either);
    }

    /// The writes since `mark` were never acknowledged, but may have taken effect.
    pub fn doubt_since(&mut self, mark: Id) {
        self.change(mark, Fate::Pending, Fate::PendingOrAbsent);
        self.change(mark, Fate::Stored, Fate::Either);
    }

    fn change(&mut self, mark: Id, from: Fate, to: Fate) {
        self.0
            .range_mut(mark..)
            .filter(|(_, fate)| **fate == from)
            .for_each(|(_, fate)| *fate = to);
    }

    /// `stored` is in order.
    pub fn audit(&self, ids: Range<Id>, stored: &[Id]) -> Audit {
        let repeated = stored.windows(2).filter(|pair| pair[0] == pair[1]).map(|pair| pair[0]);
        let mut audit =
            Audit { repeated: repeated.collect(), stored: stored.len(), ..Audit::default() };
        for id in ids {
            match (self.fate(id), stored.binary_search(&id).is_ok()) {
                (Fate::Pending | Fate::PendingOrAbsent, _) => panic!("{id} was left pending"),
                (Fate::Either, _) => {
                    audit.undecided += 1;
                    continue;
                }
                (Fate::Stored, false) => audit.lost.push(id),
                (Fate::Absent, true) => audit.stray.push(id),
                (Fate::Stored, true) | (Fate::Absent, false) => {}
            }
            audit.checked += 1;
        }
        audit
    }
}
