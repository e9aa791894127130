//! JDBC's `Statement`: limits, hints, warnings and quoting.

use std::ffi::c_void;
use std::time::Duration;

use super::{Concurrency, FetchDirection, Holdability, ResultSetType, Statement};
use crate::error::{Result, SqlError, SqlWarning};
use crate::session::StatementState;
use crate::sql;

/// JDBC's limit on an identifier's length.
const IDENTIFIER_LIMIT: usize = 128;

impl Statement {
    fn setting<T>(&self, access: impl FnOnce(&mut StatementState) -> T) -> Result<T> {
        self.core.with(|statement, _| Ok(access(statement)))
    }

    /// Limits the rows of each later result set. Zero lifts the limit.
    ///
    /// On the tested databases the query is given a `LIMIT`, so later rows take no memory.
    pub fn set_max_rows(&self, rows: u64) -> Result<()> {
        self.setting(|statement| statement.limits.max_rows = rows)
    }

    /// The limit on the rows of a result set; zero if there is none.
    pub fn get_max_rows(&self) -> Result<u64> {
        self.setting(|statement| statement.limits.max_rows)
    }

    /// Cuts text and binary values to `bytes`, at the end of a character. Zero lifts the limit.
    pub fn set_max_field_size(&self, bytes: usize) -> Result<()> {
        self.setting(|statement| statement.limits.max_field_size = bytes)
    }

    /// The limit on the bytes of a text or binary value; zero if there is none.
    pub fn get_max_field_size(&self) -> Result<usize> {
        self.setting(|statement| statement.limits.max_field_size)
    }

    /// Streams later queries in pieces of `rows`, where the driver can, so that a result may be
    /// larger than memory. With zero, the default, the driver holds the whole result.
    pub fn set_fetch_size(&self, rows: usize) -> Result<()> {
        self.setting(|statement| statement.limits.fetch_size = rows)
    }

    /// The fetch size; zero if none was set.
    pub fn get_fetch_size(&self) -> Result<usize> {
        self.setting(|statement| statement.limits.fetch_size)
    }

    /// Hints the order in which rows will be read.
    pub fn set_fetch_direction(&self, direction: FetchDirection) -> Result<()> {
        self.setting(|statement| statement.fetch_direction = direction)
    }

    /// The fetch direction.
    pub fn get_fetch_direction(&self) -> Result<FetchDirection> {
        self.setting(|statement| statement.fetch_direction)
    }

    /// Limits how long one execution, one whole batch or one fetch may run. Zero lifts the limit.
    ///
    /// The call then fails with [`Timeout`](crate::ErrorKind::Timeout); the connection stays usable.
    pub fn set_query_timeout(&self, timeout: Duration) -> Result<()> {
        self.setting(|statement| statement.limits.timeout = timeout)
    }

    /// The query timeout; zero if there is none.
    pub fn get_query_timeout(&self) -> Result<Duration> {
        self.setting(|statement| statement.limits.timeout)
    }

    /// Sets whether escapes such as `{fn ...}` are translated, as they are at first.
    ///
    /// A prepared statement's were translated when it was made.
    pub fn set_escape_processing(&self, on: bool) -> Result<()> {
        self.setting(|statement| statement.escapes = on)
    }

    /// Names the cursor of later result sets, for `UPDATE` and `DELETE ... WHERE CURRENT OF`.
    pub fn set_cursor_name(&self, name: &str) -> Result<()> {
        if name.is_empty() {
            return Err(SqlError::invalid_argument("a cursor's name cannot be empty"));
        }
        self.setting(|statement| statement.cursor_name = Some(name.to_owned()))
    }

    /// Hints whether a statement pool should keep this statement.
    pub fn set_poolable(&self, poolable: bool) -> Result<()> {
        self.setting(|statement| statement.poolable = poolable)
    }

    /// Whether a statement pool may keep this statement. At first, only a prepared one.
    pub fn is_poolable(&self) -> Result<bool> {
        self.setting(|statement| statement.poolable)
    }

    /// Makes the statement close when its last open result set is closed or dropped.
    pub fn close_on_completion(&self) -> Result<()> {
        self.setting(|statement| statement.close_on_completion = true)
    }

    /// Whether the statement closes with its last result set.
    pub fn is_close_on_completion(&self) -> Result<bool> {
        self.setting(|statement| statement.close_on_completion)
    }

    /// The type of the statement's result sets.
    pub fn get_result_set_type(&self) -> Result<ResultSetType> {
        self.setting(|statement| statement.result_set_type)
    }

    /// The concurrency of the statement's result sets.
    pub fn get_result_set_concurrency(&self) -> Result<Concurrency> {
        self.setting(|statement| statement.concurrency)
    }

    /// The holdability of the statement's result sets.
    pub fn get_result_set_holdability(&self) -> Result<Holdability> {
        self.setting(|statement| statement.holdability)
    }

    /// The warnings of the last execution.
    ///
    /// Some servers keep theirs only until the next statement, so ask before running another.
    pub fn get_warnings(&self) -> Result<Vec<SqlWarning>> {
        self.core.with(|statement, session| {
            session.load_warnings(statement.id)?;
            statement.warnings.take_from(&mut session.warnings);
            Ok(statement.warnings.to_vec())
        })
    }

    /// Forgets the warnings.
    pub fn clear_warnings(&self) -> Result<()> {
        self.core.with(|statement, session| {
            session.load_warnings(statement.id)?;
            session.warnings.clear();
            statement.warnings.clear();
            Ok(())
        })
    }

    /// `text` as a string literal of this database.
    pub fn enquote_literal(&self, text: &str) -> Result<String> {
        self.core.with(|_, session| sql::quote_literal(text, session.lexis_for(text)?))
    }

    /// `name` as an identifier, quoted unless it is simple and `always_quote` is false.
    ///
    /// As in JDBC, a keyword counts as simple, and a name that is quoted already is not quoted
    /// again. For a name from the catalog or from a user, prefer
    /// [`Connection::quote_identifier`](crate::Connection::quote_identifier).
    pub fn enquote_identifier(&self, name: &str, always_quote: bool) -> Result<String> {
        let quote = self.core.with(|_, session| Ok(session.facts.identifier_quote))?;
        if !(1..=IDENTIFIER_LIMIT).contains(&name.chars().count()) {
            let message = format!("an identifier has 1 to {IDENTIFIER_LIMIT} characters");
            return Err(SqlError::invalid_argument(message));
        }
        if !always_quote && sql::is_simple_identifier(name) {
            return Ok(name.to_owned());
        }
        let inside = |mark: char| {
            name.strip_prefix(mark)?
                .strip_suffix(mark)
                .filter(|inner| !inner.is_empty() && !inner.contains(mark))
        };
        sql::quote_identifier(inside(quote).or(inside('"')).unwrap_or(name), quote)
    }

    /// Whether `name` is a letter followed by letters, digits and underscores.
    pub fn is_simple_identifier(&self, name: &str) -> Result<bool> {
        self.core.ensure_open().map(|()| sql::is_simple_identifier(name))
    }

    /// Calls `use_handle` with the ODBC statement handle (`SQLHSTMT`): JDBC's `unwrap`.
    ///
    /// The connection is locked meanwhile, so inside `use_handle` a call on it or its statements
    /// fails with HY010, and what is dropped there is closed afterwards. Do
    /// not free the handle, or change its bindings or its cursor.
    pub fn with_raw_handle<T>(&self, use_handle: impl FnOnce(*mut c_void) -> T) -> Result<T> {
        self.core.with_callback(|statement, session| {
            session.statement_handle(statement.id).map(use_handle)
        })
    }
}
