//! OUT values through ODBC's own output parameters, for a database whose catalog is not known.

use std::sync::Arc;

use super::{Output, Outputs, Registration, Usage};
use crate::dialect::{Decode, Reading, output_binding};
use crate::error::{Result, SqlError, state};
use crate::odbc::{Carrier, Data, Fetched};
use crate::rows::{Block, Column, Columns};
use crate::session::execute::command::Command;
use crate::session::fetch::Cursor;
use crate::session::fetch::decode::Decoder;
use crate::session::wire::Call;
use crate::session::{Execution, Request, Session};
use crate::sql::Part;
use crate::types::ValueRef;

impl Session {
    pub(in crate::session) fn run_with_bound_outputs(
        &mut self,
        command: &mut Command,
        part: &Part,
        usage: &[Usage],
        request: &Request<'_>,
        out: &mut Execution,
    ) -> Result<()> {
        let touched = self.prepare_and(command, part, request.arguments, |session, command| {
            for (index, marker) in part.markers.iter().enumerate() {
                let (argument, number) =
                    (request.arguments[marker.parameter], marker.parameter + 1);
                match usage[marker.parameter] {
                    Usage { output: Some(output), set, .. } => {
                        let input = set.then_some(argument.value);
                        session.bind_output(command, (index, number), output, input)
                    }
                    _ => session.bind(command, index, argument, number),
                }
                .map_err(|error| error.at(format_args!("parameter {number}")))?;
            }
            command.cursor = Cursor::Unread;
            session.execute_bound(command, Call::Write)
        })?;
        // A driver may write the values only after the last result.
        let outputs = self
            .gather(command, part, request, touched, out)
            .and_then(|()| self.read_outputs(command, part, usage));
        let forgotten = command.forget_plan().and(command.statement.reset_parameters(0));
        out.call.outputs = Some(outputs.map_err(|error| self.diagnose(error))?);
        forgotten
    }

    /// One buffer serves both ways, so an input takes the form of the output.
    fn bind_output(
        &mut self,
        command: &mut Command,
        (index, number): (usize, usize),
        output: Registration,
        input: Option<ValueRef<'_>>,
    ) -> Result<()> {
        let (form, _) = output_binding(output.jdbc_type, output.scale);
        let (bytes, text);
        let data = match input.map(|value| self.storable(value, number)).transpose()? {
            None => None,
            Some(ValueRef::Null) => Some(Data::Null),
            Some(value) => Some(match (form.layout.carrier, value) {
                (Carrier::Double, _) => Data::Double(value.to_f64()?),
                (Carrier::Binary, _) => {
                    bytes = value.to_bytes()?;
                    Data::Bytes(&bytes)
                }
                (_, ValueRef::Boolean(on)) => Data::Text(if on { "1" } else { "0" }),
                _ => {
                    text = value.to_text()?;
                    Data::Text(&text)
                }
            }),
        };
        command.statement.set_output(index, form, data)
    }

    fn read_outputs(&self, command: &Command, part: &Part, usage: &[Usage]) -> Result<Outputs> {
        let decoder = Decoder::new(command.statement.value_encoding, self.driver.decimal_comma);
        let is_wide = command.statement.value_encoding.is_wide();
        let (mut cells, mut columns) = (Block::default(), Vec::new());
        let mut parameters: Vec<_> = usage.iter().map(|_| Output::default()).collect();
        for (index, marker) in part.markers.iter().enumerate() {
            let Some(output) = usage[marker.parameter].output else { continue };
            let (form, reading) = output_binding(output.jdbc_type, output.scale);
            let is_narrow = |bytes: &[u8]| {
                let ends_narrow = || command.statement.output_ends_narrow(index, bytes.len());
                is_narrow_text(&reading, bytes)
                    || form.layout.carrier == Carrier::Text && !bytes.is_empty() && ends_narrow()
            };
            match command.statement.output(index, form.layout.carrier) {
                Fetched::Null => cells.push(ValueRef::Null)?,
                Fetched::Whole(bytes) if is_wide && is_narrow(bytes) => {
                    let message = format!(
                        "the call ran, but the driver did not give parameter {} in UTF-16; \
                         set odbridge.charset=utf-8",
                        marker.parameter + 1
                    );
                    return Err(SqlError::new(state::GENERAL, message));
                }
                Fetched::Whole(bytes) => decoder.push(&mut cells, &reading, bytes).map(drop)?,
                Fetched::Cut(_) => {
                    let message = format!(
                        "the call ran, but the value of parameter {} does not fit in {} bytes; \
                         LONGVARCHAR and LONGVARBINARY are the types with the most room",
                        marker.parameter + 1,
                        form.layout.room
                    );
                    return Err(SqlError::new(state::RIGHT_TRUNCATION, message));
                }
            }
            parameters[marker.parameter].place = Some((columns.len(), output.jdbc_type));
            columns.push(Column::new(output.jdbc_type.name(), output.jdbc_type));
        }
        Ok(Outputs { row: self.one_row(Arc::new(Columns::new(columns)), cells)?, parameters })
    }
}

/// Numbers and dates are ASCII, so in UTF-16 they have zero bytes.
fn is_narrow_text(reading: &Reading, bytes: &[u8]) -> bool {
    let is_ascii = reading.layout.carrier == Carrier::Text && reading.decode != Decode::Text;
    is_ascii && !bytes.is_empty() && !bytes.contains(&0)
}
