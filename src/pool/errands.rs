//! Connecting, validating and disconnecting. Each runs on a thread of its own, so a borrower only
//! ever waits in the queue, and one silent socket holds up nothing else.

use std::hash::{BuildHasher, RandomState};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use super::slot::{Contents, Phase, Slot, after, now};
use super::stock::{State, Stock};
use crate::error::{Result, SqlError, state};
use crate::jdbc::{Physical, without_panic};
use crate::odbc::exit;

/// Milliseconds between failed attempts to connect, which double from the one to the other.
const FIRST_BACK_OFF: u64 = 25;
const LONGEST_BACK_OFF: u64 = 1000;

fn random() -> u32 {
    RandomState::new().hash_one(()) as u32
}

impl Stock {
    /// Starts a thread that closing the pool waits for. If it cannot, the keeper tries again.
    pub fn spawn(
        self: &Arc<Self>,
        state: &mut State,
        work: impl FnOnce(&Arc<Self>) + Send + 'static,
    ) -> Result<()> {
        let stock = Arc::clone(self);
        let started = std::thread::Builder::new().name("odbridge-pool".into()).spawn(move || {
            work(&stock);
            stock.lock().threads -= 1;
            stock.changed.notify_all();
        });
        if let Err(cause) = started {
            self.set_alarm(state, now() + LONGEST_BACK_OFF);
            let error = SqlError::new(state::GENERAL, "cannot start a thread for the pool");
            return Err(error.with_cause(cause));
        }
        state.threads += 1;
        Ok(())
    }

    /// Starts a thread that calls the driver. Once the process is exiting, does so only for a
    /// caller who waits, such as an exit handler of the host's. Returns whether it started.
    fn start_errand(
        self: &Arc<Self>,
        state: &mut State,
        errand: impl FnOnce(&Arc<Self>) + Send + 'static,
    ) -> Result<bool> {
        // Taken first: either the exit sees the hold, or this sees the exit.
        let hold = exit::Hold::new();
        let is_starting = state.counts.opened < self.options().initial_pool_size as u64;
        if exit::has_begun() && state.queue.is_empty() && !is_starting && !self.is_closed() {
            return Ok(false);
        }
        let work = move |stock: &Arc<Self>| {
            hold.keep_until_thread_ends();
            errand(stock);
        };
        self.spawn(state, work).map(|()| true)
    }

    pub fn start_connecting(self: &Arc<Self>, state: &mut State, slot: &Arc<Slot>) {
        let deadline = after(now(), self.options().connect_timeout);
        let phase = Phase::Connecting { attempt: state.next_serial(), deadline };
        let place = Arc::clone(slot);
        match self.start_errand(state, move |stock| stock.connect(&place, phase)) {
            Ok(true) => slot.lock().phase = phase,
            Ok(false) => return,
            Err(error) => self.note_connect_failure(state, error),
        }
        self.set_alarm(state, deadline);
    }

    fn connect(self: &Arc<Self>, slot: &Slot, phase: Phase) {
        let (options, losses_seen) = (self.options(), self.signals.losses.load(Relaxed));
        let outcome = without_panic("the data source", || {
            let connection = self.source.get_connection()?;
            let mut physical = Physical::adopt(&connection, &options.set_up_sql)?;
            if let Some(count) = options.statements_per_connection() {
                physical.session().set_max_statements(count);
            }
            Ok(physical)
        });
        let failure = outcome.as_ref().err().cloned();
        self.fill(slot, phase, losses_seen, outcome);
        // Only now, since a logger may borrow from the pool.
        if let Some(error) = failure {
            log::warn!("pool {:?} cannot connect: {error}", options.name);
        }
    }

    fn fill(
        self: &Arc<Self>,
        slot: &Slot,
        phase: Phase,
        losses_seen: u64,
        outcome: Result<Physical>,
    ) {
        let options = self.options();
        let mut state = self.lock();
        let mut contents = slot.lock();
        if contents.phase != phase {
            // The keeper has given this attempt up.
            drop((contents, state));
            return outcome.into_iter().for_each(|physical| self.signals.disconnect(physical));
        }
        match outcome {
            Ok(physical) => {
                let jitter = options.max_lifetime / 10 / 1024 * (random() % 1024);
                contents.expires = after(now(), options.max_lifetime - jitter);
                contents.idle_since = now();
                state.counts.opened += 1;
                (state.back_off, state.next_attempt) = (0, 0);
                self.admit(&mut state, slot, &mut contents, physical, losses_seen);
            }
            Err(error) => {
                contents.phase = Phase::Vacant;
                self.note_connect_failure(&mut state, error);
            }
        }
        drop(contents);
        self.balance(&mut state);
    }

    pub fn note_connect_failure(&self, state: &mut State, error: SqlError) {
        state.counts.connect_failures += 1;
        state.last_connect_error = Some(error);
        state.back_off = (state.back_off * 2).clamp(FIRST_BACK_OFF, LONGEST_BACK_OFF);
        // Processes that lost the same server should not all come back in step.
        state.next_attempt = now() + state.back_off - u64::from(random()) % (state.back_off / 4);
        self.changed.notify_all();
    }

    /// The server has just answered, so a waiter gets the connection whatever the options say.
    fn admit(
        &self,
        state: &mut State,
        slot: &Slot,
        contents: &mut Contents,
        physical: Physical,
        losses_seen: u64,
    ) {
        (contents.phase, contents.physical) = (Phase::Idle, Some(physical));
        (contents.trusted, contents.losses_seen) = (now(), losses_seen);
        self.hand_over(state, slot, contents);
    }

    pub fn start_validating(
        self: &Arc<Self>,
        state: &mut State,
        slot: &Arc<Slot>,
        contents: &mut Contents,
    ) {
        let slot = Arc::clone(slot);
        if let Ok(true) = self.start_errand(state, move |stock| stock.validate(&slot)) {
            contents.phase = Phase::Validating { since: now() };
        }
    }

    fn validate(self: &Arc<Self>, slot: &Slot) {
        let Some(mut physical) = slot.lock().physical.take() else { return };
        let losses_seen = self.signals.losses.load(Relaxed);
        let limit = self.options().validation_timeout;
        if let Err(error) = without_panic("a validation", || physical.session().validate(limit)) {
            self.signals.disconnect(physical);
            return self.evict(slot, &error);
        }
        let mut state = self.lock();
        self.admit(&mut state, slot, &mut slot.lock(), physical, losses_seen);
        self.balance(&mut state);
    }

    /// The slot stays taken until the connection is gone, so the server never sees one too many.
    pub fn start_closing(
        self: &Arc<Self>,
        state: &mut State,
        slot: &Arc<Slot>,
        contents: &mut Contents,
    ) {
        let slot = Arc::clone(slot);
        let close = move |stock: &Arc<Self>| {
            let physical = slot.lock().physical.take();
            physical.into_iter().for_each(|physical| stock.signals.disconnect(physical));
            let mut state = stock.lock();
            slot.lock().phase = Phase::Vacant;
            stock.balance(&mut state);
        };
        if let Ok(true) = self.start_errand(state, close) {
            contents.phase = Phase::Closing;
            state.counts.retired += 1;
        }
    }
}
