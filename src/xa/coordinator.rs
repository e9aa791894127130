//! A transaction manager for programs that have none.

use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::decisions::{Log, MOST_RESOURCES, in_log};
use super::names::{Namespace, check_name};
use super::participant::Participant;
use super::{GlobalTransaction, XaDataSource};
use crate::error::{Result, SqlError, state};
use crate::source::DataSource;

/// Commits work on several databases together or not at all, whatever crashes.
///
/// A clone is the same coordinator, and any number of threads may use it.
///
/// ```no_run
/// use odbridge::{Coordinator, OdbcDataSource, XaDataSource};
///
/// # fn main() -> odbridge::Result<()> {
/// let log = OdbcDataSource::new("jdbc:odbc:Driver=SQLite3;Database=decisions.db");
/// let coordinator = Coordinator::new("payments", log)?;
/// coordinator.add_resource("bank", XaDataSource::new(OdbcDataSource::new("jdbc:odbc:bank")))?;
/// coordinator.add_resource("shop", XaDataSource::new(OdbcDataSource::new("jdbc:odbc:shop")))?;
/// coordinator.recover()?;
///
/// let mut transfer = coordinator.begin()?;
/// transfer.get_connection("bank")?.execute("UPDATE accounts SET cents = cents - 799", ())?;
/// transfer.get_connection("shop")?.execute("UPDATE till SET cents = cents + 799", ())?;
/// transfer.commit()?;
/// # Ok(()) }
/// ```
///
/// The log can be any database that lasts, but a resource needs XA, which SQLite lacks:
///
/// ```
/// use odbridge::{Coordinator, ErrorKind, OdbcDataSource, RecoveryReport, XaDataSource};
///
/// # let folder = tempfile::tempdir().unwrap();
/// # let file = folder.path().join("decisions.db");
/// let sqlite = |name: &str| OdbcDataSource::new(format!("jdbc:odbc:Driver=SQLite3;Database={name}"));
/// let coordinator = Coordinator::new("payments", sqlite(file.to_str().unwrap()))?;
/// assert_eq!(coordinator.recover()?, RecoveryReport::default());
///
/// coordinator.add_resource("notes", XaDataSource::new(sqlite(":memory:")))?;
/// let refusal = coordinator.begin()?.get_connection("notes").unwrap_err();
/// assert_eq!(refusal.kind(), ErrorKind::FeatureNotSupported);
/// # Ok::<(), odbridge::SqlError>(())
/// ```
#[derive(Clone)]
pub struct Coordinator(pub(super) Arc<Core>);

pub(super) struct Core {
    name: String,
    pub log: Log,
    pub namespace: Namespace,
    participants: Mutex<Vec<Arc<Participant>>>,
}

impl Coordinator {
    /// Keeps its decisions in two tables of `log`, which it creates if they are missing.
    ///
    /// The name is 1 to 30 ASCII letters, digits, dots, dashes and underscores. Processes with the
    /// same name and log are one coordinator, and finish what another leaves behind.
    pub fn new(name: &str, log: impl DataSource) -> Result<Self> {
        check_name("coordinator", name)?;
        let log = Log::open(Box::new(log)).map_err(in_log)?;
        let namespace = Namespace::new(name, &log.id);
        let participants = Mutex::default();
        Ok(Self(Arc::new(Core { name: name.to_owned(), log, namespace, participants })))
    }

    /// Makes a database known, without connecting to it.
    ///
    /// The name has the form of a coordinator's, and must mean the same database in every run.
    pub fn add_resource(&self, name: &str, source: XaDataSource) -> Result<()> {
        check_name("resource", name)?;
        let mut participants = self.participants();
        if participants.iter().any(|known| known.name == name) {
            return Err(SqlError::invalid_argument(format!("resource {name:?} was added before")));
        }
        if participants.len() == MOST_RESOURCES {
            let message = format!("a coordinator takes at most {MOST_RESOURCES} resources");
            return Err(SqlError::new(state::LIMIT_EXCEEDED, message));
        }
        participants.push(Arc::new(Participant::new(name, source)));
        Ok(())
    }

    /// Begins a transaction, which has no branch yet.
    pub fn begin(&self) -> Result<GlobalTransaction> {
        Ok(GlobalTransaction::new(self.clone(), self.0.namespace.new_transaction()?))
    }

    pub(super) fn participants(&self) -> MutexGuard<'_, Vec<Arc<Participant>>> {
        self.0.participants.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl fmt::Debug for Coordinator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Coordinator").field("name", &self.0.name).finish_non_exhaustive()
    }
}
