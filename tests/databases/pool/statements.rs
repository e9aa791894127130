//! Statement pooling, which no program should be able to tell from its absence.

use std::time::Duration;

use odbridge::*;

use super::{HOUR, MOMENT, run};
use crate::support::{Database, Failure};

on_all!(
    the_metadata_says_whether_statements_are_pooled,
    a_reused_statement_is_as_new,
    two_statements_may_share_their_text,
    a_query_survives_changes_to_its_table,
    a_change_during_a_borrow_alters_no_value,
    a_new_query_sees_a_column_that_another_connection_added,
    a_write_survives_changes_to_its_table,
    a_failed_statement_spares_its_transaction,
);
on_servers!(a_statement_is_prepared_once, names_follow_the_current_schema);
on!([postgresql]:
    text_reaches_a_column_that_was_an_enum,
    a_timeout_ends_a_wait_to_prepare,
    the_statement_that_was_used_longest_ago_makes_room,
);

/// It prepares each statement at its first run.
fn connect(db: &Database) -> Connection {
    db.url.with("odbridge.runs_before_plan", 0).connect().unwrap()
}

fn pooling(connection: Connection) -> Result<PooledConnection> {
    let pooled = PooledConnection::new(connection)?;
    pooled.set_max_statements(8)?;
    Ok(pooled)
}

fn the_metadata_says_whether_statements_are_pooled(db: &Database) -> Result<()> {
    let pools = |it: Connection| it.get_meta_data()?.supports_statement_pooling();
    assert!(pools(db.connect())?);
    assert!(!pools(db.url.with("odbridge.max_statements", 0).connect()?)?);
    assert!(!pools(db.url.with("odbridge.dialect", "generic").connect()?)?);
    let pooled = pooling(connect(db))?;
    assert!(pools(pooled.get_connection()?)?);
    pooled.set_max_statements(0)?;
    assert!(!pools(pooled.get_connection()?)?);
    Ok(())
}

fn a_statement_is_prepared_once(db: &Database) -> Result<()> {
    db.set_up(&["CREATE TABLE t (a INTEGER, b VARCHAR(9), c DATE)"]);
    let pooled = pooling(connect(db))?;
    let mark = db.pick(
        "",
        "SELECT CAST(MAX(prepare_time) AS text) FROM pg_prepared_statements \
         WHERE statement LIKE 'INSERT%'",
        "SELECT VARIABLE_VALUE FROM information_schema.SESSION_STATUS \
         WHERE VARIABLE_NAME = 'COM_STMT_PREPARE'",
    );
    let insert = |poolable: bool| -> Result<Option<String>> {
        let connection = pooled.get_connection()?;
        let mut insert = connection.prepare_statement("INSERT INTO t VALUES (?, ?, ?)")?;
        insert.set_poolable(poolable)?;
        insert.set_parameters((1, "one", None::<Date>))?;
        insert.execute_update()?;
        connection.prepare_statement(mark)?.execute_query()?.into_rows().next().unwrap()
    };
    let first = insert(true)?;
    assert!(first.is_some());
    assert_eq!(insert(true)?, first);
    assert_eq!(insert(false)?, first);
    assert_ne!(insert(true)?, first);
    Ok(())
}

fn the_statement_that_was_used_longest_ago_makes_room(db: &Database) -> Result<()> {
    db.set_up(&["CREATE TABLE t (a INTEGER, b INTEGER)"]);
    let pooled = pooling(connect(db))?;
    pooled.set_max_statements(2)?;
    let connection = pooled.get_connection()?;
    for number in [1, 2, 1, 3] {
        let mut insert =
            connection.prepare_statement(&format!("INSERT INTO t VALUES ({number}, ?)"))?;
        insert.set_parameters((0,))?;
        insert.execute_update()?;
    }
    let kept = "SELECT string_agg(substring(statement FROM '[0-9]'), ' ' ORDER BY statement) \
                FROM pg_prepared_statements WHERE statement LIKE 'INSERT%'";
    assert_eq!(connection.query_one::<String>(kept, ())?, "1 3");
    Ok(())
}

fn a_reused_statement_is_as_new(db: &Database) -> Result<()> {
    db.set_up(&["CREATE TABLE t (a INTEGER, b VARCHAR(20))"]);
    let pooled = pooling(connect(db))?;
    let (insert, select) = ("INSERT INTO t VALUES (?, ?)", "SELECT b FROM t WHERE a > ?");
    for round in 0..3 {
        let connection = pooled.get_connection()?;
        let mut write = connection.prepare_statement(insert)?;
        write.execute_update().fails_naming("parameter 1 is not set");
        assert!(write.execute_batch()?.is_empty());
        write.set_parameters((1, "espresso"))?;
        (0..40).try_for_each(|_| write.add_batch())?;
        assert_eq!(write.execute_batch()?.len(), 40);
        write.execute_update()?;
        write.add_batch()?;

        let mut read = connection.prepare_statement(select)?;
        assert_eq!((read.get_max_rows()?, read.get_max_field_size()?), (0, 0));
        assert_eq!((read.get_fetch_size()?, read.get_query_timeout()?), (0, Duration::ZERO));
        assert!(!read.is_close_on_completion()? && read.get_result_set()?.is_none());
        read.set_int(1, 0)?;
        let names = read.execute_query()?.into_rows().collect::<Result<Vec<String>>>()?;
        assert_eq!(names, vec!["espresso"; 41 * (round + 1)]);
        read.set_max_rows(30)?;
        read.set_max_field_size(3)?;
        read.set_fetch_size(round * 2)?;
        read.set_query_timeout(HOUR)?;
        read.close_on_completion()?;
        let mut unread = read.execute_query()?;
        assert!(unread.next()? && unread.get::<&str>(1)? == "esp");
        connection.close()?;
    }
    Ok(())
}

fn two_statements_may_share_their_text(db: &Database) -> Result<()> {
    db.with_numbers(1..=50);
    let connection = pooling(connect(db))?.get_connection()?;
    let sql = "SELECT a FROM t WHERE a > ? ORDER BY a";
    let updatable = StatementOptions::new().concurrency(Concurrency::Updatable);
    for _ in 0..3 {
        let outer = connection.query(sql, (0,))?;
        for number in outer.into_rows::<i64>() {
            let number = number?;
            assert!(connection.query_all::<i64>(sql, (number,))?.into_iter().eq(number + 1..=50));
        }
        let mut editor = connection.prepare_statement_with(sql, updatable.clone())?;
        editor.set_int(1, 49)?;
        let mut rows = editor.execute_query()?;
        assert!(rows.next()? && rows.get_concurrency()? == Concurrency::Updatable);
    }
    Ok(())
}

/// The columns and rows, or the class of the error.
fn outcome(connection: &Connection, sql: &str, value: &str, describe: bool) -> String {
    let answer = || -> Result<String> {
        let mut query = connection.prepare_statement(sql)?;
        if sql.contains('?') {
            query.set_string(1, value)?;
        }
        let (mut rows, mut text) = (query.execute_query()?, String::new());
        while rows.next()? {
            let values = (1..).map_while(|column| rows.get_object(column).ok());
            text += &format!("{:?} {:?}", values.collect::<Vec<_>>(), rows.find_column("b").ok());
        }
        if describe {
            let meta = rows.get_meta_data()?;
            for column in 1..=meta.get_column_count() {
                text += &format!(
                    "{:?}",
                    (meta.get_column_label(column)?, meta.get_column_type(column)?)
                );
            }
        }
        Ok(text)
    };
    answer().unwrap_or_else(|error| error.sql_state()[..2].to_owned())
}

/// Each has a column `a`, and comes with a row.
const TABLES: [(&str, &str); 7] = [
    ("a INTEGER", "7"),
    ("a INTEGER, b INTEGER", "7, 1"),
    ("a INTEGER, c INTEGER", "7, 1"),
    ("a VARCHAR(3), b DOUBLE PRECISION", "'007', 1.5"),
    ("a VARCHAR(300), b VARCHAR(9)", "'007', 'one'"),
    ("b DECIMAL(9, 2), a BIGINT", "1.25, 7"),
    ("a INTEGER", "7"),
];

fn recreate(connection: &Connection, columns: &str) -> Result<()> {
    run(connection, "DROP TABLE IF EXISTS t")?;
    run(connection, &format!("CREATE TABLE t ({columns})"))
}

fn a_query_survives_changes_to_its_table(db: &Database) -> Result<()> {
    let (other, pooled) = (db.connect(), pooling(connect(db))?);
    for (auto_commit, describe) in [(true, false), (false, false), (true, true)] {
        for (columns, row) in TABLES {
            recreate(&other, columns)?;
            run(&other, &format!("INSERT INTO t VALUES ({row})"))?;
            for sql in ["SELECT * FROM t", "SELECT * FROM t WHERE a = ?", "SELECT b FROM t"] {
                let connection = pooled.get_connection()?;
                connection.set_auto_commit(auto_commit)?;
                let expected = outcome(&other, sql, "007", describe);
                assert_eq!(
                    outcome(&connection, sql, "007", describe),
                    expected,
                    "{sql}: {columns}"
                );
            }
        }
    }
    Ok(())
}

fn a_change_during_a_borrow_alters_no_value(db: &Database) -> Result<()> {
    let (other, connection) = (db.connect(), pooling(connect(db))?.get_connection()?);
    let kinds = [
        ("INTEGER", "7"),
        ("VARCHAR(9)", "007"),
        ("DOUBLE PRECISION", "1.5"),
        ("VARCHAR(9)", "1.50"),
        ("VARCHAR(300)", &"long".repeat(70)),
        ("DATE", "2024-02-29"),
        ("BIGINT", "9007199254740993"),
    ];
    for (earlier, later) in kinds.iter().flat_map(|one| kinds.iter().map(move |it| (one, it))) {
        pooling_starts_afresh(&connection)?;
        for (kind, value) in [earlier, later] {
            recreate(&other, &format!("a {kind}, k INTEGER"))?;
            run(&other, &format!("INSERT INTO t VALUES ('{value}', 1)"))?;
            let found = connection.query_all::<String>("SELECT a FROM t WHERE k = ?", (1,))?;
            assert_eq!(found, [*value], "{} became {}", earlier.0, later.0);
        }
    }
    Ok(())
}

/// The connection's own change to the schema makes it prepare every statement again.
fn pooling_starts_afresh(connection: &Connection) -> Result<()> {
    recreate(connection, "a INTEGER")
}

fn a_new_query_sees_a_column_that_another_connection_added(db: &Database) -> Result<()> {
    let (reader, other) = (db.with_numbers([1]), db.connect());
    for width in 2..=3 {
        run(&other, &format!("ALTER TABLE t ADD c{width} INTEGER"))?;
        let rows = match width {
            2 => reader.create_statement()?.execute_query("SELECT * FROM t")?,
            _ => reader.prepare_statement("SELECT t.* FROM t")?.execute_query()?,
        };
        assert_eq!(rows.get_meta_data()?.get_column_count(), width);
    }
    Ok(())
}

fn a_write_survives_changes_to_its_table(db: &Database) -> Result<()> {
    let other = db.connect();
    let write = |connection: &Connection, columns: &str| -> Result<_> {
        recreate(&other, columns)?;
        let returned =
            outcome(connection, "INSERT INTO t (a) VALUES (?) RETURNING *", "007", false);
        connection.execute("INSERT INTO t (a) VALUES (?) -- never text", (None::<i32>,))?;
        let mut insert = connection.prepare_statement("INSERT INTO t (a) VALUES (?)")?;
        insert.set_string(1, "007")?;
        (0..300).try_for_each(|_| insert.add_batch())?;
        insert.execute_batch()?;
        insert.execute_update()?;
        let stored = "SELECT a, COUNT(*) FROM t GROUP BY a ORDER BY 2";
        Ok((returned, other.query_all::<(Option<String>, i64)>(stored, ())?))
    };
    let (plain, pooled) = (db.connect(), pooling(connect(db))?);
    for (columns, _) in TABLES {
        let expected = write(&plain, columns)?;
        assert_eq!(expected.1[1].1, 302);
        assert_eq!(write(&pooled.get_connection()?, columns)?, expected, "{columns}");
    }
    Ok(())
}

fn text_reaches_a_column_that_was_an_enum(db: &Database) -> Result<()> {
    let other = db.set_up(&["CREATE TYPE size AS ENUM ('tall')", "CREATE TABLE t (a size)"]);
    let pooled = pooling(connect(db))?;
    let insert = |size| pooled.get_connection()?.execute("INSERT INTO t VALUES (?)", (size,));
    insert("tall")?;
    insert("short").fails_with("22P02");
    insert("tall")?;
    run(&other, "ALTER TABLE t ALTER a TYPE text")?;
    insert("short").map(drop)
}

fn a_failed_statement_spares_its_transaction(db: &Database) -> Result<()> {
    db.with_numbers([]);
    let connection = pooling(connect(db))?.get_connection()?;
    connection.set_auto_commit(false)?;
    let wrong = ["SELECT FROM WHERE a = ?", "SELECT a FROM missing WHERE a = ?"];
    for (number, sql) in (1..).zip(wrong.iter().chain(&wrong)) {
        connection.execute("INSERT INTO t VALUES (?)", (number.to_string(),))?;
        connection.query(sql, ("text",)).fails_with("42");
        assert!(!connection.query_one::<bool>("SELECT ? IS NULL", ("untyped",))?);
    }
    connection.commit()?;
    assert_eq!(db.committed(), [1, 2, 3, 4]);
    Ok(())
}

fn a_timeout_ends_a_wait_to_prepare(db: &Database) -> Result<()> {
    let lock = db.with_numbers([]).transaction()?;
    run(&lock, "LOCK TABLE t")?;
    let connection = pooling(connect(db))?.get_connection()?;
    let mut query = connection.prepare_statement("SELECT a FROM t WHERE a = ?")?;
    query.set_string(1, "1")?;
    query.set_query_timeout(MOMENT)?;
    query.execute_query().fails_as(ErrorKind::Timeout);
    Ok(())
}

fn names_follow_the_current_schema(db: &Database) -> Result<()> {
    let (other, second) = (db.with_numbers([1]), format!("{}_2", db.name));
    run(&other, &format!("CREATE SCHEMA {second}"))?;
    run(&other, &format!("CREATE TABLE {second}.t AS SELECT 2 AS a"))?;
    let pooled = pooling(connect(db))?;
    let read = |it: &Connection| it.query_one::<i64>("SELECT a FROM t WHERE a > ?", (0,));
    for _ in 0..2 {
        let connection = pooled.get_connection()?;
        assert_eq!(read(&connection)?, 1);
        run(&connection, &(db.pick("", "SET search_path = ", "USE ").to_owned() + &second))?;
        assert_eq!(read(&connection)?, 2);
    }
    run(&other, &format!("DROP TABLE {second}.t"))?;
    run(&other, &format!("DROP SCHEMA {second}"))
}
