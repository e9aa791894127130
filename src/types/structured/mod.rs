//! Arrays and structs: the values, their types, and their literals.

mod array;
mod definition;
mod extent;
mod fit;
mod parse;
#[cfg(feature = "capi")]
mod parts;
mod record;
mod vectors;
mod write;

pub use array::Array;
pub(crate) use definition::{Attribute, Form, TypeDefinition};
pub use record::Struct;
pub(crate) use write::write_quoted;
pub(super) use write::{write_array, write_struct};
