//! A database's own URL: `scheme://user:password@host:port/database?key=value`. No error quotes it.

use percent_encoding::percent_decode_str;

use super::{Meaning, SEPARATORS, Vocabulary, hosts, inner_keys, rejected, tls};
use crate::dialect::select::for_library;
use crate::dialect::{PROFILES, Profile};
use crate::error::{Result, SqlError, state};
use crate::odbc::secrets::{holds_secret, is_password, is_secret, password_start};
use crate::odbc::{self, ConnectionString};

/// What the settings were written as, which decides what they leave unsaid.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Origin {
    #[default]
    Odbc,
    Url,
    /// The URL of a JDBC driver that checks the certificate whenever TLS is turned on.
    VerifyingUrl,
}

/// What is between a URL's scheme and its query.
pub(in crate::dialect::driver) struct Location<'a> {
    pub text: &'a str,
    pub scheme: &'static str,
    pub is_jdbc: bool,
    /// The scheme names a Python module, as SQLAlchemy's may.
    pub names_module: bool,
}

impl Location<'_> {
    /// A parameter in which `+` is a space if `is_form`, as it always is to SQLAlchemy.
    pub fn with_spaces(&self, is_form: bool, key: &str, value: &str) -> (String, String) {
        let read = |text: &str| match is_form || self.names_module {
            true => text.replace('+', " "),
            false => text.to_owned(),
        };
        (read(key), read(value))
    }
}

/// Has no `Debug`, because it holds a password.
pub(crate) struct Address {
    pub settings: ConnectionString,
    pub origin: Origin,
    pub without_secrets: String,
    scheme: Scheme,
}

#[derive(Clone, Copy)]
struct Scheme {
    name: &'static str,
    profile: &'static Profile,
    vocabulary: &'static Vocabulary,
}

fn known_schemes() -> impl Iterator<Item = Scheme> {
    let known = PROFILES.iter().filter_map(|profile| Some((*profile, profile.vocabulary?)));
    known.flat_map(|(profile, vocabulary)| {
        vocabulary.schemes.iter().map(move |name| Scheme { name, profile, vocabulary })
    })
}

fn split_scheme(url: &str) -> Option<(Scheme, Location<'_>)> {
    let (first, rest) = url.split_once(':')?;
    let is_jdbc = first.eq_ignore_ascii_case("jdbc");
    let (written, text) = if is_jdbc { rest.split_once(':')? } else { (first, rest) };
    let (name, module) = written.split_once('+').unwrap_or((written, ""));
    let scheme = known_schemes().find(|it| it.name.eq_ignore_ascii_case(name))?;
    let is_plain = module.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    let location =
        Location { text, scheme: scheme.name, is_jdbc, names_module: !module.is_empty() };
    is_plain.then_some((scheme, location))
}

impl Address {
    pub fn is_one(url: &str) -> bool {
        split_scheme(url.trim()).is_some()
    }

    /// A list for people to read.
    pub fn schemes() -> String {
        Vec::from_iter(known_schemes().map(|scheme| format!("{}:", scheme.name))).join(" ")
    }

    /// `None` if the URL has another scheme.
    pub fn parse(url: &str) -> Result<Option<Self>> {
        let url = url.trim();
        let Some((scheme, whole)) = split_scheme(url) else { return Ok(None) };
        let (text, query) = whole.text.split_once('?').unwrap_or((whole.text, ""));
        let mut settings = ConnectionString::default();
        let place = (scheme.vocabulary.locate)(&Location { text, ..whole }, &mut settings)?;
        let is_key = |key| tls::is_key(key) || scheme.vocabulary.meaning(key).is_some();
        let has_settings = place.contains('=') && password_start(&place).is_some()
            || inner_keys(&place, SEPARATORS).any(is_key);
        if has_settings || place.to_ascii_lowercase().contains("sslmode=") {
            return Err(rejected("the URL's settings must follow a ?, with & between them"));
        }
        let mut without_secrets = format!("{}{place}", &url[..url.len() - whole.text.len()]);
        let verifies = whole.is_jdbc && scheme.vocabulary.verifying_scheme == Some(scheme.name);
        let mut separator = '?';
        settings.begin_layer();
        for (position, pair) in (1..).zip(query.split('&').filter(|pair| !pair.is_empty())) {
            ConnectionString::check_count(position)?;
            let (key, value) = parameter(position, pair, scheme.vocabulary, &whole)?;
            if !is_secret(&key) && !holds_secret(&value) {
                without_secrets.push(std::mem::replace(&mut separator, '&'));
                without_secrets.push_str(pair);
            }
            settings.add_last(key.trim(), value);
        }
        let origin = if verifies { Origin::VerifyingUrl } else { Origin::Url };
        Ok(Some(Self { settings, origin, without_secrets, scheme }))
    }

    /// The name under which the database's driver is installed.
    pub fn installed_driver(&self) -> Result<String> {
        let Scheme { name, profile, vocabulary } = self.scheme;
        let mut found = Vec::new();
        for driver in odbc::drivers()? {
            let library = odbc::driver_library(&driver.name)?.unwrap_or_default();
            if for_library(&library).is_some_and(|it| it.name == profile.name) {
                // Where a driver comes in two builds, the name of the Unicode one ends with a w.
                let is_wide = library.rsplit_once('.').is_some_and(|(stem, _)| stem.ends_with('w'));
                found.push((!is_wide, driver.name));
            }
        }
        found.sort_by_key(|(is_narrow, _)| *is_narrow);
        let mut error = SqlError::new(
            state::NO_SUCH_DATA_SOURCE,
            format!(
                "no ODBC driver for {name}: URLs is installed; its Debian package is {}",
                vocabulary.package
            ),
        );
        for (_, driver) in found {
            // A driver that was removed may have left its entry.
            match odbc::load_driver(&driver) {
                Err(cause) if cfg!(unix) => error = error.with_next(cause),
                _ => return Ok(driver),
            }
        }
        Err(error)
    }
}

fn parameter(
    position: usize,
    pair: &str,
    vocabulary: &Vocabulary,
    location: &Location<'_>,
) -> Result<(String, String)> {
    let (key, written) =
        pair.split_once('=').or(is_switch(pair).then_some((pair, "true"))).unwrap_or_default();
    let (key, value) = (vocabulary.respell)(location, key, written);
    let key = decode(&key)?;
    if !ConnectionString::is_key(&key) || key.contains(['@', '/', ':', '?']) {
        return Err(rejected(format!(
            "parameter {position} of the URL is not key=value; write ? and & in a password as \
             %3F and %26"
        )));
    }
    let value = decode(&value)?;
    let swallows = |at: usize| value[..at].contains([';', '?']);
    let has_password = !is_secret(&key) && password_start(&value).is_some_and(swallows);
    if has_password || runs_on(vocabulary, &key, written) {
        return Err(rejected(format!(
            "parameter {position} of the URL lacks an & after it; write ? ; and = in a value as \
             %3F, %3B and %3D"
        )));
    }
    Ok((key, value))
}

/// JDBC drivers take these with no value.
fn is_switch(text: &str) -> bool {
    text.eq_ignore_ascii_case("ssl") || text.eq_ignore_ascii_case("useSsl")
}

/// Whether a value, as it is written, has swallowed the next parameter.
fn runs_on(vocabulary: &Vocabulary, key: &str, value: &str) -> bool {
    const MISTAKES: &[char] = &['?', ';'];
    let is_text = matches!(vocabulary.meaning(key), Some(Meaning::Text(_) | Meaning::ExtraText(_)));
    // SQL and passwords may have such signs of their own.
    let is_free = is_text || is_password(key);
    inner_keys(value, if is_free { MISTAKES } else { SEPARATORS }).any(tls::is_key)
        || value.split(MISTAKES).skip(1).any(is_switch)
        || is_text && inner_keys(value, &['?']).any(|it| vocabulary.meaning(it).is_some())
        || !is_free && inner_keys(value, MISTAKES).next().is_some()
}

pub(in crate::dialect::driver) fn decode(text: &str) -> Result<String> {
    let decoded = percent_decode_str(text).decode_utf8().map_err(|_| {
        rejected("the URL has percent escapes that are not UTF-8; write % itself as %25")
    })?;
    Ok(decoded.into_owned())
}

/// Reads `//user:password@host:port/database`, and gives it back without the password.
pub(in crate::dialect::driver) fn server_location(
    location: &Location<'_>,
    settings: &mut ConnectionString,
) -> Result<String> {
    let Some(text) = location.text.strip_prefix("//") else {
        return Err(rejected("the URL's scheme must be followed by //"));
    };
    let (authority, database) = text.split_once('/').unwrap_or((text, ""));
    let (login, servers) = authority.rsplit_once('@').unwrap_or(("", authority));
    let (user, password) = login.split_once(':').unwrap_or((login, ""));
    let advice = "write / ? and @ in a name or a password as %2F, %3F and %40";
    if database.contains('@') {
        return Err(rejected(format!("the URL has an @ after its host; {advice}")));
    }
    // Go's drivers wrap the address.
    let unwrapped = servers.strip_prefix("tcp(").and_then(|rest| rest.strip_suffix(')'));
    let decoded = decode(unwrapped.unwrap_or(servers))?;
    let (server, port) = match hosts::split(&decoded).map_err(|error| error.and(advice))?[..] {
        [lone] => lone,
        _ => (decoded.as_str(), ""),
    };
    for (key, value) in [
        ("Server", server.to_owned()),
        ("Port", port.to_owned()),
        ("Database", decode(database)?),
        ("UID", decode(user)?),
        ("PWD", decode(password)?),
    ] {
        if !value.is_empty() {
            settings.set(key, value);
        }
    }
    let sign = if user.is_empty() { "" } else { "@" };
    Ok(format!("//{user}{sign}{servers}{}", &text[authority.len()..]))
}
