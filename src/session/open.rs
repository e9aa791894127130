//! Connecting: which driver and database, which options, and an error that helps.

use std::time::{Duration, Instant};

use super::{Caches, Session, Settings, Statements, Transaction, Wire};
use crate::dialect::{
    Choices, Database, Dialect, Modes, Options, Origin, Pair, Profile, StandardProperties,
    Translation, identify_database,
};
use crate::error::{Result, SqlError, SqlWarning, Warnings, state};
use crate::odbc::{self, AttributeValue, ConnectionString, Encoding, secrets};
use crate::rows::DEFAULT_BUDGET;

/// Where to connect, and how.
#[derive(Clone, Default)]
pub(crate) struct Target {
    /// In the user's own keys, without the bridge's.
    pub settings: ConnectionString,
    pub origin: Origin,
    /// The URL without its secrets.
    pub url: String,
    pub choices: Choices,
    pub encoding: Option<Encoding>,
    pub login_timeout: Duration,
    /// The entries of a batch always run one by one.
    pub plain_batches: bool,
    pub memory_budget: Option<usize>,
    pub standard: StandardProperties,
    /// Set before connecting.
    pub attributes: Vec<(i32, AttributeValue)>,
}

/// A connection, and the settings that made it.
type Connected = (odbc::Connection, Translation);

impl Target {
    fn lacks_calls(&self, encoding: Encoding) -> bool {
        matches!(self.settings.effective("Driver"), Ok(Some(it)) if odbc::lacks_calls(&it, encoding))
    }

    /// Finds the mistakes that need no driver to be found.
    pub fn check(&self) -> Result<()> {
        let Some(driver) = self.choices.expected_driver(&self.settings) else { return Ok(()) };
        self.render(driver, &self.translate(driver)?, &mut Warnings::default()).map(drop)
    }

    fn translate(&self, driver: &Profile) -> Result<Translation> {
        Translation::new(driver, &self.settings, self.origin, &self.standard, self.login_timeout)
    }

    fn render(
        &self,
        driver: &Profile,
        own: &Translation,
        warnings: &mut Warnings,
    ) -> Result<String> {
        own.warnings.iter().for_each(|warning| warnings.push(warning.clone()));
        let options = Options {
            settings: own.settings.clone(),
            login_timeout: own.login_timeout,
            encoding: self.encoding.unwrap_or(driver.encoding),
            warnings,
        };
        options.render(driver)
    }

    fn connect(&self, driver: &Profile, warnings: &mut Warnings) -> Result<Connected> {
        let is_token = |(key, _): &(i32, AttributeValue)| *key == odbc::ACCESS_TOKEN;
        if !driver.takes_access_tokens && self.attributes.iter().any(is_token) {
            return Err(SqlError::unsupported("this driver cannot log in with an access token"));
        }
        let mut own = self.translate(driver)?;
        let encoding = self.encoding.unwrap_or(driver.encoding);
        loop {
            warnings.clear();
            let (text, started) = (self.render(driver, &own, warnings)?, Instant::now());
            let (apart, limit) = (driver.own_environment, own.login_timeout);
            match odbc::Connection::open(&text, encoding, apart, limit, &self.attributes, warnings)
            {
                Ok(connection) => return Ok((connection, own)),
                Err(error) => {
                    let error = (driver.classify_connecting)(error);
                    if !own.fall_back(&error, started.elapsed()) {
                        return Err(self.explain(self.hide_secrets(own.name_files(error), &own)));
                    }
                }
            }
        }
    }

    /// Connects again if the driver, once it is loaded, needs other options or the other width.
    fn connect_with_its_profile(
        &self,
        warnings: &mut Warnings,
    ) -> Result<(Connected, &'static Profile)> {
        let mut driver =
            self.choices.expected_driver(&self.settings).unwrap_or(&Pair::GENERIC.driver);
        let narrow = || Self { encoding: Some(Encoding::Utf8), ..self.clone() };
        let (mut connection, mut own) = match self.connect(driver, warnings) {
            Err(error) if self.encoding.is_none() && has_longer_characters(&error) => {
                narrow().connect(driver, warnings)?
            }
            connected => connected?,
        };
        // A renamed library hides the driver.
        if let Some(found) = self.choices.loaded_driver(&connection)
            && found.name != driver.name
        {
            drop(connection);
            driver = found;
            (connection, own) = self.connect(driver, warnings)?;
        }
        if self.encoding.is_none()
            && connection.encoding().is_wide()
            && (self.lacks_calls(Encoding::Wide) || connection.mangles_wide_text())
        {
            drop(connection);
            (connection, own) = narrow().connect(driver, warnings)?;
        }
        if self.encoding.is_some_and(|encoding| self.lacks_calls(encoding)) {
            let message = "the driver lacks the calls that odbridge.charset needs: \
                           utf-16 takes the wide ones, and any other the narrow ones";
            return Err(SqlError::unsupported(message));
        }
        Ok(((connection, own), driver))
    }

    fn hide_secrets(&self, error: SqlError, own: &Translation) -> SqlError {
        let stored = |keys: &[&str]| {
            Vec::from_iter(keys.iter().filter_map(|key| own.settings.effective(key).ok().flatten()))
        };
        let users = stored(&["UID", "User", "Username"]);
        let (mut hidden, mut names) = (Vec::new(), stored(&["Database", "Server"]));
        // A known driver repeats no password, so a mask could only point one out.
        if !own.knows_driver() {
            for setting in self.settings.settings() {
                let list =
                    if secrets::is_password(&setting.key) { &mut hidden } else { &mut names };
                list.push(setting.unquoted());
            }
            let tokens = self.attributes.iter().filter_map(|(_, value)| value.as_text());
            hidden.extend(tokens.map(str::to_owned).chain(stored(&["PWD", "Password"])));
            names.extend(users.iter().cloned());
        }
        error.map_messages(|message| {
            let shorten = |text: String, user: &String| secrets::with_short_user(&text, user);
            let message = users.iter().fold(message.to_owned(), shorten);
            secrets::without_secrets(&message, &hidden, &names)
        })
    }

    /// The driver manager says only that it found nothing.
    fn explain(&self, error: SqlError) -> SqlError {
        let from_manager = error.sql_state().starts_with("IM") || error.sql_state() == "01000";
        if !from_manager {
            return error;
        }
        let (drivers, sources) = match (odbc::drivers(), odbc::data_sources()) {
            (Ok(drivers), Ok(sources)) => (drivers, sources),
            (Err(unlisted), _) | (_, Err(unlisted)) => return error.with_next(unlisted),
        };
        let drivers: Vec<_> = drivers.into_iter().map(|it| it.name).collect();
        let sources: Vec<_> = sources.into_iter().map(|it| it.name).collect();
        let unknown = |key: &str, known: &[String]| {
            self.settings
                .get(key)
                .filter(|name| !known.iter().any(|it| it.eq_ignore_ascii_case(name)))
        };
        let (sql_state, problem, quotes_too_much) = if let Some(name) = unknown("DSN", &sources) {
            let shown = showable(name, &sources);
            ("IM002", format!("there is no data source named {shown:?}"), shown != name)
        } else if let Some(name) = unknown("Driver", &drivers) {
            let shown = showable(name, &drivers);
            ("IM002", format!("there is no ODBC driver named {shown:?}"), shown != name)
        } else if error.sql_state() == "01000" {
            ("IM003", "the driver's library cannot be loaded".into(), false)
        } else {
            return error;
        };
        let list =
            |names: &[String]| if names.is_empty() { "none".into() } else { names.join(", ") };
        let message = format!(
            "{problem}; installed drivers: {}; data sources: {}",
            list(&drivers),
            list(&sources)
        );
        let explained = SqlError::new(sql_state, message);
        if quotes_too_much { explained } else { explained.with_next(error) }
    }
}

/// What follows a known name and a space may be a login, as in `shop ada secret`.
fn showable(name: &str, known: &[String]) -> String {
    let has_login = |start: &&String| {
        let rest = name.strip_prefix(start.as_str()).and_then(|rest| rest.strip_prefix(' '));
        rest.is_some_and(|rest| rest.trim().contains(' '))
    };
    match known.iter().find(has_login) {
        Some(start) => format!("{start} ..."),
        None => secrets::showable_name(name),
    }
}

impl Session {
    pub fn open(target: &Target) -> Result<Self> {
        // A probe may cost the connection. After the second time, none is made.
        for is_retry in [false, true, true] {
            let mut session = Self::connect(target)?;
            if session.learn(target, is_retry) {
                session.set_network_timeout(Duration::ZERO);
                return Ok(session);
            }
        }
        let message = "the connection was lost while it was probed; set odbridge.probes=false";
        Err(SqlError::new(state::CONNECTION_LOST, message))
    }

    /// Leaves the login timeout as the limit of each call.
    fn connect(target: &Target) -> Result<Self> {
        let mut warnings = Warnings::default();
        let ((connection, own), driver) = target.connect_with_its_profile(&mut warnings)?;
        // The user's time zone must be asked for before it is changed.
        let greeting = if own.zone_query.is_none() { driver.greeting } else { &[] };
        let mut session =
            Self::new(connection, driver, target, (Transaction::default(), greeting))?;
        if let Some(confirm) = own.confirm {
            confirm(&mut session)?;
        }
        // A pool's borrowers may never see these.
        own.warnings.iter().for_each(|warning| log::warn!("{}", warning.message()));
        session.warnings = warnings;
        // The login timeout is still the limit, so it covers this too.
        session.driver.set_up.iter().try_for_each(|sql| Database::execute(&mut session, sql))?;
        let dialect = session.dialect;
        session.initialize(own.zone_query)?;
        if let Some(is_direct) = session.driver.is_direct
            && !target.choices.overrides.has("odbridge.named_plans")
        {
            session.driver.named_plans = is_direct(&mut session, &own.settings)?;
        }
        if let Some(role) = &target.standard.role_name {
            dialect.assume_role(&mut session, role).map_err(|error| error.at("role_name"))?;
        }
        session.set_read_only(own.read_only)?;
        session.start_modes()?;
        Ok(session)
    }

    /// Sets the session up for its dialect, with a warning if that undoes the user's time zone.
    fn initialize(&mut self, zone_query: Option<&str>) -> Result<()> {
        const UTC: [&str; 6] = ["UTC", "Etc/UTC", "GMT", "Etc/GMT", "+00:00", "<+00>-00"];
        let is_utc = |session: &mut Self| -> Result<bool> {
            let Some(sql) = zone_query else { return Ok(true) };
            Ok(UTC.contains(&Database::first(session, sql, &[])?.get(0)?))
        };
        let (was_utc, dialect) = (is_utc(self)?, self.dialect);
        let keep_encoding = self.driver.keeps_encoding;
        dialect.initialize(self, keep_encoding)?;
        if !was_utc && is_utc(self)? {
            let message = "the time zone was changed to UTC, in which every session starts; set \
                           another with SQL after connecting";
            log::warn!("{message}");
            self.warnings.push(SqlWarning::new(state::OPTION_CHANGED, message));
        }
        Ok(())
    }

    /// Takes a connection that was made elsewhere. Its settings and its transaction stay.
    #[cfg(feature = "odbc-api")]
    pub fn adopt(connection: odbc::Connection) -> Result<Self> {
        let choices = Choices { lacks_options: true, ..Choices::default() };
        let driver = choices.loaded_driver(&connection).unwrap_or(&Pair::GENERIC.driver);
        let transaction = Transaction::unknown(!connection.auto_commit()?);
        let target = Target { choices, ..Target::default() };
        let mut session = Self::new(connection, driver, &target, (transaction, &[]))?;
        session.settle_transaction()?;
        session.modes()?;
        Ok(session)
    }

    fn new(
        connection: odbc::Connection,
        profile: &Profile,
        target: &Target,
        (transaction, greeting): (Transaction, &[&'static str]),
    ) -> Result<Self> {
        // Until the server has said what it is, it is asked in the generic dialect.
        let named = target.choices.dialect;
        let Pair { driver, dialect, facts } =
            target.choices.pair(&connection, *profile, named.unwrap_or(Pair::GENERIC.dialect));
        let memory_budget = target.memory_budget.unwrap_or(DEFAULT_BUDGET);
        let mut session = Self {
            driver,
            dialect,
            facts,
            url: target.url.clone(),
            warnings: Warnings::default(),
            log: Vec::new(),
            statements: Statements::new(),
            caches: Caches::new(usual_modes(dialect)),
            settings: Settings::new(memory_budget, !target.plain_batches),
            transaction,
            wire: Wire::new(connection, &driver)?,
        };
        if target.choices.lacks_options {
            // Its own failures say nothing of the transaction.
            let transaction = std::mem::take(&mut session.transaction);
            let vetted = (driver.vet)(&mut session.bare());
            session.transaction = transaction;
            vetted?;
        }
        if named.is_none_or(|it| Some(it.name()) == driver.picked_with) {
            session.ask_ahead(greeting);
        }
        if named.is_none() {
            let dialect = identify_database(&mut session.bare())?;
            let pair = target.choices.pair(session.wire.connection(), *profile, dialect);
            (session.driver, session.dialect, session.facts) = (pair.driver, dialect, pair.facts);
            session.caches.assume_modes(usual_modes(dialect));
        }
        session.set_max_statements(session.driver.max_statements);
        Ok(session)
    }
}

fn usual_modes(dialect: &dyn Dialect) -> Modes {
    Modes::usual(dialect.grammar().lexis().backslash_escapes)
}

/// A driver whose wide characters have four bytes cannot read the settings, and of its message
/// only the `[` that opens each is read.
fn has_longer_characters(error: &SqlError) -> bool {
    error.message().trim_end_matches('\0') == "["
}
