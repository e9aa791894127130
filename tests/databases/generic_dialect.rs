//! The dialect for unknown drivers, tried on the known ones.

use std::time::Duration;

use odbridge::jiff::tz::Offset;
use odbridge::{
    Connection, Date, DateTime, DriverManager, ErrorKind, JdbcType, OffsetDateTime, Properties,
    Result,
};

use crate::support::{Database, Failure};

on_all!(
    values_round_trip,
    long_values_are_whole,
    transactions_and_batches_work,
    escapes_and_limits_work,
    a_function_runs_only_if_the_driver_lists_it,
    no_value_is_cut_in_a_block,
    a_long_batch_has_true_counts,
);
on_servers!(a_timeout_works, a_lost_connection_fails_the_commit);
on!([postgresql]:
    an_aborted_transaction_fails_the_commit,
    a_failure_that_the_driver_cannot_undo_fails_the_commit,
    an_instant_is_right_or_refused_in_any_zone,
    a_date_that_may_be_a_stand_in_comes_with_a_warning,
    a_function_escape_is_right_or_refused,
    transaction_sql_keeps_its_work_or_fails,
    a_write_by_a_query_is_not_lost_unseen,
    a_commit_of_unknown_outcome_is_not_repeated,
);
on!([mariadb]:
    a_table_that_cannot_undo_gets_each_entry_once,
    what_a_rollback_left_is_neither_repeated_nor_cut,
    out_values_are_right,
    an_error_among_later_rows_is_reported,
    text_is_stored_whole_in_either_width,
);
on!([sqlite]: a_double_of_15_digits_comes_with_a_warning);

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

/// No declared size holds these on SQLite, and psqlODBC makes one up for them.
fn no_value_is_cut_in_a_block(db: &Database) -> Result<()> {
    type Row = (i32, String, Option<DateTime>);
    let text = db.pick("VARCHAR(9)", "VARCHAR", "VARCHAR(2000)");
    let own = db.set_up(&[&format!("CREATE TABLE t (id INTEGER, a {text}, b $TIMESTAMP)")]);
    let row = |id: i32| -> Row {
        let start = if id % 97 == 96 { "é語".repeat(600) } else { String::new() };
        let at = DateTime::constant(2031, 1, 2, 3, 4, 5, id * 1_000);
        (id, format!("{start}{id}"), (id % 5 > 0).then_some(at))
    };
    let (rows, generic) = (Vec::from_iter((0..700).map(row)), connect(db)?);
    let mut insert = generic.prepare_statement("INSERT INTO t VALUES (?, ?, ?)")?;
    for row in &rows {
        insert.set_parameters(row.clone())?;
        insert.add_batch()?;
    }
    assert_eq!(insert.execute_batch()?, [1; 700]);
    for connection in [own, generic] {
        assert!(connection.query_all::<Row>("SELECT * FROM t ORDER BY id", ())? == rows);
    }
    Ok(())
}

/// Inserts 0 to 1,999 into `t`, but 1,500 twice. Returns how many entries took effect.
fn insert_with_a_repeat(connection: &Connection) -> Result<usize> {
    let mut insert = connection.prepare_statement("INSERT INTO t VALUES (?)")?;
    for number in (0..=1_500).chain(1_500..2_000) {
        insert.set_int(1, number)?;
        insert.add_batch()?;
    }
    let error = insert.execute_batch().fails_naming("batch entry 1502");
    let counts = error.update_counts().unwrap_or_default();
    assert!(counts.iter().all(|count| *count == 1));
    Ok(counts.len())
}

fn a_long_batch_has_true_counts(db: &Database) -> Result<()> {
    let own = db.set_up(&["CREATE TABLE IF NOT EXISTS t (a BIGINT PRIMARY KEY)"]);
    for auto_commit in [true, false] {
        let connection = connect(db)?;
        connection.set_auto_commit(auto_commit)?;
        assert_eq!(insert_with_a_repeat(&connection)?, 1_501);
        connection.set_auto_commit(true)?;
        assert_eq!(db.committed(), Vec::from_iter(0..=1_500));
        own.execute("DELETE FROM t", ())?;
    }
    Ok(())
}

fn a_table_that_cannot_undo_gets_each_entry_once(db: &Database) -> Result<()> {
    db.set_up(&["CREATE TABLE t (a BIGINT PRIMARY KEY) ENGINE=MyISAM"]);
    a_long_batch_has_true_counts(db)
}

/// Without probes there are no savepoints, and nothing shows beforehand that the table cannot undo.
fn what_a_rollback_left_is_neither_repeated_nor_cut(db: &Database) -> Result<()> {
    let own = db.set_up(&["CREATE TABLE t (a BIGINT, s VARCHAR(3)) ENGINE=MyISAM"]);
    let url = db.url.with("odbridge.dialect", "generic").with("odbridge.probes", "false");
    // The last entry runs by itself, and the others in an array.
    for too_long in [15, 19] {
        let connection = url.connect()?;
        let mut insert = connection.prepare_statement("INSERT INTO t VALUES (?, ?)")?;
        for number in 0..20 {
            insert.set_parameters((number, if number == too_long { "abcd" } else { "abc" }))?;
            insert.add_batch()?;
        }
        insert.execute_batch().fails_naming("it is unknown which");
        assert_eq!(db.committed(), Vec::from_iter(0..too_long));
        own.execute("DELETE FROM t", ())?;
    }
    Ok(())
}

fn a_commit_of_unknown_outcome_is_not_repeated(db: &Database) -> Result<()> {
    let own = db.set_up(&[
        "CREATE TABLE t (a BIGINT)",
        "CREATE SEQUENCE commits",
        "CREATE FUNCTION f() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN \
         IF nextval('commits') = 1 THEN RAISE SQLSTATE '40003'; END IF; RETURN NULL; END $$",
        "CREATE CONSTRAINT TRIGGER g AFTER INSERT ON t INITIALLY DEFERRED \
         FOR EACH ROW EXECUTE FUNCTION f()",
    ]);
    let connection = connect(db)?;
    let mut insert = connection.prepare_statement("INSERT INTO t VALUES (?)")?;
    for number in 0..20 {
        insert.set_int(1, number)?;
        insert.add_batch()?;
    }
    insert.execute_batch().fails_with("40003");
    assert_eq!(own.query_one::<i64>("SELECT last_value FROM commits", ())?, 1);
    Ok(())
}

/// With this option the driver rolls the whole transaction back after an error.
fn a_write_by_a_query_is_not_lost_unseen(db: &Database) -> Result<()> {
    db.set_up(&[
        "CREATE TABLE t (a BIGINT PRIMARY KEY)",
        "CREATE FUNCTION f() RETURNS BIGINT LANGUAGE sql AS 'INSERT INTO t VALUES (1) RETURNING a'",
    ]);
    let url = db.url.with("odbridge.dialect", "generic").with("Protocol", "7.4-1");
    let connection = url.connect()?;
    connection.set_auto_commit(false)?;
    connection.query_one::<i64>("SELECT f()", ())?;
    connection.execute("INSERT INTO t VALUES (1)", ()).fails_as(ErrorKind::TransactionRollback);
    connection.commit().fails_as(ErrorKind::TransactionRollback);
    connection.query_one::<i64>("SELECT COUNT(*) FROM t WHERE a IN (1, 2)", ())?;
    connection.execute("INSERT INTO t VALUES (NULL)", ()).fails_with("23502");
    connection.execute("INSERT INTO t VALUES (2)", ())?;
    connection.commit()?;
    assert_eq!(db.committed(), [2]);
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

/// The driver's output parameters hold empty text for NULL, stray bytes for a double, and UTF-8
/// where UTF-16 was asked for.
fn out_values_are_right(db: &Database) -> Result<()> {
    db.set_up(&["CREATE PROCEDURE p(a INTEGER, OUT b DECIMAL(5,2), OUT c DOUBLE, OUT d TEXT, \
        OUT e TEXT) SET b = a * 1.25, c = 0.1, d = 'text'"]);
    for charset in ["utf-8", "utf-16"] {
        let url = db.url.with("odbridge.dialect", "generic").with("odbridge.charset", charset);
        let mut call = url.connect()?.prepare_call("{call p(?, ?, ?, ?, ?)}")?;
        call.set_int("a", 3)?;
        call.register_out_parameter("b", JdbcType::Decimal)?;
        call.register_out_parameter(3, JdbcType::Double)?;
        call.register_out_parameter(4, JdbcType::VarChar)?;
        call.set_null(5, JdbcType::VarChar)?;
        call.execute().fails_naming("register each");
        call.register_out_parameter(5, JdbcType::VarChar)?;
        call.execute()?;
        assert_eq!((call.get::<String>("b")?, call.get(3)?), ("3.75".into(), 0.1));
        assert_eq!((call.get::<String>(4)?, call.get(5)?), ("text".into(), None::<String>));
    }
    Ok(())
}

/// The driver misjudges wide text that has a unit whose low byte is that of a surrogate.
fn text_is_stored_whole_in_either_width(db: &Database) -> Result<()> {
    db.set_up(&["CREATE TABLE t (a VARCHAR(20) CHARACTER SET utf8mb4)"]);
    let text = "Ø 🫘 bean";
    for dialect in ["generic", "mariadb"] {
        let url = db.url.with("odbridge.dialect", dialect);
        for url in [url.with("odbridge.charset", "utf-16"), url] {
            url.connect()?.execute("INSERT INTO t VALUES (?)", (text,))?;
        }
    }
    assert_eq!(db.connect().query_all::<String>("SELECT a FROM t", ())?, [text; 4]);
    Ok(())
}

fn a_double_of_15_digits_comes_with_a_warning(db: &Database) -> Result<()> {
    db.set_up(&["CREATE TABLE t (a DOUBLE, b INTEGER)", "INSERT INTO t VALUES (0.1 + 0.2, 1)"]);
    let statement = connect(db)?.create_statement()?;
    statement.execute_query("SELECT b FROM t")?;
    assert!(statement.get_warnings()?.is_empty());
    statement.execute_query("SELECT a FROM t")?;
    assert!(statement.get_warnings()?[0].message().contains("15 digits"));
    Ok(())
}

fn an_instant_is_right_or_refused_in_any_zone(db: &Database) -> Result<()> {
    db.set_up(&["CREATE TABLE t (a TIMESTAMPTZ, b TIMESTAMP)"]);
    let (connection, noon) = (connect(db)?, DateTime::constant(2031, 6, 1, 12, 0, 0, 0));
    let instant = OffsetDateTime::new(noon, Offset::constant(2));
    connection.execute("SET TIME ZONE 'Asia/Tokyo'", ())?;
    connection.execute("INSERT INTO t VALUES (?, ?)", (instant, instant))?;
    connection.query_one::<DateTime>("SELECT a FROM t", ()).fails_with("22009");
    connection.execute("SET TIME ZONE 'UTC'", ())?;
    let (a, b): (OffsetDateTime, DateTime) = connection.query_one("SELECT a, b FROM t", ())?;
    assert_eq!([a.to_utc()?, b], [instant.to_utc()?; 2]);
    Ok(())
}

fn a_date_that_may_be_a_stand_in_comes_with_a_warning(db: &Database) -> Result<()> {
    for (value, warns) in [
        ("TIMESTAMP 'infinity'", true),
        ("DATE '0044-03-15 BC'", true),
        ("TIMESTAMP '9999-12-30'", false),
        ("DATE '2031-01-02'", false),
    ] {
        let statement = connect(db)?.create_statement()?;
        let mut rows = statement.execute_query(&format!("SELECT {value}"))?;
        assert!(rows.next()?);
        assert_eq!(!statement.get_warnings()?.is_empty(), warns, "{value}");
    }
    Ok(())
}

fn a_function_escape_is_right_or_refused(db: &Database) -> Result<()> {
    let connection = connect(db)?;
    assert_eq!(connection.query_one::<f64>("SELECT {fn CONVERT(5, DOUBLE)} / 2", ())?, 2.5);
    connection.query("SELECT {fn CONVERT({fn NOW()}, DATE)}", ()).fails_naming("use CAST");
    assert_eq!(connection.query_one::<i32>("SELECT {fn LOCATE('b', concat('a', 'b'))}", ())?, 2);
    connection.query("SELECT {fn LOCATE('b', 'abc', 3)}", ()).fails_naming("use strpos");
    Ok(())
}

/// psqlODBC sets savepoints of its own, and does not notice prepared transaction SQL.
fn transaction_sql_keeps_its_work_or_fails(db: &Database) -> Result<()> {
    db.with_numbers([]);
    let connection = connect(db)?;
    connection.prepare_statement("BEGIN; INSERT INTO t VALUES (9); ROLLBACK")?.execute()?;
    db.assert_nothing_committed();
    connection.set_auto_commit(false)?;
    for sql in ["INSERT INTO t VALUES (1)", "SAVEPOINT a", "INSERT INTO t VALUES (2)"] {
        connection.execute(sql, ())?;
    }
    connection.execute("ROLLBACK TO SAVEPOINT a", ())?;
    let _may_end_the_transaction = connection.execute("INSERT INTO t VALUES (1)", ()).fails();
    let kept = connection.execute("INSERT INTO t VALUES (3)", ()).and_then(|_| connection.commit());
    assert_eq!(db.committed(), if kept.is_ok() { vec![1, 3] } else { vec![] });
    Ok(())
}

fn an_error_among_later_rows_is_reported(db: &Database) -> Result<()> {
    db.with_numbers(1..=3);
    db.set_up(&["CREATE PROCEDURE p() BEGIN SELECT 1; \
        SELECT a, (SELECT u.a FROM t u WHERE u.a <= t.a) FROM t ORDER BY a; END"]);
    connect(db)?.create_statement()?.execute("CALL p()").fails_with("21000");
    Ok(())
}
