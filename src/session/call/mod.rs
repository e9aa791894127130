//! Calls of procedures and functions.
//!
//! Where the dialect knows the catalog, every parameter is sent as an input and the OUT values are
//! read as a row, so no buffer limits them. The signature is checked for each execution, since
//! another connection can replace the routine at any time.

mod bound;
mod fit;
mod last_row;
mod plan;
mod signature;
mod variables;

use std::borrow::Cow;
use std::sync::Arc;

pub(crate) use fit::same_name;
pub(crate) use signature::CallParameter;

use super::{Execution, Expect, Limits, Outcome, Request, Rows, Session};
use crate::dialect::{Signature, SignatureKind, Streaming};
use crate::error::{Result, SqlError, state};
use crate::rows::{Argument, Block, Columns};
use crate::session::execute::command::Command;
use crate::sql::{Call, Part, quote_identifier};
use crate::types::{JdbcType, ValueRef};
use fit::Site;
use plan::{Plan, Slot};
use signature::KnownRoutines;

/// What `register_out_parameter` was told.
#[derive(Clone, Copy)]
pub(crate) struct Registration {
    pub jdbc_type: JdbcType,
    pub scale: Option<u32>,
}

/// What the user did with one parameter.
#[derive(Clone, Default)]
pub(crate) struct Usage {
    pub set: bool,
    pub output: Option<Registration>,
    /// The routine's name for it, if it was found by that.
    pub name: Option<String>,
}

/// What a callable statement tells its execution, and gets back.
#[derive(Default)]
pub(crate) struct Exchange {
    /// For each parameter. `None` in other statements, whose OUT values stay a result set.
    pub usage: Option<Vec<Usage>>,
    pub in_batch: bool,
    pub outputs: Option<Outputs>,
    /// The routines that the statement's handle was prepared for.
    routines: Arc<[Signature]>,
    known: KnownRoutines,
    /// The text for which this execution read them, so that a batch reads them once.
    read_for: Option<(String, u64)>,
}

impl Exchange {
    pub(super) fn clear(&mut self) {
        (self.outputs, self.read_for) = (None, None);
    }
}

pub(crate) struct Outputs {
    /// Exactly one row.
    pub row: Rows,
    /// For each parameter.
    pub parameters: Vec<Output>,
}

#[derive(Default)]
pub(crate) struct Output {
    pub name: Option<String>,
    /// Its column in the row, and the type that it was registered as, if it was.
    pub place: Option<(usize, JdbcType)>,
    /// The rows, if it is a REF CURSOR that was read. The inner `None` is a NULL.
    pub cursor: Option<Option<Rows>>,
}

impl Session {
    /// Refuses a procedure where there are none.
    pub fn admit_call(&self, call: &Call) -> Result<()> {
        if call.returns_value || self.dialect.grammar().has_procedures() {
            return Ok(());
        }
        Err(SqlError::unsupported("this database has no stored procedures"))
    }

    pub fn has_ref_cursors(&self) -> bool {
        self.driver.streaming == Streaming::DeclaredCursor
    }

    /// Runs a call that needs more than other statements get. Returns false if it does not.
    pub(super) fn run_call(
        &mut self,
        command: &mut Command,
        (part, call): (&Part, &Call),
        request: &Request<'_>,
        out: &mut Execution,
    ) -> Result<bool> {
        self.admit_call(call)?;
        let mut usage = match &out.call.usage {
            Some(usage) => usage.clone(),
            None if call.escaped && self.dialect.call_escape_takes_functions() => {
                vec![Usage { set: true, ..Usage::default() }; request.arguments.len()]
            }
            None => return Ok(false),
        };
        if self.dialect.grammar().keeps_escapes() {
            let has_outputs = usage.iter().any(|it| it.output.is_some());
            if has_outputs {
                if self.facts.converts_outputs {
                    self.declare_scales((part, call), &mut usage, &mut out.call)?;
                }
                let names = self.known_names((part, call), usage.len(), &out.call.known)?;
                if self.driver.outputs_in_last_row {
                    self.run_with_outputs_in_last_row(command, part, &usage, request, out)?;
                } else {
                    self.run_with_bound_outputs(command, part, &usage, request, out)?;
                }
                let outputs = out.call.outputs.iter_mut().flat_map(|it| &mut it.parameters);
                outputs.zip(names).for_each(|(output, name)| output.name = name);
            }
            return Ok(has_outputs);
        }
        let routines = self.routines_for(command, (part, call), &mut out.call)?;
        let arguments = call.read_arguments(part, self.lexis_for(&part.text)?);
        let site = Site { call, arguments: &arguments, routines: &routines };
        let plan = Plan::new(site, part, &usage, request.arguments)?;
        let mut run =
            |session: &mut Self| session.run_plan(command, part, &plan, &usage, request, out);
        let opens_cursor = plan.slots.iter().zip(&usage).any(|(slot, it)| is_cursor(slot, it));
        // A cursor lives only as long as its transaction.
        if opens_cursor && !self.transaction.encloses_statements() {
            self.atomically(run)
        } else {
            run(self)
        }
        .map(|()| true)
    }

    fn routines_for(
        &mut self,
        command: &mut Command,
        (part, call): (&Part, &Call),
        exchange: &mut Exchange,
    ) -> Result<Arc<[Signature]>> {
        let key = Some((part.text.to_string(), self.caches.schema_generation()));
        if exchange.read_for != key {
            let routines = self.read_routines(call, &mut exchange.known)?;
            if *exchange.routines != *routines {
                // The driver would describe the results of the old routine.
                command.close_cursor()?;
                command.forget_plan()?;
                exchange.routines = routines;
            }
            exchange.read_for = key;
        }
        Ok(Arc::clone(&exchange.routines))
    }

    fn run_plan(
        &mut self,
        command: &mut Command,
        written: &Part,
        plan: &Plan,
        usage: &[Usage],
        request: &Request<'_>,
        out: &mut Execution,
    ) -> Result<()> {
        let takes_row = takes_row(plan, usage, request.expect, &out.call)?;
        if let Some(prefix) = self.driver.output_variable.filter(|_| takes_row && !plan.is_function)
        {
            return self.run_with_variables(command, (written, plan, prefix), usage, request, out);
        }
        let texts = (plan.slots.iter().zip(request.arguments))
            .map(|(slot, argument)| number_as_text(slot, argument.value))
            .collect::<Result<Vec<_>>>()?;
        let arguments: Vec<_> = (request.arguments.iter().zip(&texts).zip(usage))
            .map(|((argument, text), usage)| match (text, usage.output) {
                (Some(text), _) => Argument { value: ValueRef::Text(text), ..*argument },
                (None, Some(Registration { jdbc_type, .. })) if !usage.set => {
                    Argument { value: ValueRef::Null, jdbc_type }
                }
                _ => *argument,
            })
            .collect();
        let part = plan.query.as_ref().unwrap_or(written);
        let touched = self.run(command, part, &arguments, request.reuse)?;
        if !takes_row {
            let gathered = self.gather(command, part, request, touched, out);
            return gathered.map_err(|error| self.diagnose(error));
        }
        self.note_written();
        let row = self.gather_around_row(command, plan, request.limits, out);
        let row = row.map_err(|error| self.diagnose(error))?;
        if usage.iter().any(|it| it.output.is_some()) {
            out.call.outputs = Some(self.outputs(row, plan, usage, request.limits)?);
        } else if plan.is_function || plan.kind != Some(SignatureKind::ProcedureOfMarkers) {
            out.outcomes.push_back(Outcome::Count(0));
        }
        Ok(())
    }

    /// Reads all the results, and takes the last result set out of them.
    fn gather_around_row(
        &mut self,
        command: &mut Command,
        plan: &Plan,
        limits: &Limits,
        out: &mut Execution,
    ) -> Result<Option<Rows>> {
        // A second row shows that a function gave too many.
        let max_rows = if plan.is_function { 2 } else { limits.max_rows };
        let (uncut, first) =
            (Limits { max_field_size: 0, max_rows, ..*limits }, out.outcomes.len());
        loop {
            let width = command.statement.column_count()?;
            let may_be_row = plan.is_function
                || width == plan.labels.len()
                    && plan.labels[0].as_ref().map_or(Ok(true), |name| {
                        command.statement.describe_column(0).map(|(label, _)| label == *name)
                    })?;
            let limits = if may_be_row { &uncut } else { limits };
            out.outcomes.push_back(self.whole_result(command, width, false, limits)?);
            if !self.next_result(command, width > 0 && out.outcomes.len() > first + 1)? {
                break;
            }
        }
        command.close_cursor()?;
        let last = out.outcomes.iter().rposition(|it| matches!(it, Outcome::Rows(_)));
        Ok(match last.filter(|&last| last >= first).and_then(|last| out.outcomes.remove(last)) {
            Some(Outcome::Rows(rows)) => Some(rows),
            _ => None,
        })
    }

    fn outputs(
        &mut self,
        row: Option<Rows>,
        plan: &Plan,
        usage: &[Usage],
        limits: &Limits,
    ) -> Result<Outputs> {
        let Some(mut row) = row.filter(|row| row.columns.list.len() == plan.labels.len()) else {
            let message =
                "the call ran, but the database chose a routine with other OUT parameters";
            return Err(SqlError::new(state::AMBIGUOUS_ROUTINE, message));
        };
        if row.block.rows() > 1 || row.more {
            let message = "the function returned more than one row; register no parameter, and \
                           read {call name(...)} as a result set";
            return Err(SqlError::new(state::TOO_MANY_ROWS, message));
        }
        if row.block.rows() == 0 {
            let mut nulls = Block::default();
            plan.labels.iter().try_for_each(|_| nulls.push(ValueRef::Null))?;
            row = self.one_row(row.columns, nulls)?;
        }
        let mut read: Vec<(&str, Rows)> = Vec::new();
        let mut parameters = Vec::new();
        for (slot, usage) in plan.slots.iter().zip(usage) {
            let place = slot.column.zip(usage.output.map(|output| output.jdbc_type));
            let cursor = match place.filter(|_| is_cursor(slot, usage)) {
                None => None,
                Some((column, _)) => Some(match row.block.value(column)? {
                    ValueRef::Null => None,
                    ValueRef::Text(name) => {
                        if read.iter().all(|(known, _)| *known != name) {
                            let quoted = quote_identifier(name, self.facts.identifier_quote)?;
                            read.push((name, self.store_server_cursor(quoted, limits)?));
                        }
                        read.iter().find(|(known, _)| *known == name).map(|it| it.1.clone())
                    }
                    other => return Err(other.cannot_convert("REF_CURSOR")),
                }),
            };
            parameters.push(Output { name: slot.name.clone(), place, cursor });
        }
        Ok(Outputs { row, parameters })
    }

    fn one_row(&self, columns: Arc<Columns>, mut cells: Block) -> Result<Rows> {
        cells.end_row();
        let mut store = self.new_store();
        store.push(&cells)?;
        Rows::stored(columns, store)
    }
}

/// Whether the routine's row is kept from the user's results. Refuses what cannot go as expected.
fn takes_row(plan: &Plan, usage: &[Usage], expect: Expect, exchange: &Exchange) -> Result<bool> {
    let has_outputs = plan.slots.iter().any(|slot| slot.column.is_some());
    if exchange.in_batch && has_outputs {
        return Err(outputs_in_batch());
    }
    let takes_row = match plan.kind {
        _ if usage.iter().any(|it| it.output.is_some()) => true,
        Some(SignatureKind::VoidFunction) => expect != Expect::Rows,
        Some(SignatureKind::SetFunction) if expect == Expect::Count => return Err(expect.error()),
        _ if plan.is_function => expect == Expect::Count,
        _ if plan.labels.is_empty() => false,
        _ => expect == Expect::Count || has_outputs && exchange.usage.is_some(),
    };
    let has_own_results = plan.kind == Some(SignatureKind::ProcedureOfMarkers);
    if takes_row && expect == Expect::Rows && !has_own_results {
        return Err(expect.error());
    }
    Ok(takes_row)
}

pub(crate) fn outputs_in_batch() -> SqlError {
    SqlError::new(state::INVALID_PARAMETER_MODE, "a call in a batch cannot have OUT parameters")
}

fn is_cursor(slot: &Slot, usage: &Usage) -> bool {
    usage.output.is_some_and(|output| match output.jdbc_type {
        JdbcType::RefCursor => true,
        JdbcType::Other => slot.is_cursor,
        _ => false,
    })
}

fn number_as_text<'a>(slot: &Slot, value: ValueRef<'a>) -> Result<Option<Cow<'a, str>>> {
    let is_number = matches!(value, ValueRef::Integer(_) | ValueRef::Decimal(_))
        || matches!(value, ValueRef::Double(number) if number.is_finite());
    (is_number && slot.numbers_as_text).then(|| value.to_text()).transpose()
}
