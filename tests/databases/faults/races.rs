//! `cancel`, `close` and `abort` from another thread, at any moment of a call.

use std::thread;
use std::time::Duration;

use odbridge::{Connection, ErrorKind, Result, Statement};

use crate::support::{Database, PATIENCE};

on_all!(
    a_late_cancel_never_hits_the_next_statement,
    a_late_timeout_never_hits_the_next_statement,
    a_cancelled_write_says_whether_it_happened,
    a_batch_that_times_out_counts_what_it_wrote,
    closing_at_any_moment_gives_an_error_or_every_row,
);

const ROWS: i64 = 300;

/// Runs `work`, with `interrupt` on another thread at some moment of its first milliseconds.
fn race<T>(interrupt: impl FnOnce() + Send, work: impl FnOnce() -> T) -> T {
    let longest = fastrand::u64(1..4000);
    let delay = Duration::from_micros(fastrand::u64(..longest));
    thread::scope(|scope| {
        scope.spawn(move || {
            thread::sleep(delay);
            interrupt();
        });
        work()
    })
}

/// Long enough for a stray cancel to find it running.
fn assert_a_query_runs(db: &Database, connection: &Connection) {
    let sql = db.pick(
        "SELECT COUNT(*) FROM t, t u WHERE t.a + u.a = 2",
        "SELECT 1 FROM pg_sleep(0.005)",
        "SELECT 1 + SLEEP(0.005)",
    );
    assert_eq!(connection.query_one::<i64>(sql, ()).unwrap(), 1);
}

fn read_all(statement: &Statement) -> Result<()> {
    let rows = statement.execute_query("SELECT a FROM t ORDER BY a")?;
    assert!(rows.into_rows::<i64>().collect::<Result<Vec<_>>>()?.into_iter().eq(1..=ROWS));
    Ok(())
}

fn a_late_cancel_never_hits_the_next_statement(db: &Database) -> Result<()> {
    let connection = db.with_numbers(1..=ROWS);
    let statement = connection.create_statement()?;
    let handle = statement.cancel_handle();
    for round in 0..80 {
        connection.set_network_timeout(if round % 2 == 0 { Duration::ZERO } else { PATIENCE })?;
        statement.set_fetch_size(if round % 4 < 2 { 0 } else { 100 })?;
        race(
            || handle.cancel(),
            || {
                if let Err(error) = read_all(&statement) {
                    assert_eq!(error.kind(), ErrorKind::Cancelled, "{error:?}");
                }
                assert_a_query_runs(db, &connection);
            },
        );
    }
    read_all(&statement)
}

fn a_late_timeout_never_hits_the_next_statement(db: &Database) -> Result<()> {
    let connection = db.with_numbers(1..=ROWS);
    let statement = connection.create_statement()?;
    for round in 1..=60 {
        statement.set_query_timeout(Duration::from_micros(round * round))?;
        if let Err(error) = read_all(&statement) {
            assert_eq!(error.kind(), ErrorKind::Timeout, "{error:?}");
        }
        assert_a_query_runs(db, &connection);
    }
    Ok(())
}

fn a_cancelled_write_says_whether_it_happened(db: &Database) -> Result<()> {
    let connection = db.with_numbers([]);
    let mut insert = connection.prepare_statement("INSERT INTO t VALUES (?)")?;
    let (handle, mut written) = (insert.cancel_handle(), Vec::new());
    for key in 0..100 {
        insert.set_long(1, key)?;
        match race(|| handle.cancel(), || insert.execute_update()) {
            Ok(_) => written.push(key),
            Err(error) if error.sql_state() == "HY018" => written.push(key),
            Err(error) => assert_eq!(error.kind(), ErrorKind::Cancelled, "{error:?}"),
        }
    }
    assert_eq!(db.committed(), written);
    Ok(())
}

fn a_batch_that_times_out_counts_what_it_wrote(db: &Database) -> Result<()> {
    let connection = db.with_numbers([]);
    let mut insert = connection.prepare_statement("INSERT INTO t VALUES (?)")?;
    for round in 1..=40 {
        insert.set_query_timeout(Duration::from_micros(8 * round * round))?;
        for key in 0..40 {
            insert.set_long(1, key)?;
            insert.add_batch()?;
        }
        let outcome = insert.execute_batch();
        let counted = match &outcome {
            Ok(counts) => counts.len(),
            Err(error) => {
                error.update_counts().unwrap().len() + usize::from(error.sql_state() == "HY018")
            }
        };
        assert_eq!(connection.execute("DELETE FROM t", ())?, counted as i64, "{outcome:?}");
    }
    Ok(())
}

fn closing_at_any_moment_gives_an_error_or_every_row(db: &Database) -> Result<()> {
    db.with_numbers(1..=ROWS);
    let endings: [fn(&Connection, &Statement); 3] = [
        |_, statement| statement.close().unwrap(),
        |connection, _| connection.close().unwrap(),
        |connection, _| connection.abort(),
    ];
    for (round, end) in endings.iter().cycle().take(36).enumerate() {
        let connection = db.connect();
        connection.set_network_timeout(if round % 2 == 0 { Duration::ZERO } else { PATIENCE })?;
        let statement = connection.create_statement()?;
        statement.set_fetch_size(if round % 4 < 2 { 0 } else { 50 })?;
        let read_until_closed =
            || std::iter::repeat_with(|| read_all(&statement)).find_map(Result::err);
        let error = race(|| end(&connection, &statement), read_until_closed).unwrap();
        assert!(["08003", "HY010", "24000"].contains(&error.sql_state()), "{round}: {error:?}");
        assert!(statement.is_closed());
    }
    Ok(())
}
