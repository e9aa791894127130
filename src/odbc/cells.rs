//! Reads one cell with SQLGetData, in as many pieces as it takes.
//!
//! A driver's length for a value that did not fit may be unknown, or be that of another encoding,
//! and a driver may stop short of the buffer's end to keep a character whole. So where a piece of
//! text ends is told by its terminator.

use odbc_api::handles::{SqlResult, Statement as _};
use odbc_api::sys::{CDataType, Len, NO_TOTAL, NULL_DATA};

use super::columns::{Carrier, MARK, SLACK};
use super::handle::{Destination, caught, returned};
use super::lengths;
use super::statement::Statement;
use crate::error::{Result, SqlError, state};
use crate::types::Content;

/// The most that one call reads of a value that may go to disk.
const PIECE: usize = 4 << 20;
/// The most bytes by which a driver stops short.
const SHORT_BY: usize = 3;

/// What a call told, when it did not give all that was left.
#[derive(Clone, Copy)]
struct Cut {
    /// The bytes that were left before it, if the driver's figure can be true.
    left: Option<usize>,
    /// The bytes that it surely gave.
    given: usize,
    /// The zeros after those, which are NUL characters or else padding.
    zeros: usize,
    /// The driver warned that more follows.
    warned: bool,
}

impl Cut {
    /// `piece` has room for a terminator of `unit` bytes, and was filled with `MARK`.
    fn new(piece: &[u8], unit: usize, left: Option<usize>, warned: bool, may_pad: bool) -> Self {
        let room = piece.len() - unit;
        let end = text_end(piece, unit).unwrap_or(room);
        let mut zeros = 0;
        if may_pad && unit > 0 && end == room {
            zeros = piece[..end].iter().rev().take_while(|&&byte| byte == 0).count().min(SHORT_BY);
            zeros -= zeros % unit;
        }
        Self { left: left.filter(|&left| left > room), given: end - zeros, zeros, warned }
    }

    /// How many of the zeros are text, going by the next piece and its length.
    fn nuls(self, next: &[u8], unit: usize, left: Option<usize>) -> Option<usize> {
        let told = || self.left?.checked_sub(left?)?.checked_sub(self.given);
        // No driver stops short of a character that has one unit.
        let single = match unit {
            2 => !(0xd800..0xdc00).contains(&u16::from_ne_bytes([next[0], next[1]])),
            1 => next[0].is_ascii(),
            _ => true,
        };
        told().filter(|&nuls| nuls <= self.zeros).or(single.then_some(self.zeros))
    }
}

/// Where the terminator is, if the last thing written to a marked buffer is one.
fn text_end(piece: &[u8], unit: usize) -> Option<usize> {
    let last = piece.iter().rposition(|&byte| byte != MARK).filter(|_| unit > 0)?;
    Some(last - last % unit).filter(|&end| ends_at(piece, end, unit))
}

/// Whether a terminator of `unit` bytes is at `end`.
pub(super) fn ends_at(text: &[u8], end: usize, unit: usize) -> bool {
    text.get(end..end + unit).is_some_and(|it| it.iter().all(|&byte| byte == 0))
}

impl Statement {
    /// Reads a whole cell of the current row into `out`. Returns false for NULL.
    ///
    /// `expected` is the length if it is known, which saves calls. With a `spool`, a value of
    /// several megabytes goes there in pieces, and only its end is left in `out`.
    pub fn get_data(
        &mut self,
        column: usize,
        carrier: Carrier,
        expected: usize,
        out: &mut Vec<u8>,
        mut spool: Option<&mut Option<Content>>,
    ) -> Result<bool> {
        // In a stream the driver does not know a column's longest value, and gives only one piece.
        spool.take_if(|_| self.unbuffered != super::Unbuffered::No);
        let most = if spool.is_some() { PIECE } else { 1 << 30 };
        let unit = carrier.terminator(self.value_encoding);
        let c_type = carrier.c_type(self.value_encoding);
        let mut room = expected.clamp(248, most).next_multiple_of(8) + SLACK;
        let mut previous: Option<Cut> = None;
        out.clear();
        loop {
            let start = out.len();
            out.try_reserve(room + unit).map_err(|cause| {
                SqlError::new("HY001", "the value does not fit in memory").with_cause(cause)
            })?;
            out.resize(start + room + unit, if unit > 0 { MARK } else { 0 });
            let (result, length) = self.get_piece(column, c_type, out, start)?;
            if self.raw.accept(result)?.is_none() {
                out.truncate(start);
                return match previous {
                    None => Err(unreadable(column, "has no data; try odbridge.recovery=unbound")),
                    Some(
                        Cut { zeros: 0, warned: false, .. } | Cut { zeros: 0, left: None, .. },
                    ) => Ok(true),
                    Some(_) => Err(unreadable(column, "ends before its length")),
                };
            }
            let left = match (length, carrier.fixed_size()) {
                (NULL_DATA, _) if previous.is_none() => return Ok(false),
                (_, Some(size)) => Some(size),
                (NO_TOTAL, None) => None,
                (0.., None) => Some(length as usize),
                _ => return Err(unreadable(column, "has a negative length")),
            };
            let fits = left.filter(|&left| left <= room);
            let warned = matches!(result, SqlResult::SuccessWithInfo(()))
                && carrier.fixed_size().is_none()
                && (fits.is_none()
                    || self.raw.records().any(|it| it.sql_state() == state::VALUE_CUT));
            let piece = &out[start..];
            let whole = fits.filter(|_| !warned).map(|left| match ends_at(piece, left, unit) {
                true => left,
                false => text_end(piece, unit).unwrap_or(left),
            });
            let cut = whole.is_none().then(|| Cut::new(piece, unit, left, warned, self.may_pad));
            let nuls = previous.map_or(Ok(0), |it| join(it, piece, unit, left, column))?;
            out.truncate(start + whole.or(cut.map(|it| it.given)).unwrap_or(0));
            if nuls > 0 {
                out.splice(start..start, std::iter::repeat_n(0, nuls));
            }
            let Some(cut) = cut else { return Ok(true) };
            if cut.given == 0 && (warned || previous.is_some_and(|it| it.given == 0)) {
                return Err(unreadable(column, "has more, and gives none of it"));
            }
            previous = Some(cut);
            let wanted = cut.left.map_or(out.len().max(room), |left| left - cut.given);
            if let Some(spool) = spool.as_deref_mut().filter(|_| out.len() >= PIECE) {
                spool.get_or_insert_with(Content::binary).append(out)?;
                out.clear();
            }
            let free = most.saturating_sub(if spool.is_some() { out.len() } else { 0 });
            room = wanted.min(free).next_multiple_of(8) + SLACK;
        }
    }

    /// As `get_data`, in one call, for text of at most `room` units. Only its length is believed.
    pub fn get_text_at_once(
        &mut self,
        column: usize,
        room: usize,
        out: &mut Vec<u8>,
    ) -> Result<bool> {
        let (c_type, unit) = (self.value_encoding.c_type(), self.value_encoding.unit());
        out.resize(room * unit + SLACK, 0);
        let (result, length) = self.get_piece(column, c_type, out, 0)?;
        let length = self.raw.accept(result)?.map(|()| length);
        match length.map(usize::try_from) {
            _ if length == Some(NULL_DATA) => return Ok(false),
            Some(Ok(length)) if length <= room * unit => out.truncate(length),
            _ => return Err(unreadable(column, "is longer than its type allows")),
        }
        Ok(true)
    }

    /// Reads into `out` from `start` on, and gives the driver's length.
    #[inline]
    fn get_piece(
        &mut self,
        column: usize,
        c_type: CDataType,
        out: &mut Vec<u8>,
        start: usize,
    ) -> Result<(SqlResult<()>, Len)> {
        // The call owns the bytes, since a worker may be abandoned.
        let mut bytes = std::mem::take(out);
        let direct = self.direct_access();
        let (result, length);
        (result, length, *out) = self.read(move |mut raw| {
            let (piece, mut length) = (&mut bytes[start..], lengths::UNWRITTEN);
            if let Some(direct) = direct {
                // SAFETY: `piece` is larger than any fixed type.
                let code =
                    unsafe { direct.get_data(column as u16 + 1, c_type, piece, &mut length) };
                return (returned(code, "SQLGetData"), length, bytes);
            }
            let (values, room) = (piece.as_mut_ptr().cast(), piece.len());
            // SAFETY: both outlive the call, and `piece` is larger than any fixed type.
            let mut to = unsafe { Destination::new(c_type, values, room, &raw mut length) };
            let result = caught("SQLGetData", || raw.get_data(column as u16 + 1, &mut to));
            (result, length, bytes)
        })?;
        Ok((result, lengths::written(length)))
    }
}

/// The NUL bytes that belong between a cut piece and the next.
fn join(cut: Cut, next: &[u8], unit: usize, left: Option<usize>, column: usize) -> Result<usize> {
    if left.is_some() && left == cut.left {
        return Err(unreadable(column, "is as long as before a piece was read"));
    }
    if cut.zeros == 0 {
        return Ok(0);
    }
    cut.nuls(next, unit, left)
        .ok_or_else(|| unreadable(column, "has a piece of unknown length that ends in zeros"))
}

#[cold]
fn unreadable(column: usize, problem: &str) -> SqlError {
    SqlError::new(state::GENERAL, format!("the driver says that column {} {problem}", column + 1))
}
