//! The pool as its users see it: making one, borrowing from it, and closing it.

use std::cell::Cell;
use std::fmt;
use std::panic::Location;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, PoisonError, mpsc};
use std::time::{Duration, Instant};

use super::slot::{Caller, now};
use super::stock::{State, Stock, Waiter};
use super::{PoolOptions, PoolStatistics};
use crate::error::{Result, SqlError, state};
use crate::jdbc::Connection;
use crate::odbc::exit;
use crate::source::DataSource;

/// How often and how long a borrower yields before it queues. With more threads than cores, the
/// holders may only need a turn to run, and a queue would then cost a context switch a borrow.
const YIELDS: usize = 4;
const YIELD_TIME: Duration = Duration::from_millis(1);

thread_local! {
    /// The slot that this thread used last is likely idle, and in its core's cache.
    static LAST_SLOT: Cell<usize> = const { Cell::new(0) };
}

/// A pool of connections. Closing or dropping a borrowed connection resets it and gives it back.
///
/// A clone is another handle to the pool, and dropping the last one closes it.
///
/// ```
/// use odbridge::{OdbcDataSource, Pool, PoolOptions};
///
/// # fn main() -> odbridge::Result<()> {
/// let source = OdbcDataSource::new("jdbc:odbc:Driver=SQLite3;Database=:memory:");
/// let pool = Pool::new(source, PoolOptions::new().max_pool_size(4))?;
/// for number in 0..3 {
///     let connection = pool.get_connection()?;
///     assert_eq!(connection.query_one::<i64>("SELECT ?", (number,))?, number);
/// }
/// assert_eq!(pool.get_statistics().borrows, 3);
/// # Ok(()) }
/// ```
#[derive(Clone)]
pub struct Pool(Arc<Owner>);

/// The pool's own threads hold only the stock, so this goes with the users' last handle.
struct Owner {
    stock: Arc<Stock>,
    borrow_timeout: Mutex<Duration>,
}

impl Pool {
    /// Makes a pool of `source`'s connections, and opens the initial ones.
    ///
    /// Fails if the options contradict each other, or an initial connection fails.
    pub fn new(source: impl DataSource, options: PoolOptions) -> Result<Self> {
        options.check()?;
        let borrow_timeout = Mutex::new(options.borrow_timeout);
        let pool =
            Self(Arc::new(Owner { stock: Stock::new(Box::new(source), options), borrow_timeout }));
        pool.start()?;
        Ok(pool)
    }

    fn start(&self) -> Result<()> {
        let (stock, options) = (&self.0.stock, self.0.stock.options());
        let mut state = stock.lock();
        // This thread may exit while the keeper is starting its first errand.
        let _hold = exit::Hold::new();
        stock.spawn(&mut state, Stock::keep)?;
        while state.counts.opened < options.initial_pool_size as u64 {
            if let Some(error) = &state.last_connect_error {
                return Err(error.clone());
            }
            state = stock.wait(state, options.connect_timeout);
        }
        state.floor = options.min_pool_size;
        Ok(())
    }

    /// Borrows a connection. Those who must wait are served in the order of their coming.
    ///
    /// After the borrow timeout it fails with HYT00, the pool's state and the last connect error.
    #[track_caller]
    #[inline]
    pub fn get_connection(&self) -> Result<Connection> {
        let caller = Location::caller();
        let usual = self.0.stock.slot(LAST_SLOT.get());
        match usual.and_then(|slot| slot.lend_if_fresh(now(), caller)) {
            Some(connection) => Ok(connection),
            None => self.search(caller),
        }
    }

    fn lend_any_fresh(&self, caller: Caller) -> Option<Connection> {
        let now = now();
        self.0
            .stock
            .slots()
            .find_map(|slot| slot.lend_if_fresh(now, caller).inspect(|_| LAST_SLOT.set(slot.index)))
    }

    #[inline(never)]
    fn search(&self, caller: Caller) -> Result<Connection> {
        if let Some(connection) = self.lend_any_fresh(caller) {
            return Ok(connection);
        }
        let started = Instant::now();
        for _ in 0..YIELDS {
            if !self.0.stock.exhausted.load(Relaxed) || started.elapsed() > YIELD_TIME {
                break;
            }
            std::thread::yield_now();
            if let Some(connection) = self.lend_any_fresh(caller) {
                return Ok(connection);
            }
        }
        let index = self.queue(started)?;
        LAST_SLOT.set(index);
        let slot = self.0.stock.slot(index);
        slot.and_then(|slot| slot.lend(slot.lock(), caller)).ok_or_else(|| self.closed())
    }

    /// Waits to be handed a slot.
    fn queue(&self, started: Instant) -> Result<usize> {
        let (stock, limit) = (&self.0.stock, self.get_login_timeout());
        let (hand, handed) = mpsc::sync_channel(1);
        let mut state = stock.lock();
        if stock.is_closed() {
            return Err(self.closed());
        }
        let number = state.next_serial();
        state.queue.push_back(Waiter { number, hand });
        stock.balance(&mut state);
        drop(state);

        let patience = if limit.is_zero() { Duration::MAX } else { limit };
        let in_time = handed.recv_timeout(patience.saturating_sub(started.elapsed())).ok();
        let mut state = stock.lock();
        state.counts.waits += 1;
        state.counts.wait_time += started.elapsed();
        match in_time.or_else(|| handed.try_recv().ok()) {
            Some(index) => Ok(index),
            None if stock.is_closed() => Err(self.closed()),
            None => {
                state.queue.retain(|waiter| waiter.number != number);
                stock.signals.queued.store(!state.queue.is_empty(), Relaxed);
                state.counts.timeouts += 1;
                Err(self.timed_out(&state, limit))
            }
        }
    }

    fn timed_out(&self, state: &State, limit: Duration) -> SqlError {
        let (name, most) = (self.get_name(), self.0.stock.options().capacity());
        let statistics = self.0.stock.statistics(state);
        let message = format!(
            "pool {name:?} had no connection within {limit:?} ({statistics}, {most} at most)"
        );
        match state.last_connect_error.as_ref().filter(|_| state.back_off > 0) {
            None => SqlError::new(state::TIMEOUT, message),
            Some(cause) => {
                let message = format!("{message}; the last attempt to connect failed: {cause}");
                SqlError::new(state::TIMEOUT, message).with_next(cause.clone())
            }
        }
    }

    fn closed(&self) -> SqlError {
        SqlError::new(state::CONNECTION_CLOSED, format!("pool {:?} is closed", self.get_name()))
    }

    /// The name in the options.
    pub fn get_name(&self) -> &str {
        &self.0.stock.options().name
    }

    /// What the pool holds now, and what it has done.
    pub fn get_statistics(&self) -> PoolStatistics {
        self.0.stock.statistics(&self.0.stock.lock())
    }

    /// Fails those who wait, stops the pool's threads, and closes the idle connections, which it
    /// waits for no longer than the validation timeout.
    ///
    /// A borrowed connection stays usable, and is closed when it comes back.
    pub fn close(&self) {
        self.0.close();
    }

    /// Whether the pool was closed.
    pub fn is_closed(&self) -> bool {
        self.0.stock.is_closed()
    }
}

impl Owner {
    fn close(&self) {
        let (stock, started) = (&self.stock, Instant::now());
        let mut state = stock.lock();
        if stock.signals.closed.swap(true, Relaxed) {
            return;
        }
        state.queue.clear();
        stock.balance(&mut state);
        stock.changed.notify_all();
        while state.threads > 0 {
            let left = stock.options().validation_timeout.checked_sub(started.elapsed());
            let Some(left) = left else { break };
            state = stock.wait(state, left);
        }
    }
}

impl Drop for Owner {
    fn drop(&mut self) {
        self.close();
    }
}

/// The login timeout is the borrow timeout.
impl DataSource for Pool {
    #[track_caller]
    fn get_connection(&self) -> Result<Connection> {
        Pool::get_connection(self)
    }

    /// Fails with 0A000: all of a pool's connections belong to one user.
    fn get_connection_as(&self, _user: &str, _password: &str) -> Result<Connection> {
        Err(SqlError::unsupported(
            "a pool lends only the connections of its source's user: make a pool for each user",
        ))
    }

    fn set_login_timeout(&self, timeout: Duration) {
        *self.0.borrow_timeout.lock().unwrap_or_else(PoisonError::into_inner) = timeout;
    }

    fn get_login_timeout(&self) -> Duration {
        *self.0.borrow_timeout.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl fmt::Debug for Pool {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Pool")
            .field("options", self.0.stock.options())
            .field("statistics", &self.get_statistics())
            .finish_non_exhaustive()
    }
}
