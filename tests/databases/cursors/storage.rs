//! Where the rows of a scrollable result wait.

use std::fs;
use std::path::Path;

use odbridge::{Connection, DriverManager, Result, ResultSet, ResultSetType, StatementOptions};

use crate::support::{Database, Failure, in_child};

on_all!(a_streamed_result_scrolls_after_other_work);
on!([sqlite]: an_endless_query_scrolls);
on!([postgresql]: only_the_rows_that_are_reached_are_computed);

const COUNTING: &str =
    "WITH RECURSIVE n(a) AS (SELECT 1 UNION ALL SELECT a + 1 FROM n) SELECT a FROM n";

fn scroll(connection: &Connection, fetch_size: usize, sql: &str) -> Result<ResultSet> {
    let options = StatementOptions::new().result_set_type(ResultSetType::ScrollInsensitive);
    let statement = connection.create_statement_with(options)?;
    statement.set_fetch_size(fetch_size)?;
    statement.execute_query(sql)
}

fn a_streamed_result_scrolls_after_other_work(db: &Database) -> Result<()> {
    let connection = db.with_numbers(1..=900);
    let mut rows = scroll(&connection, 10, "SELECT a FROM t ORDER BY a")?;
    assert!(rows.absolute(300)?);
    connection.execute("DELETE FROM t", ())?;
    rows.after_last()?;
    for expected in (1..=900).rev() {
        assert!(rows.previous()?);
        assert_eq!(rows.get_int(1)?, expected);
    }
    assert_eq!(rows.get_meta_data()?.get_table_name(1)?, "t");
    Ok(())
}

fn an_endless_query_scrolls(db: &Database) -> Result<()> {
    let connection = db.set_up(&["PRAGMA journal_mode = WAL"]);
    let mut rows = scroll(&connection, 100, COUNTING)?;
    for row in [5_000, 1, 9_000, 4_999] {
        assert!(rows.absolute(row)? && !rows.is_last()?);
        assert_eq!(rows.get_long(1)?, row);
    }
    Ok(())
}

fn only_the_rows_that_are_reached_are_computed(db: &Database) -> Result<()> {
    let connection = db.connect();
    connection.set_auto_commit(false)?;
    let sql = "SELECT a, 1 / (5000 - a) FROM generate_series(1, 9000) a";
    let mut rows = scroll(&connection, 100, sql)?;
    assert!(rows.absolute(3_000)? && rows.first()?);
    rows.last().fails_with("22012");
    rows.last().fails();
    assert!(rows.absolute(2_000)?);
    assert_eq!(rows.get_int(1)?, 2_000);
    Ok(())
}

fn spilling_result() -> Result<ResultSet> {
    let url = "odbc:Driver=SQLite3;Database=:memory:;odbridge.memory_budget=100000";
    scroll(&DriverManager::get_connection(url)?, 0, &format!("{COUNTING} LIMIT 200000"))
}

fn open_files_in(folder: &Path) -> usize {
    let links = fs::read_dir("/proc/self/fd").unwrap().flatten();
    links.flat_map(|link| fs::read_link(link.path())).filter(|it| it.starts_with(folder)).count()
}

#[test]
fn the_spill_file_has_no_name_and_ends_with_its_result() -> Result<()> {
    let test = "cursors::storage::the_spill_file_has_no_name_and_ends_with_its_result";
    let Some(folder) = in_child(test, "") else { return Ok(()) };
    let mut rows = spilling_result()?;
    assert!(rows.absolute(1_000)?);
    assert_eq!(open_files_in(&folder), 0, "rows were stored before they were reached");
    assert!(rows.last()?);
    assert_eq!(open_files_in(&folder), 1);
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 0);
    rows.close()?;
    assert_eq!(open_files_in(&folder), 0);
    Ok(())
}

#[test]
fn a_full_disk_is_an_error_and_never_the_end() -> Result<()> {
    let test = "cursors::storage::a_full_disk_is_an_error_and_never_the_end";
    let Some(_) = in_child(test, "trap '' XFSZ; ulimit -f 400") else { return Ok(()) };
    let mut rows = spilling_result()?;
    for _ in 0..3 {
        rows.last().fails_with("53100");
    }
    assert!(rows.first()?);
    let mut reached = 1;
    while let Ok(more) = rows.next() {
        reached += 1;
        assert!(more);
        assert_eq!(rows.get_int(1)?, reached);
    }
    assert!(reached > 5_000, "only {reached} rows were kept");
    rows.next().fails_with("53100");
    Ok(())
}
