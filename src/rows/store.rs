//! Rows that the bridge keeps after the driver has let go of them.

use std::sync::Arc;

use super::block::Block;
use super::spill::{Extent, SpillFile};
use crate::error::Result;
use crate::types::LargeValue;

/// The memory of one store, unless the connection says otherwise.
pub(crate) const DEFAULT_BUDGET: usize = 16 << 20;

/// Rows in full pages: in memory up to a budget, and in a temporary file after that.
pub(crate) struct RowStore {
    /// Each page, after the number of rows before it.
    pages: Vec<(u64, Page)>,
    /// The rows after the last full page.
    tail: Block,
    rows: u64,
    /// The memory that further pages may take.
    budget: usize,
    whole_budget: usize,
    file: SpillFile,
}

enum Page {
    Kept(Box<Block>),
    Spilled(Extent, Box<[LargeValue]>),
}

impl Default for RowStore {
    fn default() -> Self {
        Self::new(DEFAULT_BUDGET)
    }
}

impl RowStore {
    pub fn new(budget: usize) -> Self {
        Self {
            pages: Vec::new(),
            tail: Block::default(),
            rows: 0,
            budget,
            whole_budget: budget,
            file: SpillFile::default(),
        }
    }

    /// An empty store with the same budget.
    pub fn another(&self) -> Self {
        Self::new(self.whole_budget)
    }

    pub fn rows(&self) -> u64 {
        self.rows
    }

    /// Appends the rows of `block`. After an error the store holds only some of them.
    pub fn push(&mut self, block: &Block) -> Result<()> {
        let width = block.width();
        for first in (0..block.rows()).map(|row| row * width) {
            self.push_with(|to| (first..first + width).try_for_each(|at| to.copy_cell(block, at)))?;
        }
        Ok(())
    }

    /// Appends the one row whose cells `fill` pushes. After an error nothing more can be added.
    #[inline]
    pub fn push_with(&mut self, fill: impl FnOnce(&mut Block) -> Result<()>) -> Result<()> {
        if self.tail.is_full() && self.tail.width() > 0 {
            self.end_page()?;
        }
        fill(&mut self.tail)?;
        self.tail.end_row();
        self.rows += 1;
        Ok(())
    }

    /// Whether all its rows are in memory.
    pub fn is_kept(&self) -> bool {
        self.pages.iter().all(|(_, page)| matches!(page, Page::Kept(_)))
    }

    /// The block that holds `row`, and the row's place there, unless it is on disk.
    #[inline]
    pub fn kept(&self, row: u64) -> Option<(&Block, usize)> {
        if let Some(place) = row.checked_sub(self.tail_start()) {
            return Some((&self.tail, place as usize));
        }
        match self.page_of(row) {
            (start, Page::Kept(block)) => Some((block, (row - start) as usize)),
            _ => None,
        }
    }

    /// For a row that is not in the tail.
    #[inline]
    fn page_of(&self, row: u64) -> &(u64, Page) {
        // Unless long values ended some pages early, the page's place follows from the row.
        let usual = (row / Block::ROWS as u64) as usize;
        let end = self.pages.get(usual + 1).map_or(self.tail_start(), |(start, _)| *start);
        if row < end {
            return &self.pages[usual];
        }
        &self.pages[self.pages.partition_point(|(start, _)| *start <= row) - 1]
    }

    fn end_page(&mut self) -> Result<()> {
        let page = match self.budget.checked_sub(self.tail.memory()) {
            Some(left) => {
                self.budget = left;
                Page::Kept(Box::new(self.tail.clone()))
            }
            None => Page::Spilled(
                self.file.append(|bytes| self.tail.encode(bytes))?,
                self.tail.large_values().into(),
            ),
        };
        self.pages.push((self.tail_start(), page));
        self.tail.clear();
        Ok(())
    }

    fn tail_start(&self) -> u64 {
        self.rows - self.tail.rows() as u64
    }

    /// Replaces the rows of `block` with the page that holds `row`, counted from 0.
    ///
    /// Returns the number of rows before that page.
    pub fn load(&self, row: u64, block: &mut Block) -> Result<u64> {
        if row >= self.tail_start() {
            block.copy_from(&self.tail);
            return Ok(self.tail_start());
        }
        let (start, page) = self.page_of(row);
        match page {
            Page::Kept(kept) => block.copy_from(kept),
            Page::Spilled(extent, large) => {
                self.file.read(*extent, |bytes| block.decode(bytes, large))?
            }
        }
        Ok(*start)
    }
}

/// Reads a finished store from its start. A clone reads on by itself.
#[derive(Clone)]
pub(crate) struct Replay {
    store: Arc<RowStore>,
    next_row: u64,
}

impl Replay {
    pub fn new(store: RowStore) -> Self {
        Self { store: Arc::new(store), next_row: 0 }
    }

    pub fn store(&self) -> &Arc<RowStore> {
        &self.store
    }

    /// Replaces the rows of `block` with the next ones. Returns whether more follow.
    pub fn next(&mut self, block: &mut Block) -> Result<bool> {
        block.clear();
        if self.next_row < self.store.rows() {
            self.store.load(self.next_row, block)?;
            self.next_row += block.rows() as u64;
        }
        Ok(self.next_row < self.store.rows())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rows::Flaw;
    use crate::types::ValueRef;

    fn text(row: u64) -> String {
        "é".repeat(if row % 700 == 699 { 200_000 } else { row as usize % 300 })
    }

    #[test]
    fn every_row_comes_back_from_memory_and_from_disk() {
        for budget in [0, 300_000, usize::MAX] {
            let (mut store, mut block) = (RowStore::new(budget), Block::default());
            for row in 0..3_000 {
                block.push(ValueRef::Integer(row as i64)).unwrap();
                block.push(ValueRef::Text(&text(row))).unwrap();
                block.push_flawed(Flaw::Undecodable, &row.to_le_bytes()).unwrap();
                block.end_row();
                if row % 7 == 0 || row == 2_999 {
                    store.push(&block).unwrap();
                    block.clear();
                }
            }
            for row in (0..3_000).rev().step_by(11) {
                let at = (row - store.load(row, &mut block).unwrap()) as usize * 3;
                assert!(matches!(block.value(at), Ok(ValueRef::Integer(n)) if n == row as i64));
                assert!(matches!(block.value(at + 1), Ok(ValueRef::Text(t)) if t == text(row)));
                assert_eq!(block.undecodable(at + 2), Some(&row.to_le_bytes()[..]));
            }
        }
    }
}
