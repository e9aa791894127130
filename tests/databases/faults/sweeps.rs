//! A cut or a silence at each point of a conversation with the server.
//!
//! Each piece of work runs once in peace, to count its bytes, and then with a fault at offsets
//! spread over them. With `ODBRIDGE_TEST_EVERY_OFFSET` set, the cut comes at every one.

use std::sync::atomic::{AtomicI64, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use odbridge::{Connection, DataSource, ErrorKind, OdbcDataSource, Result, SqlError};

use crate::support::{Database, Direction, Failure, Fault, PATIENCE, Proxy, Trap, Url};

on_servers!(
    connecting_ends_in_time,
    a_buffered_result_never_ends_early,
    a_streamed_result_never_ends_early,
    a_result_of_the_generic_dialect_never_ends_early,
    an_unprepared_query_survives_a_cut_in_its_description,
    later_results_never_end_early,
    a_commit_tells_the_truth,
    leaving_manual_mode_tells_the_truth,
    an_auto_committed_write_tells_the_truth,
    an_auto_committed_batch_tells_the_truth,
    a_write_in_a_transaction_is_surely_lost,
);
on!([postgresql]: a_query_that_writes_tells_the_truth);

const DIRECTIONS: [Direction; 2] = [Direction::ToServer, Direction::ToClient];
/// A busy machine may run out of this before the silence, which is a timeout all the same.
const LIMIT: Duration = Duration::from_millis(400);
const ROWS: i64 = 40;

fn traps(direction: Direction, bytes: usize) -> Vec<Trap> {
    let spread = |count: usize| (0..count).map(move |step| step * bytes / count);
    let cuts: Vec<_> = match std::env::var_os("ODBRIDGE_TEST_EVERY_OFFSET") {
        Some(_) => (0..bytes).collect(),
        // Most of a conversation is data, so its last messages get cuts of their own.
        None => spread(7).chain([1, 6, 12].map(|back| bytes.saturating_sub(back))).collect(),
    };
    let silences = spread(2).chain([bytes - 1]).map(|offset| (Fault::Silence, offset));
    let faults = cuts.into_iter().map(|offset| (Fault::Cut, offset)).chain(silences);
    faults.map(|(fault, offset)| Trap { fault, direction, offset }).collect()
}

/// Calls `attempt` in peace and then for each trap, which it arms by calling its last argument.
fn sweep(
    db: &Database,
    attempt: impl Fn(&Url, Option<Trap>, &mut dyn FnMut()) -> Result<()> + Sync,
) -> Result<()> {
    let proxy = Proxy::start(db);
    let passed = || DIRECTIONS.map(|direction| proxy.bytes_passed(direction));
    let mut marks = Vec::new();
    attempt(&proxy.url, None, &mut || marks.push(passed()))?;
    let [start, end] = marks[..] else { panic!("the attempt marks its start and its end") };
    let all = [0, 1].map(|way| traps(DIRECTIONS[way], end[way] - start[way])).concat();
    let spring = |trap: &Trap| {
        let (proxy, mut trap_left, started) = (Proxy::start(db), Some(*trap), Instant::now());
        let mut arm = || trap_left.take().into_iter().for_each(|trap| proxy.set_trap(trap));
        attempt(&proxy.url, Some(*trap), &mut arm)
            .unwrap_or_else(|error| panic!("{trap:?}: {error:?}"));
        assert!(started.elapsed() < PATIENCE, "{trap:?}");
    };
    // The silences wait side by side.
    thread::scope(|scope| {
        for trap in all.iter().filter(|trap| trap.fault == Fault::Silence) {
            scope.spawn(|| spring(trap));
        }
        all.iter().filter(|trap| trap.fault == Fault::Cut).for_each(spring);
    });
    Ok(())
}

fn time_limit(trap: Option<Trap>) -> Duration {
    if trap.is_some_and(|trap| trap.fault == Fault::Silence) { LIMIT } else { Duration::ZERO }
}

/// Runs `work` between the marks. If it fails, the connection must be lost, and stay so.
fn under_fault<T>(
    connection: &Connection,
    trap: Option<Trap>,
    mark: &mut dyn FnMut(),
    work: impl FnOnce() -> Result<T>,
) -> Result<T> {
    connection.set_network_timeout(time_limit(trap)).unwrap();
    mark();
    let outcome = work();
    mark();
    if let Err(error) = &outcome {
        assert!(trap.is_some() && error.kind() == ErrorKind::Recoverable, "{trap:?}: {error:?}");
        connection.query("SELECT 1", ()).fails_with("08");
    }
    outcome
}

fn connecting_ends_in_time(db: &Database) -> Result<()> {
    sweep(db, |url, trap, mark| {
        let source = OdbcDataSource::new(url.text());
        source.set_login_timeout(time_limit(trap));
        mark();
        let outcome = source.get_connection();
        mark();
        let (Some(trap), outcome) = (trap, outcome) else { return Ok(()) };
        let error = outcome.err().unwrap_or_else(|| panic!("{trap:?}: it connected"));
        let kinds = [ErrorKind::TransientConnection, ErrorKind::Recoverable, ErrorKind::Timeout];
        assert!(kinds.contains(&error.kind()), "{trap:?}: {error:?}");
        Ok(())
    })
}

fn sweep_query(db: &Database, dialect: Option<&str>, fetch_size: usize) -> Result<()> {
    db.with_numbers(1..=ROWS);
    sweep(db, |url, trap, mark| {
        let connection =
            dialect.map_or(url.clone(), |it| url.with("odbridge.dialect", it)).connect()?;
        let sql = "SELECT a, REPEAT('x', CAST(a / ? AS INTEGER)) FROM t ORDER BY a";
        let mut count = 0;
        let outcome = under_fault(&connection, trap, mark, || {
            let mut query = connection.prepare_statement(sql)?;
            query.set_fetch_size(fetch_size)?;
            query.set_int(1, 1)?;
            let mut rows = query.execute_query()?;
            while rows.next().inspect_err(|_| drop(rows.next().fails()))? {
                count += 1;
                let row: (i64, String) = (rows.get(1).unwrap(), rows.get(2).unwrap());
                assert_eq!(row, (count, "x".repeat(count as usize)), "{trap:?}");
            }
            Ok(())
        });
        assert!(outcome.is_err() || count == ROWS, "{trap:?}: it ended after {count} rows");
        Ok(())
    })
}

fn a_buffered_result_never_ends_early(db: &Database) -> Result<()> {
    sweep_query(db, None, 0)
}

fn a_streamed_result_never_ends_early(db: &Database) -> Result<()> {
    sweep_query(db, None, 10)
}

fn a_result_of_the_generic_dialect_never_ends_early(db: &Database) -> Result<()> {
    sweep_query(db, Some("generic"), 0)
}

fn an_unprepared_query_survives_a_cut_in_its_description(db: &Database) -> Result<()> {
    sweep(db, |url, trap, mark| {
        let connection = url.connect()?;
        let query =
            || connection.create_statement()?.execute_query("SELECT 1 AS a, 2 AS b, 3 AS c");
        let outcome = under_fault(&connection, trap, mark, || {
            query()?.into_rows().collect::<Result<Vec<(i32, i32, i32)>>>()
        });
        outcome.iter().for_each(|rows| assert_eq!(rows, &[(1, 2, 3)], "{trap:?}"));
        Ok(())
    })
}

fn later_results_never_end_early(db: &Database) -> Result<()> {
    let script = "SELECT a FROM t; SELECT a FROM t; SELECT a FROM t";
    let owner = db.with_numbers(1..=5);
    let sql = db.pick("", script, "CALL three()");
    if sql != script {
        owner.execute(&format!("CREATE PROCEDURE three() BEGIN {script}; END"), ())?;
    }
    sweep(db, |url, trap, mark| {
        let connection = url.connect()?;
        let outcome = under_fault(&connection, trap, mark, || {
            let (statement, mut sizes) = (connection.create_statement()?, Vec::new());
            let mut has_rows = statement.execute(sql)?;
            while has_rows {
                let rows = statement.get_result_set()?.unwrap();
                sizes.push(rows.into_rows::<i64>().collect::<Result<Vec<_>>>()?.len());
                has_rows = statement.get_more_results()?;
            }
            Ok(sizes)
        });
        outcome.iter().for_each(|sizes| assert_eq!(sizes, &[5; 3], "{trap:?}"));
        Ok(())
    })
}

/// Runs `write`, which inserts `count` keys from the given one on, and holds its answer to what
/// the database kept. Returns the errors, each with the number of rows that were kept.
fn sweep_write(
    db: &Database,
    count: i64,
    begin: impl Fn(&Connection, i64) -> Result<()> + Sync,
    write: impl Fn(&Connection, i64) -> Result<()> + Sync,
) -> Result<Vec<(SqlError, i64)>> {
    let observer = db.with_numbers([]);
    // Keys of one length keep the conversations the same.
    let (next_key, outcomes) = (AtomicI64::new(1_000_000), std::sync::Mutex::new(Vec::new()));
    sweep(db, |url, trap, mark| {
        let (connection, key) = (url.connect()?, next_key.fetch_add(100, Ordering::Relaxed));
        let session = db.session_of(&connection);
        begin(&connection, key)?;
        let outcome = under_fault(&connection, trap, mark, || write(&connection, key));
        outcomes.lock().unwrap().push((trap, session, key, outcome));
        Ok(())
    })?;
    let alive = db.pick(
        "",
        "SELECT COUNT(*) FROM pg_stat_activity WHERE pid = ?",
        "SELECT COUNT(*) FROM information_schema.processlist WHERE id = ?",
    );
    let mut errors = Vec::new();
    for (trap, session, key, outcome) in outcomes.into_inner().unwrap() {
        crate::support::wait_until("the session ends", || {
            observer.query_one::<i64>(alive, (session,)).unwrap() == 0
        });
        let sql = "SELECT COUNT(*) FROM t WHERE a >= ? AND a < ?";
        let kept: i64 = observer.query_one(sql, (key, key + count))?;
        let Err(error) = outcome else {
            assert_eq!(kept, count, "{trap:?}: it reported success");
            continue;
        };
        let reported = error.update_counts().map_or(0, |counts| counts.len() as i64);
        let unknown = error.sql_state() == "08007" && error.message().contains("unknown");
        assert!(kept == reported || unknown && kept > reported, "{trap:?}: {kept} kept: {error:?}");
        errors.push((error, kept));
    }
    Ok(errors)
}

/// The sweep must have met both a write that arrived and one that did not.
fn assert_both_outcomes(errors: &[(SqlError, i64)]) {
    assert!(errors.iter().any(|(_, kept)| *kept == 0) && errors.iter().any(|(_, kept)| *kept > 0));
}

fn insert(connection: &Connection, key: i64) -> Result<()> {
    connection.execute("INSERT INTO t VALUES (?)", (key,)).map(drop)
}

fn begin_and_insert(connection: &Connection, key: i64) -> Result<()> {
    connection.set_auto_commit(false)?;
    insert(connection, key)
}

fn a_commit_tells_the_truth(db: &Database) -> Result<()> {
    let errors = sweep_write(db, 1, begin_and_insert, |connection, _| connection.commit())?;
    assert_both_outcomes(&errors);
    Ok(())
}

fn leaving_manual_mode_tells_the_truth(db: &Database) -> Result<()> {
    let leave = |connection: &Connection, _| connection.set_auto_commit(true);
    assert_both_outcomes(&sweep_write(db, 1, begin_and_insert, leave)?);
    Ok(())
}

fn an_auto_committed_write_tells_the_truth(db: &Database) -> Result<()> {
    assert_both_outcomes(&sweep_write(db, 1, |_, _| Ok(()), insert)?);
    Ok(())
}

fn a_query_that_writes_tells_the_truth(db: &Database) -> Result<()> {
    let sql = "WITH added AS (INSERT INTO t VALUES (?) RETURNING 1) SELECT * FROM added";
    let write = |connection: &Connection, key| connection.query_one::<i32>(sql, (key,)).map(drop);
    assert_both_outcomes(&sweep_write(db, 1, |_, _| Ok(()), write)?);
    Ok(())
}

fn an_auto_committed_batch_tells_the_truth(db: &Database) -> Result<()> {
    const ENTRIES: i64 = 20;
    let batch = |connection: &Connection, first: i64| {
        let mut insert = connection.prepare_statement("INSERT INTO t VALUES (?)")?;
        for key in first..first + ENTRIES {
            insert.set_long(1, key)?;
            insert.add_batch()?;
        }
        insert.execute_batch().map(drop)
    };
    assert!(!sweep_write(db, ENTRIES, |_, _| Ok(()), batch)?.is_empty());
    Ok(())
}

fn a_write_in_a_transaction_is_surely_lost(db: &Database) -> Result<()> {
    let begin = |connection: &Connection, _| connection.set_auto_commit(false);
    let errors = sweep_write(db, 0, begin, insert)?;
    assert!(!errors.is_empty() && errors.iter().all(|(error, _)| error.sql_state() == "08S01"));
    db.assert_nothing_committed();
    Ok(())
}
