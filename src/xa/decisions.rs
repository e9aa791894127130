//! The coordinator's log. A transaction's fate is whichever decision is inserted first.

use super::names::new_log_id;
use crate::error::{Result, SqlError, state};
use crate::jdbc::Connection;
use crate::source::DataSource;

const VERSION: i32 = 1;

/// The header comes last, so that it vouches for the rest.
const TABLES: [&str; 2] = [
    "CREATE TABLE odbridge_xa_decisions (transaction_id VARCHAR(64) NOT NULL PRIMARY KEY, \
     decision VARCHAR(8) NOT NULL, resources VARCHAR(2000))",
    "CREATE TABLE odbridge_xa_log (format_version INTEGER NOT NULL PRIMARY KEY, \
     log_id VARCHAR(8) NOT NULL)",
];

/// Their names fit the column.
pub(super) const MOST_RESOURCES: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Decision {
    Commit,
    Rollback,
}

/// Why a decision to commit was not recorded.
#[derive(Debug, thiserror::Error)]
pub(super) enum Unrecorded {
    #[error(transparent)]
    Surely(SqlError),
    #[error(transparent)]
    Perhaps(SqlError),
}

pub(super) struct Log {
    source: Box<dyn DataSource>,
    /// Tells this log from one that a coordinator of the same name keeps elsewhere.
    pub id: String,
}

impl Log {
    /// Creates what is missing. Another process may be doing the same.
    pub fn open(source: Box<dyn DataSource>) -> Result<Self> {
        let connection = source.get_connection()?;
        connection.set_auto_commit(true)?;
        let mut header = read_header(&connection);
        if header.as_ref().map_or(true, Vec::is_empty) {
            let created = TABLES.map(|sql| connection.execute(sql, ()));
            let present = connection.query("SELECT 1 FROM odbridge_xa_decisions WHERE 1 = 0", ());
            let first_failure =
                |error| created.iter().find_map(|it| it.clone().err()).unwrap_or(error);
            present.map_err(first_failure)?;
            let sql = "INSERT INTO odbridge_xa_log (format_version, log_id) VALUES (?, ?)";
            if read_header(&connection).map_err(first_failure)?.is_empty()
                && let Err(error) = connection.execute(sql, (VERSION, new_log_id()?))
                && read_header(&connection)?.is_empty()
            {
                return Err(error);
            }
            header = read_header(&connection);
        }
        let id = id_in(header?)?;
        drop(connection);
        let log = Self { source, id };
        // A database in memory has forgotten it all by now.
        log.connect().map(drop).map(|()| log)
    }

    /// In a log that was replaced, a missing decision would mean nothing.
    pub fn connect(&self) -> Result<Decisions> {
        let connection = self.source.get_connection()?;
        connection.set_auto_commit(true)?;
        if id_in(read_header(&connection)?)? != self.id {
            return Err(SqlError::new(state::GENERAL, "it was replaced by another"));
        }
        Ok(Decisions(connection))
    }
}

fn read_header(connection: &Connection) -> Result<Vec<(i32, String)>> {
    connection.query_all("SELECT format_version, log_id FROM odbridge_xa_log", ())
}

fn id_in(mut header: Vec<(i32, String)>) -> Result<String> {
    if let Some((version, _)) = header.iter().find(|(version, _)| *version != VERSION) {
        let message = format!("its format has version {version}, and only {VERSION} is known");
        return Err(SqlError::unsupported(message));
    }
    let id = header.pop().map(|(_, id)| id);
    id.filter(|id| id.len() == 8 && id.bytes().all(|byte| byte.is_ascii_hexdigit()))
        .ok_or_else(|| SqlError::new(state::GENERAL, "odbridge_xa_log holds no valid log_id"))
}

/// Says that an error is the log's.
pub(super) fn in_log(error: SqlError) -> SqlError {
    error.at("the decision log")
}

/// A connection to the log.
pub(super) struct Decisions(Connection);

impl Decisions {
    fn insert(&self, transaction: &str, decision: &str, resources: Option<&str>) -> Result<()> {
        const INSERT: &str = "INSERT INTO odbridge_xa_decisions \
             (transaction_id, decision, resources) VALUES (?, ?, ?)";
        self.0.execute(INSERT, (transaction, decision, resources)).map(drop)
    }

    /// A transaction of its own leaves doubt only about its commit.
    pub fn record_commit(&self, transaction: &str, resources: &[&str]) -> Result<(), Unrecorded> {
        self.0.set_auto_commit(false).map_err(Unrecorded::Surely)?;
        self.insert(transaction, "commit", Some(&resources.join(",")))
            .map_err(Unrecorded::Surely)?;
        self.0.commit().map_err(Unrecorded::Perhaps)
    }

    /// The recorded decision. If there was none it is now to roll back, and stays so for ever: a
    /// commit that has stalled may wake up at any time.
    pub fn settle(&self, transaction: &str) -> Result<Decision> {
        if let Some(decision) = self.find(transaction)? {
            return Ok(decision);
        }
        match self.insert(transaction, "rollback", None) {
            Ok(()) => Ok(Decision::Rollback),
            Err(error) => self.find(transaction).ok().flatten().ok_or(error),
        }
    }

    fn find(&self, transaction: &str) -> Result<Option<Decision>> {
        const FIND: &str = "SELECT decision FROM odbridge_xa_decisions WHERE transaction_id = ?";
        match self.0.query_optional::<String>(FIND, (transaction,))?.as_deref() {
            None => Ok(None),
            Some("commit") => Ok(Some(Decision::Commit)),
            Some("rollback") => Ok(Some(Decision::Rollback)),
            Some(other) => {
                let message = format!("the decision {other:?} on {transaction} is not known");
                Err(SqlError::new(state::GENERAL, message))
            }
        }
    }

    /// Each transaction that is to commit, with the comma-separated names of its resources.
    pub fn commits(&self) -> Result<Vec<(String, String)>> {
        const COMMITS: &str =
            "SELECT transaction_id, resources FROM odbridge_xa_decisions WHERE decision = 'commit'";
        self.0.query_all(COMMITS, ())
    }

    /// Only once no branch is left.
    pub fn forget_commit(&self, transaction: &str) -> Result<()> {
        const DELETE: &str =
            "DELETE FROM odbridge_xa_decisions WHERE transaction_id = ? AND decision = 'commit'";
        self.0.set_auto_commit(true)?;
        self.0.execute(DELETE, (transaction,)).map(drop)
    }
}
