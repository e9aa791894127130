//! What a nested read or write inherits from those around it. It belongs to the thread, because
//! nested values pass through `FromSql` and `ToSql`, which carry nothing else.

use std::cell::{Cell, RefCell};

use super::TypeMap;
use crate::error::{Result, SqlError, state};

/// Twice the limit of values, since a DISTINCT type adds a level here and none there.
const MAX_DEPTH: usize = 64;

thread_local! {
    static DEPTH: Cell<usize> = const { Cell::new(0) };
    static MAP: RefCell<Option<TypeMap>> = const { RefCell::new(None) };
}

/// One running `read_sql` or `write_sql`.
pub(super) struct Level(());

impl Level {
    pub fn enter(type_name: &str) -> Result<Self> {
        if DEPTH.get() == MAX_DEPTH {
            let message = format!("{type_name} is nested more than {MAX_DEPTH} mapped types deep");
            return Err(SqlError::new(state::LIMIT_EXCEEDED, message));
        }
        DEPTH.set(DEPTH.get() + 1);
        Ok(Self(()))
    }
}

impl Drop for Level {
    fn drop(&mut self) {
        DEPTH.set(DEPTH.get() - 1);
    }
}

/// Keeps a map in force, and holds the one that it displaced.
pub(super) struct InForce(Option<TypeMap>);

impl InForce {
    pub fn put(map: &TypeMap) -> Self {
        Self(MAP.try_with(|current| current.replace(Some(map.clone()))).unwrap_or_default())
    }

    pub fn current() -> TypeMap {
        MAP.try_with(|current| current.borrow().clone()).unwrap_or_default().unwrap_or_default()
    }
}

impl Drop for InForce {
    fn drop(&mut self) {
        MAP.try_with(|current| current.replace(self.0.take())).ok();
    }
}
