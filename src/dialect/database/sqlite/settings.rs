//! A SQLite connection's settings.

use crate::dialect::{Database, Settings};
use crate::error::Result;

/// Those that belong to the connection, can be read back, and change what statements do.
const PRAGMAS: [&str; 16] = [
    "automatic_index",
    "cache_size",
    "count_changes",
    "foreign_keys",
    "full_column_names",
    "ignore_check_constraints",
    "journal_mode",
    "legacy_alter_table",
    "locking_mode",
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
        let value = database.first(&format!("PRAGMA {name}"), &[])?.get::<Option<String>>(0)?;
        settings.extend(value.map(|value| (name.to_owned(), value)));
    }
    // This one can be read only by its effect.
    let exact: i64 = database.first("SELECT 'a' NOT LIKE 'A'", &[])?.get(0)?;
    settings.push(("case_sensitive_like".to_owned(), exact.to_string()));
    Ok(settings)
}

pub(super) fn restore(database: &mut dyn Database, saved: &Settings) -> Result<()> {
    let now = save(database)?;
    for ((name, value), (_, found)) in saved.iter().zip(&now).filter(|(saved, now)| saved != now) {
        // WAL belongs to the file, and is meant to last. Without a journal a rollback can fail.
        if name == "journal_mode" && found != "off" && [value, found].iter().any(|it| *it == "wal")
        {
            continue;
        }
        database.execute(&format!("PRAGMA {name} = {value}"))?;
        if name == "locking_mode" {
            // An exclusive lock is given up only by the next read.
            database.first("PRAGMA schema_version", &[])?;
        }
    }
    Ok(())
}
