//! odbridge's pool, with its default settings but for its size.

use std::thread;

use odbridge::{Connection, OdbcDataSource, Pool, PoolOptions};

use crate::with_odbridge::{digest_rows, point};
use crate::{LOOKUP, Outcome, Result, timed, unknown_mode};

/// As in `Hikari.java`.
const SIZE: usize = 10;

pub fn run(url: &str, mode: &str, number: usize) -> Result<Outcome> {
    let (source, options) = (OdbcDataSource::new(url), PoolOptions::new().max_pool_size(SIZE));
    if let Some(threads) = mode.strip_prefix("borrow-") {
        let pool = Pool::new(source, options.initial_pool_size(SIZE).min_pool_size(SIZE))?;
        return timed(|| borrow(&pool, threads.parse()?, number));
    }
    let pool = Pool::new(source, options.max_statements(if mode == "unpooled" { 0 } else { 250 }))?;
    let connection = pool.get_connection()?;
    timed(|| match mode {
        "kept" => point(&connection, number),
        "pooled" | "unpooled" => prepare_each(&connection, number),
        _ => unknown_mode(mode),
    })
}

fn borrow(pool: &Pool, threads: usize, borrows: usize) -> Result<i64> {
    let work = || -> odbridge::Result<i64> {
        let mut open = 0;
        for _ in 0..borrows / threads {
            open += i64::from(!pool.get_connection()?.is_closed());
        }
        Ok(open)
    };
    thread::scope(|scope| {
        let workers: Vec<_> = (0..threads).map(|_| scope.spawn(work)).collect();
        workers.into_iter().map(|worker| Ok(worker.join().or(Err("a thread panicked"))??)).sum()
    })
}

fn prepare_each(connection: &Connection, lookups: usize) -> Result<i64> {
    let mut sum = 0;
    for key in 0..lookups as i64 {
        let mut query = connection.prepare_statement(LOOKUP)?;
        query.set_long(1, key)?;
        sum += digest_rows(query.execute_query()?)?;
    }
    Ok(sum)
}
