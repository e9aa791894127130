//! Cancel, abort and the query timeout.

use std::thread;
use std::time::Duration;

use odbridge::{ErrorKind, Result};

use crate::support::{Database, Failure, PATIENCE, interrupted};

on_all!(
    cancel_ends_a_query_and_spares_the_statement,
    cancel_ends_a_prepared_query,
    cancel_ends_a_batch,
    cancel_of_an_idle_statement_does_nothing,
    cancel_reaches_only_its_own_statement,
    a_cancel_handle_outlives_its_statement,
    a_timeout_applies_to_each_execution,
    a_timeout_does_not_fire_after_its_query,
    abort_ends_a_query_and_its_transaction,
    abort_of_an_idle_connection_releases_its_locks,
);
on_servers!(a_timeout_ends_a_wait_for_a_lock);

const BRIEF: Duration = Duration::from_millis(200);

fn cancel_ends_a_query_and_spares_the_statement(db: &Database) -> Result<()> {
    let statement = db.with_numbers([1]).create_statement()?;
    let handle = statement.cancel_handle();
    for _ in 0..2 {
        interrupted(|| handle.cancel(), || statement.execute_query(db.endless_query()))
            .fails_as(ErrorKind::Cancelled);
        assert_eq!(statement.execute_update("UPDATE t SET a = a + 1")?, 1);
    }
    assert_eq!(db.committed(), [3]);
    Ok(())
}

fn cancel_ends_a_prepared_query(db: &Database) -> Result<()> {
    let connection = db.connect();
    let mut query =
        connection.prepare_statement(&format!("SELECT ({}) + ?", db.endless_query()))?;
    query.set_int(1, 1)?;
    let handle = query.cancel_handle();
    interrupted(|| handle.cancel(), || query.execute_query()).fails_as(ErrorKind::Cancelled);
    assert_eq!(connection.query_one::<i32>("SELECT 1", ())?, 1);
    Ok(())
}

fn cancel_ends_a_batch(db: &Database) -> Result<()> {
    let statement = db.with_numbers([]).create_statement()?;
    statement.add_batch("INSERT INTO t VALUES (1)")?;
    statement.add_batch(&format!("INSERT INTO t SELECT 1 + ({})", db.endless_query()))?;
    statement.add_batch("INSERT INTO t VALUES (3)")?;
    let error = interrupted(|| statement.cancel().unwrap(), || statement.execute_batch())
        .fails_as(ErrorKind::Cancelled);
    let kept = db.committed();
    assert!(kept.len() <= 1, "{kept:?}");
    assert_eq!(error.update_counts(), Some(&vec![1; kept.len()][..]));
    Ok(())
}

fn cancel_of_an_idle_statement_does_nothing(db: &Database) -> Result<()> {
    let statement = db.with_numbers(1..=3).create_statement()?;
    statement.cancel()?;
    assert_eq!(statement.execute_update("DELETE FROM t WHERE a = 3")?, 1);
    statement.cancel()?;
    let rows = statement.execute_query("SELECT a FROM t ORDER BY a")?;
    assert_eq!(rows.into_rows::<i64>().collect::<Result<Vec<_>>>()?, [1, 2]);
    Ok(())
}

fn cancel_reaches_only_its_own_statement(db: &Database) -> Result<()> {
    let connection = db.connect();
    let (idle, busy) = (connection.create_statement()?, connection.create_statement()?);
    idle.execute("SELECT 1")?;
    busy.set_query_timeout(Duration::from_secs(1))?;
    interrupted(|| idle.cancel().unwrap(), || busy.execute_query(db.endless_query()))
        .fails_as(ErrorKind::Timeout);
    Ok(())
}

fn a_cancel_handle_outlives_its_statement(db: &Database) -> Result<()> {
    let connection = db.connect();
    for _ in 0..50 {
        let statement = connection.create_statement()?;
        let handle = statement.cancel_handle();
        let canceller = thread::spawn(move || (0..20).for_each(|_| handle.cancel()));
        if let Err(error) = statement.execute("SELECT 1") {
            assert_eq!(error.kind(), ErrorKind::Cancelled, "{error:?}");
        }
        drop(statement);
        canceller.join().unwrap();
        assert_eq!(connection.query_one::<i32>("SELECT 2", ())?, 2);
    }
    Ok(())
}

fn a_timeout_applies_to_each_execution(db: &Database) -> Result<()> {
    let mut query = db.connect().prepare_statement(db.endless_query())?;
    query.set_query_timeout(BRIEF)?;
    assert_eq!(query.get_query_timeout()?, BRIEF);
    for _ in 0..3 {
        assert!(query.execute_query().fails_as(ErrorKind::Timeout).kind().is_transient());
    }
    Ok(())
}

fn a_timeout_does_not_fire_after_its_query(db: &Database) -> Result<()> {
    let statement = db.with_numbers(1..=3).create_statement()?;
    statement.set_query_timeout(Duration::from_secs(1))?;
    statement.set_fetch_size(1)?;
    let rows = statement.execute_query("SELECT a FROM t ORDER BY a")?;
    thread::sleep(Duration::from_millis(1200));
    assert_eq!(rows.into_rows::<i64>().collect::<Result<Vec<_>>>()?, [1, 2, 3]);
    statement.set_query_timeout(Duration::MAX)?;
    assert_eq!(statement.execute_update("DELETE FROM t")?, 3);
    Ok(())
}

fn a_timeout_ends_a_wait_for_a_lock(db: &Database) -> Result<()> {
    let holder = db.with_numbers([1]);
    holder.set_auto_commit(false)?;
    holder.execute("UPDATE t SET a = 2", ())?;
    let waiter = db.connect().create_statement()?;
    waiter.set_query_timeout(BRIEF)?;
    waiter.execute_update("DELETE FROM t").fails_as(ErrorKind::Timeout);
    holder.commit()?;
    assert_eq!(db.committed(), [2]);
    Ok(())
}

fn abort_ends_a_query_and_its_transaction(db: &Database) -> Result<()> {
    let connection = db.with_numbers([]);
    connection.set_auto_commit(false)?;
    connection.execute("INSERT INTO t VALUES (1)", ())?;
    let statement = connection.create_statement()?;
    let handle = connection.abort_handle();
    interrupted(|| handle.abort(), || statement.execute_query(db.endless_query())).fails_with("08");
    assert!(connection.is_closed() && statement.is_closed());
    connection.commit().fails_with("08");
    assert_key_is_free(db)
}

fn abort_of_an_idle_connection_releases_its_locks(db: &Database) -> Result<()> {
    let connection = db.with_numbers([]);
    connection.set_auto_commit(false)?;
    connection.execute("INSERT INTO t VALUES (1)", ())?;
    let handle = connection.abort_handle();
    connection.abort();
    assert!(connection.is_closed());
    assert_key_is_free(db)?;
    drop(connection);
    handle.abort();
    Ok(())
}

/// The insert waits while an open transaction holds the key, and fails if that one committed.
fn assert_key_is_free(db: &Database) -> Result<()> {
    let statement = db.connect().create_statement()?;
    statement.set_query_timeout(PATIENCE)?;
    assert_eq!(statement.execute_update("INSERT INTO t VALUES (1)")?, 1);
    Ok(())
}
