//! A connection's driver options, while its dialect completes them.

use std::time::Duration;

use super::Dialect;
use crate::error::{Result, SqlError, SqlWarning, Warnings, state};
use crate::odbc::{ConnectionString, Encoding};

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
        if self.settings.effective(key).is_none() {
            self.settings.set(key, value);
        }
    }

    /// Sets an option whatever the user gave, because any other value would do the named harm.
    pub(super) fn require(&mut self, key: &str, value: &str, harm: &str) {
        if self.settings.effective(key).is_some_and(|given| !given.eq_ignore_ascii_case(value)) {
            let message = format!("{key} was changed to {value}, because otherwise {harm}");
            self.warnings.push(SqlWarning::new(state::OPTION_CHANGED, message));
        }
        self.settings.set(key, value);
    }

    /// The connection string for `dialect`'s driver.
    pub fn render(mut self, dialect: &dyn Dialect) -> Result<String> {
        dialect.add_options(&mut self)?;
        let mut text = String::new();
        for (key, value) in self.settings.iter() {
            let is = |name: &str| key.eq_ignore_ascii_case(name);
            let quoted = if value.contains('\0') {
                Err("holds a NUL character")
            } else if is("DSN") || is("Driver") || is("FileDSN") {
                // The driver manager reads these, not the driver.
                Ok(ConnectionString::braced(value))
            } else {
                dialect.quote_option(key, value)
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
        other => other,
    };
    let message = format!("the value of {name} {problem}, which this driver cannot take");
    SqlError::new(state::CONNECTION_REJECTED, message)
}

/// Writes each byte but letters, digits and those of `plain` as `%XX`.
pub(super) fn percent_encode(text: &str, plain: &[u8]) -> String {
    let encode = |byte: u8| match byte.is_ascii_alphanumeric() || plain.contains(&byte) {
        true => char::from(byte).to_string(),
        false => format!("%{byte:02X}"),
    };
    text.bytes().map(encode).collect()
}
