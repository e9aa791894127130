//! Connection settings that are given beside the URL.

use std::fmt;

/// Settings for a connection, which win over those in its URL. Keys are of any case.
///
/// `user` and `password` are the credentials, keys that start with `odbridge.` are the bridge's,
/// and the rest go to the ODBC driver. A value is any text, and needs no quoting.
///
/// ```
/// let properties = odbridge::Properties::new().with("user", "ada").with("password", "a;b}c");
/// assert_eq!(properties.get("User"), Some("ada"));
/// ```
#[derive(Clone, Default)]
pub struct Properties(crate::odbc::ConnectionString);

impl Properties {
    /// No settings.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets or replaces a value.
    pub fn set(&mut self, key: impl AsRef<str>, value: impl Into<String>) {
        self.0.set(key.as_ref(), value);
    }

    /// As [`set`](Self::set), for chaining.
    #[must_use]
    pub fn with(mut self, key: impl AsRef<str>, value: impl Into<String>) -> Self {
        self.set(key, value);
        self
    }

    /// The value of `key`, if it is set.
    pub fn get(&self, key: &str) -> Option<&str> {
        self.0.get(key)
    }

    /// The keys and values, in the order in which they were first set.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter()
    }
}

impl<K: AsRef<str>, V: Into<String>> FromIterator<(K, V)> for Properties {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(pairs: I) -> Self {
        let mut properties = Self::new();
        properties.extend(pairs);
        properties
    }
}

impl<K: AsRef<str>, V: Into<String>> Extend<(K, V)> for Properties {
    fn extend<I: IntoIterator<Item = (K, V)>>(&mut self, pairs: I) {
        pairs.into_iter().for_each(|(key, value)| self.set(key, value));
    }
}

/// Shows only the keys, since any driver's option may be a secret.
impl fmt::Debug for Properties {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.iter().map(|(key, _)| key)).finish()
    }
}
