//! What psqlODBC can be trusted to prepare and run.

use std::net::{IpAddr, SocketAddr, ToSocketAddrs};

use super::grammar::PostgresGrammar;
use crate::dialect::transactions::{is_any, mentions, words};
use crate::dialect::{Cast, Database};
use crate::error::{Result, SqlError};
use crate::odbc::ConnectionString;
use crate::sql::{Grammar, Kind, Part};

/// Only a privileged user sees the folders of the server's sockets.
const ADDRESS: &str = "pg_catalog.host(pg_catalog.inet_server_addr()), \
     pg_catalog.current_setting('port'), CASE WHEN pg_catalog.inet_server_addr() IS NULL THEN \
       (SELECT setting FROM pg_catalog.pg_settings WHERE name = 'unix_socket_directories') END";

/// Whether the server's own address and port are those that `settings` name.
///
/// psqlODBC 13 names a plan after a heap address, so behind a pooler clients run each other's.
pub(super) fn is_direct(database: &mut dyn Database, settings: &ConnectionString) -> Result<bool> {
    let given = |keys: [&str; 2]| {
        let own = keys.iter().find_map(|key| settings.get(key)).map(str::to_owned);
        own.or_else(|| keys.iter().find_map(|key| settings.effective(key)))
    };
    let elsewhere = |options: String| mentions(&options, &["host", "port", "service", "://"]);
    if settings.get("FileDSN").is_some() || given(["pqopt", "D5"]).is_some_and(elsewhere) {
        return Ok(false);
    }
    let named = |keys, variable| {
        given(keys).filter(|it| !it.is_empty()).or_else(|| std::env::var(variable).ok())
    };
    let Some(host) = named(["Server", "Servername"], "PGHOST") else { return Ok(false) };
    let port = named(["Port", "Port"], "PGPORT").unwrap_or_else(|| "5432".into());
    let server = database.first(&format!("SELECT {ADDRESS}"), &[])?;
    if server.get::<&str>(1)? != port.trim() {
        return Ok(false);
    }
    let Some(address) = server.get::<Option<&str>>(0)? else {
        let folders = server.get::<Option<&str>>(2)?.unwrap_or_default();
        return Ok(folders.split(',').any(|folder| folder.trim() == host));
    };
    let is_server = |found: SocketAddr| address.parse::<IpAddr>() == Ok(found.ip());
    // In a list of hosts, one may be a pooler in front of another.
    let is_lone = !host.contains([',', '/']);
    Ok(is_lone && (&*host, 0).to_socket_addrs().is_ok_and(|mut found| found.any(is_server)))
}

/// psqlODBC 13 spins for ever in a copy to or from the client, and ignores a cancel.
pub(super) fn refuse_client_copy(part: &Part) -> Result<()> {
    if part.shape.verb != "COPY" {
        return Ok(());
    }
    let (mut depth, mut previous) = (0, "");
    for word in words(&part.text, PostgresGrammar.lexis()) {
        depth += i32::from(word == "(") - i32::from(word == ")");
        if depth == 0 && is_any(previous, &["FROM", "TO"]) && is_any(word, &["STDIN", "STDOUT"]) {
            return Err(SqlError::unsupported(format!(
                "COPY ... {} {} cannot run through the ODBC driver; use a batch of INSERTs, a \
                 query, or a file on the server",
                previous.to_ascii_uppercase(),
                word.to_ascii_uppercase()
            )));
        }
        previous = word;
    }
    Ok(())
}

/// The server finds the type of a marker that is compared with a column, or is stored in one.
pub(super) fn may_lack_casts(part: &Part, casts: &[Cast]) -> bool {
    let is_name = |c: char| c.is_alphanumeric() || matches!(c, '_' | '"');
    let lists_values = part.shape.kind == Kind::Insert && part.text.matches('(').count() <= 2;
    part.markers.iter().zip(casts).any(|(marker, cast)| {
        let (before, after) =
            (part.text[..marker.offset].trim_end(), &part.text[marker.offset + 1..]);
        let operand = before.trim_end_matches(['=', '<', '>', '!']);
        let compared = operand.len() < before.len() && operand.trim_end().ends_with(is_name);
        let stored = lists_values && before.ends_with(['(', ',']);
        let is_whole =
            after.trim_start().chars().next().is_none_or(|c| is_name(c) || ",)".contains(c));
        !matches!(cast, Cast::To(_)) && !(is_whole && (compared || stored))
    })
}
