//! Makes the process's exit wait for the bridge's own threads.
//!
//! `exit` runs handlers and library destructors while other threads go on, and one of those that is
//! inside a driver then uses what they have freed. So such a thread has a [`Hold`], and a handler
//! that runs before the libraries' waits until no hold is left.

#[cfg(unix)]
mod unix;

#[cfg(unix)]
pub(crate) use unix::{Hold, Target, has_begun};

#[cfg(not(unix))]
pub(crate) use elsewhere::{Hold, Target, has_begun};

/// Wraps the last or only work of a thread. The exit waits from now until that thread has ended.
pub(crate) fn awaited(work: impl FnOnce() + Send) -> impl FnOnce() + Send {
    let hold = Hold::new();
    move || {
        hold.keep_until_thread_ends();
        work();
    }
}

/// Windows ends the other threads before it unloads a library.
#[cfg(not(unix))]
mod elsewhere {
    pub(crate) struct Hold;

    impl Hold {
        pub fn new() -> Self {
            Self
        }

        pub fn keep_until_thread_ends(self) {}
    }

    pub(crate) struct Target;

    impl Target {
        pub fn of(_connection_string: &str) -> Self {
            Self
        }

        pub fn note_attempt(self, _outcome: odbc_api::sys::SqlReturn) {}
    }

    pub(crate) fn has_begun() -> bool {
        false
    }
}
