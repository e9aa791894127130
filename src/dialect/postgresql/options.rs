//! psqlODBC's connection options, and its three ways of quoting them.

use super::encodings;
use crate::dialect::options::{Options, percent_encode};
use crate::dialect::{NetworkProtocol, StandardProperties};
use crate::error::Result;
use crate::odbc::ConnectionString;

/// The driver takes most options under a two-character name too.
const ALIASES: [(&str, &str); 9] = [
    ("Username", "UID"),
    ("Servername", "Server"),
    ("A1", "Protocol"),
    ("A6", "ConnSettings"),
    ("B6", "UseDeclareFetch"),
    ("B9", "BoolsAsChar"),
    ("C5", "LFConversion"),
    ("C8", "UseServerSidePrepare"),
    ("D5", "pqopt"),
];

/// A server name that is a path is the folder of the server's socket.
pub(super) fn map(properties: &StandardProperties, settings: &mut ConnectionString) -> Result<()> {
    properties.write_address(settings);
    let server = settings.get("Server").map(str::to_owned);
    let server = server.or_else(|| settings.effective("Servername")).unwrap_or_default();
    // With no server at all, libpq takes its default socket.
    let local = server.is_empty() || server.starts_with(['/', '@']);
    match properties.network_protocol {
        Some(NetworkProtocol::Tcp) if local => Err(NetworkProtocol::Tcp.needs("a host")),
        Some(NetworkProtocol::Unix) if !local => {
            Err(NetworkProtocol::Unix.needs("the socket's folder"))
        }
        _ => Ok(()),
    }
}

pub(super) fn add(options: &mut Options<'_>) -> Result<()> {
    for (alias, key) in ALIASES {
        options.settings.rename(alias, key);
    }
    options.prefer("BoolsAsChar", "0");
    options.require("LFConversion", "0", "line ends in text would be rewritten");
    options.require("UseDeclareFetch", "0", "a rollback would cut open results short");
    options.require("UseServerSidePrepare", "1", "values would be pasted into the SQL");
    if options.settings.effective("Protocol").is_some_and(|level| level.ends_with("-1")) {
        options.require("Protocol", "7.4-0", "a commit after an error would lose work silently");
    }
    // The driver's own savepoints break the user's, and it then rolls back without a word.
    options.settings.set("Protocol", "7.4-0");
    // Only libpq's own settings can carry these characters.
    for (key, libpq_key) in [("UID", "user"), ("Database", "dbname")] {
        let Some(value) = options.settings.get(key).filter(|value| !is_plain(value)) else {
            continue;
        };
        let value = value.replace('\\', "\\\\").replace('\'', "\\'");
        let given = options.settings.effective("pqopt").unwrap_or_default();
        options.settings.set("pqopt", format!("{given} {libpq_key}='{value}'"));
        options.settings.set(key, "");
    }
    set_client_encoding(options)
}

fn set_client_encoding(options: &mut Options<'_>) -> Result<()> {
    let name = encodings::server_name(options.encoding)?;
    let settings = &mut options.settings;
    // These two would replace those of the file, which cannot be seen from here.
    if settings.get("FileDSN").is_some() {
        return Ok(());
    }
    // `RESET ALL` goes back to the encoding with which the session began.
    let given = settings.effective("pqopt").unwrap_or_default();
    let separator = match given.starts_with("postgres") {
        true if given.contains('?') => '&',
        true => '?',
        false => ' ',
    };
    settings.set("pqopt", format!("{given}{separator}client_encoding={name}"));
    // The driver scans SQL in the encoding that it finds here. With none it takes the locale's,
    // and sets the process's locale to learn it.
    let mut given = settings.effective("ConnSettings").unwrap_or_default();
    if !given.contains(char::is_whitespace) {
        given = percent_decode(&given);
    }
    // The user's own commands reach the driver in UTF-8.
    let first = if given.is_ascii() { "" } else { "SET client_encoding TO 'UTF8';" };
    settings.set("ConnSettings", format!("{first}{given};SET client_encoding TO '{name}'"));
    Ok(())
}

/// The form in which the driver's own set-up once saved commands.
fn percent_decode(text: &str) -> String {
    let text = text.replace('+', " ");
    let mut pieces = text.split('%');
    let mut bytes = Vec::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        match piece.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            Some(byte) => bytes.extend([byte].iter().chain(&piece.as_bytes()[2..])),
            None => bytes.extend(b"%".iter().chain(piece.as_bytes())),
        }
    }
    String::from_utf8(bytes).unwrap_or(text)
}

pub(super) fn quote(key: &str, value: &str) -> Result<String, &'static str> {
    let is = |name: &str| key.eq_ignore_ascii_case(name);
    if is("PWD") || is("pqopt") || is("ConnSettings") {
        // The driver decodes these; its reading of braces stumbles on some values.
        Ok(percent_encode(value, b""))
    } else if is_plain(value) {
        Ok(value.to_owned())
    } else {
        Err("holds a semicolon, or starts with a brace")
    }
}

fn is_plain(value: &str) -> bool {
    !value.contains(';') && !value.starts_with('{')
}
