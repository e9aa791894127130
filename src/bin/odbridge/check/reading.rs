//! Checks of results that are long enough to be fetched in blocks.

use std::time::{Duration, Instant};

use odbridge::{Connection, ErrorKind, JdbcType, Result};

use super::scratch::{LONG_TEXT, Scratch, TEXT};
use super::verdict::Verdict;

const ROWS: usize = 600;
const SELECT: &str = "SELECT n, v FROM # ORDER BY n";

/// Short values, and a few of up to `longest` characters: alone, side by side, and last. Each is
/// made of its row's number, so that one from another row shows.
fn values(longest: usize) -> Vec<String> {
    let value = |row: usize| {
        let length = match row {
            45 | 46 | 301 | 599 => longest,
            131 | 417 => longest / 4,
            _ => 4,
        };
        format!("{row:03}.").repeat(length / 4)
    };
    (0..ROWS).map(value).collect()
}

fn reads_back(table: &Scratch, values: &[String]) -> Result<Verdict> {
    let mut rows = table.connection.query(&table.sql(SELECT), ())?;
    for (row, written) in values.iter().enumerate() {
        if !rows.next()? {
            return Ok(Verdict::Failed(format!("{row} of {} rows came back", values.len())));
        }
        let read = rows.get_string(2)?.unwrap_or_default();
        if usize::try_from(rows.get_long(1)?) != Ok(row) || read != *written {
            let show = |text: &str| {
                format!("{} bytes that begin {:?}", text.len(), text.get(..4).unwrap_or(text))
            };
            let (written, read) = (show(written), show(&read));
            return Ok(Verdict::Failed(format!(
                "in row {row} of a {} column, {written} came back as {read}",
                table.declared
            )));
        }
        // The rest of the result must outlive another statement.
        if row == ROWS * 2 / 3 {
            table.count()?;
        }
    }
    Verdict::of(!rows.next()?, "more rows came back than were written")
}

pub fn long_values(connection: &Connection) -> Result<Verdict> {
    let columns: [(_, &[_], _); 2] = [(TEXT, &["(2000)"], 2000), (LONG_TEXT, &[], 40_000)];
    Verdict::worst(columns.into_iter().map(|(types, sizes, longest)| {
        let (table, values) = (Scratch::new(connection, types, sizes)?, values(longest));
        match table.fill(&values) {
            Err(error) if error.kind() == ErrorKind::Data => {
                Ok(Verdict::Limited(error.message().into()))
            }
            filled => filled.and_then(|_| reads_back(&table, &values)),
        }
    }))
}

/// Buffers are sized by the declared size, so the database must either enforce it or be read with care.
pub fn oversized_values(connection: &Connection) -> Result<Verdict> {
    let (table, values) = (Scratch::new(connection, TEXT, &["(10)"])?, values(2000));
    table.insert(0, &values[0])?;
    if table.insert(1, &values[ROWS - 1]).is_err() {
        return Ok(Verdict::Passed);
    }
    table.clear()?;
    table.fill(&values)?;
    reads_back(&table, &values)
}

/// How many times as fast `faster` reads a column as `usual` does. They take turns and the best
/// times count, so that a busy machine favours neither.
pub fn speed_up(
    usual: &Connection,
    faster: &Connection,
    (types, size): (&[JdbcType], &str),
) -> Result<f64> {
    let mut sides = Vec::new();
    for connection in [usual, faster] {
        let table = Scratch::new(connection, types, &[size])?;
        table.fill((0..1000).map(|row| format!("a text of the usual length, {row}")))?;
        sides.push((table, Duration::MAX));
    }
    let (begun, mut rounds) = (Instant::now(), 0);
    while rounds < 5 || begun.elapsed() < Duration::from_millis(100) {
        rounds += 1;
        for (table, best) in &mut sides {
            let start = Instant::now();
            let mut rows = table.connection.query(&table.sql("SELECT n, v FROM #"), ())?;
            while rows.next()? {}
            *best = start.elapsed().min(*best);
        }
    }
    Ok(sides[0].1.div_duration_f64(sides[1].1))
}
