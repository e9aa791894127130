//! The warnings and errors that a driver leaves in the server's list of conditions.

use crate::dialect::{Database, Row};
use crate::error::{Result, SqlError, SqlWarning, state};

/// The conditions that are read where each costs a round trip, even one that is not there.
const COPIED: usize = 4;

fn is_error(shown: &Row) -> bool {
    shown.get::<&str>(0).is_ok_and(|level| level == "Error")
}

fn warning(message: &str, code: i32) -> SqlWarning {
    SqlWarning(SqlError::new(state::WARNING, message).with_vendor_code(code))
}

fn unlisted() -> SqlError {
    SqlError::new(state::GENERAL, "the statement failed in one of its results")
}

pub(in crate::dialect) fn warnings(database: &mut dyn Database) -> Result<Vec<SqlWarning>> {
    let mut warnings = Vec::new();
    for row in database.query("SHOW WARNINGS", &[])?.iter().filter(|it| !is_error(it)) {
        warnings.push(warning(row.get(2)?, row.get(1)?));
    }
    if !warnings.is_empty() {
        // The list stays until a statement opens a table. This one leaves FOUND_ROWS() alone.
        database.execute("SHOW CREATE TABLE information_schema.ENGINES")?;
    }
    Ok(warnings)
}

/// Whether a rollback has warned of rows that it could not undo.
pub(in crate::dialect) fn left_rows(warnings: &[SqlWarning]) -> bool {
    const INCOMPLETE_ROLLBACK: i32 = 1196;
    warnings.iter().any(|it| it.vendor_code() == INCOMPLETE_ROLLBACK)
}

/// For a driver that reads only prepared statements' rows, since MySQL cannot prepare `SHOW
/// WARNINGS`. Any query clears the list, so it is copied before its length can be read.
pub(in crate::dialect) fn copied_warnings(database: &mut dyn Database) -> Result<Vec<SqlWarning>> {
    database.execute("GET DIAGNOSTICS @odbridge_conditions = NUMBER")?;
    let mut sql = String::from("SELECT @odbridge_conditions");
    for number in 1..=COPIED {
        let (code, message) =
            (format!("@odbridge_code_{number}"), format!("@odbridge_message_{number}"));
        database.execute(&format!(
            "GET DIAGNOSTICS CONDITION {number} {code} = MYSQL_ERRNO, {message} = MESSAGE_TEXT"
        ))?;
        sql.extend([", ", &code, ", ", &message]);
    }
    let row = database.first(&(sql + " LIMIT 1"), &[])?;
    let count = row.get::<u32>(0)? as usize;
    let mut warnings = Vec::new();
    for index in 0..count.min(COPIED) {
        warnings.push(warning(row.get(2 * index + 2)?, row.get(2 * index + 1)?));
    }
    if count > COPIED {
        warnings.push(warning(&format!("{} more warnings were not read", count - COPIED), 0));
    }
    Ok(warnings)
}

/// The error of the last statement, on MariaDB.
pub(in crate::dialect) fn last_error(database: &mut dyn Database) -> Result<SqlError> {
    let conditions = database.query("SHOW WARNINGS", &[])?;
    // Warnings may have filled the list.
    let Some(at) = conditions.iter().rposition(is_error) else { return Ok(unlisted()) };
    let question = format!(
        "BEGIN NOT ATOMIC DECLARE s CHAR(5); \
         GET DIAGNOSTICS CONDITION {} s = RETURNED_SQLSTATE; SELECT s; END",
        at + 1
    );
    let (answer, error) = (database.first(&question, &[])?, &conditions[at]);
    Ok(SqlError::new(answer.get::<&str>(0)?, error.get::<&str>(2)?).with_vendor_code(error.get(1)?))
}

/// As `last_error`, on MySQL. It has no blocks, and adds no condition after an error.
pub(in crate::dialect) fn copied_error(database: &mut dyn Database) -> Result<SqlError> {
    database.execute("GET DIAGNOSTICS @odbridge_conditions = NUMBER")?;
    database.execute(
        "GET DIAGNOSTICS CONDITION @odbridge_conditions @odbridge_state = RETURNED_SQLSTATE, \
         @odbridge_message = MESSAGE_TEXT, @odbridge_code = MYSQL_ERRNO",
    )?;
    let row = database.first(
        "SELECT @odbridge_conditions, @odbridge_state, @odbridge_message, @odbridge_code LIMIT 1",
        &[],
    )?;
    if row.get::<i64>(0)? == 0 || row.get::<&str>(1)?.starts_with("01") {
        return Ok(unlisted());
    }
    Ok(SqlError::new(row.get::<&str>(1)?, row.get::<&str>(2)?).with_vendor_code(row.get(3)?))
}
