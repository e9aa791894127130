//! What the cases cannot say of SQL that goes as written: its warnings, messages and native text.

use odbridge::{DateTime, GeneratedKeys, Result};

use crate::support::{Database, Failure};

on_all!(
    native_sql_shows_each_change_of_a_text,
    only_a_plain_statement_is_refused_for_its_kind,
    an_update_without_the_wanted_columns_runs_and_warns,
);
on!([postgresql]:
    a_date_that_may_be_a_stand_in_gives_a_warning,
    a_failed_chained_commit_begins_the_next_transaction,
    a_batch_of_timestamps_is_in_utc_in_any_session,
    money_is_read_as_any_number,
);
on!([mariadb]: a_syntax_error_quotes_no_value_that_went_as_a_literal);

fn native_sql_shows_each_change_of_a_text(db: &Database) -> Result<()> {
    let changes = db.pick::<&[(&str, &str)]>(
        &[
            ("\u{feff}SELECT @a /* b */ + ?2 /* it's */ + 1", "SELECT ? /* b */ + ?   + 1"),
            ("VALUES (1)", "SELECT * FROM (VALUES (1))"),
            (
                "DELETE FROM t RETURNING a",
                "WITH odbridge_rows AS (SELECT 1) DELETE FROM t RETURNING a",
            ),
        ],
        &[
            ("/* a */ SELECT j ??| ? -- b", "/* a */ SELECT j  --operator\r?|\n ? -- b"),
            ("/* a */ VACUUM -- b\n; DO $$ ; $$", "VACUUM -- b\n; DO $$ ; $$"),
        ],
        &[
            (
                "/*!40101 SET NAMES utf8 */",
                "/*!999999 /**/ CREATE PROCEDURE */ /*!40101 SET NAMES utf8 */",
            ),
            ("HELP 'x'; DROP TABLE t", "/*!999999 /**/ BEGIN NOT */ HELP 'x'; DROP TABLE t"),
            ("EXECUTE q", "BEGIN NOT ATOMIC EXECUTE q; END"),
        ],
    );
    let connection = db.connect();
    for (written, sent) in changes {
        assert_eq!(connection.native_sql(written)?, *sent);
    }
    Ok(())
}

fn only_a_plain_statement_is_refused_for_its_kind(db: &Database) -> Result<()> {
    let connection = db.with_numbers([1]);
    let statement = connection.create_statement()?;
    statement.execute_query("DELETE FROM t").fails_with("07005");
    statement.execute_query("CREATE TABLE u (a INTEGER)").fails_naming("it has run");
    assert_eq!(statement.execute_update("INSERT INTO u SELECT a FROM t")?, 1);
    Ok(())
}

fn an_update_without_the_wanted_columns_runs_and_warns(db: &Database) -> Result<()> {
    let statement = db.with_numbers([1]).create_statement()?;
    let keys = GeneratedKeys::Names(vec!["id".into()]);
    assert_eq!(statement.execute_update_with("UPDATE t SET a = 2", keys)?, 1);
    assert!(!statement.get_generated_keys()?.next()?);
    assert!(statement.get_warnings()?[0].message().contains("no generated keys"));
    Ok(())
}

fn a_date_that_may_be_a_stand_in_gives_a_warning(db: &Database) -> Result<()> {
    let statement = db.set_up(&["CREATE TABLE t (a TIMESTAMP, b DATE)"]).create_statement()?;
    for (values, warns) in [
        ("'infinity', NULL", true),
        ("NULL, '0044-03-15 BC'", true),
        ("'9999-12-31 23:59:58', '9999-12-31'", false),
    ] {
        let mut rows =
            statement.execute_query(&format!("INSERT INTO t VALUES ({values}) RETURNING *"))?;
        assert!(rows.next()?);
        let warnings = statement.get_warnings()?;
        assert_eq!(warnings.iter().any(|it| it.message().contains("infinity")), warns, "{values}");
    }
    Ok(())
}

fn a_failed_chained_commit_begins_the_next_transaction(db: &Database) -> Result<()> {
    let connection = db.url.with("odbridge.statement_rollback", false).connect()?;
    connection.execute("START TRANSACTION ISOLATION LEVEL SERIALIZABLE", ())?;
    connection.query("SELECT 1 / 0", ()).fails_with("22012");
    connection.execute("COMMIT AND CHAIN", ()).fails_naming("the next transaction has begun");
    assert_eq!(connection.query_one::<String>("SHOW transaction_isolation", ())?, "serializable");
    Ok(())
}

fn a_batch_of_timestamps_is_in_utc_in_any_session(db: &Database) -> Result<()> {
    let connection =
        db.set_up(&["CREATE TABLE t (a TIMESTAMPTZ, b TIMESTAMP)", "SET TIME ZONE 'Asia/Tokyo'"]);
    let at: DateTime = "2031-05-06 07:08:09".parse().unwrap();
    let mut insert = connection.prepare_statement("INSERT INTO t VALUES (?, ?)")?;
    for _ in 0..40 {
        insert.set_timestamp(1, at)?;
        insert.set_timestamp(2, at)?;
        insert.add_batch()?;
    }
    insert.execute_batch()?;
    let same =
        "SELECT count(*) FROM t WHERE a = '2031-05-06 07:08:09Z' AND b = '2031-05-06 07:08:09'";
    assert_eq!(connection.query_one::<i64>(same, ())?, 40);
    Ok(())
}

fn a_syntax_error_quotes_no_value_that_went_as_a_literal(db: &Database) -> Result<()> {
    let error = db.connect().execute("CREATE USER u IDENTIFID BY ?", ("hunter2",)).unwrap_err();
    assert_eq!(error.sql_state(), "42000");
    assert!(!format!("{error:?}").contains("hunter2"), "{error:?}");
    Ok(())
}

fn money_is_read_as_any_number(db: &Database) -> Result<()> {
    let connection = db.connect();
    assert_eq!(connection.query_one::<f64>("SELECT 1234.5::money", ())?, 1234.5);
    assert_eq!(connection.query_one::<i64>("SELECT (-1234)::money", ())?, -1234);
    connection.query_one::<i64>("SELECT 1234.5::money", ()).fails_with("22003");
    Ok(())
}
