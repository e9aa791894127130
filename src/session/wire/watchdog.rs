//! The one thread that keeps every deadline. It starts on first use and never calls a driver.

use std::collections::BTreeMap;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crate::error::{Result, SqlError, state};

type Action = Box<dyn FnOnce() + Send>;

struct Schedule {
    actions: BTreeMap<(Instant, u64), Action>,
    issued: u64,
    /// The process whose thread is running: after a fork the child needs its own.
    process: Option<u32>,
    /// When the thread will look again by itself.
    wakes: Option<Instant>,
}

static SCHEDULE: Mutex<Schedule> =
    Mutex::new(Schedule { actions: BTreeMap::new(), issued: 0, process: None, wakes: None });
static CHANGED: Condvar = Condvar::new();

fn lock() -> MutexGuard<'static, Schedule> {
    SCHEDULE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Withdraws its action when dropped.
pub(in crate::session) struct Deadline((Instant, u64));

impl Drop for Deadline {
    fn drop(&mut self) {
        let withdrawn = lock().actions.remove(&self.0);
        drop(withdrawn);
    }
}

/// Runs `action`, which must not block, after `delay`. `None` if that time never comes.
pub(in crate::session) fn schedule(delay: Duration, action: Action) -> Result<Option<Deadline>> {
    let Some(due) = Instant::now().checked_add(delay) else { return Ok(None) };
    let mut schedule = lock();
    let process = Some(std::process::id());
    if schedule.process != process {
        // A parent's deadlines would cancel its statements from here.
        std::mem::forget(std::mem::take(&mut schedule.actions));
        std::thread::Builder::new().name("odbridge-watchdog".into()).spawn(watch).map_err(
            |cause| {
                SqlError::new(state::GENERAL, "cannot start the thread that keeps timeouts")
                    .with_cause(cause)
            },
        )?;
        schedule.process = process;
    }
    schedule.issued += 1;
    let key = (due, schedule.issued);
    schedule.actions.insert(key, action);
    if schedule.wakes.is_none_or(|wakes| due < wakes) {
        schedule.wakes = Some(due);
        CHANGED.notify_one();
    }
    Ok(Some(Deadline(key)))
}

fn watch() {
    let mut schedule = lock();
    loop {
        let now = Instant::now();
        if let Some(entry) = schedule.actions.first_entry().filter(|entry| entry.key().0 <= now) {
            let action = entry.remove();
            drop(schedule);
            action();
            schedule = lock();
            continue;
        }
        // Sleeping on to a withdrawn deadline spares the statements before it a wake-up each.
        let first = schedule.actions.first_key_value().map(|(key, _)| key.0);
        schedule.wakes = first.or(schedule.wakes.filter(|wakes| *wakes > now));
        schedule = match schedule.wakes {
            Some(wakes) => {
                CHANGED
                    .wait_timeout(schedule, wakes - now)
                    .unwrap_or_else(PoisonError::into_inner)
                    .0
            }
            None => CHANGED.wait(schedule).unwrap_or_else(PoisonError::into_inner),
        };
    }
}
