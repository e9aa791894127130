//! A database that a coordinator knows, with its idle connections.

use std::sync::{Mutex, MutexGuard, PoisonError};

use super::names::{branch_xid, new_token};
use super::{XaConnection, XaDataSource, XaFlags};
use crate::error::{Result, SqlError};
use crate::types::Xid;

const MOST_IDLE: usize = 16;

pub(super) struct Participant {
    pub name: String,
    pub source: XaDataSource,
    idle: Mutex<Vec<Line>>,
}

/// A connection that holds a lock on its token for as long as it lives. Its branches carry the
/// token, by which any process can tell whether they are still attended. So a line that leaves a
/// branch prepared must be closed.
pub(super) struct Line {
    pub connection: XaConnection,
    token: i64,
}

impl Participant {
    pub fn new(name: &str, source: XaDataSource) -> Self {
        Self { name: name.to_owned(), source, idle: Mutex::default() }
    }

    fn idle(&self) -> MutexGuard<'_, Vec<Line>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn blame(&self, error: SqlError) -> SqlError {
        error.at(format_args!("resource {:?}", self.name))
    }

    pub fn start(&self, transaction: &str) -> Result<(Line, Xid)> {
        let start = |line: Line| {
            let xid = branch_xid(transaction, &self.name, line.token)?;
            line.connection.get_xa_resource().start(&xid, XaFlags::NONE).map(|()| (line, xid))
        };
        // An idle connection may have died.
        let kept = self.idle().pop();
        kept.and_then(|line| start(line).ok()).map_or_else(|| start(self.open()?), Ok)
    }

    fn open(&self) -> Result<Line> {
        let (connection, token) = (self.source.get_xa_connection()?, new_token()?);
        connection.with_session(|session| {
            session.ask(|session| session.two_phase()?.hold_token(session, token))
        })?;
        Ok(Line { connection, token })
    }

    /// Takes back a line whose branch is complete.
    pub fn keep(&self, line: Line) {
        let usable = line.connection.get_xa_resource().is_usable();
        let mut idle = self.idle();
        if usable && idle.len() < MOST_IDLE {
            idle.push(line);
        }
    }
}
