//! Values on MariaDB, whose driver speaks the binary protocol.

use crate::dialect::reading::{self, Decode, Probe, Reading};
use crate::dialect::writing::{self, Cast};
use crate::error::{Result, SqlError, state};
use crate::odbc::{Binding, Carrier, Field};
use crate::rows::{Column, Meaning};
use crate::types::{JdbcType, ValueRef};

const DECIMAL_DIGITS: usize = 65;
const DECIMAL_SCALE: usize = 38;

pub(super) fn read_column(mut probe: Probe<'_>) -> Result<(Column, Reading)> {
    let jdbc_type = reading::standard_type(probe.description.sql_type);
    let integer = reading::for_type(jdbc_type, 0).decode == Decode::Integer;
    let unsigned = integer && probe.number(Field::Unsigned)? != 0;
    let meaning = match jdbc_type {
        // A UUID differs from a CHAR(36) only in this flag.
        JdbcType::Char if probe.description.size == 36 && probe.number(Field::Unsigned)? != 0 => {
            Some(Meaning::Uuid)
        }
        JdbcType::TinyInt if !unsigned => None,
        JdbcType::LongVarChar if probe.number(Field::CaseSensitive)? != 0 => None,
        _ => Some(Meaning::Plain),
    };
    let (mut column, mut reading) = reading::standard(probe);
    column.meaning = meaning.map(Into::into).unwrap_or_default();
    column.type_name = (meaning == Some(Meaning::Uuid)).then(|| "UUID".into());
    if integer {
        reading.layout.carrier = if unsigned { Carrier::Unsigned } else { Carrier::Signed };
    }
    if unsigned && jdbc_type == JdbcType::BigInt {
        column.precision = u64::MAX.ilog10() + 1;
    }
    if jdbc_type == JdbcType::Timestamp {
        reading.layout.carrier = Carrier::Timestamp;
    }
    Ok((column, reading))
}

#[inline(always)]
pub(super) fn bind<'a>(value: ValueRef<'a>, scratch: &'a mut String) -> Result<Binding<'a>> {
    let finite = match value {
        ValueRef::Real(number) => number.is_finite(),
        ValueRef::Double(number) => number.is_finite(),
        _ => true,
    };
    if !finite {
        return Err(SqlError::new(state::OUT_OF_RANGE, "MariaDB has no NaN and no infinity"));
    }
    if matches!(value, ValueRef::Decimal(_)) && scale(value).is_none() {
        let message = format!(
            "a MariaDB decimal holds {DECIMAL_DIGITS} digits, at most {DECIMAL_SCALE} after the point"
        );
        return Err(SqlError::new(state::OUT_OF_RANGE, message));
    }
    Ok(writing::untyped(value, scratch))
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

/// The scale at which the server holds the decimal exactly, if there is one.
fn scale(decimal: ValueRef<'_>) -> Option<u8> {
    let mut scratch = String::new();
    let text = writing::text_of(decimal, &mut scratch);
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    let room =
        DECIMAL_DIGITS.checked_sub(whole.trim_start_matches(['-', '0']).len())?.min(DECIMAL_SCALE);
    (fraction.trim_end_matches('0').len() <= room).then_some(fraction.len().min(room) as u8)
}
