//! psqlODBC's connection options, and its three ways of quoting them.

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
    if options
        .settings
        .effective("Protocol")
        .is_some_and(|level| level.ends_with(['0', '1']) && level.contains('-'))
    {
        options.require("Protocol", "7.4-2", "a commit after an error would lose work silently");
    }
    options.settings.set("Protocol", "7.4-2");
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
    Ok(())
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
