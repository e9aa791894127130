//! Moving from odbc-api one call at a time.

use super::Connection;
use crate::error::Result;
use crate::odbc::{self, LentConnection};
use crate::session::Session;

impl Connection {
    /// Takes over a connection of odbc-api's, with its auto-commit mode and its open transaction.
    ///
    /// It lacks the driver options that the bridge would have set, so it reads row by row, and on
    /// PostgreSQL has no savepoints. Its session keeps its time zone and its SQL mode.
    ///
    /// # Errors
    /// If the server does not say what it is, as in a transaction that an error has aborted. The
    /// connection is then closed, and its transaction rolled back.
    pub fn adopt(connection: odbc_api::Connection<'static>) -> Result<Self> {
        Session::adopt(odbc::Connection::adopt(connection)).map(Self::new)
    }

    /// Lends the connection to odbc-api's statements, which share its transaction.
    ///
    /// The connection is locked meanwhile, as in [`with_raw_handle`](Self::with_raw_handle). The
    /// bridge's timeouts do not cover those statements.
    ///
    /// ```
    /// # let connection = odbridge::DriverManager::get_connection("odbc:Driver=SQLite3;Database=:memory:")?;
    /// connection.execute("CREATE TABLE coffees (cups INTEGER)", ())?;
    /// connection.with_odbc_api(|lent| {
    ///     lent.execute("INSERT INTO coffees VALUES (?)", &7, None)?;
    ///     Ok(())
    /// })?;
    /// assert_eq!(connection.query_one::<i32>("SELECT cups FROM coffees", ())?, 7);
    /// # Ok::<(), odbridge::SqlError>(())
    /// ```
    ///
    /// # Errors
    /// The error of `work`, with the SQLSTATE that the bridge gives that mistake, and odbc-api's
    /// own error as its source. Class 40 if `work` succeeded, but the transaction was lost meanwhile.
    /// 0A000 if the connection's text has another width than odbc-api's,
    /// which `odbridge.charset` puts right. A panic in `work` closes the connection.
    pub fn with_odbc_api<T>(
        &self,
        work: impl FnOnce(&LentConnection<'_>) -> Result<T, odbc_api::Error>,
    ) -> Result<T> {
        self.shared.with_callback(|state| state.session.lend(|connection| connection.lend(work)))
    }
}
