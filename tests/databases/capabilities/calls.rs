//! The calls that are said to work.

use odbridge::{JdbcType, Result};

use super::runs;
use crate::support::Database;

on_all!(procedures_functions_and_cursors);

fn procedures_functions_and_cursors(db: &Database) -> Result<()> {
    let c = &db.connect();
    let procedure = db.pick("", "LANGUAGE sql AS 'SELECT a + 1'", "SET b = a + 1");
    runs(c, &format!("CREATE PROCEDURE p(IN a INTEGER, OUT b INTEGER) {procedure}"));
    runs(c, "CREATE FUNCTION f(a INTEGER) RETURNS INTEGER RETURN a + 1");
    runs(
        c,
        "CREATE FUNCTION g() RETURNS refcursor LANGUAGE plpgsql \
         AS 'DECLARE r refcursor; BEGIN OPEN r FOR SELECT 1; RETURN r; END'",
    );
    c.set_auto_commit(false)?;
    let by_index = |sql: &str, input: usize, output: usize| -> Result<i32> {
        let mut call = c.prepare_call(sql)?;
        call.set_int(input, 1)?;
        call.register_out_parameter(output, JdbcType::Integer)?;
        call.execute()?;
        call.get(output)
    };
    let by_name = || -> Result<i32> {
        let mut call = c.prepare_call("{call p(?, ?)}")?;
        call.set_int("a", 1)?;
        call.register_out_parameter("b", JdbcType::Integer)?;
        call.execute()?;
        call.get("b")
    };
    let cursor_has_a_row = || -> Result<bool> {
        let mut call = c.prepare_call("{? = call g()}")?;
        call.register_out_parameter(1, JdbcType::RefCursor)?;
        call.execute()?;
        call.get_cursor(1)?.map_or(Ok(false), |mut rows| rows.next())
    };
    agree! { c.get_meta_data()?;
        supports_stored_procedures() => by_index("{call p(?, ?)}", 1, 2).ok() == Some(2),
        supports_stored_functions_using_call_syntax() => by_index("{? = call f(?)}", 2, 1).ok() == Some(2),
        supports_named_parameters() => by_name().ok() == Some(2),
        supports_ref_cursors() => cursor_has_a_row().unwrap_or(false),
    }
    Ok(())
}
