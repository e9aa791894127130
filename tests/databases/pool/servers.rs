//! Servers that crash, turn read-only, and are replaced by a standby.

use std::collections::HashSet;
use std::sync::Mutex;
use std::sync::atomic::{AtomicI64, Ordering::SeqCst};
use std::thread;

use odbridge::{Pool, Result};

use super::{MOMENT, borrow, fixed, pool_of, wait_for};
use crate::support::{Database, Failure, PATIENCE, Server, wait_until};

on_servers!(a_busy_pool_outlives_kills_and_a_crash, a_server_that_turns_read_only_is_let_go);
on!([postgresql]: the_pool_follows_a_promotion);

const TRANSACTIONS: i64 = 100_000;

/// Threads that each insert the next number, in a transaction of its own.
#[derive(Default)]
struct Workload {
    last_number: AtomicI64,
    commits: AtomicI64,
    sessions_in_use: Mutex<HashSet<i64>>,
}

impl Workload {
    /// The numbers whose commit was acknowledged.
    fn run(&self, pool: &Pool, sql: &str) -> Vec<i64> {
        let mut acknowledged = Vec::new();
        while self.commits.load(SeqCst) < TRANSACTIONS {
            let number = self.last_number.fetch_add(1, SeqCst);
            match self.insert(pool, sql, number) {
                Ok(()) => {
                    acknowledged.push(number);
                    self.commits.fetch_add(1, SeqCst);
                }
                Err(error) => assert!(error.sql_state().starts_with("08"), "{error:?}"),
            }
        }
        acknowledged
    }

    fn insert(&self, pool: &Pool, sql: &str, number: i64) -> Result<()> {
        let connection = pool.get_connection().unwrap();
        let transaction = connection.transaction()?;
        let session: i64 = transaction.query_one(sql, (number,))?;
        assert!(self.sessions_in_use.lock().unwrap().insert(session), "a session has two users");
        let outcome = transaction.commit();
        self.sessions_in_use.lock().unwrap().remove(&session);
        outcome
    }
}

fn a_busy_pool_outlives_kills_and_a_crash(db: &Database) -> Result<()> {
    let server = Server::create(db.engine);
    server.connect().execute("CREATE TABLE t (a BIGINT PRIMARY KEY)", ())?;
    let session = db.pick("", "pg_backend_pid()", "CONNECTION_ID()");
    let insert = format!("INSERT INTO t VALUES (?) RETURNING {session}");
    let others = db.pick(
        "",
        "SELECT pid FROM pg_stat_activity WHERE backend_type = 'client backend' AND pid <> #",
        "SELECT id FROM information_schema.processlist WHERE user = 'odbridge' AND id <> #",
    );
    let others = others.replace('#', session);
    let kill = db.pick("", "SELECT pg_terminate_backend(#)", "KILL CONNECTION #");
    let pool = pool_of(&server.url, fixed(8).max_statements(32).borrow_timeout(2 * PATIENCE))?;

    let work = Workload::default();
    let acknowledged = thread::scope(|scope| -> Result<Vec<i64>> {
        let threads: Vec<_> = (0..64).map(|_| scope.spawn(|| work.run(&pool, &insert))).collect();
        for step in 1..20 {
            let commits = step * TRANSACTIONS / 20;
            wait_until("the work goes on", || work.commits.load(SeqCst) >= commits);
            if step == 10 {
                server.restart();
                continue;
            }
            let killer = server.connect();
            for session in killer.query_all::<i64>(&others, ())?.iter().take(3) {
                // It may have ended since it was listed.
                killer.create_statement()?.execute(&kill.replace('#', &session.to_string())).ok();
            }
        }
        Ok(threads.into_iter().flat_map(|thread| thread.join().unwrap()).collect())
    })?;

    let observer = server.connect();
    let stored: HashSet<i64> = observer.query_all("SELECT a FROM t", ())?.into_iter().collect();
    assert!(acknowledged.len() as i64 >= TRANSACTIONS);
    assert_eq!(acknowledged.iter().find(|number| !stored.contains(number)), None);
    wait_for(&pool, "it is full again", |all| (all.idle, all.waiting) == (8, 0));
    let sessions: HashSet<_> = borrow(&pool, 8)?.iter().map(|it| db.session_of(it)).collect();
    wait_until("the server sees only these", || {
        observer.query_all(&others, ()).unwrap().into_iter().collect::<HashSet<i64>>() == sessions
    });
    let all = pool.get_statistics();
    assert!(all.evicted >= 30 && all.opened == all.evicted + 8, "{all:?}");
    Ok(())
}

fn a_server_that_turns_read_only_is_let_go(db: &Database) -> Result<()> {
    let server = Server::create(db.engine);
    let administrator = server.connect();
    let run = |sql: &str| administrator.create_statement()?.execute(sql);
    run("CREATE TABLE t (a BIGINT)")?;
    // MariaDB lets an administrator write all the same.
    run(db.pick("", "CREATE USER clerk PASSWORD 'pen'", "CREATE USER clerk IDENTIFIED BY 'pen'"))?;
    run("GRANT INSERT ON t TO clerk")?;
    let url = server.url.with("UID", "clerk").with("PWD", "pen");
    let (used, unused) =
        (pool_of(&url, fixed(3))?, pool_of(&url, fixed(2).property_cycle(MOMENT))?);

    run(db.pick(
        "",
        "ALTER SYSTEM SET default_transaction_read_only = on",
        "SET GLOBAL read_only = 1",
    ))?;
    run(db.pick("", "SELECT pg_reload_conf()", "SELECT 1"))?;
    wait_for(&unused, "the cycle sees it", |all| all.evicted == 2);
    used.get_connection()?.execute("INSERT INTO t VALUES (1)", ()).fails_with("25006");
    wait_for(&used, "one refusal is enough", |all| (all.evicted, all.idle) == (3, 3));
    Ok(())
}

fn the_pool_follows_a_promotion(db: &Database) -> Result<()> {
    let primary = Server::create(db.engine);
    primary.connect().execute("CREATE TABLE t (a BIGINT PRIMARY KEY)", ())?;
    let standby = primary.create_standby();
    // The standby is first, so the driver has to pass it over.
    let url = primary.url.with("Server", "127.0.0.2,127.0.0.1");
    let pool = pool_of(&url.with("pqopt", "{target_session_attrs=read-write}"), fixed(4))?;
    let insert = |number: i64| -> Result<String> {
        let sql = "INSERT INTO t VALUES (?) RETURNING host(inet_server_addr())";
        pool.get_connection()?.query_one(sql, (number,))
    };
    assert_eq!(insert(1)?, "127.0.0.1");
    let observer = standby.connect();
    let numbers = || observer.query_all::<i64>("SELECT a FROM t ORDER BY a", ()).unwrap();
    wait_until("the standby has the row", || numbers() == [1]);

    primary.kill();
    insert(2).fails_with("08");
    thread::scope(|scope| {
        let waiter = scope.spawn(|| insert(3));
        wait_for(&pool, "no server takes writes", |all| {
            all.waiting == 1 && all.total == 0 && all.connect_failures > 0
        });
        assert!(observer.query_one::<bool>("SELECT pg_promote()", ()).unwrap());
        assert_eq!(waiter.join().unwrap().unwrap(), "127.0.0.2");
    });
    for (number, connection) in (4..).zip(borrow(&pool, 4)?) {
        connection.execute("INSERT INTO t VALUES (?)", (number,))?;
    }
    assert_eq!(numbers(), [1, 3, 4, 5, 6, 7]);
    Ok(())
}
