//! The signatures of PostgreSQL's functions and procedures.

use crate::dialect::reading::fixed_precision;
use crate::dialect::{
    Database, DeclaredType, Mode, RoutineParameter, Row, Signature, SignatureKind,
};
use crate::error::Result;
use crate::sql::{Call, Name};
use crate::types::JdbcType;

/// For each overload, a row for its result and then one for each parameter.
const SIGNATURES: &str = "SELECT a.mode, a.name, t.typname, \
       CASE WHEN t.typcategory = 'A' THEN 'array' WHEN t.typtype = 'c' THEN 'composite' \
         WHEN t.typtype = 'd' THEN \
           (SELECT b.typname::text FROM pg_catalog.pg_type b WHERE b.oid = t.typbasetype) \
         ELSE t.typname::text END, \
       p.prokind::text, p.proretset, p.pronargdefaults \
     FROM pg_catalog.pg_proc p \
     CROSS JOIN LATERAL ( \
       SELECT 0 AS place, p.prorettype AS type, 'r' AS mode, NULL AS name \
       UNION ALL \
       SELECT u.place, u.type, coalesce(p.proargmodes[u.place]::text, 'i'), \
         nullif(p.proargnames[u.place], '') \
       FROM unnest(coalesce(p.proallargtypes, p.proargtypes::oid[])) \
         WITH ORDINALITY AS u (type, place)) a \
     CROSS JOIN LATERAL (SELECT * FROM pg_catalog.pg_type WHERE oid = a.type OFFSET 0) t \
     WHERE p.proname = CAST(? AS name) AND CASE CAST(? AS text) \
       WHEN '' THEN pg_function_is_visible(p.oid) \
       WHEN 'pg_temp' THEN p.pronamespace = pg_my_temp_schema() \
       ELSE p.pronamespace = \
         (SELECT oid FROM pg_catalog.pg_namespace WHERE nspname = CAST(? AS name)) END \
     ORDER BY p.oid, a.place";

pub(super) fn routines(database: &mut dyn Database, call: &Call) -> Result<Vec<Signature>> {
    let mut names = call.routine.parts.iter().rev().map(folded);
    let (name, schema) = (names.next().unwrap_or_default(), names.next().unwrap_or_default());
    let rows = database.query(SIGNATURES, &[&name, &schema, &schema])?;
    rows.chunk_by(|_, next| next.get::<&str>(0).ok() != Some("r")).map(routine).collect()
}

pub(super) fn folded(name: &Name) -> String {
    if name.quoted { name.text.clone() } else { name.text.to_ascii_lowercase() }
}

fn routine(rows: &[Row]) -> Result<Signature> {
    let (head, mut parameters, mut has_columns) = (&rows[0], Vec::new(), false);
    for row in &rows[1..] {
        let mode: &str = row.get(0)?;
        has_columns |= !matches!(mode, "i" | "v");
        // The columns of RETURNS TABLE are not arguments.
        if mode != "t" {
            parameters.push(parameter(row)?);
        }
    }
    let inputs = parameters.iter_mut().filter(|parameter| parameter.mode != Mode::Out);
    inputs.rev().take(head.get(6)?).for_each(|parameter| parameter.has_default = true);
    let (result, class): (_, &str) = (parameter(head)?, head.get(4)?);
    let kind = match class {
        "p" => SignatureKind::Procedure,
        _ if head.get(5)? => SignatureKind::SetFunction,
        _ if result.declared.name == "void" => SignatureKind::VoidFunction,
        _ => SignatureKind::Function,
    };
    let in_from = class == "f" && (has_columns || result.declared.name != "record");
    Ok(Signature { kind, parameters, result: (class != "p").then_some(result), in_from })
}

fn parameter(row: &Row) -> Result<RoutineParameter> {
    let (mode, jdbc_type): (&str, _) = (row.get(0)?, jdbc_type(row.get(3)?));
    // A routine keeps no length or scale with its types.
    let precision = fixed_precision(jdbc_type).unwrap_or(0);
    Ok(RoutineParameter {
        name: row.get(1)?,
        mode: match mode {
            "i" | "v" => Mode::In,
            "b" => Mode::InOut,
            _ => Mode::Out,
        },
        declared: DeclaredType { jdbc_type, name: row.get(2)?, precision, scale: 0 },
        has_default: false,
        variadic: mode == "v",
        // The server finds no routine if the number is of a wider type than the parameter.
        numbers_as_text: jdbc_type.is_numeric(),
    })
}

fn jdbc_type(name: &str) -> JdbcType {
    match name {
        "bool" => JdbcType::Boolean,
        "int2" => JdbcType::SmallInt,
        "int4" => JdbcType::Integer,
        "int8" => JdbcType::BigInt,
        "float4" => JdbcType::Real,
        "float8" => JdbcType::Double,
        "numeric" => JdbcType::Numeric,
        "bpchar" | "char" => JdbcType::Char,
        "varchar" | "text" | "name" => JdbcType::VarChar,
        "bytea" => JdbcType::LongVarBinary,
        "date" => JdbcType::Date,
        "time" => JdbcType::Time,
        "timetz" => JdbcType::TimeWithTimezone,
        "timestamp" => JdbcType::Timestamp,
        "timestamptz" => JdbcType::TimestampWithTimezone,
        "tid" => JdbcType::RowId,
        "xml" => JdbcType::SqlXml,
        "refcursor" => JdbcType::RefCursor,
        "array" => JdbcType::Array,
        "composite" => JdbcType::Struct,
        _ => JdbcType::Other,
    }
}
