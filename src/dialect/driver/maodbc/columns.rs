//! Columns, whose values the driver gets in the binary protocol.

use crate::dialect::reading::{self, Decode, Probe, Reading};
use crate::error::Result;
use crate::odbc::{Carrier, Field};
use crate::rows::{Column, Meaning, SecondReading};
use crate::types::JdbcType;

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
    let is_bits = jdbc_type.is_binary() && probe.type_name()?.eq_ignore_ascii_case("bit")
        // An expression of that type comes as its digits.
        && !probe.statement.column_text(probe.index, Field::BaseTableName)?.is_empty();
    let (mut column, mut reading) = reading::standard(probe);
    column.second_reading = is_bits.then_some(SecondReading::Bits);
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
