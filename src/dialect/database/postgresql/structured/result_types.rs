//! Finds the types of a result's columns, which the driver knows and does not tell.
//!
//! Each question has a marker, so that it is prepared and the driver undoes it alone if it fails.

use super::list;
use crate::dialect::database::postgresql::calls::folded;
use crate::dialect::database::postgresql::grammar::PostgresGrammar;
use crate::dialect::{Database, Row, TypeId};
use crate::error::Result;
use crate::rows::{Column, Origin};
use crate::sql::{self, Call, Lexis, ParseOptions, TokenKind, quote_identifier};

const QUERIES: [&str; 3] = ["SELECT", "VALUES", "TABLE"];
const WRITES: [&str; 4] = ["INSERT", "UPDATE", "DELETE", "MERGE"];

pub(super) fn of_statement(
    database: &mut dyn Database,
    sql: &str,
    lexis: Lexis,
    columns: &[Column],
) -> Result<Vec<TypeId>> {
    let statement = Statement::read(sql, lexis)?;
    if statement.verb == "CALL" {
        let options = ParseOptions { lexis, escapes: false, parameters: true };
        let call = sql::parse(sql, &PostgresGrammar, options)?.parts.pop().and_then(|it| it.call);
        return call.map_or(Ok(Vec::new()), |call| of_procedure(database, &call, columns));
    }
    let Some(start) = statement.main else { return Ok(Vec::new()) };
    // A label finds its column even if the table has gained or lost others since.
    let mut names: Vec<_> =
        columns.iter().map(|it| quote_identifier(&it.label, '"')).collect::<Result<_>>()?;
    let mut aliases = String::new();
    if (1..names.len()).any(|index| names[..index].contains(&names[index])) {
        names = (0..names.len()).map(|index| format!("c{index}")).collect();
        aliases = format!("({})", names.join(", "));
    }
    let each = |write: fn(&String) -> String| Vec::from_iter(names.iter().map(write)).join(", ");
    if !statement.writes {
        // The join is known to be empty, so its right side never runs.
        let (types, query) = (each(|name| format!("pg_typeof(q.{name})")), statement.text);
        return ids(database.query(
            &format!(
                "SELECT unnest(ARRAY[{types}])::oid::int8 FROM (SELECT CAST(? AS text)) one \
                 LEFT JOIN (SELECT * FROM ({query}\n) whole LIMIT 0) q {aliases} ON false"
            ),
            &[""],
        )?);
    }
    // A write runs even if nothing reads it, so this one is only planned. The plan shows each
    // column as `NULL::type`, and again as an array, whose elements keep their domain.
    let (with, main) = statement.text.split_at(start);
    let with = if statement.verb == "WITH" { format!("{with},") } else { "WITH".into() };
    let nulls = each(|name| {
        format!("CASE WHEN false THEN q.{name} END, CASE WHEN false THEN ARRAY[q.{name}] END")
    });
    let explain = format!(
        "EXPLAIN (VERBOSE, FORMAT JSON) {with} odbridge_result {aliases} AS ({main}\n) \
         SELECT {nulls} FROM odbridge_result q WHERE CAST(? AS boolean)"
    );
    const IN_PLAN: &str = "WITH shown AS (SELECT to_regtype(substr(item, 7))::oid AS id, place \
           FROM json_array_elements_text(CAST(? AS json) #> '{0,Plan,Output}') \
           WITH ORDINALITY u (item, place)) \
         SELECT coalesce(d.oid, plain.id)::int8 FROM shown plain \
         JOIN shown listed ON listed.place = plain.place + 1 AND plain.place % 2 = 1 \
         LEFT JOIN pg_catalog.pg_type d \
           ON d.typarray = listed.id AND listed.id <> plain.id AND d.typtype = 'd' \
         ORDER BY plain.place";
    let plan = database.first(&explain, &["false"])?;
    ids(database.query(IN_PLAN, &[plan.get(0)?])?)
}

fn ids(rows: Vec<Row>) -> Result<Vec<TypeId>> {
    rows.iter().map(|row| row.get(0).map(Option::unwrap_or_default)).collect()
}

#[derive(Default)]
struct Statement {
    /// With NULL for each marker, and without the declaration of a cursor for it.
    text: String,
    verb: String,
    /// Where the query or write starts, after any WITH list; `None` if it is neither.
    main: Option<usize>,
    writes: bool,
}

impl Statement {
    fn read(sql: &str, lexis: Lexis) -> Result<Self> {
        let (mut found, mut depth, mut previous) = (Self::default(), 0, "");
        for token in sql::tokens(sql, lexis) {
            let token = token?;
            let text = &sql[token.range];
            if matches!(token.kind, TokenKind::Space | TokenKind::Comment | TokenKind::Hint) {
                found.text.push_str(text);
                continue;
            }
            let is = |words: &[&str]| words.iter().any(|word| word.eq_ignore_ascii_case(text));
            if found.verb == "DECLARE" && is(&["FOR"]) {
                (found, previous) = (Self::default(), "");
                continue;
            }
            if previous.is_empty() {
                found.verb = text.to_ascii_uppercase();
            }
            let after_list = found.verb == "WITH" && depth == 0 && previous == ")";
            let opens = is(&QUERIES) || is(&WRITES) || text == "(";
            if found.main.is_none() && opens && (previous.is_empty() || after_list) {
                found.main = Some(found.text.len());
            }
            found.writes |= is(&WRITES) && matches!(previous, "" | "(" | ")");
            depth += i32::from(text == "(") - i32::from(text == ")");
            found.text.push_str(if token.kind == TokenKind::Marker { " NULL " } else { text });
            previous = text;
        }
        Ok(found)
    }
}

/// The types of the OUT parameters, where all the overloads that fit the columns agree.
fn of_procedure(
    database: &mut dyn Database,
    call: &Call,
    columns: &[Column],
) -> Result<Vec<TypeId>> {
    const OUTPUTS: &str = "WITH wanted AS (SELECT CAST(? AS name) AS name, CAST(? AS text) AS schema, \
             CAST(? AS text[]) AS labels), \
           outputs AS (SELECT p.oid, u.type, u.name, \
               row_number() OVER (PARTITION BY p.oid ORDER BY u.place) AS place \
             FROM wanted, pg_catalog.pg_proc p, unnest(proallargtypes, proargmodes, proargnames) \
               WITH ORDINALITY u (type, mode, name, place) \
             WHERE prokind = 'p' AND proname = wanted.name AND u.mode IN ('o', 'b') \
             AND CASE wanted.schema WHEN '' THEN pg_function_is_visible(p.oid) \
               WHEN 'pg_temp' THEN pronamespace = pg_my_temp_schema() \
               ELSE pronamespace = to_regnamespace(quote_ident(wanted.schema)) END) \
         SELECT CASE count(DISTINCT type) WHEN 1 THEN min(type::int8) END FROM outputs \
         WHERE oid IN (SELECT oid FROM outputs, wanted GROUP BY oid, labels \
           HAVING count(*) = cardinality(labels) \
           AND bool_and(coalesce(outputs.name, '') IN ('', labels[place]))) \
         GROUP BY place ORDER BY place";
    let mut names = call.routine.parts.iter().rev().map(folded);
    let (name, schema) = (names.next().unwrap_or_default(), names.next().unwrap_or_default());
    let labels = list(&Vec::from_iter(columns.iter().map(|column| &column.label)))?;
    ids(database.query(OUTPUTS, &[&name, &schema, &labels])?)
}

pub(super) fn of_origins(database: &mut dyn Database, origins: &[Origin]) -> Result<Vec<TypeId>> {
    const DECLARED: &str = "SELECT (SELECT atttypid::int8 FROM pg_catalog.pg_attribute \
           JOIN pg_catalog.pg_class c ON c.oid = attrelid \
           JOIN pg_catalog.pg_namespace n ON n.oid = relnamespace \
           WHERE nspname = u.owner AND relname = u.class AND attname = u.name) \
         FROM unnest(CAST(? AS name[]), CAST(? AS name[]), CAST(? AS name[])) \
           WITH ORDINALITY u (owner, class, name, place) ORDER BY place";
    let all = |field: fn(&Origin) -> &str| list(&Vec::from_iter(origins.iter().map(field)));
    let (schemas, tables) = (all(|it| &it.schema)?, all(|it| &it.table)?);
    ids(database.query(DECLARED, &[&schemas, &tables, &all(|it| &it.name)?])?)
}
