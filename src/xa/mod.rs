//! Distributed transactions: XA's resources, and a coordinator that runs two-phase commit on them.

mod connection;
mod coordinator;
mod decisions;
mod flags;
mod names;
mod participant;
mod recovery;
mod resource;
mod transaction;

pub use connection::{XaConnection, XaDataSource};
pub use coordinator::Coordinator;
pub use flags::XaFlags;
pub use recovery::RecoveryReport;
pub use resource::{XaResource, XaVote};
pub use transaction::{Completion, GlobalTransaction};
