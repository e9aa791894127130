//! The rows past a limit are never computed or sent, and those before it stay the same.

use odbridge::*;

use crate::batches_compared::rows_of;
use crate::support::{Database, Failure, Transcript};

on_all!(
    a_limit_gives_the_first_rows_of_any_query,
    a_limit_ends_a_query_that_would_not,
    an_error_is_about_the_users_own_text,
);
on_servers!(later_rows_stay_on_the_server, only_the_rows_within_a_limit_are_locked);
on!([postgresql]: a_limit_keeps_the_plan);
on!([mariadb]: the_sessions_own_limit_holds);

fn limited(connection: &Connection, sql: &str, rows: u64) -> Result<ResultSet> {
    let mut statement = connection.prepare_statement(sql)?;
    if sql.contains('?') {
        statement.set_int(1, 20)?;
    }
    statement.set_max_rows(rows)?;
    statement.execute_query()
}

fn described(rows: &ResultSet) -> Result<Vec<String>> {
    let meta = rows.get_meta_data()?;
    let describe = |it| {
        let names =
            (meta.get_column_label(it)?, meta.get_table_name(it)?, meta.get_column_type_name(it)?);
        Ok(format!("{names:?} {:?} {:?}", meta.get_precision(it)?, meta.is_nullable(it)?))
    };
    (1..=meta.get_column_count()).map(describe).collect()
}

fn a_limit_gives_the_first_rows_of_any_query(db: &Database) -> Result<()> {
    db.with_numbers(1..=40);
    let mut queries = vec![
        "SELECT a, a, 'x' AS a, CURRENT_DATE FROM t ORDER BY 1 DESC -- last",
        "SELECT * FROM t WHERE a > ? ORDER BY a",
        "SELECT a FROM t ORDER BY a LIMIT 2",
        "SELECT a FROM t ORDER BY a LIMIT 30 OFFSET 15",
        "SELECT a FROM t ORDER BY a LIMIT ?",
        "SELECT a FROM t ORDER BY a {limit 9 offset 35}",
        "SELECT a FROM t WHERE a IN (SELECT * FROM (SELECT a FROM t ORDER BY a LIMIT 7) b) ORDER BY a",
        "SELECT a FROM t WHERE a < 3 UNION SELECT a FROM t WHERE a > 30 ORDER BY 1",
        "WITH n AS (SELECT a FROM t ORDER BY a DESC LIMIT 9) SELECT a FROM n ORDER BY a",
        "VALUES (1), (2), (3), (4), (5)",
    ];
    let on_servers = [
        "(SELECT a FROM t ORDER BY a DESC LIMIT 9)",
        "(SELECT a FROM t WHERE a < 3) UNION ALL (SELECT a FROM t ORDER BY a DESC LIMIT 4)",
        "SELECT a FROM t ORDER BY a OFFSET 3 ROWS FETCH FIRST 9 ROWS ONLY",
        "SELECT a FROM t ORDER BY a FOR UPDATE",
        "SELECT a FROM t ORDER BY a LIMIT 9 FOR UPDATE SKIP LOCKED",
    ];
    queries.extend(db.pick(&[][..], &on_servers, &on_servers));
    queries.extend(db.pick(
        &["SELECT a FROM t ORDER BY a LIMIT 36, 9", "SELECT a FROM t ORDER BY a LIMIT 1 + 1"][..],
        &["SELECT generate_series(1, 9)", "SELECT a FROM t ORDER BY a LIMIT ALL"],
        &[
            "SELECT a FROM t ORDER BY a LIMIT 36, 9",
            "SELECT a FROM t ORDER BY a /*!50000 LIMIT 2 */",
            "SELECT a FROM t FORCE INDEX FOR ORDER BY (PRIMARY) ORDER BY a LOCK IN SHARE MODE",
        ],
    ));
    for exact in [true, false] {
        let connection = db.url.with("odbridge.exact_values", exact).connect()?;
        for sql in &queries {
            let whole = limited(&connection, sql, 0)?;
            let (columns, all) = (described(&whole)?, rows_of(whole)?);
            for limit in [3, 1, 3, 100, u64::MAX] {
                let first = limited(&connection, sql, limit)?;
                assert_eq!(described(&first)?, columns, "{sql}");
                assert_eq!(
                    rows_of(first)?,
                    all[..all.len().min(limit as usize)],
                    "{limit} of {sql}"
                );
            }
        }
    }
    Ok(())
}

fn a_limit_ends_a_query_that_would_not(db: &Database) -> Result<()> {
    let counting =
        "WITH RECURSIVE n(a) AS (SELECT 1 UNION ALL SELECT a + 1 FROM n) SELECT a FROM n";
    let sql = db.pick(counting, counting, "SELECT seq FROM seq_1_to_1000000000000");
    let connection = db.connect();
    let mut statement = connection.prepare_statement(sql)?;
    statement.set_max_rows(10)?;
    // Without the limit, this stops it before it takes all memory.
    statement.set_query_timeout(std::time::Duration::from_secs(10))?;
    assert!(statement.execute_query()?.into_rows::<i64>().map(Result::unwrap).eq(1..=10));
    Ok(())
}

fn an_error_is_about_the_users_own_text(db: &Database) -> Result<()> {
    db.with_numbers([1]);
    for exact in [true, false] {
        let connection = db.url.with("odbridge.exact_values", exact).connect()?;
        connection.set_auto_commit(false)?;
        connection.execute("UPDATE t SET a = 2", ())?;
        for sql in ["SELECT a FROM t WHERE", "SELECT a FROM missing"] {
            let (one, all) = (connection.query_one::<i64>(sql, ()), connection.query(sql, ()));
            assert_eq!(one.fails().message(), all.fails().message());
        }
        assert_eq!(connection.query_one::<i64>("SELECT a FROM t", ())?, 2);
    }
    Ok(())
}

fn later_rows_stay_on_the_server(db: &Database) -> Result<()> {
    db.with_numbers(1..=5_000);
    let wire = Transcript::start(db);
    let sql = "SELECT a, REPEAT('x', 100) FROM t";
    for in_sql in [true, false] {
        let connection = wire.url.with("odbridge.limits_in_sql", in_sql).connect()?;
        let uses: [&dyn Fn(); 2] = [
            &|| assert_eq!(rows_of(limited(&connection, sql, 10).unwrap()).unwrap().len(), 10),
            &|| drop(connection.query_one::<(i64, String)>(sql, ()).fails_with("21000")),
        ];
        for run in uses {
            let before = wire.bytes_received();
            run();
            assert_eq!(wire.bytes_received() - before < 5_000, in_sql);
        }
    }
    Ok(())
}

fn only_the_rows_within_a_limit_are_locked(db: &Database) -> Result<()> {
    let (one, other) = (db.with_numbers(1..=9).transaction()?, db.connect().transaction()?);
    let take = |it| limited(it, "SELECT a FROM t ORDER BY a FOR UPDATE SKIP LOCKED", 2);
    assert!(take(&one)?.into_rows::<i64>().map(Result::unwrap).eq(1..=2));
    assert!(take(&other)?.into_rows::<i64>().map(Result::unwrap).eq(3..=4));
    Ok(())
}

/// Under a plain `LIMIT 2`, the planner would hope to meet the rows early in a scan of the table.
fn a_limit_keeps_the_plan(db: &Database) -> Result<()> {
    let connection = db.set_up(&[
        "CREATE TABLE t AS SELECT a, md5(a::text) AS b FROM generate_series(1, 20000) a",
        "CREATE INDEX ON t (b)",
        "ALTER TABLE t ALTER b SET (n_distinct = 20)",
        "ANALYZE t",
    ]);
    let scans = || connection.query_one::<i64>("SELECT seq_scan FROM pg_stat_xact_user_tables", ());
    connection.set_auto_commit(false)?;
    let (sql, before) = ("SELECT a FROM t WHERE b = md5('20000')", scans()?);
    assert_eq!(connection.query_one::<i64>(sql, ())?, 20_000);
    assert_eq!(scans()?, before);
    connection.query(&format!("{sql} LIMIT 2"), ())?;
    assert_eq!(scans()?, before + 1);
    Ok(())
}

fn the_sessions_own_limit_holds(db: &Database) -> Result<()> {
    let connection = db.with_numbers(1..=9);
    connection.execute("SET sql_select_limit = 1", ())?;
    for fetch_size in [0, 0, 0, 5] {
        let mut statement = connection.prepare_statement("SELECT * FROM t ORDER BY a")?;
        statement.set_max_rows(5)?;
        statement.set_fetch_size(fetch_size)?;
        assert_eq!(rows_of(statement.execute_query()?)?, [[Value::Integer(1)]]);
    }
    Ok(())
}
