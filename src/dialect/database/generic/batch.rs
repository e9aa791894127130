//! Batches on an unknown database: parameter arrays for a plain insert.

use crate::dialect::batch::{BatchPlan, BatchStatement, Counts, Means};
use crate::dialect::writing::LONG;

pub(in crate::dialect) fn plan(statement: &BatchStatement<'_>) -> Option<BatchPlan> {
    let insert = statement.marker_insert().filter(|insert| insert.clauses.is_empty())?;
    // With a word such as IGNORE or REPLACE, an entry need not count 1.
    let is_plain =
        statement.words(insert.head)?.first_chunk().is_some_and(|it| it == &["INSERT", "INTO"]);
    let plan = BatchPlan { longest_value: LONG, ..BatchPlan::new(Means::Arrays(Counts::Summed)) };
    (is_plain && statement.parameter_arrays).then_some(plan)
}
