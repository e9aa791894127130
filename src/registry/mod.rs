//! Data sources under logical names, in place of JNDI.

mod definition;
mod document;
mod names;

pub use names::Registry;
