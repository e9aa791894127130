//! SQLSTATEs for SQLite, which has only result codes. A driver reports each as HY000.

use crate::error::{SqlError, state};

/// Messages of the codes that cover several kinds of failure.
const CONSTRAINTS: [(&str, &str); 5] = [
    ("UNIQUE", "23505"),
    ("NOT NULL", "23502"),
    ("FOREIGN KEY", "23503"),
    ("CHECK", "23514"),
    ("cannot store", state::INVALID_CAST),
];
const GENERAL: [(&str, &str); 13] = [
    ("no such table", "42S02"),
    ("no such view", "42S02"),
    ("no such column", state::NO_SUCH_COLUMN),
    ("no such savepoint", state::INVALID_SAVEPOINT),
    ("integer overflow", state::OUT_OF_RANGE),
    ("malformed JSON", "22032"),
    ("JSON ", "22032"),
    ("ESCAPE expression", "22019"),
    ("cannot start a transaction", state::ACTIVE_TRANSACTION),
    ("cannot VACUUM", state::ACTIVE_TRANSACTION),
    ("cannot commit", state::INVALID_TRANSACTION_STATE),
    ("cannot rollback", state::INVALID_TRANSACTION_STATE),
    ("too many", state::LIMIT_EXCEEDED),
];

pub(in crate::dialect) fn classify(error: SqlError) -> SqlError {
    if error.sql_state() != state::GENERAL {
        return error;
    }
    let by_message = |table: &[(&str, &'static str)], otherwise| {
        let found = table.iter().find(|(start, _)| error.message().starts_with(start));
        found.map_or(otherwise, |(_, sql_state)| *sql_state)
    };
    let sql_state = match error.vendor_code() & 0xff {
        1 => by_message(&GENERAL, state::SYNTAX),
        3 | 23 => "42501",
        5 | 6 => state::TIMEOUT,
        7 => "HY001",
        8 => state::READ_ONLY,
        9 => state::CANCELLED,
        10 | 14 => "58030",
        11 | 26 => "XX001",
        13 => "53100",
        18 => state::RIGHT_TRUNCATION,
        19 => by_message(&CONSTRAINTS, "23000"),
        20 => state::INVALID_CAST,
        _ => return error,
    };
    let suffix = format!(" ({})", error.vendor_code());
    error
        .with_sql_state(sql_state)
        .map_messages(|message| message.strip_suffix(&suffix).unwrap_or(message).to_owned())
}
