//! The values that MariaDB can hold, and the casts that keep them exact.

use crate::dialect::writing::{self, Cast};
use crate::error::{Result, SqlError, state};
use crate::sql::{Lexis, quote_literal};
use crate::types::ValueRef;

const DECIMAL_DIGITS: usize = 65;
const DECIMAL_SCALE: usize = 38;

#[inline(always)]
pub(super) fn check(value: ValueRef<'_>) -> Result<()> {
    match value {
        ValueRef::Real(number) if !number.is_finite() => Err(not_finite()),
        ValueRef::Double(number) if !number.is_finite() => Err(not_finite()),
        ValueRef::Decimal(_) => check_digits(value),
        _ => Ok(()),
    }
}

#[cold]
fn not_finite() -> SqlError {
    SqlError::new(state::OUT_OF_RANGE, "MariaDB has no NaN and no infinity")
}

#[inline(never)]
fn check_digits(decimal: ValueRef<'_>) -> Result<()> {
    scale(decimal).map(drop).ok_or_else(|| {
        let message = format!(
            "a MariaDB decimal holds {DECIMAL_DIGITS} digits, at most {DECIMAL_SCALE} after the point"
        );
        SqlError::new(state::OUT_OF_RANGE, message)
    })
}

/// A decimal is sent as text, and the server would calculate with text as with a double.
pub(super) fn cast(value: ValueRef<'_>) -> Cast {
    match value {
        ValueRef::Null => Cast::Any,
        ValueRef::Decimal(_) => {
            scale(value).map_or(Cast::None, |scale| Cast::Decimal(DECIMAL_DIGITS as u8, scale))
        }
        _ => Cast::None,
    }
}

pub(super) fn literal(value: ValueRef<'_>, lexis: Lexis) -> Result<String> {
    check(value)?;
    Ok(match value {
        ValueRef::Null => "NULL".into(),
        ValueRef::Boolean(value) => u8::from(value).to_string(),
        ValueRef::Integer(_) | ValueRef::Decimal(_) => value.to_string(),
        // Without an exponent it would be a decimal.
        ValueRef::Real(_) | ValueRef::Double(_) => format!("{:e}", value.to_f64()?),
        ValueRef::Bytes(bytes) => format!("X'{}'", hex::encode(bytes)),
        ValueRef::Large(large) => literal(large.clone().load()?, lexis)?,
        _ => quote_literal(writing::text_of(value, &mut String::new()), lexis)?,
    })
}

/// The scale at which the server holds the decimal exactly, if there is one.
fn scale(decimal: ValueRef<'_>) -> Option<u8> {
    let mut scratch = String::new();
    let text = writing::text_of(decimal, &mut scratch);
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    let room =
        DECIMAL_DIGITS.checked_sub(whole.trim_start_matches(['-', '0']).len())?.min(DECIMAL_SCALE);
    (fraction.trim_end_matches('0').len() <= room).then_some(fraction.len().min(room) as u8)
}
