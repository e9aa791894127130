//! Failures to connect.

use crate::dialect::database::mariadb::errors::classify;
use crate::error::{SqlError, state};

pub(in crate::dialect::driver) fn classify_connecting(error: SqlError) -> SqlError {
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
