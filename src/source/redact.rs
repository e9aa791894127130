//! A connection's URL in a form that is safe to show.

use crate::odbc::ConnectionString;

/// Drivers have no common names for secrets, so any name with one of these parts counts.
const SECRET_PARTS: [&str; 6] = ["pwd", "pass", "secret", "token", "key", "credential"];

/// The URL for `settings`, without those that may hold a secret.
pub(super) fn url_without_secrets(settings: &ConnectionString, bare_dsn: bool) -> String {
    let shown = settings.iter().filter(|(key, value)| !is_secret(key) && !holds_secret(value));
    let shown = shown.map(|(key, value)| format!("{key}={}", ConnectionString::braced(value)));
    let text = shown.collect::<Vec<_>>().join(";");
    format!("jdbc:odbc:{}", text.strip_prefix("DSN=").filter(|_| bare_dsn).unwrap_or(&text))
}

fn is_secret(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    SECRET_PARTS.iter().any(|part| name.contains(part))
}

/// Whether a value has a secret setting of its own, or is an address with a login.
fn holds_secret(value: &str) -> bool {
    let is_break = |c: char| !c.is_alphanumeric() && c != '_';
    let name_before = |(at, _)| value[..at].trim_end().rsplit(is_break).next();
    value.match_indices('=').filter_map(name_before).any(is_secret)
        || value.split_once("://").is_some_and(|(_, address)| address.contains('@'))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_secrets_are_left_out() {
        let shown = |text| url_without_secrets(&ConnectionString::parse(text).unwrap(), false);
        for secret in [
            "PWD={a;b}",
            "TLSKEYPWD=a",
            "AccessToken=a",
            "pqopt={sslmode=require password = a}",
            "Database=file:a.db?hexkey=00",
            "Proxy=http://me:a@proxy",
        ] {
            let text = format!("DSN=shop;{secret};UID=me");
            let settings = ConnectionString::parse(&text).unwrap();
            assert_eq!(url_without_secrets(&settings, true), "jdbc:odbc:shop;UID=me");
        }
        let plain = "Driver=X;Database={keys;1.db};pqopt=dbname=passengers";
        assert_eq!(shown(plain), format!("jdbc:odbc:{plain}"));
    }
}
