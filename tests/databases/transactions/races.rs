//! Cancels and guards from several threads.

use std::sync::Barrier;
use std::thread;
use std::time::Instant;

use odbridge::{ErrorKind, Result};

use super::{insert, run};
use crate::support::Database;

on_all!(
    a_cancel_at_the_end_of_a_statement_spares_the_next,
    guards_on_two_threads_leave_auto_commit_on
);

on!([sqlite]: a_stream_that_is_closed_half_read_has_stopped);

/// While it ran on, a cancel that had reached it would fail every later statement.
fn a_stream_that_is_closed_half_read_has_stopped(db: &Database) -> Result<()> {
    let (connection, other) = (db.with_numbers(1..=5_000), db.connect());
    run(&connection, "PRAGMA journal_mode = WAL")?;
    let statement = connection.create_statement()?;
    statement.set_fetch_size(10)?;
    assert!(statement.execute_query("SELECT a FROM t")?.next()?);
    other.execute("DELETE FROM t", ())?;
    assert_eq!(connection.query_one::<i64>("SELECT COUNT(*) FROM t", ())?, 0);
    Ok(())
}

/// Each cancel is aimed at the moment when its statement ends.
fn a_cancel_at_the_end_of_a_statement_spares_the_next(db: &Database) -> Result<()> {
    let rounds = std::env::var("ODBRIDGE_CANCELS").map_or(1_000, |it| it.parse().unwrap());
    let connection = db.with_numbers(1..=100);
    let mut first = connection.prepare_statement("SELECT t.a FROM t, t u WHERE t.a = u.a + 0")?;
    let mut next =
        connection.prepare_statement("SELECT COUNT(*) FROM t, t u WHERE t.a + u.a = 3")?;
    let (handle, turn) = (first.cancel_handle(), Barrier::new(2));
    first.execute()?;
    let started = Instant::now();
    first.execute()?;
    let length = started.elapsed();
    let (mut cancelled, mut strays) = (0, Vec::new());
    thread::scope(|scope| {
        scope.spawn(|| {
            for _ in 0..rounds {
                turn.wait();
                thread::sleep(length.mul_f64(fastrand::f64().powi(2)));
                handle.cancel();
                turn.wait();
            }
        });
        for round in 0..rounds {
            first.set_fetch_size(if round % 4 < 2 { 0 } else { 10 }).unwrap();
            turn.wait();
            match first.execute() {
                Err(error) if error.kind() == ErrorKind::Cancelled => cancelled += 1,
                outcome => strays.extend(outcome.err()),
            }
            let outcome = if round % 2 == 0 {
                next.execute().map(drop)
            } else {
                connection.query_one::<i64>("SELECT MAX(a) FROM t", ()).map(drop)
            };
            strays.extend(outcome.err());
            turn.wait();
        }
    });
    println!("{cancelled} of {rounds} were cancelled");
    assert!(strays.is_empty(), "{} failed: {:?}", strays.len(), strays[0]);
    Ok(())
}

fn guards_on_two_threads_leave_auto_commit_on(db: &Database) -> Result<()> {
    let connection = db.with_numbers([]);
    for round in 0..100 {
        let start = Barrier::new(2);
        thread::scope(|scope| {
            for clone in [connection.clone(), connection.clone()] {
                let start = &start;
                scope.spawn(move || {
                    start.wait();
                    (0..5).for_each(|_| drop(clone.transaction().unwrap()));
                });
            }
        });
        assert!(connection.get_auto_commit()?, "round {round}");
        insert(&connection, round)?;
    }
    assert_eq!(db.committed().len(), 100);
    Ok(())
}
