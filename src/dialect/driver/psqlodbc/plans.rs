//! What psqlODBC can be trusted to prepare and run.

use std::net::{IpAddr, SocketAddr, ToSocketAddrs};

use crate::dialect::Database;
use crate::dialect::database::postgresql::grammar::PostgresGrammar;
use crate::dialect::transactions::{is_any, mentions, words};
use crate::error::{Result, SqlError};
use crate::odbc::ConnectionString;
use crate::sql::{Grammar, Part};

/// Only a privileged user sees the folders of the server's sockets.
pub(super) const ADDRESS: &str = "SELECT pg_catalog.host(pg_catalog.inet_server_addr()), \
     pg_catalog.current_setting('port'), CASE WHEN pg_catalog.inet_server_addr() IS NULL THEN \
       (SELECT setting FROM pg_catalog.pg_settings WHERE name = 'unix_socket_directories') END";

/// Whether the server's own address and port are those that `settings` name.
pub(in crate::dialect) fn is_direct(
    database: &mut dyn Database,
    settings: &ConnectionString,
) -> Result<bool> {
    let given = |[key, alias]: [&str; 2]| match settings.get(key).or(settings.get(alias)) {
        Some(own) => Ok(Some(own.to_owned())),
        None => settings.effective(if settings.has(key) { key } else { alias }),
    };
    let elsewhere = |options: String| mentions(&options, &["host", "port", "service", "://"]);
    if given(["pqopt", "D5"])?.is_some_and(elsewhere) {
        return Ok(false);
    }
    let named = |keys, variable| {
        given(keys)
            .map(|it| it.filter(|it| !it.is_empty()).or_else(|| std::env::var(variable).ok()))
    };
    let Some(host) = named(["Server", "Servername"], "PGHOST")? else { return Ok(false) };
    let port = named(["Port", "Port"], "PGPORT")?.unwrap_or_else(|| "5432".into());
    let server = database.first(ADDRESS, &[])?;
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

/// The driver spins for ever in a copy to or from the client, and ignores a cancel.
pub(super) fn refuse_client_copy(part: &Part) -> Result<()> {
    if part.verb != "COPY" {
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
