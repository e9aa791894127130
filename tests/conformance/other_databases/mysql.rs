//! What the cases cannot express of MySQL and its driver: threads, pools, XA and long batches.

use std::thread;
use std::time::{Duration, Instant};

use libtest_mimic::Failed;
use odbridge::*;

use crate::scratch::Scratch;

type Outcome = std::result::Result<(), Failed>;
type Test = fn(&str) -> Outcome;

/// `source` names a driver and a server, as [`Scratch::new`] takes it.
pub fn run_all(source: &str) -> Outcome {
    let tests: [(&str, Test); 8] = [
        ("the_loser_of_a_deadlock_cannot_commit", the_loser_of_a_deadlock_cannot_commit),
        ("a_routine_may_end_the_transaction", a_routine_may_end_the_transaction),
        (
            "a_cancel_and_a_timeout_spare_the_transaction",
            a_cancel_and_a_timeout_spare_the_transaction,
        ),
        ("a_pool_undoes_settings", a_pool_undoes_settings),
        ("a_branch_is_recovered_or_never_begun", a_branch_is_recovered_or_never_begun),
        ("concurrent_batches_get_their_own_keys", concurrent_batches_get_their_own_keys),
        ("a_failed_batch_has_true_counts", a_failed_batch_has_true_counts),
        ("long_values_are_whole_in_blocks", long_values_are_whole_in_blocks),
    ];
    tests.into_iter().try_for_each(|(name, test)| {
        let outcome = test(&Scratch::new(source)?.url);
        outcome
            .map_err(|it| format!("{source}: {name}: {}", it.message().unwrap_or_default()).into())
    })
}

fn connect(url: &str, statements: &[&str]) -> Result<Connection> {
    let connection = DriverManager::get_connection(url)?;
    statements.iter().try_for_each(|sql| run(&connection, sql))?;
    Ok(connection)
}

fn run(connection: &Connection, sql: &str) -> Result<()> {
    connection.create_statement()?.execute(sql).map(drop)
}

fn committed(url: &str) -> Result<Vec<i64>> {
    connect(url, &[])?.query_all("SELECT a FROM t ORDER BY a", ())
}

const TABLE: &str = "CREATE TABLE t (a BIGINT PRIMARY KEY)";

fn the_loser_of_a_deadlock_cannot_commit(url: &str) -> Outcome {
    const HIDES: &str = "CREATE PROCEDURE p(x INTEGER) BEGIN \
        DECLARE CONTINUE HANDLER FOR 1213 BEGIN END; INSERT INTO t VALUES (x); END";
    let administrator = connect(url, &[TABLE, HIDES])?;
    for sql in ["INSERT INTO t VALUES (?)", "CALL p(?)"] {
        run(&administrator, "DELETE FROM t")?;
        let begin = |own: i64| {
            let connection = connect(url, &[])?;
            connection.set_auto_commit(false)?;
            connection.execute("INSERT INTO t VALUES (?), (?)", (own, own * 10))?;
            Ok::<_, SqlError>(connection)
        };
        let (one, other) = (begin(1)?, begin(2)?);
        let finish = |connection: Connection, wanted: i64| {
            let _ = connection.execute(sql, (wanted,));
            connection.commit()
        };
        let ends = thread::scope(|scope| {
            let first = scope.spawn(|| finish(one, 2));
            [finish(other, 1), first.join().unwrap()]
        });
        let kept = match &ends {
            [Ok(()), Err(_)] => [1, 2, 20],
            [Err(_), Ok(())] => [1, 2, 10],
            _ => panic!("{sql}: {ends:?}"),
        };
        assert_eq!(committed(url)?, kept, "{sql}");
    }
    Ok(())
}

fn a_routine_may_end_the_transaction(url: &str) -> Outcome {
    let defines =
        "CREATE PROCEDURE p() BEGIN CREATE TABLE u (a INTEGER); SIGNAL SQLSTATE '45000'; END";
    let connection = connect(url, &[TABLE, defines, "CREATE PROCEDURE q() START TRANSACTION"])?;
    run(&connection, "CALL q()")?;
    run(&connection, "INSERT INTO t VALUES (1)")?;
    run(&connection, "ROLLBACK")?;
    connection.set_auto_commit(false)?;
    run(&connection, "INSERT INTO t VALUES (2)")?;
    let error = run(&connection, "CALL p()").unwrap_err();
    assert!(error.to_string().contains("the earlier work was committed"), "{error}");
    connection.rollback()?;
    assert_eq!(committed(url)?, [2]);
    Ok(())
}

fn a_cancel_and_a_timeout_spare_the_transaction(url: &str) -> Outcome {
    const BRIEF: Duration = Duration::from_millis(300);
    let holder = connect(url, &[TABLE, "BEGIN", "INSERT INTO t VALUES (9)"])?;
    let connection = connect(url, &[])?;
    connection.set_auto_commit(false)?;
    run(&connection, "INSERT INTO t VALUES (1)")?;
    let (statement, started) = (connection.create_statement()?, Instant::now());
    for sql in ["SELECT SLEEP(60)", "INSERT INTO t VALUES (9)"] {
        let handle = statement.cancel_handle();
        statement.set_query_timeout(Duration::ZERO)?;
        let cancelled = thread::scope(|scope| {
            let running = scope.spawn(|| statement.execute(sql));
            while !running.is_finished() {
                thread::sleep(BRIEF);
                handle.cancel();
            }
            running.join().unwrap()
        });
        assert_eq!(cancelled.unwrap_err().kind(), ErrorKind::Cancelled, "{sql}");
        statement.set_query_timeout(BRIEF)?;
        assert_eq!(statement.execute(sql).unwrap_err().kind(), ErrorKind::Timeout, "{sql}");
    }
    assert!(started.elapsed() < Duration::from_secs(30));
    run(&holder, "ROLLBACK")?;
    connection.commit()?;
    assert_eq!(committed(url)?, [1]);
    Ok(())
}

fn a_pool_undoes_settings(url: &str) -> Outcome {
    const SETTINGS: &str = "SELECT CONCAT_WS(' ', CONNECTION_ID(), DATABASE(), @@sql_mode, \
        @@time_zone, @@sql_select_limit, @@auto_increment_increment, @@foreign_key_checks, \
        @@long_query_time, @@collation_connection, @@lc_time_names, @@autocommit, \
        YEAR(NOW()) > 2000) LIMIT 1";
    connect(url, &[TABLE])?;
    let pool = Pool::new(OdbcDataSource::new(url), PoolOptions::new().max_pool_size(1))?;
    let expected: String = pool.get_connection()?.query_one(SETTINGS, ())?;
    let first = pool.get_connection()?;
    for sql in [
        "SET sql_mode = 'ANSI,NO_BACKSLASH_ESCAPES', time_zone = '+09:00', sql_select_limit = 1",
        "SET auto_increment_increment = 3, foreign_key_checks = 0, long_query_time = 0.5",
        "SET collation_connection = utf8mb4_bin, lc_time_names = 'de_DE', timestamp = 1",
        "SET SESSION TRANSACTION ISOLATION LEVEL SERIALIZABLE",
        "SET autocommit = 0",
        "LOCK TABLES t WRITE",
        "INSERT INTO t VALUES (1)",
        "USE information_schema",
    ] {
        run(&first, sql)?;
    }
    drop(first);
    let second = pool.get_connection()?;
    assert_eq!(second.query_one::<String>(SETTINGS, ())?, expected);
    assert_eq!(second.get_transaction_isolation()?, IsolationLevel::RepeatableRead);
    assert_eq!(committed(url)?, [0; 0]);
    Ok(())
}

fn a_branch_is_recovered_or_never_begun(url: &str) -> Outcome {
    let name: String = connect(url, &[TABLE])?.query_one("SELECT DATABASE()", ())?;
    let source = XaDataSource::new(OdbcDataSource::new(url));
    let xids = [[0xff, 0, 1], [0xff, 0, 2], [0xff, 0, 3]].map(|it| Xid::new(7, &name, it).unwrap());
    let physical = source.get_xa_connection()?;
    let (resource, connection) = (physical.get_xa_resource(), physical.get_connection()?);
    if !url.contains("myodbc") {
        let refusal = resource.start(&xids[0], XaFlags::NONE).unwrap_err();
        assert!(format!("{refusal:?}").contains("0A000"), "{refusal:?}");
        return Ok(run(&connection, "INSERT INTO t VALUES (1)")?);
    }
    for (number, xid) in (1..).zip(&xids) {
        resource.start(xid, XaFlags::NONE)?;
        connection.execute("INSERT INTO t VALUES (?)", (number,))?;
        resource.end(xid, XaFlags::SUCCESS)?;
        match number {
            1 => resource.rollback(xid)?,
            2 => resource.prepare(xid).and_then(|_| resource.commit(xid, false))?,
            _ => assert_eq!(resource.prepare(xid)?, XaVote::Prepared),
        }
    }
    physical.close()?;
    assert_eq!(committed(url)?, [2]);
    let other = source.get_xa_connection()?.get_xa_resource();
    assert!(other.recover(XaFlags::START_SCAN | XaFlags::END_SCAN)?.contains(&xids[2]));
    // The server may not have seen the first connection end yet.
    while let Err(error) = other.commit(&xids[2], false) {
        assert_eq!(error.xa_code(), Some(XaErrorCode::Retry), "{error}");
    }
    assert_eq!(committed(url)?, [2, 3]);
    Ok(())
}

fn concurrent_batches_get_their_own_keys(url: &str) -> Outcome {
    const ROWS: i64 = 700;
    let table = "CREATE TABLE t (id BIGINT AUTO_INCREMENT PRIMARY KEY, a BIGINT)";
    let reader = connect(
        url,
        &[table, "CREATE TABLE u (a BIGINT)", "INSERT INTO u VALUES (-1), (-1), (-1)"],
    )?;
    let write = |writer: i64| {
        let connection = connect(url, &[&format!("SET auto_increment_increment = {writer}")])?;
        let sql = "INSERT INTO t VALUES (?, ?)";
        let mut insert = connection.prepare_statement_with(
            sql,
            StatementOptions::new().generated_keys(GeneratedKeys::Automatic),
        )?;
        for row in 0..ROWS {
            // One writer gives some keys itself.
            insert.set_object(1, (writer == 3 && row % 200 == 50).then_some(-row))?;
            insert.set_object(2, writer * ROWS + row)?;
            insert.add_batch()?;
        }
        assert_eq!(insert.execute_batch()?, [1; ROWS as usize]);
        let (mut rows, mut keys) = (insert.get_generated_keys()?, Vec::new());
        while rows.next()? {
            keys.push(rows.get_long(1)?);
        }
        Ok::<_, SqlError>(keys)
    };
    let keys = thread::scope(|scope| {
        let writers = [1, 2, 3].map(|writer| scope.spawn(move || write(writer)));
        while !writers.iter().all(|it| it.is_finished()) {
            // Its rows are numbered one by one.
            run(&reader, "INSERT INTO t (a) SELECT a FROM u")?;
        }
        writers.into_iter().map(|it| it.join().unwrap()).collect::<Result<Vec<_>>>()
    })?;
    let stored: Vec<i64> = reader.query_all("SELECT id FROM t WHERE a > 0 ORDER BY a", ())?;
    assert_eq!(keys.concat(), stored);
    Ok(())
}

fn a_failed_batch_has_true_counts(url: &str) -> Outcome {
    let connection = connect(url, &[TABLE, "INSERT INTO t VALUES (300)"])?;
    let batch = |sql: &str| {
        let mut statement = connection.prepare_statement(sql)?;
        for number in 0..400 {
            statement.set_int(1, number)?;
            statement.add_batch()?;
        }
        statement.execute_batch()
    };
    let error = batch("INSERT INTO t VALUES (?)").unwrap_err();
    assert_eq!((error.sql_state(), error.update_counts()), ("23505", Some(&[1; 300][..])));
    let counts = batch("UPDATE t SET a = a WHERE a = ?")?;
    assert_eq!(counts, [vec![1; 301], vec![0; 99]].concat());
    Ok(())
}

fn long_values_are_whole_in_blocks(url: &str) -> Outcome {
    let connection = connect(url, &["CREATE TABLE t (a INTEGER, b LONGTEXT, e LONGBLOB)"])?;
    let text = |row: i32| "é'\\\0🦀".repeat(if row % 97 == 50 { 20_000 } else { row as usize % 5 });
    let mut insert = connection.prepare_statement("INSERT INTO t VALUES (?, ?, ?)")?;
    for row in 0..600 {
        insert.set_int(1, row)?;
        insert.set_object(2, text(row))?;
        insert.set_object(3, text(row + 1).into_bytes())?;
        insert.add_batch()?;
    }
    insert.execute_batch()?;
    let mut rows = connection.query("SELECT * FROM t WHERE a >= ? ORDER BY a", (0,))?;
    for row in 0..600 {
        assert!(rows.next()?);
        assert!(rows.get::<String>(2)? == text(row), "row {row}");
        assert!(rows.get::<Vec<u8>>(3)? == text(row + 1).into_bytes(), "row {row}");
    }
    Ok(())
}
