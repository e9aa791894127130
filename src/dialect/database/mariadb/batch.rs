//! Batches on MariaDB: the bulk command for a plain insert, and a block for other writes.

use super::MariaDb;
use crate::dialect::batch::{BatchPlan, BatchStatement, Counts, Joining, Means, Progress, has};
use crate::dialect::{Database, Row, Transactions};
use crate::error::Result;
use crate::odbc::ARRAY_SETS;
use crate::sql::WriteKind;

const STATEMENT_TIMEOUT: i32 = 1969;
const MARKERS: usize = 16_384;
/// Each takes the server some 40 KB while the block runs.
const BLOCK_ENTRIES: usize = 512;
/// For a block's text, and as much for its values. Together they fit the smallest usual packet.
const BLOCK_BYTES: usize = 1 << 18;

/// The bulk command gives only a total, but a block can note each statement's count. A user
/// variable outlives the block's failure.
static BLOCK: Joining = Joining {
    head: "BEGIN NOT ATOMIC SET @odbridge_counts = ' '; ",
    ending: "\n; SET @odbridge_counts = CONCAT(@odbridge_counts, ROW_COUNT(), ' '); ",
    tail: "SELECT @odbridge_counts; SET @odbridge_counts = NULL; END",
    progress: Some(Progress {
        query: "SELECT @odbridge_counts LIMIT 1",
        reset: "SET @odbridge_counts = NULL",
        is_shared_limit: |error| error.vendor_code() == STATEMENT_TIMEOUT,
    }),
};

/// The words before a parenthesis that are sure not to call a stored function.
const HARMLESS: &[&str] = &[
    "AND", "CAST", "COALESCE", "CONCAT", "GREATEST", "IF", "IFNULL", "IN", "LEAST", "LOWER", "NOT",
    "NOW", "NULLIF", "OR", "UPPER", "VALUE", "VALUES", "WHERE", "=", ",", "(", "+", "-", "*", "/",
];

pub(super) fn plan_apart(statement: &BatchStatement<'_>) -> Option<BatchPlan> {
    let part = statement.part;
    // Under ANSI_QUOTES, the server might see the statement end elsewhere.
    let is_unclear = part.text.contains('\\') && part.text.contains('"');
    if is_unclear || MariaDb::MariaDb.must_follow_directly(&part) {
        return None;
    }
    let most = BLOCK_ENTRIES.min(MARKERS / part.markers.len().max(1));
    let entries = 2..=most.min(BLOCK_BYTES / part.text.len()).max(1);
    Some(BatchPlan { entries, bytes: BLOCK_BYTES, ..BatchPlan::new(Means::Joined(&BLOCK)) })
}

pub(super) fn plan(
    server: MariaDb,
    database: &mut dyn Database,
    statement: &BatchStatement<'_>,
) -> Result<Option<BatchPlan>> {
    let part = statement.part;
    let insert = statement.marker_insert().filter(|insert| insert.is_plain());
    // Where entries cannot stand in a block, they can at least share a transaction.
    let loops = server == MariaDb::MySql || part.is_returning();
    if insert.is_none() && !(loops && touches_only_its_table(statement)) {
        return Ok(None);
    }
    let (created, session) = look_at_table(server, database, statement)?;
    let definition: &str = created.get(1)?;
    let mut engines = definition.split("\n) ENGINE=").skip(1);
    let is_innodb = engines.next().is_some_and(|it| it.starts_with("InnoDB"));
    if !is_innodb || engines.next().is_some() || session.get::<i64>(0)? > 0 {
        return Ok(None);
    }
    let (strict, native): (bool, bool) = (session.get(1)?, session.get(3)?);
    let inserts = part.write().is_some_and(|write| write.kind == WriteKind::Insert);
    let numbered = inserts && definition.contains("AUTO_INCREMENT");
    // The bulk command returns no rows, and reserves more numbers than it uses.
    let bulk = native && statement.parameter_arrays && !part.is_returning() && !numbered;
    let means = match insert {
        // Without strict mode, only a lone row is refused for a NULL.
        Some(_) if strict && bulk => Means::Arrays(Counts::Total),
        Some(insert) if strict => {
            insert.tuples("", ARRAY_SETS.min(MARKERS / part.markers.len()), Counts::Total)
        }
        _ if loops => Means::Loop,
        _ => return Ok(None),
    };
    let most = if let Means::Repeat(tuples) = &means { tuples.entries } else { ARRAY_SETS };
    let plan = BatchPlan::in_one_step(means);
    Ok(Some(BatchPlan {
        // There the keys of a chunk may turn out to be unknown, once it has run.
        needs_savepoint: server == MariaDb::MySql,
        entries: 2..=most,
        // A longer packet would end the connection.
        bytes: plan.bytes.min(usize::try_from(session.get::<i64>(2)? / 4).unwrap_or(0)),
        // For LAST_INSERT_ID().
        last_alone: numbered,
        ..plan
    }))
}

/// The table's definition; and the number of its triggers, with the session's settings.
fn look_at_table(
    server: MariaDb,
    database: &mut dyn Database,
    statement: &BatchStatement<'_>,
) -> Result<(Row, Row)> {
    // Unlike the information schema, this sees temporary tables.
    let definition = format!("SHOW CREATE TABLE {}", statement.table.sql);
    // In hexadecimal, text means the same in every SQL mode.
    let mut names = statement
        .table
        .parts
        .iter()
        .rev()
        .map(|it| format!("_utf8mb4 X'{}'", hex::encode(&it.text)));
    let (table, schema) = (names.next().unwrap_or_default(), names.next());
    let session = format!(
        "SELECT COUNT(*), @@sql_mode LIKE '%STRICT%', @@max_allowed_packet, \
           VERSION() LIKE '%MariaDB%' AND @@sql_mode NOT LIKE '%ORACLE%' \
         FROM information_schema.TRIGGERS \
         WHERE EVENT_OBJECT_TABLE = {table} AND EVENT_OBJECT_SCHEMA = {}",
        schema.as_deref().unwrap_or("DATABASE()")
    );
    if server == MariaDb::MySql {
        return Ok((database.first(&definition, &[])?, database.first(&session, &[])?));
    }
    let answers = database.query_each(&format!("BEGIN NOT ATOMIC {definition}; {session}; END"))?;
    let mut rows = answers.into_iter().flatten();
    Ok((rows.next().unwrap_or_default(), rows.next().unwrap_or_default()))
}

/// Other tables, variables, sequences and stored functions may keep what a rollback should undo.
fn touches_only_its_table(statement: &BatchStatement<'_>) -> bool {
    let (Some(words), Some(name)) =
        (statement.words(&statement.part.text), statement.words(&statement.table.sql))
    else {
        return false;
    };
    let Some(start) = words.windows(name.len()).position(|found| found == name) else {
        return false;
    };
    let rest = &words[start + name.len()..];
    let alone = rest
        .first()
        .is_some_and(|word| matches!(word.as_str(), "SET" | "WHERE" | "VALUES" | "VALUE" | "("));
    let calls = rest.windows(2).any(|pair| pair[1] == "(" && !HARMLESS.contains(&&*pair[0]));
    alone && !calls && !has(&words, &["SELECT", "@", "NEXT", "DELAYED"])
}
