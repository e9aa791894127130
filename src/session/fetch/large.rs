//! Values that travel between the driver and a temporary file in pieces.

use crate::dialect::{Decode, Reading};
use crate::error::Result;
use crate::odbc::{self, Carrier, Encoding};
use crate::session::Session;
use crate::session::execute::command::Command;
use crate::session::wire::Call;
use crate::types::{Content, LargeValue};

impl Session {
    /// Executes what is prepared and bound.
    #[inline]
    pub(in crate::session) fn execute_bound(
        &mut self,
        command: &mut Command,
        call: Call,
    ) -> Result<bool> {
        if command.statement.has_pieces() {
            return self.execute_in_pieces(command, call);
        }
        self.interruptible(&mut command.statement, call, odbc::Statement::execute)
    }

    /// Whether a long value must go at once, because pieces would defeat the query timeout.
    #[cold]
    pub(in crate::session) fn must_send_whole(&self) -> bool {
        !self.driver.cancels_after_pieces && self.interrupter().has_deadline()
    }

    /// A cancel would race with the driver's own state while it takes a piece, and might leave part
    /// of a value. So an interrupt is looked for between the pieces.
    #[cold]
    fn execute_in_pieces(&mut self, command: &mut Command, call: Call) -> Result<bool> {
        let statement = &mut command.statement;
        let outcome = self
            .interruptible(statement, Call::Read, odbc::Statement::begin_pieces)
            .and_then(|()| {
                let sent =
                    statement.send_pieces(|it| self.interruptible(it, Call::Read, |_| Ok(())));
                sent.map_err(|error| self.diagnose(error))
            })
            .and_then(|()| match self.driver.cancels_after_pieces {
                true => self.interruptible(statement, call, odbc::Statement::finish_pieces),
                false => statement.finish_pieces().map_err(|error| self.diagnose(error)),
            });
        if outcome.is_err() {
            statement.drop_pieces();
            // A server may keep the pieces that it has, and put them before the next value.
            let _ = command.forget_plan();
        }
        outcome
    }
}

/// Whether a long cell of the column is plain text or bytes, which can stay on disk.
pub(in crate::session) fn may_spool(reading: &Reading) -> bool {
    matches!(reading.decode, Decode::Text | Decode::Bytes)
}

/// The value of a long cell, whose last bytes are in `rest`.
///
/// Text that cannot be decoded gives `None`, and is then in `rest` as a whole.
pub(in crate::session) fn finish_cell(
    mut raw: Content,
    rest: &mut Vec<u8>,
    reading: &Reading,
    encoding: Encoding,
) -> Result<Option<LargeValue>> {
    raw.append(&std::mem::take(rest))?;
    if reading.layout.carrier == Carrier::Binary {
        return LargeValue::new(raw).map(Some);
    }
    let may_be_blob = reading.loose && reading.decode == Decode::Bytes;
    if may_be_blob && let Some(blob) = raw.parse_blob_literal()? {
        return LargeValue::new(blob).map(Some);
    }
    match decode(&raw, encoding)? {
        Some(text) => LargeValue::new(text).map(Some),
        None => raw.load().map(|whole| *rest = whole).map(|()| None),
    }
}

fn decode(raw: &Content, encoding: Encoding) -> Result<Option<Content>> {
    const LONGEST_CHARACTER: usize = 4;
    let (mut text, mut pending) = (Content::text(), Vec::new());
    for piece in raw.pieces() {
        pending.extend_from_slice(&piece?);
        // The piece may end inside a character, which then waits for the next one.
        let mut ends = (0..=pending.len()).rev().take(LONGEST_CHARACTER);
        let Some((end, whole)) =
            ends.find_map(|end| Some((end, encoding.decode(&pending[..end])?)))
        else {
            return Ok(None);
        };
        text.append(whole.as_bytes())?;
        pending.drain(..end);
    }
    Ok(pending.is_empty().then_some(text))
}
