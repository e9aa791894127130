//! A fetch size changes where the rows wait, and nothing else.

use odbridge::{CachedRowSet, Connection, ErrorKind, Result, ResultSet, Value};

use crate::batches_compared::rows_of;
use crate::support::{Database, Direction, Failure, Fault, Proxy, Transcript, Trap};

on_all!(a_query_that_gives_no_row_fails_as_without_a_stream);
on_all!(
    any_fetch_size_gives_the_same_rows,
    a_stream_outlives_whatever_else_its_connection_does,
    others_can_write_during_a_stream,
    expressions_keep_their_types,
    max_rows_and_parameters_apply,
    long_values_stay_whole,
    a_failure_in_a_late_row_never_looks_like_the_end,
    parameters_keep_their_values,
);
on!([postgresql]: the_rows_wait_on_the_server_and_no_transaction_stays_open);
on_servers!(a_paged_row_set_streams);
on!([mariadb]: a_broken_stream_is_an_error);
on!([sqlite]: with_a_write_ahead_log_an_endless_query_streams);

const ROWS: i64 = 700;

/// On SQLite both ways of streaming are tried: from the driver, and through the spill file.
fn each_setting(db: &Database, body: impl Fn(&Connection) -> Result<()>) -> Result<()> {
    for mode in db.pick(&["DELETE", "WAL"][..], &[""], &[""]) {
        db.set_up(&["DROP TABLE IF EXISTS t", "DROP TABLE IF EXISTS u"]);
        db.with_numbers(1..=ROWS);
        let connection = db.url.with("odbridge.memory_budget", 1000).connect()?;
        if !mode.is_empty() {
            connection.query(&format!("PRAGMA journal_mode = {mode}"), ())?;
        }
        body(&connection)?;
    }
    Ok(())
}

fn stream(connection: &Connection, size: usize, sql: &str) -> Result<ResultSet> {
    let statement = connection.create_statement()?;
    statement.set_fetch_size(size)?;
    statement.execute_query(sql)
}

fn rest(rows: ResultSet) -> Result<Vec<i64>> {
    rows.into_rows().collect()
}

fn any_fetch_size_gives_the_same_rows(db: &Database) -> Result<()> {
    each_setting(db, |connection| {
        for size in [1, 2, 16, 17, 256, 350, 700, 701, usize::MAX] {
            for last in [0, 1, 16, ROWS] {
                let sql = format!("SELECT a FROM t WHERE a <= {last} ORDER BY a");
                let found = rest(stream(connection, size, &sql)?)?;
                assert!(found.iter().copied().eq(1..=last), "size {size}, {last} rows");
            }
        }
        Ok(())
    })
}

fn a_stream_outlives_whatever_else_its_connection_does(db: &Database) -> Result<()> {
    let disturbances: [fn(&Connection) -> Result<()>; 5] = [
        |it| it.set_auto_commit(false).and_then(|()| it.commit()),
        |it| it.set_auto_commit(false).and_then(|()| it.rollback()),
        |it| it.execute("INSERT INTO t SELECT MAX(a) + 1 FROM t", ()).map(drop),
        |it| it.execute("CREATE INDEX one ON t (a)", ()).map(drop),
        |it| it.execute("SELEC", ()).map(drop).or(Ok(())),
    ];
    for in_transaction in [false, true] {
        each_setting(db, |connection| {
            for disturb in disturbances {
                connection.set_auto_commit(!in_transaction)?;
                let mut rows = stream(connection, 10, "SELECT a FROM t ORDER BY a")?;
                assert!(rows.next()?);
                disturb(connection)?;
                assert_eq!(rows.get_meta_data()?.get_table_name(1)?, "t");
                assert!(rest(rows)?.into_iter().eq(2..=ROWS));
                connection.execute("DELETE FROM t WHERE a > ?", (ROWS,))?;
            }
            connection.set_auto_commit(true)
        })?;
    }
    Ok(())
}

fn others_can_write_during_a_stream(db: &Database) -> Result<()> {
    each_setting(db, |connection| {
        let mut rows = stream(connection, 10, "SELECT a FROM t")?;
        assert!(rows.next()?);
        assert_eq!(db.connect().execute("DELETE FROM t", ())?, ROWS);
        assert_eq!(rest(rows)?.len() as i64, ROWS - 1);
        Ok(())
    })
}

fn expressions_keep_their_types(db: &Database) -> Result<()> {
    each_setting(db, |connection| {
        let sql = "SELECT a + 1, a * 0.5e0, 'x', NULL FROM t ORDER BY a";
        let read = |size| -> Result<Vec<(Value, Value, Value, Value)>> {
            stream(connection, size, sql)?.into_rows().collect()
        };
        assert_eq!(read(7)?[0].0, Value::Integer(2));
        assert_eq!(read(7)?, read(0)?);
        Ok(())
    })
}

fn max_rows_and_parameters_apply(db: &Database) -> Result<()> {
    each_setting(db, |connection| {
        let mut query = connection.prepare_statement("SELECT a FROM t WHERE a > ? ORDER BY a")?;
        query.set_max_rows(25)?;
        for (size, after) in [(10, 0), (0, 5), (25, 690), (5, 100)] {
            query.set_fetch_size(size)?;
            query.set_long(1, after)?;
            query.execute_query()?.next()?;
            assert!(rest(query.execute_query()?)?.into_iter().eq((after + 1..=ROWS).take(25)));
        }
        Ok(())
    })
}

fn long_values_stay_whole(db: &Database) -> Result<()> {
    each_setting(db, |connection| {
        let text = |row: usize| "é".repeat(if row.is_multiple_of(19) { 70_000 } else { row });
        db.set_up(&["CREATE TABLE u (id INTEGER, b $TEXT)"]);
        let transaction = connection.transaction()?;
        for row in 0..120 {
            transaction.execute("INSERT INTO u VALUES (?, ?)", (row, text(row)))?;
        }
        transaction.commit()?;
        let rows = stream(connection, 50, "SELECT b FROM u ORDER BY id")?;
        assert!(rows.into_rows::<String>().map(Result::unwrap).eq((0..120).map(text)));
        Ok(())
    })
}

fn a_failure_in_a_late_row_never_looks_like_the_end(db: &Database) -> Result<()> {
    let sql = db.pick(
        "SELECT abs(600 - a - 9223372036854775807 - 1) FROM t WHERE a <= 600",
        "SELECT 1 / (600 - a) FROM t",
        "SELECT 9223372036854775807 + (a = 600) FROM t",
    );
    each_setting(db, |connection| {
        for auto_commit in [false, true] {
            connection.set_auto_commit(auto_commit)?;
            match stream(connection, 10, sql) {
                Ok(mut rows) => {
                    while let Ok(more) = rows.next() {
                        assert!(more, "the result ended as if it were whole");
                    }
                    rows.next().fails_as(ErrorKind::Data);
                }
                refused => drop(refused.fails_as(ErrorKind::Data)),
            }
            assert_eq!(connection.query_one::<i64>("SELECT COUNT(*) FROM t", ())?, ROWS);
        }
        Ok(())
    })
}

fn the_rows_wait_on_the_server_and_no_transaction_stays_open(db: &Database) -> Result<()> {
    let connection = db.with_numbers(1..=ROWS);
    let session = db.session_of(&connection);
    let cursors =
        || connection.query_one::<i64>("SELECT COUNT(*) FROM pg_cursors WHERE name <> ''", ());
    let mut rows = stream(&connection, 10, "SELECT a FROM t")?;
    assert!(rows.next()?);
    let state = "SELECT state FROM pg_stat_activity WHERE pid = ?";
    assert_eq!(db.connect().query_one::<String>(state, (session,))?, "idle");
    assert_eq!(cursors()?, 1);
    rows.close()?;
    assert_eq!(cursors()?, 0);
    let rows = stream(&connection, 10, "SELECT a FROM t")?;
    rows.get_statement()?.unwrap().close()?;
    assert_eq!(cursors()?, 0);
    Ok(())
}

fn with_a_write_ahead_log_an_endless_query_streams(db: &Database) -> Result<()> {
    let connection = db.set_up(&["PRAGMA journal_mode = WAL"]);
    let sql = "WITH RECURSIVE n(a) AS (SELECT ? UNION ALL SELECT a + 1 FROM n) SELECT a FROM n";
    let mut statement = connection.prepare_statement(sql)?;
    statement.set_int(1, 1)?;
    statement.set_fetch_size(100)?;
    statement.set_query_timeout(std::time::Duration::from_secs(2))?;
    let first = statement.execute_query()?.into_rows::<i64>().take(5_000);
    assert!(first.map(Result::unwrap).eq(1..=5_000));
    Ok(())
}

/// On SQLite they go as literals.
fn parameters_keep_their_values(db: &Database) -> Result<()> {
    let connection = db.with_numbers([1, 2]);
    let mut random = fastrand::Rng::with_seed(18);
    let mut values = vec![
        Value::Null,
        Value::Boolean(true),
        Value::Integer(1),
        Value::Integer(i64::MIN),
        Value::Real(0.1),
        Value::Decimal("-12.50".parse().unwrap()),
        Value::Timestamp("2024-02-29T23:59:58.123456".parse().unwrap()),
        Value::Bytes((0..=255).collect()),
        Value::Text("'; -- ? {d} \\ é😀".into()),
        Value::Text("7".into()),
    ];
    let extremes = [0.0, -0.0, f64::MAX, f64::MIN_POSITIVE, 5e-324];
    let doubles =
        std::iter::repeat_with(|| f64::from_bits(random.u64(..))).filter(|it| it.is_finite());
    values.extend(doubles.take(db.pick(2_000, 20, 20)).chain(extremes).map(Value::Double));
    values.extend(db.pick(Some(Value::Double(f64::NEG_INFINITY)), None, None));
    let sql = db.pick(
        "SELECT ?1, typeof(?1), ?1 = '7', a FROM t ORDER BY ?1, a DESC",
        "SELECT :v, a FROM t",
        "SELECT :v, a FROM t",
    );
    let sql = sql.replace("?1", ":v");
    let mut statement = connection.prepare_statement(&sql)?;
    for value in values {
        statement.set_object(1, &value)?;
        let mut read = |size| {
            statement.set_fetch_size(size)?;
            let rows = statement.execute_query()?;
            Ok::<_, odbridge::SqlError>(format!(
                "{} {:?}",
                rows.get_meta_data()?.get_column_label(1)?.to_owned(),
                rows_of(rows)?
            ))
        };
        // MariaDB takes bytes for text, which then cannot be read.
        let [streamed, whole] = [10, 0].map(|size| read(size).map_err(|it| it.to_string()));
        assert!(whole.is_ok() || matches!(value, Value::Bytes(_)), "{whole:?}");
        assert_eq!(streamed, whole, "{value:?}");
    }
    Ok(())
}

fn a_paged_row_set_streams(db: &Database) -> Result<()> {
    db.with_numbers(1..=ROWS);
    let wire = Transcript::start(db);
    for page_size in [0, 100] {
        let mut rows = CachedRowSet::new();
        rows.set_command("SELECT a FROM t ORDER BY a");
        rows.set_page_size(page_size);
        rows.execute_with(&wire.url.connect()?)?;
        let stream = db.pick("", "DECLARE odbridge_cursor", "BEGIN NOT ATOMIC SELECT 1;");
        assert_eq!(wire.new_sql().contains(stream), page_size > 0);
        while page_size > 0 && rows.next_page()? {}
        assert!(rows.last()? && rows.get_long(1)? == ROWS);
    }
    Ok(())
}

/// The driver takes a failure to read a row for the end of the rows.
fn a_broken_stream_is_an_error(db: &Database) -> Result<()> {
    db.with_numbers(1..=20);
    let proxy = Proxy::start(db);
    let sql = "SELECT a FROM t";
    let (connection, before) = (proxy.url.connect()?, proxy.bytes_passed(Direction::ToClient));
    assert_eq!(rest(stream(&connection, 5, sql)?)?.len(), 20);
    for offset in (0..proxy.bytes_passed(Direction::ToClient) - before).step_by(5) {
        let connection = proxy.url.connect()?;
        proxy.set_trap(Trap { fault: Fault::Cut, direction: Direction::ToClient, offset });
        stream(&connection, 5, sql).and_then(rest).fails_with("08");
    }
    Ok(())
}

fn a_query_that_gives_no_row_fails_as_without_a_stream(db: &Database) -> Result<()> {
    let connection = db.with_numbers(1..=20);
    let overflow = db.pick("abs(-9223372036854775807 - a)", "1 / (1 - a)", "(SELECT a FROM t)");
    for sql in
        ["SELECT a FROM missing", "SELECT missing FROM t", &format!("SELECT {overflow} FROM t")]
    {
        let expected = stream(&connection, 0, sql).and_then(rest).fails();
        let found = stream(&connection, 5, sql).and_then(rest).fails();
        assert_eq!(found.sql_state(), expected.sql_state(), "{sql}: {found}");
        assert_eq!(found.vendor_code(), expected.vendor_code(), "{sql}: {found}");
        assert_eq!(rest(stream(&connection, 5, "SELECT a FROM t")?)?.len(), 20);
    }
    Ok(())
}
