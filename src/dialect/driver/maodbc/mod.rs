//! MariaDB Connector/ODBC, which reaches MariaDB and MySQL. Each workaround is for version 3.1.15,
//! unless it names another.

mod columns;
mod errors;
mod keys;
mod options;

use super::{Cancellation, Profile, Recovery};
use crate::dialect::database::mariadb::MariaDb;
use crate::dialect::{Adaptation, Dialect, writing};
use crate::error::{Result, SqlError};
use crate::odbc::{self, Encoding};
use crate::sql::{Kind, Part};

pub(super) const PROFILE: Profile = Profile {
    name: "maodbc",
    library: Some("maodbc"),
    picked_with: Some("mariadb"),
    amend,
    encoding: Encoding::Utf8,
    vocabulary: Some(&keys::VOCABULARY),
    map_properties: options::map,
    add_options: options::add,
    quote_option: options::quote,
    keeps_encoding: true,
    classify_connecting: errors::classify_connecting,
    // It takes its return code from the SQLSTATE.
    errors_pose_as_warnings: true,
    admit: refuse_unexpected_rows,
    // It crashes if the connection breaks while it reads the columns of an unprepared query.
    prepares_queries: true,
    is_stale_plan,
    // After a failure among its rows, it waits for ever in the next execution.
    failures_spoil_plans: true,
    cancellation: Cancellation::SpareStatement,
    transactions_unprepare: false,
    bind: |argument, scratch| writing::untyped(argument.value, scratch),
    describes_parameters: false,
    parameter_arrays: true,
    read_column: columns::read_column,
    recovery: Recovery::Rewind,
    buffers_results: true,
    one_active_result: false,
    ..Profile::GENERIC
};

fn amend(profile: &mut Profile, _connection: &odbc::Connection, dialect: &dyn Dialect) {
    let is = |known: MariaDb| dialect.name() == known.name();
    if is(MariaDb::MariaDb) || is(MariaDb::MySql) {
        profile.nul_in_text = true;
        profile.pending_warnings = errors::pending_warnings;
        // A routine or block that succeeds ends with a status. The driver ignores an error among
        // the rows of any result but the first.
        profile.dropped_error = |database| errors::last_on_server(database).map(Some);
    }
    if is(MariaDb::MariaDb) {
        (profile.admit, profile.adapt) = (Profile::GENERIC.admit, adapt);
    }
}

/// Only MariaDB has the block in which [`adapt`] runs these.
fn refuse_unexpected_rows(part: &Part) -> Result<()> {
    if gives_unexpected_rows(part) {
        return Err(SqlError::unsupported(format!(
            "MariaDB Connector/ODBC would miss the rows of this {} statement, and then crash",
            part.shape.verb
        )));
    }
    Ok(())
}

fn is_stale_plan(part: &Part, error: &SqlError) -> bool {
    const COLUMN_COUNT_CHANGED: i32 = 2057;
    part.shape.kind == Kind::Query && error.vendor_code() == COLUMN_COUNT_CHANGED
}

/// The driver guesses from the first words whether rows come back. Rows that it does not
/// expect stay unread and crash the next statement, but it always expects them of a block.
fn adapt(part: &Part) -> Adaptation {
    if gives_unexpected_rows(part) {
        Adaptation {
            prefix: "BEGIN NOT ATOMIC ",
            suffix: "; END",
            trailing_status: true,
            ..Adaptation::NONE
        }
    } else {
        Adaptation::NONE
    }
}

fn gives_unexpected_rows(part: &Part) -> bool {
    let words = || {
        part.text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
    };
    let among = |word: Option<&str>, list: &[&str]| {
        word.is_some_and(|word| list.iter().any(|known| known.eq_ignore_ascii_case(word)))
    };
    match part.shape.verb.as_str() {
        // The driver needs two words before it guesses at all.
        "SELECT" | "WITH" | "SHOW" | "CALL" | "EXPLAIN" | "DESC" | "DESCRIBE" => {
            !part.text.contains([' ', '\t', '\r', '\n', '?'])
        }
        "SET" => among(words().nth(1), &["STATEMENT"]),
        "XA" => among(words().nth(1), &["RECOVER"]),
        "LOAD" => among(words().nth(1), &["INDEX"]),
        "ALTER" => words().zip(words().skip(1)).any(|(action, object)| {
            among(Some(action), &["ANALYZE", "CHECK", "OPTIMIZE", "REPAIR"])
                && among(Some(object), &["PARTITION"])
        }),
        "OPTIMIZE" | "REPAIR" | "HELP" | "HANDLER" | "CACHE" | "IF" | "CASE" | "FOR" | "WHILE"
        | "LOOP" | "REPEAT" => true,
        _ => part.shape.kind == Kind::Query,
    }
}
