//! What would wait or spin in vain fails at once.

use std::thread;
use std::time::Duration;

use odbridge::{ErrorKind, Result};

use super::{begin_with, insert, run, run_prepared};
use crate::support::{Database, Failure};

on!([postgresql]: a_copy_with_the_client_is_refused_by_name);
on!([sqlite]: a_stale_reader_cannot_write, a_reader_cannot_wait_for_a_writer, a_first_write_still_waits_for_its_lock);

fn a_copy_with_the_client_is_refused_by_name(db: &Database) -> Result<()> {
    let connection = db.with_numbers([]);
    begin_with(&connection, 1)?;
    for sql in [
        "COPY t FROM STDIN",
        "copy t (a) to /* client */ stdout with (format csv)",
        "COPY (SELECT a FROM t) TO STDOUT",
        "COPY BINARY t FROM STDOUT",
        "DELETE FROM t; COPY t FROM stdin",
    ] {
        run(&connection, sql).fails_as(ErrorKind::FeatureNotSupported);
        run_prepared(&connection, sql).fails_naming("COPY ...");
    }
    run(&connection, "CREATE VIEW stdin AS SELECT 1; COPY (SELECT * FROM stdin) TO '/dev/null'")?;
    connection.commit()?;
    assert_eq!(db.committed(), [1]);
    Ok(())
}

fn a_stale_reader_cannot_write(db: &Database) -> Result<()> {
    let other = db.with_numbers([]);
    run(&other, "PRAGMA journal_mode = WAL; CREATE VIEW v AS SELECT a FROM t")?;
    run(&other, "CREATE TRIGGER i INSTEAD OF INSERT ON v BEGIN INSERT INTO t VALUES (NEW.a); END")?;
    let connection = db.url.with("JournalMode", "WAL").connect()?;
    run(&connection, "CREATE TEMP TABLE notes (a)")?;
    connection.set_auto_commit(false)?;
    for (number, write) in (1..).zip([
        "INSERT INTO t VALUES (-1)",
        "DELETE FROM t RETURNING a",
        "WITH x AS (SELECT 1) UPDATE t SET a = -a",
        "INSERT INTO v VALUES (-1)",
        "CREATE TABLE u (a INTEGER)",
    ]) {
        println!("{write}");
        connection.query_all::<i64>("SELECT a FROM t", ())?;
        insert(&other, number)?;
        run(&connection, "INSERT INTO notes VALUES (1); CREATE TEMP TABLE more (a)")?;
        assert!(run_prepared(&connection, write).fails_with("40001").kind().is_transient());
        connection.commit().fails_with("40000");
    }
    connection.query_all::<i64>("SELECT a FROM t", ())?;
    run(&connection, "INSERT INTO v VALUES (6); CREATE TABLE u (a INTEGER)")?;
    connection.commit()?;
    assert_eq!(db.committed(), [1, 2, 3, 4, 5, 6]);
    Ok(())
}

/// The writer's commit needs the reader gone, so each would wait for the other.
fn a_reader_cannot_wait_for_a_writer(db: &Database) -> Result<()> {
    let (reader, writer) = (db.with_numbers([]), db.connect());
    run(&reader, "BEGIN; SELECT a FROM t")?;
    begin_with(&writer, 1)?;
    insert(&reader, 2).fails_with("40001");
    run(&reader, "ROLLBACK")?;
    writer.commit()?;
    assert_eq!(db.committed(), [1]);
    Ok(())
}

fn a_first_write_still_waits_for_its_lock(db: &Database) -> Result<()> {
    let (connection, writer) = (db.with_numbers([]), db.connect());
    begin_with(&writer, 1)?;
    connection.set_auto_commit(false)?;
    connection.get_meta_data()?.get_primary_keys(None, None, "t")?;
    connection.set_savepoint()?;
    connection.query_one::<i64>("SELECT 1", ())?;
    thread::scope(|scope| {
        scope.spawn(|| {
            thread::sleep(Duration::from_millis(600));
            writer.commit().unwrap();
        });
        insert(&connection, 2)
    })?;
    connection.commit()?;
    assert_eq!(db.committed(), [1, 2]);
    Ok(())
}
