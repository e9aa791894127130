//! Rows come in blocks wherever no value can be lost by it.

use odbridge::Result;

use super::stranger;
use crate::checks::Failure;

/// The database seems to hold text to its size.
const STRICT: &str = "rewrite_cast={CAST('abc' AS VARCHAR(1))=>'a'}";
const TABLE: &str = "CREATE TABLE t (a INT, s VARCHAR(9), l TEXT, z INT); \
    WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < 599) \
    INSERT INTO t SELECT i, 'Ж' || i, printf('%.*c', 1 + i % 50 * 20, 'x') || i, -i FROM n";

type Row = (String, String, String, i32);

fn rows() -> Vec<Row> {
    let long = |i: i32| "x".repeat(1 + i as usize % 50 * 20) + &i.to_string();
    (0..600).map(|i| (i.to_string(), format!("Ж{i}"), long(i), -i)).collect()
}

#[test]
fn blocks_follow_what_the_driver_does_and_not_what_it_says() -> Result<()> {
    for (keys, has_blocks) in [
        ("getdata=15", true),
        ("getdata=9;static=1", true),
        ("getdata=15;lacks=position", false),
        ("getdata=9;static=1;lacks=SQLFetchScroll", false),
        ("getdata=9", false),
        ("getdata=0", false),
    ] {
        let (script, connection) = stranger(keys, TABLE)?;
        let (probed, mut expected) = (script.logged("array").len(), rows());
        // Narrow text would lose these.
        connection.execute("UPDATE t SET a = '語' WHERE a = 30", ())?;
        expected[30].0 = "語".into();
        assert!(connection.query_all::<Row>("SELECT * FROM t", ())? == expected, "{keys}");
        assert_eq!(script.logged("array").len() > probed, has_blocks, "{keys}");
    }
    Ok(())
}

#[test]
fn without_a_recovery_only_bounded_columns_are_bound() -> Result<()> {
    for getdata in [0, 9] {
        let (script, connection) = stranger(&format!("{STRICT};getdata={getdata}"), TABLE)?;
        assert!(connection.query_all::<Row>("SELECT * FROM t", ())? == rows());
        assert_eq!(script.logged("array"), [""; 0]);
        let bounded = Vec::from_iter(rows().into_iter().map(|row| (row.1, row.3)));
        assert!(connection.query_all::<(String, i32)>("SELECT s, z FROM t", ())? == bounded);
        assert_ne!(script.logged("array"), [""; 0]);
    }
    Ok(())
}

#[test]
fn a_value_beyond_a_size_that_seemed_to_hold_is_an_error_that_names_the_cure() -> Result<()> {
    let schema = format!("{TABLE}; UPDATE t SET s = l WHERE a = 349");
    let sql = "SELECT s FROM t";
    let (_script, connection) = stranger(STRICT, &schema)?;
    connection.query_all::<String>(sql, ()).fails_naming("odbridge.recovery=unbound");
    let (_script, cured) = stranger(&format!("{STRICT};odbridge.recovery=unbound"), &schema)?;
    assert_eq!(cured.query_all::<String>(sql, ())?[349], rows()[349].2);
    Ok(())
}
