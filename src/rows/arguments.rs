//! Parameter values: one of them, and the rows of them that a batch holds.

use super::codec;
use crate::error::{Result, SqlError, state};
use crate::types::Value;
use crate::types::{JdbcType, LargeValue, ValueRef};

/// A parameter's value, and the type that it was set as.
#[derive(Clone, Copy)]
pub(crate) struct Argument<'a> {
    pub value: ValueRef<'a>,
    pub jdbc_type: JdbcType,
}

impl<'a> Argument<'a> {
    /// Stands in for a value that is not known yet.
    pub const UNSET: Self = Self { value: ValueRef::Null, jdbc_type: JdbcType::Null };

    pub fn text(text: &'a str) -> Self {
        Self { value: ValueRef::Text(text), jdbc_type: JdbcType::VarChar }
    }
}

/// The entries of a batch, packed into little more memory than their data.
#[derive(Default)]
pub(crate) struct Entries {
    bytes: Vec<u8>,
    /// The types in use. Each value is led by its type's place here.
    types: Vec<JdbcType>,
    /// The values that stay on disk.
    large: Vec<LargeValue>,
    count: usize,
    /// The arrays and structs in their order, which share their parts with the user's.
    structured: Vec<Value>,
}

/// Stands for a type's place and a value: the value is the next of the structured ones.
const STRUCTURED: u8 = u8::MAX;

impl Entries {
    pub fn len(&self) -> usize {
        self.count
    }

    pub fn clear(&mut self) {
        self.bytes.clear();
        self.bytes.shrink_to(1 << 20);
        self.large.clear();
        self.count = 0;
        self.structured = Vec::new();
    }

    pub fn push<'a>(&mut self, arguments: impl Iterator<Item = Argument<'a>>) {
        for Argument { value, jdbc_type } in arguments {
            if matches!(value, ValueRef::Array(_) | ValueRef::Struct(_)) {
                self.bytes.push(STRUCTURED);
                self.structured.push(value.to_value());
                continue;
            }
            let place =
                self.types.iter().position(|&known| known == jdbc_type).unwrap_or_else(|| {
                    self.types.push(jdbc_type);
                    self.types.len() - 1
                });
            self.bytes.push(place as u8);
            if let ValueRef::Large(large) = value {
                codec::encode_large(self.large.len(), &mut self.bytes);
                self.large.push(large.clone());
            } else {
                codec::encode(value, &mut self.bytes);
            }
        }
        self.count += 1;
    }

    pub fn reader(&self) -> EntryReader<'_> {
        EntryReader {
            structured: &self.structured,
            rest: &self.bytes,
            types: &self.types,
            large: &self.large,
        }
    }
}

#[derive(Clone)]
pub(crate) struct EntryReader<'a> {
    structured: &'a [Value],
    rest: &'a [u8],
    types: &'a [JdbcType],
    large: &'a [LargeValue],
}

impl<'a> EntryReader<'a> {
    /// Whether any entry has a value that is sent in pieces.
    pub fn has_large_values(&self) -> bool {
        !self.large.is_empty()
    }

    /// Appends the next `count` values to `out`.
    pub fn read(&mut self, count: usize, out: &mut Vec<Argument<'a>>) -> Result<()> {
        for _ in 0..count {
            let damaged = || SqlError::new(state::GENERAL, "the batch holds too few values");
            out.push(self.next().ok_or_else(damaged)?);
        }
        Ok(())
    }

    #[inline(always)]
    fn next(&mut self) -> Option<Argument<'a>> {
        let [place] = codec::take(&mut self.rest)?;
        if place == STRUCTURED {
            let value = self.structured.split_off_first()?.as_ref();
            return Some(Argument { value, jdbc_type: value.jdbc_type() });
        }
        let jdbc_type = *self.types.get(usize::from(place))?;
        if let Some(place) = codec::decode_large(&mut self.rest) {
            return Some(Argument { value: ValueRef::Large(self.large.get(place)?), jdbc_type });
        }
        Some(Argument { value: codec::decode(&mut self.rest)?, jdbc_type })
    }
}
