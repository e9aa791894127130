//! The server's types as JDBC's.

use crate::dialect::catalog::{Cells, DataType, TypeInfo};
use crate::error::Result;
use crate::types::JdbcType;

const LONG: i64 = u32::MAX as i64;

/// What `read` takes after the full declaration. Columns and parameters both have these.
pub(super) const SIZES: &str = "DATA_TYPE, \
     COALESCE(CHARACTER_MAXIMUM_LENGTH, NUMERIC_PRECISION), \
     COALESCE(NUMERIC_SCALE, DATETIME_PRECISION), CHARACTER_OCTET_LENGTH";

pub(super) fn read(row: &mut Cells<'_>) -> Result<DataType> {
    let declaration: &str = row.take()?;
    let (name, size) = (row.take::<&str>()?.to_ascii_uppercase(), row.take()?);
    let mut found = describe(&name, size, row.take()?);
    found.octets = row.take::<Option<i64>>()?.or(found.octets);
    if found.jdbc_type.is_numeric() && declaration.contains(" unsigned") {
        found.name += " UNSIGNED";
        if found.jdbc_type == JdbcType::BigInt {
            found.size = size;
        }
    }
    Ok(found)
}

fn describe(name: &str, size: Option<i64>, scale: Option<i32>) -> DataType {
    let temporal = |jdbc_type| DataType::temporal(jdbc_type, name, scale.unwrap_or(0));
    let (jdbc_type, size) = match name.trim_end_matches(" UNSIGNED") {
        "BIT" if size == Some(1) => (JdbcType::Boolean, size),
        "BIT" => (JdbcType::Binary, size),
        "TINYINT" => (JdbcType::TinyInt, size),
        "SMALLINT" | "YEAR" => (JdbcType::SmallInt, size),
        "INT" | "MEDIUMINT" => (JdbcType::Integer, size),
        "BIGINT" => (JdbcType::BigInt, size),
        "DECIMAL" => (JdbcType::Decimal, size),
        "FLOAT" => (JdbcType::Real, Some(7)),
        "DOUBLE" => (JdbcType::Double, Some(15)),
        "CHAR" | "ENUM" | "SET" => (JdbcType::Char, size),
        "UUID" => (JdbcType::Char, Some(36)),
        "INET4" => (JdbcType::Char, Some(15)),
        "INET6" => (JdbcType::Char, Some(39)),
        "VARCHAR" => (JdbcType::VarChar, size),
        "BINARY" => (JdbcType::Binary, size),
        "VARBINARY" => (JdbcType::VarBinary, size),
        "DATE" => (JdbcType::Date, size),
        "TIME" => return temporal(JdbcType::Time),
        "DATETIME" | "TIMESTAMP" => return temporal(JdbcType::Timestamp),
        // As in a result, its size is the characters that are sure to fit.
        "LONGTEXT" | "JSON" => (JdbcType::LongVarChar, Some(size.unwrap_or(LONG) / 4)),
        text if text.ends_with("TEXT") => (JdbcType::LongVarChar, size),
        // Blobs and geometries.
        _ => (JdbcType::LongVarBinary, size),
    };
    DataType::new(jdbc_type, name, size, scale)
}

pub(super) fn built_in(decimal_scale: i32) -> Vec<TypeInfo> {
    const NUMBERS: [&str; 7] =
        ["TINYINT", "SMALLINT", "INT", "MEDIUMINT", "BIGINT", "FLOAT", "DOUBLE"];
    // Each with its largest size and scale, and what its declaration takes.
    let others = [
        ("BIT", 1, 0, ""),
        ("DECIMAL", 65, decimal_scale, "precision,scale"),
        ("CHAR", 255, 0, "length"),
        ("VARCHAR", 65_532, 0, "length"),
        ("LONGTEXT", LONG, 0, ""),
        ("MEDIUMTEXT", 16_777_215, 0, ""),
        ("TEXT", 65_535, 0, ""),
        ("TINYTEXT", 255, 0, ""),
        ("JSON", LONG, 0, ""),
        ("ENUM", 0, 0, "values"),
        ("SET", 0, 0, "values"),
        ("BINARY", 255, 0, "length"),
        ("VARBINARY", 65_532, 0, "length"),
        ("LONGBLOB", LONG, 0, ""),
        ("MEDIUMBLOB", 16_777_215, 0, ""),
        ("BLOB", 65_535, 0, ""),
        ("TINYBLOB", 255, 0, ""),
        ("DATE", 0, 0, ""),
        ("TIME", 0, 6, "precision"),
        ("DATETIME", 0, 6, "precision"),
        ("TIMESTAMP", 0, 6, "precision"),
        ("YEAR", 0, 0, ""),
    ];
    let names = NUMBERS.map(String::from).into_iter();
    let numbers = names.chain(NUMBERS.map(|name| format!("{name} UNSIGNED")));
    let numbers = numbers.map(|name| TypeInfo::usual(describe(&name, None, None), ""));
    let others = others.map(|(name, size, scale, parameters)| TypeInfo {
        // The default collations ignore case.
        case_sensitive: false,
        auto_increment: false,
        ..TypeInfo::usual(describe(name, Some(size), Some(scale)), parameters)
    });
    numbers.chain(others).collect()
}
