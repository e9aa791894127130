//! Failures to connect, and the conditions that the driver leaves on the server.

use crate::dialect::database::mariadb::errors::classify;
use crate::dialect::{Database, Row};
use crate::error::{Result, SqlError, SqlWarning, state};

pub(super) fn classify_connecting(error: SqlError) -> SqlError {
    let sql_state = match error.vendor_code() {
        // The driver manager has no numbers, and gives 01000 for a library that it cannot load.
        0 => return error,
        1045 | 1698 | 4151 => state::INVALID_AUTHORIZATION,
        1044 | 1049 | 1130 => state::CONNECTION_REJECTED,
        1040 | 1053 | 2002 | 2003 | 2005 | 2006 | 2013 | 2026 => state::CANNOT_CONNECT,
        _ => return classify(error),
    };
    error.with_sql_state(sql_state)
}

pub(super) fn pending_warnings(database: &mut dyn Database) -> Result<Vec<SqlWarning>> {
    let mut warnings = Vec::new();
    for row in database.query("SHOW WARNINGS", &[])? {
        if row.get::<&str>(0)? != "Error" {
            let record = SqlError::new(state::WARNING, row.get::<&str>(2)?);
            warnings.push(SqlWarning(record.with_vendor_code(row.get(1)?)));
        }
    }
    if !warnings.is_empty() {
        // The list stays until a statement opens a table. This one leaves FOUND_ROWS() alone.
        database.execute("SHOW CREATE TABLE information_schema.ENGINES")?;
    }
    Ok(warnings)
}

/// The error of the last statement, from the server's own list of conditions.
pub(super) fn last_on_server(database: &mut dyn Database) -> Result<SqlError> {
    let conditions = database.query("SHOW WARNINGS", &[])?;
    let is_error = |row: &Row| row.get::<&str>(0).is_ok_and(|level| level == "Error");
    let Some(at) = conditions.iter().rposition(is_error) else {
        // Warnings had filled the list.
        return Ok(SqlError::new(state::GENERAL, "the statement failed in one of its results"));
    };
    let question = format!(
        "BEGIN NOT ATOMIC DECLARE s CHAR(5); \
         GET DIAGNOSTICS CONDITION {} s = RETURNED_SQLSTATE; SELECT s; END",
        at + 1
    );
    let (answer, error) = (database.first(&question, &[])?, &conditions[at]);
    Ok(SqlError::new(answer.get::<&str>(0)?, error.get::<&str>(2)?).with_vendor_code(error.get(1)?))
}
