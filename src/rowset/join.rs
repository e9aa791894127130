//! JDBC's `JoinRowSet` and `Joinable`.

use std::sync::Arc;

use super::hash_join::{Side, join};
use super::{CachedRowSet, WebRowSet, extends};
use crate::error::{Result, SqlError};
use crate::jdbc::{ColumnIndex, constants};
use crate::rows::{Ledger, View};

constants! {
    /// Which rows a join keeps.
    JoinType, "a type of join" {
        /// Every pair. It needs no match columns.
        Cross = 0,
        /// The pairs that match.
        Inner = 1,
        /// Those, and the left rows that match none.
        LeftOuter = 2,
        /// Those, and the right rows that match none.
        RightOuter = 3,
        /// Those, and the rows of either side that match none.
        Full = 4,
    }
}

impl JoinType {
    pub(super) fn keeps_left(self) -> bool {
        matches!(self, Self::LeftOuter | Self::Full)
    }

    pub(super) fn keeps_right(self) -> bool {
        matches!(self, Self::RightOuter | Self::Full)
    }
}

impl CachedRowSet {
    /// Names the columns on which a [`JoinRowSet`] matches this row set.
    pub fn set_match_column(&mut self, columns: &[impl ColumnIndex + Copy]) -> Result<()> {
        self.numbers_of(columns).map(|numbers| self.cache.match_columns = numbers)
    }

    /// Takes a column out of the match columns.
    pub fn unset_match_column(&mut self, column: impl ColumnIndex) -> Result<()> {
        let number = column.number(self)?;
        if !self.cache.match_columns.contains(&number) {
            return Err(SqlError::invalid_argument(format!(
                "column {number} is not a match column"
            )));
        }
        self.cache.match_columns.retain(|&known| known != number);
        Ok(())
    }

    /// The match columns, from 1.
    pub fn get_match_column_indexes(&self) -> &[usize] {
        &self.cache.match_columns
    }

    /// The labels of the match columns.
    pub fn get_match_column_names(&self) -> Result<Vec<String>> {
        let columns = self.shared_columns();
        let label = |&number| self.index_of(number).map(|index| columns.list[index].label.clone());
        self.cache.match_columns.iter().map(label).collect()
    }
}

/// The join of other row sets, made without a database.
///
/// As with SQL's `JOIN ... USING`, the match columns appear once, and NULL matches nothing. Numbers
/// match by value, whatever their types, and text matches exactly.
///
/// ```
/// # fn main() -> odbridge::Result<()> {
/// # let connection = odbridge::DriverManager::get_connection("odbc:Driver=SQLite3;Database=:memory:")?;
/// use odbridge::{CachedRowSet, JoinRowSet};
///
/// let (mut coffees, mut suppliers) = (CachedRowSet::new(), CachedRowSet::new());
/// coffees.populate(&mut connection.query("SELECT 'Mocha' AS coffee, 7 AS supplier", ())?)?;
/// suppliers.populate(&mut connection.query("SELECT 7 AS id, 'Sanaa' AS city", ())?)?;
///
/// let mut both = JoinRowSet::new();
/// both.add_row_set_on(&coffees, &["supplier"])?;
/// both.add_row_set_on(&suppliers, &["id"])?;
/// assert!(both.next()? && both.get::<&str>("city")? == "Sanaa");
/// # Ok(()) }
/// ```
#[derive(Debug)]
pub struct JoinRowSet {
    rows: WebRowSet,
    members: Vec<CachedRowSet>,
    join_type: JoinType,
}

extends!(JoinRowSet, rows: WebRowSet);

macro_rules! supported {
    ($($name:ident)*) => {$(
        /// True: every type of join is supported.
        pub fn $name(&self) -> bool {
            true
        }
    )*};
}

fn side_of(member: &CachedRowSet) -> Result<Side> {
    let key = member.cache.match_columns.iter().map(|&number| member.index_of(number));
    let (key, rows) = (key.collect::<Result<_>>()?, member.view()?.snapshot()?);
    Ok(Side { columns: member.shared_columns(), rows, key })
}

impl Default for JoinRowSet {
    fn default() -> Self {
        Self::new()
    }
}

impl JoinRowSet {
    /// An inner join of no row sets yet.
    pub fn new() -> Self {
        Self { rows: WebRowSet::new(), members: Vec::new(), join_type: JoinType::Inner }
    }

    supported! {
        supports_cross_join supports_inner_join supports_left_outer_join supports_right_outer_join
        supports_full_join
    }

    /// Joins the rows that `rows` shows now, on its match columns, to those of the earlier row sets.
    ///
    /// The join is made anew, without the changes that were made to it.
    pub fn add_row_set(&mut self, rows: &CachedRowSet) -> Result<()> {
        self.add_row_set_on(rows, rows.get_match_column_indexes())
    }

    /// As [`add_row_set`](Self::add_row_set), on these columns.
    pub fn add_row_set_on(
        &mut self,
        rows: &CachedRowSet,
        columns: &[impl ColumnIndex + Copy],
    ) -> Result<()> {
        let mut member = rows.sibling(View::plain(rows.view()?.snapshot()?));
        member.set_match_column(columns)?;
        self.members.push(member);
        self.rejoin(self.join_type).inspect_err(|_| drop(self.members.pop()))
    }

    /// Sets the type of all its joins, and makes them anew.
    pub fn set_join_type(&mut self, join_type: JoinType) -> Result<()> {
        self.rejoin(join_type).map(|()| self.join_type = join_type)
    }

    /// The type of its joins.
    pub fn get_join_type(&self) -> JoinType {
        self.join_type
    }

    fn rejoin(&mut self, join_type: JoinType) -> Result<()> {
        let sides = self.members.iter().map(side_of).collect::<Result<Vec<_>>>()?;
        let Some((first, others)) = sides.split_first() else { return Ok(()) };
        let unfit = |side: &Side| side.key.is_empty() || side.key.len() != first.key.len();
        if join_type != JoinType::Cross && sides.iter().any(unfit) {
            let message = "each row set needs match columns, and as many as the others";
            return Err(SqlError::invalid_argument(message));
        }
        let all = others.iter().try_fold(first.clone(), |all, next| join(&all, next, join_type))?;
        let rows = self.cache.open(Arc::clone(&all.columns), Ledger::new(all.rows))?;
        self.install(rows);
        Ok(())
    }

    /// The row sets as they were when they were added.
    pub fn get_row_sets(&self) -> &[CachedRowSet] {
        &self.members
    }

    /// Their table names; empty where one is not known.
    pub fn get_row_set_names(&self) -> Vec<&str> {
        self.members.iter().map(|member| member.get_table_name().unwrap_or_default()).collect()
    }

    /// Describes the join's condition to people, in the manner of SQL; empty if there is none.
    pub fn get_where_clause(&self) -> Result<String> {
        let names = |(number, member): (usize, &CachedRowSet)| {
            let table = member.get_table_name().map_or(format!("row_set_{number}"), Into::into);
            let labels = member.get_match_column_names()?.into_iter();
            Ok(labels.map(|label| format!("{table}.{label}")).collect())
        };
        let mut names =
            (1..).zip(&self.members).filter(|_| self.join_type != JoinType::Cross).map(names);
        let first: Vec<String> = names.next().unwrap_or_else(|| Result::Ok(Vec::new()))?;
        let mut terms = Vec::new();
        for other in names {
            terms.extend(first.iter().zip(other?).map(|(one, other)| format!("{one} = {other}")));
        }
        Ok(if terms.is_empty() { String::new() } else { format!("WHERE {}", terms.join(" AND ")) })
    }

    /// A copy of the joined rows, with their pending changes.
    pub fn to_cached_row_set(&self) -> Result<CachedRowSet> {
        self.create_copy()
    }
}
