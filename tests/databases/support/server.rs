//! A server that one test owns, and may stop.

use std::hash::{BuildHasher, RandomState};
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::{Mutex, PoisonError};

use odbridge::Connection;

use super::{Database, Engine, Url};

const KEEPER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/databases/support/server.sh");

/// Commits survive a kill. The server and its files go when this is dropped, or the process dies.
pub struct Server {
    /// Reaches the server's database as its administrator, and stays valid across restarts.
    pub url: Url,
    keeper: Mutex<Child>,
}

impl Server {
    /// A new server, running.
    pub fn create(engine: Engine) -> Self {
        Self::create_with(engine, Command::new(KEEPER))
    }

    /// A new server that offers TLS, with the `server.crt` and `server.key` in `folder`.
    pub fn create_with_tls(engine: Engine, folder: &Path) -> Self {
        let mut keeper = Command::new(KEEPER);
        keeper.env("ODBRIDGE_TEST_CERTIFICATES", folder);
        Self::create_with(engine, keeper)
    }

    fn create_with(engine: Engine, keeper: Command) -> Self {
        let (name, driver) = match engine {
            Engine::Postgresql => ("postgresql", "PostgreSQL Unicode"),
            Engine::Mariadb => ("mariadb", "MariaDB Unicode"),
            Engine::Sqlite => panic!("SQLite has no server"),
        };
        let password = format!("{:x}", RandomState::new().hash_one(name));
        let url = Url::parse("jdbc:odbc:Server=127.0.0.1;Database=odbridge;UID=odbridge");
        Self::keep_with(
            keeper,
            url.with("Driver", driver).with("PWD", &password),
            &[name, &password],
        )
    }

    /// A streaming standby of this PostgreSQL server. psqlODBC takes one port for a list of
    /// hosts, so it has the same port on 127.0.0.2. `SELECT pg_promote()` promotes it.
    pub fn create_standby(&self) -> Self {
        let arguments = ["postgresql", self.url.get("PWD"), self.url.get("Port")];
        Self::keep(self.url.with("Server", "127.0.0.2"), &arguments)
    }

    /// A PgBouncer in transaction mode, with two sessions on the test's PostgreSQL database.
    pub fn create_pooler(database: &Database) -> Self {
        let url = &database.url;
        Self::keep(url.clone(), &["pgbouncer", url.get("PWD"), url.get("Port")])
    }

    fn keep(url: Url, arguments: &[&str]) -> Self {
        Self::keep_with(Command::new(KEEPER), url, arguments)
    }

    fn keep_with(mut command: Command, url: Url, arguments: &[&str]) -> Self {
        let keeper = command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
        let mut server = Self { url, keeper: Mutex::new(keeper.unwrap()) };
        server.url = server.url.with("Port", server.order("start"));
        server
    }

    #[track_caller]
    pub fn connect(&self) -> Connection {
        self.url.connect().unwrap()
    }

    /// Starts a server that was stopped or killed, and waits until it takes connections.
    pub fn start(&self) {
        self.order("start");
    }

    /// Shuts down cleanly, ending the sessions.
    pub fn stop(&self) {
        self.order("stop");
    }

    /// Ends the server at once, so that its next start recovers from the log.
    pub fn kill(&self) {
        self.order("kill");
    }

    /// A crash, and a start.
    pub fn restart(&self) {
        self.kill();
        self.start();
    }

    fn order(&self, command: &str) -> u16 {
        let mut keeper = self.keeper.lock().unwrap_or_else(PoisonError::into_inner);
        writeln!(keeper.stdin.as_mut().unwrap(), "{command}").unwrap();
        let mut port = String::new();
        BufReader::new(keeper.stdout.as_mut().unwrap()).read_line(&mut port).unwrap();
        port.trim().parse().unwrap_or_else(|_| panic!("the server did not {command}"))
    }
}

impl Drop for Server {
    /// Waiting closes the keeper's input first.
    fn drop(&mut self) {
        self.keeper.get_mut().unwrap_or_else(PoisonError::into_inner).wait().ok();
    }
}
