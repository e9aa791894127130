//! One-line forms of preparing, setting parameters, executing and reading.

use super::{Connection, FromRow, Parameters, PreparedStatement, ResultSet};
use crate::error::{Result, SqlError, state};

impl Connection {
    fn prepared_with(
        &self,
        sql: &str,
        parameters: impl Parameters,
        max_rows: u64,
    ) -> Result<PreparedStatement> {
        let mut statement = self.prepare_statement(sql)?.for_one_use(max_rows)?;
        statement.set_parameters(parameters)?;
        Ok(statement)
    }

    /// Runs a statement that returns no rows, and returns its update count.
    ///
    /// ```
    /// # fn main() -> odbridge::Result<()> {
    /// # let connection = odbridge::DriverManager::get_connection("odbc:Driver=SQLite3;Database=:memory:")?;
    /// connection.execute("CREATE TABLE coffees (name VARCHAR(32), cups INTEGER)", ())?;
    /// connection.execute("INSERT INTO coffees VALUES (?, ?), (?, NULL)", ("Mocha", 7, "Latte"))?;
    /// let menu: Vec<(String, Option<i32>)> =
    ///     connection.query_all("SELECT name, cups FROM coffees ORDER BY name", ())?;
    /// assert_eq!(menu, [("Latte".into(), None), ("Mocha".into(), Some(7))]);
    /// # Ok(()) }
    /// ```
    pub fn execute(&self, sql: &str, parameters: impl Parameters) -> Result<i64> {
        self.prepared_with(sql, parameters, 0)?.execute_update()
    }

    /// Runs a query.
    pub fn query(&self, sql: &str, parameters: impl Parameters) -> Result<ResultSet> {
        self.prepared_with(sql, parameters, 0)?.execute_query()
    }

    /// Runs a query and reads all its rows.
    pub fn query_all<T: FromRow>(&self, sql: &str, parameters: impl Parameters) -> Result<Vec<T>> {
        self.query(sql, parameters)?.into_rows().collect()
    }

    /// Runs a query that gives one row or none. A second row is an error (21000), and no third is read.
    pub fn query_optional<T: FromRow>(
        &self,
        sql: &str,
        parameters: impl Parameters,
    ) -> Result<Option<T>> {
        let mut rows = self.prepared_with(sql, parameters, 2)?.execute_query()?;
        let first = rows.next()?.then(|| rows.row()).transpose()?;
        if rows.next()? {
            return Err(SqlError::new(
                state::TOO_MANY_ROWS,
                "the query returned more than one row",
            ));
        }
        Ok(first)
    }

    /// Runs a query that gives exactly one row. None (02000) or more (21000) is an error.
    ///
    /// An error in reading the row does not undo a write that returned it.
    pub fn query_one<T: FromRow>(&self, sql: &str, parameters: impl Parameters) -> Result<T> {
        self.query_optional(sql, parameters)?
            .ok_or_else(|| SqlError::new(state::NO_DATA, "the query returned no row"))
    }
}
