//! Integers and floating-point numbers from text.

use fast_float2::FastFloat;

/// Reads only the text that the integer would be written as, so that no spelling is lost:
/// no plus sign, leading zero, `-0` or space.
#[inline]
pub(crate) fn parse_i64(bytes: &[u8]) -> Option<i64> {
    let (negative, digits) = match bytes {
        [b'0'] => return Some(0),
        [b'-', digits @ ..] => (true, digits),
        digits => (false, digits),
    };
    // Nineteen digits cannot overflow a u64.
    if digits.len() > 19 || *digits.first()? == b'0' {
        return None;
    }
    let mut magnitude = 0_u64;
    for byte in digits {
        let digit = byte.wrapping_sub(b'0');
        if digit > 9 {
            return None;
        }
        magnitude = magnitude * 10 + u64::from(digit);
    }
    if negative { 0_i64.checked_sub_unsigned(magnitude) } else { i64::try_from(magnitude).ok() }
}

/// The nearest double. Reads `NaN`, `Inf` and `Infinity` in any case; refuses digits that would
/// become infinity or vanish to zero.
#[inline]
pub(crate) fn parse_f64(bytes: &[u8]) -> Option<f64> {
    parse_float(bytes)
}

/// As [`parse_f64`], rounded once, straight from the digits.
#[inline]
pub(crate) fn parse_f32(bytes: &[u8]) -> Option<f32> {
    parse_float(bytes)
}

#[inline]
fn parse_float<F: FastFloat + Into<f64>>(bytes: &[u8]) -> Option<F> {
    let number: F = fast_float2::parse(bytes).ok()?;
    let wide: f64 = number.into();
    let suspect = wide == 0.0 || wide.is_infinite();
    (!(suspect && has_significant_digit(bytes))).then_some(number)
}

fn has_significant_digit(bytes: &[u8]) -> bool {
    let mut mantissa = bytes.iter().take_while(|byte| !byte.eq_ignore_ascii_case(&b'e'));
    mantissa.any(|byte| matches!(byte, b'1'..=b'9'))
}
