//! A database that one test has to itself.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use libtest_mimic::Failed;
use odbridge::{Connection, DriverManager};
use tempfile::TempDir;

pub struct Scratch {
    pub url: String,
    home: Home,
}

enum Home {
    Folder { _removed_on_drop: TempDir },
    Server { connection: Connection, name: String },
    Shared { _turn: MutexGuard<'static, ()> },
}

impl Scratch {
    /// `source` is `sqlite`, or the end of the name of a variable with a server's URL.
    pub fn new(source: &str) -> Result<Self, Failed> {
        if source == "sqlite" {
            let folder = TempDir::new()?;
            let file = folder.path().join("cases.db");
            let url = format!("jdbc:odbc:Driver=SQLite3;Database={}", file.display());
            return Ok(Self { url, home: Home::Folder { _removed_on_drop: folder } });
        }
        let variable = format!("ODBRIDGE_TEST_{}", source.to_uppercase());
        let server = std::env::var(&variable)
            .map_err(|_| format!("{variable} is not set: run scripts/test"))?;
        // These servers have no CREATE DATABASE, so the tests take turns in one.
        if matches!(source, "virtuoso" | "psqlodbc_hsqldb") {
            static TURN: Mutex<()> = Mutex::new(());
            let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
            return Ok(Self { url: server, home: Home::Shared { _turn } });
        }
        let (before, rest) =
            server.split_once("Database=").ok_or(format!("{variable} has no Database="))?;
        let after = rest.find(';').map_or("", |end| &rest[end..]);

        static COUNT: AtomicUsize = AtomicUsize::new(0);
        let number = COUNT.fetch_add(1, Ordering::Relaxed);
        let name = format!("cases_{}_{number}", std::process::id());
        let connection = DriverManager::get_connection(&server)?;
        connection.execute(&format!("CREATE DATABASE {name}"), ())?;
        let url = format!("{before}Database={name}{after}");
        Ok(Self { url, home: Home::Server { connection, name } })
    }

    /// The URL of another database on its server.
    pub fn url_of(&self, other: &str) -> String {
        let Home::Server { name, .. } = &self.home else { return self.url.clone() };
        self.url.replace(name, other)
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
