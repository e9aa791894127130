//! `SQLWarning`. Each side has already copied the whole chain through its own functions.

use crate::runner::classes::Class;
use crate::runner::rust::{Answer, Warnings};
use crate::runner::table::{Body, Method, Table};

pub const TABLE: Table = Table {
    class: Class::Warning,
    methods: &[
        both(&["getMessage", "getLocalizedMessage"], |w, _| {
            w.cloned::<Warnings>()?.0[0].message.as_str().datum()
        }),
        both(&["getSQLState"], |w, _| w.cloned::<Warnings>()?.0[0].sql_state.as_str().datum()),
        both(&["getErrorCode"], |w, _| w.cloned::<Warnings>()?.0[0].vendor_code.datum()),
        both(&["getNextWarning", "getNextException"], |w, _| {
            Warnings(w.cloned::<Warnings>()?.0.split_off(1)).datum()
        }),
    ],
};

const fn both(names: &'static [&'static str], body: Body) -> Method {
    Method {
        names,
        parameters: &[],
        rust: body,
        #[cfg(feature = "capi")]
        c: body,
    }
}
