//! Fetching arrays of rows, which a user may turn on for any driver.

use odbridge::Result;

use crate::checks::Failure;
use crate::failures::fail_each_call;
use crate::support::Script;
use crate::workload::{self, ALL, STEPS};

const POSITION: &str = "odbridge.recovery=position;getdata=15";
const REWIND: &str = "odbridge.recovery=rewind;odbridge.buffers_results=true;getdata=9";
/// Fills more than one array.
const ROWS: i32 = 300;

/// Reads every row, of which many are cut, and then rows of which none is.
fn read(keys: &str) -> Result<Script> {
    let (script, items) = (Script::new(keys), workload::items(ROWS));
    workload::create_tables(&script, &items)?;
    let connection = script.connect()?;
    workload::check_rest(&mut connection.query(ALL, ())?, &items)?;
    let numbers: Vec<_> = items.iter().map(|item| (item.1, item.2)).collect();
    let sql = "SELECT n, x FROM items ORDER BY k";
    assert_eq!(connection.query_all::<(Option<i64>, Option<f64>)>(sql, ())?, numbers);
    Ok(script)
}

#[test]
fn arrays_hold_the_right_values() -> Result<()> {
    for recovery in [POSITION, REWIND] {
        for quirk in [
            "",
            "len32=1",
            "size=1;lengths=no_total",
            "lengths=halved;odbridge.charset=utf-8",
            "lengths=written;whole_characters=1;len32=1",
        ] {
            assert!(!read(&format!("{recovery};{quirk}"))?.logged("array").is_empty());
        }
    }
    Ok(())
}

#[test]
fn rows_come_singly_where_arrays_are_refused_or_changed() -> Result<()> {
    for recovery in [POSITION, REWIND] {
        for quirk in ["lacks=blocks,SQLSetPos", "max_array=1;lacks=SQLSetPos", "max_array=7"] {
            read(&format!("{recovery};{quirk}"))?;
        }
    }
    Ok(())
}

#[test]
fn a_recovery_that_the_driver_lacks_is_an_error() {
    read("odbridge.recovery=position;getdata=9").fails_with("HY109");
    read(&format!("{REWIND};lacks=scrolling")).fails_with("HY106");
}

#[test]
fn rows_that_the_driver_does_not_count_are_not_the_end() {
    read(&format!("{POSITION};lacks=fetched_count")).fails_naming("did not count");
}

#[test]
fn a_failed_row_is_never_given() {
    for row in [1, 17, 40, ROWS] {
        for recovery in [POSITION, REWIND, "getdata=0"] {
            read(&format!("{recovery};bad_row={row}")).fails_with("22012");
        }
        for recovery in [POSITION, "getdata=0"] {
            read(&format!("{recovery};bad_row={row};diagnostics=0")).fails_naming("no reason");
        }
    }
}

#[test]
fn work_goes_on_after_any_call_has_failed_once() -> Result<()> {
    assert!(fail_each_call(POSITION, None, &STEPS[..1])?.contains("SQLSetPos"));
    assert!(fail_each_call(REWIND, None, &STEPS[..1])?.contains("SQLFetchScroll"));
    Ok(())
}
