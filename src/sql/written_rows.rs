//! Which rows an `INSERT` lists, and which a `DELETE` picks.

use std::ops::Range;

use super::cursor::Cursor;
use super::shape::read_target;
use super::{Lexis, Name, Plain, TokenKind};

/// What an `INSERT` gives a column.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Given {
    /// `NULL` or `DEFAULT`.
    Nothing,
    /// The marker of this parameter.
    Parameter(usize),
    /// A number or a string, at this place in the text.
    Literal(Range<usize>),
    Expression,
}

pub(crate) struct InsertedRows {
    /// `None` if it gives the table's columns in their order.
    pub columns: Option<Vec<Name>>,
    /// `None` if they come from a query.
    pub rows: Option<Vec<Vec<Given>>>,
    /// It may skip rows.
    pub ignores: bool,
}

impl Plain<'_> {
    /// `None` for a form that is not known.
    pub fn inserted_rows(self, lexis: Lexis) -> Option<InsertedRows> {
        let mut cursor = Cursor::new(&self.text, lexis);
        cursor.eat(&["INSERT", "REPLACE"]).then_some(())?;
        let ignores = cursor.clone().take(2).any(|item| item.is("IGNORE"));
        read_target(&mut cursor)?;
        let (mut columns, mut rows) = (None, Vec::new());
        if cursor.eat(&["SET"]) {
            let (names, row) = self.assignments(&mut cursor, lexis)?;
            (columns, rows) = (Some(names), vec![row]);
        } else if cursor.eat(&["("]) {
            let name = |range: Range<usize>| {
                let mut item = Cursor::new(&self.text[range], lexis);
                Name::read(&mut item).filter(|_| item.peek().is_none())
            };
            columns = Some(cursor.list()?.into_iter().map(name).collect::<Option<_>>()?);
        }
        if rows.is_empty() && cursor.eat(&["VALUES", "VALUE"]) {
            while rows.is_empty() || cursor.eat(&[","]) {
                cursor.eat(&["ROW"]);
                cursor.eat(&["("]).then_some(())?;
                rows.push(cursor.list()?.into_iter().map(|it| self.given(it, lexis)).collect());
            }
        }
        let is_understood = match rows.is_empty() {
            true => cursor.at(&["SELECT", "WITH", "TABLE", "("]),
            false => cursor.peek().is_none() || cursor.at(&["AS", "ON"]),
        };
        let hides_code = lexis.executable_comments && self.text.contains("/*!");
        let rows = Some(rows).filter(|rows| !rows.is_empty());
        (is_understood && !hides_code).then_some(InsertedRows { columns, rows, ignores })
    }

    fn assignments(self, cursor: &mut Cursor<'_>, lexis: Lexis) -> Option<(Vec<Name>, Vec<Given>)> {
        let (mut names, mut row) = (Vec::new(), Vec::new());
        while names.is_empty() || cursor.eat(&[","]) {
            names.push(Name::read(cursor)?);
            cursor.eat(&["="]).then_some(())?;
            let start = cursor.peek()?.start;
            while cursor.peek().is_some() && !cursor.at(&[",", "AS", "ON"]) {
                if cursor.next()?.is("(") {
                    cursor.list()?;
                }
            }
            row.push(self.given(start..cursor.previous?.end().max(start), lexis));
        }
        Some((names, row))
    }

    fn given(self, range: Range<usize>, lexis: Lexis) -> Given {
        let mut cursor = Cursor::new(&self.text[range.clone()], lexis);
        let is_signed = cursor.eat(&["-"]);
        let Some(item) = cursor.next().filter(|_| cursor.peek().is_none()) else {
            return Given::Expression;
        };
        match item.kind {
            TokenKind::Number => Given::Literal(range),
            _ if is_signed => Given::Expression,
            // In some modes double quotes make a name.
            TokenKind::String if item.text.starts_with('\'') => Given::Literal(range),
            TokenKind::Marker => {
                match self.markers.binary_search_by_key(&range.start, |it| it.offset) {
                    Ok(at) => Given::Parameter(self.markers[at].parameter),
                    Err(_) => Given::Expression,
                }
            }
            _ if item.is_any(&["NULL", "DEFAULT"]) => Given::Nothing,
            _ => Given::Expression,
        }
    }

    /// The offset of `FROM` in `DELETE FROM table [WHERE ...]`, if the condition depends on nothing
    /// but the row and the parameters, so that a query with it picks the same rows.
    pub fn deletes_from(self, lexis: Lexis) -> Option<usize> {
        const BEFORE_LISTS: &[&str] = &["WHERE", "AND", "OR", "XOR", "NOT", "IN"];
        const VARYING: &[&str] = &["SELECT", "TABLE", "ORDER", "LIMIT", "@", "CURRENT"];
        const CLOCKS: [&str; 3] = ["CURRENT_", "LOCALTIME", "UTC_"];
        let mut cursor = Cursor::new(&self.text, lexis);
        cursor.eat(&["DELETE"]).then_some(())?;
        let from = cursor.peek().filter(|item| item.is("FROM"))?.start;
        read_target(&mut cursor)?;
        (cursor.peek().is_none() || cursor.at(&["WHERE"])).then_some(())?;
        while let Some(item) = cursor.next() {
            let is_name = matches!(item.kind, TokenKind::Word | TokenKind::QuotedName);
            let calls = is_name && cursor.at(&["("]) && !item.is_any(BEFORE_LISTS);
            let upper = item.text.to_ascii_uppercase();
            if calls || item.is_any(VARYING) || CLOCKS.iter().any(|it| upper.starts_with(it)) {
                return None;
            }
        }
        (!cursor.saw_hint).then_some(from)
    }
}
