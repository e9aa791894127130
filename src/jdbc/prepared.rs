//! JDBC's `PreparedStatement`.

use std::fmt;
use std::ops::Deref;
use std::sync::Arc;

use super::call_state::CallState;
use super::{ParameterMetaData, ResultSet, ResultSetMetaData, Statement};
use crate::error::{Result, SqlError, state};
use crate::rows::{Argument, Entries};
use crate::session::{
    Batch, Expect, GeneratedKeys, How, Reuse, Session, StatementState, outputs_in_batch,
};
use crate::sql::Sql;
use crate::types::{JdbcType, Value};

/// SQL with parameters, to run once or many times. Derefs to [`Statement`] for its settings.
///
/// A parameter keeps its value until it is set again or cleared.
///
/// ```
/// # fn main() -> odbridge::Result<()> {
/// # let connection = odbridge::DriverManager::get_connection("odbc:Driver=SQLite3;Database=:memory:")?;
/// # connection.execute("CREATE TABLE sales (coffee VARCHAR(32), cups INTEGER)", ())?;
/// let mut insert = connection.prepare_statement("INSERT INTO sales VALUES (?, ?)")?;
/// for (coffee, cups) in [("Mocha", 7), ("Latte", 12)] {
///     insert.set_string(1, coffee)?;
///     insert.set_int(2, cups)?;
///     insert.add_batch()?;
/// }
/// assert_eq!(insert.execute_batch()?, [1, 1]);
/// # Ok(()) }
/// ```
pub struct PreparedStatement {
    pub(super) statement: Statement,
    pub(super) sql: Arc<Sql>,
    keys: GeneratedKeys,
    /// The SQL with its key columns, which are looked up at the first execution.
    keyed_sql: Option<Sql>,
    pub(super) values: Vec<Option<(Value, JdbcType)>>,
    batch: Entries,
    reuse: Reuse,
    /// Present in a callable statement.
    pub(super) call: Option<Box<CallState>>,
}

/// Parameters up to this many are passed without an allocation.
const ON_STACK: usize = 8;

impl PreparedStatement {
    pub(super) fn new(statement: Statement, sql: Arc<Sql>, keys: GeneratedKeys) -> Self {
        let values = vec![None; sql.parameter_count];
        Self {
            statement,
            sql,
            keys,
            keyed_sql: None,
            values,
            batch: Entries::default(),
            reuse: Reuse::Likely,
            call: None,
        }
    }

    /// For a statement that runs once, and gives at most `max_rows`. Its warnings will be the
    /// connection's, since the user may never hold it.
    pub(crate) fn for_one_use(self, max_rows: u64) -> Result<Self> {
        let is_kept = self.core.with(|statement, session| {
            (statement.passes_warnings_on, statement.limits.max_rows) = (true, max_rows);
            Ok(session.pools_statements())
        })?;
        Ok(Self { reuse: if is_kept { Reuse::Likely } else { Reuse::Unlikely }, ..self })
    }

    pub(super) fn parameter_count(&self) -> usize {
        self.values.len()
    }

    fn arguments(&self) -> impl Iterator<Item = Argument<'_>> {
        self.values.iter().map(|slot| match slot {
            Some((value, jdbc_type)) => Argument { value: value.as_ref(), jdbc_type: *jdbc_type },
            None => Argument::UNSET,
        })
    }

    #[inline]
    fn ensure_all_set(&self) -> Result<()> {
        self.core.ensure_open()?;
        if self.values.iter().all(Option::is_some) {
            Ok(())
        } else {
            self.ensure_unset_are_outputs()
        }
    }

    fn ensure_unset_are_outputs(&self) -> Result<()> {
        let is_result = |index| self.sql.lone_call().is_some_and(|(_, call)| call.is_result(index));
        let is_output = |index: usize| match &self.call {
            Some(call) => call.usage[index].output.is_some(),
            None => is_result(index),
        };
        let is_missing = |&index: &usize| self.values[index].is_none() && !is_output(index);
        let Some(unset) = (0..self.values.len()).find(is_missing) else { return Ok(()) };
        let problem = match self.call {
            None => "is not set",
            Some(_) if is_result(unset) => "is the result, and is not registered",
            Some(_) => "is neither set nor registered",
        };
        let name = self.sql.parameter_names[unset]
            .as_ref()
            .map_or(String::new(), |name| format!(" (:{name})"));
        Err(SqlError::new(
            state::PARAMETER_NOT_SET,
            format!("parameter {}{name} {problem}", unset + 1),
        ))
    }

    fn resolve_keys(&mut self) -> Result<()> {
        if self.keys != GeneratedKeys::None && self.keyed_sql.is_none() {
            let mut sql = Sql::clone(&self.sql);
            self.statement.core.with(|_, session| session.add_returning(&mut sql, &self.keys))?;
            self.keyed_sql = Some(sql);
        }
        Ok(())
    }

    fn run<T>(
        &mut self,
        expect: Expect,
        finish: impl FnOnce(&Statement, &mut StatementState) -> Result<T>,
    ) -> Result<T> {
        self.call.iter_mut().for_each(|call| call.reset());
        self.ensure_all_set()?;
        self.resolve_keys()?;
        let keyed = self.keyed_sql.as_ref().filter(|_| expect != Expect::Rows);
        let how = How { reuse: self.reuse, keyed: keyed.is_some(), expect };
        let (mut few, many): (_, Vec<_>);
        let arguments = if self.values.len() <= ON_STACK {
            few = [Argument::UNSET; ON_STACK];
            few.iter_mut().zip(self.arguments()).for_each(|(place, argument)| *place = argument);
            &few[..self.values.len()]
        } else {
            many = self.arguments().collect();
            &many[..]
        };
        let mut outputs = None;
        let result = self.core.with(|statement, session| {
            if let Some(call) = &self.call {
                call.begin(statement, self.values.iter().map(Option::is_some), false);
            }
            statement.execute(session, keyed.unwrap_or(&self.sql), arguments, how)?;
            if self.call.is_some() {
                outputs = statement.execution.call.outputs.take();
            }
            finish(&self.statement, statement)
        })?;
        let core = &self.statement.core;
        self.call.as_mut().map_or(Ok(()), |call| call.finish(outputs, core)).map(|()| result)
    }

    /// Runs the SQL. Returns whether its first result is a result set rather than a count.
    pub fn execute(&mut self) -> Result<bool> {
        self.run(Expect::Anything, |_, statement| Ok(statement.has_rows()))
    }

    /// Runs a query. A write without `RETURNING` is refused before it runs.
    pub fn execute_query(&mut self) -> Result<ResultSet> {
        self.run(Expect::Rows, Statement::query_result)
    }

    /// Runs a statement that returns no rows. Returns the rows that it matched, or 0 for DDL.
    pub fn execute_update(&mut self) -> Result<i64> {
        self.run(Expect::Count, |_, statement| Ok(statement.count().unwrap_or(0)))
    }

    /// Adds the current values to the batch.
    pub fn add_batch(&mut self) -> Result<()> {
        self.ensure_all_set()?;
        let mut batch = std::mem::take(&mut self.batch);
        batch.push(self.arguments());
        self.batch = batch;
        Ok(())
    }

    /// Sets every parameter, and adds those values to the batch.
    pub fn add_batch_with(&mut self, parameters: impl super::Parameters) -> Result<()> {
        self.set_parameters(parameters)?;
        self.add_batch()
    }

    /// Empties the batch.
    pub fn clear_batch(&mut self) -> Result<()> {
        self.core.ensure_open().map(|()| self.batch.clear())
    }

    /// Runs the batch in order and empties it. Returns each entry's update count.
    ///
    /// It stops at the first failure, whose [`update_counts`](SqlError::update_counts) are those of
    /// the entries that took effect.
    pub fn execute_batch(&mut self) -> Result<Vec<i64>> {
        self.call.iter_mut().for_each(|call| call.reset());
        let resolved = self.resolve_keys().map_err(|error| error.with_update_counts(Vec::new()));
        let run = |statement: &mut StatementState, session: &mut Session| {
            statement.reset();
            if let Some(call) = self.call.as_ref().filter(|_| self.batch.len() > 0) {
                if call.has_outputs() {
                    return Err(outputs_in_batch().with_update_counts(Vec::new()));
                }
                call.begin(statement, std::iter::repeat(true), true);
            }
            let batch = Batch::Values(
                self.keyed_sql.as_ref().unwrap_or(&self.sql),
                &self.batch,
                self.keyed_sql.is_some(),
            );
            session.execute_batch(
                statement.id,
                batch,
                statement.owner,
                &statement.limits,
                &mut statement.execution,
            )
        };
        let counts = resolved.and_then(|()| self.statement.core.with(run));
        self.batch.clear();
        counts
    }

    /// The columns that the SQL would return, found without running it; `None` for no result set.
    pub fn get_meta_data(&self) -> Result<Option<ResultSetMetaData>> {
        let arguments: Vec<_> = self.arguments().collect();
        self.core.with(|statement, session| {
            let columns = session.describe_statement(&self.sql, &arguments)?;
            let Some(columns) = columns else { return Ok(None) };
            let types =
                columns.hides_types().then(|| session.column_types(&columns)).transpose()?;
            let identities = session.unflagged_identities(&columns)?;
            let fractions = session.find_fractions(statement.id, &columns)?;
            let described = ResultSetMetaData::new(columns).with_types(types);
            Ok(Some(described.with_identities(&identities).with_fractions(&fractions)))
        })
    }

    /// The number of parameters, and their types where the driver knows them.
    ///
    /// Those of a call are the routine's own, with their modes.
    pub fn get_parameter_meta_data(&self) -> Result<ParameterMetaData> {
        self.core.with(|statement, session| {
            let Some(call) = self.sql.lone_call() else {
                return session.describe_parameters(&self.sql).map(ParameterMetaData::new);
            };
            let exchange = &mut statement.execution.call;
            Ok(match session.describe_call(call, self.values.len(), exchange)? {
                Some(parameters) => ParameterMetaData::of_routine(parameters),
                None => ParameterMetaData::new(session.describe_parameters(&self.sql)?)
                    .of_unknown_routine(call.1.returns_value),
            })
        })
    }
}

impl Deref for PreparedStatement {
    type Target = Statement;

    #[inline]
    fn deref(&self) -> &Statement {
        &self.statement
    }
}

/// Shows no value, since one may be a secret.
impl fmt::Debug for PreparedStatement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PreparedStatement")
            .field("parameters", &self.values.len())
            .field("closed", &self.is_closed())
            .finish_non_exhaustive()
    }
}
