//! A SQLite connection's settings.

use crate::dialect::{Database, Settings};
use crate::error::Result;

/// Those that belong to the connection, can be read back, and change what statements do.
const PRAGMAS: [&str; 14] = [
    "automatic_index",
    "cache_size",
    "count_changes",
    "foreign_keys",
    "full_column_names",
    "ignore_check_constraints",
    "legacy_alter_table",
    "query_only",
    "read_uncommitted",
    "recursive_triggers",
    "reverse_unordered_selects",
    "short_column_names",
    "synchronous",
    "trusted_schema",
];

pub(super) fn save(database: &mut dyn Database) -> Result<Settings> {
    let mut settings = Vec::new();
    for name in PRAGMAS {
        let value = database.first(&format!("PRAGMA {name}"), &[])?.get::<Option<i64>>(0)?;
        settings.extend(value.map(|value| (name.to_owned(), value.to_string())));
    }
    // This one can be read only by its effect.
    let exact: i64 = database.first("SELECT 'a' NOT LIKE 'A'", &[])?.get(0)?;
    settings.push(("case_sensitive_like".to_owned(), exact.to_string()));
    Ok(settings)
}

pub(super) fn restore(database: &mut dyn Database, saved: &Settings) -> Result<()> {
    let now = save(database)?;
    let mut changed = saved.iter().filter(|setting| !now.contains(setting));
    changed.try_for_each(|(name, value)| database.execute(&format!("PRAGMA {name} = {value}")))
}
