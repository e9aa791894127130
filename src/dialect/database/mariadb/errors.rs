//! The errors whose own SQLSTATE is not of the class that the mistake has elsewhere.

use crate::error::{ErrorKind, SqlError, state};

const LOCK_WAIT_TIMEOUT: i32 = 1205;
const LOCK_TABLE_FULL: i32 = 1206;
pub(super) const ONLY_OUTSIDE_TRANSACTION: i32 = 1766;

pub(in crate::dialect) fn classify(error: SqlError) -> SqlError {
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

/// Past 3000 the two servers have numbers of their own.
pub(in crate::dialect) fn classify_mysql(error: SqlError) -> SqlError {
    let sql_state = match error.vendor_code() {
        3819 => "23514",
        3024 | 3572 => state::TIMEOUT,
        3169 | 4031 => state::CONNECTION_LOST,
        // A driver that prepares every statement cannot run this one.
        1295 => state::FEATURE_NOT_SUPPORTED,
        ONLY_OUTSIDE_TRANSACTION => "25001",
        1366 | 1525 | 3988 => "22007",
        3000.. => return error,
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

/// A syntax error quotes the statement from the mistake on. This keeps only the words before the
/// first thing that could be a value.
pub(super) fn without_values(error: SqlError) -> SqlError {
    error.map_messages(|message| {
        let Some((start, quoted)) = message.split_once('\'') else { return message.to_owned() };
        let words = quoted.split(|c: char| c == '\'' || c.is_ascii_digit()).next();
        format!("{start}'{}...'", words.unwrap_or_default())
    })
}
