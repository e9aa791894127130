//! Values that may be too long for memory: their content, and the objects that users edit.

mod blob;
mod clob;
mod content;
mod pages;
mod reader;
mod spool;
#[cfg(test)]
mod tests;
mod value;
mod xml;

pub use blob::{Blob, BlobWriter};
pub use clob::{Clob, ClobWriter};
pub(crate) use content::Content;
pub(crate) use pages::temporary_file_failure;
pub use reader::LobReader;
pub use value::LargeValue;
pub use xml::SqlXml;

use crate::error::SqlError;

const BAD_POSITION: &str = "22011";
const INVALID_LOCATOR: &str = "0F001";

#[cold]
fn freed(class: &str) -> SqlError {
    SqlError::new(INVALID_LOCATOR, format!("the {class} has been freed"))
}
