//! Columns, whose values the driver gets in the binary protocol.

use crate::dialect::reading::{self, Decode, Probe, Reading};
use crate::error::Result;
use crate::odbc::{Carrier, Field, SqlType};
use crate::rows::{Column, Meaning, SecondReading};
use crate::types::JdbcType;

/// The characters that are sure to fit in a value of MySQL's type JSON.
pub(in crate::dialect::driver) const JSON_SIZE: u32 = u32::MAX / 4;

pub(super) fn read_column(mut probe: Probe<'_>) -> Result<(Column, Reading)> {
    let found = probe.description;
    // MySQL's JSON is the only type this long that the driver does not know.
    if found.sql_type == SqlType::UNKNOWN_TYPE && found.size >= JSON_SIZE as usize {
        return Ok(json(probe.label));
    }
    let is_bit = reading::standard_type(found.sql_type).is_binary()
        && probe.type_name()?.eq_ignore_ascii_case("bit");
    read_by_flags(probe, is_bit)
}

pub(in crate::dialect::driver) fn json(label: String) -> (Column, Reading) {
    let mut column = Column::new(label, JdbcType::LongVarChar);
    (column.precision, column.type_name) = (JSON_SIZE, Some("JSON".into()));
    column.meaning = Meaning::Json.into();
    (column, reading::for_type(JdbcType::LongVarChar, 0))
}

/// Goes by the server's flags, which MySQL's driver passes on in the same way.
pub(in crate::dialect::driver) fn read_by_flags(
    mut probe: Probe<'_>,
    is_bit: bool,
) -> Result<(Column, Reading)> {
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
    // An expression of that type comes as its digits.
    let is_bits =
        is_bit && !probe.statement.column_text(probe.index, Field::BaseTableName)?.is_empty();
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
