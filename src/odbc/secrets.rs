//! Finding the secrets in connection settings, and keeping them out of messages.

/// Drivers have no common names for secrets, so any name with one of these parts counts.
const SECRET_PARTS: [&str; 8] =
    ["pwd", "pass", "pasw", "psw", "secret", "token", "key", "credential"];
const PASSWORD_NAMES: [&str; 6] = ["password", "pasword", "passwd", "pass", "pwd", "psw"];
const MASK: &str = "***";

/// Whether the value of this key may be a secret.
pub(crate) fn is_secret(key: &str) -> bool {
    let key = key.to_ascii_lowercase();
    key == "pw" || SECRET_PARTS.iter().any(|part| key.contains(part))
}

/// Whether the value of this key is surely one.
pub(crate) fn is_password(key: &str) -> bool {
    let key = key.to_ascii_lowercase();
    PASSWORD_NAMES.iter().chain(&["secret", "token"]).any(|name| key.ends_with(name))
}

/// Whether a value has a secret setting of its own, or is an address with a login.
pub(crate) fn holds_secret(value: &str) -> bool {
    let is_break = |c: char| !c.is_alphanumeric() && c != '_';
    let name_before = |(at, _)| value[..at].trim_end().rsplit(is_break).next();
    value.match_indices('=').filter_map(name_before).any(is_secret)
        || password_start(value).is_some()
        || holds_login(value)
}

/// Whether `text` has an address such as `x://user:password@host`.
pub(crate) fn holds_login(text: &str) -> bool {
    text.split_once("://").is_some_and(|(_, address)| address.contains('@'))
}

/// Where a password starts in a text that has `PWD=`, `PWD:` or the like.
pub(crate) fn password_start(text: &str) -> Option<usize> {
    let text = text.to_ascii_lowercase();
    text.match_indices(['=', ':']).find_map(|(at, sign)| {
        let name = text[..at].trim_end();
        let before = PASSWORD_NAMES.iter().find_map(|known| name.strip_suffix(known))?;
        let is_word = !before.ends_with(char::is_alphanumeric);
        let counts = match sign {
            // As in `UID=adaPWD=`, but not in `bypass=`.
            "=" => is_word || !name.ends_with("pass"),
            // Prose has a space after its colon.
            _ => is_word && text[at + 1..].starts_with(|c: char| !c.is_whitespace()),
        };
        counts.then_some(at + 1)
    })
}

/// The start of a name that the user gave, up to where a mistake may have joined a password to it.
pub(crate) fn showable_name(name: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || " _-.()*+/\\".contains(c);
    let has_login = name.contains('@');
    let mut end = name.find(|c| !is_plain(c) || has_login && c == '/').unwrap_or(name.len());
    let lower = name.to_ascii_lowercase();
    for word in PASSWORD_NAMES {
        let ends = lower.match_indices(word).map(|(at, _)| at + word.len());
        end = ends.filter(|at| lower[*at..].starts_with(' ')).fold(end, usize::min);
    }
    if end == name.len() { name.to_owned() } else { format!("{}...", &name[..end]) }
}

/// A driver's message with no more of `user` than comes before a separator, after which a
/// mistake may have put the password.
pub(crate) fn with_short_user(message: &str, user: &str) -> String {
    let first = user.char_indices().find(|(_, c)| !c.is_alphanumeric() && !"_-.".contains(*c));
    let Some((end, separator)) = first else { return message.to_owned() };
    let name = &user[..end];
    if message.contains(user) {
        return message.replace(user, &format!("{name}..."));
    }
    // A server may have cut the name, or changed some of its characters.
    let starts = ['\'', '"'].map(|quote| message.find(&format!("{quote}{name}{separator}")));
    match starts.into_iter().flatten().min() {
        Some(at) => format!("{}{name}...", &message[..=at]),
        None => message.to_owned(),
    }
}

/// A driver's message without `secrets`.
///
/// A mask in the midst of a known sentence, or of one of the `names` that the settings give, spells
/// out what it covers. So if a secret could be there by chance, the whole message goes.
pub(crate) fn without_secrets(message: &str, secrets: &[String], names: &[String]) -> String {
    let mut message = match password_start(message) {
        Some(at) => format!("{}{MASK}", &message[..at]),
        None => message.to_owned(),
    };
    if let (Some(start), Some(end)) = (message.find("://"), message.rfind('@'))
        && start < end
    {
        message.replace_range(start + 3..end, MASK);
    }
    for secret in secrets.iter().filter(|secret| !secret.is_empty()) {
        let (length, is_word) = (secret.chars().count(), secret.chars().all(char::is_alphabetic));
        let stands_alone = message.match_indices(secret.as_str()).any(|(at, _)| {
            !message[..at].ends_with(char::is_alphanumeric)
                && !message[at + secret.len()..].starts_with(char::is_alphanumeric)
        });
        let is_rare = length >= 16 || !is_word && (length >= 10 || length >= 6 && stands_alone);
        if is_rare && !names.iter().any(|name| name.contains(secret.as_str())) {
            message = message.replace(secret.as_str(), MASK);
        } else if stands_alone || is_rare && message.contains(secret.as_str()) {
            return "the driver's message is left out, since it may hold a secret".to_owned();
        }
    }
    message
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mask_never_spells_out_a_secret() {
        let hidden = |message, secret: &str| {
            without_secrets(message, &[secret.to_owned()], &["app_user1_dev".to_owned()])
        };
        let refusal = "password authentication failed for \"ada\" (using password: YES)";
        assert_eq!(hidden(refusal, "a"), refusal);
        assert!(hidden("pen is wrong", "pen").contains("left out"));
        assert!(hidden("no app_user1_dev", "app_user1").contains("left out"));
        assert_eq!(hidden("s3cr3t is wrong", "s3cr3t"), "*** is wrong");
        assert_eq!(hidden("bad string UID=a;Pwd = x;B=1", "x"), "bad string UID=a;Pwd =***");
        assert_eq!(hidden("no host a://u:x@y@h", ""), "no host a://***@h");
    }

    #[test]
    fn a_name_is_cut_before_a_password() {
        for (name, shown) in [
            ("Acme Driver (*.db)", "Acme Driver (*.db)"),
            ("shop UID=ada PWD=pen", "shop UID..."),
            ("shop PWD pen", "shop PWD..."),
            ("ada/pen@shop", "ada..."),
            ("ada:pen", "ada..."),
        ] {
            assert_eq!(showable_name(name), shown);
        }
    }
}
