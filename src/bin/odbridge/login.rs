//! Connecting, and saying in plain words why that failed.

use std::env;
use std::time::Duration;

use odbridge::{Connection, DriverManager, ErrorKind, Properties, SqlError};

use crate::failure::{Failure, Result, note};

pub const PASSWORD: &str = "ODBRIDGE_PASSWORD";

/// Has no `Debug`, since a URL may hold a password.
#[derive(clap::Args)]
pub struct Login {
    /// A DSN or a connection string, with or without jdbc:odbc: before it, or a database's own URL
    url: String,
    /// Log in as this user
    #[arg(long, short)]
    user: Option<String>,
    /// Ask for the password. Otherwise it is $ODBRIDGE_PASSWORD, or the URL's or the DSN's
    #[arg(long, short = 'W')]
    ask_password: bool,
    /// Give up connecting after so long; 0 waits for ever
    #[arg(long, value_name = "SECONDS", default_value_t = 30)]
    login_timeout: u64,
}

/// A login whose password has been read. Has no `Debug` either.
#[derive(Clone)]
pub struct Source {
    pub url: String,
    pub properties: Properties,
    /// In seconds.
    pub login_timeout: u64,
}

fn advice(error: &SqlError) -> &'static str {
    let unloadable = error.chain().any(|it| it.message().contains("Can't open lib"));
    match (error.sql_state(), error.kind()) {
        ("IM002", _) => {
            "There is no such DSN or driver; `odbridge drivers` lists those that there are."
        }
        (state, _) if state == "IM003" || unloadable => {
            "The driver is not installed, or its library does not load; see `odbridge drivers`."
        }
        (_, ErrorKind::InvalidAuthorization) => {
            "The login was refused. Give --user, and --ask-password or $ODBRIDGE_PASSWORD."
        }
        _ if ["SSL", "TLS", "certificate"].iter().any(|word| error.message().contains(word)) => {
            "TLS could not be set up as asked. Check sslmode, sslrootcert and the server's settings."
        }
        (_, ErrorKind::Timeout) => {
            "The server did not answer in time. A firewall may be in the way."
        }
        (_, ErrorKind::TransientConnection | ErrorKind::Recoverable) => {
            "The database could not be reached. Check its host, port or file, and that it is running."
        }
        _ => "The settings were refused. Check the database's name, and the rest of the URL.",
    }
}

impl Login {
    fn password(&self) -> Result<Option<String>> {
        if self.ask_password {
            return rpassword::prompt_password("Password: ").map(Some).map_err(Failure::Prompt);
        }
        let text = env::var_os(PASSWORD).map(|value| value.into_string());
        text.transpose().map_err(|_| Failure::Other(format!("${PASSWORD} is not UTF-8")))
    }

    pub fn source(&self) -> Result<Source> {
        let start = self.url.trim_start().to_ascii_lowercase();
        let is_whole = start.starts_with("jdbc:") || DriverManager::get_driver(&start).is_ok();
        let scheme = if is_whole { "" } else { "odbc:" };
        let login = [("user", self.user.clone()), ("password", self.password()?)].into_iter();
        Ok(Source {
            url: format!("{scheme}{}", self.url),
            properties: login.filter_map(|(key, value)| Some((key, value?))).collect(),
            login_timeout: self.login_timeout,
        })
    }

    pub fn connect(&self) -> Result<Connection> {
        let connection = self.source()?.connect()?;
        for warning in connection.get_warnings()? {
            note(&format!("warning: {}", warning.message()));
        }
        Ok(connection)
    }
}

impl Source {
    pub fn connect(&self) -> Result<Connection> {
        DriverManager::set_login_timeout(Duration::from_secs(self.login_timeout));
        DriverManager::get_connection_with(&self.url, &self.properties).map_err(|error| {
            let advice = advice(&error);
            Failure::Connecting(error, advice)
        })
    }
}
