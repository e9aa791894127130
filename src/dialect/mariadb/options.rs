//! The connection options of MariaDB Connector/ODBC.

use crate::dialect::options::{Options, refused};
use crate::dialect::{NetworkProtocol, StandardProperties};
use crate::error::{Result, SqlError, state};
use crate::odbc::ConnectionString;

/// Bits of `OPTION`.
const FOUND_ROWS: u32 = 2;
const FORWARD_ONLY: u32 = 1 << 21;
const AUTO_RECONNECT: u32 = 1 << 22;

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
pub(super) fn map(properties: &StandardProperties, settings: &mut ConnectionString) -> Result<()> {
    properties.write_address(settings);
    let socket = properties.server_name.as_deref().filter(|name| name.starts_with('/'));
    let has_socket = settings.effective("SOCKET").is_some_and(|path| !path.is_empty());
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
    options.settings.rename("OPTIONS", "OPTION");
    options.settings.rename("DB", "DATABASE");
    let given =
        options.settings.effective("OPTION").or_else(|| options.settings.effective("OPTIONS"));
    let bits: u32 = given
        .map_or(Ok(0), |bits| bits.parse())
        .map_err(|_| refused("OPTION", "is not a number"))?;
    let reconnects =
        options.settings.effective("AUTO_RECONNECT").is_some() || bits & AUTO_RECONNECT != 0;
    let forward_only = options.settings.effective("FORWARDONLY").is_some();
    // Counts are of matched rows, as everywhere else.
    options
        .settings
        .set("OPTION", (bits & !(FORWARD_ONLY | AUTO_RECONNECT) | FOUND_ROWS).to_string());
    if reconnects {
        options.require("AUTO_RECONNECT", "0", "a lost transaction would seem to commit");
    }
    if forward_only {
        options.require("FORWARDONLY", "0", "long values could not be read whole");
    }
    if !options.encoding.is_unicode() {
        let message = format!(
            "odbridge.charset cannot be {}, since MariaDB would send a question mark for each \
             character that it lacks; without the key the server converts to Unicode",
            options.encoding.name()
        );
        return Err(SqlError::new(state::CONNECTION_REJECTED, message));
    }
    options.require("CHARSET", "utf8mb4", "some characters would turn into question marks");
    if !options.login_timeout.is_zero() {
        let seconds = options.login_timeout.as_secs().saturating_add(1).min(i32::MAX as u64);
        options.prefer("CONN_TIMEOUT", &seconds.to_string());
    }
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
