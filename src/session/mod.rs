//! One physical connection: what runs on it, the state of its transaction, and its deadlines.

mod batch;
mod branch;
mod call;
mod capabilities;
mod catalog;
mod command;
mod cursor;
mod decode;
mod describe;
mod exact;
mod execute;
mod failure;
mod fate;
mod gather;
mod interrupt;
mod keyed;
mod keys;
mod large;
mod meanings;
mod open;
mod own_queries;
mod reader;
mod request;
mod reuse;
mod settings;
mod statement_cache;
mod stream;
mod structured;
mod transaction;
mod unprepared;
mod watchdog;
mod write_back;

use std::ffi::c_void;
use std::sync::Arc;
use std::time::Duration;

use slab::Slab;

pub(crate) use batch::Batch;
pub(crate) use branch::Phase;
pub(crate) use call::{
    CallParameter, Output, Outputs, Registration, Usage, outputs_in_batch, same_name,
};
pub(crate) use cursor::{Feed, Rows};
pub(crate) use fate::Fate;
pub(crate) use interrupt::{Interrupter, Reason};
pub(crate) use keyed::{Caller, Change, ClosedFlag, Key, KeyedQuery, require_one};
pub use keys::GeneratedKeys;
pub(crate) use open::Target;
pub(crate) use request::{Execution, Expect, Limits, Outcome, Request};
pub(crate) use statement_cache::{Checkout, Scanned};
pub(crate) use stream::query_in;
pub(crate) use transaction::SavepointId;
pub(crate) use write_back::WritableTable;

use crate::dialect::capabilities::Capabilities;
use crate::dialect::{Dialect, Facts, Modes};
use crate::error::{Result, SqlError, Warnings, state};
use crate::odbc;
use crate::rows::RowStore;
use crate::sql::{self, Lexis, ParseOptions, Sql};
use command::Command;
use transaction::Transaction;

/// Names a statement's command in its session.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct CommandId(usize);

/// How far the modes that were last read can be trusted.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Age {
    Fresh,
    /// A routine may have changed them. They are read again when something depends on them.
    Doubtful,
    /// SQL set something. They are read again before the next statement.
    Stale,
}

pub(crate) struct Session {
    pub dialect: &'static dyn Dialect,
    pub facts: Facts,
    /// Without its secrets.
    pub url: String,
    /// What the calls since they were last taken had to say.
    pub warnings: Warnings,
    /// A slot is empty until its first use, and while its command runs.
    commands: Slab<Option<Box<Command>>>,
    /// Runs the bridge's own statements.
    internal: Option<Box<Command>>,
    /// Read and write the single rows of keyed results.
    row_commands: [CommandId; 2],
    cursor_names: Vec<std::sync::Weak<KeyedQuery>>,
    /// The command whose open result keeps the connection busy.
    occupant: Option<CommandId>,
    /// The command that ran last, until the server was asked for its warnings.
    last_run: Option<CommandId>,
    /// An idle handle for drivers on which cancelling the running one is unsafe.
    spare: Option<odbc::Statement>,
    interrupter: Arc<Interrupter>,
    /// Set while the bridge runs a statement of its own, which no interrupt stops.
    shielded: bool,
    transaction: Transaction,
    /// Counts this connection's DDL, after which drivers would describe a kept plan's old columns.
    schema_changes: u64,
    schema_version: i64,
    /// Others may have changed the schema since the connection's last user.
    schema_in_doubt: bool,
    known_queries: exact::KnownQueries,
    named_types: structured::NamedTypes,
    /// The memory in which each stored result stays.
    pub memory_budget: usize,
    read_only: bool,
    rewrite_batches: bool,
    modes: Modes,
    modes_age: Age,
    /// Forgotten whenever the modes are read again.
    capabilities: Option<Box<Capabilities>>,
    /// Present if the connection is pooled.
    baseline: Option<Box<reuse::Baseline>>,
    wear: reuse::Wear,
    statement_cache: statement_cache::StatementCache,
    /// The error with which the connection was lost.
    lost: Option<SqlError>,
    connection: odbc::Connection,
}

impl Session {
    pub fn interrupter(&self) -> &Arc<Interrupter> {
        &self.interrupter
    }

    pub fn raw_handle(&mut self) -> Result<*mut c_void> {
        self.expose().map(|()| self.connection.raw_handle())
    }

    /// Whether a call ran out of time, and is still with the driver.
    #[inline]
    pub fn is_abandoned(&self) -> bool {
        self.connection.is_abandoned()
    }

    pub fn network_timeout(&self) -> Duration {
        self.connection.time_limit()
    }

    pub fn set_network_timeout(&self, timeout: Duration) {
        self.connection.set_time_limit(timeout);
    }

    /// The lexical rules in force for `text`.
    pub fn lexis_for(&mut self, text: &str) -> Result<Lexis> {
        let mut lexis = self.dialect.grammar().lexis();
        if text.contains('\\') {
            lexis.backslash_escapes = self.modes()?.backslash_escapes;
        }
        Ok(lexis)
    }

    pub fn parse(&mut self, text: &str, escapes: bool, parameters: bool) -> Result<Sql> {
        let lexis = self.lexis_for(text)?;
        let options = ParseOptions { lexis, escapes, parameters };
        let sql = sql::parse(text, self.dialect.grammar(), options)?;
        sql.parts.iter().try_for_each(|part| self.dialect.admit(part))?;
        if escapes {
            self.admit_escapes(&sql, lexis)?;
        }
        Ok(sql)
    }

    fn modes(&mut self) -> Result<Modes> {
        if self.modes_age != Age::Fresh {
            let dialect = self.dialect;
            self.modes = self.ask(|database| dialect.modes(database))?.unwrap_or(self.modes);
            self.modes_age = Age::Fresh;
            self.capabilities = None;
        }
        Ok(self.modes)
    }

    /// The user is about to call ODBC directly, which may do anything that a statement can.
    fn expose(&mut self) -> Result<()> {
        self.make_way(None)?;
        self.transaction.note_unseen_work();
        self.note_changed_settings();
        self.modes_age = self.modes_age.max(Age::Doubtful);
        Ok(())
    }

    pub fn new_store(&self) -> RowStore {
        RowStore::new(self.memory_budget)
    }

    pub fn add_command(&mut self) -> CommandId {
        CommandId(self.commands.insert(None))
    }

    pub fn remove_command(&mut self, id: CommandId) {
        if let Err(error) = self.close_cursor(id) {
            log::debug!("a cursor was not closed: {error}");
        }
        self.last_run.take_if(|last| *last == id);
        self.commands.try_remove(id.0);
    }

    pub fn command_handle(&mut self, id: CommandId) -> Result<*mut c_void> {
        self.expose()?;
        self.with_command(id, |_, command| {
            command.exposed = true;
            Ok(command.statement.raw_handle())
        })
    }

    /// Lends out a command, so that the session stays usable while it runs.
    #[inline]
    fn with_command<T>(
        &mut self,
        id: CommandId,
        run: impl FnOnce(&mut Self, &mut Command) -> Result<T>,
    ) -> Result<T> {
        let Some(slot) = self.commands.get_mut(id.0) else {
            return Err(SqlError::new(state::WRONG_SEQUENCE, "the statement is closed"));
        };
        let mut command = match slot.take() {
            Some(command) => command,
            None => self.new_command()?,
        };
        let outcome = run(self, &mut command);
        self.warnings.take_from(&mut command.statement.warnings);
        self.commands[id.0] = Some(command);
        outcome
    }

    fn new_command(&mut self) -> Result<Box<Command>> {
        self.ensure_connected()?;
        Command::new(self.connection.statement()?, &self.facts).map(Box::new)
    }
}

impl Drop for Session {
    /// Some drivers commit on disconnecting.
    fn drop(&mut self) {
        self.commands.clear();
        self.statement_cache.clear();
        self.occupant = None;
        if let Err(error) = self.abandon_transaction() {
            log::debug!("the rollback on closing a connection failed: {error}");
        }
    }
}
