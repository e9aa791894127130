//! Batches on MariaDB: the bulk command for a plain insert, and a block for other writes.

use crate::dialect::Database;
use crate::dialect::batch::{BatchPlan, BatchStatement, Counts, Means, Repetition, has, repeat};
use crate::error::Result;
use crate::sql::WriteKind;

const MARKERS: usize = 4_096;
const BLOCK_ENTRIES: usize = 64;

/// The words before a parenthesis that are sure not to call a stored function.
const HARMLESS: &[&str] = &[
    "AND", "CAST", "COALESCE", "CONCAT", "GREATEST", "IF", "IFNULL", "IN", "LEAST", "LOWER", "NOT",
    "NOW", "NULLIF", "OR", "UPPER", "VALUE", "VALUES", "WHERE", "=", ",", "(", "+", "-", "*", "/",
];

pub(super) fn plan(
    database: &mut dyn Database,
    statement: &BatchStatement<'_>,
) -> Result<Option<BatchPlan>> {
    let (part, table) = (statement.part, statement.table);
    let insert = statement.marker_insert().filter(|insert| insert.is_plain());
    if insert.is_none() && !touches_only_its_table(statement) {
        return Ok(None);
    }
    // Unlike the information schema, this sees temporary tables.
    let created = database.first(&format!("SHOW CREATE TABLE {}", table.sql), &[])?;
    let definition: &str = created.get(1)?;
    let mut engines = definition.split("\n) ENGINE=").skip(1);
    if !engines.next().is_some_and(|it| it.starts_with("InnoDB")) || engines.next().is_some() {
        return Ok(None);
    }
    let names: Vec<&str> = table.parts.iter().rev().take(2).map(|name| &*name.text).collect();
    let schema = if names.len() == 2 { "?" } else { "DATABASE()" };
    let sql = format!(
        "SELECT COUNT(*), @@sql_mode LIKE '%STRICT%', @@max_allowed_packet, \
           VERSION() LIKE '%MariaDB%' AND @@sql_mode NOT LIKE '%ORACLE%' \
         FROM information_schema.TRIGGERS \
         WHERE EVENT_OBJECT_TABLE = ? AND EVENT_OBJECT_SCHEMA = {schema}"
    );
    let server = database.first(&sql, &names)?;
    if server.get::<i64>(0)? > 0 {
        return Ok(None);
    }
    let (strict, native): (bool, bool) = (server.get(1)?, server.get(3)?);
    let width = part.markers.len();
    let inserts = part.write().is_some_and(|write| write.kind == WriteKind::Insert);
    let numbered = inserts && definition.contains("AUTO_INCREMENT");
    // The bulk command returns no rows, and reserves more numbers than it uses.
    let bulk = native && statement.parameter_arrays && !part.is_returning() && !numbered;
    let means = match insert {
        // Without strict mode, only a lone row is refused for a NULL.
        Some(_) if strict && bulk => Means::Arrays(Counts::Total),
        Some(insert) if strict => insert.tuples("", width, MARKERS, Counts::Total),
        _ if native && !part.is_returning() => repeat(block(part.text.len(), width)),
        _ => Means::Loop,
    };
    let plan = BatchPlan::new(means);
    Ok(Some(BatchPlan {
        // A longer packet would end the connection.
        bytes: plan.bytes.min(usize::try_from(server.get::<i64>(2)? / 4).unwrap_or(0)),
        // For LAST_INSERT_ID().
        last_alone: numbered,
        ..plan
    }))
}

/// The bulk command gives only a total, but a block can note each statement's count.
fn block(length: usize, width: usize) -> Repetition {
    const NOTE: &str = "; SET odbridge_counts = CONCAT(odbridge_counts, ROW_COUNT(), ' '); ";
    Repetition {
        head: "BEGIN NOT ATOMIC DECLARE odbridge_counts VARCHAR(2000) CHARSET ascii DEFAULT ''; "
            .into(),
        item: 0..length,
        separator: NOTE,
        tail: format!("{NOTE}SELECT odbridge_counts; END"),
        entries: BLOCK_ENTRIES.min(MARKERS / width).min((1 << 16) / length),
        counts: Counts::Listed,
    }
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
