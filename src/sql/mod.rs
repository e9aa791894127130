//! The SQL scanner: literals, comments, parameters, escapes and the shape of a statement.
//!
//! It does no I/O and knows no database: a [`Grammar`] supplies what differs between them.

mod builder;
mod call;
mod control;
mod cursor;
mod escape;
mod expand;
mod function;
mod function_call;
mod grammar;
pub(crate) mod keywords;
mod lexer;
mod name;
mod parameters;
mod positioned;
mod quote;
mod respell;
mod select;
mod shape;
mod split;
pub(crate) mod template;
mod temporal;
#[cfg(test)]
mod tests;

use std::fmt::Display;
use std::ops::Range;

pub(crate) use builder::Builder;
pub(crate) use call::CallArgument;
pub(crate) use control::{Control, EndForm, SavepointAction};
pub(crate) use function::{Function, FunctionGroup, Interval, Target, Units};
pub(crate) use grammar::{Argument, Blocks, Grammar, Temporal};
pub(crate) use lexer::{Lexis, TokenKind, tokens};
pub(crate) use name::{Name, TableName, unquote};
pub(crate) use parameters::ParameterNames;
pub(crate) use positioned::CurrentOf;
pub(crate) use quote::{is_simple_identifier, quote_identifier, quote_literal};
pub(crate) use select::{SelectItem, TableSelect, table_select};
pub(crate) use shape::{Call, Kind, Shape};

use crate::error::{Result, SqlError, state};

const LONGEST_TEXT: usize = 256 << 20;

/// How to read a text.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ParseOptions {
    pub lexis: Lexis,
    /// Whether to translate `{...}`.
    pub escapes: bool,
    /// Whether the text may have parameters.
    pub parameters: bool,
}

/// A text of one or more statements, in the database's own SQL.
#[derive(Clone, Debug)]
pub(crate) struct Sql {
    /// Never empty.
    pub parts: Vec<Part>,
    pub parameter_count: usize,
    pub parameter_names: ParameterNames,
}

/// One statement.
#[derive(Clone, Debug)]
pub(crate) struct Part {
    /// Native SQL in which each marker is one `?`. A clause can be appended to it.
    pub text: String,
    /// In the order of the text. An escape may reorder or repeat parameters.
    pub markers: Vec<Marker>,
    pub shape: Shape,
    pub call: Option<Call>,
}

impl Part {
    /// The same statement, with `prefix` in front of its text.
    pub fn prefixed(&self, prefix: &str) -> Self {
        let shift = |marker: &Marker| Marker { offset: marker.offset + prefix.len(), ..*marker };
        Self {
            text: format!("{prefix}{}", self.text),
            markers: self.markers.iter().map(shift).collect(),
            shape: Shape { values: None, current_of: None, ..self.shape.clone() },
            call: None,
        }
    }

    /// The `SELECT` that has this query between `before` and `after`.
    pub fn inside(&self, before: &str, after: &str) -> Self {
        let mut outer = self.prefixed(before);
        outer.text.push_str(after);
        outer.shape.verb = "SELECT".into();
        outer
    }
}

/// A `?` in the text of a [`Part`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Marker {
    pub offset: usize,
    /// Counted from 0, over the whole [`Sql`].
    pub parameter: usize,
}

/// Splits `text` into statements, translates their escapes and finds their parameters.
pub(crate) fn parse(text: &str, grammar: &dyn Grammar, options: ParseOptions) -> Result<Sql> {
    if text.len() > LONGEST_TEXT {
        let message = format!("the SQL is longer than {} MiB", LONGEST_TEXT >> 20);
        return Err(SqlError::new(state::LIMIT_EXCEEDED, message));
    }
    if let Some(offset) = text.find('\0') {
        return Err(syntax_error(text, offset, "the SQL contains a NUL character"));
    }
    let mut expander = expand::Expander::new(text, grammar, options);
    let mut parts = Vec::new();
    for statement in split::statements(text, options.lexis, grammar.blocks())? {
        let expanded = expander.statement(&statement)?;
        let (text, markers) = parameters::extract_markers(expanded.text);
        if !text.is_empty() {
            let (shape, call) = shape::analyse(&text, options.lexis, expanded.returns_value);
            let call = call.map(|call| Call { escaped: expanded.is_call, ..call });
            let mut part = Part { text, markers, shape, call };
            positioned::simplify_for_update(&mut part, options.lexis, grammar.locks_rows());
            parts.push(part);
        }
    }
    if parts.is_empty() {
        return Err(SqlError::syntax("the SQL is empty: it has no statement"));
    }
    let parameter_names = expander.into_parameter_names();
    Ok(Sql { parts, parameter_count: parameter_names.len(), parameter_names })
}

#[cold]
fn error_at(sql_state: &str, text: &str, offset: usize, message: impl Display) -> SqlError {
    let before = text.get(..offset).unwrap_or(text);
    let line = before.matches('\n').count() + 1;
    let column = before.chars().rev().take_while(|&c| c != '\n').count() + 1;
    SqlError::new(sql_state, format!("{message}, at line {line}, column {column}"))
}

#[cold]
fn syntax_error(text: &str, offset: usize, message: impl Display) -> SqlError {
    error_at(state::SYNTAX, text, offset, message)
}

fn slice<'a>(text: &'a str, range: &Range<usize>) -> &'a str {
    text.get(range.clone()).unwrap_or_default()
}
