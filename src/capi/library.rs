//! The library itself: its version and its log.

use std::ffi::{CString, c_char, c_void};
use std::sync::{Arc, LazyLock, PoisonError, RwLock};

use super::boundary::{ErrorOut, guard};
use super::reply::Context;
use super::{odbridge_release_callback, odbridge_status};
use crate::SqlError;
use crate::error::state;

/// Level of the log: something failed.
pub const ODBRIDGE_LOG_ERROR: i32 = 1;
/// Level of the log: something that no call could report, such as a pool's leak or eviction.
pub const ODBRIDGE_LOG_WARNING: i32 = 2;
/// Level of the log: a notable event.
pub const ODBRIDGE_LOG_INFO: i32 = 3;
/// Level of the log: the library's steps.
pub const ODBRIDGE_LOG_DEBUG: i32 = 4;

/// Hears a message, which is valid during the call and never holds a password. It may run on any
/// thread, and on several at once. It must not call the library, and must return normally.
pub type odbridge_log_callback =
    Option<unsafe extern "C" fn(context: *mut c_void, level: i32, message: *const c_char)>;

type Sink = (unsafe extern "C" fn(*mut c_void, i32, *const c_char), Context);

struct Logger(RwLock<Option<Arc<Sink>>>);

static LOGGER: Logger = Logger(RwLock::new(None));
static INSTALLED: LazyLock<bool> = LazyLock::new(|| log::set_logger(&LOGGER).is_ok());

impl log::Log for Logger {
    fn enabled(&self, about: &log::Metadata<'_>) -> bool {
        about.target().starts_with("odbridge")
    }

    fn log(&self, record: &log::Record<'_>) {
        let sink = self.0.read().unwrap_or_else(PoisonError::into_inner).clone();
        if let Some((callback, context)) =
            sink.as_deref().filter(|_| self.enabled(record.metadata()))
        {
            let text = record.args().to_string().replace('\0', "\\0");
            let message = CString::new(text).unwrap_or_default();
            // SAFETY: the promise of whoever set the callback, and the message outlives the call.
            unsafe { callback(context.pointer(), record.level() as i32, message.as_ptr()) }
        }
    }

    fn flush(&self) {}
}

/// Sends the process's messages up to `level`, an `ODBRIDGE_LOG_` constant, to `callback`, in place
/// of the one before. A NULL `callback` ends the logging.
///
/// # Safety
/// Any threads may call `callback` with `context` until `release` is called.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn odbridge_set_log_callback(
    level: i32,
    callback: odbridge_log_callback,
    context: *mut c_void,
    release: odbridge_release_callback,
    error: ErrorOut,
) -> odbridge_status {
    // SAFETY: the caller's promise.
    let context = unsafe { Context::new(context, release) };
    guard(error, || {
        let found = log::Level::iter().find(|known| *known as i32 == level);
        let level = found.ok_or_else(|| {
            SqlError::invalid_argument(format!("{level} is not a level of the log"))
        })?;
        if !*INSTALLED {
            return Err(SqlError::new(
                state::GENERAL,
                "the program has a Rust logger, which gets the messages",
            ));
        }
        log::set_max_level(callback.map_or(log::LevelFilter::Off, |_| level.to_level_filter()));
        let sink = callback.map(|callback| Arc::new((callback, context)));
        // Releasing the old context is the user's code, so it runs outside the lock.
        let _replaced =
            std::mem::replace(&mut *LOGGER.0.write().unwrap_or_else(PoisonError::into_inner), sink);
        Ok(())
    })
}

/// The version of the library that is loaded, as `ODBRIDGE_VERSION` is the header's. Always valid.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// The same as a number, to compare with `ODBRIDGE_VERSION_NUMBER`.
#[unsafe(no_mangle)]
pub extern "C" fn odbridge_version_number() -> i32 {
    env!("ODBRIDGE_VERSION_NUMBER").parse().unwrap_or(0)
}
