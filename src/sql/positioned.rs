//! The clauses of positioned updates: `FOR UPDATE [OF ...]` and `WHERE CURRENT OF`.

use std::ops::Range;

use super::cursor::Cursor;
use super::{Lexis, Name, Part, Shape, TableName, select};

/// `CURRENT OF name`, after the `WHERE` of an `UPDATE` or `DELETE`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct CurrentOf {
    pub cursor: Name,
    pub range: Range<usize>,
}

pub(super) fn current_of(mut cursor: Cursor<'_>) -> Option<CurrentOf> {
    skip_to(&mut cursor, "WHERE")?;
    let start = cursor.peek()?.start;
    (cursor.eat(&["CURRENT"]) && cursor.eat(&["OF"])).then_some(())?;
    let name = Name::read(&mut cursor)?;
    Some(CurrentOf { cursor: name, range: start..cursor.previous?.end() })
}

/// Reads through the next `keyword` outside parentheses, and gives its offset.
fn skip_to(cursor: &mut Cursor<'_>, keyword: &str) -> Option<usize> {
    loop {
        match cursor.next()? {
            item if item.is(keyword) => return Some(item.start),
            item if item.is("(") => drop(cursor.list()),
            _ => {}
        }
    }
}

/// Blanks out the columns of a `FOR UPDATE OF`, which few databases take and none needs, and the
/// whole clause where a transaction is safe without locks on rows.
pub(super) fn simplify_for_update(part: &mut Part, lexis: Lexis, locks_rows: bool) -> Option<()> {
    let (Shape::Query(query), text) = (&mut part.shape, &mut part.text.0) else { return None };
    query.locks.then_some(())?;
    let mut cursor = Cursor::new(text, lexis);
    let mut start = skip_to(&mut cursor, "FOR")?;
    while !cursor.eat(&["UPDATE"]) {
        start = skip_to(&mut cursor, "FOR")?;
    }
    let after_update = cursor.previous?.end();
    // In a join the list tells which tables to lock.
    let plain = || !locks_rows || select::table_select(text, lexis).is_ok();
    let names_columns = cursor.at(&["OF"]) && plain();
    while names_columns && cursor.eat(&["OF", ","]) {
        TableName::read(&mut cursor)?;
    }
    let unwanted = if locks_rows { after_update } else { start }..cursor.previous?.end();
    text.replace_range(unwanted.clone(), &" ".repeat(unwanted.len()));
    text.truncate(text.trim_end_matches(' ').len());
    query.for_update_of = names_columns;
    Some(())
}
