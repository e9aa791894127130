//! Lengths from a driver whose SQLLEN has 32 bits, though the platform's has 64.
//!
//! Such a driver writes only the first half of a length. So the second half is marked beforehand,
//! with bits that no real length has.

use odbc_api::sys::Len;

/// What a length holds before a driver writes it. Left so, it reads as 0.
pub(super) const UNWRITTEN: Len = if HALVES { 0x8BAD_1E57_0000_0000_u64 as Len } else { 0 };

const HALVES: bool = cfg!(all(target_pointer_width = "64", target_endian = "little"));

#[inline]
fn is_half_written(length: Len) -> bool {
    HALVES && (length ^ UNWRITTEN) as u64 >> 32 == 0
}

/// The value of a length that was `UNWRITTEN` before the call.
#[inline]
pub(super) fn written(length: Len) -> Len {
    if is_half_written(length) { length as i32 as Len } else { length }
}

/// The value of a length that held another before the call, and cannot be above 2 GiB.
pub(super) fn overwritten(length: Len) -> Len {
    if HALVES && matches!(length as i64 >> 32, 0 | -1) { length as i32 as Len } else { length }
}

/// How a driver writes the lengths of bound columns.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Width {
    #[default]
    Unknown,
    Full,
    Half,
}

impl Width {
    /// From the lengths of the first fetched rows, in an array that was all `UNWRITTEN`.
    pub fn of(lengths: &[Len]) -> Self {
        match (lengths.first(), lengths.last()) {
            (_, Some(&last)) if !is_half_written(last) => Self::Full,
            (Some(&first), _) if first != UNWRITTEN => Self::Half,
            _ => Self::Unknown,
        }
    }
}

/// Gives a place of its own to each of the 32-bit lengths that are packed at the start.
pub(super) fn spread(lengths: &mut [Len]) {
    for row in (0..lengths.len()).rev() {
        lengths[row] = (lengths[row / 2] as i64 >> (row % 2 * 32)) as i32 as Len;
    }
}
