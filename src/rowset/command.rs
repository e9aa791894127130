//! A row set's command: its parameters, and running it.

use super::RowSet;
use crate::error::{Result, SqlError, state};
use crate::jdbc::{Connection, ParameterIndex, ResultSet, Statement, StatementOptions};
use crate::registry::Registry;
use crate::source::{DriverManager, Properties};
use crate::types::{BigDecimal, Date, DateTime, JdbcType, SqlArgument, Time, ToSql, Value};

#[derive(Clone)]
pub(super) struct Parameter {
    /// Its number, or its name.
    index: (usize, Option<String>),
    value: Value,
    jdbc_type: JdbcType,
}

fn missing(what: &str) -> SqlError {
    SqlError::new(state::WRONG_SEQUENCE, format!("the row set has no {what}"))
}

/// Pages are for results that should not be in memory, so the driver must not hold them either.
const PAGED_FETCH_SIZE: usize = 4_096;

impl RowSet {
    /// Sets a parameter of the command. `execute` checks that there is such a one.
    pub fn set_object(&mut self, index: impl ParameterIndex, value: impl ToSql) -> Result<()> {
        let (argument, index) =
            (value.to_sql()?, (index.as_number(), index.name().map(Into::into)));
        let (value, jdbc_type) = (argument.value().to_value(), argument.jdbc_type());
        self.properties.parameters.retain(|known| known.index != index);
        self.properties.parameters.push(Parameter { index, value, jdbc_type });
        Ok(())
    }

    /// As [`set_object`](Self::set_object), converted to `jdbc_type`, and a decimal to `scale`.
    pub fn set_object_with(
        &mut self,
        index: impl ParameterIndex,
        value: impl ToSql,
        jdbc_type: JdbcType,
        scale: Option<u32>,
    ) -> Result<()> {
        let value = value.to_sql()?.value().convert(jdbc_type, scale)?;
        self.set_object(index, SqlArgument::owned(value, jdbc_type))
    }

    /// Sets a parameter to NULL.
    pub fn set_null(&mut self, index: impl ParameterIndex, jdbc_type: JdbcType) -> Result<()> {
        self.set_object(index, SqlArgument::owned(Value::Null, jdbc_type))
    }

    /// Unsets all the parameters.
    pub fn clear_parameters(&mut self) {
        self.properties.parameters.clear();
    }

    /// A new connection, by the row set's URL or data source name.
    pub fn connect(&self) -> Result<Connection> {
        let it = &self.properties;
        let connection = match (&it.url, &it.data_source_name, &it.username) {
            (Some(url), ..) => {
                let login = [("user", &it.username), ("password", &it.password)].into_iter();
                let login = login.filter_map(|(key, value)| Some((key, value.as_ref()?)));
                DriverManager::get_connection_with(url, &Properties::from_iter(login))?
            }
            (_, Some(name), Some(user)) => {
                let password = it.password.as_deref().unwrap_or_default();
                Registry::lookup(name)?.get_connection_as(user, password)?
            }
            (_, Some(name), None) => Registry::lookup(name)?.get_connection()?,
            (None, None, _) => return Err(missing("URL or data source name to connect to")),
        };
        it.isolation.map_or(Ok(()), |level| connection.set_transaction_isolation(level))?;
        Ok(connection)
    }

    /// Runs the command, and takes its rows in place of the present ones and their changes.
    ///
    /// If it fails, the row set stays as it was.
    pub fn execute(&mut self) -> Result<()> {
        self.fill(self.connection.clone().filter(|_| !self.readdressed).as_ref())
    }

    /// As [`execute`](Self::execute), on this connection. A connected row set keeps it.
    pub fn execute_with(&mut self, connection: &Connection) -> Result<()> {
        self.fill(Some(connection))
    }

    fn fill(&mut self, connection: Option<&Connection>) -> Result<()> {
        if !self.connected {
            return self.read_through_provider(connection);
        }
        let connection = connection.cloned().map_or_else(|| self.connect(), Ok)?;
        let options = StatementOptions::new()
            .result_set_type(self.properties.result_set_type)
            .concurrency(self.properties.concurrency);
        let rows = self.run_command(&connection, options)?;
        (self.connection, self.readdressed) = (Some(connection), false);
        self.install(rows);
        Ok(())
    }

    pub(super) fn run_command(
        &self,
        connection: &Connection,
        options: StatementOptions,
    ) -> Result<ResultSet> {
        let it = &self.properties;
        let sql = it.command.as_deref().ok_or_else(|| missing("command"))?;
        let fetch_size = match self.rows.get_fetch_size().unwrap_or(0) {
            0 if self.cache.page_size > 0 => PAGED_FETCH_SIZE,
            chosen => chosen,
        };
        let limit = |statement: &Statement| {
            statement.set_max_rows(it.max_rows)?;
            statement.set_max_field_size(it.max_field_size)?;
            statement.set_fetch_size(fetch_size)?;
            statement.set_query_timeout(it.query_timeout)
        };
        if !it.escape_processing && it.parameters.is_empty() {
            let statement = connection.create_statement_with(options)?;
            statement.set_escape_processing(false)?;
            return limit(&statement).and_then(|()| statement.execute_query(sql));
        }
        let mut statement = connection.prepare_statement_with(sql, options)?;
        limit(&statement)?;
        for Parameter { index, value, jdbc_type } in &it.parameters {
            let value = SqlArgument::borrowed(value.as_ref(), *jdbc_type);
            match index {
                (_, Some(name)) => statement.set_object(name, value)?,
                (number, None) => statement.set_object(*number, value)?,
            }
        }
        statement.execute_query()
    }
}

macro_rules! setters {
    ($($name:ident($type:ty))+) => {
        impl RowSet {
            $(#[doc = concat!("Sets a parameter, as [`PreparedStatement::", stringify!($name),
                "`](crate::PreparedStatement::", stringify!($name), ") does.")]
            pub fn $name(&mut self, index: impl ParameterIndex, value: $type) -> Result<()> {
                self.set_object(index, value)
            })+
        }
    };
}

setters! {
    set_boolean(bool) set_byte(i8) set_short(i16) set_int(i32) set_long(i64) set_float(f32)
    set_double(f64) set_big_decimal(&BigDecimal) set_string(&str) set_bytes(&[u8]) set_date(Date)
    set_time(Time) set_timestamp(DateTime)
}
