//! Makes a connection ready for its next user, and tells when it should have none.

use std::time::Duration;

use super::Changes;
use crate::dialect::{self, Database, Namespace};
use crate::error::{Result, SqlError, state};
use crate::session::Session;
use crate::session::caches::{Event, Scope};
use crate::sql::Part;

/// How every user finds the connection.
pub(super) struct Baseline {
    auto_commit: bool,
    read_only: bool,
    network_timeout: Duration,
    settings: dialect::Settings,
    /// The set-up's own settings, since a server may not list them all.
    set_up: Vec<String>,
    /// What else a `COMMIT` does.
    completion: String,
    server_was_read_only: bool,
    /// These are asked before their first change.
    isolation: Option<i32>,
    namespace: Option<Namespace>,
}

impl Session {
    /// Commits what is open, and takes the present state as the baseline. `set_up` has run.
    pub fn save_baseline(&mut self, set_up: &[String]) -> Result<()> {
        self.commit_if_open()?;
        let (dialect, mut setters) = (self.dialect, Vec::new());
        for text in set_up {
            let parts = self.parse(text, true, false)?.parts.into_iter();
            let sets = |part: &Part| {
                matches!(&*part.verb, "SET" | "SELECT") && dialect.changes_settings(part)
            };
            setters.extend(parts.filter(sets).map(|part| part.text.to_string()));
        }
        let auto_commit = self.auto_commit()?;
        self.set_auto_commit(auto_commit)?;
        self.settings.baseline = Some(Box::new(Baseline {
            auto_commit,
            read_only: self.is_read_only(),
            network_timeout: self.network_timeout(),
            settings: self.ask(|database| dialect.save_settings(database))?,
            set_up: setters,
            completion: match self.facts.endings_may_chain {
                true => self.status()?.completion,
                false => String::new(),
            },
            server_was_read_only: self.ask(|database| dialect.refuses_writes(database))?,
            isolation: None,
            namespace: None,
        }));
        // What was learnt so far is of the baseline's namespace, whichever that is.
        self.caches.invalidate(Event::SettingsChanged);
        self.caches.set_scope(Scope::default());
        self.settings.changes = Changes::default();
        self.forget_guards();
        Ok(())
    }

    pub(super) fn note_isolation_change(&mut self) -> Result<()> {
        let Some(baseline) = &self.settings.baseline else { return Ok(()) };
        // After SQL, the level is not the baseline's, and comes back with the other settings.
        if baseline.isolation.is_none() && !self.settings.changes.settings {
            let level = self.isolation()?;
            if let Some(baseline) = &mut self.settings.baseline {
                baseline.isolation = Some(level);
            }
        }
        self.settings.changes.isolation = true;
        Ok(())
    }

    /// Returns whether the namespace can change, and come back, without the other settings.
    pub(super) fn save_namespace(&mut self) -> Result<bool> {
        match &self.settings.baseline {
            None => return Ok(true),
            Some(baseline) if baseline.namespace.is_some() => return Ok(true),
            Some(_) if self.settings.changes.settings => return Ok(false),
            Some(_) => {}
        }
        let found = self.ask(|session| session.dialect.namespace(session))?;
        let Some(namespace) = found else { return Ok(false) };
        self.note_usual_namespace(&namespace);
        if let Some(baseline) = &mut self.settings.baseline {
            baseline.namespace = Some(namespace);
        }
        Ok(true)
    }

    /// Rolls back, and restores the baseline. No call waits for the server longer than `limit`.
    #[inline]
    pub fn restore_baseline(&mut self, limit: Duration) -> Result<()> {
        self.wire.ensure_connected()?;
        self.forget_guards();
        let Some(baseline) = &self.settings.baseline else { return self.abandon_transaction() };
        let timeout = baseline.network_timeout;
        let untouched = self.settings.changes == Changes::default()
            && self.is_idle_in(baseline.auto_commit)
            && self.is_read_only() == baseline.read_only;
        let mut outcome = Ok(());
        if !untouched && !self.put_off_reset(limit) {
            self.set_network_timeout(limit);
            outcome = self.repair();
        }
        self.warnings.clear();
        self.caches.invalidate(Event::NewUser);
        outcome.map(|()| self.set_network_timeout(timeout))
    }

    #[inline(never)]
    fn repair(&mut self) -> Result<()> {
        let Some(baseline) = self.settings.baseline.take() else { return Ok(()) };
        let outcome = self.go_back_to(&baseline);
        (self.settings.baseline, self.settings.changes) = (Some(baseline), Changes::default());
        outcome
    }

    fn go_back_to(&mut self, baseline: &Baseline) -> Result<()> {
        let (mut changes, dialect) = (self.settings.changes, self.dialect);
        if changes.steered {
            // A routine may have changed what a commit does, as well as any SQL that sets things.
            let status = self.force_idle(baseline.auto_commit)?;
            changes.settings |= status.completion != baseline.completion;
        } else if self.may_have_transaction() {
            self.abandon_transaction()?;
        }
        // Some settings are ignored inside a transaction.
        self.set_auto_commit(baseline.auto_commit || changes.settings)?;
        self.set_read_only(baseline.read_only)?;
        if let Some(level) = baseline.isolation.filter(|_| changes.isolation) {
            self.set_isolation(level)?;
        }
        if let Some(namespace) =
            baseline.namespace.as_ref().filter(|_| changes.namespace && !changes.settings)
        {
            self.ask(|database| Database::execute(database, &namespace.restoring_sql))?;
            self.note_usual_namespace(namespace);
        }
        self.caches.set_scope(Scope::default());
        if changes.settings {
            self.ask(|database| {
                dialect.restore_settings(database, &baseline.settings)?;
                baseline.set_up.iter().try_for_each(|sql| Database::execute(database, sql))
            })?;
            self.caches.invalidate(Event::SettingsChanged);
            self.caches.invalidate(Event::ModesSet);
            self.set_auto_commit(baseline.auto_commit)?;
        }
        if changes.refused_write { self.require_writable() } else { Ok(()) }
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
        let baseline = self.settings.baseline.as_ref();
        if baseline.is_some_and(|it| !it.server_was_read_only) && self.facts.has_standbys {
            self.require_writable()?;
        } else {
            self.ask(|session| session.dialect.ping(session))?;
        }
        self.set_network_timeout(usual);
        Ok(())
    }
}
