//! Parts of an array, for callers that cannot borrow its elements.

use std::sync::Arc;

use super::Array;
use super::array::WRONG_SUBSCRIPT;
use crate::error::{Result, SqlError};
use crate::types::Value;

impl Array {
    /// The element at `index`, from 1.
    pub(crate) fn element(&self, index: u64) -> Result<&Value> {
        let length = self.get_array()?.len();
        self.get_array_with(index, 1)?.first().ok_or_else(|| {
            SqlError::new(
                WRONG_SUBSCRIPT,
                format!("there is no element {index}: the array has {length}"),
            )
        })
    }

    /// An array of up to `count` elements from `index` on.
    pub(crate) fn slice(&self, index: u64, count: usize) -> Result<Self> {
        Self::new(Arc::clone(self.base()?), self.get_array_with(index, count)?.to_vec())
    }
}
