//! Which profile and dialect a connection gets: the driver's and the product's, then the quirks of
//! that pair, then the user's overrides.

use super::database::generic::Generic;
use super::driver::safeguards::SAFEGUARDS;
use super::overrides::Overrides;
use super::{DIALECTS, Database, Dialect, Facts, PROFILES, Profile};
use crate::error::Result;
use crate::odbc::{self, ConnectionString, info};

type Profiles = &'static [&'static Profile];

/// A driver and a database, with all that the bridge knows of them.
#[derive(Clone, Copy)]
pub(crate) struct Pair {
    pub driver: Profile,
    pub dialect: &'static dyn Dialect,
    pub facts: Facts,
}

impl Pair {
    pub const GENERIC: Self =
        Self { driver: Profile::GENERIC, dialect: &Generic, facts: Facts::GENERIC };
}

/// What the user has said in `odbridge.` keys.
#[derive(Clone, Default)]
pub(crate) struct Choices {
    pub driver: Option<&'static Profile>,
    pub dialect: Option<&'static dyn Dialect>,
    pub overrides: Overrides,
    /// The connection was made elsewhere, without the profile's options.
    pub lacks_options: bool,
}

impl Choices {
    /// The profile that the user named, by itself or with a dialect.
    pub fn named_driver(&self) -> Option<&'static Profile> {
        self.driver.or_else(|| match self.dialect?.name() {
            name if name == Generic.name() => Some(&Profile::GENERIC),
            name => PROFILES.iter().copied().find(|it| it.picked_with == Some(name)),
        })
    }

    /// The profile to connect with, if it shows before anything is loaded.
    pub fn expected_driver(&self, settings: &ConnectionString) -> Option<&'static Profile> {
        let found = self.candidates().and_then(|profiles| among_settings(profiles, settings));
        found.or_else(|| self.named_driver())
    }

    /// The profile for the driver that was loaded, if that decides it.
    pub fn loaded_driver(&self, connection: &odbc::Connection) -> Option<&'static Profile> {
        among(self.candidates()?, &connection.info_text(info::DRIVER_NAME).ok()?)
    }

    /// The profiles that the driver chooses among. Under the generic one it keeps its safeguards.
    fn candidates(&self) -> Option<Profiles> {
        match self.named_driver() {
            None => Some(PROFILES),
            Some(named) => (named.name == Profile::GENERIC.name).then_some(SAFEGUARDS),
        }
    }

    pub fn pair(
        &self,
        connection: &odbc::Connection,
        mut driver: Profile,
        dialect: &'static dyn Dialect,
    ) -> Pair {
        if self.named_driver().is_some() {
            // No profile could read that driver's numbers without it.
            driver.decimal_comma |= identify_driver(connection).is_some_and(|it| it.decimal_comma);
        }
        (driver.amend)(&mut driver, connection, dialect);
        if self.lacks_options {
            driver = driver.without_options();
        }
        let mut facts = dialect.facts(connection);
        if facts.errors_abort && driver.may_set_savepoints {
            // The driver's and ours would undo each other.
            (facts.errors_abort, facts.savepoints) = (false, false);
        }
        self.overrides.apply(Pair { driver, dialect, facts })
    }
}

/// The profile for the library that `settings` lead to, whatever profile the user has named.
pub(super) fn for_settings(settings: &ConnectionString) -> Option<&'static Profile> {
    among_settings(PROFILES, settings)
}

fn among_settings(profiles: Profiles, settings: &ConnectionString) -> Option<&'static Profile> {
    // A name that cannot be read is no guide, and the driver will give its own.
    let driver = settings.effective("Driver").ok()??;
    let library = odbc::driver_library(&driver).ok()?.unwrap_or(driver);
    among(profiles, &library)
        .or_else(|| among(profiles, std::fs::canonicalize(library).ok()?.to_str()?))
}

pub(super) fn for_library(path: &str) -> Option<&'static Profile> {
    among(PROFILES, path)
}

fn among(profiles: Profiles, path: &str) -> Option<&'static Profile> {
    let file = path.rsplit(['/', '\\']).next().unwrap_or(path).to_ascii_lowercase();
    profiles.iter().copied().find(|it| it.library.is_some_and(|name| file.contains(name)))
}

/// The profile for the name that a loaded driver gives itself, whatever its file is called.
fn identify_driver(connection: &odbc::Connection) -> Option<&'static Profile> {
    for_library(&connection.info_text(info::DRIVER_NAME).ok()?)
}

/// The dialect for what the server says that it is.
pub(crate) fn identify_database(database: &mut dyn Database) -> Result<&'static dyn Dialect> {
    let product = database.connection().info_text(info::DBMS_NAME).unwrap_or_default();
    for dialect in DIALECTS {
        if dialect.recognizes(&product, database)? {
            return Ok(*dialect);
        }
    }
    Ok(&Generic)
}
