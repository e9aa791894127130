//! The function escapes that the driver translates wrongly, where a dialect leaves them to it.

use crate::dialect::transactions::words;
use crate::error::{Result, SqlError};
use crate::sql::{Lexis, Part};

/// For these types it drops the conversion, and leaves the value as it is.
const NOT_CONVERTED: [&str; 8] =
    ["TINYINT", "DATE", "TIME", "TIMESTAMP", "BINARY", "VARBINARY", "LONGVARBINARY", "GUID"];

pub(super) fn refuse_mistranslated(part: &Part) -> Result<()> {
    if !part.text.contains("{fn ") {
        return Ok(());
    }
    let all = Vec::from_iter(words(&part.text, Lexis { dollar_quotes: true, ..Lexis::STANDARD }));
    for start in 0..all.len() {
        let ["{", "fn", name, "(", rest @ ..] = &all[start..] else { continue };
        let problem = match (*name, &later_arguments(rest)[..]) {
            ("CONVERT", [target]) => match target.trim_start_matches("SQL_") {
                name if NOT_CONVERTED.contains(&name) => {
                    format!("would ignore {{fn CONVERT}} to {name}; use CAST")
                }
                _ => continue,
            },
            ("LOCATE", [_, _]) => {
                "gives a position for {fn LOCATE} with a start even if nothing is found; use strpos"
                    .to_owned()
            }
            _ => continue,
        };
        return Err(SqlError::unsupported(format!("psqlODBC {problem}")));
    }
    Ok(())
}

/// The first word of each argument but the first. `words` follow the opening parenthesis.
fn later_arguments<'a>(words: &[&'a str]) -> Vec<&'a str> {
    let (mut depth, mut found) = (0, Vec::new());
    for pair in words.windows(2) {
        match pair[0] {
            "(" | "[" => depth += 1,
            ")" | "]" if depth == 0 => break,
            ")" | "]" => depth -= 1,
            "," if depth == 0 => found.push(pair[1]),
            _ => {}
        }
    }
    found
}
