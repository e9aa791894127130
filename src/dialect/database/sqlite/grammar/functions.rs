//! `{fn}` on SQLite. The mathematical functions are those of version 3.35.

use super::{calendar, letter_case};
use crate::sql::template::{self, at_least};
use crate::sql::{Argument, Function, Target, Units};

const GREATEST: &str = "max";
/// The addition makes a number of text.
const NUMBER: &str = "($1 + 0)";

pub(super) fn template(function: Function, arguments: &[Argument]) -> Option<String> {
    use Function::*;
    let integer = |index| template::integer(arguments, index, |n| format!("CAST({n} AS INTEGER)"));
    let count = |index| at_least(0, &integer(index), GREATEST);
    let places = if arguments.len() == 2 { integer(1) } else { "0".to_owned() };
    Some(match function {
        Acos | Asin | Atan | Cos | Degrees | Exp | Radians | Sign | Sin | Sqrt | Tan | Ltrim
        | Rtrim => format!("{}($1)", function.name()?),
        Atan2 | Power | IfNull => format!("{}($1, $2)", function.name()?),
        Abs => format!("abs({NUMBER})"),
        Ceiling => whole("ceil($1)"),
        Floor => whole("floor($1)"),
        Cot => "(1 / tan($1))".into(),
        Log => "ln($1)".into(),
        // Older versions put log10(1000) just below 3.
        Log10 => "iif(pow(10, round(log10($1))) = $1 + 0, round(log10($1)), log10($1))".into(),
        // `%` drops fractions, and `mod` loses the digits of large integers.
        Mod => "iif(typeof($1 * 0 + $2 * 0) = 'real', mod($1, $2), $1 % $2)".into(),
        Pi => "pi()".into(),
        Rand if arguments.is_empty() => {
            "((random() & 9007199254740991) / 9007199254740992.0)".into()
        }
        Rand => template::seeded_random("CAST($1 AS INTEGER)", "REAL"),
        Round | Truncate => to_places(function == Round, &places),

        Ascii => "iif(length($1) = 0, 0, unicode($1))".into(),
        BitLength => "(length(CAST($1 AS BLOB)) * 8)".into(),
        Char => "iif($1 IS NULL, NULL, char($1))".into(),
        CharLength => "length($1)".into(),
        Concat => "($1 || $2)".into(),
        Difference => template::soundex_agreement(soundex, "INTEGER"),
        Insert => {
            let head = at_least(0, &format!("{} - 1", integer(1)), GREATEST);
            let tail = at_least(1, &format!("{} + {}", integer(1), count(2)), GREATEST);
            format!("(substr($1, 1, {head}) || $4 || substr($1, {tail}))")
        }
        Lcase => letter_case::LOWER.template(arguments.first()?),
        Ucase => letter_case::UPPER.template(arguments.first()?),
        Left => format!("substr($1, 1, {})", count(1)),
        Right => format!("substr($1, 0 - {0}, {0})", count(1)),
        Length(Units::Characters) => "length(rtrim($1))".into(),
        Length(Units::Octets) => "length(CAST(rtrim($1) AS BLOB))".into(),
        Locate if arguments.len() == 3 => {
            let found = format!("instr(substr($2, {}), $1)", integer(2));
            template::locate_from(&found, &integer(2), "length($2)")
        }
        Locate | Position(Units::Characters) => "instr($2, $1)".into(),
        Position(Units::Octets) => "instr(CAST($2 AS BLOB), CAST($1 AS BLOB))".into(),
        OctetLength => "length(CAST($1 AS BLOB))".into(),
        Repeat => repeat("$1", &integer(1)),
        Space => repeat("' '", &integer(0)),
        // With an empty pattern, `replace` overlooks a NULL replacement.
        Replace => "(replace($1, $2, $3) || substr($3 || '', 1, 0))".into(),
        Soundex => soundex("$1"),
        Substring(units) => {
            let length = (arguments.len() == 3).then(|| integer(2));
            let cut = |text| template::substring(text, &integer(1), length.as_deref(), GREATEST);
            match units {
                Units::Characters => cut("$1"),
                // `substr` of an empty blob is NULL.
                Units::Octets => format!(
                    "iif($1 = '', {}, CAST({} AS TEXT))",
                    cut("''"),
                    cut("CAST($1 AS BLOB)")
                ),
            }
        }

        CurrentDate => "date('now')".into(),
        CurrentTime => "time('now')".into(),
        Now => "rtrim(rtrim(strftime('%Y-%m-%d %H:%M:%f', 'now'), '0'), '.')".into(),
        DayName => calendar::day_name(),
        MonthName => calendar::month_name(),
        DayOfMonth => calendar::field('d'),
        DayOfWeek => format!("({} + 1)", calendar::field('w')),
        DayOfYear => calendar::field('j'),
        Hour => calendar::field('H'),
        Minute => calendar::field('M'),
        Month => calendar::field('m'),
        Quarter => format!("(({} + 2) / 3)", calendar::field('m')),
        Second => calendar::field('S'),
        Week => calendar::iso_week(),
        Year => calendar::field('Y'),
        TimestampAdd(unit) => calendar::add(unit, &integer(0)),
        TimestampDiff(unit) => calendar::difference(unit),

        Database => "'main'".into(),
        User => return None,
        Convert(target) => convert(target)?,
    })
}

/// `value`, which has no fraction, as an integer where the argument fits one.
fn whole(value: &str) -> String {
    format!("iif({NUMBER} BETWEEN -9e18 AND 9e18, CAST({value} AS INTEGER), {value})")
}

/// `round` takes no negative places and makes a double of an integer; `trunc` takes no places.
fn to_places(rounds: bool, places: &str) -> String {
    let unit = format!("pow(10, 0 - {places})");
    let step = format!("CAST({unit} AS INTEGER)");
    let rounded = format!("round($1, {places})");
    let (to_whole, carry, to_fraction) = if rounds {
        ("round", format!(" + $1 % {step} * 2 / {step} * {step}"), rounded)
    } else {
        // Scaling would not do: 0.29 * 100 is just below 29.
        let stepped_back = format!("round({rounded} - sign($1) * {unit}, {places})");
        (
            "trunc",
            String::new(),
            format!("iif(abs({rounded}) > abs($1), {stepped_back}, {rounded})"),
        )
    };
    let is_integer = format!("typeof({NUMBER}) = 'integer'");
    let right = format!("iif({is_integer}, {NUMBER}, {to_fraction})");
    let left = format!(
        "iif({is_integer}, $1 - $1 % {step}{carry}, {})",
        whole(&format!("{to_whole}($1 / {unit}) * {unit}"))
    );
    match places.parse::<i32>() {
        Ok(1..) => right,
        Ok(_) => left,
        Err(_) => format!("iif({places} > 0, {right}, {left})"),
    }
}

/// The `substr` makes the result NULL for a NULL count.
fn repeat(text: &str, count: &str) -> String {
    format!("(replace(hex(zeroblob({count})), '00', {text}) || substr('', {count}))")
}

/// The built-in function gives `?000` for NULL and for text without letters.
fn soundex(value: &str) -> String {
    format!("iif({value} IS NULL, NULL, replace(soundex({value}), char(63), '0'))")
}

fn convert(target: Target) -> Option<String> {
    let number = format!("CAST({} AS NUMERIC)", template::truth_as_number("$1"));
    Some(match target {
        Target::Boolean => format!("({number} <> 0)"),
        Target::Integer(_) => format!("CAST({number} AS INTEGER)"),
        Target::Decimal(_) => number,
        Target::Double(_) => format!("CAST({number} AS REAL)"),
        Target::Text(_) => "CAST($1 AS TEXT)".into(),
        Target::Binary(_) => "CAST($1 AS BLOB)".into(),
        Target::Date => calendar::to_date(),
        Target::Time => calendar::to_time(),
        Target::Timestamp => calendar::to_timestamp(),
        Target::Other(_) => return None,
    })
}
