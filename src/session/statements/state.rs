//! A statement's settings and results.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::{Abilities, StatementId};
use crate::error::{Result, Warnings};
use crate::rows::{Argument, Block};
use crate::session::{
    ClosedFlag, Execution, Expect, Feed, GeneratedKeys, Limits, Outcome, Request, Reuse, Rows,
    Scanned, Session,
};
use crate::sql::Sql;
use crate::types::{Concurrency, CurrentResult, FetchDirection, Holdability, ResultSetType};

/// Dropping it tells the result set that it is closed.
pub(crate) struct OpenResult {
    pub flag: Arc<ClosedFlag>,
    /// Its remaining rows are with the statement's command.
    pub live: bool,
}

impl Drop for OpenResult {
    #[inline]
    fn drop(&mut self) {
        self.flag.set();
    }
}

/// What is chosen when a statement is made.
pub(crate) struct StatementKind {
    pub result_set_type: ResultSetType,
    pub concurrency: Concurrency,
    pub holdability: Holdability,
    pub keys: GeneratedKeys,
}

pub(crate) enum Current {
    None,
    Count(i64),
    Rows(Rows),
    /// The user has it as a result set.
    Given(Arc<ClosedFlag>),
}

pub(crate) struct StatementState {
    pub id: StatementId,
    /// Present in a prepared statement.
    pub scanned: Option<Scanned>,
    /// Unique in the process.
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
    pub passes_warnings_on: bool,
    pub execution: Execution,
    pub current: Current,
    pub open: Vec<OpenResult>,
}

impl StatementState {
    #[inline]
    pub(super) fn new(
        id: StatementId,
        kind: StatementKind,
        scanned: Option<Scanned>,
        spare_block: Block,
        memory_budget: usize,
    ) -> Box<Self> {
        static ISSUED: AtomicU64 = AtomicU64::new(1);
        let StatementKind { result_set_type, concurrency, holdability, keys } = kind;
        Box::new(Self {
            id,
            poolable: scanned.is_some(),
            scanned,
            owner: ISSUED.fetch_add(1, Ordering::Relaxed),
            result_set_type,
            concurrency,
            holdability,
            keys,
            limits: Limits::default(),
            memory_budget,
            fetch_direction: FetchDirection::Forward,
            escapes: true,
            close_on_completion: false,
            cursor_name: None,
            keyed: None,
            downgrade: None,
            batch: Vec::new(),
            warnings: Warnings::default(),
            passes_warnings_on: false,
            execution: Execution { spare_block, ..Execution::default() },
            current: Current::None,
            open: Vec::new(),
        })
    }

    pub fn flag_results_closed(&mut self) {
        self.open.clear();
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
        if let Err(error) = session.close_cursor(self.id) {
            session.debug(format_args!("a cursor was not closed: {error}"));
        }
    }

    /// Closes one result set. Returns whether it was the last one open.
    pub fn close_result(&mut self, session: &mut Session, flag: &Arc<ClosedFlag>) -> bool {
        let Some(place) = self.open.iter().position(|result| Arc::ptr_eq(&result.flag, flag))
        else {
            return false;
        };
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
        let How { reuse, keyed, expect } = how;
        let (limits, owner) = (&{ self.limits }, self.owner);
        let request = Request { sql, arguments, reuse, keyed, expect, limits, owner };
        let outcome = match self.navigates(sql) {
            true => self.execute_navigable(session, request),
            false => session.execute(self.id, &request, &mut self.execution),
        };
        outcome.inspect_err(|_| self.execution.clear())?;
        let is_rows = |outcome: &Outcome| matches!(outcome, Outcome::Rows(_));
        let outcomes = &mut self.execution.outcomes;
        match expect {
            Expect::Count if outcomes.iter().any(is_rows) => {
                self.close_results(session);
                return Err(expect.unmet());
            }
            Expect::Rows => {
                let counts = outcomes.iter().position(is_rows).ok_or_else(|| expect.unmet())?;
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
            session.explore(self.id, self.owner, &self.limits, &mut self.execution)?;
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
pub(crate) struct How {
    pub reuse: Reuse,
    pub keyed: bool,
    pub expect: Expect,
}
