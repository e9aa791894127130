//! JDBC's `PreparedStatement`.

use std::fmt;
use std::ops::Deref;

use super::statement_state::{How, StatementState};
use super::{
    ParameterIndex, ParameterMetaData, Parameters, ResultSet, ResultSetMetaData, Statement,
};
use crate::error::{Result, SqlError, state};
use crate::rows::{Argument, Entries};
use crate::session::{Batch, Expect, GeneratedKeys, Session};
use crate::sql::Sql;
use crate::types::{BigDecimal, Date, DateTime, JdbcType, Time, ToSql, Value, ValueRef};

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
    statement: Statement,
    sql: Sql,
    keys: GeneratedKeys,
    /// The SQL with its key columns, which are looked up at the first execution.
    keyed_sql: Option<Sql>,
    values: Vec<Option<(Value, JdbcType)>>,
    batch: Entries,
    reused: bool,
}

/// Parameters up to this many are passed without an allocation.
const ON_STACK: usize = 8;

impl PreparedStatement {
    pub(super) fn new(statement: Statement, sql: Sql, keys: GeneratedKeys) -> Self {
        let values = vec![None; sql.parameter_count];
        Self {
            statement,
            sql,
            keys,
            keyed_sql: None,
            values,
            batch: Entries::default(),
            reused: true,
        }
    }

    /// Spares a statement without parameters the round trip of preparing it.
    pub(super) fn for_one_use(self) -> Self {
        Self { reused: false, ..self }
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
        let Some(unset) = self.values.iter().position(Option::is_none) else { return Ok(()) };
        let name = self.sql.parameter_names[unset]
            .as_ref()
            .map_or(String::new(), |name| format!(" (:{name})"));
        Err(SqlError::new(
            state::PARAMETER_NOT_SET,
            format!("parameter {}{name} is not set", unset + 1),
        ))
    }

    fn resolve_keys(&mut self) -> Result<()> {
        if self.keys != GeneratedKeys::None && self.keyed_sql.is_none() {
            let mut sql = self.sql.clone();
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
        self.ensure_all_set()?;
        self.resolve_keys()?;
        let keyed = self.keyed_sql.as_ref().filter(|_| expect != Expect::Rows);
        let how = How { prepared: self.reused, keyed: keyed.is_some(), expect };
        let (mut few, many): (_, Vec<_>);
        let arguments = if self.values.len() <= ON_STACK {
            few = [Argument::UNSET; ON_STACK];
            few.iter_mut().zip(self.arguments()).for_each(|(place, argument)| *place = argument);
            &few[..self.values.len()]
        } else {
            many = self.arguments().collect();
            &many[..]
        };
        self.core.with(|statement, session| {
            statement.execute(session, keyed.unwrap_or(&self.sql), arguments, how)?;
            finish(&self.statement, statement)
        })
    }

    /// Runs the SQL. Returns whether its first result is a result set rather than a count.
    pub fn execute(&mut self) -> Result<bool> {
        self.run(Expect::Anything, |_, statement| Ok(statement.has_rows()))
    }

    /// Runs a query. A statement that cannot return rows is refused before it runs.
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

    /// Empties the batch.
    pub fn clear_batch(&mut self) -> Result<()> {
        self.core.ensure_open().map(|()| self.batch.clear())
    }

    /// Runs the batch in order and empties it. Returns each entry's update count.
    ///
    /// It stops at the first failure, whose [`update_counts`](SqlError::update_counts) are those of
    /// the entries that took effect.
    pub fn execute_batch(&mut self) -> Result<Vec<i64>> {
        let resolved = self.resolve_keys().map_err(|error| error.with_update_counts(Vec::new()));
        let run = |statement: &mut StatementState, session: &mut Session| {
            statement.reset();
            let batch = Batch::Values(
                self.keyed_sql.as_ref().unwrap_or(&self.sql),
                &self.batch,
                self.keyed_sql.is_some(),
            );
            session.execute_batch(
                statement.command,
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
        let columns =
            self.core.with(|_, session| session.describe_statement(&self.sql, &arguments))?;
        Ok(columns.map(ResultSetMetaData::new))
    }

    /// The number of parameters, and their types where the driver knows them.
    pub fn get_parameter_meta_data(&self) -> Result<ParameterMetaData> {
        self.core
            .with(|_, session| session.describe_parameters(&self.sql))
            .map(ParameterMetaData::new)
    }

    /// Unsets every parameter.
    pub fn clear_parameters(&mut self) -> Result<()> {
        self.core.ensure_open().map(|()| self.values.fill(None))
    }

    /// Sets every parameter, from a tuple for instance. None keeps its earlier value.
    pub fn set_parameters(&mut self, parameters: impl Parameters) -> Result<()> {
        self.clear_parameters()?;
        parameters.set_on(self)
    }

    #[inline(always)]
    fn set(
        &mut self,
        index: impl ParameterIndex,
        value: ValueRef<'_>,
        jdbc_type: JdbcType,
    ) -> Result<()> {
        self.statement.core.ensure_open()?;
        let slot = &mut self.values[index.position(&self.sql.parameter_names)?];
        match (slot, value) {
            // A loop that sets text reuses its memory.
            (Some((Value::Text(kept), kept_type)), ValueRef::Text(text)) => {
                text.clone_into(kept);
                *kept_type = jdbc_type;
            }
            (slot, _) => {
                if let ValueRef::Decimal(decimal) = value {
                    decimal.check_size()?;
                }
                *slot = Some((value.to_value(), jdbc_type));
            }
        }
        Ok(())
    }

    /// Sets a parameter to NULL.
    pub fn set_null(&mut self, index: impl ParameterIndex, jdbc_type: JdbcType) -> Result<()> {
        self.set(index, ValueRef::Null, jdbc_type)
    }

    /// Sets a parameter to any value that has a SQL form. `None` is NULL.
    pub fn set_object(&mut self, index: impl ParameterIndex, value: impl ToSql) -> Result<()> {
        let argument = value.to_sql()?;
        self.set(index, argument.value(), argument.jdbc_type())
    }

    /// As [`set_object`](Self::set_object), converted to `jdbc_type`, and a decimal to `scale`.
    pub fn set_object_with(
        &mut self,
        index: impl ParameterIndex,
        value: impl ToSql,
        jdbc_type: JdbcType,
        scale: Option<u32>,
    ) -> Result<()> {
        self.set(index, value.to_sql()?.value().convert(jdbc_type, scale)?.as_ref(), jdbc_type)
    }
}

macro_rules! setters {
    ($($(#[$doc:meta])* $name:ident($type:ty) as $variant:ident, $jdbc_type:ident;)+) => {
        impl PreparedStatement {
            $($(#[$doc])*
            #[inline]
            pub fn $name(&mut self, index: impl ParameterIndex, value: $type) -> Result<()> {
                self.set(index, ValueRef::$variant(value.into()), JdbcType::$jdbc_type)
            })+
        }
    };
}

setters! {
    /// Sets a parameter to a BOOLEAN.
    set_boolean(bool) as Boolean, Boolean;
    /// Sets a parameter to a TINYINT.
    set_byte(i8) as Integer, TinyInt;
    /// Sets a parameter to a SMALLINT.
    set_short(i16) as Integer, SmallInt;
    /// Sets a parameter to an INTEGER.
    set_int(i32) as Integer, Integer;
    /// Sets a parameter to a BIGINT.
    set_long(i64) as Integer, BigInt;
    /// Sets a parameter to a REAL.
    set_float(f32) as Real, Real;
    /// Sets a parameter to a DOUBLE.
    set_double(f64) as Double, Double;
    /// Sets a parameter to a DECIMAL.
    set_big_decimal(&BigDecimal) as Decimal, Decimal;
    /// Sets a parameter to text of any length.
    set_string(&str) as Text, VarChar;
    /// Sets a parameter to bytes of any length.
    set_bytes(&[u8]) as Bytes, VarBinary;
    /// Sets a parameter to a DATE.
    set_date(Date) as Date, Date;
    /// Sets a parameter to a TIME.
    set_time(Time) as Time, Time;
    /// Sets a parameter to a TIMESTAMP without a zone. [`set_object`](Self::set_object) takes instants.
    set_timestamp(DateTime) as Timestamp, Timestamp;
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
