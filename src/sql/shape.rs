//! What a statement does, as far as its keywords tell.

use std::ops::Range;

use super::control::{self, Control};
use super::cursor::{Cursor, Item};
use super::positioned::{self, CurrentOf};
use super::{Lexis, Name, TableName, TokenKind};
use crate::types::JdbcType;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// Surely returns rows.
    Query,
    /// `INSERT` or `REPLACE`.
    Insert,
    Update,
    Delete,
    Merge,
    /// `CREATE`, `DROP`, `GRANT` and the like: surely returns no rows.
    Definition,
    Call,
    /// Starts a transaction.
    Begin,
    /// The plain form, which ends the transaction and nothing more.
    Commit,
    /// The plain form, which ends the transaction and nothing more.
    Rollback,
    Other,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Shape {
    pub kind: Kind,
    /// The first keyword of the text, in upper case.
    pub verb: String,
    /// Present in transaction SQL.
    pub control: Option<Control>,
    /// Has a top-level `RETURNING`.
    pub returning: bool,
    /// The table that it changes.
    pub target: Option<TableName>,
    /// A query without `INTO`, a locking clause or a data-modifying `WITH`.
    pub streamable: bool,
    /// A query that can stand in the `FROM` clause of another.
    pub nestable: bool,
    /// A query whose `WITH` changes rows.
    pub modifies: bool,
    /// It selects or returns `*`, so its columns change with its tables.
    pub open_columns: bool,
    pub values: Option<ValuesInsert>,
    /// A query that said `FOR UPDATE OF`, as one does for positioned updates.
    pub for_update_of: bool,
    pub current_of: Option<CurrentOf>,
    /// The keys that an `INSERT` was rewritten to give, where they do not come as its rows.
    pub key_columns: Vec<(String, JdbcType)>,
}

impl Shape {
    /// A query or a write, which steers no transaction.
    #[inline]
    pub fn is_plain(&self) -> bool {
        matches!(self.kind, Kind::Query | Kind::Insert | Kind::Update | Kind::Delete | Kind::Merge)
    }

    /// Whether running it again could be quicker for having been prepared.
    #[inline]
    pub fn is_worth_a_plan(&self) -> bool {
        self.is_plain() || self.kind == Kind::Call
    }

    /// A query that changes nothing, as far as its text tells.
    pub fn only_reads(&self) -> bool {
        self.kind == Kind::Query && !self.modifies
    }
}

/// Exactly `INSERT INTO name [(columns)] VALUES (?, ?, ...)`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ValuesInsert {
    /// The offset of the tuple's `(`.
    pub tuple_start: usize,
    pub columns: Vec<Name>,
}

/// A call of a procedure or function.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Call {
    pub routine: TableName,
    /// Parameter 0 is the function's result.
    pub returns_value: bool,
    /// It was written `{call ...}`, which may also be of a function.
    pub escaped: bool,
    /// Where each argument stands in the text.
    pub arguments: Vec<Range<usize>>,
}

const CHANGES: &[&str] = &["INSERT", "REPLACE", "UPDATE", "DELETE", "MERGE"];
const QUERIES: &[&str] = &["SELECT", "VALUES", "TABLE"];

/// `returns_value` says that `text` was `{? = call ...}`.
pub(super) fn analyse(text: &str, lexis: Lexis, returns_value: bool) -> (Shape, Option<Call>) {
    let mut cursor = Cursor::new(text, lexis);
    let verb = cursor.clone().find(|item| item.kind == TokenKind::Word);
    let mut shape = Shape {
        kind: Kind::Other,
        verb: verb.map(|verb| verb.text.to_ascii_uppercase()).unwrap_or_default(),
        control: None,
        returning: false,
        target: None,
        streamable: false,
        nestable: false,
        modifies: false,
        key_columns: Vec::new(),
        open_columns: text.contains('*') && has_star_item(cursor.clone()),
        values: None,
        for_update_of: false,
        current_of: None,
    };
    if lexis.executable_comments && cursor.saw_hint && !text.starts_with("/*+") {
        // The real verb may be inside the comment.
        return (shape, None);
    }
    if returns_value || shape.verb == "CALL" {
        shape.kind = Kind::Call;
        return (shape, call(cursor, returns_value));
    }
    let start = cursor.clone();
    shape.kind = match shape.verb.as_str() {
        "SHOW" | "EXPLAIN" | "DESCRIBE" | "DESC" => Kind::Query,
        "CREATE" | "ALTER" | "DROP" | "TRUNCATE" | "GRANT" | "REVOKE" | "RENAME" | "COMMENT" => {
            Kind::Definition
        }
        "BEGIN" | "START" if begins_transaction(cursor.clone()) => Kind::Begin,
        "COMMIT" | "END" if is_plain_ending(cursor.clone()) => Kind::Commit,
        "ROLLBACK" | "ABORT" if is_plain_ending(cursor.clone()) => Kind::Rollback,
        _ => {
            shape.values = values_insert(cursor.clone());
            data_statement(&mut cursor, lexis, &mut shape)
        }
    };
    shape.control = control::read(shape.kind, start);
    (shape, None)
}

fn has_star_item(mut cursor: Cursor) -> bool {
    while let Some(item) = cursor.next() {
        let ends_item = |cursor: &mut Cursor| cursor.peek().is_none() || cursor.at(&[",", "FROM"]);
        if item.is(".") && cursor.at(&["*"]) || item.is("*") && ends_item(&mut cursor) {
            return true;
        }
    }
    false
}

pub(super) fn begins_transaction(mut cursor: Cursor) -> bool {
    if cursor.eat(&["START"]) {
        return cursor.at(&["TRANSACTION"]);
    }
    cursor.next();
    if cursor.eat(&["NOT"]) {
        return cursor.at(&["DEFERRABLE"]);
    }
    cursor.peek().is_none()
        || cursor.at(&[";", "WORK", "TRANSACTION", "TRAN", "ISOLATION", "READ", "DEFERRABLE"])
        || cursor.at(&["DEFERRED", "IMMEDIATE", "EXCLUSIVE"])
}

fn is_plain_ending(mut cursor: Cursor) -> bool {
    cursor.next();
    cursor.eat(&["WORK", "TRANSACTION"]);
    cursor.peek().is_none()
}

fn call(mut cursor: Cursor, returns_value: bool) -> Option<Call> {
    cursor.find(|item| item.kind == TokenKind::Word)?;
    let routine = TableName::read(&mut cursor)?;
    let arguments = if cursor.eat(&["("]) { cursor.list()? } else { Vec::new() };
    Some(Call { routine, returns_value, escaped: false, arguments })
}

fn data_statement(cursor: &mut Cursor, lexis: Lexis, shape: &mut Shape) -> Kind {
    let mut clauses = Clauses::default();
    let mut verb = clauses.next(cursor);
    while verb.is_some_and(|item| item.is("(")) {
        verb = clauses.next(cursor);
    }
    if verb.is_some_and(|item| item.is("WITH")) {
        verb = clauses.verb_after_with(cursor);
    }
    let Some(verb) = verb else { return Kind::Other };
    let kind = match verb {
        _ if verb.is_any(QUERIES) || verb.is("(") => Kind::Query,
        _ if verb.is_any(&["INSERT", "REPLACE"]) => Kind::Insert,
        _ if verb.is("UPDATE") => Kind::Update,
        _ if verb.is("DELETE") => Kind::Delete,
        _ if verb.is("MERGE") => Kind::Merge,
        _ => return Kind::Other,
    };
    if kind != Kind::Query {
        shape.target = target(cursor.clone());
    }
    if matches!(kind, Kind::Update | Kind::Delete) {
        shape.current_of = positioned::current_of(cursor.clone());
    }
    clauses.into = false;
    while clauses.next(cursor).is_some() {}
    if kind != Kind::Query {
        shape.returning = clauses.returning;
        return kind;
    }
    shape.modifies = clauses.modifies;
    shape.open_columns |= clauses.whole_table;
    let hides_clauses = cursor.saw_hint && lexis.executable_comments;
    shape.nestable = !(clauses.into || clauses.modifies || hides_clauses || clauses.unbalanced());
    shape.streamable = !(clauses.into || clauses.locks || clauses.modifies || hides_clauses);
    if clauses.into { Kind::Other } else { Kind::Query }
}

/// The clauses that the tokens read so far have shown.
#[derive(Default)]
struct Clauses {
    depth: usize,
    closed_too_many: bool,
    into: bool,
    locks: bool,
    modifies: bool,
    returning: bool,
    /// `TABLE t`, which is `SELECT * FROM t`.
    whole_table: bool,
}

impl Clauses {
    /// Inside parentheses, such a text could turn into valid SQL.
    fn unbalanced(&self) -> bool {
        self.closed_too_many || self.depth > 0
    }

    fn next<'a>(&mut self, cursor: &mut Cursor<'a>) -> Option<Item<'a>> {
        let is_alias = cursor.previous.is_some_and(|previous| previous.is("AS"));
        let item = cursor.next()?;
        match item.text {
            "(" => self.depth += 1,
            ")" if self.depth == 0 => self.closed_too_many = true,
            ")" => self.depth -= 1,
            _ if item.kind != TokenKind::Word || is_alias => {}
            _ if item.is("TABLE") => self.whole_table = true,
            _ if item.is("INTO") => self.into = true,
            _ if item.is("RETURNING") => self.returning |= self.depth == 0,
            _ if item.is("FOR") => self.locks |= cursor.at(&["UPDATE", "SHARE", "NO", "KEY"]),
            _ if item.is("LOCK") => self.locks |= cursor.at(&["IN"]),
            _ => {}
        }
        Some(item)
    }

    /// Reads the common table expressions, and the token that starts the main statement.
    fn verb_after_with<'a>(&mut self, cursor: &mut Cursor<'a>) -> Option<Item<'a>> {
        let outside = self.depth;
        loop {
            let previous = cursor.previous?;
            let at_top = self.depth == outside;
            let item = self.next(cursor)?;
            let is_verb = item.is_any(QUERIES) || item.is_any(CHANGES);
            let is_name = previous.is_any(&["WITH", "RECURSIVE", ",", "BY", "SET", "CYCLE"]);
            if at_top && ((is_verb && !is_name) || (item.is("(") && previous.is(")"))) {
                return Some(item);
            }
            // `INSERT(` and `REPLACE(` are functions.
            self.modifies |=
                previous.is_any(&["(", ")"]) && item.is_any(CHANGES) && !cursor.at(&["("]);
        }
    }
}

/// The name after the verb and its modifiers.
fn target(mut cursor: Cursor) -> Option<TableName> {
    if cursor.eat(&["OR"]) {
        cursor.next();
    }
    let modifiers = ["LOW_PRIORITY", "HIGH_PRIORITY", "DELAYED", "QUICK", "IGNORE"];
    while eat_modifier(&mut cursor, &modifiers) {}
    cursor.eat(&["INTO", "FROM"]);
    eat_modifier(&mut cursor, &["ONLY"]);
    TableName::read(&mut cursor)
}

/// Takes one of `modifiers`, unless it is the table's name.
fn eat_modifier(cursor: &mut Cursor, modifiers: &[&str]) -> bool {
    let mut ahead = cursor.clone();
    let found = ahead.eat(modifiers)
        && ahead.peek().is_some()
        && !ahead.at(&[".", "(", "SET", "AS", "VALUES", "WHERE", "SELECT"]);
    found && cursor.next().is_some()
}

fn values_insert(mut cursor: Cursor) -> Option<ValuesInsert> {
    let require = |found: bool| found.then_some(());
    require(cursor.eat(&["INSERT"]) && cursor.eat(&["INTO"]))?;
    TableName::read(&mut cursor)?;
    let mut columns = Vec::new();
    if cursor.eat(&["("]) {
        while columns.is_empty() || cursor.eat(&[","]) {
            columns.push(Name::read(&mut cursor)?);
        }
        require(cursor.eat(&[")"]))?;
    }
    require(cursor.eat(&["VALUES"]))?;
    let tuple_start = cursor.peek()?.start;
    require(cursor.eat(&["("]) && cursor.eat_kind(TokenKind::Marker))?;
    while cursor.eat(&[","]) {
        require(cursor.eat_kind(TokenKind::Marker))?;
    }
    require(cursor.eat(&[")"]) && cursor.peek().is_none() && !cursor.saw_hint)?;
    Some(ValuesInsert { tuple_start, columns })
}
