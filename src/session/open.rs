//! Connecting: which dialect, which options, and an error that helps.

use std::time::Duration;

use super::{Caches, Session, Settings, Statements, Transaction, Wire};
use crate::dialect::{self, Dialect, Modes, Options, Overrides, StandardProperties};
use crate::error::{Result, SqlError, Warnings};
use crate::odbc::{self, AttributeValue, ConnectionString, Encoding, info};
use crate::rows::DEFAULT_BUDGET;

/// Where to connect, and how.
#[derive(Clone, Default)]
pub(crate) struct Target {
    /// For the driver, with the user as UID and the password as PWD.
    pub settings: ConnectionString,
    /// The URL without its secrets.
    pub url: String,
    pub dialect: Option<&'static dyn Dialect>,
    pub encoding: Option<Encoding>,
    pub overrides: Overrides,
    pub login_timeout: Duration,
    /// The entries of a batch always run one by one.
    pub plain_batches: bool,
    pub memory_budget: Option<usize>,
    pub standard: StandardProperties,
    /// Set before connecting.
    pub attributes: Vec<(i32, AttributeValue)>,
}

impl Target {
    /// The dialect that the driver's library suggests, before anything is loaded.
    fn guess_dialect(&self) -> Option<&'static dyn Dialect> {
        let driver = self.settings.effective("Driver")?;
        let library =
            ["Driver64", "Driver"].iter().find_map(|key| odbc::driver_setting(&driver, key));
        dialect::for_driver(&library.unwrap_or(driver))
    }

    fn lacks_calls(&self, encoding: Encoding) -> bool {
        self.settings.effective("Driver").is_some_and(|it| odbc::lacks_calls(&it, encoding))
    }

    /// Finds the mistakes that need no driver to be found.
    pub fn check(&self) -> Result<()> {
        let Some(dialect) = self.dialect.or_else(|| self.guess_dialect()) else { return Ok(()) };
        self.render(dialect, &mut Warnings::default()).map(drop)
    }

    fn render(&self, dialect: &dyn Dialect, warnings: &mut Warnings) -> Result<String> {
        let mut settings = self.settings.clone();
        dialect.map_properties(&self.standard, &mut settings)?;
        let options = Options {
            settings,
            login_timeout: self.login_timeout,
            encoding: self.encoding.unwrap_or(dialect.encoding()),
            warnings,
        };
        options.render(dialect)
    }

    fn connect(&self, dialect: &dyn Dialect, warnings: &mut Warnings) -> Result<odbc::Connection> {
        let text = self.render(dialect, warnings)?;
        let encoding = self.encoding.unwrap_or(dialect.encoding());
        odbc::Connection::open(&text, encoding, self.login_timeout, &self.attributes, warnings)
            .map_err(|error| self.explain(self.hide_secrets(dialect.classify_connecting(error))))
    }

    fn hide_secrets(&self, error: SqlError) -> SqlError {
        let password = self.settings.effective("PWD");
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
        let drivers: Vec<_> =
            odbc::drivers().unwrap_or_default().into_iter().map(|it| it.name).collect();
        let sources: Vec<_> =
            odbc::data_sources().unwrap_or_default().into_iter().map(|it| it.name).collect();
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
        let chosen = target.dialect.or_else(|| target.guess_dialect());
        let mut dialect = chosen.unwrap_or(dialect::GENERIC);
        let mut connection = target.connect(dialect, &mut warnings)?;
        // A renamed library or a file DSN hides the driver until it is loaded.
        if chosen.is_none()
            && let Some(known) = connection
                .info_text(info::DRIVER_NAME)
                .ok()
                .and_then(|name| dialect::for_driver(&name))
        {
            drop(connection);
            warnings.clear();
            dialect = known;
            connection = target.connect(dialect, &mut warnings)?;
        }
        if target.encoding.is_none()
            && connection.encoding().is_wide()
            && (target.lacks_calls(Encoding::Wide) || connection.mangles_wide_text())
        {
            drop(connection);
            warnings.clear();
            let narrow = Target { encoding: Some(Encoding::Utf8), ..target.clone() };
            connection = narrow.connect(dialect, &mut warnings)?;
        }
        if target.encoding.is_some_and(|encoding| target.lacks_calls(encoding)) {
            let message = "the driver lacks the calls that odbridge.charset needs: \
                           utf-16 takes the wide ones, and any other the narrow ones";
            return Err(SqlError::unsupported(message));
        }
        if target.dialect.is_none() && dialect.name() == dialect::GENERIC.name() {
            let product = connection.info_text(info::DBMS_NAME).unwrap_or_default();
            dialect = dialect::for_product(&product).unwrap_or(dialect);
        }
        let facts = target.overrides.apply(dialect.facts(&connection));
        let backslash_escapes = dialect.grammar().lexis().backslash_escapes;
        let memory_budget = target.memory_budget.unwrap_or(DEFAULT_BUDGET);
        let mut session = Self {
            dialect,
            facts,
            url: target.url.clone(),
            warnings,
            statements: Statements::new(),
            caches: Caches::new(Modes { backslash_escapes, local_instants: false }),
            settings: Settings::new(memory_budget, !target.plain_batches),
            transaction: Transaction::default(),
            wire: Wire::new(connection, facts.cancellation)?,
        };
        // The login timeout is still the limit, so it covers this too.
        dialect.initialize(&mut session)?;
        if !target.overrides.has("odbridge.named_plans") {
            session.facts.named_plans = dialect.is_direct(&mut session, &target.settings)?;
        }
        if let Some(role) = &target.standard.role_name {
            dialect.assume_role(&mut session, role).map_err(|error| error.at("role_name"))?;
        }
        session.modes()?;
        session.set_network_timeout(Duration::ZERO);
        Ok(session)
    }
}
