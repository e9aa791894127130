//! `{fn}` on PostgreSQL.
//!
//! Its functions are strict about types, so arguments are cast. They also fail outside their
//! domain, where the other databases give NULL.

use crate::sql::template::{self, at_least};
use crate::sql::{Argument, Function, Interval, Target, Units};

/// Unlike `GREATEST`, it is NULL for NULL.
const GREATEST: &str = "int4larger";
const DOUBLE: &str = "CAST($1 AS float8)";
const NOW: &str = "CAST(statement_timestamp() AS timestamp)";

pub(super) fn template(function: Function, arguments: &[Argument]) -> Option<String> {
    use Function::*;
    let integer = |index| template::integer(arguments, index, |n| format!("CAST({n} AS integer)"));
    let count = |index| at_least(0, &integer(index), GREATEST);
    let untyped = arguments.first().is_some_and(Argument::is_untyped);
    let number = if untyped { exact("$1") } else { "$1".to_owned() };
    let places = if arguments.len() == 2 { integer(1) } else { "0".to_owned() };
    let (first, second) = (string("$1"), string("$2"));
    Some(match function {
        Abs => format!("ABS({number})"),
        Ceiling => format!("CEILING({number} + 0.)"),
        Floor => format!("FLOOR({number} + 0.)"),
        Sign => format!("CAST(SIGN({number}) AS integer)"),
        Acos | Asin => {
            format!("{}(CASE WHEN ABS({DOUBLE}) <= 1 THEN {DOUBLE} END)", function.name()?)
        }
        Atan | Cos | Degrees | Exp | Radians | Sin | Tan => {
            format!("{}({DOUBLE})", function.name()?)
        }
        Atan2 | Power => format!("{}({DOUBLE}, CAST($2 AS float8))", function.name()?),
        Cot => format!("(1 / NULLIF(TAN({DOUBLE}), 0))"),
        Log => format!("LN(NULLIF(GREATEST({DOUBLE}, 0), 0))"),
        Log10 => format!("LOG(NULLIF(GREATEST({DOUBLE}, 0), 0))"),
        Sqrt => format!("SQRT(CASE WHEN {DOUBLE} >= 0 THEN {DOUBLE} END)"),
        Mod if arguments.iter().all(|a| a.integer().is_some()) => "MOD($1, NULLIF($2, 0))".into(),
        Mod => format!("MOD({}, NULLIF({}, 0))", exact("$1"), exact("$2")),
        Pi => "PI()".into(),
        Rand if arguments.is_empty() => "RANDOM()".into(),
        Rand => template::seeded_random("CAST($1 AS bigint)", "float8"),
        Round => format!("ROUND({}, {places})", exact("$1")),
        Truncate => format!("TRUNC({}, {places})", exact("$1")),

        Ascii | BitLength | CharLength | Ltrim | OctetLength | Rtrim => {
            format!("{}({first})", function.name()?)
        }
        Char => format!("CHR({})", integer(0)),
        Concat => format!("({first} || $2)"),
        Difference => template::soundex_agreement(soundex, "INTEGER"),
        Insert => {
            let head = at_least(0, &format!("{} - 1", integer(1)), GREATEST);
            let tail = at_least(1, &format!("{} + {}", integer(1), count(2)), GREATEST);
            format!("(SUBSTR({first}, 1, {head}) || $4 || SUBSTR({first}, {tail}))")
        }
        Lcase => "LOWER(CAST($1 AS text))".into(),
        Ucase => "UPPER(CAST($1 AS text))".into(),
        Left | Repeat | Right => format!("{}({first}, {})", function.name()?, count(1)),
        Length(Units::Characters) => format!("CHAR_LENGTH(RTRIM({first}))"),
        Length(Units::Octets) => format!("OCTET_LENGTH(RTRIM({first}))"),
        Locate if arguments.len() == 3 => {
            let found = format!("POSITION({first} IN SUBSTR({second}, {}))", integer(2));
            template::locate_from(&found, &integer(2), &format!("LENGTH({second})"))
        }
        Locate | Position(Units::Characters) => format!("POSITION({first} IN {second})"),
        Position(Units::Octets) => format!("POSITION({} IN {})", utf8(&first), utf8(&second)),
        Replace => format!("REPLACE({first}, {second}, {})", string("$3")),
        Soundex => soundex("$1"),
        Space => format!("REPEAT(' ', {})", integer(0)),
        Substring(units) => {
            let length = (arguments.len() == 3).then(|| integer(2));
            let cut = |text| template::substring(text, &integer(1), length.as_deref(), GREATEST);
            match units {
                Units::Characters => cut(&first),
                Units::Octets => format!("CONVERT_FROM({}, 'UTF8')", cut(&utf8(&first))),
            }
        }

        // The keywords for these stand still during a transaction.
        CurrentDate => format!("CAST({NOW} AS date)"),
        CurrentTime => format!("CAST(DATE_TRUNC('second', {NOW}) AS time)"),
        Now => NOW.into(),
        DayName => "TO_CHAR(CAST($1 AS timestamp), 'FMDay')".into(),
        MonthName => "TO_CHAR(CAST($1 AS timestamp), 'FMMonth')".into(),
        DayOfMonth => date_field("DAY"),
        DayOfWeek => format!("({} + 1)", date_field("DOW")),
        DayOfYear => date_field("DOY"),
        Month | Quarter | Week | Year => date_field(function.name()?),
        Hour | Minute | Second => {
            // A date cannot be cast to a time, but it can be added to.
            let time = if untyped { "CAST($1 AS time)" } else { "$1 + INTERVAL '0'" };
            format!("CAST(FLOOR(EXTRACT({} FROM {time})) AS integer)", function.name()?)
        }
        TimestampAdd(unit) => timestamp_add(unit),
        TimestampDiff(unit) => timestamp_diff(unit),

        Database => "CAST(CURRENT_DATABASE() AS text)".into(),
        IfNull => "COALESCE($1, $2)".into(),
        User => "CAST(CURRENT_USER AS text)".into(),
        Convert(target) => convert(target)?,
    })
}

/// Text for any scalar, but bytes stay bytes.
fn string(value: &str) -> String {
    format!("({value} || '')")
}

fn utf8(text: &str) -> String {
    format!("CONVERT_TO({text}, 'UTF8')")
}

/// A direct cast would keep only 15 digits of a double.
fn exact(value: &str) -> String {
    format!("CAST(CAST({value} AS text) AS numeric)")
}

/// The built-in function needs an extension.
fn soundex(value: &str) -> String {
    let word =
        format!("REGEXP_REPLACE(UPPER(CAST({value} AS text) COLLATE \"C\"), '^[^A-Z]+', '')");
    let digits = template::soundex_digits(&word, ", 'g'");
    format!("(RPAD(LEFT({word}, 1) || {digits}, 4, '0') COLLATE \"default\")")
}

fn date_field(field: &str) -> String {
    format!("CAST(EXTRACT({field} FROM CAST($1 AS timestamp)) AS integer)")
}

fn timestamp_add(unit: Interval) -> String {
    let step = match unit {
        Interval::FracSecond => "/ 1000 * INTERVAL '1 microsecond'".to_owned(),
        Interval::Quarter => "* INTERVAL '3 months'".to_owned(),
        _ => format!("* INTERVAL '1 {}'", unit.name()),
    };
    format!("(CAST($2 AS timestamp) + CAST($1 AS bigint) {step})")
}

fn timestamp_diff(unit: Interval) -> String {
    let (from, to) = ("CAST($1 AS timestamp)", "CAST($2 AS timestamp)");
    let elapsed = format!("CAST(EXTRACT(EPOCH FROM {to} - {from}) AS numeric)");
    match (unit.months(), unit.seconds()) {
        (Some(months), _) => {
            let field = |name| format!("EXTRACT({name} FROM AGE({to}, {from}))");
            format!("(CAST({} * 12 + {} AS bigint) / {months})", field("YEAR"), field("MONTH"))
        }
        (_, Some(seconds)) => format!("(CAST(TRUNC({elapsed}) AS bigint) / {seconds})"),
        _ => format!("CAST({elapsed} * 1000000000 AS bigint)"),
    }
}

fn convert(target: Target) -> Option<String> {
    const TEXT: &str = "CAST($1 AS text)";
    let number = template::truth_as_number(TEXT);
    Some(match target {
        Target::Boolean => format!("(CAST({number} AS numeric) <> 0)"),
        Target::Integer(name) => {
            let name = if name == "TINYINT" { "SMALLINT" } else { name };
            format!("CAST(TRUNC(CAST({number} AS numeric)) AS {name})")
        }
        Target::Decimal(_) => format!("CAST({number} AS numeric)"),
        Target::Double(_) => format!("CAST({number} AS float8)"),
        Target::Text(_) => format!(
            "(CASE WHEN {IS_BINARY} THEN CONVERT_FROM({}, 'UTF8') ELSE {TEXT} END)",
            convert(Target::Binary(""))?
        ),
        // A cast of text to bytea would read its backslashes as escapes.
        Target::Binary(_) => format!(
            "CAST(CASE WHEN {IS_BINARY} THEN {TEXT} ELSE CHR(92) || 'x' || ENCODE({}, 'hex') END \
             AS bytea)",
            utf8(TEXT)
        ),
        Target::Date => "CAST($1 AS date)".into(),
        Target::Time => "CAST($1 AS time)".into(),
        Target::Timestamp => format!(
            "CAST(CASE WHEN {TEXT} ~ '^[0-9]+:' THEN CAST({NOW} AS date) || ' ' ELSE '' END \
             || {TEXT} AS timestamp)"
        ),
        Target::Other(_) => return None,
    })
}

/// `COALESCE` gives an untyped marker a type.
const IS_BINARY: &str = "pg_typeof(COALESCE($1)) = CAST('bytea' AS regtype)";
