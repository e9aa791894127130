//! The `odbridge` command.
#![cfg(feature = "cli")]

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};

use odbridge::Result;

use crate::support::{Database, output_of, wait_until};

on_all!(
    each_format_keeps_values_apart,
    parameters_and_several_statements_run,
    a_forgotten_commit_is_a_failure,
    tables_and_columns_are_listed,
    ctrl_c_cancels_the_query,
);
on_servers!(the_password_comes_from_the_environment_or_a_prompt);
on!([sqlite]:
    drivers_are_listed_with_their_libraries,
    json_escapes_all_that_acts_on_a_terminal,
    a_failure_to_connect_is_explained,
    a_closed_pipe_ends_it_quietly,
    a_terminal_gets_progress_and_no_control_characters,
);
on!([postgresql]: json_lines_nest);

const PROGRAM: &str = env!("CARGO_BIN_EXE_odbridge");

fn odbridge(arguments: &[&str]) -> Command {
    let mut command = Command::new(PROGRAM);
    command.args(arguments).env_remove("ODBRIDGE_PASSWORD");
    command
}

fn query(db: &Database, sql: &str, options: &[&str]) -> String {
    output_of(odbridge(&["query", &db.url.text(), sql]).args(options))
}

/// Standard output and standard error.
#[track_caller]
fn ends_with(code: i32, command: &mut Command) -> (String, String) {
    let output = command.output().unwrap();
    let [out, errors] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
    assert_eq!(output.status.code(), Some(code), "{out}{errors}");
    (out, errors)
}

/// Runs a line of shell on a terminal, with the program in `$0` and the URL in `$URL`.
fn on_terminal(line: &str, url: &str) -> Child {
    let mut script = Command::new("script");
    script.args(["-qec", &line.replace("$0", "exec \"$PROGRAM\""), "/dev/null"]);
    script.env("PROGRAM", PROGRAM).env("URL", url).env("SHELL", "/bin/sh");
    script.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap()
}

fn read_until(child: &mut Child, words: &str) -> String {
    let mut seen = Vec::new();
    while !seen.ends_with(words.as_bytes()) {
        let mut byte = [0];
        let read = child.stdout.as_mut().unwrap().read_exact(&mut byte);
        assert!(read.is_ok(), "no {words:?} in {:?}", String::from_utf8_lossy(&seen));
        seen.extend(byte);
    }
    String::from_utf8(seen).unwrap()
}

fn each_format_keeps_values_apart(db: &Database) -> Result<()> {
    const SQL: &str = "SELECT n, s, n AS \"=n\" FROM t ORDER BY 1";
    let connection = db.set_up(&["CREATE TABLE t (n DECIMAL(4, 1), s VARCHAR(20))"]);
    let texts = [None, Some(""), Some("NULL"), Some("咖啡"), Some("=1+1"), Some("a,\"\n\x1b[2J")];
    for (number, text) in (-1..).zip(texts) {
        connection.execute("INSERT INTO t VALUES (?, ?)", (number, text))?;
    }
    let table = r#"
n     s                  =n
----  -----------------  ----
-1.0  NULL               -1.0
 0.0  ""                  0.0
 1.0  "NULL"              1.0
 2.0  咖啡                2.0
 3.0  =1+1                3.0
 4.0  "a,\"\n\u{1b}[2J"   4.0
"#;
    assert_eq!(query(db, SQL, &[]), table.trim_start());
    let csv = "n,s,'=n\n-1.0,,-1.0\n0.0,\"\",0.0\n1.0,NULL,1.0\n2.0,咖啡,2.0\n3.0,'=1+1,3.0\n4.0,\"a,\"\"\n\x1b[2J\",4.0\n";
    assert_eq!(query(db, SQL, &["--format", "csv"]), csv);
    assert_eq!(query(db, SQL, &["--format", "csv", "--raw"]), csv.replace('\'', ""));
    let lines = r#"{"n":-1.0,"s":null,"n_2":-1.0}
{"n":0.0,"s":"","n_2":0.0}
{"n":4.0,"s":"a,\"\n\u001b[2J","n_2":4.0}
"#;
    assert_eq!(
        query(db, "SELECT n, s, n FROM t WHERE n < 1 OR n > 3 ORDER BY 1", &["-f", "jsonl"]),
        lines
    );
    Ok(())
}

fn json_escapes_all_that_acts_on_a_terminal(db: &Database) -> Result<()> {
    let sql = r"SELECT char(8, 12, 9, 13, 127, 155, 8238) || '\b\\f/é\' || char(8) AS s";
    let line = r#"{"s":"\u0008\u000c\t\r\u007f\u009b\u202e\\b\\\\f/é\\\u0008"}"#;
    assert_eq!(query(db, sql, &["-f", "jsonl"]).trim_end(), line);
    Ok(())
}

fn json_lines_nest(db: &Database) -> Result<()> {
    let sql = "SELECT ARRAY[1, NULL] a, CAST(E'{\"b\":\\n1}' AS json) j, float8 'NaN' f, true t, bytea 'a' b";
    let line = "{\"a\":[1,null],\"j\":{\"b\": 1},\"f\":\"NaN\",\"t\":true,\"b\":\"61\"}\n";
    assert_eq!(query(db, sql, &["-f", "jsonl"]), line);
    Ok(())
}

fn a_forgotten_commit_is_a_failure(db: &Database) -> Result<()> {
    db.set_up(&["CREATE TABLE t (a INTEGER)"]);
    let sql = "BEGIN; INSERT INTO t VALUES (1)";
    let (_, errors) = ends_with(1, &mut odbridge(&["query", &db.url.text(), sql]));
    assert!(errors.contains("never committed"), "{errors}");
    let (reader, closed) = std::io::pipe().unwrap();
    drop(reader);
    let mut unread = odbridge(&["query", &db.url.text(), &format!("{sql}; SELECT a FROM t")]);
    let (_, errors) = ends_with(1, unread.stdout(closed));
    assert!(errors.contains("never committed"), "{errors}");
    query(db, "BEGIN; INSERT INTO t VALUES (2); COMMIT", &[]);
    assert_eq!(query(db, "SELECT a FROM t", &["-f", "csv"]), "a\n2\n");
    Ok(())
}

fn parameters_and_several_statements_run(db: &Database) -> Result<()> {
    db.set_up(&["CREATE TABLE t (a INTEGER, s VARCHAR(20))"]);
    let sql = "INSERT INTO t VALUES (?, ?), (?, ?); SELECT * FROM t ORDER BY s LIMIT ?";
    let mut command = odbridge(&["query", &db.url.text(), sql, "-f", "csv"]);
    command.args(
        ["-7", "text:int:1", "null:", "x'); --", "int:2"].iter().flat_map(|it| ["--param", it]),
    );
    assert_eq!(
        ends_with(0, &mut command),
        ("a,s\n-7,int:1\n,\"x'); --\"\n".into(), "2 rows changed\n".into())
    );
    let complaint =
        |code, more: &[&str]| ends_with(code, odbridge(&["query", &db.url.text()]).args(more)).1;
    assert!(complaint(1, &["SELECT ?"]).contains("parameters is 1, but that of values 0"));
    assert!(complaint(2, &["SELECT ?", "-p", "int:x"]).contains("invalid digit"));
    assert!(complaint(1, &["SELECT * FROM missing"]).contains("SQLSTATE 42"));
    Ok(())
}

fn tables_and_columns_are_listed(db: &Database) -> Result<()> {
    db.set_up(&[
        "CREATE TABLE a_b (id INTEGER NOT NULL PRIMARY KEY, price DECIMAL(9, 2) DEFAULT 1.25)",
        "CREATE TABLE axb (other INTEGER)",
        "CREATE VIEW v AS SELECT id FROM a_b",
    ]);
    let words = |more: &[&str]| {
        let listing = output_of(odbridge(&["tables", &db.url.text()]).args(more)).to_lowercase();
        Vec::from_iter(listing.lines().skip(2).flat_map(str::split_whitespace)).join(" ")
    };
    let qualifier = db.pick(String::new(), "public.".into(), format!("{}.", db.name));
    assert_eq!(words(&[]).replace(&qualifier, ""), "a_b table axb table v view");
    let [integer, decimal] =
        db.pick(["integer", "decimal"], ["int4", "numeric"], ["int", "decimal"]);
    assert_eq!(
        words(&["A_B"]),
        format!("id {integer} no primary - price {decimal}(9,2) yes - 1.25")
    );
    assert!(ends_with(1, &mut odbridge(&["tables", &db.url.text(), "a%"])).1.contains("no table"));
    Ok(())
}

fn ctrl_c_cancels_the_query(db: &Database) -> Result<()> {
    let sql = format!("{} /* interrupted */", db.endless_query());
    let child = odbridge(&["query", &db.url.text(), &sql]).stderr(Stdio::piped()).spawn().unwrap();
    let running = db.pick(
        "SELECT 0",
        "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND state = 'active' AND pid <> pg_backend_pid()",
        "SELECT count(*) FROM information_schema.processlist WHERE db = DATABASE() AND info IS NOT NULL AND id <> CONNECTION_ID()",
    );
    let (observer, id) = (db.connect(), child.id().to_string());
    let count = || observer.query_one::<i32>(running, ()).unwrap();
    let handles_it = || {
        let status = fs::read_to_string(format!("/proc/{id}/status")).unwrap();
        let caught = status.lines().find_map(|line| line.strip_prefix("SigCgt:\t")).unwrap();
        u64::from_str_radix(caught, 16).unwrap() & 2 != 0
    };
    wait_until("the query runs", || handles_it() && count() == db.pick(0, 1, 1));
    output_of(Command::new("sh").args(["-c", "kill -INT $0", &id]));
    let output = child.wait_with_output().unwrap();
    assert_eq!(
        (output.status.code(), &output.stderr[..]),
        (Some(130), &b"odbridge: cancelled\n"[..])
    );
    wait_until("the server has stopped", || count() == 0);
    Ok(())
}

/// More than a test waits for. SQLite computes them as they are fetched, given a write-ahead log.
fn many_rows(db: &Database) -> &'static str {
    output_of(&mut odbridge(&["query", &db.url.text(), "PRAGMA journal_mode = WAL"]));
    "WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n LIMIT 50000000) \
        SELECT i FROM n"
}

fn a_closed_pipe_ends_it_quietly(db: &Database) -> Result<()> {
    for format in ["table", "csv", "jsonl"] {
        let mut command = odbridge(&["query", &db.url.text(), many_rows(db), "-f", format]);
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        assert_eq!(BufReader::new(child.stdout.take().unwrap()).lines().take(5000).count(), 5000);
        let output = child.wait_with_output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
    }
    Ok(())
}

fn a_terminal_gets_progress_and_no_control_characters(db: &Database) -> Result<()> {
    let mut export = on_terminal(
        &format!("$0 query \"$URL\" '{}' -f csv >/dev/null", many_rows(db)),
        &db.url.text(),
    );
    read_until(&mut export, " rows");
    export.stdin.as_mut().unwrap().write_all(b"\x03").unwrap();
    read_until(&mut export, "cancelled");
    assert_eq!(export.wait().unwrap().code(), Some(130));

    for options in ["-f table", "-f csv --raw", "-f jsonl"] {
        let line = format!("$0 query \"$URL\" 'SELECT char(27, 155, 8238, 33)' {options}");
        let mut child = on_terminal(&line, &db.url.text());
        let shown = read_until(&mut child, "!");
        assert!(
            shown.is_ascii() && !shown.contains('\x1b') && child.wait().unwrap().success(),
            "{shown}"
        );
    }
    Ok(())
}

fn the_password_comes_from_the_environment_or_a_prompt(db: &Database) -> Result<()> {
    let (url, password) = (db.url.without("PWD").text(), db.url.get("PWD"));
    let login = |password: &str, code| {
        let mut command = odbridge(&[
            "query",
            &db.url.without_login().text(),
            "SELECT 42",
            "-u",
            db.url.get("UID"),
        ]);
        ends_with(code, command.env("ODBRIDGE_PASSWORD", password))
    };
    assert!(login(password, 0).0.ends_with("42\n"));
    let (_, refusal) = login("wrong-secret", 1);
    assert!(refusal.contains("The login was refused") && !refusal.contains("wrong-secret"));

    let mut child = on_terminal("$0 query \"$URL\" 'SELECT 6 * 7' --ask-password", &url);
    read_until(&mut child, "Password: ");
    writeln!(child.stdin.as_mut().unwrap(), "{password}").unwrap();
    read_until(&mut child, "42\r\n");
    assert!(child.wait().unwrap().success());

    // Each check connects anew.
    let mut child = on_terminal("$0 check \"$URL\" --ask-password", &url);
    read_until(&mut child, "Password: ");
    writeln!(child.stdin.as_mut().unwrap(), "{password}").unwrap();
    assert!(!read_until(&mut child, "ok      query timeout").contains("Password"));
    assert!(child.wait().unwrap().success());
    Ok(())
}

fn drivers_are_listed_with_their_libraries(db: &Database) -> Result<()> {
    let sqlite = odbridge::DriverManager::check_odbc_driver("SQLite3")?;
    let drivers = format!(
        "[Good]\nDriver={}\n[Gone]\nDriver=/missing/gone.so\n[Other]\nDriver=libm.so.6\n",
        sqlite.display()
    );
    fs::write(db.folder().join("odbcinst.ini"), drivers).unwrap();
    fs::write(db.folder().join("odbc.ini"), "[shop]\nDriver=Good\n[depot]\nDriver=Gone\n").unwrap();
    let listing = output_of(
        odbridge(&["drivers"]).env("ODBCSYSINI", db.folder()).env("ODBCINI", "/dev/null"),
    );
    for (name, state) in [
        ("Good", "loads: /"),
        ("Gone", "BROKEN: /missing/gone.so"),
        ("Other", "is not an ODBC driver"),
        ("shop", "loads: /"),
        ("depot", "BROKEN"),
    ] {
        assert!(
            listing.lines().any(|line| line.starts_with(name) && line.contains(state)),
            "{listing}"
        );
    }
    let mut check = odbridge(&["check", "Driver=Gone"]);
    let (_, complaint) = ends_with(1, check.env("ODBCSYSINI", db.folder()));
    assert!(complaint.contains("its library does not load"), "{complaint}");
    Ok(())
}

fn a_failure_to_connect_is_explained(db: &Database) -> Result<()> {
    for (url, advice) in [
        ("nowhere".into(), "no such DSN"),
        ("Driver=Missing".into(), "no such DSN or driver"),
        (db.url.with("Database", "/missing/a.db").text(), "Check"),
    ] {
        let (_, complaint) = ends_with(1, &mut odbridge(&["check", &url]));
        assert!(complaint.contains(advice) && complaint.contains("SQLSTATE"), "{complaint}");
    }
    Ok(())
}
