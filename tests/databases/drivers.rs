//! `DriverManager` with the bridge's driver, and with a user's own.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

use odbridge::{
    Connection, Driver, DriverAction, DriverManager, DriverPropertyInfo, OdbcDriver, Properties,
    Result, SqlError,
};

use crate::support::Failure;

const IN_MEMORY: &str = "jdbc:odbc:Driver=SQLite3;Database=:memory:";

/// Serves one URL of its own, through the manager, to one user.
struct Alias(&'static str);

impl Driver for Alias {
    fn connect(&self, url: &str, properties: &Properties) -> Result<Option<Connection>> {
        if !self.accepts_url(url) {
            return Ok(None);
        }
        if (properties.get("user"), properties.get("password")) != (Some("barista"), Some("bean")) {
            return Err(SqlError::new("28000", "staff only"));
        }
        DriverManager::get_connection(IN_MEMORY).map(Some)
    }

    fn accepts_url(&self, url: &str) -> bool {
        url == self.0
    }

    fn get_property_info(&self, _: &str, _: &Properties) -> Result<Vec<DriverPropertyInfo>> {
        Ok(Vec::new())
    }

    fn get_major_version(&self) -> u32 {
        41
    }

    fn get_minor_version(&self) -> u32 {
        0
    }

    fn jdbc_compliant(&self) -> bool {
        false
    }
}

/// Counts its calls, and uses the manager while it is called.
struct Farewell(Arc<AtomicUsize>);

impl DriverAction for Farewell {
    fn deregister(&self) {
        assert!(!DriverManager::get_drivers().is_empty());
        self.0.fetch_add(1, SeqCst);
    }
}

fn times_listed(driver: &Arc<dyn Driver>) -> usize {
    DriverManager::get_drivers().iter().filter(|listed| Arc::ptr_eq(listed, driver)).count()
}

#[test]
fn a_registered_driver_serves_its_urls_until_it_is_deregistered() -> Result<()> {
    const URL: &str = "jdbc:alias:shop";
    let driver: Arc<dyn Driver> = Arc::new(Alias(URL));
    DriverManager::get_driver(URL).fails_with("08");

    DriverManager::register_driver(Arc::clone(&driver));
    DriverManager::register_driver(Arc::clone(&driver));
    assert_eq!(times_listed(&driver), 1);
    assert_eq!(DriverManager::get_driver(URL)?.get_major_version(), 41);
    let connection = DriverManager::get_connection_as(URL, "barista", "bean")?;
    DriverManager::get_connection(URL).fails_naming("staff only");

    DriverManager::deregister_driver(&driver);
    assert_eq!(times_listed(&driver), 0);
    DriverManager::get_connection_as(URL, "barista", "bean").fails_with("08");
    assert_eq!(connection.query_one::<i32>("SELECT 1", ())?, 1);
    Ok(())
}

#[test]
fn a_registered_driver_wins_a_databases_own_url() -> Result<()> {
    const URL: &str = "sqlite:file:aliased?mode=memory";
    let driver: Arc<dyn Driver> = Arc::new(Alias(URL));
    DriverManager::register_driver(Arc::clone(&driver));
    assert_eq!(DriverManager::get_driver(URL)?.get_major_version(), 41);
    DriverManager::get_connection(URL).fails_naming("staff only");
    DriverManager::deregister_driver(&driver);
    assert_eq!(DriverManager::get_connection(URL)?.query_one::<i32>("SELECT 1", ())?, 1);
    Ok(())
}

#[test]
fn a_driver_action_runs_once_on_deregistering() {
    let driver: Arc<dyn Driver> = Arc::new(Alias("jdbc:alias:farewell"));
    let calls = Arc::new(AtomicUsize::new(0));
    DriverManager::register_driver_with(Arc::clone(&driver), Box::new(Farewell(calls.clone())));
    assert_eq!(calls.load(SeqCst), 0);
    DriverManager::deregister_driver(&driver);
    DriverManager::deregister_driver(&driver);
    assert_eq!(calls.load(SeqCst), 1);
}

#[test]
fn the_bridge_takes_its_own_urls_and_passes_on_others() -> Result<()> {
    let none = Properties::new();
    assert!(OdbcDriver.accepts_url(IN_MEMORY) && OdbcDriver.accepts_url("odbc:shop"));
    assert!(OdbcDriver.accepts_url("jdbc:sqlite::memory:"));
    assert!(!OdbcDriver.accepts_url("jdbc:h2:mem:"));
    assert!(OdbcDriver.connect("jdbc:h2:mem:", &none)?.is_none());

    let driver = DriverManager::get_driver(IN_MEMORY)?;
    let connection = driver.connect(IN_MEMORY, &none)?.expect("it accepts the URL");
    assert_eq!(connection.query_one::<i32>("SELECT 1", ())?, 1);
    let version = format!("{}.{}.", driver.get_major_version(), driver.get_minor_version());
    assert!(env!("CARGO_PKG_VERSION").starts_with(&version));
    Ok(())
}

#[test]
fn the_bridge_describes_its_properties() -> Result<()> {
    let given = Properties::new().with("user", "barista").with("password", "s3cr3t");
    let properties = OdbcDriver.get_property_info(IN_MEMORY, &given)?;
    let named = |name: &str| properties.iter().find(|property| property.name == name).expect(name);
    assert_eq!(named("user").value.as_deref(), Some("barista"));
    assert!(!format!("{:?}", named("password")).contains("s3cr3t"));
    assert!(named("odbridge.dialect").choices.iter().any(|choice| choice == "generic"));
    assert!(properties.iter().all(|property| !property.description.is_empty()));
    Ok(())
}
