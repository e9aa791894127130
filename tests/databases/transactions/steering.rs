//! Transactions that the user steers with SQL.

use odbridge::{ErrorKind, Result};

use super::{begin_with, insert, run, run_all, run_prepared};
use crate::support::{Database, Failure};

on_all!(
    prepared_transaction_sql_does_what_it_says,
    the_api_ends_a_transaction_that_sql_began,
    a_rollback_with_nothing_open_harms_no_later_statement,
);
on_servers!(chained_endings_keep_each_transaction_apart);
on!([postgresql]:
    what_cannot_run_in_a_subtransaction_runs,
    a_late_set_transaction_aborts_as_in_psql,
    a_transaction_can_be_prepared_by_sql,
    upkeep_runs_outside_a_transaction,
);
on!([mariadb]: a_commit_means_what_the_session_says, a_question_changes_nothing_that_the_next_statement_sees);

fn prepared_transaction_sql_does_what_it_says(db: &Database) -> Result<()> {
    let connection = db.with_numbers([1]);
    run_prepared(&connection, "BEGIN; DELETE FROM t; ROLLBACK")?;
    let (mut begin, mut rollback) =
        (connection.prepare_statement("BEGIN")?, connection.prepare_statement("ROLLBACK")?);
    for number in 2..5 {
        begin.execute()?;
        insert(&connection, number)?;
        insert(&connection, number).fails_with("23");
        insert(&connection, -number)?;
        rollback.execute()?;
    }
    assert_eq!(db.committed(), [1]);
    let mut script = connection.prepare_statement("BEGIN; INSERT INTO t VALUES (?); COMMIT")?;
    script.set_int(1, 7)?;
    script.execute()?;
    assert_eq!(db.committed(), [1, 7]);
    connection.close()
}

fn the_api_ends_a_transaction_that_sql_began(db: &Database) -> Result<()> {
    let connection = db.with_numbers([]);
    run_all(&connection, &["BEGIN", "INSERT INTO t VALUES (1)"])?;
    assert!(connection.get_auto_commit()?);
    connection.rollback()?;
    run_all(&connection, &["BEGIN", "INSERT INTO t VALUES (2)"])?;
    connection.commit()?;
    connection.commit().fails_with("25000");
    assert_eq!(db.committed(), [2]);
    Ok(())
}

fn a_rollback_with_nothing_open_harms_no_later_statement(db: &Database) -> Result<()> {
    let connection = db.with_numbers([]);
    assert_eq!(run(&connection, "ROLLBACK").is_ok(), db.pick(false, true, true));
    (0..20).try_for_each(|number| insert(&connection, number).map(drop))?;
    assert_eq!(db.committed().len(), 20);
    Ok(())
}

fn chained_endings_keep_each_transaction_apart(db: &Database) -> Result<()> {
    let connection = db.with_numbers([]);
    for manual in [false, true] {
        connection.execute("DELETE FROM t", ())?;
        if manual { connection.set_auto_commit(false) } else { run(&connection, "BEGIN") }?;
        for (number, ending) in
            [(1, "COMMIT AND CHAIN"), (2, "ROLLBACK AND CHAIN"), (3, "COMMIT WORK AND CHAIN")]
        {
            insert(&connection, number)?;
            insert(&connection, number).fails_with("23");
            run_prepared(&connection, ending)?;
        }
        insert(&connection, 4)?;
        run(&connection, "ROLLBACK AND NO CHAIN")?;
        connection.set_auto_commit(true)?;
        insert(&connection, 5)?;
        assert_eq!(db.committed(), [1, 3, 5]);
    }
    Ok(())
}

fn what_cannot_run_in_a_subtransaction_runs(db: &Database) -> Result<()> {
    let connection = db.with_numbers([]);
    run(
        &connection,
        "CREATE FUNCTION share() RETURNS text LANGUAGE sql RETURN pg_export_snapshot()",
    )?;
    connection.set_auto_commit(false)?;
    run_all(&connection, &["SET LOCAL lock_timeout = 1000", "LOCK t IN ACCESS SHARE MODE"])?;
    run_prepared(&connection, "SET LOCAL transaction_isolation = 'repeatable read'")?;
    insert(&connection, 1)?;
    for export in ["SELECT pg_export_snapshot()", "SELECT share()"] {
        let snapshot: String = connection.query_one(export, ())?;
        let other = db.connect();
        run_all(&other, &["BEGIN", "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ"])?;
        run(&other, &format!("SET TRANSACTION SNAPSHOT '{snapshot}'"))?;
        assert_eq!(other.query_one::<i64>("SELECT COUNT(*) FROM t", ())?, 0);
    }
    run(&connection, "CREATE TABLE u (a INTEGER)")?;
    run(&connection, "SELECT set_config('transaction_read_only', 'on', true)")?;
    insert(&connection, 2).fails_with("25006");
    insert(&connection, 2).fails_with("25006");
    connection.commit()?;
    assert_eq!(db.committed(), [1]);
    run_all(&connection, &["TRUNCATE u", "COPY u FROM PROGRAM 'echo 1' WITH (FREEZE)"])
}

fn a_late_set_transaction_aborts_as_in_psql(db: &Database) -> Result<()> {
    let connection = db.with_numbers([]);
    begin_with(&connection, 1)?;
    run(&connection, "SET TRANSACTION ISOLATION LEVEL SERIALIZABLE").fails_naming("aborted");
    insert(&connection, 2).fails_with("25P02");
    run(&connection, "COMMIT AND CHAIN").fails_as(ErrorKind::TransactionRollback);
    db.assert_nothing_committed();
    Ok(())
}

fn a_transaction_can_be_prepared_by_sql(db: &Database) -> Result<()> {
    let connection = db.with_numbers([]);
    for (number, ending) in [(1, "ROLLBACK"), (2, "COMMIT")] {
        run(&connection, "BEGIN")?;
        insert(&connection, number)?;
        run(&connection, &format!("PREPARE TRANSACTION '{}'", db.name))?;
        run(&connection, &format!("{ending} PREPARED '{}'", db.name))?;
        (10..15).try_for_each(|more| insert(&connection, number * more).map(drop))?;
    }
    assert_eq!(db.committed()[..2], [2, 10]);
    connection.close()
}

fn upkeep_runs_outside_a_transaction(db: &Database) -> Result<()> {
    let connection = db.with_numbers([]);
    connection.set_auto_commit(false)?;
    run_all(&connection, &["VACUUM t", "VACUUM ANALYZE t"])?;
    insert(&connection, 1)?;
    connection.rollback()?;
    db.assert_nothing_committed();
    Ok(())
}

fn a_commit_means_what_the_session_says(db: &Database) -> Result<()> {
    let connection = db.with_numbers([]);
    run_all(
        &connection,
        &["SET completion_type = CHAIN", "BEGIN", "INSERT INTO t VALUES (1)", "COMMIT"],
    )?;
    insert(&connection, 2)?;
    connection.close().fails_with("25000");
    assert_eq!(db.committed(), [1]);
    Ok(())
}

fn a_question_changes_nothing_that_the_next_statement_sees(db: &Database) -> Result<()> {
    let connection = db.with_numbers([]);
    run(&connection, "CREATE PROCEDURE p(n INTEGER) INSERT INTO t VALUES (n), (n + 1), (n + 2)")?;
    begin_with(&connection, 1)?;
    run(&connection, "CALL p(10)")?;
    assert_eq!(connection.query_one::<i64>("SELECT ROW_COUNT()", ())?, 3);
    run_all(&connection, &["CALL p(20)", "INSERT INTO t VALUES (ROW_COUNT())"])?;
    run(&connection, "CALL p(20)").fails_with("23");
    let (_, code, _): (String, i32, String) = connection.query_one("SHOW ERRORS", ())?;
    assert_eq!(code, 1062);
    connection.commit()?;
    assert_eq!(db.committed()[..3], [1, 3, 10]);
    Ok(())
}
