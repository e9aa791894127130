//! Row sets. Only the step that the mode names is timed, and its rows are checked afterwards.

use std::io::{self, Write};

use odbridge::{DriverManager, JoinRowSet, WebRowSet};

use crate::with_odbridge::digest_rows;
use crate::{Outcome, Result, SELECT, timed, unknown_mode};

/// Counts the lines of the XML, and keeps none.
struct Lines(usize);

impl Write for Lines {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0 += bytes.iter().filter(|&&byte| byte == b'\n').count();
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn lines_of(rows: &WebRowSet) -> Result<i64> {
    let mut lines = Lines(0);
    rows.write_xml(&mut lines)?;
    Ok(lines.0 as i64)
}

pub fn run(url: &str, mode: &str) -> Result<Outcome> {
    let connection = DriverManager::get_connection(url)?;
    let filled = |sql: &str| -> Result<WebRowSet> {
        let mut rows = WebRowSet::new();
        rows.populate(&mut connection.query(sql, ())?)?;
        Ok(rows)
    };
    let mut result = None;
    let Outcome { elapsed, .. } = match mode {
        "populate" => timed(|| {
            result = Some(filled(SELECT)?.to_result_set()?);
            Ok(0)
        })?,
        "join" => {
            let left = filled("SELECT id, qty FROM bench")?;
            let right = filled("SELECT id, price, name, created FROM bench ORDER BY qty, id")?;
            timed(|| {
                let mut both = JoinRowSet::new();
                both.add_row_set_on(&left, &["id"])?;
                both.add_row_set_on(&right, &["id"])?;
                result = Some(both.to_result_set()?);
                Ok(0)
            })?
        }
        "xml" => {
            let rows = filled(SELECT)?;
            let outcome = timed(|| lines_of(&rows))?;
            // A row has a line for each of its five values, and two for its tags.
            let expected = lines_of(&rows.create_copy_schema()?.into())? + 7 * rows.size()? as i64;
            result = (outcome.checksum == expected).then_some(rows.to_result_set()?);
            outcome
        }
        _ => return unknown_mode(mode),
    };
    Ok(Outcome { elapsed, checksum: digest_rows(result.ok_or("some rows were not written")?)? })
}
