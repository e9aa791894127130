//! Works out which rows an `INSERT` wrote, from its text and its table's unique keys.

use crate::dialect::{Identity, TableKeys, UniqueKey};
use crate::rows::Argument;
use crate::sql::{Given, InsertedRows, Plain};

/// The server compares each row that it finds with each that is listed.
const MOST_LISTED_ROWS: usize = 1_024;

pub(super) enum Location<'a> {
    /// They got these numbers, and this key is of that column alone.
    Numbers(&'a UniqueKey, Vec<u64>),
    /// For each row, the values of this key.
    Values(&'a UniqueKey, Vec<Vec<&'a Given>>),
}

/// An insert that has run, and written something.
pub(super) struct Insert<'a> {
    pub part: Plain<'a>,
    pub arguments: &'a [Argument<'a>],
    pub listed: &'a InsertedRows,
    pub table: &'a TableKeys,
    pub count: usize,
    /// `None` if the statement may have set it by itself.
    pub identity: Option<Identity>,
}

impl<'a> Insert<'a> {
    /// `None` unless it is certain.
    pub fn locate(&self) -> Option<Location<'a>> {
        let overwrites = self.part.write()?.overwrites;
        let updates = overwrites && self.part.verb == "INSERT";
        // Rows from a query are numbered as they come, between those of other sessions.
        let unlisted = [Vec::new()];
        let rows = self.listed.rows.as_deref().map_or(&unlisted[..], |rows| rows);
        let is_whole = match (overwrites, &self.listed.rows) {
            (true, Some(_)) => !self.listed.ignores,
            _ => self.count == rows.len(),
        };
        if !is_whole {
            return None;
        }
        let is_numbered = self.table.identity.as_ref().is_some_and(|identity| {
            (0..rows.len()).all(|row| self.gives_nothing(self.given(row, identity)))
        });
        let numbers =
            |key: &UniqueKey| is_numbered && key.columns == self.table.identity.as_slice();
        let mut keys = self.table.unique.iter().filter(|key| key.finds_rows);
        if let Some(Identity { first: first @ 1.., step }) = self.identity.filter(|_| !updates)
            && (rows.len() == 1 || self.table.numbers_in_order)
            && let Some(key) = keys.clone().find(|key| numbers(key))
        {
            let number = |row| step.checked_mul(row)?.checked_add(first);
            let all = (0..rows.len() as u64).map(number).collect::<Option<_>>()?;
            return Some(Location::Numbers(key, all));
        }
        // Of several keys, any may have picked the row that was updated.
        let may_conflict = self.table.unique.iter().filter(|key| !(key.finds_rows && numbers(key)));
        if updates && may_conflict.count() > 1 || rows.len() > MOST_LISTED_ROWS {
            return None;
        }
        keys.find_map(|key| {
            let values = |row| key.columns.iter().map(|name| self.constant(row, name)).collect();
            Some(Location::Values(key, (0..rows.len()).map(values).collect::<Option<_>>()?))
        })
    }

    fn given(&self, row: usize, column: &str) -> &'a Given {
        let is_it = |name: &str| name.to_lowercase() == column.to_lowercase();
        let place = match &self.listed.columns {
            Some(names) => names.iter().position(|name| is_it(&name.text)),
            None => self.table.columns.iter().position(|name| is_it(name)),
        };
        match (place, &self.listed.rows) {
            (None, _) => &Given::Nothing,
            (Some(_), None) => &Given::Expression,
            (Some(place), Some(rows)) => rows[row].get(place).unwrap_or(&Given::Nothing),
        }
    }

    fn gives_nothing(&self, given: &Given) -> bool {
        match given {
            Given::Parameter(index) => self.arguments[*index].value.is_null(),
            _ => *given == Given::Nothing,
        }
    }

    /// The value that the row was given for the column, if the column is sure to hold that.
    fn constant(&self, row: usize, column: &str) -> Option<&'a Given> {
        let given = self.given(row, column);
        let number: Option<i128> = match given {
            Given::Nothing | Given::Expression => return None,
            _ if self.table.identity.as_deref() != Some(column) => return Some(given),
            Given::Parameter(index) => self.arguments[*index].value.to_text().ok()?.parse().ok(),
            Given::Literal(range) => self.part.text[range.clone()].trim_matches('\'').parse().ok(),
        };
        // A zero may ask for a number.
        number.is_some_and(|it| it != 0).then_some(given)
    }
}
