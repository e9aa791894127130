//! The database, and the connections and pools that programs share to save logins.

use std::collections::HashMap;
use std::env;
use std::ops::Range;
use std::sync::Arc;

use odbridge::{Connection, OdbcDataSource, Pool, PoolOptions, Result};
use tempfile::TempDir;

use crate::route::{Route, Server, Target};
use crate::schema;
use crate::step::Id;
use crate::support::{Database, Engine, PATIENCE, Url};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Access {
    Direct,
    Pool { max_statements: usize },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Setup {
    pub access: Access,
    pub statement_rollback: bool,
    pub named_plans: bool,
}

/// Fields drop in order, so the connections are closed before the database goes.
pub struct Fixture {
    connections: HashMap<Setup, Connection>,
    pools: HashMap<Setup, Pool>,
    observer: Connection,
    url: Url,
    pub target: Arc<Target>,
    /// Removes what was made on a server that has no [`Database`].
    clean_up: Option<String>,
    _database: Option<Database>,
    _memory: Option<TempDir>,
}

impl Fixture {
    pub fn create(route: Route) -> Result<Self> {
        let name = format!("programs_{:x}", fastrand::u64(..));
        let (mut database, mut memory, mut clean_up) = (None, None, None);
        let mut create = |engine| database.insert(Database::create(engine)).url.clone();
        let mut url = match route.server {
            Server::Sqlite => {
                memory = tempfile::tempdir_in("/dev/shm").ok();
                create(Engine::Sqlite).with("SyncPragma", "OFF").with("Timeout", 2000)
            }
            Server::Postgresql => create(Engine::Postgresql),
            Server::Mariadb => create(Engine::Mariadb),
            Server::Mysql(variable) => {
                let server = url_in(variable);
                server.connect()?.execute(&format!("CREATE DATABASE {name}"), ())?;
                clean_up = Some(format!("DROP DATABASE {name}"));
                server.with("Database", &name)
            }
            Server::Stranger(variable) => {
                clean_up = Some(format!("DROP TABLE {name}"));
                url_in(variable)
            }
        };
        if let Some(folder) = &memory {
            url = url.with("Database", folder.path().join("test.db").display());
        }
        let observer = url.connect()?;
        let mut target = schema::create(route, &name, &observer)?;
        let url = route.keys.iter().fold(url, |url, (key, value)| url.with(key, value));
        if target.is_portable() {
            target.savepoints = url.connect()?.get_meta_data()?.supports_savepoints()?;
        }
        Ok(Self {
            connections: HashMap::new(),
            pools: HashMap::new(),
            observer,
            url,
            target: Arc::new(target),
            clean_up,
            _database: database,
            _memory: memory,
        })
    }

    fn url(&self, setup: Setup) -> Url {
        let keys = [
            ("odbridge.statement_rollback", setup.statement_rollback),
            ("odbridge.named_plans", setup.named_plans),
        ];
        let changed = keys.iter().filter(|(_, on)| !on);
        // A program is too short to earn a plan.
        let url = self.url.with("odbridge.runs_before_plan", u8::from(setup.statement_rollback));
        changed.fold(url, |url, (key, on)| url.with(key, on))
    }

    pub fn connect(&mut self, setup: Setup) -> Result<Connection> {
        let Access::Pool { max_statements } = setup.access else {
            return self.connections.remove(&setup).map_or_else(|| self.url(setup).connect(), Ok);
        };
        if !self.pools.contains_key(&setup) {
            let options = PoolOptions::new()
                .initial_pool_size(1)
                .max_pool_size(1)
                .max_statements(max_statements)
                .borrow_timeout(PATIENCE / 2);
            let pool = Pool::new(OdbcDataSource::new(self.url(setup).text()), options)?;
            self.pools.insert(setup, pool);
        }
        self.pools[&setup].get_connection()
    }

    pub fn keep(&mut self, setup: Setup, connection: Connection) {
        self.connections.insert(setup, connection);
    }

    /// After a program that went wrong, so that it cannot spoil the next.
    pub fn discard(&mut self, setup: Setup) {
        self.connections.remove(&setup);
        self.pools.remove(&setup);
    }

    /// The ids that a second connection sees.
    pub fn stored(&self, ids: &Range<Id>) -> Result<Vec<Id>> {
        schema::stored(&self.target, &self.observer, ids)
    }
}

impl Drop for Fixture {
    fn drop(&mut self) {
        self.connections.clear();
        self.pools.clear();
        if let Some(sql) = &self.clean_up
            && let Err(error) = self.observer.execute(sql, ())
        {
            eprintln!("{sql} failed: {error}");
        }
    }
}

fn url_in(variable: &str) -> Url {
    Url::parse(&env::var(variable).unwrap_or_else(|_| panic!("{variable} is not set")))
}
