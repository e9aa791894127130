//! The connection pool.

mod asynchronous;
mod borrowing;
mod events;
mod failures;
mod options;
mod reset;
mod servers;
mod statements;

use std::time::Duration;

use odbridge::{Connection, OdbcDataSource, Pool, PoolOptions, PoolStatistics, Result};

use crate::support::{Url, wait_until};

const MOMENT: Duration = Duration::from_millis(100);
const HOUR: Duration = Duration::from_secs(3600);

fn pool_of(url: &Url, options: PoolOptions) -> Result<Pool> {
    Pool::new(OdbcDataSource::new(url.text()), options)
}

/// A pool that is always full, and validates only what it suspects.
fn fixed(size: usize) -> PoolOptions {
    let options = PoolOptions::new().validate_after(HOUR).property_cycle(HOUR);
    options.initial_pool_size(size).min_pool_size(size).max_pool_size(size)
}

fn run(connection: &Connection, sql: &str) -> Result<()> {
    connection.create_statement()?.execute(sql).map(drop)
}

fn borrow(pool: &Pool, count: usize) -> Result<Vec<Connection>> {
    (0..count).map(|_| pool.get_connection()).collect()
}

#[track_caller]
fn wait_for(pool: &Pool, what: &str, condition: impl Fn(PoolStatistics) -> bool) {
    wait_until(what, || condition(pool.get_statistics()));
}
