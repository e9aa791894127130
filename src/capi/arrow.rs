//! A result set as an `ArrowArrayStream`. `cbindgen.toml` declares Arrow's structs for C.

use super::boundary::{ErrorOut, Handle, Out, unsigned};
use super::{odbridge_result_set, odbridge_status};

/// Arrow's struct of that name.
pub enum ArrowSchema {}

/// Arrow's struct of that name.
pub enum ArrowArrayStream {}

/// Moves the rows after the cursor into an Arrow stream, which the caller releases. On success the
/// result set is left closed, and is freed as usual, before or after the stream is read.
///
/// `schema` is NULL for the types that the columns map to, or a struct with one field for each
/// column to convert to; it stays the caller's. A limit of 0 is the default: 65,536 rows, 64 MiB.
/// Fails with SQLSTATE 0A000 if the library was built without the feature `arrow`.
///
/// # Safety
/// `schema` is NULL or a valid schema, and `out` is NULL or has room for a stream.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn odbridge_result_set_into_arrow(
    rows: Handle<odbridge_result_set>,
    schema: *const ArrowSchema,
    rows_per_batch: i64,
    bytes_per_batch: i64,
    out: *mut ArrowArrayStream,
    error: ErrorOut,
) -> odbridge_status {
    rows.run(error, |it| {
        // SAFETY: the caller's promise.
        unsafe { Out::new(out) }.check()?;
        let limits = [
            unsigned(rows_per_batch, "rows_per_batch")?,
            unsigned(bytes_per_batch, "bytes_per_batch")?,
        ];
        // SAFETY: the caller's promise.
        unsafe { stream::export(it, schema, limits, out) }
    })
}

#[cfg(not(feature = "arrow"))]
mod stream {
    use super::{ArrowArrayStream, ArrowSchema, odbridge_result_set};
    use crate::{Result, SqlError};

    pub(super) unsafe fn export(
        _rows: &mut odbridge_result_set,
        _schema: *const ArrowSchema,
        _limits: [usize; 2],
        _out: *mut ArrowArrayStream,
    ) -> Result<()> {
        Err(SqlError::unsupported("the library was built without the feature `arrow`"))
    }
}

#[cfg(feature = "arrow")]
mod stream {
    use arrow_array::RecordBatchIterator;
    use arrow_array::ffi::FFI_ArrowSchema;
    use arrow_array::ffi_stream::FFI_ArrowArrayStream;
    use arrow_schema::{ArrowError, Schema};

    use super::{ArrowArrayStream, ArrowSchema, odbridge_result_set};
    use crate::arrow::{ArrowOptions, ArrowReader, Batcher};
    use crate::capi::boundary::catch;
    use crate::{Result, SqlError};

    /// # Safety
    /// `schema` is NULL or a valid schema, and `out` has room for a stream.
    pub(super) unsafe fn export(
        rows: &mut odbridge_result_set,
        schema: *const ArrowSchema,
        [rows_per_batch, bytes_per_batch]: [usize; 2],
        out: *mut ArrowArrayStream,
    ) -> Result<()> {
        let mut options = ArrowOptions::default();
        if rows_per_batch > 0 {
            options = options.rows_per_batch(rows_per_batch);
        }
        if bytes_per_batch > 0 {
            options = options.bytes_per_batch(bytes_per_batch);
        }
        // SAFETY: the caller's promise.
        if let Some(schema) = unsafe { schema.cast::<FFI_ArrowSchema>().as_ref() } {
            options = options.schema(import(schema)?);
        }
        let batcher = Batcher::new(&rows.inner, options)?;
        let mut reader = ArrowReader::new(batcher, rows.leave_row().take());
        let schema = reader.schema();
        // Arrow's callbacks would abort on a panic, or on a message with a NUL in it.
        let batches = std::iter::from_fn(move || {
            let printable = |error: SqlError| error.map_messages(|text| text.replace('\0', "\\0"));
            catch(|| reader.next_batch()).map_err(printable).map_err(ArrowError::from).transpose()
        });
        let stream = FFI_ArrowArrayStream::new(Box::new(RecordBatchIterator::new(batches, schema)));
        // SAFETY: the caller's promise; both types stand for Arrow's C struct.
        unsafe { out.cast::<FFI_ArrowArrayStream>().write(stream) };
        Ok(())
    }

    fn import(schema: &FFI_ArrowSchema) -> Result<Schema> {
        if schema.release().is_none() {
            return Err(SqlError::invalid_argument("`schema` has been released"));
        }
        Schema::try_from(schema).map_err(|error| {
            SqlError::invalid_argument(format!("`schema`: {error}")).with_cause(error)
        })
    }
}
