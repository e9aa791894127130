//! What a pool is told when it is made.

use std::time::Duration;

use crate::error::{Result, SqlError};

/// No pool is larger, even one without a maximum.
const LARGEST_POOL: usize = 10_000;

/// The settings of a [`Pool`](super::Pool). [`Pool::new`](super::Pool::new) checks them.
///
/// ```
/// use std::time::Duration;
/// use odbridge::{OdbcDataSource, Pool, PoolOptions};
///
/// let options = PoolOptions::new()
///     .max_pool_size(16)
///     .borrow_timeout(Duration::from_secs(2))
///     .set_up_sql("PRAGMA cache_size = 500");
/// let pool = Pool::new(OdbcDataSource::new("jdbc:odbc:Driver=SQLite3;Database=:memory:"), options)?;
/// assert_eq!(pool.get_connection()?.query_one::<i32>("PRAGMA cache_size", ())?, 500);
/// # Ok::<(), odbridge::SqlError>(())
/// ```
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
#[must_use]
pub struct PoolOptions {
    pub(super) name: String,
    pub(super) initial_pool_size: usize,
    pub(super) min_pool_size: usize,
    pub(super) max_pool_size: usize,
    pub(super) max_statements: Option<usize>,
    pub(super) max_idle_time: Duration,
    pub(super) max_lifetime: Duration,
    pub(super) property_cycle: Duration,
    pub(super) borrow_timeout: Duration,
    pub(super) connect_timeout: Duration,
    pub(super) validate_after: Duration,
    pub(super) validation_timeout: Duration,
    pub(super) leak_threshold: Duration,
    pub(super) set_up_sql: Vec<String>,
}

impl Default for PoolOptions {
    fn default() -> Self {
        Self {
            name: "default".into(),
            initial_pool_size: 0,
            min_pool_size: 0,
            max_pool_size: 10,
            max_statements: None,
            max_idle_time: Duration::from_secs(600),
            max_lifetime: Duration::from_secs(1800),
            property_cycle: Duration::from_secs(30),
            borrow_timeout: Duration::from_secs(30),
            connect_timeout: Duration::from_secs(20),
            validate_after: Duration::from_millis(500),
            validation_timeout: Duration::from_secs(5),
            leak_threshold: Duration::ZERO,
            set_up_sql: Vec::new(),
        }
    }
}

impl PoolOptions {
    /// Up to 10 connections, opened when they are needed.
    pub fn new() -> Self {
        Self::default()
    }

    /// Names the pool in errors and logs.
    pub fn name(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    /// The connections that `Pool::new` opens; it fails if one does. Default: 0.
    pub fn initial_pool_size(self, initial_pool_size: usize) -> Self {
        Self { initial_pool_size, ..self }
    }

    /// The connections that the pool keeps open, idle or not. Default: 0.
    pub fn min_pool_size(self, min_pool_size: usize) -> Self {
        Self { min_pool_size, ..self }
    }

    /// The most connections, up to 10,000; 0 stands for that many. Default: 10.
    pub fn max_pool_size(self, max_pool_size: usize) -> Self {
        Self { max_pool_size, ..self }
    }

    /// The closed prepared statements that the whole pool keeps for reuse. Each connection keeps
    /// its share of `max_pool_size`, and at least one; 0 keeps none. By default each keeps what a
    /// plain connection does.
    pub fn max_statements(self, max_statements: usize) -> Self {
        Self { max_statements: Some(max_statements), ..self }
    }

    /// Closes a connection above the minimum that was not borrowed for so long. Zero never does.
    /// Default: 10 minutes.
    pub fn max_idle_time(self, max_idle_time: Duration) -> Self {
        Self { max_idle_time, ..self }
    }

    /// Replaces a connection of this age, but never while it is borrowed. Each goes up to a tenth
    /// earlier, so that they do not all go at once. Zero never does. Default: 30 minutes.
    pub fn max_lifetime(self, max_lifetime: Duration) -> Self {
        Self { max_lifetime, ..self }
    }

    /// How often idle connections are validated, or closed if their time is up. Default: 30 s.
    pub fn property_cycle(self, property_cycle: Duration) -> Self {
        Self { property_cycle, ..self }
    }

    /// How long a borrower waits. Zero lifts the limit. Default: 30 s.
    pub fn borrow_timeout(self, borrow_timeout: Duration) -> Self {
        Self { borrow_timeout, ..self }
    }

    /// When an attempt to connect and set up is given up for a new one. Default: 20 s.
    pub fn connect_timeout(self, connect_timeout: Duration) -> Self {
        Self { connect_timeout, ..self }
    }

    /// Validates a connection that was idle for so long before lending it. Zero validates for
    /// each borrower. Default: 500 ms.
    pub fn validate_after(self, validate_after: Duration) -> Self {
        Self { validate_after, ..self }
    }

    /// How long the server may take to answer when a connection is validated, reset or closed.
    /// Default: 5 s.
    pub fn validation_timeout(self, validation_timeout: Duration) -> Self {
        Self { validation_timeout, ..self }
    }

    /// Logs a warning, with the place of the borrow, about a connection that is kept for so long.
    /// Default: zero, which never does.
    pub fn leak_threshold(self, leak_threshold: Duration) -> Self {
        Self { leak_threshold, ..self }
    }

    /// Adds a statement that runs on each new connection. Its work is committed, and each borrower
    /// starts with the settings that it made.
    pub fn set_up_sql(mut self, sql: impl Into<String>) -> Self {
        self.set_up_sql.push(sql.into());
        self
    }

    pub(super) fn capacity(&self) -> usize {
        if self.max_pool_size == 0 { LARGEST_POOL } else { self.max_pool_size }
    }

    pub(super) fn statements_per_connection(&self) -> Option<usize> {
        self.max_statements.map(|all| (all / self.capacity()).max(all.min(1)))
    }

    /// Refuses options that contradict each other.
    pub(crate) fn check(&self) -> Result<()> {
        let refuse = |message: String| Err(SqlError::invalid_argument(message));
        let most = self.capacity();
        if most > LARGEST_POOL {
            return refuse(format!("max_pool_size is {most}, and the most is {LARGEST_POOL}"));
        }
        for (name, size) in
            [("min_pool_size", self.min_pool_size), ("initial_pool_size", self.initial_pool_size)]
        {
            if size > most {
                return refuse(format!("{name} ({size}) is above max_pool_size ({most})"));
            }
        }
        for (name, time) in [
            ("property_cycle", self.property_cycle),
            ("connect_timeout", self.connect_timeout),
            ("validation_timeout", self.validation_timeout),
        ] {
            if time.is_zero() {
                return refuse(format!("{name} must be above zero"));
            }
        }
        if self.max_statements > Some(0) && self.max_pool_size == 0 {
            return refuse("max_statements needs a max_pool_size to be divided by".into());
        }
        Ok(())
    }
}

/// Leaves out the set-up SQL, which may hold a key.
impl std::fmt::Debug for PoolOptions {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("PoolOptions")
            .field("name", &self.name)
            .field("initial_pool_size", &self.initial_pool_size)
            .field("min_pool_size", &self.min_pool_size)
            .field("max_pool_size", &self.max_pool_size)
            .field("max_statements", &self.max_statements)
            .field("max_idle_time", &self.max_idle_time)
            .field("max_lifetime", &self.max_lifetime)
            .field("property_cycle", &self.property_cycle)
            .field("borrow_timeout", &self.borrow_timeout)
            .field("connect_timeout", &self.connect_timeout)
            .field("validate_after", &self.validate_after)
            .field("validation_timeout", &self.validation_timeout)
            .field("leak_threshold", &self.leak_threshold)
            .finish_non_exhaustive()
    }
}
