//! The rows of a result a block at a time, for a reader that works column by column.

use std::ops::Range;
use std::sync::Arc;

use super::ResultSet;
use crate::error::Result;
use crate::rows::{Block, Columns};

impl ResultSet {
    pub(crate) fn shared_columns(&self) -> Arc<Columns> {
        Arc::clone(&self.columns)
    }

    /// A block, its rows that the cursor has yet to reach, and the number of the first of them.
    /// The range is empty only at the end of the result.
    pub(crate) fn unread_rows(&mut self) -> Result<(&Block, Range<usize>, u64)> {
        self.ensure_open()?;
        if self.reached == self.block.rows() {
            self.next_block()?;
        }
        Ok((&self.block, self.reached..self.block.rows(), self.passed + self.reached as u64 + 1))
    }

    /// Passes so many of the [`unread_rows`](Self::unread_rows).
    pub(crate) fn pass_rows(&mut self, count: usize) {
        self.reached += count;
    }

    /// Moves the result out, and leaves a closed one in its place.
    #[cfg(feature = "capi")]
    pub(crate) fn take(&mut self) -> Self {
        let mut closed = Self {
            block: Block::default(),
            ahead: None,
            types: Default::default(),
            feed: crate::session::Feed::Command,
            closed: Arc::default(),
            was_null: false.into(),
            columns: self.shared_columns(),
            statement: None,
            navigator: None,
            downgrade: None,
            warnings: Default::default(),
            ..*self
        };
        let _ = closed.close();
        std::mem::replace(self, closed)
    }
}
