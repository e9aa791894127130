//! JDBC's `SyncResolver`.

use std::fmt;

use super::compare::is_same_cell;
use super::provider::Outcome;
use super::row_set::index_in;
use super::{ChangeKind, RowChange};
use crate::error::{Result, SqlError, state};
use crate::jdbc::{ColumnIndex, ResultSet};
use crate::rows::{Block, Edit, Entry, View};
use crate::types::{ToSql, Value};

/// The rows that kept `accept_changes` from writing, with a cursor that starts before the first.
///
/// Resolve each, and accept the changes again. The row set shows a resolution at its next move.
///
/// ```
/// # fn main() -> odbridge::Result<()> {
/// # let connection = odbridge::DriverManager::get_connection("odbc:Driver=SQLite3;Database=:memory:")?;
/// # connection.execute("CREATE TABLE coffees (name VARCHAR(32) PRIMARY KEY, bags INTEGER)", ())?;
/// # connection.execute("INSERT INTO coffees VALUES ('Mocha', 3)", ())?;
/// # let mut coffees = odbridge::CachedRowSet::new();
/// coffees.populate(&mut connection.query("SELECT name, bags FROM coffees", ())?)?;
/// coffees.first()?;
/// coffees.update_int("bags", 50)?;
/// coffees.update_row()?;
/// connection.execute("UPDATE coffees SET bags = 2", ())?;
///
/// assert!(coffees.accept_changes_with(&connection).is_err());
/// let mut conflicts = coffees.get_sync_resolver().expect("it was a conflict");
/// while conflicts.next_conflict() {
///     assert_eq!(conflicts.get_conflict_value("bags")?, Some(2.into()));
///     conflicts.set_resolved_value("bags", 49)?;
/// }
/// coffees.accept_changes_with(&connection)?;
/// # Ok(()) }
/// ```
#[derive(Clone)]
pub struct SyncResolver {
    view: View,
    conflicts: Vec<RowChange>,
    /// From 1.
    position: usize,
}

fn theirs(change: &RowChange) -> Option<&Block> {
    if let Outcome::Conflict(theirs) = &change.outcome { theirs.as_ref() } else { None }
}

impl SyncResolver {
    pub(super) fn new(view: View, conflicts: Vec<RowChange>) -> Self {
        Self { view, conflicts, position: 0 }
    }

    /// Moves to the next conflict. Returns false once there is none.
    pub fn next_conflict(&mut self) -> bool {
        self.position = (self.position + 1).min(self.conflicts.len() + 1);
        self.get_change().is_ok()
    }

    /// Moves to the conflict before. Returns false once there is none.
    pub fn previous_conflict(&mut self) -> bool {
        self.position = self.position.saturating_sub(1);
        self.get_change().is_ok()
    }

    /// Our change, as it was when the conflict was found.
    pub fn get_change(&self) -> Result<&RowChange> {
        let message = "there is no current conflict: call next_conflict";
        let change = self.conflicts.get(self.position.wrapping_sub(1));
        change.ok_or_else(|| SqlError::new(state::INVALID_CURSOR_STATE, message))
    }

    /// What we wanted to do with the row.
    pub fn get_status(&self) -> Result<ChangeKind> {
        self.get_change().map(RowChange::get_kind)
    }

    /// A result that stands on the row as the database has it; `None` if it is gone.
    pub fn get_conflict_row(&self) -> Result<Option<ResultSet>> {
        let change = self.get_change()?;
        Ok(theirs(change).map(|row| ResultSet::on_row(&change.columns, row)))
    }

    /// The database's value, if this column is in conflict. If the row is gone, none is.
    pub fn get_conflict_value(&self, column: impl ColumnIndex) -> Result<Option<Value>> {
        let change = self.get_change()?;
        let index = index_in(&change.get_current(), column)?;
        let Some(theirs) = theirs(change) else { return Ok(None) };
        let agreed = match &change.edit.original {
            Some(original) => is_same_cell(original, theirs, index)?,
            None if change.key.contains(&index) => false,
            None => is_same_cell(&change.edit.current, theirs, index)?,
        };
        (!agreed)
            .then(|| ResultSet::on_row(&change.columns, theirs).get_object(index + 1))
            .transpose()
    }

    /// Settles one column. The row is resolved once each of its columns in conflict is.
    ///
    /// A row that is gone will be inserted again. An insert becomes an update of their row, unless
    /// it is given another key. A delete stays one.
    pub fn set_resolved_value(
        &mut self,
        column: impl ColumnIndex,
        value: impl ToSql,
    ) -> Result<()> {
        let change = self.get_change()?;
        let (index, value) = (index_in(&change.get_current(), column)?, value.to_sql()?);
        self.revise(|edit| {
            edit.set(index, value.value())?;
            match (theirs(change), &change.edit.original, &mut edit.original) {
                (Some(theirs), Some(_), Some(original)) => {
                    original.replace_from(index, theirs, index)?;
                    edit.changed[index] = !is_same_cell(&edit.current, theirs, index)?;
                    Ok(())
                }
                _ => rebase(change, edit),
            }
        })
    }

    /// Lets our change win. Columns that only they changed keep their values.
    pub fn keep_ours(&mut self) -> Result<()> {
        let change = self.get_change()?;
        self.revise(|edit| rebase(change, edit))
    }

    /// Drops our change, and takes the row as the database has it.
    pub fn keep_theirs(&mut self) -> Result<()> {
        let change = self.get_change()?;
        self.view
            .ledger()
            .set(change.id, theirs(change).cloned().map_or(Entry::Gone, Entry::Settled));
        Ok(())
    }

    fn revise(&self, revise: impl FnOnce(&mut Edit) -> Result<()>) -> Result<()> {
        let (id, mut ledger) = (self.get_change()?.id, self.view.ledger());
        let mut edit = ledger.draft(id)?;
        revise(&mut edit).map(|()| ledger.put(id, edit))
    }
}

/// Makes `edit` a change of the row that the database has now.
fn rebase(change: &RowChange, edit: &mut Edit) -> Result<()> {
    let Some(theirs) = theirs(change) else {
        if !change.has_key {
            let message = "without its key, a changed row cannot be told from a deleted one: keep theirs, or select the key";
            return Err(SqlError::new(state::WRONG_SEQUENCE, message));
        }
        let in_table = change.columns.names_in("");
        edit.changed.iter_mut().zip(in_table).for_each(|(given, name)| *given |= name.is_some());
        edit.original = None;
        return Ok(());
    };
    let mut same_row = true;
    for &index in change.key.iter().filter(|_| change.edit.original.is_none()) {
        same_row &= is_same_cell(&edit.current, theirs, index)?
            || is_same_cell(&edit.current, &change.edit.current, index)?;
    }
    edit.original = same_row.then(|| theirs.clone());
    let base = if same_row { theirs } else { &change.edit.current };
    let mut untouched = (0..edit.changed.len()).filter(|&index| !edit.changed[index]);
    untouched.try_for_each(|index| edit.current.replace_from(index, base, index))
}

impl fmt::Debug for SyncResolver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SyncResolver").field("conflicts", &self.conflicts).finish_non_exhaustive()
    }
}
