//! psqlODBC's connection options, and its three ways of quoting them.

use percent_encoding::{NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

use super::libpq;
use crate::dialect::database::postgresql::encodings;
use crate::dialect::driver::options::refused;
use crate::dialect::{NetworkProtocol, Options, StandardProperties};
use crate::error::Result;
use crate::odbc::{ARRAY_SETS, ConnectionString};

const TYPES: &str = "columns would be described as other types";
const SIZES: &str = "columns would be described with other sizes";
const CATALOG: &str = "the catalog would show what a table does not have";

/// Each with its short name, its value, and the harm that another value does.
const REQUIRED: [(&str, &str, &str, &str); 19] = [
    ("LFConversion", "C5", "0", "line ends in text would be rewritten"),
    ("UseDeclareFetch", "B6", "0", "a rollback would cut open results short"),
    ("UseServerSidePrepare", "C8", "1", "values would be pasted into the SQL"),
    ("TrueIsMinus1", "C6", "0", "true would be read as -1"),
    ("FetchRefcursors", "DA", "0", "a call would give a cursor's rows for its OUT values"),
    ("Parse", "C0", "0", "the driver would guess a query's columns"),
    ("LowerCaseIdentifier", "C9", "0", "names would be looked up in lower case"),
    ("BoolsAsChar", "B9", "0", TYPES),
    ("BI", "BI", "0", TYPES),
    ("NumericAs", "D6", "-101", TYPES),
    ("ByteaAsLongVarBinary", "C7", "1", TYPES),
    ("TextAsLongVarchar", "B7", "1", TYPES),
    ("UnknownsAsLongVarchar", "B8", "0", TYPES),
    ("UnknownSizes", "A9", "0", SIZES),
    ("MaxVarcharSize", "B0", "255", SIZES),
    ("MaxLongVarcharSize", "B1", "8190", SIZES),
    ("ShowOidColumn", "A3", "0", CATALOG),
    ("FakeOidIndex", "A2", "0", CATALOG),
    ("RowVersioning", "A4", "0", CATALOG),
];

/// Bits of `AB`: pose as SQL Server, serve Borland's engine, and take an empty text for a NULL date.
const HARMFUL_EXTRAS: u32 = 0x2 | 0x4 | 0x8;

/// A server name that is a path is the folder of the server's socket.
pub(super) fn map(properties: &StandardProperties, settings: &mut ConnectionString) -> Result<()> {
    properties.write_address(settings);
    let server = match settings.get("Server") {
        Some(server) => server.to_owned(),
        None => settings.effective("Servername")?.unwrap_or_default(),
    };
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
    // The driver takes most options under a two-character name too.
    options.settings.rename("A1", "Protocol");
    for (key, alias, value, harm) in REQUIRED {
        options.settings.rename(alias, key);
        options.require(key, value, harm);
    }
    if let Some(extras) = options.settings.effective("AB")? {
        let bits = u32::from_str_radix(extras.trim_start_matches("0x"), 16).ok();
        if bits.is_none_or(|bits| bits & HARMFUL_EXTRAS != 0) {
            let kept = format!("{:x}", bits.unwrap_or(0) & !HARMFUL_EXTRAS);
            options.require("AB", &kept, "the driver could change values and names");
        }
    }
    if options.settings.effective("Protocol")?.is_some_and(|level| level.ends_with("-1")) {
        options.require("Protocol", "7.4-0", "a commit after an error would lose work silently");
    }
    // The driver's own savepoints break the user's, and it then rolls back without a word.
    options.settings.set("Protocol", "7.4-0");
    // By default it sends an array a hundred entries at a time.
    options.settings.rename("D8", "BatchSize");
    options.prefer("BatchSize", &ARRAY_SETS.to_string());
    // The driver cuts a longer value short, and only libpq's own settings can carry any character.
    for (key, libpq_key, longest) in [
        ("UID", "user", 255),
        ("Database", "dbname", 255),
        ("Server", "host", 255),
        ("Port", "port", 9),
    ] {
        let is_unfit = |value: &&str| !is_plain(value) || value.len() > longest;
        if let Some(value) = options.settings.get(key).filter(is_unfit).map(str::to_owned) {
            libpq::add(&mut options.settings, libpq_key, &value)?;
            options.settings.set(key, "");
        }
    }
    set_client_encoding(options)
}

fn set_client_encoding(options: &mut Options<'_>) -> Result<()> {
    let name = encodings::server_name(options.encoding)?;
    let settings = &mut options.settings;
    // `RESET ALL` goes back to the encoding with which the session began.
    libpq::add(settings, "client_encoding", name)?;
    // The driver scans SQL in the encoding that it finds here. With none it takes the locale's,
    // and sets the process's locale to learn it.
    let mut given = settings.effective("ConnSettings")?.unwrap_or_default();
    if !given.contains(char::is_whitespace) {
        given = percent_decode(&given)?;
    }
    // The user's own commands reach the driver in UTF-8.
    let first = if given.is_ascii() { "" } else { "SET client_encoding TO 'UTF8';" };
    // A marker without a value keeps the driver from sending the command, which would cost a round
    // trip. It still sets the encoding afterwards, if the user's commands have changed that.
    settings.set("ConnSettings", format!("{first}{given};SET client_encoding TO '{name}' ?"));
    Ok(())
}

/// The form in which the driver's own set-up once saved commands.
fn percent_decode(text: &str) -> Result<String> {
    let spaced = text.replace('+', " ");
    let decoded = percent_decode_str(&spaced).decode_utf8().map_err(|cause| {
        refused("ConnSettings", "has percent escapes that are not UTF-8").with_cause(cause)
    })?;
    Ok(decoded.into_owned())
}

pub(super) fn quote(key: &str, value: &str) -> Result<String, &'static str> {
    let is = |name: &str| key.eq_ignore_ascii_case(name);
    if is("PWD") || is("pqopt") || is("ConnSettings") {
        // The driver decodes these; its reading of braces stumbles on some values.
        Ok(utf8_percent_encode(value, NON_ALPHANUMERIC).to_string())
    } else if is_plain(value) {
        Ok(value.to_owned())
    } else {
        Err("holds a semicolon, or starts with a brace")
    }
}

fn is_plain(value: &str) -> bool {
    !value.contains(';') && !value.starts_with('{')
}
