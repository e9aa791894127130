//! Chooses the entries that travel together: few enough, small enough, and of the same types.

use std::mem::discriminant;

use crate::dialect::{BatchPlan, Means};
use crate::error::Result;
use crate::rows::{Argument, EntryReader};
use crate::types::{JdbcType, ValueRef};

/// How many times the data a parameter array may take, as each value gets the widest one's room.
const PADDING: usize = 4;
/// The bytes that any value takes, beside its text.
const OVERHEAD: usize = 16;

#[derive(Default)]
pub(super) struct Chunk<'a> {
    /// Entry after entry.
    pub values: Vec<Argument<'a>>,
    /// For each parameter its first value that is not NULL, if values travel by column.
    pub samples: Vec<Argument<'a>>,
    widest: Vec<usize>,
    entries: usize,
}

impl<'a> Chunk<'a> {
    pub fn len(&self) -> usize {
        self.entries
    }

    /// The values of one parameter.
    pub fn column(&self, parameter: usize) -> impl Iterator<Item = ValueRef<'a>> {
        self.values[parameter..].iter().step_by(self.samples.len()).map(|it| it.value)
    }

    /// Takes between one and `most` entries of `width` values. Returns the reader after them.
    pub fn fill(
        &mut self,
        reader: &EntryReader<'a>,
        width: usize,
        most: usize,
        plan: &BatchPlan,
    ) -> Result<EntryReader<'a>> {
        let by_column = !matches!(plan.means, Means::Repeat(_) | Means::Joined(_));
        let padded = matches!(plan.means, Means::Arrays(_));
        let (mut reader, mut bytes) = (reader.clone(), 0);
        self.values.clear();
        (self.samples, self.widest) = (vec![Argument::UNSET; width], vec![0; width]);
        self.entries = 0;
        while self.entries < most.min(*plan.entries.end()) {
            let (before, start) = (reader.clone(), self.values.len());
            reader.read(width, &mut self.values)?;
            let (mut alike, mut room) = (true, 0);
            let columns = self.samples.iter_mut().zip(&mut self.widest);
            for (argument, (sample, widest)) in self.values[start..].iter().zip(columns) {
                let size = size_of(argument.value);
                *widest = size.max(*widest);
                (bytes, room) = (bytes + size, room + *widest);
                if sample.value.is_null() {
                    *sample = *argument;
                } else if by_column {
                    alike &= is_like(argument, sample);
                }
            }
            let sparse = padded && room.saturating_mul(self.entries) > plan.bytes * PADDING;
            let is_long = self.widest.iter().any(|widest| widest - OVERHEAD > plan.longest_value);
            if self.entries > 0 && (!alike || is_long || sparse || bytes > plan.bytes) {
                self.values.truncate(start);
                return Ok(before);
            }
            self.entries += 1;
        }
        Ok(reader)
    }
}

/// About how many bytes the value takes on its way.
#[inline]
fn size_of(value: ValueRef<'_>) -> usize {
    OVERHEAD
        + match value {
            ValueRef::Text(text) => text.len(),
            ValueRef::Json(json) => json.as_str().len(),
            ValueRef::Bytes(bytes) => bytes.len(),
            ValueRef::Decimal(number) => number.as_canonical().map_or(0, str::len),
            ValueRef::Array(array) => array.size(),
            ValueRef::Struct(record) => record.size(),
            _ => 0,
        }
}

/// Whether a dialect is sure to bind and cast the two in the same way.
#[inline]
fn is_like(argument: &Argument<'_>, sample: &Argument<'_>) -> bool {
    match (argument.value, sample.value) {
        (ValueRef::Null, _) => true,
        (ValueRef::Integer(one), ValueRef::Integer(other)) => {
            argument.jdbc_type == sample.jdbc_type
                && (sample.jdbc_type == JdbcType::BigInt
                    || i32::try_from(one).is_ok() == i32::try_from(other).is_ok())
        }
        (ValueRef::Array(one), ValueRef::Array(other)) => {
            one.base().is_ok_and(|one| other.base().is_ok_and(|other| one.is_same_type(other)))
        }
        (ValueRef::Struct(one), ValueRef::Struct(other)) => {
            one.definition().is_same_type(other.definition())
        }
        (one, other) => discriminant(&one) == discriminant(&other),
    }
}
