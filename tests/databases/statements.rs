//! Several results, quoting, cursor positions, and statements that trouble a driver.

use odbridge::{CurrentResult, ErrorKind, GeneratedKeys, Result, ResultSet};

use crate::support::{Database, Failure};

on_all!(
    results_are_kept_or_closed_as_asked,
    an_error_in_a_later_statement_is_reported,
    quoted_text_stays_text,
    quoted_names_stay_names,
    positions_are_right_at_block_ends,
    max_rows_is_exact_at_block_ends,
    an_open_result_survives_other_work,
    a_prepared_statement_refuses_other_sql,
    a_prepared_query_follows_a_changed_table,
    statements_that_return_rows_without_select,
    generated_keys_outlive_other_work,
);
on_servers!(quoting_follows_the_sessions_backslash_rule);

fn numbers(rows: ResultSet) -> Result<Vec<i64>> {
    rows.into_rows().collect()
}

fn results_are_kept_or_closed_as_asked(db: &Database) -> Result<()> {
    let statement = db.with_numbers([1, 2]).create_statement()?;
    let current = || Ok(statement.get_result_set()?.expect("a result set"));
    assert!(statement.execute("SELECT 1; SELECT 2; SELECT 3; DELETE FROM t; SELECT 5")?);
    let first: ResultSet = current()?;
    assert!(statement.get_more_results_with(CurrentResult::Keep)?);
    let second = current()?;
    assert!(statement.get_more_results_with(CurrentResult::Close)?);
    assert!(!first.is_closed() && second.is_closed());
    let third = current()?;
    assert!(!statement.get_more_results_with(CurrentResult::Keep)?);
    assert_eq!(statement.get_update_count()?, Some(2));
    assert_eq!(numbers(third)?, [3]);
    assert!(statement.get_more_results_with(CurrentResult::CloseAll)?);
    assert!(first.is_closed());
    assert_eq!(current().and_then(numbers)?, [5]);
    assert!(!statement.get_more_results()?);
    assert_eq!(statement.get_update_count()?, None);
    Ok(())
}

fn an_error_in_a_later_statement_is_reported(db: &Database) -> Result<()> {
    let statement = db.with_numbers([1]).create_statement()?;
    let sql = "UPDATE t SET a = a; INSERT INTO t VALUES (1)";
    statement.execute(sql).and_then(|_| statement.get_more_results()).fails_with("23");
    statement.execute_update(sql).fails();
    assert_eq!(numbers(statement.execute_query("SELECT a FROM t")?)?, [1]);
    Ok(())
}

const AWKWARD: [&str; 7] =
    ["it's", "a\\", "\\'; DELETE FROM t; --", "a\"b`c]", "{fn x} ? :a", "/* é", "select"];

fn quoted_text_stays_text(db: &Database) -> Result<()> {
    let connection = db.connect();
    let statement = connection.create_statement()?;
    for text in AWKWARD {
        let sql = format!("SELECT {}", statement.enquote_literal(text)?);
        assert_eq!(connection.query_one::<String>(&sql, ())?, text);
    }
    Ok(())
}

fn quoting_follows_the_sessions_backslash_rule(db: &Database) -> Result<()> {
    let connection = db.set_up(&[db.pick(
        "",
        "SET standard_conforming_strings = off",
        "SET sql_mode = CONCAT(@@sql_mode, ',NO_BACKSLASH_ESCAPES')",
    )]);
    let statement = connection.create_statement()?;
    for text in AWKWARD {
        let sql = format!("SELECT {}, ?", statement.enquote_literal(text)?);
        let row: (String, String) = connection.query_one(&sql, (text,))?;
        assert_eq!(row, (text.into(), text.into()));
    }
    Ok(())
}

fn quoted_names_stay_names(db: &Database) -> Result<()> {
    let connection = db.connect();
    let statement = connection.create_statement()?;
    for name in AWKWARD.into_iter().chain(["a.b", "Mixed"]) {
        let quoted = statement.enquote_identifier(name, true)?;
        let mut rows = connection.query(&format!("SELECT 7 AS {quoted}"), ())?;
        assert!(rows.next()?);
        assert_eq!(rows.get_meta_data()?.get_column_label(1)?, name);
        assert_eq!(rows.get_int(name)?, 7);
    }
    assert_eq!(statement.enquote_identifier("plain_1", false)?, "plain_1");
    assert!(statement.is_simple_identifier("plain_1")? && !statement.is_simple_identifier("1a")?);
    statement.enquote_identifier("", true).fails();
    statement.enquote_identifier("a\0b", true).fails_naming("NUL");
    Ok(())
}

fn positions_are_right_at_block_ends(db: &Database) -> Result<()> {
    let statement = db.with_numbers(1..=6).create_statement()?;
    for (fetch_size, count) in [0, 1, 2, 3].into_iter().flat_map(|n| [(n, 0), (n, 1), (n, 6)]) {
        statement.set_fetch_size(fetch_size)?;
        let sql = format!("SELECT a, {{fn CONCAT('n', a)}} FROM t WHERE a <= {count} ORDER BY a");
        let mut rows = statement.execute_query(&sql)?;
        assert_eq!(rows.is_before_first()?, count > 0);
        for row in 1..=count {
            assert!(rows.next()?);
            assert_eq!((rows.is_first()?, rows.is_last()?), (row == 1, row == count));
            // Looking ahead for is_last must leave the current row in place.
            assert_eq!(rows.row::<(u64, String)>()?, (row, format!("n{row}")));
            assert_eq!(rows.get_row()?, row);
        }
        assert!(!rows.next()? && !rows.next()?);
        assert_eq!((rows.is_after_last()?, rows.get_row()?), (count > 0, 0));
    }
    Ok(())
}

fn max_rows_is_exact_at_block_ends(db: &Database) -> Result<()> {
    let statement = db.with_numbers(1..=9).create_statement()?;
    statement.set_fetch_size(3)?;
    for limit in [3, 4, 6, 8, 9, u64::MAX] {
        statement.set_max_rows(limit)?;
        let rows = statement.execute_query("SELECT a FROM t ORDER BY a LIMIT 8")?;
        assert!(numbers(rows)?.into_iter().eq(1..=limit.min(8) as i64));
    }
    statement.set_max_rows(1)?;
    statement.set_fetch_size(usize::MAX)?;
    assert_eq!(numbers(statement.execute_query("SELECT a FROM t ORDER BY a")?)?, [1]);
    assert_eq!(statement.execute_update("DELETE FROM t")?, 9);
    Ok(())
}

fn an_open_result_survives_other_work(db: &Database) -> Result<()> {
    db.with_numbers(1..=20);
    let streaming = db.pick(
        db.url.with("StepAPI", 1),
        db.url.with("UseDeclareFetch", 1).with("Fetch", 2),
        db.url.with("NO_CACHE", 1),
    );
    for url in [&db.url, &streaming] {
        let connection = url.connect()?;
        let statement = connection.create_statement()?;
        statement.set_fetch_size(2)?;
        let mut rows = statement.execute_query("SELECT a FROM t ORDER BY a")?;
        for expected in 1..=20 {
            assert!(rows.next()?, "row {expected} is missing");
            match expected {
                3 => connection.set_auto_commit(false)?,
                6 => assert_eq!(connection.query_one::<i64>("SELECT MAX(a) FROM t", ())?, 20),
                9 => drop(connection.execute("INSERT INTO t VALUES (1)", ()).fails_with("23")),
                12 => connection.commit()?,
                15 => connection.set_auto_commit(true)?,
                _ => {}
            }
            assert_eq!(rows.get_long(1)?, expected);
        }
        assert!(!rows.next()?);
    }
    Ok(())
}

fn a_prepared_statement_refuses_other_sql(db: &Database) -> Result<()> {
    let mut query = db.with_numbers([1]).prepare_statement("SELECT a FROM t")?;
    let as_statement: &odbridge::Statement = &query;
    as_statement.execute("DELETE FROM t").fails_naming("prepared");
    as_statement.execute_update("DELETE FROM t").fails_naming("prepared");
    as_statement.add_batch("DELETE FROM t").fails_naming("prepared");
    assert_eq!(numbers(query.execute_query()?)?, [1]);
    Ok(())
}

/// The old bindings would read the new column as a wrong number.
fn a_prepared_query_follows_a_changed_table(db: &Database) -> Result<()> {
    let connection = db.with_numbers([1]);
    let mut query = connection.prepare_statement("SELECT * FROM t")?;
    assert_eq!(numbers(query.execute_query()?)?, [1]);
    for sql in ["DROP TABLE t", "CREATE TABLE t (b VARCHAR(9))", "INSERT INTO t VALUES ('1.5 kg')"]
    {
        connection.execute(sql, ())?;
    }
    let mut rows = query.execute_query()?;
    assert!(rows.next()?);
    assert_eq!(rows.get::<&str>("b")?, "1.5 kg");
    Ok(())
}

fn statements_that_return_rows_without_select(db: &Database) -> Result<()> {
    let connection = db.with_numbers([]);
    let statement = connection.create_statement()?;
    for sql in [
        "VALUES (1)",
        "/* first */ VALUES (1);",
        "WITH x AS (SELECT 1 AS a) SELECT a FROM x",
        "INSERT INTO t VALUES (1) RETURNING a",
        "DELETE FROM t RETURNING a",
        db.pick("PRAGMA foreign_keys", "(SELECT 1)", "SET STATEMENT sql_mode = '' FOR SELECT 1"),
    ] {
        assert_eq!(statement.execute_query(sql).and_then(numbers).expect(sql), [1]);
    }
    assert_eq!(connection.query_one::<i64>("VALUES (1)", ())?, 1);
    assert_eq!(connection.query_one::<i64>("INSERT INTO t VALUES (?) RETURNING a", (5,))?, 5);
    assert_eq!(db.committed(), [5]);
    Ok(())
}

fn generated_keys_outlive_other_work(db: &Database) -> Result<()> {
    let connection = db.set_up(&["CREATE TABLE t (id $IDENTITY, a INTEGER)"]);
    let statement = connection.create_statement()?;
    let insert = "INSERT INTO t (a) VALUES (7), (8) -- two rows";
    assert_eq!(statement.execute_update_with(insert, GeneratedKeys::Automatic)?, 2);
    connection.execute("INSERT INTO t (a) VALUES (9)", ())?;
    assert_eq!(numbers(statement.get_generated_keys()?)?, [1, 2]);

    assert!(!statement.execute_with(insert, GeneratedKeys::Indexes(vec![2]))?);
    assert_eq!(statement.get_update_count()?, Some(2));
    assert_eq!(numbers(statement.get_generated_keys()?)?, [7, 8]);

    let absent = GeneratedKeys::Names(vec!["id; DELETE FROM t".into()]);
    statement.execute_update_with(insert, absent).fails_as(ErrorKind::Syntax);
    statement.execute_update_with(insert, GeneratedKeys::Indexes(vec![3])).fails();
    assert_eq!(db.committed(), [7, 7, 8, 8, 9]);
    Ok(())
}
