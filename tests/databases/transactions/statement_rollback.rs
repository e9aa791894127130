//! `odbridge.statement_rollback=false`: PostgreSQL's own behaviour after an error.

use std::time::Duration;

use odbridge::{Connection, ErrorKind, Result};

use super::{begin_with, insert, run};
use crate::support::{Database, Failure};

on!([postgresql]:
    an_error_aborts_until_a_rollback,
    a_rollback_to_a_savepoint_saves_the_rest,
    the_bridges_own_failures_abort_nothing,
    a_commit_fails_after_an_error_that_the_bridge_never_saw,
);

fn connect(db: &Database) -> Result<Connection> {
    db.with_numbers([]);
    db.url.with("odbridge.statement_rollback", false).connect()
}

fn an_error_aborts_until_a_rollback(db: &Database) -> Result<()> {
    let connection = connect(db)?;
    begin_with(&connection, 1)?;
    insert(&connection, 1).fails_with("23505");
    insert(&connection, 2).fails_with("25P02");
    assert!(connection.is_valid(Duration::ZERO));
    connection.commit().fails_as(ErrorKind::TransactionRollback);

    run(&connection, "SELEC").fails_with("42");
    insert(&connection, 3).fails_with("25P02");
    run(&connection, "ROLLBACK")?;
    insert(&connection, 4)?;
    connection.commit()?;
    assert_eq!(db.committed(), [4]);
    Ok(())
}

fn a_rollback_to_a_savepoint_saves_the_rest(db: &Database) -> Result<()> {
    let connection = connect(db)?;
    begin_with(&connection, 1)?;
    let savepoint = connection.set_savepoint_named("here")?;
    insert(&connection, 1).fails_with("23505");
    connection.release_savepoint(&savepoint).fails_with("25P02");
    connection.rollback_to(&savepoint)?;
    insert(&connection, 2)?;
    insert(&connection, 2).fails_with("23505");
    run(&connection, "ROLLBACK TO here")?;
    insert(&connection, 3)?;
    connection.commit()?;
    assert_eq!(db.committed(), [1, 3]);
    Ok(())
}

fn the_bridges_own_failures_abort_nothing(db: &Database) -> Result<()> {
    let connection = connect(db)?;
    begin_with(&connection, 1)?;
    // The first attempt fails, for want of a cast.
    assert!(connection.query_one::<bool>("SELECT ? IS NULL", (None::<&str>,))?);
    connection.create_array_of("no_such_type(", [1]).fails();
    connection.prepare_statement("SELECT b FROM t")?.get_meta_data().fails_with("42");
    // So does the combined statement, which writes one row twice.
    let mut upsert = connection.prepare_statement(
        "INSERT INTO t VALUES (?) ON CONFLICT (a) DO UPDATE SET a = excluded.a",
    )?;
    (0..40).try_for_each(|_| upsert.add_batch_with((2,)))?;
    assert_eq!(upsert.execute_batch()?, [1; 40]);
    connection.commit()?;
    assert_eq!(db.committed(), [1, 2]);
    Ok(())
}

/// The driver asks the catalog about a result's columns, and passes no failure on.
fn a_commit_fails_after_an_error_that_the_bridge_never_saw(db: &Database) -> Result<()> {
    let connection = connect(db)?;
    run(&connection, "SET lock_timeout = 50")?;
    begin_with(&connection, 1)?;
    connection.query_all::<i64>("SELECT 1 WHERE false", ())?;
    let mut query = connection.prepare_statement("SELECT a FROM t")?;
    let locker = db.connect();
    let lock = locker.transaction()?;
    run(&lock, "LOCK pg_catalog.pg_attrdef")?;
    let read = query.execute_query().and_then(|rows| rows.get_meta_data());
    drop(lock);
    let committed = connection.commit();
    assert!(committed.is_err(), "the query gave {read:?}");
    db.assert_nothing_committed();
    Ok(())
}
