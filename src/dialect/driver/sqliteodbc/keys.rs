//! sqliteodbc's keys, and those of SQLite's URIs and of the Java and .NET clients.

use std::path::Path;

use percent_encoding::utf8_percent_encode;

use super::ESCAPED_IN_PATH;
use crate::dialect::driver::foreign::Meaning::{self, Extra, Flag, Key, Needless};
use crate::dialect::driver::foreign::{
    Draft, Location, SEPARATORS, Tls, Vocabulary, as_flag, bad_value, decode, fold, inner_keys,
    rejected,
};
use crate::error::{Result, SqlError};
use crate::odbc::{ConnectionString, Form};

pub(super) const VOCABULARY: Vocabulary = Vocabulary {
    schemes: &["sqlite", "sqlite3"],
    verifying_scheme: None,
    locate,
    respell,
    package: "libsqliteodbc",
    own: "Database Timeout StepAPI SyncPragma NoTXN ShortNames LongNames NoCreat NoWCHAR \
          FKSupport JournalMode LoadExt OEMCP BigInt JDConv TraceFile",
    meanings: &[MEANINGS],
    split: |_| None,
    finish,
    name_files,
};

const MEANINGS: &[(&str, Meaning)] = &[
    ("database datasource filename fulluri dbname databasename initialcatalog", Key("Database")),
    ("fksupport foreignkeys fk", Flag("FKSupport")),
    ("nocreat failifmissing", Flag("NoCreat")),
    ("syncpragma synchronous", Key("SyncPragma")),
    ("timeout busytimeout defaulttimeout commandtimeout", Key("Timeout")),
    ("openmode", Extra("open_mode")),
    ("mode", Extra("mode")),
    ("cache", Extra("cache")),
    ("immutable", Extra("immutable")),
    ("nolock", Extra("nolock")),
    ("vfs", Extra("vfs")),
    ("version uri", Needless),
];

const MEMORY: &str = ":memory:";

/// The most milliseconds that the driver takes as its `Timeout`.
const LONGEST_WAIT: u64 = 1_000_000;

/// The words that these keys take, besides numbers. Neither SQLite nor the driver reports another.
const CHOICES: [(Meaning, &str); 5] = [
    (Key("JournalMode"), "delete, truncate, persist, memory, wal, off, default"),
    (Key("SyncPragma"), "off, normal, full, extra"),
    (Flag("FKSupport"), "true, false"),
    (Flag("NoCreat"), "true, false"),
    (Key("StepAPI"), "true, false"),
];

fn locate(location: &Location<'_>, settings: &mut ConnectionString) -> Result<String> {
    let Location { text, is_jdbc, names_module, .. } = *location;
    let path = text.strip_prefix("//").unwrap_or(text);
    let path = match path.strip_prefix('/').filter(|_| text.starts_with("///")) {
        // To SQLAlchemy the third slash is no part of the path. To others it is the root.
        Some(rest) if names_module || rest == MEMORY || rest.is_empty() => rest,
        Some(rest) if ["/", "./", "../", "file:"].iter().any(|it| rest.starts_with(it)) => rest,
        _ => path,
    };
    let unquoted = |quote| path.strip_prefix(quote)?.strip_suffix(quote);
    let path = unquoted('"').or(unquoted('\'')).unwrap_or(path);
    if path.contains('"') {
        return Err(rejected("quotes in a URL of SQLite must enclose the whole path, and no more"));
    }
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

/// `timeout` is in seconds to Python, and in milliseconds to Rails, whose scheme is `sqlite3`.
fn respell(location: &Location<'_>, key: &str, value: &str) -> (String, String) {
    if key != "timeout" {
        return location.with_spaces(false, key, value);
    }
    let is_python = location.names_module || location.scheme == "sqlite" && !location.is_jdbc;
    let seconds = value.parse::<f64>().ok().filter(|_| is_python);
    let milliseconds = seconds.map_or(value.to_owned(), |it| (it * 1000.0).round().to_string());
    ("busy_timeout".to_owned(), milliseconds)
}

fn name_files(error: SqlError, settings: &ConnectionString) -> SqlError {
    const CANNOT_OPEN: i32 = 14;
    const NOT_A_DATABASE: i32 = 26;
    let (CANNOT_OPEN | NOT_A_DATABASE, Ok(Some(name))) =
        (error.vendor_code(), settings.effective("Database"))
    else {
        return error;
    };
    let path = match name.strip_prefix("file:") {
        // The query may hold a key.
        Some(uri) => {
            let path = uri.split('?').next().unwrap_or(uri);
            decode(path.strip_prefix("//").unwrap_or(path)).unwrap_or_else(|_| path.to_owned())
        }
        None => name,
    };
    error.and(format!("the path is {path:?}"))
}

fn finish(draft: &mut Draft) -> Result<()> {
    if draft.tls >= Some(Tls::Require) {
        return Err(rejected("TLS (SSL) was asked for, but SQLite has no server to use it with"));
    }
    check_name(draft)?;
    convert_timeout(draft)?;
    warn_of_ignored(draft);
    let (settings, extras) = (&mut draft.own.settings, &mut draft.extras);
    if let Some(mode) = open_mode(extras, draft.own.read_only)? {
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

/// Refuses a name by which the driver would create a file that nobody meant.
fn check_name(draft: &mut Draft) -> Result<()> {
    let is_bare = draft.given(Key("Database")).is_some_and(|it| it.form == Form::Bare);
    let settings = &mut draft.own.settings;
    if settings.get("Database").is_some_and(|name| name.trim().is_empty()) {
        settings.remove("Database");
    }
    // Only the driver can read a name that is not UTF-8.
    let Ok(name) = settings.effective("Database") else { return Ok(()) };
    let name = name.unwrap_or_default();
    // Given no name, the driver takes the whole connection string for one, password and all.
    if name.is_empty() && draft.extras.get("mode").is_none_or(|mode| fold(mode) != "memory") {
        return Err(rejected("Database is missing or empty: give a file, or :memory:"));
    }
    let problem = if fold(&name).starts_with("|datadirectory|") {
        "starts with |DataDirectory|, which only .NET replaces; give the folder's path"
    } else if is_bare && !name.starts_with("file:") && holds_settings(&name) {
        "seems to hold other settings; put a semicolon between settings, or braces round a name \
         that is meant"
    } else {
        return Ok(());
    };
    match Path::new(&name).exists() {
        true => Ok(()),
        false => Err(rejected(format!("the name of the database file {problem}"))),
    }
}

fn holds_settings(name: &str) -> bool {
    const ENDS: [&str; 5] = [".db", ".db3", ".sqlite", ".sqlite3", MEMORY];
    let follows_name = |key: &str| {
        let before = name.split(key).next().unwrap_or_default().trim_end_matches(SEPARATORS);
        ENDS.iter().any(|end| before.ends_with(end))
    };
    inner_keys(name, SEPARATORS).any(|key| VOCABULARY.meaning(key).is_some() || follows_name(key))
}

/// The driver waits for its `Timeout` twice over, so it gets half of what other clients' keys say.
fn convert_timeout(draft: &mut Draft) -> Result<()> {
    let Some(given) = draft.given(Key("Timeout")) else { return Ok(()) };
    let (key, text) = (fold(&given.key), given.unquoted());
    if key == "timeout" || text.is_empty() {
        return Ok(());
    }
    let number: u32 = text.parse().map_err(|_| bad_value(&given.key, "a whole number"))?;
    let half = match u64::from(number) {
        milliseconds if key == "busytimeout" => milliseconds.div_ceil(2),
        // To .NET, 0 is no limit.
        0 => LONGEST_WAIT,
        seconds => seconds * 500,
    };
    draft.own.settings.set("Timeout", half.min(LONGEST_WAIT).to_string());
    Ok(())
}

fn warn_of_ignored(draft: &mut Draft) {
    if let Some(password) = draft.given(Key("PWD")).filter(|it| !it.unquoted().is_empty()) {
        let key = password.key.clone();
        draft.warn(&key, "has no effect on SQLite: the file is not encrypted");
    }
    for (meaning, words) in CHOICES {
        let Some(given) = draft.given(meaning) else { continue };
        let (key, value) = (given.key.clone(), given.unquoted().to_ascii_lowercase());
        let is_number = value.parse::<u8>().is_ok() || as_flag(&value).is_some();
        let is_known = words.split(", ").any(|word| word == value)
            || is_number && meaning != Key("JournalMode");
        if !is_known && !value.is_empty() {
            draft.warn(&key, &format!("has a value that SQLite does not know; it takes {words}"));
        }
    }
}

fn escape(text: &str) -> String {
    utf8_percent_encode(text, ESCAPED_IN_PATH).to_string()
}

/// Takes the keys that say how to open the file, and gives SQLite's word for it.
fn open_mode(extras: &mut ConnectionString, read_only: bool) -> Result<Option<&'static str>> {
    const READ_ONLY: u32 = 1;
    const CREATE: u32 = 4;
    let (bits, word) = (extras.remove("open_mode"), extras.remove("mode"));
    if read_only {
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
