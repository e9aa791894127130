//! JDBC's `ConnectionPoolDataSource`.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use super::PooledConnection;
use crate::error::Result;
use crate::source::DataSource;

/// Gives physical connections to a pool of your own. A clone is the same source.
#[derive(Clone)]
pub struct ConnectionPoolDataSource(Arc<dyn DataSource>);

impl ConnectionPoolDataSource {
    /// Takes its connections from `source`, which cannot be a pool.
    pub fn new(source: impl DataSource) -> Self {
        Self(Arc::new(source))
    }

    /// A new physical connection as the source's own user.
    pub fn get_pooled_connection(&self) -> Result<PooledConnection> {
        PooledConnection::new(self.0.get_connection()?)
    }

    /// A new physical connection as another user.
    pub fn get_pooled_connection_as(&self, user: &str, password: &str) -> Result<PooledConnection> {
        PooledConnection::new(self.0.get_connection_as(user, password)?)
    }

    /// Sets the login timeout of the source underneath. Zero lifts the limit.
    pub fn set_login_timeout(&self, timeout: Duration) {
        self.0.set_login_timeout(timeout);
    }

    /// The login timeout; zero if there is none.
    pub fn get_login_timeout(&self) -> Duration {
        self.0.get_login_timeout()
    }
}

impl fmt::Debug for ConnectionPoolDataSource {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ConnectionPoolDataSource").finish_non_exhaustive()
    }
}
