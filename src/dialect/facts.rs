//! The plain facts about a database and its driver that the rest of the bridge acts on.

use crate::types::RowIdForm;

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
}

/// How an `INSERT` without `RETURNING` gives its keys.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum KeySource {
    /// `SELECT keys FROM FINAL TABLE (INSERT ...)`.
    FinalTable,
    /// `INSERT ... RETURNING keys INTO ?`, for one row.
    OutputParameters,
    /// This text follows it, and selects the last row's identity and the count of rows.
    LastIdentity(&'static str),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Facts {
    /// Queries run inside the dialect's [`ExactReads`](super::ExactReads), if it has them.
    pub exact_values: bool,
    pub streaming: Streaming,
    pub recovery: Recovery,
    pub cancellation: Cancellation,
    /// Executing brings the whole result into the driver.
    pub buffers_results: bool,
    /// An open result must be read to its end before anything else runs.
    pub one_active_result: bool,
    /// The end of a transaction discards prepared statements.
    pub transactions_unprepare: bool,
    /// Any statement may give several results, not only a call.
    pub many_results: bool,
    /// A prepared query's column types can differ from one execution to the next.
    pub shape_may_change: bool,
    /// The driver learns a query's columns once for each `SQLPrepare`, so asking again shows no change.
    pub describes_once: bool,
    /// The driver's count means nothing unless the statement is a write.
    pub counts_only_writes: bool,
    /// A query for the version of the schema, which makes the connection notice what others did to
    /// it. Without that, the driver describes a query by the tables as it last knew them.
    pub schema_probe: Option<&'static str>,
    pub describes_parameters: bool,
    /// A marker without a cast keeps the type that the server inferred when it was prepared.
    pub infers_marker_types: bool,
    /// Statements may be prepared on the server, which keeps them from one transaction to the next.
    pub named_plans: bool,
    /// `INSERT` takes a `RETURNING` clause.
    pub returning: bool,
    /// So does `UPDATE`.
    pub update_returning: bool,
    pub key_source: Option<KeySource>,
    pub max_parameters: usize,
    /// `WHERE CURRENT OF` may name a cursor that SQL declared.
    pub server_cursors: bool,
    /// A server can turn read-only, as a primary does that was demoted.
    pub has_standbys: bool,
    pub transactions: bool,
    pub savepoints: bool,
    /// A savepoint may have the name that the user gave it.
    pub named_savepoints: bool,
    /// A savepoint takes the place of an older one of its name.
    pub savepoints_replace: bool,
    /// A setting can make the end of a transaction begin the next.
    pub endings_may_chain: bool,
    /// After any error the transaction takes nothing but a rollback, whole or to a savepoint.
    pub errors_abort: bool,
    /// Where errors abort, each statement gets a savepoint, so that it undoes only itself.
    pub statement_rollback: bool,
    /// A transaction that has read can lose its chance to write, and the driver then waits in vain.
    pub readers_wait_in_vain: bool,
    /// A prepared statement that has failed must be prepared again.
    pub failures_spoil_plans: bool,
    /// The driver reports an error whose SQLSTATE is of class 01 as a warning, and has no other
    /// warning with a vendor code.
    pub errors_pose_as_warnings: bool,
    /// A commit that timed out on a lock leaves the transaction open.
    pub commit_can_be_retried: bool,
    /// The database refuses writes on a read-only connection.
    pub enforces_read_only: bool,
    /// In auto-commit, the statements of one text take effect together or not at all.
    pub atomic_scripts: bool,
    pub nul_in_text: bool,
    /// A statement can be cancelled after its values were sent in pieces.
    pub cancels_after_pieces: bool,
    pub row_ids: RowIdForm,
    /// There are types that keep an instant. Otherwise zoned values are stored in UTC.
    pub zoned_types: bool,
    /// The finest time that can be stored, in nanoseconds.
    pub time_resolution: i32,
    pub identifier_quote: char,
}

impl Facts {
    /// What is safe to assume of any driver.
    pub(super) const CAUTIOUS: Self = Self {
        exact_values: false,
        streaming: Streaming::Never,
        recovery: Recovery::Unbound,
        cancellation: Cancellation::RunningStatement,
        buffers_results: false,
        one_active_result: true,
        transactions_unprepare: true,
        many_results: true,
        shape_may_change: true,
        describes_once: false,
        counts_only_writes: false,
        schema_probe: None,
        describes_parameters: true,
        infers_marker_types: false,
        named_plans: true,
        returning: false,
        update_returning: false,
        key_source: None,
        max_parameters: i16::MAX as usize,
        server_cursors: true,
        has_standbys: false,
        transactions: true,
        savepoints: false,
        named_savepoints: false,
        savepoints_replace: false,
        endings_may_chain: false,
        errors_abort: false,
        statement_rollback: true,
        readers_wait_in_vain: false,
        failures_spoil_plans: false,
        errors_pose_as_warnings: false,
        commit_can_be_retried: false,
        enforces_read_only: false,
        atomic_scripts: false,
        // Too many drivers end text at a NUL without a word.
        nul_in_text: false,
        cancels_after_pieces: true,
        row_ids: RowIdForm::None,
        zoned_types: false,
        time_resolution: 1,
        identifier_quote: '"',
    };

    /// What the three tested drivers share.
    pub(super) const TESTED: Self = Self {
        recovery: Recovery::SingleRow,
        buffers_results: true,
        one_active_result: false,
        transactions_unprepare: false,
        many_results: false,
        shape_may_change: false,
        describes_parameters: false,
        returning: true,
        update_returning: true,
        server_cursors: false,
        savepoints: true,
        named_savepoints: true,
        enforces_read_only: true,
        time_resolution: 1_000,
        ..Self::CAUTIOUS
    };
}
