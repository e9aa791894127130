//! The sizes and the types of batches.

use arrow_schema::SchemaRef;

/// How [`ResultSet::into_arrow_with`](crate::ResultSet::into_arrow_with) makes its batches.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[must_use]
pub struct ArrowOptions {
    pub(super) rows_per_batch: usize,
    pub(super) bytes_per_batch: usize,
    pub(super) schema: Option<SchemaRef>,
}

impl Default for ArrowOptions {
    fn default() -> Self {
        Self { rows_per_batch: 65_536, bytes_per_batch: 64 << 20, schema: None }
    }
}

impl ArrowOptions {
    /// Batches of the default sizes, with the types that the columns map to.
    pub fn new() -> Self {
        Self::default()
    }

    /// The most rows in a batch. Default: 65,536.
    pub fn rows_per_batch(self, rows_per_batch: usize) -> Self {
        Self { rows_per_batch, ..self }
    }

    /// The most data in a batch, counted as 16 bytes a cell plus its text or bytes. A larger row
    /// is a batch of its own. More than 512 MiB counts as that. Default: 64 MiB.
    pub fn bytes_per_batch(self, bytes_per_batch: usize) -> Self {
        Self { bytes_per_batch, ..self }
    }

    /// The schema to convert to, with one field for each column, in order.
    pub fn schema(self, schema: impl Into<SchemaRef>) -> Self {
        Self { schema: Some(schema.into()), ..self }
    }
}
