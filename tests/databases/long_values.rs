//! No value is cut or given to the wrong row, whatever its length and place in a block.

use odbridge::{Connection, CurrentResult, Result, ResultSet};

use crate::support::Database;

on_all!(
    lengths_around_every_buffer_size,
    a_long_value_in_every_row_position,
    a_character_may_straddle_a_buffer_end,
    values_of_many_megabytes,
    a_prepared_query_meets_growing_and_shrinking_values,
    a_kept_result_keeps_its_long_values,
    a_wide_row_of_long_values,
    max_field_size_cuts_between_characters,
);
on_servers!(a_long_value_does_not_run_its_query_twice);

const QUERY: &str = "SELECT id, words, bytes, -id FROM t ORDER BY id";

/// Differs from row to row and from place to place, so that a shift or a swap shows.
fn text(row: usize, length: usize) -> String {
    (0..length).map(|at| char::from(b'!' + ((row * 7 + at + at / 89) % 89) as u8)).collect()
}

fn bytes(row: usize, length: usize) -> Vec<u8> {
    (0..length).map(|at| (row * 13 + at + at / 251) as u8).collect()
}

/// Fills `t` with a row for each length. `None` is NULL.
fn fill(db: &Database, lengths: &[Option<usize>]) -> Result<Connection> {
    let connection = db.set_up(&[
        "DROP TABLE IF EXISTS t",
        "CREATE TABLE t (id INTEGER PRIMARY KEY, words $TEXT, bytes $BLOB)",
    ]);
    let transaction = connection.transaction()?;
    let mut insert = transaction.prepare_statement("INSERT INTO t VALUES (?, ?, ?)")?;
    for (row, length) in lengths.iter().enumerate() {
        let (text, bytes) = (length.map(|n| text(row, n)), length.map(|n| bytes(row, n)));
        insert.set_parameters((row as i32, text, bytes))?;
        insert.add_batch()?;
    }
    assert_eq!(insert.execute_batch()?, vec![1; lengths.len()]);
    transaction.commit()?;
    let stored =
        connection.query_all::<Option<i64>>("SELECT LENGTH(bytes) FROM t ORDER BY id", ())?;
    for (row, (stored, length)) in stored.into_iter().zip(lengths).enumerate() {
        assert_eq!(stored, length.map(|length| length as i64), "the length written to row {row}");
    }
    Ok(connection)
}

#[track_caller]
fn assert_row(rows: &ResultSet, row: usize, length: Option<usize>) -> Result<()> {
    // Not assert_eq, which would print megabytes.
    let same_bytes = rows.get::<Option<Vec<u8>>>(3)? == length.map(|n| bytes(row, n));
    let same_text = rows.get::<Option<String>>(2)? == length.map(|n| text(row, n));
    assert!(same_text, "wrong text in row {row}, of length {length:?}");
    assert!(same_bytes, "wrong bytes in row {row}, of length {length:?}");
    assert_eq!((rows.get_int(1)?, rows.get_int(4)?), (row as i32, -(row as i32)));
    Ok(())
}

fn assert_rows(mut rows: ResultSet, lengths: &[Option<usize>]) -> Result<()> {
    for (row, &length) in lengths.iter().enumerate() {
        assert!(rows.next()?, "row {row} is missing");
        assert_row(&rows, row, length)?;
    }
    assert!(!rows.next()?);
    Ok(())
}

fn assert_round_trip(
    db: &Database,
    lengths: &[Option<usize>],
    fetch_sizes: &[usize],
) -> Result<()> {
    let statement = fill(db, lengths)?.create_statement()?;
    for &fetch_size in fetch_sizes {
        statement.set_fetch_size(fetch_size)?;
        assert_rows(statement.execute_query(QUERY)?, lengths)?;
    }
    Ok(())
}

fn lengths_around_every_buffer_size(db: &Database) -> Result<()> {
    let edges = (11..=17).map(|power| 1 << power).chain([4000, 8000, 8190, 32_760]);
    let mut lengths: Vec<_> =
        (0..1100).chain(edges.flat_map(|edge| edge - 3..=edge + 3)).map(Some).collect();
    assert_round_trip(db, &lengths, &[0, 1, 7])?;
    lengths.reverse();
    assert_round_trip(db, &lengths, &[0])
}

fn a_long_value_in_every_row_position(db: &Database) -> Result<()> {
    // A period of 11 shares no factor with these block sizes, so it visits each place in a block.
    let pattern = |row: usize| match row % 11 {
        0 => Some(9000 + row),
        1 | 10 => None,
        other => Some(other - 2),
    };
    let lengths: Vec<_> = (0..11 * 128 + 1).map(pattern).collect();
    assert_round_trip(db, &lengths, &[0, 2, 3, 8, 128, 100_000])?;

    // The first long value comes late, when the buffers have been sized for short ones.
    for position in [0, 1, 255, 256, 1023, 1024, 1099] {
        let mut lengths = vec![Some(2); 1100];
        lengths[position] = Some(70_000);
        assert_round_trip(db, &lengths, &[0])?;
    }
    Ok(())
}

fn a_character_may_straddle_a_buffer_end(db: &Database) -> Result<()> {
    let connection = db.set_up(&["CREATE TABLE t (id INTEGER, a $TEXT)"]);
    let mut texts = Vec::new();
    for letter in ["é", "語", "🦀"] {
        for shift in 0..4 {
            let text = "a".repeat(shift) + &letter.repeat(40_000);
            connection.execute("INSERT INTO t VALUES (?, ?)", (texts.len() as i32, &text))?;
            texts.push(text);
        }
    }
    assert!(connection.query_all::<String>("SELECT a FROM t ORDER BY id", ())? == texts);
    Ok(())
}

fn values_of_many_megabytes(db: &Database) -> Result<()> {
    assert_round_trip(db, &[Some(1), Some((16 << 20) + 1), Some(1)], &[0])
}

fn a_prepared_query_meets_growing_and_shrinking_values(db: &Database) -> Result<()> {
    let lengths = [Some(1), Some(300), None, Some(100_000), Some(0), Some(5000), Some(200_000)];
    let connection = fill(db, &lengths)?;
    let mut query = connection.prepare_statement(&QUERY.replace("ORDER BY id", "WHERE id = ?"))?;
    for row in (0..lengths.len()).chain((0..lengths.len()).rev()) {
        query.set_int(1, row as i32)?;
        let mut rows = query.execute_query()?;
        assert!(rows.next()?);
        assert_row(&rows, row, lengths[row])?;
    }
    Ok(())
}

fn a_kept_result_keeps_its_long_values(db: &Database) -> Result<()> {
    let lengths = [Some(1), Some(70_000), None, Some(0), Some(9000)];
    let statement = fill(db, &lengths)?.create_statement()?;
    statement.set_fetch_size(2)?;
    assert!(statement.execute(&format!("{QUERY}; {QUERY}"))?);
    let first = statement.get_result_set()?.expect("the first result");
    assert!(statement.get_more_results_with(CurrentResult::Keep)?);
    assert_rows(statement.get_result_set()?.expect("the second result"), &lengths)?;
    assert_rows(first, &lengths)
}

fn a_wide_row_of_long_values(db: &Database) -> Result<()> {
    let connection = fill(db, &[Some(3), Some(20_000), Some(3)])?;
    let sql = format!("SELECT {} FROM t ORDER BY id", vec!["words"; 300].join(", "));
    let mut rows = connection.query(&sql, ())?;
    for expected in [text(0, 3), text(1, 20_000), text(2, 3)] {
        assert!(rows.next()?);
        for column in (1..=300).rev() {
            assert!(rows.get::<&str>(column)? == expected, "column {column}");
        }
    }
    Ok(())
}

fn max_field_size_cuts_between_characters(db: &Database) -> Result<()> {
    let connection = db.set_up(&["CREATE TABLE t (a $TEXT, b $BLOB, c BIGINT)"]);
    let row = ("🦀".repeat(9000), bytes(0, 9000), 1_234_567_890_123_i64);
    connection.execute("INSERT INTO t VALUES (?, ?, ?)", row)?;
    let statement = connection.create_statement()?;
    statement.set_max_field_size(10)?;
    let mut rows = statement.execute_query("SELECT a, b, c FROM t")?;
    assert!(rows.next()?);
    let expected = ("🦀🦀".to_owned(), bytes(0, 10), "1234567890123".to_owned());
    assert_eq!(rows.row::<(String, Vec<u8>, String)>()?, expected);
    Ok(())
}

fn a_long_value_does_not_run_its_query_twice(db: &Database) -> Result<()> {
    db.with_numbers([1, 100_000, 100_001]);
    let connection = db.set_up(&["CREATE SEQUENCE s"]);
    let next = db.pick("", "nextval('s')", "NEXTVAL(s)");
    let sql = format!("SELECT {next}, REPEAT('x', CAST(a AS INTEGER)) FROM t");
    let rows: Vec<(i64, String)> = connection.query_all(&sql, ())?;
    assert_eq!(rows.iter().map(|(_, text)| text.len()).sum::<usize>(), 200_002);
    assert_eq!(connection.query_one::<i64>(&format!("SELECT {next}"), ())?, 4);
    Ok(())
}
