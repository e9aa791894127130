//! Exact decimals that stay text until someone asks for a number.

use std::borrow::Cow;
use std::fmt;

use super::BigDecimal;
use super::text::{DecimalText, MAX_DECIMAL_DIGITS, fits_digit_limit};
use crate::error::{Result, SqlError, state};

/// A borrowed exact decimal. `Display` gives plain notation and keeps the scale; only a number of
/// more than 200,000 digits is shown with an exponent. Equality ignores the scale.
///
/// ```
/// use odbridge::{BigDecimal, DecimalRef};
///
/// let price = BigDecimal::new(50.into(), 2);
/// assert_eq!(DecimalRef::from(&price).to_string(), "0.50");
/// ```
#[derive(Clone, Copy)]
pub struct DecimalRef<'a>(Form<'a>);

#[derive(Clone, Copy)]
enum Form<'a> {
    Text(&'a str),
    Number(&'a BigDecimal),
}

impl<'a> DecimalRef<'a> {
    /// `text` must have passed [`is_decimal`](super::text::is_decimal).
    #[inline]
    pub(crate) fn from_checked_text(text: &'a str) -> Self {
        Self(Form::Text(text))
    }

    /// The number, with its scale.
    pub fn to_big_decimal(self) -> BigDecimal {
        match self.0 {
            Form::Text(text) => DecimalText::split(text).to_big_decimal(),
            Form::Number(number) => number.clone(),
        }
    }

    /// Refuses a number whose plain notation would pass [`MAX_DECIMAL_DIGITS`].
    pub(crate) fn check_size(self) -> Result<()> {
        let fits = match self.0 {
            Form::Text(text) => DecimalText::split(text).fits_digit_limit(),
            Form::Number(number) => {
                let (digits, scale) = number.as_bigint_and_scale();
                // A digit holds between three and four bits. Counting exactly is slow.
                let bits = digits.bits();
                fits_digit_limit(bits / 3 + 1, scale)
                    || (fits_digit_limit(bits / 4, scale)
                        && fits_digit_limit(number.digits(), scale))
            }
        };
        if fits { Ok(()) } else { Err(too_many_digits()) }
    }

    /// The number in any notation that [`DecimalText`] reads, never expanded.
    pub(crate) fn notation(self) -> Cow<'a, str> {
        match self.0 {
            Form::Text(text) => Cow::Borrowed(text),
            Form::Number(number) => {
                let (digits, scale) = number.as_bigint_and_scale();
                Cow::Owned(format!("{digits}e{}", -i128::from(scale)))
            }
        }
    }

    /// The borrowed text, if it is already the canonical text.
    pub(crate) fn as_canonical(self) -> Option<&'a str> {
        match self.0 {
            Form::Text(text) if DecimalText::split(text).is_canonical(text) => Some(text),
            _ => None,
        }
    }

    pub(super) fn write(self, out: &mut String) {
        let notation = self.notation();
        let parts = DecimalText::split(&notation);
        if parts.fits_digit_limit() { parts.write_plain(out) } else { out.push_str(&notation) }
    }
}

#[cold]
pub(super) fn too_many_digits() -> SqlError {
    let message =
        format!("a decimal may have at most {MAX_DECIMAL_DIGITS} digits in plain notation");
    SqlError::new(state::OUT_OF_RANGE, message)
}

impl<'a> From<&'a BigDecimal> for DecimalRef<'a> {
    #[inline]
    fn from(number: &'a BigDecimal) -> Self {
        Self(Form::Number(number))
    }
}

impl PartialEq for DecimalRef<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.to_big_decimal() == other.to_big_decimal()
    }
}

impl fmt::Display for DecimalRef<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut out = String::new();
        self.write(&mut out);
        // Not `pad`, which would cut digits off to meet a precision.
        let digits = out.strip_prefix('-');
        f.pad_integral(digits.is_none(), "", digits.unwrap_or(&out))
    }
}

impl fmt::Debug for DecimalRef<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
