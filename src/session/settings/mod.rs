//! The settings of a connection, and what has been done to them since its last user.

mod namespace;
mod reuse;

use std::time::Duration;

use super::Session;
use super::caches::{Event, KnownSettings};
use crate::error::{Result, state};
use crate::sql::Part;
use reuse::Baseline;

pub(super) struct Settings {
    read_only: bool,
    /// The memory in which each stored result stays.
    memory_budget: usize,
    rewrite_batches: bool,
    /// Present if the connection is pooled.
    baseline: Option<Box<Baseline>>,
    changes: Changes,
}

/// What has happened since the baseline was restored.
#[derive(Clone, Copy, Default, PartialEq)]
struct Changes {
    isolation: bool,
    /// The catalog or the schema was set through the API.
    namespace: bool,
    /// Any setting may have changed.
    settings: bool,
    /// The server refused a write, although the connection was not made read-only.
    refused_write: bool,
    /// SQL ran that may have steered transactions.
    steered: bool,
}

impl Settings {
    pub fn new(memory_budget: usize, rewrite_batches: bool) -> Self {
        let changes = Changes::default();
        Self { read_only: false, memory_budget, rewrite_batches, baseline: None, changes }
    }

    #[inline]
    pub fn memory_budget(&self) -> usize {
        self.memory_budget
    }

    pub fn rewrites_batches(&self) -> bool {
        self.rewrite_batches
    }

    pub fn note_refused_write(&mut self) {
        self.changes.refused_write |= !self.read_only;
    }

    pub fn note_steering(&mut self) {
        self.changes.steered = true;
    }
}

impl Session {
    #[inline]
    pub fn is_read_only(&self) -> bool {
        self.settings.read_only
    }

    pub fn set_read_only(&mut self, on: bool) -> Result<()> {
        if on != self.settings.read_only {
            self.require_no_transaction("the read-only mode")?;
            self.ask(|session| session.dialect.set_read_only(session, on))?;
            self.settings.read_only = on;
        }
        Ok(())
    }

    pub fn isolation(&mut self) -> Result<i32> {
        self.ask(|session| session.dialect.isolation(session))
    }

    pub fn set_isolation(&mut self, level: i32) -> Result<()> {
        self.wire.ensure_connected()?;
        if self.caches.settings().isolation == Some(level)
            || self.transaction.is_open() && self.isolation()? == level
        {
            return Ok(());
        }
        self.require_no_transaction("the isolation level")?;
        self.note_isolation_change()?;
        self.caches.settings().isolation = None;
        self.ask(|session| session.dialect.set_isolation(session, level))?;
        self.caches.settings().isolation = Some(level);
        Ok(())
    }

    /// Tells the server the program's name, where it keeps one.
    pub fn set_application_name(&mut self, name: &str) -> Result<()> {
        self.wire.ensure_connected()?;
        if self.caches.settings().application_name.as_deref() == Some(name) {
            return Ok(());
        }
        self.settings.changes.settings = true;
        self.ask(|session| session.dialect.set_application_name(session, name))?;
        self.caches.settings().application_name = self.keeps_settings().then(|| name.to_owned());
        Ok(())
    }

    /// Whether a setting that is made now stays, however the transaction ends.
    fn keeps_settings(&self) -> bool {
        !(self.facts.transactional_settings && self.may_have_transaction())
    }

    /// Some setting may have changed, and with it what a statement's names mean.
    pub fn note_changed_settings(&mut self) {
        self.settings.changes.settings = true;
        self.caches.invalidate(Event::SettingsChanged);
    }

    #[inline]
    pub(super) fn watch_settings(&mut self, part: &Part) {
        if self.dialect.changes_settings(part) {
            self.settings.changes.settings = true;
            if !self.dialect.sets_only_own_values(part) {
                self.caches.invalidate(Event::SettingsChanged);
            }
        }
        let KnownSettings { schema, isolation, application_name, .. } = self.caches.settings();
        // A function can set any of these, but not the catalog.
        if (schema.is_some() || isolation.is_some() || application_name.is_some())
            && part.may_call_routine(self.dialect.grammar().lexis())
        {
            (*schema, *isolation, *application_name) = (None, None, None);
        }
    }

    #[inline]
    pub fn network_timeout(&self) -> Duration {
        self.wire.connection().time_limit()
    }

    #[inline]
    pub fn set_network_timeout(&self, timeout: Duration) {
        self.wire.connection().set_time_limit(timeout);
    }

    /// Whether the server answers within `timeout`; zero leaves only the network timeout.
    pub fn is_valid(&mut self, timeout: Duration) -> bool {
        let usual = self.network_timeout();
        if !timeout.is_zero() {
            self.set_network_timeout(timeout);
        }
        let answer = self.ask(|session| session.dialect.ping(session));
        self.set_network_timeout(usual);
        answer.err().is_none_or(|error| error.sql_state() == state::TRANSACTION_ABORTED)
    }
}
