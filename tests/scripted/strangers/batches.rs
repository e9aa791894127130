//! Parameter arrays give the counts and the rows that single entries would.

use std::ops::Range;

use odbridge::{BigDecimal, Connection, ErrorKind, Result};

use super::{NO_SAVEPOINTS, stored, stranger};
use crate::checks::Failure;
use crate::support::Script;

const TABLE: &str = "CREATE TABLE t (a BIGINT CHECK (a <> 150))";
const QUIRKS: [&str; 9] = [
    "",
    "arrays=first",
    "arrays=last",
    "arrays=warn",
    "arrays=status",
    "lacks=arrays",
    "lacks=counts",
    "max_array=7",
    "len32=1",
];

fn batch(connection: &Connection, values: Range<i64>) -> Result<Vec<i64>> {
    let mut insert = connection.prepare_statement("INSERT INTO t VALUES (?)")?;
    for value in values {
        insert.set_long(1, value)?;
        insert.add_batch()?;
    }
    insert.execute_batch()
}

/// How many times the driver has run an insert.
fn inserts(script: &Script) -> usize {
    script.logged("parameter").len()
}

#[test]
fn each_entry_is_stored_once_whatever_the_driver_makes_of_arrays() -> Result<()> {
    for quirk in QUIRKS {
        for (savepoints, manual) in
            [("", false), ("", true), (NO_SAVEPOINTS, false), (NO_SAVEPOINTS, true)]
        {
            let keys = format!("{quirk};{savepoints}");
            let (script, connection) = stranger(&keys, TABLE)?;
            connection.set_auto_commit(!manual)?;
            let count = if quirk == "lacks=counts" { -2 } else { 1 };
            assert_eq!(batch(&connection, 0..40)?, [count; 40], "{keys}");
            assert_eq!(batch(&connection, 40..100)?, [count; 60], "{keys}");
            let error = batch(&connection, 100..200).fails();
            let is_lost = manual && !savepoints.is_empty();
            assert_eq!(error.kind() == ErrorKind::TransactionRollback, is_lost, "{keys}: {error}");
            assert_eq!(
                error.update_counts(),
                Some(&vec![count; if is_lost { 0 } else { 50 }][..]),
                "{keys}"
            );
            assert_eq!(connection.set_auto_commit(true).is_err(), is_lost, "{keys}");
            assert_eq!(
                stored(&script)?,
                Vec::from_iter(0..if is_lost { 0 } else { 150 }),
                "{keys}"
            );
        }
    }
    Ok(())
}

#[test]
fn arrays_are_used_until_one_goes_wrong_by_itself() -> Result<()> {
    for (quirk, is_used) in
        [("", true), (NO_SAVEPOINTS, true), ("arrays=last", false), ("len32=1", false)]
    {
        let (script, connection) = stranger(quirk, TABLE)?;
        connection.set_auto_commit(false)?;
        batch(&connection, 0..40)?;
        let (arrays, before) = (script.logged("array").len(), inserts(&script));
        batch(&connection, 40..80)?;
        assert_eq!(script.logged("array").len() > arrays, is_used, "{quirk}");
        assert_eq!(inserts(&script) - before, 40, "{quirk}");
    }
    Ok(())
}

#[test]
fn what_a_rollback_left_behind_is_not_run_again() -> Result<()> {
    for manual in [false, true] {
        let (script, connection) = stranger(&format!("{NO_SAVEPOINTS};lacks=undo"), TABLE)?;
        connection.set_auto_commit(!manual)?;
        batch(&connection, 100..200).fails_naming("it is unknown which");
        assert_eq!(stored(&script)?, Vec::from_iter(100..150));
    }
    Ok(())
}

#[test]
fn one_size_holds_every_value_and_a_long_one_goes_by_itself() -> Result<()> {
    let table = "CREATE TABLE t (a BIGINT, d DECIMAL_TEXT(30, 9), s TEXT)";
    let (script, connection) = stranger("lacks=bigint", table)?;
    let row = |at: usize| {
        let decimal: BigDecimal = ["12345.6", "0.0001", "-7"][at % 3].parse().unwrap();
        let text =
            if at == 30 { "Ж".repeat(5_000) } else { ["a", "", "Ж😀"][at / 10 % 3].into() };
        ([7, i64::MIN][at % 2], decimal, (!at.is_multiple_of(7)).then_some(text))
    };
    let mut insert = connection.prepare_statement("INSERT INTO t VALUES (?, ?, ?)")?;
    for at in 0..50 {
        insert.set_parameters(row(at))?;
        insert.add_batch()?;
    }
    assert_eq!(insert.execute_batch()?, [1; 50]);
    let read: Vec<(i64, BigDecimal, Option<String>)> =
        connection.query_all("SELECT * FROM t", ())?;
    assert!(read == Vec::from_iter((0..50).map(row)));
    assert_eq!(inserts(&script), 50 * 3, "no entry ran twice");
    let sizes = script.logged("array arrays");
    assert!(sizes.ends_with(&["29".into(), "19".into()]), "{sizes:?}");
    assert!(script.logged("parameter")[4].contains("size=16 digits=4"));
    Ok(())
}

#[test]
fn a_number_after_a_null_is_stored() -> Result<()> {
    let (script, connection) = stranger("sticky_nulls=1", "CREATE TABLE t (a INT)")?;
    let mut insert = connection.prepare_statement("INSERT INTO t VALUES (?)")?;
    for value in [None, Some(1), None, Some(2), None, Some(1_i64 << 40), Some(3)] {
        insert.set_parameters((value,))?;
        insert.execute_update()?;
    }
    // The first array has only NULLs.
    (0..1_100).try_for_each(|at| insert.add_batch_with(((at >= 1_050).then_some(10),)))?;
    insert.execute_batch()?;
    let sum: i64 = script.connect_plainly()?.query_one("SELECT SUM(a) FROM t", ())?;
    assert_eq!(sum, (1 << 40) + 6 + 500);
    Ok(())
}
