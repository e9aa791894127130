//! A PostgreSQL session's settings.

use crate::dialect::{Database, Settings};
use crate::error::Result;

/// A block that resets everything, and sets again what the session has set so far. The server
/// quotes the values. `RESET ALL` leaves the two users alone.
const RESTORING_BLOCK: &str = "SELECT format('DO %L', 'BEGIN RESET ALL; ' \
       || string_agg(format('PERFORM set_config(%L, %L, false); ', name, current_setting(name)), '' \
            ORDER BY rank) || 'END') \
     FROM (VALUES ('session_authorization', 1), ('role', 3) UNION ALL \
       SELECT name, 2 FROM pg_catalog.pg_settings \
       WHERE source = 'session' AND name NOT LIKE 'transaction%') AS settings (name, rank)";

pub(super) fn save(database: &mut dyn Database) -> Result<Settings> {
    Ok(vec![("all".into(), database.first(RESTORING_BLOCK, &[])?.get(0)?)])
}

pub(super) fn restore(database: &mut dyn Database, saved: &Settings) -> Result<()> {
    saved.iter().try_for_each(|(_, block)| database.execute(block))
}
