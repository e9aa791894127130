//! psqlODBC's keys, and those of libpq, pgjdbc and Npgsql.

use std::env;

use super::libpq;
use crate::dialect::driver::foreign::Meaning::{self, Extra, ExtraText, Key, ReadOnly, Text};
use crate::dialect::driver::foreign::{
    Draft, Location, SERVER_NAMES, TLS_MODE, Tls, Vocabulary, bad_value, decode, fold, rejected,
    server_location,
};
use crate::error::Result;
use crate::odbc::{ConnectionString, Form, Setting, secrets};

pub(super) const VOCABULARY: Vocabulary = Vocabulary {
    schemes: &["postgres", "postgresql", "postgis"],
    verifying_scheme: Some("postgresql"),
    locate,
    respell,
    package: "odbc-postgresql",
    own: "Server Servername Port Database Username SSLmode pqopt ConnSettings Protocol ReadOnly \
          Debug CommLog Fetch Optimizer Ksqo UniqueIndex UnknownSizes CancelAsFreeStmt \
          UseDeclareFetch TextAsLongVarchar UnknownsAsLongVarchar BoolsAsChar MaxVarcharSize \
          MaxLongVarcharSize FakeOidIndex ShowOidColumn RowVersioning ShowSystemTables Lie Parse \
          ExtraSysTablePrefixes DisallowPremature UpdatableCursors LFConversion TrueIsMinus1 \
          NumericAs ByteaAsLongVarBinary UseServerSidePrepare LowerCaseIdentifier KeepaliveTime \
          KeepaliveInterval OptionalErrors BatchSize IgnoreTimeout FetchRefcursors XaOpt \
          A0 A1 A2 A3 A4 A5 A6 A7 A9 AB B0 B1 B2 B3 B4 B5 B6 B7 B8 B9 BI C0 C1 C2 C3 C4 C5 C6 C7 \
          C8 C9 CA CX D1 D2 D4 D5 D6 D7 D8 D9 DA DX",
    meanings: &[MEANINGS, SERVER_NAMES],
    split,
    finish,
    name_files: |error, _| error,
};

/// Each extra but the first has the name that libpq gives it.
const MEANINGS: &[(&str, Meaning)] = &[
    ("searchpath currentschema schema schemasearchpath", Extra("search_path")),
    ("ca", TLS_MODE),
    ("dx", Key("Database")),
    ("pqopt d5", Text("pqopt")),
    ("connsettings a6", Text("ConnSettings")),
    ("a0", ReadOnly),
    ("options", ExtraText("options")),
    ("applicationname", Extra("application_name")),
    ("fallbackapplicationname", Extra("fallback_application_name")),
    ("hostaddr", Extra("hostaddr")),
    ("passfile", Extra("passfile")),
    ("service", Extra("service")),
    ("targetsessionattrs targetsessionattributes targetservertype", Extra("target_session_attrs")),
    ("keepalives", Extra("keepalives")),
    ("keepalivesidle", Key("KeepaliveTime")),
    ("keepalivesinterval", Key("KeepaliveInterval")),
    ("keepalivescount", Extra("keepalives_count")),
    ("tcpusertimeout", Extra("tcp_user_timeout")),
    ("sslrootcert rootcertificate sslca", Extra("sslrootcert")),
    ("sslcert sslcertificate clientcertificate", Extra("sslcert")),
    ("sslkey clientcertificatekey", Extra("sslkey")),
    ("sslpassword", Extra("sslpassword")),
    ("sslcrl", Extra("sslcrl")),
    ("sslcrldir", Extra("sslcrldir")),
    ("sslsni", Extra("sslsni")),
    ("sslcompression", Extra("sslcompression")),
    ("sslcertmode", Extra("sslcertmode")),
    ("sslnegotiation", Extra("sslnegotiation")),
    ("sslminprotocolversion", Extra("ssl_min_protocol_version")),
    ("sslmaxprotocolversion", Extra("ssl_max_protocol_version")),
    ("channelbinding", Extra("channel_binding")),
    ("gssencmode gssencryptionmode", Extra("gssencmode")),
    ("krbsrvname kerberosservicename kerberosservername", Extra("krbsrvname")),
    ("requirepeer", Extra("requirepeer")),
    ("requireauth", Extra("require_auth")),
];

/// pgjdbc also takes a database's name alone.
fn locate(location: &Location<'_>, settings: &mut ConnectionString) -> Result<String> {
    if location.is_jdbc && !location.text.contains(['/', ':', '@']) {
        settings.set("Server", "localhost");
        settings.set("Database", decode(location.text)?);
        return Ok(location.text.to_owned());
    }
    server_location(location, settings)
}

/// `+` is a space to pgjdbc, and itself to libpq, to which `-c+` could only be a mistake.
fn respell(location: &Location<'_>, key: &str, value: &str) -> (String, String) {
    location.with_spaces(location.is_jdbc || key == "options" && value.contains("-c+"), key, value)
}

/// libpq has spaces between its settings, so the first one's value holds the rest.
fn split(setting: &Setting) -> Option<ConnectionString> {
    const STARTS: [&str; 8] =
        ["host", "hostaddr", "port", "dbname", "user", "password", "sslmode", "service"];
    let Setting { key, value, form, .. } = setting;
    if *form != Form::Bare || !(STARTS.contains(&key.as_str()) || key.contains('_')) {
        return None;
    }
    let list = libpq::parse(&format!("{key}={value}")).filter(|list| list.iter().count() > 1)?;
    // A password may hold a space and an equals sign by chance.
    (!secrets::is_password(key) || list.get("host").or(list.get("dbname")).is_some())
        .then_some(list)
}

fn finish(draft: &mut Draft) -> Result<()> {
    choose_tls(draft)?;
    // The server keeps the session read-only. The driver would judge by a statement's first word.
    if draft.given(ReadOnly).is_some() {
        draft.own.settings.set("ReadOnly", "0");
    }
    let (settings, extras) = (&mut draft.own.settings, &mut draft.extras);
    if let Some(schemas) = extras.remove("search_path") {
        // The server splits its options at white space that has no backslash.
        let mut options = format!("{} -c search_path=", extras.get("options").unwrap_or_default());
        for character in schemas.chars() {
            options.extend((character == '\\' || character.is_whitespace()).then_some('\\'));
            options.push(character);
        }
        extras.set("options", options);
    }
    // libpq gives each host this long, and then tries the next. The driver refuses the key beside
    // a login timeout.
    let has_spare_host = settings.get("Server").is_some_and(|hosts| hosts.contains(','));
    if let Some((_, timeout)) =
        draft.timeout.take_if(|_| has_spare_host && draft.own.login_timeout.is_zero())
    {
        extras.set("connect_timeout", timeout.as_secs().to_string());
    }
    for (key, value) in extras.iter() {
        let value = match key {
            "target_session_attrs" => session_kind(value)?.to_owned(),
            "channel_binding" | "gssencmode" | "sslnegotiation" => value.to_ascii_lowercase(),
            _ => value.to_owned(),
        };
        libpq::add(settings, key, &value)?;
    }
    draft.watch_zone(&["pqopt", "ConnSettings"], "SHOW TimeZone");
    Ok(())
}

fn session_kind(value: &str) -> Result<&'static str> {
    Ok(match fold(value).as_str() {
        "any" | "preferprimary" => "any",
        "primary" | "master" => "primary",
        "standby" | "secondary" | "slave" => "standby",
        "preferstandby" | "prefersecondary" | "preferslave" => "prefer-standby",
        "readwrite" => "read-write",
        "readonly" => "read-only",
        _ => {
            let wanted = "any, primary, standby, prefer-standby, read-write or read-only";
            return Err(bad_value("target_session_attrs", wanted));
        }
    })
}

/// Version 13.02 takes any `SSLmode` that it does not know, such as `Require`, for `disable`. That
/// is also its default, which it forces on libpq.
fn choose_tls(draft: &mut Draft) -> Result<()> {
    let settings = &mut draft.own.settings;
    let list = settings.effective("pqopt")?.filter(|it| !it.starts_with("postgres"));
    // libpq's own complaint would quote the stray word, which may be half of a password.
    let passed = libpq::parse(&list.unwrap_or_default()).ok_or_else(|| {
        bad_value("pqopt", "key=value pairs, with ' round a value that has a space")
    })?;
    let given = |key| draft.extras.get(key).or(passed.get(key)).filter(|it| !it.is_empty());
    let from_environment = |name| env::var(name).ok().filter(|it| !it.is_empty());
    let mode = match (draft.tls, given("sslmode"), given("sslrootcert")) {
        (Some(mode), ..) => mode,
        (_, Some(word), _) => Tls::parse("sslmode", word)?,
        (.., Some("system")) => Tls::VerifyFull,
        (.., Some(_)) => Tls::VerifyCa,
        _ if given("sslcert").is_some() => Tls::Require,
        _ if draft.extras.get("service").is_some() => {
            return Err(rejected(
                "give sslmode beside service, since the driver overrides the file's",
            ));
        }
        _ if !draft.is_foreign => return Ok(()),
        _ => from_environment("PGSSLMODE")
            .map_or(Ok(Tls::Prefer), |it| Tls::parse("PGSSLMODE", &it))?,
    };
    let hosts = [settings.effective("Server")?, settings.effective("Servername")?];
    let hosts = hosts.into_iter().flatten().next().filter(|it| !it.is_empty());
    let hosts = hosts.or(given("host").map(str::to_owned)).or_else(|| from_environment("PGHOST"));
    let is_socket = |host: &str| host.is_empty() || host.starts_with(['/', '@']);
    // The host may also come from a service, or from a URL in `pqopt`.
    let is_elsewhere = given("hostaddr").or(given("service")).is_some()
        || from_environment("PGHOSTADDR").or_else(|| from_environment("PGSERVICE")).is_some()
        || settings.get("pqopt").is_some_and(|it| it.starts_with("postgres"));
    if mode >= Tls::Require && !is_elsewhere && hosts.unwrap_or_default().split(',').any(is_socket)
    {
        return Err(rejected(format!(
            "sslmode {} needs a host, since PostgreSQL has no TLS on a Unix socket",
            mode.name()
        )));
    }
    settings.set("SSLmode", mode.name());
    draft.tls = Some(mode);
    Ok(())
}
