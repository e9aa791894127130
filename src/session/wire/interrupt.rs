//! Stops a running call from another thread, and never the call after it.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::watchdog::{self, Deadline};
use crate::dialect::Cancellation;
use crate::error::{Result, SqlError, state};
use crate::odbc::Canceller;

/// A cancel that lands before the driver has started the call is lost, so it is repeated.
const FIRST_PAUSE: Duration = Duration::from_millis(20);
const LONGEST_PAUSE: Duration = Duration::from_secs(1);
/// Longer than the pauses of a driver that polls for a lock.
const BURST: Duration = Duration::from_millis(15);
/// How long after its own timeout a driver may take to stop a call.
const GRACE: Duration = Duration::from_millis(500);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reason {
    Cancel,
    Timeout(Duration),
    Abort,
    /// The bridge would not wait for a statement of its own.
    Impatience,
}

impl Reason {
    pub fn error(self) -> SqlError {
        match self {
            Self::Cancel => SqlError::new(state::CANCELLED, "the statement was cancelled"),
            Self::Timeout(limit) => {
                SqlError::new(state::TIMEOUT, format!("the query timeout of {limit:?} ran out"))
            }
            Self::Impatience => SqlError::new(state::TIMEOUT, "a lock was not free"),
            Self::Abort => SqlError::new(state::CONNECTION_CLOSED, "the connection was aborted"),
        }
    }
}

/// An operation is one call of the user's. It makes any number of driver calls.
pub(crate) struct Interrupter {
    state: Mutex<State>,
    changed: Condvar,
    cancellation: Cancellation,
    hurry: Arc<AtomicBool>,
}

#[derive(Default)]
struct State {
    /// Counts operations, so that a late interrupt finds its own one gone.
    serial: u64,
    /// The statement whose operation is running.
    owner: Option<u64>,
    reason: Option<Reason>,
    /// When the operation's timeout runs out, and its length.
    deadline: Option<(Instant, Duration)>,
    /// Until then, the driver's own timeout may stop the running call.
    patient_until: Option<Instant>,
    aborted: bool,
    /// Counts the limits that were lifted, so that a late one finds itself gone.
    limits: u64,
    /// Set while a driver call runs.
    target: Option<Canceller>,
    cancelling: bool,
    /// The serial of the operation for which the driver was last sent a cancel.
    last_cancelled: u64,
}

/// Ends the operation when dropped.
pub(in crate::session) struct Operation {
    interrupter: Arc<Interrupter>,
    _deadline: Option<Deadline>,
}

impl Drop for Operation {
    fn drop(&mut self) {
        let mut state = self.interrupter.lock();
        (state.owner, state.reason) = (None, None);
    }
}

/// A time limit on a part of an operation.
pub(in crate::session) struct Limit {
    interrupter: Arc<Interrupter>,
    _deadline: Option<Deadline>,
}

impl Limit {
    /// Lifts the limit, and lets the rest of the operation run.
    pub fn has_run_out(self) -> bool {
        let mut state = self.interrupter.lock();
        state.limits += 1;
        state.reason.take_if(|reason| *reason == Reason::Impatience).is_some()
    }
}

impl Interrupter {
    pub(in crate::session) fn new(cancellation: Cancellation, hurry: Arc<AtomicBool>) -> Self {
        Self { state: Mutex::default(), changed: Condvar::new(), cancellation, hurry }
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(in crate::session) fn begin(
        self: &Arc<Self>,
        owner: u64,
        timeout: Duration,
    ) -> Result<Operation> {
        let mut state = self.lock();
        state.serial += 1;
        (state.owner, state.reason) = (Some(owner), state.aborted.then_some(Reason::Abort));
        let due = (!timeout.is_zero()).then(|| Instant::now().checked_add(timeout)).flatten();
        state.deadline = due.map(|due| (due, timeout));
        let serial = state.serial;
        drop(state);
        let mut operation = Operation { interrupter: Arc::clone(self), _deadline: None };
        if !timeout.is_zero() {
            let interrupter = Arc::clone(self);
            let expire =
                move || interrupter.fire(|state| state.serial == serial, Reason::Timeout(timeout));
            operation._deadline = watchdog::schedule(timeout, Box::new(expire))?;
        }
        Ok(operation)
    }

    /// Interrupts the running operation after `delay`, unless the limit was lifted.
    pub(in crate::session) fn limit(self: &Arc<Self>, delay: Duration) -> Result<Limit> {
        let (number, interrupter) = (self.lock().limits, Arc::clone(self));
        let expire = move || interrupter.fire(|state| state.limits == number, Reason::Impatience);
        let _deadline = watchdog::schedule(delay, Box::new(expire))?;
        Ok(Limit { interrupter: Arc::clone(self), _deadline })
    }

    /// Whether the running operation has a timeout.
    pub(in crate::session) fn has_deadline(&self) -> bool {
        self.lock().deadline.is_some()
    }

    /// The time that the running operation has left, as ODBC counts a timeout: in whole seconds,
    /// and 0 for no limit.
    pub(in crate::session) fn seconds_left(&self) -> usize {
        let state = self.lock();
        let Some((due, _)) = state.deadline.filter(|_| state.owner.is_some()) else { return 0 };
        let left = due.saturating_duration_since(Instant::now());
        left.as_secs_f64().ceil().clamp(1.0, i32::MAX.into()) as usize
    }

    /// Why the driver was sent a cancel during the running operation, if it was.
    pub(in crate::session) fn cancel_sent(&self) -> Option<Reason> {
        let state = self.lock();
        state.reason.filter(|_| state.last_cancelled == state.serial)
    }

    /// Makes a driver call interruptible.
    ///
    /// If the operation was interrupted already, it fails; with `insist` it cancels the call instead.
    /// `own_timeout` is the driver's, in seconds, or 0.
    pub(in crate::session) fn enter(
        self: &Arc<Self>,
        target: Canceller,
        insist: bool,
        own_timeout: usize,
    ) -> Result<()> {
        let mut state = self.lock();
        if let Some(reason) = state.reason.filter(|_| !insist) {
            return Err(reason.error());
        }
        state.target = Some(target);
        state.patient_until = (own_timeout > 0)
            .then(|| Instant::now() + Duration::from_secs(own_timeout as u64) + GRACE);
        if state.reason.is_some() {
            self.start_cancelling(state);
        }
        Ok(())
    }

    /// Ends the driver call, and says whether it was interrupted.
    ///
    /// Waits for a cancel that is under way, which could otherwise hit the next call. Fails if
    /// that takes longer than `limit`, unless that is zero.
    pub(in crate::session) fn leave(&self, limit: Duration) -> Result<Option<Reason>> {
        let mut state = self.lock();
        let target = state.target.take();
        if state.cancelling {
            let limit = if limit.is_zero() { Duration::from_secs(30) } else { limit };
            let waited = self
                .changed
                .wait_timeout_while(state, limit, |state| state.cancelling && !state.aborted);
            state = waited.unwrap_or_else(PoisonError::into_inner).0;
        }
        // The driver's timer may be quicker than the watchdog.
        if let (Some(_), Some((due, timeout))) = (state.patient_until, state.deadline)
            && Instant::now() >= due
        {
            state.reason.get_or_insert(Reason::Timeout(timeout));
        }
        let (stuck, reason) = (state.cancelling && !state.aborted, state.reason);
        drop(state);
        drop(target);
        if stuck {
            return Err(SqlError::new(
                state::CONNECTION_LOST,
                "the server did not answer a cancel",
            ));
        }
        Ok(reason)
    }

    /// Cancels the running operation if it is `owner`'s. Returns at once.
    pub fn cancel(self: &Arc<Self>, owner: u64) {
        self.fire(|state| state.owner == Some(owner), Reason::Cancel);
    }

    /// Whether `owner` has a call in a driver that cannot stop it.
    pub fn is_unstoppable(&self, owner: u64) -> bool {
        let state = self.lock();
        self.cancellation == Cancellation::Never
            && state.owner == Some(owner)
            && state.target.is_some()
    }

    /// Cancels the running operation and every later one. Returns at once.
    pub fn abort(self: &Arc<Self>) {
        self.lock().aborted = true;
        self.hurry.store(true, Ordering::Relaxed);
        self.changed.notify_all();
        self.fire(|_| true, Reason::Abort);
    }

    fn fire(self: &Arc<Self>, applies: impl Fn(&State) -> bool, reason: Reason) {
        let mut state = self.lock();
        if state.owner.is_none() || state.reason.is_some() || !applies(&state) {
            return;
        }
        state.reason = Some(reason);
        self.start_cancelling(state);
    }

    /// SQLCancel may wait for the network, which neither the caller nor the watchdog should.
    fn start_cancelling(self: &Arc<Self>, state: MutexGuard<'_, State>) {
        if self.cancellation == Cancellation::Never {
            return;
        }
        let (interrupter, serial) = (Arc::clone(self), state.serial);
        drop(state);
        let repeat = move || {
            while interrupter.awaits_driver(serial) {
                std::thread::sleep(FIRST_PAUSE);
            }
            let mut pause = FIRST_PAUSE;
            while interrupter.cancel_once(serial) {
                std::thread::sleep(pause);
                pause = (pause * 2).min(LONGEST_PAUSE);
            }
        };
        let repeat = crate::odbc::exit::awaited(repeat);
        if std::thread::Builder::new().name("odbridge-cancel".into()).spawn(repeat).is_err() {
            self.cancel_once(serial);
        }
    }

    /// Whether the call has timed out, and the driver may still stop it by itself.
    fn awaits_driver(&self, serial: u64) -> bool {
        let state = self.lock();
        let is_running = state.serial == serial && state.target.is_some() && !state.aborted;
        is_running
            && matches!(state.reason, Some(Reason::Timeout(_)))
            && state.patient_until.is_some_and(|until| Instant::now() < until)
    }

    /// Returns false once the call has ended.
    fn cancel_once(&self, serial: u64) -> bool {
        let mut state = self.lock();
        let Some(target) =
            state.target.clone().filter(|_| state.serial == serial && state.reason.is_some())
        else {
            return false;
        };
        if std::mem::replace(&mut state.cancelling, true) {
            return true;
        }
        state.last_cancelled = serial;
        drop(state);
        let started = Instant::now();
        target.cancel();
        let bursts = self.cancellation == Cancellation::SpareStatementRepeatedly;
        while bursts && started.elapsed() < BURST && self.lock().target.is_some() {
            target.cancel();
        }
        // The statement's owner must be the one to free it, so let go first.
        drop(target);
        self.lock().cancelling = false;
        self.changed.notify_all();
        true
    }
}
