//! What a callable statement has that a prepared one lacks: registrations, names and OUT values.
//!
//! It lives inside the `PreparedStatement`, so that executing through either type does the same.

use super::statement_core::StatementCore;
use super::{ParameterIndex, ResultSet};
use crate::error::{Result, SqlError, state};
use crate::session::{CallParameter, Output, Outputs, StatementState, Usage, same_name};
use crate::sql::Sql;

pub(super) struct CallState {
    pub usage: Vec<Usage>,
    /// The routine's parameters. They are read for the first name after each execution.
    signature: Option<Vec<CallParameter>>,
    /// `None` unless the last execution succeeded.
    values: Option<OutValues>,
}

#[derive(Default)]
pub(super) struct OutValues {
    /// On its one row; `None` if nothing was registered.
    pub row: Option<ResultSet>,
    pub parameters: Vec<Output>,
}

impl CallState {
    pub fn new(count: usize) -> Self {
        Self { usage: vec![Usage::default(); count], signature: None, values: None }
    }

    pub fn has_outputs(&self) -> bool {
        self.usage.iter().any(|usage| usage.output.is_some())
    }

    /// The position of a parameter to set or register. A marker's name goes before the routine's.
    pub fn locate(
        &mut self,
        index: &impl ParameterIndex,
        sql: &Sql,
        core: &StatementCore,
    ) -> Result<usize> {
        let by_marker = index.position(&sql.parameter_names);
        let (position, name) = match (by_marker, index.name(), sql.lone_call()) {
            (Err(_), Some(name), Some(call)) => {
                let known = self.signature.as_deref().and_then(|known| find(known, name).ok());
                let (position, name) = match known {
                    Some(found) => found,
                    None => {
                        let count = sql.parameter_count;
                        self.signature = core.with(|statement, session| {
                            session.describe_call(call, count, &mut statement.execution.call)
                        })?;
                        find(self.signature.as_deref().ok_or_else(no_names)?, name)?
                    }
                };
                (position, Some(name))
            }
            (position, ..) => (position?, None),
        };
        self.usage[position].name = name;
        Ok(position)
    }

    /// Forgets what the cleared values were named.
    pub fn clear_inputs(&mut self) {
        self.usage.iter_mut().filter(|it| it.output.is_none()).for_each(|it| it.name = None);
    }

    /// Forgets the last execution.
    pub fn reset(&mut self) {
        (self.values, self.signature) = (None, None);
    }

    /// Tells the session about the parameters, given which of them have a value.
    pub fn begin(
        &self,
        statement: &mut StatementState,
        set: impl Iterator<Item = bool>,
        in_batch: bool,
    ) {
        let usage = self.usage.iter().zip(set).map(|(usage, set)| Usage { set, ..usage.clone() });
        let exchange = &mut statement.execution.call;
        (exchange.usage, exchange.in_batch) = (Some(usage.collect()), in_batch);
    }

    pub fn finish(&mut self, outputs: Option<Outputs>, core: &StatementCore) -> Result<()> {
        let mut values = OutValues::default();
        if let Some(Outputs { row, parameters }) = outputs {
            values.row.insert(ResultSet::detached(row).asking(&core.shared)).next()?;
            values.parameters = parameters;
        }
        self.values = Some(values);
        Ok(())
    }

    pub fn values(&self) -> Result<&OutValues> {
        self.values.as_ref().ok_or_else(|| {
            let message = "there are no OUT values: execute the call, with success, first";
            SqlError::new(state::WRONG_SEQUENCE, message)
        })
    }
}

impl OutValues {
    /// The position of a parameter to read, by the names that the routine had when it ran.
    pub fn locate(&self, index: &impl ParameterIndex, sql: &Sql) -> Result<usize> {
        let has_names = self.parameters.iter().any(|output| output.name.is_some());
        match (index.position(&sql.parameter_names), index.name()) {
            (Err(_), Some(name)) if has_names => {
                let names = self.parameters.iter().map(|output| output.name.as_slice());
                find_among(names, name).map(|(position, _)| position)
            }
            (Err(_), Some(name)) if self.row.is_none() => Err(not_registered(format!("{name:?}"))),
            (position, _) => position,
        }
    }
}

#[cold]
pub(super) fn not_registered(parameter: impl std::fmt::Display) -> SqlError {
    let message = format!(
        "parameter {parameter} was not registered; call register_out_parameter before executing"
    );
    SqlError::new(state::INVALID_PARAMETER_MODE, message)
}

fn no_names() -> SqlError {
    SqlError::unsupported("the routine's parameter names are not known; write :name markers")
}

fn find(signature: &[CallParameter], name: &str) -> Result<(usize, String)> {
    find_among(signature.iter().map(|parameter| &parameter.names[..]), name)
}

/// The parameter that has the name, as it is or else in another case, and its own spelling.
fn find_among<'a>(
    parameters: impl Iterator<Item = &'a [String]>,
    wanted: &str,
) -> Result<(usize, String)> {
    let all: Vec<_> = (parameters.enumerate())
        .flat_map(|(position, names)| names.iter().map(move |name| (position, name.as_str())))
        .collect();
    let exact = all.iter().any(|(_, name)| *name == wanted);
    let mut found = all
        .iter()
        .filter(|(_, name)| if exact { *name == wanted } else { same_name(name, wanted) });
    let message = match found.next() {
        Some(&(position, name)) if found.all(|other| other.0 == position) => {
            return Ok((position, name.to_owned()));
        }
        Some(_) => format!("the name {wanted:?} fits more than one parameter; use an index"),
        None => {
            let mut known: Vec<_> = all.iter().map(|(_, name)| *name).collect();
            known.dedup();
            let known = if known.is_empty() { "none".into() } else { known.join(", ") };
            format!("the call has no parameter named {wanted:?}; the names are: {known}")
        }
    };
    Err(SqlError::new(state::INVALID_INDEX, message))
}
