//! JDBC's standard data source properties, which each profile writes in its driver's keywords.

use std::str::FromStr;

use crate::error::{Result, SqlError, state};
use crate::odbc::ConnectionString;

/// How a server is reached. It parses from `tcp` and `unix`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum NetworkProtocol {
    /// TCP, to the host that is the server name.
    Tcp,
    /// A Unix socket, whose path is the server name. For PostgreSQL that is the socket's folder.
    Unix,
}

impl NetworkProtocol {
    /// `tcp` or `unix`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Tcp => "tcp",
            Self::Unix => "unix",
        }
    }

    pub(super) fn needs(self, server: &str) -> SqlError {
        let message = format!("network_protocol {} needs {server} as server_name", self.name());
        SqlError::new(state::CONNECTION_REJECTED, message)
    }
}

impl FromStr for NetworkProtocol {
    type Err = SqlError;

    fn from_str(name: &str) -> Result<Self> {
        let found =
            [Self::Tcp, Self::Unix].into_iter().find(|it| it.name().eq_ignore_ascii_case(name));
        found.ok_or_else(|| SqlError::invalid_argument("network_protocol must be tcp or unix"))
    }
}

/// Has no `Debug`, because it holds a password.
#[derive(Clone, Default)]
pub(crate) struct StandardProperties {
    pub database_name: Option<String>,
    pub server_name: Option<String>,
    pub port_number: Option<u16>,
    pub network_protocol: Option<NetworkProtocol>,
    pub role_name: Option<String>,
    /// These two have ODBC's own keywords, so a profile only allows or refuses them.
    pub user: Option<String>,
    pub password: Option<String>,
}

impl StandardProperties {
    pub(super) fn allow_only(&self, allowed: &[&str], problem: &str) -> Result<()> {
        let given = [
            ("database_name", self.database_name.is_some()),
            ("server_name", self.server_name.is_some()),
            ("port_number", self.port_number.is_some()),
            ("network_protocol", self.network_protocol.is_some()),
            ("role_name", self.role_name.is_some()),
            ("user", self.user.is_some()),
            ("password", self.password.is_some()),
        ];
        match given.into_iter().find(|(name, is_set)| *is_set && !allowed.contains(name)) {
            Some((name, _)) => Err(SqlError::unsupported(format!("the property {name} {problem}"))),
            None => Ok(()),
        }
    }

    /// Writes the keywords that most servers' drivers share.
    pub fn write_address(&self, settings: &mut ConnectionString) {
        self.database_name.iter().for_each(|name| settings.set("Database", name));
        self.server_name.iter().for_each(|name| settings.set("Server", name));
        self.port_number.iter().for_each(|port| settings.set("Port", port.to_string()));
    }
}
