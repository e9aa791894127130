//! All that a connection remembers of its database, and the one place where that is forgotten.

mod queries;
mod statements;

use std::collections::HashMap;
use std::sync::Arc;

use hashlink::LruCache;

pub(super) use statements::Cached;
pub(crate) use statements::Scanned;

use super::Session;
use super::execute::command::Command;
use super::execute::exact::Wrapped;
use super::execute::narrowing::TableTypes;
use super::statements::Own;
use crate::dialect::capabilities::Capabilities;
use crate::dialect::{BatchPlan, Cast, Database, Modes, Row, SchemaProbe, mentions};
use crate::error::Result;
use crate::sql::Part;
use crate::types::TypeDefinition;
use queries::{KnownQueries, Variant};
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
    /// The catalog or the schema was set, and nothing else.
    NamespaceChanged,
    /// The connection goes to another user, who expects to see what others did meanwhile.
    NewUser,
}

/// How far the modes that were last read can be trusted.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Age {
    Fresh,
    /// They are the usual ones, and only the meaning of a backslash is unknown.
    Unread,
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

/// The catalog and the schema that were set through the API. Names mean the same wherever it is equal.
#[derive(Clone, Default, PartialEq, Eq)]
pub(super) struct Scope {
    pub catalog: Option<Arc<str>>,
    pub schema: Option<Arc<str>>,
}

/// The values that settings are known to have, so that setting them again sends nothing.
#[derive(Default)]
pub(super) struct KnownSettings {
    pub catalog: Option<String>,
    pub schema: Option<String>,
    pub isolation: Option<i32>,
    pub application_name: Option<String>,
}

pub(super) struct Caches {
    scope: Scope,
    settings: KnownSettings,
    /// Those that a new connection was given ahead of its questions.
    answers: Vec<(&'static str, Vec<Row>)>,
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
    schema_query: Option<Arc<Part>>,
    schema_in_doubt: bool,
    /// Some tables may change without changing that count.
    has_unwatched_tables: bool,
}

impl Caches {
    pub fn new(modes: Modes) -> Self {
        Self {
            scope: Scope::default(),
            settings: KnownSettings::default(),
            answers: Vec::new(),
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
            schema_query: None,
            schema_in_doubt: false,
            has_unwatched_tables: false,
        }
    }

    #[inline]
    pub fn invalidate(&mut self, event: Event) {
        self.batch_plans.clear();
        if matches!(event, Event::SchemaChanged | Event::OpaqueSql | Event::SettingsChanged) {
            self.table_types.clear();
            self.settings = KnownSettings::default();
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
            Event::NamespaceChanged => {
                self.table_types.clear();
                self.instant_parameters.clear();
                self.types.clear();
            }
            Event::NewUser => {
                self.table_types.clear();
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

    #[inline]
    pub fn has_unwatched_tables(&self) -> bool {
        self.has_unwatched_tables
    }

    pub fn note_unwatched_tables(&mut self) {
        self.has_unwatched_tables = true;
    }

    #[inline]
    pub fn scope(&self) -> &Scope {
        &self.scope
    }

    pub fn set_scope(&mut self, scope: Scope) {
        self.scope = scope;
        self.invalidate(Event::NamespaceChanged);
    }

    pub fn settings(&mut self) -> &mut KnownSettings {
        &mut self.settings
    }

    pub fn keep_answers(&mut self, answers: Vec<(&'static str, Vec<Row>)>) {
        self.answers = answers;
    }

    pub fn take_answer(&mut self, question: &str) -> Option<Vec<Row>> {
        let place = self.answers.iter().position(|(asked, _)| *asked == question)?;
        Some(self.answers.swap_remove(place).1)
    }

    /// They stand until they are read.
    pub fn assume_modes(&mut self, modes: Modes) {
        (self.modes, self.modes_age) = (modes, Age::Stale);
    }

    /// Whether all but the meaning of a backslash is known without asking.
    #[inline]
    pub fn knows_modes(&self) -> bool {
        self.modes_age <= Age::Unread
    }

    /// For a mode that only a statement which sets modes can change.
    #[inline]
    pub fn last_modes(&self) -> Modes {
        self.modes
    }

    /// Returns whether they were pinned.
    #[inline]
    pub fn pin_modes(&mut self, pinned: bool) -> bool {
        std::mem::replace(&mut self.modes_pinned, pinned)
    }

    pub fn add_query(&mut self, text: &str, casts: Vec<Cast>, wrapped: Option<Arc<Wrapped>>) {
        self.queries.add(text, Variant { scope: self.scope.clone(), casts, wrapped });
    }

    /// The inner `None` is for a query that needs no wrapper.
    #[inline]
    pub fn find_query(
        &self,
        text: &str,
        suits: impl Fn(&[Cast]) -> bool,
    ) -> Option<Option<Arc<Wrapped>>> {
        let found = self.queries.find(text, |it| it.scope == self.scope && suits(&it.casts));
        found.map(|variant| variant.wrapped.clone())
    }

    /// Whether the query has run, in any scope.
    pub fn knows_query(&self, text: &str) -> bool {
        self.queries.find(text, |_| true).is_some()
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

    /// Ends the set-up of a new connection.
    pub(super) fn start_modes(&mut self) -> Result<()> {
        if self.facts.starts_in_usual_modes {
            self.caches.modes_age = Age::Unread;
        } else {
            self.modes()?;
        }
        self.caches.answers.clear();
        Ok(())
    }

    pub(super) fn has_local_instants(&mut self) -> Result<bool> {
        Ok(if self.caches.knows_modes() { self.caches.modes } else { self.modes()? }.local_instants)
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

    /// Makes the connection notice what others did to the schema, if it or the command has another
    /// user now, or `at_any_rate`.
    #[inline]
    pub(super) fn watch_schema(
        &mut self,
        command: &mut Command,
        part: &Part,
        at_any_rate: bool,
    ) -> Result<()> {
        let Some(probe) = self.facts.schema_probe else { return Ok(()) };
        let is_inherited = std::mem::take(&mut command.schema_in_doubt)
            && part.reads()
            && mentions(&part.text, &["FROM"]);
        if std::mem::take(&mut self.caches.schema_in_doubt) || is_inherited || at_any_rate {
            return self.notice_schema(probe);
        }
        Ok(())
    }

    fn notice_schema(&mut self, probe: SchemaProbe) -> Result<()> {
        let query = match &self.caches.schema_query {
            Some(query) => Arc::clone(query),
            None => {
                let scanned = Arc::new(self.scan_own(probe.version, 0)?);
                Arc::clone(self.caches.schema_query.insert(scanned))
            }
        };
        self.note_read(probe.reload);
        let rows = self.step(None, |it| it.query_on(Own::Schema, &query, &[]))?;
        let version = rows.first().map_or(Ok(0), |row| row.get(0))?;
        if self.caches.schema_version != version {
            Database::execute(self, probe.reload)?;
            self.caches.schema_version = version;
            self.caches.invalidate(Event::SchemaChanged);
        }
        Ok(())
    }
}
