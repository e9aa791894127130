//! Connecting: which driver and database, which options, and an error that helps.

use std::time::Duration;

use super::{Caches, Session, Settings, Statements, Transaction, Wire};
use crate::dialect::{
    Choices, Database, Dialect, Modes, Options, Pair, Profile, StandardProperties,
    identify_database, identify_driver,
};
use crate::error::{Result, SqlError, Warnings};
use crate::odbc::{self, AttributeValue, ConnectionString, Encoding};
use crate::rows::DEFAULT_BUDGET;

/// Where to connect, and how.
#[derive(Clone, Default)]
pub(crate) struct Target {
    /// For the driver, with the user as UID and the password as PWD.
    pub settings: ConnectionString,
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

impl Target {
    fn lacks_calls(&self, encoding: Encoding) -> bool {
        matches!(self.settings.effective("Driver"), Ok(Some(it)) if odbc::lacks_calls(&it, encoding))
    }

    /// Finds the mistakes that need no driver to be found.
    pub fn check(&self) -> Result<()> {
        let Some(driver) = self.choices.expected_driver(&self.settings) else { return Ok(()) };
        self.render(driver, &mut Warnings::default()).map(drop)
    }

    fn render(&self, driver: &Profile, warnings: &mut Warnings) -> Result<String> {
        let mut settings = self.settings.clone();
        (driver.map_properties)(&self.standard, &mut settings)?;
        let options = Options {
            settings,
            login_timeout: self.login_timeout,
            encoding: self.encoding.unwrap_or(driver.encoding),
            warnings,
        };
        options.render(driver)
    }

    fn connect(&self, driver: &Profile, warnings: &mut Warnings) -> Result<odbc::Connection> {
        let text = self.render(driver, warnings)?;
        let encoding = self.encoding.unwrap_or(driver.encoding);
        odbc::Connection::open(&text, encoding, self.login_timeout, &self.attributes, warnings)
            .map_err(|error| self.explain(self.hide_secrets((driver.classify_connecting)(error))))
    }

    /// Connects again if the driver, once it is loaded, needs other options or the other width.
    fn connect_with_its_profile(
        &self,
        warnings: &mut Warnings,
    ) -> Result<(odbc::Connection, &'static Profile)> {
        let mut driver =
            self.choices.expected_driver(&self.settings).unwrap_or(&Pair::GENERIC.driver);
        let mut connection = self.connect(driver, warnings)?;
        // A renamed library or a file DSN hides the driver.
        if self.choices.named_driver().is_none()
            && let Some(found) = identify_driver(&connection).filter(|it| it.name != driver.name)
        {
            drop(connection);
            warnings.clear();
            driver = found;
            connection = self.connect(driver, warnings)?;
        }
        if self.encoding.is_none()
            && connection.encoding().is_wide()
            && (self.lacks_calls(Encoding::Wide) || connection.mangles_wide_text())
        {
            drop(connection);
            warnings.clear();
            let narrow = Self { encoding: Some(Encoding::Utf8), ..self.clone() };
            connection = narrow.connect(driver, warnings)?;
        }
        if self.encoding.is_some_and(|encoding| self.lacks_calls(encoding)) {
            let message = "the driver lacks the calls that odbridge.charset needs: \
                           utf-16 takes the wide ones, and any other the narrow ones";
            return Err(SqlError::unsupported(message));
        }
        Ok((connection, driver))
    }

    fn hide_secrets(&self, error: SqlError) -> SqlError {
        let password = self.settings.effective("PWD").ok().flatten();
        let tokens = self.attributes.iter().filter_map(|(_, value)| value.as_text());
        tokens
            .chain(password.as_deref())
            .filter(|secret| !secret.is_empty())
            .fold(error, |error, secret| {
                error.map_messages(|message| message.replace(secret, "***"))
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
        let (sql_state, problem) = match (unknown("DSN", &sources), unknown("Driver", &drivers)) {
            (Some(name), _) => ("IM002", format!("there is no data source named {name:?}")),
            (_, Some(name)) => ("IM002", format!("there is no ODBC driver named {name:?}")),
            _ if error.sql_state() == "01000" => {
                ("IM003", "the driver's library cannot be loaded".into())
            }
            _ => return error,
        };
        let list =
            |names: &[String]| if names.is_empty() { "none".into() } else { names.join(", ") };
        let message = format!(
            "{problem}; installed drivers: {}; data sources: {}",
            list(&drivers),
            list(&sources)
        );
        SqlError::new(sql_state, message).with_next(error)
    }
}

impl Session {
    pub fn open(target: &Target) -> Result<Self> {
        let mut warnings = Warnings::default();
        let (connection, driver) = target.connect_with_its_profile(&mut warnings)?;
        let mut session = Self::new(connection, driver, target, Transaction::default())?;
        session.warnings = warnings;
        // The login timeout is still the limit, so it covers this too.
        driver.set_up.iter().try_for_each(|sql| Database::execute(&mut session, sql))?;
        let dialect = session.dialect;
        dialect.initialize(&mut session)?;
        if let Some(is_direct) = session.driver.is_direct
            && !target.choices.overrides.has("odbridge.named_plans")
        {
            session.driver.named_plans = is_direct(&mut session, &target.settings)?;
        }
        if let Some(role) = &target.standard.role_name {
            dialect.assume_role(&mut session, role).map_err(|error| error.at("role_name"))?;
        }
        session.modes()?;
        session.set_network_timeout(Duration::ZERO);
        Ok(session)
    }

    /// Takes a connection that was made elsewhere. Its settings and its transaction stay.
    #[cfg(feature = "odbc-api")]
    pub fn adopt(connection: odbc::Connection) -> Result<Self> {
        let driver = identify_driver(&connection).unwrap_or(&Pair::GENERIC.driver);
        let choices = Choices { lacks_options: true, ..Choices::default() };
        let transaction = Transaction::unknown(!connection.auto_commit()?);
        let target = Target { choices, ..Target::default() };
        let mut session = Self::new(connection, driver, &target, transaction)?;
        session.settle_transaction()?;
        session.modes()?;
        Ok(session)
    }

    fn new(
        connection: odbc::Connection,
        profile: &Profile,
        target: &Target,
        transaction: Transaction,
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
            caches: caches_for(dialect),
            settings: Settings::new(memory_budget, !target.plain_batches),
            transaction,
            wire: Wire::new(connection, driver.cancellation)?,
        };
        if target.choices.lacks_options {
            // Its own failures say nothing of the transaction.
            let transaction = std::mem::take(&mut session.transaction);
            let vetted = (driver.vet)(&mut session.bare());
            session.transaction = transaction;
            vetted?;
        }
        if named.is_none() {
            let dialect = identify_database(&mut session.bare())?;
            let pair = target.choices.pair(session.wire.connection(), *profile, dialect);
            (session.driver, session.dialect, session.facts) = (pair.driver, dialect, pair.facts);
            session.caches = caches_for(dialect);
        }
        Ok(session)
    }
}

fn caches_for(dialect: &dyn Dialect) -> Caches {
    let backslash_escapes = dialect.grammar().lexis().backslash_escapes;
    Caches::new(Modes { backslash_escapes, local_instants: false })
}
