//! The dialect for unknown drivers, tried on the known ones.

use std::time::Duration;

use odbridge::{
    Connection, Date, DateTime, DriverManager, ErrorKind, JdbcType, Properties, Result,
};

use crate::support::{Database, Failure};

on_all!(
    values_round_trip,
    long_values_are_whole,
    transactions_and_batches_work,
    escapes_and_limits_work,
    a_function_runs_only_if_the_driver_lists_it,
);
on_servers!(a_timeout_works, a_lost_connection_fails_the_commit);
on!([postgresql]:
    an_aborted_transaction_fails_the_commit,
    a_failure_that_the_driver_cannot_undo_fails_the_commit,
);
on!([mariadb]: out_values_are_right_or_refused);

fn connect(db: &Database) -> Result<Connection> {
    db.url.with("odbridge.dialect", "generic").connect()
}

fn values_round_trip(db: &Database) -> Result<()> {
    type Row = (i64, f64, String, Vec<u8>, Date, DateTime, Option<i32>);
    db.set_up(&["CREATE TABLE t \
        (a BIGINT, b DOUBLE PRECISION, c VARCHAR(20), d $BLOB, e DATE, f $TIMESTAMP, g INTEGER)"]);
    let moment = DateTime::constant(2031, 1, 2, 3, 4, 5, 678_000_000);
    let row: Row = (i64::MIN, 0.25, "é語🦀".into(), vec![0, 255], moment.date(), moment, None);
    let properties = Properties::new().with("odbridge.dialect", "generic");
    let connection = DriverManager::get_connection_with(&db.url.text(), &properties)?;
    connection.execute("INSERT INTO t VALUES (?, ?, ?, ?, ?, ?, ?)", row.clone())?;
    assert_eq!(connection.query_one::<Row>("SELECT * FROM t", ())?, row);
    assert_eq!(db.connect().query_one::<Row>("SELECT * FROM t", ())?, row);
    connection.query_one::<i32>("SELECT a FROM t", ()).fails_with("22003");
    Ok(())
}

fn long_values_are_whole(db: &Database) -> Result<()> {
    db.set_up(&["CREATE TABLE t (id INTEGER, a $TEXT, b $TEXT)"]);
    let connection = connect(db)?;
    let rows: Vec<_> = (0..)
        .zip([1, 100_000, 0, 9000, 2])
        .map(|(id, length)| (id, format!("{id}é").repeat(length), "x".repeat(length)))
        .collect();
    for row in &rows {
        connection.execute("INSERT INTO t VALUES (?, ?, ?)", row.clone())?;
    }
    let sql = "SELECT id, a, b FROM t ORDER BY id";
    assert!(connection.query_all::<(i32, String, String)>(sql, ())? == rows);
    Ok(())
}

fn transactions_and_batches_work(db: &Database) -> Result<()> {
    db.with_numbers([]);
    let connection = connect(db)?;
    assert!(connection.is_valid(Duration::ZERO));
    connection.set_auto_commit(false)?;
    connection.execute("INSERT INTO t VALUES (9)", ())?;
    connection.rollback()?;
    let mut insert = connection.prepare_statement("INSERT INTO t VALUES (?)")?;
    for number in [1, 2, 2, 3] {
        insert.set_int(1, number)?;
        insert.add_batch()?;
    }
    assert_eq!(insert.execute_batch().fails().update_counts(), Some(&[1, 1][..]));
    assert_eq!(connection.execute("DELETE FROM t WHERE a = 9", ())?, 0);
    connection.commit()?;
    assert_eq!(db.committed(), [1, 2]);
    Ok(())
}

fn escapes_and_limits_work(db: &Database) -> Result<()> {
    db.with_numbers(1..=5);
    let connection = connect(db)?;
    let date = connection.query_one::<Date>("SELECT {d '2031-01-02'}", ())?;
    assert_eq!(date, Date::constant(2031, 1, 2));
    let statement = connection.create_statement()?;
    statement.set_max_rows(2)?;
    let rows = statement.execute_query("SELECT a FROM t ORDER BY a")?;
    assert_eq!(rows.into_rows::<i64>().collect::<Result<Vec<_>>>()?, [1, 2]);
    Ok(())
}

fn a_timeout_works(db: &Database) -> Result<()> {
    let statement = connect(db)?.create_statement()?;
    statement.set_query_timeout(Duration::from_millis(300))?;
    statement.execute_query(db.endless_query()).fails_as(ErrorKind::Timeout);
    Ok(())
}

fn a_lost_connection_fails_the_commit(db: &Database) -> Result<()> {
    db.with_numbers([]);
    let connection = connect(db)?;
    let session = db.session_of(&connection);
    connection.set_auto_commit(false)?;
    connection.execute("INSERT INTO t VALUES (1)", ())?;
    db.kill(session);
    connection.execute("INSERT INTO t VALUES (2)", ()).fails();
    connection.commit().fails_with("08");
    db.assert_nothing_committed();
    Ok(())
}

/// SQLite's driver lists none, and the database's own LOG is to base 10.
fn a_function_runs_only_if_the_driver_lists_it(db: &Database) -> Result<()> {
    let connection = connect(db)?;
    let functions = connection.get_meta_data()?.get_numeric_functions()?;
    let is_listed = functions.split(',').any(|name| name == "LOG");
    assert_eq!(is_listed, db.pick(false, true, true));
    let log = connection.query_one::<f64>("SELECT {fn log(10)}", ());
    if is_listed {
        assert!((log? - std::f64::consts::LN_10).abs() < 1e-12);
    } else {
        log.fails_with("0A000");
    }
    assert_eq!(connection.query_one::<String>("SELECT '{fn LOG(1)}'", ())?, "{fn LOG(1)}");
    Ok(())
}

/// With this protocol the driver leaves the transaction aborted, and would report a commit.
fn an_aborted_transaction_fails_the_commit(db: &Database) -> Result<()> {
    db.with_numbers([]);
    let url = db.url.with("odbridge.dialect", "generic").with("Protocol", "7.4-0");
    let connection = url.connect()?;
    connection.set_auto_commit(false)?;
    connection.execute("INSERT INTO t VALUES (1)", ())?;
    connection.execute("INSERT INTO t VALUES (1)", ()).fails_with("40000");
    connection.commit().fails_with("40000");
    db.assert_nothing_committed();
    Ok(())
}

fn a_failure_that_the_driver_cannot_undo_fails_the_commit(db: &Database) -> Result<()> {
    db.with_numbers([]);
    let connection = connect(db)?;
    connection.set_auto_commit(false)?;
    connection.execute("INSERT INTO t VALUES (1)", ())?;
    connection.execute("VACUUM t", ()).fails();
    connection.commit().fails_with("40000");
    db.assert_nothing_committed();
    Ok(())
}

/// The driver writes UTF-8 into a buffer that was bound for UTF-16.
fn out_values_are_right_or_refused(db: &Database) -> Result<()> {
    db.set_up(&["CREATE PROCEDURE p(a INTEGER, OUT b DECIMAL(5,2)) SET b = a * 1.25"]);
    let call = |charset| {
        let url = db.url.with("odbridge.dialect", "generic").with("odbridge.charset", charset);
        let mut call = url.connect()?.prepare_call("{call p(?, ?)}")?;
        call.register_out_parameter("b", JdbcType::Decimal)?;
        call.set_int("a", 3)?;
        call.execute()?;
        call.get::<String>("b")
    };
    assert_eq!(call("utf-8")?, "3.75");
    call("utf-16").fails_naming("odbridge.charset=utf-8");
    Ok(())
}
