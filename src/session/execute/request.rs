//! What the user asks of an execution, and what it gives.

use std::collections::VecDeque;
use std::time::Duration;

use crate::error::{Result, SqlError, state};
use crate::rows::{Argument, Block};
use crate::session::call::Exchange;
use crate::session::fetch::Rows;
use crate::session::keys::KeyCollector;
use crate::sql::{Kind, Part, Sql};

/// JDBC's count for a write whose rows were not counted.
pub(in crate::session) const SUCCESS_NO_INFO: i64 = -2;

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

pub(in crate::session) fn is_write(kind: Kind) -> bool {
    matches!(kind, Kind::Insert | Kind::Update | Kind::Delete | Kind::Merge)
}

impl Request<'_> {
    pub(in crate::session) fn takes_keys(&self, part: &Part) -> bool {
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
    /// As `error`, where it showed only once the statement had run.
    pub fn unmet(self) -> SqlError {
        self.error().and("it has run, and was not undone")
    }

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
