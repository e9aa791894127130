//! Turns the settings that a user gave into the driver's own.

use std::time::Duration;

use super::{Meaning, Origin, Tls, Vocabulary, as_flag, bad_value, flag, fold, hosts, tls};
use super::{refuse_run_on, rejected};
use crate::dialect::driver::Question;
use crate::dialect::select::for_settings;
use crate::dialect::{Profile, StandardProperties};
use crate::error::{Result, SqlError, SqlWarning, state};
use crate::odbc::secrets::showable_name;
use crate::odbc::{self, ConnectionString, Form, Setting};

/// ODBC's state for a key that means nothing to the driver.
const IGNORED_KEY: &str = "01S00";

/// Settings in the driver's own keys. Has no `Debug`, because it holds a password.
#[derive(Default)]
pub(crate) struct Translation {
    pub settings: ConnectionString,
    pub login_timeout: Duration,
    pub warnings: Vec<SqlWarning>,
    /// Refuses the new connection if it is not what was asked for.
    pub confirm: Option<Question<()>>,
    pub read_only: bool,
    /// Reads the session's time zone. Present if the settings may have chosen one.
    pub zone_query: Option<&'static str>,
    pub(in crate::dialect::driver) fallbacks: Vec<Fallback>,
    vocabulary: Option<&'static Vocabulary>,
}

/// Another value for a key, to be tried once after a certain failure.
pub(in crate::dialect::driver) struct Fallback {
    pub after: fn(&SqlError) -> bool,
    pub key: &'static str,
    pub value: String,
    pub confirm: Option<Question<()>>,
}

/// A translation, while the driver's vocabulary finishes it.
pub(in crate::dialect::driver) struct Draft {
    pub own: Translation,
    pub extras: ConnectionString,
    /// What was asked for. The vocabulary leaves here what it has arranged.
    pub tls: Option<Tls>,
    pub origin: Origin,
    /// The settings were written for another client, so its defaults are expected.
    pub is_foreign: bool,
    /// The login timeout that the settings give, with its key.
    pub timeout: Option<(String, Duration)>,
    winners: Vec<(Meaning, Setting)>,
}

impl Translation {
    pub fn new(
        driver: &Profile,
        given: &ConnectionString,
        origin: Origin,
        standard: &StandardProperties,
        login_timeout: Duration,
    ) -> Result<Self> {
        // Even under the generic profile, a known driver must not miss a request for TLS.
        let Some(vocabulary) = driver.vocabulary.or_else(|| for_settings(given)?.vocabulary) else {
            let mut settings = for_unknown_driver(given)?;
            (driver.map_properties)(standard, &mut settings)?;
            return Ok(Self { settings, login_timeout, ..Self::default() });
        };
        let sorted = Sorted::new(vocabulary, given)?;
        let mut draft = Draft {
            own: Self { login_timeout, vocabulary: Some(vocabulary), ..Self::default() },
            extras: ConnectionString::default(),
            tls: tls::requested(&sorted.tls, origin)?,
            origin,
            is_foreign: origin != Origin::Odbc || sorted.has_foreign_key,
            timeout: None,
            winners: sorted.winners.clone(),
        };
        let states_tls = draft.tls.is_some();
        for (meaning, setting) in &sorted.winners {
            // The driver reads its own keys from the data source.
            let is_read = setting.layer == DATA_SOURCE && vocabulary.is_own(&setting.key);
            if !is_read || *meaning == Meaning::ReadOnly {
                draft.take(*meaning, setting)?;
            }
        }
        draft.split_server(&sorted)?;
        (driver.map_properties)(standard, &mut draft.own.settings)?;
        (vocabulary.finish)(&mut draft)?;
        for setting in &sorted.unknown {
            draft.pass_on(setting, states_tls)?;
        }
        for (loser, winner) in &sorted.overruled {
            draft.warn(loser, &format!("is ignored, since {} is given too", showable_name(winner)));
        }
        let limits = [login_timeout, draft.timeout.unwrap_or_default().1].into_iter();
        let login_timeout = limits.filter(|it| !it.is_zero()).min().unwrap_or_default();
        Ok(Self { login_timeout, ..draft.own })
    }

    /// Whether the bridge knows this driver's keys, and that its errors do not repeat a password.
    pub fn knows_driver(&self) -> bool {
        self.vocabulary.is_some()
    }

    pub fn name_files(&self, error: SqlError) -> SqlError {
        match self.vocabulary {
            Some(vocabulary) => (vocabulary.name_files)(error, &self.settings),
            None => error,
        }
    }

    /// Changes the settings for another attempt, if there is one for this failure.
    pub fn fall_back(&mut self, error: &SqlError, spent: Duration) -> bool {
        let Some(at) = self.fallbacks.iter().position(|it| (it.after)(error)) else { return false };
        let Fallback { key, value, confirm, .. } = self.fallbacks.remove(at);
        self.settings.set(key, value);
        self.confirm = confirm.or(self.confirm);
        if !self.login_timeout.is_zero() {
            let left = self.login_timeout.saturating_sub(spent);
            self.login_timeout = left.max(Duration::from_millis(1));
        }
        true
    }
}

/// Such a driver may give quotes a meaning of its own, so it gets them wherever ODBC's syntax allows.
fn for_unknown_driver(given: &ConnectionString) -> Result<ConnectionString> {
    let mut settings = ConnectionString::default();
    for setting in given.settings() {
        if setting.form != Form::Quoted || !setting.value.contains(';') {
            settings.put(setting.clone());
        } else if let Ok(pieces) = ConnectionString::parse_ignoring_quotes(&setting.written()) {
            for piece in pieces.settings() {
                if piece.key == setting.key || given.get(&piece.key).is_none() {
                    settings.put(Setting { layer: setting.layer, ..piece.clone() });
                }
            }
        } else {
            settings.put(Setting {
                value: setting.unquoted(),
                form: Form::Exact,
                ..setting.clone()
            });
        }
    }
    settings.rename("user", "UID");
    settings.rename("password", "PWD");
    settings
        .settings()
        .iter()
        .filter(|it| it.key.eq_ignore_ascii_case("UID"))
        .try_for_each(refuse_run_on)?;
    Ok(settings)
}

/// The layer of the settings in `odbc.ini`.
const DATA_SOURCE: u8 = 0;

/// The settings by what they mean.
#[derive(Default)]
struct Sorted {
    /// One for each meaning, in the order of the user's.
    winners: Vec<(Meaning, Setting)>,
    /// Keys that lost to another name for the same thing beside them, with that name.
    overruled: Vec<(String, String)>,
    tls: Vec<(tls::Key, Setting)>,
    unknown: Vec<Setting>,
    has_foreign_key: bool,
}

impl Sorted {
    fn new(vocabulary: &Vocabulary, given: &ConnectionString) -> Result<Self> {
        let (mut stored, mut all) = (ConnectionString::default(), ConnectionString::default());
        if let Some(name) = given.get("DSN") {
            for key in odbc::data_source_keys(name)? {
                // What is not UTF-8 is left to the driver.
                if let Ok(Some(value)) = odbc::data_source_setting(name, &key) {
                    stored.set(&key, value);
                }
            }
        }
        all.overlay(given);
        let stored = stored.settings().iter().filter(|it| given.get(&it.key).is_none());
        let mut sorted = Self::default();
        for setting in all.settings().iter().chain(stored) {
            let Some(pieces) = (vocabulary.split)(setting) else {
                sorted.add(vocabulary, setting.clone())?;
                continue;
            };
            sorted.has_foreign_key = true;
            for piece in pieces.settings() {
                sorted.add(vocabulary, Setting { layer: setting.layer, ..piece.clone() })?;
            }
            for piece in pieces.repeats() {
                sorted.add_repeat(vocabulary, Setting { layer: setting.layer, ..piece.clone() })?;
            }
        }
        all.repeats().iter().try_for_each(|it| sorted.add_repeat(vocabulary, it.clone()))?;
        Ok(sorted)
    }

    /// Of the requests for TLS the strongest wins, wherever it stands.
    fn add_repeat(&mut self, vocabulary: &Vocabulary, setting: Setting) -> Result<()> {
        match vocabulary.meaning(&setting.key) {
            Some(Meaning::Tls(_)) => self.add(vocabulary, setting),
            _ => Ok(()),
        }
    }

    fn add(&mut self, vocabulary: &Vocabulary, setting: Setting) -> Result<()> {
        let meaning = vocabulary.meaning(&setting.key);
        if !matches!(meaning, Some(Meaning::Text(_) | Meaning::ExtraText(_))) {
            refuse_run_on(&setting)?;
        }
        let is_given = setting.layer > DATA_SOURCE;
        let is_foreign = match meaning {
            // The drivers take `Username` or `Password` too, but those are .NET's usual names.
            Some(Meaning::Key(own @ ("UID" | "PWD"))) => !own.eq_ignore_ascii_case(&setting.key),
            _ => meaning.is_some() && !vocabulary.is_own(&setting.key),
        };
        self.has_foreign_key |= is_given && is_foreign;
        match meaning {
            None => self.unknown.push(setting),
            Some(Meaning::Needless) => {}
            Some(Meaning::Tls(kind)) => {
                let (value, form) = (setting.unquoted(), Form::Exact);
                self.tls.push((kind, Setting { value, form, ..setting }));
            }
            Some(meaning) => self.compete(vocabulary, meaning, setting),
        }
        Ok(())
    }

    /// Within a layer, the driver's own name wins over another client's.
    fn compete(&mut self, vocabulary: &Vocabulary, meaning: Meaning, mut setting: Setting) {
        let Some((_, holder)) = self.winners.iter_mut().find(|(it, _)| *it == meaning) else {
            return self.winners.push((meaning, setting));
        };
        let rank = |it: &Setting| {
            let is_main =
                matches!(meaning, Meaning::Key(main) if main.eq_ignore_ascii_case(&it.key));
            (it.layer, is_main, vocabulary.is_own(&it.key))
        };
        if rank(&setting) > rank(holder) {
            std::mem::swap(&mut setting, holder);
        }
        let is_beside = setting.layer == holder.layer && setting.layer > DATA_SOURCE;
        if is_beside && setting.unquoted() != holder.unquoted() {
            self.overruled.push((setting.key, holder.key.clone()));
        }
    }

    fn layer_of(&self, key: &'static str) -> Option<u8> {
        self.winners.iter().find(|(it, _)| *it == Meaning::Key(key)).map(|(_, it)| it.layer)
    }
}

impl Draft {
    pub fn warn(&mut self, key: &str, problem: &str) {
        let message = format!("the key {} {problem}", showable_name(key));
        self.own.warnings.push(SqlWarning::new(IGNORED_KEY, message));
    }

    /// The setting that has this meaning, as the user wrote it.
    pub fn given(&self, meaning: Meaning) -> Option<&Setting> {
        self.winners.iter().find(|(it, _)| *it == meaning).map(|(_, setting)| setting)
    }

    /// Has the session's time zone read with `query`, if the SQL or options in `keys` may set it.
    pub fn watch_zone(&mut self, keys: &[&str], query: &'static str) {
        let mut texts = keys.iter().filter_map(|key| self.own.settings.effective(key).ok()?);
        self.own.zone_query = texts.any(|it| fold(&it).contains("zone")).then_some(query);
    }

    fn take(&mut self, meaning: Meaning, setting: &Setting) -> Result<()> {
        let (key, value) = (&setting.key, setting.unquoted());
        match meaning {
            Meaning::Key("PWD") if setting.form == Form::Quoted => {
                self.take_quoted_password(setting)
            }
            Meaning::Key(own) | Meaning::Text(own) => self.own.settings.set(own, value),
            Meaning::Flag(own) => {
                let number = as_flag(&value).map(|is_on| u8::from(is_on).to_string());
                self.own.settings.set(own, number.unwrap_or(value));
            }
            // Set-up programs write every key, even with no value.
            Meaning::Extra(_) | Meaning::Timeout | Meaning::Charset | Meaning::ReadOnly
                if value.is_empty() => {}
            Meaning::ReadOnly => self.own.read_only = flag(key, &value)?,
            Meaning::Extra(name) | Meaning::ExtraText(name) => self.extras.set(name, value),
            Meaning::Timeout => {
                let seconds = value.strip_suffix('s').unwrap_or(&value).parse::<u32>();
                let seconds = seconds.map_err(|_| bad_value(key, "a whole number"))?;
                self.timeout = Some((key.clone(), Duration::from_secs(seconds.into())));
            }
            Meaning::Charset
                if !["utf8", "utf8mb4", "unicode"].contains(&fold(&value).as_str()) =>
            {
                self.warn(key, "is ignored, since odbridge.charset sets the encoding");
            }
            Meaning::Charset | Meaning::Needless | Meaning::Tls(_) => {}
        }
        Ok(())
    }

    /// To ODBC the quotes are part of the password, and to other clients they are not. The key
    /// tells which is likelier.
    fn take_quoted_password(&mut self, setting: &Setting) {
        let mut readings = vec![setting.unquoted()];
        if !setting.value.contains(';') {
            let place = usize::from(!setting.key.eq_ignore_ascii_case("PWD"));
            readings.insert(place, setting.value.clone());
        }
        self.own.settings.set("PWD", readings.remove(0));
        self.own.fallbacks.extend(readings.pop().map(|value| Fallback {
            after: |error| error.sql_state() == state::INVALID_AUTHORIZATION,
            key: "PWD",
            value,
            confirm: None,
        }));
    }

    /// Moves the ports in the server's name to `Port`, which then has one for each host.
    fn split_server(&mut self, sorted: &Sorted) -> Result<()> {
        if sorted.layer_of("Server").or(sorted.layer_of("Port")).is_none() {
            return Ok(());
        }
        let settings = &mut self.own.settings;
        let common = settings.get("Port").unwrap_or_default().to_owned();
        hosts::check_ports(&common)?;
        let Some(server) = settings.get("Server").map(str::to_owned) else { return Ok(()) };
        let (names, ports): (Vec<_>, Vec<_>) = hosts::split(&server)?.into_iter().unzip();
        settings.set("Server", names.join(","));
        let is_overridden = sorted.layer_of("Port") > sorted.layer_of("Server");
        if !is_overridden && ports.iter().any(|port| !port.is_empty()) {
            let ports = ports.into_iter().map(|port| if port.is_empty() { &common } else { port });
            settings.set("Port", Vec::from_iter(ports).join(","));
        }
        Ok(())
    }

    /// A newer driver may know the key, so it gets the setting if that needs no quoting.
    fn pass_on(&mut self, setting: &Setting, states_tls: bool) -> Result<()> {
        let (key, value) = (&setting.key, setting.unquoted());
        if tls::may_be_unmet(
            &Setting { value: value.clone(), ..setting.clone() },
            self.tls,
            states_tls,
        ) {
            return Err(rejected(format!(
                "the key {} seems to ask for TLS or for a check of the certificate, and the \
                 driver does not know it; use sslmode and sslrootcert",
                showable_name(key)
            )));
        }
        if setting.layer > DATA_SOURCE {
            self.warn(key, "is not known to the driver or the bridge, and has no effect");
            if ConnectionString::braced(&value) == value {
                self.own.settings.set(key, value);
            }
        }
        Ok(())
    }
}
