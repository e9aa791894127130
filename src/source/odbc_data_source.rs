//! The bridge as a JDBC data source.

use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use super::url::{self, Url};
use super::{DataSource, DriverManager, Properties};
use crate::error::Result;
use crate::jdbc::Connection;
use crate::session::Session;

/// Opens a new physical connection each time that it is asked.
pub struct OdbcDataSource {
    url: String,
    login_timeout: Mutex<Duration>,
}

impl OdbcDataSource {
    /// A source for a `jdbc:odbc:` URL, which is checked on connecting.
    pub fn new(url: impl Into<String>) -> Self {
        Self { url: url.into(), login_timeout: Mutex::default() }
    }

    fn connect(&self, properties: &Properties) -> Result<Connection> {
        let url = Url::parse(&self.url, properties)?.ok_or_else(url::unknown_scheme)?;
        let own = Some(self.get_login_timeout()).filter(|timeout| !timeout.is_zero());
        let target = url.target(own.unwrap_or_else(DriverManager::get_login_timeout))?;
        Session::open(&target).map(Connection::new)
    }
}

impl DataSource for OdbcDataSource {
    fn get_connection(&self) -> Result<Connection> {
        self.connect(&Properties::new())
    }

    fn get_connection_as(&self, user: &str, password: &str) -> Result<Connection> {
        self.connect(&Properties::new().with("user", user).with("password", password))
    }

    fn set_login_timeout(&self, timeout: Duration) {
        *self.login_timeout.lock().unwrap_or_else(PoisonError::into_inner) = timeout;
    }

    fn get_login_timeout(&self) -> Duration {
        *self.login_timeout.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
