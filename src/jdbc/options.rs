//! The choices that are made when a statement is created.

use super::{Concurrency, Holdability, ResultSetType};
use crate::session::GeneratedKeys;

/// What JDBC passes as extra arguments to `createStatement` and `prepareStatement`.
///
/// ```
/// # let connection = odbridge::DriverManager::get_connection("odbc:Driver=SQLite3;Database=:memory:")?;
/// use odbridge::{GeneratedKeys, StatementOptions};
///
/// connection.execute("CREATE TABLE orders (id INTEGER PRIMARY KEY, cups INTEGER)", ())?;
/// let options = StatementOptions::new().generated_keys(GeneratedKeys::Automatic);
/// let mut insert = connection.prepare_statement_with("INSERT INTO orders (cups) VALUES (2)", options)?;
/// insert.execute_update()?;
/// let mut keys = insert.get_generated_keys()?;
/// assert!(keys.next()?);
/// assert_eq!(keys.get_long(1)?, 1);
/// # Ok::<(), odbridge::SqlError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[must_use]
pub struct StatementOptions {
    pub(crate) result_set_type: ResultSetType,
    pub(crate) concurrency: Concurrency,
    pub(crate) holdability: Option<Holdability>,
    pub(crate) generated_keys: GeneratedKeys,
}

impl Default for StatementOptions {
    fn default() -> Self {
        Self {
            result_set_type: ResultSetType::ForwardOnly,
            concurrency: Concurrency::ReadOnly,
            holdability: None,
            generated_keys: GeneratedKeys::None,
        }
    }
}

impl StatementOptions {
    /// Forward-only, read-only results with the connection's holdability, and no generated keys.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets how the cursors of the statement's results move.
    pub fn result_set_type(self, result_set_type: ResultSetType) -> Self {
        Self { result_set_type, ..self }
    }

    /// Sets whether the results can be updated.
    pub fn concurrency(self, concurrency: Concurrency) -> Self {
        Self { concurrency, ..self }
    }

    /// Sets whether the results outlive a commit.
    pub fn holdability(self, holdability: Holdability) -> Self {
        Self { holdability: Some(holdability), ..self }
    }

    /// Sets the keys that inserts return.
    pub fn generated_keys(self, generated_keys: GeneratedKeys) -> Self {
        Self { generated_keys, ..self }
    }
}
