//! The one stack of savepoints, which the API, the user's SQL and the bridge's own work share.

use std::sync::atomic::{AtomicU64, Ordering};

use super::{Loss, Progress, State, Watch, step};
use crate::error::{Result, SqlError, state};
use crate::session::Session;
use crate::session::caches::Event;
use crate::sql::{Name, SavepointAction, quote_identifier};

/// The strictest database would cut a longer name.
const LONGEST_NAME: usize = 63;
const OWN_PREFIX: &str = "odbridge_";

/// Unique in the process, so that another connection's savepoint is never taken for one's own.
/// A later one is greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct SavepointId(u64);

impl SavepointId {
    fn issue() -> Self {
        static ISSUED: AtomicU64 = AtomicU64::new(1);
        Self(ISSUED.fetch_add(1, Ordering::Relaxed))
    }

    pub fn number(self) -> i32 {
        (self.0 % i32::MAX as u64) as i32
    }

    fn own_name(self) -> String {
        format!("{OWN_PREFIX}{}", self.0)
    }
}

pub(super) struct Savepoint {
    id: SavepointId,
    /// What the user calls it.
    name: Option<Name>,
    /// Its name in SQL. That is one of the bridge's where the user's could be mistaken or refused.
    sql: String,
    /// The user holds it as an object, which no later savepoint may hide.
    held: bool,
    /// When it was set or last rolled back to, as an id of that moment.
    restored: SavepointId,
}

impl Savepoint {
    fn new(id: SavepointId, name: Option<Name>, sql: String, held: bool) -> Self {
        Self { id, name, sql, held, restored: id }
    }
}

impl Session {
    pub fn set_savepoint(&mut self, name: Option<&str>) -> Result<SavepointId> {
        self.require_transaction("set a savepoint")?;
        if !self.facts.savepoints {
            return Err(SqlError::unsupported(
                "no savepoints are known to be safe with this database, driver and way of connecting",
            ));
        }
        self.begin_work()?;
        let id = SavepointId::issue();
        let sql = match name.filter(|name| self.is_usable_name(name)) {
            Some(name) => quote_identifier(name, self.facts.identifier_quote)?,
            None => id.own_name(),
        };
        let name = name.map(|text| Name { text: text.to_owned(), quoted: true });
        self.push_savepoint(Savepoint::new(id, name, sql, true), None).map(|()| id)
    }

    fn is_usable_name(&self, name: &str) -> bool {
        let names = self.transaction.work.savepoints.iter().filter_map(|it| it.name.as_ref());
        self.facts.named_savepoints
            && (1..=LONGEST_NAME).contains(&name.len())
            && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
            && !name.to_ascii_lowercase().starts_with(OWN_PREFIX)
            && names.into_iter().all(|known| !known.text.eq_ignore_ascii_case(name))
    }

    pub fn rollback_to(&mut self, id: SavepointId) -> Result<()> {
        self.require_transaction("roll back")?;
        self.park_transient_cursors()?;
        self.unwind_to(id, SavepointAction::RollBack)
    }

    pub fn release_savepoint(&mut self, id: SavepointId) -> Result<()> {
        self.require_transaction("release a savepoint")?;
        self.unwind_to(id, SavepointAction::Release)
    }

    /// The earlier savepoint that was rolled back to after `id` was set, and so has taken its place.
    pub(super) fn restored_past(&self, id: SavepointId) -> Option<SavepointId> {
        let mut savepoints = self.transaction.work.savepoints.iter();
        savepoints.find(|it| it.id < id && id < it.restored).map(|it| it.id)
    }

    /// Inside a transaction, undoes `work` if it fails.
    pub(in crate::session) fn under_savepoint<T>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        self.settle_transaction()?;
        self.begin_work()?;
        let id = SavepointId::issue();
        let reused = self.facts.savepoints_replace;
        let sql = if reused { format!("{OWN_PREFIX}work") } else { id.own_name() };
        self.push_savepoint(Savepoint::new(id, None, sql, false), None)?;
        let outcome = work(self);
        if self.wire.is_lost() || self.is_past_saving() {
            return outcome;
        }
        if outcome.is_err() {
            // Without the undo, nobody knows what the transaction holds.
            let undone = self.unwind_to(id, SavepointAction::RollBack);
            undone.map_err(|error| self.abort_transaction(error))?;
        }
        if reused {
            self.transaction.work.savepoints.pop();
            return outcome;
        }
        let released = self.unwind_to(id, SavepointAction::Release);
        released.map_err(|error| self.abort_transaction(error)).and(outcome)
    }

    fn is_past_saving(&self) -> bool {
        matches!(&self.transaction.state, State::Doomed(doom) if doom.loss != Loss::Aborted)
    }

    /// Only a rollback to a savepoint has a way out of an aborted transaction.
    fn admit_savepoint_action(&mut self, action: SavepointAction) -> Result<()> {
        let is_cure = action == SavepointAction::RollBack && !self.is_past_saving();
        if is_cure && self.transaction.is_doomed() { Ok(()) } else { self.begin_work() }
    }

    fn unwind_to(&mut self, id: SavepointId, action: SavepointAction) -> Result<()> {
        if self.transaction.is_doomed() {
            self.admit_savepoint_action(action)?;
        }
        let savepoints = &self.transaction.work.savepoints;
        let place = savepoints.iter().rposition(|known| known.id == id).ok_or_else(|| {
            let message = "the savepoint was released or rolled back, or is another transaction's";
            SqlError::new(state::INVALID_SAVEPOINT, message)
        })?;
        if let Some(sql) = self.dialect.transactions().savepoint_sql(action, &savepoints[place].sql)
        {
            let warned = self.step(None, |it| it.send_for_warnings(&sql))?;
            self.transaction.rollback_warned |= warned && action == SavepointAction::RollBack;
            self.transaction.work.statement_savepoint = None;
        }
        self.note_unwound(Some(place), action);
        Ok(())
    }

    /// The savepoints after the one at `place` have ended, and on a release that one too.
    fn note_unwound(&mut self, place: Option<usize>, action: SavepointAction) {
        let (transaction, undone) = (&mut self.transaction, action == SavepointAction::RollBack);
        (transaction.work.watch, transaction.work.has_witness) = (Watch::None, false);
        if let Some(place) = place {
            transaction.work.savepoints.truncate(place + usize::from(undone));
            if let Some(kept) = transaction.work.savepoints.get_mut(place) {
                kept.restored = SavepointId::issue();
            }
        }
        if undone {
            if transaction.is_doomed() {
                transaction.state = State::Open;
            }
            self.caches.invalidate(match transaction.work.changed_schema {
                true => Event::SchemaChanged,
                false => Event::TablesUnlocked,
            });
            if self.facts.transactional_settings {
                self.caches.invalidate(Event::ModesMayHaveChanged);
            }
        }
    }

    /// `written` is the user's own statement for it.
    fn push_savepoint(&mut self, savepoint: Savepoint, written: Option<&str>) -> Result<()> {
        let own = self.dialect.transactions().savepoint_sql(SavepointAction::Set, &savepoint.sql);
        if let Some(sql) = written.or(own.as_deref()) {
            self.step(None, |session| {
                if written.is_some() {
                    session.protect_users_sql()?;
                }
                // Ours would stay open beneath it, and keep a lock to the end of the transaction.
                let sent = match session.transaction.work.statement_savepoint {
                    Some(_) => session.send(&format!("{}; {sql}", step::RELEASE)),
                    None => session.send(sql),
                };
                sent.map_err(|error| session.assess_users_sql(error))
            })?;
        }
        self.transaction.work.statement_savepoint = None;
        (self.transaction.work.watch, self.transaction.work.has_witness) = (Watch::None, false);
        self.transaction.work.savepoints.push(savepoint);
        self.transaction.note_progress(Progress::Held);
        Ok(())
    }

    /// The latest savepoint that `name` means in SQL. One that the API named needs no quotes.
    fn find_savepoint(&self, name: &Name) -> Option<usize> {
        let rules = self.dialect.transactions();
        self.transaction.work.savepoints.iter().rposition(|savepoint| {
            savepoint.name.as_ref().is_some_and(|known| {
                rules.is_same_savepoint(known, name)
                    || savepoint.held && !name.quoted && known.text.eq_ignore_ascii_case(&name.text)
            })
        })
    }

    /// Runs the user's statement, whose text is `before`, the name as `written`, and `after`.
    pub(super) fn run_savepoint_sql(
        &mut self,
        action: SavepointAction,
        name: &Name,
        [before, written, after]: [&str; 3],
    ) -> Result<()> {
        self.admit_savepoint_action(action)?;
        let place = self.find_savepoint(name);
        let known = place.map(|place| &self.transaction.work.savepoints[place]);
        if action == SavepointAction::Set {
            let (id, hides) = (SavepointId::issue(), known.is_some_and(|it| it.held));
            let sql = match known {
                _ if hides => id.own_name(),
                Some(known) if known.sql.starts_with(OWN_PREFIX) => known.sql.clone(),
                _ => written.to_owned(),
            };
            let text = [before, &sql, after].concat();
            self.push_savepoint(Savepoint::new(id, Some(name.clone()), sql, false), Some(&text))?;
            if let Some(place) = place.filter(|_| self.facts.savepoints_replace && !hides) {
                self.transaction.work.savepoints.remove(place);
            }
            return Ok(());
        }
        // A routine may have set one that is not known here.
        let text = [before, known.map_or(written, |it| &it.sql), after].concat();
        if action == SavepointAction::RollBack {
            self.park_transient_cursors()?;
        }
        self.step(None, |session| {
            session.protect_users_sql()?;
            session.send(&text).map_err(|error| session.assess_users_sql(error))
        })?;
        self.transaction.work.statement_savepoint = None;
        self.note_unwound(place, action);
        if place.is_none() && action == SavepointAction::Release && !self.transaction.is_manual() {
            // It may be the one that began the transaction, which is then committed.
            self.transaction.note_steering();
        }
        Ok(())
    }
}
