//! Connections that serve one user after another.

mod events;
mod pooled;

pub use events::{
    ConnectionEvent, ConnectionEventListener, StatementEvent, StatementEventListener,
};
pub use pooled::{ConnectionPoolDataSource, PooledConnection};
