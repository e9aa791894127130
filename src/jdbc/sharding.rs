//! Moves a connection from one shard to another.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::shared::ConnectionState;
use super::{Connection, ShardingKey, within};
use crate::error::{Result, SqlError, state};

/// One shard of a sharded data source. It is never called under a connection's lock.
pub(crate) trait Shard: Send + Sync {
    /// The shard of the same source that has the key, if any does.
    fn find(
        &self,
        key: &ShardingKey,
        super_key: Option<&ShardingKey>,
    ) -> Result<Option<Arc<dyn Shard>>>;

    /// Equal for two values that stand for one shard.
    fn identity(&self) -> usize;

    fn connect(&self) -> Result<Connection>;

    /// How long finding a shard and connecting to it may take together; zero for no limit.
    fn login_timeout(&self) -> Duration;
}

/// What a timeout names.
pub(crate) const SHARD_OR_RESOLVER: &str = "the shard or its resolver";

/// The key is left out, since it is often a person's name or number.
pub(crate) fn unknown_key() -> SqlError {
    SqlError::invalid_argument("no shard has the sharding key")
}

/// Where a key leads.
enum Destination {
    Unknown,
    Here,
    There(Connection, Arc<dyn Shard>),
}

impl Destination {
    /// Waits no longer than `timeout`, nor than the source's login timeout.
    fn of(
        from: Arc<dyn Shard>,
        key: &ShardingKey,
        super_key: Option<&ShardingKey>,
        timeout: Duration,
    ) -> Result<Self> {
        let limits = [timeout, from.login_timeout()].into_iter().filter(|limit| !limit.is_zero());
        let (key, super_key) = (key.clone(), super_key.cloned());
        within(limits.min().unwrap_or_default(), SHARD_OR_RESOLVER, move || {
            Ok(match from.find(&key, super_key.as_ref())? {
                None => Self::Unknown,
                Some(shard) if shard.identity() == from.identity() => Self::Here,
                Some(shard) => Self::There(shard.connect()?, shard),
            })
        })
    }
}

impl Connection {
    /// Makes a connection to `shard` one that can move to the others.
    pub(crate) fn on_shard(self, shard: Arc<dyn Shard>) -> Self {
        self.shared.set_shard(shard);
        self
    }

    /// Moves this connection, and its clones, to the shard that has the key.
    ///
    /// It must come from a [`ShardedDataSource`](crate::ShardedDataSource), and be outside a
    /// transaction. A move closes its statements and results, and ends the old session or returns
    /// it to its pool. If the key leads to the present shard, or the call fails, nothing changes.
    pub fn set_sharding_key(
        &self,
        key: &ShardingKey,
        super_key: Option<&ShardingKey>,
    ) -> Result<()> {
        let shard = self.ready_to_move()?;
        match Destination::of(shard, key, super_key, Duration::ZERO)? {
            Destination::Unknown => Err(unknown_key()),
            Destination::Here => Ok(()),
            Destination::There(connection, shard) => self.move_to(&connection, shard),
        }
    }

    /// As [`set_sharding_key`](Self::set_sharding_key), but gives false if no shard has the key,
    /// or if its shard cannot be reached or does not answer within `timeout`. Zero is no limit.
    pub fn set_sharding_key_if_valid(
        &self,
        key: &ShardingKey,
        super_key: Option<&ShardingKey>,
        timeout: Duration,
    ) -> Result<bool> {
        let started = Instant::now();
        let left = move || match timeout.is_zero() {
            true => timeout,
            false => timeout.saturating_sub(started.elapsed()).max(Duration::from_millis(1)),
        };
        let shard = self.ready_to_move()?;
        match Destination::of(shard, key, super_key, timeout) {
            Ok(Destination::Here) => Ok(self.is_valid(left())),
            Ok(Destination::There(connection, shard)) if connection.is_valid(left()) => {
                self.move_to(&connection, shard).map(|()| true)
            }
            Ok(Destination::Unknown | Destination::There(..)) => Ok(false),
            Err(error) if ["08", "HYT"].iter().any(|it| error.sql_state().starts_with(it)) => {
                log::debug!("a shard was not reached: {error}");
                Ok(false)
            }
            Err(error) => Err(error),
        }
    }

    fn ready_to_move(&self) -> Result<Arc<dyn Shard>> {
        self.with(|state| {
            let shard = self.shared.shard().ok_or_else(|| {
                SqlError::unsupported("the connection did not come from a sharded data source")
            })?;
            state.require_idle().map(|()| shard)
        })
    }

    fn move_to(&self, fresh: &Connection, shard: Arc<dyn Shard>) -> Result<()> {
        fresh.shared.set_shard(shard);
        let (old_lender, lender) = self.with(|state| {
            // Another thread may have begun one while the shard was being reached.
            state.require_idle()?;
            state.pass_settings_to(fresh)?;
            let lenders = (self.shared.lender(), fresh.shared.lender());
            self.shared.swap_session(state, &fresh.shared).map(|()| lenders)
        })?;
        for (lender, connection) in [(lender, self), (old_lender, fresh)] {
            lender.inspect(|lender| lender.moved(connection.downgrade()));
        }
        fresh.close()
    }
}

impl ConnectionState {
    fn require_idle(&mut self) -> Result<()> {
        if self.session.has_guards() {
            let message = "cannot change the shard inside a transaction; end its guard first";
            return Err(SqlError::new(state::ACTIVE_TRANSACTION, message));
        }
        self.session.require_no_transaction("the shard")
    }

    /// What was set through the API goes along. The catalog and the schema are the shard's own.
    fn pass_settings_to(&mut self, fresh: &Connection) -> Result<()> {
        let timeout = self.session.network_timeout();
        if !timeout.is_zero() {
            fresh.set_network_timeout(timeout)?;
        }
        if self.session.is_read_only() {
            fresh.set_read_only(true)?;
        }
        let preferences = &self.preferences;
        preferences.isolation.map_or(Ok(()), |level| fresh.set_transaction_isolation(level))?;
        for (name, value) in &preferences.client_info {
            fresh.set_client_info(name, Some(value))?;
        }
        fresh.set_holdability(preferences.holdability)?;
        fresh.set_auto_commit(self.session.auto_commit()?)?;
        if self.in_request { fresh.begin_request() } else { Ok(()) }
    }
}
