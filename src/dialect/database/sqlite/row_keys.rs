//! The key by which a SQLite table's rows are found again.

use crate::dialect::{Database, RowKeys};
use crate::error::Result;
use crate::sql::{TableName, quote_identifier};
use crate::types::{Value, ValueRef, text};

/// A column may hold any type, and the driver gives only text. A literal keeps type and digits.
const AS_LITERAL: &str = "'=' || CASE WHEN typeof($) = 'real' THEN printf('%!.20e', $) \
     WHEN typeof($) = 'text' AND instr($, char(0)) THEN 'CUT' ELSE quote($) END";

/// A name is looked for among the temporary tables first, and then in the order of attachment.
const SCHEMA: &str = "SELECT d.name FROM pragma_database_list d \
     WHERE ? IN ('', lower(d.name)) AND EXISTS (SELECT 1 FROM pragma_table_xinfo(?, d.name)) \
     ORDER BY d.name <> 'temp', d.seq";

/// The names are parameters each time: joined from a table, the planner may not pass them on.
const COLUMNS: &str = "WITH c AS (SELECT * FROM pragma_table_xinfo(?, ?)), \
     u AS (SELECT l.name FROM pragma_index_list(?, ?) l \
       WHERE l.\"unique\" AND NOT l.partial AND NOT EXISTS (SELECT 1 FROM c WHERE pk > 0) \
         AND NOT EXISTS (SELECT 1 FROM pragma_index_info(l.name, ?) i \
           WHERE i.cid NOT IN (SELECT cid FROM c WHERE \"notnull\")) \
       ORDER BY l.seq DESC LIMIT 1) \
     SELECT name, pk > 0 OR cid IN (SELECT cid FROM pragma_index_info((SELECT name FROM u), ?)) \
     FROM c ORDER BY cid";

pub(super) fn find(database: &mut dyn Database, table: &TableName) -> Result<RowKeys> {
    let mut names = table.parts.iter().rev().map(|name| name.text.as_str());
    let (name, given) = (names.next().unwrap_or(""), names.next().unwrap_or(""));
    let found = database.first(SCHEMA, &[&given.to_ascii_lowercase(), name])?;
    let schema = found.get::<Option<&str>>(0)?.unwrap_or("main");
    let mut columns = Vec::new();
    for row in database.query(COLUMNS, &[name, schema, name, schema, schema, schema])? {
        columns.push((row.get(0)?, row.get::<bool>(1)?.then_some(AS_LITERAL)));
    }
    let table = format!("{}.{}", quote_identifier(schema, '"')?, quote_identifier(name, '"')?);
    Ok(RowKeys::new(table, columns))
}

/// The value that `AS_LITERAL` wrote.
pub(super) fn value(cell: ValueRef<'_>) -> Result<Value> {
    let written = cell.to_text()?;
    let literal = written.strip_prefix('=').unwrap_or(&written);
    Ok(if let Some(quoted) = literal.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\'')) {
        Value::Text(quoted.replace("''", "'"))
    } else if literal == "CUT" {
        // Cut at its NUL, the text could be another row's key. Binding this is refused instead.
        Value::Text("\0".into())
    } else if let Some(bytes) = text::parse_blob_literal(literal) {
        Value::Bytes(bytes)
    } else if let Ok(number) = literal.parse() {
        Value::Integer(number)
    } else {
        literal.parse().map_or(Value::Null, Value::Double)
    })
}
