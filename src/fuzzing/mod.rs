//! What must hold of each parser on any input. `fuzz/` and the seeded tests both run these.
//!
//! Each function panics where a property fails, and says whether the parser took the input.

mod scanner;
#[cfg(test)]
mod tests;
mod values;

pub use scanner::sql;
pub use values::{literals, scalars};

use crate::WebRowSet;
use crate::error::Result;
use crate::odbc::{ConnectionString, Setting};
use crate::source::showable_url;
use crate::types::text::check_url;

/// Settings read back from their own text, and nothing that is shown has their password.
pub fn url(text: &str) -> bool {
    const PASSWORD: &str = "swordfish";
    if check_url(text).is_ok() {
        assert!(text.contains(':') && !text.contains(char::is_whitespace));
    }
    if text.contains(PASSWORD) {
        return false;
    }
    let settings = format!("{text};PWD={PASSWORD}");
    match ConnectionString::parse(&settings) {
        Ok(first) => {
            let write = |setting: &Setting| setting.written() + ";";
            let written = String::from_iter(first.settings().iter().map(write));
            let again = ConnectionString::parse(&written);
            assert!(again.unwrap().iter().eq(first.iter()));
        }
        Err(error) => assert!(!format!("{error:?}").contains(PASSWORD), "{error:?}"),
    }
    let Some(shown) = showable_url(&format!("jdbc:odbc:{settings}")) else { return false };
    assert!(!shown.contains(PASSWORD), "{shown}");
    assert!(showable_url(&shown).is_some(), "{shown}");
    true
}

/// A document that is read can be written, and what is written reads back the same.
pub fn web_row_set(xml: &[u8]) -> bool {
    let rewritten = |xml: &[u8]| -> Result<String> {
        let (mut rows, mut out) = (WebRowSet::new(), Vec::new());
        rows.read_xml(xml)?;
        rows.write_xml(&mut out).unwrap();
        Ok(String::from_utf8(out).unwrap())
    };
    let Ok(first) = rewritten(xml) else { return false };
    assert_eq!(rewritten(first.as_bytes()).unwrap(), first);
    true
}
