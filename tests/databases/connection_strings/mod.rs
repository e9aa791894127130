//! Connection strings and URLs as people have them from other clients.

mod addresses;
mod file_dsn;
mod keys;
mod tls;

use odbridge::{Connection, DriverManager, Result};

use crate::support::Url;

/// Connects with `text`, in which `$Key` stands for that setting of `url`.
fn connect(url: &Url, text: &str) -> Result<Connection> {
    DriverManager::get_connection(&fill(url, text))
}

fn fill(url: &Url, text: &str) -> String {
    let keys = ["Driver", "Server", "Port", "Database", "UID", "PWD"];
    let used = keys.into_iter().filter(|key| text.contains(&format!("${key}")));
    used.fold(text.to_owned(), |text, key| text.replace(&format!("${key}"), url.get(key)))
}

/// The connection is to the database whose table `t` holds 7, and has no warning.
#[track_caller]
fn assert_reaches(connection: Result<Connection>, text: &str) -> Connection {
    let connection = connection.expect(text);
    assert_eq!(format!("{:?}", connection.get_warnings().unwrap()), "[]", "{text}");
    assert_eq!(connection.query_one::<i64>("SELECT a FROM t", ()).expect(text), 7);
    connection
}
