//! Rows that the bridge keeps after the driver has let go of them.

use std::sync::Arc;

use super::block::Block;
use crate::error::Result;

#[derive(Default)]
pub(crate) struct RowStore {
    pages: Vec<Block>,
    rows: u64,
}

impl RowStore {
    pub fn rows(&self) -> u64 {
        self.rows
    }

    pub fn push(&mut self, block: &Block) -> Result<()> {
        if block.rows() > 0 {
            self.rows += block.rows() as u64;
            self.pages.push(block.clone());
        }
        Ok(())
    }
}

/// Reads a finished store from its start. A clone reads on by itself.
#[derive(Clone)]
pub(crate) struct Replay {
    store: Arc<RowStore>,
    page: usize,
}

impl Replay {
    pub fn new(store: RowStore) -> Self {
        Self { store: Arc::new(store), page: 0 }
    }

    /// Replaces the rows of `block` with the next ones. Returns whether more follow.
    pub fn next(&mut self, block: &mut Block) -> Result<bool> {
        match self.store.pages.get(self.page) {
            Some(page) => block.clone_from(page),
            None => block.clear(),
        }
        self.page += 1;
        Ok(self.page < self.store.pages.len())
    }
}
