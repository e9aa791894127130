//! JDBC's `SyncProvider`: where a cached row set's rows come from, and where its changes go.

use std::fmt;
use std::sync::Arc;

use super::{CachedRowSet, RowSet};
use crate::error::{Result, SqlError};
use crate::jdbc::{Connection, ResultSet, StatementOptions, constants};
use crate::rows::{Block, Columns, Edit};
use crate::types::Value;

/// Reads and writes for a [`CachedRowSet`]. [`OptimisticProvider`](super::OptimisticProvider) is
/// the default.
///
/// `connection` is the one that `execute_with` or `accept_changes_with` was given. Without one, a
/// provider that needs a database calls [`RowSet::connect`].
pub trait SyncProvider: Send + Sync {
    /// Names the provider in XML.
    fn get_provider_id(&self) -> &str;

    /// The rows for `execute`. By default they are those of the row set's command.
    fn read_data(&self, row_set: &RowSet, connection: Option<&Connection>) -> Result<ResultSet> {
        let connection = connection.cloned().map_or_else(|| row_set.connect(), Ok)?;
        row_set.run_command(&connection, StatementOptions::new())
    }

    /// Writes all the changes, in their order. If it fails, or [marks a
    /// conflict](RowChange::set_conflict), it must have written none.
    fn write_data(
        &self,
        row_set: &CachedRowSet,
        changes: &mut [RowChange],
        connection: Option<&Connection>,
    ) -> Result<()>;
}

impl fmt::Debug for dyn SyncProvider {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("SyncProvider").field(&self.get_provider_id()).finish()
    }
}

constants! {
    /// What is to be done with a row.
    ChangeKind, "a kind of change" {
        /// Some of its columns change.
        Update = 0,
        /// It is deleted.
        Delete = 1,
        /// It is new.
        Insert = 2,
    }
}

/// The pending change of one row.
#[derive(Clone)]
pub struct RowChange {
    pub(super) id: u64,
    pub(super) edit: Edit,
    pub(super) columns: Arc<Columns>,
    pub(super) outcome: Outcome,
    /// The columns that find the row, from 0.
    pub(super) key: Vec<usize>,
    /// Without a true key, a row that others changed looks as if they had deleted it.
    pub(super) has_key: bool,
}

#[derive(Clone)]
pub(super) enum Outcome {
    AsWritten,
    Stored(Block),
    /// The row that is in the way, or `None` if the row is gone.
    Conflict(Option<Block>),
}

impl RowChange {
    /// What is to be done.
    pub fn get_kind(&self) -> ChangeKind {
        match self.edit {
            Edit { deleted: true, .. } => ChangeKind::Delete,
            Edit { original: None, .. } => ChangeKind::Insert,
            _ => ChangeKind::Update,
        }
    }

    /// A result that stands on the row as it was read; `None` for an insert.
    pub fn get_original(&self) -> Option<ResultSet> {
        self.edit.original.as_ref().map(|row| ResultSet::on_row(&self.columns, row))
    }

    /// A result that stands on the row as it is to be.
    pub fn get_current(&self) -> ResultSet {
        ResultSet::on_row(&self.columns, &self.edit.current)
    }

    /// The columns that were given a value, from 1.
    pub fn get_updated_columns(&self) -> Vec<usize> {
        self.changed().map(|index| index + 1).collect()
    }

    /// Says that the row was stored with other values than it was given, such as defaults.
    pub fn set_stored(&mut self, row: &[Value]) -> Result<()> {
        self.block_of(row).map(|row| self.outcome = Outcome::Stored(row))
    }

    /// Says that somebody else has made the row `theirs`, or with `None` has deleted it.
    pub fn set_conflict(&mut self, theirs: Option<&[Value]>) -> Result<()> {
        self.outcome = Outcome::Conflict(theirs.map(|row| self.block_of(row)).transpose()?);
        Ok(())
    }

    pub(super) fn changed(&self) -> impl Iterator<Item = usize> {
        (0..self.edit.changed.len()).filter(|&index| self.edit.changed[index])
    }

    pub(super) fn is_in_conflict(&self) -> bool {
        matches!(self.outcome, Outcome::Conflict(_))
    }

    fn block_of(&self, values: &[Value]) -> Result<Block> {
        let (mut row, width) = (Block::default(), self.columns.list.len());
        if values.len() != width {
            let message = format!("the row has {width} columns, not {}", values.len());
            return Err(SqlError::invalid_argument(message));
        }
        values.iter().try_for_each(|value| row.push(value.as_ref()))?;
        row.end_row();
        Ok(row)
    }
}

impl fmt::Debug for RowChange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RowChange").field("kind", &self.get_kind()).finish_non_exhaustive()
    }
}
