//! The three databases, and how each client reaches them.

use std::env;
use std::path::{Path, PathBuf};

/// Both twins have this name, one after the other, so that results which name it are equal.
pub const TWIN: &str = "differential";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Engine {
    Sqlite,
    Postgresql,
    Mariadb,
}

impl Engine {
    pub const ALL: [Self; 3] = [Self::Sqlite, Self::Postgresql, Self::Mariadb];

    /// Also the name of its test, and of its folder.
    pub fn name(self) -> &'static str {
        match self {
            Self::Sqlite => "sqlite",
            Self::Postgresql => "postgresql",
            Self::Mariadb => "mariadb",
        }
    }

    pub fn folder(self) -> PathBuf {
        Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/differential").join(self.name())
    }

    pub fn jar(self) -> &'static str {
        match self {
            Self::Sqlite => "/usr/share/java/sqlite-jdbc.jar",
            Self::Postgresql => "/usr/share/java/postgresql.jar",
            Self::Mariadb => "/usr/share/java/mariadb-java-client.jar",
        }
    }

    /// A value in the URL that `scripts/with-databases` gives, or nothing if it has no such key.
    pub fn setting(self, key: &str) -> String {
        let variable = format!("ODBRIDGE_TEST_{}", self.name().to_uppercase());
        let Ok(url) = env::var(&variable) else {
            panic!("{variable} is not set: run this test through scripts/test");
        };
        let mut pairs = url.strip_prefix("jdbc:odbc:").expect("a jdbc:odbc: URL").split(';');
        let value = pairs.find_map(|pair| pair.strip_prefix(key)?.strip_prefix('='));
        value.unwrap_or_default().to_owned()
    }

    pub fn bridge_url(self, database: &str, user: &str) -> String {
        let [driver, host, port, password] =
            ["Driver", "Server", "Port", "PWD"].map(|key| self.setting(key));
        let url = format!("jdbc:odbc:Driver={driver};Database={database}");
        match self {
            Self::Sqlite => url,
            _ => format!("{url};Server={host};Port={port};UID={user};PWD={password}"),
        }
    }

    pub fn judge_url(self, database: &str, user: &str) -> String {
        let options = match self {
            // The bridge turns foreign keys on too.
            Self::Sqlite => return format!("jdbc:sqlite:{database}?foreign_keys=true"),
            // A plain text then goes to the server whole, as libpq sends it.
            Self::Postgresql => "preferQueryMode=extendedForPrepared&sslmode=disable",
            // The last two keep the server's own text for TINYINT(1) and YEAR.
            Self::Mariadb => "allowMultiQueries=true&tinyInt1isBit=false&yearIsDateType=false",
        };
        let [host, port, password] = ["Server", "Port", "PWD"].map(|key| self.setting(key));
        let name = self.name();
        format!("jdbc:{name}://{host}:{port}/{database}?user={user}&password={password}&{options}")
    }
}
