//! A connection's driver options, while its profile completes them.

use std::time::Duration;

use super::Profile;
use crate::error::{Result, SqlError, SqlWarning, Warnings, state};
use crate::odbc::{ConnectionString, Encoding, secrets};

pub(crate) struct Options<'a> {
    pub settings: ConnectionString,
    pub login_timeout: Duration,
    /// How the bridge will write and read text. The driver must be told the same.
    pub encoding: Encoding,
    pub warnings: &'a mut Warnings,
}

impl Options<'_> {
    /// Adds an option unless the URL or the data source gives it.
    pub(super) fn prefer(&mut self, key: &str, value: &str) {
        if !self.settings.has(key) {
            self.settings.set(key, value);
        }
    }

    /// Sets an option whatever the user gave, because any other value would do the named harm.
    pub(super) fn require(&mut self, key: &str, value: &str, harm: &str) {
        let suits = |given: Option<String>| given.is_none_or(|it| it.eq_ignore_ascii_case(value));
        if !self.settings.effective(key).is_ok_and(suits) {
            let message = format!("{key} was changed to {value}, because otherwise {harm}");
            self.warnings.push(SqlWarning::new(state::OPTION_CHANGED, message));
        }
        // It goes last, to win over a key that sets several options at once.
        self.settings.remove(key);
        self.settings.set(key, value);
    }

    /// The connection string for the driver.
    pub fn render(mut self, driver: &Profile) -> Result<String> {
        (driver.add_options)(&mut self)?;
        let mut text = String::new();
        for (key, value) in self.settings.iter() {
            let is = |name: &str| key.eq_ignore_ascii_case(name);
            let quoted = if value.contains('\0') {
                Err("holds a NUL character")
            } else if is("DSN") || is("Driver") {
                // The driver manager reads these, not the driver.
                Ok(ConnectionString::braced(value))
            } else {
                (driver.quote_option)(key, value)
            };
            let quoted = quoted.map_err(|problem| refused(key, problem))?;
            text.extend([key, "=", &quoted, ";"]);
        }
        text.pop();
        Ok(text)
    }
}

pub(super) fn refused(key: &str, problem: &str) -> SqlError {
    let name = match key {
        "PWD" => "the password (PWD)",
        "UID" => "the user (UID)",
        other => &secrets::showable_name(other),
    };
    let message = format!("the value of {name} {problem}, which this driver cannot take");
    SqlError::new(state::CONNECTION_REJECTED, message)
}
