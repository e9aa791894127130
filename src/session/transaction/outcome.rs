//! Lets others learn how a transaction ended.

use std::sync::{Arc, OnceLock};

/// Clones are equal, and watch one transaction.
#[derive(Clone, Default)]
pub(crate) struct TransactionOutcome(Arc<OnceLock<bool>>);

impl TransactionOutcome {
    /// `None` while the transaction is open.
    pub fn committed(&self) -> Option<bool> {
        self.0.get().copied()
    }
}

impl PartialEq for TransactionOutcome {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

/// The transaction's own end of it. Dropped unset, it says that nothing was committed.
#[derive(Default)]
pub(super) struct OutcomeSetter(pub TransactionOutcome);

impl OutcomeSetter {
    pub fn set(&self, committed: bool) {
        self.0.0.get_or_init(|| committed);
    }
}

impl Drop for OutcomeSetter {
    fn drop(&mut self) {
        self.set(false);
    }
}
