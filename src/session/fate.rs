//! Lets others learn how a transaction ended.

use std::sync::{Arc, OnceLock};

/// Clones are equal, and watch one transaction.
#[derive(Clone, Default)]
pub(crate) struct Fate(Arc<OnceLock<bool>>);

impl Fate {
    /// `None` while the transaction is open.
    pub fn committed(&self) -> Option<bool> {
        self.0.get().copied()
    }
}

impl PartialEq for Fate {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

/// The transaction's own end of it. Dropped without a word, it says that nothing was committed.
#[derive(Default)]
pub(super) struct Herald(pub Fate);

impl Herald {
    pub fn announce(&self, committed: bool) {
        self.0.0.get_or_init(|| committed);
    }
}

impl Drop for Herald {
    fn drop(&mut self) {
        self.announce(false);
    }
}
