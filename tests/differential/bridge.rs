//! The process that runs statements through the bridge, as `Judge.java` does through JDBC.

use std::env;
use std::io::{self, Write};

use odbridge::{Connection, DriverManager, JdbcType, Result, ResultSet, Statement};

use crate::client::{decode, encode, text_of};

pub const MARK: &str = "ODBRIDGE_DIFFERENTIAL_BRIDGE";

pub fn is_this_process() -> bool {
    env::var_os(MARK).is_some()
}

pub fn serve() {
    // The test harness has left its own line unfinished.
    println!("\nready");
    let mut connections = Vec::new();
    for line in io::stdin().lines().map(|line| line.unwrap()) {
        let (request, fields) = decode(&line);
        let mut answer = String::new();
        if let Err(error) = obey(request, &text_of(&fields[0]), &mut connections, &mut answer) {
            let fields = [error.sql_state(), error.message()];
            answer += &encode("error", fields.map(|field| Some(field.into())));
        }
        io::stdout().write_all((answer + "end\n").as_bytes()).unwrap();
    }
}

fn obey(
    request: &str,
    text: &str,
    connections: &mut Vec<Connection>,
    answer: &mut String,
) -> Result<()> {
    match request {
        "open" => DriverManager::get_connection(text).map(|opened| connections.push(opened)),
        "close" => connections.pop().unwrap().close(),
        "plain" => {
            let statement = connections.last().unwrap().create_statement()?;
            let has_rows = statement.execute(text)?;
            write_results(&statement, has_rows, answer)
        }
        "prepared" => {
            let mut statement = connections.last().unwrap().prepare_statement(text)?;
            let has_rows = statement.execute()?;
            write_results(&statement, has_rows, answer)
        }
        _ => panic!("unexpected request: {request}"),
    }
}

fn write_results(statement: &Statement, mut has_rows: bool, answer: &mut String) -> Result<()> {
    loop {
        if has_rows {
            write_rows(statement.get_result_set()?.expect("a result set"), answer)?;
        } else if let Some(count) = statement.get_update_count()? {
            *answer += &encode("count", [Some(count.to_string().into())]);
        } else {
            return statement.close();
        }
        has_rows = statement.get_more_results()?;
    }
}

fn write_rows(mut rows: ResultSet, answer: &mut String) -> Result<()> {
    let meta_data = rows.get_meta_data()?;
    let columns = 1..=meta_data.get_column_count();
    let labels = columns.clone().map(|column| Ok(Some(meta_data.get_column_label(column)?.into())));
    *answer += &encode("columns", labels.collect::<Result<Vec<_>>>()?);
    while rows.next()? {
        let cells = columns.clone().map(|column| {
            Ok(match meta_data.get_column_type(column)? {
                JdbcType::Binary
                | JdbcType::VarBinary
                | JdbcType::LongVarBinary
                | JdbcType::Blob => rows.get_bytes(column)?.map(|bytes| bytes.into_owned()),
                _ => rows.get_string(column)?.map(|text| text.into_owned().into_bytes()),
            })
        });
        *answer += &encode("row", cells.collect::<Result<Vec<_>>>()?);
    }
    Ok(())
}
