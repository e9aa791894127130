//! `odbridge check` on real drivers.
#![cfg(feature = "cli")]

use std::process::Command;

use odbridge::Result;

use crate::support::{Database, Url};

on_all!(a_known_driver_passes, the_generic_dialect_passes_with_the_recommended_keys);
on!([mariadb]: a_long_value_from_the_wrong_row_is_caught);
on!([postgresql]: an_error_that_ends_the_transaction_is_a_limit);

const CHECKS: usize = 19;

struct Report {
    text: String,
    passed: bool,
}

impl Report {
    /// No table may be left.
    #[track_caller]
    fn of(url: &Url) -> Self {
        let mut shell = Command::new("sh");
        shell.args(["-c", "ulimit -c 0; exec \"$@\"", "sh", env!("CARGO_BIN_EXE_odbridge")]);
        let output = shell.args(["check", &url.text()]).env_remove("ODBRIDGE_PASSWORD").output();
        let output = output.unwrap();
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        let passed = !text.contains("\nFAILED ");
        assert_eq!(output.status.code(), Some(i32::from(!passed)), "{text}");
        let meta_data = url.connect().unwrap().get_meta_data().unwrap();
        let mut left = meta_data.get_tables(None, None, Some("odbridge_check%"), None).unwrap();
        assert!(!left.next().unwrap(), "a table is left: {text}");
        Self { text, passed }
    }

    fn keys(&self) -> Vec<(&str, &str)> {
        let lines = self.text.lines().filter(|line| line.starts_with("odbridge."));
        lines.map(|line| line.split_once('=').unwrap()).collect()
    }

    #[track_caller]
    fn assert_has(&self, starts: &[&str]) {
        for start in starts {
            let found = self.text.lines().any(|line| line.starts_with(start));
            assert!(found, "no {start:?} in {}", self.text);
        }
    }
}

fn a_known_driver_passes(db: &Database) -> Result<()> {
    let limits: &[&str] =
        db.pick(&["limited NUL in text", "limited decimals"], &["limited NUL in text"], &[]);
    let report = Report::of(&db.url);
    report.assert_has(limits);
    assert_eq!(report.text.matches("\nok ").count(), CHECKS - limits.len(), "{}", report.text);
    Ok(())
}

fn the_generic_dialect_passes_with_the_recommended_keys(db: &Database) -> Result<()> {
    // sqliteodbc can crash if its running statement is cancelled, but seldom does.
    let cancellation = db.pick("spare_repeatedly", "running", "running");
    let url =
        db.url.with("odbridge.dialect", "generic").with("odbridge.cancellation", cancellation);
    let report = Report::of(&url);
    let keys = report.keys();
    let drops_digits = db.pick(false, true, true);
    assert_eq!(keys.contains(&("odbridge.time_digits", "6")), drops_digits, "{}", report.text);
    let loses_rows = db.pick(true, false, true);
    assert!(!loses_rows || !keys.contains(&("odbridge.recovery", "position")), "{}", report.text);

    let mended = Report::of(&keys.iter().fold(url, |url, (key, value)| url.with(key, value)));
    assert!(mended.passed, "{}\n{}", report.text, mended.text);
    mended.assert_has(&["ok      a failing batch", "ok      long values in blocks"]);
    Ok(())
}

fn a_long_value_from_the_wrong_row_is_caught(db: &Database) -> Result<()> {
    let report = Report::of(&db.url.with("odbridge.recovery", "position"));
    report
        .assert_has(&["FAILED  long values in blocks: in row 45", "odbridge.recovery=single_row"]);
    Ok(())
}

fn an_error_that_ends_the_transaction_is_a_limit(db: &Database) -> Result<()> {
    let report = Report::of(&db.url.with("odbridge.statement_rollback", false));
    report.assert_has(&["limited an error in a transaction", "limited a failing batch"]);
    assert!(report.passed, "{}", report.text);
    Ok(())
}

#[test]
#[ignore = "needs a server: run scripts/test"]
fn virtuoso_passes_with_its_profile() {
    let url = std::env::var("ODBRIDGE_TEST_VIRTUOSO").expect("scripts/test sets it");
    let report = Report::of(&Url::parse(&url));
    assert!(report.passed, "{}", report.text);
    report.assert_has(&[
        "ok      text",
        "limited non-Latin text: \"Привет咖啡\" in SQL",
        "limited an error in a transaction",
        "limited cancel",
        "ok      query timeout",
    ]);
}
