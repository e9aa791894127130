//! JDBC's `DatabaseMetaData`.

use super::Connection;
use crate::error::Result;

/// What a database holds, and what can be done with it through this library.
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
}
