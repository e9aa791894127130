//! JDBC's `DatabaseMetaData`.

mod answers;
mod catalog;

pub use catalog::BestRowScope;

use super::Connection;
use crate::error::Result;

/// What a database holds, and what can be done with it through this library.
///
/// Each answer describes the bridge on that database, so it includes what the bridge emulates.
/// Every method fails once the connection is closed.
///
/// ```
/// # fn main() -> odbridge::Result<()> {
/// let connection = odbridge::DriverManager::get_connection("jdbc:odbc:Driver=SQLite3;Database=:memory:")?;
/// let meta = connection.get_meta_data()?;
/// assert_eq!(meta.get_database_product_name()?, "SQLite");
/// assert!(meta.supports_savepoints()?);
/// assert!(!meta.supports_stored_procedures()?);
/// # Ok(()) }
/// ```
#[derive(Clone, Debug)]
pub struct DatabaseMetaData {
    connection: Connection,
}

impl Connection {
    /// A description of the database.
    pub fn get_meta_data(&self) -> Result<DatabaseMetaData> {
        self.with(|_| Ok(DatabaseMetaData { connection: self.clone() }))
    }
}

impl DatabaseMetaData {
    /// The connection that this object came from.
    pub fn get_connection(&self) -> Connection {
        self.connection.clone()
    }

    /// The pattern that matches `name` alone: as a pattern, `a_b` would also match `axb`.
    pub fn escape_pattern(&self, name: &str) -> String {
        name.replace('\\', r"\\").replace('%', r"\%").replace('_', r"\_")
    }
}
