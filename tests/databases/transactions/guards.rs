//! Guards beside the user's own transaction SQL.

use odbridge::Result;

use super::{insert, run, run_all};
use crate::support::{Database, Failure};

on_all!(
    a_guard_is_a_savepoint_in_a_transaction_that_sql_began,
    a_dropped_guard_that_lost_its_savepoint_is_never_committed,
    a_rollback_past_a_guard_takes_its_place,
    a_guard_that_lost_its_savepoint_can_commit,
);
on!([mariadb]: a_guard_outlives_the_commit_of_a_definition, a_savepoint_guard_leaves_the_mode_to_sql);

fn a_guard_is_a_savepoint_in_a_transaction_that_sql_began(db: &Database) -> Result<()> {
    let connection = db.with_numbers([]);
    for (ending, stored) in [("ROLLBACK", vec![]), ("COMMIT", vec![1, 2, 4])] {
        run_all(&connection, &["BEGIN", "INSERT INTO t VALUES (1)"])?;
        let kept = connection.transaction()?;
        insert(&kept, 2)?;
        kept.commit()?;
        let dropped = connection.transaction()?;
        insert(&dropped, 3)?;
        drop(dropped);
        insert(&connection, 4)?;
        db.assert_nothing_committed();
        run(&connection, ending)?;
        assert_eq!(db.committed(), stored);
    }
    assert!(connection.get_auto_commit()?);
    Ok(())
}

fn a_dropped_guard_that_lost_its_savepoint_is_never_committed(db: &Database) -> Result<()> {
    let connection = db.with_numbers([]);
    for sql in ["RELEASE SAVEPOINT a", "ROLLBACK", "COMMIT"] {
        let outer = connection.transaction()?;
        run(&outer, "SAVEPOINT a")?;
        let inner = outer.transaction()?;
        run(&inner, sql)?;
        insert(&inner, 1)?;
        drop(inner);
        insert(&outer, 2).fails_with("25P02");
        outer.commit().fails_with("40000");
        db.assert_nothing_committed();
    }
    Ok(())
}

fn a_rollback_past_a_guard_takes_its_place(db: &Database) -> Result<()> {
    let connection = db.with_numbers([]);
    let outer = connection.transaction()?;
    run_all(&outer, &["INSERT INTO t VALUES (1)", "SAVEPOINT a"])?;
    let inner = outer.transaction()?;
    run_all(&inner, &["INSERT INTO t VALUES (2)", "ROLLBACK TO a", "INSERT INTO t VALUES (3)"])?;
    inner.rollback()?;
    insert(&outer, 4)?;
    outer.commit()?;
    assert_eq!(db.committed(), [1, 4]);
    Ok(())
}

fn a_guard_that_lost_its_savepoint_can_commit(db: &Database) -> Result<()> {
    let connection = db.with_numbers([]);
    let outer = connection.transaction()?;
    run(&outer, "SAVEPOINT a")?;
    let inner = outer.transaction()?;
    run_all(&inner, &["INSERT INTO t VALUES (1)", "RELEASE SAVEPOINT a"])?;
    inner.commit()?;
    outer.commit()?;

    run(&connection, "BEGIN")?;
    let guard = connection.transaction()?;
    run_all(&guard, &["INSERT INTO t VALUES (2)", "COMMIT"])?;
    guard.commit()?;
    assert_eq!(db.committed(), [1, 2]);
    Ok(())
}

fn a_guard_outlives_the_commit_of_a_definition(db: &Database) -> Result<()> {
    let connection = db.with_numbers([]);
    let outer = connection.transaction()?;
    insert(&outer, 1)?;
    let kept = outer.transaction()?;
    run_all(&kept, &["CREATE TABLE u (a INTEGER)", "INSERT INTO t VALUES (2)"])?;
    kept.commit()?;
    let empty = outer.transaction()?;
    run(&empty, "CREATE TABLE v (a INTEGER)")?;
    drop(empty);
    insert(&outer, 3)?;
    let dropped = outer.transaction()?;
    run_all(&dropped, &["CREATE TABLE w (a INTEGER)", "INSERT INTO t VALUES (4)"])?;
    drop(dropped);
    outer.commit().fails_with("40000");
    assert_eq!(db.committed(), [1, 2, 3]);
    Ok(())
}

fn a_savepoint_guard_leaves_the_mode_to_sql(db: &Database) -> Result<()> {
    let connection = db.with_numbers([]);
    run(&connection, "BEGIN")?;
    let guard = connection.transaction()?;
    run_all(&guard, &["SET autocommit = 0", "INSERT INTO t VALUES (1)", "SET autocommit = 1"])?;
    guard.commit()?;
    insert(&connection, 2)?;
    assert_eq!(db.committed(), [1, 2]);
    Ok(())
}
