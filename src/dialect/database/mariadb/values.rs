//! The values that the server can hold, and the casts that keep them exact.

use super::MariaDb;
use crate::dialect::writing::{self, Cast};
use crate::error::{Result, SqlError, state};
use crate::sql::{Lexis, quote_literal};
use crate::types::ValueRef;

const DECIMAL_DIGITS: usize = 65;

#[inline(always)]
pub(super) fn check(server: MariaDb, value: ValueRef<'_>) -> Result<()> {
    match value {
        ValueRef::Real(number) if !number.is_finite() => Err(not_finite(server)),
        ValueRef::Double(number) if !number.is_finite() => Err(not_finite(server)),
        ValueRef::Decimal(_) => check_digits(server, value),
        _ => Ok(()),
    }
}

#[cold]
fn not_finite(server: MariaDb) -> SqlError {
    SqlError::new(state::OUT_OF_RANGE, format!("{} has no NaN and no infinity", server.product()))
}

#[inline(never)]
fn check_digits(server: MariaDb, decimal: ValueRef<'_>) -> Result<()> {
    scale(server, decimal).map(drop).ok_or_else(|| {
        let message = format!(
            "a {} decimal holds {DECIMAL_DIGITS} digits, at most {} after the point",
            server.product(),
            server.decimal_scale()
        );
        SqlError::new(state::OUT_OF_RANGE, message)
    })
}

/// A decimal is sent as text, and the server would calculate with text as with a double.
pub(super) fn cast(server: MariaDb, value: ValueRef<'_>) -> Cast {
    match value {
        ValueRef::Null => Cast::Any,
        ValueRef::Decimal(_) => scale(server, value)
            .map_or(Cast::None, |scale| Cast::Decimal(DECIMAL_DIGITS as u8, scale)),
        _ => Cast::None,
    }
}

pub(super) fn literal(server: MariaDb, value: ValueRef<'_>, lexis: Lexis) -> Result<String> {
    check(server, value)?;
    Ok(match value {
        ValueRef::Null => "NULL".into(),
        ValueRef::Boolean(value) => u8::from(value).to_string(),
        ValueRef::Integer(_) | ValueRef::Decimal(_) => value.to_string(),
        // Without an exponent it would be a decimal.
        ValueRef::Real(number) => format!("{:e}", f64::from(number)),
        ValueRef::Double(number) => format!("{number:e}"),
        // MySQL takes a bare hexadecimal literal for a number wherever one could stand.
        ValueRef::Bytes(bytes) if server == MariaDb::MySql => {
            format!("_binary X'{}'", hex::encode(bytes))
        }
        ValueRef::Bytes(bytes) => format!("X'{}'", hex::encode(bytes)),
        ValueRef::Large(large) => literal(server, large.clone().load()?, lexis)?,
        _ => match writing::text_of(value, &mut String::new()) {
            // A driver may not pass these on in SQL.
            text if text.contains(|c| c == '\0' || c > '\u{1ffff}') => {
                format!("_utf8mb4 X'{}'", hex::encode(text))
            }
            text => quote_literal(text, lexis)?,
        },
    })
}

/// The scale at which the server holds the decimal exactly, if there is one.
fn scale(server: MariaDb, decimal: ValueRef<'_>) -> Option<u8> {
    let mut scratch = String::new();
    let text = writing::text_of(decimal, &mut scratch);
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    let room = DECIMAL_DIGITS
        .checked_sub(whole.trim_start_matches(['-', '0']).len())?
        .min(server.decimal_scale());
    (fraction.trim_end_matches('0').len() <= room).then_some(fraction.len().min(room) as u8)
}
