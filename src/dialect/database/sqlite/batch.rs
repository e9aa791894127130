//! Batches on SQLite: multi-row VALUES for a plain insert, and one commit for many entries.

use crate::dialect::Database;
use crate::dialect::batch::{BatchPlan, BatchStatement, Counts, Means};
use crate::error::Result;
use crate::sql::quote_identifier;

/// The limit of SQLite before 3.32.
const MARKERS: usize = 999;
/// More are no faster.
const TUPLES: usize = 128;
/// The driver keeps the plan of what it takes for a query, and parses anything else each time.
const KEEP_PLAN: &str = "WITH odbridge_rows AS (SELECT 1) ";

pub(super) fn plan(
    database: &mut dyn Database,
    statement: &BatchStatement<'_>,
) -> Result<Option<BatchPlan>> {
    let insert = statement.marker_insert().filter(|insert| insert.is_plain());
    if insert.is_none() && !statement.auto_commit {
        return Ok(None);
    }
    let catalog = catalog(database)?;
    if let Some(insert) = insert
        && takes_rows_alike(database, &catalog, statement)?
    {
        let (prefix, counts) = match statement.part.is_returning() {
            true => ("", Counts::Total),
            false => (KEEP_PLAN, Counts::Implied),
        };
        let means =
            insert.tuples(prefix, TUPLES.min(MARKERS / statement.part.markers.len()), counts);
        return Ok(Some(BatchPlan::new(means)));
    }
    let deferred = format!("SELECT count(*) FROM ({catalog}) WHERE sql LIKE '%DEFERRED%'");
    let shares = statement.auto_commit && database.first(&deferred, &[])?.get::<i64>(0)? == 0;
    Ok(shares.then(|| BatchPlan::new(Means::Loop)))
}

/// A query for the objects of all attached databases.
pub(super) fn catalog(database: &mut dyn Database) -> Result<String> {
    let mut queries = Vec::new();
    for row in database.query("PRAGMA database_list", &[])? {
        let schema = quote_identifier(row.get(1)?, '"')?;
        queries.push(format!("SELECT type, tbl_name, sql FROM {schema}.sqlite_master"));
    }
    Ok(queries.join(" UNION ALL "))
}

/// Whether each table of this name is ordinary, and adds each row whatever the others are.
fn takes_rows_alike(
    database: &mut dyn Database,
    catalog: &str,
    statement: &BatchStatement<'_>,
) -> Result<bool> {
    let Some(name) = statement.table.parts.last() else { return Ok(false) };
    let sql = format!(
        "SELECT type, sql FROM ({catalog}) WHERE type <> 'index' AND tbl_name = ? COLLATE NOCASE"
    );
    let objects = database.query(&sql, &[&name.text])?;
    let is_own_name = |word: &str| {
        let quotes = ['"', '\'', '`', '[', ']'];
        word.replace(quotes, "").eq_ignore_ascii_case(&name.text.replace(quotes, ""))
    };
    for object in &objects {
        let Some(words) = statement.words(object.get(1)?) else { return Ok(false) };
        let special = words.windows(2).any(|pair| match (&*pair[0], &*pair[1]) {
            ("CREATE", "VIRTUAL") | ("ON", "CONFLICT") => true,
            ("REFERENCES", parent) => is_own_name(parent),
            _ => false,
        });
        if special || object.get::<&str>(0)? != "table" {
            return Ok(false);
        }
    }
    Ok(!objects.is_empty())
}
