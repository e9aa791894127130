//! The connection's type map, and the getters that use a map.

use std::sync::{MutexGuard, PoisonError};

use super::shared::{Shared, closed};
use super::{CallableStatement, Connection, ParameterIndex};
use crate::error::Result;
use crate::types::{Mapped, TypeMap};

impl Shared {
    pub(super) fn current_type_map(&self) -> Result<TypeMap> {
        if self.is_closed() {
            return Err(closed());
        }
        Ok(self.lock_type_map().clone().unwrap_or_default())
    }

    pub(super) fn lock_type_map(&self) -> MutexGuard<'_, Option<TypeMap>> {
        self.type_map.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Connection {
    /// A copy of the map that `get_mapped` uses. It is empty at first.
    pub fn get_type_map(&self) -> Result<TypeMap> {
        self.shared.current_type_map()
    }

    /// Replaces the map that `get_mapped` uses, also in results that are already open.
    pub fn set_type_map(&self, map: TypeMap) -> Result<()> {
        if self.shared.is_closed() {
            return Err(closed());
        }
        *self.shared.lock_type_map() = Some(map);
        Ok(())
    }
}

impl CallableStatement {
    /// Reads an OUT value through the connection's type map.
    pub fn get_mapped(&self, index: impl ParameterIndex) -> Result<Mapped> {
        self.get_mapped_with(index, &self.core.shared.current_type_map()?)
    }

    /// Reads an OUT value through `map` alone.
    pub fn get_mapped_with(&self, index: impl ParameterIndex, map: &TypeMap) -> Result<Mapped> {
        self.output(index, |row, column, _, _| row.get_mapped_with(column, map))
    }
}
