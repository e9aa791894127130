//! Transactions that begin or end inside a script or a routine.

use std::thread;

use odbridge::{Connection, ErrorKind, Result};

use super::{begin_with, insert, run, run_all, run_prepared};
use crate::support::{Database, Failure, assert_mentions, wait_until};

on_all!(
    a_script_that_fails_in_its_transaction_leaves_none,
    a_batch_that_fails_in_its_transaction_leaves_none,
    a_failure_spares_a_transaction_that_was_open_before,
    closing_fails_if_it_undoes_acknowledged_writes,
);
on!([sqlite, postgresql]: a_failed_commit_says_that_it_rolled_back);
on!([postgresql]:
    an_unknown_outcome_is_no_rollback,
    a_failed_block_as_the_first_step_loses_nothing,
    a_failure_right_after_a_block_does_not_lose_its_writes_in_silence,
);
on!([mariadb]:
    a_routine_that_fails_in_its_transaction_leaves_none,
    closing_fails_after_a_routine_left_writes_open,
    a_routine_that_rolls_back_fails_the_commit,
    a_routine_that_commits_and_rolls_back_leaves_the_outcome_unknown,
    a_commit_by_the_way_is_no_loss,
    a_definition_that_fails_before_its_commit_ends_nothing,
    a_guard_keeps_auto_commit_off,
    a_definition_leaves_nothing_for_a_routine_to_lose,
    a_failure_after_a_routine_committed_is_no_rollback,
    a_deadlock_that_a_handler_hides_fails_the_commit,
    a_failed_call_turns_auto_commit_on_again,
    a_branch_that_sql_ends_is_no_loss,
    a_table_without_transactions_dooms_none,
);

fn block(connection: &Connection, body: &str) -> Result<()> {
    run(connection, &format!("BEGIN NOT ATOMIC {body}; END"))
}

fn a_failed_commit_says_that_it_rolled_back(db: &Database) -> Result<()> {
    let connection = db.with_numbers([]);
    run(&connection, "CREATE TABLE u (a BIGINT REFERENCES t DEFERRABLE INITIALLY DEFERRED)")?;
    run_all(&connection, &["BEGIN", "INSERT INTO t VALUES (1)", "INSERT INTO u VALUES (9)"])?;
    let error = run(&connection, "COMMIT").fails_with("23503");
    assert!(error.message().ends_with("the transaction was rolled back"), "{error}");
    insert(&connection, 2)?;
    assert_eq!(db.committed(), [2]);
    Ok(())
}

fn a_script_that_fails_in_its_transaction_leaves_none(db: &Database) -> Result<()> {
    const SCRIPT: &str = "INSERT INTO t VALUES (1); BEGIN; INSERT INTO t VALUES (2); \
                          INSERT INTO t VALUES (1); COMMIT";
    db.with_numbers([]);
    for way in [run, run_prepared] {
        let connection = db.connect();
        connection.execute("DELETE FROM t", ())?;
        let error = way(&connection, SCRIPT).fails_as(ErrorKind::IntegrityConstraintViolation);
        assert_mentions(&error, "was rolled back; the first 1 of the text's statements");
        insert(&connection, 3)?;
        assert_eq!(db.committed(), [1, 3]);
        connection.close()?;
    }
    Ok(())
}

fn a_batch_that_fails_in_its_transaction_leaves_none(db: &Database) -> Result<()> {
    let connection = db.with_numbers([]);
    let statement = connection.create_statement()?;
    for sql in ["INSERT INTO t VALUES (1)", "BEGIN", "INSERT INTO t VALUES (2)", "SELEC", "COMMIT"]
    {
        statement.add_batch(sql)?;
    }
    let error = statement.execute_batch().fails_naming("rolled back");
    assert_eq!(error.update_counts(), Some(&[1][..]));
    insert(&connection, 3)?;
    assert_eq!(db.committed(), [1, 3]);
    Ok(())
}

fn a_failure_spares_a_transaction_that_was_open_before(db: &Database) -> Result<()> {
    let connection = db.with_numbers([]);
    run(&connection, "BEGIN; INSERT INTO t VALUES (1)")?;
    run(&connection, "INSERT INTO t VALUES (2); INSERT INTO t VALUES (1)")
        .fails_naming("not undone");
    db.assert_nothing_committed();
    run(&connection, "COMMIT")?;
    assert_eq!(db.committed(), [1, 2]);
    Ok(())
}

fn closing_fails_if_it_undoes_acknowledged_writes(db: &Database) -> Result<()> {
    let connection = db.with_numbers([]);
    run_all(&connection, &["BEGIN", "INSERT INTO t VALUES (1)"])?;
    assert_mentions(&connection.close().fails_with("25000"), "rolled back");
    assert!(connection.is_closed());
    connection.close()?;

    let reader = db.connect();
    run_all(&reader, &["BEGIN", "SELECT a FROM t"])?;
    reader.close()?;
    let manual = db.connect();
    begin_with(&manual, 2)?;
    manual.close()?;
    db.assert_nothing_committed();
    Ok(())
}

fn an_unknown_outcome_is_no_rollback(db: &Database) -> Result<()> {
    const RAISE: &str = "DO $$ BEGIN RAISE EXCEPTION 'in doubt' USING ERRCODE = '40003'; END $$";
    let connection = db.with_numbers([]);
    let mut errors = vec![run(&connection, RAISE).fails()];
    begin_with(&connection, 1)?;
    errors.extend([run(&connection, RAISE).fails(), insert(&connection, 2).fails()]);
    errors.push(connection.commit().fails());
    for error in errors {
        assert_eq!((error.sql_state(), error.kind().is_transient()), ("40003", false), "{error}");
        assert!(!error.message().contains("rolled back"), "{error}");
    }
    Ok(())
}

fn a_routine_that_fails_in_its_transaction_leaves_none(db: &Database) -> Result<()> {
    let connection = db.with_numbers([]);
    let body = "BEGIN START TRANSACTION; INSERT INTO t VALUES (1); SIGNAL SQLSTATE '45000'; END";
    run(&connection, &format!("CREATE PROCEDURE p() {body}"))?;
    assert_mentions(&run(&connection, "CALL p()").fails_with("45000"), "rolled back");
    connection.prepare_call("{call p()}")?.execute().fails_naming("rolled back");
    block(&connection, body).fails_naming("rolled back");
    insert(&connection, 2)?;
    assert_eq!(db.committed(), [2]);
    connection.close()
}

fn closing_fails_after_a_routine_left_writes_open(db: &Database) -> Result<()> {
    db.with_numbers([]);
    for (body, more) in [
        ("START TRANSACTION", true),
        ("SET autocommit = 0", true),
        ("START TRANSACTION; INSERT INTO t VALUES (1)", false),
    ] {
        let connection = db.connect();
        block(&connection, body)?;
        if more {
            insert(&connection, 2)?;
        }
        connection.close().fails_with("25000");
    }
    db.assert_nothing_committed();
    let connection = db.connect();
    block(&connection, "START TRANSACTION; INSERT INTO t VALUES (1); COMMIT")?;
    connection.close()
}

fn a_routine_that_rolls_back_fails_the_commit(db: &Database) -> Result<()> {
    let connection = db.with_numbers([]);
    for (handler, fails) in [
        ("ROLLBACK; RESIGNAL", true),
        ("ROLLBACK; INSERT INTO t VALUES (9); RESIGNAL", true),
        ("ROLLBACK", false),
        ("ROLLBACK; INSERT INTO t VALUES (9)", false),
    ] {
        let body = format!(
            "DECLARE EXIT HANDLER FOR SQLEXCEPTION BEGIN {handler}; END; INSERT INTO t VALUES (1)"
        );
        for by_sql in [false, true] {
            println!("{handler}, by SQL: {by_sql}");
            if by_sql { run(&connection, "BEGIN") } else { connection.set_auto_commit(false) }?;
            insert(&connection, 1)?;
            assert_eq!(block(&connection, &body).is_err(), fails);
            // A query opens the next transaction, which must not pass for the old one.
            let _ = connection.query_all::<i64>("SELECT a FROM t", ());
            insert(&connection, 2).fails_with("40000");
            connection.commit().fails_with("40000");
            connection.set_auto_commit(true)?;
            connection.execute("DELETE FROM t WHERE a = 9", ())?;
            db.assert_nothing_committed();
        }
    }
    Ok(())
}

fn a_routine_that_commits_and_rolls_back_leaves_the_outcome_unknown(db: &Database) -> Result<()> {
    let connection = db.with_numbers([]);
    begin_with(&connection, 1)?;
    let body = "START TRANSACTION; INSERT INTO t VALUES (2); ROLLBACK; SIGNAL SQLSTATE '45000'";
    assert!(!block(&connection, body).fails_with("40003").kind().is_transient());
    connection.rollback()?;
    assert_eq!(db.committed(), [1]);
    Ok(())
}

fn a_commit_by_the_way_is_no_loss(db: &Database) -> Result<()> {
    let connection = db.with_numbers([]);
    begin_with(&connection, 1)?;
    block(&connection, "COMMIT")?;
    insert(&connection, 2)?;
    run(&connection, "CREATE TABLE u (a INTEGER)")?;
    insert(&connection, 3)?;
    assert_mentions(&run(&connection, "CREATE TABLE u (a INTEGER)").fails_with("42"), "committed");
    insert(&connection, 4)?;
    block(&connection, "DECLARE CONTINUE HANDLER FOR 1062 DO 0; INSERT INTO t VALUES (4)")?;
    run(&connection, "CREATE TEMPORARY TABLE v (a INTEGER)")?;
    insert(&connection, 5)?;
    connection.rollback()?;
    assert_eq!(db.committed(), [1, 2, 3]);
    Ok(())
}

fn a_definition_that_fails_before_its_commit_ends_nothing(db: &Database) -> Result<()> {
    let connection = db.with_numbers([]);
    run(&connection, "START TRANSACTION READ ONLY")?;
    for sql in ["CREATE TEMPORARY TABLE u (a INTEGER)", "INSERT INTO t VALUES (1)"] {
        run(&connection, sql).fails_with("25006");
    }
    run_all(&connection, &["COMMIT", "BEGIN", "INSERT INTO t VALUES (2)"])?;
    for sql in ["CREATE TEMPORARY TABLE u LIKE missing", "DROP TEMPORARY TABLE u"] {
        assert!(!run(&connection, sql).fails().message().contains("committed"));
    }
    db.assert_nothing_committed();
    run(&connection, "COMMIT")?;
    assert_eq!(db.committed(), [2]);
    Ok(())
}

fn a_guard_keeps_auto_commit_off(db: &Database) -> Result<()> {
    let connection = db.with_numbers([]);
    let guard = connection.transaction()?;
    block(&guard, "SET autocommit = 1")?;
    insert(&guard, 1)?;
    drop(guard);
    insert(&connection, 2)?;
    assert_eq!(db.committed(), [2]);
    Ok(())
}

fn a_failure_after_a_routine_committed_is_no_rollback(db: &Database) -> Result<()> {
    let connection = db.with_numbers([]);
    let guard = connection.transaction()?;
    insert(&guard, 1)?;
    block(&guard, "SET autocommit = 1")?;
    block(&guard, "INSERT INTO t VALUES (2); INSERT INTO t VALUES (1)")
        .fails_as(ErrorKind::IntegrityConstraintViolation);
    guard.commit()?;
    assert_eq!(db.committed(), [1, 2]);
    Ok(())
}

fn a_table_without_transactions_dooms_none(db: &Database) -> Result<()> {
    let connection = db.set_up(&["CREATE TABLE t (a BIGINT PRIMARY KEY) ENGINE = MyISAM"]);
    begin_with(&connection, 1)?;
    insert(&connection, 1).fails_with("23");
    block(&connection, "INSERT INTO t VALUES (1)").fails_with("23");
    insert(&connection, 2)?;
    connection.commit()?;
    assert_eq!(db.committed(), [1, 2]);
    Ok(())
}

fn a_failed_block_as_the_first_step_loses_nothing(db: &Database) -> Result<()> {
    let connection = db.with_numbers([]);
    connection.set_auto_commit(false)?;
    run(&connection, "DO $$ BEGIN INSERT INTO t VALUES (1); RAISE 'no'; END $$")
        .fails_with("P0001");
    insert(&connection, 2)?;
    connection.commit()?;
    assert_eq!(db.committed(), [2]);
    Ok(())
}

fn a_deadlock_that_a_handler_hides_fails_the_commit(db: &Database) -> Result<()> {
    let (victim, winner) = (db.with_numbers([]), db.connect());
    let handler = "DECLARE EXIT HANDLER FOR SQLEXCEPTION INSERT INTO t VALUES (9)";
    run(
        &victim,
        &format!("CREATE PROCEDURE p(n INTEGER) BEGIN {handler}; INSERT INTO t VALUES (2); END"),
    )?;
    begin_with(&victim, 1)?;
    // The server rolls back the transaction that has written less.
    begin_with(&winner, 2)?;
    (10..30).try_for_each(|number| insert(&winner, number).map(drop))?;
    let waiting = "SELECT COUNT(*) FROM information_schema.processlist \
                   WHERE id = ? AND info LIKE 'INSERT%'";
    let (observer, session) = (db.connect(), db.session_of(&winner));
    thread::scope(|scope| {
        let other = scope.spawn(|| insert(&winner, 1));
        wait_until("it waits", || observer.query_one::<i64>(waiting, (session,)).unwrap() == 1);
        run(&victim, "CALL p(@row_count)")?;
        other.join().unwrap()
    })?;
    winner.rollback()?;
    victim.commit().fails_with("40000");
    db.assert_nothing_committed();
    Ok(())
}

fn a_failed_call_turns_auto_commit_on_again(db: &Database) -> Result<()> {
    const BODY: &str =
        "SET autocommit = 0; INSERT INTO t VALUES (1); INSERT INTO t VALUES (1); COMMIT";
    let connection = db.with_numbers([]);
    for (number, way) in (2..).zip([run, block]) {
        way(&connection, BODY).fails_naming("rolled back");
        insert(&connection, number)?;
    }
    assert_eq!(db.committed(), [2, 3]);
    run(
        &connection,
        "SET autocommit = 0; INSERT INTO t VALUES (4); COMMIT; CREATE TABLE u (a INTEGER)",
    )?;
    connection.close()
}

fn a_branch_that_sql_ends_is_no_loss(db: &Database) -> Result<()> {
    let connection = db.with_numbers([]);
    let xa = |verb: &str| format!("XA {verb} '{}'", db.name);
    run_all(
        &connection,
        &[&xa("START"), "INSERT INTO t VALUES (1)", "BEGIN NOT ATOMIC DO 0; END"],
    )?;
    run_all(&connection, &[&xa("END"), &xa("ROLLBACK"), "INSERT INTO t VALUES (2)"])?;
    run_all(&connection, &[&xa("START"), "INSERT INTO t VALUES (3)", &xa("END"), &xa("PREPARE")])?;
    let session = db.session_of(&connection);
    connection.close()?;
    db.wait_for_end_of(session);
    run(&db.connect(), &xa("COMMIT"))?;
    assert_eq!(db.committed(), [2, 3]);
    Ok(())
}

fn a_failure_right_after_a_block_does_not_lose_its_writes_in_silence(db: &Database) -> Result<()> {
    let connection = db.with_numbers([]);
    connection.set_auto_commit(false)?;
    let write =
        |number| run(&connection, &format!("DO $$BEGIN INSERT INTO t VALUES ({number}); END$$"));
    write(1)?;
    run(&connection, "SET TRANSACTION ISOLATION LEVEL SERIALIZABLE").fails_naming("aborted");
    connection.commit().fails_as(ErrorKind::TransactionRollback);
    for (number, failing) in
        [(2, "SET no_such_setting = 1"), (3, "LOCK missing"), (4, "SELECT 1 / 0")]
    {
        write(number)?;
        assert!(run(&connection, failing).is_err());
        connection.commit()?;
    }
    assert_eq!(db.committed(), [2, 3, 4]);
    Ok(())
}

fn a_definition_leaves_nothing_for_a_routine_to_lose(db: &Database) -> Result<()> {
    let connection = db.with_numbers([]);
    begin_with(&connection, 1)?;
    run_all(&connection, &["DROP TABLE IF EXISTS missing", "SELECT * FROM t"])?;
    block(&connection, "INSERT INTO t VALUES (2); ROLLBACK; INSERT INTO t VALUES (3)")?;
    connection.commit()?;
    assert_eq!(db.committed(), [1, 3]);
    Ok(())
}
