//! A PostgreSQL session's settings.

use super::grammar::PostgresGrammar;
use crate::dialect::transactions::words;
use crate::dialect::{Database, Settings, mentions};
use crate::error::Result;
use crate::sql::{Grammar, Part};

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

/// The name of such a setting has a dot, as in `set_config('app.tenant', ?, true)`.
pub(super) fn sets_only_own_values(part: &Part) -> bool {
    let all = Vec::from_iter(words(&part.text, PostgresGrammar.lexis()));
    let is_own = |rest: &[&str]| matches!(rest, ["(", name, ",", ..] if name.contains('.'));
    let mut calls = all.iter().enumerate().filter(|(_, word)| mentions(word, &["set_config"]));
    part.plain().is_some() && calls.all(|(at, _)| is_own(&all[at + 1..]))
}
