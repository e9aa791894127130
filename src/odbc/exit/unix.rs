//! The exit handler, and what keeps it ahead of the libraries' own.
//!
//! Handlers run in reverse order of registration, and libraries register theirs during a first
//! connect. So ours is registered again after one. That is too late for an exit in the middle of
//! it, but `exit` destroys its thread's locals before it runs any handler, and one of those
//! registers ours again too.
//!
//! The handler uses only atomics, since a child of `fork` may inherit a lock that is held.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::ffi::c_void;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize};
use std::sync::{LazyLock, Mutex, Once, PoisonError};
use std::time::{Duration, Instant};

use odbc_api::sys::SqlReturn;

use crate::odbc::link::fork::Birthplace;

/// How long an exit waits in all. A call to a silent server may never return.
const PATIENCE: Duration = Duration::from_secs(2);
const PAUSE: Duration = Duration::from_millis(1);
/// A registration cannot be withdrawn and takes memory, so each cause has a limit.
const MOST_REGISTRATIONS: usize = 1024;

static HOLDS: AtomicUsize = AtomicUsize::new(0);
static EXITING: AtomicBool = AtomicBool::new(false);
/// The handler has not run since it was last registered.
static REGISTERED: AtomicBool = AtomicBool::new(false);
static MICROSECONDS_WAITED: AtomicU64 = AtomicU64::new(0);
static FIRST_HOLD: Once = Once::new();

/// Whether the handler has run, after which no thread should start on its own account.
pub(crate) fn has_begun() -> bool {
    EXITING.load(SeqCst)
}

/// Keeps the exit waiting. It is taken before work is handed to a thread, so that there is no gap.
pub(crate) struct Hold(Birthplace);

impl Hold {
    pub fn new() -> Self {
        // SAFETY: the handler only stores to atomics, which a child of any process may do.
        FIRST_HOLD.call_once(|| _ = unsafe { libc::pthread_atfork(None, None, Some(in_child)) });
        let hold = Self(Birthplace::here());
        HOLDS.fetch_add(1, SeqCst);
        // This thread may be the one to exit.
        let _ = WATCH.try_with(|_| ());
        // Also for work that a later exit handler starts: ours then runs again, right after it.
        if !REGISTERED.load(SeqCst) && has_patience() {
            register();
        }
        hold
    }

    /// Libraries clean up after a thread as it ends, in the destructors of their keys.
    pub fn keep_until_thread_ends(self) {
        let _ = WATCH.try_with(|watch| watch.hold.set(Some(self)));
    }
}

impl Drop for Hold {
    fn drop(&mut self) {
        if !self.0.is_elsewhere() {
            HOLDS.fetch_sub(1, SeqCst);
        }
    }
}

/// Where a connection goes, as a hash. Another target may bring in other libraries.
pub(crate) struct Target(u64);

impl Target {
    pub fn of(connection_string: &str) -> Self {
        Self(BuildHasherDefault::<DefaultHasher>::new().hash_one(connection_string))
    }

    /// A failure may come before a library is set up, so the first success counts as well.
    pub fn note_attempt(self, outcome: SqlReturn) {
        static SEEN: Mutex<BTreeSet<(u64, bool)>> = Mutex::new(BTreeSet::new());
        let mut seen = SEEN.lock().unwrap_or_else(PoisonError::into_inner);
        if seen.len() < MOST_REGISTRATIONS && seen.insert((self.0, outcome == SqlReturn::ERROR)) {
            register();
        }
    }
}

fn register() {
    REGISTERED.store(true, SeqCst);
    // SAFETY: the handler does not unwind, and the C library runs it before unloading this code.
    unsafe { libc::atexit(wait_for_holds) };
}

fn has_patience() -> bool {
    Duration::from_micros(MICROSECONDS_WAITED.load(SeqCst)) < PATIENCE
}

extern "C" fn wait_for_holds() {
    EXITING.store(true, SeqCst);
    REGISTERED.store(false, SeqCst);
    while HOLDS.load(SeqCst) > 0 && has_patience() {
        let started = Instant::now();
        std::thread::sleep(PAUSE);
        MICROSECONDS_WAITED.fetch_add(started.elapsed().as_micros() as u64, SeqCst);
    }
}

/// A child has none of the threads.
extern "C" fn in_child() {
    HOLDS.store(0, SeqCst);
    EXITING.store(false, SeqCst);
    MICROSECONDS_WAITED.store(0, SeqCst);
}

/// Registers the handler when a host's thread ends or calls `exit`, which it cannot tell apart.
#[derive(Default)]
struct Watch {
    is_main: Cell<bool>,
    /// Only the bridge's own threads have one.
    hold: Cell<Option<Hold>>,
}

impl Drop for Watch {
    fn drop(&mut self) {
        static THREADS: AtomicUsize = AtomicUsize::new(0);
        if let Some(hold) = self.hold.take() {
            return Parting { _hold: hold, is_last_round: false }.leave_with_key();
        }
        let is_needed = match self.is_main.get() {
            true => FIRST_HOLD.is_completed(),
            false => HOLDS.load(SeqCst) > 0 && THREADS.fetch_add(1, SeqCst) < MOST_REGISTRATIONS,
        };
        if is_needed {
            register();
        }
    }
}

thread_local! {
    static WATCH: Watch = Watch::default();
}

/// The main thread is the likeliest to exit, and may never call the bridge.
#[cfg(target_os = "linux")]
#[used]
// SAFETY: the loader calls each entry once. This one only sets a thread's local.
#[unsafe(link_section = ".init_array")]
static ON_LOAD: extern "C" fn() = {
    extern "C" fn watch_main_thread() {
        let _ = WATCH.try_with(|watch| watch.is_main.set(true));
    }
    watch_main_thread
};

/// A hold on its way through the destructors of keys, which follow those of a thread's locals.
/// They run in rounds while any key is set again, and the libraries' run in the first.
struct Parting {
    _hold: Hold,
    is_last_round: bool,
}

impl Parting {
    fn leave_with_key(self) {
        static KEY: LazyLock<Option<libc::pthread_key_t>> = LazyLock::new(|| {
            let mut key = 0;
            // SAFETY: `key` is writable, and the destructor does not unwind.
            let code = unsafe { libc::pthread_key_create(&mut key, Some(Parting::end_round)) };
            (code == 0).then_some(key)
        });
        let Some(key) = *KEY else { return };
        let value = Box::into_raw(Box::new(self));
        // SAFETY: the key is live, and owns the box unless the call fails.
        unsafe {
            if libc::pthread_setspecific(key, value.cast()) != 0 {
                drop(Box::from_raw(value));
            }
        }
    }

    unsafe extern "C" fn end_round(value: *mut c_void) {
        // SAFETY: the value is the box of `leave_with_key`, which the key has given up.
        let parting = *unsafe { Box::from_raw(value.cast::<Self>()) };
        if !parting.is_last_round {
            Self { is_last_round: true, ..parting }.leave_with_key();
        }
    }
}
