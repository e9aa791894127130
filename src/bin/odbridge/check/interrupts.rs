//! Checks that a query can be stopped.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};
use std::{process, thread};

use odbridge::{Connection, ErrorKind, Result};

use super::protocol::Event;
use super::scratch::{NUMBER, Scratch};
use super::verdict::Verdict;

const DELAY: Duration = Duration::from_millis(300);
/// Stops the query where a cancel does nothing.
const LATE_TIMEOUT: Duration = Duration::from_secs(3);
const PATIENCE: Duration = Duration::from_secs(10);
const LENGTH: Duration = Duration::from_secs(20);
const RAN_ON: &str = "the query ran on";

pub fn cancel(connection: &Connection) -> Result<Verdict> {
    stop_query(connection, true)
}

pub fn timeout(connection: &Connection) -> Result<Verdict> {
    stop_query(connection, false)
}

/// A query that takes about [`LENGTH`], so that it ends by itself where it cannot be stopped.
fn long_query(tables: &[Scratch; 3]) -> Result<String> {
    let from = [tables[0].sql("# a"), tables[1].sql("# b"), tables[2].sql("# c")].join(", ");
    let sql = |millions| format!("SELECT MAX(a.v + b.v + c.v) FROM {from} WHERE a.v < {millions}");
    tables[0].fill(0..1000)?;
    let copy = format!("INSERT INTO # (n, v) {}", tables[0].sql("SELECT n, v FROM #"));
    tables[1..].iter().try_for_each(|table| table.execute(&copy))?;
    let start = Instant::now();
    tables[0].connection.query_one::<i64>(&sql(1), ())?;
    Ok(sql(LENGTH.div_duration_f64(start.elapsed()).ceil() as u32))
}

fn stop_query(connection: &Connection, cancels: bool) -> Result<Verdict> {
    // Some databases cannot join a temporary table to itself.
    let table = || Scratch::new(connection, NUMBER, &[]);
    let tables = [table()?, table()?, table()?];
    let sql = long_query(&tables)?;
    let (mut query, (done, ended)) = (connection.prepare_statement(&sql)?, mpsc::channel());
    query.set_query_timeout(if cancels { LATE_TIMEOUT } else { DELAY })?;
    let (handle, start) = (query.cancel_handle(), Instant::now());
    thread::spawn(move || done.send(query.execute_query().and_then(|mut rows| rows.next())));
    let outcome = loop {
        match ended.recv_timeout(DELAY) {
            Ok(outcome) => break outcome,
            Err(RecvTimeoutError::Disconnected) => panic!("the query's thread panicked"),
            Err(RecvTimeoutError::Timeout) if start.elapsed() > PATIENCE => {
                // Closing would wait for the query. The command drops the tables.
                Event::Verdict(Verdict::Failed(RAN_ON.into())).send();
                process::exit(0);
            }
            Err(RecvTimeoutError::Timeout) if cancels => handle.cancel(),
            Err(RecvTimeoutError::Timeout) => {}
        }
    };
    let was_late = cancels && start.elapsed() >= LATE_TIMEOUT;
    match outcome {
        Ok(_) if start.elapsed() > 2 * LATE_TIMEOUT => Ok(Verdict::Failed(RAN_ON.into())),
        Ok(_) => Ok(Verdict::Absent("the query ended too soon to tell".into())),
        Err(error) if !matches!(error.kind(), ErrorKind::Timeout | ErrorKind::Cancelled) => {
            Err(error)
        }
        Err(_) if !connection.is_valid(PATIENCE) => {
            Ok(Verdict::Failed("the connection did not survive it".into()))
        }
        Err(_) if was_late => Ok(Verdict::Limited("only a timeout stops a query".into())),
        Err(error) if !cancels && error.kind() == ErrorKind::Cancelled => Err(error),
        Err(_) => Ok(Verdict::Passed),
    }
}
