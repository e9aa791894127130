//! `commit` never reports success for work that was lost.

use std::sync::Barrier;
use std::thread;
use std::time::Duration;

use odbridge::{Connection, ErrorKind, IsolationLevel, Result};

use crate::support::{Database, Failure, interrupted};

on_servers!(
    commit_fails_however_a_killed_connection_is_found,
    a_killed_connection_does_not_reconnect,
    a_deadlock_victim_keeps_nothing,
);
on_all!(a_cancelled_query_spares_its_transaction);
on!([sqlite]: an_interrupted_write_ends_the_transaction, a_conflict_clause_ends_the_transaction);
on!([sqlite, postgresql]: a_deferred_constraint_fails_the_commit);
on!([postgresql]: a_serialization_failure_keeps_nothing, a_risky_driver_option_loses_no_work);

fn begin_with(connection: &Connection, number: i64) -> Result<i64> {
    connection.set_auto_commit(false)?;
    connection.execute("INSERT INTO t VALUES (?)", (number,))
}

/// After its transaction is lost, a connection takes no work until the user has been told.
fn assert_refuses_work_until_rollback(connection: &Connection) -> Result<()> {
    connection.execute("INSERT INTO t VALUES (98)", ()).fails();
    connection.commit().fails_as(ErrorKind::TransactionRollback);
    connection.rollback()?;
    connection.execute("INSERT INTO t VALUES (97)", ())?;
    connection.rollback()?;
    connection.execute("INSERT INTO t VALUES (99)", ())?;
    connection.commit()
}

fn commit_fails_however_a_killed_connection_is_found(db: &Database) -> Result<()> {
    db.with_numbers([]);
    let first_calls: [fn(&Connection) -> Result<()>; 6] = [
        |connection| connection.commit(),
        |connection| connection.set_auto_commit(true),
        |connection| connection.set_savepoint().map(drop),
        |connection| connection.query("SELECT a FROM t", ()).map(drop),
        |connection| connection.execute("INSERT INTO t VALUES (?)", (2,)).map(drop),
        |connection| {
            let statement = connection.create_statement()?;
            statement.add_batch("INSERT INTO t VALUES (2)")?;
            statement.execute_batch().map(drop)
        },
    ];
    for (position, first_call) in first_calls.iter().enumerate() {
        println!("first call {position}");
        let connection = db.connect();
        let session = db.session_of(&connection);
        begin_with(&connection, 1)?;
        db.kill(session);
        first_call(&connection).fails_as(ErrorKind::Recoverable);
        connection.commit().fails_with("08");
        assert!(!connection.is_valid(Duration::ZERO));
        connection.close()?;
    }
    db.assert_nothing_committed();
    Ok(())
}

fn a_killed_connection_does_not_reconnect(db: &Database) -> Result<()> {
    let connection = db.with_numbers([]);
    db.kill(db.session_of(&connection));
    for _ in 0..3 {
        connection.execute("INSERT INTO t VALUES (1)", ()).fails_with("08");
    }
    db.assert_nothing_committed();
    Ok(())
}

fn a_deadlock_victim_keeps_nothing(db: &Database) -> Result<()> {
    db.with_numbers([]);
    db.set_up(&["CREATE TABLE u (id INTEGER PRIMARY KEY, n INTEGER)"])
        .execute("INSERT INTO u VALUES (1, 0), (2, 0)", ())?;
    let both_hold_a_lock = Barrier::new(2);
    let wins = |mine: i64, theirs: i64| -> Result<bool> {
        let connection = db.connect();
        let lock = |id: i64| connection.execute("UPDATE u SET n = n + 1 WHERE id = ?", (id,));
        begin_with(&connection, mine)?;
        lock(mine)?;
        both_hold_a_lock.wait();
        match lock(theirs) {
            Ok(_) => connection.commit().map(|()| true),
            failure => {
                failure.fails_as(ErrorKind::TransactionRollback);
                assert_refuses_work_until_rollback(&connection).map(|()| false)
            }
        }
    };
    let (first, second) = thread::scope(|scope| {
        let other = scope.spawn(|| wins(2, 1));
        (wins(1, 2), other.join().unwrap())
    });
    let first = first?;
    assert_ne!(first, second?);
    assert_eq!(db.committed(), [if first { 1 } else { 2 }, 99]);
    Ok(())
}

fn a_serialization_failure_keeps_nothing(db: &Database) -> Result<()> {
    let connection = db.with_numbers([1]);
    connection.set_transaction_isolation(IsolationLevel::Serializable)?;
    begin_with(&connection, 5)?;
    db.connect().execute("UPDATE t SET a = 2 WHERE a = 1", ())?;
    connection.execute("UPDATE t SET a = 3 WHERE a = 1", ()).fails_with("40");
    assert_refuses_work_until_rollback(&connection)?;
    assert_eq!(db.committed(), [2, 99]);
    Ok(())
}

fn a_cancelled_query_spares_its_transaction(db: &Database) -> Result<()> {
    let connection = db.with_numbers([]);
    begin_with(&connection, 1)?;
    let statement = connection.create_statement()?;
    interrupted(|| statement.cancel().unwrap(), || statement.execute_query(db.endless_query()))
        .fails_as(ErrorKind::Cancelled);
    connection.execute("INSERT INTO t VALUES (2)", ())?;
    db.assert_nothing_committed();
    connection.commit()?;
    assert_eq!(db.committed(), [1, 2]);
    Ok(())
}

fn an_interrupted_write_ends_the_transaction(db: &Database) -> Result<()> {
    let connection = db.with_numbers([]);
    let write = format!("INSERT INTO t SELECT ({})", db.endless_query());
    for by_timeout in [false, true] {
        db.connect().execute("DELETE FROM t", ())?;
        begin_with(&connection, 1)?;
        let statement = connection.create_statement()?;
        let outcome = if by_timeout {
            statement.set_query_timeout(Duration::from_millis(200))?;
            statement.execute_update(&write)
        } else {
            interrupted(|| statement.cancel().unwrap(), || statement.execute_update(&write))
        };
        outcome.fails_with("40000");
        assert_refuses_work_until_rollback(&connection)?;
        assert_eq!(db.committed(), [99]);
    }
    Ok(())
}

fn a_conflict_clause_ends_the_transaction(db: &Database) -> Result<()> {
    let connection = db.with_numbers([]);
    begin_with(&connection, 1)?;
    connection.execute("INSERT OR ROLLBACK INTO t VALUES (1)", ()).fails();
    assert_refuses_work_until_rollback(&connection)?;
    assert_eq!(db.committed(), [99]);
    Ok(())
}

fn a_deferred_constraint_fails_the_commit(db: &Database) -> Result<()> {
    let connection = db.with_numbers([]);
    db.set_up(&["CREATE TABLE u (a BIGINT REFERENCES t DEFERRABLE INITIALLY DEFERRED)"]);
    begin_with(&connection, 1)?;
    connection.execute("INSERT INTO u VALUES (2)", ())?;
    connection.commit().fails_as(ErrorKind::IntegrityConstraintViolation);
    connection.rollback()?;
    begin_with(&connection, 3)?;
    connection.commit()?;
    assert_eq!(db.committed(), [3]);
    Ok(())
}

/// With these options the driver drops earlier work on an error, and then commits without a word.
fn a_risky_driver_option_loses_no_work(db: &Database) -> Result<()> {
    let owner = db.with_numbers([]);
    for protocol in ["7.4-0", "7.4-1"] {
        owner.execute("DELETE FROM t", ())?;
        let connection = match db.url.with("Protocol", protocol).connect() {
            Ok(connection) => connection,
            refusal => {
                refusal.fails_naming("Protocol");
                continue;
            }
        };
        begin_with(&connection, 1)?;
        connection.execute("INSERT INTO t VALUES (1)", ()).fails_with("23");
        let expected: &[i64] = if connection.commit().is_ok() { &[1] } else { &[] };
        assert_eq!(db.committed(), expected, "Protocol={protocol}");
    }
    Ok(())
}
