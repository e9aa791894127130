//! A value reads the same deep in a result, where rows are decoded in runs, as in a row by itself.

use odbridge::{Connection, Result, ResultSet, Value};

use crate::support::Database;

on_all!(
    common_values_read_the_same_in_runs,
    a_limit_on_the_field_size_holds_in_runs,
    a_rare_timestamp_reads_the_same_in_runs,
);

const ROWS: usize = 700;
const QUERY: &str = "SELECT id, n, x, s, at, d FROM t";

/// Every hundredth row has the timestamp `rare`. Each column has its NULLs in other rows.
fn fill(db: &Database, rare: &str) -> Result<Connection> {
    let connection = db.set_up(&[
        "DROP TABLE IF EXISTS t",
        "CREATE TABLE t (id INTEGER PRIMARY KEY, n BIGINT, x DOUBLE PRECISION, s VARCHAR(20), \
         at $TIMESTAMP, d DECIMAL(9, 2))",
    ]);
    let tuple = |row: usize| {
        let or_null = |every, text| if row.is_multiple_of(every) { "NULL".into() } else { text };
        let usual = format!("'2024-02-{:02} 01:02:03.000456'", 1 + row % 29);
        let cells = [
            or_null(3, format!("-{row}0000000000")),
            or_null(5, format!("{row}.25")),
            or_null(7, format!("'{}'", "é🦀".repeat(row % 4))),
            if row % 100 == 50 { rare.into() } else { or_null(11, usual) },
            or_null(13, format!("{row}.5")),
        ];
        format!("({row}, {})", cells.join(", "))
    };
    let tuples: Vec<_> = (0..ROWS).map(tuple).collect();
    connection.execute(&format!("INSERT INTO t VALUES {}", tuples.join(", ")), ())?;
    Ok(connection)
}

fn next_row(rows: &mut ResultSet) -> Result<Vec<Value>> {
    assert!(rows.next()?);
    (1..=6).map(|column| rows.get(column)).collect()
}

fn assert_same_in_runs(connection: &Connection, max_field_size: usize) -> Result<()> {
    let mut all = connection.prepare_statement(&format!("{QUERY} ORDER BY id"))?;
    let mut one = connection.prepare_statement(&format!("{QUERY} WHERE id = ?"))?;
    all.set_max_field_size(max_field_size)?;
    one.set_max_field_size(max_field_size)?;
    let mut rows = all.execute_query()?;
    for row in 0..ROWS {
        one.set_int(1, row as i32)?;
        assert_eq!(next_row(&mut rows)?, next_row(&mut one.execute_query()?)?);
    }
    assert!(!rows.next()?);
    Ok(())
}

fn common_values_read_the_same_in_runs(db: &Database) -> Result<()> {
    assert_same_in_runs(&fill(db, "'1970-01-01 00:00:00'")?, 0)
}

fn a_limit_on_the_field_size_holds_in_runs(db: &Database) -> Result<()> {
    assert_same_in_runs(&fill(db, "NULL")?, 10)
}

/// Text whose spelling must be kept, a struct that may be invented, and zeros that pass for NULL.
fn a_rare_timestamp_reads_the_same_in_runs(db: &Database) -> Result<()> {
    let rare = db.pick("'2024-01-01 00:00:00.50'", "CURRENT_DATE", "'0000-00-00 00:00:00'");
    assert_same_in_runs(&fill(db, rare)?, 0)
}
