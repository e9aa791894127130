//! odbc-api, with its row API and with its columnar buffers.

use odbc_api::buffers::{BufferDesc, ColumnarDynBuffer};
use odbc_api::parameter::WithDataType;
use odbc_api::sys::Timestamp;
use odbc_api::{BindParamDesc, Connection, ConnectionOptions, Cursor, DataType, IntoParameter};

use crate::{
    BATCH, INSERT, LOOKUP, NAME_BYTES, Outcome, Result, Row, SELECT, digest, timed, unknown_mode,
};

pub const NO_RESULT: &str = "the query gave no result";
const WRONG_BUFFER: &str = "the buffer has another type";

pub fn connect(connection_string: &str) -> Result<Connection<'static>> {
    // MariaDB's driver reads past the stated length, so a NUL must follow the text.
    let terminated = format!("{connection_string}\0");
    let connection_string = &terminated[..connection_string.len()];
    let options = ConnectionOptions::default();
    Ok(odbc_api::environment()?.connect_with_connection_string(connection_string, options)?)
}

pub fn run(connection_string: &str, mode: &str, rows: usize) -> Result<Outcome> {
    let connection = connect(connection_string)?;
    let select = || -> Result<_> { Ok(connection.execute(SELECT, (), None)?.ok_or(NO_RESULT)?) };
    timed(|| match mode {
        "read-rows" => digest_rows(select()?, &mut Vec::new()),
        "read-columns" => digest_columns(select()?, &mut buffer(BATCH)),
        "point-rows" => {
            let (mut query, mut name) = (connection.prepare(LOOKUP)?, Vec::new());
            (0..rows as i64)
                .map(|key| digest_rows(query.execute(&key)?.ok_or(NO_RESULT)?, &mut name))
                .sum()
        }
        "point-columns" => {
            let (mut query, mut buffer) = (connection.prepare(LOOKUP)?, buffer(1));
            (0..rows as i64)
                .map(|key| digest_columns(query.execute(&key)?.ok_or(NO_RESULT)?, &mut buffer))
                .sum()
        }
        "insert-rows" => in_transaction(&connection, rows, insert_rows),
        "insert-columns" => in_transaction(&connection, rows, insert_columns),
        _ => unknown_mode(mode),
    })
}

fn digest_rows(mut cursor: impl Cursor, name: &mut Vec<u8>) -> Result<i64> {
    let (mut id, mut qty, mut price, mut created) = (0_i64, 0_i32, 0_f64, Timestamp::default());
    let mut sum = 0;
    while let Some(mut row) = cursor.next_row()? {
        row.get_data(1, &mut id)?;
        row.get_data(2, &mut qty)?;
        row.get_data(3, &mut price)?;
        row.get_text(4, name)?;
        row.get_data(5, &mut created)?;
        sum += digest(id, qty, price, name.len(), created.day);
        // get_text zeroes the whole capacity for each value, so a long one would slow the rest.
        name.truncate(NAME_BYTES);
        name.shrink_to(2 * NAME_BYTES);
    }
    Ok(sum)
}

fn buffer(rows: usize) -> ColumnarDynBuffer {
    let columns = [
        BufferDesc::I64 { nullable: false },
        BufferDesc::I32 { nullable: false },
        BufferDesc::F64 { nullable: false },
        BufferDesc::Text { max_str_len: NAME_BYTES },
        BufferDesc::Timestamp { nullable: false },
    ];
    ColumnarDynBuffer::from_descs(rows, columns)
}

fn digest_columns(cursor: impl Cursor, buffer: &mut ColumnarDynBuffer) -> Result<i64> {
    let mut cursor = cursor.bind_buffer(buffer)?;
    let mut sum = 0;
    while let Some(block) = cursor.fetch_with_truncation_check(true)? {
        let ids = block.column(0).as_slice::<i64>().ok_or(WRONG_BUFFER)?;
        let quantities = block.column(1).as_slice::<i32>().ok_or(WRONG_BUFFER)?;
        let prices = block.column(2).as_slice::<f64>().ok_or(WRONG_BUFFER)?;
        let names = block.column(3).as_text().ok_or(WRONG_BUFFER)?;
        let created = block.column(4).as_slice::<Timestamp>().ok_or(WRONG_BUFFER)?;
        for (i, name) in names.iter().enumerate() {
            let length = name.map_or(0, <[u8]>::len);
            sum += digest(ids[i], quantities[i], prices[i], length, created[i].day);
        }
    }
    Ok(sum)
}

fn in_transaction(
    connection: &Connection<'_>,
    rows: usize,
    insert: fn(&Connection<'_>, usize) -> Result<()>,
) -> Result<i64> {
    connection.set_autocommit(false)?;
    insert(connection, rows)?;
    connection.commit()?;
    Ok(rows as i64)
}

fn timestamp(row: &Row) -> Timestamp {
    let [month, day, hour, minute, second] = row.created.map(u16::from);
    Timestamp { year: 2024, month, day, hour, minute, second, fraction: 0 }
}

fn insert_rows(connection: &Connection<'_>, rows: usize) -> Result<()> {
    let mut insert = connection.prepare(INSERT)?;
    let mut row = Row::default();
    for n in 0..rows {
        row.fill(n)?;
        let name = row.name.as_str().into_parameter();
        let created = WithDataType::new(timestamp(&row), DataType::Timestamp { precision: 0 });
        insert.execute((&row.id, &row.qty, &row.price, &name, &created))?;
    }
    Ok(())
}

fn insert_columns(connection: &Connection<'_>, rows: usize) -> Result<()> {
    let parameters = [
        BindParamDesc::i64(false),
        BindParamDesc::i32(false),
        BindParamDesc::f64(false),
        BindParamDesc::text(40),
        BindParamDesc::timestamp(false, 0),
    ];
    let mut insert = connection.prepare(INSERT)?.into_column_inserter(BATCH, parameters)?;
    let mut batch: Vec<Row> = std::iter::repeat_with(Row::default).take(BATCH).collect();
    for first in (0..rows).step_by(BATCH) {
        batch.truncate(rows - first);
        batch.iter_mut().zip(first..).try_for_each(|(row, n)| row.fill(n))?;
        insert.set_num_rows(batch.len());
        copy(&batch, insert.column_mut(0).as_slice(), |row| row.id)?;
        copy(&batch, insert.column_mut(1).as_slice(), |row| row.qty)?;
        copy(&batch, insert.column_mut(2).as_slice(), |row| row.price)?;
        copy(&batch, insert.column_mut(4).as_slice(), timestamp)?;
        let mut names = insert.column_mut(3).as_text().ok_or(WRONG_BUFFER)?;
        for (index, row) in batch.iter().enumerate() {
            names.set_cell(index, Some(row.name.as_bytes()));
        }
        insert.execute()?;
    }
    Ok(())
}

fn copy<T>(rows: &[Row], column: Option<&mut [T]>, value: impl Fn(&Row) -> T) -> Result<()> {
    for (cell, row) in column.ok_or(WRONG_BUFFER)?.iter_mut().zip(rows) {
        *cell = value(row);
    }
    Ok(())
}
