//! The database, and the connections and pools that programs share to save logins.

use std::collections::HashMap;
use std::ops::Range;

use odbridge::{Connection, OdbcDataSource, Pool, PoolOptions, Result};
use tempfile::TempDir;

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
    pub database: Database,
    _memory: Option<TempDir>,
}

impl Fixture {
    pub fn create(engine: Engine) -> Result<Self> {
        let database = Database::create(engine);
        let (mut url, mut memory) = (database.url.clone(), None);
        if engine == Engine::Sqlite {
            url = url.with("SyncPragma", "OFF").with("Timeout", 2000);
            memory = tempfile::tempdir_in("/dev/shm").ok();
        }
        if let Some(folder) = &memory {
            url = url.with("Database", folder.path().join("test.db").display());
        }
        let observer = url.connect()?;
        schema::create(&database, &observer)?;
        let (connections, pools) = (HashMap::new(), HashMap::new());
        Ok(Self { connections, pools, observer, url, database, _memory: memory })
    }

    fn url(&self, setup: Setup) -> Url {
        let keys = [
            ("odbridge.statement_rollback", setup.statement_rollback),
            ("odbridge.named_plans", setup.named_plans),
        ];
        let changed = keys.iter().filter(|(_, on)| !on);
        changed.fold(self.url.clone(), |url, (key, on)| url.with(key, on))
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
        schema::stored(&self.observer, ids)
    }
}
