//! Saving a connection's settings, so that its next user finds them as they were.

use super::{Database, Dialect};
use crate::error::Result;
use crate::sql::{Hint, Part};

/// Names and values, which only the dialect that saved them understands.
pub(crate) type Settings = Vec<(String, String)>;

/// Where a connection looks for the tables that SQL does not qualify.
#[derive(Clone)]
pub(crate) struct Namespace {
    /// The names for which `set_catalog` and `set_schema` would change nothing, where there are such.
    pub catalog: Option<String>,
    pub schema: Option<String>,
    /// One statement that undoes those two.
    pub restoring_sql: String,
}

/// Statements that only look, or are about transactions, set nothing that outlasts one.
pub(super) fn may_change(part: &Part) -> bool {
    const HARMLESS: [&str; 7] = ["ROLLBACK", "COMMIT", "LOCK", "XA", "NOTIFY", "SELECT", "EXPLAIN"];
    matches!(part.hint(), Some(Hint::Unknown)) && !HARMLESS.contains(&&*part.verb)
}

/// The settings that JDBC itself knows.
pub(super) fn save(dialect: &(impl Dialect + ?Sized), database: &mut dyn Database) -> Settings {
    // A driver may have neither.
    let isolation = dialect.isolation(database).ok().map(|level| ("isolation", level.to_string()));
    let catalog = dialect.catalog(database).ok().flatten().map(|name| ("catalog", name));
    let schema = dialect.schema(database).ok().flatten().map(|name| ("schema", name));
    isolation
        .into_iter()
        .chain(catalog)
        .chain(schema)
        .map(|(name, value)| (name.to_owned(), value))
        .collect()
}

/// Leaves alone any setting that the dialect has added to those of [`save`].
pub(super) fn restore(
    dialect: &(impl Dialect + ?Sized),
    database: &mut dyn Database,
    saved: &Settings,
) -> Result<()> {
    let now = save(dialect, database);
    for (name, value) in saved.iter().filter(|setting| !now.contains(setting)) {
        match (name.as_str(), value.parse()) {
            ("isolation", Ok(level)) => dialect.set_isolation(database, level)?,
            ("catalog", _) => dialect.set_catalog(database, value)?,
            ("schema", _) => dialect.set_schema(database, value)?,
            _ => {}
        }
    }
    Ok(())
}

pub(super) fn find<'a>(saved: &'a Settings, name: &str) -> Option<&'a str> {
    saved.iter().find(|setting| setting.0 == name).map(|setting| setting.1.as_str())
}
