//! The scalar functions of JDBC's appendix C.

/// A function, with the keywords among its arguments. `EXTRACT` arrives as the field's function.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Function {
    Abs,
    Acos,
    Asin,
    Atan,
    Atan2,
    Ceiling,
    Cos,
    Cot,
    Degrees,
    Exp,
    Floor,
    Log,
    Log10,
    Mod,
    Pi,
    Power,
    Radians,
    Rand,
    Round,
    Sign,
    Sin,
    Sqrt,
    Tan,
    Truncate,
    Ascii,
    BitLength,
    Char,
    CharLength,
    Concat,
    Difference,
    Insert,
    Lcase,
    Left,
    Length(Units),
    Locate,
    Ltrim,
    OctetLength,
    Position(Units),
    Repeat,
    Replace,
    Right,
    Rtrim,
    Soundex,
    Space,
    Substring(Units),
    Ucase,
    CurrentDate,
    CurrentTime,
    Now,
    DayName,
    DayOfMonth,
    DayOfWeek,
    DayOfYear,
    Year,
    Hour,
    Minute,
    Month,
    MonthName,
    Quarter,
    Second,
    TimestampAdd(Interval),
    TimestampDiff(Interval),
    Week,
    Database,
    IfNull,
    User,
    Convert(Target),
}

/// The lists that `DatabaseMetaData` reports.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FunctionGroup {
    Numeric,
    String,
    TimeDate,
    System,
}

/// What lengths and positions count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Units {
    Characters,
    Octets,
}

/// The unit of `TIMESTAMPADD` and `TIMESTAMPDIFF`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Interval {
    /// A billionth of a second.
    FracSecond,
    Second,
    Minute,
    Hour,
    Day,
    Week,
    Month,
    Quarter,
    Year,
}

/// The type that `CONVERT` gives, with its ODBC name less the `SQL_`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Target {
    Boolean,
    Integer(&'static str),
    Decimal(&'static str),
    Double(&'static str),
    Text(&'static str),
    Binary(&'static str),
    Date,
    Time,
    Timestamp,
    /// A type of JDBC or ODBC that has no portable conversion.
    Other(&'static str),
}

pub(super) struct Entry {
    pub name: &'static str,
    pub function: Function,
    pub fewest: usize,
    pub most: usize,
}

const fn entry(name: &'static str, function: Function, fewest: usize, most: usize) -> Entry {
    Entry { name, function, fewest, most }
}

const NUMERIC: &[Entry] = &[
    entry("ABS", Function::Abs, 1, 1),
    entry("ACOS", Function::Acos, 1, 1),
    entry("ASIN", Function::Asin, 1, 1),
    entry("ATAN", Function::Atan, 1, 1),
    entry("ATAN2", Function::Atan2, 2, 2),
    entry("CEILING", Function::Ceiling, 1, 1),
    entry("COS", Function::Cos, 1, 1),
    entry("COT", Function::Cot, 1, 1),
    entry("DEGREES", Function::Degrees, 1, 1),
    entry("EXP", Function::Exp, 1, 1),
    entry("FLOOR", Function::Floor, 1, 1),
    entry("LOG", Function::Log, 1, 1),
    entry("LOG10", Function::Log10, 1, 1),
    entry("MOD", Function::Mod, 2, 2),
    entry("PI", Function::Pi, 0, 0),
    entry("POWER", Function::Power, 2, 2),
    entry("RADIANS", Function::Radians, 1, 1),
    entry("RAND", Function::Rand, 0, 1),
    entry("ROUND", Function::Round, 1, 2),
    entry("SIGN", Function::Sign, 1, 1),
    entry("SIN", Function::Sin, 1, 1),
    entry("SQRT", Function::Sqrt, 1, 1),
    entry("TAN", Function::Tan, 1, 1),
    entry("TRUNCATE", Function::Truncate, 1, 2),
];

const STRING: &[Entry] = &[
    entry("ASCII", Function::Ascii, 1, 1),
    entry("BIT_LENGTH", Function::BitLength, 1, 1),
    entry("CHAR", Function::Char, 1, 1),
    entry("CHARACTER_LENGTH", Function::CharLength, 1, 1),
    entry("CHAR_LENGTH", Function::CharLength, 1, 1),
    entry("CONCAT", Function::Concat, 2, 2),
    entry("DIFFERENCE", Function::Difference, 2, 2),
    entry("INSERT", Function::Insert, 4, 4),
    entry("LCASE", Function::Lcase, 1, 1),
    entry("LEFT", Function::Left, 2, 2),
    entry("LENGTH", Function::Length(Units::Characters), 1, 1),
    entry("LOCATE", Function::Locate, 2, 3),
    entry("LTRIM", Function::Ltrim, 1, 1),
    entry("OCTET_LENGTH", Function::OctetLength, 1, 1),
    entry("POSITION", Function::Position(Units::Characters), 2, 2),
    entry("REPEAT", Function::Repeat, 2, 2),
    entry("REPLACE", Function::Replace, 3, 3),
    entry("RIGHT", Function::Right, 2, 2),
    entry("RTRIM", Function::Rtrim, 1, 1),
    entry("SOUNDEX", Function::Soundex, 1, 1),
    entry("SPACE", Function::Space, 1, 1),
    entry("SUBSTRING", Function::Substring(Units::Characters), 2, 3),
    entry("UCASE", Function::Ucase, 1, 1),
];

const TIME_DATE: &[Entry] = &[
    entry("CURDATE", Function::CurrentDate, 0, 0),
    entry("CURRENT_DATE", Function::CurrentDate, 0, 0),
    entry("CURRENT_TIME", Function::CurrentTime, 0, 0),
    entry("CURRENT_TIMESTAMP", Function::Now, 0, 0),
    entry("CURTIME", Function::CurrentTime, 0, 0),
    entry("DAYNAME", Function::DayName, 1, 1),
    entry("DAYOFMONTH", Function::DayOfMonth, 1, 1),
    entry("DAYOFWEEK", Function::DayOfWeek, 1, 1),
    entry("DAYOFYEAR", Function::DayOfYear, 1, 1),
    entry("EXTRACT", Function::Year, 1, 1),
    entry("HOUR", Function::Hour, 1, 1),
    entry("MINUTE", Function::Minute, 1, 1),
    entry("MONTH", Function::Month, 1, 1),
    entry("MONTHNAME", Function::MonthName, 1, 1),
    entry("NOW", Function::Now, 0, 0),
    entry("QUARTER", Function::Quarter, 1, 1),
    entry("SECOND", Function::Second, 1, 1),
    entry("TIMESTAMPADD", Function::TimestampAdd(Interval::Day), 3, 3),
    entry("TIMESTAMPDIFF", Function::TimestampDiff(Interval::Day), 3, 3),
    entry("WEEK", Function::Week, 1, 1),
    entry("YEAR", Function::Year, 1, 1),
];

const SYSTEM: &[Entry] = &[
    entry("DATABASE", Function::Database, 0, 0),
    entry("IFNULL", Function::IfNull, 2, 2),
    entry("USER", Function::User, 0, 0),
];

/// JDBC lists it in no group.
const CONVERSION: &[Entry] = &[entry("CONVERT", Function::Convert(Target::Date), 2, 2)];

fn entries() -> impl Iterator<Item = &'static Entry> {
    [NUMERIC, STRING, TIME_DATE, SYSTEM, CONVERSION].into_iter().flatten()
}

pub(super) fn find(name: &str) -> Option<&'static Entry> {
    entries().find(|entry| entry.name.eq_ignore_ascii_case(name))
}

impl Function {
    /// The oldest ODBC name of a function that takes no keyword.
    pub fn name(self) -> Option<&'static str> {
        let named = entries().filter(|entry| entry.function == self);
        named.map(|entry| entry.name).min_by_key(|name| name.len())
    }
}

impl FunctionGroup {
    pub(super) fn entries(self) -> &'static [Entry] {
        match self {
            Self::Numeric => NUMERIC,
            Self::String => STRING,
            Self::TimeDate => TIME_DATE,
            Self::System => SYSTEM,
        }
    }
}

impl Units {
    pub(super) fn named(name: &str) -> Option<Self> {
        let names = [("CHARACTERS", Self::Characters), ("OCTETS", Self::Octets)];
        names.into_iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|found| found.1)
    }
}

impl Interval {
    pub(super) fn named(name: &str) -> Option<Self> {
        use Interval::*;
        let name = name.to_ascii_uppercase();
        let name = name.strip_prefix("SQL_TSI_").unwrap_or(&name);
        let all = [FracSecond, Second, Minute, Hour, Day, Week, Month, Quarter, Year];
        all.into_iter().find(|interval| interval.name() == name)
    }

    /// ODBC's name less the `SQL_TSI_`.
    pub fn name(self) -> &'static str {
        match self {
            Self::FracSecond => "FRAC_SECOND",
            Self::Second => "SECOND",
            Self::Minute => "MINUTE",
            Self::Hour => "HOUR",
            Self::Day => "DAY",
            Self::Week => "WEEK",
            Self::Month => "MONTH",
            Self::Quarter => "QUARTER",
            Self::Year => "YEAR",
        }
    }

    /// The length of a unit from a second to a week.
    pub fn seconds(self) -> Option<u32> {
        match self {
            Self::Second => Some(1),
            Self::Minute => Some(60),
            Self::Hour => Some(3_600),
            Self::Day => Some(86_400),
            Self::Week => Some(604_800),
            _ => None,
        }
    }

    /// The length of a calendar unit.
    pub fn months(self) -> Option<u32> {
        match self {
            Self::Month => Some(1),
            Self::Quarter => Some(3),
            Self::Year => Some(12),
            _ => None,
        }
    }
}

impl Target {
    /// Whether a translated `CONVERT` gives a value of this type a defined result as `to`.
    pub fn converts_to(self, to: Self) -> bool {
        use Target::*;
        match (self, to) {
            (Other(_), _) | (_, Other(_)) => false,
            (Text(_), _) | (_, Text(_) | Binary(_)) => true,
            (Boolean | Integer(_) | Decimal(_) | Double(_), _) => {
                matches!(to, Boolean | Integer(_) | Decimal(_) | Double(_))
            }
            (Date | Timestamp, Date | Timestamp) | (Time | Timestamp, Time | Timestamp) => true,
            (Binary(_) | Date | Time | Timestamp, _) => false,
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        let name = name.to_ascii_uppercase();
        let name = name.strip_prefix("SQL_").unwrap_or(&name);
        let among = |names: &[&'static str]| names.iter().copied().find(|known| *known == name);
        Some(match name {
            "BIT" | "BOOLEAN" => Self::Boolean,
            "DATE" | "TYPE_DATE" => Self::Date,
            "TIME" | "TYPE_TIME" => Self::Time,
            "TIMESTAMP" | "TYPE_TIMESTAMP" => Self::Timestamp,
            "NCHAR" | "WCHAR" => Self::Text("WCHAR"),
            "NVARCHAR" | "WVARCHAR" => Self::Text("WVARCHAR"),
            "LONGNVARCHAR" | "NCLOB" | "WLONGVARCHAR" => Self::Text("WLONGVARCHAR"),
            "CLOB" => Self::Text("LONGVARCHAR"),
            "BLOB" => Self::Binary("LONGVARBINARY"),
            _ => among(&["TINYINT", "SMALLINT", "INTEGER", "BIGINT"])
                .map(Self::Integer)
                .or(among(&["DECIMAL", "NUMERIC"]).map(Self::Decimal))
                .or(among(&["REAL", "FLOAT", "DOUBLE"]).map(Self::Double))
                .or(among(&["CHAR", "VARCHAR", "LONGVARCHAR"]).map(Self::Text))
                .or(among(&["BINARY", "VARBINARY", "LONGVARBINARY"]).map(Self::Binary))
                .or(among(&["DATALINK", "GUID", "ROWID", "SQLXML"]).map(Self::Other))?,
        })
    }
}
