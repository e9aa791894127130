//! The URL: `jdbc:odbc:`, then a DSN or a connection string. No error quotes it.

use std::time::Duration;

use super::Properties;
use super::redact::url_without_secrets;
use crate::dialect::{DIALECTS, OVERRIDES, PROFILES, StandardProperties};
use crate::error::{Result, SqlError, state};
use crate::odbc::{ConnectionString, Encoding};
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

pub(super) fn after_scheme(url: &str) -> Option<&str> {
    let url = url.trim_start();
    strip_prefix(strip_prefix(url, "jdbc:").unwrap_or(url), "odbc:")
}

pub(super) fn unknown_scheme() -> SqlError {
    rejected(
        "no driver accepts the URL; it should be jdbc:odbc: and then a DSN or a connection string",
    )
}

fn rejected(message: impl Into<String>) -> SqlError {
    SqlError::new(state::CONNECTION_REJECTED, message)
}

/// The URL without its secrets; `None` for one that cannot be told to have none.
pub(crate) fn showable_url(text: &str) -> Option<String> {
    let url = Url::parse(text, &Properties::new()).ok()??;
    Some(url_without_secrets(&url.shown, url.bare_dsn))
}

/// The settings of a URL, with the properties laid over them.
pub(super) struct Url {
    settings: ConnectionString,
    /// What `DatabaseMetaData` shows, apart from the secrets. The properties are not in it.
    shown: ConnectionString,
    bare_dsn: bool,
}

impl Url {
    /// `None` if the URL is not the bridge's.
    pub fn parse(url: &str, properties: &Properties) -> Result<Option<Self>> {
        let Some(rest) = after_scheme(url) else { return Ok(None) };
        let first = rest.split(';').next().unwrap_or_default();
        if first.contains("//") && !first.contains('=') {
            return Err(rejected(
                "after jdbc:odbc: comes a DSN or key=value settings, not an address",
            ));
        }
        let bare_dsn = !first.contains('=') && !first.trim().is_empty();
        let mut settings = match bare_dsn {
            true => ConnectionString::parse(&format!("DSN={rest}"))?,
            false => ConnectionString::parse(rest)?,
        };
        let shown = settings.clone();
        settings.rename("user", "UID");
        settings.rename("password", "PWD");
        for (key, value) in properties.iter() {
            if key.trim().is_empty() || key.contains(['=', ';', '{', '}', '\0']) {
                return Err(rejected("a property's key is empty, or holds one of = ; { } or NUL"));
            }
            match key.trim().to_ascii_lowercase().as_str() {
                "user" => settings.set("UID", value),
                "password" => settings.set("PWD", value),
                _ => settings.set(key.trim(), value),
            }
        }
        Ok(Some(Self { settings, shown, bare_dsn }))
    }

    pub fn get(&self, key: &str) -> Option<&str> {
        self.settings.get(key)
    }

    pub fn set(&mut self, key: &str, value: &str) {
        self.settings.set(key, value);
    }

    /// Makes the URL that is shown name the place that a data source's properties lead to.
    pub fn show_address(&mut self, dsn: Option<&str>, standard: &StandardProperties) {
        dsn.iter().for_each(|name| self.shown.set("DSN", *name));
        standard.write_address(&mut self.shown);
    }

    pub fn target(&self, login_timeout: Duration) -> Result<Target> {
        let mut target = Target {
            settings: self.settings.clone(),
            url: url_without_secrets(&self.shown, self.bare_dsn),
            login_timeout,
            ..Target::default()
        };
        for (name, description, choices) in bridge_keys() {
            // A data source may carry the bridge's settings too.
            let Some(value) = self.settings.effective(name)? else { continue };
            target.settings.remove(name);
            apply_key(&mut target, name, &value).ok_or_else(|| {
                let help = if choices.is_empty() {
                    description.to_owned()
                } else {
                    format!("It takes {}", choices.join(", "))
                };
                rejected(format!("{name} cannot be {value:?}. {help}"))
            })?;
        }
        if let Some((key, _)) =
            target.settings.iter().find(|(key, _)| strip_prefix(key, BRIDGE_PREFIX).is_some())
        {
            let known: Vec<_> = bridge_keys().map(|(name, ..)| name).collect();
            return Err(rejected(format!(
                "{key} is not a setting of the bridge; it has {}",
                known.join(", ")
            )));
        }
        if ["DSN", "Driver", "FileDSN"].iter().all(|key| self.get(key).is_none_or(str::is_empty)) {
            return Err(rejected("the URL names neither a DSN nor a Driver"));
        }
        Ok(target)
    }
}
