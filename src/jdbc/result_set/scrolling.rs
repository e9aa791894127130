//! Moving the cursor, and asking where it is.

use super::ResultSet;
use super::navigator::{Navigator, Place, forward_only};
use crate::error::Result;

impl ResultSet {
    fn scroll(
        &mut self,
        to: impl FnOnce(&mut Self, &mut Navigator) -> Result<bool>,
    ) -> Result<bool> {
        self.ensure_open()?;
        if !self.navigator.as_ref().is_some_and(|navigator| navigator.abilities.scrolls()) {
            return Err(forward_only());
        }
        self.navigate(to)
    }

    /// The number of rows, which takes fetching them all.
    fn count(&mut self, navigator: &mut Navigator) -> Result<u64> {
        self.fill(navigator, u64::MAX).map(|()| navigator.rows())
    }

    pub(super) fn step(&mut self, navigator: &mut Navigator, rows: i64) -> Result<bool> {
        let from = match navigator.place {
            Place::BeforeFirst => 0,
            Place::On(number, _) => number,
            Place::Gap(_) | Place::AfterLast if rows == 0 => return Ok(false),
            Place::Gap(number) => number - u64::from(rows > 0),
            Place::AfterLast if rows > 0 => return Ok(leave_rows(navigator)),
            Place::AfterLast => self.count(navigator)? + 1,
        };
        self.go_to(navigator, from.saturating_add_signed(rows), rows >= 0)
    }

    /// Moves to the row before. Returns false once there is none.
    ///
    /// This and the other moves need a scrollable result. Each drops the updates that were not written.
    ///
    /// ```
    /// # fn main() -> odbridge::Result<()> {
    /// # let connection = odbridge::DriverManager::get_connection("odbc:Driver=SQLite3;Database=:memory:")?;
    /// use odbridge::{ResultSetType, StatementOptions};
    ///
    /// let options = StatementOptions::new().result_set_type(ResultSetType::ScrollInsensitive);
    /// let mut rows = connection.create_statement_with(options)?.execute_query("VALUES (10), (20), (30)")?;
    /// assert!(rows.last()? && rows.previous()?);
    /// assert_eq!((rows.get_row()?, rows.get_int(1)?), (2, 20));
    /// # Ok(()) }
    /// ```
    pub fn previous(&mut self) -> Result<bool> {
        self.relative(-1)
    }

    /// Moves by so many rows, backwards if negative. Returns whether the cursor is on a row.
    pub fn relative(&mut self, rows: i64) -> Result<bool> {
        if rows == 0 {
            return self.scroll(|_, navigator| Ok(matches!(navigator.place, Place::On(..))));
        }
        self.scroll(|result, navigator| result.step(navigator, rows))
    }

    /// Moves to a row: 1 is the first, -1 the last, and 0 is before the first.
    ///
    /// Returns false if there is no such row; the cursor is then beyond that end.
    pub fn absolute(&mut self, row: i64) -> Result<bool> {
        self.scroll(|result, navigator| {
            let from = if row < 0 { result.count(navigator)? + 1 } else { 0 };
            result.go_to(navigator, from.saturating_add_signed(row), row >= 0)
        })
    }

    /// Moves to the first row. Returns false if there are no rows.
    pub fn first(&mut self) -> Result<bool> {
        self.absolute(1)
    }

    /// Moves to the last row. Returns false if there are no rows.
    pub fn last(&mut self) -> Result<bool> {
        self.absolute(-1)
    }

    /// Moves to before the first row.
    pub fn before_first(&mut self) -> Result<()> {
        self.absolute(0).map(drop)
    }

    /// Moves to after the last row.
    pub fn after_last(&mut self) -> Result<()> {
        self.scroll(|_, navigator| Ok(leave_rows(navigator))).map(drop)
    }

    /// The number of the current row, from 1; 0 if there is none.
    pub fn get_row(&self) -> Result<u64> {
        self.ensure_open()?;
        let inserting = self.navigator.as_ref().is_some_and(|navigator| navigator.inserting);
        let is_on_row = self.readable > 0 || self.columns.list.is_empty() && self.reached > 0;
        Ok(if !is_on_row || inserting { 0 } else { self.passed + self.reached as u64 })
    }

    /// `None` unless there is a navigator.
    fn is_at(&self, end: Place) -> Option<bool> {
        let navigator = self.navigator.as_ref()?;
        let unfetched = self.ahead.as_ref().is_some_and(|block| block.rows() > 0);
        let has_rows = navigator.rows() > 0 || unfetched;
        Some(navigator.place == end && has_rows && !navigator.inserting)
    }

    /// Whether the cursor is before the first row. False if there are no rows.
    pub fn is_before_first(&self) -> Result<bool> {
        self.ensure_open()?;
        let unmoved = self.passed == 0 && self.reached == 0 && self.block.rows() > 0;
        Ok(self.is_at(Place::BeforeFirst).unwrap_or(unmoved))
    }

    /// Whether the cursor is after the last row. False if there are no rows.
    pub fn is_after_last(&self) -> Result<bool> {
        self.ensure_open()?;
        Ok(self.is_at(Place::AfterLast).unwrap_or(self.after_last && self.passed > 0))
    }

    /// Whether the cursor is on the first row.
    pub fn is_first(&self) -> Result<bool> {
        self.get_row().map(|row| row == 1)
    }

    /// Whether the cursor is on the last row. It may have to fetch to find out.
    pub fn is_last(&mut self) -> Result<bool> {
        let row = self.get_row()?;
        if row == 0 || self.reached < self.block.rows() {
            return Ok(false);
        }
        if self.navigator.is_some() {
            return self.navigate(|result, navigator| {
                result.fill(navigator, row + 1).map(|()| navigator.rows() == row)
            });
        }
        let mut ahead = self.ahead.take().unwrap_or_default();
        self.fetch(&mut ahead)?;
        Ok(self.ahead.insert(ahead).rows() == 0)
    }
}

/// Goes after the last row, without fetching up to it.
fn leave_rows(navigator: &mut Navigator) -> bool {
    navigator.changes.clear();
    (navigator.place, navigator.deleted, navigator.inserting) = (Place::AfterLast, false, false);
    false
}
