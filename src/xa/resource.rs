//! JDBC's `XAResource`.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use super::XaFlags;
use crate::error::{Result, XaErrorCode};
use crate::pool::PooledConnection;
use crate::session::{Phase, Session};
use crate::types::Xid;

/// The answer of a [`prepare`](XaResource::prepare) that succeeded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum XaVote {
    /// `XA_OK`: the branch waits to be committed or rolled back.
    Prepared = 0,
    /// `XA_RDONLY`: the connection is read-only, and the branch is complete already.
    ReadOnly = 3,
}

impl XaVote {
    /// The number that the standard gives it.
    pub fn code(self) -> i32 {
        self as i32
    }
}

/// Runs the branches of one [`XaConnection`](super::XaConnection), one at a time.
///
/// Each of its errors has an [`xa_code`](crate::SqlError::xa_code).
///
/// ```no_run
/// use odbridge::{OdbcDataSource, XaDataSource, XaFlags, XaVote, Xid};
///
/// # fn main() -> odbridge::Result<()> {
/// let physical = XaDataSource::new(OdbcDataSource::new("jdbc:odbc:shop")).get_xa_connection()?;
/// let (resource, xid) = (physical.get_xa_resource(), Xid::new(1, "order-17", "shop")?);
/// resource.start(&xid, XaFlags::NONE)?;
/// physical.get_connection()?.execute("UPDATE stock SET bags = bags - 1", ())?;
/// resource.end(&xid, XaFlags::SUCCESS)?;
/// if resource.prepare(&xid)? == XaVote::Prepared {
///     resource.commit(&xid, false)?;
/// }
/// # Ok(()) }
/// ```
#[derive(Clone, Debug)]
pub struct XaResource {
    pub(super) connection: PooledConnection,
    timeout: Arc<Mutex<Duration>>,
}

impl XaResource {
    pub(super) fn new(connection: PooledConnection) -> Self {
        Self { connection, timeout: Arc::default() }
    }

    /// `otherwise` is the code of a failure that the connection survived.
    fn call<T>(
        &self,
        otherwise: XaErrorCode,
        work: impl FnOnce(&mut Session) -> Result<T>,
    ) -> Result<T> {
        self.connection.with_session(work).map_err(|error| match error.xa_code() {
            Some(_) => error,
            None if self.is_usable() => error.with_xa_code(otherwise),
            None => error.with_xa_code(XaErrorCode::ResourceFailed),
        })
    }

    /// As `call`, for one that may end the connection's transaction.
    fn complete<T>(
        &self,
        otherwise: XaErrorCode,
        xid: &Xid,
        work: impl FnOnce(&mut Session) -> Result<T>,
    ) -> Result<T> {
        self.connection.logical().inspect(|logical| logical.close_results_of_branch(xid));
        self.call(otherwise, work)
    }

    /// Whether no call has found the connection closed or lost.
    pub(super) fn is_usable(&self) -> bool {
        self.connection.with_session(|session| session.two_phase()).is_ok()
    }

    /// Makes the connection's work part of a branch: a new one with `NONE`, or the one that this
    /// connection has with `JOIN` or `RESUME`.
    pub fn start(&self, xid: &Xid, flags: XaFlags) -> Result<()> {
        let timeout = self.get_transaction_timeout();
        self.call(XaErrorCode::ResourceError, |session| match flags {
            XaFlags::NONE => session.start_branch(xid, timeout),
            XaFlags::JOIN => session.reenter_branch(xid, Phase::Ended),
            XaFlags::RESUME => session.reenter_branch(xid, Phase::Suspended),
            _ => Err(flags.refused_by("start")),
        })
    }

    /// Ends the work with `SUCCESS` or `FAIL`, or pauses it with `SUSPEND`.
    ///
    /// After an error with a rollback code, the branch still needs its `rollback`.
    pub fn end(&self, xid: &Xid, flags: XaFlags) -> Result<()> {
        let phase = match flags {
            XaFlags::SUCCESS => Phase::Ended,
            XaFlags::FAIL => Phase::Failed,
            XaFlags::SUSPEND => Phase::Suspended,
            _ => return Err(flags.refused_by("end")),
        };
        self.call(XaErrorCode::ResourceError, |session| session.end_branch(xid, phase))
    }

    /// Makes an ended branch outlive a crash. After an error with a rollback code, it is gone.
    pub fn prepare(&self, xid: &Xid) -> Result<XaVote> {
        let prepared = self.complete(XaErrorCode::ResourceError, xid, |it| it.prepare_branch(xid));
        Ok(if prepared? { XaVote::Prepared } else { XaVote::ReadOnly })
    }

    /// Commits a branch that any connection prepared, or with `one_phase` this one's ended branch.
    pub fn commit(&self, xid: &Xid, one_phase: bool) -> Result<()> {
        // From a commit, `ResourceError` would say that the work was rolled back.
        self.complete(XaErrorCode::ResourceFailed, xid, |session| match one_phase {
            true => session.commit_branch_at_once(xid),
            false => session.finish_branch(xid, true),
        })
    }

    /// Rolls back a branch that any connection prepared, or this one's ended or suspended branch.
    pub fn rollback(&self, xid: &Xid) -> Result<()> {
        self.complete(XaErrorCode::ResourceError, xid, |session| session.finish_branch(xid, false))
    }

    /// The prepared branches. `START_SCAN` gives them all, so the rest of a scan gives none.
    pub fn recover(&self, flags: XaFlags) -> Result<Vec<Xid>> {
        self.call(XaErrorCode::ResourceError, |session| match flags.without(XaFlags::END_SCAN) {
            XaFlags::START_SCAN => session.prepared_branches(),
            XaFlags::NONE => Ok(Vec::new()),
            _ => Err(flags.refused_by("recover")),
        })
    }

    /// Forgets a branch that the database completed by its own choice. No supported database
    /// makes that choice, so this fails with `UnknownXid`.
    pub fn forget(&self, xid: &Xid) -> Result<()> {
        Err(XaErrorCode::UnknownXid.error(format!("branch {xid} was not completed heuristically")))
    }

    /// Whether `other` can join this one's branches, which only the same connection can.
    pub fn is_same_rm(&self, other: &Self) -> bool {
        self.connection == other.connection
    }

    /// Limits the time from a later `start` to its `prepare`. Zero, the default, is no limit.
    ///
    /// A late branch takes no work and cannot commit. It keeps its locks until it is rolled back.
    pub fn set_transaction_timeout(&self, timeout: Duration) {
        *self.timeout.lock().unwrap_or_else(PoisonError::into_inner) = timeout;
    }

    /// The transaction timeout; zero if there is none.
    pub fn get_transaction_timeout(&self) -> Duration {
        *self.timeout.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
