//! What the user asks of an execution, and what it gives.

use std::collections::VecDeque;
use std::time::Duration;

use super::plan::Reuse;
use crate::error::{Result, SqlError, state};
use crate::rows::{Argument, Block};
use crate::session::call::Exchange;
use crate::session::fetch::Rows;
use crate::session::keys::KeyCollector;
use crate::sql::{Keys, Part, Sql, WriteKind};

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
    pub reuse: Reuse,
    /// The rows that a write returns are its generated keys.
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

impl Request<'_> {
    pub(in crate::session) fn takes_keys(&self, part: &Part) -> bool {
        self.keyed
            && part.write().is_some_and(|write| {
                write.returning.is_some()
                    && (write.kind == WriteKind::Insert || write.keys != Keys::NotAdded)
            })
    }

    /// Refuses plain statements that cannot give the expected kind of result, before anything is
    /// written. Of opaque text, only running it can tell.
    pub fn check_expectation(&self) -> Result<()> {
        let gives_rows =
            |part: &Part| part.plain().map(|it| it.gives_rows() && !self.takes_keys(part));
        let mut known = self.sql.parts.iter().map(gives_rows);
        match self.expect {
            Expect::Count if known.any(|it| it == Some(true)) => Err(Expect::Count.error()),
            Expect::Rows if known.all(|it| it == Some(false)) => Err(Expect::Rows.error()),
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
