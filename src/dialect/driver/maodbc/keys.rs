//! The keys of MariaDB Connector/ODBC, and those of the C, Java and .NET clients.

use std::fs::File;

use crate::dialect::Database;
use crate::dialect::driver::foreign::Meaning::{self, ExtraText, Flag, Key, Needless, Text};
use crate::dialect::driver::foreign::{
    Draft, Fallback, Location, Origin, SERVER_NAMES, Tls, Vocabulary, rejected, server_location,
};
use crate::error::{Result, SqlError, state};
use crate::odbc::ConnectionString;

pub(in crate::dialect::driver) const VOCABULARY: Vocabulary = Vocabulary {
    schemes: &["mysql", "mariadb", "mysql2", "trilogy"],
    verifying_scheme: Some("mariadb"),
    locate: server_location,
    respell,
    package: "odbc-mariadb",
    // Those after WRITE_TIMEOUT are version 3.2's.
    own: "SERVER SERVERNAME PORT DATABASE DB OPTION OPTIONS NamedPipe TCPIP SOCKET INITSTMT \
          CONN_TIMEOUT AUTO_RECONNECT NO_PROMPT CHARSET TRACE PLUGIN_DIR SSLKEY SSLCERT SSLCA \
          SSLCAPATH SSLCIPHER SSLVERIFY SSLCRL SSLCRLPATH SSLFP SSLFPLIST TLSPEERFP TLSPEERFPLIST \
          TLSVERSION TLSKEYPWD FORCETLS SERVERKEY USE_MYCNF INTERACTIVE FORWARDONLY SCHEMANOERROR \
          READ_TIMEOUT WRITE_TIMEOUT NOLOCALINFILE NULLISCURRENT STREAMRS NO_CACHE ATTR EDSERVER \
          PREPONCLIENT PSCACHESIZE MAXCACHEKEY PCALLBACK RCALLBACK NOBIGINT TRUNCDT",
    meanings: &[SHARED_MEANINGS, MEANINGS, SERVER_NAMES],
    split: |_| None,
    finish,
    name_files,
};

/// Those of MySQL's own driver too.
pub(in crate::dialect::driver) const SHARED_MEANINGS: &[(&str, Meaning)] = &[
    ("socket unixsocket localsocket socketpath", Key("SOCKET")),
    ("initstmt initcommand initsql", Text("INITSTMT")),
    ("sessionvariables", ExtraText("variables")),
    ("autoreconnect reconnect", Flag("AUTO_RECONNECT")),
    ("useunicode", Needless),
    ("sslca sslrootcert serversslcert cacertificatefile rootcertificate", Key("SSLCA")),
];

const MEANINGS: &[(&str, Meaning)] = &[
    ("attr", Text("ATTR")),
    ("tlskeypwd sslpassword", Key("TLSKEYPWD")),
    ("tlspeerfp sslfp", Key("TLSPEERFP")),
    ("tlspeerfplist sslfplist", Key("TLSPEERFPLIST")),
    ("serverkey serverrsapublickeyfile serverpublickeypath", Key("SERVERKEY")),
];

/// A value for any of these is a request for TLS.
const TLS_KEYS: [&str; 8] = [
    "SSLCA",
    "SSLCAPATH",
    "SSLCERT",
    "SSLKEY",
    "SSLCIPHER",
    "TLSPEERFP",
    "TLSPEERFPLIST",
    "TLSVERSION",
];

/// The client library's number for any failure of TLS.
const TLS_FAILED: i32 = 2026;

/// `+` is itself only to MariaDB's JDBC driver, and to Rails, which has the other two schemes.
fn respell(location: &Location<'_>, key: &str, value: &str) -> (String, String) {
    let is_form = location.scheme == "mysql" || location.scheme == "mariadb" && !location.is_jdbc;
    location.with_spaces(is_form, key, value)
}

fn name_files(mut error: SqlError, settings: &ConnectionString) -> SqlError {
    if error.vendor_code() != TLS_FAILED {
        return error;
    }
    for key in ["SSLCA", "SSLCAPATH", "SSLCERT", "SSLKEY", "SSLCRL", "SSLCRLPATH", "TLSPEERFPLIST"]
    {
        let path = settings.effective(key).ok().flatten().unwrap_or_default();
        // Some clients take a private key itself in place of its path.
        if path.contains("-----") {
            error = error.and(format!("{key} must be a file's path, not its contents"));
        } else if !path.is_empty() && File::open(&path).is_err() {
            error = error.and(format!("cannot read {path:?}, which {key} names"));
        }
    }
    error
}

fn finish(draft: &mut Draft) -> Result<()> {
    write_session(draft)?;
    write_address(&mut draft.own.settings, draft.origin);
    choose_tls(draft)
}

/// The keys that MySQL's own driver takes in the same way.
pub(in crate::dialect::driver) fn write_session(draft: &mut Draft) -> Result<()> {
    // Java's drivers count this one in milliseconds.
    if let Some((key, timeout)) = &mut draft.timeout
        && key == "connectTimeout"
    {
        *timeout /= 1000;
    }
    let settings = &mut draft.own.settings;
    if let Some(variables) = draft.extras.get("variables").filter(|it| !it.is_empty()) {
        if settings.has("INITSTMT") {
            return Err(rejected("sessionVariables cannot be combined with INITSTMT"));
        }
        settings.set("INITSTMT", format!("SET {variables}"));
    }
    draft.watch_zone(&["INITSTMT"], "SELECT @@time_zone LIMIT 1");
    Ok(())
}

fn write_address(settings: &mut ConnectionString, origin: Origin) {
    let [server, port] = ["Server", "Port"].map(|key| settings.get(key).unwrap_or("").to_owned());
    if server.starts_with('/') {
        settings.set("SOCKET", server);
        settings.set("Server", "localhost");
    } else if server.contains(',') {
        // In a list, the client library takes each port from its host.
        let hosts = server.split(',').zip(port.split(',').cycle()).map(|(host, port)| {
            let host = if host.contains(':') { format!("[{host}]") } else { host.to_owned() };
            if port.is_empty() { host } else { format!("{host}:{port}") }
        });
        settings.set("Server", Vec::from_iter(hosts).join(","));
        settings.remove("Port");
    }
    // The driver would otherwise reach `localhost` through a socket.
    if origin != Origin::Odbc && settings.get("Server").is_some() && !settings.has("SOCKET") {
        settings.set("TCPIP", "1");
    }
}

/// With Connector/C 3.3, `FORCETLS` and `SSLCA` log in without TLS if the server has none. Only
/// `SSLVERIFY` refuses such a server. So a connection that needs TLS begins with it, and goes on
/// without it only once the server has shown a certificate.
fn choose_tls(draft: &mut Draft) -> Result<()> {
    let settings = &mut draft.own.settings;
    let is_given = |key: &str| match settings.effective(key) {
        Ok(value) => value.is_some_and(|it| !it.is_empty() && it != "0"),
        // Only the driver can read it.
        Err(_) => true,
    };
    let has_authority = is_given("SSLCA") || is_given("SSLCAPATH");
    let has_any = TLS_KEYS.into_iter().any(is_given);
    let by_default = draft.is_foreign.then_some(Tls::Prefer);
    draft.tls = draft.tls.or(has_any.then_some(Tls::Require)).or(by_default);
    let Some(mode) = draft.tls else { return Ok(()) };
    if mode == Tls::Disable && has_any {
        TLS_KEYS.iter().for_each(|key| settings.set(key, ""));
    }
    settings.set("FORCETLS", u8::from(mode > Tls::Disable).to_string());
    settings.set("SSLVERIFY", u8::from(mode >= Tls::Require).to_string());
    let after = match mode {
        // A server whose TLS does not work is one that has none.
        Tls::Allow | Tls::Prefer if !has_any => {
            let (key, value) = ("FORCETLS", "0".to_owned());
            let after = |error: &SqlError| error.vendor_code() == TLS_FAILED;
            draft.own.fallbacks.push(Fallback { after, key, value, confirm: None });
            return Ok(());
        }
        Tls::Require => is_bad_certificate,
        // Given an authority, the library checks the certificate even without `SSLVERIFY`.
        Tls::VerifyCa if has_authority => is_other_hosts_certificate,
        _ => return Ok(()),
    };
    let (key, value) = ("SSLVERIFY", "0".to_owned());
    draft.own.fallbacks.push(Fallback { after, key, value, confirm: Some(confirm_tls) });
    Ok(())
}

fn is_bad_certificate(error: &SqlError) -> bool {
    error.vendor_code() == TLS_FAILED && !error.message().contains("server does not support")
}

fn is_other_hosts_certificate(error: &SqlError) -> bool {
    let wordings = ["Validation of SSL server certificate failed", "Hostname verification failed"];
    error.vendor_code() == TLS_FAILED && wordings.iter().any(|it| error.message().contains(it))
}

/// The second attempt may have reached another server than the first.
fn confirm_tls(database: &mut dyn Database) -> Result<()> {
    let status = database.first("SHOW SESSION STATUS LIKE 'Ssl_cipher'", &[])?;
    if status.get::<Option<&str>>(1)?.is_none_or(str::is_empty) {
        let message = "TLS was asked for, but the server did not use it";
        return Err(SqlError::new(state::CANNOT_CONNECT, message));
    }
    Ok(())
}
