//! Puts users' text into SQL so that it stays text.

use super::Lexis;
use crate::error::{Result, SqlError, state};

const LONGEST_SIMPLE_IDENTIFIER: usize = 128;

/// `name` as a quoted identifier. The quote `[` is closed by `]`.
pub(crate) fn quote_identifier(name: &str, quote: char) -> Result<String> {
    if name.is_empty() {
        return Err(SqlError::syntax("an identifier cannot be empty"));
    }
    if name.contains('\0') {
        return Err(SqlError::syntax("an identifier cannot contain a NUL character"));
    }
    let closing = if quote == '[' { ']' } else { quote };
    Ok(format!("{quote}{}{closing}", name.replace(closing, &format!("{closing}{closing}"))))
}

/// `text` as a string literal.
pub(crate) fn quote_literal(text: &str, lexis: Lexis) -> Result<String> {
    if text.contains('\0') {
        let message = "a string literal cannot contain a NUL character";
        return Err(SqlError::new(state::INVALID_CHARACTER, message));
    }
    let text = text.replace('\'', "''");
    let text = if lexis.backslash_escapes { text.replace('\\', r"\\") } else { text };
    Ok(format!("'{text}'"))
}

/// JDBC's rule: an ASCII letter, then letters, digits and underscores, 128 characters at most.
pub(crate) fn is_simple_identifier(name: &str) -> bool {
    name.len() <= LONGEST_SIMPLE_IDENTIFIER
        && name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}
