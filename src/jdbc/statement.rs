//! JDBC's `Statement`: executing, results and batches.

use std::fmt;
use std::sync::Arc;

use super::statement_core::StatementCore;
use super::{CancelHandle, Connection, CurrentResult, ResultSet};
use crate::error::{Result, SqlError, state};
use crate::session::{Batch, Current, Expect, GeneratedKeys, How, Reuse, Session, StatementState};

/// Runs SQL that has no parameters.
///
/// A text may hold several statements, which give one result each. Executing closes the earlier
/// result sets. Dropping the statement closes nothing that is still in use.
///
/// ```
/// # fn main() -> odbridge::Result<()> {
/// # let connection = odbridge::DriverManager::get_connection("odbc:Driver=SQLite3;Database=:memory:")?;
/// let statement = connection.create_statement()?;
/// statement.execute_update("CREATE TABLE coffees (name VARCHAR(32))")?;
/// assert_eq!(statement.execute_update("INSERT INTO coffees VALUES ('Mocha'), ('Latte')")?, 2);
/// let mut rows = statement.execute_query("SELECT name FROM coffees ORDER BY name {limit 1}")?;
/// assert!(rows.next()?);
/// assert_eq!(rows.get::<&str>(1)?, "Latte");
/// # Ok(()) }
/// ```
pub struct Statement {
    pub(super) core: Arc<StatementCore>,
}

impl Statement {
    /// As `StatementCore::with`, for the methods that only a plain statement has.
    fn with_text<T>(
        &self,
        work: impl FnOnce(&mut StatementState, &mut Session) -> Result<T>,
    ) -> Result<T> {
        self.core.with(|statement, session| {
            if self.core.prepared {
                return Err(SqlError::new(
                    state::WRONG_SEQUENCE,
                    "a prepared statement runs only its own SQL",
                ));
            }
            work(statement, session)
        })
    }

    fn run<T>(
        &self,
        sql: &str,
        keys: Option<GeneratedKeys>,
        expect: Expect,
        finish: impl FnOnce(&mut StatementState) -> Result<T>,
    ) -> Result<T> {
        self.with_text(|statement, session| {
            statement.reset();
            let keys = keys.unwrap_or_else(|| statement.keys.clone());
            let mut sql = session.parse(sql, statement.escapes, false)?;
            let keyed = keys != GeneratedKeys::None && expect != Expect::Rows;
            if keyed {
                session.add_returning(&mut sql, &keys)?;
            }
            statement.execute(session, &sql, &[], How { reuse: Reuse::Unlikely, keyed, expect })?;
            finish(statement)
        })
    }

    /// Runs any SQL. Returns whether its first result is a result set rather than a count.
    pub fn execute(&self, sql: &str) -> Result<bool> {
        self.run(sql, None, Expect::Anything, |statement| Ok(statement.has_rows()))
    }

    /// As [`execute`](Self::execute), keeping the keys for [`get_generated_keys`](Self::get_generated_keys).
    pub fn execute_with(&self, sql: &str, keys: GeneratedKeys) -> Result<bool> {
        self.run(sql, Some(keys), Expect::Anything, |statement| Ok(statement.has_rows()))
    }

    /// Runs a query. A write without `RETURNING` is refused before it runs.
    pub fn execute_query(&self, sql: &str) -> Result<ResultSet> {
        self.run(sql, None, Expect::Rows, |statement| self.query_result(statement))
    }

    /// Runs a statement that returns no rows. Returns the rows that it matched, or 0 for DDL.
    pub fn execute_update(&self, sql: &str) -> Result<i64> {
        self.run(sql, None, Expect::Count, |statement| Ok(statement.count().unwrap_or(0)))
    }

    /// As [`execute_update`](Self::execute_update), keeping the keys for
    /// [`get_generated_keys`](Self::get_generated_keys).
    pub fn execute_update_with(&self, sql: &str, keys: GeneratedKeys) -> Result<i64> {
        self.run(sql, Some(keys), Expect::Count, |statement| Ok(statement.count().unwrap_or(0)))
    }

    pub(super) fn query_result(&self, statement: &mut StatementState) -> Result<ResultSet> {
        self.take_result(statement)?.ok_or_else(|| Expect::Rows.error())
    }

    fn take_result(&self, statement: &mut StatementState) -> Result<Option<ResultSet>> {
        match std::mem::replace(&mut statement.current, Current::None) {
            Current::Rows(rows) => {
                let result = ResultSet::of_query(rows, &self.core, statement);
                statement.current = Current::Given(Arc::clone(result.closed_flag()));
                Ok(Some(result))
            }
            other => {
                statement.current = other;
                match statement.current {
                    Current::Given(_) => Err(SqlError::new(
                        state::WRONG_SEQUENCE,
                        "the current result set was already taken",
                    )),
                    _ => Ok(None),
                }
            }
        }
    }

    /// Takes the current result if it is a result set. Each can be taken once.
    pub fn get_result_set(&self) -> Result<Option<ResultSet>> {
        self.core.with(|statement, _| self.take_result(statement))
    }

    /// The current result if it is a count.
    pub fn get_update_count(&self) -> Result<Option<i64>> {
        self.core.with(|statement, _| Ok(statement.count()))
    }

    /// Closes the current result and moves to the next. Returns whether that is a result set.
    ///
    /// The results have ended when this is false and there is no update count.
    pub fn get_more_results(&self) -> Result<bool> {
        self.get_more_results_with(CurrentResult::Close)
    }

    /// As [`get_more_results`](Self::get_more_results), choosing which result sets are closed.
    pub fn get_more_results_with(&self, current: CurrentResult) -> Result<bool> {
        self.core.with(|statement, session| {
            statement.next_result(session, current)?;
            Ok(statement.has_rows())
        })
    }

    /// The keys of the rows that the last execution or batch inserted, in order.
    ///
    /// It is empty unless keys were asked for, with [`GeneratedKeys`].
    pub fn get_generated_keys(&self) -> Result<ResultSet> {
        self.core.with(|statement, _| {
            let rows = statement.execution.keys.rows()?;
            Ok(ResultSet::open(rows, &self.core, statement))
        })
    }

    /// Adds a statement to the batch.
    pub fn add_batch(&self, sql: &str) -> Result<()> {
        self.with_text(|statement, _| {
            statement.batch.push(sql.to_owned());
            Ok(())
        })
    }

    /// Empties the batch.
    pub fn clear_batch(&self) -> Result<()> {
        self.with_text(|statement, _| {
            statement.batch.clear();
            Ok(())
        })
    }

    /// Runs the batch in order and empties it. Returns each entry's update count.
    ///
    /// It stops at the first failure, whose [`update_counts`](SqlError::update_counts) are those of
    /// the entries that took effect.
    pub fn execute_batch(&self) -> Result<Vec<i64>> {
        self.with_text(|statement, session| {
            statement.reset();
            let texts = std::mem::take(&mut statement.batch);
            let batch = Batch::Texts(&texts, statement.escapes);
            session.execute_batch(
                statement.id,
                batch,
                statement.owner,
                &statement.limits,
                &mut statement.execution,
            )
        })
    }

    /// Cancels the call that another thread is running on this statement, if any.
    ///
    /// Gives `FeatureNotSupported` if the driver cannot stop the call. Nothing runs after it.
    pub fn cancel(&self) -> Result<()> {
        self.core.ensure_open()?;
        let handle = self.cancel_handle();
        let is_unstoppable = handle.interrupter.is_unstoppable(handle.owner);
        handle.cancel();
        if is_unstoppable {
            return Err(SqlError::unsupported(
                "the driver cannot stop a running call; set a query timeout",
            ));
        }
        Ok(())
    }

    /// A handle that cancels this statement without keeping it open.
    pub fn cancel_handle(&self) -> CancelHandle {
        CancelHandle { interrupter: self.core.shared.interrupter(), owner: self.core.owner }
    }

    /// The connection that made the statement.
    pub fn get_connection(&self) -> Result<Connection> {
        self.core.ensure_open().map(|()| Connection { shared: Arc::clone(&self.core.shared) })
    }

    /// Closes the statement and its result sets. Closing again does nothing.
    pub fn close(&self) -> Result<()> {
        self.core.close();
        Ok(())
    }

    /// Whether the statement, or its connection, was closed.
    pub fn is_closed(&self) -> bool {
        self.core.is_closed()
    }
}

impl fmt::Debug for Statement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Statement").field("closed", &self.is_closed()).finish_non_exhaustive()
    }
}
