//! arrow-odbc, on one thread, and with a second that fetches while the first converts.

use std::sync::Arc;

use arrow_odbc::OdbcReaderBuilder;
use arrow_odbc::arrow::datatypes::{DataType, Field, Schema, TimeUnit};

use crate::with_odbc_api::{NO_RESULT, connect};
use crate::{NAME_BYTES, Outcome, Result, SELECT, batches, timed, unknown_mode};

/// Few enough that the buffers stay in the processor's cache.
const ROWS_PER_BATCH: usize = 4096;

/// Left to itself, arrow-odbc reads PostgreSQL's doubles as 32-bit floats.
fn schema() -> Schema {
    Schema::new(vec![
        Field::new("id", DataType::Int64, false),
        Field::new("qty", DataType::Int32, true),
        Field::new("price", DataType::Float64, true),
        Field::new("name", DataType::Utf8, true),
        Field::new("created", DataType::Timestamp(TimeUnit::Microsecond, None), true),
    ])
}

pub fn run(connection_string: &str, mode: &str) -> Result<Outcome> {
    let connection = connect(connection_string)?;
    timed(|| {
        let cursor = connection.into_cursor(SELECT, (), None).map_err(|failed| failed.error)?;
        let reader = OdbcReaderBuilder::new()
            .with_max_num_rows_per_batch(ROWS_PER_BATCH)
            .with_schema(Arc::new(schema()))
            .with_max_text_size(NAME_BYTES)
            .build(cursor.ok_or(NO_RESULT)?)?;
        match mode {
            "read" => batches::digest(reader),
            "read-concurrently" => batches::digest(reader.into_concurrent()?),
            _ => unknown_mode(mode),
        }
    })
}
