//! What the function given to `with_raw_handle` does to the connection never hangs it.

use std::thread;
use std::time::Duration;

use odbridge::{Connection, PooledConnection, Result};

use crate::support::{Database, Failure};

on_all!(
    what_is_dropped_inside_is_closed_afterwards,
    a_guard_that_ends_inside_is_rolled_back,
    a_call_inside_is_refused,
    another_thread_waits_its_turn,
);

fn what_is_dropped_inside_is_closed_afterwards(db: &Database) -> Result<()> {
    let connection = db.with_numbers(1..=100);
    let (unused, lent) = (connection.create_statement()?, connection.create_statement()?);
    let closing = connection.create_statement()?;
    closing.close_on_completion()?;
    let rows = closing.execute_query("SELECT a FROM t")?;
    connection.with_raw_handle(|_| drop((unused, rows)))?;
    assert!(closing.is_closed());

    let other = connection.create_statement()?;
    let mut rows = other.execute_query("SELECT a FROM t")?;
    lent.with_raw_handle(|_| other.close())??;
    rows.next().fails_naming("closed");
    assert_eq!(lent.execute_update("DELETE FROM t")?, 100);
    Ok(())
}

fn a_guard_that_ends_inside_is_rolled_back(db: &Database) -> Result<()> {
    let connection = db.with_numbers([]);
    for commit in [false, true] {
        let guard = connection.transaction()?;
        guard.execute("INSERT INTO t VALUES (1)", ())?;
        connection.with_raw_handle(|_| match commit {
            true => drop(guard.commit().fails_with("HY010")),
            false => drop(guard),
        })?;
        assert!(connection.get_auto_commit()?);
    }
    connection.execute("INSERT INTO t VALUES (2)", ())?;
    assert_eq!(db.committed(), [2]);
    Ok(())
}

fn a_call_inside_is_refused(db: &Database) -> Result<()> {
    let connection = db.connect();
    let calls: [fn(&Connection) -> Result<()>; 3] = [
        |it| it.execute("SELECT 1", ()).map(drop),
        |it| it.with_raw_handle(drop),
        Connection::close,
    ];
    for call in calls {
        connection.with_raw_handle(|_| call(&connection))?.fails_with("HY010");
    }
    assert!(!connection.with_raw_handle(|_| connection.is_valid(Duration::MAX))?);
    assert_eq!(connection.query_one::<i32>("SELECT 7", ())?, 7);

    let pooled = PooledConnection::new(connection)?;
    let logical = pooled.get_connection()?;
    logical.with_raw_handle(|_| pooled.close())?.fails_with("HY010");
    logical.with_raw_handle(|_| pooled.get_connection())?.fails_with("HY010");
    pooled.close()
}

fn another_thread_waits_its_turn(db: &Database) -> Result<()> {
    let connection = db.connect();
    let shared = connection.clone();
    let other = connection.with_raw_handle(|_| {
        let other = thread::spawn(move || shared.query_one::<i32>("SELECT 7", ()));
        thread::sleep(Duration::from_millis(50));
        assert!(!other.is_finished());
        other
    })?;
    assert_eq!(other.join().unwrap()?, 7);
    Ok(())
}
