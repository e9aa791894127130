//! A plain connection keeps its statements, and no change by another connection shows that.

use odbridge::*;

use crate::batches_compared::rows_of;
use crate::support::{Database, Engine, Failure, Server};

on_all!(a_kept_statement_follows_its_table, a_kept_statement_holds_no_lock);
on_servers!(a_kept_statement_follows_the_sessions_settings);
on!([sqlite]: an_expression_is_typed_by_its_own_run, a_kept_statement_follows_an_attached_table);
on!([postgresql]: a_statement_that_took_a_large_value_is_not_kept, a_schema_that_was_taken_back_is_set_again, a_stale_plan_never_aborts_a_transaction);
on!([mariadb]: a_handle_outlives_the_failure_of_a_direct_run, a_server_that_is_out_of_plans_gets_some_back, a_known_query_leaves_the_connection_usable);

/// More than it takes for a statement to be prepared.
const RUNS: usize = 20;

/// The labels, types and values, or the class of the error.
fn outcome(rows: Result<ResultSet>) -> String {
    let show = |rows: ResultSet| {
        let meta = rows.get_meta_data()?;
        let column = |it| Ok((meta.get_column_label(it)?.to_owned(), meta.get_column_type(it)?));
        let columns = (1..=meta.get_column_count()).map(column).collect::<Result<Vec<_>>>()?;
        Ok(format!("{columns:?} {:?}", rows_of(rows)?))
    };
    rows.and_then(show).unwrap_or_else(|error| error.sql_state()[..2].to_owned())
}

fn assert_follows(
    connection: &Connection,
    fresh: impl Fn() -> Connection,
    table: &str,
) -> Result<()> {
    let owner = fresh();
    for (columns, row) in [
        ("k INTEGER, a INTEGER, b INTEGER", "1, 7, 8"),
        ("k INTEGER, b INTEGER, a INTEGER", "1, 7, 8"),
        ("k INTEGER, a VARCHAR(20), c INTEGER", "1, '007', 8"),
        ("k INTEGER, a VARCHAR(20), c DOUBLE PRECISION", "1, '2024-02-29', 0.5"),
        ("k BIGINT, a DECIMAL(9, 2)", "1, 7.25"),
        ("k INTEGER, z INTEGER", "1, 7"),
    ] {
        owner.execute(&format!("DROP TABLE IF EXISTS {table}"), ())?;
        owner.execute(&format!("CREATE TABLE {table} ({columns})"), ())?;
        owner.execute(&format!("INSERT INTO {table} VALUES ({row})"), ())?;
        let judge = fresh();
        for sql in [
            "SELECT * FROM # WHERE k = ?",
            "SELECT a FROM # WHERE k = ?",
            "SELECT k FROM # WHERE k = ?",
        ] {
            let sql = &sql.replace('#', table);
            let expected = outcome(judge.query(sql, (1,)));
            for run in 0..RUNS {
                let found = outcome(connection.query(sql, (1,)));
                assert_eq!(found, expected, "run {run} of {sql} on {columns}");
            }
        }
    }
    Ok(())
}

fn a_kept_statement_follows_its_table(db: &Database) -> Result<()> {
    assert_follows(&db.connect(), || db.connect(), "t")
}

fn a_kept_statement_follows_an_attached_table(db: &Database) -> Result<()> {
    let attach = format!("ATTACH '{}' AS other", db.folder().join("other.db").display());
    let (connection, owner) = (db.set_up(&[&attach]), db.set_up(&[&attach]));
    for (kind, value, expected) in [
        ("DATE", "2024-02-29", Value::Date("2024-02-29".parse().unwrap())),
        ("TEXT", "2024-02-29", "2024-02-29".into()),
    ] {
        owner.execute(
            &format!("DROP TABLE IF EXISTS other.t; CREATE TABLE other.t (a {kind})"),
            (),
        )?;
        owner.execute("INSERT INTO other.t VALUES (?)", (value,))?;
        // SQLite reads an attached schema again only once a statement has run on it.
        connection.create_statement()?.execute_query("SELECT 1 FROM other.sqlite_master")?;
        assert_eq!(connection.query_one::<Value>("SELECT a FROM other.t", ())?, expected);
    }
    Ok(())
}

fn a_kept_statement_holds_no_lock(db: &Database) -> Result<()> {
    let connection = db.with_numbers(1..=50);
    for _ in 0..RUNS {
        assert!(connection.query("SELECT * FROM t WHERE a > ?", (0,))?.next()?);
        assert!(connection.query_one::<i64>("SELECT a FROM t WHERE a > ?", (0,)).is_err());
    }
    let statement = db.connect().create_statement()?;
    statement.set_query_timeout(crate::support::PATIENCE)?;
    statement.execute("DROP TABLE t").map(drop)
}

fn a_kept_statement_follows_the_sessions_settings(db: &Database) -> Result<()> {
    let connection = db.with_numbers([1]);
    let (sql, setting, after) = db.pick(
        ("", "", ""),
        (
            "SELECT CAST(DATE '01/02/2024' AS text) FROM t WHERE a = ?",
            "SET DateStyle = 'ISO, DMY'",
            "2024-02-01",
        ),
        ("SELECT 'a' || 'b' FROM t WHERE a = ?", "SET sql_mode = 'PIPES_AS_CONCAT'", "ab"),
    );
    for _ in 0..RUNS {
        assert_ne!(connection.query_one::<String>(sql, (1,))?, after);
    }
    connection.execute(setting, ())?;
    assert_eq!(connection.query_one::<String>(sql, (1,))?, after);
    Ok(())
}

fn a_stale_plan_never_aborts_a_transaction(db: &Database) -> Result<()> {
    let owner = db.set_up(&["CREATE TABLE t AS SELECT 1 AS a", "CREATE TABLE log (a INTEGER)"]);
    let connection = db.url.with("odbridge.statement_rollback", false).connect()?;
    let read = || connection.query_one::<String>("SELECT a FROM t WHERE 1 = ?", (1,));
    (0..RUNS).try_for_each(|_| read().map(drop))?;
    owner.execute("ALTER TABLE t ALTER a TYPE text", ())?;
    connection.set_auto_commit(false)?;
    connection.execute("INSERT INTO log VALUES (1)", ())?;
    assert_eq!(read()?, "1");
    connection.commit()
}

fn a_server_that_is_out_of_plans_gets_some_back(_: &Database) -> Result<()> {
    let server = Server::create(Engine::Mariadb);
    let connection = server.url.connect()?;
    connection.execute("SET GLOBAL max_prepared_stmt_count = 10", ())?;
    for number in 0..40 {
        assert_eq!(connection.query_one::<i64>(&format!("SELECT ? + {number}"), (1,))?, number + 1);
    }
    Ok(())
}

/// From its second run it stands in a block, whose end follows its rows.
fn a_known_query_leaves_the_connection_usable(db: &Database) -> Result<()> {
    let connection = db.with_numbers(1..=700);
    let sql = "SELECT *, 1 / 0 FROM t WHERE a > ? ORDER BY a";
    for _ in 0..3 {
        let mut rows = connection.query(sql, (0,))?;
        assert!(rows.next()?);
        assert!(!rows.get_statement()?.unwrap().get_warnings()?.is_empty());
        assert_eq!(connection.execute("UPDATE t SET a = a WHERE a = ?", (1,))?, 1);
        assert_eq!(rows.get_meta_data()?.get_table_name(1)?, "t");
        assert_eq!(rows_of(rows)?.len(), 699);
        assert!(connection.query(sql, (698,))?.next()?);
        assert_eq!(connection.query_one::<i64>("SELECT FOUND_ROWS()", ())?, 2);
    }
    Ok(())
}

fn a_handle_outlives_the_failure_of_a_direct_run(db: &Database) -> Result<()> {
    let connection = db.with_numbers([0]);
    let mut insert = connection.prepare_statement("INSERT INTO t VALUES (?)")?;
    (0..RUNS as i64).try_for_each(|number| insert.add_batch_with((number,)))?;
    insert.execute_batch().fails_with("23");
    assert_eq!(insert.execute_update()?, 1);
    let read = |a: i64| connection.query("SELECT *, (SELECT a FROM t WHERE a >= ?) FROM t", (a,));
    for _ in 0..RUNS {
        assert!(read(1)?.next()?);
        read(0).fails_with("21000");
    }
    Ok(())
}

fn an_expression_is_typed_by_its_own_run(db: &Database) -> Result<()> {
    let connection = db.set_up(&[
        "CREATE TABLE t (k INTEGER, untyped)",
        "INSERT INTO t VALUES (1, NULL), (2, 7), (3, 0.5), (4, X'00FF'), (5, char(88, 39, 52, 49, 39))",
    ]);
    let judge = db.url.with("odbridge.max_statements", 0).connect()?;
    for sql in
        ["SELECT untyped FROM t WHERE k = ?", "SELECT coalesce(untyped, 0) FROM t WHERE k = ?"]
    {
        for key in (0..6).flat_map(|first| (0..6).flat_map(move |second| [first, second])) {
            assert_eq!(outcome(connection.query(sql, (key,))), outcome(judge.query(sql, (key,))));
        }
    }
    Ok(())
}

fn a_schema_that_was_taken_back_is_set_again(db: &Database) -> Result<()> {
    let connection = db.set_up(&[
        "CREATE TABLE t AS SELECT 'text' AS a",
        "CREATE SCHEMA other",
        "CREATE TABLE other.t AS SELECT DATE 'infinity' AS a",
        "CREATE FUNCTION go_home() RETURNS text LANGUAGE sql AS $$SELECT set_config('search_path', 'public', false)$$",
    ]);
    let read = || connection.query_one::<String>("SELECT a FROM t", ());
    let transaction = connection.transaction()?;
    assert_eq!(read()?, "text");
    connection.set_schema("other")?;
    transaction.rollback()?;
    for _ in 0..2 {
        assert_eq!(read()?, "text");
        connection.set_schema("other")?;
        assert_eq!(read()?, "infinity");
        connection.query("SELECT public.go_home()", ())?;
        connection.set_schema("other")?;
        assert_eq!(read()?, "infinity");
        connection.set_schema("public")?;
    }
    Ok(())
}

fn a_statement_that_took_a_large_value_is_not_kept(db: &Database) -> Result<()> {
    let connection = db.set_up(&["CREATE TABLE t (data BYTEA)"]);
    let plans = || connection.query_one::<i64>("SELECT count(*) FROM pg_prepared_statements", ());
    let mut insert = connection.prepare_statement("INSERT INTO t VALUES (?)")?;
    insert.set_binary_stream(1, &vec![7; 20 << 20][..])?;
    insert.execute_update()?;
    assert_eq!(plans()?, 1);
    drop(insert);
    assert_eq!(plans()?, 0);
    Ok(())
}
