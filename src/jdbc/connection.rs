//! JDBC's `Connection`.

use std::ffi::c_void;
use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use super::shared::{ConnectionState, Shared};
use super::statement_core::StatementCore;
use super::{
    AbortHandle, Holdability, IsolationLevel, PreparedStatement, Statement, StatementOptions,
};
use crate::error::{Result, SqlError, SqlWarning};
use crate::session::{Session, statement_closed};

/// A session with a database.
///
/// A clone is another handle to the same connection, and calls from several threads take turns.
/// The connection closes with [`close`](Self::close), or when its last handle, statement and
/// result set are dropped. Either way an open transaction is rolled back.
///
/// ```
/// # fn main() -> odbridge::Result<()> {
/// let connection = odbridge::DriverManager::get_connection("jdbc:odbc:Driver=SQLite3;Database=:memory:")?;
/// connection.execute("CREATE TABLE coffees (name VARCHAR(32))", ())?;
/// connection.set_auto_commit(false)?;
/// connection.execute("INSERT INTO coffees VALUES (?)", ("Espresso",))?;
/// connection.rollback()?;
/// assert_eq!(connection.query_one::<i64>("SELECT COUNT(*) FROM coffees", ())?, 0);
/// # Ok(()) }
/// ```
#[derive(Clone)]
pub struct Connection {
    pub(super) shared: Arc<Shared>,
}

impl Connection {
    pub(crate) fn new(session: Session) -> Self {
        Self { shared: Arc::new(Shared::new(ConnectionState::new(session), None)) }
    }

    /// Runs `work` under the lock, and keeps its warnings as the connection's.
    pub(super) fn with<T>(
        &self,
        work: impl FnOnce(&mut ConnectionState) -> Result<T>,
    ) -> Result<T> {
        self.shared.with(|state| {
            let outcome = work(state);
            state.warnings.take_from(&mut state.session.warnings);
            outcome
        })
    }

    fn ask<T>(&self, question: impl FnOnce(&mut Session) -> Result<T>) -> Result<T> {
        self.with(|state| state.session.ask(question))
    }

    /// Creates a statement for SQL without parameters.
    pub fn create_statement(&self) -> Result<Statement> {
        self.create_statement_with(StatementOptions::new())
    }

    /// As [`create_statement`](Self::create_statement), with options.
    pub fn create_statement_with(&self, options: StatementOptions) -> Result<Statement> {
        let (core, _) =
            self.with(|state| StatementCore::open(&self.shared, state, options, None))?;
        Ok(Statement { core: Arc::new(core) })
    }

    /// Creates a statement whose SQL has parameters, written `?` or `:name`.
    ///
    /// Malformed literals and escapes are reported here. The database first sees the SQL when it
    /// is executed or described.
    pub fn prepare_statement(&self, sql: &str) -> Result<PreparedStatement> {
        self.prepare_statement_with(sql, StatementOptions::new())
    }

    /// As [`prepare_statement`](Self::prepare_statement), with options.
    pub fn prepare_statement_with(
        &self,
        sql: &str,
        options: StatementOptions,
    ) -> Result<PreparedStatement> {
        let keys = options.generated_keys.clone();
        let (core, scanned) =
            self.with(|state| StatementCore::open(&self.shared, state, options, Some(sql)))?;
        let statement = Statement { core: Arc::new(core) };
        Ok(PreparedStatement::new(statement, scanned.ok_or_else(statement_closed)?, keys))
    }

    /// The SQL as the driver would be given it by a prepared statement: with its escapes translated,
    /// and with any change that the driver needs. It runs nothing, and so leaves out what depends on
    /// the statement's values, columns or options.
    pub fn native_sql(&self, sql: &str) -> Result<String> {
        self.with(|state| state.session.native_sql(sql))
    }

    /// `name` in this database's quotes, so that it stands for exactly those characters.
    pub fn quote_identifier(&self, name: &str) -> Result<String> {
        self.with(|state| crate::sql::quote_identifier(name, state.session.facts.identifier_quote))
    }

    /// Sets whether each statement commits by itself, as it does at first.
    ///
    /// Changing the mode commits the open transaction.
    pub fn set_auto_commit(&self, on: bool) -> Result<()> {
        self.with(|state| state.session.set_auto_commit(on))
    }

    /// Whether each statement commits by itself.
    pub fn get_auto_commit(&self) -> Result<bool> {
        self.with(|state| state.session.auto_commit())
    }

    /// Makes the transaction's work permanent. Success always means that it is.
    ///
    /// After a [`Timeout`](crate::ErrorKind::Timeout) it can be tried again. SQLSTATEs 08007
    /// and 40003 mean that the outcome is unknown. After any other error the work was rolled back.
    pub fn commit(&self) -> Result<()> {
        self.with(|state| state.session.commit())
    }

    /// Undoes the transaction's work.
    pub fn rollback(&self) -> Result<()> {
        self.with(|state| state.session.rollback())
    }

    /// Closes the results that are not held over the end of the branch, which is about to come.
    pub(crate) fn close_results_of_branch(&self, xid: &crate::types::Xid) {
        // A closed connection has none.
        let _ = self.with(|state| {
            if state.session.has_ended(xid) {
                state.session.close_unheld_results();
            }
            Ok(())
        });
    }

    /// Sets the isolation of later transactions. A database may use a stricter level instead.
    pub fn set_transaction_isolation(&self, level: IsolationLevel) -> Result<()> {
        if level == IsolationLevel::None {
            return Err(SqlError::invalid_argument("the isolation level None cannot be set"));
        }
        self.with(|state| {
            state.session.set_isolation(level.code())?;
            state.preferences_mut().isolation = Some(level);
            Ok(())
        })
    }

    /// The isolation level in force.
    pub fn get_transaction_isolation(&self) -> Result<IsolationLevel> {
        self.with(|state| IsolationLevel::from_code(state.session.isolation()?))
    }

    /// Makes the database refuse writes, or allow them again. Not inside a transaction.
    pub fn set_read_only(&self, read_only: bool) -> Result<()> {
        self.with(|state| state.session.set_read_only(read_only))
    }

    /// Whether the connection was made read-only.
    pub fn is_read_only(&self) -> Result<bool> {
        self.with(|state| Ok(state.session.is_read_only()))
    }

    /// Sets the holdability of the results of later statements.
    pub fn set_holdability(&self, holdability: Holdability) -> Result<()> {
        self.with(|state| {
            state.preferences_mut().holdability = holdability;
            Ok(())
        })
    }

    /// The holdability of new statements. At first, results outlive a commit.
    pub fn get_holdability(&self) -> Result<Holdability> {
        self.with(|state| Ok(state.preferences.holdability))
    }

    /// Switches to another catalog. A database without catalogs ignores this.
    pub fn set_catalog(&self, catalog: &str) -> Result<()> {
        self.with(|state| state.session.set_catalog(catalog))
    }

    /// The current catalog, if there is one.
    pub fn get_catalog(&self) -> Result<Option<String>> {
        self.ask(|session| session.dialect.catalog(session))
    }

    /// Sets the schema of unqualified names. A database without schemas ignores this.
    pub fn set_schema(&self, schema: &str) -> Result<()> {
        self.with(|state| state.session.set_schema(schema))
    }

    /// The current schema, if there is one.
    pub fn get_schema(&self) -> Result<Option<String>> {
        self.ask(|session| session.dialect.schema(session))
    }

    /// Sets how long any call waits for the server before the connection is given up and closed.
    ///
    /// Zero, the default, waits for ever. With a limit each call runs on a worker thread, which
    /// adds some microseconds. Keep it above any query timeout, which spares the connection.
    pub fn set_network_timeout(&self, timeout: Duration) -> Result<()> {
        self.with(|state| {
            state.session.set_network_timeout(timeout);
            Ok(())
        })
    }

    /// The network timeout; zero if there is none.
    pub fn get_network_timeout(&self) -> Result<Duration> {
        self.with(|state| Ok(state.session.network_timeout()))
    }

    /// Whether the server answers within `timeout`, or at all if that is zero.
    ///
    /// A connection that does not answer in time is closed.
    pub fn is_valid(&self, timeout: Duration) -> bool {
        let Some(left) = self.shared.wait_until_idle(timeout) else { return false };
        self.with(|state| Ok(state.session.is_valid(left))).unwrap_or(false)
    }

    /// The warnings of the calls on this object since they were last cleared. Those of
    /// [`query`](Self::query) come once its result is dropped.
    pub fn get_warnings(&self) -> Result<Vec<SqlWarning>> {
        self.with(|state| Ok(state.warnings.to_vec()))
    }

    /// Forgets the warnings.
    pub fn clear_warnings(&self) -> Result<()> {
        self.with(|state| {
            state.warnings.clear();
            Ok(())
        })
    }

    /// Calls `use_handle` with the ODBC connection handle (`SQLHDBC`): JDBC's `unwrap`.
    ///
    /// The connection is locked meanwhile, so inside `use_handle` a call on it or its statements
    /// fails with HY010, and what is dropped there is closed afterwards. Do
    /// not free the handle or change its transaction mode.
    pub fn with_raw_handle<T>(&self, use_handle: impl FnOnce(*mut c_void) -> T) -> Result<T> {
        self.shared.with_callback(|state| state.session.raw_handle().map(use_handle))
    }

    /// Runs `cleanup` once the function has returned to which this thread has lent the handle.
    pub(crate) fn after_loan(&self, cleanup: impl FnOnce() + Send + 'static) {
        self.shared.defer(cleanup);
    }

    /// Fails inside the function to which this thread has lent the handle.
    pub(crate) fn require_no_loan(&self) -> Result<()> {
        if self.shared.is_in_callback() { Err(super::shared::lent()) } else { Ok(()) }
    }

    /// Rolls back an open transaction, and closes the connection with its statements and results.
    ///
    /// Closing again does nothing.
    ///
    /// # Errors
    /// 25000 if the rollback undid writes that the program made without having turned auto-commit
    /// off, as after a `BEGIN` with no `COMMIT`. The connection is closed all the same.
    pub fn close(&self) -> Result<()> {
        self.shared.close()
    }

    /// Whether the connection was closed, aborted or timed out. To find a lost one, use `is_valid`.
    pub fn is_closed(&self) -> bool {
        self.shared.is_closed()
    }

    /// Closes the connection without waiting, and stops a statement that is running on it.
    pub fn abort(&self) {
        self.shared.abort();
    }

    /// A handle that aborts the connection without keeping it open.
    pub fn abort_handle(&self) -> AbortHandle {
        AbortHandle(Arc::downgrade(&self.shared))
    }
}

impl fmt::Debug for Connection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Connection").field("closed", &self.is_closed()).finish_non_exhaustive()
    }
}
