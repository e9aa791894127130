//! JDBC's `ConnectionBuilder`.

use std::fmt;

use super::DataSource;
use crate::error::{Result, SqlError};
use crate::jdbc::{Connection, ShardingKey};

/// Asks a data source for a connection, step by step.
///
/// ```
/// use odbridge::{DataSource, OdbcDataSource};
///
/// let source = OdbcDataSource::new("jdbc:odbc:Driver=SQLite3;Database=:memory:");
/// let connection = source.create_connection_builder().user("ada").password("secret").build()?;
/// assert_eq!(connection.query_one::<i32>("SELECT 6 * 7", ())?, 42);
/// # Ok::<(), odbridge::SqlError>(())
/// ```
#[must_use]
pub struct ConnectionBuilder<'a> {
    connect: Box<dyn FnOnce(Request) -> Result<Connection> + Send + 'a>,
    user: Option<String>,
    password: Option<String>,
    key: Option<ShardingKey>,
    super_key: Option<ShardingKey>,
}

#[derive(Default)]
pub(super) struct Request {
    pub login: Login,
    /// The key, and its super key.
    pub keys: Option<(ShardingKey, Option<ShardingKey>)>,
}

/// A user and a password, unless the source's own are to be used.
#[derive(Clone, Default)]
pub(super) struct Login(pub Option<(String, String)>);

impl Login {
    pub fn connect(&self, source: &(impl DataSource + ?Sized)) -> Result<Connection> {
        match &self.0 {
            Some((user, password)) => source.get_connection_as(user, password),
            None => source.get_connection(),
        }
    }
}

impl<'a> ConnectionBuilder<'a> {
    pub(super) fn new(connect: impl FnOnce(Request) -> Result<Connection> + Send + 'a) -> Self {
        Self { connect: Box::new(connect), user: None, password: None, key: None, super_key: None }
    }

    pub(super) fn unsharded(source: &'a (impl DataSource + ?Sized)) -> Self {
        Self::new(move |request| match request.keys {
            Some(_) => Err(SqlError::unsupported("the data source is not sharded")),
            None => request.login.connect(source),
        })
    }

    /// Logs in as another user, with an empty password unless one is given.
    pub fn user(self, user: impl Into<String>) -> Self {
        Self { user: Some(user.into()), ..self }
    }

    /// The password of the [`user`](Self::user).
    pub fn password(self, password: impl Into<String>) -> Self {
        Self { password: Some(password.into()), ..self }
    }

    /// Connects to the shard that has this key.
    pub fn sharding_key(self, key: &ShardingKey) -> Self {
        Self { key: Some(key.clone()), ..self }
    }

    /// Names the group of shards in which to look for the [`sharding_key`](Self::sharding_key).
    pub fn super_sharding_key(self, key: &ShardingKey) -> Self {
        Self { super_key: Some(key.clone()), ..self }
    }

    /// Gets the connection.
    pub fn build(self) -> Result<Connection> {
        if self.user.is_none() && self.password.is_some() {
            return Err(SqlError::invalid_argument("a password was given without a user"));
        }
        if self.key.is_none() && self.super_key.is_some() {
            return Err(SqlError::invalid_argument(
                "a super sharding key was given without a sharding key",
            ));
        }
        (self.connect)(Request {
            login: Login(self.user.map(|user| (user, self.password.unwrap_or_default()))),
            keys: self.key.map(|key| (key, self.super_key)),
        })
    }
}

impl fmt::Debug for ConnectionBuilder<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ConnectionBuilder").field("user", &self.user).finish_non_exhaustive()
    }
}
