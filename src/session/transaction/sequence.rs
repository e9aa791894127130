//! Follows the transactions of a call that runs several statements, as a script or a batch does.

use super::{State, Transaction};
use crate::error::SqlError;
use crate::session::Session;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Standing {
    Idle,
    /// With the transaction's number.
    Open(u64),
    Unknown,
}

pub(in crate::session) struct Sequence {
    /// Before the first item, once that has begun.
    first: Option<Standing>,
    last: Standing,
    begun: usize,
    /// The items that came before the present transaction.
    outside: usize,
}

impl Transaction {
    #[inline]
    fn standing(&self) -> Standing {
        match self.state {
            State::Idle => Standing::Idle,
            State::Open | State::Doomed(_) => Standing::Open(self.number),
            State::Unknown(_) => Standing::Unknown,
        }
    }
}

impl Sequence {
    #[inline]
    pub fn new() -> Self {
        Self { first: None, last: Standing::Unknown, begun: 0, outside: 0 }
    }

    /// The item at `index` is about to run.
    #[inline]
    pub fn begin_item(&mut self, index: usize, transaction: &Transaction) {
        let now = transaction.standing();
        self.first.get_or_insert(now);
        match (self.last, now) {
            (_, Standing::Unknown) => {}
            (Standing::Open(old), Standing::Open(new)) if old != new => self.outside = index,
            (_, Standing::Open(_)) => {}
            (_, Standing::Idle) => self.outside = index,
        }
        if now != Standing::Unknown {
            self.last = now;
        }
        self.begun = index;
    }
}

impl Session {
    /// After a failure. In auto-commit, rolls back a transaction that the call began: later writes
    /// would join it, and be lost with it. If a transaction is gone, also gives the number of
    /// items that came before it.
    #[cold]
    pub(in crate::session) fn end_sequence(
        &mut self,
        sequence: &Sequence,
        error: SqlError,
    ) -> (SqlError, Option<usize>) {
        let _ = self.settle_failure();
        let (transaction, outside) = (&self.transaction, Some(sequence.outside));
        let now = transaction.standing();
        let is_stray = !transaction.is_manual()
            && matches!(now, Standing::Open(_))
            && sequence.first.is_some_and(|first| first != now && first != Standing::Unknown);
        if !is_stray || self.wire.is_lost() {
            let is_gone = transaction.is_open() && !self.can_go_on();
            return (error, outside.filter(|_| is_gone));
        }
        // The failing item may itself have committed those before it, and begun anew.
        let began_anew = matches!(sequence.last, Standing::Open(_)) && now != sequence.last;
        let outside = if began_anew { Some(sequence.begun) } else { outside };
        if let Err(failure) = self.abandon_transaction() {
            self.wire.lose(failure);
            let closed = "the transaction that it began is rolled back by closing the connection";
            return (error.and(closed), outside);
        }
        (error.and("the transaction that it began was rolled back"), outside)
    }
}
