//! JDBC's `Driver`: a factory of connections for the URLs that it knows.

use std::fmt;

use super::Properties;
use crate::error::Result;
use crate::jdbc::Connection;

/// Makes connections for one form of URL. [`OdbcDriver`](super::OdbcDriver) is the bridge's own;
/// another can give short names or credentials to it.
pub trait Driver: Send + Sync {
    /// Connects, or returns `None` if the URL is another driver's.
    fn connect(&self, url: &str, properties: &Properties) -> Result<Option<Connection>>;

    /// Whether the URL is of this driver's form.
    fn accepts_url(&self, url: &str) -> bool;

    /// The properties that `connect` takes, with their values so far.
    fn get_property_info(
        &self,
        url: &str,
        properties: &Properties,
    ) -> Result<Vec<DriverPropertyInfo>>;

    /// The driver's major version.
    fn get_major_version(&self) -> u32;

    /// The driver's minor version.
    fn get_minor_version(&self) -> u32;

    /// Whether the driver has passed JDBC's compliance tests.
    fn jdbc_compliant(&self) -> bool;
}

impl fmt::Debug for dyn Driver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let version = (self.get_major_version(), self.get_minor_version());
        f.debug_struct("Driver").field("version", &version).finish_non_exhaustive()
    }
}

/// Told when its driver is deregistered.
pub trait DriverAction: Send + Sync {
    /// Called once, after the driver has left the manager.
    fn deregister(&self);
}

/// One property that a driver takes.
#[derive(Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct DriverPropertyInfo {
    /// Its key.
    pub name: String,
    /// What it does.
    pub description: String,
    /// The value that the URL and the properties give it. Never a password.
    pub value: Option<String>,
    /// Whether connecting needs it.
    pub required: bool,
    /// The values that it can have; empty if they are not a fixed set.
    pub choices: Vec<String>,
}

impl DriverPropertyInfo {
    /// An optional property with no value and no fixed choices.
    pub fn new(name: impl Into<String>, description: impl Into<String>) -> Self {
        Self { name: name.into(), description: description.into(), ..Self::default() }
    }
}

/// Leaves the value out, since another driver may put a secret there.
impl fmt::Debug for DriverPropertyInfo {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("DriverPropertyInfo")
            .field("name", &self.name)
            .field("required", &self.required)
            .field("choices", &self.choices)
            .finish_non_exhaustive()
    }
}
