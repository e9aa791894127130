//! The `{fn}` escapes that a driver says it translates.

use super::capabilities::Driver;
use super::grammar::type_name;
use crate::error::Result;
use crate::odbc::info;
use crate::sql::{FunctionGroup, Target};

/// The names in the order of their bits.
const NUMERIC: &str = "ABS ACOS ASIN ATAN ATAN2 CEILING COS COT EXP FLOOR LOG MOD SIGN SIN SQRT TAN \
    PI RAND DEGREES LOG10 POWER RADIANS ROUND TRUNCATE";
/// The second LOCATE is that with two arguments.
const STRING: &str = "CONCAT INSERT LEFT LTRIM LENGTH LOCATE LCASE REPEAT REPLACE RIGHT RTRIM \
    SUBSTRING UCASE ASCII CHAR DIFFERENCE LOCATE SOUNDEX SPACE BIT_LENGTH CHAR_LENGTH \
    CHARACTER_LENGTH OCTET_LENGTH";
const TIME_DATE: &str = "NOW CURDATE DAYOFMONTH DAYOFWEEK DAYOFYEAR MONTH QUARTER WEEK YEAR CURTIME \
    HOUR MINUTE SECOND TIMESTAMPADD TIMESTAMPDIFF DAYNAME MONTHNAME";
const SYSTEM: &str = "USER DATABASE IFNULL";

/// Each type's name, the key that asks what it converts to, and its bit in those answers.
const TYPES: [(&str, u16, u32); 22] = [
    ("BIGINT", 53, 0x4000),
    ("BINARY", 54, 0x400),
    ("BIT", 55, 0x1000),
    ("CHAR", 56, 0x1),
    ("DATE", 57, 0x8000),
    ("DECIMAL", 58, 0x4),
    ("DOUBLE", 59, 0x80),
    ("FLOAT", 60, 0x20),
    ("INTEGER", 61, 0x8),
    ("LONGVARCHAR", 62, 0x200),
    ("NUMERIC", 63, 0x2),
    ("REAL", 64, 0x40),
    ("SMALLINT", 65, 0x10),
    ("TIME", 66, 0x1_0000),
    ("TIMESTAMP", 67, 0x2_0000),
    ("TINYINT", 68, 0x2000),
    ("VARBINARY", 69, 0x800),
    ("VARCHAR", 70, 0x100),
    ("LONGVARBINARY", 71, 0x4_0000),
    ("WCHAR", 122, 0x20_0000),
    ("WLONGVARCHAR", 125, 0x40_0000),
    ("WVARCHAR", 126, 0x80_0000),
];

pub(crate) struct DriverFunctions {
    numeric: u32,
    string: u32,
    time_date: u32,
    system: u32,
    /// One entry for each of `TYPES`, or none if there is no CONVERT.
    conversions: Vec<u32>,
}

impl DriverFunctions {
    pub(super) fn read(driver: &Driver<'_>) -> Result<Self> {
        let has_convert = driver.bits(info::CONVERT_FUNCTIONS)? & 0x1 != 0;
        let types = TYPES.iter().filter(|_| has_convert);
        Ok(Self {
            numeric: driver.bits(info::NUMERIC_FUNCTIONS)?,
            string: driver.bits(info::STRING_FUNCTIONS)?,
            time_date: driver.bits(info::TIMEDATE_FUNCTIONS)?,
            system: driver.bits(info::SYSTEM_FUNCTIONS)?,
            conversions: types.map(|(_, key, _)| driver.bits(*key)).collect::<Result<_>>()?,
        })
    }

    pub fn computes(&self, group: FunctionGroup, name: &str) -> bool {
        let (names, bits) = match group {
            FunctionGroup::Numeric => (NUMERIC, self.numeric),
            FunctionGroup::String => (STRING, self.string),
            FunctionGroup::TimeDate => (TIME_DATE, self.time_date),
            FunctionGroup::System => (SYSTEM, self.system),
        };
        // The grammar sends these under their older names.
        let sent = match name {
            "CHARACTER_LENGTH" => "CHAR_LENGTH",
            "POSITION" => "LOCATE",
            "CURRENT_DATE" => "CURDATE",
            "CURRENT_TIME" => "CURTIME",
            "CURRENT_TIMESTAMP" => "NOW",
            "EXTRACT" => "YEAR",
            _ => name,
        };
        names.split(' ').enumerate().any(|(bit, known)| known == sent && bits >> bit & 1 == 1)
    }

    pub fn has_convert(&self) -> bool {
        !self.conversions.is_empty()
    }

    pub fn converts(&self, from: Target, to: Target) -> bool {
        let place = |target| TYPES.iter().position(|(name, ..)| Some(*name) == type_name(target));
        let targets = place(from).and_then(|from| self.conversions.get(from));
        targets.zip(place(to)).is_some_and(|(targets, to)| targets & TYPES[to].2 != 0)
    }
}
