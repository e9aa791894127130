//! The thread that keeps a pool's times. It never calls a driver.

use std::sync::Arc;
use std::time::Duration;

use super::slot::{Loan, Moment, Phase, after, now};
use super::stock::{State, Stock};
use crate::error::{SqlError, state};
use crate::odbc::exit;

impl Stock {
    /// Runs until the pool is closed.
    pub fn keep(self: &Arc<Self>) {
        let cycle = self.options().property_cycle;
        let mut next_cycle = after(now(), cycle);
        let mut state = self.lock();
        while !self.is_closed() {
            if now() >= next_cycle {
                self.review_idle(&mut state);
                next_cycle = after(now(), cycle);
            }
            state.alarm = next_cycle;
            self.give_up_late_attempts(&mut state);
            self.balance(&mut state);
            let leaks = self.find_leaks(&mut state);
            if !leaks.is_empty() {
                drop(state);
                leaks.iter().for_each(|loan| self.report_leak(loan));
                state = self.lock();
            }
            while !self.is_closed() && now() < state.alarm {
                let left = Duration::from_millis(state.alarm.saturating_sub(now()));
                state = self.wait(state, left);
            }
        }
        // This thread may be the one to drop the data source, and connections with it.
        exit::Hold::new().keep_until_thread_ends();
    }

    /// Closes the connections that nobody needs, and validates those not heard from for a cycle.
    fn review_idle(self: &Arc<Self>, state: &mut State) {
        let (options, now) = (self.options(), now());
        let mut spare = self.statistics(state).total.saturating_sub(state.floor);
        for slot in self.slots() {
            let mut contents = slot.lock();
            if contents.phase != Phase::Idle {
                continue;
            }
            let unneeded = spare > 0 && now >= after(contents.idle_since, options.max_idle_time);
            if unneeded || now >= contents.expires {
                spare = spare.saturating_sub(1);
                self.start_closing(state, slot, &mut contents);
            } else if now >= after(contents.trusted, options.property_cycle / 2) {
                self.start_validating(state, slot, &mut contents);
            }
        }
    }

    fn give_up_late_attempts(&self, state: &mut State) {
        for slot in self.slots() {
            let mut contents = slot.lock();
            if matches!(contents.phase, Phase::Connecting { deadline, .. } if now() >= deadline) {
                contents.phase = Phase::Vacant;
                let limit = self.options().connect_timeout;
                let message = format!("no connection within the connect_timeout of {limit:?}");
                self.note_connect_failure(state, SqlError::new(state::TIMEOUT, message));
            }
        }
    }

    fn find_leaks(&self, state: &mut State) -> Vec<Loan> {
        let (now, mut leaks) = (now(), Vec::new());
        // No loan that is yet to be made can be overdue earlier.
        let mut next: Moment = after(now, self.options().leak_threshold);
        for slot in self.slots() {
            let loan = &mut slot.lock().loan;
            leaks.extend(loan.take_if(|loan| now >= loan.overdue));
            next = loan.as_ref().map_or(next, |loan| next.min(loan.overdue));
        }
        state.counts.leaks += leaks.len() as u64;
        self.set_alarm(state, next);
        leaks
    }

    fn report_leak(&self, Loan { caller, thread, .. }: &Loan) {
        let (name, threshold) = (&self.options().name, self.options().leak_threshold);
        let thread = thread.name().map_or_else(|| format!("{:?}", thread.id()), str::to_owned);
        log::warn!(
            "pool {name:?} may have a leak: the connection borrowed at {caller} on thread \
             {thread} has not come back after {threshold:?}"
        );
    }
}
