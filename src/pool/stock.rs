//! A pool's slots and its queue, and the decisions that match the one to the other.
//!
//! The pool's lock is taken before a slot's. Under it nothing talks to a server, or logs.

use std::collections::VecDeque;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::SyncSender;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Duration;

use super::slot::{Contents, Health, Moment, NEVER, Phase, Signals, Slot, now};
use super::{PoolOptions, PoolStatistics};
use crate::error::{SqlError, state};
use crate::jdbc::Physical;
use crate::source::DataSource;

/// Once a connection has succeeded, so many may be opened at once.
const PARALLEL_CONNECTS: usize = 4;
/// Milliseconds after which a waiter no longer counts on a validation that is under way.
const SLOW_VALIDATION: u64 = 250;

pub(super) struct Stock {
    pub source: Box<dyn DataSource>,
    pub signals: Arc<Signals>,
    /// Filled from the front.
    slots: Box<[OnceLock<Arc<Slot>>]>,
    /// The last borrower that queued found every possible connection lent.
    pub exhausted: AtomicBool,
    state: Mutex<State>,
    /// An errand has ended, or the keeper must get up earlier.
    pub changed: Condvar,
}

#[derive(Default)]
pub(super) struct State {
    pub queue: VecDeque<Waiter>,
    /// Numbers waiters and attempts to connect.
    serial: u64,
    /// Only the counts that the slots do not hold.
    pub counts: PoolStatistics,
    /// The size to keep.
    pub floor: usize,
    /// The pool's threads that are running.
    pub threads: usize,
    pub last_connect_error: Option<SqlError>,
    /// Milliseconds between attempts to connect; zero if the last one succeeded.
    pub back_off: u64,
    pub next_attempt: Moment,
    /// When the keeper will look again.
    pub alarm: Moment,
}

impl State {
    pub fn next_serial(&mut self) -> u64 {
        self.serial += 1;
        self.serial
    }
}

pub(super) struct Waiter {
    pub number: u64,
    /// Takes the index of the slot that is now the waiter's.
    pub hand: SyncSender<usize>,
}

impl Stock {
    pub fn new(source: Box<dyn DataSource>, options: PoolOptions) -> Arc<Self> {
        let floor = options.min_pool_size.max(options.initial_pool_size);
        Arc::new(Self {
            source,
            slots: (0..options.capacity()).map(|_| OnceLock::new()).collect(),
            signals: Arc::new(Signals::new(options)),
            exhausted: false.into(),
            state: Mutex::new(State { floor, alarm: NEVER, ..State::default() }),
            changed: Condvar::new(),
        })
    }

    pub fn options(&self) -> &PoolOptions {
        &self.signals.options
    }

    pub fn is_closed(&self) -> bool {
        self.signals.closed.load(Relaxed)
    }

    #[inline]
    pub fn slot(&self, index: usize) -> Option<&Arc<Slot>> {
        self.slots.get(index)?.get()
    }

    pub fn slots(&self) -> impl Iterator<Item = &Arc<Slot>> {
        self.slots.iter().map_while(OnceLock::get)
    }

    pub fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn wait<'a>(&self, state: MutexGuard<'a, State>, limit: Duration) -> MutexGuard<'a, State> {
        self.changed.wait_timeout(state, limit).unwrap_or_else(PoisonError::into_inner).0
    }

    pub fn statistics(&self, state: &State) -> PoolStatistics {
        let mut all = PoolStatistics { waiting: state.queue.len(), ..state.counts };
        for slot in self.slots() {
            let contents = slot.lock();
            all.borrows += contents.borrows;
            match contents.phase {
                Phase::Idle => all.idle += 1,
                Phase::Lent => all.active += 1,
                Phase::Validating { .. } => all.total += 1,
                Phase::Connecting { .. } => all.connecting += 1,
                Phase::Vacant | Phase::Closing => {}
            }
        }
        all.total += all.idle + all.active;
        all
    }

    /// Has the keeper balance the pool at `time`, or earlier.
    pub fn set_alarm(&self, state: &mut State, time: Moment) {
        if time < state.alarm {
            state.alarm = time;
            self.changed.notify_all();
        }
    }

    /// Gives an idle connection to the borrower who has waited longest, if there is one.
    pub fn hand_over(&self, state: &mut State, slot: &Slot, contents: &mut Contents) -> bool {
        while let Some(waiter) = state.queue.pop_front() {
            self.signals.queued.store(!state.queue.is_empty(), Relaxed);
            if waiter.hand.try_send(slot.index).is_ok() {
                contents.phase = Phase::Lent;
                return true;
            }
        }
        false
    }

    pub fn take_back(self: &Arc<Self>, slot: &Slot, physical: Physical) {
        let mut state = self.lock();
        if self.is_closed() {
            state.counts.retired += 1;
            slot.lock().phase = Phase::Vacant;
            drop(state);
            return self.signals.disconnect(physical);
        }
        let mut contents = slot.lock();
        (contents.phase, contents.physical) = (Phase::Idle, Some(physical));
        let fresh = self.signals.health(&contents, now()) == Health::Fresh;
        if !(fresh && self.hand_over(&mut state, slot, &mut contents)) {
            drop(contents);
            self.balance(&mut state);
        }
    }

    /// The slot's connection has failed, and is closed.
    pub fn evict(self: &Arc<Self>, slot: &Slot, error: &SqlError) {
        // An abort says nothing about the server.
        let is_loss = error.sql_state() != state::CONNECTION_CLOSED;
        if is_loss {
            self.signals.losses.fetch_add(1, Relaxed);
        }
        let mut state = self.lock();
        state.counts.evicted += 1;
        slot.lock().phase = Phase::Vacant;
        self.balance(&mut state);
        drop(state);
        // Only now, since a logger may borrow from the pool.
        if is_loss {
            log::warn!("pool {:?} let go of a connection: {error}", self.options().name);
        }
    }

    /// Serves the queue from the idle connections, and starts the errands that the pool needs.
    pub fn balance(self: &Arc<Self>, state: &mut State) {
        self.signals.queued.store(!state.queue.is_empty(), Relaxed);
        let now = now();
        let (mut size, mut lent, mut connecting, mut validating) = (0, 0, 0, 0);
        let mut stale = Vec::new();
        for slot in self.slots() {
            let mut contents = slot.lock();
            if contents.phase == Phase::Idle {
                match self.signals.health(&contents, now) {
                    Health::Fresh => _ = self.hand_over(state, slot, &mut contents),
                    Health::Stale => stale.push(slot),
                    Health::Suspect => self.start_validating(state, slot, &mut contents),
                    Health::Expired => self.start_closing(state, slot, &mut contents),
                }
            }
            match contents.phase {
                Phase::Vacant | Phase::Closing => continue,
                Phase::Lent => lent += 1,
                Phase::Connecting { deadline, .. } => {
                    connecting += 1;
                    self.set_alarm(state, deadline);
                }
                Phase::Validating { since } if now < since + SLOW_VALIDATION => {
                    validating += 1;
                    self.set_alarm(state, since + SLOW_VALIDATION);
                }
                Phase::Idle | Phase::Validating { .. } => {}
            }
            size += 1;
        }
        self.exhausted.store(lent == self.slots.len(), Relaxed);

        let mut unserved = state.queue.len().saturating_sub(validating);
        for slot in stale {
            let mut contents = slot.lock();
            if unserved > 0 && contents.phase == Phase::Idle {
                self.start_validating(state, slot, &mut contents);
                self.set_alarm(state, now + SLOW_VALIDATION);
                unserved -= 1;
            }
        }
        let wanted = unserved.saturating_sub(connecting).max(state.floor.saturating_sub(size));
        if wanted > 0 && size < self.slots.len() && !self.is_closed() {
            self.grow(state, wanted, connecting);
        }
    }

    /// Until the server has accepted a login, and after it has refused one, tries one at a time.
    fn grow(self: &Arc<Self>, state: &mut State, wanted: usize, connecting: usize) {
        if now() < state.next_attempt {
            return self.set_alarm(state, state.next_attempt);
        }
        let trusted = state.back_off == 0 && state.counts.opened > 0;
        let at_once = if trusted { PARALLEL_CONNECTS } else { 1 };
        let allowed = at_once.saturating_sub(connecting);
        let places = self.slots.iter().enumerate();
        let slots = places.map(|(index, place)| place.get_or_init(|| Slot::new(index, self)));
        let vacant = slots.filter(|slot| slot.lock().phase == Phase::Vacant);
        for slot in vacant.take(wanted.min(allowed)) {
            self.start_connecting(state, slot);
        }
    }
}
