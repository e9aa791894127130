//! A data source that routes by sharding key to other data sources.

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use super::connection_builder::{Login, Request};
use super::{CallbackError, ConnectionBuilder, DataSource, callbacks};
use crate::error::{Result, SqlError};
use crate::jdbc::{Connection, SHARD_OR_RESOLVER, Shard, ShardingKey, unknown_key, within};

type Found = Result<Option<Arc<dyn DataSource>>, CallbackError>;
type Resolver = dyn Fn(&ShardingKey, Option<&ShardingKey>) -> Found + Send + Sync;

/// Routes each connection to the data source, or pool, that a resolver picks for its key.
///
/// ```
/// use std::sync::Arc;
/// use odbridge::{DataSource, JdbcType, OdbcDataSource, ShardedDataSource, ShardingKey};
///
/// let url = "jdbc:odbc:Driver=SQLite3;Database=:memory:";
/// let shards = [url, url].map(|url| Arc::new(OdbcDataSource::new(url)) as Arc<dyn DataSource>);
/// let source = ShardedDataSource::new(move |key, _super_key| {
///     Ok(shards.get(key.get::<i64>(1)?.rem_euclid(2) as usize).cloned())
/// });
/// let customer = |id: i64| ShardingKey::builder().subkey(id, JdbcType::BigInt).build();
///
/// let connection = source.create_connection_builder().sharding_key(&customer(7)?).build()?;
/// connection.execute("CREATE TABLE orders (id INTEGER)", ())?;
/// connection.set_sharding_key(&customer(8)?, None)?;
/// assert!(connection.execute("DELETE FROM orders", ()).is_err(), "it is on the other shard");
/// # Ok::<(), odbridge::SqlError>(())
/// ```
pub struct ShardedDataSource {
    routes: Arc<Routes>,
    default: Option<Arc<dyn DataSource>>,
}

struct Routes {
    resolver: Box<Resolver>,
    login_timeout: Mutex<Duration>,
}

/// A shard, as one user reaches it.
struct Route {
    routes: Arc<Routes>,
    source: Arc<dyn DataSource>,
    login: Login,
}

impl ShardedDataSource {
    /// `resolver` gets a key and its super key, and gives their shard, or `None` if there is none.
    /// Two answers are one shard if they are clones of one `Arc`.
    pub fn new<F>(resolver: F) -> Self
    where
        F: Fn(
            &ShardingKey,
            Option<&ShardingKey>,
        ) -> Result<Option<Arc<dyn DataSource>>, CallbackError>,
        F: Send + Sync + 'static,
    {
        let routes = Routes { resolver: Box::new(resolver), login_timeout: Mutex::default() };
        Self { routes: Arc::new(routes), default: None }
    }

    /// Names the shard for connections without a key, which are otherwise refused.
    #[must_use]
    pub fn with_default(self, shard: Arc<dyn DataSource>) -> Self {
        Self { default: Some(shard), ..self }
    }

    fn connect(&self, Request { login, keys }: Request) -> Result<Connection> {
        let (routes, default) = (Arc::clone(&self.routes), self.default.clone());
        within(routes.login_timeout(), SHARD_OR_RESOLVER, move || {
            let route = match (keys, default) {
                (Some((key, super_key)), _) => {
                    routes.find(&key, super_key.as_ref(), login)?.ok_or_else(unknown_key)?
                }
                (None, Some(source)) => Arc::new(Route { routes, source, login }),
                (None, None) => {
                    return Err(SqlError::invalid_argument(
                        "a sharding key is needed, since the data source has no default shard",
                    ));
                }
            };
            Ok(route.connect()?.on_shard(route))
        })
    }
}

impl Routes {
    fn find(
        self: &Arc<Self>,
        key: &ShardingKey,
        super_key: Option<&ShardingKey>,
        login: Login,
    ) -> Result<Option<Arc<dyn Shard>>> {
        let source = callbacks::ask("the shard resolver", || (self.resolver)(key, super_key))?;
        Ok(source.map(|source| Arc::new(Route { routes: Arc::clone(self), source, login }) as _))
    }

    fn login_timeout(&self) -> Duration {
        *self.login_timeout.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Shard for Route {
    fn find(
        &self,
        key: &ShardingKey,
        super_key: Option<&ShardingKey>,
    ) -> Result<Option<Arc<dyn Shard>>> {
        self.routes.find(key, super_key, self.login.clone())
    }

    fn identity(&self) -> usize {
        Arc::as_ptr(&self.source).addr()
    }

    fn connect(&self) -> Result<Connection> {
        self.login.connect(&self.source)
    }

    fn login_timeout(&self) -> Duration {
        self.routes.login_timeout()
    }
}

impl DataSource for ShardedDataSource {
    fn get_connection(&self) -> Result<Connection> {
        self.connect(Request::default())
    }

    fn get_connection_as(&self, user: &str, password: &str) -> Result<Connection> {
        self.create_connection_builder().user(user).password(password).build()
    }

    /// Limits the wait for the resolver and the shard, on top of that shard's own limit.
    fn set_login_timeout(&self, timeout: Duration) {
        *self.routes.login_timeout.lock().unwrap_or_else(PoisonError::into_inner) = timeout;
    }

    fn get_login_timeout(&self) -> Duration {
        self.routes.login_timeout()
    }

    fn create_connection_builder(&self) -> ConnectionBuilder<'_> {
        ConnectionBuilder::new(|request| self.connect(request))
    }
}

impl fmt::Debug for ShardedDataSource {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ShardedDataSource").finish_non_exhaustive()
    }
}
