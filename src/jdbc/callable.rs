//! JDBC's `CallableStatement`.

use std::borrow::Cow;
use std::fmt;
use std::ops::{Deref, DerefMut};

use super::call_state::{CallState, OutValues, not_registered};
use super::{Connection, ParameterIndex, PreparedStatement, ResultSet, StatementOptions};
use crate::error::{Result, SqlError, state};
use crate::session::{Output, Registration};
use crate::types::{BigDecimal, Date, DateTime, FromSql, JdbcType, Time, Value};

/// A call of a procedure or function. Derefs to [`PreparedStatement`] for setting and executing.
///
/// A parameter is addressed by its position, by its `:name` marker, or by the routine's name for
/// it. OUT values can be read as soon as the call has run, before or after its result sets.
///
/// ```
/// # fn main() -> odbridge::Result<()> {
/// # let connection = odbridge::DriverManager::get_connection("odbc:Driver=SQLite3;Database=:memory:")?;
/// let mut call = connection.prepare_call("{? = call upper(?)}")?;
/// call.register_out_parameter(1, odbridge::JdbcType::VarChar)?;
/// call.set_string(2, "mocha")?;
/// call.execute()?;
/// assert_eq!(call.get::<&str>(1)?, "MOCHA");
/// # Ok(()) }
/// ```
pub struct CallableStatement(PreparedStatement);

impl Connection {
    /// Creates a statement for `{call name(...)}`, `{? = call name(...)}` or `CALL name(...)`.
    pub fn prepare_call(&self, sql: &str) -> Result<CallableStatement> {
        self.prepare_call_with(sql, StatementOptions::new())
    }

    /// As [`prepare_call`](Self::prepare_call), with options.
    pub fn prepare_call_with(
        &self,
        sql: &str,
        options: StatementOptions,
    ) -> Result<CallableStatement> {
        let mut statement = self.prepare_statement_with(sql, options)?;
        if let Some((_, call)) = statement.sql.lone_call() {
            self.with(|state| state.session.admit_call(call))?;
        }
        statement.call = Some(Box::new(CallState::new(statement.parameter_count())));
        Ok(CallableStatement(statement))
    }
}

impl CallableStatement {
    /// Makes an OUT or INOUT parameter, or a function's result, readable after each execution.
    ///
    /// The type is that of [`get_object`](Self::get_object). The other getters convert from the
    /// value itself.
    pub fn register_out_parameter(
        &mut self,
        index: impl ParameterIndex,
        jdbc_type: JdbcType,
    ) -> Result<()> {
        self.register(index, Registration { jdbc_type, scale: None })
    }

    /// As [`register_out_parameter`](Self::register_out_parameter), with the digits after the point.
    ///
    /// Only the generic dialect's drivers are told them. Elsewhere a value keeps all its digits.
    pub fn register_out_parameter_with(
        &mut self,
        index: impl ParameterIndex,
        jdbc_type: JdbcType,
        scale: u32,
    ) -> Result<()> {
        self.register(index, Registration { jdbc_type, scale: Some(scale) })
    }

    fn register(&mut self, index: impl ParameterIndex, output: Registration) -> Result<()> {
        let has_cursors = self.core.with(|_, session| Ok(session.has_ref_cursors()))?;
        if output.jdbc_type == JdbcType::RefCursor && !has_cursors {
            return Err(SqlError::unsupported("this database has no REF CURSOR parameters"));
        }
        let position = self.0.locate(&index)?;
        let is_call = self.0.sql.lone_call().is_some();
        let call = self.0.call.as_mut().filter(|_| is_call).ok_or_else(not_a_call)?;
        call.usage[position].output = Some(output);
        Ok(())
    }

    fn values(&self) -> Result<&OutValues> {
        self.core.ensure_open()?;
        self.0.call.as_ref().ok_or_else(not_a_call)?.values()
    }

    /// Gives `read` the row of OUT values, the parameter's column there, and what else it has.
    pub(super) fn output<'a, T>(
        &'a self,
        index: impl ParameterIndex,
        read: impl FnOnce(&'a ResultSet, usize, JdbcType, &'a Output) -> Result<T>,
    ) -> Result<T> {
        let values = self.values()?;
        let position = values.locate(&index, &self.0.sql)?;
        match (&values.row, values.parameters.get(position)) {
            (Some(row), Some(output @ Output { place: Some((column, registered)), .. })) => {
                read(row, column + 1, *registered, output)
                    .map_err(|error| error.at(format_args!("parameter {}", position + 1)))
            }
            _ => Err(not_registered(position + 1)),
        }
    }

    /// Whether the last OUT value read was NULL.
    pub fn was_null(&self) -> Result<bool> {
        self.values()?.row.as_ref().map_or(Ok(false), ResultSet::was_null)
    }

    /// Reads an OUT value as any Rust type, as strictly as [`ResultSet::get`].
    pub fn get<'a, T: FromSql<'a>>(&'a self, index: impl ParameterIndex) -> Result<T> {
        self.output(index, |row, column, _, _| row.get(column))
    }

    /// Reads an OUT value as the type that it was registered with. A REF CURSOR gives its name.
    pub fn get_object(&self, index: impl ParameterIndex) -> Result<Value> {
        use JdbcType as Type;
        self.output(index, |row, column, registered, _| {
            let value = match registered {
                // These refuse a fraction, which the conversion would drop.
                Type::TinyInt | Type::SmallInt | Type::Integer | Type::BigInt => {
                    row.get::<Option<i64>>(column)?.map_or(Value::Null, Value::Integer)
                }
                _ if registered.is_binary() => {
                    row.get::<Option<Vec<u8>>>(column)?.map_or(Value::Null, Value::Bytes)
                }
                Type::Null | Type::Array | Type::Struct | Type::Ref => {
                    return row.get_object(column);
                }
                Type::RowId => row.get_row_id(column)?.into(),
                Type::RefCursor => return row.get_object(column),
                _ => row.get_object(column)?,
            };
            value.as_ref().convert(registered, None)
        })
    }

    /// The rows of a parameter that was registered as a REF CURSOR; `None` for NULL.
    ///
    /// They were read when the call ran, and the database's cursor was closed. Each result set
    /// that this gives starts before the first row, and closes when the call runs again.
    pub fn get_cursor(&self, index: impl ParameterIndex) -> Result<Option<ResultSet>> {
        self.output(index, |row, column, _, output| {
            let rows = output.cursor.clone().ok_or_else(|| {
                SqlError::new(state::WRONG_TYPE, "it was not registered as a REF_CURSOR")
            })?;
            // For `was_null`.
            row.get_string(column)?;
            self.core.with(|statement, _| {
                Ok(rows.map(|rows| ResultSet::open(rows, &self.core, statement)))
            })
        })
    }

    /// As `get_string`, with a NUL as the last character.
    #[cfg(feature = "capi")]
    pub(crate) fn text_with_nul(&self, index: impl ParameterIndex) -> Result<Option<Cow<'_, str>>> {
        self.output(index, |row, column, _, _| row.text_with_nul(column))
    }
}

fn not_a_call() -> SqlError {
    let message = "only SQL that is one call of a procedure or function has OUT parameters";
    SqlError::new(state::INVALID_PARAMETER_MODE, message)
}

macro_rules! getters {
    ($($name:ident -> $type:ty;)+) => {
        impl CallableStatement {
            $(#[doc = concat!("Reads an OUT value as [`ResultSet::", stringify!($name), "`] reads a column.")]
            pub fn $name(&self, index: impl ParameterIndex) -> Result<$type> {
                self.output(index, |row, column, _, _| row.$name(column))
            })+
        }
    };
}

getters! {
    get_boolean -> bool;
    get_byte -> i8;
    get_short -> i16;
    get_int -> i32;
    get_long -> i64;
    get_float -> f32;
    get_double -> f64;
    get_string -> Option<Cow<'_, str>>;
    get_bytes -> Option<Cow<'_, [u8]>>;
    get_big_decimal -> Option<BigDecimal>;
    get_date -> Option<Date>;
    get_time -> Option<Time>;
    get_timestamp -> Option<DateTime>;
    get_row_id -> Option<crate::types::RowId>;
    get_url -> Option<&str>;
}

impl Deref for CallableStatement {
    type Target = PreparedStatement;

    fn deref(&self) -> &PreparedStatement {
        &self.0
    }
}

impl DerefMut for CallableStatement {
    fn deref_mut(&mut self) -> &mut PreparedStatement {
        &mut self.0
    }
}

/// Shows no value, since one may be a secret.
impl fmt::Debug for CallableStatement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("CallableStatement")
            .field("parameters", &self.parameter_count())
            .field("closed", &self.is_closed())
            .finish_non_exhaustive()
    }
}
