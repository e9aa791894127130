//! The connection options of MySQL Connector/ODBC.

use crate::dialect::StandardProperties;
use crate::dialect::driver::maodbc;
use crate::dialect::driver::options::Options;
use crate::error::Result;
use crate::odbc::ConnectionString;

/// Options that must be off, each with the harm that it does.
const FORBIDDEN: [(&str, &str); 11] = [
    ("AUTO_RECONNECT", "a lost transaction would seem to commit"),
    ("NO_TRANSACTIONS", "a commit and a rollback would do nothing"),
    ("AUTO_IS_NULL", "IS NULL would find the last row that was inserted"),
    ("NO_BIGINT", "a BIGINT would be described as an INTEGER"),
    ("NO_BINARY_RESULT", "bytes would be read as text"),
    ("PAD_SPACE", "text would gain spaces"),
    ("FULL_COLUMN_NAMES", "a label would hold its table's name"),
    ("FORWARD_CURSOR", "long values could not be read whole"),
    ("NO_CACHE", "an open result would keep other statements from running"),
    ("PREFETCH", "a query would run again for each block of its rows"),
    ("NO_SSPS", "describing a query would run it"),
];

/// The driver copies a value into a buffer of this many characters, whatever its length.
const VALUE_BUFFER: usize = 1_024;

/// The keys are MariaDB's driver's, but this one always uses TCP unless it is given a socket.
pub(super) fn map(properties: &StandardProperties, settings: &mut ConnectionString) -> Result<()> {
    maodbc::options::map(properties, settings)?;
    settings.remove("TCPIP");
    Ok(())
}

pub(super) fn add(options: &mut Options<'_>) -> Result<()> {
    count_matched_rows(options);
    for (key, harm) in FORBIDDEN {
        options.require(key, "0", harm);
    }
    // The Unicode driver always uses utf8mb4, and warns of the key.
    if options.encoding.is_wide() { Ok(()) } else { maodbc::options::require_unicode(options) }
}

pub(in crate::dialect::driver) fn count_matched_rows(options: &mut Options<'_>) {
    options.require("FOUND_ROWS", "1", "an update would count only the rows that it changed");
}

pub(super) fn quote(_key: &str, value: &str) -> Result<String, &'static str> {
    let quoted = ConnectionString::braced(value);
    if quoted.len() < VALUE_BUFFER { Ok(quoted) } else { Err("is longer than 1,023 bytes") }
}
