//! Other spellings, with the same meaning, for tokens that ODBC drivers misread.
//!
//! A driver scans the text again for markers, braces and semicolons, by simpler rules than its
//! server's.

use std::borrow::Cow;

use super::{Lexis, name, quote_identifier, quote_literal};
use crate::error::Result;

/// Servers run an executable comment for any version below this one.
const FIRST_CONDITIONAL_VERSION: u32 = 50_700;

pub(super) fn quoted_name(token: &str, lexis: Lexis) -> Result<Cow<'_, str>> {
    let misleads = || {
        token.contains(['?', '\'', '"', ';', '{', '}'])
            || token.contains("--")
            || token.contains("/*")
    };
    if lexis.requote_names && !token.starts_with('"') && misleads() {
        return quote_identifier(&name::unquote(token), '"').map(Cow::Owned);
    }
    Ok(token.into())
}

pub(super) fn string(token: &str, lexis: Lexis) -> Result<Cow<'_, str>> {
    if token.starts_with(['e', 'E']) && token.contains(r"\'") {
        return Ok(with_doubled_quotes(token).into());
    }
    let dollar_quoted = token.strip_prefix('$').and_then(|rest| rest.split_once('$'));
    match dollar_quoted {
        // A driver knows only tags of letters and digits.
        Some((tag, rest)) if !tag.bytes().all(|byte| byte.is_ascii_alphanumeric()) => {
            let content = rest.get(..rest.len().saturating_sub(tag.len() + 2));
            quote_literal(content.unwrap_or_default(), lexis).map(Cow::Owned)
        }
        _ => Ok(token.into()),
    }
}

fn with_doubled_quotes(token: &str) -> String {
    let mut text = String::with_capacity(token.len());
    let mut characters = token.chars();
    while let Some(character) = characters.next() {
        let escaped = if character == '\\' { characters.next() } else { None };
        text.push(if escaped == Some('\'') { '\'' } else { character });
        text.extend(escaped);
    }
    text
}

/// Whether a driver would see the start of an escape string or a comment across the two.
pub(super) fn need_space(before: &str, token: &str) -> bool {
    (token.starts_with('\'') && before.ends_with(['e', 'E']))
        || (token == "-" && before.ends_with('-'))
}

/// Whether a driver would find the end of `comment` elsewhere. `after` is the text that follows.
pub(super) fn comment_misleads(comment: &str, after: &str) -> bool {
    comment.contains("/*/") || (after.starts_with('\r') && !after.starts_with("\r\n"))
}

/// The content of an executable comment that every server runs.
///
/// A driver skips leading comments to find the verb, and then expects the wrong kind of result.
pub(super) fn unconditional_content(hint: &str) -> Option<&str> {
    let content = hint.strip_prefix("/*!")?.strip_suffix("*/")?;
    let code = content.trim_start_matches(|c: char| c.is_ascii_digit());
    let version = content.strip_suffix(code)?;
    let always = version.is_empty()
        || (version.len() == 5 && version.parse::<u32>().ok()? < FIRST_CONDITIONAL_VERSION);
    let ends_in_comment = code.contains('#') || code.contains("--");
    (always && !ends_in_comment).then(|| code.trim_ascii())
}
