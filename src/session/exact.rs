//! Runs a query inside the dialect's wrapper, where its driver would change values.

use std::collections::HashMap;
use std::sync::Arc;

use super::command::{Command, marked};
use super::{Execution, Request, Session};
use crate::dialect::{Cast, ExactReads};
use crate::error::{ErrorKind, Result, SqlError};
use crate::rows::{Argument, Column};
use crate::sql::Part;
use crate::types::ValueRef;

/// What is known of queries is forgotten once they, or their texts, are this many.
const MOST_QUERIES: usize = 1_024;
const MOST_BYTES: usize = 1 << 20;
/// A text gets an entry for each list of parameter types, up to this many.
const MOST_VARIANTS: usize = 8;

pub(super) struct Wrapped {
    pub reads: &'static dyn ExactReads,
    part: Part,
    before: String,
    after: String,
    /// For each of the user's columns, the result's column that describes it.
    pub described_at: Vec<usize>,
}

impl Wrapped {
    /// The text that the driver was given, as it would be without the wrapper.
    pub fn unwrap(&self, sql: &str) -> String {
        sql.strip_suffix(&self.after).unwrap_or(sql).replacen(&self.before, "", 1)
    }
}

/// A marker's type can be a column's, so it is part of what was described.
type Variant = (Vec<Cast>, Option<Arc<Wrapped>>);

/// The queries that were described, so that each is asked about once.
#[derive(Default)]
pub(super) struct KnownQueries {
    by_text: HashMap<String, Vec<Variant>>,
    bytes: usize,
    schema_changes: u64,
}

impl KnownQueries {
    pub fn forget(&mut self) {
        if !self.by_text.is_empty() {
            (self.by_text, self.bytes) = (HashMap::new(), 0);
        }
    }

    fn add(&mut self, text: &str, variant: Variant) {
        if self.by_text.len() >= MOST_QUERIES || self.bytes >= MOST_BYTES {
            self.forget();
        }
        self.bytes += text.len();
        let variants = self.by_text.entry(text.to_owned()).or_default();
        variants.truncate(MOST_VARIANTS - 1);
        variants.insert(0, variant);
    }
}

impl Session {
    pub(super) fn run_exactly(
        &mut self,
        reads: &'static dyn ExactReads,
        command: &mut Command,
        part: &Part,
        request: &Request<'_>,
        out: &mut Execution,
    ) -> Result<()> {
        if self.schema_in_doubt || part.shape.open_columns {
            self.notice_schema()?;
        }
        if let Some(wrapped) = self.known_form(part, request.arguments) {
            match self.run_as(wrapped.clone(), command, part, request, out) {
                Err(error) if wrapped.is_some() && reads.is_stale(&error) => {
                    self.known_queries.forget();
                    command.close_cursor()?;
                    self.go_on_after(error)?;
                }
                Ok(()) if read_inexactly(reads, command) => {
                    // Another connection has changed a table.
                    self.known_queries.forget();
                    return Ok(());
                }
                outcome => return outcome,
            }
        }
        let wrapped = match self.columns_of(reads, part, request.arguments) {
            Ok(columns) => {
                let wrapped = wrap(reads, part, &columns)?;
                let casts = marked(part, request.arguments).map(|it| self.dialect.cast(part, it));
                self.known_queries.add(&part.text, (casts.collect(), wrapped.clone()));
                wrapped
            }
            // By itself the query either runs, or fails with a message about the user's own text.
            Err(error) if error.kind() == ErrorKind::Syntax => {
                self.go_on_after(error).map(|()| None)?
            }
            Err(error) => return Err(error),
        };
        self.run_as(wrapped, command, part, request, out)
    }

    fn run_as(
        &mut self,
        wrapped: Option<Arc<Wrapped>>,
        command: &mut Command,
        part: &Part,
        request: &Request<'_>,
        out: &mut Execution,
    ) -> Result<()> {
        command.wrapped.clone_from(&wrapped);
        self.run_plainly(command, wrapped.as_ref().map_or(part, |it| &it.part), request, out)
    }

    /// Fails if the transaction did not outlive a statement that the user never wrote.
    fn go_on_after(&mut self, error: SqlError) -> Result<()> {
        let error = self.assess_transaction(error);
        if self.transaction.is_doomed() || self.lost.is_some() {
            return Err(error);
        }
        self.begin_work()
    }

    fn known_form(&mut self, part: &Part, values: &[Argument<'_>]) -> Option<Option<Arc<Wrapped>>> {
        let known = &mut self.known_queries;
        if std::mem::replace(&mut known.schema_changes, self.schema_changes) != self.schema_changes
        {
            known.forget();
        }
        let suits = |(casts, _): &&Variant| {
            let wanted = marked(part, values).map(|value| self.dialect.cast(part, value));
            wanted.zip(casts).all(|(wanted, had)| wanted.is_served_by(*had))
        };
        known.by_text.get(&part.text)?.iter().find(suits).map(|(_, wrapped)| wrapped.clone())
    }

    /// The query's columns, found without computing a row.
    fn columns_of(
        &mut self,
        reads: &dyn ExactReads,
        part: &Part,
        arguments: &[Argument<'_>],
    ) -> Result<Vec<Column>> {
        let arguments: Vec<_> = arguments.iter().map(|it| without_bulk(*it)).collect();
        let describe = |session: &mut Self, command: &mut Command| {
            let described = command.statement.column_count().and_then(|width| {
                session.describe(&mut command.statement, width, &command.sql, None)
            });
            described.map(|it| it.columns.list.clone()).map_err(|error| session.diagnose(error))
        };
        let command = &mut *self.new_command()?;
        // The query itself will give any warning again.
        let warnings = std::mem::take(&mut self.warnings);
        let columns = if reads.describes_by_running() {
            let empty = part.inside("SELECT * FROM (", ") odbridge_exact LIMIT 0");
            self.run(command, &empty, &arguments, self.must_prepare())
                .and_then(|_| describe(self, command))
        } else {
            self.prepare_and(command, part, &arguments, describe)
        };
        self.warnings = warnings;
        columns
    }
}

fn read_inexactly(reads: &dyn ExactReads, command: &Command) -> bool {
    command.reader.as_ref().is_some_and(|reader| {
        let mut columns = reader.columns.list.iter().enumerate();
        columns.any(|(index, it)| reads.is_lossy(it) && reader.columns.place(index) == index)
    })
}

/// A value that gives its marker the same type, and is quick to send.
fn without_bulk(argument: Argument<'_>) -> Argument<'_> {
    let value = match argument.value {
        ValueRef::Large(large) if large.is_text() => ValueRef::Null,
        ValueRef::Large(_) | ValueRef::Bytes(_) => ValueRef::Bytes(&[0]),
        other => other,
    };
    Argument { value, ..argument }
}

fn wrap(
    reads: &'static dyn ExactReads,
    part: &Part,
    columns: &[Column],
) -> Result<Option<Arc<Wrapped>>> {
    let mut width = columns.len();
    let described_at = columns.iter().enumerate().map(|(index, column)| {
        let lossy = reads.is_lossy(column);
        width += usize::from(lossy);
        if lossy { width - 1 } else { index }
    });
    let described_at = described_at.collect();
    if width == columns.len() {
        return Ok(None);
    }
    let (before, after) = reads.wrapper(columns, part.shape.open_columns)?;
    let part = part.inside(&before, &after);
    Ok(Some(Arc::new(Wrapped { reads, part, before, after, described_at })))
}
