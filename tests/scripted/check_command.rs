//! `odbridge check` on a driver that crashes, hangs or gives the wrong row.
#![cfg(feature = "cli")]

use std::fs;
use std::process::{Child, Command, Stdio};

use crate::support::{Script, eventually};

const PASSWORD: &str = "a-secret-of-the-user";

/// Tables outlive the process, the query that the driver could not cancel is short, and SQLite
/// has a long text and an exact decimal.
const BASE: &str = "rewrite1={TEMPORARY=>NO SUCH};rewrite2={MAX(a.v + b.v + c.v)=>1};\
                    rewrite3={ WHERE a.v <=> LIMIT 1 + 0 *};\
                    rewrite4={NCLOB=>CLOB};rewrite5={DECIMAL(=>DECIMAL_TEXT(}";

/// The keys that suit the driver, which each run would otherwise find and confirm.
const SETTLED: &str = "odbridge.charset=utf-8;odbridge.nul_in_text=true";

/// The check of 64-bit integers never returns from creating its table.
const HANG: &str = "rewrite6={v BIGINT)=>v BIGINT); \
                    WITH RECURSIVE e(i) AS (SELECT 1 UNION ALL SELECT i FROM e) SELECT COUNT(*) FROM e}";

fn script(keys: &str) -> Script {
    Script::new(&format!("{BASE};{SETTLED};busy_timeout=20000;{keys}"))
}

fn start(script: &Script, options: &[&str]) -> Child {
    // A process that dies frees no handles, which the log would show as a leak.
    let url = format!("{};PWD={PASSWORD}", script.url().replace(";log=", ";no_log="));
    let mut shell = Command::new("sh");
    shell.args(["-c", "ulimit -c 0; exec \"$@\"", "sh", env!("CARGO_BIN_EXE_odbridge")]);
    shell.args(["check", &url]).args(options).env("ODBRIDGE_PASSWORD", PASSWORD);
    shell.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

fn tables(script: &Script) -> Vec<String> {
    script.connect_plainly().unwrap().query_all("SELECT sql FROM sqlite_master", ()).unwrap()
}

/// All that the command printed. It must have left no table, and shown no password.
#[track_caller]
fn finish(script: &Script, command: Child, code: i32) -> String {
    let output = command.wait_with_output().unwrap();
    let report = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    assert_eq!(output.status.code(), Some(code), "{report}");
    assert!(!report.contains(PASSWORD) && !report.contains("may be left"), "{report}");
    assert_eq!(tables(script), [""; 0]);
    report
}

#[track_caller]
fn check(keys: &str, options: &[&str], code: i32) -> String {
    let script = script(keys);
    finish(&script, start(&script, options), code)
}

#[track_caller]
fn assert_has(report: &str, starts: &[&str]) {
    for start in starts {
        assert!(report.lines().any(|line| line.starts_with(start)), "no {start:?} in {report}");
    }
}

#[test]
fn a_crash_is_a_verdict_and_the_other_checks_go_on() {
    let report = check("crash=SQLFetch:500", &[], 1);
    let crash = "FAILED  long values in blocks: the process crashed with signal 6 (SIGABRT)";
    assert_has(&report, &["ok      text", crash, "ok      rollback"]);
}

#[test]
fn a_crash_in_connecting_ends_the_command() {
    let report = check("crash=SQLDriverConnect:1", &[], 1);
    assert_eq!(report, "odbridge: cannot connect: the process crashed with signal 6 (SIGABRT)\n");
}

#[test]
fn a_hang_is_a_verdict_and_the_other_checks_go_on() {
    let report = check(HANG, &["--time-limit", "4"], 1);
    let hang = "FAILED  64-bit integers: it did not end within 4 s";
    assert_has(&report, &[hang, "ok      rollback"]);
}

#[test]
fn a_child_shows_no_password_and_ctrl_c_drops_its_table() {
    let script = script(HANG);
    let command = start(&script, &[]);
    let observer = script.connect_plainly().unwrap();
    let sql = "SELECT COUNT(*) FROM sqlite_master WHERE sql LIKE '%BIGINT%'";
    assert!(eventually(|| observer.query_one::<i32>(sql, ()).is_ok_and(|count| count == 1)));

    let id = command.id();
    let child = fs::read_to_string(format!("/proc/{id}/task/{id}/children")).unwrap();
    let process = format!("/proc/{}", child.trim());
    for file in ["cmdline", "environ"] {
        let shown = fs::read(format!("{process}/{file}")).unwrap();
        assert!(!shown.is_empty() && !String::from_utf8_lossy(&shown).contains(PASSWORD), "{file}");
    }
    let mut kill = Command::new("sh");
    assert!(kill.args(["-c", &format!("kill -INT {id}")]).status().unwrap().success());
    assert!(finish(&script, command, 130).ends_with("odbridge: cancelled\n"));
    assert!(!fs::exists(process).unwrap());
}

#[test]
fn a_faster_way_is_recommended_only_where_it_is_right() {
    const BLOCKS_PAY: &str = "getdata=15;slow_fetch=1;odbridge.recovery=single_row";
    const POSITION: &str = "\nodbridge.recovery=position\n";
    let report = check(BLOCKS_PAY, &[], 0);
    assert!(report.contains(POSITION), "{report}");
    let report = check(&format!("{BLOCKS_PAY};lacks=position"), &[], 0);
    assert!(!report.contains(POSITION), "{report}");
}

#[test]
fn a_key_that_gives_the_wrong_row_is_caught_and_replaced() {
    let report = check("getdata=15;lacks=position;odbridge.recovery=position", &[], 1);
    assert_has(
        &report,
        &["FAILED  long values in blocks: in row 45", "odbridge.recovery=single_row"],
    );
}

#[test]
fn a_failed_write_that_is_stored_is_caught() {
    const STORES_AND_FAILS: &str = "rewrite6={VALUES (0, 0) 0=>VALUES (0, 0); SELECT missing}";
    let report =
        check(&format!("{STORES_AND_FAILS};odbridge.errors_keep_transaction=true"), &[], 1);
    let failure = "FAILED  an error in a transaction: after a syntax error";
    assert_has(&report, &[failure, "odbridge.errors_keep_transaction=false"]);
}
