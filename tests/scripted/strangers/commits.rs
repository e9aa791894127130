//! After an error, the earlier work is found to be there, or counts as lost.

use odbridge::{Connection, ErrorKind, Result};

use super::{NO_SAVEPOINTS, stored, stranger};
use crate::checks::Failure;

/// A repeated value fails its statement. A NULL also rolls the transaction back, and says nothing of it.
const TABLE: &str = "CREATE TABLE t (a INT UNIQUE NOT NULL ON CONFLICT ROLLBACK)";

fn insert(connection: &Connection, value: Option<i32>) -> Result<i64> {
    connection.execute("INSERT INTO t VALUES (?)", (value,))
}

#[test]
fn a_savepoint_tells_an_error_that_ends_the_transaction_from_one_that_does_not() -> Result<()> {
    let (script, connection) = stranger("", TABLE)?;
    connection.set_auto_commit(false)?;
    insert(&connection, Some(1))?;
    for next in [2, 3] {
        insert(&connection, Some(1)).fails_as(ErrorKind::IntegrityConstraintViolation);
        insert(&connection, Some(next))?;
    }
    connection.commit()?;
    insert(&connection, Some(4))?;
    insert(&connection, None).fails_as(ErrorKind::TransactionRollback);
    insert(&connection, Some(5)).fails_as(ErrorKind::TransactionRollback);
    connection.commit().fails_as(ErrorKind::TransactionRollback);
    insert(&connection, Some(6))?;
    connection.commit()?;
    assert_eq!(stored(&script)?, [1, 2, 3, 6]);
    Ok(())
}

#[test]
fn that_costs_one_statement_a_transaction_and_spares_the_users_savepoints() -> Result<()> {
    let (script, connection) = stranger("", TABLE)?;
    connection.set_auto_commit(false)?;
    let before = script.logged("sql").len();
    connection.query_one::<i32>("SELECT COUNT(*) FROM t", ())?;
    (1..=3).try_for_each(|value| insert(&connection, Some(value)).map(drop))?;
    assert_eq!(script.logged("sql").len() - before, 1 + 3 + 1);
    let savepoint = connection.set_savepoint()?;
    insert(&connection, Some(4))?;
    insert(&connection, Some(4)).fails_as(ErrorKind::IntegrityConstraintViolation);
    connection.rollback_to(&savepoint)?;
    connection.commit()?;
    assert_eq!(stored(&script)?, [1, 2, 3]);
    Ok(())
}

#[test]
fn without_savepoints_the_work_is_given_up_unless_the_user_knows_better() -> Result<()> {
    for (key, kept) in [("", &[][..]), ("odbridge.errors_keep_transaction=true", &[1])] {
        let (script, connection) = stranger(&format!("{NO_SAVEPOINTS};{key}"), TABLE)?;
        connection.set_auto_commit(false)?;
        // Nothing is at stake in the first, and the second never reaches the database.
        insert(&connection, None).fails_as(ErrorKind::IntegrityConstraintViolation);
        insert(&connection, Some(1))?;
        connection.execute("INSERT INTO t VALUES (?)", ("\0",)).fails_as(ErrorKind::Data);
        let error = insert(&connection, Some(1)).fails();
        assert!(error.chain().any(|it| it.kind() == ErrorKind::IntegrityConstraintViolation));
        assert_eq!(error.kind() == ErrorKind::TransactionRollback, kept.is_empty());
        assert_eq!(connection.commit().is_err(), kept.is_empty());
        assert_eq!(stored(&script)?, kept);
    }
    Ok(())
}

#[test]
fn a_rollback_to_a_savepoint_that_would_undo_everything_is_refused() -> Result<()> {
    let (script, connection) = stranger("rewrite={ROLLBACK TO=>ROLLBACK; BEGIN --}", TABLE)?;
    connection.set_auto_commit(false)?;
    insert(&connection, Some(1))?;
    connection.execute("SAVEPOINT here", ())?;
    connection.execute("ROLLBACK TO SAVEPOINT here", ()).fails_as(ErrorKind::FeatureNotSupported);
    connection.commit()?;
    assert_eq!(stored(&script)?, [1]);
    Ok(())
}

#[test]
fn a_parameter_that_the_driver_cut_is_never_committed() -> Result<()> {
    let (script, connection) = stranger("warnings=1;warning_state=01004", TABLE)?;
    connection.set_auto_commit(false)?;
    insert(&connection, Some(1)).fails_with("22001");
    connection.commit().fails();
    assert!(stored(&script)?.is_empty());
    Ok(())
}
