//! Names of tables, columns and routines.

use super::cursor::Cursor;
use super::{Lexis, TokenKind, slice};

/// One identifier.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Name {
    /// Without its quotes.
    pub text: String,
    pub quoted: bool,
}

/// A name with its qualifiers, such as `shop."Coffees"`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct TableName {
    /// Never empty; the object's own name is last.
    pub parts: Vec<Name>,
    /// As written.
    pub sql: String,
}

impl Name {
    pub(super) fn read(cursor: &mut Cursor) -> Option<Self> {
        let item = cursor.next()?;
        // Where only a name can stand, some databases take a string for one.
        let quoted = item.text.starts_with(['"', '\'', '`', '[']);
        let bare = matches!(item.kind, TokenKind::Word | TokenKind::Number);
        let text = if quoted { unquote(item.text) } else { item.text.to_owned() };
        (quoted || (bare && !text.contains('.'))).then_some(Self { text, quoted })
    }
}

impl TableName {
    /// `None` unless the text is a name and nothing more.
    pub fn parse(text: &str, lexis: Lexis) -> Option<Self> {
        let mut cursor = Cursor::new(text, lexis);
        Self::read(&mut cursor).filter(|name| name.sql == text.trim())
    }

    pub(super) fn read(cursor: &mut Cursor) -> Option<Self> {
        let start = cursor.peek()?.start;
        let mut parts = vec![Name::read(cursor)?];
        while cursor.eat(&["."]) {
            // `catalog..name` leaves the schema out.
            if cursor.eat(&["."]) {
                parts.push(Name { text: String::new(), quoted: false });
            }
            parts.push(Name::read(cursor)?);
        }
        let sql = slice(cursor.text, &(start..cursor.previous?.end())).to_owned();
        Some(Self { parts, sql })
    }
}

/// The content of a token in one-character quotes, in which the closing quote is doubled.
pub(crate) fn unquote(token: &str) -> String {
    let mut content = token.chars();
    let (_, closing) = (content.next(), content.next_back());
    let quote = closing.map(String::from).unwrap_or_default();
    content.as_str().replace(&quote.repeat(2), &quote)
}
