//! `UCASE` and `LCASE` for all of Unicode. SQLite's own functions change only ASCII letters.

use std::sync::OnceLock;

use crate::sql::{Argument, Lexis, quote_literal};

/// These would lose their meaning inside a subquery.
const AGGREGATES: &[&str] = &[
    "avg",
    "count",
    "group_concat",
    "json_group_array",
    "json_group_object",
    "max",
    "min",
    "over",
    "string_agg",
    "sum",
    "total",
];

pub(super) static UPPER: LetterCase = LetterCase::new("upper", |c| single(c, c.to_uppercase()));
pub(super) static LOWER: LetterCase = LetterCase::new("lower", |c| single(c, c.to_lowercase()));

pub(super) struct LetterCase {
    built_in: &'static str,
    convert: fn(char) -> char,
    unicode_template: OnceLock<String>,
}

impl LetterCase {
    const fn new(built_in: &'static str, convert: fn(char) -> char) -> Self {
        Self { built_in, convert, unicode_template: OnceLock::new() }
    }

    pub fn template(&self, argument: &Argument) -> String {
        // A dollar sign would be read as a place in the template.
        let literal = argument.text().filter(|text| !text.contains('$')).and_then(|text| {
            quote_literal(&text.chars().map(self.convert).collect::<String>(), Lexis::STANDARD).ok()
        });
        match literal {
            Some(literal) => literal,
            None if argument.in_definition || argument.mentions(AGGREGATES) => {
                format!("{}($1)", self.built_in)
            }
            None => self.unicode_template.get_or_init(|| self.by_lookup()).clone(),
        }
    }

    /// Replaces one distinct character at a time, until only ASCII is left to look at.
    fn by_lookup(&self) -> String {
        let pairs = ('\u{80}'..='\u{FFFF}').map(|c| (c, (self.convert)(c)));
        let (from, to): (String, String) = pairs.filter(|(from, to)| from != to).unzip();
        let (built_in, next) = (self.built_in, "substr(rest, 1, 1)");
        let converted = format!("nullif(substr('{to}', instr('{from}', {next}), 1), '')");
        format!(
            "iif(length(CAST($1 AS BLOB)) > length(CAST($1 AS TEXT)), \
             (WITH RECURSIVE odbridge_case(done, rest) AS (SELECT {built_in}($1), $1 UNION ALL \
             SELECT replace(done, {next}, coalesce({converted}, {next})), \
             replace(rest, {next}, '') FROM odbridge_case WHERE length(rest) > 0) \
             SELECT done FROM odbridge_case WHERE length(rest) = 0), {built_in}($1))"
        )
    }
}

/// A letter that would become several, such as `ß`, stays as it is.
fn single(letter: char, mut converted: impl ExactSizeIterator<Item = char>) -> char {
    if converted.len() == 1 { converted.next().unwrap_or(letter) } else { letter }
}
