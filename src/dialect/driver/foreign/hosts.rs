//! Hosts with their ports: `a:1`, `[::1]:1`, `tcp:a,1`, and lists of them.

use super::{bad_value, rejected};
use crate::error::Result;

fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

pub(super) fn check_ports(ports: &str) -> Result<()> {
    match ports.split(',').map(str::trim).all(|it| it.is_empty() || it.parse::<u16>().is_ok()) {
        true => Ok(()),
        false => Err(bad_value("Port", "a number up to 65535")),
    }
}

/// Each host with its port, which may be empty.
pub(super) fn split(text: &str) -> Result<Vec<(&str, &str)>> {
    let is_socket = |host: &str| host.starts_with(['/', '@']);
    if text.contains("://") || text.contains('@') && !is_socket(text) {
        return Err(rejected("the server's name holds a URL or a login; give only the host"));
    }
    let text = text.strip_prefix("tcp:").filter(|rest| !is_number(rest)).unwrap_or(text);
    if let Some((host, port)) = text.split_once(',').filter(|(_, port)| is_number(port.trim())) {
        return Ok(vec![(host.trim(), port.trim())]);
    }
    let mut hosts = Vec::new();
    for item in text.split(',').map(str::trim) {
        let bracketed = item.strip_prefix('[').and_then(|rest| rest.split_once(']'));
        let (host, port) = match (bracketed, item.rsplit_once(':')) {
            (Some((host, rest)), _) => (host, rest.strip_prefix(':').unwrap_or(rest)),
            (_, Some((path, port))) if is_socket(path) && is_number(port) => (path, port),
            _ if is_socket(item) || is_ipv6(item) => (item, ""),
            (_, pair) => pair.unwrap_or((item, "")),
        };
        if host.contains(':') && !is_socket(host) && !is_ipv6(host) {
            return Err(rejected("the server's name is neither a host nor a host and a port"));
        }
        check_ports(port)?;
        hosts.push((host, port));
    }
    Ok(hosts)
}

/// An address may end with its zone, as in `fe80::1%eth0`.
fn is_ipv6(host: &str) -> bool {
    host.split('%').next().is_some_and(|it| it.parse::<std::net::Ipv6Addr>().is_ok())
}
