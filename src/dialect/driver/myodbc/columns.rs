//! Columns, whose values the driver gets as text.

use crate::dialect::driver::maodbc::columns::{JSON_SIZE, json, read_by_flags};
use crate::dialect::reading::{Probe, Reading, standard_type};
use crate::error::Result;
use crate::odbc::{Carrier, Field};
use crate::rows::Column;
use crate::types::JdbcType;

pub(super) fn read_column(mut probe: Probe<'_>) -> Result<(Column, Reading)> {
    let (jdbc_type, size) = (standard_type(probe.description.sql_type), probe.description.size);
    if (jdbc_type, size) == (JdbcType::LongVarChar, JSON_SIZE as usize) {
        return Ok(json(probe.label));
    }
    let unsigned = probe.number(Field::Unsigned)? != 0;
    let (mut column, mut reading) =
        read_by_flags(probe, jdbc_type == JdbcType::Binary && unsigned)?;
    column.type_name.get_or_insert_with(|| type_name(jdbc_type, size, unsigned));
    match jdbc_type {
        JdbcType::Time | JdbcType::Timestamp => {
            // As a struct, a zero date is NULL.
            reading.layout.carrier = Carrier::Text;
            // It says that there is no fraction, by which a copy of the column would cut values.
            column.set_fraction_digits(6);
            column.hidden_fraction = true;
        }
        // It gives a LONGTEXT's size in bytes.
        JdbcType::LongVarChar => column.precision = column.precision.min(u32::MAX / 4),
        _ => {}
    }
    Ok((column, reading))
}

/// The driver's own name for a type points into memory that it has freed, so it is never asked. A
/// TIMESTAMP therefore passes for a DATETIME, and a geometry for a LONGBLOB.
fn type_name(jdbc_type: JdbcType, size: usize, unsigned: bool) -> String {
    let length = match size {
        ..0x100 => "tiny",
        0x100..0x1_0000 => "",
        0x1_0000..0x100_0000 => "medium",
        _ => "long",
    };
    let name = match jdbc_type {
        JdbcType::SmallInt if size == 4 => return "year".into(),
        JdbcType::Integer if size == 8 => "mediumint",
        JdbcType::Real => "float",
        JdbcType::Boolean => "bit",
        JdbcType::Binary if unsigned => "bit",
        JdbcType::Timestamp => "datetime",
        JdbcType::LongVarChar => return format!("{length}text"),
        JdbcType::LongVarBinary => return format!("{length}blob"),
        other => other.name(),
    };
    name.to_ascii_lowercase() + if unsigned && jdbc_type.is_numeric() { " unsigned" } else { "" }
}
