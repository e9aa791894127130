//! The names of types: as users spell them, and as the database stores them.

use std::borrow::Cow;
use std::sync::Arc;

use crate::types::{Form, TypeDefinition};

/// One identifier. Unless it is `exact`, it matches in any case.
#[derive(Clone, Debug)]
struct Part<'a> {
    text: Cow<'a, str>,
    exact: bool,
}

impl<'a> Part<'a> {
    fn spelled(text: &'a str) -> Self {
        let text = text.trim();
        match text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
            Some(inner) if inner.contains('"') => {
                Self { text: inner.replace("\"\"", "\"").into(), exact: true }
            }
            Some(inner) => Self::stored(inner),
            None => Self { text: text.into(), exact: false },
        }
    }

    fn stored(text: &'a str) -> Self {
        Self { text: text.into(), exact: true }
    }

    fn matches(&self, other: &Part<'_>) -> bool {
        self.text == other.text
            || !(self.exact && other.exact) && self.text.eq_ignore_ascii_case(&other.text)
    }
}

#[derive(Clone, Debug)]
pub(super) struct TypeName<'a> {
    schema: Option<Part<'a>>,
    name: Part<'a>,
}

impl<'a> TypeName<'a> {
    /// `name`, `schema.name` or `catalog.schema.name`. A connection sees the types of one catalog.
    pub fn spelled(text: &'a str) -> Self {
        let mut quoted = false;
        let mut parts = text.rsplit(|character| {
            quoted ^= character == '"';
            character == '.' && !quoted
        });
        let name = Part::spelled(parts.next().unwrap_or_default());
        Self { name, schema: parts.next().map(Part::spelled) }
    }

    pub fn stored(schema: Option<&'a str>, name: &'a str) -> Self {
        Self { schema: schema.map(Part::stored), name: Part::stored(name) }
    }

    pub fn of(definition: &'a TypeDefinition) -> Self {
        match definition.form {
            Form::Named => Self::spelled(&definition.name),
            _ => Self::stored(definition.schema.as_deref(), &definition.name),
        }
    }

    /// How well this names `other`, if at all: a schema counts most, then quotes, then the case.
    pub fn fit(&self, other: &TypeName<'_>) -> Option<(bool, bool, bool)> {
        let schemas = self.schema.as_ref().zip(other.schema.as_ref());
        let fits = self.name.matches(&other.name) && schemas.is_none_or(|(a, b)| a.matches(b));
        let alike = self.schema.is_some() == other.schema.is_some();
        fits.then_some((alike, self.name.exact, self.name.text == other.name.text))
    }

    /// Whether both are ways to write one key of a map.
    pub fn is_same(&self, other: &TypeName<'_>) -> bool {
        let same = |a: &Part<'_>, b: &Part<'_>| a.exact == b.exact && a.matches(b);
        same(&self.name, &other.name)
            && match (&self.schema, &other.schema) {
                (Some(ours), Some(theirs)) => same(ours, theirs),
                (ours, theirs) => ours.is_none() && theirs.is_none(),
            }
    }
}

/// The type, and then each that it is based on.
pub(super) fn lineage(first: &Arc<TypeDefinition>) -> impl Iterator<Item = &Arc<TypeDefinition>> {
    std::iter::successors(Some(first), |definition| match &definition.form {
        Form::Distinct(base) => Some(base),
        _ => None,
    })
}
