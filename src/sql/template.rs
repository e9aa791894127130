//! Fills templates, and builds those that several grammars share.

use super::Argument;

/// `template` with its arguments in place, or none if that is longer than `limit`.
pub(super) fn fill(template: &str, arguments: &[impl AsRef<str>], limit: usize) -> Option<String> {
    let mut pieces = template.split('$');
    let mut text = pieces.next()?.to_owned();
    for piece in pieces {
        let digit = piece.bytes().next().and_then(|digit| digit.checked_sub(b'1'));
        match digit.filter(|&index| index < 9).and_then(|index| arguments.get(usize::from(index))) {
            Some(argument) => text.extend([argument.as_ref(), piece.get(1..)?]),
            None => text.extend(["$", piece]),
        }
        if text.len() > limit {
            return None;
        }
    }
    (text.len() <= limit).then_some(text)
}

/// `RAND(seed)`: a value in [0, 1) that depends on the 64-bit integer `seed` alone.
///
/// `double` names the database's floating-point type.
pub(crate) fn seeded_random(seed: &str, double: &str) -> String {
    const PRIME: u32 = 2_147_483_647;
    let mixed = format!("(({seed} % {PRIME} + {PRIME}) * 48271 + 1013904223) % {PRIME}");
    // A cube, so that neighbouring seeds give unrelated values.
    let cube = format!("({mixed}) * ({mixed}) % {PRIME} * ({mixed}) % {PRIME}");
    format!("(CAST({cube} AS {double}) / {PRIME})")
}

/// The digits that follow the first letter of a Soundex code, unpadded.
///
/// `word` is in upper case and starts with a letter. `flags` ends a call of `REGEXP_REPLACE` so
/// that it replaces every match.
pub(crate) fn soundex_digits(word: &str, flags: &str) -> String {
    let sounds = ["[^BFPVCGJKQSXZDTLMNR]", "[BFPV]+", "[CGJKQSXZ]+", "[DT]+", "L+", "[MN]+", "R+"];
    let coded = sounds.iter().enumerate().fold(word.to_owned(), |text, (digit, letters)| {
        format!("REGEXP_REPLACE({text}, '{letters}', '{digit}'{flags})")
    });
    format!("REPLACE(SUBSTR({coded}, 2), '0', '')")
}

/// `DIFFERENCE`: in how many of their four places the codes of `$1` and `$2` agree.
///
/// `integer` is the type to which a truth value is cast.
pub(crate) fn soundex_agreement(soundex: impl Fn(&str) -> String, integer: &str) -> String {
    let (first, second) = (soundex("$1"), soundex("$2"));
    let places = [1, 2, 3, 4].map(|place| {
        format!("CAST(SUBSTR({first}, {place}, 1) = SUBSTR({second}, {place}, 1) AS {integer})")
    });
    format!("({})", places.join(" + "))
}

/// `SUBSTRING` as standard SQL has it: positions before the first count, but hold nothing.
///
/// `greatest` names a function of two integers that is NULL if either is.
pub(crate) fn substring(text: &str, start: &str, length: Option<&str>, greatest: &str) -> String {
    let first = at_least(1, start, greatest);
    let Some(length) = length else { return format!("SUBSTR({text}, {first})") };
    let kept =
        if first == start { length.to_owned() } else { format!("{length} + {start} - {first}") };
    format!("SUBSTR({text}, {first}, {})", at_least(0, &kept, greatest))
}

/// The integer `value`, raised to `floor`.
pub(crate) fn at_least(floor: i32, value: &str, greatest: &str) -> String {
    match value.parse::<i32>() {
        Ok(known) => known.max(floor).to_string(),
        Err(_) => format!("{greatest}({value}, {floor})"),
    }
}

/// `LOCATE` from a `start`, given the position `found` in the rest of a text of `length`.
pub(crate) fn locate_from(found: &str, start: &str, length: &str) -> String {
    let inside = format!("{found} > 0 AND {start} BETWEEN 1 AND {length} + 1");
    format!("(CASE WHEN {inside} THEN {found} + {start} - 1 ELSE {found} * 0 END)")
}

/// `text` with the words for the truth values turned into numbers.
pub(crate) fn truth_as_number(text: &str) -> String {
    format!("CASE LOWER({text}) WHEN 'true' THEN '1' WHEN 'false' THEN '0' ELSE {text} END")
}

/// The integer literal at `index` (from 0), or else `cast` of the argument's place in a template.
pub(crate) fn integer(arguments: &[Argument], index: usize, cast: fn(&str) -> String) -> String {
    match arguments.get(index).and_then(Argument::integer) {
        Some(literal) => literal.to_string(),
        None => cast(&format!("${}", index + 1)),
    }
}
