//! Queries whose rows can be found again, by a key that is fetched in hidden columns.

mod positioned;
mod write;

use std::sync::{Arc, Mutex, OnceLock};

pub(crate) use positioned::ClosedFlag;
pub(crate) use write::{Caller, Change, require_one};

use super::{Session, StatementId};
use crate::dialect::{Dialect, RowKeys};
use crate::error::{ErrorKind, Result, SqlError, state};
use crate::rows::{Argument, Block, Columns};
use crate::session::fetch::describe::load_origins;
use crate::sql::{self, Builder, Lexis, Name, SelectItem, Sql, quote_identifier};
use crate::types::{JdbcType, Value};

/// The values of a row's key.
pub(crate) type Key = Vec<Value>;

/// A query with its key columns added, before it runs.
pub(crate) struct KeyedPlan {
    pub sql: Sql,
    items: Vec<SelectItem>,
    table: Table,
}

/// The table behind a keyed query.
struct Table {
    dialect: &'static dyn Dialect,
    lexis: Lexis,
    keys: RowKeys,
    /// As the query names it.
    written: String,
    /// The names of its columns, as SQL.
    columns: Vec<String>,
    /// The expressions that read the key, as a list.
    key_readers: String,
    /// The query without its conditions, and the values of its parameters.
    select: Builder,
    /// What names its rows in a query, an `UPDATE` or a `DELETE`.
    rows: String,
    arguments: Vec<(Value, JdbcType)>,
    /// Without the query's lock, a row could be read again from an older snapshot.
    lock: &'static str,
}

/// A keyed query that ran.
pub(crate) struct KeyedQuery {
    table: Table,
    /// The user's columns. Those of the key follow them in each row.
    pub columns: Arc<Columns>,
    /// For each of the user's columns, the table's column that it shows.
    sources: Vec<Option<usize>>,
    pub cursor_name: String,
    /// The key of the row that the cursor is on.
    current: Mutex<Option<Key>>,
    closed: OnceLock<Arc<ClosedFlag>>,
}

impl KeyedQuery {
    pub fn is_writable(&self, column: usize) -> bool {
        self.sources[column].is_some()
    }

    /// Whether two of the user's columns show the same one of the table.
    pub fn is_same_column(&self, one: usize, other: usize) -> bool {
        self.sources[one] == self.sources[other]
    }

    /// The number of hidden columns.
    pub fn key_width(&self) -> usize {
        self.table.keys.key.len()
    }

    /// The key of the only row of `row`.
    pub fn key(&self, row: &Block) -> Result<Key> {
        self.table.key_at(row, self.sources.len())
    }
}

impl Table {
    fn key_at(&self, row: &Block, first: usize) -> Result<Key> {
        let cells = first..first + self.keys.key.len();
        cells.map(|at| self.dialect.key_value(row.value(at)?)).collect()
    }

    /// Appends the condition that picks a row, and its values to `arguments`.
    fn match_key<'a>(&self, key: &'a Key, sql: &mut Builder, arguments: &mut Vec<Argument<'a>>) {
        for (place, (column, value)) in self.keys.key.iter().zip(key).enumerate() {
            sql.push(if place == 0 { "" } else { " AND " }).push(&self.columns[column.index]);
            if value.is_null() {
                sql.push(" IS NULL");
            } else {
                sql.push(" = ").marker(arguments.len());
                arguments.push(Argument { value: value.as_ref(), jdbc_type: value.jdbc_type() });
            }
        }
    }
}

impl Session {
    /// Adds the key to a query, or says why it has none.
    pub fn plan_keyed(
        &mut self,
        sql: &Sql,
        arguments: &[Argument<'_>],
    ) -> Result<Result<KeyedPlan, String>> {
        let [part] = &sql.parts[..] else {
            return Ok(Err("the text has several statements".into()));
        };
        let (dialect, lexis) = (self.dialect, self.lexis_for(&part.text)?);
        let (select, part) = match (sql::table_select(&part.text, lexis), part.plain()) {
            (Ok(select), Some(part)) => (select, part),
            (Ok(_), None) => return Ok(Err("it stores its rows".into())),
            (Err(reason), _) => return Ok(Err(reason.into())),
        };
        let written = select.table.sql.clone();
        let keys = match self.ask(|database| dialect.row_keys(database, &select.table)) {
            Ok(keys) if !keys.key.is_empty() => keys,
            Ok(_) => {
                let lack = "is not a table with a primary key, or a unique key of NOT NULL columns";
                return Ok(Err(format!("{written} {lack}")));
            }
            Err(error)
                if matches!(error.kind(), ErrorKind::Syntax | ErrorKind::FeatureNotSupported) =>
            {
                return Ok(Err(format!("the key of {written} is not known: {}", error.message())));
            }
            Err(error) => return Err(error),
        };
        let quote = |name: &String| quote_identifier(name, self.facts.identifier_quote);
        let columns = keys.columns.iter().map(quote).collect::<Result<Vec<_>>>()?;
        let readers = keys.key.iter().enumerate().map(|(place, column)| {
            format!(
                "{} AS odbridge_key_{place}",
                column.reader.replace('$', &columns[column.index])
            )
        });
        let key_readers = readers.collect::<Vec<_>>().join(", ");

        let mut head = Builder::default();
        let name = select.alias.as_ref().unwrap_or(&select.table.sql);
        // Standard SQL allows nothing beside a bare `*`.
        match part.text[..select.items_end].strip_suffix('*').map(str::trim_end) {
            Some(start) if start.eq_ignore_ascii_case("SELECT") && !name.contains('.') => {
                head.push(&format!("{start} {name}.*"))
            }
            _ => head.copy(part, 0..select.items_end),
        };
        head.push(", ").push(&key_readers).push(" ");
        let mut whole = head.clone();
        whole.copy(part, select.items_end..part.text.len());
        let rows = format!("{}{}", if select.only { "ONLY " } else { "" }, keys.table);
        head.push("FROM ").push(&rows).push(" ").push(select.alias.as_deref().unwrap_or(""));
        let arguments = arguments.iter().map(|it| (it.value.to_value(), it.jdbc_type)).collect();
        let table = Table {
            dialect,
            lexis,
            keys,
            rows,
            written,
            columns,
            key_readers,
            select: head,
            arguments,
            lock: select.lock,
        };
        Ok(Ok(KeyedPlan {
            sql: whole.finish(lexis, sql.parameter_count),
            items: select.items,
            table,
        }))
    }

    /// Completes a plan whose SQL gave `fetched` columns, and opens its cursor name.
    pub fn finish_keyed(
        &mut self,
        id: StatementId,
        plan: KeyedPlan,
        fetched: &Columns,
        cursor_name: String,
    ) -> Result<Arc<KeyedQuery>> {
        let KeyedPlan { items, table, .. } = plan;
        self.with_command(id, |session, command| {
            load_origins(&mut command.statement, fetched).map_err(|error| session.diagnose(error))
        })?;
        let width = fetched.list.len().saturating_sub(table.keys.key.len());
        let stars = items.iter().filter(|item| **item == SelectItem::All).count();
        let star_width = (width + stars).saturating_sub(items.len()).checked_div(stars);
        let mut sources = Vec::with_capacity(width);
        for item in &items {
            match item {
                SelectItem::Expression => sources.push(None),
                SelectItem::Column(name) => sources.push(table.keys.find(name)),
                // A driver may change a label, so names serve only where some columns are invisible.
                SelectItem::All if star_width == Some(table.columns.len()) => {
                    sources.extend((0..table.columns.len()).map(Some));
                }
                SelectItem::All => {
                    let shown =
                        fetched.list.iter().skip(sources.len()).take(star_width.unwrap_or(0));
                    let names =
                        shown.map(|column| Name { text: column.label.clone(), quoted: true });
                    sources.extend(names.map(|name| table.keys.find(&name)));
                }
            }
        }
        if sources.len() != width {
            let message = "the query's columns cannot be matched with those of its table";
            return Err(SqlError::new(state::GENERAL, message));
        }
        let columns = Arc::new(fetched.first(width));
        let (current, closed) = Default::default();
        let query = Arc::new(KeyedQuery { table, columns, sources, cursor_name, current, closed });
        self.open_cursor_name(&query).map(|()| query)
    }
}
