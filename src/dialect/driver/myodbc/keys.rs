//! The keys of MySQL Connector/ODBC, and those of the C, Java and .NET clients.

use crate::dialect::driver::foreign::Meaning::{self, Flag, Key};
use crate::dialect::driver::foreign::{Draft, SERVER_NAMES, Tls, Vocabulary};
use crate::dialect::driver::maodbc;
use crate::error::Result;
use crate::odbc::ConnectionString;

pub(super) const VOCABULARY: Vocabulary = Vocabulary {
    // Those URLs lead to MariaDB's driver, unless they name this one.
    schemes: &[],
    own: "SERVER PORT DATABASE DB OPTION SOCKET INITSTMT CHARSET SSLKEY SSLCERT SSLCA SSLCAPATH \
          SSLCIPHER SSLMODE SSLVERIFY ssl-key ssl-cert ssl-ca ssl-capath ssl-cipher ssl-mode \
          ssl-crl ssl-crlpath tls-versions RSAKEY PLUGIN_DIR DEFAULT_AUTH LOAD_DATA_LOCAL_DIR \
          PWD1 PWD2 PWD3 PASSWORD1 PASSWORD2 PASSWORD3 OCI_CONFIG_FILE OCI_CONFIG_PROFILE \
          authentication-kerberos-mode OPENTELEMETRY openid-token-file READTIMEOUT WRITETIMEOUT \
          INTERACTIVE PREFETCH FOUND_ROWS BIG_PACKETS COMPRESSED_PROTO NO_BIGINT SAFE \
          AUTO_RECONNECT AUTO_IS_NULL NO_BINARY_RESULT CAN_HANDLE_EXP_PWD ENABLE_CLEARTEXT_PLUGIN \
          GET_SERVER_PUBLIC_KEY NO_PROMPT DYNAMIC_CURSOR NO_DEFAULT_CURSOR NO_LOCALE PAD_SPACE \
          NO_CACHE FULL_COLUMN_NAMES IGNORE_SPACE NAMED_PIPE NO_CATALOG NO_SCHEMA USE_MYCNF \
          NO_TRANSACTIONS FORWARD_CURSOR MULTI_STATEMENTS COLUMN_SIZE_S32 MIN_DATE_TO_ZERO \
          ZERO_DATE_TO_MIN DFLT_BIGINT_BIND_STR LOG_QUERY NO_SSPS NO_TLS_1_2 NO_TLS_1_3 \
          NO_DATE_OVERFLOW ENABLE_LOCAL_INFILE ENABLE_DNS_SRV MULTI_HOST",
    meanings: &[maodbc::keys::SHARED_MEANINGS, MEANINGS, SERVER_NAMES],
    finish,
    ..maodbc::keys::VOCABULARY
};

const MEANINGS: &[(&str, Meaning)] = &[
    ("rsakey serverrsapublickeyfile serverpublickeypath", Key("RSAKEY")),
    ("getserverpublickey allowpublickeyretrieval", Flag("GET_SERVER_PUBLIC_KEY")),
];

fn finish(draft: &mut Draft) -> Result<()> {
    maodbc::keys::write_session(draft)?;
    write_address(&mut draft.own.settings);
    let Some(tls) = draft.tls else { return Ok(()) };
    let mode = match tls {
        Tls::Disable => "DISABLED",
        Tls::Allow | Tls::Prefer => "PREFERRED",
        Tls::Require => "REQUIRED",
        Tls::VerifyCa => "VERIFY_CA",
        Tls::VerifyFull => "VERIFY_IDENTITY",
    };
    draft.own.settings.set("SSLMODE", mode);
    Ok(())
}

fn write_address(settings: &mut ConnectionString) {
    let [server, port] = ["Server", "Port"].map(|key| settings.get(key).unwrap_or("").to_owned());
    if server.starts_with('/') {
        settings.set("SOCKET", server);
        settings.set("Server", "localhost");
    } else if server.contains(',') {
        let hosts = server.split(',').zip(port.split(',').cycle()).map(|(host, port)| {
            if port.is_empty() { host.to_owned() } else { format!("{host}:{port}") }
        });
        settings.set("Server", Vec::from_iter(hosts).join(","));
        settings.remove("Port");
        settings.set("MULTI_HOST", "1");
    }
}
