//! Runs the user's SQL and gathers its results.

use std::collections::VecDeque;
use std::time::Duration;

use super::call::Exchange;
use super::command::Command;
use super::cursor::{Cursor, Rows};
use super::describe::load_origins;
use super::failure::Call;
use super::keys::KeyCollector;
use super::{Age, CommandId, Session};
use crate::dialect::{Database, Row};
use crate::error::{Result, SqlError, state};
use crate::odbc;
use crate::rows::{Argument, Block};
use crate::sql::{Kind, Part, Sql};

/// A statement's limits. Zero means none.
#[derive(Clone, Copy, Default)]
pub(crate) struct Limits {
    pub max_rows: u64,
    pub max_field_size: usize,
    pub fetch_size: usize,
    pub timeout: Duration,
}

/// What the user's choice of `execute` method allows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Expect {
    Rows,
    Count,
    Anything,
}

#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub sql: &'a Sql,
    pub arguments: &'a [Argument<'a>],
    /// The statement will run again.
    pub prepared: bool,
    /// The rows that an INSERT returns are its generated keys.
    pub keyed: bool,
    pub expect: Expect,
    pub limits: &'a Limits,
    /// Names the statement to the interrupter.
    pub owner: u64,
}

pub(crate) enum Outcome {
    Count(i64),
    Rows(Rows),
}

/// What an execution gave. A statement keeps one, so that its memory serves again.
#[derive(Default)]
pub(crate) struct Execution {
    pub outcomes: VecDeque<Outcome>,
    pub keys: KeyCollector,
    /// The driver may have further results behind the open one.
    pub unexplored: bool,
    /// Takes the first rows of the next query.
    pub spare_block: Block,
    pub call: Exchange,
}

impl Execution {
    pub fn clear(&mut self) {
        self.outcomes.clear();
        self.keys.clear();
        self.call.clear();
        self.unexplored = false;
    }
}

pub(super) fn is_write(kind: Kind) -> bool {
    matches!(kind, Kind::Insert | Kind::Update | Kind::Delete | Kind::Merge)
}

impl Request<'_> {
    fn takes_keys(&self, part: &Part) -> bool {
        self.keyed && part.shape.kind == Kind::Insert && part.shape.returning
    }

    /// Refuses what cannot give the expected kind of result, before anything is written.
    pub fn check_expectation(&self) -> Result<()> {
        let gives_rows = |part: &Part| {
            part.shape.kind == Kind::Query || part.shape.returning && !self.takes_keys(part)
        };
        let may_give_rows =
            |part: &Part| gives_rows(part) || matches!(part.shape.kind, Kind::Call | Kind::Other);
        match self.expect {
            Expect::Count if self.sql.parts.iter().any(gives_rows) => Err(Expect::Count.error()),
            Expect::Rows if !self.sql.parts.iter().any(may_give_rows) => Err(Expect::Rows.error()),
            _ => Ok(()),
        }
    }
}

impl Expect {
    pub fn error(self) -> SqlError {
        match self {
            Self::Rows => SqlError::new(
                state::RETURNS_NO_ROWS,
                "the statement returns no result set; run it with execute_update or execute",
            ),
            _ => SqlError::new(
                state::RETURNS_ROWS,
                "the statement returns a result set; run it with query or execute_query",
            ),
        }
    }
}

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
    fn prepares_anew(&self, command: &mut Command, part: &Part) -> Result<bool> {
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

    /// A lone query stays with the driver. Anything else is read to its end now, so that an
    /// error in a later result is not missed.
    pub(super) fn gather(
        &mut self,
        command: &mut Command,
        part: &Part,
        request: &Request<'_>,
        touched: bool,
        out: &mut Execution,
    ) -> Result<()> {
        let (kind, adaptation) = (part.shape.kind, self.dialect.adapt(part));
        let several = self.facts.many_results
            || adaptation.trailing_status
            || matches!(kind, Kind::Call | Kind::Other);
        let silent = is_write(kind) && !part.shape.returning && !several;
        let width = if silent { 0 } else { command.statement.column_count()? };
        if width > 0
            && part.shape.only_reads()
            && request.sql.parts.len() == 1
            && !adaptation.trailing_status
        {
            let block = std::mem::take(&mut out.spare_block);
            out.outcomes.push_back(Outcome::Rows(self.open_cursor(
                command,
                width,
                request.limits,
                block,
            )?));
            out.unexplored = several;
            return Ok(());
        }
        let first = out.outcomes.len();
        let outcome = match (width, adaptation.count_query) {
            (0, Some(query)) => Outcome::Count(self.first(query, &[])?.get(0)?),
            (0, None) if !touched || kind == Kind::Definition => Outcome::Count(0),
            (0, None) if self.facts.counts_only_writes && !is_write(kind) => Outcome::Count(0),
            _ if request.takes_keys(part) => {
                Outcome::Count(self.collect_keys(command, width, &mut out.keys)?)
            }
            _ => self.whole_result(command, width, is_write(kind), request.limits)?,
        };
        out.outcomes.push_back(outcome);
        if several {
            self.gather_rest(command, request.limits, out)?;
        }
        if adaptation.trailing_status && out.outcomes.len() > first + 1 {
            out.outcomes.pop_back();
        }
        if silent {
            command.cursor = Cursor::Closed;
        }
        command.close_cursor()
    }

    fn gather_rest(
        &mut self,
        command: &mut Command,
        limits: &Limits,
        out: &mut Execution,
    ) -> Result<()> {
        loop {
            // The next result has columns of its own.
            command.reader = None;
            command.statement.unbind_columns()?;
            if !self.interruptible(
                &mut command.statement,
                Call::Sequel,
                odbc::Statement::more_results,
            )? {
                return self.confirm_last_result();
            }
            let width = command.statement.column_count()?;
            out.outcomes.push_back(self.whole_result(command, width, false, limits)?);
        }
    }

    pub(super) fn whole_result(
        &mut self,
        command: &mut Command,
        width: usize,
        write: bool,
        limits: &Limits,
    ) -> Result<Outcome> {
        if width == 0 {
            const SUCCESS_NO_INFO: i64 = -2;
            let count = command.statement.row_count()?;
            return Ok(Outcome::Count(if count < 0 && write {
                SUCCESS_NO_INFO
            } else {
                count.max(0)
            }));
        }
        let rows = self.open_cursor(command, width, limits, Block::default())?;
        load_origins(&mut command.statement, &rows.columns)?;
        let mut store = self.new_store();
        let columns = self.store_rows(command, rows, &mut store)?;
        Rows::stored(columns, store).map(Outcome::Rows)
    }

    /// Gathers the results behind a query's open one, which stays readable if it is still open.
    pub fn explore(
        &mut self,
        id: CommandId,
        owner: u64,
        limits: &Limits,
        out: &mut Execution,
    ) -> Result<()> {
        out.unexplored = false;
        let _operation = self.interrupter.begin(owner, limits.timeout)?;
        self.make_way(Some(id))?;
        self.with_command(id, |session, command| {
            if !matches!(command.cursor, Cursor::Open(_)) {
                return Ok(());
            }
            session.park(command);
            let parked = std::mem::replace(&mut command.cursor, Cursor::Unread);
            let outcome = session.gather_rest(command, limits, out).and(command.close_cursor());
            command.cursor = parked;
            outcome.map_err(|error| match session.cancel_behind(&error) {
                Some(reason) => reason.error(),
                None => session.diagnose(error),
            })
        })
    }

    /// Adds the warnings that only the server knows, if the command was the last to run.
    pub fn load_warnings(&mut self, id: CommandId) -> Result<()> {
        if self.last_run.take_if(|last| *last == id).is_some() && self.lost.is_none() {
            let dialect = self.dialect;
            dialect
                .pending_warnings(self)?
                .into_iter()
                .for_each(|warning| self.warnings.push(warning));
        }
        Ok(())
    }

    fn query_on(
        &mut self,
        command: &mut Command,
        part: &Part,
        arguments: &[Argument<'_>],
    ) -> Result<Vec<Row>> {
        let keep = self.prepares_anew(command, part)?;
        self.run(command, part, arguments, keep)?;
        self.all_rows(command)
    }

    pub(super) fn all_rows(&mut self, command: &mut Command) -> Result<Vec<Row>> {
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

impl Database for Session {
    fn connection(&self) -> &odbc::Connection {
        &self.connection
    }

    fn browse(&mut self, call: odbc::CatalogCall) -> Result<Vec<Row>> {
        self.call_catalog(call)
    }

    /// The bridge's own statements run even after an interrupt, since they clean up after it.
    fn query(&mut self, sql: &str, parameters: &[&str]) -> Result<Vec<Row>> {
        self.ensure_connected()?;
        self.make_way(None)?;
        let grammar = self.dialect.grammar();
        let options =
            crate::sql::ParseOptions { lexis: grammar.lexis(), escapes: false, parameters: true };
        let sql = crate::sql::parse(sql, grammar, options)?;
        let ([part], true) = (&sql.parts[..], sql.parameter_count == parameters.len()) else {
            return Err(SqlError::syntax(
                "a name broke the statement that the bridge built from it",
            ));
        };
        let arguments: Vec<_> = parameters.iter().map(|text| Argument::text(text)).collect();
        let mut command = match self.internal.take() {
            Some(command) => command,
            None => self.new_command()?,
        };
        let shielded = std::mem::replace(&mut self.shielded, true);
        let rows = self.query_on(&mut command, part, &arguments);
        self.shielded = shielded;
        let closed = command.close_cursor();
        command.statement.warnings.clear();
        (self.internal, self.last_run) = (Some(command), None);
        rows.and_then(|rows| closed.map(|()| rows)).map_err(|error| self.diagnose(error))
    }
}
