//! The default provider, which holds no lock while the rows are away.

use std::collections::HashSet;

use super::compare::{Rule, encode, is_same_cell};
use super::provider::Outcome;
use super::table::Table;
use super::{CachedRowSet, RowChange, SyncProvider};
use crate::error::{ErrorKind, Result, SqlError, state};
use crate::jdbc::Connection;
use crate::rows::Block;

/// Writes changes only if their rows are still as they were read.
///
/// It locks each row before it compares it, so no change can slip in between the two.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct OptimisticProvider;

impl SyncProvider for OptimisticProvider {
    fn get_provider_id(&self) -> &str {
        "odbridge.OptimisticProvider"
    }

    fn write_data(
        &self,
        row_set: &CachedRowSet,
        changes: &mut [RowChange],
        given: Option<&Connection>,
    ) -> Result<()> {
        if row_set.cache.cut && changes.iter().any(|change| change.edit.original.is_some()) {
            let message = "rows that were read with a maximum field size cannot be written back";
            return Err(SqlError::new(state::WRONG_SEQUENCE, message));
        }
        let connection = given.cloned().map_or_else(|| row_set.connect(), Ok)?;
        let key = changes.first().map(|change| change.key.clone()).unwrap_or_default();
        let mut table = Table::open(row_set, &key, &connection)?;
        changes.iter_mut().for_each(|change| change.key.clone_from(&table.key));
        // Only now: a transaction that reads before it locks can deadlock with a writer.
        let transaction = match given {
            Some(_) => connection.nested_transaction()?,
            None => connection.transaction()?,
        };
        find_conflicts(&mut table, changes)?;
        if changes.iter().any(RowChange::is_in_conflict) || !write_all(&mut table, changes)? {
            return transaction.rollback();
        }
        drop(table);
        transaction.commit()
    }
}

fn key_of(table: &Table, row: &Block) -> Result<Vec<u8>> {
    let mut key = Vec::new();
    table.key.iter().try_for_each(|&index| encode(row.value(index)?, Rule::default(), &mut key))?;
    Ok(key)
}

fn gives_key(table: &Table, change: &RowChange) -> bool {
    let given = |&index: &usize| change.edit.current.value(index).is_ok_and(|it| !it.is_null());
    table.has_key && table.key.iter().all(given)
}

fn find_conflicts(table: &mut Table, changes: &mut [RowChange]) -> Result<()> {
    let mut vacated = HashSet::new();
    for change in changes.iter_mut() {
        let Some(original) = &change.edit.original else { continue };
        if change.edit.deleted || table.key.iter().any(|&index| change.edit.changed[index]) {
            vacated.insert(key_of(table, original)?);
        }
        let theirs = table.find_one(original, true)?;
        let mut same = theirs.is_some();
        for (theirs, index) in theirs.iter().flat_map(|row| table.shown().map(move |it| (row, it)))
        {
            same &= is_same_cell(original, theirs, index)?;
        }
        if !same {
            change.outcome = Outcome::Conflict(theirs);
        }
    }
    for change in changes.iter_mut().filter(|it| it.edit.original.is_none()) {
        if gives_key(table, change)
            && let Some(theirs) = table.find_one(&change.edit.current, table.locks_by_writing())?
            && !vacated.contains(&key_of(table, &theirs)?)
        {
            change.outcome = Outcome::Conflict(Some(theirs));
        }
    }
    Ok(())
}

/// Returns false if an insert lost a race for its key.
fn write_all(table: &mut Table, changes: &mut [RowChange]) -> Result<bool> {
    let mut inserted = HashSet::new();
    for change in changes.iter_mut() {
        let written = match &change.edit.original {
            Some(original) if change.edit.deleted => {
                table.delete(original)?;
                continue;
            }
            Some(original) => {
                table.update(change, original).map(|()| change.edit.current.clone())?
            }
            None => match table.insert(change) {
                Ok(row) => row,
                Err(error) => return blame(table, change, &inserted, error).map(|()| false),
            },
        };
        inserted.insert(key_of(table, &written)?);
        change.outcome = Outcome::Stored(written);
    }
    // Only now, since a trigger of one row may change another.
    let findable = !table.key.is_empty();
    for change in changes.iter_mut().filter(|_| findable) {
        if let Outcome::Stored(row) = &mut change.outcome
            && let Ok([stored]) = <[Block; 1]>::try_from(table.find(row, false)?)
        {
            *row = stored;
        }
    }
    Ok(true)
}

/// Turns a failed insert into a conflict, if a row that is not one of `ours` has its key by now.
fn blame(
    table: &mut Table,
    change: &mut RowChange,
    ours: &HashSet<Vec<u8>>,
    error: SqlError,
) -> Result<()> {
    if error.kind() == ErrorKind::IntegrityConstraintViolation
        && gives_key(table, change)
        && let Ok(Some(theirs)) = table.find_one(&change.edit.current, true)
        && !ours.contains(&key_of(table, &theirs)?)
    {
        change.outcome = Outcome::Conflict(Some(theirs));
        return Ok(());
    }
    Err(error)
}
