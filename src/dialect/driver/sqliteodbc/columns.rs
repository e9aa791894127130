//! Columns, which the driver describes by their declared types and reads as text.

use crate::dialect::database::sqlite::values::Declared;
use crate::dialect::reading::{self, Decode, Probe, Reading};
use crate::error::Result;
use crate::odbc::{Description, Field, SqlType};
use crate::rows::{Column, Meaning, SecondReading};
use crate::types::JdbcType;

/// The size that the driver gives a NUMERIC column which was declared without one.
const NUMERIC_WITHOUT_SIZE: u32 = 54;

pub(super) fn read_column(mut probe: Probe<'_>) -> Result<(Column, Reading)> {
    let type_name = probe.type_name()?;
    let Declared { name, jdbc_type, .. } = Declared::parse(&type_name);
    let (size, scale) = declared_size(&mut probe, jdbc_type)?;
    let mut reading = reading::for_type(jdbc_type, size as usize);
    reading.loose = true;
    if let Decode::Decimal(digits) = &mut reading.decode {
        *digits = scale;
    }
    if reading.decode == Decode::Bytes {
        reading.layout.room = reading.layout.room * 2 + 3;
    }
    // This is the driver's guess for an expression, unless a table declares it.
    let is_guess = type_name == "integer"
        && probe.statement.column_text(probe.index, Field::BaseTableName)?.is_empty();
    let mut column = Column::new(probe.label, jdbc_type);
    reading.typed_by_first_row = is_guess || type_name == "varchar";
    // A table may declare these names too, which only costs its queries their kept plans.
    reading.is_guessed =
        size == 0 && type_name == "varchar" || matches!(&*type_name, "integer" | "double" | "blob");
    if matches!(jdbc_type, JdbcType::Date | JdbcType::Timestamp) {
        column.second_reading = Some(SecondReading::Milliseconds);
    }
    column.precision = reading::fixed_precision(jdbc_type).unwrap_or(size);
    column.scale = scale.into();
    column.loose = true;
    // The driver says "varchar" of a column with no declared type whose first value is no guide.
    column.hex_blobs = type_name == "varchar" || jdbc_type == JdbcType::Other;
    match name.as_str() {
        "UUID" | "GUID" => column.meaning = Meaning::Uuid.into(),
        "JSON" | "JSONB" => column.meaning = Meaning::Json.into(),
        _ => {}
    }
    column.type_name = Some(name);
    Ok((column, reading))
}

/// The driver cuts the sizes off a type's name, and reports them in fields of its own choosing.
fn declared_size(probe: &mut Probe<'_>, jdbc_type: JdbcType) -> Result<(u32, u8)> {
    let Description { sql_type, size, .. } = probe.description;
    let size = u32::try_from(size).unwrap_or(0);
    Ok(match jdbc_type {
        _ if reading::fixed_precision(jdbc_type).is_some() => (0, 0),
        JdbcType::Double => (17, 0),
        JdbcType::Time => (15, 6),
        JdbcType::Timestamp => (26, 6),
        JdbcType::Numeric if sql_type == SqlType::DOUBLE && size == NUMERIC_WITHOUT_SIZE => (0, 0),
        JdbcType::Numeric if sql_type == SqlType::DOUBLE => (size, numeric_scale(probe, size)?),
        // The precision field holds the scale, or repeats a lone size, or is 0 for no size.
        _ => match probe.number(Field::Precision)? {
            0 if matches!(size, 255 | 65_536) => (0, 0),
            second if second < size.into() => (size, u8::try_from(second).unwrap_or(0)),
            _ => (size, 0),
        },
    })
}

/// The scale of a NUMERIC column, which only its table's definition has.
fn numeric_scale(probe: &mut Probe<'_>, size: u32) -> Result<u8> {
    let table = probe.statement.column_text(probe.index, Field::BaseTableName)?;
    let sql = "SELECT name, type FROM pragma_table_xinfo(?)";
    let mut scales = Vec::new();
    for row in probe.database.query(sql, &[&table])? {
        let declared = Declared::parse(row.get(1)?);
        if (declared.jdbc_type, declared.size) == (JdbcType::Numeric, size) {
            if row.get::<&str>(0)?.eq_ignore_ascii_case(&probe.label) {
                return Ok(declared.scale);
            }
            scales.push(declared.scale);
        }
    }
    // Under an alias it is one of these.
    Ok(scales.into_iter().min().unwrap_or(0))
}
