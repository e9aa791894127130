//! MariaDB's driver reports an error as a warning if its SQLSTATE is of class 01.

use odbridge::{ErrorKind, GeneratedKeys, Result, StatementOptions};

use super::run;
use crate::support::{Database, Failure};

on!([mariadb]:
    a_bad_value_fails_in_every_way_of_running,
    a_batch_stops_at_a_bad_value,
    a_loaded_file_with_a_short_line_fails,
    a_true_warning_stays_one,
    a_failure_among_the_rows_of_a_later_result_is_not_missed,
    a_statement_that_failed_among_its_rows_runs_again,
);

const TABLE: &str =
    "CREATE TABLE t (id $IDENTITY, a INTEGER, s ENUM('new', 'done'), long_text $TEXT)";

fn a_bad_value_fails_in_every_way_of_running(db: &Database) -> Result<()> {
    let connection = db.set_up(&[
        TABLE,
        "CREATE PROCEDURE p(x TEXT) INSERT INTO t (a) VALUES (x)",
        "CREATE PROCEDURE later(x TEXT) BEGIN SELECT 1; INSERT INTO t (a) VALUES (x); END",
    ]);
    for sql in [
        "INSERT INTO t (a) VALUES (?)",
        "INSERT INTO t (s) VALUES (?)",
        "INSERT INTO t (a) VALUES (1), (?)",
        "INSERT INTO t (a) VALUES (?) RETURNING id",
        "REPLACE INTO t (a) SELECT ?",
        "CALL p(?)",
        "CALL later(?)",
        "BEGIN NOT ATOMIC SELECT 1; INSERT INTO t (a) VALUES (?); END",
        "BEGIN NOT ATOMIC INSERT INTO t (a) VALUES (?) RETURNING id; END",
        "BEGIN NOT ATOMIC SELECT 1; INSERT INTO t (a) VALUES (1), (?) RETURNING id; END",
    ] {
        println!("{sql}");
        let mut prepared = connection.prepare_statement(sql)?;
        prepared.set_string(1, "12abc")?;
        for _ in 0..2 {
            prepared.execute().fails_as(ErrorKind::Data);
        }
        run(&connection, &sql.replace('?', "'12abc'")).fails_as(ErrorKind::Data);
    }
    let keyed = StatementOptions::new().generated_keys(GeneratedKeys::Automatic);
    let mut insert = connection.prepare_statement_with("INSERT INTO t (a) VALUES (?)", keyed)?;
    insert.set_string(1, "12abc")?;
    insert.execute_update().fails_as(ErrorKind::Data);

    let mut in_pieces =
        connection.prepare_statement("INSERT INTO t (a, long_text) VALUES (?, ?)")?;
    in_pieces.set_string(1, "12abc")?;
    in_pieces.set_binary_stream(2, &vec![b'x'; 3 << 20][..])?;
    in_pieces.execute_update().fails_as(ErrorKind::Data);
    db.assert_nothing_committed();

    connection.execute("INSERT INTO t (a) VALUES (1)", ())?;
    connection.execute("UPDATE t SET a = ?", ("12abc",)).fails_as(ErrorKind::Data);
    assert_eq!(db.committed(), [1]);
    Ok(())
}

fn a_batch_stops_at_a_bad_value(db: &Database) -> Result<()> {
    let connection = db.set_up(&["CREATE TABLE t (a INTEGER)"]);
    for (sql, manual) in [
        ("INSERT INTO t VALUES (?)", false),
        ("INSERT INTO t VALUES (?)", true),
        ("INSERT INTO t VALUES (CONCAT(?, ''))", false),
    ] {
        connection.set_auto_commit(!manual)?;
        let mut insert = connection.prepare_statement(sql)?;
        for number in 0..100 {
            insert.add_batch_with((if number == 60 {
                "12abc".into()
            } else {
                number.to_string()
            },))?;
        }
        let error = insert.execute_batch().fails_as(ErrorKind::Data);
        assert_eq!(error.update_counts(), Some(&[1; 60][..]), "{sql}");
        connection.set_auto_commit(true)?;
        assert_eq!(db.committed(), Vec::from_iter(0..60));
        connection.execute("DELETE FROM t", ())?;
    }
    Ok(())
}

fn a_loaded_file_with_a_short_line_fails(db: &Database) -> Result<()> {
    let connection = db.set_up(&["CREATE TABLE t (a INTEGER, b INTEGER)"]);
    let file = db.folder().join("rows.tsv");
    std::fs::write(&file, "1\t2\n3\n").unwrap();
    let load = format!("LOAD DATA INFILE '{}' INTO TABLE t", file.display());
    assert_eq!(run(&connection, &load).fails_as(ErrorKind::Data).vendor_code(), 1261);
    db.assert_nothing_committed();
    Ok(())
}

fn a_true_warning_stays_one(db: &Database) -> Result<()> {
    let connection = db.set_up(&[TABLE]);
    let mut insert = connection.prepare_statement("INSERT IGNORE INTO t (a) VALUES (?)")?;
    insert.set_string(1, "12abc")?;
    assert_eq!(insert.execute_update()?, 1);
    assert_eq!(insert.get_warnings()?[0].vendor_code(), 1265);
    run(&connection, "SIGNAL SQLSTATE '01000'")?;
    assert_eq!(db.committed(), [12]);
    Ok(())
}

fn a_statement_that_failed_among_its_rows_runs_again(db: &Database) -> Result<()> {
    let connection = db.set_up(&[TABLE]);
    let mut insert = connection.prepare_statement("INSERT INTO t (a) VALUES (?) RETURNING a")?;
    for (text, stored) in [("1", true), ("abc", false), ("2", true), ("3x", false), ("4", true)] {
        insert.set_string(1, text)?;
        assert_eq!(insert.execute().is_ok(), stored, "{text}");
    }
    assert_eq!(db.committed(), [1, 2, 4]);

    let mut query =
        connection.prepare_statement("SELECT (SELECT a FROM t u WHERE u.a < ? + t.a) FROM t")?;
    for (margin, is_lone) in [(-2, true), (1, false), (-2, true)] {
        query.set_int(1, margin)?;
        assert_eq!(query.execute().is_ok(), is_lone, "{margin}");
    }
    Ok(())
}

fn a_failure_among_the_rows_of_a_later_result_is_not_missed(db: &Database) -> Result<()> {
    let connection = db.with_numbers(1..=3);
    let body = "SELECT 1; SELECT 9223372036854775805 + a FROM t; INSERT INTO t VALUES (4)";
    run(&connection, &format!("CREATE PROCEDURE p() BEGIN {body}; END"))?;
    run(&connection, "CALL p()").fails_as(ErrorKind::Data);
    let mut call = connection.prepare_call("{call p()}")?;
    for _ in 0..2 {
        call.execute().fails_as(ErrorKind::Data);
    }
    assert_eq!(db.committed(), [1, 2, 3]);
    Ok(())
}
