//! The URL: `jdbc:odbc:` and then a DSN or a connection string, or a database's own address. No
//! error quotes it.

use std::time::Duration;

use super::Properties;
use super::redact::url_without_secrets;
use crate::dialect::{
    Address, DIALECTS, OVERRIDES, Origin, PROFILES, StandardProperties, refuse_run_on,
};
use crate::error::{Result, SqlError, state};
use crate::odbc::secrets::showable_name;
use crate::odbc::{self, ConnectionString, Encoding};
use crate::session::Target;

const BRIDGE_PREFIX: &str = "odbridge.";

/// A setting of the bridge's own, which the driver never sees.
struct BridgeKey {
    name: &'static str,
    description: &'static str,
    choices: fn() -> Vec<&'static str>,
    /// Returns `None` for a value that the key cannot have.
    apply: fn(&mut Target, &str) -> Option<()>,
}

const BRIDGE_KEYS: &[BridgeKey] = &[
    BridgeKey {
        name: "odbridge.dialect",
        description: "The dialect to use instead of the one that suits the database",
        choices: || DIALECTS.iter().map(|dialect| dialect.name()).collect(),
        apply: |target, name| {
            let found = DIALECTS.iter().find(|it| it.name().eq_ignore_ascii_case(name));
            found.map(|dialect| target.choices.dialect = Some(*dialect))
        },
    },
    BridgeKey {
        name: "odbridge.driver",
        description: "The profile to use instead of the one that suits the driver",
        choices: || PROFILES.iter().map(|profile| profile.name).collect(),
        apply: |target, name| {
            let found = PROFILES.iter().find(|it| it.name.eq_ignore_ascii_case(name));
            found.map(|profile| target.choices.driver = Some(profile))
        },
    },
    BridgeKey {
        name: "odbridge.memory_budget",
        description: "The bytes of memory for each result that the bridge stores; the rest goes to disk",
        choices: Vec::new,
        apply: |target, bytes| bytes.parse().ok().map(|bytes| target.memory_budget = Some(bytes)),
    },
    BridgeKey {
        name: "odbridge.charset",
        description: "How text reaches the driver: utf-8, utf-16 for the wide calls, or a code page",
        choices: Vec::new,
        apply: |target, label| {
            Encoding::from_label(label).map(|found| target.encoding = Some(found))
        },
    },
    BridgeKey {
        name: "odbridge.rewrite_batches",
        description: "Whether the entries of a batch may run together where that has the same effect",
        choices: || vec!["true", "false"],
        apply: |target, value| {
            value.to_ascii_lowercase().parse().ok().map(|on: bool| target.plain_batches = !on)
        },
    },
];

/// Each key of the bridge's own, with its description and its choices.
pub(super) fn bridge_keys() -> impl Iterator<Item = (&'static str, &'static str, Vec<&'static str>)>
{
    let settings = BRIDGE_KEYS.iter().map(|key| (key.name, key.description, (key.choices)()));
    settings.chain(OVERRIDES.iter().map(|fact| (fact.key, fact.description, fact.choices.to_vec())))
}

fn apply_key(target: &mut Target, name: &str, value: &str) -> Option<()> {
    match BRIDGE_KEYS.iter().find(|key| key.name == name) {
        Some(key) => (key.apply)(target, value),
        None => {
            target.choices.overrides.add(OVERRIDES.iter().find(|fact| fact.key == name)?, value)
        }
    }
}

fn strip_prefix<'a>(text: &'a str, prefix: &str) -> Option<&'a str> {
    text.split_at_checked(prefix.len())
        .filter(|(start, _)| start.eq_ignore_ascii_case(prefix))
        .map(|(_, rest)| rest)
}

pub(super) fn is_accepted(url: &str) -> bool {
    after_scheme(url).is_some() || Address::is_one(url)
}

fn after_scheme(url: &str) -> Option<&str> {
    let url = url.trim_start();
    strip_prefix(strip_prefix(url, "jdbc:").unwrap_or(url), "odbc:")
}

pub(super) fn unknown_scheme() -> SqlError {
    rejected(format!(
        "no driver accepts the URL; it should be jdbc:odbc: and then a DSN or a connection \
         string, or start with one of {}",
        Address::schemes()
    ))
}

fn rejected(message: impl Into<String>) -> SqlError {
    SqlError::new(state::CONNECTION_REJECTED, message)
}

fn misplaced_address() -> SqlError {
    rejected(format!(
        "after jdbc:odbc: comes a DSN or key=value settings, not an address; an address stands \
         alone, and starts with one of {}",
        Address::schemes()
    ))
}

/// The URL without its secrets; `None` for one that cannot be told to have none.
pub(crate) fn showable_url(text: &str) -> Option<String> {
    let url = Url::parse(text, &Properties::new()).ok()??;
    Some(url.without_secrets())
}

/// The keys that say which driver to load.
const MANAGER_KEYS: [&str; 3] = ["DSN", "Driver", "FileDSN"];

/// Whether the bridge or the driver manager reads `key`, whatever the driver is.
fn is_read_here(key: &str) -> bool {
    MANAGER_KEYS.iter().any(|it| it.eq_ignore_ascii_case(key))
        || strip_prefix(key, BRIDGE_PREFIX).is_some()
}

/// The settings of a URL, with the properties laid over them.
pub(super) struct Url {
    settings: ConnectionString,
    /// What `DatabaseMetaData` shows, apart from the secrets. The properties are not in it.
    shown: ConnectionString,
    bare_dsn: bool,
    /// Present if the URL is a database's own.
    address: Option<Address>,
    /// A data source's properties lead to another place than the URL's.
    is_redirected: bool,
}

impl Url {
    /// `None` if the URL is not the bridge's.
    pub fn parse(url: &str, properties: &Properties) -> Result<Option<Self>> {
        let address = Address::parse(url)?;
        let (shown, bare_dsn) = match (&address, after_scheme(url)) {
            (Some(address), _) => (address.settings.clone(), false),
            (None, Some(rest)) => parse_settings(rest)?,
            (None, None) => return Ok(None),
        };
        let mut settings = shown.clone();
        settings.unquote(is_read_here);
        settings.begin_layer();
        for (key, value) in properties.iter() {
            if !ConnectionString::is_key(key) {
                return Err(rejected("a property's key is empty, or holds one of = ; { } or NUL"));
            }
            match key.trim().to_ascii_lowercase().as_str() {
                "user" => settings.set("UID", value),
                "password" => settings.set("PWD", value),
                _ => settings.set(key.trim(), value),
            }
        }
        settings.begin_layer();
        Ok(Some(Self { settings, shown, bare_dsn, address, is_redirected: false }))
    }

    pub fn get(&self, key: &str) -> Option<&str> {
        self.settings.get(key)
    }

    /// Wins over the URL and the properties.
    pub fn set(&mut self, key: &str, value: &str) {
        self.settings.set(key, value);
    }

    /// Whether the URL says which driver to load, other than through a DSN.
    pub fn names_driver(&self) -> bool {
        self.address.is_some() || self.get("Driver").or(self.get("FileDSN")).is_some()
    }

    /// Makes the URL that is shown name the place that a data source's properties lead to.
    pub fn show_address(&mut self, dsn: Option<&str>, standard: &StandardProperties) {
        let before = url_without_secrets(&self.shown, false);
        dsn.iter().for_each(|name| self.shown.set("DSN", *name));
        standard.write_address(&mut self.shown);
        self.is_redirected = before != url_without_secrets(&self.shown, false);
    }

    fn without_secrets(&self) -> String {
        match &self.address {
            Some(address) if !self.is_redirected => address.without_secrets.clone(),
            Some(address) => {
                let mut shown = ConnectionString::default();
                if let Ok(driver) = address.installed_driver() {
                    shown.set("Driver", driver);
                }
                shown.overlay(&self.shown);
                url_without_secrets(&shown, false)
            }
            None => url_without_secrets(&self.shown, self.bare_dsn),
        }
    }

    /// The settings, over those of the file that they name.
    fn with_file_dsn(&self) -> Result<ConnectionString> {
        let mut own = self.settings.clone();
        // Of a DSN and a file, ODBC follows the one that comes first.
        let dsn_is_first = own.position("DSN").is_some_and(|at| Some(at) < own.position("FileDSN"));
        let file = own.remove("FileDSN").filter(|name| !name.is_empty() && !dsn_is_first);
        let Some(name) = file else { return Ok(own) };
        let mut settings = odbc::read_file_dsn(&name)?;
        settings.unquote(is_read_here);
        settings.remove("FileDSN");
        own.remove("DSN");
        if own.get("Driver").is_some() {
            settings.remove("DSN");
        }
        settings.overlay(&own);
        Ok(settings)
    }

    pub fn target(&self, login_timeout: Duration) -> Result<Target> {
        if self.settings.iter().any(|(key, _)| key.contains("://")) {
            return Err(misplaced_address());
        }
        let mut read_here = self.settings.settings().iter().filter(|it| is_read_here(&it.key));
        read_here.try_for_each(refuse_run_on)?;
        let mut target = Target {
            settings: self.with_file_dsn()?,
            origin: self.address.as_ref().map_or(Origin::Odbc, |address| address.origin),
            url: self.without_secrets(),
            login_timeout,
            ..Target::default()
        };
        for (name, description, choices) in bridge_keys() {
            // A data source may carry the bridge's settings too.
            let Some(value) = target.settings.effective(name)? else { continue };
            target.settings.remove(name);
            apply_key(&mut target, name, &value).ok_or_else(|| {
                let help = if choices.is_empty() {
                    description.to_owned()
                } else {
                    format!("It takes {}", choices.join(", "))
                };
                rejected(format!("{name} cannot be {:?}. {help}", showable_name(&value)))
            })?;
        }
        if let Some((key, _)) =
            target.settings.iter().find(|(key, _)| strip_prefix(key, BRIDGE_PREFIX).is_some())
        {
            let known: Vec<_> = bridge_keys().map(|(name, ..)| name).collect();
            return Err(rejected(format!(
                "{} is not a setting of the bridge; it has {}",
                showable_name(key),
                known.join(", ")
            )));
        }
        if MANAGER_KEYS.iter().all(|key| target.settings.get(key).is_none_or(str::is_empty)) {
            let address = self.address.as_ref();
            let address =
                address.ok_or_else(|| rejected("the URL names neither a DSN nor a Driver"))?;
            target.settings.set("Driver", address.installed_driver()?);
        }
        Ok(target)
    }
}

/// What follows `jdbc:odbc:`, and whether it starts with a DSN that has no key.
fn parse_settings(text: &str) -> Result<(ConnectionString, bool)> {
    let first = text.split(';').next().unwrap_or_default();
    if first.contains("//") && !first.contains('=') {
        return Err(misplaced_address());
    }
    match !first.contains('=') && !first.trim().is_empty() {
        true => Ok((ConnectionString::parse(&format!("DSN={text}"))?, true)),
        false => Ok((ConnectionString::parse(text)?, false)),
    }
}
