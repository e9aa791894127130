//! What stands between a C caller and the library: the guard, handles, and checked arguments.

mod handle;
mod numbers;
mod pointers;
mod slab;
mod storage;

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};

pub use handle::{ConstHandle, Handle};
pub(super) use handle::{Interrupt, Kind, Object};
pub(super) use numbers::{entry, int32, int64, millis, position, seconds, unsigned};
pub(super) use numbers::{whole_millis, whole_seconds};
pub use pointers::{ErrorOut, In, Out, Text};
pub(super) use pointers::{
    bytes_argument, decimal_argument, required, slice_argument, text_argument, utf8,
};
pub(super) use storage::{LastText, Names, RowData, Span, c_string};

use super::{ODBRIDGE_ERROR, ODBRIDGE_OK, odbridge_error, odbridge_status};
use crate::error::{Result, SqlError, state};

/// The one guard: runs `body`, and turns its error or its panic into a status and an error handle.
#[inline]
pub(super) fn guard(error: ErrorOut, body: impl FnOnce() -> Result<()>) -> odbridge_status {
    match catch(body) {
        Ok(()) => ODBRIDGE_OK,
        Err(failure) => report(&failure, error),
    }
}

/// [`guard`] for a call with one result. `out` is checked before `body` runs.
#[inline]
pub(super) fn answer<T>(
    out: Out<T>,
    error: ErrorOut,
    body: impl FnOnce() -> Result<T>,
) -> odbridge_status {
    guard(error, || {
        out.check()?;
        body().map(|value| out.write(value))
    })
}

#[inline]
pub(super) fn catch<T>(body: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(body)).unwrap_or_else(|panic| Err(from_panic(&*panic)))
}

#[cold]
fn from_panic(panic: &(dyn Any + Send)) -> SqlError {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
    SqlError::new(state::GENERAL, format!("internal error in odbridge: {text}"))
}

#[cold]
fn report(failure: &SqlError, error: ErrorOut) -> odbridge_status {
    if !error.is_null() {
        error.write(catch(|| odbridge_error::chain(failure.chain())).unwrap_or(Handle::NULL));
    }
    ODBRIDGE_ERROR
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::capi::odbridge_properties;

    #[test]
    fn a_panic_becomes_an_error_and_releases_the_handle() {
        let handle: Handle<odbridge_properties> =
            Handle::new(odbridge_properties::default()).unwrap();
        let failure = catch(|| handle.with(|_| -> Result<()> { panic!("boom") })).unwrap_err();
        assert_eq!(failure.message(), "internal error in odbridge: boom");
        assert_eq!(handle.run(Out::NULL, |_| panic!("again")), ODBRIDGE_ERROR);
        assert_eq!(handle.run(Out::NULL, |_| Ok(())), ODBRIDGE_OK);
        handle.free();
    }
}
