//! The `{fn}` and `{call}` escapes that a driver says it translates.

use super::capabilities::Driver;
use super::grammar::type_name;
use crate::error::{Result, SqlError};
use crate::odbc::info;
use crate::sql::{FunctionGroup, Lexis, Part, Target, TokenKind, tokens};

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

/// `None` stands for a question that the driver did not answer.
pub(crate) struct DriverFunctions {
    numeric: Option<u32>,
    string: Option<u32>,
    time_date: Option<u32>,
    system: Option<u32>,
    convert: Option<u32>,
    /// One entry for each of `TYPES`, or none if there is no CONVERT.
    conversions: Vec<u32>,
    denies_calls: bool,
}

impl DriverFunctions {
    pub(super) fn read(driver: &Driver<'_>) -> Result<Self> {
        let convert = driver.stated_bits(info::CONVERT_FUNCTIONS)?;
        let types = TYPES.iter().filter(|_| lists("CONVERT", convert, "CONVERT") == Some(true));
        Ok(Self {
            numeric: driver.stated_bits(info::NUMERIC_FUNCTIONS)?,
            string: driver.stated_bits(info::STRING_FUNCTIONS)?,
            time_date: driver.stated_bits(info::TIMEDATE_FUNCTIONS)?,
            system: driver.stated_bits(info::SYSTEM_FUNCTIONS)?,
            convert,
            conversions: types.map(|(_, key, _)| driver.bits(*key)).collect::<Result<_>>()?,
            denies_calls: driver.text(info::PROCEDURES)? == "N",
        })
    }

    /// Refuses the escapes that the driver says it lacks. It would pass such a function on, and the
    /// database's function of that name may mean something else.
    pub fn admit(&self, part: &Part, lexis: Lexis) -> Result<()> {
        if self.denies_calls && part.call.as_ref().is_some_and(|call| call.escaped) {
            return Err(SqlError::unsupported("the ODBC driver says that it has no {call}"));
        }
        let groups = [
            (NUMERIC, self.numeric),
            (STRING, self.string),
            (TIME_DATE, self.time_date),
            (SYSTEM, self.system),
            ("CONVERT", self.convert),
        ];
        let mut before = ["", ""];
        for token in tokens(&part.text, lexis).flatten().filter(|it| it.kind != TokenKind::Space) {
            let word = &part.text[token.range];
            let denies = |&(names, bits): &(&str, _)| lists(names, bits, word) == Some(false);
            if before == ["{", "fn"] && groups.iter().any(denies) {
                return Err(SqlError::unsupported(format!(
                    "the ODBC driver says that it has no {{fn {word}}}; use the database's own SQL"
                )));
            }
            before = [before[1], word];
        }
        Ok(())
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
        lists(names, bits, sent) == Some(true)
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

/// Whether `bits` has the bit of `name`; `None` if it is not among `names`, or there are no bits.
fn lists(names: &str, bits: Option<u32>, name: &str) -> Option<bool> {
    let places = names.split(' ').enumerate().filter(|(_, known)| *known == name);
    let mask = places.map(|(bit, _)| 1 << bit).reduce(|all: u32, bit| all | bit)?;
    Some(bits? & mask != 0)
}
