//! Cuts a result into batches, and fills each column from the result's blocks.

use std::ops::Range;
use std::sync::Arc;

use arrow_array::RecordBatch;
use arrow_schema::SchemaRef;

use super::builders::{self, Builder, Cells, Misfit};
use super::{ArrowOptions, schema};
use crate::error::{Result, SqlError, state};
use crate::jdbc::ResultSet;
use crate::rows::{Block, Columns};
use crate::types::ValueRef;

const CELL_BYTES: usize = 16;
/// As text, no cell takes four times its counted size, so 32-bit offsets hold a batch of this size.
const MOST_BYTES: usize = i32::MAX as usize / 4;

pub(crate) struct Batcher {
    schema: SchemaRef,
    columns: Arc<Columns>,
    builders: Vec<Box<dyn Builder>>,
    rows_per_batch: usize,
    bytes_per_batch: usize,
    /// The rows of the last batch, which the next will probably have too.
    expected_rows: usize,
}

impl Batcher {
    pub fn new(rows: &ResultSet, options: ArrowOptions) -> Result<Self> {
        let ArrowOptions { rows_per_batch, bytes_per_batch, schema } = options;
        if rows_per_batch == 0 || bytes_per_batch == 0 {
            return Err(SqlError::invalid_argument("a batch needs at least one row and one byte"));
        }
        rows.load_origins()?;
        let (meta_data, columns) = (rows.get_meta_data()?, rows.shared_columns());
        let schema = match schema {
            Some(schema) => schema,
            None => Arc::new(schema::infer(&columns, &meta_data)?),
        };
        let (fields, width) = (schema.fields(), columns.list.len());
        if fields.len() != width {
            let message =
                format!("the schema has {} fields, and the result {width} columns", fields.len());
            return Err(SqlError::invalid_argument(message));
        }
        let builders = fields.iter().zip(&columns.list);
        let builders =
            builders.map(|(field, column)| builders::new(field, column)).collect::<Result<_>>()?;
        let bytes_per_batch = bytes_per_batch.min(MOST_BYTES);
        Ok(Self { schema, columns, builders, rows_per_batch, bytes_per_batch, expected_rows: 0 })
    }

    pub fn schema(&self) -> SchemaRef {
        Arc::clone(&self.schema)
    }

    pub fn next_batch(&mut self, rows: &mut ResultSet) -> Result<Option<RecordBatch>> {
        let (mut count, mut room) = (0, self.bytes_per_batch);
        while count < self.rows_per_batch {
            let (block, mut run, first_number) = rows.unread_rows()?;
            run.end = run.start + run.len().min(self.rows_per_batch - count);
            let run = self.take_room(block, run, &mut room, count == 0);
            if run.is_empty() {
                break;
            }
            if count == 0 {
                self.builders.iter_mut().for_each(|builder| builder.reserve(self.expected_rows));
            }
            self.append(block, &run, first_number)?;
            rows.pass_rows(run.len());
            count += run.len();
        }
        if count == 0 {
            return Ok(None);
        }
        self.expected_rows = count;
        let arrays = self.builders.iter_mut().map(|builder| builder.finish()).collect();
        let batch = RecordBatch::try_new(self.schema(), arrays);
        batch
            .map(Some)
            .map_err(|error| SqlError::new(state::GENERAL, error.to_string()).with_cause(error))
    }

    /// The first rows of `run` that fit in `room`. The first row of a batch always does.
    fn take_room(
        &self,
        block: &Block,
        run: Range<usize>,
        room: &mut usize,
        starts_batch: bool,
    ) -> Range<usize> {
        if run.len() == block.rows() && block.memory() <= *room {
            *room -= block.memory();
            return run;
        }
        let width = self.builders.len();
        for row in run.clone() {
            let size = (row * width..(row + 1) * width).map(|at| cell_size(block, at)).sum();
            if size > *room && !(starts_batch && row == run.start) {
                return run.start..row;
            }
            *room = room.saturating_sub(size);
        }
        run
    }

    fn append(&mut self, block: &Block, run: &Range<usize>, first_number: u64) -> Result<()> {
        let width = self.builders.len();
        for (index, builder) in self.builders.iter_mut().enumerate() {
            let field = self.schema.field(index);
            let (first, nullable) = (run.start * width + index, field.is_nullable());
            let cells = Cells { block, first, width, count: run.len(), nullable };
            builder.append(cells).map_err(|Misfit { row, error }| {
                let place = format!(
                    "column {} ({}), row {}",
                    index + 1,
                    self.columns.list[index].label,
                    first_number + row as u64
                );
                let way_round = "give the column another Arrow type in a schema of your own, such \
                                 as a nullable Utf8, or CAST it in the query";
                let data_type = field.data_type();
                error.map_messages(|cause| {
                    format!("{place} does not fit {data_type}: {cause}; {way_round}")
                })
            })?;
        }
        Ok(())
    }
}

fn cell_size(block: &Block, at: usize) -> usize {
    let data = match block.value(at) {
        Ok(ValueRef::Text(text)) => text.len(),
        Ok(ValueRef::Bytes(bytes)) => bytes.len(),
        Ok(ValueRef::Decimal(number)) => number.notation().len(),
        Ok(_) => 0,
        Err(_) => block.undecodable(at).map_or(0, <[u8]>::len),
    };
    CELL_BYTES + data
}
