//! The queries that were described for their wrappers, so that each is asked about once.

use std::collections::HashMap;
use std::sync::Arc;

use crate::dialect::Cast;
use crate::session::execute::exact::Wrapped;

/// All is forgotten once the queries, or their texts, are this many.
const MOST_QUERIES: usize = 1_024;
const MOST_BYTES: usize = 1 << 20;
/// A text gets an entry for each list of parameter types, up to this many.
const MOST_VARIANTS: usize = 8;

/// A marker's type can be a column's, so it is part of what was described.
type Variant = (Vec<Cast>, Option<Arc<Wrapped>>);

#[derive(Default)]
pub(in crate::session) struct KnownQueries {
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

    /// The inner `None` is for a query that needs no wrapper.
    #[inline]
    pub fn find(
        &self,
        text: &str,
        suits: impl Fn(&[Cast]) -> bool,
    ) -> Option<Option<Arc<Wrapped>>> {
        let found = self.by_text.get(text)?.iter().find(|(casts, _)| suits(casts));
        found.map(|(_, wrapped)| wrapped.clone())
    }
}
