//! The place of one connection. While nobody waits, a borrow and a return touch only their slot.

use std::panic::Location;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::thread::Thread;
use std::time::Duration;

use super::PoolOptions;
use super::stock::Stock;
use crate::error::{Result, SqlError};
use crate::jdbc::{Connection, Lender, Physical};
pub(super) use crate::odbc::coarse_milliseconds as now;

/// A reading of the coarse clock.
pub(super) type Moment = u64;

pub(super) const NEVER: Moment = Moment::MAX;

pub(super) fn milliseconds(time: Duration) -> u64 {
    u64::try_from(time.as_nanos().div_ceil(1_000_000)).unwrap_or(u64::MAX)
}

/// When a limit runs out. One of zero never does.
pub(super) fn after(start: Moment, limit: Duration) -> Moment {
    if limit.is_zero() { NEVER } else { start.saturating_add(milliseconds(limit)) }
}

/// What slots know of their pool without taking its lock.
///
/// Whoever raises `queued` or `closed` then visits each slot, and a slot reads them under its own
/// lock. So a returned connection either sees the flag or is seen by the visit.
#[repr(align(128))]
pub(super) struct Signals {
    pub options: PoolOptions,
    validate_after: u64,
    pub queued: AtomicBool,
    pub closed: AtomicBool,
    /// Counts lost connections. One that has not answered since the last loss is suspect.
    pub losses: AtomicU64,
}

impl Signals {
    pub fn new(options: PoolOptions) -> Self {
        let validate_after = milliseconds(options.validate_after);
        let (queued, closed, losses) = Default::default();
        Self { options, validate_after, queued, closed, losses }
    }

    #[inline]
    pub fn health(&self, contents: &Contents, now: Moment) -> Health {
        if now >= contents.expires || self.closed.load(Relaxed) {
            Health::Expired
        } else if contents.losses_seen != self.losses.load(Relaxed) {
            Health::Suspect
        } else if now.saturating_sub(contents.trusted) >= self.validate_after {
            Health::Stale
        } else {
            Health::Fresh
        }
    }

    /// Waits for the server no longer than the validation timeout.
    pub fn disconnect(&self, mut physical: Physical) {
        physical.session().set_network_timeout(self.options.validation_timeout);
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Health {
    Fresh,
    /// To be validated when it is needed.
    Stale,
    /// To be validated now.
    Suspect,
    Expired,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Phase {
    #[default]
    Vacant,
    Connecting {
        attempt: u64,
        deadline: Moment,
    },
    Idle,
    Lent,
    Validating {
        since: Moment,
    },
    Closing,
}

#[derive(Default)]
pub(super) struct Contents {
    pub phase: Phase,
    /// Present while idle, and until the thread that was given the slot takes it.
    pub physical: Option<Physical>,
    pub expires: Moment,
    pub idle_since: Moment,
    /// When it was last returned or validated.
    pub trusted: Moment,
    pub losses_seen: u64,
    pub borrows: u64,
    /// Kept only if the pool looks for leaks, and until it has reported this one.
    pub loan: Option<Loan>,
}

pub(super) type Caller = &'static Location<'static>;

pub(super) struct Loan {
    pub overdue: Moment,
    pub caller: Caller,
    pub thread: Thread,
}

/// Aligned, so that threads which use different slots share no cache line.
#[repr(align(128))]
pub(super) struct Slot {
    pub index: usize,
    contents: Mutex<Contents>,
    signals: Arc<Signals>,
    stock: Weak<Stock>,
}

impl Slot {
    pub fn new(index: usize, stock: &Arc<Stock>) -> Arc<Self> {
        let (signals, stock) = (Arc::clone(&stock.signals), Arc::downgrade(stock));
        Arc::new(Self { index, contents: Mutex::default(), signals, stock })
    }

    #[inline]
    pub fn lock(&self) -> MutexGuard<'_, Contents> {
        self.contents.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Lends the connection if it is idle and needs no validation.
    #[inline]
    pub fn lend_if_fresh(self: &Arc<Self>, now: Moment, caller: Caller) -> Option<Connection> {
        let contents = self.contents.try_lock().ok()?;
        if contents.phase != Phase::Idle || self.signals.health(&contents, now) != Health::Fresh {
            return None;
        }
        self.lend(contents, caller)
    }

    #[inline]
    pub fn lend(
        self: &Arc<Self>,
        mut contents: MutexGuard<'_, Contents>,
        caller: Caller,
    ) -> Option<Connection> {
        let physical = contents.physical.take()?;
        contents.phase = Phase::Lent;
        contents.borrows += 1;
        let threshold = self.signals.options.leak_threshold;
        if !threshold.is_zero() {
            let (overdue, thread) = (after(now(), threshold), std::thread::current());
            contents.loan = Some(Loan { overdue, caller, thread });
        }
        drop(contents);
        Some(physical.lend(Arc::clone(self) as Arc<dyn Lender>))
    }

    /// A return that the pool must hear of. The slot stays lent meanwhile, so nobody overtakes.
    #[inline(never)]
    fn report(&self, physical: Result<Physical>) {
        match (self.stock.upgrade(), physical) {
            (Some(stock), Ok(physical)) => stock.take_back(self, physical),
            (Some(stock), Err(error)) => stock.evict(self, &error),
            (None, Ok(physical)) => self.signals.disconnect(physical),
            (None, Err(_)) => {}
        }
    }
}

impl Lender for Slot {
    fn returned(&self, physical: Result<Physical>) {
        let now = now();
        let mut contents = self.lock();
        (contents.idle_since, contents.trusted, contents.loan) = (now, now, None);
        let in_order = matches!(self.signals.health(&contents, now), Health::Fresh | Health::Stale);
        match physical {
            Ok(physical) if in_order && !self.signals.queued.load(Relaxed) => {
                (contents.phase, contents.physical) = (Phase::Idle, Some(physical));
            }
            physical => {
                drop(contents);
                self.report(physical);
            }
        }
    }

    fn reset_timeout(&self) -> Duration {
        self.signals.options.validation_timeout
    }

    fn failed(&self, _error: &SqlError) {
        self.signals.losses.fetch_add(1, Relaxed);
    }
}
