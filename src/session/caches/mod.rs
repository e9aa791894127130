//! All that a connection remembers of its database, and the one place where that is forgotten.

mod queries;
mod statements;

use std::collections::HashMap;
use std::sync::Arc;

use hashlink::LruCache;

pub(super) use queries::KnownQueries;
pub(super) use statements::Cached;
pub(crate) use statements::Scanned;

use super::Session;
use super::execute::narrowing::TableTypes;
use crate::dialect::capabilities::Capabilities;
use crate::dialect::{BatchPlan, Database, Modes};
use crate::error::Result;
use crate::types::TypeDefinition;
use statements::StatementCache;

const MOST_BATCH_PLANS: usize = 32;
const MOST_TABLES: usize = 64;
const MOST_INSTANT_TEXTS: usize = 256;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Event {
    /// Anything but a write ran, which may have altered a table or unlocked it.
    TablesUnlocked,
    SchemaChanged,
    /// A query's columns were not those that it was known to have.
    QueryChanged,
    /// SQL ran that may have changed a mode, a table, or which one a name means.
    OpaqueSql,
    ModesMayHaveChanged,
    ModesSet,
    /// A setting changed, and perhaps with it what a statement's names mean.
    SettingsChanged,
    /// The connection goes to another user, who expects to see what others did meanwhile.
    NewUser,
}

/// How far the modes that were last read can be trusted.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Age {
    Fresh,
    /// They are read again when something depends on them.
    Doubtful,
    /// They are read again before the next statement.
    Stale,
}

/// What is known of the session's time zone.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Zone {
    Utc,
    /// The end of the transaction may bring another back.
    UtcInTransaction,
    Unknown,
    /// It has been another. What is right for those is right for UTC too, so it stays so.
    Other,
}

pub(super) struct Caches {
    statements: StatementCache,
    queries: KnownQueries,
    /// The types that were looked up by name, so that making many values asks once.
    types: HashMap<String, Arc<TypeDefinition>>,
    /// By text, for statements whose tables the open transaction has written and so keeps as they are.
    batch_plans: LruCache<String, Option<Arc<BatchPlan>>>,
    /// The inserts whose parameter arrays the driver has run and counted rightly.
    working_arrays: LruCache<String, ()>,
    /// By table, as SQL names it.
    table_types: LruCache<String, TableTypes>,
    zone: Zone,
    /// By text, whether the server takes each parameter for an instant.
    instant_parameters: LruCache<String, Arc<[bool]>>,
    capabilities: Option<Box<Capabilities>>,
    modes: Modes,
    modes_age: Age,
    /// Nothing can be asked between the results of one statement.
    modes_pinned: bool,
    /// Counts changes of the schema, after which drivers would describe a kept plan's old columns.
    schema_generation: u64,
    /// The database's own count, where it has one.
    schema_version: i64,
    schema_in_doubt: bool,
}

impl Caches {
    pub fn new(modes: Modes) -> Self {
        Self {
            statements: StatementCache::default(),
            queries: KnownQueries::default(),
            types: HashMap::new(),
            batch_plans: LruCache::new(MOST_BATCH_PLANS),
            working_arrays: LruCache::new(MOST_BATCH_PLANS),
            table_types: LruCache::new(MOST_TABLES),
            zone: Zone::Utc,
            instant_parameters: LruCache::new(MOST_INSTANT_TEXTS),
            capabilities: None,
            modes,
            modes_age: Age::Stale,
            modes_pinned: false,
            schema_generation: 0,
            schema_version: 0,
            schema_in_doubt: false,
        }
    }

    #[inline]
    pub fn invalidate(&mut self, event: Event) {
        self.batch_plans.clear();
        if matches!(
            event,
            Event::SchemaChanged | Event::OpaqueSql | Event::SettingsChanged | Event::NewUser
        ) {
            self.table_types.clear();
        }
        match event {
            Event::TablesUnlocked => {}
            Event::SchemaChanged => {
                self.schema_generation += 1;
                self.working_arrays.clear();
                self.instant_parameters.clear();
                self.queries.clear();
                self.types.clear();
            }
            Event::QueryChanged => self.queries.clear(),
            Event::OpaqueSql => {
                self.modes_age = self.modes_age.max(Age::Doubtful);
                self.queries.clear();
                self.instant_parameters.clear();
                self.doubt_zone();
            }
            Event::ModesMayHaveChanged => {
                self.modes_age = self.modes_age.max(Age::Doubtful);
                if self.zone == Zone::UtcInTransaction {
                    self.doubt_zone();
                }
            }
            Event::ModesSet => {
                self.modes_age = Age::Stale;
                self.doubt_zone();
            }
            Event::SettingsChanged => {
                self.statements.retire();
                self.instant_parameters.clear();
                self.queries.clear();
                self.types.clear();
            }
            Event::NewUser => {
                self.statements.free_retired();
                self.schema_in_doubt = true;
                self.types.clear();
            }
        }
    }

    fn doubt_zone(&mut self) {
        if self.zone != Zone::Other {
            self.zone = Zone::Unknown;
        }
    }

    #[inline]
    pub fn zone(&self) -> Zone {
        self.zone
    }

    pub fn set_zone(&mut self, zone: Zone) {
        self.zone = zone;
    }

    pub fn instant_parameters(&mut self, text: &str) -> Option<Arc<[bool]>> {
        self.instant_parameters.get(text).cloned()
    }

    pub fn keep_instant_parameters(&mut self, text: &str, instants: &Arc<[bool]>) {
        self.instant_parameters.insert(text.to_owned(), Arc::clone(instants));
    }

    #[inline]
    pub fn schema_generation(&self) -> u64 {
        self.schema_generation
    }

    /// Whether others may have changed the schema since the connection's last user.
    #[inline]
    pub fn is_schema_in_doubt(&self) -> bool {
        self.schema_in_doubt
    }

    /// Returns whether they were pinned.
    #[inline]
    pub fn pin_modes(&mut self, pinned: bool) -> bool {
        std::mem::replace(&mut self.modes_pinned, pinned)
    }

    #[inline]
    pub fn queries(&mut self) -> &mut KnownQueries {
        &mut self.queries
    }

    #[inline]
    pub fn statements(&mut self) -> &mut StatementCache {
        &mut self.statements
    }

    pub fn named_type(&self, name: &str) -> Option<&Arc<TypeDefinition>> {
        self.types.get(name)
    }

    pub fn keep_named_type(&mut self, name: &str, definition: &Arc<TypeDefinition>) {
        self.types.insert(name.to_owned(), Arc::clone(definition));
    }

    pub fn batch_plan(&mut self, text: &str) -> Option<Option<Arc<BatchPlan>>> {
        self.batch_plans.get(text).cloned()
    }

    pub fn table_types(&mut self, table: &str) -> Option<TableTypes> {
        self.table_types.get(table).cloned()
    }

    pub fn keep_table_types(&mut self, table: &str, types: &TableTypes) {
        self.table_types.insert(table.to_owned(), Arc::clone(types));
    }

    pub fn has_array_worked(&mut self, text: &str) -> bool {
        self.working_arrays.get(text).is_some()
    }

    pub fn note_array_worked(&mut self, text: &str) {
        self.working_arrays.insert(text.to_owned(), ());
    }

    pub fn keep_batch_plan(&mut self, text: &str, plan: Option<Arc<BatchPlan>>) {
        self.batch_plans.insert(text.to_owned(), plan);
    }
}

impl Session {
    pub(super) fn modes(&mut self) -> Result<Modes> {
        let Caches { modes_age, modes_pinned, .. } = self.caches;
        // A doomed transaction may refuse the question, and must still take its ROLLBACK.
        if modes_age != Age::Fresh && !modes_pinned && !self.transaction.is_doomed() {
            let keep_encoding = self.driver.keeps_encoding;
            let read = self.ask(|session| session.dialect.modes(session, keep_encoding))?;
            let caches = &mut self.caches;
            caches.modes = read.unwrap_or(caches.modes);
            (caches.modes_age, caches.capabilities) = (Age::Fresh, None);
        }
        Ok(self.caches.modes)
    }

    #[inline]
    pub(super) fn refresh_stale_modes(&mut self) -> Result<()> {
        if self.caches.modes_age == Age::Stale { self.modes().map(drop) } else { Ok(()) }
    }

    /// They are read once, and again after SQL that may have changed a setting.
    pub fn capabilities(&mut self) -> Result<&Capabilities> {
        self.modes()?;
        let known = match self.caches.capabilities.take() {
            Some(known) => known,
            None => Box::new(self.ask(|session| session.dialect.capabilities(session))?),
        };
        Ok(self.caches.capabilities.insert(known))
    }

    /// Makes the connection notice what others did to the schema.
    #[cold]
    pub(super) fn notice_schema(&mut self) -> Result<()> {
        self.caches.schema_in_doubt = false;
        let Some(probe) = self.facts.schema_probe else { return Ok(()) };
        let version = self.first(probe, &[])?.get(0)?;
        if std::mem::replace(&mut self.caches.schema_version, version) != version {
            self.caches.invalidate(Event::SchemaChanged);
        }
        Ok(())
    }
}
