//! Working beside odbc-api's users: taking a connection of theirs, and lending one of ours.

use std::fmt;
use std::mem::ManuallyDrop;
use std::sync::Arc;

use odbc_api::handles::{self, SqlChar, StatementImpl};
use odbc_api::{CursorImpl, ParameterCollectionRef, Preallocated};

use super::connection::Connection;
use super::diagnostics::from_record;
use super::encoding::Encoding;
use super::handle::Raw;
use super::link::Link;
use crate::error::{Result, SqlError, state};

/// How odbc-api writes text, which its features `wide` and `narrow` choose.
const ENCODING: Encoding = if size_of::<SqlChar>() == 1 { Encoding::Utf8 } else { Encoding::Wide };

/// A connection that makes odbc-api's statements, inside
/// [`Connection::with_odbc_api`](crate::Connection::with_odbc_api).
pub struct LentConnection<'a>(ManuallyDrop<handles::Connection<'a>>);

impl LentConnection<'_> {
    /// As `odbc_api::Connection::preallocate`.
    pub fn preallocate(&self) -> Result<Preallocated<StatementImpl<'_>>, odbc_api::Error> {
        let statement = self.0.allocate_statement().into_result(&*self.0)?;
        // SAFETY: the handle is new, and its lifetime ends before the loan does.
        Ok(unsafe { Preallocated::new(statement) })
    }

    /// As `odbc_api::Connection::execute`.
    pub fn execute(
        &self,
        query: &str,
        parameters: impl ParameterCollectionRef,
        query_timeout_sec: Option<usize>,
    ) -> Result<Option<CursorImpl<StatementImpl<'_>>>, odbc_api::Error> {
        let mut statement = self.preallocate()?;
        if let Some(seconds) = query_timeout_sec {
            statement.set_query_timeout_sec(seconds)?;
        }
        statement.into_cursor(query, parameters)
    }
}

impl fmt::Debug for LentConnection<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("LentConnection").finish_non_exhaustive()
    }
}

impl Connection {
    /// Its text keeps the width with which it connected, since drivers garble the other.
    pub fn adopt(connection: odbc_api::Connection<'static>) -> Self {
        let raw = Raw::take(connection.into_handle(), ENCODING);
        let mut adopted = Self { link: Arc::new(Link::new(raw, None, Vec::new())) };
        // A driver that lacks the wide calls has been narrow all along.
        if ENCODING.is_wide()
            && adopted.mangles_wide_text()
            && let Some(link) = Arc::get_mut(&mut adopted.link)
        {
            link.raw.encoding = Encoding::Utf8;
        }
        adopted
    }

    pub fn lend<T>(
        &self,
        work: impl FnOnce(&LentConnection<'_>) -> Result<T, odbc_api::Error>,
    ) -> Result<T> {
        self.check_lendable()?;
        work(&LentConnection(self.link.raw.borrow_connection())).map_err(convert)
    }

    pub fn check_lendable(&self) -> Result<()> {
        self.link.ensure_usable()?;
        if self.encoding() != ENCODING {
            let (ours, theirs) = (self.encoding().name(), ENCODING.name());
            return Err(SqlError::unsupported(format!(
                "the connection's text is {ours} and odbc-api's is {theirs}, which the driver \
                 would garble; connect with odbridge.charset={theirs}"
            )));
        }
        Ok(())
    }
}

/// Keeps the driver's SQLSTATE, vendor code and message, and has the original as its source.
///
/// It is no `From`, which would leave the type of a `?` in users' closures open.
fn convert(error: odbc_api::Error) -> SqlError {
    let converted = match &error {
        odbc_api::Error::Diagnostics { record, .. } => {
            let message = Vec::from_iter(record.message.iter().flat_map(|it| it.to_ne_bytes()));
            let sql_state = record.state.0.escape_ascii().to_string();
            from_record(&sql_state, record.native_error, &ENCODING.decode_lossy(&message))
        }
        other => SqlError::new(state::GENERAL, other.to_string()),
    };
    converted.with_cause(error)
}
