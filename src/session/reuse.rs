//! Makes a connection ready for its next user, and tells when it should have none.

use std::time::Duration;

use super::{Age, Session};
use crate::dialect::{Database, Settings};
use crate::error::{Result, SqlError, state};
use crate::sql::{Kind, Part};

/// How every user finds the connection.
pub(super) struct Baseline {
    auto_commit: bool,
    read_only: bool,
    network_timeout: Duration,
    settings: Settings,
    /// The set-up's own settings, since a server may not list them all.
    set_up: Vec<String>,
    server_was_read_only: bool,
}

/// What has happened since the baseline was restored.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Wear {
    /// The level before the first change.
    pub isolation: Option<i32>,
    /// Any setting may have changed.
    pub settings: bool,
    /// The server refused a write, although the connection was not made read-only.
    pub refused_write: bool,
    /// A routine may have begun a transaction, and not ended it.
    pub unseen_transaction: bool,
}

impl Session {
    /// Commits what is open, and takes the present state as the baseline. `set_up` has run.
    pub fn save_baseline(&mut self, set_up: &[String]) -> Result<()> {
        self.commit_if_open()?;
        let (dialect, mut setters) = (self.dialect, Vec::new());
        for text in set_up {
            let parts = self.parse(text, true, false)?.parts.into_iter();
            let sets = |part: &Part| {
                matches!(&*part.shape.verb, "SET" | "SELECT") && dialect.changes_settings(part)
            };
            setters.extend(parts.filter(sets).map(|part| part.text));
        }
        self.baseline = Some(Box::new(Baseline {
            auto_commit: self.auto_commit(),
            read_only: self.read_only,
            network_timeout: self.network_timeout(),
            settings: self.ask(|database| dialect.save_settings(database))?,
            set_up: setters,
            server_was_read_only: self.ask(|database| dialect.refuses_writes(database))?,
        }));
        self.wear = Wear::default();
        Ok(())
    }

    /// Some setting may have changed, and with it what a statement's names mean.
    pub fn note_changed_settings(&mut self) {
        self.wear.settings = true;
        self.statement_cache.clear();
        self.named_types.forget();
        self.known_queries.forget();
    }

    #[inline]
    pub(super) fn watch_settings(&mut self, part: &Part) {
        if self.baseline.is_none() {
            return;
        }
        let changes_settings = self.dialect.changes_settings(part);
        if changes_settings {
            self.note_changed_settings();
        }
        self.wear.unseen_transaction |= self.facts.routines_leave_transactions
            && (changes_settings || part.shape.kind == Kind::Call)
            && !self.in_transaction_mode();
    }

    /// Why the connection can never be used again, if it cannot.
    pub fn fatal_error(&self) -> Option<&SqlError> {
        self.lost.as_ref()
    }

    /// Rolls back, and restores the baseline. No call waits for the server longer than `limit`.
    #[inline]
    pub fn restore_baseline(&mut self, limit: Duration) -> Result<()> {
        self.ensure_connected()?;
        let Some(baseline) = &self.baseline else { return self.abandon_transaction() };
        let timeout = baseline.network_timeout;
        let worn = self.wear != Wear::default() || self.transaction.is_open();
        let mut outcome = Ok(());
        if worn
            || (self.auto_commit(), self.read_only) != (baseline.auto_commit, baseline.read_only)
        {
            self.set_network_timeout(limit);
            match &mut self.transaction.branch {
                Some(branch) => branch.reset_due = Some(limit),
                None => outcome = self.repair(),
            }
        }
        self.warnings.clear();
        self.schema_in_doubt = true;
        // Other connections may alter types, which a new connection would see.
        self.named_types.forget();
        outcome.map(|()| self.set_network_timeout(timeout))
    }

    #[inline(never)]
    fn repair(&mut self) -> Result<()> {
        if self.transaction.is_open() {
            self.abandon_transaction()?;
        }
        let Some(baseline) = self.baseline.take() else { return Ok(()) };
        let (wear, dialect) = (self.wear, self.dialect);
        let outcome = (|| {
            // Changing the mode would commit it.
            if wear.unseen_transaction {
                Database::execute(self, "ROLLBACK")?;
            }
            // Some settings are ignored inside a transaction.
            self.set_auto_commit(baseline.auto_commit || wear.settings)?;
            self.set_read_only(baseline.read_only)?;
            wear.isolation.map_or(Ok(()), |level| self.set_isolation(level))?;
            if wear.settings {
                self.known_queries.forget();
                self.ask(|database| {
                    dialect.restore_settings(database, &baseline.settings)?;
                    baseline.set_up.iter().try_for_each(|sql| Database::execute(database, sql))
                })?;
                self.modes_age = Age::Stale;
                self.statement_cache.clear();
                self.set_auto_commit(baseline.auto_commit)?;
            }
            if wear.refused_write { self.require_writable() } else { Ok(()) }
        })();
        (self.baseline, self.wear) = (Some(baseline), Wear::default());
        outcome
    }

    fn require_writable(&mut self) -> Result<()> {
        let dialect = self.dialect;
        if self.ask(|database| dialect.refuses_writes(database))? {
            return Err(SqlError::new(state::READ_ONLY, "the server has become read-only"));
        }
        Ok(())
    }

    /// Fails unless the server answers within `limit`, and still takes writes if it did at first.
    pub fn validate(&mut self, limit: Duration) -> Result<()> {
        let usual = self.network_timeout();
        self.set_network_timeout(limit);
        let was_writable = self.baseline.as_ref().is_some_and(|it| !it.server_was_read_only);
        if was_writable && self.facts.has_standbys {
            self.require_writable()?;
        } else {
            self.ask(|session| session.dialect.ping(session))?;
        }
        self.set_network_timeout(usual);
        Ok(())
    }
}
