//! The XML of a `WebRowSet`. What the standard cannot say goes into attributes of our own, which
//! other readers ignore.

mod header;
mod input;
mod parser;
mod read;
mod values;
mod write;

pub(super) use read::read;
pub(super) use write::write;

use crate::error::{SqlError, state};
use crate::jdbc::ResultSetType;

/// Of our attributes.
const VERSION: i64 = 1;
const NAMESPACE: &str = "urn:odbridge:webrowset";

/// The most bytes of one value as it is written, and of any other piece.
const LONGEST_VALUE: usize = 64 << 20;
const LONGEST_MARKUP: usize = 1 << 20;
const DEEPEST: usize = 32;

const TYPES: [(ResultSetType, &str); 3] = [
    (ResultSetType::ForwardOnly, "ResultSet.TYPE_FORWARD_ONLY"),
    (ResultSetType::ScrollInsensitive, "ResultSet.TYPE_SCROLL_INSENSITIVE"),
    (ResultSetType::ScrollSensitive, "ResultSet.TYPE_SCROLL_SENSITIVE"),
];

fn malformed(message: impl Into<String>) -> SqlError {
    SqlError::new(state::INVALID_XML, message)
}

/// XML 1.0 has no way to write the others, not even by number.
fn is_allowed(character: char) -> bool {
    matches!(character, '\t' | '\n' | '\r' | ' '..='\u{fffd}' | '\u{10000}'..)
}
