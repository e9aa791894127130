//! Connection settings as a database's other clients write them, and their translation into the
//! keys of its ODBC driver.

mod address;
mod hosts;
#[cfg(test)]
mod tests;
mod tls;
mod translation;

pub(crate) use address::{Address, Origin};
pub(super) use address::{Location, decode, server_location};
pub(super) use tls::Tls;
pub(crate) use translation::Translation;
pub(super) use translation::{Draft, Fallback};

use crate::error::{Result, SqlError, state};
use crate::odbc::{ConnectionString, Form, Setting, secrets};

/// What the clients of one driver's database call things.
pub(crate) struct Vocabulary {
    /// The starts of their URLs.
    pub(super) schemes: &'static [&'static str],
    /// The scheme of the JDBC driver for which turning TLS on means checking the certificate too.
    pub(super) verifying_scheme: Option<&'static str>,
    /// Reads what is between a URL's scheme and its query.
    pub(super) locate: fn(&Location<'_>, &mut ConnectionString) -> Result<String>,
    /// Gives a parameter of a URL's query, still percent-encoded, the sense that it has to the
    /// scheme's own client.
    pub(super) respell: fn(&Location<'_>, &str, &str) -> (String, String),
    /// The Debian package of the driver.
    pub(super) package: &'static str,
    /// The keys that the driver reads, between spaces.
    pub(super) own: &'static str,
    /// Names, [folded](fold) and between spaces, with their meaning. The first match counts.
    pub(super) meanings: &'static [&'static [(&'static str, Meaning)]],
    /// Splits a setting that is a list of several in some client's syntax.
    pub(super) split: fn(&Setting) -> Option<ConnectionString>,
    /// Writes the [extras](Meaning::Extra) and the request for TLS in the driver's keys.
    pub(super) finish: fn(&mut Draft) -> Result<()>,
    /// Adds to a failure to connect the paths that the driver leaves out.
    pub(super) name_files: fn(SqlError, &ConnectionString) -> SqlError,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Meaning {
    /// This key of the driver's.
    Key(&'static str),
    /// As `Key`, for one that the driver reads as 0 or 1.
    Flag(&'static str),
    /// As `Key`, for one whose value may hold `key=value` text of its own.
    Text(&'static str),
    /// A value that [`Vocabulary::finish`] finds under this name.
    Extra(&'static str),
    /// As `Extra`, for a value that may hold `key=value` text of its own.
    ExtraText(&'static str),
    /// The login timeout in seconds.
    Timeout,
    /// The session starts read-only.
    ReadOnly,
    /// A character set, which needs no setting if it is UTF-8.
    Charset,
    /// It asks for nothing that the bridge does not do anyway.
    Needless,
    Tls(tls::Key),
}

pub(super) const TLS_MODE: Meaning = Meaning::Tls(tls::Key::Mode);

/// The names that clients give to a server's address and to the login.
pub(super) const SERVER_NAMES: &[(&str, Meaning)] = &[
    (
        "server servername host hostname datasource address addr networkaddress",
        Meaning::Key("Server"),
    ),
    ("port portnumber", Meaning::Key("Port")),
    ("database databasename dbname db initialcatalog", Meaning::Key("Database")),
    ("timeout connecttimeout connectiontimeout logintimeout", Meaning::Timeout),
    ("clientencoding encoding characterencoding characterset", Meaning::Charset),
];

/// The keys of ODBC, of the driver manager and of JDBC, which suit any driver.
const STANDARD_KEYS: &str =
    "DSN Driver UID PWD user password Description SAVEFILE DMEnvAttr DMConnAttr DMStmtAttr";

const COMMON_NAMES: &[(&str, Meaning)] = &[
    ("uid user userid username", Meaning::Key("UID")),
    ("pwd password passwd psw", Meaning::Key("PWD")),
    ("readonly", Meaning::ReadOnly),
    ("description", Meaning::Text("Description")),
];

impl Vocabulary {
    fn own_keys(&self) -> impl Iterator<Item = &'static str> {
        self.own.split_whitespace().chain(STANDARD_KEYS.split_whitespace())
    }

    fn is_own(&self, key: &str) -> bool {
        self.own_keys().any(|own| own.eq_ignore_ascii_case(key))
    }

    pub(super) fn meaning(&self, key: &str) -> Option<Meaning> {
        let name = fold(key);
        let mut rows = self.meanings.iter().copied().chain([COMMON_NAMES, tls::NAMES]).flatten();
        let found = rows.find(|(names, _)| names.split_whitespace().any(|it| it == name));
        let own = || self.own_keys().find(|own| folded(own).eq(name.chars())).map(Meaning::Key);
        found.map(|(_, meaning)| *meaning).or_else(own)
    }
}

/// What may part settings in some client's syntax, or by mistake.
pub(super) const SEPARATORS: &[char] = &['?', ';', '&', ',', ' ', '\t', '\n'];

/// What would be keys if `text` held further settings after any of `separators`.
pub(super) fn inner_keys<'a>(text: &'a str, separators: &[char]) -> impl Iterator<Item = &'a str> {
    const MOST_WORDS: usize = 4;
    let is_name = |name: &&str| {
        !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric() || " _-.".contains(c))
    };
    text.rsplit('=').skip(1).map(str::trim_end).flat_map(move |before| {
        let starts = before.rmatch_indices(separators).take(MOST_WORDS);
        starts.map(move |(at, _)| before[at + 1..].trim_start()).filter(is_name)
    })
}

fn folded(word: &str) -> impl Iterator<Item = char> {
    word.chars().filter(|c| !" _-".contains(*c)).map(|c| c.to_ascii_lowercase())
}

/// Makes `SSL Mode`, `ssl-mode` and `sslMode` one word.
pub(super) fn fold(word: &str) -> String {
    folded(word).collect()
}

pub(super) fn as_flag(value: &str) -> Option<bool> {
    match fold(value).as_str() {
        "1" | "true" | "yes" | "on" | "t" | "y" => Some(true),
        "0" | "false" | "no" | "off" | "f" | "n" => Some(false),
        _ => None,
    }
}

pub(super) fn flag(key: &str, value: &str) -> Result<bool> {
    let number = value.parse::<i64>().ok().map(|number| number != 0);
    as_flag(value).or(number).ok_or_else(|| bad_value(key, "true or false"))
}

pub(super) fn rejected(message: impl Into<String>) -> SqlError {
    SqlError::new(state::CONNECTION_REJECTED, message)
}

/// The value is left out, since a mistake may have put a password in it.
pub(super) fn bad_value(key: &str, wanted: &str) -> SqlError {
    rejected(format!("the value of {} must be {wanted}", secrets::showable_name(key)))
}

/// Refuses a value that has swallowed a password, which a server would log and an error would
/// show, or a request for TLS, which would be lost.
pub(crate) fn refuse_run_on(setting: &Setting) -> Result<()> {
    let Setting { key, value, form, .. } = setting;
    let is_exempt = *form != Form::Bare || secrets::is_password(key) || value.starts_with("file:");
    let swallows = || {
        // A file's name may have the ordinary word.
        let is_user = fold(key).starts_with("user") || key.eq_ignore_ascii_case("UID");
        let lower = value.to_ascii_lowercase();
        lower.contains(" pwd ")
            || is_user && lower.contains(" password ")
            || secrets::password_start(value).is_some()
            || secrets::holds_login(value)
            || ["sslmode=", "ssl=", "tls=", "sslverify="].iter().any(|it| fold(value).contains(it))
            || inner_keys(value, SEPARATORS).any(tls::is_key)
    };
    if !is_exempt && swallows() {
        return Err(rejected(format!(
            "the value of {} seems to hold other settings; put a semicolon between settings, or \
             braces round a value that is meant",
            secrets::showable_name(key)
        )));
    }
    Ok(())
}
