//! Results as Arrow record batches. A value arrives unchanged, or is an error.
//!
//! ```
//! use odbridge::arrow::arrow_array::{cast::AsArray, types::Int64Type};
//!
//! # fn main() -> Result<(), Box<dyn std::error::Error>> {
//! # let connection = odbridge::DriverManager::get_connection("odbc:Driver=SQLite3;Database=:memory:")?;
//! let mut bags = 0;
//! for batch in connection.query("SELECT 60 UNION ALL SELECT 15", ())?.into_arrow()? {
//!     bags += batch?.column(0).as_primitive::<Int64Type>().iter().flatten().sum::<i64>();
//! }
//! assert_eq!(bags, 75);
//! # Ok(()) }
//! ```

mod batcher;
mod builders;
mod exact;
mod options;
mod schema;

use std::fmt;

use arrow_array::{RecordBatch, RecordBatchReader};
use arrow_schema::{ArrowError, SchemaRef};
pub use {arrow_array, arrow_buffer, arrow_schema};

use crate::error::{Result, SqlError};
use crate::jdbc::ResultSet;
pub(crate) use batcher::Batcher;
pub use options::ArrowOptions;

impl ResultSet {
    /// Reads the rows after the cursor as record batches, with the types that the columns map to.
    pub fn into_arrow(self) -> Result<ArrowReader> {
        self.into_arrow_with(ArrowOptions::default())
    }

    /// As [`into_arrow`](Self::into_arrow), with other sizes of batch or other types.
    pub fn into_arrow_with(self, options: ArrowOptions) -> Result<ArrowReader> {
        Ok(ArrowReader::new(Batcher::new(&self, options)?, self))
    }
}

/// A result set as a [`RecordBatchReader`]. No batch is empty.
///
/// It ends at its first error, which is an [`ArrowError::ExternalError`] that holds a [`SqlError`].
///
/// ```
/// # let connection = odbridge::DriverManager::get_connection("odbc:Driver=SQLite3;Database=:memory:")?;
/// use odbridge::arrow::ArrowOptions;
///
/// let rows = connection.query("VALUES (5), (8), (13)", ())?;
/// let mut reader = rows.into_arrow_with(ArrowOptions::new().rows_per_batch(2))?;
/// let mut sizes = Vec::new();
/// while let Some(batch) = reader.next_batch()? {
///     sizes.push(batch.num_rows());
/// }
/// assert_eq!(sizes, [2, 1]);
/// # Ok::<(), odbridge::SqlError>(())
/// ```
#[must_use = "iterators do nothing until they are consumed"]
pub struct ArrowReader {
    batcher: Batcher,
    /// Dropped at the end or at an error, which frees the statement.
    rows: Option<ResultSet>,
}

impl ArrowReader {
    pub(crate) fn new(batcher: Batcher, rows: ResultSet) -> Self {
        Self { batcher, rows: Some(rows) }
    }

    /// The schema of every batch.
    pub fn schema(&self) -> SchemaRef {
        self.batcher.schema()
    }

    /// As `next`, with the error as a [`SqlError`].
    pub fn next_batch(&mut self) -> Result<Option<RecordBatch>> {
        let Some(mut rows) = self.rows.take() else { return Ok(None) };
        let batch = self.batcher.next_batch(&mut rows)?;
        self.rows = batch.is_some().then_some(rows);
        Ok(batch)
    }
}

impl Iterator for ArrowReader {
    type Item = Result<RecordBatch, ArrowError>;

    fn next(&mut self) -> Option<Self::Item> {
        self.next_batch().map_err(ArrowError::from).transpose()
    }
}

impl std::iter::FusedIterator for ArrowReader {}

impl RecordBatchReader for ArrowReader {
    fn schema(&self) -> SchemaRef {
        self.batcher.schema()
    }
}

impl fmt::Debug for ArrowReader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ArrowReader").field("schema", &self.schema()).finish_non_exhaustive()
    }
}

impl From<SqlError> for ArrowError {
    fn from(error: SqlError) -> Self {
        Self::ExternalError(Box::new(error))
    }
}
