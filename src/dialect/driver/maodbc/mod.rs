//! MariaDB Connector/ODBC, which reaches MariaDB and MySQL. Each workaround is for version 3.1.15,
//! unless it names another.

pub(super) mod columns;
pub(super) mod errors;
pub(super) mod keys;
pub(super) mod options;
mod routes;

use super::{Cancellation, DirectRuns, MAX_STATEMENTS, Profile, Recovery, Streaming};
use crate::dialect::database::mariadb::{MariaDb, OUTPUT_VARIABLE, conditions};
use crate::dialect::{Dialect, writing};
use crate::error::SqlError;
use crate::odbc::{self, Encoding};
use crate::sql::Part;

const TOO_MANY_PLANS: i32 = 1461;

pub(super) const PROFILE: Profile = Profile {
    name: "maodbc",
    library: Some("maodbc"),
    picked_with: Some("mariadb"),
    is_stranger: false,
    keeps_timeouts: false,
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
    admit: routes::refuse_unread_rows,
    // It crashes if the connection breaks while it reads the columns of an unprepared query.
    prepares_queries: true,
    is_stale_plan,
    is_out_of_plans: |error| error.vendor_code() == TOO_MANY_PLANS,
    // After a failure among its rows, it waits for ever in the next execution.
    failures_spoil_plans: true,
    cancellation: Cancellation::SpareStatement,
    transactions_unprepare: false,
    bind: |argument, scratch| writing::untyped(argument.value, scratch),
    describes_parameters: false,
    parameter_arrays: true,
    // In an output parameter a NULL comes as empty text, and a double as stray bytes.
    outputs_in_last_row: true,
    read_column: columns::read_column,
    recovery: Recovery::Rewind,
    buffers_results: true,
    one_active_result: false,
    ..Profile::GENERIC
};

/// For a user who chose UTF-16. The driver misjudges the length of some wide values.
pub(super) fn keep_values_narrow(profile: &mut Profile, connection: &odbc::Connection) {
    if connection.encoding().is_wide() {
        (profile.encoding, profile.value_encoding) = (Encoding::Wide, Some(Encoding::Utf8));
    }
}

fn amend(profile: &mut Profile, connection: &odbc::Connection, dialect: &dyn Dialect) {
    keep_values_narrow(profile, connection);
    let Some(server) = MariaDb::of(dialect) else { return };
    (profile.nul_in_text, profile.admit) = (true, Profile::GENERIC.admit);
    (profile.max_statements, profile.limits_in_sql) = (MAX_STATEMENTS, true);
    // A routine or block that succeeds ends with a status. The driver ignores an error among the
    // rows of any result but the first.
    match server {
        MariaDb::MariaDb => {
            profile.adapt = routes::with_blocks;
            profile.direct_runs = DirectRuns::WithoutColumns;
            if streams_later_results(connection) {
                profile.streaming = Streaming::LaterResult;
            }
            profile.pending_warnings = conditions::warnings;
            profile.dropped_error = |database| conditions::last_error(database).map(Some);
        }
        MariaDb::MySql => {
            profile.adapt = routes::without_blocks;
            profile.pending_warnings = conditions::copied_warnings;
            profile.dropped_error = |database| conditions::copied_error(database).map(Some);
            // In the binary protocol MySQL 9.6 describes OUT text as bytes.
            profile.output_variable = Some(OUTPUT_VARIABLE);
        }
    }
}

/// The way rests on how these versions count a result's rows. Later ones were rewritten.
fn streams_later_results(connection: &odbc::Connection) -> bool {
    let version = connection.info_text(odbc::info::DRIVER_VER);
    cfg!(unix) && matches!(version.as_deref(), Ok("03.01.0015" | "03.01.0016"))
}

fn is_stale_plan(part: &Part, error: &SqlError) -> bool {
    const COLUMN_COUNT_CHANGED: i32 = 2057;
    part.reads() && error.vendor_code() == COLUMN_COUNT_CHANGED
}
