//! JDBC's `DataSource`: a source of connections that was set up once.

use std::time::Duration;

use crate::error::Result;
use crate::jdbc::Connection;

/// Gives connections to one database, without its user knowing how.
pub trait DataSource: Send + Sync {
    /// A connection as the source's own user.
    fn get_connection(&self) -> Result<Connection>;

    /// A connection as another user.
    fn get_connection_as(&self, user: &str, password: &str) -> Result<Connection>;

    /// Limits how long getting a connection may take. Zero lifts the limit.
    fn set_login_timeout(&self, timeout: Duration);

    /// The login timeout; zero if there is none.
    fn get_login_timeout(&self) -> Duration;
}
