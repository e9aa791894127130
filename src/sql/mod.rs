//! The SQL scanner: literals, comments, parameters, escapes and the shape of a statement.
//!
//! Each statement is either of a plain shape, which may be rewritten, combined or refused for its
//! kind, or opaque text, which goes to the database as it was written.
//!
//! It does no I/O and knows no database: a [`Grammar`] supplies what differs between them.

mod call;
mod compound;
mod control;
mod cursor;
mod destination;
mod escape;
mod expand;
mod function;
mod function_call;
mod grammar;
pub(crate) mod keywords;
mod lexer;
mod limit;
mod name;
mod parameters;
mod part;
mod positioned;
mod quote;
mod respell;
mod returning;
mod rewrite;
mod select;
mod shape;
mod split;
mod surroundings;
pub(crate) mod template;
mod temporal;
#[cfg(test)]
mod tests;
mod transact;
mod unknown_blocks;
mod written_rows;

use std::fmt::Display;
use std::ops::Range;

pub(crate) use call::CallArgument;
pub(crate) use control::{Control, EndForm, SavepointAction};
pub(crate) use destination::Destination;
pub(crate) use function::{Function, FunctionGroup, Interval, Target, Units};
pub(crate) use grammar::{Argument, Blocks, Grammar, Temporal};
pub(crate) use lexer::{Lexis, TokenKind, tokens};
pub(crate) use name::{Name, TableName, unquote};
pub(crate) use parameters::ParameterNames;
pub(crate) use part::{Marker, OuterComments, Part, Plain};
pub(crate) use positioned::CurrentOf;
pub(crate) use quote::{is_simple_identifier, quote_identifier, quote_literal};
pub(crate) use rewrite::Builder;
pub(crate) use select::{SelectItem, TableSelect, table_select};
pub(crate) use shape::{Call, Hint, Keys, Query, Shape, Write, WriteKind};
pub(crate) use written_rows::{Given, InsertedRows};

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
            let mut part = shape::analyse(text, markers, options.lexis, expanded.returns_value);
            if grammar.blocks() == Blocks::Batch {
                transact::revise(&mut part, options.lexis);
            }
            part.call = part.call.map(|call| Call { escaped: expanded.is_call, ..call });
            part.comments = expanded.comments;
            positioned::simplify_for_update(&mut part, options.lexis, grammar.locks_rows());
            if grammar.blocks() == Blocks::Batch {
                transact::lock_by_hint(&mut part, options.lexis);
            }
            parts.push(part);
        }
    }
    if parts.is_empty() {
        parts.push(shape::analyse(String::new(), Vec::new(), options.lexis, false));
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
