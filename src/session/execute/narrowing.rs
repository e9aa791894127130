//! Refuses text that a narrow column would store as question marks.

use std::sync::Arc;

use crate::error::{Result, SqlError, state};
use crate::odbc::SqlType;
use crate::rows::Argument;
use crate::session::Session;
use crate::session::wire::Call;
use crate::sql::{Destination, Part};
use crate::types::ValueRef;

/// Each column of a table: its name, and whether it holds only Latin-1.
pub(in crate::session) type Widths = Arc<[(String, bool)]>;

fn is_beyond_latin1(value: ValueRef<'_>) -> Result<bool> {
    // In UTF-8, only characters past U+00FF have such bytes.
    let is_beyond = |text: &[u8]| text.iter().any(|&byte| byte >= 0xc4);
    match value {
        ValueRef::Text(text) => Ok(is_beyond(text.as_bytes())),
        ValueRef::Json(json) => Ok(is_beyond(json.as_str().as_bytes())),
        ValueRef::Large(large) if large.is_text() => {
            let mut pieces = large.content().pieces();
            pieces.try_fold(false, |found, piece| Ok(found || is_beyond(&piece?)))
        }
        _ => Ok(false),
    }
}

impl Session {
    #[inline]
    pub(in crate::session) fn refuse_narrowing(
        &mut self,
        part: &Part,
        arguments: &[Argument<'_>],
    ) -> Result<()> {
        // With another encoding, the user has chosen to store bytes.
        if self.driver.narrows_to_latin1
            && self.wire.connection().encoding() == self.driver.encoding
        {
            return self.check_destinations(part, arguments);
        }
        Ok(())
    }

    #[cold]
    fn check_destinations(&mut self, part: &Part, arguments: &[Argument<'_>]) -> Result<()> {
        let (Some(write), Some(table)) = (part.plain(), part.target()) else { return Ok(()) };
        let mut destinations = Vec::new();
        for (index, marker) in part.markers.iter().enumerate() {
            if !is_beyond_latin1(arguments[marker.parameter].value)? {
                continue;
            }
            if destinations.is_empty() {
                destinations = write.destinations(self.dialect.grammar().lexis());
            }
            let columns = self.widths(&table.sql)?;
            let may_take_it = |(position, name): (usize, &str)| match &destinations[index] {
                Destination::Nowhere => false,
                Destination::Named(column) => column.text.eq_ignore_ascii_case(name),
                Destination::Position(place) => *place == position,
                Destination::Unknown => true,
            };
            let mut narrow = columns.iter().enumerate().filter(|(_, column)| column.1);
            if let Some((_, (name, _))) = narrow.find(|(at, column)| may_take_it((*at, &column.0)))
            {
                let message = format!(
                    "parameter {}: the text has a character that ISO-8859-1 lacks, which column \
                     {name} would store as \"?\"; make that an NVARCHAR",
                    marker.parameter + 1
                );
                return Err(SqlError::new(state::INVALID_CHARACTER, message));
            }
        }
        Ok(())
    }

    /// The driver describes every marker for text alike, so the table is described instead.
    fn widths(&mut self, table: &str) -> Result<Widths> {
        const NARROW: [SqlType; 3] = [SqlType::CHAR, SqlType::VARCHAR, SqlType::EXT_LONG_VARCHAR];
        if let Some(known) = self.caches.column_widths(table) {
            return Ok(known);
        }
        let widths: Widths = self.ask(|session| {
            let (mut command, sql) = (session.new_command()?, format!("SELECT * FROM {table}"));
            let statement = &mut command.statement;
            session.interruptible(statement, Call::Read, |it| it.prepare(&sql))?;
            let columns = (0..statement.column_count()?).map(|it| statement.describe_column(it));
            columns.map(|it| it.map(|(name, it)| (name, NARROW.contains(&it.sql_type)))).collect()
        })?;
        self.caches.keep_column_widths(table, &widths);
        Ok(widths)
    }
}
