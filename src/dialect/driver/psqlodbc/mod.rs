//! psqlODBC, which reaches PostgreSQL and others that speak its protocol. Each workaround is for
//! version 13.02, and 17.00 runs with the same.

mod exact;
mod functions;
mod keys;
mod libpq;
mod options;
mod plans;
mod values;

pub(super) use plans::is_direct;

use super::{DirectRuns, MAX_STATEMENTS, Profile, Recovery, Streaming};
use crate::dialect::database::postgresql::{self, Postgres};
use crate::dialect::{Adaptation, Dialect};
use crate::error::{SqlError, state};
use crate::odbc::{self, Encoding};
use crate::sql::Part;

/// The driver takes the session for aborted until its next transaction ends. Meanwhile it frees no
/// plan, and gives their names to new ones.
pub(super) const AFTER_IDLE_ROLLBACK: Option<&str> = Some("BEGIN; ROLLBACK");

pub(super) const PROFILE: Profile = Profile {
    name: "psqlodbc",
    library: Some("psqlodbc"),
    picked_with: Some("postgresql"),
    is_stranger: false,
    keeps_timeouts: false,
    amend,
    encoding: Encoding::Utf8,
    vocabulary: Some(&keys::VOCABULARY),
    map_properties: options::map,
    add_options: options::add,
    quote_option: options::quote,
    greeting: &[
        postgresql::VERSION,
        postgresql::SET_UTC,
        postgresql::encodings::CLIENT_ENCODING,
        postgresql::STANDARD_STRINGS,
        plans::ADDRESS,
    ],
    keeps_encoding: true,
    classify,
    classify_connecting,
    admit: |part| {
        plans::refuse_client_copy(part).and_then(|()| functions::refuse_mistranslated(part))
    },
    // A plan is named after a heap address, so behind a pooler clients run each other's.
    named_plans: false,
    direct_runs: DirectRuns::All,
    is_stale_plan,
    // SQLCancel waits for the statement to end, and then spoils its result.
    cancels_after_pieces: false,
    transactions_unprepare: false,
    may_set_savepoints: false,
    bind: values::bind,
    parameter_arrays: true,
    read_column: values::read_column,
    recovery: Recovery::Position,
    describes_lightly: true,
    buffers_results: true,
    one_active_result: false,
    shape_may_change: false,
    // It writes floats and NUMERICs with the decimal point of the host's locale.
    decimal_comma: true,
    flags_small_identities: false,
    ..Profile::GENERIC
};

fn amend(profile: &mut Profile, _connection: &odbc::Connection, dialect: &dyn Dialect) {
    if dialect.name() == Postgres.name() {
        *profile = Profile {
            is_direct: Some(plans::is_direct),
            after_idle_rollback: AFTER_IDLE_ROLLBACK,
            max_statements: MAX_STATEMENTS,
            // The server refuses to run a plan whose columns have changed.
            keeps_old_columns: false,
            limits_in_sql: true,
            streaming: Streaming::DeclaredCursor,
            exact_reads: Some(&exact::ExactDates),
            exact_values: true,
            // It knows a statement by its first word, and must know some opaque ones, such as CALL.
            adapt: |part| Adaptation {
                leading_comments: part.plain().is_some(),
                trailing_comments: true,
                ..Adaptation::NONE
            },
            ..*profile
        };
    }
}

fn classify(error: SqlError) -> SqlError {
    // The server has no numbers for its errors, and the driver adds a line of no use.
    error.with_vendor_code(0).map_messages(|message| {
        let is_filler = |end: &str| end.starts_with("Error while ") && !end.contains('\n');
        let parts = message.rsplit_once(";\n").filter(|(_, end)| is_filler(end));
        parts.map_or(message, |(own, _)| own).to_owned()
    })
}

/// The driver reports every refusal as 08001.
fn classify_connecting(error: SqlError) -> SqlError {
    let says = |words: &[&str]| words.iter().any(|word| error.message().contains(word));
    let sql_state = if says(&["authentication failed", "no password", "pg_hba.conf", "role \""]) {
        state::INVALID_AUTHORIZATION
    } else if says(&["does not exist", "permission denied", "invalid ", "not supported"]) {
        state::CONNECTION_REJECTED
    } else if says(&["timeout expired"]) {
        state::TIMEOUT
    } else {
        return error;
    };
    error.with_sql_state(sql_state)
}

fn is_stale_plan(_part: &Part, error: &SqlError) -> bool {
    // The second follows DISCARD ALL and DEALLOCATE.
    error.sql_state() == "0A000" && error.message().contains("cached plan")
        || error.sql_state() == "26000"
}
