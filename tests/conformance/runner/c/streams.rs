//! Streams between a case and the C functions.

use std::any::Any;
use std::ffi::c_void;
use std::io::Read;
use std::rc::Rc;

use odbridge::capi::*;

use super::arguments::Argument;
use super::{Frame, Free, Kept, Owned};
use crate::runner::classes::Class;
use crate::runner::streams::{Source, input};
use crate::runner::{Datum, Outcome};

impl Kept for odbridge_stream {
    const CLASS: Class = Class::Helper;
    const FREE: Free<Self> = odbridge_stream_free;
}

unsafe extern "C" fn supply(context: *mut c_void, buffer: *mut c_void, capacity: usize) -> i64 {
    // SAFETY: the context is a source that the frame keeps, and the library gives its own buffer.
    let (source, buffer) = unsafe {
        (&*context.cast::<Source>(), std::slice::from_raw_parts_mut(buffer.cast(), capacity))
    };
    source.clone().read(buffer).map_or(-1, |count| count as i64)
}

impl Argument<odbridge_read_callback> for &Datum {
    fn pass(self, _: &Frame) -> Outcome<odbridge_read_callback> {
        Ok(if *self == Datum::Null { None } else { Some(supply) })
    }
}

/// The callback's context.
impl Argument<*mut c_void> for &Datum {
    fn pass(self, frame: &Frame) -> Outcome<*mut c_void> {
        if *self == Datum::Null {
            return Ok(std::ptr::null_mut());
        }
        Ok(Rc::as_ptr(&frame.keep(self.cloned::<Source>()?)).cast_mut().cast())
    }
}

fn drain(class: Class, stream: &Datum) -> Outcome {
    if *stream == Datum::Null {
        return Ok(Datum::Null);
    }
    let (mut all, mut piece, frame) = (Vec::new(), [0_u8; 1021], Frame::default());
    loop {
        let (handle, buffer) = (frame.pass(stream)?, piece.as_mut_ptr().cast());
        // SAFETY: the buffer has that size, and the frame outlives the call.
        frame.finish(unsafe {
            let count = Out::new(frame.length.as_ptr());
            odbridge_stream_read(handle, buffer, piece.len(), count, frame.error_pointer())
        })?;
        match frame.length.get() {
            0 => return Ok(input(class, all)),
            count => all.extend_from_slice(&piece[..count]),
        }
    }
}

/// The stream is an `InputStream`.
pub fn bytes(_: &Datum, got: Datum) -> Outcome {
    drain(Class::InputStream, &got)
}

/// The stream is a `Reader`.
pub fn characters(_: &Datum, got: Datum) -> Outcome {
    drain(Class::Reader, &got)
}

/// Frees a large object's handle, which the case may go on to use.
pub fn free(object: &dyn Any) {
    fn free_as<T: 'static>(object: &dyn Any) {
        if let Some(Owned(handle, free)) = object.downcast_ref::<Owned<T>>() {
            free(*handle);
        }
    }
    free_as::<odbridge_blob>(object);
    free_as::<odbridge_clob>(object);
    free_as::<odbridge_sql_xml>(object);
}
