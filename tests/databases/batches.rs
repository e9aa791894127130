//! Long batches: that they are combined, and what must stay the same when they are.

use std::time::Duration;

use odbridge::{Connection, ErrorKind, GeneratedKeys, PreparedStatement, Result, Value};

use crate::batches_compared::rows_of;
use crate::support::{Database, Failure, interrupted, wait_until};

on_all!(
    every_type_is_stored_as_by_a_single_run,
    generated_keys_are_those_stored,
    large_values_arrive_whole,
    a_failure_far_in_keeps_the_entries_before_it,
    a_new_trigger_is_noticed,
    a_cut_time_warns_once_for_each_entry,
);
on_servers!(
    entries_are_combined_unless_the_property_forbids_it,
    a_timeout_stops_a_batch,
    a_cancel_stops_a_batch,
    a_deadlock_that_only_sharing_a_transaction_caused_is_no_error,
);
on!([mariadb]: a_table_without_transactions_keeps_true_counts, the_servers_time_limit_is_for_each_entry);
on!([postgresql]: text_suits_any_column);
on!([sqlite]: the_property_takes_only_a_truth_value);

fn add_numbers(
    statement: &mut PreparedStatement,
    numbers: impl Iterator<Item = i64>,
) -> Result<()> {
    for number in numbers {
        statement.set_long(1, number)?;
        statement.add_batch()?;
    }
    Ok(())
}

fn insert_numbers(connection: &Connection, numbers: impl Iterator<Item = i64>) -> Result<Vec<i64>> {
    let mut statement = connection.prepare_statement("INSERT INTO t (a) VALUES (?)")?;
    add_numbers(&mut statement, numbers)?;
    statement.execute_batch()
}

/// Writes `value` alone, in a batch of inserts and in one of updates, with NULLs between.
fn assert_stored_alike(database: &Database, column: &str, value: &Value) -> Result<()> {
    let table = format!("CREATE TABLE t (a INTEGER PRIMARY KEY, v {column})");
    let connection = database.set_up(&["DROP TABLE IF EXISTS t", &table]);
    connection.set_auto_commit(false)?;
    let mut expected = None;
    for sql in ["INSERT INTO t (v, a) VALUES (?, ?)", "UPDATE t SET v = ? WHERE a = ?"] {
        let mut statement = connection.prepare_statement(sql)?;
        for row in 0..20 {
            statement.set_object(1, if row % 2 == 0 { value } else { &Value::Null })?;
            statement.set_int(2, row)?;
            if row == 0 { statement.execute_update().map(drop) } else { statement.add_batch() }?;
        }
        assert_eq!(statement.execute_batch()?, [1; 19]);
        let stored: Vec<Value> = connection.query_all("SELECT v FROM t ORDER BY a", ())?;
        let pair = expected.get_or_insert_with(|| [stored[0].clone(), Value::Null]);
        assert!(!pair[0].is_null());
        assert!(stored.chunks(2).all(|found| found == pair), "{sql}, {column}: {stored:?}");
        connection.create_statement()?.execute("UPDATE t SET v = NULL")?;
    }
    Ok(())
}

fn every_type_is_stored_as_by_a_single_run(database: &Database) -> Result<()> {
    let stamp: odbridge::DateTime = "2024-02-29T23:59:58.123456".parse().unwrap();
    let zoned = odbridge::OffsetDateTime::new(stamp, jiff::tz::offset(-5));
    for (column, value) in [
        ("BOOLEAN", Value::Boolean(true)),
        ("BIGINT", Value::Integer(i64::MIN)),
        ("REAL", Value::Real(0.1)),
        ("DOUBLE PRECISION", Value::Double(0.1 + 0.2)),
        ("DOUBLE PRECISION", Value::Double(-1.5e-300)),
        ("DECIMAL(20,4)", Value::Decimal("-12345678.0125".parse().unwrap())),
        ("$TEXT", Value::Text(String::new())),
        ("$TEXT", Value::Text("'; -- \\' \"{é😀},\n".into())),
        ("$BLOB", Value::Bytes(Vec::new())),
        ("$BLOB", Value::Bytes((0..=255).collect())),
        ("$BLOB", Value::Text("4142".into())),
        ("DATE", Value::Date(stamp.date())),
        ("TIME(6)", Value::Time(stamp.time())),
        ("$TIMESTAMP", Value::Timestamp(stamp)),
        (database.pick("TIMESTAMP", "TIMESTAMPTZ", "DATETIME(6)"), Value::TimestampTz(zoned)),
    ] {
        assert_stored_alike(database, column, &value)?;
    }
    Ok(())
}

fn text_suits_any_column(database: &Database) -> Result<()> {
    database.set_up(&[
        "CREATE TYPE \"Mood?\" AS ENUM ('so so')",
        "CREATE TYPE pair AS (a int, b text)",
    ]);
    for (column, text) in [
        ("jsonb", r#"{"a": ["b\"c"]}"#),
        ("VARCHAR(3)[]", r#"{"a b",NULL}"#),
        ("\"Mood?\"", "so so"),
        ("pair", r#"(1,"a ""b")"#),
        ("box", "(1,1),(0,0)"),
        ("BIT(3)", "101"),
        ("uuid", "a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11"),
        ("NUMERIC(5,2)", "1.005"),
        ("BOOLEAN", "yes"),
        ("BYTEA", "\\x00ff"),
        ("TIMESTAMPTZ", "2024-01-01 00:00:00+05"),
    ] {
        assert_stored_alike(database, column, &Value::Text(text.into()))?;
    }
    Ok(())
}

fn generated_keys_are_those_stored(database: &Database) -> Result<()> {
    let connection = database.set_up(&["CREATE TABLE t (id $IDENTITY, a BIGINT)"]);
    insert_numbers(&connection, 1..=100)?;
    let last = database.pick("last_insert_rowid()", "lastval()", "LAST_INSERT_ID()");
    assert_eq!(connection.query_one::<i64>(&format!("SELECT {last}"), ())?, 100);
    let sql = "INSERT INTO t (a) VALUES (?)";
    let mut statement = connection.prepare_statement_with(
        sql,
        odbridge::StatementOptions::new().generated_keys(GeneratedKeys::Automatic),
    )?;
    add_numbers(&mut statement, 101..=10_000)?;
    statement.execute_batch()?;
    let keys: Vec<_> = (101..=10_000).map(|key| vec![Value::Integer(key)]).collect();
    assert!(rows_of(statement.get_generated_keys()?)? == keys);
    assert_eq!(connection.query_one::<i64>("SELECT COUNT(*) FROM t WHERE id = a", ())?, 10_000);
    Ok(())
}

/// Together they are more than a MariaDB packet holds.
fn large_values_arrive_whole(database: &Database) -> Result<()> {
    let connection = database.set_up(&["CREATE TABLE t (a INTEGER, v $TEXT)"]);
    let length = |row| if row == 700 { 3 << 20 } else { [0, 100_000][usize::from(row % 8 == 0)] };
    let mut statement = connection.prepare_statement("INSERT INTO t VALUES (?, ?)")?;
    for row in 0..1_500 {
        statement.set_int(1, row)?;
        statement.set_string(2, &"x".repeat(length(row)))?;
        statement.add_batch()?;
    }
    assert_eq!(statement.execute_batch()?, [1; 1_500]);
    let stored: Vec<i64> = connection.query_all("SELECT LENGTH(v) FROM t ORDER BY a", ())?;
    assert!(stored.into_iter().eq((0..1_500).map(|row| length(row) as i64)));
    Ok(())
}

fn a_failure_far_in_keeps_the_entries_before_it(database: &Database) -> Result<()> {
    let connection = database.with_numbers([9_300]);
    let error = insert_numbers(&connection, 0..12_000).fails_naming("batch entry 9301");
    assert_eq!(error.kind(), ErrorKind::IntegrityConstraintViolation);
    assert_eq!(error.update_counts(), Some(&[1; 9_300][..]));
    assert!(database.committed().into_iter().eq(0..=9_300));
    assert!(connection.get_auto_commit()?);
    Ok(())
}

/// Each trigger makes combined entries differ from single ones.
fn a_new_trigger_is_noticed(database: &Database) -> Result<()> {
    let trigger: &[&str] = database.pick(
        &["CREATE TRIGGER note BEFORE INSERT ON t WHEN NEW.a >= 100 \
           BEGIN INSERT INTO seen VALUES (NEW.a); SELECT RAISE(FAIL, 'no') WHERE NEW.a = 150; END"],
        &[
            "CREATE OR REPLACE FUNCTION note() RETURNS trigger LANGUAGE plpgsql AS \
             'BEGIN INSERT INTO seen SELECT MAX(a) FROM t; RETURN NULL; END'",
            "CREATE TRIGGER note AFTER INSERT ON t FOR EACH ROW EXECUTE FUNCTION note()",
        ],
        &["CREATE TRIGGER note AFTER INSERT ON t FOR EACH ROW INSERT INTO seen VALUES (NEW.a)"],
    );
    let seen = format!("CREATE TABLE seen (a BIGINT){}", database.pick("", "", " ENGINE=MyISAM"));
    for by_another in [false, true] {
        database.set_up(&["DROP TABLE IF EXISTS t", "DROP TABLE IF EXISTS seen", &seen]);
        let connection = database.with_numbers([]);
        connection.set_auto_commit(false)?;
        insert_numbers(&connection, 0..50)?;
        if by_another {
            connection.commit()?;
            database.set_up(trigger);
        } else {
            trigger
                .iter()
                .try_for_each(|sql| connection.create_statement()?.execute(sql).map(drop))?;
        }
        insert_numbers(&connection, 100..130)?;
        insert_numbers(&connection, (130..150).chain([0])).fails_with("23");
        let seen: Vec<i64> = connection.query_all("SELECT a FROM seen ORDER BY a", ())?;
        assert_eq!(seen, Vec::from_iter(100..150));
    }
    Ok(())
}

fn a_cut_time_warns_once_for_each_entry(database: &Database) -> Result<()> {
    let connection = database.set_up(&["CREATE TABLE t (a INTEGER PRIMARY KEY, v $TIMESTAMP)"]);
    let mut statement = connection.prepare_statement("INSERT INTO t VALUES (?, ?)")?;
    statement.set_object(2, Value::Timestamp("2024-01-01T00:00:00.123456789".parse().unwrap()))?;
    add_numbers(&mut statement, (0..30).chain(0..10))?;
    statement.execute_batch().fails_with("23");
    let warnings = statement.get_warnings()?;
    let cut = warnings.iter().filter(|it| it.message().starts_with("parameter 2: the time"));
    assert_eq!(cut.count(), database.pick(0, 31, 31));
    Ok(())
}

fn entries_are_combined_unless_the_property_forbids_it(database: &Database) -> Result<()> {
    // Each gives a number that grows by one with each statement that writes.
    let statements = database.pick(
        "",
        "SELECT COUNT(DISTINCT (xmin::text, cmin::text)) FROM t",
        "SELECT CAST(VARIABLE_VALUE AS SIGNED) FROM information_schema.SESSION_STATUS \
         WHERE VARIABLE_NAME = 'COM_INSERT'",
    );
    database.with_numbers([]);
    for (rewrite, start, expected) in [(true, 0, database.pick(0, 1, 2)), (false, 500, 500)] {
        let connection = database.url.with("odbridge.rewrite_batches", rewrite).connect()?;
        let before: i64 = connection.query_one(statements, ())?;
        assert_eq!(insert_numbers(&connection, start..start + 500)?, [1; 500]);
        assert_eq!(connection.query_one::<i64>(statements, ())? - before, expected);
    }
    Ok(())
}

fn the_property_takes_only_a_truth_value(database: &Database) -> Result<()> {
    database.url.with("odbridge.rewrite_batches", "no").connect().fails_naming("true, false");
    Ok(())
}

/// Runs a batch whose entry 2001 waits for a lock. Its counts must be of what it left.
fn stop_waiting_batch(
    database: &Database,
    kind: ErrorKind,
    run: fn(&mut PreparedStatement) -> Result<Vec<i64>>,
) -> Result<()> {
    let (insert, update) = ("INSERT INTO t VALUES (?)", "UPDATE t SET a = -1 - a WHERE a = ?");
    for (sql, auto_commit) in [(insert, true), (insert, false), (update, true), (update, false)] {
        database.set_up(&["DROP TABLE IF EXISTS t"]);
        let connection = database.with_numbers(0..if sql == insert { 0 } else { 3_000 });
        let rival = database.connect();
        rival.set_auto_commit(false)?;
        rival.create_statement()?.execute(&sql.replace('?', "2000"))?;
        connection.set_auto_commit(auto_commit)?;
        let mut statement = connection.prepare_statement(sql)?;
        add_numbers(&mut statement, 0..3_000)?;
        let done = run(&mut statement).fails_as(kind).update_counts().unwrap().len();
        rival.rollback()?;
        connection.set_auto_commit(true)?;
        let written = database.committed().into_iter().filter(|&a| sql == insert || a < 0).count();
        assert!(done <= 2_000 && written == done, "{sql}: {done} counts, {written} rows");
    }
    Ok(())
}

fn a_timeout_stops_a_batch(database: &Database) -> Result<()> {
    stop_waiting_batch(database, ErrorKind::Timeout, |statement| {
        statement.set_query_timeout(Duration::from_millis(700))?;
        statement.execute_batch()
    })
}

fn a_cancel_stops_a_batch(database: &Database) -> Result<()> {
    stop_waiting_batch(database, ErrorKind::Cancelled, |statement| {
        let handle = statement.cancel_handle();
        interrupted(move || handle.cancel(), || statement.execute_batch())
    })
}

fn a_deadlock_that_only_sharing_a_transaction_caused_is_no_error(
    database: &Database,
) -> Result<()> {
    let connection = database.set_up(&["CREATE TABLE t (a INTEGER PRIMARY KEY, n INTEGER)"]);
    (1..=60).try_for_each(|a| connection.execute("INSERT INTO t VALUES (?, 0)", (a,)).map(drop))?;
    let (gate, rival) = (database.connect().transaction()?, database.connect().transaction()?);
    gate.execute("UPDATE t SET n = 0 WHERE a = 3", ())?;
    // The victim is the one that has written less on MariaDB, and the one that looks on PostgreSQL.
    rival.execute(database.pick("", "SET deadlock_timeout = '1h'", "DO 1"), ())?;
    rival.execute("UPDATE t SET n = n + 10 WHERE a >= 5", ())?;
    let waiting = database.pick(
        "",
        "SELECT COUNT(*) FROM pg_stat_activity WHERE pid = ? AND wait_event_type = 'Lock'",
        "SELECT COUNT(*) FROM information_schema.INNODB_TRX \
         WHERE trx_mysql_thread_id = ? AND trx_state = 'LOCK WAIT'",
    );
    let sessions = [&connection, &*rival].map(|it| database.session_of(it));
    let watcher = database.connect();
    let waits = |session| {
        // MariaDB refreshes that table only if nobody has read it for a tenth of a second.
        std::thread::sleep(Duration::from_millis(120));
        watcher.query_one::<i64>(waiting, (session,)).unwrap() == 1
    };
    let mut statement = connection.prepare_statement("UPDATE t SET n = n + 1 WHERE a = ?")?;
    add_numbers(&mut statement, 1..=6)?;
    std::thread::scope(|scope| {
        let batch = scope.spawn(move || statement.execute_batch());
        wait_until("the batch waits", || waits(sessions[0]));
        let rival = scope.spawn(move || {
            rival.execute("UPDATE t SET n = n + 10 WHERE a = 1", ())?;
            rival.commit()
        });
        wait_until("the rival waits", || waits(sessions[1]));
        gate.commit()?;
        assert_eq!(batch.join().unwrap()?, [1; 6]);
        rival.join().unwrap()
    })?;
    let stored: Vec<i64> = watcher.query_all("SELECT n FROM t WHERE a <= 6 ORDER BY a", ())?;
    assert_eq!(stored, [11, 1, 1, 1, 11, 11]);
    Ok(())
}

fn a_table_without_transactions_keeps_true_counts(database: &Database) -> Result<()> {
    for (engine, auto_commit) in [("MyISAM", true), ("MyISAM", false), ("Aria", true)] {
        let table = format!("CREATE OR REPLACE TABLE t (a BIGINT) ENGINE={engine}");
        let connection = database.set_up(&[&table]);
        connection.set_auto_commit(auto_commit)?;
        let mut statement = connection.prepare_statement("INSERT INTO t VALUES (SLEEP(?))")?;
        add_numbers(&mut statement, [0, 0, 0, 600, 0].into_iter())?;
        let (session, handle) = (database.session_of(&connection), statement.cancel_handle());
        let watcher = database.connect();
        let sleeping = "SELECT COUNT(*) FROM information_schema.PROCESSLIST WHERE ID = ? AND INFO LIKE '%SLEEP(%' AND TIME_MS > 100 AND STATE = 'User sleep'";
        let is_asleep = || watcher.query_one::<i64>(sleeping, (session,)).unwrap() == 1;
        let cancel = || {
            if is_asleep() {
                handle.cancel()
            }
        };
        let error =
            interrupted(cancel, || statement.execute_batch()).fails_as(ErrorKind::Cancelled);
        // A sleep that is interrupted gives 1, which may be stored.
        let stored = database.committed().into_iter().filter(|a| *a == 0).count();
        assert_eq!((&error.update_counts().unwrap()[..3], stored), (&[1; 3][..], 3), "{error:?}");
        if auto_commit {
            add_numbers(&mut statement, [0, 0, 0, 600, 0].into_iter())?;
            let kill = || {
                if is_asleep() {
                    database.kill(session)
                }
            };
            interrupted(kill, || statement.execute_batch()).fails_with("08007");
        }
    }
    Ok(())
}

fn the_servers_time_limit_is_for_each_entry(database: &Database) -> Result<()> {
    let connection =
        database.set_up(&["CREATE TABLE t (a BIGINT)", "SET max_statement_time = 1.5"]);
    for auto_commit in [true, false] {
        connection.set_auto_commit(auto_commit)?;
        let mut statement = connection.prepare_statement("INSERT INTO t VALUES (SLEEP(? / 10))")?;
        add_numbers(&mut statement, [1; 16].into_iter())?;
        assert_eq!(statement.execute_batch()?, [1; 16]);
    }
    connection.commit()?;
    assert_eq!(database.committed(), [0; 32]);
    Ok(())
}
