//! What SQLite keeps only in the text of a CREATE statement.

use std::ops::Range;

use crate::dialect::catalog::Reference;
use crate::dialect::database::sqlite::grammar::SqliteGrammar;
use crate::sql::{Grammar, TokenKind, tokens, unquote};

/// A token, and the number of parentheses around it.
struct Word<'a> {
    text: &'a str,
    range: Range<usize>,
    depth: usize,
}

impl Word<'_> {
    fn is(&self, keyword: &str) -> bool {
        self.text.eq_ignore_ascii_case(keyword)
    }
}

fn words(sql: &str) -> Vec<Word<'_>> {
    let (mut found, mut depth) = (Vec::new(), 0usize);
    for token in tokens(sql, SqliteGrammar.lexis()).map_while(Result::ok) {
        if !matches!(token.kind, TokenKind::Space | TokenKind::Comment | TokenKind::Hint) {
            let text = &sql[token.range.clone()];
            depth = depth.saturating_sub(usize::from(text == ")"));
            found.push(Word { text, range: token.range, depth });
            depth += usize::from(text == "(");
        }
    }
    found
}

/// The name of the constraint that starts after these words.
fn constraint_name(before: &[Word<'_>]) -> Option<String> {
    let [.., keyword, Word { text, .. }] = before else { return None };
    let quoted = text.starts_with(['"', '\'', '`', '[']);
    keyword.is("CONSTRAINT").then(|| if quoted { unquote(text) } else { (*text).to_owned() })
}

pub(super) fn primary_key_name(table: &str) -> Option<String> {
    let words = words(table);
    constraint_name(&words[..words.iter().position(|word| word.is("PRIMARY"))?])
}

pub(super) fn has_row_id(table: &str) -> bool {
    !words(table).windows(2).any(|it| it[0].depth == 0 && it[0].is("WITHOUT") && it[1].is("ROWID"))
}

pub(super) struct ForeignKey {
    pub name: Option<String>,
    pub deferrability: i32,
}

/// In the order of their declaration.
pub(super) fn foreign_keys(table: &str) -> Vec<ForeignKey> {
    let (words, mut keys, mut start) = (words(table), Vec::new(), None);
    for (place, word) in words.iter().enumerate() {
        if word.is("FOREIGN") {
            start = Some(place);
        } else if word.is("REFERENCES") {
            let name = constraint_name(&words[..start.take().unwrap_or(place)]);
            keys.push(ForeignKey { name, deferrability: Reference::NOT_DEFERRABLE });
        } else if let Some(key) = keys.last_mut().filter(|_| word.is("DEFERRABLE")) {
            key.deferrability = match &words[place - 1..] {
                [not, ..] if not.is("NOT") => Reference::NOT_DEFERRABLE,
                [_, _, initially, when, ..] if initially.is("INITIALLY") && when.is("DEFERRED") => {
                    Reference::INITIALLY_DEFERRED
                }
                _ => Reference::INITIALLY_IMMEDIATE,
            };
        }
    }
    keys
}

/// The terms of an index without their directions, and its WHERE condition.
pub(super) fn index(sql: &str) -> (Vec<String>, Option<String>) {
    let text = |words: &[Word<'_>]| {
        Some(sql[words.first()?.range.start..words.last()?.range.end].to_owned())
    };
    let words = words(sql);
    let inside = &words[words.iter().take_while(|word| word.depth == 0).count()..];
    let (list, rest) = inside.split_at(inside.iter().take_while(|word| word.depth > 0).count());
    let terms = list.split(|word| word.depth == 1 && word.is(",")).filter_map(|term| match term {
        [term @ .., direction] if direction.is("ASC") || direction.is("DESC") => text(term),
        term => text(term),
    });
    let condition = match rest {
        [_, keyword, condition @ ..] if keyword.is("WHERE") => text(condition),
        _ => None,
    };
    (terms.collect(), condition)
}
