//! `{fn}` on MariaDB and MySQL. Many functions have ODBC's name there, but not its meaning.

use crate::sql::template::{self, at_least};
use crate::sql::{Argument, Function, Interval, Target, Units};

const GREATEST: &str = "GREATEST";
/// Without the cast, a date would give a date and text would give text.
const TIMESTAMP: &str = "CAST($2 AS DATETIME(6))";
const DAYS: &str = "'Sunday', 'Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday'";
const MONTHS: &str = "'January', 'February', 'March', 'April', 'May', 'June', 'July', 'August', \
                      'September', 'October', 'November', 'December'";

pub(super) fn template(function: Function, arguments: &[Argument]) -> Option<String> {
    use Function::*;
    let integer = |index| template::integer(arguments, index, |n| format!("CAST({n} AS SIGNED)"));
    let places = if arguments.len() == 2 { integer(1) } else { "0".to_owned() };
    let (first, second) = (exact_text("$1"), exact_text("$2"));
    Some(match function {
        Abs | Acos | Asin | Atan | Ceiling | Cos | Degrees | Exp | Floor | Log10 | Radians
        | Sign | Sin | Sqrt | Tan | CharLength | Lcase | Ltrim | Rtrim | Space | Ucase
        | DayOfMonth | DayOfWeek | DayOfYear | Month | Quarter | Year | BitLength | OctetLength => {
            format!("{}($1)", function.name()?)
        }
        Atan2 | Mod | Power | Concat | Left | Repeat | Right | IfNull => {
            format!("{}($1, $2)", function.name()?)
        }
        Cot => "(1 / NULLIF(TAN($1), 0))".into(),
        Log => "LN($1)".into(),
        // `PI()` is sent with six decimals.
        Pi => "ACOS(-1)".into(),
        Rand if arguments.is_empty() => "RAND()".into(),
        Rand => template::seeded_random("CAST($1 AS SIGNED)", "DOUBLE"),
        Round => in_decimal("ROUND", &places),
        Truncate => in_decimal("TRUNCATE", &places),

        Ascii => "ORD(CONVERT($1 USING utf32))".into(),
        // The result of `CONVERT` would clash with a column of another collation.
        Char => {
            let encoded = "CONV(HEX(CONVERT(CHAR($1 USING utf32) USING utf8mb4)), 16, 10)";
            format!("IF($1 IS NULL, NULL, CHAR({encoded} USING utf8mb4))")
        }
        Difference => template::soundex_agreement(soundex, "SIGNED"),
        Insert => {
            let tail = format!("{} + {}", integer(1), at_least(0, &integer(2), GREATEST));
            let tail = at_least(1, &tail, GREATEST);
            format!("CONCAT(LEFT($1, {} - 1), $4, SUBSTR($1, {tail}))", integer(1))
        }
        Length(Units::Characters) => "CHAR_LENGTH(RTRIM($1))".into(),
        Length(Units::Octets) => "OCTET_LENGTH(RTRIM($1))".into(),
        Locate if arguments.len() == 3 => {
            let found = format!("LOCATE({first}, SUBSTR({second}, {}))", integer(2));
            template::locate_from(&found, &integer(2), "CHAR_LENGTH($2)")
        }
        Locate | Position(Units::Characters) => format!("LOCATE({first}, {second})"),
        Position(Units::Octets) => format!("LOCATE({}, {})", utf8("$1"), utf8("$2")),
        Replace => "IF($3 IS NULL, NULL, REPLACE($1, $2, $3))".into(),
        Soundex => soundex("$1"),
        Substring(units) => {
            let length = (arguments.len() == 3).then(|| integer(2));
            let cut = |text| template::substring(text, &integer(1), length.as_deref(), GREATEST);
            match units {
                Units::Characters => cut("$1"),
                Units::Octets => format!("CONVERT({} USING utf8mb4)", cut(&utf8("$1"))),
            }
        }

        CurrentDate => "CURDATE()".into(),
        CurrentTime => "CURTIME()".into(),
        Now => "NOW(6)".into(),
        // The built-in names follow the session's language.
        DayName => format!("ELT(DAYOFWEEK($1), {DAYS})"),
        MonthName => format!("ELT(MONTH($1), {MONTHS})"),
        // MySQL would take a bare marker for a timestamp, and a time for a date.
        Hour | Minute | Second if arguments.iter().any(Argument::is_untyped) => {
            format!("{}(CAST($1 AS CHAR))", function.name()?)
        }
        Hour | Minute | Second => format!("{}($1)", function.name()?),
        Week => "WEEK($1, 3)".into(),
        TimestampAdd(Interval::FracSecond) => {
            format!("TIMESTAMPADD(MICROSECOND, $1 DIV 1000, {TIMESTAMP})")
        }
        TimestampAdd(unit) => format!("TIMESTAMPADD({}, {}, {TIMESTAMP})", unit.name(), integer(0)),
        TimestampDiff(Interval::FracSecond) => "(TIMESTAMPDIFF(MICROSECOND, $1, $2) * 1000)".into(),
        TimestampDiff(unit) => format!("TIMESTAMPDIFF({}, $1, $2)", unit.name()),

        Database => "DATABASE()".into(),
        User => "REGEXP_REPLACE(USER(), '@[^@]*$', '')".into(),
        Convert(target) => convert(target)?,
    })
}

/// On a double, `ROUND` takes a half to the even side and `TRUNCATE(0.29e0, 2)` is 0.28.
fn in_decimal(function: &str, places: &str) -> String {
    format!(
        "IF(ABS($1) < 1e34 AND {places} < 30, {function}(CAST($1 AS DECIMAL(65, 30)), {places}), \
         {function}($1, {places}))"
    )
}

/// Text that compares character by character, whatever its collation.
fn exact_text(value: &str) -> String {
    format!("CONVERT({value} USING utf8mb4) COLLATE utf8mb4_bin")
}

fn utf8(value: &str) -> String {
    format!("CAST(CONVERT({value} USING utf8mb4) AS BINARY)")
}

/// The built-in function is another algorithm, with codes of any length.
fn soundex(value: &str) -> String {
    let word = format!("REGEXP_REPLACE(UPPER(CONVERT({value} USING ascii)), '^[^A-Z]+', '')");
    format!("LEFT(CONCAT(LEFT({word}, 1), {}, '0000'), 4)", template::soundex_digits(&word, ""))
}

fn convert(target: Target) -> Option<String> {
    let number = template::truth_as_number("$1");
    Some(match target {
        Target::Boolean => format!("(CAST({number} AS DOUBLE) <> 0)"),
        Target::Integer(_) => {
            format!("CAST(TRUNCATE(CAST({number} AS DECIMAL(65, 30)), 0) AS SIGNED)")
        }
        Target::Decimal(_) => format!("CAST({number} AS DECIMAL(65, 30))"),
        Target::Double(_) => format!("CAST({number} AS DOUBLE)"),
        Target::Text(_) => "CAST($1 AS CHAR)".into(),
        Target::Binary(_) => "CAST($1 AS BINARY)".into(),
        Target::Date => "CAST($1 AS DATE)".into(),
        Target::Time => "CAST($1 AS TIME(6))".into(),
        // Text such as '10:11:12' would be read as a date.
        Target::Timestamp => "IF($1 REGEXP '^[0-9]+:', CAST(CAST($1 AS TIME(6)) AS DATETIME(6)), \
                              CAST($1 AS DATETIME(6)))"
            .into(),
        Target::Other(_) => return None,
    })
}
