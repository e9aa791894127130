//! MySQL Connector/ODBC, which reaches MySQL and MariaDB. Each workaround is for version 9.6.

mod columns;
mod errors;
mod exact;
mod keys;
pub(super) mod options;

use super::{Cancellation, Profile, Recovery, maodbc};
use crate::dialect::database::mariadb::{MariaDb, OUTPUT_VARIABLE, conditions};
use crate::dialect::{Adaptation, Dialect};
use crate::error::{Result, SqlError, state};
use crate::odbc::{self, Encoding};
use crate::sql::Part;

pub(super) const PROFILE: Profile = Profile {
    name: "myodbc",
    library: Some("myodbc"),
    is_stranger: false,
    amend,
    // The Unicode driver has only the wide calls, but passes narrow values on as they are.
    value_encoding: Some(Encoding::Utf8),
    vocabulary: Some(&keys::VOCABULARY),
    map_properties: options::map,
    add_options: options::add,
    quote_option: options::quote,
    keeps_encoding: true,
    classify: errors::classify,
    classify_connecting: maodbc::errors::classify_connecting,
    drops_cut_results: true,
    adapt,
    // With no query running, it closes the statement's cursor.
    cancellation: Cancellation::SpareStatement,
    // It sets max_execution_time, which stops only a SELECT.
    keeps_timeouts: false,
    transactions_unprepare: false,
    describes_parameters: false,
    // It runs an array's rows one by one.
    parameter_arrays: false,
    read_column: columns::read_column,
    recovery: Recovery::Rewind,
    buffers_results: true,
    one_active_result: false,
    ..Profile::GENERIC
};

pub(super) fn guard_wide_sql(profile: &mut Profile, connection: &odbc::Connection) {
    if connection.encoding().is_wide() {
        profile.admit = refuse_even_planes;
    }
}

fn amend(profile: &mut Profile, connection: &odbc::Connection, dialect: &dyn Dialect) {
    guard_wide_sql(profile, connection);
    let Some(server) = MariaDb::of(dialect) else { return };
    // A prepared statement gets numbers as text and text as bytes. In its results a long DECIMAL
    // ends in stray memory, an unsigned TINYINT past 127 is wrong, and a geometry is an error.
    profile.sends_literals = true;
    profile.output_variable = Some(OUTPUT_VARIABLE);
    (profile.nul_in_text, profile.limits_in_sql) = (true, true);
    profile.pending_warnings = conditions::warnings;
    profile.exact_values = true;
    if server == MariaDb::MySql {
        profile.exact_reads = Some(&exact::ExactFloats(MariaDb::MySql));
        profile.complete_error =
            |database, error| errors::complete(database, error, conditions::copied_error);
    } else {
        profile.exact_reads = Some(&exact::ExactFloats(MariaDb::MariaDb));
        profile.complete_error =
            |database, error| errors::complete(database, error, conditions::last_error);
    }
}

/// The driver refuses a text that starts with `SET NAMES`.
fn adapt(part: &Part) -> Adaptation {
    let is_refused = part.text.get(..9).is_some_and(|it| it.eq_ignore_ascii_case("SET NAMES"));
    let prefix = if is_refused { "/**/" } else { "" };
    Adaptation { prefix, leading_comments: true, trailing_comments: true, ..Adaptation::NONE }
}

/// The Unicode driver takes a character of an even plane, such as U+20000, for another.
fn refuse_even_planes(part: &Part) -> Result<()> {
    match part.text.chars().find(|c| *c > '\u{1ffff}' && u32::from(*c) & 0x1_0000 == 0) {
        Some(found) => Err(SqlError::new(
            state::INVALID_CHARACTER,
            format!(
                "MySQL Connector/ODBC would change U+{:X} in SQL; pass the text as a parameter",
                u32::from(found)
            ),
        )),
        None => Ok(()),
    }
}
