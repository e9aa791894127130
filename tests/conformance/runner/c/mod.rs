//! The C side: calls the exported functions, and nothing else of the library that touches a database.

#![allow(unsafe_code)]

/// Calls a C function with each argument in the form that its signature asks for, and gives what it
/// stored through `OUT`, or its error.
macro_rules! c_call {
    ($function:ident($($argument:expr),*)) => {{
        let frame = $crate::runner::c::Frame::default();
        // A lint cannot tell which functions are unsafe, nor that the arguments are plain values.
        #[allow(unsafe_code, unused_unsafe, clippy::macro_metavars_in_unsafe)]
        // SAFETY: every pointer is into `frame` or a literal, and every length is that of its literal.
        let status = unsafe {
            odbridge::capi::$function($(frame.pass($argument)?,)* frame.error_pointer())
        };
        frame.finish(status)
    }};
}

mod arguments;
pub mod fixes;
mod objects;
mod results;
pub mod streams;
mod structured;

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::rc::Rc;

use arguments::{Argument, OUT};
use odbridge::capi::{ErrorOut, Handle, ODBRIDGE_OK, Out, odbridge_error, odbridge_status};
use results::Stored;

use super::classes::Class;
use super::problem::Problem;
use super::{Datum, Outcome, fault};

/// What the C half of a line in the table may name.
pub mod prelude {
    pub use super::arguments::{LENGTH, OUT, length};
    pub use super::fixes;
    pub use super::objects::{cursor_options, key_options, value};
    pub use super::structured::values;
}

pub fn connect(url: &str) -> Outcome {
    c_call!(odbridge_connect(&Datum::Text(url.into()), &Datum::Null, &Datum::Null, OUT))
}

pub type Free<T> = extern "C" fn(Handle<T>);

/// A type of handle that a case can keep under a name.
pub trait Kept: Sized + 'static {
    const CLASS: Class;
    const FREE: Free<Self>;
}

struct Owned<T>(Handle<T>, Free<T>);

impl<T> Drop for Owned<T> {
    fn drop(&mut self) {
        (self.1)(self.0);
    }
}

/// The memory of one call.
#[derive(Default)]
pub struct Frame {
    inputs: RefCell<Vec<Rc<dyn Any>>>,
    result: RefCell<Option<Rc<dyn Stored>>>,
    length: Cell<usize>,
    error: Cell<Handle<odbridge_error>>,
}

impl Frame {
    pub fn pass<T>(&self, argument: impl Argument<T>) -> Outcome<T> {
        argument.pass(self)
    }

    pub fn error_pointer(&self) -> ErrorOut {
        // SAFETY: the frame outlives the call.
        unsafe { Out::new(self.error.as_ptr()) }
    }

    pub fn finish(&self, status: odbridge_status) -> Outcome {
        match (status, results::take_records(self.error.get()).into_iter().next()) {
            (ODBRIDGE_OK, None) => match self.result.take() {
                Some(result) => result.datum(self.length.get()),
                None => Ok(Datum::Null),
            },
            (ODBRIDGE_OK, Some(_)) => fault("a call that succeeded stored an error"),
            (_, Some(error)) => Err(Problem::Sql(error)),
            (_, None) => fault("a call that failed stored no error"),
        }
    }

    /// Keeps `input` in one place until the frame is dropped.
    fn keep<T: Any>(&self, input: T) -> Rc<T> {
        let input = Rc::new(input);
        self.inputs.borrow_mut().push(input.clone());
        input
    }
}
