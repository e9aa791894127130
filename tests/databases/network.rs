//! A network that falls silent or breaks.

use std::time::{Duration, Instant};

use odbridge::{DriverManager, ErrorKind, Result};

use crate::support::{self, Database, Engine, Failure, PATIENCE, Proxy, interrupted};

on_servers!(
    an_unreachable_server_is_a_transient_failure,
    a_network_timeout_closes_a_silent_connection,
    a_network_timeout_covers_commit,
    is_valid_gives_up_on_a_silent_server,
    is_valid_sees_a_broken_connection,
    abort_frees_a_call_on_a_silent_connection,
    a_commit_cut_off_from_its_server_fails,
);
on_all!(calls_work_as_usual_under_a_network_timeout, is_valid_leaves_work_in_progress_alone);

const LIMIT: Duration = Duration::from_secs(1);

#[test]
#[ignore = "needs a server: run scripts/test"]
fn the_login_timeout_ends_a_silent_login() {
    for engine in [Engine::Postgresql, Engine::Mariadb] {
        support::run_alone(engine, |db| {
            let proxy = Proxy::start(db);
            proxy.fall_silent();
            assert_eq!(DriverManager::get_login_timeout(), Duration::ZERO);
            // Drivers count in seconds, where rounding down would mean no limit.
            let limit = Duration::from_millis(900);
            DriverManager::set_login_timeout(limit);
            let (read_back, start) = (DriverManager::get_login_timeout(), Instant::now());
            let outcome = proxy.url.connect();
            DriverManager::set_login_timeout(Duration::ZERO);

            assert_eq!(read_back, limit);
            assert!(start.elapsed() < PATIENCE);
            outcome.fails_as(ErrorKind::Timeout);
            Ok(())
        });
    }
}

fn an_unreachable_server_is_a_transient_failure(db: &Database) -> Result<()> {
    let proxy = Proxy::start(db);
    proxy.refuse();
    proxy.url.connect().fails_as(ErrorKind::TransientConnection);
    proxy.resume();
    proxy.url.connect()?.close()
}

fn a_network_timeout_closes_a_silent_connection(db: &Database) -> Result<()> {
    db.with_numbers([]);
    let proxy = Proxy::start(db);
    let connection = proxy.url.connect()?;
    let session = db.session_of(&connection);
    connection.set_auto_commit(false)?;
    let mut insert = connection.prepare_statement("INSERT INTO t VALUES (?)")?;
    insert.set_int(1, 1)?;
    insert.execute_update()?;
    connection.set_network_timeout(LIMIT)?;

    proxy.fall_silent();
    insert.set_int(1, 2)?;
    insert.execute_update().fails_with("08");
    assert!(connection.is_closed());
    assert!(insert.is_closed());
    connection.commit().fails_with("08");
    drop((insert, connection));

    // The abandoned call now gets its answer, and must give the session up.
    proxy.resume();
    db.wait_for_end_of(session);
    db.assert_nothing_committed();
    Ok(())
}

fn a_network_timeout_covers_commit(db: &Database) -> Result<()> {
    db.with_numbers([]);
    let proxy = Proxy::start(db);
    let connection = proxy.url.connect()?;
    connection.set_auto_commit(false)?;
    connection.execute("INSERT INTO t VALUES (1)", ())?;
    connection.set_network_timeout(LIMIT)?;
    proxy.fall_silent();
    connection.commit().fails_with("08");
    connection.close()
}

fn is_valid_gives_up_on_a_silent_server(db: &Database) -> Result<()> {
    let proxy = Proxy::start(db);
    let connection = proxy.url.connect()?;
    assert!(connection.is_valid(PATIENCE));
    proxy.fall_silent();
    assert!(!connection.is_valid(LIMIT));
    // A pool now throws the connection away, which must not wait for the server either.
    connection.close()
}

fn is_valid_sees_a_broken_connection(db: &Database) -> Result<()> {
    let proxy = Proxy::start(db);
    let connection = proxy.url.connect()?;
    proxy.cut();
    assert!(!connection.is_valid(Duration::ZERO));
    connection.query("SELECT 1", ()).fails_with("08");
    Ok(())
}

fn abort_frees_a_call_on_a_silent_connection(db: &Database) -> Result<()> {
    let proxy = Proxy::start(db);
    let connection = proxy.url.connect()?;
    connection.set_network_timeout(PATIENCE)?;
    proxy.fall_silent();
    let start = Instant::now();
    interrupted(|| connection.abort(), || connection.query("SELECT 1", ())).fails_with("08");
    assert!(start.elapsed() < PATIENCE, "it took the network timeout to end the call");
    assert!(connection.is_closed());
    Ok(())
}

fn a_commit_cut_off_from_its_server_fails(db: &Database) -> Result<()> {
    db.with_numbers([]);
    let proxy = Proxy::start(db);
    let connection = proxy.url.connect()?;
    connection.set_auto_commit(false)?;
    connection.execute("INSERT INTO t VALUES (1)", ())?;
    proxy.cut();
    connection.commit().fails_as(ErrorKind::Recoverable);
    connection.commit().fails_with("08");
    db.assert_nothing_committed();
    Ok(())
}

fn calls_work_as_usual_under_a_network_timeout(db: &Database) -> Result<()> {
    let connection = db.with_numbers(1..=3000);
    assert_eq!(connection.get_network_timeout()?, Duration::ZERO);
    for (limit, key) in
        [(PATIENCE, 3001), (Duration::from_millis(u64::MAX), 3002), (Duration::ZERO, 3003)]
    {
        connection.set_network_timeout(limit)?;
        assert_eq!(connection.get_network_timeout()?, limit);
        let transaction = connection.transaction()?;
        transaction.execute("INSERT INTO t VALUES (?)", (key,))?;
        transaction.execute("INSERT INTO t VALUES (?)", (key,)).fails_with("23");
        transaction.commit()?;
        let numbers: Vec<i64> = connection.query_all("SELECT a FROM t ORDER BY a", ())?;
        assert!(numbers.into_iter().eq(1..=key));
    }
    Ok(())
}

fn is_valid_leaves_work_in_progress_alone(db: &Database) -> Result<()> {
    let connection = db.with_numbers([1, 2]);
    connection.set_auto_commit(false)?;
    assert!(connection.is_valid(PATIENCE));
    // This is refused inside a transaction, so the check has started none.
    connection.set_read_only(true)?;
    connection.set_read_only(false)?;

    connection.execute("INSERT INTO t VALUES (3)", ())?;
    let mut rows = connection.query("SELECT a FROM t ORDER BY a", ())?;
    assert!(rows.next()?);
    assert!(connection.is_valid(Duration::ZERO) && connection.is_valid(Duration::MAX));
    assert_eq!(rows.into_rows::<i64>().collect::<Result<Vec<_>>>()?, [2, 3]);
    assert_eq!(db.committed(), [1, 2]);
    connection.commit()?;
    assert_eq!(db.committed(), [1, 2, 3]);

    connection.close()?;
    assert!(!connection.is_valid(PATIENCE));
    Ok(())
}
