//! The `key=value;...` form of connection settings, held as plain values with no quoting.

use crate::error::{Result, SqlError, state};

/// Each key is compared with those before it.
const MOST_SETTINGS: usize = 1_000;

/// Settings in their order, each key once. Has no `Debug`, because it holds passwords.
#[derive(Clone, Default)]
pub(crate) struct ConnectionString(Vec<(String, String)>);

impl ConnectionString {
    /// Errors give a position and never quote the text, which may be a password.
    pub fn parse(text: &str) -> Result<Self> {
        let mut settings = Self::default();
        let mut rest = text;
        let mut position = 0;
        loop {
            rest = rest.trim_start_matches(|c: char| c == ';' || c.is_whitespace());
            if rest.is_empty() {
                return Ok(settings);
            }
            position += 1;
            if position > MOST_SETTINGS {
                let message =
                    format!("the connection string has more than {MOST_SETTINGS} settings");
                return Err(SqlError::new(state::CONNECTION_REJECTED, message));
            }
            let malformed = |problem: &str| {
                let message = format!("setting {position} of the connection string {problem}");
                SqlError::new(state::CONNECTION_REJECTED, message)
            };
            let (key, after) = rest
                .split_once('=')
                .filter(|(key, _)| !key.contains(';') && !key.trim().is_empty())
                .ok_or_else(|| malformed("is not key=value; put a value that holds ; in braces"))?;
            let value;
            (value, rest) = match after.trim_start().strip_prefix('{') {
                Some(braced) => unbrace(braced).ok_or_else(|| {
                    malformed("has an unbalanced brace; write } inside braces as }}")
                })?,
                None => {
                    let (value, rest) = after.split_once(';').unwrap_or((after, ""));
                    (value.trim().to_owned(), rest)
                }
            };
            // ODBC gives a repeated key its first value.
            if settings.get(key.trim()).is_none() {
                settings.set(key.trim(), value);
            }
        }
    }

    pub fn get(&self, key: &str) -> Option<&str> {
        self.position(key).map(|at| self.0[at].1.as_str())
    }

    pub fn set(&mut self, key: &str, value: impl Into<String>) {
        match self.position(key) {
            Some(at) => self.0[at].1 = value.into(),
            None => self.0.push((key.to_owned(), value.into())),
        }
    }

    pub fn remove(&mut self, key: &str) -> Option<String> {
        self.position(key).map(|at| self.0.remove(at).1)
    }

    /// Files the value of `alias` under `key`, unless that has one.
    pub fn rename(&mut self, alias: &str, key: &str) {
        if let Some(value) = self.remove(alias).filter(|_| self.get(key).is_none()) {
            self.set(key, value);
        }
    }

    /// The value given here, or else in the data source that these settings name.
    pub fn effective(&self, key: &str) -> Result<Option<String>> {
        match (self.get(key), self.get("DSN")) {
            (None, Some(name)) => super::data_source_setting(name, key),
            (given, _) => Ok(given.map(str::to_owned)),
        }
    }

    /// Whether `key` has an effective value, even one that only the driver can read.
    pub fn has(&self, key: &str) -> bool {
        !matches!(self.effective(key), Ok(None))
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter().map(|(key, value)| (key.as_str(), value.as_str()))
    }

    /// ODBC's own quoting, where the value needs any.
    pub fn braced(value: &str) -> String {
        if value.contains([';', '{', '}']) || value.trim() != value {
            format!("{{{}}}", value.replace('}', "}}"))
        } else {
            value.to_owned()
        }
    }

    fn position(&self, key: &str) -> Option<usize> {
        self.0.iter().position(|(known, _)| known.eq_ignore_ascii_case(key))
    }
}

/// Splits the text after an opening brace into the value and the settings that follow.
fn unbrace(mut text: &str) -> Option<(String, &str)> {
    let mut value = String::new();
    loop {
        let (piece, after) = text.split_once('}')?;
        value.push_str(piece);
        let Some(more) = after.strip_prefix('}') else {
            let after = after.trim_start();
            return (after.is_empty() || after.starts_with(';')).then_some((value, after));
        };
        value.push('}');
        text = more;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn braces_carry_any_value() {
        for value in ["a;b", "}", "{}};=", " x ", "", "plain"] {
            let text = format!(" a = {} ;B=2;A=3", ConnectionString::braced(value));
            let settings = ConnectionString::parse(&text).unwrap();
            assert_eq!(settings.iter().collect::<Vec<_>>(), [("a", value), ("B", "2")]);
        }
    }

    #[test]
    fn errors_do_not_quote_the_text() {
        for text in ["PWD=top;secret", "PWD={secret", "PWD={top}secret", "PWD=a;secret;b=1"] {
            let error = ConnectionString::parse(text).err().unwrap();
            assert!(!format!("{error:?}").contains("secret"), "{error:?}");
        }
    }
}
