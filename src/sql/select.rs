//! Tells whether each row of a query is one row of one table, and finds the query's pieces.

use std::ops::Range;

use super::cursor::{Cursor, Item};
use super::{Lexis, Name, TableName, TokenKind};

/// `SELECT items FROM table [alias] ...`, with no join, grouping or set operation.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct TableSelect {
    pub items: Vec<SelectItem>,
    /// The offset at which the last item ends.
    pub items_end: usize,
    pub table: TableName,
    /// It leaves out the tables that inherit from that one.
    pub only: bool,
    /// As written.
    pub alias: Option<String>,
    /// Its locking clause after a space, without options; or nothing.
    pub lock: &'static str,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum SelectItem {
    /// `*` or `t.*`.
    All,
    Column(Name),
    Expression,
}

const NOT_PLAIN: &str = "it is not a plain SELECT from a table";
const JOIN: &str = "it joins tables";
const AGGREGATE: &str = "it has an aggregate or a window function";

const CLAUSES: &[&str] = &[
    "WHERE",
    "GROUP",
    "HAVING",
    "WINDOW",
    "ORDER",
    "LIMIT",
    "OFFSET",
    "FETCH",
    "FOR",
    "LOCK",
    "UNION",
    "INTERSECT",
    "EXCEPT",
    "MINUS",
];
const JOINS: &[&str] =
    &[",", "JOIN", "STRAIGHT_JOIN", "INNER", "LEFT", "RIGHT", "FULL", "CROSS", "NATURAL", "OUTER"];
const TABLE_HINTS: &[&str] =
    &["USE", "FORCE", "IGNORE", "INDEXED", "NOT", "PARTITION", "TABLESAMPLE", "WITH"];
/// Of several arguments they are scalar functions.
const EXTREMES: &[&str] = &["MIN", "MAX"];
const AGGREGATES: &[&str] = &[
    "COUNT",
    "SUM",
    "AVG",
    "TOTAL",
    "EVERY",
    "GROUP_CONCAT",
    "STRING_AGG",
    "LISTAGG",
    "ARRAY_AGG",
    "BIT_AND",
    "BIT_OR",
    "BIT_XOR",
    "BOOL_AND",
    "BOOL_OR",
    "STD",
    "STDDEV",
    "STDDEV_POP",
    "STDDEV_SAMP",
    "VARIANCE",
    "VAR_POP",
    "VAR_SAMP",
    "JSON_ARRAYAGG",
    "JSON_OBJECTAGG",
    "JSON_GROUP_ARRAY",
    "JSON_GROUP_OBJECT",
];

/// The query's pieces, or why its rows are not those of one table.
pub(crate) fn table_select(text: &str, lexis: Lexis) -> Result<TableSelect, &'static str> {
    let mut cursor = Cursor::new(text, lexis);
    if !cursor.eat(&["SELECT"]) {
        return Err(NOT_PLAIN);
    }
    cursor.eat(&["ALL"]);
    let (mut items, mut items_end) = (Vec::new(), 0);
    while items.is_empty() || cursor.eat(&[","]) {
        let range = read_item(&mut cursor)?;
        items.push(classify(Cursor::new(&text[range.clone()], lexis))?);
        items_end = range.end;
    }
    if !cursor.eat(&["FROM"]) || cursor.at(&["LATERAL"]) {
        return Err(NOT_PLAIN);
    }
    let only = lexis.only_is_reserved && cursor.eat(&["ONLY"]);
    let table = TableName::read(&mut cursor).ok_or(NOT_PLAIN)?;
    let is_keyword = cursor.at(CLAUSES) || cursor.at(JOINS) || cursor.at(TABLE_HINTS);
    let has_alias = cursor.eat(&["AS"]) || !is_keyword && cursor.peek().is_some_and(is_name);
    let alias = has_alias.then(|| cursor.next()).flatten().map(|item| item.text.to_owned());
    // The arguments of a function, or new names for the columns.
    if cursor.at(&["("]) || table.sql.eq_ignore_ascii_case("ONLY") {
        return Err(NOT_PLAIN);
    }
    let lock = check_rest(&mut cursor)?;
    if cursor.saw_hint && lexis.executable_comments {
        return Err("a comment holds part of it");
    }
    Ok(TableSelect { items, items_end, table, only, alias, lock })
}

fn is_name(item: Item<'_>) -> bool {
    matches!(item.kind, TokenKind::Word | TokenKind::QuotedName)
}

fn read_item(cursor: &mut Cursor<'_>) -> Result<Range<usize>, &'static str> {
    let start = cursor.peek().ok_or(NOT_PLAIN)?.start;
    // For each open bracket, whether it is of a `MIN` or `MAX` that has one argument so far.
    let (mut open, mut end) = (Vec::new(), start);
    loop {
        let follows = |words| cursor.previous.is_some_and(|item| item.is_any(words));
        let (is_label, compares) = (follows(&["AS"]), follows(&["IS", "NOT"]));
        let is_extreme = follows(EXTREMES);
        let ends = cursor.at(&[","]) || cursor.at(&["FROM"]) && !follows(&["DISTINCT", "AS"]);
        if open.is_empty() && ends {
            return if end > start { Ok(start..end) } else { Err(NOT_PLAIN) };
        }
        let item = cursor.next().ok_or(NOT_PLAIN)?;
        match item.text {
            "(" if cursor.at(&["SELECT", "WITH"]) => drop(cursor.list()),
            "(" | "[" | "{" => open.push(is_extreme && item.text == "("),
            ")" | "]" | "}" if open.last() == Some(&true) => return Err(AGGREGATE),
            ")" | "]" | "}" => drop(open.pop()),
            "," => open.last_mut().into_iter().for_each(|has_one| *has_one = false),
            _ if is_label => {}
            _ if item.is_any(&["DISTINCT", "DISTINCTROW"]) && !compares => {
                return Err("it has DISTINCT");
            }
            _ if item.is("OVER") || item.is_any(AGGREGATES) && cursor.at(&["("]) => {
                return Err(AGGREGATE);
            }
            _ if open.is_empty() && item.is_any(&["UNION", "INTERSECT", "EXCEPT"]) => {
                return Err(NOT_PLAIN);
            }
            _ => {}
        }
        end = cursor.previous.map_or(end, |last| last.end());
    }
}

fn classify(mut cursor: Cursor<'_>) -> Result<SelectItem, &'static str> {
    if cursor.clone().last().is_some_and(|item| item.is("*")) {
        // `(value).*` spreads the fields of a composite.
        return if cursor.any(|item| item.is(")")) { Err(NOT_PLAIN) } else { Ok(SelectItem::All) };
    }
    let constants = ["NULL", "TRUE", "FALSE", "CURRENT_DATE", "CURRENT_TIME", "CURRENT_TIMESTAMP"];
    let named = cursor.peek().is_some_and(is_name) && !cursor.at(&constants);
    let name = named.then(|| TableName::read(&mut cursor)?.parts.pop()).flatten();
    let labelled = cursor.eat(&["AS"]);
    if labelled || cursor.peek().is_some_and(is_name) && !cursor.at(&["ISNULL", "NOTNULL"]) {
        cursor.next();
    }
    Ok(name.filter(|_| cursor.peek().is_none()).map_or(SelectItem::Expression, SelectItem::Column))
}

/// Gives the locking clause.
fn check_rest(cursor: &mut Cursor<'_>) -> Result<&'static str, &'static str> {
    let (mut in_from, mut lock) = (true, "");
    while let Some(item) = cursor.next() {
        if item.is("(") {
            cursor.list();
        } else if in_from && item.is_any(JOINS) {
            return Err(JOIN);
        } else if item.is_any(&["UNION", "INTERSECT", "EXCEPT", "MINUS"]) {
            return Err("it has a set operation");
        } else if item.is("HAVING") || item.is("GROUP") && cursor.at(&["BY"]) {
            return Err("it groups rows");
        } else if item.is("FOR") && cursor.at(&["UPDATE"]) {
            lock = " FOR UPDATE";
        } else if item.is("LOCK") && cursor.clone().take(3).last().is_some_and(|it| it.is("MODE")) {
            lock = " LOCK IN SHARE MODE";
        }
        // `FOR` also starts a period of time, after which a join may follow.
        in_from &= !item.is_any(CLAUSES) || item.is("FOR") && !cursor.at(&["UPDATE", "SHARE"]);
    }
    Ok(lock)
}
