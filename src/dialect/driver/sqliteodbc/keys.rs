//! sqliteodbc's keys, and those of SQLite's URIs and of the Java and .NET clients.

use percent_encoding::utf8_percent_encode;

use super::ESCAPED_IN_PATH;
use crate::dialect::driver::foreign::Meaning::{self, Extra, Flag, Key, Needless};
use crate::dialect::driver::foreign::{
    Draft, Location, Tls, Vocabulary, bad_value, decode, flag, fold, rejected,
};
use crate::error::Result;
use crate::odbc::ConnectionString;

pub(super) const VOCABULARY: Vocabulary = Vocabulary {
    schemes: &["sqlite", "sqlite3"],
    verifying_scheme: None,
    locate,
    package: "libsqliteodbc",
    own: "Database Timeout StepAPI SyncPragma NoTXN ShortNames LongNames NoCreat NoWCHAR \
          FKSupport JournalMode LoadExt OEMCP BigInt JDConv TraceFile",
    meanings: &[MEANINGS],
    split: |_| None,
    finish,
};

const MEANINGS: &[(&str, Meaning)] = &[
    ("database datasource filename fulluri dbname databasename initialcatalog", Key("Database")),
    ("fksupport foreignkeys fk", Flag("FKSupport")),
    ("nocreat failifmissing", Flag("NoCreat")),
    ("syncpragma synchronous", Key("SyncPragma")),
    ("timeout busytimeout", Key("Timeout")),
    ("defaulttimeout commandtimeout", Extra("Default Timeout")),
    ("readonly", Extra("Read Only")),
    ("openmode", Extra("open_mode")),
    ("mode", Extra("mode")),
    ("cache", Extra("cache")),
    ("immutable", Extra("immutable")),
    ("nolock", Extra("nolock")),
    ("vfs", Extra("vfs")),
    ("version uri", Needless),
];

const MEMORY: &str = ":memory:";

fn locate(location: &Location<'_>, settings: &mut ConnectionString) -> Result<String> {
    let Location { text, is_jdbc, names_module } = *location;
    let path = text.strip_prefix("//").unwrap_or(text);
    let path = match path.strip_prefix('/').filter(|_| text.starts_with("///")) {
        // To SQLAlchemy the third slash is no part of the path. To others it is the root.
        Some(rest) if names_module || rest == MEMORY || rest.is_empty() => rest,
        Some(rest) if ["/", "./", "../", "file:"].iter().any(|it| rest.starts_with(it)) => rest,
        _ => path,
    };
    if path.starts_with(":resource:") {
        return Err(rejected("a :resource: is a file in a Java class path; give the file's path"));
    }
    if text.starts_with("//") && path.split('/').next().is_some_and(|it| it.contains('@')) {
        return Err(rejected("a URL of SQLite has a file's path, and no login or host"));
    }
    match path {
        "" if is_jdbc || text == "//" => settings.set("Database", MEMORY),
        "" => {}
        // The JDBC driver takes a path as it is, and SQLite decodes its own URIs.
        _ if is_jdbc || path.starts_with("file:") => settings.set("Database", path),
        _ => settings.set("Database", decode(path)?),
    }
    Ok(text.to_owned())
}

fn finish(draft: &mut Draft) -> Result<()> {
    if draft.tls >= Some(Tls::Require) {
        return Err(rejected("TLS (SSL) was asked for, but SQLite has no server to use it with"));
    }
    let (settings, extras) = (&mut draft.own.settings, &mut draft.extras);
    if let Some(text) = extras.remove("Default Timeout").filter(|_| !settings.has("Timeout")) {
        let seconds: u32 =
            text.parse().map_err(|_| bad_value("Default Timeout", "a whole number"))?;
        settings.set("Timeout", seconds.saturating_mul(1000).to_string());
    }
    if let Some(mode) = open_mode(extras)? {
        extras.set("mode", mode);
    }
    match extras.remove("cache").map(|cache| fold(&cache)).as_deref() {
        None | Some("default") => {}
        Some(cache @ ("shared" | "private")) => extras.set("cache", cache),
        Some(_) => return Err(bad_value("cache", "shared, private or default")),
    }
    // Only a URI can carry the rest.
    for (key, value) in extras.iter() {
        let in_memory = (extras.get("mode") == Some("memory")).then(|| MEMORY.to_owned());
        let Some(path) = settings.effective("Database")?.or(in_memory) else { break };
        let uri = match path.starts_with("file:") {
            true => path,
            // Two slashes at the start would name a host.
            false if path.starts_with('/') => format!("file://{}", escape(&path)),
            false => format!("file:{}", escape(&path)),
        };
        let separator = if uri.contains('?') { '&' } else { '?' };
        settings.set("Database", format!("{uri}{separator}{key}={}", escape(value)));
    }
    Ok(())
}

fn escape(text: &str) -> String {
    utf8_percent_encode(text, ESCAPED_IN_PATH).to_string()
}

/// Takes the keys that say how to open the file, and gives SQLite's word for it.
fn open_mode(extras: &mut ConnectionString) -> Result<Option<&'static str>> {
    const READ_ONLY: u32 = 1;
    const CREATE: u32 = 4;
    let (bits, word) = (extras.remove("open_mode"), extras.remove("mode"));
    if extras.remove("Read Only").map_or(Ok(false), |value| flag("Read Only", &value))? {
        return Ok(Some("ro"));
    }
    if let Some(bits) = bits {
        let bits: u32 = bits.parse().map_err(|_| bad_value("open_mode", "a whole number"))?;
        return Ok(if bits & READ_ONLY != 0 {
            Some("ro")
        } else {
            (bits & CREATE == 0).then_some("rw")
        });
    }
    Ok(match word.map(|word| fold(&word)).as_deref() {
        None | Some("rwc" | "readwritecreate") => None,
        Some("ro" | "readonly") => Some("ro"),
        Some("rw" | "readwrite") => Some("rw"),
        Some("memory") => Some("memory"),
        Some(_) => return Err(bad_value("mode", "ro, rw, rwc or memory")),
    })
}
