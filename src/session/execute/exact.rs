//! Runs a statement inside the dialect's wrapper, where its driver would change values.

use std::sync::Arc;

use super::command::{Command, marked};
use super::plan::Reuse;
use crate::dialect::{ExactReads, Wrapper};
use crate::error::{ErrorKind, Result, SqlError, SqlWarning, state};
use crate::rows::{Argument, Columns, Origin};
use crate::session::caches::Event;
use crate::session::fetch::describe::load_origins;
use crate::session::{Execution, Request, Session};
use crate::sql::{Part, Plain};

pub(in crate::session) struct Wrapped {
    pub reads: &'static dyn ExactReads,
    pub wrapper: Wrapper,
    /// Which of the user's columns it spells out.
    pub spelled: Vec<bool>,
    /// Those of the user's columns, if the wrapper hides them.
    pub origins: Option<Vec<Origin>>,
}

/// The text that the driver was given, as it would be without what stands `around` it.
pub(in crate::session) fn unwrap(sql: &str, around: Option<&(String, String)>) -> String {
    let inner = around.and_then(|(before, after)| {
        let (start, rest) = sql.split_once(before)?;
        Some([start, rest.rsplit_once(after)?.0].concat())
    });
    inner.unwrap_or_else(|| sql.to_owned())
}

impl Session {
    pub(in crate::session) fn run_exactly(
        &mut self,
        reads: &'static dyn ExactReads,
        command: &mut Command,
        plain: Plain<'_>,
        request: &Request<'_>,
        out: &mut Execution,
    ) -> Result<()> {
        let part = &*plain;
        if self.dialect.transactions().must_follow_directly(part) {
            self.run_as(None, command, part, request, out)?;
            let why = "is in a query that asks about the statement before it";
            self.notice_inexact_column(reads, command, (why, "select it by itself"));
            return Ok(());
        }
        self.watch_schema(command, part, plain.has_open_columns())?;
        let mut failed = None;
        if let Some(known) = self.known_form(part, request.arguments) {
            match (self.run_as(known.clone(), command, part, request, out), known) {
                (Err(error), Some(known)) if reads.is_stale(&error) || reads.is_refused(&error) => {
                    self.caches.invalidate(Event::QueryChanged);
                    command.close_cursor()?;
                    self.try_again_after(error.clone())?;
                    failed = Some((known, error)).filter(|(_, error)| !reads.is_refused(error));
                }
                (Ok(()), _) => {
                    let why = "has changed since this query was described";
                    self.notice_inexact_column(reads, command, (why, "run the query again"));
                    return Ok(());
                }
                (Err(error), _) => return Err(error),
            }
        }
        let columns = match self.columns_of(reads, plain, request.arguments) {
            // By itself the query either runs, or fails with a message about the user's own text.
            Err(error) if error.kind() == ErrorKind::Syntax => {
                self.try_again_after(error)?;
                return self.run_as(None, command, part, request, out);
            }
            columns => columns?,
        };
        let spelled = Vec::from_iter(columns.list.iter().map(|column| reads.is_lossy(column)));
        if !spelled.contains(&true) && !spelled.is_empty() {
            self.keep_form(part, request.arguments, None);
            return self.run_as(None, command, part, request, out);
        }
        let mut refusal = SqlError::new(state::LIMIT_EXCEEDED, "it has too many columns");
        if let Some(wrapper) = reads.wrap(plain, &columns, self.lexis_for(&part.text)?)? {
            if let Some((_, error)) =
                failed.filter(|it| it.0.wrapper.part.text == wrapper.part.text)
            {
                // The error was the query's own, and the query must not run twice.
                return Err(error);
            }
            let origins = columns.origins.get().filter(|_| reads.hides_origins()).cloned();
            let wrapped = Arc::new(Wrapped { reads, wrapper, spelled, origins });
            if wrapped.wrapper.lasting {
                self.keep_form(part, request.arguments, Some(Arc::clone(&wrapped)));
            }
            refusal = match self.run_as(Some(wrapped), command, part, request, out) {
                Err(error) if reads.is_refused(&error) => error,
                outcome => return outcome,
            };
            self.try_again_after(refusal.clone())?;
        }
        self.run_as(None, command, part, request, out)?;
        let message = format!(
            "the driver may alter some values, as the statement cannot be wrapped to read them \
             exactly: {}",
            refusal.message()
        );
        command.statement.warnings.push(SqlWarning::new(state::WARNING, message));
        Ok(())
    }

    fn keep_form(&mut self, part: &Part, values: &[Argument<'_>], wrapped: Option<Arc<Wrapped>>) {
        let casts = marked(part, values).map(|it| self.dialect.cast(part, it)).collect();
        self.caches.add_query(&part.text, casts, wrapped);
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
        self.run_plainly(
            command,
            wrapped.as_ref().map_or(part, |it| &it.wrapper.part),
            request,
            out,
        )
    }

    /// Another connection can give a known query a lossy column. By now the query has run.
    fn notice_inexact_column(
        &mut self,
        reads: &dyn ExactReads,
        command: &mut Command,
        (why, remedy): (&str, &str),
    ) {
        let spelled = |index: usize| command.wrapped.as_ref().is_some_and(|it| it.spelled[index]);
        let mut columns = command.reader.iter().flat_map(|it| it.columns.list.iter().enumerate());
        if let Some((_, column)) = columns.find(|(at, it)| reads.is_lossy(it) && !spelled(*at)) {
            let message = format!(
                "the column {} {why}, so the driver may alter its values; {remedy} to read them \
                 exactly",
                column.label
            );
            command.statement.warnings.push(SqlWarning(SqlError::new(state::WARNING, message)));
            self.caches.invalidate(Event::QueryChanged);
        }
    }

    fn known_form(&mut self, part: &Part, values: &[Argument<'_>]) -> Option<Option<Arc<Wrapped>>> {
        let dialect = self.dialect;
        self.caches.find_query(&part.text, |casts| {
            let wanted = marked(part, values).map(|value| dialect.cast(part, value));
            wanted.zip(casts).all(|(wanted, had)| wanted.is_served_by(*had))
        })
    }

    /// The query's columns, found without computing a row.
    fn columns_of(
        &mut self,
        reads: &dyn ExactReads,
        part: Plain<'_>,
        arguments: &[Argument<'_>],
    ) -> Result<Arc<Columns>> {
        let describe = |session: &mut Self, command: &mut Command| {
            let described = command.statement.column_count().and_then(|width| {
                let columns =
                    session.describe(&mut command.statement, width, &command.sql, None)?.columns;
                if !reads.describes_by_running() {
                    load_origins(&mut command.statement, &columns)?;
                }
                Ok(columns)
            });
            described.map_err(|error| session.diagnose(error))
        };
        self.protect()?;
        let command = &mut *self.new_command()?;
        // The query itself will give any warning again.
        let warnings = std::mem::take(&mut self.warnings);
        let columns = if reads.describes_by_running() {
            let empty = part.inside("SELECT * FROM (", ") odbridge_exact LIMIT 0");
            self.run(command, &empty, arguments, Reuse::Unlikely)
                .and_then(|_| describe(self, command))
        } else {
            self.prepare_and(command, &part, arguments, describe)
        };
        self.warnings = warnings;
        command.discard_after(columns)
    }
}
