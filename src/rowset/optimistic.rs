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
        if row_set.shared_columns().cut
            && changes.iter().any(|change| change.edit.original.is_some())
        {
            let message = "rows that were read with a maximum field size cannot be written back";
            return Err(SqlError::new(state::WRONG_SEQUENCE, message));
        }
        let connection = given.cloned().map_or_else(|| row_set.connect(), Ok)?;
        let key = changes.first().map(|change| change.key.clone()).unwrap_or_default();
        let mut table = Table::open(row_set, &key, &connection)?;
        changes.iter_mut().for_each(|it| (it.key, it.has_key) = (table.key.clone(), table.has_key));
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

/// Gives the row as it was written, unless it was deleted.
fn write(table: &mut Table, change: &RowChange) -> Result<Option<Block>> {
    match &change.edit.original {
        Some(original) if change.edit.deleted => table.delete(original).map(|()| None),
        Some(original) => {
            table.update(change, original).map(|()| Some(change.edit.current.clone()))
        }
        None => table.insert(change).map(Some),
    }
}

/// Returns false if an insert lost a race for its key.
fn write_all(table: &mut Table, changes: &mut [RowChange]) -> Result<bool> {
    let (mut ours, mut waiting) = (HashSet::new(), Vec::from_iter(0..changes.len()));
    // A change that breaks a constraint is tried again, since a later one may make room for it.
    while !waiting.is_empty() {
        let mut refused = Vec::new();
        for &place in &waiting {
            match write(table, &changes[place]) {
                Ok(None) => {}
                Ok(Some(row)) => {
                    ours.insert(key_of(table, &row)?);
                    changes[place].outcome = Outcome::Stored(row);
                }
                Err(error) if error.kind() == ErrorKind::IntegrityConstraintViolation => {
                    refused.push((place, error));
                }
                Err(error) => return Err(error),
            }
        }
        if refused.len() == waiting.len() {
            for original in waiting.iter().filter_map(|&it| changes[it].edit.original.as_ref()) {
                ours.insert(key_of(table, original)?);
            }
            refused.sort_by_key(|(place, _)| *place);
            let (place, error) = refused.swap_remove(0);
            return blame(table, &mut changes[place], &ours, error).map(|()| false);
        }
        // Backwards, a chain of changes that each wait for the next takes one round.
        waiting = refused.into_iter().rev().map(|(place, _)| place).collect();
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
    if change.edit.original.is_none()
        && gives_key(table, change)
        && let Ok(Some(theirs)) = table.find_one(&change.edit.current, true)
        && !ours.contains(&key_of(table, &theirs)?)
    {
        change.outcome = Outcome::Conflict(Some(theirs));
        return Ok(());
    }
    Err(error)
}
