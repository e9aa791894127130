//! Runs the bridge's own statements, and reads all their rows.

use std::time::Duration;

use super::command::Command;
use crate::dialect::{Database, Dialect, Row};
use crate::error::{ErrorKind, Result, SqlError};
use crate::odbc;
use crate::rows::{Argument, Block};
use crate::session::fetch::Cursor;
use crate::session::statements::Own;
use crate::session::wire::Call;
use crate::session::{Limits, Reuse, Session};
use crate::sql::{self, ParseOptions, Part};

/// A statement that does nothing and takes longer than this is waiting for a lock.
const LOCK_PATIENCE: Duration = Duration::from_millis(200);

/// The session, for statements that must reach the transaction exactly as it is: under no
/// savepoint, and with no question before them.
pub(in crate::session) struct Bare<'a>(&'a mut Session);

impl Session {
    pub(in crate::session) fn bare(&mut self) -> Bare<'_> {
        Bare(self)
    }

    /// The bridge's own statements run even after an interrupt, since they clean up after it.
    fn on_own_command<T>(
        &mut self,
        (own, shielded): (Own, bool),
        run: impl FnOnce(&mut Self, &mut Command) -> Result<T>,
    ) -> Result<T> {
        self.wire.ensure_connected()?;
        self.drain_open_result(None)?;
        let outer = self.wire.set_shielded(shielded);
        let outcome = self.with_command(own.into(), |session, command| {
            let outcome = run(session, command);
            let closed = command.close_cursor();
            command.statement.warnings.clear();
            outcome.and_then(|value| closed.map(|()| value))
        });
        self.wire.set_shielded(outer);
        self.wire.set_last_run(None);
        outcome.map_err(|error| self.diagnose(error))
    }

    fn send_on(&mut self, command: &mut Command, sql: &str) -> Result<()> {
        command.forget_plan()?;
        command.cursor = Cursor::Unread;
        self.interruptible(&mut command.statement, Call::Write, |it| it.execute_direct(sql))
            .map(drop)
    }

    /// Sends transaction SQL as it is, in one round trip.
    pub(in crate::session) fn send(&mut self, sql: &str) -> Result<()> {
        self.send_for_warnings(sql).map(drop)
    }

    /// As `send`. Returns whether the driver gave a warning.
    pub(in crate::session) fn send_for_warnings(&mut self, sql: &str) -> Result<bool> {
        self.on_own_command((Own::Direct, true), |session, command| {
            session.send_on(command, sql)?;
            Ok(command.statement.warnings.iter().next().is_some())
        })
    }

    /// As `send`, for SQL that the user wrote, who can stop it and gets its warnings.
    pub(in crate::session) fn send_users_sql(&mut self, sql: &str) -> Result<()> {
        self.on_own_command((Own::Direct, false), |session, command| {
            let sent = session.send_on(command, sql);
            session.warnings.take_from(&mut command.statement.warnings);
            sent
        })
    }

    fn query_bare(&mut self, sql: &str, parameters: &[&str]) -> Result<Vec<Row>> {
        if let Some(rows) = self.caches.take_answer(sql) {
            return Ok(rows);
        }
        let own = if parameters.is_empty() { Own::Direct } else { Own::Prepared };
        let part = self.scan_own(sql, parameters.len())?;
        self.query_on(own, &part, parameters)
    }

    pub(in crate::session) fn scan_own(&self, sql: &str, parameters: usize) -> Result<Part> {
        let grammar = self.dialect.grammar();
        let options = ParseOptions { lexis: grammar.lexis(), escapes: false, parameters: true };
        let mut sql = sql::parse(sql, grammar, options)?;
        let is_sound = sql.parts.len() == 1 && sql.parameter_count == parameters;
        let part = sql.parts.pop().filter(|_| is_sound).ok_or_else(|| {
            SqlError::syntax("a name broke the statement that the bridge built from it")
        })?;
        (self.driver.admit)(&part).map(|()| part)
    }

    pub(in crate::session) fn query_on(
        &mut self,
        own: Own,
        part: &Part,
        parameters: &[&str],
    ) -> Result<Vec<Row>> {
        let arguments: Vec<_> = parameters.iter().map(|text| Argument::text(text)).collect();
        self.on_own_command((own, true), |session, command| {
            let reuse = match own {
                Own::Schema => Reuse::Likely,
                _ => session.reuse_of(command, part, Reuse::Unlikely)?,
            };
            session.run(command, part, &arguments, reuse)?;
            session.all_rows(command)
        })
    }

    fn query_each_bare(&mut self, sql: &str) -> Result<Vec<Vec<Row>>> {
        self.on_own_command((Own::Direct, false), |session, command| {
            // Nothing can be asked between its results.
            let pinned = session.caches.pin_modes(true);
            let results = session.send_on(command, sql).and_then(|()| session.each_result(command));
            session.caches.pin_modes(pinned);
            results
        })
    }

    /// The rows of each of the handle's result sets.
    pub(in crate::session) fn each_result(
        &mut self,
        command: &mut Command,
    ) -> Result<Vec<Vec<Row>>> {
        let mut results = Vec::new();
        loop {
            if command.statement.column_count()? > 0 {
                results.push(self.all_rows(command)?);
            }
            if !self.next_result(command, false)? {
                return Ok(results);
            }
        }
    }

    /// Asks the questions in one round trip, for the calls that are about to ask each by itself.
    /// They find out for themselves why that failed, if it did.
    pub(in crate::session) fn ask_ahead(&mut self, questions: &[&'static str]) {
        if !questions.is_empty()
            && let Ok(answers) = self.query_each_bare(&questions.join("; "))
            && answers.len() == questions.len()
        {
            self.caches.keep_answers(questions.iter().copied().zip(answers).collect());
        }
    }

    fn browse_bare(&mut self, call: odbc::CatalogCall) -> Result<Vec<Row>> {
        (self.driver.admit_catalog_call)(&call)?;
        if let (odbc::CatalogCall::Types, Some(query)) = (&call, self.driver.types_query) {
            return self.query_bare(query, &[]);
        }
        self.on_own_command((Own::Direct, true), |session, _| {
            let mut command = session.new_command()?;
            command.cursor = Cursor::Unread;
            let rows =
                command.statement.catalog(call).and_then(|()| session.all_rows(&mut command));
            let closed = command.close_cursor();
            rows.and_then(|rows| closed.map(|()| rows))
        })
    }

    fn all_rows(&mut self, command: &mut Command) -> Result<Vec<Row>> {
        let width = command.statement.column_count()?;
        let mut found = Vec::new();
        if width > 0 {
            let mut rows =
                self.open_cursor(command, width, &Limits::default(), Block::default())?;
            loop {
                for start in (0..rows.block.rows()).map(|row| row * width) {
                    let values =
                        (start..start + width).map(|at| Ok(rows.block.value(at)?.to_value()));
                    found.push(Row(values.collect::<Result<_>>()?));
                }
                if !rows.more {
                    break;
                }
                rows.more = self.read(command, &mut rows.block, u64::MAX)?;
            }
        }
        Ok(found)
    }
}

/// A failure in here leaves the user's transaction as it was.
impl Database for Session {
    fn connection(&self) -> &odbc::Connection {
        self.wire.connection()
    }

    fn dialect(&self) -> &'static dyn Dialect {
        self.dialect
    }

    fn query(&mut self, sql: &str, parameters: &[&str]) -> Result<Vec<Row>> {
        self.note_read(sql);
        self.step(None, |it| it.protect().and_then(|()| it.query_bare(sql, parameters)))
    }

    fn query_each(&mut self, sql: &str) -> Result<Vec<Vec<Row>>> {
        self.step(None, |it| it.protect().and_then(|()| it.query_each_bare(sql)))
    }

    fn browse(&mut self, call: odbc::CatalogCall) -> Result<Vec<Row>> {
        self.step(None, |it| it.protect().and_then(|()| it.browse_bare(call)))
    }

    fn execute_unless_locked(&mut self, sql: &str) -> Result<bool> {
        let limit = self.wire.interrupter().limit(LOCK_PATIENCE)?;
        let mut reached_driver = false;
        let outcome = self.on_own_command((Own::Direct, false), |session, command| {
            let sent = session.send_on(command, sql);
            reached_driver = sent.as_ref().is_err_and(|error| error.vendor_code() != 0);
            sent
        });
        match (outcome, limit.has_run_out()) {
            (Err(_), true) => Ok(!reached_driver),
            // The driver's own wait was the shorter.
            (Err(error), false) if reached_driver && error.kind() == ErrorKind::Timeout => {
                Ok(false)
            }
            (outcome, _) => outcome.map(|()| true),
        }
    }
}

impl Database for Bare<'_> {
    fn connection(&self) -> &odbc::Connection {
        self.0.wire.connection()
    }

    fn dialect(&self) -> &'static dyn Dialect {
        self.0.dialect
    }

    fn query(&mut self, sql: &str, parameters: &[&str]) -> Result<Vec<Row>> {
        self.0.query_bare(sql, parameters)
    }

    fn browse(&mut self, call: odbc::CatalogCall) -> Result<Vec<Row>> {
        self.0.browse_bare(call)
    }
}
