//! The bridge as a JDBC driver.

use super::url::{self, Url};
use super::{Driver, DriverManager, DriverPropertyInfo, Properties};
use crate::error::Result;
use crate::jdbc::Connection;
use crate::session::Session;

/// The driver for `jdbc:odbc:` URLs, and for those that start with `postgres:`, `postgresql:`,
/// `mysql:`, `mariadb:` or `sqlite:`. It is registered from the start.
#[derive(Clone, Copy, Debug, Default)]
pub struct OdbcDriver;

impl Driver for OdbcDriver {
    fn connect(&self, url: &str, properties: &Properties) -> Result<Option<Connection>> {
        let Some(url) = Url::parse(url, properties)? else { return Ok(None) };
        let target = url.target(DriverManager::get_login_timeout())?;
        Session::open(&target).map(|session| Some(Connection::new(session)))
    }

    fn accepts_url(&self, url: &str) -> bool {
        url::is_accepted(url)
    }

    fn get_property_info(
        &self,
        url: &str,
        properties: &Properties,
    ) -> Result<Vec<DriverPropertyInfo>> {
        let url = Url::parse(url, properties)?.ok_or_else(url::unknown_scheme)?;
        let value = |key: &str| url.get(key).map(str::to_owned);
        let credentials = [
            DriverPropertyInfo {
                value: value("UID").or_else(|| value("user")),
                ..DriverPropertyInfo::new("user", "The user to log in as")
            },
            DriverPropertyInfo::new("password", "The user's password"),
        ];
        let ours = url::bridge_keys().map(|(name, description, choices)| DriverPropertyInfo {
            value: value(name),
            choices: choices.into_iter().map(str::to_owned).collect(),
            ..DriverPropertyInfo::new(name, description)
        });
        Ok(credentials.into_iter().chain(ours).collect())
    }

    fn get_major_version(&self) -> u32 {
        env!("CARGO_PKG_VERSION_MAJOR").parse().unwrap_or(0)
    }

    fn get_minor_version(&self) -> u32 {
        env!("CARGO_PKG_VERSION_MINOR").parse().unwrap_or(0)
    }

    /// The compliance tests are for Java, and cannot run on the bridge.
    fn jdbc_compliant(&self) -> bool {
        false
    }
}
