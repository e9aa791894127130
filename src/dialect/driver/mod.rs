//! Profiles: what is known of each ODBC driver, as plain data.

pub(super) mod foreign;
mod maodbc;
mod mdbodbc;
mod myodbc;
mod options;
mod psqlodbc;
pub(super) mod safeguards;
mod sqliteodbc;
mod sqora;
mod standard;
mod tds;
mod virtodbc;

pub(crate) use options::Options;
pub use standard::NetworkProtocol;
pub(crate) use standard::StandardProperties;

use super::{Adaptation, Bind, Database, Dialect, ExactReads, ReadColumn, writing, zoned};
use crate::error::{Result, SqlError, SqlWarning};
use crate::odbc::{self, ConnectionString, Encoding, OutputForm, info};
use crate::sql::Part;
use crate::types::JdbcType;

pub(crate) static PROFILES: &[&Profile] = &[
    &sqliteodbc::PROFILE,
    &psqlodbc::PROFILE,
    &maodbc::PROFILE,
    &myodbc::PROFILE,
    &tds::msodbcsql::PROFILE,
    &tds::freetds::PROFILE,
    &mdbodbc::PROFILE,
    &sqora::PROFILE,
    &virtodbc::PROFILE,
    &Profile::GENERIC,
];

/// How to get a value that did not fit its bound buffer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Recovery {
    /// Fetch blocks; position on the row and read the value again.
    Position,
    /// Fetch blocks on a static cursor; go back to the row, and on from there one row at a time.
    Rewind,
    /// Fetch one bound row at a time, and read the value again.
    SingleRow,
    /// Bind nothing, and read each cell in order: all that ODBC guarantees.
    Unbound,
}

/// Which handle SQLCancel is safe on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cancellation {
    RunningStatement,
    /// The driver may close the handle's cursor from the cancelling thread, so use an idle one.
    SpareStatement,
    /// As above, many times over: a wait for a lock notices a cancel only at brief moments.
    SpareStatementRepeatedly,
    /// It is safe on none, so a call runs until it ends or the driver's own timeout stops it.
    Never,
}

/// How to keep a driver that buffers whole results from doing so.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Streaming {
    /// There is no way, or no need.
    Never,
    /// DECLARE a cursor on the server, and FETCH from it.
    DeclaredCursor,
    /// The driver streams a forward-only query that has no parameters, outside a transaction.
    ForwardOnlyCursor,
    /// The driver streams the results after a block's first, on a forward-only cursor.
    LaterResult,
}

/// The statements that can go to the server with their values, in one round trip and with no plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DirectRuns {
    None,
    /// Those that announce no columns: writes, and blocks, which may hold a query.
    WithoutColumns,
    All,
}

/// As many as fit, for each of a MariaDB server's default connections, in its default limit.
const MAX_STATEMENTS: usize = 64;

type Question<T> = fn(&mut dyn Database) -> Result<T>;
type IsDirect = fn(&mut dyn Database, &ConnectionString) -> Result<bool>;

#[derive(Clone, Copy)]
pub(crate) struct Profile {
    /// The value of `odbridge.driver` that picks it.
    pub name: &'static str,
    /// A part, in lower case, of the name of the driver's library.
    pub library: Option<&'static str>,
    /// The value of `odbridge.dialect` that picks this profile as well.
    pub picked_with: Option<&'static str>,
    /// Adds what shows only once the database is known. Workarounds that need its SQL go here.
    pub amend: fn(&mut Self, &odbc::Connection, &dyn Dialect),
    /// Nobody has measured how it fetches. So that is probed, and it is asked only what is needed.
    pub is_stranger: bool,
    /// What is unknown of it or its database may be probed.
    pub probes: bool,

    // Connecting.
    pub encoding: Encoding,
    /// With that encoding, text values travel in this one.
    pub value_encoding: Option<Encoding>,
    /// The driver lists an environment's connections without a lock, so each needs its own.
    pub own_environment: bool,
    /// The driver's keys, and the keys and URLs of its database's other clients.
    pub vocabulary: Option<&'static foreign::Vocabulary>,
    /// Writes a data source's standard properties in the driver's keywords, or refuses them.
    pub map_properties: fn(&StandardProperties, &mut ConnectionString) -> Result<()>,
    /// Adds the driver options that correctness needs.
    pub add_options: fn(&mut Options<'_>) -> Result<()>,
    /// Writes the value of a key so that the driver reads it back unchanged, or says why not.
    pub quote_option: fn(&str, &str) -> Result<String, &'static str>,
    /// False where it is known to go on to log in without one.
    pub takes_access_tokens: bool,
    /// The questions that a new connection is asked, if they can go as one text.
    pub greeting: &'static [&'static str],
    /// Statements that a new connection needs because of those options.
    pub set_up: &'static [&'static str],
    /// Refuses a connection that was made elsewhere, with an option that would lose work.
    pub vet: Question<()>,
    /// The driver passes text on in the session's character set, so that must stay as it is.
    pub keeps_encoding: bool,

    // Errors.
    /// Tidies an error of the driver's, before the dialect sees it.
    pub classify: fn(SqlError) -> SqlError,
    /// Gives a failure to connect the SQLSTATE that it has on every driver.
    pub classify_connecting: fn(SqlError) -> SqlError,
    /// The driver reports an error whose SQLSTATE is of class 01 as a warning, and has no other
    /// warning with a vendor code.
    pub errors_pose_as_warnings: bool,
    /// Warnings about the last statement that the driver does not pass on.
    pub pending_warnings: Question<Vec<SqlWarning>>,
    /// The error that the driver dropped, if a statement's results ended with a later result set.
    pub dropped_error: Question<Option<SqlError>>,
    /// If the connection breaks among a result's rows, it gives no error, no columns and no count.
    pub drops_cut_results: bool,
    /// Asks the server for what the driver left out of the error of a user's statement.
    pub complete_error: fn(&mut dyn Database, SqlError) -> SqlError,

    // Executing.
    /// Refuses by name, as soon as it is read, a statement that would crash or hang the driver.
    pub admit: fn(&Part) -> Result<()>,
    /// Refuses a statement that the driver would undo unseen, once a transaction is open.
    pub admit_in_transaction: fn(&Part) -> Result<()>,
    /// Refuses a catalog call that the driver answers with stray memory.
    pub admit_catalog_call: fn(&odbc::CatalogCall) -> Result<()>,
    /// Present if SQLGetTypeInfo fails: the query that gives the same rows.
    pub types_query: Option<&'static str>,
    /// What the driver needs around a statement to run it rightly.
    pub adapt: fn(&Part) -> Adaptation,
    /// A statement that returns rows must be prepared first.
    pub prepares_queries: bool,
    /// Statements may be prepared on the server, which keeps them from one transaction to the next.
    pub named_plans: bool,
    /// The closed statements that a connection keeps, unless the user says otherwise. It is zero
    /// where a kept plan is not known to stay right, and to hold no lock.
    pub max_statements: usize,
    pub direct_runs: DirectRuns,
    /// How often a statement runs directly before it is worth the round trips of a plan.
    pub runs_before_plan: u32,
    /// A plan gives the columns that its `*` first stood for, with no error if they have changed.
    pub keeps_old_columns: bool,
    /// Whether the server refused to prepare a statement because it holds too many.
    pub is_out_of_plans: fn(&SqlError) -> bool,
    /// Preparing would only add round trips, so values go with the text unless they come in pieces.
    pub executes_directly: bool,
    /// A reply is one stream of results, messages and errors, and closing it early cancels the rest.
    pub streams_replies: bool,
    /// Present if named plans are safe only without a pooler. Says that none can be between the
    /// driver and the server that the settings name.
    pub is_direct: Option<IsDirect>,
    /// Whether a prepared statement failed only because a table changed since it was prepared.
    pub is_stale_plan: fn(&Part, &SqlError) -> bool,
    /// A prepared statement that has failed must be prepared again.
    pub failures_spoil_plans: bool,
    /// The driver's count means nothing unless the statement is a write.
    pub counts_only_writes: bool,
    pub cancellation: Cancellation,
    /// A query timeout is the driver's to keep, and SQLCancel follows only if it does not.
    pub keeps_timeouts: bool,
    /// A statement can be cancelled after its values were sent in pieces.
    pub cancels_after_pieces: bool,

    // Transactions.
    /// The end of a transaction discards prepared statements.
    pub transactions_unprepare: bool,
    /// Where errors abort a transaction, the driver may undo them by savepoints of its own.
    pub may_set_savepoints: bool,
    /// What the driver needs after a `ROLLBACK` of any form that ran with no transaction open.
    pub after_idle_rollback: Option<&'static str>,
    /// Asks for the auto-commit mode after SQL that names it, where the dialect cannot.
    pub auto_commit_query: Option<&'static str>,
    /// A transaction that has read can lose its chance to write, and the driver then waits in vain.
    pub readers_wait_in_vain: bool,

    // Binding.
    pub bind: Bind,
    /// Corrects how a call's output parameters, of these registered types, are bound.
    pub fit_outputs: fn(&mut [(JdbcType, OutputForm)]),
    pub describes_parameters: bool,
    /// Parameter arrays may be used. A stranger's are checked, and given up if they go wrong.
    pub parameter_arrays: bool,
    /// The size that is announced for a parameter becomes part of its SQL type.
    pub sizes_are_types: bool,
    /// Text beyond Latin-1 and integers beyond 16 bits are changed to fit a column, with no error.
    pub narrows_silently: bool,
    /// Text with a NUL reaches the database, and comes back, whole.
    pub nul_in_text: bool,
    /// An instant must go with its offset, or the database would take it for a local time.
    pub needs_offsets: bool,
    /// A call's OUT values are right only in its last result set, and not in output parameters.
    pub outputs_in_last_row: bool,
    /// Nothing runs prepared, and each value goes as the dialect's literal.
    pub sends_literals: bool,
    /// Present if OUT values must go through session variables. Each is this and a number.
    pub output_variable: Option<&'static str>,

    // Fetching.
    pub read_column: ReadColumn,
    /// The zone of timestamps that come without their offsets, where the dialect cannot tell it.
    pub time_zone: Question<Option<jiff::tz::TimeZone>>,
    pub recovery: Recovery,
    /// Each value is of its column's type and within its size. Such a column may be bound without
    /// recovery, and a timestamp may travel as a struct.
    pub sizes_hold: bool,
    /// It may fill a piece of text with zeros where the next character does not fit.
    pub may_pad_text: bool,
    /// SQLColAttribute is unsafe for text, so ODBC 2's SQLColAttributes takes its place.
    pub has_odbc2_attributes: bool,
    /// Asking for a column's type or nullability costs a catalog query for each table.
    pub describes_lightly: bool,
    /// A query is changed so that the server keeps its row limit, where the dialect has a way.
    pub limits_in_sql: bool,
    pub streaming: Streaming,
    /// Executing brings the whole result into the driver.
    pub buffers_results: bool,
    /// An open result must be read to its end before anything else runs.
    pub one_active_result: bool,
    /// A prepared query's column types can differ from one execution to the next.
    pub shape_may_change: bool,
    /// The driver learns a query's columns once for each `SQLPrepare`, so asking again shows no change.
    pub describes_once: bool,
    /// The text of a number may have a comma for its point, and has no other comma.
    pub decimal_comma: bool,
    /// It says of a SMALLINT column too that the database numbers it.
    pub flags_small_identities: bool,
    /// Present where the driver is known to change values that SQL can spell out.
    pub exact_reads: Option<&'static dyn ExactReads>,
    /// Queries run inside `exact_reads`, if that is present.
    pub exact_values: bool,
}

impl Profile {
    /// What is safe to assume of any driver. Each profile lists where it differs.
    pub(super) const GENERIC: Self = Self {
        name: "generic",
        library: None,
        picked_with: None,
        amend: |profile, connection, _| profile.ask_driver(connection),
        is_stranger: true,
        probes: true,
        // Only the wide calls promise Unicode.
        encoding: Encoding::Wide,
        value_encoding: None,
        own_environment: false,
        vocabulary: None,
        map_properties: |properties, _| {
            properties.allow_only(
                &["user", "password"],
                "has no keyword that every ODBC driver knows; give this driver's own as a property",
            )
        },
        add_options: |_| Ok(()),
        quote_option: |_, value| Ok(ConnectionString::braced(value)),
        takes_access_tokens: true,
        greeting: &[],
        set_up: &[],
        vet: |_| Ok(()),
        keeps_encoding: false,
        classify: |error| error,
        classify_connecting: |error| error,
        errors_pose_as_warnings: false,
        pending_warnings: |_| Ok(Vec::new()),
        dropped_error: |_| Ok(None),
        drops_cut_results: false,
        complete_error: |_, error| error,
        admit: |_| Ok(()),
        admit_in_transaction: |_| Ok(()),
        admit_catalog_call: |_| Ok(()),
        types_query: None,
        adapt: |_| Adaptation::NONE,
        prepares_queries: false,
        named_plans: true,
        max_statements: 0,
        direct_runs: DirectRuns::None,
        runs_before_plan: 16,
        keeps_old_columns: true,
        is_out_of_plans: |_| false,
        executes_directly: false,
        streams_replies: false,
        is_direct: None,
        is_stale_plan: |_, _| false,
        failures_spoil_plans: false,
        counts_only_writes: false,
        cancellation: Cancellation::RunningStatement,
        keeps_timeouts: true,
        cancels_after_pieces: true,
        transactions_unprepare: true,
        may_set_savepoints: true,
        after_idle_rollback: None,
        auto_commit_query: None,
        readers_wait_in_vain: false,
        bind: writing::standard,
        fit_outputs: |_| {},
        describes_parameters: true,
        parameter_arrays: true,
        sizes_are_types: false,
        narrows_silently: false,
        // Too many drivers end text at a NUL without a word.
        nul_in_text: false,
        needs_offsets: false,
        outputs_in_last_row: false,
        sends_literals: false,
        output_variable: None,
        read_column: zoned::read_column,
        time_zone: |_| Ok(None),
        recovery: Recovery::Unbound,
        sizes_hold: false,
        may_pad_text: true,
        has_odbc2_attributes: false,
        describes_lightly: false,
        limits_in_sql: false,
        streaming: Streaming::Never,
        buffers_results: false,
        one_active_result: true,
        shape_may_change: true,
        describes_once: false,
        decimal_comma: false,
        flags_small_identities: true,
        exact_reads: None,
        exact_values: false,
    };

    /// A question that the driver does not answer gets the cautious answer.
    fn ask_driver(&mut self, connection: &odbc::Connection) {
        const GET_DATA_ANY_COLUMN_AND_BOUND: u32 = 0x1 | 0x8;
        const CURSORS_DELETED: u16 = 0;
        const CURSORS_PRESERVED: u16 = 2;

        let get_data = connection.info_u32(info::GETDATA_EXTENSIONS).unwrap_or(0);
        let rereads = get_data & GET_DATA_ANY_COLUMN_AND_BOUND == GET_DATA_ANY_COLUMN_AND_BOUND;
        let cursors = [info::CURSOR_COMMIT_BEHAVIOR, info::CURSOR_ROLLBACK_BEHAVIOR]
            .map(|key| connection.info_u16(key).unwrap_or(CURSORS_DELETED));
        let activities = connection.info_u16(info::MAX_CONCURRENT_ACTIVITIES).unwrap_or(1);
        self.recovery = if rereads { Recovery::SingleRow } else { Recovery::Unbound };
        self.one_active_result = activities != 0 || cursors != [CURSORS_PRESERVED; 2];
        self.transactions_unprepare = cursors.contains(&CURSORS_DELETED);
    }

    /// Keeps the workarounds, and gives up all that an option of the driver's could make untrue.
    pub(super) fn without_options(self) -> Self {
        let Self { may_set_savepoints, streaming, buffers_results, one_active_result, .. } =
            Self::GENERIC;
        let recovery = match self.recovery {
            Recovery::Unbound => Recovery::Unbound,
            _ => Recovery::SingleRow,
        };
        Self {
            may_set_savepoints,
            parameter_arrays: false,
            describes_lightly: false,
            recovery,
            streaming,
            buffers_results,
            one_active_result,
            ..self
        }
    }
}
