//! Filling several rows of a block column by column, so that each column's type is asked once.

use super::{Block, Cell};
use crate::error::Result;
use crate::types::ValueRef;

/// Rows being added to a block. Their cells start as NULL, and count only after `finish`.
pub(crate) struct RowRun<'a> {
    block: &'a mut Block,
    rows: usize,
    width: usize,
}

impl Block {
    pub fn begin_rows(&mut self, rows: usize, width: usize) -> RowRun<'_> {
        self.cells.resize(self.finished + rows * width, Cell::Null);
        RowRun { block: self, rows, width }
    }
}

impl RowRun<'_> {
    /// Sets a column of numbers or timestamps. Returns false at a `None`, or at any other type.
    #[inline(always)]
    pub fn set_fixed(
        &mut self,
        column: usize,
        values: impl Iterator<Item = Option<ValueRef<'static>>>,
    ) -> bool {
        let rows = self.block.cells[self.block.finished..].chunks_mut(self.width);
        for (value, row) in values.zip(rows) {
            row[column] = match value {
                Some(ValueRef::Null) => Cell::Null,
                Some(ValueRef::Integer(number)) => Cell::Integer(number),
                Some(ValueRef::Double(number)) => Cell::Double(number),
                Some(ValueRef::Timestamp(at)) => Cell::Timestamp(at),
                _ => return false,
            };
        }
        true
    }

    /// Sets a column of texts and NULLs. `append` writes each as UTF-8. Returns false unless all
    /// are valid, and of at most `longest` bytes.
    #[inline(always)]
    pub fn set_texts<'t>(
        &mut self,
        column: usize,
        texts: impl Iterator<Item = Option<&'t [u8]>>,
        longest: usize,
        scratch: &mut Vec<u8>,
        append: impl Fn(&[u8], &mut Vec<u8>) -> bool,
    ) -> bool {
        let Block { cells, text: arena, finished, .. } = self.block;
        let longest = longest.min(u32::MAX as usize);
        scratch.clear();
        for (text, row) in texts.zip(cells[*finished..].chunks_mut(self.width)) {
            let Some(text) = text else { continue };
            let start = scratch.len();
            if !append(text, scratch) || scratch.len() - start > longest {
                return false;
            }
            row[column] = Cell::Text((scratch.len() - start) as u32, arena.len() + start);
            scratch.push(0);
        }
        // No character spans a NUL, so one check of them all is a check of each.
        std::str::from_utf8(scratch).map(|texts| arena.push_str(texts)).is_ok()
    }

    /// Sets one cell to what `push` pushes, if it returns true.
    #[inline(always)]
    pub fn set(
        &mut self,
        row: usize,
        column: usize,
        push: impl FnOnce(&mut Block) -> Result<bool>,
    ) -> Result<bool> {
        let pushed = push(self.block)?;
        if pushed {
            self.block.cells.swap_remove(self.block.finished + row * self.width + column);
        }
        Ok(pushed)
    }

    pub fn finish(self) {
        self.block.rows += self.rows;
        self.block.finished = self.block.cells.len();
    }
}

impl Drop for RowRun<'_> {
    fn drop(&mut self) {
        self.block.cells.truncate(self.block.finished);
    }
}
