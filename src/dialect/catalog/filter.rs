//! JDBC's search patterns: matched here, and narrowed beforehand by the database.

use super::Object;
use crate::dialect::{Database, Row};
use crate::error::Result;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Piece {
    Literal(char),
    AnyOne,
    AnyRun,
}

/// The names that a catalog call wants. A missing name is matched as an empty one.
#[derive(Clone, Debug)]
pub(crate) struct Filter(Vec<Piece>);

impl Filter {
    pub fn any() -> Self {
        Self(vec![Piece::AnyRun])
    }

    pub fn name(name: Option<&str>) -> Self {
        name.map_or_else(Self::any, |name| Self(name.chars().map(Piece::Literal).collect()))
    }

    /// A backslash before anything but `%`, `_` or another backslash is itself.
    pub fn pattern(pattern: Option<&str>) -> Self {
        let mut characters = pattern.unwrap_or("%").chars().peekable();
        let mut pieces = Vec::new();
        while let Some(character) = characters.next() {
            pieces.push(match character {
                '%' => Piece::AnyRun,
                '_' => Piece::AnyOne,
                '\\' => Piece::Literal(
                    characters.next_if(|next| matches!(next, '%' | '_' | '\\')).unwrap_or('\\'),
                ),
                other => Piece::Literal(other),
            });
        }
        pieces.dedup_by(|a, b| (*a, *b) == (Piece::AnyRun, Piece::AnyRun));
        Self(pieces)
    }

    pub fn is_any(&self) -> bool {
        self.0 == [Piece::AnyRun]
    }

    /// The one name that it matches, if there is only one.
    pub fn exact(&self) -> Option<String> {
        let literal = |piece: &Piece| match piece {
            Piece::Literal(character) => Some(*character),
            _ => None,
        };
        self.0.iter().map(literal).collect()
    }

    pub fn matches(&self, name: &str) -> bool {
        let (mut pieces, mut rest) = (self.0.iter(), name.chars());
        // Only the last run ever needs to grow, so the time stays quadratic at worst.
        let mut retry = None;
        loop {
            match pieces.next() {
                Some(Piece::AnyRun) if pieces.len() == 0 => return true,
                Some(Piece::AnyRun) => retry = Some((pieces.clone(), rest.clone())),
                Some(Piece::AnyOne) if rest.next().is_some() => {}
                Some(Piece::Literal(wanted)) if rest.next() == Some(*wanted) => {}
                None if rest.as_str().is_empty() => return true,
                _ => {
                    let Some((after_run, text)) = &mut retry else { return false };
                    if text.next().is_none() {
                        return false;
                    }
                    (pieces, rest) = (after_run.clone(), text.clone());
                }
            }
        }
    }

    /// A LIKE pattern that needs no escape, and that matches at least what this one does, even
    /// where `_` is one byte.
    pub fn widened(&self) -> String {
        let mut pattern = String::new();
        for piece in &self.0 {
            match *piece {
                Piece::Literal('%' | '_' | '\\' | '[' | '\'') => pattern.push('_'),
                Piece::Literal(character) if is_portable(character) => pattern.push(character),
                _ if pattern.ends_with('%') => {}
                _ => pattern.push('%'),
            }
        }
        pattern
    }
}

/// A catalog may refuse even to be compared with other characters.
fn is_portable(character: char) -> bool {
    ('\u{1}'..='\u{ffff}').contains(&character)
}

/// The objects that a catalog call wants.
#[derive(Clone, Debug)]
pub(crate) struct Scope {
    pub catalog: Filter,
    pub schema: Filter,
    pub name: Filter,
}

impl Scope {
    pub fn everything() -> Self {
        Self::matching(None, None, None)
    }

    /// As in JDBC, the catalog is a name even here.
    pub fn matching(catalog: Option<&str>, schema: Option<&str>, name: Option<&str>) -> Self {
        let (schema, name) = (Filter::pattern(schema), Filter::pattern(name));
        Self { catalog: Filter::name(catalog), schema, name }
    }

    pub fn named(catalog: Option<&str>, schema: Option<&str>, name: &str) -> Self {
        let (schema, name) = (Filter::name(schema), Filter::name(Some(name)));
        Self { catalog: Filter::name(catalog), schema, name }
    }

    pub fn contains(&self, object: &Object) -> bool {
        self.name.matches(&object.name)
            && self.schema.matches(object.schema.as_deref().unwrap_or(""))
            && self.catalog.matches(object.catalog.as_deref().unwrap_or(""))
    }
}

/// Conditions that keep a catalog query from reading what the filters would drop.
#[derive(Default)]
pub(in crate::dialect) struct Conditions {
    sql: String,
    parameters: Vec<String>,
}

impl Conditions {
    pub fn and(mut self, column: &str, filter: &Filter) -> Self {
        let (operator, parameter) = match filter.exact() {
            _ if filter.is_any() => return self,
            Some(name) if name.chars().all(is_portable) => ("=", name),
            _ => ("LIKE", filter.widened()),
        };
        self.sql += &format!(" AND {column} {operator} ?");
        self.parameters.push(parameter);
        self
    }

    /// Runs a query that ends in a WHERE clause, with the conditions added to that.
    pub fn query(&self, database: &mut dyn Database, sql: &str) -> Result<Vec<Row>> {
        let parameters: Vec<&str> = self.parameters.iter().map(String::as_str).collect();
        database.query(&format!("{sql}{}", self.sql), &parameters)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn patterns_match_characters_as_stored() {
        for (pattern, name, expected) in [
            ("_", "茶", true),
            ("__", "茶", false),
            ("a", "A", false),
            ("%", "", true),
            ("", "a", false),
            ("%a%b", "aab", true),
            ("%a%b", "aba", false),
            (r"a\_b", "a_b", true),
            (r"a\_b", "axb", false),
            (r"a\%", "ab", false),
            (r"a\\%", r"a\b", true),
            (r"a\b\", r"a\b\", true),
        ] {
            assert_eq!(Filter::pattern(Some(pattern)).matches(name), expected, "{pattern} {name}");
        }
    }
}
