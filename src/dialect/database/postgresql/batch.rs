//! Batches on PostgreSQL: `unnest` for an insert of parameters, and one text for other writes.

use super::values;
use crate::dialect::batch::{
    BatchPlan, BatchStatement, Counts, Joining, MarkerInsert, Means, Transposition, has,
};
use crate::dialect::{Cast, Database, Row};
use crate::error::Result;
use crate::rows::Argument;
use crate::sql::{Lexis, quote_literal};
use crate::types::{ValueRef, text, write_quoted};

/// Of a table and its partitions: whether they are ordinary, whether a new row can depend on
/// those before it, and whether a foreign key points at them.
const TABLE: &str = "WITH RECURSIVE family(id) AS (SELECT CAST(to_regclass(?) AS oid) UNION \
       SELECT inhrelid FROM pg_catalog.pg_inherits JOIN family ON inhparent = id) \
     SELECT bool_and(relkind IN ('r', 'p') AND NOT relhasrules AND NOT EXISTS ( \
         SELECT FROM pg_catalog.pg_trigger WHERE tgrelid = id AND NOT tgisinternal)), \
       bool_or(relrowsecurity OR EXISTS (SELECT FROM pg_catalog.pg_constraint \
           WHERE conrelid = id AND contype = 'f' \
           AND (relispartition OR confrelid IN (SELECT id FROM family))) \
         OR EXISTS (SELECT FROM pg_catalog.pg_depend own \
           JOIN pg_catalog.pg_depend used ON used.classid = own.classid AND used.objid = own.objid \
           JOIN pg_catalog.pg_proc p ON p.oid = used.refobjid \
           WHERE own.refclassid = c.tableoid AND own.refobjid = id AND own.deptype = 'a' \
           AND used.refclassid = p.tableoid AND p.probin IS NULL)), \
       bool_or(EXISTS (SELECT FROM pg_catalog.pg_trigger t \
         JOIN pg_catalog.pg_constraint k ON k.oid = t.tgconstraint \
         WHERE tgrelid = id AND confrelid = id)) \
     FROM family JOIN pg_catalog.pg_class c ON c.oid = id";

/// Each column's type without its length: a cast to that would cut what an assignment refuses.
const COLUMNS: &str = "SELECT attname::text, format_type(atttypid, -1), typarray <> 0 AND typdelim = ',', \
       typcategory = 'A' AND typtype = 'b' \
     FROM pg_catalog.pg_attribute JOIN pg_catalog.pg_type t ON t.oid = atttypid \
     WHERE attrelid = to_regclass(?) AND attnum > 0 AND NOT attisdropped ORDER BY attnum";

/// A cascade or a function can reach any table.
const DEFERRED: &str = "SELECT EXISTS (SELECT FROM pg_catalog.pg_trigger WHERE tginitdeferred)";

/// A constraint that is checked at once fares as at the commit of its own entry, or fails and is
/// run again so. A deferred trigger of the user's could do something else.
const SHARE: &str = "SET CONSTRAINTS ALL IMMEDIATE; \
     SELECT NOT EXISTS (SELECT FROM pg_catalog.pg_trigger WHERE tginitdeferred AND NOT tgisinternal)";

/// If the first statement counted no row, the driver would say that it has no results.
static TEXTS: Joining = Joining { head: "SELECT 1;", ending: "\n;", tail: "", progress: None };

/// The driver makes one text of an array, with the values written in it.
pub(super) fn plan_apart(statement: &BatchStatement<'_>) -> Option<BatchPlan> {
    let means = match statement.part.markers.is_empty() {
        true => Means::Joined(&TEXTS),
        false => statement.parameter_arrays.then_some(Means::Arrays(Counts::Results))?,
    };
    Some(BatchPlan::in_one_step(means))
}

pub(super) fn share_transaction(database: &mut dyn Database) -> Result<bool> {
    first_cell(database.query_each(SHARE)?.first())
}

pub(super) fn plan(
    database: &mut dyn Database,
    statement: &BatchStatement<'_>,
) -> Result<Option<BatchPlan>> {
    let name = &statement.table.sql;
    // With the prefix, a backslash means the same in every session.
    let escaping = Lexis { backslash_escapes: true, ..statement.grammar.lexis() };
    let literal = format!("E{}", quote_literal(name, escaping)?);
    let [table, columns] = [TABLE, COLUMNS].map(|query| query.replace('?', &literal));
    let insert = statement.marker_insert();
    let only_adds = insert.as_ref().is_some_and(MarkerInsert::is_plain);
    let deferred = if statement.auto_commit { DEFERRED } else { "SELECT false" };
    let answers = database.query_each(&format!(
        "LOCK TABLE ONLY {name} IN ROW EXCLUSIVE MODE; {table}; {columns}; {deferred}"
    ))?;
    let [table, columns, deferred] = &answers[..] else { return Ok(None) };
    let Some(row) = table.first().filter(|it| matches!(it.get(0), Ok(true))) else {
        return Ok(None);
    };
    let (rows_interact, referenced): (bool, bool) = (row.get(1)?, row.get(2)?);
    if first_cell(Some(deferred))? && (rows_interact || !only_adds) {
        return Ok(None);
    }
    let insert =
        insert.filter(|it| !rows_interact && (only_adds || !referenced && always_writes(it)));
    Ok(match insert.map(|insert| Unnest::new(columns, statement, &insert)).transpose()?.flatten() {
        Some(unnest) => Some(BatchPlan::in_one_step(Means::Columns(Box::new(unnest)))),
        None if statement.part.is_returning() => Some(BatchPlan::new(Means::Loop)),
        None => None,
    })
}

fn first_cell(rows: Option<&Vec<Row>>) -> Result<bool> {
    rows.and_then(|rows| rows.first()).map_or(Ok(false), |row| row.get(0))
}

/// An upsert that writes one row for each entry. The server refuses to write one row twice.
fn always_writes(insert: &MarkerInsert<'_>) -> bool {
    let action = insert.clauses.iter().position(|word| word == "DO");
    action.is_some_and(|at| !has(&insert.clauses[at..], &["NOTHING", "WHERE", "("]))
}

struct Unnest {
    head: String,
    /// For each marker, how to read untyped text as its column's type.
    untyped: Vec<String>,
    tail: String,
}

impl Unnest {
    fn new(
        columns: &[Row],
        statement: &BatchStatement<'_>,
        insert: &MarkerInsert<'_>,
    ) -> Result<Option<Self>> {
        let mut untyped = Vec::new();
        for index in 0..statement.part.markers.len() {
            let column = match insert.columns.get(index) {
                None => columns.get(index),
                Some(name) => {
                    let folded = name.text.to_ascii_lowercase();
                    let wanted = if name.quoted { &name.text } else { &folded };
                    columns.iter().find(|it| it.get::<&str>(0).is_ok_and(|name| name == wanted))
                }
            };
            let Some(column) = column else { return Ok(None) };
            let type_name: &str = column.get(1)?;
            untyped.push(match (column.get(2)?, column.get(3)?) {
                (true, _) => elements(type_name),
                // An array of arrays would be unnested to its elements.
                (_, true) => format!("CAST({} AS {type_name})", elements("text")),
                _ => return Ok(None),
            });
        }
        let before_values = insert.head.trim_end();
        let keyword = before_values.len().saturating_sub("VALUES".len());
        Ok(before_values
            .split_at_checked(keyword)
            .filter(|(_, keyword)| keyword.eq_ignore_ascii_case("VALUES"))
            // The word could be the end of a comment.
            .filter(|(head, _)| !head.contains("--"))
            .map(|(head, _)| Self { head: head.into(), untyped, tail: insert.tail.into() }))
    }
}

/// In a select list, several of these advance in step.
fn elements(type_name: &str) -> String {
    format!("pg_catalog.unnest(CAST(? AS {type_name}[]))")
}

impl Transposition for Unnest {
    fn statement(&self, samples: &[Argument<'_>]) -> String {
        let column = |(sample, untyped): (&Argument<'_>, &String)| match values::cast(*sample) {
            Cast::To(type_name) if type_name.ends_with("[]") => {
                format!("CAST({} AS {type_name})", elements("text"))
            }
            Cast::To(type_name) => elements(type_name),
            _ => untyped.clone(),
        };
        let columns: Vec<_> = samples.iter().zip(&self.untyped).map(column).collect();
        format!("{} SELECT {}{}", self.head, columns.join(", "), self.tail)
    }

    fn write_column(&self, values: &[Argument<'_>], step: usize, out: &mut String) {
        out.push('{');
        for argument in values.iter().step_by(step) {
            match argument.value {
                ValueRef::Text(text) => write_quoted(out, text),
                ValueRef::Json(json) => write_quoted(out, json.as_str()),
                ValueRef::RowId(id) => write_quoted(out, &id.to_string()),
                ValueRef::Bytes(_) => {
                    out.push_str("\\\\x");
                    text::write_value(out, argument.value);
                }
                ValueRef::Array(_) | ValueRef::Struct(_) => {
                    write_quoted(out, &argument.value.to_string());
                }
                // No other text has a quote, a comma or a brace.
                value => text::write_value(out, value),
            }
            out.push(',');
        }
        out.pop();
        out.push('}');
    }
}
