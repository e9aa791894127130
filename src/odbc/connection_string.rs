//! The `key=value;...` form of connection settings.

use crate::error::{Result, SqlError, state};

/// Each key is compared with those before it.
const MOST_SETTINGS: usize = 1_000;

/// How a value was written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Form {
    /// In braces, or given apart from any text.
    Exact,
    /// With nothing round it, so a missing semicolon may have joined the next setting to it.
    Bare,
    /// In quotes, which the value still has: ODBC gives them no meaning, but other clients do.
    Quoted,
}

#[derive(Clone)]
pub(crate) struct Setting {
    pub key: String,
    pub value: String,
    pub form: Form,
    /// Of two keys that mean the same, the one in the higher layer wins.
    pub layer: u8,
}

impl Setting {
    /// The value without its quotes.
    pub fn unquoted(&self) -> String {
        if self.form != Form::Quoted {
            return self.value.clone();
        }
        let (quote, inside) = (&self.value[..1], &self.value[1..self.value.len() - 1]);
        inside.replace(&quote.repeat(2), quote)
    }

    /// `key=value`, which parses as this setting.
    pub fn written(&self) -> String {
        let Self { key, value, .. } = self;
        match self.form {
            Form::Quoted => format!("{key}={value}"),
            _ if value.starts_with(QUOTES) => format!("{key}={}", in_braces(value)),
            _ => format!("{key}={}", ConnectionString::braced(value)),
        }
    }
}

const QUOTES: [char; 2] = ['"', '\''];

/// Settings in their order, each key once. Has no `Debug`, because it holds passwords.
#[derive(Clone, Default)]
pub(crate) struct ConnectionString {
    settings: Vec<Setting>,
    /// What lost to the same key in the same text. A request for TLS among them still counts.
    repeats: Vec<Setting>,
    /// The layer of what is set next.
    layer: u8,
}

impl ConnectionString {
    /// Errors give a position and never quote the text, which may be a password.
    pub fn parse(text: &str) -> Result<Self> {
        Self::read(text, true)
    }

    /// As `parse`, but a semicolon ends a value even between quotes.
    pub fn parse_ignoring_quotes(text: &str) -> Result<Self> {
        Self::read(text, false)
    }

    fn read(text: &str, with_quotes: bool) -> Result<Self> {
        let mut settings = Self::default();
        let mut rest = text;
        let mut position = 0;
        loop {
            rest = rest.trim_start_matches(|c: char| c == ';' || c.is_whitespace());
            if rest.is_empty() {
                return Ok(settings);
            }
            position += 1;
            Self::check_count(position)?;
            let malformed = |problem: &str| {
                let message = format!("setting {position} of the connection string {problem}");
                SqlError::new(state::CONNECTION_REJECTED, message)
            };
            let (key, after) = rest
                .split_once('=')
                .filter(|(key, _)| !key.contains(';') && !key.trim().is_empty())
                .ok_or_else(|| malformed("is not key=value; put a value that holds ; in braces"))?;
            let after = after.trim_start();
            let (value, form);
            if let Some(braced) = after.strip_prefix('{') {
                form = Form::Exact;
                (value, rest) = unbrace(braced).ok_or_else(|| {
                    malformed(
                        "has an unbalanced brace, or no ; after it; write } inside braces as }}",
                    )
                })?;
            } else {
                let quoted = split_quoted(after).filter(|_| with_quotes);
                form = if quoted.is_some() { Form::Quoted } else { Form::Bare };
                let whole = quoted.or_else(|| split_list(key, after).filter(|_| with_quotes));
                let (own, others) = whole.or(after.split_once(';')).unwrap_or((after, ""));
                (value, rest) = (own.trim().to_owned(), others);
            }
            settings.add(key.trim(), value, form);
        }
    }

    /// Fails if one text may not have so many settings.
    pub fn check_count(count: usize) -> Result<()> {
        if count > MOST_SETTINGS {
            let message = format!("the connection string has more than {MOST_SETTINGS} settings");
            return Err(SqlError::new(state::CONNECTION_REJECTED, message));
        }
        Ok(())
    }

    /// Whether `key` can be written in a connection string and stay one key.
    pub fn is_key(key: &str) -> bool {
        !key.trim().is_empty() && !key.contains(['=', ';', '{', '}', '\0'])
    }

    /// Adds a line of a file, where only the line's end ends the value.
    pub(super) fn add_line(&mut self, key: &str, text: &str) -> Result<()> {
        match (text.strip_prefix('{').and_then(unbrace), split_quoted(text)) {
            (Some((value, "")), _) => self.add(key, value, Form::Exact),
            (_, Some((_, ""))) => self.add(key, text.to_owned(), Form::Quoted),
            _ => self.add(key, text.to_owned(), Form::Bare),
        }
        Self::check_count(self.settings.len() + self.repeats.len())
    }

    /// ODBC gives a repeated key its first value.
    fn add(&mut self, key: &str, value: String, form: Form) {
        let list = if self.get(key).is_none() { &mut self.settings } else { &mut self.repeats };
        list.push(Setting { key: key.to_owned(), value, form, layer: self.layer });
    }

    /// As `set`, for a URL or a list of libpq's, which give a repeated key its last value.
    pub fn add_last(&mut self, key: &str, value: String) {
        self.repeats.extend(self.position(key).map(|at| self.settings[at].clone()));
        self.set(key, value);
    }

    pub fn get(&self, key: &str) -> Option<&str> {
        self.position(key).map(|at| self.settings[at].value.as_str())
    }

    pub fn set(&mut self, key: &str, value: impl Into<String>) {
        let (key, value) = (key.to_owned(), value.into());
        self.put(Setting { key, value, form: Form::Exact, layer: self.layer });
    }

    /// A key that is there keeps its place and its spelling.
    pub fn put(&mut self, setting: Setting) {
        match self.position(&setting.key) {
            Some(at) => {
                let key = std::mem::take(&mut self.settings[at].key);
                self.settings[at] = Setting { key, ..setting };
            }
            None => self.settings.push(setting),
        }
    }

    /// What is set from now on wins over what is there, under any name for the same thing.
    pub fn begin_layer(&mut self) {
        self.layer += 1;
    }

    /// Lays the layers of `upper` over these.
    pub fn overlay(&mut self, upper: &Self) {
        let lowest = self.layer + 1;
        for setting in &upper.settings {
            self.put(Setting { layer: lowest + setting.layer, ..setting.clone() });
        }
        let raised = |it: &Setting| Setting { layer: lowest + it.layer, ..it.clone() };
        self.repeats.extend(upper.repeats.iter().map(raised));
        self.layer = lowest + upper.layer;
    }

    /// Takes the quotes off the values of the keys that `picks`.
    pub fn unquote(&mut self, picks: impl Fn(&str) -> bool) {
        for setting in &mut self.settings {
            if setting.form == Form::Quoted && picks(&setting.key) {
                (setting.value, setting.form) = (setting.unquoted(), Form::Exact);
            }
        }
    }

    pub fn remove(&mut self, key: &str) -> Option<String> {
        self.position(key).map(|at| self.settings.remove(at).value)
    }

    /// Files the value of `alias` under `key`, unless that has one in as high a layer.
    pub fn rename(&mut self, alias: &str, key: &str) {
        let Some(moved) = self.position(alias).map(|at| self.settings.remove(at)) else { return };
        if self.position(key).is_none_or(|at| self.settings[at].layer < moved.layer) {
            self.put(Setting { key: key.to_owned(), ..moved });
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
        self.settings.iter().map(|it| (it.key.as_str(), it.value.as_str()))
    }

    pub fn settings(&self) -> &[Setting] {
        &self.settings
    }

    pub fn repeats(&self) -> &[Setting] {
        &self.repeats
    }

    /// ODBC's own quoting, where the value needs any.
    pub fn braced(value: &str) -> String {
        if value.contains([';', '{', '}']) || value.trim() != value {
            in_braces(value)
        } else {
            value.to_owned()
        }
    }

    pub fn position(&self, key: &str) -> Option<usize> {
        self.settings.iter().position(|it| it.key.eq_ignore_ascii_case(key))
    }
}

fn in_braces(value: &str) -> String {
    format!("{{{}}}", value.replace('}', "}}"))
}

/// Splits a text that starts with a whole quoted value into that and the settings that follow.
fn split_quoted(text: &str) -> Option<(&str, &str)> {
    let quote = text.chars().next().filter(|first| QUOTES.contains(first))?;
    let mut end = 0;
    while text[end..].starts_with(quote) {
        end += text[end + 1..].find(quote)? + 2;
    }
    let rest = text[end..].trim_start();
    (rest.is_empty() || rest.starts_with(';')).then_some((&text[..end], rest))
}

/// As `split_quoted`, where `key` starts a list of libpq's, such as `host=a password='b;c'`.
fn split_list<'a>(key: &str, text: &'a str) -> Option<(&'a str, &'a str)> {
    let is_name = |name: &str| name.trim().bytes().all(|it| it.is_ascii_lowercase() || it == b'_');
    let (mut key, mut rest, mut count) = (key, text, 1);
    while is_name(key) {
        rest = match rest.strip_prefix('\'') {
            Some(inside) => {
                let mut is_escaped = false;
                let ends = |c| {
                    let was_escaped = is_escaped;
                    is_escaped = !was_escaped && c == '\\';
                    !was_escaped && c == '\''
                };
                inside.split_once(ends)?.1
            }
            None => rest.trim_start_matches(|c: char| c != ';' && !c.is_whitespace()),
        }
        .trim_start();
        if rest.is_empty() || rest.starts_with(';') {
            return (count > 1).then(|| text.split_at(text.len() - rest.len()));
        }
        let (next, after) = rest.split_once('=')?;
        (key, rest, count) = (next, after.trim_start(), count + 1);
    }
    None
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
    fn only_quotes_round_a_whole_value_count() {
        for (text, value) in [
            ("'a;b' ", "a;b"),
            (r#""a""b'""#, "a\"b'"),
            ("''", ""),
            ("'a", "'a"),
            ("'a'b", "'a'b"),
            ("a b='c", "a b='c"),
            ("{'a'}", "'a'"),
        ] {
            let settings = ConnectionString::parse(&format!("A={text};B=2")).unwrap();
            assert_eq!(settings.settings()[0].unquoted(), value);
            assert_eq!(settings.get("B"), Some("2"));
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
