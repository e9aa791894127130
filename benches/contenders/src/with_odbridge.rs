//! odbridge, written as a JDBC programmer would, with no tuning.

use odbridge::{Connection, DateTime, DriverManager, ResultSet, ResultSetType, StatementOptions};

use crate::{
    BATCH, INSERT, LOOKUP, Outcome, Result, Row, SELECT, batches, digest, timed, unknown_mode,
};

/// As in `tables.py`.
const STRIDE: u64 = 2_654_435_761;

pub type Columns = (i64, i32, f64, String, DateTime);

pub fn run(url: &str, mode: &str, number: usize) -> Result<Outcome> {
    if mode == "absolute" {
        return absolute(url, number as u64);
    }
    let connection = DriverManager::get_connection(url)?;
    timed(|| match mode {
        "read" => read(&connection, number),
        "arrow" => batches::digest(connection.query(SELECT, ())?.into_arrow()?),
        "scroll" => scroll(&connection),
        "point" => point(&connection, number),
        "point-one" => point_one(&connection, number),
        "insert" => insert(&connection, number, BATCH),
        "one-batch" => insert(&connection, number, number),
        _ => unknown_mode(mode),
    })
}

/// As if it were written out in each loop.
#[inline(always)]
pub fn digest_row(rows: &ResultSet) -> Result<i64> {
    Ok(digest(
        rows.get_long(1)?,
        rows.get_int(2)?,
        rows.get_double(3)?,
        rows.get_string(4)?.map_or(0, |name| name.len()),
        rows.get_timestamp(5)?.map_or(0, |created| created.day()),
    ))
}

pub fn digest_rows(mut rows: ResultSet) -> Result<i64> {
    let mut sum = 0;
    while rows.next()? {
        sum += digest_row(&rows)?;
    }
    Ok(sum)
}

fn scrollable(connection: &Connection) -> Result<ResultSet> {
    let options = StatementOptions::new().result_set_type(ResultSetType::ScrollInsensitive);
    Ok(connection.create_statement_with(options)?.execute_query(SELECT)?)
}

fn scroll(connection: &Connection) -> Result<i64> {
    let (mut rows, mut sum) = (scrollable(connection)?, 0);
    rows.after_last()?;
    while rows.previous()? {
        sum += digest_row(&rows)?;
    }
    Ok(sum)
}

/// With no memory budget, a result of any size has all its pages on disk.
fn absolute(url: &str, jumps: u64) -> Result<Outcome> {
    let connection = DriverManager::get_connection(&format!("{url};odbridge.memory_budget=0"))?;
    let mut rows = scrollable(&connection)?;
    rows.last()?;
    let count = rows.get_row()?;
    timed(|| {
        let mut sum = 0;
        for jump in 0..jumps {
            rows.absolute((jump * STRIDE % count + 1) as i64)?;
            sum += digest_row(&rows)?;
        }
        Ok(sum)
    })
}

fn read(connection: &Connection, fetch_size: usize) -> Result<i64> {
    let statement = connection.create_statement()?;
    statement.set_fetch_size(fetch_size)?;
    digest_rows(statement.execute_query(SELECT)?)
}

pub fn point(connection: &Connection, lookups: usize) -> Result<i64> {
    let mut query = connection.prepare_statement(LOOKUP)?;
    let mut sum = 0;
    for key in 0..lookups as i64 {
        query.set_long(1, key)?;
        sum += digest_rows(query.execute_query()?)?;
    }
    Ok(sum)
}

fn point_one(connection: &Connection, lookups: usize) -> Result<i64> {
    let mut sum = 0;
    for key in 0..lookups as i64 {
        let (id, qty, price, name, created): Columns = connection.query_one(LOOKUP, (key,))?;
        sum += digest(id, qty, price, name.len(), created.day());
    }
    Ok(sum)
}

fn insert(connection: &Connection, rows: usize, batch: usize) -> Result<i64> {
    connection.set_auto_commit(false)?;
    let mut insert = connection.prepare_statement(INSERT)?;
    let (mut row, mut done) = (Row::default(), 0);
    for n in 0..rows {
        row.fill(n)?;
        let [month, day, hour, minute, second] = row.created.map(|part| part as i8);
        insert.set_long(1, row.id)?;
        insert.set_int(2, row.qty)?;
        insert.set_double(3, row.price)?;
        insert.set_string(4, &row.name)?;
        insert.set_timestamp(5, DateTime::new(2024, month, day, hour, minute, second, 0)?)?;
        insert.add_batch()?;
        if (n + 1) % batch == 0 || n + 1 == rows {
            done += insert.execute_batch()?.iter().sum::<i64>();
        }
    }
    connection.commit()?;
    Ok(done)
}
