//! Makes statements of the bridge's own, from native SQL and pieces of the user's.

use std::ops::Range;

use super::{Lexis, Marker, Part, Sql, shape};

#[derive(Clone, Default)]
pub(crate) struct Builder {
    text: String,
    markers: Vec<Marker>,
}

impl Builder {
    /// Appends SQL that has no marker.
    pub fn push(&mut self, sql: &str) -> &mut Self {
        self.text.push_str(sql);
        self
    }

    /// Appends a marker for that parameter, from 0.
    pub fn marker(&mut self, parameter: usize) -> &mut Self {
        self.markers.push(Marker { offset: self.text.len(), parameter });
        self.push("?")
    }

    /// Appends a piece of `part`, with its markers.
    pub fn copy(&mut self, part: &Part, range: Range<usize>) -> &mut Self {
        let inside = part.markers.iter().filter(|marker| range.contains(&marker.offset));
        let start = self.text.len();
        self.markers.extend(
            inside.map(|marker| Marker { offset: marker.offset - range.start + start, ..*marker }),
        );
        self.push(&part.text[range])
    }

    pub fn finish(self, lexis: Lexis, parameter_count: usize) -> Sql {
        let (shape, call) = shape::analyse(&self.text, lexis, false);
        let part = Part { text: self.text, markers: self.markers, shape, call };
        let parameter_names = super::ParameterNames::unnamed(parameter_count);
        Sql { parts: vec![part], parameter_count, parameter_names }
    }
}
