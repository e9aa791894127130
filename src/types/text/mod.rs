//! Values as text: strict parsers for what drivers send, and the canonical form that we write.

mod decimal;
pub(super) mod json;
mod number;
mod temporal;
mod url;
mod write;

pub(super) use decimal::{DecimalText, Whole, fits_digit_limit};
pub(crate) use decimal::{MAX_DECIMAL_DIGITS, is_decimal};
pub(crate) use number::{parse_f32, parse_f64, parse_i64};
pub(crate) use temporal::parse_any_temporal;
#[cfg(test)]
pub(super) use temporal::parse_time_tz;
pub(crate) use temporal::{parse_date, parse_time, parse_timestamp, parse_timestamp_tz};
pub(crate) use url::check_url;
pub(crate) use write::with_float_text;
pub(crate) use write::write_value;

/// Splits after the leading ASCII digits.
#[inline]
fn split_digits(bytes: &[u8]) -> (&[u8], &[u8]) {
    bytes.split_at(bytes.iter().position(|byte| !byte.is_ascii_digit()).unwrap_or(bytes.len()))
}

/// Takes off one sign, and says whether it was a minus.
#[inline]
fn split_sign(bytes: &[u8]) -> (bool, &[u8]) {
    match bytes {
        [b'-', rest @ ..] => (true, rest),
        [b'+', rest @ ..] => (false, rest),
        _ => (false, bytes),
    }
}

/// The bytes of SQL's binary literal, `X'00FF'`.
pub(crate) fn parse_blob_literal(text: &str) -> Option<Vec<u8>> {
    blob_literal_bytes(text).map(Iterator::collect)
}

/// As [`parse_blob_literal`], without allocating.
pub(crate) fn blob_literal_bytes(text: &str) -> Option<impl Iterator<Item = u8>> {
    hex_pairs(text.strip_prefix("X'")?.strip_suffix('\'')?.as_bytes())
}

/// Lower case is text, not a literal. `hex` would take it, and cannot decode lazily into a block.
fn hex_pairs(digits: &[u8]) -> Option<impl Iterator<Item = u8>> {
    let (pairs, []) = digits.as_chunks() else { return None };
    let valid = digits.iter().all(|digit| matches!(digit, b'0'..=b'9' | b'A'..=b'F'));
    let value = |digit: u8| if digit <= b'9' { digit - b'0' } else { digit - b'A' + 10 };
    valid.then(|| pairs.iter().map(move |&[high, low]| value(high) << 4 | value(low)))
}

/// Appends the bytes that pairs of upper-case hex digits stand for. False if they are not that.
pub(super) fn append_hex_digits(digits: &[u8], out: &mut Vec<u8>) -> bool {
    hex_pairs(digits).map(|bytes| out.extend(bytes)).is_some()
}
