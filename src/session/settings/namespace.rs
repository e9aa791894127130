//! The current catalog and schema. What was learnt under one of them is kept for its next use.

use crate::dialect::Namespace;
use crate::error::Result;
use crate::session::Session;
use crate::session::caches::{KnownSettings, Scope};

#[derive(Clone, Copy)]
enum Level {
    Catalog,
    Schema,
}

impl Level {
    fn known(self, settings: &mut KnownSettings) -> &mut Option<String> {
        match self {
            Self::Catalog => &mut settings.catalog,
            Self::Schema => &mut settings.schema,
        }
    }
}

impl Session {
    pub fn set_catalog(&mut self, name: &str) -> Result<()> {
        self.set_namespace(Level::Catalog, name)
    }

    pub fn set_schema(&mut self, name: &str) -> Result<()> {
        if self.facts.lacks_schemas {
            return self.wire.ensure_connected();
        }
        self.set_namespace(Level::Schema, name)
    }

    fn set_namespace(&mut self, level: Level, name: &str) -> Result<()> {
        self.wire.ensure_connected()?;
        let is_restorable = self.keeps_settings() && self.save_namespace()?;
        if level.known(self.caches.settings()).as_deref() == Some(name) {
            return Ok(());
        }
        *level.known(self.caches.settings()) = None;
        self.settings.changes.namespace = true;
        if !is_restorable {
            self.note_changed_settings();
        }
        self.ask(|session| match level {
            Level::Catalog => session.dialect.set_catalog(session, name),
            Level::Schema => session.dialect.set_schema(session, name),
        })?;
        let scope = self.caches.scope().clone();
        // What a rollback may take back goes by a name that no catalog or schema has.
        let lasting = Some(if self.keeps_settings() { name } else { "" }.into());
        self.caches.set_scope(match level {
            Level::Catalog => Scope { catalog: lasting, ..scope },
            Level::Schema => Scope { schema: lasting, ..scope },
        });
        if let Level::Catalog = level {
            // Each catalog may have a schema of its own.
            self.caches.settings().schema = None;
        }
        *level.known(self.caches.settings()) = self.keeps_settings().then(|| name.to_owned());
        Ok(())
    }

    /// The connection is in the namespace of its baseline.
    pub(super) fn note_usual_namespace(&mut self, namespace: &Namespace) {
        let known = self.caches.settings();
        (known.catalog, known.schema) = (namespace.catalog.clone(), namespace.schema.clone());
    }
}
