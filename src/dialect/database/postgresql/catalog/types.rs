//! PostgreSQL's types as JDBC's.

use std::collections::{BTreeSet, HashMap};

use crate::dialect::catalog::{DataType, TypeInfo, records};
use crate::dialect::{Database, Row};
use crate::error::Result;
use crate::types::JdbcType;

/// What the modifier of a text or a number adds to its sizes.
const HEADER: i32 = 4;
const LONGEST_TEXT: i32 = 10_485_760;
const MOST_DIGITS: i32 = 1000;

struct Definition {
    name: String,
    built_in: bool,
    array: bool,
    composite: bool,
    /// A domain's base type, and the modifier that it gives it.
    base: Option<(i64, i32)>,
    not_null: bool,
}

/// Some types by their numbers, with those that they are based on.
pub(super) struct Types(HashMap<i64, Definition>);

impl Types {
    /// Loads the types whose numbers are in that column of `rows`.
    pub fn used_in(database: &mut dyn Database, rows: &[Row], column: usize) -> Result<Self> {
        const DEFINITIONS: &str = "WITH RECURSIVE used (oid) AS ( \
               SELECT unnest(CAST(? AS oid[])) UNION \
               SELECT t.typbasetype FROM pg_catalog.pg_type t JOIN used USING (oid)) \
             SELECT t.oid::int8, t.typname, t.typnamespace = 'pg_catalog'::regnamespace, \
               t.typcategory = 'A' AND t.typname NOT IN ('int2vector', 'oidvector'), \
               t.typtype = 'c', nullif(t.typbasetype, 0)::int8, t.typtypmod, t.typnotnull \
             FROM pg_catalog.pg_type t JOIN used USING (oid)";
        let used: BTreeSet<String> =
            rows.iter().map(|row| row.get(column)).collect::<Result<_>>()?;
        let list = format!("{{{}}}", Vec::from_iter(used).join(","));
        let definitions = records(database.query(DEFINITIONS, &[&list])?, |row| {
            let oid = row.take()?;
            let definition = Definition {
                name: row.take()?,
                built_in: row.take()?,
                array: row.take()?,
                composite: row.take()?,
                base: row.take::<Option<i64>>()?.zip(row.take()?),
                not_null: row.take()?,
            };
            Ok((oid, definition))
        })?;
        Ok(Self(definitions.into_iter().collect()))
    }

    pub fn describe(&self, oid: i64, modifier: i32) -> DataType {
        // It was dropped since the first query.
        let Some(found) = self.0.get(&oid) else {
            return DataType::new(JdbcType::Other, "unknown", None, None);
        };
        let of_no_size = |jdbc_type| DataType::new(jdbc_type, &found.name, None, None);
        match found.base {
            Some((base, modifier)) => {
                let base = self.describe(base, modifier);
                let source = base.source.or(Some(base.jdbc_type));
                DataType { jdbc_type: JdbcType::Distinct, name: found.name.clone(), source, ..base }
            }
            None if found.array => of_no_size(JdbcType::Array),
            None if found.composite => of_no_size(JdbcType::Struct),
            None if found.built_in => base_type(&found.name, modifier),
            None => of_no_size(JdbcType::VarChar),
        }
    }

    /// Whether it is a domain that is NOT NULL, by itself or by its base.
    pub fn forbids_null(&self, oid: i64) -> bool {
        self.0.get(&oid).is_some_and(|found| {
            found.not_null || found.base.is_some_and(|(base, _)| self.forbids_null(base))
        })
    }
}

pub fn built_in_type(name: &str) -> JdbcType {
    base_type(name, -1).jdbc_type
}

/// A type that has no JDBC type of its own is read as text, and so is VARCHAR.
fn base_type(name: &str, modifier: i32) -> DataType {
    let sizes = (modifier >= HEADER).then(|| modifier - HEADER);
    let temporal = |kind| DataType::temporal(kind, name, if modifier < 0 { 6 } else { modifier });
    let (jdbc_type, size) = match name {
        "bool" => (JdbcType::Boolean, None),
        "int2" => (JdbcType::SmallInt, None),
        "int4" | "oid" | "xid" => (JdbcType::Integer, None),
        "int8" => (JdbcType::BigInt, None),
        "float4" => (JdbcType::Real, Some(9)),
        "float8" => (JdbcType::Double, Some(17)),
        "money" => (JdbcType::Double, Some(10)),
        "numeric" => {
            // The scale is the lowest eleven bits, with a sign.
            let scale = sizes.map(|sizes| ((sizes & 0x7ff) ^ 0x400) - 0x400);
            let digits = sizes.map(|sizes| i64::from(sizes >> 16));
            return DataType::new(JdbcType::Numeric, name, digits, scale);
        }
        "bpchar" => (JdbcType::Char, sizes),
        "char" => (JdbcType::Char, Some(1)),
        "varchar" => (JdbcType::VarChar, sizes),
        "name" => (JdbcType::VarChar, Some(63)),
        "bytea" => (JdbcType::LongVarBinary, None),
        "date" => (JdbcType::Date, None),
        "time" => return temporal(JdbcType::Time),
        "timetz" => (JdbcType::TimeWithTimezone, None),
        "timestamp" => return temporal(JdbcType::Timestamp),
        "timestamptz" => return temporal(JdbcType::TimestampWithTimezone),
        "uuid" => (JdbcType::Other, Some(36)),
        "json" | "jsonb" | "interval" => (JdbcType::Other, None),
        "tid" => (JdbcType::RowId, None),
        "xml" => (JdbcType::SqlXml, None),
        "refcursor" => (JdbcType::RefCursor, None),
        _ => (JdbcType::VarChar, None),
    };
    DataType::new(jdbc_type, name, size.map(i64::from), None)
}

/// The types that a table would use, each with its largest modifier.
pub(super) fn built_in() -> Vec<TypeInfo> {
    const NAMES: &str = "bool int2 int4 int8 float4 float8 money numeric bpchar varchar text name \
         json jsonb interval timetz inet cidr macaddr bit varbit tsvector bytea date time \
         timestamp timestamptz uuid xml refcursor";
    let describe = |name| {
        let (modifier, parameters) = match name {
            "bpchar" | "varchar" => (LONGEST_TEXT + HEADER, "length"),
            "numeric" => ((MOST_DIGITS << 16 | MOST_DIGITS) + HEADER, "precision,scale"),
            "time" | "timetz" | "timestamp" | "timestamptz" => (-1, "precision"),
            "bit" | "varbit" => (-1, "length"),
            _ => (-1, ""),
        };
        let usual = TypeInfo::usual(base_type(name, modifier), parameters);
        let searchable = match name {
            "json" | "xml" | "refcursor" => 0,
            "bpchar" | "varchar" | "text" | "name" | "bytea" => 3,
            _ => 2,
        };
        let prefix = if name == "bytea" { Some(r"'\x".to_owned()) } else { usual.prefix };
        TypeInfo { searchable, prefix, money: name == "money", ..usual }
    };
    NAMES.split_whitespace().map(describe).collect()
}
