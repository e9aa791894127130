//! Connections that serve one user after another.

mod errands;
mod events;
mod handle;
mod keeper;
mod options;
mod pooled;
mod slot;
mod source;
mod statistics;
mod stock;

pub use events::{
    ConnectionEvent, ConnectionEventListener, StatementEvent, StatementEventListener,
};
pub use handle::Pool;
pub use options::PoolOptions;
pub use pooled::PooledConnection;
pub use source::ConnectionPoolDataSource;
pub use statistics::PoolStatistics;
