//! A key finds its own row, or none.

use odbridge::Result;
use odbridge::ResultSetType::ScrollSensitive;

use super::{PAIRS, edit, edit_as, pairs, updatable};
use crate::support::{Database, Failure};

on_all!(
    keys_of_every_type_find_their_row,
    a_unique_key_serves_if_it_is_not_null,
    a_key_is_whole_despite_max_field_size,
    a_changed_key_is_noticed_by_the_next_query,
);
on!([postgresql]: a_key_that_matches_two_rows_changes_neither);
on!([sqlite]:
    a_null_key_changes_nothing,
    keys_of_mixed_storage_never_find_another_row,
    a_key_with_a_nul_never_finds_another_row,
);

fn keys_of_every_type_find_their_row(db: &Database) -> Result<()> {
    let uuid = |last| format!("'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a1{last}'");
    let (one_uuid, other_uuid) = (uuid(1), uuid(2));
    let common = [
        ("VARCHAR(20)", "'it''s 咖啡'", "''"),
        ("VARCHAR(20)", "'1'", "'01'"),
        ("CHAR(8)", "'ab'", "'abc'"),
        ("BIGINT", "9007199254740993", "9007199254740992"),
        ("DECIMAL(12,2)", "0.10", "0.11"),
        ("DOUBLE PRECISION", "0.30000000000000004e0", "0.3e0"),
        ("BOOLEAN", "TRUE", "FALSE"),
        ("DATE", "'2024-02-29'", "'2024-03-01'"),
        ("TIME", "'23:59:58'", "'00:00:00'"),
        ("$TIMESTAMP", "'2024-02-29 23:59:58.000001'", "'2024-02-29 23:59:58'"),
        ("$TIMESTAMP", "'2024-02-29T23:59:58.500'", "'2024-02-29 23:59'"),
        ("UUID", &one_uuid, &other_uuid),
    ];
    let special: &[_] = db.pick(
        &[("BLOB", "X'00ff'", "X'00'"), ("DECIMAL(30,20)", "1.0 / 3", "0.333333333333333")],
        &[
            ("BYTEA", "'\\x00ff'", "'\\x00'"),
            ("REAL", "0.1", "0.10000001"),
            ("NUMERIC", "1.00000000000000000000001", "1"),
            ("TIMESTAMPTZ", "'2024-02-29 12:00+05'", "'2024-02-29 12:00+00'"),
            ("TIMESTAMP", "'infinity'", "'9999-12-31 23:59:59'"),
            ("INET", "'10.0.0.1'", "'10.0.0.2'"),
            ("INTEGER[]", "'{1,2}'", "'{1}'"),
            ("INTERVAL", "'1 day'", "'2 days'"),
        ],
        &[
            ("VARBINARY(9)", "X'00ff'", "X'00'"),
            ("FLOAT", "0.1", "0.10000001"),
            ("BIGINT UNSIGNED", "18446744073709551615", "18446744073709551614"),
            ("DECIMAL(40,25)", "1.00000000000000000000001", "1"),
            ("ENUM('2', '1')", "'1'", "'2'"),
            ("BIT(9)", "257", "1"),
            ("YEAR", "2024", "2025"),
        ],
    );
    let mut failures = Vec::new();
    for (kind, one, other) in common.iter().chain(special) {
        let connection = db.set_up(&[
            "DROP TABLE IF EXISTS t",
            &format!("CREATE TABLE t (k {kind} NOT NULL PRIMARY KEY, n INTEGER)"),
            &format!("INSERT INTO t VALUES ({one}, 1), ({other}, 2)"),
        ]);
        let attempt = || -> Result<Vec<i32>> {
            for list in ["n", "n, k"] {
                let sql = format!("SELECT {list} FROM t ORDER BY n");
                let mut rows = edit_as(&connection, ScrollSensitive, &sql)?;
                rows.before_first()?;
                while rows.next()? {
                    rows.update_int(1, rows.get_int(1)? * 10)?;
                    rows.update_row()?;
                }
            }
            edit(&connection, "SELECT n FROM t ORDER BY n")?.delete_row()?;
            connection.query_all(&format!("SELECT n FROM t WHERE k = {other} OR n > 0"), ())
        };
        match attempt() {
            Ok(left) if left == [200] => {}
            outcome => failures.push(format!("{kind} {one}: {outcome:?}")),
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
    Ok(())
}

fn a_unique_key_serves_if_it_is_not_null(db: &Database) -> Result<()> {
    let connection = db.set_up(&[
        "CREATE TABLE t (e INTEGER UNIQUE, a INTEGER NOT NULL UNIQUE, b INTEGER)",
        "INSERT INTO t VALUES (NULL, 1, 10), (NULL, 2, 10)",
    ]);
    let mut rows = edit(&connection, "SELECT b FROM t WHERE a = 2")?;
    rows.update_int(1, 20)?;
    rows.update_row()?;
    assert_eq!(pairs(&connection)?, [(1, 10), (2, 20)]);
    Ok(())
}

fn a_key_is_whole_despite_max_field_size(db: &Database) -> Result<()> {
    let connection = db.set_up(&[
        "CREATE TABLE t (k VARCHAR(20) PRIMARY KEY, b VARCHAR(20))",
        "INSERT INTO t VALUES ('abc', 'short'), ('abcdef', 'long')",
    ]);
    let statement = connection.create_statement_with(updatable(ScrollSensitive))?;
    statement.set_max_field_size(3)?;
    let mut rows = statement.execute_query("SELECT k, b FROM t ORDER BY k")?;
    assert!(rows.last()?);
    rows.update_string(2, "changed")?;
    rows.update_row()?;
    assert_eq!(rows.row::<(String, String)>()?, ("abc".into(), "cha".into()));
    let stored: Vec<String> = connection.query_all("SELECT b FROM t ORDER BY k", ())?;
    assert_eq!(stored, ["short", "changed"]);
    Ok(())
}

fn a_changed_key_is_noticed_by_the_next_query(db: &Database) -> Result<()> {
    let connection = db.set_up(&PAIRS);
    edit(&connection, "SELECT b FROM t")?.delete_row()?;
    db.set_up(&[
        "DROP TABLE t",
        "CREATE TABLE t (a INTEGER, b INTEGER PRIMARY KEY)",
        "INSERT INTO t VALUES (1, 1), (1, 2)",
    ]);
    edit(&connection, "SELECT b FROM t ORDER BY b")?.delete_row()?;
    assert_eq!(pairs(&connection)?, [(1, 2)]);
    Ok(())
}

fn a_key_that_matches_two_rows_changes_neither(db: &Database) -> Result<()> {
    let connection = db.set_up(&PAIRS);
    let mut rows = edit(&connection, "SELECT b FROM t ORDER BY a")?;
    db.set_up(&["CREATE TABLE u () INHERITS (t)", "INSERT INTO u VALUES (1, 10)"]);
    for auto_commit in [true, false] {
        connection.set_auto_commit(auto_commit)?;
        rows.update_int(1, 0)?;
        rows.update_row().fails();
        rows.delete_row().fails();
        assert_eq!(pairs(&connection)?, [(1, 10), (1, 10), (2, 20), (3, 30)]);
    }
    Ok(())
}

/// SQLite lets a primary key be NULL.
fn a_null_key_changes_nothing(db: &Database) -> Result<()> {
    let connection = db.set_up(&[
        "CREATE TABLE t (k TEXT PRIMARY KEY, b INTEGER)",
        "INSERT INTO t VALUES (NULL, 1), (NULL, 2)",
    ]);
    let mut rows = edit(&connection, "SELECT b FROM t ORDER BY b")?;
    rows.delete_row().fails_with("21000");
    assert_eq!(connection.query_one::<i64>("SELECT SUM(b) FROM t", ())?, 3);
    Ok(())
}

fn keys_of_mixed_storage_never_find_another_row(db: &Database) -> Result<()> {
    let connection = db.set_up(&[
        "CREATE TABLE t (k NOT NULL PRIMARY KEY, b INTEGER) WITHOUT ROWID",
        "INSERT INTO t VALUES (1, 1), ('1', 2), (X'31', 3), ('X''31''', 4), (1.5, 5)",
    ]);
    let mut rows = edit(&connection, "SELECT b FROM t ORDER BY b")?;
    rows.before_first()?;
    while rows.next()? {
        rows.update_int(1, rows.get_int(1)? * 10)?;
        rows.update_row()?;
    }
    let stored: Vec<i32> = connection.query_all("SELECT b FROM t ORDER BY k", ())?;
    assert_eq!(stored, [10, 50, 20, 40, 30]);
    Ok(())
}

fn a_key_with_a_nul_never_finds_another_row(db: &Database) -> Result<()> {
    let connection = db.set_up(&[
        "CREATE TABLE t (k TEXT PRIMARY KEY, a INTEGER)",
        "INSERT INTO t VALUES ('x', 1), ('x' || char(0) || 'y', 2)",
    ]);
    edit(&connection, "SELECT a FROM t WHERE a = 2")?.delete_row().fails_with("22021");
    assert_eq!(db.committed(), [1, 2]);
    Ok(())
}
