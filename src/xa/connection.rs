//! JDBC's `XADataSource` and `XAConnection`.

use std::fmt;
use std::ops::Deref;
use std::sync::Arc;
use std::time::Duration;

use super::XaResource;
use crate::error::Result;
use crate::jdbc::Connection;
use crate::pool::PooledConnection;
use crate::source::DataSource;

/// Gives connections that can take part in distributed transactions. A clone is the same source.
#[derive(Clone)]
pub struct XaDataSource(Arc<dyn DataSource>);

impl XaDataSource {
    /// Takes its physical connections from `source`, which cannot be a pool.
    pub fn new(source: impl DataSource) -> Self {
        Self(Arc::new(source))
    }

    /// A new connection as the source's own user. Fails with 0A000 on a database without XA.
    pub fn get_xa_connection(&self) -> Result<XaConnection> {
        XaConnection::new(self.0.get_connection()?)
    }

    /// A new connection as another user.
    pub fn get_xa_connection_as(&self, user: &str, password: &str) -> Result<XaConnection> {
        XaConnection::new(self.0.get_connection_as(user, password)?)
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

impl fmt::Debug for XaDataSource {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("XaDataSource").finish_non_exhaustive()
    }
}

/// A [`PooledConnection`], to which it derefs, with an [`XaResource`].
///
/// A branch outlives the logical connections that work in it. Closing the physical connection
/// rolls back a branch that is not prepared, and leaves a prepared one on the server.
#[derive(Clone, Debug)]
pub struct XaConnection(XaResource);

impl XaConnection {
    /// Takes over a connection, as [`PooledConnection::new`] does.
    pub fn new(connection: Connection) -> Result<Self> {
        connection.with_session(|session| session.two_phase())?;
        PooledConnection::new(connection).map(XaResource::new).map(Self)
    }

    /// What a transaction manager calls. It keeps the physical connection alive.
    pub fn get_xa_resource(&self) -> XaResource {
        self.0.clone()
    }
}

impl Deref for XaConnection {
    type Target = PooledConnection;

    fn deref(&self) -> &PooledConnection {
        &self.0.connection
    }
}
