//! The origins of an open result's columns, which a stranger's driver is asked for only on demand.

use std::fmt;
use std::sync::atomic::Ordering;
use std::sync::{Arc, Weak};

use super::statement_core::StatementCore;
use crate::error::{Result, SqlError, state};
use crate::rows::Columns;

/// While it lives, the origins are read before the result is closed. It keeps nothing open.
pub(super) struct DeferredOrigins {
    statement: Weak<StatementCore>,
    columns: Arc<Columns>,
}

impl DeferredOrigins {
    pub fn new(statement: &Arc<StatementCore>, columns: &Arc<Columns>) -> Self {
        columns.origin_askers.fetch_add(1, Ordering::Relaxed);
        Self { statement: Arc::downgrade(statement), columns: Arc::clone(columns) }
    }

    pub fn load(&self) -> Result<()> {
        let is_known = || self.columns.origins.get().is_some();
        if is_known() {
            return Ok(());
        }
        let asked = self.statement.upgrade().map_or(Ok(()), |core| {
            core.with(|it, session| session.describe_origins(it.id, &self.columns))
        });
        if is_known() {
            return Ok(());
        }
        let message = "the driver did not describe the columns before their result was closed";
        asked.and(Err(SqlError::new(state::INVALID_CURSOR_STATE, message)))
    }
}

impl Drop for DeferredOrigins {
    fn drop(&mut self) {
        self.columns.origin_askers.fetch_sub(1, Ordering::Relaxed);
    }
}

impl fmt::Debug for DeferredOrigins {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("DeferredOrigins")
    }
}
