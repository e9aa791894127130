//! Drivers that lack features or report odd sizes still give the right answers.

use std::time::Duration;

use odbridge::{ErrorKind, Result};

use crate::checks::Failure;
use crate::support::{Calls, Script, eventually};
use crate::workload::{self, ALL};

/// Each list holds the choices for one key.
const QUIRKS: [&[&str]; 9] = [
    &[
        "lacks=blocks,arrays,scrolling,bigint",
        "lacks=SQLDescribeParam,SQLMoreResults,SQLSetPos,SQLNativeSql",
        "lacks=transactions",
        "lacks=SQLGetInfo",
    ],
    &["getdata=15", "getdata=9", "getdata=3"],
    &["active=1"],
    &["cursors=0", "cursors=1"],
    &["size=0", "size=1", "size=2147483648", "size=-4"],
    &["lengths=no_total", "lengths=doubled", "lengths=halved", "lengths=written"],
    &["whole_characters=1"],
    &["len32=1"],
    &["warnings=2"],
];

#[test]
fn each_quirk_alone() -> Result<()> {
    for quirk in QUIRKS.concat().into_iter().chain([""]) {
        // Without bound columns, and with them.
        workload::run(&Script::new(quirk), 30)?;
        workload::run(&Script::with_calls(Calls::Wide, &format!("info.81=9;{quirk}")), 30)?;
        // With whatever the probes find.
        for claim in ["getdata=15", "getdata=9;static=1"] {
            workload::run(&Script::new(&format!("odbridge.probes=true;{quirk};{claim}")), 30)?;
        }
    }
    Ok(())
}

#[test]
fn quirks_in_combination() -> Result<()> {
    let mut random = fastrand::Rng::with_seed(9);
    for _ in 0..60 {
        let mut keys = vec![random.choice(["odbridge.charset=utf-8", "wide=1"]).unwrap()];
        keys.push("odbridge.probes=true");
        for choices in QUIRKS {
            keys.extend(choices.get(random.usize(..choices.len() * 3 / 2 + 1)));
        }
        workload::run(&Script::new(&keys.join(";")), 30)?;
    }
    Ok(())
}

/// Puts `middle` at each place around the end of the first two pieces of text.
fn check_seams(keys: &str, middle: &str) -> Result<()> {
    for charset in ["utf-8", "utf-16"] {
        let script = Script::new(&format!("odbridge.charset={charset};{keys}"));
        let connection = script.connect()?;
        let mut query = connection.prepare_statement("SELECT CAST(? AS TEXT)")?;
        for before in [120..132, 248..268, 510..530].into_iter().flatten() {
            let text = "a".repeat(before) + middle + &"z".repeat(before % 3 * 200);
            query.set_bytes(1, text.as_bytes())?;
            let mut rows = query.execute_query()?;
            assert!(rows.next()?);
            assert_eq!(rows.get::<String>(1)?, text, "{charset} {keys}");
        }
    }
    Ok(())
}

#[test]
fn pieces_of_text_are_joined_exactly() -> Result<()> {
    for lengths in ["true", "no_total", "doubled", "halved", "written"] {
        for more in ["", "whole_characters=1", "whole_characters=1;getdata=9"] {
            check_seams(&format!("lengths={lengths};{more}"), "😀茶Ж")?;
            check_seams(&format!("lengths={lengths};{more}"), "\0\0a\0")?;
        }
    }
    check_seams("whole_characters=1;clears_buffers=1", "\0😀\0\0茶")
}

#[test]
fn megabytes_of_text_arrive_whole() -> Result<()> {
    let script = Script::new("odbridge.charset=utf-8;lengths=no_total;whole_characters=1");
    let sql = "SELECT replace(hex(zeroblob(700000)), '00', 'a😀茶')";
    assert!(script.connect()?.query_one::<String>(sql, ())? == "a😀茶".repeat(700_000));
    Ok(())
}

#[test]
fn pieces_that_cannot_be_joined_are_an_error() -> Result<()> {
    let sql = "SELECT 'a' || replace(hex(zeroblob(200)), '00', '😀')";
    let script = Script::new("lacks=pieces");
    script.connect()?.query_one::<String>(sql, ()).fails_naming("as long as before");
    let script = Script::new("lengths=no_total;whole_characters=1;clears_buffers=1");
    script.connect()?.query_one::<String>(sql, ()).fails_naming("ends in zeros");
    Ok(())
}

#[test]
fn an_unknown_count_is_not_taken_for_a_large_one() -> Result<()> {
    for keys in ["lacks=counts", "lacks=counts;len32=1"] {
        let script = Script::new(keys);
        workload::create_tables(&script, &workload::items(3))?;
        assert_eq!(script.connect()?.execute("DELETE FROM items", ())?, -2);
    }
    Ok(())
}

#[test]
fn a_driver_without_transactions_says_so() -> Result<()> {
    let script = Script::new("lacks=transactions");
    let connection = script.connect()?;
    assert!(!connection.get_meta_data()?.supports_transactions()?);
    connection.set_auto_commit(false).fails_as(ErrorKind::FeatureNotSupported);
    Ok(())
}

#[test]
fn a_call_that_hangs_ends_with_a_cancel_or_a_timeout() -> Result<()> {
    let items = workload::items(30);
    for call in ["SQLExecDirect:1", "SQLFetch:1", "SQLFetch:20", "SQLGetData:9"] {
        for cancels in [true, false] {
            let script = Script::new(&format!("hang={call}"));
            workload::create_tables(&script, &items)?;
            let statement = script.connect()?.create_statement()?;
            let read = || workload::check_rest(&mut statement.execute_query(ALL)?, &items);
            let canceller = statement.cancel_handle();
            statement.set_query_timeout(Duration::from_millis(if cancels { 0 } else { 100 }))?;
            let error = std::thread::scope(|scope| {
                if cancels {
                    scope.spawn(|| {
                        assert!(eventually(|| !script.logged("hang").is_empty()));
                        canceller.cancel()
                    });
                }
                read().fails()
            });
            assert_eq!(error.kind() == ErrorKind::Timeout, !cancels, "{call}: {error:?}");
            // On a slow machine the time may have run out before the call that hangs.
            if !script.logged("hang").is_empty() {
                statement.set_query_timeout(Duration::ZERO)?;
                read()?;
            }
        }
    }
    Ok(())
}
