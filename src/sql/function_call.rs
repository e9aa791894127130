//! Reads the content of `{fn ...}`.

use super::cursor::Cursor;
use super::function::{self, Entry, Function, Interval, Target, Units};
use super::{Lexis, TableName, slice};

/// A call of a standard function, with its keywords taken out of the arguments.
pub(super) struct FunctionCall<'a> {
    pub name: &'static str,
    pub function: Function,
    pub arguments: Vec<&'a str>,
}

/// Gives none for a function that is not standard, and the reason for a malformed call.
pub(super) fn read(body: &str, lexis: Lexis) -> Result<Option<FunctionCall<'_>>, String> {
    let mut cursor = Cursor::new(body, lexis);
    let name = TableName::read(&mut cursor).ok_or("{fn} needs the name of a function")?.sql;
    let mut arguments = Vec::new();
    if cursor.eat(&["("]) {
        let list = cursor.list().ok_or_else(|| format!("{{fn {name}}} lacks a `)`"))?;
        arguments.extend(list.iter().map(|range| slice(body, range)));
    }
    if cursor.peek().is_some() {
        return Err(format!("{{fn {name}}} must hold one call and nothing else"));
    }
    function::find(&name).map(|entry| resolve(entry, arguments, lexis)).transpose()
}

fn resolve<'a>(
    entry: &Entry,
    mut arguments: Vec<&'a str>,
    lexis: Lexis,
) -> Result<FunctionCall<'a>, String> {
    let name = entry.name;
    if arguments.contains(&"") {
        return Err(format!("{{fn {name}}} has an empty argument"));
    }
    let mut function = take_units(entry, &mut arguments);
    if let Function::Position(_) = function {
        let operands = only(&arguments).and_then(|both| split_at_keyword(both, "IN", lexis));
        arguments = operands.ok_or("{fn POSITION} takes `substring IN string`")?.into();
    }
    if !(entry.fewest..=entry.most).contains(&arguments.len()) {
        let expected = match (entry.fewest, entry.most) {
            (1, 1) => "1 argument".to_owned(),
            (fewest, most) if fewest == most => format!("{most} arguments"),
            (fewest, most) => format!("{fewest} or {most} arguments"),
        };
        return Err(format!("{{fn {name}}} takes {expected}, not {}", arguments.len()));
    }
    match &mut function {
        Function::TimestampAdd(interval) | Function::TimestampDiff(interval) => {
            *interval = Interval::named(arguments.remove(0)).ok_or_else(|| {
                format!("{{fn {name}}} needs an interval first, such as SQL_TSI_DAY")
            })?;
        }
        Function::Convert(target) => {
            let named = arguments.pop().and_then(Target::named);
            *target = named.ok_or("{fn CONVERT} needs a JDBC type last, such as SQL_INTEGER")?;
        }
        _ if name == "EXTRACT" => {
            let (field, source) = only(&arguments)
                .and_then(|both| split_at_keyword(both, "FROM", lexis))
                .and_then(|[field, source]| Some((field_function(field)?, source)))
                .ok_or("{fn EXTRACT} takes YEAR, MONTH, DAY, HOUR, MINUTE or SECOND, then FROM")?;
            (function, arguments) = (field, vec![source]);
        }
        _ => {}
    }
    Ok(FunctionCall { name, function, arguments })
}

/// Folds a last argument of `CHARACTERS` or `OCTETS` into the function.
fn take_units(entry: &Entry, arguments: &mut Vec<&str>) -> Function {
    let required = if let Function::Position(_) = entry.function { 1 } else { entry.fewest };
    let units = arguments.last().and_then(|last| Units::named(last));
    let function = match (entry.function, units.filter(|_| arguments.len() > required)) {
        (Function::Length(_), Some(units)) => Function::Length(units),
        (Function::Position(_), Some(units)) => Function::Position(units),
        (Function::Substring(_), Some(units)) => Function::Substring(units),
        (Function::CharLength, Some(Units::Characters)) => Function::CharLength,
        (Function::CharLength, Some(Units::Octets)) => Function::OctetLength,
        (function, _) => return function,
    };
    arguments.pop();
    function
}

fn only<'a>(arguments: &[&'a str]) -> Option<&'a str> {
    if let [one] = arguments { Some(one) } else { None }
}

fn split_at_keyword<'a>(text: &'a str, keyword: &str, lexis: Lexis) -> Option<[&'a str; 2]> {
    let mut cursor = Cursor::new(text, lexis);
    let mut depth = 0_usize;
    while let Some(item) = cursor.next() {
        match item.text {
            "(" | "{" => depth += 1,
            ")" | "}" => depth = depth.saturating_sub(1),
            _ if depth == 0 && item.start > 0 && item.is(keyword) => {
                let before = text.get(..item.start)?.trim_ascii_end();
                return Some([before, text.get(cursor.peek()?.start..)?]);
            }
            _ => {}
        }
    }
    None
}

fn field_function(field: &str) -> Option<Function> {
    Some(match Interval::named(field)? {
        Interval::Year => Function::Year,
        Interval::Quarter => Function::Quarter,
        Interval::Month => Function::Month,
        Interval::Week => Function::Week,
        Interval::Day => Function::DayOfMonth,
        Interval::Hour => Function::Hour,
        Interval::Minute => Function::Minute,
        Interval::Second => Function::Second,
        Interval::FracSecond => return None,
    })
}
