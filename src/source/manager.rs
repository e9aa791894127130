//! JDBC's `DriverManager`.

use std::path::PathBuf;
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::{Driver, DriverAction, OdbcDriver, Properties, url};
use crate::dialect::Address;
use crate::error::Result;
use crate::jdbc::Connection;
use crate::odbc::{self, OdbcDataSourceInfo, OdbcDriverInfo};

type Registration = (Arc<dyn Driver>, Option<Box<dyn DriverAction>>);

struct Registry {
    drivers: Vec<Registration>,
    login_timeout: Duration,
}

static BRIDGE: LazyLock<Arc<dyn Driver>> = LazyLock::new(|| Arc::new(OdbcDriver));

static REGISTRY: LazyLock<Mutex<Registry>> = LazyLock::new(|| {
    Mutex::new(Registry {
        drivers: vec![(Arc::clone(&BRIDGE), None)],
        login_timeout: Duration::ZERO,
    })
});

fn registry() -> MutexGuard<'static, Registry> {
    REGISTRY.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The drivers to try. The bridge takes a database's own URL only if no other driver does.
fn drivers_for(url: &str) -> Vec<Arc<dyn Driver>> {
    let mut drivers = DriverManager::get_drivers();
    if Address::is_one(url) {
        drivers.sort_by_key(|driver| Arc::ptr_eq(driver, &BRIDGE));
    }
    drivers
}

/// Connects by URL, through the first registered driver that accepts it.
///
/// The bridge's URLs are `jdbc:odbc:` and then a DSN or a connection string; `jdbc:` may be left out.
/// It also takes a database's own URL, such as `postgres://ada@localhost/shop` or `sqlite:shop.db`,
/// unless another registered driver does.
///
/// ```
/// # fn main() -> odbridge::Result<()> {
/// use odbridge::DriverManager;
///
/// let connection = DriverManager::get_connection("jdbc:odbc:Driver=SQLite3;Database=:memory:")?;
/// assert_eq!(connection.query_one::<i32>("SELECT 6 * 7", ())?, 42);
/// # Ok(()) }
/// ```
#[derive(Debug)]
#[non_exhaustive]
pub struct DriverManager;

impl DriverManager {
    /// Connects with what the URL, and its data source, say.
    pub fn get_connection(url: &str) -> Result<Connection> {
        Self::get_connection_with(url, &Properties::new())
    }

    /// Connects as `user`. Both values are any text, and need no quoting.
    pub fn get_connection_as(url: &str, user: &str, password: &str) -> Result<Connection> {
        Self::get_connection_with(
            url,
            &Properties::new().with("user", user).with("password", password),
        )
    }

    /// Connects with properties, which win over the URL's settings.
    pub fn get_connection_with(url: &str, properties: &Properties) -> Result<Connection> {
        let mut first_error = None;
        for driver in drivers_for(url) {
            // Another driver has taken the URL, and its refusal stands.
            if first_error.is_some() && Arc::ptr_eq(&driver, &BRIDGE) {
                break;
            }
            match driver.connect(url, properties) {
                Ok(Some(connection)) => return Ok(connection),
                Ok(None) => {}
                Err(error) => first_error = first_error.or(Some(error)),
            }
        }
        Err(first_error.unwrap_or_else(url::unknown_scheme))
    }

    /// Adds a driver after the others, unless it is registered already.
    pub fn register_driver(driver: Arc<dyn Driver>) {
        Self::register(driver, None);
    }

    /// As [`register_driver`](Self::register_driver), with an action for when it is deregistered.
    pub fn register_driver_with(driver: Arc<dyn Driver>, action: Box<dyn DriverAction>) {
        Self::register(driver, Some(action));
    }

    fn register(driver: Arc<dyn Driver>, action: Option<Box<dyn DriverAction>>) {
        let mut registry = registry();
        if !registry.drivers.iter().any(|(known, _)| Arc::ptr_eq(known, &driver)) {
            registry.drivers.push((driver, action));
        }
    }

    /// Removes a driver, if it is registered, and runs its action. Its connections stay open.
    pub fn deregister_driver(driver: &Arc<dyn Driver>) {
        let removed =
            registry().drivers.extract_if(.., |(known, _)| Arc::ptr_eq(known, driver)).next();
        if let Some((_, Some(action))) = removed {
            action.deregister();
        }
    }

    /// The first registered driver that accepts the URL.
    pub fn get_driver(url: &str) -> Result<Arc<dyn Driver>> {
        drivers_for(url)
            .into_iter()
            .find(|driver| driver.accepts_url(url))
            .ok_or_else(url::unknown_scheme)
    }

    /// The registered drivers, in order.
    pub fn get_drivers() -> Vec<Arc<dyn Driver>> {
        registry().drivers.iter().map(|(driver, _)| Arc::clone(driver)).collect()
    }

    /// Limits how long connecting may take, for the whole process. Zero lifts the limit.
    pub fn set_login_timeout(timeout: Duration) {
        registry().login_timeout = timeout;
    }

    /// The login timeout; zero if there is none.
    pub fn get_login_timeout() -> Duration {
        registry().login_timeout
    }

    /// The ODBC drivers that are installed on this machine.
    pub fn get_odbc_drivers() -> Result<Vec<OdbcDriverInfo>> {
        odbc::drivers()
    }

    /// Loads an ODBC driver's library without connecting, and gives the path that it has.
    ///
    /// `driver` is what would follow `Driver=`: a name that is installed, or a path. Only Unix
    /// supports this.
    pub fn check_odbc_driver(driver: &str) -> Result<PathBuf> {
        odbc::load_driver(driver)
    }

    /// The user's and the system's ODBC data sources.
    pub fn get_odbc_data_sources() -> Result<Vec<OdbcDataSourceInfo>> {
        odbc::data_sources()
    }
}
