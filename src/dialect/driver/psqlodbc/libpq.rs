//! libpq's own `key='value' key=value` settings, which the driver passes on from `pqopt`.

use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};

use crate::error::Result;
use crate::odbc::ConnectionString;

/// `None` if `text` is not such a list.
pub(super) fn parse(text: &str) -> Option<ConnectionString> {
    let mut settings = ConnectionString::default();
    let (mut rest, mut count) = (text.trim_start(), 0);
    while !rest.is_empty() {
        count += 1;
        ConnectionString::check_count(count).ok()?;
        let (key, after) = rest.split_once('=')?;
        let (key, after) = (key.trim_end(), after.trim_start());
        if key.is_empty() || !key.bytes().all(|byte| byte.is_ascii_lowercase() || byte == b'_') {
            return None;
        }
        let quoted = after.strip_prefix('\'');
        let (mut characters, mut value) = (quoted.unwrap_or(after).chars(), String::new());
        loop {
            match characters.next() {
                Some('\\') => value.extend(characters.next()),
                Some('\'') if quoted.is_some() => break,
                Some(other) if quoted.is_some() || !other.is_whitespace() => value.push(other),
                None if quoted.is_some() => return None,
                _ => break,
            }
        }
        settings.add_last(key, value);
        rest = characters.as_str().trim_start();
    }
    Some(settings)
}

/// Adds a setting to `pqopt`, which may be a list or a URL.
pub(super) fn add(settings: &mut ConnectionString, key: &str, value: &str) -> Result<()> {
    let given = settings.effective("pqopt")?.unwrap_or_default();
    let text = if given.starts_with("postgres") {
        let separator = if given.contains('?') { '&' } else { '?' };
        format!("{given}{separator}{key}={}", utf8_percent_encode(value, NON_ALPHANUMERIC))
    } else {
        format!("{given} {key}='{}'", value.replace('\\', "\\\\").replace('\'', "\\'"))
    };
    settings.set("pqopt", text);
    Ok(())
}
