//! How the driver describes a prepared query.

use std::time::Duration;

use crate::error::{Result, Warnings};
use crate::odbc::{Connection, Description, Encoding};

fn connect() -> Result<Connection> {
    let text = "Driver=SQLite3;Database=:memory:";
    Connection::open(text, Encoding::Utf8, true, Duration::ZERO, &[], &mut Warnings::default())
}

#[test]
fn it_describes_once() -> Result<()> {
    let connection = connect()?;
    let (mut query, mut other) = (connection.statement()?, connection.statement()?);
    other.execute_direct("CREATE TABLE t (a INTEGER)")?;
    query.prepare("SELECT * FROM t")?;
    let first = query.describe_column(0)?;
    other.execute_direct("DROP TABLE t")?;
    other.execute_direct("CREATE TABLE t (b VARCHAR(9))")?;
    query.execute()?;
    assert!(query.describe_column(0)? == first);
    query.close_cursor()?;
    query.prepare("SELECT * FROM t")?;
    assert_eq!(query.describe_column(0)?.0, "b");
    Ok(())
}

#[test]
fn a_label_of_any_length_is_compared_to_its_end() -> Result<()> {
    let mut query = connect()?.statement()?;
    for length in 0..40 {
        let start = "Ж".repeat(length);
        let label = format!("{start}a");
        query.prepare(&format!("SELECT 1 AS {label}"))?;
        let (_, known) = query.describe_column(0)?;
        assert!(query.column_is(0, &label, known)?);
        assert!(!query.column_is(0, &label, Description { size: known.size + 1, ..known })?);
        for other in [format!("{start}b"), format!("{label}a"), start] {
            assert!(!query.column_is(0, &other, known)?, "{label} is not {other}");
        }
    }
    Ok(())
}
