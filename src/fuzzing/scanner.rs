//! The properties of the SQL scanner.

use crate::dialect;
use crate::sql::{self, Grammar, Lexis, ParseOptions, Part, TokenKind, tokens};

/// On each dialect's grammar, the text is refused as SQL or is translated with nothing lost.
pub fn sql(text: &str) -> bool {
    let mut taken = false;
    for dialect in dialect::DIALECTS {
        let grammar = dialect.grammar();
        let lexis = grammar.lexis();
        taken |= translate(text, grammar, lexis);
        // A server's settings can turn these on or off.
        if text.contains('\\') && (lexis.backslash_escapes || lexis.e_strings) {
            translate(
                text,
                grammar,
                Lexis { backslash_escapes: !lexis.backslash_escapes, ..lexis },
            );
        }
    }
    taken
}

fn translate(text: &str, grammar: &dyn Grammar, lexis: Lexis) -> bool {
    if let Ok(literal) = sql::quote_literal(text, lexis) {
        assert_eq!(texts(&literal, lexis, &[TokenKind::String]), [&literal], "{lexis:?}");
    }
    let options = ParseOptions { lexis, escapes: true, parameters: true };
    let parsed = match sql::parse(text, grammar, options) {
        Ok(parsed) => parsed,
        Err(error) => {
            assert!(["42", "22", "0A", "54"].contains(&&error.sql_state()[..2]), "{error:?}");
            return false;
        }
    };
    // The content of an executable comment is the server's to read, even where we unwrap it.
    if lexis.executable_comments && text.contains("/*!") {
        return true;
    }
    for part in &parsed.parts {
        assert!(part.markers.iter().all(|marker| marker.parameter < parsed.parameter_count));
        check_markers(part, lexis);
        check_pieces(part, lexis);
    }
    let is_rewritten = text.contains(['{', ':']) || text.to_ascii_uppercase().contains("FOR");
    if !is_rewritten {
        let kinds = [TokenKind::Word, TokenKind::Number];
        let kept = parsed.parts.iter().flat_map(|part| texts(&part.text, lexis, &kinds));
        assert_eq!(Vec::from_iter(kept), texts(text, lexis, &kinds), "{lexis:?}");
    }
    true
}

fn texts<'a>(text: &'a str, lexis: Lexis, kinds: &[TokenKind]) -> Vec<&'a str> {
    let all = tokens(text, lexis).map(Result::unwrap);
    all.filter(|token| kinds.contains(&token.kind)).map(|token| &text[token.range]).collect()
}

/// The database sees the markers that we bind and no others, and a clause that we append.
fn check_markers(part: &Part, lexis: Lexis) {
    let text = format!("{} clause", part.text);
    let found: Result<Vec<_>, _> = tokens(&text, lexis).collect();
    let found = found.unwrap_or_else(|error| panic!("{text:?}: {error} with {lexis:?}"));
    assert_eq!(found.last().map(|token| token.kind), Some(TokenKind::Word), "{text:?} {lexis:?}");
    let seen = found.into_iter().filter(|it| it.kind == TokenKind::Marker).map(|it| it.range);
    let bound = part.markers.iter().map(|marker| marker.offset..marker.offset + 1);
    assert!(seen.eq(bound), "{text:?} with {lexis:?}");
}

/// Each offset in the statement's shape points at what it names.
fn check_pieces(part: &Part, lexis: Lexis) {
    if let Some(values) = part.write().and_then(|write| write.values.as_ref()) {
        assert!(part.text[values.tuple_start..].starts_with('('));
    }
    if let Some(clause) = part.write().and_then(|write| write.current_of.as_ref()) {
        assert!(part.text[clause.range.clone()].to_ascii_uppercase().starts_with("CURRENT"));
    }
    if let Some(plain) = part.plain() {
        let items = plain.returned_items(lexis);
        assert!(items.into_iter().all(|item| part.text.get(item).is_some()));
        plain.scope(lexis);
    }
    if let Ok(select) = sql::table_select(&part.text, lexis) {
        assert!(part.text[select.items_end..].to_ascii_uppercase().contains("FROM"));
    }
    if let Some(call) = &part.call {
        let query = call.as_query(part, "SELECT", call.read_arguments(part, lexis).iter());
        assert!(query.markers.iter().all(|marker| query.text[marker.offset..].starts_with('?')));
    }
}
