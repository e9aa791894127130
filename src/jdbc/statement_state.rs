//! A statement's settings and results, which live under its connection's lock.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use super::result_set::Abilities;
use super::seat::{Movable, Seat};
use super::shared::{self, ConnectionState, Shared};
use super::{
    Concurrency, CurrentResult, FetchDirection, Holdability, ResultSetType, StatementOptions,
};
use crate::error::{Result, SqlError, Warnings, state};
use crate::rows::{Argument, Block};
use crate::session::{
    Checkout, ClosedFlag, CommandId, Execution, Expect, Feed, GeneratedKeys, Limits, Outcome,
    Request, Rows, Scanned, Session,
};
use crate::sql::Sql;

/// What a statement's handles and its result sets share. The last of them closes it.
pub(super) struct StatementCore {
    pub shared: Arc<Shared>,
    /// Present if the connection is sharded.
    movable: Option<Arc<Movable>>,
    key: usize,
    /// Unique in the process.
    pub owner: u64,
    pub prepared: bool,
    /// It only holds a catalog result, and is never given to the user.
    pub hidden: bool,
    closed: AtomicBool,
}

pub(super) struct OpenResult {
    pub flag: Arc<ClosedFlag>,
    /// Its remaining rows are with the statement's command.
    pub live: bool,
}

pub(super) enum Current {
    None,
    Count(i64),
    Rows(Rows),
    /// The user has it as a result set.
    Given(Arc<ClosedFlag>),
}

pub(super) struct StatementState {
    pub command: CommandId,
    /// Present in a prepared statement.
    pub scanned: Option<Scanned>,
    pub owner: u64,
    pub result_set_type: ResultSetType,
    pub concurrency: Concurrency,
    pub holdability: Holdability,
    pub keys: GeneratedKeys,
    pub limits: Limits,
    pub memory_budget: usize,
    pub fetch_direction: FetchDirection,
    pub escapes: bool,
    pub poolable: bool,
    pub close_on_completion: bool,
    pub cursor_name: Option<String>,
    /// What the last query's result can do, if it has a key and the user has yet to take it.
    pub keyed: Option<Abilities>,
    /// Why the last execution's results have no key, if one was asked for.
    pub downgrade: Option<String>,
    pub batch: Vec<String>,
    pub warnings: Warnings,
    /// The connection gets its warnings when it closes.
    pub bequeaths_warnings: bool,
    pub execution: Execution,
    pub current: Current,
    pub open: Vec<OpenResult>,
}

impl StatementCore {
    pub fn open(
        seat: &Seat,
        state: &mut ConnectionState,
        options: StatementOptions,
        checkout: Option<Checkout>,
    ) -> Self {
        static ISSUED: AtomicU64 = AtomicU64::new(1);
        let owner = ISSUED.fetch_add(1, Ordering::Relaxed);
        let prepared = checkout.is_some();
        let (command, scanned, spare_block) = match checkout {
            Some(Checkout { scanned, command, spare_block }) => {
                (command, Some(scanned), spare_block)
            }
            None => (state.session.add_command(), None, Block::default()),
        };
        let key = state.statements.insert(StatementState {
            command,
            scanned,
            owner,
            result_set_type: options.result_set_type,
            concurrency: options.concurrency,
            holdability: options.holdability.unwrap_or(state.preferences.holdability),
            keys: options.generated_keys,
            limits: Limits::default(),
            memory_budget: state.session.memory_budget,
            fetch_direction: FetchDirection::Forward,
            escapes: true,
            poolable: prepared,
            close_on_completion: false,
            cursor_name: None,
            keyed: None,
            downgrade: None,
            batch: Vec::new(),
            warnings: Warnings::default(),
            bequeaths_warnings: false,
            execution: Execution { spare_block, ..Execution::default() },
            current: Current::None,
            open: Vec::new(),
        });
        Self {
            shared: seat.shared().into_owned(),
            movable: seat.movable().cloned(),
            key,
            owner,
            prepared,
            hidden: false,
            closed: AtomicBool::new(false),
        }
    }

    pub fn seat(&self) -> Seat {
        self.movable.clone().map_or_else(|| Seat::Fixed(Arc::clone(&self.shared)), Seat::Movable)
    }

    #[inline]
    pub fn is_closed(&self) -> bool {
        self.closed.load(Ordering::Acquire) || self.shared.is_closed()
    }

    #[inline]
    pub fn ensure_open(&self) -> Result<()> {
        if self.is_closed() { Err(self.closed_error()) } else { Ok(()) }
    }

    #[cold]
    fn closed_error(&self) -> SqlError {
        if self.shared.is_closed() {
            return shared::closed();
        }
        SqlError::new(state::WRONG_SEQUENCE, "the statement is closed")
    }

    /// Runs `work` under the connection's lock, and keeps its warnings as the statement's.
    #[inline]
    pub fn with<T>(
        &self,
        work: impl FnOnce(&mut StatementState, &mut Session) -> Result<T>,
    ) -> Result<T> {
        self.shared.with(|state| {
            self.ensure_open()?;
            let statement = &mut state.statements[self.key];
            let outcome = work(statement, &mut state.session);
            statement.warnings.take_from(&mut state.session.warnings);
            outcome
        })
    }

    pub fn close(&self) {
        if self.is_closed() {
            return;
        }
        // The only failure is a closed connection, which took the statement with it.
        let _ = self.shared.with(|state| {
            if !self.closed.swap(true, Ordering::AcqRel) {
                state.close_statement(self.key);
            }
            Ok(())
        });
    }
}

impl Drop for StatementCore {
    fn drop(&mut self) {
        self.close();
    }
}

impl StatementState {
    pub fn flag_results_closed(&mut self) {
        self.open.drain(..).for_each(|result| result.flag.set());
        self.keyed = None;
    }

    pub fn close_results(&mut self, session: &mut Session) {
        self.flag_results_closed();
        self.execution.outcomes.retain(|outcome| matches!(outcome, Outcome::Count(_)));
        if matches!(self.current, Current::Rows(_)) {
            self.current = Current::None;
        }
        self.release_cursor(session);
    }

    /// The driver's copy of a result is no longer wanted, whether or not it lets go gracefully.
    fn release_cursor(&mut self, session: &mut Session) {
        if let Err(error) = session.close_cursor(self.command) {
            log::debug!("a cursor was not closed: {error}");
        }
    }

    /// Closes one result set. Returns whether it was the last one open.
    pub fn close_result(&mut self, session: &mut Session, flag: &Arc<ClosedFlag>) -> bool {
        let Some(place) = self.open.iter().position(|result| Arc::ptr_eq(&result.flag, flag))
        else {
            return false;
        };
        flag.set();
        // Results that may follow it must be gathered before the cursor goes.
        if self.open.swap_remove(place).live && !self.execution.unexplored {
            self.release_cursor(session);
        }
        self.open.is_empty()
    }

    /// Forgets the last execution.
    pub fn reset(&mut self) {
        self.flag_results_closed();
        self.current = Current::None;
        self.execution.clear();
        self.downgrade = None;
        self.warnings.clear();
    }

    pub fn execute(
        &mut self,
        session: &mut Session,
        sql: &Sql,
        arguments: &[Argument<'_>],
        how: How,
    ) -> Result<()> {
        self.reset();
        let How { prepared, keyed, expect } = how;
        let (limits, owner) = (&{ self.limits }, self.owner);
        let request = Request { sql, arguments, prepared, keyed, expect, limits, owner };
        let outcome = match self.navigates(sql) {
            true => self.execute_navigable(session, request),
            false => session.execute(self.command, &request, &mut self.execution),
        };
        outcome.inspect_err(|_| self.execution.clear())?;
        let is_rows = |outcome: &Outcome| matches!(outcome, Outcome::Rows(_));
        let outcomes = &mut self.execution.outcomes;
        match expect {
            Expect::Count if outcomes.iter().any(is_rows) => {
                self.close_results(session);
                return Err(expect.error());
            }
            Expect::Rows => {
                let counts = outcomes.iter().position(is_rows).ok_or_else(|| expect.error())?;
                outcomes.drain(..counts);
            }
            _ => {}
        }
        self.advance();
        Ok(())
    }

    fn advance(&mut self) {
        self.current = match self.execution.outcomes.pop_front() {
            Some(Outcome::Rows(rows)) => Current::Rows(rows),
            Some(Outcome::Count(count)) => Current::Count(count),
            None => Current::None,
        };
    }

    pub fn next_result(&mut self, session: &mut Session, current: CurrentResult) -> Result<()> {
        self.keyed = None;
        if self.execution.unexplored {
            session.explore(self.command, self.owner, &self.limits, &mut self.execution)?;
        }
        let closing: Vec<_> = match (std::mem::replace(&mut self.current, Current::None), current) {
            (Current::Rows(Rows { feed: Feed::Command, .. }), _) => {
                self.release_cursor(session);
                Vec::new()
            }
            (_, CurrentResult::CloseAll) => {
                self.open.iter().map(|result| Arc::clone(&result.flag)).collect()
            }
            (Current::Given(flag), CurrentResult::Close) => vec![flag],
            _ => Vec::new(),
        };
        for flag in &closing {
            self.close_result(session, flag);
        }
        self.advance();
        Ok(())
    }

    pub fn has_rows(&self) -> bool {
        matches!(self.current, Current::Rows(_))
    }

    pub fn count(&self) -> Option<i64> {
        match self.current {
            Current::Count(count) => Some(count),
            _ => None,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct How {
    pub prepared: bool,
    pub keyed: bool,
    pub expect: Expect,
}
