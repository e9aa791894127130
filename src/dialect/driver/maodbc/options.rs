//! The connection options of MariaDB Connector/ODBC.

use crate::dialect::driver::options::{Options, refused};
use crate::dialect::{NetworkProtocol, StandardProperties};
use crate::error::{Result, SqlError, state};
use crate::odbc::ConnectionString;

/// Bits of `OPTION`.
const FOUND_ROWS: u32 = 2;
const NO_SCHEMA: u32 = 1 << 6;
const NO_BIGINT: u32 = 1 << 14;
const NO_CACHE: u32 = 1 << 20;
const FORWARD_ONLY: u32 = 1 << 21;
const AUTO_RECONNECT: u32 = 1 << 22;
const AUTO_IS_NULL: u32 = 1 << 23;
const HARMFUL: u32 =
    NO_SCHEMA | NO_BIGINT | NO_CACHE | FORWARD_ONLY | AUTO_RECONNECT | AUTO_IS_NULL;

/// Options that must be off, each with the harm that it does. The last three are version 3.2's.
const FORBIDDEN: [(&str, &str); 5] = [
    ("AUTO_RECONNECT", "a lost transaction would seem to commit"),
    ("FORWARDONLY", "long values could not be read whole"),
    ("NOBIGINT", "a BIGINT would be described as an INTEGER"),
    ("STREAMRS", "an open result would keep other statements from running"),
    ("PREPONCLIENT", "values would be pasted into the SQL"),
];

/// The keys whose braces the driver reads. After any other it skips to the next semicolon.
const QUOTABLE: [&str; 12] = [
    "UID",
    "PWD",
    "DATABASE",
    "INITSTMT",
    "SOCKET",
    "PLUGIN_DIR",
    "SSLKEY",
    "SSLCERT",
    "SSLCA",
    "SSLCAPATH",
    "SERVERKEY",
    "TLSKEYPWD",
];

/// A server name that is a path is the server's socket.
pub(in crate::dialect::driver) fn map(
    properties: &StandardProperties,
    settings: &mut ConnectionString,
) -> Result<()> {
    properties.write_address(settings);
    let socket = properties.server_name.as_deref().filter(|name| name.starts_with('/'));
    let has_socket = settings.has("SOCKET") && settings.get("SOCKET") != Some("");
    let addressed = properties.server_name.is_some() || properties.port_number.is_some();
    match (properties.network_protocol, socket) {
        (Some(NetworkProtocol::Tcp), Some(_)) => Err(NetworkProtocol::Tcp.needs("a host")),
        (Some(NetworkProtocol::Unix), None) if properties.server_name.is_some() || !has_socket => {
            Err(NetworkProtocol::Unix.needs("the socket's path"))
        }
        (Some(NetworkProtocol::Unix), _) | (_, Some(_)) => {
            if properties.port_number.is_some() {
                return Err(refused("port_number", "is given with a socket"));
            }
            socket.iter().for_each(|path| settings.set("SOCKET", *path));
            for (key, value) in [("Server", "localhost"), ("Port", "0"), ("TCPIP", "0")] {
                settings.set(key, value);
            }
            Ok(())
        }
        (protocol, None) => {
            // The driver would otherwise reach `localhost` through a socket, whatever the port.
            if protocol.is_some() || addressed {
                settings.set("TCPIP", "1");
                if has_socket {
                    settings.set("SOCKET", "");
                }
            }
            Ok(())
        }
    }
}

pub(super) fn add(options: &mut Options<'_>) -> Result<()> {
    options.settings.rename("NO_CACHE", "STREAMRS");
    count_matched_rows(options, HARMFUL)?;
    for (key, harm) in FORBIDDEN {
        options.require(key, "0", harm);
    }
    forbid_statement_cache(options);
    require_unicode(options)?;
    if !options.login_timeout.is_zero() {
        let seconds = options.login_timeout.as_secs().saturating_add(1).min(i32::MAX as u64);
        options.prefer("CONN_TIMEOUT", &seconds.to_string());
    }
    Ok(())
}

/// Only the options that keep counts, rows and text right.
pub(in crate::dialect::driver) fn add_safeguards(options: &mut Options<'_>) -> Result<()> {
    count_matched_rows(options, 0)?;
    forbid_statement_cache(options);
    if options.encoding.is_unicode() { require_unicode(options) } else { Ok(()) }
}

/// Counts are of matched rows, as everywhere else. The bits `unwanted` of `OPTION` are cleared.
fn count_matched_rows(options: &mut Options<'_>, unwanted: u32) -> Result<()> {
    options.settings.rename("OPTIONS", "OPTION");
    let key = if options.settings.has("OPTION") { "OPTION" } else { "OPTIONS" };
    let bits: u32 = (options.settings.effective(key)?)
        .map_or(Ok(0), |bits| bits.parse())
        .map_err(|cause| refused("OPTION", "is not a number").with_cause(cause))?;
    options.settings.set("OPTION", (bits & !unwanted | FOUND_ROWS).to_string());
    Ok(())
}

/// That of version 3.2.9 keeps the size of a parameter array, and the next statement with that text
/// then writes as many rows of stray memory. Version 3.1 ignores the key.
fn forbid_statement_cache(options: &mut Options<'_>) {
    options.require("PSCACHESIZE", "0", "a statement could write rows that were never given");
}

pub(in crate::dialect::driver) fn require_unicode(options: &mut Options<'_>) -> Result<()> {
    if !options.encoding.is_unicode() {
        let message = format!(
            "odbridge.charset cannot be {}, since the server would send a question mark for each \
             character that it lacks; without the key it converts to Unicode",
            options.encoding.name()
        );
        return Err(SqlError::new(state::CONNECTION_REJECTED, message));
    }
    options.require("CHARSET", "utf8mb4", "some characters would turn into question marks");
    Ok(())
}

pub(super) fn quote(key: &str, value: &str) -> Result<String, &'static str> {
    let quoted = ConnectionString::braced(value);
    if value.trim_ascii() != value {
        Err("starts or ends with white space")
    } else if quoted != value && !QUOTABLE.iter().any(|known| known.eq_ignore_ascii_case(key)) {
        Err("holds a semicolon or a brace")
    } else {
        Ok(quoted)
    }
}
