//! What a pool holds, and what it has done.

use std::fmt;
use std::time::Duration;

/// A pool's present state, and its counts since it was made.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct PoolStatistics {
    /// The open connections: active, idle, or being validated.
    pub total: usize,
    /// The connections that are borrowed.
    pub active: usize,
    /// The connections that wait for a borrower.
    pub idle: usize,
    /// The connections that are being opened.
    pub connecting: usize,
    /// The borrowers that wait for a connection.
    pub waiting: usize,
    /// The borrows that got a connection.
    pub borrows: u64,
    /// The borrows that had to queue, and have left the queue.
    pub waits: u64,
    /// How long those waited, in all.
    pub wait_time: Duration,
    /// The borrows that ran out of time.
    pub timeouts: u64,
    /// The connections that were opened.
    pub opened: u64,
    /// The attempts to connect that failed.
    pub connect_failures: u64,
    /// The connections that were lost or aborted, or failed a validation or a reset.
    pub evicted: u64,
    /// The connections that were closed for their age or idleness, or with the pool.
    pub retired: u64,
    /// The borrows that passed the leak threshold.
    pub leaks: u64,
}

/// The present state, without the counts.
impl fmt::Display for PoolStatistics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { total, active, idle, connecting, waiting, .. } = self;
        write!(f, "{total} open, {active} active, {idle} idle, {connecting} connecting, ")?;
        write!(f, "{waiting} waiting")
    }
}
