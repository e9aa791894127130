//! One set of savepoints, for SQL and the API.

use odbridge::{Concurrency, Connection, Result, StatementOptions};

use super::{begin_with, insert, run};
use crate::support::{Database, Failure};

on_all!(
    sql_and_the_api_share_their_savepoints,
    a_name_is_any_text_and_hides_no_held_savepoint,
    a_missing_savepoint_harms_nothing,
);
on!([postgresql]: released_savepoints_keep_no_lock);
on!([mariadb]: a_routine_knows_a_savepoint_by_its_name);

fn sql_and_the_api_share_their_savepoints(db: &Database) -> Result<()> {
    let connection = db.with_numbers([]);
    begin_with(&connection, 1)?;
    let outer = connection.set_savepoint_named("Outer1")?;
    insert(&connection, 2)?;
    run(&connection, "SAVEPOINT middle")?;
    let inner = connection.set_savepoint()?;
    insert(&connection, 3)?;
    run(&connection, "ROLLBACK TO middle")?;
    connection.rollback_to(&inner).fails_with("3B001");
    run(&connection, "ROLLBACK TO SAVEPOINT Outer1")?;
    run(&connection, "RELEASE SAVEPOINT middle").fails_with("3B001");
    insert(&connection, 4)?;
    connection.rollback_to(&outer)?;
    insert(&connection, 5)?;
    run(&connection, "RELEASE SAVEPOINT Outer1")?;
    connection.rollback_to(&outer).fails_with("3B001");
    connection.commit()?;
    assert_eq!(db.committed(), [1, 5]);
    Ok(())
}

fn a_name_is_any_text_and_hides_no_held_savepoint(db: &Database) -> Result<()> {
    let connection = db.with_numbers([]);
    let long = "x".repeat(70);
    for name in ["twice", "a b?; {c}", "odbridge_statement", &long] {
        begin_with(&connection, 1)?;
        let first = connection.set_savepoint_named(name)?;
        insert(&connection, 2)?;
        connection.set_savepoint_named(name)?;
        insert(&connection, 3)?;
        let quoted = connection.quote_identifier(name)?;
        run(&connection, &format!("SAVEPOINT {quoted}"))?;
        insert(&connection, 4)?;
        run(&connection, &format!("ROLLBACK TO SAVEPOINT {quoted}"))?;
        assert_eq!(connection.query_one::<i64>("SELECT MAX(a) FROM t", ())?, 3, "{name}");
        connection.rollback_to(&first)?;
        assert_eq!(connection.query_one::<i64>("SELECT MAX(a) FROM t", ())?, 1, "{name}");
        connection.rollback()?;
    }
    Ok(())
}

fn a_missing_savepoint_harms_nothing(db: &Database) -> Result<()> {
    let connection = db.with_numbers([]);
    begin_with(&connection, 1)?;
    run(&connection, "ROLLBACK TO SAVEPOINT nowhere").fails_with("3B001");
    insert(&connection, 2)?;
    run(&connection, "RELEASE SAVEPOINT nowhere").fails_with("3B001");
    insert(&connection, 3)?;
    run(&connection, "SAVEPOINT select").fails_with("42");
    run(&connection, "COMMIT AND THEN").fails_with("42");
    connection.commit()?;
    assert_eq!(db.committed(), [1, 2, 3]);
    Ok(())
}

fn released_savepoints_keep_no_lock(db: &Database) -> Result<()> {
    const LOCKS: &str =
        "SELECT COUNT(*) FROM pg_locks WHERE pid = pg_backend_pid() AND locktype = 'transactionid'";
    let connection = db.with_numbers([0]);
    let ways: [fn(&Connection, i64) -> Result<()>; 5] = [
        |connection, number| insert(connection, number).map(drop),
        |connection, number| {
            let nested = connection.transaction()?;
            insert(&nested, number)?;
            if number % 2 == 0 { nested.commit() } else { nested.rollback() }
        },
        |connection, number| {
            run(connection, "SAVEPOINT s")?;
            insert(connection, number)?;
            run(connection, "RELEASE s")
        },
        |connection, _| {
            let options = StatementOptions::new().concurrency(Concurrency::Updatable);
            let statement = connection.create_statement_with(options)?;
            let mut rows = statement.execute_query("SELECT a FROM t WHERE a = 0")?;
            assert!(rows.next()?);
            rows.update_long(1, 0)?;
            rows.update_row()
        },
        |connection, _| {
            let mut update = connection.prepare_statement("UPDATE t SET a = a WHERE a = ?")?;
            (0..20).try_for_each(|_| update.add_batch_with((0,)))?;
            update.execute_batch().map(drop)
        },
    ];
    for (place, way) in ways.iter().enumerate() {
        let whole = connection.transaction()?;
        (1..=60).try_for_each(|number| way(&whole, number))?;
        assert_eq!(whole.query_one::<i64>(LOCKS, ())?, 1, "way {place}");
    }
    Ok(())
}

fn a_routine_knows_a_savepoint_by_its_name(db: &Database) -> Result<()> {
    let connection = db.with_numbers([]);
    begin_with(&connection, 1)?;
    connection.set_savepoint_named("here")?;
    insert(&connection, 2)?;
    run(&connection, "BEGIN NOT ATOMIC ROLLBACK TO here; END")?;
    connection.commit()?;
    assert_eq!(db.committed(), [1]);
    Ok(())
}
