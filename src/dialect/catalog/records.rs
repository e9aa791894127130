//! The objects of a catalog.

use crate::dialect::reading::fixed_precision;
use crate::types::JdbcType;

/// The full name of a table, a routine or a type.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Object {
    pub catalog: Option<String>,
    pub schema: Option<String>,
    pub name: String,
}

pub(crate) struct Schema {
    pub catalog: Option<String>,
    pub name: String,
}

pub(crate) struct Table {
    pub object: Object,
    pub kind: String,
    pub remarks: Option<String>,
}

/// A type as a column or a parameter declares it.
#[derive(Clone)]
pub(crate) struct DataType {
    pub jdbc_type: JdbcType,
    pub name: String,
    /// Digits, characters or bytes; none if there is no bound.
    pub size: Option<i64>,
    pub scale: Option<i32>,
    /// The most bytes of a text or a byte string.
    pub octets: Option<i64>,
    /// What a DISTINCT type is based on.
    pub source: Option<JdbcType>,
}

impl DataType {
    /// Applies the rules that a result's columns follow, and drops what the type cannot have.
    pub fn new(jdbc_type: JdbcType, name: &str, size: Option<i64>, scale: Option<i32>) -> Self {
        use JdbcType::*;
        let size = fixed_precision(jdbc_type).map(i64::from).or(size).filter(|size| *size > 0);
        let scale = match jdbc_type {
            TinyInt | SmallInt | Integer | BigInt => Some(0),
            Numeric | Decimal => size.and(scale),
            Time | Timestamp | TimeWithTimezone | TimestampWithTimezone => scale,
            _ => None,
        };
        let octets = match size {
            Some(characters) if jdbc_type.is_text() => Some(characters.saturating_mul(4)),
            bytes => bytes.filter(|_| jdbc_type.is_binary()),
        };
        Self { jdbc_type, name: name.to_owned(), size, scale, octets, source: None }
    }

    /// A time or a timestamp, whose size is the length of its text.
    pub fn temporal(jdbc_type: JdbcType, name: &str, digits: i32) -> Self {
        let is_time = matches!(jdbc_type, JdbcType::Time | JdbcType::TimeWithTimezone);
        let size = if is_time { 8 } else { 19 } + if digits > 0 { digits + 1 } else { 0 };
        Self::new(jdbc_type, name, Some(size.into()), Some(digits))
    }
}

/// A column of a table, an attribute of a type, or a parameter of a routine.
#[derive(Clone)]
pub(crate) struct Field {
    pub owner: Object,
    pub name: String,
    /// From 1.
    pub position: i32,
    pub data_type: DataType,
    pub nullable: Option<bool>,
    /// As SQL.
    pub default: Option<String>,
    pub remarks: Option<String>,
    pub auto_increment: Option<bool>,
    pub generated: Option<bool>,
}

impl Field {
    /// One of which nothing more is known.
    pub fn new(owner: Object, name: String, position: i32, data_type: DataType) -> Self {
        Self {
            owner,
            name,
            position,
            data_type,
            nullable: None,
            default: None,
            remarks: None,
            auto_increment: None,
            generated: None,
        }
    }
}

pub(crate) struct KeyColumn {
    pub table: Object,
    pub column: String,
    /// Its place in the key, from 1.
    pub position: i32,
    pub key: Option<String>,
}

/// One column of a foreign key.
pub(crate) struct Reference {
    pub parent: Object,
    pub parent_column: String,
    pub child: Object,
    pub child_column: String,
    pub position: i32,
    /// The rules and the deferrability are JDBC's numbers, which are also ODBC's.
    pub on_update: i32,
    pub on_delete: i32,
    pub name: Option<String>,
    pub parent_key: Option<String>,
    pub deferrability: i32,
}

impl Reference {
    pub const INITIALLY_DEFERRED: i32 = 5;
    pub const INITIALLY_IMMEDIATE: i32 = 6;
    pub const NOT_DEFERRABLE: i32 = 7;
    pub const NO_ACTION: i32 = 3;

    /// The number of a rule, from its name in SQL.
    pub fn rule(name: &str) -> i32 {
        match name {
            "CASCADE" => 0,
            "RESTRICT" => 1,
            "SET NULL" => 2,
            "SET DEFAULT" => 4,
            _ => Self::NO_ACTION,
        }
    }
}

pub(crate) struct IndexColumn {
    pub table: Object,
    pub unique: bool,
    pub index: String,
    /// JDBC's number: clustered is 1, hashed 2 and any other 3.
    pub kind: i32,
    pub position: i32,
    /// A column's name or an expression, if the database gives it.
    pub column: Option<String>,
    /// `A` or `D`, if the index has an order.
    pub direction: Option<String>,
    pub cardinality: Option<i64>,
    pub pages: Option<i64>,
    pub condition: Option<String>,
}

impl IndexColumn {
    pub const OTHER: i32 = 3;
}

#[derive(Clone)]
pub(crate) struct Privilege {
    pub table: Object,
    pub column: Option<String>,
    pub grantor: Option<String>,
    pub grantee: String,
    pub name: String,
    pub grantable: Option<bool>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum RoutineKind {
    Procedure,
    Function,
    TableFunction,
    /// The driver does not say which it is, so it is listed as both.
    Unknown,
}

pub(crate) struct Routine {
    pub object: Object,
    /// Tells overloads apart.
    pub specific_name: String,
    pub kind: RoutineKind,
    pub remarks: Option<String>,
}

/// In the order in which a routine's rows are listed; the three directions stay in call order.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Return,
    In,
    InOut,
    Out,
    Unknown,
    ResultColumn,
}

pub(crate) struct Parameter {
    pub field: Field,
    pub specific_name: String,
    pub routine: RoutineKind,
    pub role: Role,
}

/// A type that the database offers.
pub(crate) struct TypeInfo {
    /// With the largest size and scale.
    pub data_type: DataType,
    pub prefix: Option<String>,
    pub suffix: Option<String>,
    pub create_parameters: Option<String>,
    pub case_sensitive: bool,
    /// JDBC's number: 0 for no WHERE clause, 1 for LIKE only, 2 for all but LIKE, 3 for all.
    pub searchable: i32,
    pub unsigned: bool,
    pub money: bool,
    pub auto_increment: bool,
    pub minimum_scale: i32,
}

impl TypeInfo {
    /// A type with the traits that are usual for its JDBC type.
    pub fn usual(data_type: DataType, create_parameters: &str) -> Self {
        use JdbcType::*;
        let jdbc_type = data_type.jdbc_type;
        let quoted = !jdbc_type.is_numeric() && jdbc_type != Boolean;
        let prefix = if jdbc_type.is_binary() { "X'" } else { "'" };
        Self {
            prefix: quoted.then(|| prefix.to_owned()),
            suffix: quoted.then(|| "'".to_owned()),
            create_parameters: Some(create_parameters.to_owned()).filter(|it| !it.is_empty()),
            case_sensitive: jdbc_type.is_text(),
            searchable: if jdbc_type.is_text() { 3 } else { 2 },
            unsigned: data_type.name.ends_with("UNSIGNED"),
            money: false,
            auto_increment: matches!(jdbc_type, TinyInt | SmallInt | Integer | BigInt),
            minimum_scale: 0,
            data_type,
        }
    }
}

pub(crate) struct UserType {
    pub object: Object,
    pub data_type: DataType,
    pub remarks: Option<String>,
}
