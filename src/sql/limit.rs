//! The `LIMIT` of a query.

use std::ops::Range;

use super::cursor::Cursor;
use super::{Builder, Lexis, Part, Plain};

enum Limit {
    /// It has none, and one could stand at this offset.
    Absent(usize),
    /// A number, and where it is written.
    Rows(u64, Range<usize>),
    Unclear,
}

impl Plain<'_> {
    /// Whether it reads a table, or gives a function arguments from which to make rows.
    pub fn may_be_long(self, lexis: Lexis) -> bool {
        let mut cursor = Cursor::new(&self.text, lexis);
        while let Some(item) = cursor.next() {
            if item.is_any(&["FROM", "TABLE"]) || item.is("(") && !cursor.at(&[")"]) {
                return true;
            }
        }
        false
    }

    /// Whether its own `LIMIT` allows no more than `rows`.
    pub fn has_limit_within(self, rows: u64, lexis: Lexis) -> bool {
        matches!(find(self, lexis), Limit::Rows(own, _) if own <= rows)
    }

    /// The query with a `LIMIT` of `rows`. `None` if its own is as low, or is not a number.
    pub fn with_limit(self, rows: u64, lexis: Lexis) -> Option<Part> {
        let (place, text) = match find(self, lexis) {
            Limit::Absent(at) => (at..at, format!(" LIMIT {rows} ")),
            Limit::Rows(own, place) if own > rows => (place, rows.to_string()),
            _ => return None,
        };
        let (mut sql, rest) = (Builder::default(), place.end..self.text.len());
        let text = if rest.is_empty() { text.trim_end() } else { &text };
        sql.copy(self, 0..place.start).push(text).copy(self, rest);
        Some(sql.finish_as(self, &self.verb))
    }
}

fn find(query: Plain<'_>, lexis: Lexis) -> Limit {
    let mut cursor = Cursor::new(&query.text, lexis);
    let (mut found, mut has_body) = (Limit::Absent(query.text.len()), false);
    while let Some(item) = cursor.next() {
        if item.is("(") {
            cursor.list();
        } else if item.is_any(&["SELECT", "VALUES", "TABLE", "UNION", "INTERSECT", "EXCEPT"]) {
            has_body = true;
        } else if item.is("LIMIT") {
            let mut count = cursor.next();
            if cursor.eat(&[","]) {
                count = cursor.next();
            }
            let is_whole = cursor.peek().is_none() || cursor.at(&["OFFSET", "FOR", "LOCK"]);
            let rows = count.and_then(|it| Some((it.text.parse().ok()?, it.start..it.end())));
            let Some((rows, place)) = rows.filter(|_| is_whole) else { return Limit::Unclear };
            found = Limit::Rows(rows, place);
        } else if matches!(found, Limit::Absent(_)) {
            if item.is_any(&["OFFSET", "FETCH", "PROCEDURE"]) {
                return Limit::Unclear;
            }
            if item.is("FOR") && cursor.at(&["UPDATE", "SHARE"])
                || item.is("LOCK") && cursor.at(&["IN"])
            {
                found = Limit::Absent(item.start);
                break;
            }
        }
    }
    // A clause may hide in an executable comment, or inside parentheses round the whole query.
    let may_hide = cursor.saw_hint && query.text.to_ascii_uppercase().contains("LIMIT");
    if has_body && !may_hide { found } else { Limit::Unclear }
}
