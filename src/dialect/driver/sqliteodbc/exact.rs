//! Doubles, which SQLite prints for the driver with 15 digits.

use crate::dialect::exact::{ExactReads, Wrapper, numbered_names, quoted_label};
use crate::dialect::transactions::{is_any, words};
use crate::dialect::{DOUBLE_MARK, Reading};
use crate::error::{Result, SqlError};
use crate::rows::{Column, Columns};
use crate::sql::{Builder, Lexis, Plain, TokenKind, quote_identifier, tokens, unquote};

/// It holds what keeps a `WITH` that is used twice from being stored.
pub(super) struct ExactDoubles(&'static str);

/// The mark, and the longest double that the format gives.
const ROOM: usize = 40;
/// The most columns of a result, as SQLite is usually built.
const WIDEST: usize = 2_000;
/// Without it a subquery is merged, and each mention computes a value anew.
const FENCE: &str = " LIMIT -1 OFFSET 0";

impl ExactDoubles {
    /// Before 3.35, SQLite stores none.
    pub fn for_version(version: &str) -> &'static Self {
        let minor = version.strip_prefix("3.").and_then(|it| it.split('.').next()?.parse().ok());
        if minor.is_some_and(|it: u32| it < 35) { &Self("") } else { &Self("NOT MATERIALIZED ") }
    }

    /// A compound query is described by its first branch, which here never runs.
    fn query(&self, query: Plain<'_>, columns: &Columns, lexis: Lexis) -> Result<Wrapper> {
        let names = numbered_names(columns.list.len());
        let (mut described, mut items) = (Vec::new(), Vec::new());
        for (column, name) in columns.list.iter().zip(&names) {
            described.push(format!("{name} AS {}", quoted_label(column)?));
            items.push(spell(name));
        }
        let first_branch = query.query().and_then(|it| it.first_branch);
        let source = if first_branch.is_some() { "odbridge_rows" } else { "odbridge_exact" };
        let rows = if reads_stored_columns(query, columns, lexis) {
            source.to_owned()
        } else {
            let passed = Vec::from_iter(names.iter().map(|name| format!("{name} AS {name}")));
            format!("(SELECT {} FROM {source}{FENCE})", passed.join(", "))
        };
        let heading = format!("({}) AS {}(", names.join(", "), self.0);
        let before = format!("WITH odbridge_exact{heading}");
        let after = format!(
            ") SELECT {} FROM odbridge_exact WHERE 0 UNION ALL SELECT {} FROM {rows}",
            described.join(", "),
            items.join(", ")
        );
        let described_at = (0..names.len()).collect();
        // The session asks for the schema's version before it uses the wrapper of a `*` again.
        let Some(start) = first_branch else {
            return Ok(Wrapper::round(query, (before, after), described_at, true));
        };
        // In a subquery, SQLite 3.40 gives every branch the affinity of the first, and a REAL one
        // rounds large integers. So the rows come from a copy whose first branch has none.
        let (mut sql, end) = (Builder::default(), query.text.len());
        sql.push(&before).copy(query, 0..end).push(&format!("), {source}{heading}"));
        let empty = format!(" SELECT {} WHERE 0 UNION ALL ", vec!["NULL"; names.len()].join(", "));
        sql.copy(query, 0..start).push(&empty).copy(query, start..end).push(&after);
        Ok(Wrapper {
            part: sql.finish_as(query, "SELECT"),
            around: None,
            described_at,
            lasting: true,
        })
    }
}

/// Whether each column is one of a table that the query names, and so the same at each mention.
fn reads_stored_columns(query: Plain<'_>, columns: &Columns, lexis: Lexis) -> bool {
    let names = Vec::from_iter(words(&query.text, lexis).map(|word| match word.as_bytes() {
        [b'"' | b'`' | b'[', ..] => unquote(word),
        _ => word.to_owned(),
    }));
    let is_named = |table: &str| !table.is_empty() && names.iter().any(|it| is_any(it, &[table]));
    names.iter().filter(|word| is_any(word, &["SELECT"])).count() == 1
        && columns.origins.get().is_some_and(|all| all.iter().all(|it| is_named(&it.table)))
}

/// Any column can hold a double, if only through a view. `typeof` does not load a long value, as a
/// comparison would. With fewer digits, SQLite's printing misses some doubles.
fn spell(name: &str) -> String {
    let mark = DOUBLE_MARK.as_str();
    format!("CASE typeof({name}) WHEN 'real' THEN printf('{mark}%!.21g', {name}) ELSE {name} END")
}

/// A write cannot stand in a query, but each of its items can. The user's own follow them, to be
/// described.
fn write(write: Plain<'_>, columns: &[Column], lexis: Lexis) -> Result<Option<Wrapper>> {
    let (items, count) = (write.returned_items(lexis), columns.len());
    let stars = items.iter().filter(|item| &write.text[(*item).clone()] == "*").count();
    let star_width = (count + stars).saturating_sub(items.len()).checked_div(stars).unwrap_or(0);
    let fits = items.len() - stars + stars * star_width == count && 2 * count <= WIDEST;
    let Some(first) = items.first().filter(|_| fits) else { return Ok(None) };
    let (mut sql, mut columns) = (Builder::default(), columns.iter());
    sql.copy(write, 0..first.start).push(" ");
    for item in &items {
        let text = &write.text[item.clone()];
        for column in columns.by_ref().take(if text == "*" { star_width } else { 1 }) {
            // Here SQLite 3.40 gives a column the affinity of its table's first, which a plus drops.
            let plus = if text == "*" || is_column(text, lexis) { "+" } else { "" };
            sql.push("(WITH odbridge_exact(odbridge_1) AS (SELECT ").push(plus);
            match text {
                "*" => sql.push(&strict_name(&column.label)?),
                _ => sql.copy(write, item.clone()),
            };
            sql.push(&format!(
                ") SELECT {} FROM (SELECT odbridge_1 AS odbridge_1 FROM odbridge_exact{FENCE})), ",
                spell("odbridge_1")
            ));
        }
    }
    sql.copy(write, first.start..write.text.len());
    let (part, described_at) = (sql.finish_as(write, &write.verb), (count..2 * count).collect());
    Ok(Some(Wrapper { part, around: None, described_at, lasting: stars == 0 }))
}

/// Whether an item is a name, with any table before it and any label after it.
fn is_column(item: &str, lexis: Lexis) -> bool {
    use TokenKind::{Comment, QuotedName, Space, Word};
    let is_label = |word: &&str| is_any(word, &["AS"]);
    let count =
        words(item, lexis).take_while(|word| !is_label(word)).filter(|it| *it != ".").count();
    count <= 2 + usize::from(item.contains('.'))
        && !words(item, lexis).any(|word| is_any(word, &["NOT"]))
        && tokens(item, lexis).map_while(Result::ok).all(|token| {
            matches!(token.kind, Word | QuotedName | Space | Comment) || &item[token.range] == "."
        })
}

/// SQLite takes an unknown name in double quotes for a string. The driver knows no other quotes.
fn strict_name(name: &str) -> Result<String> {
    quote_identifier(name, if name.contains(['\'', '"', '?', ';', '{']) { '"' } else { '`' })
}

impl ExactReads for ExactDoubles {
    fn describes_by_running(&self) -> bool {
        false
    }

    fn wraps_writes(&self) -> bool {
        true
    }

    fn is_lossy(&self, _column: &Column) -> bool {
        true
    }

    fn wrap(&self, plain: Plain<'_>, columns: &Columns, lexis: Lexis) -> Result<Option<Wrapper>> {
        match plain.write() {
            Some(_) => write(plain, &columns.list, lexis),
            None => self.query(plain, columns, lexis).map(Some),
        }
    }

    fn reading(&self, mut plain: Reading) -> Reading {
        plain.layout.room = plain.layout.room.max(ROOM);
        Reading { spelled_doubles: true, ..plain }
    }

    fn is_stale(&self, error: &SqlError) -> bool {
        error.message().contains("table odbridge_exact has")
    }

    /// Only the parser gives these.
    fn is_refused(&self, error: &SqlError) -> bool {
        let causes = [
            "no such column",
            "no such table: odbridge_",
            "parser stack",
            "Recursion limit",
            "Expression tree",
            "too many ",
        ];
        causes.iter().any(|cause| error.message().starts_with(cause))
    }
}
