//! From what C functions store to the values of a case.

use std::cell::Cell;
use std::ffi::{CStr, c_char, c_void};
use std::slice;

use odbridge::capi::*;
use odbridge::{Date, DateTime, ErrorKind, OffsetDateTime, OffsetTime, Time};

use super::{Free, Kept, Owned, objects};
use crate::runner::classes::Class;
use crate::runner::problem::Record;
use crate::runner::rust::{Answer, Warnings};
use crate::runner::{Datum, Outcome, fault};

/// Something that a C function can store through a pointer.
pub trait CResult: Copy + Default + 'static {
    /// `length` is what the function stored through `LENGTH`, or 0.
    fn datum(self, length: usize) -> Outcome;
}

pub trait Stored {
    fn datum(&self, length: usize) -> Outcome;
}

impl<T: CResult> Stored for Cell<T> {
    fn datum(&self, length: usize) -> Outcome {
        self.get().datum(length)
    }
}

macro_rules! results {
    ($it:ident, $length:ident; $($($type:ty),+ => $datum:expr;)*) => {$($(
        impl CResult for $type {
            #[allow(unused_variables)]
            fn datum(self, $length: usize) -> Outcome {
                let $it = self;
                $datum
            }
        }
    )+)*};
}

results! { it, length;
    bool, i8, i16, i32, i64, f32, f64 => Answer::datum(it);
    *const c_char => text(it, length);
    *const c_void => Ok(copy(it.cast(), length).map_or(Datum::Null, Datum::Bytes));
    *mut c_void => it.addr().datum();
    *const i64 => copy(it, length).datum();
    odbridge_date => if it.month == 0 { Ok(Datum::Null) } else { checked::<Date, _>(it) };
    odbridge_time => checked::<Time, _>(it);
    odbridge_timestamp => if it.month == 0 { Ok(Datum::Null) } else { checked::<DateTime, _>(it) };
    odbridge_offset_time => checked::<OffsetTime, _>(it);
    odbridge_offset_timestamp => checked::<OffsetDateTime, _>(it);
    Handle<odbridge_error> => Warnings(take_records(it)).datum();
    Handle<odbridge_value> => own(it, Class::Helper, odbridge_value_free);
    Handle<odbridge_statement_options> => own(it, Class::Helper, odbridge_statement_options_free);
    Handle<odbridge_properties> => objects::pairs(&own(it, Class::Helper, odbridge_properties_free)?);
}

impl<T: Kept> CResult for Handle<T> {
    fn datum(self, _: usize) -> Outcome {
        own(self, T::CLASS, T::FREE)
    }
}

fn own<T: 'static>(handle: Handle<T>, class: Class, free: Free<T>) -> Outcome {
    Ok(if handle.is_null() { Datum::Null } else { Datum::object(class, Owned(handle, free)) })
}

/// A struct that is out of range is the library's fault, and no SQL error.
fn checked<V: TryFrom<C> + Answer, C>(value: C) -> Outcome {
    V::try_from(value).map_or_else(|_| fault("a date or time is out of range"), V::datum)
}

fn copy<T: Clone>(start: *const T, length: usize) -> Option<Vec<T>> {
    // SAFETY: the library has just given this pointer with this length.
    (!start.is_null()).then(|| unsafe { slice::from_raw_parts(start, length) }.to_vec())
}

fn up_to_nul(start: *const c_char) -> Vec<u8> {
    // SAFETY: the library has just given this text, and ends all text with a NUL.
    unsafe { CStr::from_ptr(start) }.to_bytes().to_vec()
}

fn text(start: *const c_char, length: usize) -> Outcome {
    let Some(mut bytes) = copy(start.cast::<u8>(), length + 1) else { return Ok(Datum::Null) };
    if length == 0 {
        bytes = up_to_nul(start);
    } else if bytes.pop() != Some(0) {
        return fault("the text does not end with a NUL");
    }
    String::from_utf8(bytes).map_or_else(|_| fault("the text is not UTF-8"), Answer::datum)
}

/// Copies a chain of errors or warnings, and frees it.
pub fn take_records(first: Handle<odbridge_error>) -> Vec<Record> {
    let present = |handle: Handle<_>| (!handle.is_null()).then_some(handle);
    let chain = std::iter::successors(present(first), |&it| present(odbridge_error_next(it)));
    let records = chain.map(record).collect();
    odbridge_error_free(first);
    records
}

fn record(error: Handle<odbridge_error>) -> Record {
    let text = |start| String::from_utf8_lossy(&up_to_nul(start)).into_owned();
    let mut length = 0;
    // SAFETY: `length` outlives the call.
    let counts = odbridge_error_update_counts(error, unsafe { Out::new(&raw mut length) });
    Record {
        kind: match odbridge_error_kind(error) {
            ODBRIDGE_KIND_INTEGRITY_CONSTRAINT_VIOLATION => ErrorKind::IntegrityConstraintViolation,
            ODBRIDGE_KIND_SYNTAX => ErrorKind::Syntax,
            ODBRIDGE_KIND_DATA => ErrorKind::Data,
            ODBRIDGE_KIND_FEATURE_NOT_SUPPORTED => ErrorKind::FeatureNotSupported,
            ODBRIDGE_KIND_TIMEOUT => ErrorKind::Timeout,
            _ => ErrorKind::Other,
        },
        sql_state: text(odbridge_error_sql_state(error)),
        vendor_code: odbridge_error_vendor_code(error),
        message: text(odbridge_error_message(error)),
        update_counts: copy(counts, length),
    }
}
