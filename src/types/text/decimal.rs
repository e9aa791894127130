//! Decimal notation, taken apart without allocating.

use bigdecimal::BigDecimal;
use bigdecimal::num_bigint::{BigInt, BigUint, Sign};

use super::{split_digits, split_sign};

/// The most digits that a decimal may have in plain notation. The widest `NUMERIC` that we know of
/// has 131,072 before the point and 16,383 after it.
pub(crate) const MAX_DECIMAL_DIGITS: u64 = 200_000;

/// Whether this is a number in plain or exponent notation, within [`MAX_DECIMAL_DIGITS`].
#[inline]
pub(crate) fn is_decimal(bytes: &[u8]) -> bool {
    DecimalText::parse(bytes).is_some_and(|parts| parts.fits_digit_limit())
}

/// Whether so many digits, with this scale, are within the limit once zeros are filled in.
#[inline]
pub(crate) fn fits_digit_limit(digits: u64, scale: i64) -> bool {
    let zeros = scale.unsigned_abs();
    let plain = if scale < 0 { digits.saturating_add(zeros) } else { digits.max(zeros) };
    plain <= MAX_DECIMAL_DIGITS
}

/// A number cut toward zero.
pub(crate) struct Whole {
    pub negative: bool,
    pub magnitude: u128,
    pub had_fraction: bool,
}

/// The digits on both sides of the written point, and the scale that the exponent leaves them.
#[derive(Clone, Copy, Default)]
pub(crate) struct DecimalText<'a> {
    negative: bool,
    before: &'a [u8],
    after: &'a [u8],
    scale: i64,
}

impl<'a> DecimalText<'a> {
    #[inline]
    pub fn parse(bytes: &'a [u8]) -> Option<Self> {
        let (negative, rest) = split_sign(bytes);
        let (before, rest) = split_digits(rest);
        let (after, rest) = match rest {
            [b'.', rest @ ..] => split_digits(rest),
            _ => (&[][..], rest),
        };
        if before.is_empty() && after.is_empty() {
            return None;
        }
        let exponent = match rest {
            [] => 0,
            [b'e' | b'E', rest @ ..] => parse_exponent(rest)?,
            _ => return None,
        };
        let scale = i64::try_from(after.len()).ok()?.saturating_sub(exponent);
        Some(Self { negative, before, after, scale })
    }

    /// For text that is known to be a number.
    #[inline]
    pub fn split(checked: &'a str) -> Self {
        let parts = Self::parse(checked.as_bytes());
        debug_assert!(parts.is_some(), "decimal text was not checked");
        parts.unwrap_or_default()
    }

    fn len(&self) -> usize {
        self.before.len() + self.after.len()
    }

    fn digits(&self) -> impl Iterator<Item = u8> + Clone {
        self.before.iter().chain(self.after).map(|digit| digit - b'0')
    }

    /// How many of the digits belong to the whole part, and how many zeros follow them there.
    fn whole_part(&self) -> (usize, usize) {
        let shift = usize::try_from(self.scale.unsigned_abs()).unwrap_or(usize::MAX);
        if self.scale < 0 { (self.len(), shift) } else { (self.len().saturating_sub(shift), 0) }
    }

    #[inline]
    pub fn fits_digit_limit(&self) -> bool {
        let fits = |digits: usize| fits_digit_limit(digits as u64, self.scale);
        fits(self.len()) || fits(self.digits().skip_while(|&digit| digit == 0).count())
    }

    pub fn is_zero(&self) -> bool {
        self.digits().all(|digit| digit == 0)
    }

    /// Whether `text`, which these parts came from, is what [`write_plain`](Self::write_plain) writes.
    pub fn is_canonical(&self, text: &str) -> bool {
        let marks = usize::from(self.negative) + usize::from(!self.after.is_empty());
        text.len() == self.len() + marks
            && matches!(self.before, [_] | [b'1'..=b'9', ..])
            && !(self.negative && self.is_zero())
    }

    /// `None` if the whole part needs more than 128 bits.
    pub fn to_whole(self) -> Option<Whole> {
        let (count, zeros) = self.whole_part();
        let mut magnitude = accumulate(self.digits().take(count))?;
        if magnitude != 0 {
            magnitude = magnitude.checked_mul(10_u128.checked_pow(zeros.try_into().ok()?)?)?;
        }
        let had_fraction = self.digits().skip(count).any(|digit| digit != 0);
        Some(Whole { negative: self.negative, magnitude, had_fraction })
    }

    pub fn to_big_decimal(self) -> BigDecimal {
        let magnitude = accumulate(self.digits()).map(BigUint::from).unwrap_or_else(|| {
            // Every digit is below the radix, so this always gives a number.
            BigUint::from_radix_be(&self.digits().collect::<Vec<_>>(), 10).unwrap_or_default()
        });
        let sign = if self.negative { Sign::Minus } else { Sign::Plus };
        BigDecimal::new(BigInt::from_biguint(sign, magnitude), self.scale)
    }

    /// The parts must be within the digit limit.
    pub fn write_plain(&self, out: &mut String) {
        let (count, zeros) = self.whole_part();
        let characters = self.digits().map(|digit| char::from(b'0' + digit));
        if self.negative && !self.is_zero() {
            out.push('-');
        }
        let start = out.len();
        out.extend(characters.clone().take(count).skip_while(|&digit| digit == '0'));
        let zeros = if out.len() == start { 1 } else { zeros };
        out.extend(std::iter::repeat_n('0', zeros));
        if let Ok(scale @ 1..) = usize::try_from(self.scale) {
            out.push('.');
            out.extend(std::iter::repeat_n('0', scale.saturating_sub(self.len())));
            out.extend(characters.skip(count));
        }
    }
}

fn accumulate(mut digits: impl Iterator<Item = u8>) -> Option<u128> {
    digits.try_fold(0_u128, |sum, digit| sum.checked_mul(10)?.checked_add(digit.into()))
}

/// Saturates, which leaves an absurd exponent far past the digit limit.
fn parse_exponent(bytes: &[u8]) -> Option<i64> {
    let (negative, rest) = split_sign(bytes);
    let (digits @ [_, ..], []) = split_digits(rest) else { return None };
    let size = digits
        .iter()
        .fold(0_i64, |sum, digit| sum.saturating_mul(10).saturating_add((digit - b'0').into()));
    Some(if negative { -size } else { size })
}
