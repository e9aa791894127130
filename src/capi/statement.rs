//! `odbridge_statement`: running SQL, and its results.

use std::ffi::c_void;
use std::sync::Arc;

use super::boundary::{
    ConstHandle, ErrorOut, Handle, Interrupt, Kind, LastText, Object, Out, RowData, Text, required,
};
use super::{
    odbridge_connection, odbridge_error, odbridge_result_set, odbridge_statement_options,
    odbridge_status,
};
use crate::error::state;
use crate::{CallableStatement, CurrentResult, PreparedStatement, Result, SqlError, Statement};

/// A plain, prepared or callable statement. It keeps its connection alive.
pub struct odbridge_statement {
    pub(super) inner: Form,
    pub(super) text: LastText,
    counts: Vec<i64>,
    /// The OUT values that had to be converted.
    outputs: RowData,
}

pub(super) enum Form {
    Plain(Statement),
    Prepared(Box<PreparedStatement>),
    Callable(Box<CallableStatement>),
}

impl Form {
    #[inline]
    fn prepared(&mut self) -> Option<&mut PreparedStatement> {
        match self {
            Self::Plain(_) => None,
            Self::Prepared(statement) => Some(statement),
            Self::Callable(statement) => Some(statement),
        }
    }
}

impl std::ops::Deref for Form {
    type Target = Statement;

    fn deref(&self) -> &Statement {
        match self {
            Self::Plain(statement) => statement,
            Self::Prepared(statement) => statement,
            Self::Callable(statement) => statement,
        }
    }
}

impl From<Statement> for odbridge_statement {
    fn from(statement: Statement) -> Self {
        Self::new(Form::Plain(statement))
    }
}

impl From<PreparedStatement> for odbridge_statement {
    fn from(statement: PreparedStatement) -> Self {
        Self::new(Form::Prepared(Box::new(statement)))
    }
}

impl From<CallableStatement> for odbridge_statement {
    fn from(statement: CallableStatement) -> Self {
        Self::new(Form::Callable(Box::new(statement)))
    }
}

// SAFETY: no other type has this kind.
unsafe impl Object for odbridge_statement {
    const KIND: Kind = Kind::Statement;
    const SHARED: bool = false;

    fn interrupt(&self) -> Option<Interrupt> {
        let handle = self.inner.cancel_handle();
        Some(Arc::new(move || handle.cancel()))
    }
}

impl odbridge_statement {
    fn new(inner: Form) -> Self {
        Self { inner, text: LastText::default(), counts: Vec::new(), outputs: RowData::new(false) }
    }

    #[inline]
    pub(super) fn prepared(&mut self) -> Result<&mut PreparedStatement> {
        self.inner.prepared().ok_or_else(|| {
            SqlError::new(state::WRONG_SEQUENCE, "the statement is not a prepared one")
        })
    }

    /// The statement, and the place that keeps its converted OUT values.
    pub(super) fn outputs(&mut self) -> Result<(&mut CallableStatement, &mut RowData)> {
        match &mut self.inner {
            Form::Callable(statement) => Ok((statement, &mut self.outputs)),
            _ => Err(SqlError::new(state::WRONG_SEQUENCE, "the statement is not a callable one")),
        }
    }

    pub(super) fn callable(&mut self) -> Result<&mut CallableStatement> {
        self.outputs().map(|(statement, _)| statement)
    }

    /// The statement, for a call that ends the life of the OUT values that were read.
    #[inline]
    fn anew(&mut self) -> &mut Self {
        self.outputs.clear();
        self
    }

    /// Runs the form of a method that takes SQL, or on a prepared statement the form without.
    #[inline]
    fn either<T>(
        &mut self,
        sql: &Text,
        with_sql: impl FnOnce(&Statement, &str) -> Result<T>,
        without: impl FnOnce(&mut PreparedStatement) -> Result<T>,
    ) -> Result<T> {
        match (self.inner.prepared(), sql.optional("sql")?) {
            (Some(statement), None) => without(statement),
            (_, sql) => with_sql(&self.inner, required(sql, "sql")?),
        }
    }

    fn execute_batch(&mut self) -> Result<()> {
        let outcome = match self.anew().inner.prepared() {
            Some(statement) => statement.execute_batch(),
            None => self.inner.execute_batch(),
        };
        match outcome {
            Ok(counts) => self.counts = counts,
            Err(failure) => {
                self.counts = failure.update_counts().unwrap_or_default().to_vec();
                return Err(failure);
            }
        }
        Ok(())
    }
}

/// Runs any SQL. `has_rows`, which may be NULL, says whether the first result is a result set.
/// `sql` is NULL on a prepared statement.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_execute(
    statement: Handle<odbridge_statement>,
    sql: Text,
    has_rows: Out<bool>,
    error: ErrorOut,
) -> odbridge_status {
    statement.run(error, |it| {
        it.anew()
            .either(&sql, Statement::execute, PreparedStatement::execute)
            .map(|rows| has_rows.write(rows))
    })
}

/// Runs a query, and closes the statement's earlier result set. `sql` is NULL on a prepared
/// statement. The caller frees `*out` with `odbridge_result_set_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_execute_query(
    statement: Handle<odbridge_statement>,
    sql: Text,
    out: Out<Handle<odbridge_result_set>>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer(out, error, |it| {
        it.anew()
            .either(&sql, Statement::execute_query, PreparedStatement::execute_query)
            .and_then(Handle::new)
    })
}

/// Runs SQL that gives no rows. `count`, which may be NULL, gets the number of rows it matched.
/// `sql` is NULL on a prepared statement.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_execute_update(
    statement: Handle<odbridge_statement>,
    sql: Text,
    count: Out<i64>,
    error: ErrorOut,
) -> odbridge_status {
    statement.run(error, |it| {
        it.anew()
            .either(&sql, Statement::execute_update, PreparedStatement::execute_update)
            .map(|rows| count.write(rows))
    })
}

/// As `odbridge_statement_execute` on a plain statement, keeping the generated keys that `options`
/// asks for. The other options are not read.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_execute_with(
    statement: Handle<odbridge_statement>,
    sql: Text,
    options: ConstHandle<odbridge_statement_options>,
    has_rows: Out<bool>,
    error: ErrorOut,
) -> odbridge_status {
    statement.run(error, |it| {
        it.inner.execute_with(sql.get("sql")?, options.keys()?).map(|rows| has_rows.write(rows))
    })
}

/// As `odbridge_statement_execute_update` on a plain statement, keeping the generated keys that
/// `options` asks for. The other options are not read.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_execute_update_with(
    statement: Handle<odbridge_statement>,
    sql: Text,
    options: ConstHandle<odbridge_statement_options>,
    count: Out<i64>,
    error: ErrorOut,
) -> odbridge_status {
    statement.run(error, |it| {
        it.inner.execute_update_with(sql.get("sql")?, options.keys()?).map(|rows| count.write(rows))
    })
}

/// The current result, given once; NULL if it is a count or there is none. The caller frees `*out`
/// with `odbridge_result_set_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_get_result_set(
    statement: Handle<odbridge_statement>,
    out: Out<Handle<odbridge_result_set>>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer(out, error, |it| Handle::optional(it.inner.get_result_set()?))
}

/// The current result; -1 if it is a result set or there is none.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_get_update_count(
    statement: Handle<odbridge_statement>,
    out: Out<i64>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer(out, error, |it| Ok(it.inner.get_update_count()?.unwrap_or(-1)))
}

/// Closes the current result, and moves to the next.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_get_more_results(
    statement: Handle<odbridge_statement>,
    has_rows: Out<bool>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer(has_rows, error, |it| it.inner.get_more_results())
}

/// Moves to the next result. `current` is `ODBRIDGE_CLOSE_CURRENT_RESULT`,
/// `ODBRIDGE_KEEP_CURRENT_RESULT` or `ODBRIDGE_CLOSE_ALL_RESULTS`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_get_more_results_with(
    statement: Handle<odbridge_statement>,
    current: i32,
    has_rows: Out<bool>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer(has_rows, error, |it| {
        it.inner.get_more_results_with(CurrentResult::from_code(current)?)
    })
}

/// The keys that the last execution generated, a row for each. The caller frees `*out` with
/// `odbridge_result_set_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_get_generated_keys(
    statement: Handle<odbridge_statement>,
    out: Out<Handle<odbridge_result_set>>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer(out, error, |it| it.inner.get_generated_keys().and_then(Handle::new))
}

/// Adds a copy of `sql`, or of the current parameters, to the batch. `sql` is NULL on a prepared
/// statement.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_add_batch(
    statement: Handle<odbridge_statement>,
    sql: Text,
    error: ErrorOut,
) -> odbridge_status {
    statement.run(error, |it| it.either(&sql, Statement::add_batch, PreparedStatement::add_batch))
}

/// Empties the batch.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_clear_batch(
    statement: Handle<odbridge_statement>,
    error: ErrorOut,
) -> odbridge_status {
    statement.run(error, |it| match it.inner.prepared() {
        Some(statement) => statement.clear_batch(),
        None => it.inner.clear_batch(),
    })
}

/// Runs the batch in order, up to its first failure, and empties it. `*counts` has a count for
/// each entry that took effect, and is set on failure too. It belongs to the statement until its
/// next execution. `counts` and `length` may be NULL.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_execute_batch(
    statement: Handle<odbridge_statement>,
    counts: Out<*const i64>,
    length: Out<usize>,
    error: ErrorOut,
) -> odbridge_status {
    counts.write(std::ptr::null());
    length.write(0);
    statement.run(error, |it| {
        let outcome = it.execute_batch();
        counts.write(it.counts.as_ptr());
        length.write(it.counts.len());
        outcome
    })
}

/// Another handle to the statement's connection. The caller frees `*out` with
/// `odbridge_connection_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_get_connection(
    statement: Handle<odbridge_statement>,
    out: Out<Handle<odbridge_connection>>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer(out, error, |it| it.inner.get_connection().and_then(Handle::new))
}

/// A copy of the statement's warnings as a chain, or NULL if it has none. The caller frees `*out`
/// with `odbridge_error_free`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_get_warnings(
    statement: Handle<odbridge_statement>,
    out: Out<Handle<odbridge_error>>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer(out, error, |it| odbridge_error::warnings(it.inner.get_warnings()?))
}

/// Forgets the statement's warnings.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_clear_warnings(
    statement: Handle<odbridge_statement>,
    error: ErrorOut,
) -> odbridge_status {
    statement.run(error, |it| it.inner.clear_warnings())
}

/// The driver manager's SQLHSTMT. It belongs to the statement and is valid until that closes. Use
/// it only while no call runs on the connection, its statements or its result sets.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_get_raw_handle(
    statement: Handle<odbridge_statement>,
    out: Out<*mut c_void>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer(out, error, |it| it.inner.with_raw_handle(|raw| raw))
}

/// Ends the execution in progress, if any, which then fails. May be called from another thread
/// while the statement runs.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_cancel(
    statement: Handle<odbridge_statement>,
    error: ErrorOut,
) -> odbridge_status {
    statement.interrupt(error)
}

/// Whether the statement or its connection has been closed.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_is_closed(
    statement: Handle<odbridge_statement>,
    out: Out<bool>,
    error: ErrorOut,
) -> odbridge_status {
    statement.answer(out, error, |it| Ok(it.inner.is_closed()))
}

/// Closes the statement and its result sets. Their handles must still be freed.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_close(
    statement: Handle<odbridge_statement>,
    error: ErrorOut,
) -> odbridge_status {
    statement.run(error, |it| it.inner.close())
}

/// Frees the handle, once the call that uses it has returned. A result set of the statement goes
/// on working. NULL is ignored.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_statement_free(statement: Handle<odbridge_statement>) {
    statement.free();
}
