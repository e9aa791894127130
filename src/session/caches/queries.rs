//! The queries that have run, with their wrappers, so that each is asked about once.

use std::collections::HashMap;
use std::sync::Arc;

use super::Scope;
use crate::dialect::Cast;
use crate::session::execute::exact::Wrapped;

/// All is forgotten once the queries, or their texts, are this many.
const MOST_QUERIES: usize = 1_024;
const MOST_BYTES: usize = 1 << 20;
/// A text gets an entry for each scope and list of parameter types, up to this many.
const MOST_VARIANTS: usize = 16;

/// A marker's type can be a column's, so it is part of what was described.
pub(super) struct Variant {
    pub scope: Scope,
    pub casts: Vec<Cast>,
    pub wrapped: Option<Arc<Wrapped>>,
}

#[derive(Default)]
pub(super) struct KnownQueries {
    by_text: HashMap<String, Vec<Variant>>,
    bytes: usize,
}

impl KnownQueries {
    pub(super) fn clear(&mut self) {
        if !self.by_text.is_empty() {
            *self = Self::default();
        }
    }

    pub fn add(&mut self, text: &str, variant: Variant) {
        if self.by_text.len() >= MOST_QUERIES || self.bytes >= MOST_BYTES {
            self.clear();
        }
        self.bytes += text.len();
        let variants = self.by_text.entry(text.to_owned()).or_default();
        variants.truncate(MOST_VARIANTS - 1);
        variants.insert(0, variant);
    }

    #[inline]
    pub fn find(&self, text: &str, suits: impl Fn(&Variant) -> bool) -> Option<&Variant> {
        self.by_text.get(text)?.iter().find(|variant| suits(variant))
    }
}
