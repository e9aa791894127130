//! Puts the process's locale back after drivers that set it while they connect.

use std::ffi::{CStr, CString};
use std::sync::{Mutex, MutexGuard, PoisonError};

struct Saved {
    /// The connections that are being made.
    keepers: usize,
    /// As it was before the first of them.
    locale: Option<CString>,
}

static SAVED: Mutex<Saved> = Mutex::new(Saved { keepers: 0, locale: None });

fn lock() -> MutexGuard<'static, Saved> {
    SAVED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Only the last one to be dropped restores the locale: a driver that is still connecting may hold
/// the name that `setlocale` gave it, which the next change frees.
pub(super) struct LocaleKeeper(());

impl LocaleKeeper {
    pub fn new() -> Self {
        let mut saved = lock();
        if saved.keepers == 0 {
            saved.locale = current();
        }
        saved.keepers += 1;
        Self(())
    }
}

impl Drop for LocaleKeeper {
    fn drop(&mut self) {
        let mut saved = lock();
        saved.keepers -= 1;
        if saved.keepers == 0
            && let Some(locale) = saved.locale.take()
            && current().as_ref() != Some(&locale)
        {
            // SAFETY: the name is terminated. No driver is connecting, and this call is made only
            // where one has just made the same.
            unsafe { libc::setlocale(libc::LC_ALL, locale.as_ptr()) };
        }
    }
}

fn current() -> Option<CString> {
    // SAFETY: a null name only asks. The answer is null, or text that lasts until the next change,
    // which C allows a host only while no other thread uses the locale.
    unsafe {
        let name = libc::setlocale(libc::LC_ALL, std::ptr::null());
        (!name.is_null()).then(|| CStr::from_ptr(name).to_owned())
    }
}
