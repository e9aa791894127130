//! A database that lives as long as one test.

use std::fmt;
use std::path::Path;

use odbridge::{Connection, DriverManager, Result};
use tempfile::TempDir;

use super::wait_until;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Engine {
    Sqlite,
    Postgresql,
    Mariadb,
}

/// A URL in connection-string form whose values need no quoting.
#[derive(Clone)]
pub struct Url(Vec<(String, String)>);

impl Url {
    pub fn parse(url: &str) -> Self {
        let pairs = url.strip_prefix("jdbc:odbc:").expect("a jdbc:odbc: URL").split(';');
        let pairs = pairs.filter_map(|pair| pair.split_once('='));
        Self(pairs.map(|(key, value)| (key.to_owned(), value.to_owned())).collect())
    }

    fn from_environment(variable: &str) -> Self {
        match std::env::var(variable) {
            Ok(url) => Self::parse(&url),
            Err(_) => panic!("{variable} is not set: run this test through scripts/test"),
        }
    }

    pub fn get(&self, key: &str) -> &str {
        &self.0.iter().find(|(name, _)| name == key).expect("the key is in the URL").1
    }

    pub fn without(&self, key: &str) -> Self {
        Self(self.0.iter().filter(|(name, _)| name != key).cloned().collect())
    }

    pub fn with(&self, key: &str, value: impl fmt::Display) -> Self {
        let mut url = self.without(key);
        url.0.push((key.to_owned(), value.to_string()));
        url
    }

    pub fn without_login(&self) -> Self {
        self.without("UID").without("PWD")
    }

    pub fn connection_string(&self) -> String {
        self.0.iter().map(|(key, value)| format!("{key}={value}")).collect::<Vec<_>>().join(";")
    }

    pub fn text(&self) -> String {
        format!("jdbc:odbc:{}", self.connection_string())
    }

    pub fn connect(&self) -> Result<Connection> {
        DriverManager::get_connection(&self.text())
    }
}

pub struct Database {
    pub engine: Engine,
    /// Unique, so it also serves to name users, and tables in the shared database.
    pub name: String,
    pub url: Url,
    /// Reaches the server's shared database.
    pub server: Option<Url>,
    folder: TempDir,
}

impl Database {
    pub fn create(engine: Engine) -> Self {
        let folder = tempfile::Builder::new().prefix("test_").rand_bytes(12).tempdir().unwrap();
        let name = folder.path().file_name().unwrap().to_str().unwrap().to_lowercase();
        let server = match engine {
            Engine::Sqlite => None,
            Engine::Postgresql => Some(Url::from_environment("ODBRIDGE_TEST_POSTGRESQL")),
            Engine::Mariadb => Some(Url::from_environment("ODBRIDGE_TEST_MARIADB")),
        };
        let url = match &server {
            Some(server) => {
                let administrator = server.connect().expect("the server is running");
                execute(&administrator, &format!("CREATE DATABASE {name}")).unwrap();
                server.with("Database", &name)
            }
            None => Url::parse("jdbc:odbc:Driver=SQLite3")
                .with("Database", folder.path().join("test.db").display()),
        };
        Self { engine, name, url, server, folder }
    }

    pub fn pick<T>(&self, sqlite: T, postgresql: T, mariadb: T) -> T {
        match self.engine {
            Engine::Sqlite => sqlite,
            Engine::Postgresql => postgresql,
            Engine::Mariadb => mariadb,
        }
    }

    /// A folder for the test's own files.
    pub fn folder(&self) -> &Path {
        self.folder.path()
    }

    /// The DSN of the shared database.
    pub fn dsn(&self) -> &'static str {
        self.pick("odbridge_sqlite", "odbridge_postgresql", "odbridge_mariadb")
    }

    #[track_caller]
    pub fn connect(&self) -> Connection {
        self.url.connect().unwrap()
    }

    /// Connects and runs `statements`, which may use the type macros of the conformance cases.
    #[track_caller]
    pub fn set_up(&self, statements: &[&str]) -> Connection {
        let identity = self.pick(
            "INTEGER PRIMARY KEY AUTOINCREMENT",
            "SERIAL PRIMARY KEY",
            "INTEGER AUTO_INCREMENT PRIMARY KEY",
        );
        let connection = self.connect();
        for sql in statements {
            let sql = sql
                .replace("$IDENTITY", identity)
                .replace("$TEXT", self.pick("TEXT", "TEXT", "LONGTEXT"))
                .replace("$BLOB", self.pick("BLOB", "BYTEA", "LONGBLOB"))
                .replace("$TIMESTAMP", self.pick("TIMESTAMP", "TIMESTAMP(6)", "DATETIME(6)"));
            execute(&connection, &sql).unwrap();
        }
        connection
    }

    /// Connects, and creates table `t` with `numbers` in its key column `a`.
    #[track_caller]
    pub fn with_numbers(&self, numbers: impl IntoIterator<Item = i64>) -> Connection {
        let connection = self.set_up(&["CREATE TABLE t (a BIGINT PRIMARY KEY)"]);
        let rows: Vec<_> = numbers.into_iter().map(|number| format!("({number})")).collect();
        if !rows.is_empty() {
            execute(&connection, &format!("INSERT INTO t VALUES {}", rows.join(","))).unwrap();
        }
        connection
    }

    /// What another connection sees in column `a` of table `t`.
    #[track_caller]
    pub fn committed(&self) -> Vec<i64> {
        self.connect().query_all("SELECT a FROM t ORDER BY a", ()).unwrap()
    }

    #[track_caller]
    pub fn assert_nothing_committed(&self) {
        let count: i64 = self.connect().query_one("SELECT COUNT(*) FROM t", ()).unwrap();
        assert_eq!(count, 0, "rows were written");
    }

    /// A query for one number that runs for longer than any test waits.
    pub fn endless_query(&self) -> &'static str {
        self.pick(
            "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 5000000000) \
             SELECT MAX(i) FROM n",
            "SELECT 1 FROM pg_sleep(600)",
            // SLEEP on its own answers an interrupt with a value, not with an error.
            "SELECT MAX(seq) FROM seq_1_to_600 WHERE SLEEP(1) = 0",
        )
    }

    /// The server's number for the session of `connection`.
    #[track_caller]
    pub fn session_of(&self, connection: &Connection) -> i64 {
        let sql = self.pick("", "SELECT pg_backend_pid()", "SELECT CONNECTION_ID()");
        connection.query_one(sql, ()).unwrap()
    }

    /// Ends a session from the server's side.
    #[track_caller]
    pub fn kill(&self, session: i64) {
        let sql = self.pick("", "SELECT pg_terminate_backend(#)", "KILL CONNECTION #");
        execute(&self.connect(), &sql.replace('#', &session.to_string())).unwrap();
        self.wait_for_end_of(session);
    }

    #[track_caller]
    pub fn wait_for_end_of(&self, session: i64) {
        let sql = self.pick(
            "",
            "SELECT COUNT(*) FROM pg_stat_activity WHERE pid = ?",
            "SELECT COUNT(*) FROM information_schema.processlist WHERE id = ?",
        );
        let observer = self.connect();
        wait_until("the session ends", || observer.query_one::<i64>(sql, (session,)).unwrap() == 0);
    }
}

impl Drop for Database {
    /// A failure here costs only space on a server that is thrown away.
    fn drop(&mut self) {
        let Some(Ok(administrator)) = self.server.as_ref().map(Url::connect) else { return };
        let statements: &[&str] = self.pick(
            &[],
            &["DROP DATABASE # WITH (FORCE)", "DROP USER IF EXISTS #"],
            &["SET lock_wait_timeout = 2", "DROP DATABASE #", "DROP USER IF EXISTS #"],
        );
        for sql in statements {
            execute(&administrator, &sql.replace('#', &self.name)).ok();
        }
    }
}

fn execute(connection: &Connection, sql: &str) -> Result<bool> {
    connection.create_statement()?.execute(sql)
}
