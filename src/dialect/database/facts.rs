//! The plain facts about a database that the rest of the bridge acts on.

use crate::types::RowIdForm;

/// How an `INSERT` without `RETURNING` gives its keys.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum KeySource {
    /// `SELECT keys FROM FINAL TABLE (INSERT ...)`.
    FinalTable,
    /// `INSERT ... RETURNING keys INTO ?`, for one row.
    OutputParameters,
    /// This text follows it, and selects the last row's identity and the count of rows.
    LastIdentity(&'static str),
    /// The rows are found again, as the dialect's `key_lookup` allows.
    Lookup,
}

/// The text before an `INSERT`, its `OUTPUT` clause, and the queries for its keys and its count.
pub(crate) struct KeyOutput {
    pub before: String,
    pub clause: String,
    pub after: String,
}

/// How it is known whether a transaction's work has outlived an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Survival {
    /// The dialect asks the database, or knows that an error undoes only its statement.
    Known,
    /// A savepoint that was set before the error can still be released.
    Witnessed,
    /// Nothing shows it, so the work counts as lost.
    Unknown,
}

/// How a connection notices what others did to the schema.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SchemaProbe {
    /// A query for a number that each change alters.
    pub version: &'static str,
    /// A query that makes the connection read the schema again.
    pub reload: &'static str,
    /// The first word of the statement that adds tables whose changes the number does not show.
    pub blinding_verb: &'static str,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Facts {
    /// Any statement may give several results, not only a call.
    pub many_results: bool,
    /// Each statement that a text or its triggers run may leave a result, and so may a message.
    pub runs_batches: bool,
    /// Present where a query is described by the tables as the connection last knew them.
    pub schema_probe: Option<SchemaProbe>,
    /// Once it is initialized, only the meaning of a backslash is unknown of a session's modes.
    pub starts_in_usual_modes: bool,
    /// JDBC has such a database ignore `set_schema`.
    pub lacks_schemas: bool,
    /// A marker without a cast keeps the type that the server inferred when it was prepared.
    pub infers_marker_types: bool,
    /// Planning a batch locks its table, so that no entry need run first.
    pub batch_plans_lock: bool,
    /// `INSERT` takes a `RETURNING` clause.
    pub returning: bool,
    /// So does `UPDATE`.
    pub update_returning: bool,
    /// A `RETURNING` also sees the tables that the statement joins.
    pub returning_sees_joins: bool,
    /// The server converts an OUT value to the announced type, and its text of a number may round.
    pub converts_outputs: bool,
    pub key_source: Option<KeySource>,
    pub max_parameters: usize,
    /// `WHERE CURRENT OF` may name a cursor that SQL declared.
    pub server_cursors: bool,
    /// A server can turn read-only, as a primary does that was demoted.
    pub has_standbys: bool,
    pub transactions: bool,
    pub savepoints: bool,
    /// `ROLLBACK TO` undoes the whole transaction.
    pub rolls_back_too_far: bool,
    /// A savepoint may have the name that the user gave it.
    pub named_savepoints: bool,
    /// A savepoint takes the place of an older one of its name.
    pub savepoints_replace: bool,
    /// A setting can make the end of a transaction begin the next.
    pub endings_may_chain: bool,
    /// After any error the transaction takes nothing but a rollback, whole or to a savepoint.
    pub errors_abort: bool,
    pub survival: Survival,
    /// Only its id tells a transaction from one that has taken its place, so that is asked first.
    pub identifies_transactions: bool,
    /// Where errors abort, each statement gets a savepoint, so that it undoes only itself.
    pub statement_rollback: bool,
    /// A commit that timed out on a lock leaves the transaction open.
    pub commit_can_be_retried: bool,
    /// The database refuses writes on a read-only connection.
    pub enforces_read_only: bool,
    /// In auto-commit, the statements of one text take effect together or not at all.
    pub atomic_scripts: bool,
    /// A rollback undoes settings, and some last only as long as the transaction.
    pub transactional_settings: bool,
    pub row_ids: RowIdForm,
    /// There are types that keep an instant. Otherwise zoned values are stored in UTC.
    pub zoned_types: bool,
    /// A type without a zone takes the local time of a zoned value, and not its instant.
    pub stores_local_times: bool,
    /// The finest time that can be stored, in nanoseconds.
    pub time_resolution: i32,
    pub identifier_quote: char,
}

impl Facts {
    /// What is safe to assume of any database. Each dialect lists where it differs.
    pub(in crate::dialect) const GENERIC: Self = Self {
        many_results: true,
        runs_batches: false,
        schema_probe: None,
        starts_in_usual_modes: false,
        lacks_schemas: false,
        infers_marker_types: false,
        batch_plans_lock: false,
        returning: false,
        update_returning: false,
        returning_sees_joins: false,
        converts_outputs: false,
        key_source: None,
        max_parameters: i16::MAX as usize,
        server_cursors: true,
        has_standbys: false,
        transactions: true,
        savepoints: false,
        rolls_back_too_far: false,
        named_savepoints: false,
        savepoints_replace: false,
        endings_may_chain: false,
        errors_abort: false,
        survival: Survival::Known,
        identifies_transactions: false,
        statement_rollback: true,
        commit_can_be_retried: false,
        enforces_read_only: false,
        atomic_scripts: false,
        transactional_settings: false,
        row_ids: RowIdForm::None,
        zoned_types: false,
        stores_local_times: false,
        time_resolution: 1,
        identifier_quote: '"',
    };
}
