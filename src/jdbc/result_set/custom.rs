//! Reading a column through a type map.

use super::{ColumnIndex, ResultSet};
use crate::error::Result;
use crate::types::{Mapped, TypeMap};

impl ResultSet {
    pub(crate) fn use_type_map(&mut self, map: Option<TypeMap>) {
        self.types.map = map;
    }

    /// Reads a column through the connection's type map. An array's result has no connection, so
    /// it needs [`get_mapped_with`](Self::get_mapped_with).
    pub fn get_mapped(&self, column: impl ColumnIndex) -> Result<Mapped> {
        self.ensure_open()?;
        if let Some(map) = &self.types.map {
            return self.get_mapped_with(column, map);
        }
        let map = self.statement.as_ref().map(|core| core.shared.current_type_map()).transpose()?;
        self.get_mapped_with(column, &map.unwrap_or_default())
    }

    /// Reads a column through `map` alone.
    pub fn get_mapped_with(&self, column: impl ColumnIndex, map: &TypeMap) -> Result<Mapped> {
        let index = self.readable_index(column)?;
        let value = self.get_object(index + 1)?;
        if map.is_empty() || value.is_null() {
            return Ok(Mapped::Value(value));
        }
        self.convert(index, |_| map.apply(&value, self.declared_type(index)?))
    }
}
