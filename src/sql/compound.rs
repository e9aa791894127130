//! Finds the end of a compound statement: SQL/PSM's, or PL/SQL's as `sql_mode=ORACLE` has it.
//!
//! No text is valid in both with different ends, so the mode need not be known, and a script may
//! change it. A wrong end gives the server half a statement or two of them, which it refuses.

use super::TokenKind;
use super::cursor::{Cursor, Item};
use super::split::{DATA_VERBS, plain_end, skip_to};

const CONTROLS: &[&str] = &["BEGIN", "DECLARE", "IF", "CASE", "LOOP", "WHILE", "REPEAT", "FOR"];
/// The other statements that can hold one of those words.
const OTHER_VERBS: &[&str] = &[
    "RETURN", "CALL", "DO", "CREATE", "ALTER", "DROP", "RENAME", "SIGNAL", "RESIGNAL", "SHOW",
    "PREPARE", "EXECUTE", "FLUSH", "XA",
];
const CHARACTERISTICS: &[&str] = &[
    "COMMENT",
    "CONTAINS",
    "DATA",
    "DEFINER",
    "DETERMINISTIC",
    "INVOKER",
    "LANGUAGE",
    "MODIFIES",
    "NO",
    "NOT",
    "READS",
    "SECURITY",
    "SQL",
];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Section {
    /// PL/SQL's declarations, which the next `BEGIN` continues.
    Declarations,
    Statements,
}

/// Takes `SET STATEMENT ... FOR`, after which any statement may stand.
pub(super) fn skip_statement_settings(cursor: &mut Cursor) {
    while cursor.at(&["SET"]) {
        let mut ahead = cursor.clone();
        let is_prefix = ahead.nth(1).is_some_and(|item| item.is("STATEMENT"))
            && skip_to(&mut ahead, &["FOR", ";"]).is_some_and(|item| item.is("FOR"));
        if !is_prefix {
            return;
        }
        *cursor = ahead;
    }
}

/// Reads a statement that defines a routine, and gives the offset of its semicolon.
pub(super) fn routine_end(cursor: &mut Cursor, routine: Item) -> Option<usize> {
    let header_ends: &[&str] = match routine {
        _ if routine.is("TRIGGER") => &["ROW", ";"],
        _ if routine.is("EVENT") => &["DO", ";"],
        _ => &["(", "RETURN", "AS", "IS", ";"],
    };
    let mut found = skip_to(cursor, header_ends)?;
    if found.is("(") {
        cursor.list()?;
        // Only in PL/SQL does a function's header go on with `RETURN`.
        if !(routine.is("FUNCTION") && cursor.at(&["RETURN"])) {
            while cursor.eat(CHARACTERISTICS) || cursor.eat_kind(TokenKind::String) {}
        }
        if cursor.at(&["AS", "IS"]) || routine.is("FUNCTION") && cursor.at(&["RETURN"]) {
            found = cursor.next()?;
        }
    }
    if found.is("RETURN") {
        found = skip_to(cursor, &["AS", "IS", ";"])?;
    }
    if found.is(";") {
        return Some(found.start);
    }
    if found.is_any(&["AS", "IS"]) {
        return sections_end(cursor, vec![Section::Declarations]);
    }
    skip_to_body(cursor);
    statement_end(cursor)
}

/// Reads one statement, and gives the offset of its semicolon.
pub(super) fn statement_end(cursor: &mut Cursor) -> Option<usize> {
    sections_end(cursor, Vec::new())
}

/// Keywords count only where a statement starts: elsewhere `IF` and `REPEAT` are functions, and
/// `BEGIN` and `END` may be columns.
fn sections_end(cursor: &mut Cursor, mut open: Vec<Section>) -> Option<usize> {
    let mut in_handler = false;
    loop {
        skip_label(cursor);
        skip_statement_settings(cursor);
        let (nested, declares) = (!open.is_empty(), open.last() == Some(&Section::Declarations));
        let follows_handler = std::mem::take(&mut in_handler);
        if cursor.eat(&["BEGIN"]) {
            open.truncate(open.len() - usize::from(declares && !follows_handler));
            open.push(Section::Statements);
            cursor.eat(&["NOT"]);
            cursor.eat(&["ATOMIC"]);
        } else if !nested && cursor.eat(&["DECLARE"]) {
            open.push(Section::Declarations);
        } else if declares && cursor.eat(&["PROCEDURE", "FUNCTION"]) {
            if !skip_to(cursor, &["AS", "IS", ";"])?.is(";") {
                open.push(Section::Declarations);
            }
        } else if cursor.eat(&["LOOP", "REPEAT"]) {
            open.push(Section::Statements);
        } else if cursor.eat(&["IF", "CASE", "WHILE", "FOR"]) {
            open.push(Section::Statements);
            skip_to(cursor, &["THEN", "DO", "LOOP"])?;
        } else if nested && cursor.eat(&["ELSEIF", "ELSIF", "WHEN", "EXCEPTION"]) {
            skip_to(cursor, &["THEN"])?;
        } else if nested && eat_handler(cursor) {
            skip_to_body(cursor);
            in_handler = true;
        } else if !cursor.eat(&["ELSE"]) {
            if cursor.at(&["END", "UNTIL"]) {
                open.pop();
            }
            let semicolon = plain_end(cursor)?;
            if open.is_empty() {
                return Some(semicolon);
            }
        }
    }
}

/// Skips the characteristics of a routine, or the conditions of a handler.
fn skip_to_body(cursor: &mut Cursor) {
    while let Some(item) = cursor.peek() {
        let in_type = cursor.previous.is_some_and(|p| p.is_any(&["CHARACTER", "CHAR", "RETURNS"]));
        let verbs = [&[";"], CONTROLS, DATA_VERBS, OTHER_VERBS];
        if verbs.iter().any(|verbs| item.is_any(verbs)) || (item.is("SET") && !in_type) {
            return;
        }
        cursor.next();
    }
}

/// Takes `name:`, or each `<<name>>`.
fn skip_label(cursor: &mut Cursor) {
    while cursor.at(&["<"]) && cursor.clone().nth(4).is_some_and(|item| item.is(">")) {
        cursor.nth(4);
    }
    let mut ahead = cursor.clone();
    let named = ahead.eat_kind(TokenKind::Word) || ahead.eat_kind(TokenKind::QuotedName);
    if named && ahead.eat(&[":"]) && ahead.at(CONTROLS) {
        *cursor = ahead;
    }
}

/// Takes `[DECLARE] CONTINUE HANDLER FOR`.
fn eat_handler(cursor: &mut Cursor) -> bool {
    let mut ahead = cursor.clone();
    ahead.eat(&["DECLARE"]);
    let words = [&["CONTINUE", "EXIT", "UNDO"][..], &["HANDLER"], &["FOR"]];
    let found = words.iter().all(|word| ahead.eat(word));
    if found {
        *cursor = ahead;
    }
    found
}
