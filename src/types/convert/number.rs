//! Conversions to booleans and numbers.

use std::error::Error;

use crate::error::Result;
use crate::types::text::{DecimalText, Whole, parse_f32, parse_f64, with_float_text};
use crate::types::{BigDecimal, ValueRef};

/// What an integer target does with digits after the point.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fraction {
    Drop,
    Refuse,
}

const TRUE_WORDS: [&str; 6] = ["1", "true", "t", "yes", "y", "on"];
const FALSE_WORDS: [&str; 6] = ["0", "false", "f", "no", "n", "off"];

impl ValueRef<'_> {
    #[inline]
    pub(crate) fn to_bool(self) -> Result<bool> {
        match self {
            Self::Boolean(flag) => Ok(flag),
            Self::Integer(number) => Ok(number != 0),
            _ => self.other_to_bool(),
        }
    }

    #[cold]
    fn other_to_bool(self) -> Result<bool> {
        let among = |words: [&str; 6], text: &str| {
            words.iter().any(|word| word.eq_ignore_ascii_case(text.trim()))
        };
        match self {
            Self::Real(_) | Self::Double(_) => match self.to_f64()? {
                number if number.is_nan() => Err(self.out_of_range("BOOLEAN")),
                number => Ok(number != 0.0),
            },
            Self::Decimal(number) => Ok(!DecimalText::split(&number.notation()).is_zero()),
            Self::Text(text) if among(TRUE_WORDS, text) => Ok(true),
            Self::Text(text) if among(FALSE_WORDS, text) => Ok(false),
            _ => Err(self.cannot_convert("BOOLEAN")),
        }
    }

    #[inline]
    pub(crate) fn to_i8(self) -> Result<i8> {
        self.to_integer("TINYINT", Fraction::Drop)
    }

    #[inline]
    pub(crate) fn to_i16(self) -> Result<i16> {
        self.to_integer("SMALLINT", Fraction::Drop)
    }

    #[inline]
    pub(crate) fn to_i32(self) -> Result<i32> {
        self.to_integer("INTEGER", Fraction::Drop)
    }

    #[inline]
    pub(crate) fn to_i64(self) -> Result<i64> {
        self.to_integer("BIGINT", Fraction::Drop)
    }

    #[inline]
    pub(in crate::types) fn to_integer<T>(self, target: &str, fraction: Fraction) -> Result<T>
    where
        T: TryFrom<i64, Error: Error + Send + Sync + 'static>
            + TryFrom<i128, Error: Error + Send + Sync + 'static>
            + TryFrom<u128, Error: Error + Send + Sync + 'static>,
    {
        match self {
            Self::Integer(number) => self.narrow(number, target),
            _ => match self.to_whole(target, fraction)? {
                Whole { negative: false, magnitude, .. } => self.narrow(magnitude, target),
                Whole { magnitude, .. } => match 0_i128.checked_sub_unsigned(magnitude) {
                    Some(number) => self.narrow(number, target),
                    None => Err(self.out_of_range(target)),
                },
            },
        }
    }

    #[inline]
    fn narrow<N, T>(self, number: N, target: &str) -> Result<T>
    where
        T: TryFrom<N, Error: Error + Send + Sync + 'static>,
    {
        T::try_from(number).map_err(|cause| self.out_of_range(target).with_cause(cause))
    }

    #[cold]
    fn to_whole(self, target: &str, fraction: Fraction) -> Result<Whole> {
        let whole = match self {
            Self::Boolean(flag) => float_to_whole(u8::from(flag).into()),
            Self::Real(number) => float_to_whole(number.into()),
            Self::Double(number) => float_to_whole(number),
            _ => self.read_digits(target, |digits| digits.to_whole())?,
        };
        match whole {
            None => Err(self.out_of_range(target)),
            Some(Whole { had_fraction: true, .. }) if fraction == Fraction::Refuse => {
                Err(self.inexact(target))
            }
            Some(whole) => Ok(whole),
        }
    }

    #[inline]
    pub(crate) fn to_f64(self) -> Result<f64> {
        match self {
            Self::Double(number) => Ok(number),
            Self::Real(number) => Ok(number.into()),
            Self::Integer(number) => Ok(number as f64),
            _ => self.other_to_float("DOUBLE", parse_f64),
        }
    }

    #[inline]
    pub(crate) fn to_f32(self) -> Result<f32> {
        match self {
            Self::Real(number) => Ok(number),
            Self::Integer(number) => Ok(number as f32),
            Self::Double(number) => {
                let narrow = number as f32;
                let lost = (narrow == 0.0 || narrow.is_infinite()) && f64::from(narrow) != number;
                if lost { Err(self.out_of_range("REAL")) } else { Ok(narrow) }
            }
            _ => self.other_to_float("REAL", parse_f32),
        }
    }

    #[cold]
    fn other_to_float<F: From<u8>>(
        self,
        target: &str,
        parse: impl Fn(&[u8]) -> Option<F>,
    ) -> Result<F> {
        let parsed = match self {
            Self::Boolean(flag) => Some(u8::from(flag).into()),
            Self::Decimal(number) => parse(number.notation().as_bytes()),
            Self::Text(text) => parse(text.trim().as_bytes()),
            _ => None,
        };
        // What has digits and still did not parse is too large or too small.
        parsed.ok_or_else(|| {
            self.read_digits(target, |_| self.out_of_range(target)).unwrap_or_else(|error| error)
        })
    }

    #[inline]
    pub(crate) fn to_decimal(self) -> Result<BigDecimal> {
        match self {
            Self::Integer(number) => Ok(number.into()),
            Self::Boolean(flag) => Ok(u8::from(flag).into()),
            Self::Decimal(number) => number.check_size().map(|()| number.to_big_decimal()),
            _ => self.other_to_decimal(),
        }
    }

    #[cold]
    fn other_to_decimal(self) -> Result<BigDecimal> {
        let build =
            |digits: DecimalText<'_>| digits.fits_digit_limit().then(|| digits.to_big_decimal());
        let from_float = |text: &str| DecimalText::parse(text.as_bytes()).and_then(build);
        let number = match self {
            Self::Real(number) => with_float_text(number, from_float),
            Self::Double(number) => with_float_text(number, from_float),
            _ => self.read_digits("DECIMAL", build)?,
        };
        number.ok_or_else(|| self.out_of_range("DECIMAL"))
    }

    /// Lends the digits of a decimal, or of text that spells a finite number.
    fn read_digits<T>(self, target: &str, read: impl FnOnce(DecimalText<'_>) -> T) -> Result<T> {
        match self {
            Self::Decimal(number) => Ok(read(DecimalText::split(&number.notation()))),
            Self::Text(text) => {
                let text = text.trim();
                DecimalText::parse(text.as_bytes()).map(read).ok_or_else(|| {
                    match text.parse::<f64>() {
                        Ok(_nan_or_infinity) => self.out_of_range(target),
                        Err(cause) => self.cannot_convert(target).with_cause(cause),
                    }
                })
            }
            _ => Err(self.cannot_convert(target)),
        }
    }
}

fn float_to_whole(number: f64) -> Option<Whole> {
    // The bound rounds up to 2^128, and NaN fails the comparison.
    (number.abs() < u128::MAX as f64).then(|| Whole {
        negative: number < 0.0,
        magnitude: number.abs() as u128,
        had_fraction: number.fract() != 0.0,
    })
}
