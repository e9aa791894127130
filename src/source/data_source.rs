//! JDBC's `DataSource`: a source of connections that was set up once.

use std::any::Any;
use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use super::ConnectionBuilder;
use crate::error::Result;
use crate::jdbc::{Connection, ShardingKey, ShardingKeyBuilder};

/// Gives connections to one database, without its user knowing how.
///
/// ```
/// use odbridge::{DataSource, OdbcDataSource, Pool, PoolOptions, Result};
///
/// fn answer(source: &dyn DataSource) -> Result<i32> {
///     source.get_connection()?.query_one("SELECT 6 * 7", ())
/// }
///
/// let plain = OdbcDataSource::new("jdbc:odbc:Driver=SQLite3;Database=:memory:");
/// assert_eq!(answer(&plain)?, 42);
/// assert_eq!(answer(&Pool::new(plain, PoolOptions::new())?)?, 42);
/// # Ok::<(), odbridge::SqlError>(())
/// ```
pub trait DataSource: Any + Send + Sync {
    /// A connection as the source's own user.
    #[track_caller]
    fn get_connection(&self) -> Result<Connection>;

    /// A connection as another user.
    fn get_connection_as(&self, user: &str, password: &str) -> Result<Connection>;

    /// Limits how long getting a connection may take. Zero lifts the limit.
    fn set_login_timeout(&self, timeout: Duration);

    /// The login timeout; zero if there is none.
    fn get_login_timeout(&self) -> Duration;

    /// Asks for a connection step by step. Only a sharded source takes sharding keys.
    fn create_connection_builder(&self) -> ConnectionBuilder<'_> {
        ConnectionBuilder::unsharded(self)
    }

    /// The same as [`ShardingKey::builder`].
    fn create_sharding_key_builder(&self) -> ShardingKeyBuilder {
        ShardingKey::builder()
    }
}

impl dyn DataSource {
    /// This source as a `T`, if it is one or an `Arc` of one: JDBC's `unwrap`.
    pub fn downcast_ref<T: DataSource>(&self) -> Option<&T> {
        let any: &dyn Any = self;
        any.downcast_ref::<T>()
            .or_else(|| any.downcast_ref::<Arc<T>>().map(Arc::as_ref))
            .or_else(|| any.downcast_ref::<Arc<dyn DataSource>>()?.as_ref().downcast_ref())
    }
}

/// Shows no setting, since one may be a secret.
impl fmt::Debug for dyn DataSource {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("DataSource").finish_non_exhaustive()
    }
}

impl<T: DataSource + ?Sized> DataSource for Arc<T> {
    fn get_connection(&self) -> Result<Connection> {
        T::get_connection(self)
    }

    fn get_connection_as(&self, user: &str, password: &str) -> Result<Connection> {
        T::get_connection_as(self, user, password)
    }

    fn set_login_timeout(&self, timeout: Duration) {
        T::set_login_timeout(self, timeout);
    }

    fn get_login_timeout(&self) -> Duration {
        T::get_login_timeout(self)
    }

    fn create_connection_builder(&self) -> ConnectionBuilder<'_> {
        T::create_connection_builder(self)
    }

    fn create_sharding_key_builder(&self) -> ShardingKeyBuilder {
        T::create_sharding_key_builder(self)
    }
}
