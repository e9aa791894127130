//! The only way to the driver: the connection, whether it still lives, and what is using it.

pub(super) mod interrupt;
mod watchdog;

use std::sync::Arc;
use std::time::Duration;

use crate::dialect::{Cancellation, Profile};
use crate::error::{Result, SqlError, state};
use crate::odbc;
use crate::session::StatementId;
use interrupt::{Interrupter, Operation, Reason};

/// What an interrupt means for a driver call.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::session) enum Call {
    /// A stopped query may have a partial answer, so it fails even if the driver says otherwise.
    Read,
    /// A write that succeeds all the same has happened, and says so.
    Write,
    /// Continues a write that has begun, so it is made even after an interrupt.
    Sequel,
}

pub(in crate::session) struct Wire {
    /// The statement whose open result keeps the connection busy.
    occupant: Option<StatementId>,
    /// The statement that ran last, until the server was asked for its warnings.
    last_run: Option<StatementId>,
    /// An idle handle for drivers on which cancelling the running one is unsafe.
    spare: Option<odbc::Statement>,
    interrupter: Arc<Interrupter>,
    /// The driver is given each timeout.
    passes_timeouts: bool,
    /// Set while the bridge runs a statement of its own, which no interrupt stops.
    shielded: bool,
    /// The error with which the connection was lost.
    lost: Option<SqlError>,
    connection: odbc::Connection,
}

impl Wire {
    pub fn new(connection: odbc::Connection, driver: &Profile) -> Result<Self> {
        let cancellation = driver.cancellation;
        let needs_spare =
            !matches!(cancellation, Cancellation::RunningStatement | Cancellation::Never);
        Ok(Self {
            occupant: None,
            last_run: None,
            spare: needs_spare.then(|| connection.statement()).transpose()?,
            interrupter: Arc::new(Interrupter::new(cancellation, connection.hurry_flag())),
            passes_timeouts: driver.keeps_timeouts,
            shielded: false,
            lost: None,
            connection,
        })
    }

    #[inline]
    pub fn connection(&self) -> &odbc::Connection {
        &self.connection
    }

    #[inline]
    pub fn interrupter(&self) -> &Arc<Interrupter> {
        &self.interrupter
    }

    /// Begins one call of the user's, which `owner`'s cancel and the timeout can stop.
    #[inline]
    pub fn begin(&self, owner: u64, timeout: Duration) -> Result<Operation> {
        self.interrupter.begin(owner, timeout)
    }

    #[inline]
    pub fn loss(&self) -> Option<&SqlError> {
        self.lost.as_ref()
    }

    #[inline]
    pub fn is_lost(&self) -> bool {
        self.lost.is_some()
    }

    /// Drivers go on to report success on a dead connection, so it is never used again.
    pub fn lose(&mut self, cause: SqlError) {
        self.lost.get_or_insert(cause);
    }

    #[inline]
    pub fn ensure_connected(&self) -> Result<()> {
        match &self.lost {
            None => Ok(()),
            Some(cause) => Err(SqlError::new(
                state::CONNECTION_LOST,
                format!("the connection was lost earlier: {}", cause.message()),
            )),
        }
    }

    /// Returns what it was before.
    pub fn set_shielded(&mut self, shielded: bool) -> bool {
        std::mem::replace(&mut self.shielded, shielded)
    }

    /// Makes a driver call that a cancel, a timeout or an abort can stop. Gives the call's
    /// outcome, and the interrupt that came during it.
    #[inline]
    pub fn call<T>(
        &self,
        statement: &mut odbc::Statement,
        kind: Call,
        call: impl FnOnce(&mut odbc::Statement) -> Result<T>,
    ) -> Result<(Result<T>, Result<Option<Reason>>)> {
        let own_timeout = if self.passes_timeouts { self.pass_timeout(statement)? } else { 0 };
        if self.shielded {
            return Ok((call(statement), Ok(None)));
        }
        let canceller = self.spare.as_ref().unwrap_or(statement).canceller();
        self.interrupter.enter(canceller, kind == Call::Sequel, own_timeout)?;
        let outcome = call(statement);
        Ok((outcome, self.interrupter.leave(self.connection.time_limit())))
    }

    /// Returns the seconds after which the driver says that it will stop a call, or 0.
    #[inline(never)]
    fn pass_timeout(&self, statement: &mut odbc::Statement) -> Result<usize> {
        let seconds = if self.shielded { 0 } else { self.interrupter.seconds_left() };
        Ok(if statement.set_query_timeout(seconds)? { seconds } else { 0 })
    }

    /// unixODBC forgets a handle's results on a cancel, even one that came too late to stop it.
    pub fn forgetful_cancel(&self) -> Option<Reason> {
        self.interrupter.cancel_sent().filter(|_| self.spare.is_none())
    }

    #[inline]
    pub fn occupy(&mut self, id: StatementId) {
        self.occupant = Some(id);
    }

    #[inline]
    pub fn take_occupant(&mut self) -> Option<StatementId> {
        self.occupant.take()
    }

    /// The statement's result is closed.
    #[inline]
    pub fn vacate(&mut self, id: StatementId) {
        self.occupant.take_if(|occupant| *occupant == id);
    }

    pub fn last_run(&self) -> Option<StatementId> {
        self.last_run
    }

    /// `None` for a statement of the bridge's own.
    #[inline]
    pub fn set_last_run(&mut self, id: Option<StatementId>) {
        self.last_run = id;
    }

    /// Whether the server's warnings are those of `id`. It says so only once.
    #[inline]
    pub fn take_last_run(&mut self, id: StatementId) -> bool {
        self.last_run.take_if(|last| *last == id).is_some()
    }
}
