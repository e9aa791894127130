//! Runs the user's SQL, statement by statement.

pub(super) mod command;
pub(super) mod exact;
mod failure;
mod gather;
mod own_queries;
pub(super) mod request;
mod scanning;
mod unprepared;

use crate::dialect::Adaptation;
use crate::error::{Result, SqlError, state};
use crate::session::caches::Event;
use crate::session::fetch::Cursor;
use crate::session::transaction::Sequence;
use crate::session::{Execution, Outcome, Request, Session, StatementId};
use crate::sql::{Kind, Part};
use command::Command;
use request::is_write;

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
            session.execute_on(command, request, out)?;
            Ok(matches!(command.cursor, Cursor::Open(_))
                && (session.driver.one_active_result || command.stepping))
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
        let parts = &request.sql.parts;
        if parts.len() > 1
            && self.facts.atomic_scripts
            && parts.iter().all(|part| part.shape.control.is_none())
            && !self.in_transaction()?
        {
            return self.atomically(|session| {
                parts.iter().try_for_each(|part| session.execute_part(command, part, request, out))
            });
        }
        if let [query] = &parts[..]
            && query.shape.only_reads()
        {
            self.settle_before_query(query)?;
            return self.execute_part(command, query, request, out);
        }
        let mut sequence = Sequence::default();
        for (index, part) in parts.iter().enumerate() {
            let outcome = self.settle_before(part).and_then(|()| {
                sequence.begin_item(index, &self.transaction);
                self.execute_part(command, part, request, out)
            });
            outcome.map_err(|error| self.script_error(&sequence, index, error))?;
        }
        Ok(())
    }

    /// The statement at `index` has failed.
    #[cold]
    fn script_error(&mut self, sequence: &Sequence, index: usize, error: SqlError) -> SqlError {
        match self.end_sequence(sequence, error) {
            (error, Some(0)) => error,
            (error, Some(kept)) => {
                error.and(format_args!("the first {kept} of the text's statements were not undone"))
            }
            (error, None) if index == 0 => error,
            (error, None) => error.and(format_args!(
                "that was statement {} of the text, and those before it were not undone",
                index + 1
            )),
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
        if command.server.is_some() || part.shape.control.is_some() {
            self.close_rows(command)?;
        }
        command.wrapped = None;
        if self.run_control(part)? {
            out.outcomes.push_back(Outcome::Count(0));
            return Ok(());
        }
        if let Some(clause) = &part.shape.current_of
            && self.execute_positioned(command, part, clause, request, out)?
        {
            return Ok(());
        }
        self.refuse_write_if_read_only(part)?;
        self.begin_work()?;
        self.watch_settings(part);
        if !part.shape.is_plain() {
            self.park_transient_cursors()?;
        }
        self.refresh_stale_modes()?;
        self.step(None, |session| session.run_statement(command, part, request, out))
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
        let opaque =
            matches!(part.shape.kind, Kind::Other | Kind::Call) || self.adapt(part).trailing_status;
        self.caches.pin_modes(opaque);
        let mut outcome = self.run_and_gather(command, part, request, out);
        if let Err(error) = &outcome
            && self.dialect.transactions().is_nesting_error(error)
        {
            outcome = (self.try_again_after(error.clone()).and_then(|()| self.go_to_top_level()))
                .and_then(|()| self.run_and_gather(command, part, request, out));
        }
        if opaque {
            self.caches.pin_modes(false);
            self.caches.invalidate(Event::OpaqueSql);
            if part.shape.verb == "SET" {
                self.caches.invalidate(Event::ModesSet);
            }
        }
        self.leave_statement(part, reach, outcome.is_ok());
        if let Err(error) = outcome {
            let _ = command.close_cursor();
            return Err(self.assess_statement((part, reach), command.statement.buffered, error));
        }
        if part.shape.control.is_some() || part.shape.kind == Kind::Other {
            return self.follow_control(part);
        }
        Ok(())
    }

    #[inline]
    fn run_and_gather(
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
        if self.driver.exact_values
            && part.shape.nestable
            && let Some(reads) = self.driver.exact_reads
        {
            return self.run_exactly(reads, command, part, request, out);
        }
        if !part.shape.key_columns.is_empty() {
            return self.insert_for_keys(command, part, request, out);
        }
        self.run_plainly(command, part, request, out)
    }

    #[inline]
    pub(in crate::session) fn run_plainly(
        &mut self,
        command: &mut Command,
        part: &Part,
        request: &Request<'_>,
        out: &mut Execution,
    ) -> Result<()> {
        if self.streams(part, request) {
            return self.stream(command, part, request, out);
        }
        // Freeing a plan takes a snapshot on the server, which `SET TRANSACTION` must come before.
        let keep = request.prepared && (part.shape.is_worth_a_plan() || !part.markers.is_empty())
            || self.prepares_anew(command, part)?;
        let touched = self.run(command, part, request.arguments, keep)?;
        self.gather(command, part, request, touched, out).map_err(|error| self.diagnose(error))
    }

    /// What the driver and the database need around a statement.
    #[inline]
    pub(in crate::session) fn adapt(&self, part: &Part) -> Adaptation {
        match part.shape.kind {
            Kind::Merge => Adaptation { suffix: self.dialect.merge_ending(), ..Adaptation::NONE },
            _ => (self.driver.adapt)(part),
        }
    }

    /// Whether a statement that could go to the driver at once must be prepared instead. An old
    /// plan is then forgotten, since its columns may be out of date.
    pub(in crate::session) fn prepares_anew(
        &self,
        command: &mut Command,
        part: &Part,
    ) -> Result<bool> {
        let may_give_rows =
            part.shape.returning || matches!(part.shape.kind, Kind::Query | Kind::Other);
        if !may_give_rows || !part.markers.is_empty() || !self.driver.prepares_queries {
            return Ok(false);
        }
        command.close_cursor()?;
        command.forget_plan().map(|()| true)
    }

    #[inline]
    fn refuse_write_if_read_only(&self, part: &Part) -> Result<()> {
        let kind = part.shape.kind;
        if self.is_read_only()
            && !self.facts.enforces_read_only
            && (is_write(kind) || kind == Kind::Definition || part.shape.modifies)
        {
            return Err(SqlError::new(state::READ_ONLY, "the connection is read-only"));
        }
        Ok(())
    }
}
