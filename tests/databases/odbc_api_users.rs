//! Adopting odbc-api's connections, and lending ours to its statements.
//!
//! `scripts/check-wide` runs these again with odbc-api's feature `wide`.
#![cfg(feature = "odbc-api")]

use std::error::Error;

use odbridge::odbc_api::{self, Cursor, IntoParameter, handles::SqlChar};
use odbridge::{Connection, ErrorKind, Result, Value};

use crate::support::{Database, Failure, Url};

on_all!(
    an_adopted_connection_reads_and_writes,
    an_adopted_transaction_goes_on,
    a_transaction_that_sql_began_is_noticed,
    a_loan_that_writes_nothing_is_no_loss,
);
on_servers!(
    lent_statements_share_the_transaction,
    the_other_width_is_never_lent,
    a_panic_in_a_loan_closes_the_connection,
    lent_work_that_is_never_committed_is_reported,
);
on!([sqlite]:
    a_driver_without_transactions_is_not_adopted,
    a_rollback_lent_on_sqlite_is_never_taken_for_a_commit,
    writes_lent_on_sqlite_that_escape_the_transaction_are_reported,
);
on!([mariadb]: a_lent_rollback_fails_the_commit);
on!([postgresql]:
    an_adopted_connections_options_change_no_number,
    no_protocol_lets_an_adopted_commit_lose_work,
    a_lent_failure_is_never_committed_over,
    a_transaction_that_a_loan_replaces_is_noticed,
);

const IS_WIDE: bool = size_of::<SqlChar>() == 2;

fn theirs(url: &Url) -> odbc_api::Connection<'static> {
    let environment = odbc_api::environment().unwrap();
    // MariaDB Connector/ODBC 3.1.15 reads on past the given length, to the next NUL.
    let text = url.connection_string() + "\0";
    environment.connect_with_connection_string(&text, <_>::default()).unwrap()
}

fn lendable(db: &Database) -> Url {
    db.url.with("odbridge.charset", if IS_WIDE { "utf-16" } else { "utf-8" })
}

fn an_adopted_connection_reads_and_writes(db: &Database) -> Result<()> {
    db.set_up(&["CREATE TABLE t (a BIGINT PRIMARY KEY, b $TEXT)"]);
    let connection = Connection::adopt(theirs(&db.url))?;
    // MariaDB's wide calls give an error for long text that is not ASCII, as docs/limits.md says.
    let text = if IS_WIDE { db.pick("é語🦀", "é語🦀", "ascii") } else { "é語🦀" };
    let rows = Vec::from_iter((0..40).map(|n| (i64::MAX - n, text.repeat(n as usize * 50))));
    let mut insert = connection.prepare_statement("INSERT INTO t VALUES (?, ?)")?;
    for row in &rows {
        insert.set_parameters(row.clone())?;
        insert.add_batch()?;
    }
    assert_eq!(insert.execute_batch()?, [1; 40]);
    for reader in [&connection, &db.connect()] {
        assert!(reader.query_all::<(i64, String)>("SELECT * FROM t ORDER BY a DESC", ())? == rows);
    }
    // The dialect is the database's own.
    assert_eq!(connection.query_one::<i32>("SELECT {fn LOCATE('語', 'é語')}", ())?, 2);
    let repeated = connection.execute("INSERT INTO t (a) VALUES (?)", (i64::MAX,));
    repeated.fails_as(ErrorKind::IntegrityConstraintViolation);
    Ok(())
}

fn an_adopted_transaction_goes_on(db: &Database) -> Result<()> {
    db.with_numbers([]);
    for commit in [false, true] {
        let old = theirs(&db.url);
        old.set_autocommit(false).unwrap();
        old.execute("INSERT INTO t VALUES (1)", (), None).unwrap();
        let connection = Connection::adopt(old)?;
        assert!(!connection.get_auto_commit()?);
        assert_eq!(connection.get_meta_data()?.supports_savepoints()?, db.pick(true, false, true));
        connection.execute("INSERT INTO t VALUES (2)", ())?;
        db.assert_nothing_committed();
        if commit { connection.commit() } else { connection.close() }?;
    }
    assert_eq!(db.committed(), [1, 2]);
    Ok(())
}

fn a_transaction_that_sql_began_is_noticed(db: &Database) -> Result<()> {
    db.with_numbers([]);
    let old = theirs(&db.url);
    for sql in ["BEGIN", "INSERT INTO t VALUES (1)"] {
        old.execute(sql, (), None).unwrap();
    }
    Connection::adopt(old)?.close().fails_with("25000");
    db.assert_nothing_committed();
    Ok(())
}

fn an_adopted_connections_options_change_no_number(db: &Database) -> Result<()> {
    let url = db.url.with("TrueIsMinus1", 1).with("BI", 8).with("NumericAs", 8);
    let connection = Connection::adopt(theirs(&url.with("UseDeclareFetch", 1).with("Fetch", 2)))?;
    let sql = "SELECT true, 9223372036854775807, 0.12345678901234567891 FROM generate_series(1, 5)";
    let exact = Value::Decimal("0.12345678901234567891".parse().unwrap());
    let row = (Value::Boolean(true), Value::Integer(i64::MAX), exact);
    assert_eq!(connection.query_all::<(Value, Value, Value)>(sql, ())?, vec![row; 5]);
    Ok(())
}

/// After an error the driver aborts, rolls everything back, or undoes only the statement.
fn no_protocol_lets_an_adopted_commit_lose_work(db: &Database) -> Result<()> {
    db.with_numbers([]);
    for (protocol, is_kept) in [("7.4-0", false), ("7.4-1", false), ("7.4-2", true)] {
        let old = theirs(&db.url.with("Protocol", protocol));
        old.set_autocommit(false).unwrap();
        old.execute("INSERT INTO t VALUES (1)", (), None).unwrap();
        let connection = Connection::adopt(old)?;
        connection.execute("INSERT INTO t VALUES (1)", ()).fails();
        assert_eq!(connection.commit().is_ok(), is_kept, "{protocol}");
        assert_eq!(db.committed().len(), usize::from(is_kept), "{protocol}");
    }
    Ok(())
}

fn lent_statements_share_the_transaction(db: &Database) -> Result<()> {
    db.with_numbers([]);
    let connection = lendable(db).connect()?;
    let guard = connection.transaction()?;
    guard.execute("INSERT INTO t VALUES (1)", ())?;
    let text = guard.with_odbc_api(|lent| {
        lent.execute("INSERT INTO t SELECT a + ? FROM t", &1, None)?;
        let mut statement = lent.preallocate()?;
        let sql = db.pick("SELECT ?", "SELECT CAST(? AS text)", "SELECT ?");
        let mut rows = statement.execute(sql, &"é語".into_parameter())?.unwrap();
        let (mut row, mut text) = (rows.next_row()?.unwrap(), Vec::new());
        if IS_WIDE {
            let mut wide = Vec::new();
            row.get_wide_text(1, &mut wide)?;
            return Ok(String::from_utf16(&wide).unwrap());
        }
        row.get_text(1, &mut text).map(|_| String::from_utf8(text).unwrap())
    })?;
    assert_eq!(text, "é語");
    db.assert_nothing_committed();
    guard.commit()?;
    assert_eq!(db.committed(), [1, 2]);

    let failure = connection
        .with_odbc_api(|lent| lent.execute("INSERT INTO t VALUES (1)", (), None).map(drop));
    let error = failure.fails_as(ErrorKind::IntegrityConstraintViolation);
    assert!(error.source().unwrap().is::<odbc_api::Error>());
    Ok(())
}

fn a_lent_failure_is_never_committed_over(db: &Database) -> Result<()> {
    db.with_numbers([]);
    for dialect in ["postgresql", "generic"] {
        let url =
            lendable(db).with("odbridge.driver", "psqlodbc").with("odbridge.dialect", dialect);
        let connection = with_a_write(&url)?;
        // Only the database's own dialect knows that a savepoint could still save it.
        let outcome = swallow(&connection, "INSERT INTO t VALUES (1)");
        assert_eq!(outcome.is_ok(), dialect == "postgresql");
        connection.commit().fails_with("40000");
    }
    db.assert_nothing_committed();
    Ok(())
}

fn with_a_write(url: &Url) -> Result<Connection> {
    let connection = url.connect()?;
    connection.set_auto_commit(false)?;
    connection.execute("INSERT INTO t VALUES (1)", ())?;
    Ok(connection)
}

/// Runs `sql`, and keeps its outcome from the bridge.
fn swallow(connection: &Connection, sql: &str) -> Result<()> {
    swallow_each(connection, &[sql])
}

fn swallow_each(connection: &Connection, statements: &[&str]) -> Result<()> {
    connection.with_odbc_api(|lent| {
        statements.iter().for_each(|sql| drop(lent.execute(sql, (), None)));
        Ok(())
    })
}

fn a_transaction_that_a_loan_replaces_is_noticed(db: &Database) -> Result<()> {
    const NEXT: &str = "INSERT INTO t VALUES (2)";
    db.with_numbers([]);
    let adopted = Connection::adopt(theirs(&db.url.with("Protocol", "7.4-1")))?;
    let own = lendable(db).connect()?;
    for (connection, ending) in [(adopted, "INSERT INTO t VALUES (1)"), (own, "ROLLBACK")] {
        connection.set_auto_commit(false)?;
        connection.execute("INSERT INTO t VALUES (1)", ())?;
        swallow_each(&connection, &[ending, NEXT]).fails_with("40000");
        connection.commit().fails_with("40000");
        db.assert_nothing_committed();
    }
    let connection = with_a_write(&lendable(db))?;
    swallow_each(&connection, &["COMMIT", NEXT])?;
    connection.commit()?;
    assert_eq!(db.committed(), [1, 2]);
    Ok(())
}

fn a_loan_that_writes_nothing_is_no_loss(db: &Database) -> Result<()> {
    db.with_numbers([]);
    let connection = lendable(db).connect()?;
    connection.set_auto_commit(false)?;
    for id in [1, 2] {
        for statements in [&[][..], &["SELECT 1"], &[]] {
            swallow_each(&connection, statements)?;
        }
        connection.execute("INSERT INTO t VALUES (?)", (id,))?;
    }
    connection.commit()?;
    assert_eq!(db.committed(), [1, 2]);
    Ok(())
}

fn writes_lent_on_sqlite_that_escape_the_transaction_are_reported(db: &Database) -> Result<()> {
    db.with_numbers([1]);
    for (id, ending) in (2..).zip(["INSERT OR ROLLBACK INTO t VALUES (1)", "COMMIT", "ROLLBACK"]) {
        let connection = db.url.connect()?;
        connection.set_auto_commit(false)?;
        let write = format!("INSERT INTO t VALUES ({id})");
        swallow_each(&connection, &[ending, &write]).fails_with("40003");
        connection.rollback()?;
        connection.execute("INSERT INTO t VALUES (9)", ())?;
        connection.rollback()?;
    }
    assert_eq!(db.committed(), [1, 2, 3, 4]);
    Ok(())
}

fn a_rollback_lent_on_sqlite_is_never_taken_for_a_commit(db: &Database) -> Result<()> {
    const SQL: &str = "INSERT OR ROLLBACK INTO t VALUES (1)";
    db.with_numbers([]);
    let connection = with_a_write(&db.url)?;
    connection.with_odbc_api(|lent| lent.execute(SQL, (), None).map(drop)).fails_with("40003");
    connection.commit().fails_with("40003");
    let connection = with_a_write(&db.url)?;
    swallow(&connection, SQL).fails_with("40003");
    connection.commit().fails_with("40003");
    db.assert_nothing_committed();
    Ok(())
}

fn a_lent_rollback_fails_the_commit(db: &Database) -> Result<()> {
    db.with_numbers([]);
    let connection = with_a_write(&lendable(db))?;
    swallow(&connection, "BEGIN NOT ATOMIC ROLLBACK; INSERT INTO t VALUES (2); END")
        .fails_with("40000");
    connection.commit().fails_with("40000");
    db.assert_nothing_committed();
    Ok(())
}

fn lent_work_that_is_never_committed_is_reported(db: &Database) -> Result<()> {
    db.with_numbers([]);
    let connection = lendable(db).connect()?;
    swallow(&connection, "BEGIN")?;
    swallow(&connection, "INSERT INTO t VALUES (1)")?;
    connection.close().fails_with("25000");
    db.assert_nothing_committed();
    Ok(())
}

fn a_driver_without_transactions_is_not_adopted(db: &Database) -> Result<()> {
    Connection::adopt(theirs(&db.url.with("NoTXN", 1))).fails_naming("NoTXN");
    Ok(())
}

fn the_other_width_is_never_lent(db: &Database) -> Result<()> {
    let connection =
        db.url.with("odbridge.charset", if IS_WIDE { "utf-8" } else { "utf-16" }).connect()?;
    connection.with_odbc_api(|_| Ok(())).fails_naming("odbridge.charset=");
    Ok(())
}

fn a_panic_in_a_loan_closes_the_connection(db: &Database) -> Result<()> {
    let connection = lendable(db).connect()?;
    connection.with_odbc_api::<()>(|_| panic!("as odbc-api does")).fails_naming("panic");
    assert!(connection.is_closed());
    Ok(())
}
