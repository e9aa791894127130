//! A connection's URL in a form that is safe to show.

use crate::odbc::secrets::{holds_secret, is_secret};
use crate::odbc::{ConnectionString, Setting};

/// The URL for `settings`, without those that may hold a secret.
pub(super) fn url_without_secrets(settings: &ConnectionString, bare_dsn: bool) -> String {
    let shown = settings.settings().iter();
    let shown = shown
        .filter(|it| !is_secret(&it.key) && !holds_secret(&it.key) && !holds_secret(&it.value));
    let text = shown.map(Setting::written).collect::<Vec<_>>().join(";");
    format!("jdbc:odbc:{}", text.strip_prefix("DSN=").filter(|_| bare_dsn).unwrap_or(&text))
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
            "x://me:a@host/shop?b=c",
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
