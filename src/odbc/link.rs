//! Runs a connection's blocking calls, on a worker thread when they must be given up in time.
//!
//! SQLCancel cannot free a call that waits on a silent socket. So under a time limit the call runs
//! on a worker and is abandoned on expiry. Handles and buffers are then released through the same
//! queue, which the worker reaches only once that call has returned.

pub(super) mod fork;

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use odbc_api::sys::SQLFreeHandle;

use super::attributes::Attribute;
use super::exit;
use super::handle::{Raw, caught};
use crate::error::{Result, SqlError, state};
use fork::Birthplace;

/// How long a hurried call may still take.
const PATIENCE: Duration = Duration::from_millis(200);

type Job = Box<dyn FnOnce() + Send>;

/// Owns a connection handle. Each statement keeps its link alive.
pub(super) struct Link {
    pub raw: Raw,
    /// The connection's own environment, if it has one.
    environment: Option<Raw>,
    /// The driver may read these for as long as the handle lives.
    pub attributes: Vec<Attribute>,
    /// Milliseconds, or 0 for no limit.
    limit: AtomicU64,
    abandoned: AtomicBool,
    birthplace: Birthplace,
    /// Set from another thread, to stop waiting for the worker long before the limit.
    pub hurry: Arc<AtomicBool>,
    worker: Mutex<Option<Sender<(Job, exit::Hold)>>>,
}

impl Link {
    pub fn new(raw: Raw, environment: Option<Raw>, attributes: Vec<Attribute>) -> Self {
        Self {
            raw,
            environment,
            attributes,
            limit: 0.into(),
            abandoned: false.into(),
            birthplace: Birthplace::here(),
            hurry: Arc::default(),
            worker: Mutex::new(None),
        }
    }

    pub fn limit(&self) -> Duration {
        Duration::from_millis(self.limit.load(Ordering::Relaxed))
    }

    pub fn set_limit(&self, limit: Duration) {
        let milliseconds = u64::try_from(limit.as_nanos().div_ceil(1_000_000)).unwrap_or(u64::MAX);
        self.limit.store(milliseconds, Ordering::Relaxed);
    }

    /// A child of `fork` shares the socket with its parent, and so leaves the handle alone too.
    #[inline]
    pub fn is_abandoned(&self) -> bool {
        self.abandoned.load(Ordering::Acquire) || self.birthplace.is_elsewhere()
    }

    /// Fails once a call was abandoned: another call would wait behind it.
    #[inline]
    pub fn ensure_usable(&self) -> Result<()> {
        if self.is_abandoned() { Err(self.expired()) } else { Ok(()) }
    }

    /// Runs a call that may wait for the server.
    #[inline]
    pub fn call<T: Send + 'static>(&self, call: impl FnOnce() -> T + Send + 'static) -> Result<T> {
        self.ensure_usable()?;
        if self.limit.load(Ordering::Relaxed) == 0 { Ok(call()) } else { self.call_on_worker(call) }
    }

    #[cold]
    fn call_on_worker<T: Send + 'static>(
        &self,
        call: impl FnOnce() -> T + Send + 'static,
    ) -> Result<T> {
        let slot = Arc::new(Mutex::new(None));
        let answer = Arc::clone(&slot);
        self.wait_for(Box::new(move || {
            let value = call();
            *answer.lock().unwrap_or_else(PoisonError::into_inner) = Some(value);
        }))?;
        let value = slot.lock().unwrap_or_else(PoisonError::into_inner).take();
        value.ok_or_else(|| self.expired())
    }

    /// Not generic, so that the channel is compiled once.
    fn wait_for(&self, job: Job) -> Result<()> {
        let (reply, answer) = mpsc::sync_channel(1);
        self.queue(Box::new(move || {
            job();
            let _ = reply.send(());
        }))?;
        let (started, limit) = (Instant::now(), self.limit());
        loop {
            let hurried = self.hurry.load(Ordering::Relaxed);
            match answer.recv_timeout(limit.saturating_sub(started.elapsed()).min(PATIENCE)) {
                Ok(()) => return Ok(()),
                Err(RecvTimeoutError::Timeout) if !hurried && started.elapsed() < limit => {}
                Err(_) => {
                    self.abandoned.store(true, Ordering::Release);
                    return Err(self.expired());
                }
            }
        }
    }

    /// Releases something: now, or after the abandoned call has returned.
    pub fn release(&self, job: impl FnOnce() + Send + 'static) {
        if self.birthplace.is_elsewhere() {
            // Freeing it would end the parent's statement or session.
            return std::mem::forget(job);
        }
        // If it runs out of time, the connection's next call says so.
        let _ = if self.is_abandoned() { self.queue(Box::new(job)) } else { self.call(job) };
    }

    fn queue(&self, job: Job) -> Result<()> {
        let mut worker = self.worker.lock().unwrap_or_else(PoisonError::into_inner);
        let sender = match &mut *worker {
            Some(sender) => sender,
            none => {
                let (sender, jobs) = mpsc::channel::<(Job, exit::Hold)>();
                std::thread::Builder::new()
                    .name("odbridge-call".into())
                    .spawn(move || jobs.into_iter().for_each(|(job, _hold)| job()))
                    .map_err(|cause| {
                        SqlError::new(state::GENERAL, "cannot start a thread to time the call")
                            .with_cause(cause)
                    })?;
                none.insert(sender)
            }
        };
        sender.send((job, exit::Hold::new())).map_err(|mpsc::SendError((unsent, _hold))| {
            // The job may own buffers that a driver still points to.
            std::mem::forget(unsent);
            SqlError::new(state::CONNECTION_LOST, "the connection's worker thread has ended")
        })
    }

    #[cold]
    fn expired(&self) -> SqlError {
        if self.birthplace.is_elsewhere() {
            let message = "the connection was opened before a fork, and stays with the parent";
            return SqlError::new(state::CONNECTION_LOST, message);
        }
        SqlError::new(state::CONNECTION_LOST, "timeout: the server did not answer in time")
    }
}

impl Drop for Link {
    fn drop(&mut self) {
        let (raw, attributes) = (self.raw, std::mem::take(&mut self.attributes));
        let environment = self.environment;
        self.release(move || {
            let mut handle = raw.borrow_connection();
            // On a handle that never connected, these just fail.
            if caught("SQLDisconnect", || handle.disconnect()).is_err() {
                caught("SQLEndTran", || handle.rollback());
                caught("SQLDisconnect", || handle.disconnect());
            }
            for owned in std::iter::once(raw).chain(environment) {
                // SAFETY: each statement held this link, so all are freed or queued ahead of this
                // job. Nothing uses either handle afterwards.
                let _ = unsafe { SQLFreeHandle(owned.kind, owned.handle) };
            }
            drop(attributes);
        });
        if self.birthplace.is_elsewhere() {
            // The worker is not in this process, and may have been copied holding its queue's lock.
            std::mem::forget(std::mem::take(&mut self.worker));
        } else if self.worker.get_mut().is_ok_and(|worker| worker.is_some()) {
            // The worker ends after this job, and a driver's library may clean up after it.
            drop(self.queue(Box::new(exit::awaited(|| ()))));
        }
    }
}
