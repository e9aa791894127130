//! Virtuoso, in what the conformance cases cannot say.

use std::process::Command;

use odbridge::{BigDecimal, Connection, Date, DateTime, ErrorKind, Result, Time};

use crate::support::{Failure, Url};

type Row = (i64, Option<String>, String, BigDecimal, f64, Vec<u8>, Date, Time, DateTime);

fn url(qualifier: &str) -> Url {
    let url = std::env::var("ODBRIDGE_TEST_VIRTUOSO").expect("scripts/test has set it");
    Url::parse(&url).with("Database", format!("{qualifier}_{}", std::process::id()))
}

fn row(id: i64) -> Row {
    let at = DateTime::constant(2031, 1, 1 + (id % 28) as i8, 3, 4, 5, (id % 7 * 1_000) as i32);
    let long = if id % 50 == 49 { 100 } else { id as usize % 3 };
    (
        if id % 2 == 0 { -id } else { id << 40 },
        (id % 5 > 0).then(|| "é語😀".repeat(long)),
        format!("ÿ{id}"),
        BigDecimal::new((id * 12_345).into(), 3),
        id as f64 / 7.0,
        vec![id as u8; 1 + long],
        at.date(),
        at.time(),
        at,
    )
}

fn insert(connection: &Connection, ids: impl Iterator<Item = i64>) -> Result<Vec<i64>> {
    let mut insert =
        connection.prepare_statement("INSERT INTO t VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)")?;
    for id in ids {
        insert.set_parameters(row(id))?;
        insert.set_long(1, row(id).0)?;
        insert.add_batch()?;
    }
    insert.execute_batch()
}

#[test]
#[ignore = "needs a server: run scripts/test"]
fn every_type_goes_in_arrays_and_comes_back_in_blocks() -> Result<()> {
    let connection = url("arrays").connect()?;
    connection.execute(
        "CREATE TABLE t (a BIGINT PRIMARY KEY, b NVARCHAR, c VARCHAR(9), d DECIMAL(20, 3), \
         e DOUBLE PRECISION, f VARBINARY, g DATE, h TIME, i DATETIME)",
        (),
    )?;
    assert_eq!(insert(&connection, 0..300)?, [1; 300]);
    let error = insert(&connection, (300..400).chain(0..20)).fails_naming("batch entry 101");
    assert_eq!(error.update_counts(), Some(&[1; 100][..]));
    connection.set_auto_commit(false)?;
    insert(&connection, 400..450)?;
    let lost =
        insert(&connection, (450..500).chain(0..20)).fails_as(ErrorKind::TransactionRollback);
    assert_eq!(lost.update_counts(), Some(&[][..]));
    connection.commit().fails_as(ErrorKind::TransactionRollback);
    let stored: Vec<Row> = connection.query_all("SELECT * FROM t ORDER BY e", ())?;
    assert_eq!(stored.len(), 400);
    (0..).zip(stored).for_each(|(id, stored)| assert_eq!(stored, row(id)));
    Ok(())
}

#[test]
#[ignore = "needs a server: run scripts/test"]
fn the_command_prints_a_query_with_or_without_the_profile() {
    for url in [url("command"), url("command").with("odbridge.dialect", "generic")] {
        let output = Command::new(env!("CARGO_BIN_EXE_odbridge"))
            .args(["query", &url.text(), "SELECT ? AS a, 7 AS b", "--param", "語", "-f", "jsonl"])
            .output()
            .unwrap();
        assert!(output.status.success(), "{output:?}");
        assert_eq!(String::from_utf8_lossy(&output.stdout), "{\"a\":\"語\",\"b\":7}\n");
    }
}
