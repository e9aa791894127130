//! What a pooled connection tells its listeners.

use super::PooledConnection;
use crate::error::SqlError;

/// Something that happened to a pooled connection.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct ConnectionEvent<'a> {
    /// The connection that it happened to.
    pub source: &'a PooledConnection,
    /// Why the connection can no longer be used, if that is the event.
    pub error: Option<&'a SqlError>,
}

/// Something that happened to a prepared statement of a pooled connection.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct StatementEvent<'a> {
    /// The connection that made the statement.
    pub source: &'a PooledConnection,
    /// The text that the statement was prepared with.
    pub sql: &'a str,
    /// Why the statement can no longer be used, if that is the event.
    pub error: Option<&'a SqlError>,
}

/// Hears of a pooled connection's fate. It may call the connection.
#[allow(unused_variables)]
pub trait ConnectionEventListener: Send + Sync {
    /// The user closed or dropped the logical connection, and the pooled one can be lent again.
    fn connection_closed(&self, event: &ConnectionEvent<'_>) {}

    /// The physical connection is of no further use. This comes once.
    fn connection_error_occurred(&self, event: &ConnectionEvent<'_>) {}
}

/// Hears of the fate of a pooled connection's prepared statements.
#[allow(unused_variables)]
pub trait StatementEventListener: Send + Sync {
    /// The statement was closed or dropped, by itself or with its logical connection.
    fn statement_closed(&self, event: &StatementEvent<'_>) {}

    /// The statement was open when the connection was lost.
    fn statement_error_occurred(&self, event: &StatementEvent<'_>) {}
}
