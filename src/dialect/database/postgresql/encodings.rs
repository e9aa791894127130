//! Keeps the session's client encoding equal to the one in which the bridge writes and reads.

use crate::dialect::Database;
use crate::error::{Result, SqlError, state};
use crate::odbc::Encoding;

pub(in crate::dialect) const CLIENT_ENCODING: &str = "SHOW client_encoding";

/// The encodings in which the server gives each code the character that the bridge gives it.
const NAMES: [(&str, &str); 32] = [
    ("UTF-8", "UTF8"),
    // The driver turns the wide calls' text into UTF-8.
    ("UTF-16", "UTF8"),
    ("ISO-8859-1", "LATIN1"),
    ("ISO-8859-2", "LATIN2"),
    ("ISO-8859-3", "LATIN3"),
    ("ISO-8859-4", "LATIN4"),
    ("ISO-8859-5", "ISO_8859_5"),
    ("ISO-8859-6", "ISO_8859_6"),
    ("ISO-8859-7", "ISO_8859_7"),
    ("ISO-8859-8", "ISO_8859_8"),
    ("ISO-8859-10", "LATIN6"),
    ("ISO-8859-13", "LATIN7"),
    ("ISO-8859-14", "LATIN8"),
    ("ISO-8859-15", "LATIN9"),
    ("ISO-8859-16", "LATIN10"),
    ("windows-874", "WIN874"),
    ("windows-1250", "WIN1250"),
    ("windows-1251", "WIN1251"),
    ("windows-1252", "WIN1252"),
    ("windows-1253", "WIN1253"),
    ("windows-1254", "WIN1254"),
    ("windows-1255", "WIN1255"),
    ("windows-1256", "WIN1256"),
    ("windows-1257", "WIN1257"),
    ("windows-1258", "WIN1258"),
    ("IBM866", "WIN866"),
    ("KOI8-R", "KOI8R"),
    ("Shift_JIS", "SJIS"),
    ("EUC-JP", "EUC_JP"),
    ("EUC-KR", "EUC_KR"),
    ("EUC-CN", "EUC_CN"),
    ("GBK", "GBK"),
];

pub(in crate::dialect) fn server_name(encoding: Encoding) -> Result<&'static str> {
    let name = encoding.name();
    NAMES.iter().find(|pair| pair.0 == name).map(|pair| pair.1).ok_or_else(|| {
        let message = format!(
            "odbridge.charset cannot be {name}, which PostgreSQL lacks or reads differently; \
             without the key the server converts to Unicode"
        );
        SqlError::new(state::CONNECTION_REJECTED, message)
    })
}

/// Undoes a `SET client_encoding`, such as a dump starts with: its text is Unicode by now.
pub(super) fn keep(database: &mut dyn Database) -> Result<()> {
    let name = server_name(database.connection().encoding())?;
    if database.first(CLIENT_ENCODING, &[])?.get::<&str>(0)? == name {
        return Ok(());
    }
    database.execute(&format!("SET client_encoding TO '{name}'"))
}
