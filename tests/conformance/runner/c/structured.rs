//! Java's `Object[]`, as C passes it and reads it.

use odbridge::capi::*;

use super::Frame;
use super::arguments::{Argument, OUT};
use super::objects::{content, value};
use crate::runner::classes::Class;
use crate::runner::{Datum, Outcome};

pub struct Values<'a>(&'a Datum);

/// A list of `odbridge_value` handles for a list of literals.
pub fn values(list: &Datum) -> Values<'_> {
    Values(list)
}

impl Argument<*const Handle<odbridge_value>> for Values<'_> {
    fn pass(self, frame: &Frame) -> Outcome<*const Handle<odbridge_value>> {
        let Datum::List(items) = self.0 else { return self.0.is_not("a list") };
        let handles = items.iter().map(|item| frame.pass(value(item)));
        Ok(frame.keep(handles.collect::<Outcome<Vec<Handle<odbridge_value>>>>()?).as_ptr())
    }
}

fn list(count: Datum, item: impl Fn(&Datum) -> Outcome) -> Outcome {
    let Datum::Integer(count) = count else { return count.is_not("a count") };
    (1..=count).map(|index| item(&Datum::Integer(index))).collect::<Outcome<_>>().map(Datum::List)
}

/// The result is an array, which Java gives as a list for each dimension.
pub fn elements(_: &Datum, array: Datum) -> Outcome {
    list(c_call!(odbridge_array_get_length(&array, OUT))?, |index| {
        match content(&c_call!(odbridge_array_get_element(&array, index, OUT))?)? {
            inner @ Datum::Object(Class::Array, _) => elements(&array, inner),
            element => Ok(element),
        }
    })
}

/// The result is the number of the receiver's attributes.
pub fn attributes(record: &Datum, count: Datum) -> Outcome {
    list(count, |index| content(&c_call!(odbridge_struct_get_attribute(record, index, OUT))?))
}
