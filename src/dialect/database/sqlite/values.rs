//! Values on SQLite, where a declared type promises nothing.

use crate::dialect::writing;
use crate::error::{Result, SqlError, state};
use crate::sql::{Lexis, quote_literal};
use crate::types::{JdbcType, ValueRef};

/// A decimal of this many digits survives the trip through a double.
const DOUBLE_DIGITS: usize = 15;

/// A declared type such as `DECIMAL(10,2)`, taken apart.
pub(in crate::dialect) struct Declared {
    pub name: String,
    pub jdbc_type: JdbcType,
    pub size: u32,
    pub scale: u8,
}

impl Declared {
    pub fn parse(declared: &str) -> Self {
        let (name, sizes) = declared.split_once('(').unwrap_or((declared, ""));
        let name = name.trim().to_ascii_uppercase();
        let mut sizes = sizes.split([',', ')']).map(|size| size.trim().parse::<u32>().unwrap_or(0));
        let (size, scale) = (sizes.next().unwrap_or(0), sizes.next().unwrap_or(0));
        let has = |parts: &[&str]| parts.iter().any(|part| name.contains(part));
        // In the order of SQLite's own rules of affinity.
        let jdbc_type = match name.as_str() {
            "TINYINT" => JdbcType::TinyInt,
            "SMALLINT" | "INT2" => JdbcType::SmallInt,
            "INTERVAL" | "POINT" => JdbcType::Other,
            _ if has(&["BIGINT", "BIG INT", "INT8"]) => JdbcType::BigInt,
            _ if has(&["INT"]) => JdbcType::Integer,
            "CHAR" | "CHARACTER" | "NCHAR" => JdbcType::Char,
            _ if has(&["CHAR", "CLOB", "TEXT"]) => JdbcType::VarChar,
            "BINARY" => JdbcType::Binary,
            "VARBINARY" => JdbcType::VarBinary,
            _ if has(&["BLOB", "BINARY", "BYTEA"]) => JdbcType::LongVarBinary,
            _ if has(&["REAL", "FLOA", "DOUB"]) => JdbcType::Double,
            "DECIMAL" | "DEC" => JdbcType::Decimal,
            "NUMERIC" | "NUMBER" => JdbcType::Numeric,
            "BOOLEAN" | "BOOL" | "BIT" => JdbcType::Boolean,
            "DATE" => JdbcType::Date,
            _ if has(&["TIMESTAMP", "DATETIME"]) => JdbcType::Timestamp,
            _ if has(&["TIME"]) => JdbcType::Time,
            _ => JdbcType::Other,
        };
        Self { name, jdbc_type, size, scale: u8::try_from(scale).unwrap_or(0) }
    }
}

/// The value in the form in which SQLite keeps it unchanged.
#[inline]
pub(super) fn storable(value: ValueRef<'_>) -> Result<ValueRef<'_>> {
    Ok(match value {
        ValueRef::Real(number) if number.is_nan() => return Err(not_a_number()),
        ValueRef::Double(number) if number.is_nan() => return Err(not_a_number()),
        // As text it would compare as text, and a numeric column would round it all the same.
        ValueRef::Decimal(_) => number(writing::text_of(value, &mut String::new()))?,
        ValueRef::RowId(id) => id.as_number().map_or(value, ValueRef::Integer),
        ValueRef::Json(json) if is_fragile_number(json.as_str()) => return Err(fragile_number()),
        other => other,
    })
}

/// SQL for exactly the value that a parameter would have. Like one, it has no affinity, and is no
/// column's number in an `ORDER BY`.
pub(super) fn literal(value: ValueRef<'_>, lexis: Lexis) -> Result<String> {
    Ok(match storable(value)? {
        ValueRef::Null => "NULL".into(),
        ValueRef::Boolean(value) => format!("({} + 0)", u8::from(value)),
        ValueRef::Integer(number) => format!("({number} + 0)"),
        ValueRef::Real(number) => exact_double(number.into()),
        ValueRef::Double(number) => exact_double(number),
        ValueRef::Bytes(bytes) => format!("X'{}'", hex::encode(bytes)),
        ValueRef::Large(large) => literal(large.clone().load()?, lexis)?,
        other => quote_literal(writing::text_of(other, &mut String::new()), lexis)?,
    })
}

/// SQLite misreads the digits of some doubles, but multiplies and divides by powers of two exactly.
fn exact_double(number: f64) -> String {
    const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
    const LONGEST_STEP: i32 = 62;
    let sign = if number.is_sign_negative() { "-" } else { "" };
    if number.is_infinite() {
        return format!("({sign}9e999)");
    }
    let bits = number.abs().to_bits();
    let (biased, fraction) = ((bits >> FRACTION_BITS) as i32, bits & ((1 << FRACTION_BITS) - 1));
    let whole = if biased == 0 { fraction } else { fraction | 1 << FRACTION_BITS };
    let mut exponent = biased.max(1) - (f64::MAX_EXP - 1) - FRACTION_BITS as i32;
    let mut sql = format!("({whole} * {sign}1.0");
    while exponent != 0 {
        let step = exponent.clamp(-LONGEST_STEP, LONGEST_STEP);
        sql.extend([if step > 0 { " * " } else { " / " }, &(1_u64 << step.abs()).to_string()]);
        exponent -= step;
    }
    sql + ")"
}

fn number(decimal: &str) -> Result<ValueRef<'static>> {
    let (whole, fraction) = decimal.split_once('.').unwrap_or((decimal, ""));
    let significant =
        decimal.trim_matches(['-', '0', '.']).bytes().filter(u8::is_ascii_digit).count();
    let integer = whole.parse().ok().filter(|_| fraction.bytes().all(|digit| digit == b'0'));
    let double = decimal
        .parse::<f64>()
        .ok()
        .filter(|double| significant == 0 || significant <= DOUBLE_DIGITS && double.is_normal());
    match (integer, double) {
        // A fraction of zeros still asks for division that keeps the remainder.
        (Some(_), Some(double)) if !fraction.is_empty() && whole.len() <= DOUBLE_DIGITS => {
            Ok(ValueRef::Double(double))
        }
        (Some(integer), _) => Ok(ValueRef::Integer(integer)),
        (None, Some(double)) => Ok(ValueRef::Double(double)),
        (None, None) => Err(SqlError::new(
            state::OUT_OF_RANGE,
            format!(
                "SQLite keeps a decimal as a double, which holds {DOUBLE_DIGITS} digits and would \
                 change this one; round it, or declare the column TEXT and bind a string"
            ),
        )),
    }
}

/// A column declared JSON has numeric affinity, so it turns a document that is one number into one.
fn is_fragile_number(json: &str) -> bool {
    let json = json.trim();
    json.starts_with(|c: char| c == '-' || c.is_ascii_digit()) && json.parse::<i64>().is_err() && {
        let mantissa = json.split(['e', 'E']).next().unwrap_or(json);
        let significant = mantissa.trim_matches(['-', '0', '.']).replace('.', "").len();
        // From 2^53 on, a whole double is stored as the integer that it was rounded to.
        let exact = |double: f64| double.is_normal() && !(9e15..1e19).contains(&double.abs());
        significant > DOUBLE_DIGITS || significant > 0 && !json.parse().is_ok_and(exact)
    }
}

fn fragile_number() -> SqlError {
    let message = "SQLite keeps JSON that is one number as a double, and would change this one; \
                   put it in an array, or bind it as a string for a TEXT column";
    SqlError::new(state::OUT_OF_RANGE, message)
}

fn not_a_number() -> SqlError {
    SqlError::new(state::OUT_OF_RANGE, "SQLite would store NaN as NULL")
}
