//! From the values of a case to the arguments of C functions.

use std::any::type_name;
use std::cell::Cell;
use std::ffi::{CString, c_char, c_void};
use std::ptr;
use std::rc::Rc;

use odbridge::capi::*;

use super::results::CResult;
use super::{Frame, Owned};
use crate::runner::{Datum, Outcome};

/// Something that can be passed where C wants a `T`.
pub trait Argument<T> {
    fn pass(self, frame: &Frame) -> Outcome<T>;
}

pub struct ResultPointer;
pub struct LengthPointer;

/// Where the function stores its result.
pub const OUT: ResultPointer = ResultPointer;
/// Where it stores the length of that result.
pub const LENGTH: LengthPointer = LengthPointer;

impl<T: CResult> Argument<Out<T>> for ResultPointer {
    fn pass(self, frame: &Frame) -> Outcome<Out<T>> {
        let place = Rc::new(Cell::new(T::default()));
        frame.result.replace(Some(place.clone()));
        // SAFETY: the frame keeps `place` until the call is over.
        Ok(unsafe { Out::new(place.as_ptr()) })
    }
}

impl Argument<Out<usize>> for LengthPointer {
    fn pass(self, frame: &Frame) -> Outcome<Out<usize>> {
        // SAFETY: the frame outlives the call.
        Ok(unsafe { Out::new(frame.length.as_ptr()) })
    }
}

/// The length that goes with `literal`, passed as a pointer.
pub fn length(literal: &Datum) -> usize {
    match literal {
        Datum::Text(text) => text.len(),
        Datum::Decimal(number) => number.to_plain_string().len(),
        Datum::Bytes(bytes) => bytes.len(),
        Datum::List(items) => items.len(),
        _ => 0,
    }
}

impl Argument<usize> for usize {
    fn pass(self, _: &Frame) -> Outcome<usize> {
        Ok(self)
    }
}

macro_rules! arguments {
    ($frame:ident; $($type:ty { $($pattern:pat => $value:expr),+ })*) => {$(
        impl Argument<$type> for &Datum {
            #[allow(unused_variables)]
            fn pass(self, $frame: &Frame) -> Outcome<$type> {
                Ok(match self {
                    $($pattern => $value,)+
                    _ => return self.is_not(type_name::<$type>()),
                })
            }
        }
    )*};
}

arguments! { frame;
    bool { &Datum::Boolean(value) => value }
    i8 { &Datum::Integer(n) => n as i8 }
    i16 { &Datum::Integer(n) => n as i16 }
    i32 { &Datum::Integer(n) => n as i32 }
    i64 { &Datum::Integer(n) => n }
    f32 { &Datum::Double(x) => x as f32 }
    f64 { &Datum::Double(x) => x }
    *const c_char {
        Datum::Null => ptr::null(),
        Datum::Text(text) => frame.keep(text.clone()).as_ptr().cast(),
        Datum::Decimal(number) => frame.keep(number.to_plain_string()).as_ptr().cast()
    }
    *const c_void { Datum::Null => ptr::null(), Datum::Bytes(it) => frame.keep(it.clone()).as_ptr().cast() }
    Text { Datum::Null => text(None, frame)?, Datum::Text(it) => text(Some(it), frame)? }
    *const i32 { Datum::Null => ptr::null(), Datum::List(items) => array(items, frame)? }
    *const Text { Datum::Null => ptr::null(), Datum::List(items) => array(items, frame)? }
    In<odbridge_date> { Datum::Null => by_pointer(None, frame), &Datum::Date(it) => by_pointer(Some(it.into()), frame) }
    In<odbridge_time> { Datum::Null => by_pointer(None, frame), &Datum::Time(it) => by_pointer(Some(it.into()), frame) }
    In<odbridge_timestamp> { Datum::Null => by_pointer(None, frame), &Datum::Timestamp(it) => by_pointer(Some(it.into()), frame) }
}

impl<T: 'static> Argument<Handle<T>> for &Datum {
    fn pass(self, _: &Frame) -> Outcome<Handle<T>> {
        let handle = match self {
            Datum::Null => Some(Handle::NULL),
            Datum::Object(_, object) => object.borrow().downcast_ref::<Owned<T>>().map(|it| it.0),
            _ => None,
        };
        handle.map_or_else(|| self.is_not(type_name::<T>()), Ok)
    }
}

/// A handle that was made for this call alone.
impl<T: 'static> Argument<Handle<T>> for Outcome {
    fn pass(self, frame: &Frame) -> Outcome<Handle<T>> {
        frame.pass(&*frame.keep(self?))
    }
}

fn text(text: Option<&String>, frame: &Frame) -> Outcome<Text> {
    let start = match text.map(|text| CString::new(text.as_str())) {
        None => ptr::null(),
        Some(Ok(text)) => frame.keep(text).as_ptr(),
        Some(Err(_)) => return crate::runner::fault("C cannot be given a name with a NUL in it"),
    };
    // SAFETY: the frame keeps the text until the call is over.
    Ok(unsafe { Text::new(start) })
}

fn by_pointer<T: Copy + 'static>(value: Option<T>, frame: &Frame) -> In<T> {
    // SAFETY: the frame keeps the value until the call is over.
    unsafe { In::new(value.map_or(ptr::null(), |value| Rc::as_ptr(&frame.keep(value)))) }
}

fn array<'a, T: 'static>(items: &'a [Datum], frame: &Frame) -> Outcome<*const T>
where
    &'a Datum: Argument<T>,
{
    let items = items.iter().map(|item| frame.pass(item)).collect::<Outcome<Vec<T>>>()?;
    Ok(frame.keep(items).as_ptr())
}
