//! The MariaDB errors whose own SQLSTATE is not of the class that the mistake has elsewhere.

use crate::dialect::{Database, Row};
use crate::error::{ErrorKind, Result, SqlError, state};

const LOCK_WAIT_TIMEOUT: i32 = 1205;
const LOCK_TABLE_FULL: i32 = 1206;

pub(super) fn classify(error: SqlError) -> SqlError {
    let sql_state = match error.vendor_code() {
        1052 => "42702",
        1056 | 1111 => "42803",
        1046 | 1096 | 1136 | 1193 | 1222 | 1241 | 1347 | 1351 | 4161 => state::SYNTAX,
        1048 | 1364 | 1423 => "23502",
        1216 | 1217 | 1451 | 1452 => "23503",
        1022 | 1062 | 1586 => "23505",
        4025 => "23514",
        1265 => state::INVALID_CAST,
        // A line of a loaded file has too few fields, or too many.
        1261 | 1262 => "22000",
        1305 if error.message().starts_with("SAVEPOINT") => state::INVALID_SAVEPOINT,
        1235 => state::FEATURE_NOT_SUPPORTED,
        1290 | 1836 if error.message().contains("read-only") => state::READ_ONLY,
        1020 => "40001",
        1317 => state::CANCELLED,
        LOCK_WAIT_TIMEOUT | 1969 => state::TIMEOUT,
        1053 | 1153 | 1927 | 2006 | 2013 | 2055 => state::CONNECTION_LOST,
        _ if error.sql_state().starts_with("01") => state::GENERAL,
        _ => return error,
    };
    error.with_sql_state(sql_state)
}

pub(super) fn classify_connecting(error: SqlError) -> SqlError {
    let sql_state = match error.vendor_code() {
        // The driver manager has no numbers, and gives 01000 for a library that it cannot load.
        0 => return error,
        1045 | 1698 | 4151 => state::INVALID_AUTHORIZATION,
        1044 | 1049 | 1130 => state::CONNECTION_REJECTED,
        1040 | 1053 | 2002 | 2003 | 2005 | 2006 | 2013 => state::CANNOT_CONNECT,
        _ => return classify(error),
    };
    error.with_sql_state(sql_state)
}

/// A server may be set to roll everything back when a wait for a lock runs out.
pub(super) fn may_roll_back(error: &SqlError) -> bool {
    matches!(error.vendor_code(), LOCK_WAIT_TIMEOUT | LOCK_TABLE_FULL)
}

/// An error of the server's whose class says nothing of what it undid.
pub(super) fn is_unclassified(error: &SqlError) -> bool {
    error.vendor_code() != 0
        && matches!(error.sql_state().get(..2), Some("HY" | "XA" | "70"))
        && error.kind() == ErrorKind::Other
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
