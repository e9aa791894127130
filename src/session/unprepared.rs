//! Statements with more markers than the driver can prepare.

use super::Session;
use super::command::{Command, call_of, marked, render};
use super::cursor::Cursor;
use crate::error::Result;
use crate::odbc;
use crate::rows::Argument;
use crate::sql::Part;
use crate::types::ValueRef;

impl Session {
    pub(super) fn can_prepare(&self, part: &Part) -> bool {
        part.markers.len() <= self.dialect.grammar().most_prepared_markers()
    }

    /// Sends the SQL together with its values, so that the driver asks nothing about the markers.
    #[cold]
    pub(super) fn run_unprepared(
        &mut self,
        command: &mut Command,
        part: &Part,
        arguments: &[Argument<'_>],
    ) -> Result<bool> {
        let dialect = self.dialect;
        let values: Vec<_> = marked(part, arguments).collect();
        let mut casts: Vec<_> = values.iter().map(|value| dialect.cast(part, *value)).collect();
        loop {
            command.close_cursor()?;
            command.forget_plan()?;
            command.statement.reset_parameters(casts.len())?;
            command.sql = render(part, &casts, dialect.adapt(part));
            for (index, (marker, value)) in part.markers.iter().zip(&values).enumerate() {
                let number = marker.parameter + 1;
                self.bind_whole(command, index, *value, number)
                    .map_err(|error| error.at(format_args!("parameter {number}")))?;
            }
            command.cursor = Cursor::Unread;
            let outcome = self.interruptible(&mut command.statement, call_of(part), |it| {
                it.execute_direct(&command.sql)
            });
            match outcome {
                // In a transaction the failure may have undone earlier work.
                Err(error)
                    if !self.must_prepare() && dialect.add_casts(&error, &mut casts, &values) => {}
                outcome => return outcome,
            }
        }
    }

    /// As `bind`, but never in pieces or as long bytes, for which a driver would prepare.
    fn bind_whole(
        &mut self,
        command: &mut Command,
        index: usize,
        argument: Argument<'_>,
        number: usize,
    ) -> Result<()> {
        if let ValueRef::Large(large) = argument.value {
            let copy = large.clone();
            let loaded = Argument { value: copy.load()?, ..argument };
            return self.bind_whole(command, index, loaded, number);
        }
        let argument = Argument { value: self.storable(argument.value, number)?, ..argument };
        let mut scratch = String::new();
        let mut binding = self.dialect.bind(argument, &mut scratch)?;
        if binding.sql_type == odbc::SqlType::EXT_LONG_VAR_BINARY {
            binding.sql_type = odbc::SqlType::EXT_VAR_BINARY;
        }
        command.statement.set_parameter(index, binding)
    }
}
