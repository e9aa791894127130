//! Killed sessions, and a network that breaks or falls silent.

use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::thread;
use std::time::{Duration, Instant};

use odbridge::{Connection, DataSource, ErrorKind, Pool, PoolOptions, Result};

use super::{HOUR, MOMENT, borrow, fixed, pool_of, wait_for};
use crate::support::{Database, Failure, PATIENCE, Proxy, Url, assert_mentions};

on_servers!(
    one_lost_connection_has_its_siblings_validated,
    validation_hides_a_killed_session,
    the_cycle_replaces_a_killed_session,
    a_refusing_server_is_named_and_not_hammered,
    a_silent_validation_holds_no_borrower,
    a_silent_login_holds_no_borrower,
    a_silent_rollback_ends_with_the_connection,
);
on!([sqlite]: a_source_that_panics_or_hangs_is_tried_again);

fn answers(pool: &Pool) -> Result<()> {
    assert_eq!(pool.get_connection()?.query_one::<i64>("SELECT 7", ())?, 7);
    Ok(())
}

fn one_lost_connection_has_its_siblings_validated(db: &Database) -> Result<()> {
    let pool = pool_of(&db.url, fixed(4))?;
    let sessions: Vec<_> = borrow(&pool, 4)?.iter().map(|it| db.session_of(it)).collect();
    let victim = pool.get_connection()?;
    victim.query("SELECT * FROM missing", ()).fails_with("42");
    let own = db.session_of(&victim);
    let survivor = *sessions.iter().find(|session| **session != own).unwrap();
    sessions.iter().filter(|session| **session != survivor).for_each(|it| db.kill(*it));
    victim.query("SELECT 1", ()).fails_with("08");
    drop(victim);

    assert!(borrow(&pool, 4)?.iter().filter(|it| db.session_of(it) == survivor).count() == 1);
    let all = pool.get_statistics();
    assert_eq!((all.evicted, all.opened), (3, 7));
    Ok(())
}

fn validation_hides_a_killed_session(db: &Database) -> Result<()> {
    for idle_time in [Duration::ZERO, MOMENT] {
        let pool = pool_of(&db.url, fixed(1).validate_after(idle_time))?;
        let session = db.session_of(&pool.get_connection()?);
        assert_eq!(db.session_of(&pool.get_connection()?), session);
        db.kill(session);
        thread::sleep(2 * idle_time);
        assert_ne!(db.session_of(&pool.get_connection()?), session);
    }
    // One that was used recently is lent unseen.
    let pool = pool_of(&db.url, fixed(1))?;
    let session = db.session_of(&pool.get_connection()?);
    db.kill(session);
    answers(&pool).fails_with("08");
    answers(&pool)
}

fn the_cycle_replaces_a_killed_session(db: &Database) -> Result<()> {
    let pool = pool_of(&db.url, fixed(1).property_cycle(MOMENT))?;
    let session = db.session_of(&pool.get_connection()?);
    db.kill(session);
    wait_for(&pool, "it is replaced", |all| (all.evicted, all.opened) == (1, 2));
    answers(&pool)
}

fn a_refusing_server_is_named_and_not_hammered(db: &Database) -> Result<()> {
    let proxy = Proxy::start(db);
    proxy.refuse();
    pool_of(&proxy.url, fixed(1)).fails_as(ErrorKind::TransientConnection);

    let options = PoolOptions::new().min_pool_size(5).borrow_timeout(Duration::from_secs(2));
    let pool = pool_of(&proxy.url, options)?;
    let error = pool.get_connection().fails_as(ErrorKind::Timeout);
    let cause = error.chain().nth(1).unwrap();
    assert_eq!(cause.sql_state(), "08001");
    assert_mentions(&error, cause.message());
    assert!((2..15).contains(&pool.get_statistics().connect_failures), "{pool:?}");
    proxy.resume();
    wait_for(&pool, "it fills", |all| all.idle == 5);
    Ok(())
}

/// The pool's other limits are an hour, so only the borrow timeout can end the wait.
fn times_out_then_recovers(pool: &Pool, proxy: &Proxy) -> Result<()> {
    proxy.fall_silent();
    pool.set_login_timeout(3 * MOMENT);
    pool.get_connection().fails_as(ErrorKind::Timeout);
    assert_eq!(pool.get_statistics().waiting, 0);
    proxy.resume();
    pool.set_login_timeout(PATIENCE);
    answers(pool)
}

fn a_silent_validation_holds_no_borrower(db: &Database) -> Result<()> {
    let proxy = Proxy::start(db);
    let options = fixed(2).validate_after(Duration::ZERO);
    times_out_then_recovers(
        &pool_of(&proxy.url, options.clone().validation_timeout(HOUR))?,
        &proxy,
    )?;

    let pool = pool_of(&proxy.url, options.validation_timeout(3 * MOMENT).borrow_timeout(MOMENT))?;
    proxy.fall_silent();
    pool.get_connection().fails_as(ErrorKind::Timeout);
    wait_for(&pool, "both are given up", |all| all.evicted == 2 && all.connecting > 0);
    let start = Instant::now();
    pool.close();
    assert!(start.elapsed() < PATIENCE / 2);
    Ok(())
}

fn a_silent_login_holds_no_borrower(db: &Database) -> Result<()> {
    let proxy = Proxy::start(db);
    times_out_then_recovers(&pool_of(&proxy.url, PoolOptions::new().connect_timeout(HOUR))?, &proxy)
}

fn a_silent_rollback_ends_with_the_connection(db: &Database) -> Result<()> {
    db.with_numbers([]);
    let proxy = Proxy::start(db);
    let pool = pool_of(&proxy.url, fixed(1).validation_timeout(3 * MOMENT))?;
    let connection = pool.get_connection()?;
    connection.set_auto_commit(false)?;
    connection.execute("INSERT INTO t VALUES (1)", ())?;
    proxy.fall_silent();
    drop(connection);
    assert_eq!(pool.get_statistics().evicted, 1);
    proxy.resume();
    answers(&pool)?;
    db.assert_nothing_committed();
    Ok(())
}

/// Panics at its first call, and is very slow at its second.
struct Unreliable(Url, AtomicUsize);

impl DataSource for Unreliable {
    fn get_connection(&self) -> Result<Connection> {
        match self.1.fetch_add(1, SeqCst) {
            0 => panic!("as planned"),
            1 => thread::sleep(HOUR),
            _ => {}
        }
        self.0.connect()
    }

    fn get_connection_as(&self, _: &str, _: &str) -> Result<Connection> {
        unreachable!("a pool has one user")
    }

    fn set_login_timeout(&self, _: Duration) {}

    fn get_login_timeout(&self) -> Duration {
        Duration::ZERO
    }
}

fn a_source_that_panics_or_hangs_is_tried_again(db: &Database) -> Result<()> {
    let options = PoolOptions::new().max_pool_size(1).validation_timeout(MOMENT);
    let source = Unreliable(db.url.clone(), 0.into());
    let pool = Pool::new(source, options.connect_timeout(10 * MOMENT))?;
    answers(&pool)?;
    let all = pool.get_statistics();
    assert_eq!((all.connect_failures, all.opened), (2, 1));
    Ok(())
}
