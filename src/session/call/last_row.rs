//! OUT values from a call's last result set, for a driver that garbles its output parameters.

use super::{Output, Outputs, Usage};
use crate::error::{Result, SqlError, state};
use crate::rows::Argument;
use crate::session::execute::command::Command;
use crate::session::{Execution, Limits, Outcome, Request, Reuse, Session};
use crate::sql::Part;
use crate::types::ValueRef;

impl Session {
    pub(super) fn run_with_outputs_in_last_row(
        &mut self,
        command: &mut Command,
        part: &Part,
        usage: &[Usage],
        request: &Request<'_>,
        out: &mut Execution,
    ) -> Result<()> {
        let (mut arguments, mut parameters) = (request.arguments.to_vec(), Vec::new());
        for (argument, usage) in arguments.iter_mut().zip(usage) {
            if let Some(output) = usage.output.filter(|_| !usage.set) {
                *argument = Argument { value: ValueRef::Null, jdbc_type: output.jdbc_type };
            }
            parameters.push(Output::default());
        }
        let mut width = 0;
        for marker in &part.markers {
            if let Some(output) = usage[marker.parameter].output {
                parameters[marker.parameter].place = Some((width, output.jdbc_type));
                width += 1;
            }
        }
        let limits = &Limits { max_field_size: 0, ..*request.limits };
        let touched = self.run(command, part, &arguments, Reuse::Unlikely)?;
        self.gather(command, part, &Request { limits, ..*request }, touched, out)
            .map_err(|error| self.diagnose(error))?;
        let last = out.outcomes.iter().rposition(|it| matches!(it, Outcome::Rows(_)));
        match last.and_then(|last| out.outcomes.remove(last)) {
            Some(Outcome::Rows(row))
                if row.columns.list.len() == width && row.block.rows() == 1 =>
            {
                out.call.outputs = Some(Outputs { row, parameters });
                Ok(())
            }
            _ => Err(SqlError::new(
                state::INVALID_PARAMETER_MODE,
                "the call ran, but its OUT values do not match the registered parameters; \
                 register each OUT and INOUT parameter, and no other",
            )),
        }
    }
}
