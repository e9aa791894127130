//! OUT values through the session's variables, where a driver cannot carry them in markers.

use std::sync::Arc;

use super::Usage;
use super::plan::Plan;
use crate::dialect::Database;
use crate::error::Result;
use crate::rows::{Argument, Block, Column, Columns, Meaning};
use crate::session::execute::command::Command;
use crate::session::{Execution, Request, Reuse, Session};
use crate::sql::{Builder, Part};
use crate::types::{JdbcType, Value, ValueRef};

impl Session {
    /// Runs a procedure with a variable for each OUT marker. Their names start with `prefix`.
    pub(super) fn run_with_variables(
        &mut self,
        command: &mut Command,
        (part, plan, prefix): (&Part, &Plan, &str),
        usage: &[Usage],
        request: &Request<'_>,
        out: &mut Execution,
    ) -> Result<()> {
        let variable =
            |parameter: usize| Some(format!("{prefix}{}", plan.slots[parameter].column?));
        let inputs =
            (0..usage.len()).filter_map(|at| Some((variable(at)?, usage[at].set.then_some(at))));
        self.set_variables(inputs, request.arguments)?;
        let call = &part.with_variables(variable);
        // A plan would keep the types that the variables first had, and the columns of a result.
        command.close_cursor()?;
        command.forget_plan()?;
        let touched = self.run(command, call, request.arguments, request.reuse)?;
        self.gather(command, call, request, touched, out).map_err(|error| self.diagnose(error))?;
        if usage.iter().all(|it| it.output.is_none()) {
            return Ok(());
        }
        // The question would clear them.
        self.take_pending_warnings()?;
        let names =
            Vec::from_iter((0..plan.labels.len()).map(|column| format!("{prefix}{column}")));
        let values = self.first(&format!("SELECT {} LIMIT 1", names.join(", ")), &[])?;
        let (mut columns, mut cells) = (Vec::new(), Block::default());
        for (index, (label, value)) in plan.labels.iter().zip(&values.0).enumerate() {
            let slot = plan.slots.iter().find(|slot| slot.column == Some(index));
            let declared = slot.and_then(|slot| slot.declared.as_ref());
            let jdbc_type = declared.map_or(JdbcType::Other, |it| it.jdbc_type);
            cells.push(as_declared(value, jdbc_type))?;
            let meaning = match declared.map(|it| it.name.as_str()) {
                Some("UUID") => Meaning::Uuid,
                Some("JSON") => Meaning::Json,
                _ => Meaning::Plain,
            };
            let column = Column::new(label.clone().unwrap_or_default(), jdbc_type);
            columns.push(Column { meaning: meaning.into(), ..column });
        }
        let row = self.one_row(Arc::new(Columns::new(columns)), cells)?;
        out.call.outputs = Some(self.outputs(Some(row), plan, usage, request.limits)?);
        Ok(())
    }

    /// Gives each variable its parameter's value, or NULL.
    fn set_variables(
        &mut self,
        variables: impl Iterator<Item = (String, Option<usize>)>,
        arguments: &[Argument<'_>],
    ) -> Result<()> {
        let mut sql = Builder::default();
        for (place, (name, parameter)) in variables.enumerate() {
            sql.push(if place == 0 { "SET " } else { ", " }).push(&name).push(" = ");
            match parameter {
                Some(parameter) => sql.marker(parameter),
                None => sql.push("NULL"),
            };
        }
        let sql = sql.finish(self.dialect.grammar().lexis(), arguments.len());
        let command = &mut *self.new_command()?;
        let outcome = self.run(command, &sql.parts[0], arguments, Reuse::Unlikely);
        command.discard_after(outcome).map(drop)
    }
}

/// A variable keeps a float as a double, and a date as text. What is no date stays text.
fn as_declared(value: &Value, declared: JdbcType) -> ValueRef<'_> {
    let value = match value {
        Value::Null => return ValueRef::Null,
        Value::Bytes(bytes)
            if matches!(declared, JdbcType::Date | JdbcType::Time | JdbcType::Timestamp) =>
        {
            str::from_utf8(bytes).map_or(value.as_ref(), ValueRef::Text)
        }
        _ => value.as_ref(),
    };
    let typed = match (declared, value) {
        (JdbcType::Real, ValueRef::Double(number)) => Ok(ValueRef::Real(number as f32)),
        (JdbcType::Date, _) => value.to_date().map(ValueRef::Date),
        (JdbcType::Time, _) => value.to_time().map(ValueRef::Time),
        (JdbcType::Timestamp, _) => value.to_timestamp().map(ValueRef::Timestamp),
        _ => Ok(value),
    };
    typed.unwrap_or(value)
}
