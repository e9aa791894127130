//! Runs the user's SQL, statement by statement.

pub(super) mod block;
pub(super) mod command;
pub(super) mod exact;
mod failure;
mod gather;
pub(super) mod instants;
mod limit;
pub(super) mod narrowing;
pub(super) mod offsets;
mod own_queries;
pub(super) mod plan;
pub(super) mod reply;
pub(super) mod request;
mod scanning;
mod script;
mod unprepared;

use crate::dialect::{Adaptation, Database, ExactReads, mentions};
use crate::error::{Result, SqlError, state};
use crate::session::caches::Event;
use crate::session::fetch::Cursor;
use crate::session::{Execution, Outcome, Request, Session, StatementId};
use crate::sql::{Keys, Part, Shape, WriteKind};
use command::Command;

impl Session {
    pub fn execute(
        &mut self,
        id: StatementId,
        request: &Request<'_>,
        out: &mut Execution,
    ) -> Result<()> {
        request.check_expectation()?;
        let _operation = self.wire.begin(request.owner, request.limits.timeout)?;
        self.drain_open_result(Some(id))?;
        let occupies = self.with_command(id, |session, command| {
            if session.driver.streams_replies {
                // The connection must be free for a question before the statement.
                session.close_rows(command)?;
            }
            session.execute_on(command, request, out)?;
            Ok(matches!(command.cursor, Cursor::Open(_))
                && (session.driver.one_active_result || command.stepping || command.awaits_status))
        })?;
        if occupies {
            self.wire.occupy(id);
        }
        self.wire.set_last_run(Some(id));
        Ok(())
    }

    #[inline]
    pub(in crate::session) fn execute_on(
        &mut self,
        command: &mut Command,
        request: &Request<'_>,
        out: &mut Execution,
    ) -> Result<()> {
        match &request.sql.parts[..] {
            [query] if query.only_reads() => {
                self.settle_before_query(query)?;
                self.execute_part(command, query, request, out)
            }
            _ => self.execute_script(command, request, out),
        }
    }

    fn execute_part(
        &mut self,
        command: &mut Command,
        part: &Part,
        request: &Request<'_>,
        out: &mut Execution,
    ) -> Result<()> {
        if command.stepping {
            *command = *self.new_command()?;
        }
        if command.server.is_some() || part.control().is_some() {
            self.close_rows(command)?;
        }
        command.wrapped = None;
        if part.text.is_empty() || self.run_control(part)? {
            out.outcomes.push_back(Outcome::Count(0));
            return Ok(());
        }
        if let Some(clause) = part.write().and_then(|write| write.current_of.as_ref())
            && let Some(write) = part.plain()
            && self.execute_positioned(command, write, clause, request, out)?
        {
            return Ok(());
        }
        self.refuse_write_if_read_only(part)?;
        if self.transaction.is_open() {
            (self.driver.admit_in_transaction)(part)?;
        }
        self.begin_work()?;
        self.watch_settings(part);
        if !part.is_about_rows() {
            self.park_transient_cursors()?;
        }
        self.refresh_stale_modes()?;
        self.refuse_narrowing(part, request.arguments)?;
        let texts = self.untyped_instants(part, request.arguments)?;
        let instants = match &texts {
            Some(texts) => Some(instants::with_texts(request.arguments, texts)),
            None if self.facts.stores_local_times => {
                self.without_offsets(part, request.arguments)?
            }
            None => self.as_instants(part, request.arguments)?,
        };
        let request =
            &Request { arguments: instants.as_deref().unwrap_or(request.arguments), ..*request };
        self.step(None, |session| session.run_statement(command, part, request, out))?;
        match self.driver.auto_commit_query {
            Some(query) if !part.is_about_rows() && mentions(&part.text, &["autocommit"]) => {
                let on = Database::first(self, query, &[])?.get(0)?;
                if on == self.auto_commit()? { Ok(()) } else { self.set_auto_commit(on) }
            }
            _ => Ok(()),
        }
    }

    #[inline]
    fn run_statement(
        &mut self,
        command: &mut Command,
        part: &Part,
        request: &Request<'_>,
        out: &mut Execution,
    ) -> Result<()> {
        let reach = self.enter_statement(part)?;
        let opaque = !part.is_about_rows() && !part.is_definition();
        self.caches.pin_modes(opaque);
        let mut outcome = self.run_and_gather(command, part, request, out);
        if let Err(error) = &outcome
            && self.dialect.transactions().is_nesting_error(error)
        {
            outcome = (self.try_again_after(error.clone()).and_then(|()| self.go_to_top_level()))
                .and_then(|()| self.run_and_gather(command, part, request, out));
        }
        outcome = outcome.map_err(|error| self.finish_reply(&mut command.statement, error));
        if let Err(error) = &outcome
            && let Some(untyped) = self.with_literal_nulls(part, request.arguments, error)
        {
            outcome = (command.close_cursor().and_then(|()| self.try_again_after(error.clone())))
                .and_then(|()| self.run_and_gather(command, &untyped, request, out))
                .map_err(|error| self.finish_reply(&mut command.statement, error));
        }
        if self.facts.schema_probe.is_some_and(|it| part.verb == it.blinding_verb) {
            self.caches.note_unwatched_tables();
        }
        if opaque {
            self.caches.pin_modes(false);
            self.caches.invalidate(Event::OpaqueSql);
        }
        if part.write().is_none() && self.dialect.sets_modes(part) {
            self.caches.invalidate(Event::ModesSet);
        }
        self.leave_statement(part, reach, outcome.is_ok());
        if let Err(error) = outcome {
            let _ = command.close_cursor();
            let error = (self.driver.complete_error)(&mut self.bare(), error);
            return Err(self.assess_statement((part, reach), command.statement.buffered, error));
        }
        if opaque {
            return self.follow_control(part);
        }
        Ok(())
    }

    #[inline]
    pub(in crate::session) fn run_and_gather(
        &mut self,
        command: &mut Command,
        part: &Part,
        request: &Request<'_>,
        out: &mut Execution,
    ) -> Result<()> {
        if let Some(call) = &part.call
            && self.run_call(command, (part, call), request, out)?
        {
            return Ok(());
        }
        let Some(plain) = part.plain() else {
            return self.run_plainly(command, part, request, out);
        };
        let is_exact = |reads: &&dyn ExactReads| match part.shape() {
            Shape::Write(write) => match write.keys {
                Keys::Returned { numbered: true, .. } => false,
                _ => write.returning.is_some() && reads.wraps_writes(),
            },
            _ => part.only_reads(),
        };
        if let Some(reads) =
            self.driver.exact_reads.filter(|it| self.driver.exact_values && is_exact(it))
        {
            return self.run_exactly(reads, command, plain, request, out);
        }
        match part.write() {
            Some(write) if write.keys != Keys::NotAdded => {
                self.write_for_keys(command, (plain, &write.keys), request, out)
            }
            _ => self.run_plainly(command, part, request, out),
        }
    }

    #[inline]
    pub(in crate::session) fn run_plainly(
        &mut self,
        command: &mut Command,
        part: &Part,
        request: &Request<'_>,
        out: &mut Execution,
    ) -> Result<()> {
        let limited = self.limit_rows(command, part, request.limits.max_rows);
        if let Some(limited) = limited.as_ref().and_then(|it| it.form.as_ref()) {
            command.around.clone_from(&limited.around);
            match self.run_form(command, (&limited.part, &part.text), request, out) {
                // By itself the query either runs, or fails with a message about the user's text.
                Err(error) if self.dialect.is_parse_error(&error) => self.try_again_after(error)?,
                outcome => return outcome,
            }
        }
        command.around = None;
        self.run_form(command, (part, &part.text), request, out)
    }

    /// Runs `part`, which is the statement `text` or a limited form of it.
    #[inline]
    fn run_form(
        &mut self,
        command: &mut Command,
        (part, text): (&Part, &str),
        request: &Request<'_>,
        out: &mut Execution,
    ) -> Result<()> {
        if let Some(query) = part.plain().filter(|_| request.limits.fetch_size > 0)
            && self.stream(command, query, request, out)?
        {
            return Ok(());
        }
        let unplanned = self.unplanned_query(command, part, request);
        let touched = match unplanned {
            Some(query) if self.run_in_block(command, (query, text), request)? => true,
            _ => {
                let reuse = self.reuse_of(command, part, request.reuse)?;
                self.run(command, part, request.arguments, reuse)?
            }
        };
        if unplanned.is_some() && !self.caches.knows_query(text) {
            self.caches.add_query(text, Vec::new(), None);
        }
        self.gather(command, part, request, touched, out).map_err(|error| self.diagnose(error))
    }

    /// What the driver and the database need around a statement.
    #[inline]
    pub(in crate::session) fn adapt(&self, part: &Part) -> Adaptation {
        match part.write() {
            Some(write) if write.kind == WriteKind::Merge => {
                let adaptation = (self.driver.adapt)(part);
                let is_ended = adaptation.suffix.starts_with(';');
                let suffix = if is_ended { adaptation.suffix } else { self.dialect.merge_ending() };
                Adaptation { suffix, ..adaptation }
            }
            _ => (self.driver.adapt)(part),
        }
    }

    #[inline]
    pub(in crate::session) fn refuse_write_if_read_only(&self, part: &Part) -> Result<()> {
        if self.is_read_only() && !self.facts.enforces_read_only && self.dialect.writes(part) {
            return Err(SqlError::new(state::READ_ONLY, "the connection is read-only"));
        }
        Ok(())
    }
}
