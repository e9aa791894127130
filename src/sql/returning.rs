//! The `RETURNING` clause of a write: its items, and whether one can be appended.

use std::ops::Range;

use super::cursor::Cursor;
use super::shape::read_target;
use super::{Lexis, Plain, TokenKind};

/// What an `UPDATE` or a `DELETE` has that bears on a `RETURNING` at its end.
pub(crate) struct Scope {
    /// What the statement calls its table, if it names others too.
    pub own_table: Option<String>,
    /// It ends with `ORDER BY` or `LIMIT`.
    pub limited: bool,
}

impl Plain<'_> {
    /// Where each item of its `RETURNING` stands, with its label.
    pub fn returned_items(self, lexis: Lexis) -> Vec<Range<usize>> {
        let Some(start) = self.write().and_then(|write| write.returning) else { return Vec::new() };
        let mut cursor = Cursor::new(&self.text[start..], lexis);
        let mut items = Vec::new();
        // The first is the keyword itself, and the rest are commas.
        while cursor.next().is_some_and(|item| !item.is_any(&["ORDER", "LIMIT"])) {
            let Some(first) = cursor.peek() else { break };
            while cursor.peek().is_some() && !cursor.at(&[",", "ORDER", "LIMIT"]) {
                if cursor.next().is_some_and(|item| item.is("(")) {
                    cursor.list();
                }
            }
            let end = cursor.previous.map_or(0, |last| last.end()).max(first.start);
            items.push(start + first.start..start + end);
        }
        items
    }

    /// `None` for a `DELETE` that lists its tables before `FROM`.
    pub fn scope(self, lexis: Lexis) -> Option<Scope> {
        let mut cursor = Cursor::new(&self.text, lexis);
        while !cursor.eat(&["UPDATE", "DELETE"]) {
            if cursor.next()?.is("(") {
                cursor.list();
            }
        }
        let deletes = cursor.previous?.is("DELETE");
        let target = read_target(&mut cursor)?;
        cursor.eat(&["*"]);
        if deletes && cursor.at(&[",", ".", "FROM"]) {
            return None;
        }
        let is_name = |kind| matches!(kind, TokenKind::Word | TokenKind::QuotedName);
        let is_aliased = cursor.eat(&["AS"])
            || cursor.peek().is_some_and(|item| is_name(item.kind))
                && !cursor.at(&["SET", "USING", "WHERE", "ORDER", "LIMIT"]);
        let name = if is_aliased { cursor.next()?.text } else { &target.sql };
        let mut scope = Scope { own_table: None, limited: false };
        while let (Some(previous), Some(item)) = (cursor.previous, cursor.next()) {
            if item.is("(") {
                cursor.list();
            } else if item.is("USING") || item.is("FROM") && !previous.is("DISTINCT") {
                scope.own_table = Some(name.to_owned());
            }
            scope.limited |= item.is_any(&["ORDER", "LIMIT"]);
        }
        Some(scope)
    }
}
