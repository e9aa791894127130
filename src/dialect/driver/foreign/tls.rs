//! The many ways to ask for TLS, reduced to one.

use super::{Meaning, Origin, as_flag, bad_value, flag, fold};
use crate::error::Result;
use crate::odbc::Setting;

/// In order of strength.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::dialect::driver) enum Tls {
    Disable,
    Allow,
    Prefer,
    Require,
    /// The certificate must come from a trusted authority.
    VerifyCa,
    /// It must also name the host.
    VerifyFull,
}

impl Tls {
    pub fn name(self) -> &'static str {
        match self {
            Self::Disable => "disable",
            Self::Allow => "allow",
            Self::Prefer => "prefer",
            Self::Require => "require",
            Self::VerifyCa => "verify-ca",
            Self::VerifyFull => "verify-full",
        }
    }

    /// The single letters are psqlODBC's, and the JSON is that of Node's clients.
    fn from_word(word: &str) -> Option<Self> {
        Some(match fold(word).as_str() {
            "disable" | "disabled" | "none" | "d" => Self::Disable,
            "allow" | "a" => Self::Allow,
            "prefer" | "preferred" | "prefered" | "optional" | "p" => Self::Prefer,
            "require"
            | "required"
            | "mandatory"
            | "trust"
            | "noverify"
            | "skipverify"
            | "r"
            | "acceptinvalidcerts"
            | r#"{"rejectunauthorized":false}"# => Self::Require,
            "verifyca" | "vc" => Self::VerifyCa,
            "verifyfull"
            | "verifyidentity"
            | "strict"
            | "vf"
            | r#"{"rejectunauthorized":true}"# => Self::VerifyFull,
            other => [Self::Disable, Self::Require][usize::from(as_flag(other)?)],
        })
    }

    pub fn parse(key: &str, word: &str) -> Result<Self> {
        let wanted = "disable, allow, prefer, require, verify-ca or verify-full";
        Self::from_word(word).ok_or_else(|| bad_value(key, wanted))
    }
}

/// What a key says about TLS.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::dialect::driver) enum Key {
    Mode,
    /// Turns it on or off, and leaves the checks to the client's habit.
    Switch,
    /// If true it asks for this, and if false for nothing.
    Demand(Tls),
    /// Whether any certificate will do.
    Trust,
    /// The Java class that makes the checks.
    Factory,
}

pub(super) const NAMES: &[(&str, Meaning)] = &[
    ("sslmode tlsmode sslaccept", Meaning::Tls(Key::Mode)),
    ("ssl usessl enablessl tls usetls encrypt", Meaning::Tls(Key::Switch)),
    ("requiressl forcessl requiretls forcetls sslenforce", Meaning::Tls(Key::Demand(Tls::Require))),
    ("verifyservercertificate sslverifycert", Meaning::Tls(Key::Demand(Tls::VerifyCa))),
    (
        "sslverify sslverifyservercert sslverifyidentity sslcheckhostname",
        Meaning::Tls(Key::Demand(Tls::VerifyFull)),
    ),
    ("trustservercertificate", Meaning::Tls(Key::Trust)),
    ("sslfactory", Meaning::Tls(Key::Factory)),
];

/// The strongest thing that the keys ask for, if they say anything.
pub(super) fn requested(keys: &[(Key, Setting)], origin: Origin) -> Result<Option<Tls>> {
    let (mut mode, mut switch, mut demand, mut trusts) = (None, None, None, None);
    for (kind, Setting { key, value, layer, .. }) in keys {
        let is_replaced = keys.iter().any(|(other_kind, other)| {
            other_kind == kind && other.layer > *layer && fold(&other.key) == fold(key)
        });
        if is_replaced || value.is_empty() {
            continue;
        }
        match kind {
            Key::Switch if as_flag(value).is_some() => switch = switch.max(as_flag(value)),
            Key::Mode | Key::Switch => mode = mode.max(Some(Tls::parse(key, value)?)),
            Key::Demand(wanted) => demand = demand.max(flag(key, value)?.then_some(*wanted)),
            Key::Trust => trusts = Some(flag(key, value)? && trusts != Some(false)),
            Key::Factory if value.ends_with(".NonValidatingFactory") => {
                trusts = trusts.or(Some(true))
            }
            Key::Factory if value.ends_with(".LibPQFactory") => {}
            Key::Factory => trusts = Some(false),
        }
    }
    let checks = origin == Origin::VerifyingUrl && mode.is_none() && trusts.is_none();
    let switched = switch.map(|is_on| match is_on {
        true if checks => Tls::VerifyFull,
        true => Tls::Require,
        false => Tls::Disable,
    });
    Ok(match mode.max(switched).max(demand) {
        Some(Tls::Require) if trusts == Some(false) => Some(Tls::VerifyFull),
        strongest => strongest,
    })
}

/// Whether a key that nobody knows may ask for more than `granted`. `is_stated` says that another
/// key has named the mode, so that this one is likely only a detail.
pub(super) fn may_be_unmet(setting: &Setting, granted: Option<Tls>, is_stated: bool) -> bool {
    let name = fold(&setting.key);
    let has = |parts: &[&str]| parts.iter().any(|part| name.contains(part));
    let is_about_tls = names_tls(&setting.key) || has(&["certificate", "truststore"]);
    // Some turn a thing off, as `ssl_disabled=true` does.
    if !is_about_tls || has(&["disable", "skip"]) {
        return false;
    }
    let checks = has(&["verif", "trust", "thumbprint", "fingerprint"]);
    let wanted = match Tls::from_word(&setting.value) {
        _ if setting.value.is_empty() => return false,
        Some(wanted) if wanted < Tls::Require => return false,
        _ if checks => Tls::VerifyCa,
        Some(wanted) => wanted,
        None if is_stated => return false,
        None => Tls::Require,
    };
    granted < Some(wanted)
}

/// Whether `key` is about TLS to some client.
pub(super) fn is_key(key: &str) -> bool {
    let name = fold(key);
    NAMES.iter().any(|(names, _)| names.split_whitespace().any(|it| it == name))
        || name.ends_with("certificate")
        || !key.contains(' ') && names_tls(key)
}

/// Whether a word of `key` starts or ends with SSL or TLS, which none of `accessLevel` does.
fn names_tls(key: &str) -> bool {
    let lower = key.to_ascii_lowercase();
    lower.match_indices("ssl").chain(lower.match_indices("tls")).any(|(at, _)| {
        key[at..].starts_with(char::is_uppercase) && !key[..at].ends_with(char::is_uppercase)
            || !key[..at].ends_with(char::is_alphabetic)
            || !key[at + 3..].starts_with(char::is_alphabetic)
    })
}
