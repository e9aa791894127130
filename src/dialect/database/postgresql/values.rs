//! The casts that keep a parameter's type on PostgreSQL.

use crate::dialect::Cast;
use crate::error::SqlError;
use crate::rows::Argument;
use crate::sql::{Part, WriteKind};
use crate::types::{JdbcType, ValueRef};

/// The server ignores the bound type. Text stays untyped, so that it suits any column.
pub(super) fn cast(argument: Argument<'_>) -> Cast {
    Cast::To(match argument.value {
        ValueRef::Null => return Cast::Any,
        ValueRef::Text(_) => return Cast::None,
        ValueRef::Array(_) | ValueRef::Struct(_) => return super::structured::cast(argument.value),
        ValueRef::Uuid(_) => return Cast::Preferably("uuid"),
        ValueRef::Json(_) => return Cast::Preferably("jsonb"),
        ValueRef::RowId(_) => "tid",
        ValueRef::Integer(number) if i32::try_from(number).is_err() => "int8",
        ValueRef::Integer(_) => type_name(argument.jdbc_type),
        ValueRef::Boolean(_) => "bool",
        ValueRef::Real(_) => "float4",
        ValueRef::Double(_) => "float8",
        ValueRef::Decimal(_) => "numeric",
        ValueRef::Large(large) if large.is_text() => return Cast::None,
        ValueRef::Bytes(_) | ValueRef::Large(_) => "bytea",
        ValueRef::Date(_) => "date",
        ValueRef::Time(_) => "time",
        ValueRef::Timestamp(_) => "timestamp",
        ValueRef::TimeTz(_) => "timetz",
        ValueRef::TimestampTz(_) => "timestamptz",
    })
}

pub(super) fn type_name(jdbc_type: JdbcType) -> &'static str {
    match jdbc_type {
        JdbcType::Boolean | JdbcType::Bit => "bool",
        JdbcType::TinyInt | JdbcType::SmallInt => "int2",
        JdbcType::Integer => "int4",
        JdbcType::BigInt => "int8",
        JdbcType::Real => "float4",
        JdbcType::Float | JdbcType::Double => "float8",
        JdbcType::Numeric | JdbcType::Decimal => "numeric",
        JdbcType::Date => "date",
        JdbcType::Time => "time",
        JdbcType::Timestamp => "timestamp",
        JdbcType::TimeWithTimezone => "timetz",
        JdbcType::TimestampWithTimezone => "timestamptz",
        JdbcType::Array => "text[]",
        _ if jdbc_type.is_binary() => "bytea",
        _ => "text",
    }
}

/// Types the markers whose type the server could not infer, as in `? IS NULL` or `? + ?`.
pub(super) fn add_casts(error: &SqlError, casts: &mut [Cast], values: &[Argument<'_>]) -> bool {
    let only = match error.sql_state() {
        "42P18" | "42P08" => marker_named_in(error.message()),
        "42725" => None,
        "42804" if error.message().contains("polymorphic") => None,
        _ => return false,
    };
    let mut added = false;
    for (index, (cast, value)) in casts.iter_mut().zip(values).enumerate() {
        let name = match *cast {
            Cast::None | Cast::Any => type_name(value.jdbc_type),
            Cast::Preferably(name) => name,
            _ => continue,
        };
        if only.is_none_or(|only| only == index + 1) {
            *cast = Cast::To(name);
            added = true;
        }
    }
    added
}

fn marker_named_in(message: &str) -> Option<usize> {
    let (_, after) = message.split_once('$')?;
    after.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()
}

/// The server finds the type of a marker that is compared with a column, or is stored in one.
pub(super) fn may_lack_casts(part: &Part, casts: &[Cast]) -> bool {
    let is_name = |c: char| c.is_alphanumeric() || matches!(c, '_' | '"');
    let lists_values = part.write().is_some_and(|write| write.kind == WriteKind::Insert)
        && part.text.matches('(').count() <= 2;
    part.markers.iter().zip(casts).any(|(marker, cast)| {
        let (before, after) =
            (part.text[..marker.offset].trim_end(), &part.text[marker.offset + 1..]);
        let operand = before.trim_end_matches(['=', '<', '>', '!']);
        let compared = operand.len() < before.len() && operand.trim_end().ends_with(is_name);
        let stored = lists_values && before.ends_with(['(', ',']);
        let is_whole =
            after.trim_start().chars().next().is_none_or(|c| is_name(c) || ",)".contains(c));
        !matches!(cast, Cast::To(_)) && !(is_whole && (compared || stored))
    })
}
