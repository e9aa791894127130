//! Parameters that are sent in pieces while the statement executes.

use std::borrow::Cow;
use std::ptr::null_mut;
use std::sync::Arc;

use odbc_sys::{Len, SQLExecute, SQLParamData, SQLPutData, SqlReturn};

use super::encoding::Encoding;
use super::statement::Statement;
use crate::error::{Result, SqlError, state};
use crate::types::Content;

/// A piece is sent once it has this many bytes.
const PIECE: usize = 256 * 1024;

/// The content as the driver takes it.
fn encoded(content: &Content, encoding: Encoding) -> impl Iterator<Item = Result<Cow<'_, [u8]>>> {
    content.pieces().map(move |piece| match piece? {
        piece if !content.is_text() || encoding == Encoding::Utf8 => Ok(piece),
        text => Ok(encoding.encode(&String::from_utf8_lossy(&text))?.into_owned().into()),
    })
}

/// The bytes that the driver will get. Text that the encoding cannot hold fails here.
pub(super) fn encoded_size(content: &Content, encoding: Encoding) -> Result<u64> {
    if !content.is_text() || encoding == Encoding::Utf8 {
        return Ok(content.size());
    }
    encoded(content, encoding).map(|piece| Ok(piece?.len() as u64)).sum()
}

/// An execution is `begin_pieces`, `send_pieces` and `finish_pieces`; after an error, `drop_pieces`.
impl Statement {
    #[inline]
    pub fn has_pieces(&self) -> bool {
        !self.parameters.in_pieces.is_empty()
    }

    pub fn begin_pieces(&mut self) -> Result<()> {
        // SAFETY: the handle is live, and so is each bound buffer, which `self` owns.
        let code = self.call(|raw| unsafe { SQLExecute(raw.statement()) })?;
        self.expect_need(code, "SQLExecute")
    }

    /// Sends each value, and calls `between` after each piece.
    pub fn send_pieces(&mut self, mut between: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        while self.has_pieces() {
            let (code, token) = self.next_parameter()?;
            self.expect_need(code, "SQLParamData")?;
            let content = self.take_content(token)?;
            let mut piece = Vec::new();
            for part in encoded(&content, self.encoding()) {
                let part = part?;
                if piece.len() >= PIECE && !part.is_empty() {
                    piece = self.put(piece)?;
                    between(self)?;
                }
                piece.extend_from_slice(&part);
            }
            self.put(piece)?;
        }
        Ok(())
    }

    /// Runs the statement, and answers as `execute` does.
    pub fn finish_pieces(&mut self) -> Result<bool> {
        let (code, _) = self.next_parameter()?;
        self.check(code, "SQLParamData")
    }

    /// Ends an execution that may still wait for data.
    pub fn drop_pieces(&mut self) {
        self.parameters.in_pieces.clear();
        let canceller = self.canceller();
        let _ = self.call(move |_| canceller.cancel());
    }

    fn next_parameter(&mut self) -> Result<(SqlReturn, usize)> {
        self.call(|raw| {
            let mut token = null_mut();
            // SAFETY: as in `begin_pieces`, and `token` is writable.
            (unsafe { SQLParamData(raw.statement(), &mut token) }, token.addr())
        })
    }

    fn take_content(&mut self, token: usize) -> Result<Arc<Content>> {
        let waiting = &mut self.parameters.in_pieces;
        let place = waiting.iter().position(|(known, _)| *known == token).ok_or_else(|| {
            SqlError::new(state::GENERAL, "the driver asked for a parameter that does not wait")
        })?;
        Ok(waiting.swap_remove(place).1)
    }

    /// Gives the buffer back, empty. The call owns it, since a worker may be abandoned.
    fn put(&mut self, mut piece: Vec<u8>) -> Result<Vec<u8>> {
        let size = piece.len() as Len;
        // For the drivers that look for a terminator.
        piece.extend([0, 0]);
        let (code, mut piece) = self.call(move |raw| {
            // SAFETY: the handle is live, and `piece` holds `size` bytes, which the driver copies.
            (unsafe { SQLPutData(raw.statement(), piece.as_mut_ptr().cast(), size) }, piece)
        })?;
        piece.clear();
        self.raw.check(code, "SQLPutData").map(|_| piece)
    }

    fn expect_need(&self, code: SqlReturn, function: &'static str) -> Result<()> {
        if code == SqlReturn::NEED_DATA {
            return Ok(());
        }
        self.raw.check(code, function)?;
        Err(SqlError::new(state::GENERAL, "the driver ran the statement without its long values"))
    }
}
