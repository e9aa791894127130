//! A database that one test has to itself.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use libtest_mimic::Failed;
use odbridge::{Connection, DriverManager};
use tempfile::TempDir;

pub struct Scratch {
    pub url: String,
    home: Home,
    _turn: Option<MutexGuard<'static, ()>>,
}

enum Home {
    Folder { _removed_on_drop: TempDir },
    Server { connection: Connection, name: String },
}

impl Scratch {
    /// `source` is `sqlite`, or the end of the name of a variable with a server's URL.
    pub fn new(source: &str) -> Result<Self, Failed> {
        static COUNT: AtomicUsize = AtomicUsize::new(0);
        let number = COUNT.fetch_add(1, Ordering::Relaxed);
        Self::named(source, format!("cases_{}_{number}", std::process::id()), None)
    }

    /// For cases that expect the database `test`, or make one of their own. They take turns.
    pub fn alone(source: &str) -> Result<Self, Failed> {
        static TURN: Mutex<()> = Mutex::new(());
        Self::named(
            source,
            "test".into(),
            Some(TURN.lock().unwrap_or_else(PoisonError::into_inner)),
        )
    }

    fn named(
        source: &str,
        name: String,
        _turn: Option<MutexGuard<'static, ()>>,
    ) -> Result<Self, Failed> {
        if source == "sqlite" {
            let folder = TempDir::new()?;
            let file = folder.path().join("cases.db");
            let url = format!("jdbc:odbc:Driver=SQLite3;Database={}", file.display());
            return Ok(Self { url, home: Home::Folder { _removed_on_drop: folder }, _turn });
        }
        let variable = format!("ODBRIDGE_TEST_{}", source.to_uppercase());
        let server = std::env::var(&variable)
            .map_err(|_| format!("{variable} is not set: run scripts/test"))?;
        let (before, rest) =
            server.split_once("Database=").ok_or(format!("{variable} has no Database="))?;
        let after = rest.find(';').map_or("", |end| &rest[end..]);
        let connection = DriverManager::get_connection(&server)?;
        // A new MariaDB server has one named `test`.
        connection.execute(&format!("DROP DATABASE IF EXISTS {name}"), ())?;
        connection.execute(&format!("CREATE DATABASE {name}"), ())?;
        let url = format!("{before}Database={name}{after}");
        Ok(Self { url, home: Home::Server { connection, name }, _turn })
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        if let Home::Server { connection, name } = &self.home
            && let Err(problem) = connection.execute(&format!("DROP DATABASE {name}"), ())
        {
            eprintln!("{name} was not dropped: {problem}");
        }
    }
}
