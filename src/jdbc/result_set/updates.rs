//! Changing a table through its result set.

use super::navigator::{Navigator, Place, is_same_column};
use super::{ColumnIndex, Event, ResultSet};
use crate::error::{Result, SqlError, state};
use crate::jdbc::{Concurrency, no_such_index};
use crate::rows::{Edit, Slot};
use crate::session::Change;
use crate::types::{BigDecimal, Date, DateTime, JdbcType, Time, ToSql};

fn misplaced(message: &str) -> SqlError {
    SqlError::new(state::INVALID_CURSOR_STATE, message)
}

impl Navigator {
    /// The current row's number and slot.
    pub(super) fn current(&self) -> Result<(u64, Slot)> {
        match self.place {
            _ if self.inserting => Err(misplaced("the cursor is on the insert row")),
            Place::On(number, slot) => Ok((number, slot)),
            _ if self.deleted => Err(misplaced("there is no current row: it was deleted")),
            _ => Err(misplaced("there is no current row: move to one first")),
        }
    }
}

impl ResultSet {
    pub(in crate::jdbc) fn ensure_updatable(&self) -> Result<()> {
        if self.get_concurrency()? == Concurrency::Updatable {
            return Ok(());
        }
        Err(misplaced(&match &self.downgrade {
            Some(reason) => format!("the result set is read-only, because {reason}"),
            None => "the result set is read-only; create its statement as Updatable".into(),
        }))
    }

    fn edit(&mut self, work: impl FnOnce(&mut Self, &mut Navigator) -> Result<()>) -> Result<()> {
        self.ensure_updatable()?;
        self.navigate(work)
    }

    /// As `edit`, for work that changes a row.
    fn write(&mut self, work: impl FnOnce(&mut Self, &mut Navigator) -> Result<()>) -> Result<()> {
        self.edit(|result, navigator| {
            work(result, navigator).map(|()| navigator.event = Some(Event::RowChanged))
        })
    }

    /// Sets a column of the current row, or of the insert row. `None` is NULL.
    ///
    /// The getters show the value at once. [`update_row`](Self::update_row) or
    /// [`insert_row`](Self::insert_row) writes it.
    pub fn update_object(&mut self, column: impl ColumnIndex, value: impl ToSql) -> Result<()> {
        self.ensure_updatable()?;
        let (number, count) = (column.number(self)?, self.columns.list.len());
        let index = number.wrapping_sub(1);
        let known =
            self.columns.list.get(index).ok_or_else(|| no_such_index("column", number, count))?;
        let argument = value.to_sql()?;
        let value = self.resolve(argument.value())?;
        let jdbc_type = if value.is_null() { known.jdbc_type } else { argument.jdbc_type() };
        let change = Change { column: index, value, jdbc_type };
        let Some(navigator) = &self.navigator else { return Err(super::closed()) };
        if !navigator.inserting {
            navigator.current()?;
        }
        let query = navigator.abilities.query.clone();
        if !navigator.is_writable(index) {
            let message = format!("column {number} ({}) is not a column of the table", known.label);
            return Err(SqlError::new(state::SYNTAX, message));
        }
        self.show_change(query.as_deref(), &change)?;
        if let Some(navigator) = &mut self.navigator {
            navigator
                .changes
                .retain(|earlier| !is_same_column(query.as_deref(), earlier.column, index));
            navigator.changes.push(change);
        }
        Ok(())
    }

    /// As [`update_object`](Self::update_object), converted to `jdbc_type`, and a decimal to `scale`.
    pub fn update_object_with(
        &mut self,
        column: impl ColumnIndex,
        value: impl ToSql,
        jdbc_type: JdbcType,
        scale: Option<u32>,
    ) -> Result<()> {
        let value = value.to_sql()?.value().convert(jdbc_type, scale)?;
        self.update_object(column, crate::types::SqlArgument::owned(value, jdbc_type))
    }

    /// Sets a column to NULL.
    pub fn update_null(&mut self, column: impl ColumnIndex) -> Result<()> {
        self.update_object(column, None::<bool>)
    }

    /// Writes the current row's updates, and reads the row again as the database stored it.
    ///
    /// After an error nothing was changed, and the updates are still pending.
    ///
    /// ```
    /// # fn main() -> odbridge::Result<()> {
    /// # let connection = odbridge::DriverManager::get_connection("odbc:Driver=SQLite3;Database=:memory:")?;
    /// # connection.execute("CREATE TABLE coffees (name VARCHAR(32) PRIMARY KEY, bags INTEGER)", ())?;
    /// # connection.execute("INSERT INTO coffees VALUES ('Mocha', 3)", ())?;
    /// use odbridge::{Concurrency, StatementOptions};
    ///
    /// let options = StatementOptions::new().concurrency(Concurrency::Updatable);
    /// let mut rows = connection.create_statement_with(options)?.execute_query("SELECT bags FROM coffees")?;
    /// while rows.next()? {
    ///     rows.update_int("bags", rows.get_int("bags")? + 10)?;
    ///     rows.update_row()?;
    /// }
    /// assert_eq!(connection.query_one::<i32>("SELECT bags FROM coffees", ())?, 13);
    /// # Ok(()) }
    /// ```
    pub fn update_row(&mut self) -> Result<()> {
        self.write(|result, navigator| {
            let (_, slot) = navigator.current()?;
            if navigator.changes.is_empty() {
                return Ok(());
            }
            if let Some(view) = &navigator.view {
                return navigator.update_cached(view).map(|()| navigator.changes.clear());
            }
            let (query, key) = (navigator.query()?, navigator.current_key()?);
            let changes = &navigator.changes;
            let stored =
                result.with_session(|session, by| session.update_row(query, &key, changes, by))?;
            navigator.changes.clear();
            // A row that a trigger moved away shows what was written.
            navigator.row = stored.unwrap_or_else(|| result.block.clone());
            let kept = navigator.sheet.revise(slot, &navigator.row);
            kept.map_err(|error| error.at("the row was written, but not kept in the result set"))
        })
    }

    /// Drops the current row's updates that were not written.
    pub fn cancel_row_updates(&mut self) -> Result<()> {
        self.edit(|_, navigator| {
            if navigator.inserting {
                navigator.current()?;
            }
            navigator.changes.clear();
            Ok(())
        })
    }

    /// Deletes the current row from the table and the result. The cursor is then before the next row.
    pub fn delete_row(&mut self) -> Result<()> {
        self.write(|result, navigator| {
            let (number, slot) = navigator.current()?;
            if let Some(view) = &navigator.view {
                return navigator.delete_cached(view).map(|()| navigator.changes.clear());
            }
            let (query, key) = (navigator.query()?, navigator.current_key()?);
            result.with_session(|session, by| session.delete_row(query, &key, by))?;
            result.forget_row(navigator, number, slot);
            Ok(())
        })
    }

    fn forget_row(&mut self, navigator: &mut Navigator, number: u64, slot: Slot) {
        navigator.sheet.remove(slot);
        navigator.changes.clear();
        // A failure to fetch comes again with the next move.
        let was_last = self.fill(navigator, number).is_ok() && navigator.sheet.rows() < number;
        navigator.place = if was_last { Place::AfterLast } else { Place::Gap(number) };
        navigator.deleted = true;
    }

    /// Moves to an empty row, for the updaters to fill and [`insert_row`](Self::insert_row) to write.
    pub fn move_to_insert_row(&mut self) -> Result<()> {
        self.edit(|_, navigator| {
            navigator.changes.clear();
            navigator.inserting = true;
            Ok(())
        })
    }

    /// Returns from the insert row to where the cursor was. Elsewhere it does nothing.
    pub fn move_to_current_row(&mut self) -> Result<()> {
        self.edit(|_, navigator| {
            if std::mem::take(&mut navigator.inserting) {
                navigator.changes.clear();
            }
            Ok(())
        })
    }

    /// Writes the insert row and empties it. A column that was not set takes its default.
    ///
    /// A scrollable result gains the row at its end.
    pub fn insert_row(&mut self) -> Result<()> {
        self.write(|result, navigator| {
            if !navigator.inserting {
                return Err(misplaced(
                    "the cursor is not on the insert row; call move_to_insert_row",
                ));
            }
            if let Some(view) = &navigator.view {
                let width = result.columns.list.len();
                return navigator.insert_cached(view, width).map(|()| navigator.changes.clear());
            }
            let (query, values) = (navigator.query()?, &navigator.changes);
            let visible = navigator.abilities.scrolls();
            let stored = result
                .with_session(|session, by| session.insert_row(query, values, visible, by))?;
            navigator.changes.clear();
            let kept = stored.map_or(Ok(()), |row| navigator.sheet.add(&row));
            kept.map_err(|error| error.at("the row was written, but not kept in the result set"))
        })
    }

    /// Reads the current row again, and drops its pending updates. A row that is gone is an error,
    /// and leaves the result.
    ///
    /// It needs a scrollable result that is sensitive or updatable.
    pub fn refresh_row(&mut self) -> Result<()> {
        self.navigate(|result, navigator| {
            if !navigator.abilities.scrolls() {
                return Err(super::navigator::forward_only());
            }
            if navigator.view.is_some() {
                return navigator.current().map(|_| navigator.changes.clear());
            }
            navigator.query()?;
            let ((number, slot), mut row) = (navigator.current()?, navigator.row.clone());
            if result.reread(navigator, slot, &mut row)? {
                navigator.changes.clear();
                navigator.row = row;
                return Ok(());
            }
            result.forget_row(navigator, number, slot);
            Err(SqlError::new(state::NO_DATA, "the row was deleted, or its key changed"))
        })
    }

    fn current_slot(&self) -> Result<Option<(&Navigator, Slot)>> {
        self.ensure_open()?;
        let navigator = self.navigator.as_deref();
        Ok(navigator.and_then(|navigator| Some((navigator, navigator.current().ok()?.1))))
    }

    /// Whether the current row was updated through this result, or read again with other values.
    pub fn row_updated(&self) -> Result<bool> {
        let revised = self.current_slot()?.is_some_and(|(it, slot)| it.sheet.is_revised(slot));
        Ok(self.ask_edit(Edit::is_updated).unwrap_or(revised))
    }

    /// Whether the current row was inserted through this result.
    pub fn row_inserted(&self) -> Result<bool> {
        let added = matches!(self.current_slot()?, Some((_, Slot::Added(_))));
        Ok(self.ask_edit(|edit| edit.original.is_none()).unwrap_or(added))
    }

    /// Whether the cursor is where its row was deleted. Any move leaves that place for good.
    pub fn row_deleted(&self) -> Result<bool> {
        self.ensure_open()?;
        let deleted = self.navigator.as_ref().is_some_and(|it| it.deleted && !it.inserting);
        Ok(deleted || self.ask_edit(|edit| edit.deleted) == Some(true))
    }

    /// The name for `WHERE CURRENT OF`; `None` unless the result's rows have a key.
    ///
    /// They have one if the query allows it, and the statement is updatable or sensitive, has a
    /// cursor name, or says `FOR UPDATE OF`.
    pub fn get_cursor_name(&self) -> Result<Option<String>> {
        self.ensure_open()?;
        let query = self.navigator.as_ref().and_then(|navigator| navigator.query().ok());
        Ok(query.map(|query| query.cursor_name.clone()))
    }
}

macro_rules! updaters {
    ($($name:ident($type:ty) $what:literal;)+) => {
        impl ResultSet {
            $(#[doc = concat!("Sets a column to ", $what, ". See [`update_object`](Self::update_object).")]
            pub fn $name(&mut self, column: impl ColumnIndex, value: $type) -> Result<()> {
                self.update_object(column, value)
            })+
        }
    };
}

updaters! {
    update_boolean(bool) "a BOOLEAN";
    update_byte(i8) "a TINYINT";
    update_short(i16) "a SMALLINT";
    update_int(i32) "an INTEGER";
    update_long(i64) "a BIGINT";
    update_float(f32) "a REAL";
    update_double(f64) "a DOUBLE";
    update_big_decimal(&BigDecimal) "a DECIMAL";
    update_string(&str) "text";
    update_bytes(&[u8]) "bytes";
    update_date(Date) "a DATE";
    update_time(Time) "a TIME";
    update_timestamp(DateTime) "a TIMESTAMP";
}
