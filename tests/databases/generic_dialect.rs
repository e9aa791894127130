//! The dialect for unknown drivers, tried on the known ones.

use std::time::Duration;

use odbridge::{Connection, Date, DateTime, DriverManager, ErrorKind, Properties, Result};

use crate::support::{Database, Failure};

on_all!(
    values_round_trip,
    long_values_are_whole,
    transactions_and_batches_work,
    escapes_and_limits_work,
);
on_servers!(a_timeout_works, a_lost_connection_fails_the_commit);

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
    let sql = "SELECT {d '2031-01-02'}, {fn ABS(-3)}";
    assert_eq!(connection.query_one::<(Date, i32)>(sql, ())?, (Date::constant(2031, 1, 2), 3));
    assert!(connection.native_sql(sql)?.to_uppercase().contains("ABS("));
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
