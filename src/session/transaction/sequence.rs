//! Follows the transactions of a call that runs several statements, as a script or a batch does.

use super::{Mode, Transaction};
use crate::error::{SqlError, state};
use crate::session::Session;

#[derive(Default)]
pub(in crate::session) struct Sequence {
    /// As the first item found them: whether auto-commit was on, and the open transaction's number.
    start: Option<(bool, Option<u64>)>,
    /// The index of the latest item, and the number of the transaction that it found open.
    latest: (usize, Option<u64>),
    /// The items that came before the present transaction.
    outside: usize,
}

impl Transaction {
    #[inline]
    fn open_number(&self) -> Option<u64> {
        self.is_open().then_some(self.number)
    }
}

impl Sequence {
    /// The item at `index` is about to run.
    #[inline]
    pub fn begin_item(&mut self, index: usize, transaction: &Transaction) {
        let open = transaction.open_number();
        self.start.get_or_insert((!transaction.is_manual(), open));
        if open.is_none() || self.has_left_behind(open) {
            self.outside = index;
        }
        self.latest = (index, open);
    }

    /// Whether the latest item found a transaction, which is no longer the `open` one.
    fn has_left_behind(&self, open: Option<u64>) -> bool {
        self.latest.1.is_some() && self.latest.1 != open
    }
}

impl Session {
    /// After a failure of a call that was made in auto-commit, rolls back a transaction that the
    /// call began: later writes would join it, and be lost with it. If a transaction is gone, also
    /// gives the number of items that came before it.
    #[cold]
    pub(in crate::session) fn end_sequence(
        &mut self,
        sequence: &Sequence,
        error: SqlError,
    ) -> (SqlError, Option<usize>) {
        let _ = self.settle_failure();
        let (transaction, open) = (&self.transaction, self.transaction.open_number());
        let is_stray = match (sequence.start, &transaction.mode) {
            (Some((true, before)), Mode::Auto) => open.is_some() && open != before,
            (Some((true, before)), Mode::ManualBySql) => before.is_none() || open != before,
            _ => false,
        };
        if !is_stray || self.wire.is_lost() {
            let is_gone = open.is_some() && !self.can_go_on();
            return (error, is_gone.then_some(sequence.outside));
        }
        let outside =
            if sequence.has_left_behind(open) { sequence.latest.0 } else { sequence.outside };
        let turned_off = transaction.is_manual();
        if let Err(failure) = self.abandon_transaction() {
            self.wire.lose(failure);
            let closed = "the transaction that it began is rolled back by closing the connection";
            return (error.and(closed), Some(outside));
        }
        let mut error = match error.sql_state() {
            state::COMPLETION_UNKNOWN => error.and("no transaction is open now"),
            _ => error.and("the transaction that it began was rolled back"),
        };
        if turned_off {
            self.switch_mode_after_commit(false);
            error = error.and("auto-commit is on again");
        }
        (error, Some(outside))
    }
}
