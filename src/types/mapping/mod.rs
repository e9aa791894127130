//! Custom mapping: between a struct or a DISTINCT value and a type of the user's.

mod data;
mod input;
mod macros;
mod mapped;
mod name;
mod output;
mod scope;
#[cfg(test)]
mod tests;
mod type_map;

pub use data::SqlData;
pub use input::SqlInput;
pub use mapped::{CustomObject, Mapped};
pub use output::SqlOutput;
pub use type_map::TypeMap;
