//! Checks the text of a DATALINK, and changes none of it.

use std::net::Ipv6Addr;

use crate::error::{Result, SqlError, state};

const SCHEMES_WITH_HOSTS: [&str; 5] = ["http", "https", "ftp", "ws", "wss"];

/// The message leaves the text out, since a URL may hold a password.
pub(crate) fn check_url(text: &str) -> Result<()> {
    examine(text).map_err(|problem| {
        SqlError::new(state::INVALID_CAST, format!("the text is not a URL: {problem}"))
    })
}

fn examine(text: &str) -> Result<(), &'static str> {
    let require = |holds: bool, problem| if holds { Ok(()) } else { Err(problem) };
    let is_scheme = |scheme: &str| {
        scheme.starts_with(|c: char| c.is_ascii_alphabetic())
            && scheme.chars().all(|c| c.is_ascii_alphanumeric() || "+-.".contains(c))
    };
    let split = text.split_once(':').filter(|(scheme, _)| is_scheme(scheme));
    let (scheme, rest) = split.ok_or("it does not start with a scheme, such as https:")?;
    require(!rest.is_empty(), "nothing follows its scheme")?;
    let forbidden = |c: char| c.is_whitespace() || c.is_control() || "\"<>\\".contains(c);
    let problem = "white space, control characters, \", <, > and \\ must be percent-encoded";
    require(!rest.contains(forbidden), problem)?;
    let is_escape = |after: &str| after.bytes().take(2).filter(u8::is_ascii_hexdigit).count() == 2;
    require(rest.split('%').skip(1).all(is_escape), "a % is not followed by two hex digits")?;

    let authority = rest.strip_prefix("//").and_then(|it| it.split(['/', '?', '#']).next());
    let address = authority.and_then(|it| it.rsplit('@').next()).unwrap_or("");
    let (host, port) = match address.rsplit_once(':') {
        Some(pair) if !address.ends_with(']') => pair,
        _ => (address, ""),
    };
    let needs_host = SCHEMES_WITH_HOSTS.iter().any(|known| known.eq_ignore_ascii_case(scheme));
    require(!needs_host || !host.is_empty(), "it has no host")?;
    require(is_host(host), "its host is malformed")?;
    let is_port = port.bytes().all(|byte| byte.is_ascii_digit()) && port.parse::<u16>().is_ok();
    require(port.is_empty() || is_port, "its port is not a number up to 65535")
}

fn is_host(host: &str) -> bool {
    match host.strip_prefix('[').and_then(|it| it.strip_suffix(']')) {
        // A zone may follow the address.
        Some(literal) => {
            literal.split("%25").next().is_some_and(|it| it.parse::<Ipv6Addr>().is_ok())
        }
        None => !host.contains(['[', ']', ':', '^', '`', '{', '|', '}']),
    }
}
