//! Runs the user's SQL, statement by statement.

use super::command::Command;
use super::cursor::Cursor;
use super::request::is_write;
use super::{Age, CommandId, Execution, Outcome, Request, Session};
use crate::error::{Result, SqlError, state};
use crate::sql::{Kind, Part};

impl Session {
    pub fn execute(
        &mut self,
        id: CommandId,
        request: &Request<'_>,
        out: &mut Execution,
    ) -> Result<()> {
        request.check_expectation()?;
        let _operation = self.interrupter.begin(request.owner, request.limits.timeout)?;
        self.make_way(Some(id))?;
        let occupies = self.with_command(id, |session, command| {
            session.execute_on(command, request, out)?;
            Ok(matches!(command.cursor, Cursor::Open(_))
                && (session.facts.one_active_result || command.stepping))
        })?;
        if occupies {
            self.occupant = Some(id);
        }
        self.last_run = Some(id);
        Ok(())
    }

    pub(super) fn execute_on(
        &mut self,
        command: &mut Command,
        request: &Request<'_>,
        out: &mut Execution,
    ) -> Result<()> {
        let parts = &request.sql.parts;
        let mut run_all = |session: &mut Self| {
            parts.iter().try_for_each(|part| session.execute_part(command, part, request, out))
        };
        let controls =
            |part: &Part| matches!(part.shape.kind, Kind::Begin | Kind::Commit | Kind::Rollback);
        if parts.len() > 1
            && self.facts.atomic_scripts
            && !self.in_transaction_mode()
            && !parts.iter().any(controls)
        {
            self.atomically(run_all)
        } else {
            run_all(self)
        }
    }

    pub(super) fn execute_part(
        &mut self,
        command: &mut Command,
        part: &Part,
        request: &Request<'_>,
        out: &mut Execution,
    ) -> Result<()> {
        if command.stepping {
            *command = *self.new_command()?;
        }
        if command.server.is_some() {
            command.close_cursor().map_err(|error| self.diagnose(error))?;
        }
        command.wrapped = None;
        if self.take_over_transaction_control(part)? {
            out.outcomes.push_back(Outcome::Count(0));
            return Ok(());
        }
        if let Some(clause) = &part.shape.current_of
            && self.execute_positioned(command, part, clause, request, out)?
        {
            return Ok(());
        }
        self.admit(part)?;
        self.begin_work()?;
        self.watch_settings(part);
        let opaque = matches!(part.shape.kind, Kind::Other | Kind::Call);
        if opaque || part.shape.kind == Kind::Definition {
            self.park_transient_cursors()?;
        }
        if self.modes_age == Age::Stale {
            self.modes()?;
        }
        let age = self.modes_age;
        if opaque || self.dialect.adapt(part).trailing_status {
            // Nothing can be asked between the results of one statement.
            self.modes_age = Age::Fresh;
        }
        let outcome = self.run_and_gather(command, part, request, out);
        if opaque || self.dialect.adapt(part).trailing_status {
            let changed = if part.shape.verb == "SET" { Age::Stale } else { Age::Doubtful };
            self.modes_age = age.max(changed);
            // It may have changed a table, or which one a name means.
            self.known_queries.forget();
        }
        match outcome {
            Ok(()) => self.note_success(part),
            Err(error) => {
                let _ = command.close_cursor();
                Err(self.assess_statement(&part.shape, error))
            }
        }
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
        if self.facts.exact_values
            && part.shape.nestable
            && let Some(reads) = self.dialect.exact_reads()
        {
            return self.run_exactly(reads, command, part, request, out);
        }
        if !part.shape.key_columns.is_empty() {
            return self.insert_for_keys(command, part, request, out);
        }
        self.run_plainly(command, part, request, out)
    }

    #[inline]
    pub(super) fn run_plainly(
        &mut self,
        command: &mut Command,
        part: &Part,
        request: &Request<'_>,
        out: &mut Execution,
    ) -> Result<()> {
        if self.streams(part, request) {
            return self.stream(command, part, request, out);
        }
        let keep = request.prepared || self.must_prepare() || self.prepares_anew(command, part)?;
        let touched = self.run(command, part, request.arguments, keep)?;
        self.gather(command, part, request, touched, out).map_err(|error| self.diagnose(error))
    }

    #[inline]
    pub(super) fn must_prepare(&self) -> bool {
        self.facts.prepare_in_transactions && self.transaction.has_work()
    }

    /// Whether a statement that could go to the driver at once must be prepared instead. An old
    /// plan is then forgotten, since its columns may be out of date.
    pub(super) fn prepares_anew(&self, command: &mut Command, part: &Part) -> Result<bool> {
        let may_give_rows =
            part.shape.returning || matches!(part.shape.kind, Kind::Query | Kind::Other);
        if !may_give_rows || !part.markers.is_empty() || self.dialect.executes_queries_directly() {
            return Ok(false);
        }
        command.close_cursor()?;
        command.forget_plan().map(|()| true)
    }

    /// Refuses what would run differently on each database, or unseen.
    #[inline]
    fn admit(&self, part: &Part) -> Result<()> {
        let kind = part.shape.kind;
        if self.read_only
            && !self.facts.enforces_read_only
            && (is_write(kind) || kind == Kind::Definition || part.shape.modifies)
        {
            return Err(SqlError::new(state::READ_ONLY, "the connection is read-only"));
        }
        if kind != Kind::Other {
            return Ok(());
        }
        if part.shape.verb == "SAVEPOINT" && !self.in_transaction_mode() {
            let message = "a savepoint needs a transaction; call set_auto_commit(false) first";
            return Err(SqlError::new(state::INVALID_TRANSACTION_STATE, message));
        }
        self.dialect.check(part)
    }
}
