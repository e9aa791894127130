//! One physical connection: what runs on it, the state of its transaction, and its deadlines.
//!
//! A session is five parts, each with private fields: the wire, the transaction, the caches, the
//! settings and the statements. The other modules are functions that borrow them.

mod batch;
mod caches;
mod call;
mod execute;
mod fetch;
mod keyed;
mod keys;
mod open;
mod probes;
mod settings;
mod statements;
mod structured;
mod transaction;
mod wire;
mod write_back;

use std::ffi::c_void;
use std::sync::Arc;

pub(crate) use batch::Batch;
pub(crate) use caches::Scanned;
pub(crate) use call::{
    CallParameter, Output, Outputs, Registration, Usage, outputs_in_batch, same_name,
};
pub(crate) use execute::plan::Reuse;
pub(crate) use execute::request::{Execution, Expect, Limits, Outcome, Request};
pub(crate) use fetch::stream::query_in;
pub(crate) use fetch::{Feed, Rows};
pub(crate) use keyed::{Caller, Change, ClosedFlag, Key, KeyedQuery, require_one};
pub use keys::GeneratedKeys;
pub(crate) use open::Target;
pub(crate) use statements::{
    Abilities, Current, How, OpenResult, StatementId, StatementKind, StatementState,
    downgrade_warning, statement_closed,
};
pub(crate) use transaction::{Guard, Phase, SavepointId, TransactionOutcome};
pub(crate) use wire::interrupt::{Interrupter, Reason};
pub(crate) use write_back::WritableTable;

use crate::dialect::{Dialect, Facts, Profile};
use crate::error::{Result, SqlError, Warnings, state};
use crate::rows::RowStore;
use caches::{Caches, Event};
use settings::Settings;
use statements::Statements;
use transaction::Transaction;
use wire::Wire;

pub(crate) struct Session {
    pub driver: Profile,
    pub dialect: &'static dyn Dialect,
    pub facts: Facts,
    /// Without its secrets.
    pub url: String,
    /// What the calls since they were last taken had to say.
    pub warnings: Warnings,
    /// Messages for the log. A logger may use the connection, so they wait until it is unlocked.
    pub log: Vec<String>,
    statements: Statements,
    caches: Caches,
    settings: Settings,
    transaction: Transaction,
    wire: Wire,
}

impl Session {
    #[inline]
    pub fn interrupter(&self) -> &Arc<Interrupter> {
        self.wire.interrupter()
    }

    pub fn raw_handle(&mut self) -> Result<*mut c_void> {
        self.expose().map(|()| self.wire.connection().raw_handle())
    }

    #[cold]
    fn debug(&mut self, message: std::fmt::Arguments<'_>) {
        if log::max_level() >= log::Level::Debug {
            self.log.push(message.to_string());
        }
    }

    /// The user is about to call ODBC directly, which may do anything that a statement can.
    fn expose(&mut self) -> Result<()> {
        self.drain_open_result(None)?;
        self.note_unseen_sql()?;
        self.note_changed_settings();
        self.caches.invalidate(Event::OpaqueSql);
        Ok(())
    }

    /// Whether a call ran out of time, and is still with the driver.
    #[inline]
    pub fn is_abandoned(&self) -> bool {
        self.wire.connection().is_abandoned()
    }

    /// Why the connection can never be used again, if it cannot.
    #[inline]
    pub fn fatal_error(&self) -> Option<&SqlError> {
        self.wire.loss()
    }

    /// Will tell how the present transaction ends.
    pub fn transaction_outcome(&mut self) -> TransactionOutcome {
        self.transaction.outcome()
    }

    pub fn new_store(&self) -> RowStore {
        RowStore::new(self.settings.memory_budget())
    }

    /// As dropping, but leaves the last messages to the caller.
    pub fn close(mut self) -> Vec<String> {
        self.wind_down();
        // Nothing is to be tried a second time.
        self.wire.lose(SqlError::new(state::CONNECTION_CLOSED, "the connection is closed"));
        std::mem::take(&mut self.log)
    }

    /// Some drivers commit on disconnecting.
    fn wind_down(&mut self) {
        self.statements.clear();
        self.caches.statements().set_capacity(0);
        self.wire.take_occupant();
        if let Err(error) = self.abandon_transaction() {
            self.debug(format_args!("the rollback on closing a connection failed: {error}"));
        }
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        self.wind_down();
        self.log.iter().for_each(|message| log::debug!("{message}"));
    }
}
