//! Parameters that are sent in pieces while the statement executes.

use std::borrow::Cow;
use std::sync::Arc;

use odbc_api::handles::{SqlResult, Statement as _};
use odbc_api::sys::{Len, SQLPutData};

use super::encoding::Encoding;
use super::handle::caught;
use super::parameters::TERMINATOR;
use super::statement::Statement;
use crate::error::{Result, SqlError, state};
use crate::types::Content;

/// A piece is sent once it has this many bytes.
const PIECE: usize = 256 * 1024;

/// The content as the driver takes it.
fn encoded(content: &Content, encoding: Encoding) -> impl Iterator<Item = Result<Cow<'_, [u8]>>> {
    content.pieces().map(move |piece| match piece? {
        piece if !content.is_text() || encoding == Encoding::Utf8 => Ok(piece),
        piece => {
            let text = str::from_utf8(&piece).map_err(|cause| {
                SqlError::new(state::INVALID_CHARACTER, "a long text's stored copy is not UTF-8")
                    .with_cause(cause)
            })?;
            Ok(encoding.encode(text)?.into_owned().into())
        }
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
        match self.start_executing()? {
            SqlResult::NeedData => Ok(()),
            other => Err(self.ran_early(other)),
        }
    }

    /// Sends each value, and calls `between` after each piece.
    pub fn send_pieces(&mut self, mut between: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        while self.has_pieces() {
            let content = match self.next_parameter()? {
                SqlResult::Success(Some(token)) => self.take_content(token)?,
                other => return Err(self.ran_early(other)),
            };
            let mut piece = Vec::new();
            for part in encoded(&content, self.value_encoding) {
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
        match self.next_parameter()? {
            SqlResult::Success(Some(_)) => Err(unexpected_request()),
            result => self.check(result.map(drop)),
        }
    }

    /// Ends an execution that may still wait for data.
    pub fn drop_pieces(&mut self) {
        self.parameters.in_pieces.clear();
        let canceller = self.canceller();
        let _ = self.call(move |_| canceller.cancel());
    }

    /// The address of the buffer whose value the driver wants next, if it wants one.
    fn next_parameter(&mut self) -> Result<SqlResult<Option<usize>>> {
        self.call(|mut raw| {
            caught("SQLParamData", || raw.param_data()).map(|token| token.map(|it| it.addr()))
        })
    }

    fn take_content(&mut self, token: usize) -> Result<Arc<Content>> {
        let waiting = &mut self.parameters.in_pieces;
        let place =
            waiting.iter().position(|(known, _)| *known == token).ok_or_else(unexpected_request)?;
        Ok(waiting.swap_remove(place).1)
    }

    /// Gives the buffer back, empty. The call owns it, since a worker may be abandoned.
    fn put(&mut self, mut piece: Vec<u8>) -> Result<Vec<u8>> {
        let size = piece.len() as Len;
        // For the drivers that look for a terminator.
        piece.extend([0; TERMINATOR]);
        let (code, mut piece) = self.call(move |raw| {
            // SAFETY: the handle is live, and `piece` holds `size` bytes, which the driver copies.
            // odbc-api's call would panic on an empty value.
            (unsafe { SQLPutData(raw.statement(), piece.as_mut_ptr().cast(), size) }, piece)
        })?;
        piece.clear();
        self.raw.check(code, "SQLPutData").map(|_| piece)
    }

    /// The driver should have asked for data.
    fn ran_early<T>(&self, result: SqlResult<T>) -> SqlError {
        self.raw.accept(result).err().unwrap_or_else(|| {
            SqlError::new(state::GENERAL, "the driver ran the statement without its long values")
        })
    }
}

fn unexpected_request() -> SqlError {
    SqlError::new(state::GENERAL, "the driver asked for a parameter that does not wait")
}
