//! The signatures of MariaDB's procedures and functions.

use crate::dialect::{
    Database, DeclaredType, Mode, RoutineParameter, Row, Signature, SignatureKind,
};
use crate::error::Result;
use crate::sql::Call;
use crate::types::JdbcType;

/// A function's result has no mode. A procedure without parameters has no row.
const PARAMETERS: &str = "SELECT PARAMETER_MODE, PARAMETER_NAME, DATA_TYPE, \
       COALESCE(NUMERIC_PRECISION, CHARACTER_MAXIMUM_LENGTH, 0), \
       COALESCE(NUMERIC_SCALE, DATETIME_PRECISION, 0) \
     FROM information_schema.PARAMETERS \
     WHERE SPECIFIC_SCHEMA = COALESCE(NULLIF(?, ''), DATABASE()) AND SPECIFIC_NAME = ? \
       AND ROUTINE_TYPE = ? \
     ORDER BY ORDINAL_POSITION";

/// A function and a procedure may share a name, so the form of the call decides between them.
pub(super) fn routines(database: &mut dyn Database, call: &Call) -> Result<Vec<Signature>> {
    let mut names = call.routine.parts.iter().rev().map(|name| name.text.as_str());
    let (name, schema) = (names.next().unwrap_or_default(), names.next().unwrap_or_default());
    let (kind, routine_type) = match call.returns_value {
        true => (SignatureKind::Function, "FUNCTION"),
        false => (SignatureKind::ProcedureOfMarkers, "PROCEDURE"),
    };
    let rows = database.query(PARAMETERS, &[schema, name, routine_type])?;
    if rows.is_empty() {
        return Ok(Vec::new());
    }
    let mut parameters = rows.iter().map(parameter).collect::<Result<Vec<_>>>()?;
    let result = call.returns_value.then(|| parameters.remove(0));
    Ok(vec![Signature { kind, parameters, result, in_from: false }])
}

/// The information schema takes many times as long. Not every user may see a definition.
pub(super) fn definition(database: &mut dyn Database, call: &Call) -> Option<String> {
    let kind = if call.returns_value { "FUNCTION" } else { "PROCEDURE" };
    let row = database.first(&format!("SHOW CREATE {kind} {}", call.routine.sql), &[]).ok()?;
    row.get(2).ok()
}

fn parameter(row: &Row) -> Result<RoutineParameter> {
    let mode = match row.get::<Option<&str>>(0)? {
        Some("IN") => Mode::In,
        Some("INOUT") => Mode::InOut,
        _ => Mode::Out,
    };
    let name = row.get::<&str>(2)?.to_ascii_uppercase();
    let precision = u32::try_from(row.get::<u64>(3)?).unwrap_or(0);
    Ok(RoutineParameter {
        name: row.get(1)?,
        mode,
        declared: DeclaredType { jdbc_type: jdbc_type(&name), name, precision, scale: row.get(4)? },
        has_default: false,
        variadic: false,
        // The server cannot write to a marker that is inside a cast.
        numbers_as_text: mode != Mode::In,
    })
}

fn jdbc_type(name: &str) -> JdbcType {
    match name {
        "BIT" => JdbcType::Bit,
        "TINYINT" => JdbcType::TinyInt,
        "SMALLINT" | "YEAR" => JdbcType::SmallInt,
        "MEDIUMINT" | "INT" => JdbcType::Integer,
        "BIGINT" => JdbcType::BigInt,
        "FLOAT" => JdbcType::Real,
        "DOUBLE" => JdbcType::Double,
        "DECIMAL" => JdbcType::Decimal,
        "CHAR" | "ENUM" | "SET" => JdbcType::Char,
        "VARCHAR" => JdbcType::VarChar,
        "BINARY" => JdbcType::Binary,
        "VARBINARY" => JdbcType::VarBinary,
        "DATE" => JdbcType::Date,
        "TIME" => JdbcType::Time,
        "DATETIME" | "TIMESTAMP" => JdbcType::Timestamp,
        "JSON" => JdbcType::LongVarChar,
        _ if name.ends_with("TEXT") => JdbcType::LongVarChar,
        _ if name.ends_with("BLOB") => JdbcType::LongVarBinary,
        _ => JdbcType::Other,
    }
}
