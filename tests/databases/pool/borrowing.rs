//! Borrowing, waiting and closing.

use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use odbridge::{DataSource, ErrorKind, OdbcDataSource, Pool, PoolOptions, Result};

use super::{MOMENT, borrow, fixed, pool_of, wait_for};
use crate::support::{Database, Failure, assert_mentions, wait_until};

on_all!(
    a_connection_comes_back_clean,
    a_full_pool_times_out_with_its_state,
    waiters_are_served_in_order,
    closing_fails_waiters_and_spares_borrowers,
    an_aborted_connection_is_replaced,
);
on_servers!(the_last_handle_takes_sessions_and_threads_with_it);
on!([sqlite]: no_return_is_missed_by_a_waiter, a_pool_serves_one_user);

fn a_connection_comes_back_clean(db: &Database) -> Result<()> {
    db.with_numbers([]);
    let pool = pool_of(&db.url, PoolOptions::new())?;
    assert_eq!(pool.get_statistics().total, 0);
    let first = pool.get_connection()?;
    first.set_auto_commit(false)?;
    let mut insert = first.prepare_statement("INSERT INTO t VALUES (1)")?;
    insert.execute_update()?;
    first.close()?;

    let second = pool.get_connection()?;
    first.close()?;
    first.commit().fails_with("08003");
    assert!(insert.is_closed() && second.get_auto_commit()?);
    assert_eq!(second.query_one::<i64>("SELECT COUNT(*) FROM t", ())?, 0);

    // A result keeps its connection from going back.
    let rows = second.query("SELECT 1", ())?;
    drop(second);
    assert_eq!(pool.get_statistics().active, 1);
    drop(rows);
    let all = pool.get_statistics();
    assert_eq!((all.active, all.idle, all.opened, all.borrows), (0, 1, 1, 2));
    Ok(())
}

fn a_full_pool_times_out_with_its_state(db: &Database) -> Result<()> {
    let pool = pool_of(&db.url, PoolOptions::new().name("orders").max_pool_size(2))?;
    let held = borrow(&pool, 2)?;
    pool.set_login_timeout(MOMENT);
    assert_eq!(pool.get_login_timeout(), MOMENT);
    let start = Instant::now();
    let error = pool.get_connection().fails_as(ErrorKind::Timeout);
    assert!(start.elapsed() >= MOMENT);
    assert_mentions(&error, "\"orders\" had no connection within 100ms (2 open, 2 active, 0 idle");
    drop(held);
    let all = pool.get_statistics();
    assert_eq!((all.idle, all.waiting, all.timeouts, all.opened), (2, 0, 1, 2));
    assert!(all.waits >= 1 && all.wait_time >= MOMENT);
    Ok(())
}

fn waiters_are_served_in_order(db: &Database) -> Result<()> {
    let pool = pool_of(&db.url, fixed(1).borrow_timeout(Duration::ZERO))?;
    let served = Mutex::new(Vec::new());
    let take_turn = |number: usize| {
        let _connection = pool.get_connection().unwrap();
        served.lock().unwrap().push(number);
    };
    let held = pool.get_connection()?;
    thread::scope(|scope| {
        for number in 1..=8 {
            scope.spawn(move || take_turn(number));
            wait_for(&pool, "one more waits", |all| all.waiting == number);
        }
        // The thread that gives the connection back does not get it first.
        drop(held);
        take_turn(9);
    });
    assert!(served.into_inner().unwrap().into_iter().eq(1..=9));
    Ok(())
}

fn no_return_is_missed_by_a_waiter(db: &Database) -> Result<()> {
    let pool = pool_of(&db.url, fixed(2))?;
    let borrow_often = || {
        for round in 0..5000 {
            let _connection = pool.get_connection().unwrap();
            if round % 16 == 0 {
                thread::sleep(Duration::from_micros(50));
            }
        }
    };
    thread::scope(|scope| (0..8).for_each(|_| drop(scope.spawn(borrow_often))));
    let all = pool.get_statistics();
    assert_eq!((all.borrows, all.idle, all.opened, all.timeouts), (40_000, 2, 2, 0));
    assert!(all.waits > 0);
    Ok(())
}

fn closing_fails_waiters_and_spares_borrowers(db: &Database) -> Result<()> {
    let pool = pool_of(&db.url, fixed(1).borrow_timeout(Duration::ZERO))?;
    let held = pool.get_connection()?;
    let other = pool.clone();
    let waiter = thread::spawn(move || other.get_connection());
    wait_for(&pool, "it waits", |all| all.waiting == 1);
    pool.close();
    pool.close();
    waiter.join().unwrap().fails_with("08003");
    assert_eq!(held.query_one::<i64>("SELECT 7", ())?, 7);
    drop(held);
    pool.get_connection().fails_naming("is closed");
    assert!(pool.is_closed());
    assert_eq!(pool.get_statistics().total, 0);
    Ok(())
}

fn the_last_handle_takes_sessions_and_threads_with_it(db: &Database) -> Result<()> {
    let source = Arc::new(OdbcDataSource::new(db.url.text()));
    let pool = Pool::new(Arc::clone(&source), fixed(2))?;
    drop(pool.clone());
    let (held, idle) = (pool.get_connection()?, db.session_of(&pool.get_connection()?));
    drop(pool);
    db.wait_for_end_of(idle);
    // Each of the pool's threads holds the source.
    wait_until("the threads end", || Arc::strong_count(&source) == 1);
    let session = db.session_of(&held);
    drop(held);
    db.wait_for_end_of(session);
    Ok(())
}

fn an_aborted_connection_is_replaced(db: &Database) -> Result<()> {
    let pool = pool_of(&db.url, fixed(1))?;
    pool.get_connection()?.abort();
    assert_eq!(pool.get_connection()?.query_one::<i64>("SELECT 7", ())?, 7);
    let all = pool.get_statistics();
    assert_eq!((all.evicted, all.opened), (1, 2));
    Ok(())
}

fn a_pool_serves_one_user(db: &Database) -> Result<()> {
    let pool: Arc<dyn DataSource> = Arc::new(pool_of(&db.url, fixed(1))?);
    pool.get_connection_as("other", "secret").fails_with("0A000");
    Pool::new(pool, fixed(1)).fails_naming("pooled already");
    Ok(())
}
