//! What the handles of one connection share, behind its one lock.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, AtomicU8, AtomicU32, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, TryLockError};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use super::lease::{Lender, Notice, Physical};
use super::{Holdability, IsolationLevel, Shard};
use crate::error::{Result, SqlError, Warnings, state};
use crate::session::{Interrupter, Reason, Session, StatementId};
use crate::types::TypeMap;

pub(super) struct Shared {
    /// `None` once the connection is closed.
    state: Mutex<Option<Box<ConnectionState>>>,
    closed: AtomicBool,
    /// Counts the sessions that it has had. Only a sharded connection ever gets another.
    generation: AtomicU32,
    /// Outside `state`, so that a cancel never waits for the call that it is to stop.
    ties: Mutex<Ties>,
    /// Outside `state`, so that a getter never waits for another thread's query. `None` is empty.
    pub type_map: Mutex<Option<TypeMap>>,
    /// Settles a race between an abort and the session's passing to another user.
    claim: AtomicU8,
    /// Present while the user's own code runs under the lock.
    callback: Mutex<Option<Box<Callback>>>,
}

type Cleanup = Box<dyn FnOnce() + Send>;

struct Callback {
    thread: ThreadId,
    /// The cleaning up of the handles that it has dropped, which needs the lock.
    deferred: Vec<Cleanup>,
}

/// What goes with the session. Its lock is taken last, and held only for a moment.
#[derive(Clone)]
struct Ties {
    interrupter: Arc<Interrupter>,
    /// Present if this is a logical connection.
    lender: Option<Arc<dyn Lender>>,
    /// Present if the connection came from a sharded data source.
    shard: Option<Arc<dyn Shard>>,
}

const HELD: u8 = 0;
const ABORTED: u8 = 1;
const PASSED_ON: u8 = 2;

/// The settings that the bridge keeps by itself.
#[derive(Clone)]
pub(super) struct Preferences {
    pub holdability: Holdability,
    pub client_info: Vec<(String, String)>,
    /// The level that was asked for, which goes along to another shard.
    pub isolation: Option<IsolationLevel>,
}

pub(super) struct ConnectionState {
    pub session: Session,
    /// Changed only through `preferences_mut`.
    pub preferences: Preferences,
    pub preferences_changed: bool,
    /// Those that each user of a pooled connection starts with.
    pub usual: Option<Preferences>,
    pub usual_type_map: Option<TypeMap>,
    pub warnings: Warnings,
    pub in_request: bool,
    pub notices: Vec<Notice>,
    pub reports_statements: bool,
    pub failure_reported: bool,
}

impl ConnectionState {
    pub fn new(mut session: Session) -> Box<Self> {
        let holdability = Holdability::HoldCursorsOverCommit;
        Box::new(Self {
            warnings: std::mem::take(&mut session.warnings),
            session,
            preferences: Preferences { holdability, client_info: Vec::new(), isolation: None },
            preferences_changed: false,
            usual: None,
            usual_type_map: None,
            in_request: false,
            notices: Vec::new(),
            reports_statements: false,
            failure_reported: false,
        })
    }

    pub fn preferences_mut(&mut self) -> &mut Preferences {
        self.preferences_changed = true;
        &mut self.preferences
    }

    #[inline]
    pub fn close_statement(&mut self, id: StatementId) {
        let mut closed = self.session.close_statement(id);
        self.warnings.take_from(&mut closed.warnings);
        if let Some(text) = closed.text.filter(|_| self.reports_statements) {
            self.notices.push(Notice::StatementEnded(text, None));
        }
    }
}

type Guard<'a> = MutexGuard<'a, Option<Box<ConnectionState>>>;

impl Shared {
    #[inline]
    pub fn new(state: Box<ConnectionState>, lender: Option<Arc<dyn Lender>>) -> Self {
        let interrupter = Arc::clone(state.session.interrupter());
        Self {
            type_map: Mutex::new(state.usual_type_map.clone()),
            state: Mutex::new(Some(state)),
            closed: false.into(),
            generation: 0.into(),
            ties: Mutex::new(Ties { interrupter, lender, shard: None }),
            claim: HELD.into(),
            callback: Mutex::new(None),
        }
    }

    #[inline]
    pub fn is_closed(&self) -> bool {
        self.closed.load(Ordering::Acquire)
    }

    #[inline]
    pub fn generation(&self) -> u32 {
        self.generation.load(Ordering::Acquire)
    }

    fn ties(&self) -> MutexGuard<'_, Ties> {
        self.ties.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn interrupter(&self) -> Arc<Interrupter> {
        Arc::clone(&self.ties().interrupter)
    }

    pub fn lender(&self) -> Option<Arc<dyn Lender>> {
        self.ties().lender.clone()
    }

    pub fn is_lent(&self) -> bool {
        self.ties().lender.is_some()
    }

    pub fn shard(&self) -> Option<Arc<dyn Shard>> {
        self.ties().shard.clone()
    }

    pub fn set_shard(&self, shard: Arc<dyn Shard>) {
        let old = self.ties().shard.replace(shard);
        drop(old);
    }

    /// Exchanges this connection's session, which is `state`, for that of `other`, and closes the
    /// statements. Closing `other` then ends the old session.
    pub fn swap_session(&self, state: &mut ConnectionState, other: &Self) -> Result<()> {
        let mut guard = other.lock()?;
        let theirs = guard.as_deref_mut().ok_or_else(closed)?;
        // An abort closes first, and then takes the interrupter from here.
        let mut ties = self.ties();
        if self.is_closed() {
            return Err(closed());
        }
        state.session.flag_results_closed();
        std::mem::swap(state, theirs);
        std::mem::swap(&mut *ties, &mut *other.ties());
        self.generation.fetch_add(1, Ordering::AcqRel);
        other.generation.fetch_add(1, Ordering::AcqRel);
        Ok(())
    }

    #[inline]
    fn lock(&self) -> Result<Guard<'_>> {
        self.state.try_lock().or_else(|refusal| self.wait_for_lock(refusal))
    }

    #[cold]
    fn wait_for_lock<'a>(&'a self, refusal: TryLockError<Guard<'a>>) -> Result<Guard<'a>> {
        match refusal {
            TryLockError::Poisoned(guard) => Ok(guard.into_inner()),
            TryLockError::WouldBlock if self.is_in_callback() => Err(lent()),
            TryLockError::WouldBlock => {
                Ok(self.state.lock().unwrap_or_else(PoisonError::into_inner))
            }
        }
    }

    fn callback(&self) -> MutexGuard<'_, Option<Box<Callback>>> {
        self.callback.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Whether this thread holds the lock, and is running the user's code under it.
    pub fn is_in_callback(&self) -> bool {
        self.callback().as_ref().is_some_and(|it| it.thread == thread::current().id())
    }

    /// Keeps `cleanup` until the callback has returned, if this thread is in one. Says if it did.
    #[cold]
    pub fn defer(&self, cleanup: impl FnOnce() + Send + 'static) -> bool {
        let mut callback = self.callback();
        let own = callback.as_mut().filter(|it| it.thread == thread::current().id());
        own.map(|it| it.deferred.push(Box::new(cleanup))).is_some()
    }

    /// As `with`, for `work` that calls the user's code, which may call or drop any handle.
    pub fn with_callback<T>(
        &self,
        work: impl FnOnce(&mut ConnectionState) -> Result<T>,
    ) -> Result<T> {
        let mut deferred = Vec::new();
        let outcome = self.with(|state| {
            let callback = Callback { thread: thread::current().id(), deferred: Vec::new() };
            *self.callback() = Some(Box::new(callback));
            let outcome = catch_unwind(AssertUnwindSafe(|| work(state)));
            deferred.extend(self.callback().take().into_iter().flat_map(|it| it.deferred));
            outcome.unwrap_or_else(|panic| resume_unwind(panic))
        });
        deferred.into_iter().for_each(|cleanup| cleanup());
        outcome
    }

    /// Waits for another thread's call to end. Returns what is left of `limit`, unless that ran out.
    pub fn wait_until_idle(&self, limit: Duration) -> Option<Duration> {
        let (started, mut left) = (Instant::now(), limit);
        while !limit.is_zero() && matches!(self.state.try_lock(), Err(TryLockError::WouldBlock)) {
            if self.is_in_callback() {
                return None;
            }
            std::thread::sleep(Duration::from_millis(1));
            left = limit.checked_sub(started.elapsed()).filter(|left| !left.is_zero())?;
        }
        Some(left)
    }

    /// Runs `work` under the lock. A network timeout closes the connection, and so does a panic.
    #[inline]
    pub fn with<T>(&self, work: impl FnOnce(&mut ConnectionState) -> Result<T>) -> Result<T> {
        if self.is_closed() {
            return Err(closed());
        }
        let mut guard = self.lock()?;
        let state = guard.as_mut().filter(|_| !self.is_closed()).ok_or_else(closed)?;
        let outcome = catch_unwind(AssertUnwindSafe(|| work(state)));
        let broken = outcome.is_err() || state.session.is_abandoned();
        if broken
            || !state.notices.is_empty()
            || !state.session.log.is_empty()
            || state.session.fatal_error().is_some()
        {
            self.settle(guard, broken);
        }
        outcome.unwrap_or_else(|_| Err(panicked()))
    }

    /// Tells the log and the lender what happened, and closes a broken connection.
    #[inline(never)]
    fn settle(&self, mut guard: Guard<'_>, broken: bool) {
        let Some(state) = guard.as_mut() else { return };
        let timed_out =
            || SqlError::new(state::CONNECTION_LOST, "the server did not answer in time");
        let cause = || if state.session.is_abandoned() { timed_out() } else { panicked() };
        let failure = state.session.fatal_error().cloned().or_else(|| broken.then(cause));
        failure.iter().for_each(|error| state.note_failure(error.clone()));
        let notices = std::mem::take(&mut state.notices);
        let mut messages = std::mem::take(&mut state.session.log);
        if broken {
            self.closed.store(true, Ordering::Release);
            state.session.flag_results_closed();
        }
        let (ended, lender) = (guard.take_if(|_| broken), self.lender());
        drop(guard);
        messages.extend(ended.into_iter().flat_map(|state| state.session.close()));
        if let Some(lender) = lender.as_deref() {
            if let Some(error) = failure.filter(|_| broken) {
                lender.returned(Err(error));
            }
            notices.into_iter().for_each(|notice| notice.deliver(lender));
        }
        write_to_log(messages);
    }

    /// Rolls back, and closes the statements and results. Waits for a running call.
    pub fn close(&self) -> Result<()> {
        let Some(state) = self.close_handles()? else { return Ok(()) };
        let lender = self.ties().lender.take();
        self.end(state, lender, || self.claim(PASSED_ON))
    }

    /// Closes the handles, and keeps the session.
    pub fn take_state(&self) -> Result<Box<ConnectionState>> {
        let mut state = self.close_handles()?.ok_or_else(closed)?;
        state.session.flag_results_closed();
        if self.claim(PASSED_ON) { Ok(state) } else { Err(closed()) }
    }

    #[inline]
    fn close_handles(&self) -> Result<Option<Box<ConnectionState>>> {
        let mut guard = self.state.try_lock().or_else(|refusal| {
            // The calls that wait for their turn fail at once, unless this one must.
            self.closed.fetch_or(!self.is_in_callback(), Ordering::AcqRel);
            self.wait_for_lock(refusal)
        })?;
        self.closed.store(true, Ordering::Release);
        Ok(guard.take())
    }

    fn claim(&self, claim: u8) -> bool {
        let before = self.claim.compare_exchange(HELD, claim, Ordering::AcqRel, Ordering::Acquire);
        before.is_ok() || before == Err(claim)
    }

    /// `may_pass_on` is asked last, when only the lender is left to call.
    #[inline]
    fn end(
        &self,
        mut state: Box<ConnectionState>,
        lender: Option<Arc<dyn Lender>>,
        may_pass_on: impl FnOnce() -> bool,
    ) -> Result<()> {
        state.session.flag_results_closed();
        let mut loss = None;
        if state.session.may_have_transaction() && self.claim.load(Ordering::Acquire) != ABORTED {
            if let Some(lender) = &lender {
                state.session.set_network_timeout(lender.reset_timeout());
            }
            let asked = catch_unwind(AssertUnwindSafe(|| state.session.unexpected_loss()));
            loss = asked.unwrap_or_else(|_| Some(panicked()));
        }
        if let Some(lender) = lender {
            self.give_back(state, &*lender, may_pass_on);
        }
        loss.map_or(Ok(()), Err)
    }

    #[inline]
    fn give_back(
        &self,
        mut state: Box<ConnectionState>,
        lender: &dyn Lender,
        may_pass_on: impl FnOnce() -> bool,
    ) {
        let limit = lender.reset_timeout();
        let outcome = match self.claim.load(Ordering::Acquire) {
            ABORTED => Err(Reason::Abort.error()),
            _ => catch_unwind(AssertUnwindSafe(|| state.reset(limit)))
                .unwrap_or_else(|_| Err(panicked())),
        };
        let failure = match outcome {
            Ok(()) => (!may_pass_on()).then(|| Reason::Abort.error()),
            Err(error) => Some(error),
        };
        if failure.is_none() && state.notices.is_empty() && state.session.log.is_empty() {
            lender.returned(Ok(Physical(state)));
        } else {
            give_back_and_report(state, lender, failure);
        }
    }

    /// Closes without waiting: what may block happens on another thread.
    pub fn abort(self: &Arc<Self>) {
        if !self.claim(ABORTED) {
            return;
        }
        let was_closed = self.closed.swap(true, Ordering::AcqRel);
        self.interrupter().abort();
        if was_closed {
            return;
        }
        match self.state.try_lock() {
            Ok(mut guard) => guard.iter_mut().for_each(|state| state.session.flag_results_closed()),
            Err(TryLockError::WouldBlock | TryLockError::Poisoned(_)) => {}
        }
        let shared = Arc::clone(self);
        if std::thread::Builder::new()
            .name("odbridge-abort".into())
            .spawn(crate::odbc::exit::awaited(move || drop(shared.close())))
            .is_err()
        {
            drop(self.close());
        }
    }
}

impl Drop for Shared {
    #[inline]
    fn drop(&mut self) {
        let state = self.state.get_mut().unwrap_or_else(PoisonError::into_inner).take();
        let lender = self.ties.get_mut().unwrap_or_else(PoisonError::into_inner).lender.take();
        // Nothing else has a handle, so nothing can abort now.
        if let Some(Err(loss)) = state.map(|state| self.end(state, lender, || true)) {
            log::warn!("a connection was dropped: {loss}");
        }
    }
}

/// Apart from `give_back`, so that a return with nothing to report does not pay for it.
#[inline(never)]
fn give_back_and_report(
    mut state: Box<ConnectionState>,
    lender: &dyn Lender,
    failure: Option<SqlError>,
) {
    let notices = std::mem::take(&mut state.notices);
    let mut messages = std::mem::take(&mut state.session.log);
    lender.returned(match failure {
        None => Ok(Physical(state)),
        Some(error) => {
            state.session.set_network_timeout(lender.reset_timeout());
            messages.extend(state.session.close());
            Err(error)
        }
    });
    // Only now, since a listener or a logger may wait for the connection to come back.
    notices.into_iter().for_each(|notice| notice.deliver(lender));
    write_to_log(messages);
}

fn write_to_log(messages: Vec<String>) {
    for message in messages {
        log::debug!("{message}");
    }
}

#[cold]
fn panicked() -> SqlError {
    SqlError::new(state::CONNECTION_LOST, "a panic in a call closed the connection")
}

#[cold]
pub(super) fn closed() -> SqlError {
    SqlError::new(state::CONNECTION_CLOSED, "the connection is closed")
}

#[cold]
pub(super) fn lent() -> SqlError {
    let message = "the connection cannot be used inside the function to which its handle is lent";
    SqlError::new(state::WRONG_SEQUENCE, message)
}
