//! The bridge as a JDBC data source.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::url::{self, Url};
use super::{CallbackError, Credentials, DataSource, DriverManager, Properties, callbacks};
use crate::dialect::{NetworkProtocol, StandardProperties};
use crate::error::{Result, SqlError, state};
use crate::jdbc::{Connection, within};
use crate::odbc::AttributeValue;
use crate::session::{Session, Target};

type Callback<T> = Arc<dyn Fn() -> Result<T, CallbackError> + Send + Sync>;

/// Opens a new physical connection each time that it is asked.
///
/// The standard properties win over [other properties](Self::set_property), and those over the
/// URL. One that has no meaning for the driver is refused on connecting. A change applies to later
/// connections, so a source can be changed while a pool uses it.
///
/// ```
/// use odbridge::{DataSource, OdbcDataSource};
///
/// let source = OdbcDataSource::new("jdbc:odbc:Driver=SQLite3");
/// source.set_database_name(Some(":memory:"));
/// assert_eq!(source.get_connection()?.query_one::<i32>("SELECT 6 * 7", ())?, 42);
/// # Ok::<(), odbridge::SqlError>(())
/// ```
pub struct OdbcDataSource(Mutex<Settings>);

#[derive(Clone, Default)]
struct Settings {
    url: String,
    data_source_name: Option<String>,
    description: Option<String>,
    standard: StandardProperties,
    properties: Properties,
    attributes: BTreeMap<i32, Attribute>,
    credentials: Option<Callback<Credentials>>,
    login_timeout: Duration,
}

#[derive(Clone)]
enum Attribute {
    Fixed(AttributeValue),
    Asked(Callback<AttributeValue>),
}

macro_rules! text_properties {
    ($($(#[$doc:meta])* $set:ident $get:ident $($field:ident).+;)*) => {$(
        $(#[$doc])*
        pub fn $set(&self, value: Option<&str>) {
            self.lock().$($field).+ = value.map(str::to_owned);
        }

        #[doc = concat!("What [`", stringify!($set), "`](Self::", stringify!($set), ") set.")]
        pub fn $get(&self) -> Option<String> {
            self.lock().$($field).+.clone()
        }
    )*};
}

impl OdbcDataSource {
    /// A source for any URL of [`OdbcDriver`](super::OdbcDriver)'s, which is checked on connecting.
    pub fn new(url: impl Into<String>) -> Self {
        Self(Mutex::new(Settings { url: url.into(), ..Settings::default() }))
    }

    fn lock(&self) -> MutexGuard<'_, Settings> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    text_properties! {
        /// Names the ODBC data source (DSN). The URL then needs only `jdbc:odbc:`.
        set_data_source_name get_data_source_name data_source_name;
        /// Describes the source to people. The driver never sees it.
        set_description get_description description;
        /// Names the database, or its file.
        set_database_name get_database_name standard.database_name;
        /// Names the server's host, or the path of its socket.
        set_server_name get_server_name standard.server_name;
        /// Names the SQL role that each connection starts in.
        set_role_name get_role_name standard.role_name;
        /// Names the user to log in as.
        set_user get_user standard.user;
    }

    /// Sets the user's password, which cannot be read back.
    pub fn set_password(&self, password: Option<&str>) {
        self.lock().standard.password = password.map(str::to_owned);
    }

    /// Sets the server's port.
    pub fn set_port_number(&self, port: Option<u16>) {
        self.lock().standard.port_number = port;
    }

    /// What [`set_port_number`](Self::set_port_number) set.
    pub fn get_port_number(&self) -> Option<u16> {
        self.lock().standard.port_number
    }

    /// Sets how the server is reached.
    pub fn set_network_protocol(&self, protocol: Option<NetworkProtocol>) {
        self.lock().standard.network_protocol = protocol;
    }

    /// What [`set_network_protocol`](Self::set_network_protocol) set.
    pub fn get_network_protocol(&self) -> Option<NetworkProtocol> {
        self.lock().standard.network_protocol
    }

    /// Sets one of the driver's own keywords, or an `odbridge.` setting. The value needs no quoting.
    pub fn set_property(&self, key: &str, value: &str) {
        self.lock().properties.set(key, value);
    }

    /// Sets an ODBC connection attribute before each connect. Those that the bridge manages, such
    /// as auto-commit, are refused, and so is a value of the wrong kind for one that it knows.
    ///
    /// **Deprecated for a driver's attribute that the bridge does not know**, unless the value is
    /// from [`AttributeValue::unchecked`]. Any other is passed on with a warning, in the log and on
    /// each connection, since the wrong kind can crash the driver.
    pub fn set_attribute(&self, key: i32, value: impl Into<AttributeValue>) -> Result<()> {
        let value = value.into();
        if let Some(warning) = value.check(key)? {
            log::warn!("{}", warning.message());
        }
        self.replace_attribute(key, Attribute::Fixed(value));
        Ok(())
    }

    /// Asks `callback` for an attribute's value before each connect, for a token that expires.
    /// The value is checked as in [`set_attribute`](Self::set_attribute).
    pub fn set_attribute_callback<F>(&self, key: i32, callback: F)
    where
        F: Fn() -> Result<AttributeValue, CallbackError> + Send + Sync + 'static,
    {
        self.replace_attribute(key, Attribute::Asked(Arc::new(callback)));
    }

    fn replace_attribute(&self, key: i32, attribute: Attribute) {
        // A callback's destructor is the user's code, so it runs outside the lock.
        let _replaced = self.lock().attributes.insert(key, attribute);
    }

    /// Asks `callback` what to log in with before each connect, except in `get_connection_as`.
    ///
    /// It may be called on any thread, and on several at once. The login timeout covers it.
    pub fn set_credentials_callback<F>(&self, callback: F)
    where
        F: Fn() -> Result<Credentials, CallbackError> + Send + Sync + 'static,
    {
        let _replaced = self.lock().credentials.replace(Arc::new(callback));
    }

    /// Finds the mistakes that need neither a driver nor a callback to be found.
    pub(crate) fn check(&self) -> Result<()> {
        let settings = self.lock().clone();
        match settings.target(None, Duration::ZERO) {
            // The driver or the file may be there by the time that it is needed.
            Err(error) if error.sql_state() == state::NO_SUCH_DATA_SOURCE => Ok(()),
            target => target?.check(),
        }
    }

    fn connect(&self, given: Option<Credentials>) -> Result<Connection> {
        let settings = self.lock().clone();
        let own = Some(settings.login_timeout).filter(|timeout| !timeout.is_zero());
        let (limit, started) =
            (own.unwrap_or_else(DriverManager::get_login_timeout), Instant::now());
        let left = || match limit.is_zero() {
            true => limit,
            false => limit.saturating_sub(started.elapsed()).max(Duration::from_millis(1)),
        };
        let credentials = match (given, &settings.credentials) {
            (None, Some(callback)) => Some(ask("the credentials callback", callback, limit)?),
            (given, _) => given,
        };
        let mut attributes = Vec::new();
        let mut asked = settings.credentials.is_some();
        for (&key, attribute) in &settings.attributes {
            let value = match attribute {
                Attribute::Fixed(value) => value.clone(),
                Attribute::Asked(callback) => {
                    asked = true;
                    ask("its callback", callback, left())
                        .map_err(|error| error.at(format_args!("connection attribute {key}")))?
                }
            };
            attributes.push((key, value));
        }
        let target = settings.target(credentials, if asked { left() } else { limit })?;
        Session::open(&Target { attributes, ..target }).map(Connection::new)
    }
}

fn ask<T: Send + 'static>(
    what: &'static str,
    callback: &Callback<T>,
    limit: Duration,
) -> Result<T> {
    let callback = Arc::clone(callback);
    within(limit, what, move || callbacks::ask(what, &*callback))
}

impl Settings {
    fn target(&self, credentials: Option<Credentials>, login_timeout: Duration) -> Result<Target> {
        let (user, password) = credentials.map(|it| (it.user, it.password)).unzip();
        let mut url = Url::parse(&self.url, &self.properties)?.ok_or_else(url::unknown_scheme)?;
        let overrides = [
            ("DSN", self.data_source_name.clone()),
            ("UID", user.flatten().or_else(|| self.standard.user.clone())),
            ("PWD", password.or_else(|| self.standard.password.clone())),
        ];
        for (key, value) in overrides {
            value.iter().for_each(|value| url.set(key, value));
        }
        // The driver manager would follow whichever came first.
        if self.data_source_name.is_some() && url.names_driver() {
            let message =
                "data_source_name cannot be combined with a Driver, a FileDSN or an address";
            return Err(SqlError::new(state::CONNECTION_REJECTED, message));
        }
        if self.standard.port_number == Some(0) {
            let message = "port_number must be from 1 to 65535";
            return Err(SqlError::new(state::CONNECTION_REJECTED, message));
        }
        // A driver takes an empty name for its default, which is some other database.
        for (property, name) in [
            ("data_source_name", &self.data_source_name),
            ("database_name", &self.standard.database_name),
            ("server_name", &self.standard.server_name),
            ("role_name", &self.standard.role_name),
        ] {
            if name.as_ref().is_some_and(|name| name.trim().is_empty()) {
                let message = format!("{property} is empty");
                return Err(SqlError::new(state::CONNECTION_REJECTED, message));
            }
        }
        url.show_address(self.data_source_name.as_deref(), &self.standard);
        Ok(Target { standard: self.standard.clone(), ..url.target(login_timeout)? })
    }
}

impl DataSource for OdbcDataSource {
    fn get_connection(&self) -> Result<Connection> {
        self.connect(None)
    }

    fn get_connection_as(&self, user: &str, password: &str) -> Result<Connection> {
        self.connect(Some(Credentials::new(user, password)))
    }

    /// With zero, [`DriverManager::get_login_timeout`] applies.
    fn set_login_timeout(&self, timeout: Duration) {
        self.lock().login_timeout = timeout;
    }

    fn get_login_timeout(&self) -> Duration {
        self.lock().login_timeout
    }
}

/// Leaves out the URL and the values of properties and attributes, which may be secrets.
impl fmt::Debug for OdbcDataSource {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let settings = self.lock().clone();
        f.debug_struct("OdbcDataSource")
            .field("description", &settings.description)
            .field("data_source_name", &settings.data_source_name)
            .field("server_name", &settings.standard.server_name)
            .field("user", &settings.standard.user)
            .field("properties", &settings.properties)
            .finish_non_exhaustive()
    }
}
