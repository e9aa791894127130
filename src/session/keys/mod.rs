//! Generated keys, which an added RETURNING clause brings back with the insert itself.

mod indirect;

use std::sync::Arc;

use super::{Limits, Rows, Session};
use crate::dialect::TableColumn;
use crate::error::{Result, SqlError, state};
use crate::rows::{Block, Columns, Replay, RowStore};
use crate::session::execute::command::Command;
use crate::sql::{Kind, Sql, quote_identifier};

/// Which columns of inserted rows `get_generated_keys` returns. Other statements ignore it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum GeneratedKeys {
    /// None: JDBC's `NO_GENERATED_KEYS`.
    #[default]
    None,
    /// The table's auto-increment columns, or else its primary key: `RETURN_GENERATED_KEYS`.
    Automatic,
    /// The columns of these names.
    Names(Vec<String>),
    /// The columns at these positions in the table, from 1.
    Indexes(Vec<usize>),
}

/// The keys of one execution, or of a whole batch.
#[derive(Default)]
pub(crate) enum KeyCollector {
    #[default]
    Empty,
    Collecting(Arc<Columns>, Box<RowStore>),
    Finished(Box<Rows>),
    /// An insert wrote several rows, and the database tells only the last one's key.
    Incomplete,
}

impl KeyCollector {
    pub fn clear(&mut self) {
        *self = Self::Empty;
    }

    /// Adds the keys of later entries of the same batch.
    pub(super) fn append(&mut self, later: Self) -> Result<()> {
        match (self, later) {
            (Self::Collecting(_, store), Self::Collecting(_, more)) => {
                let (mut replay, mut block) = (Replay::new(*more), Block::default());
                while replay.next(&mut block)? {
                    store.push(&block)?;
                }
                return store.push(&block);
            }
            (_, Self::Empty) | (Self::Incomplete, _) => {}
            (keys, later) => *keys = later,
        }
        Ok(())
    }

    /// The keys as a result, which has no columns if none were asked for.
    pub fn rows(&mut self) -> Result<Rows> {
        let rows = match std::mem::replace(self, Self::Incomplete) {
            Self::Incomplete => {
                return Err(SqlError::unsupported(
                    "the rows were inserted, but this database gives keys only for one row at a time",
                ));
            }
            Self::Empty => Rows::stored(Arc::default(), RowStore::default())?,
            Self::Collecting(columns, store) => Rows::stored(columns, *store)?,
            Self::Finished(rows) => *rows,
        };
        *self = Self::Finished(Box::new(rows.clone()));
        Ok(rows)
    }
}

impl Session {
    /// Makes each INSERT in `sql` return the wanted columns, unless it returns some already.
    pub fn add_returning(&mut self, sql: &mut Sql, keys: &GeneratedKeys) -> Result<()> {
        let (dialect, parameters) = (self.dialect, sql.parameter_count);
        let inserts = sql
            .parts
            .iter_mut()
            .filter(|part| part.shape.kind == Kind::Insert && !part.shape.returning);
        for part in inserts.filter(|_| *keys != GeneratedKeys::None) {
            if !self.facts.returning && self.facts.key_source.is_none() {
                return Err(SqlError::unsupported(
                    "ODBC has no portable way to get generated keys",
                ));
            }
            let Some(table) = &part.shape.target.clone() else { continue };
            if let Some(source) = self.facts.key_source.filter(|_| !self.facts.returning) {
                self.ask_for_keys(source, (part, parameters), table, keys)?;
                continue;
            }
            let columns = self.ask(|database| dialect.table_columns(database, table))?;
            if columns.is_empty() {
                return Err(SqlError::new("42S02", format!("there is no table {}", table.sql)));
            }
            let chosen = choose(&columns, keys)
                .map_err(|error| error.at(format_args!("table {}", table.sql)))?;
            let quote =
                |column: &&TableColumn| quote_identifier(&column.name, self.facts.identifier_quote);
            let names = chosen.iter().map(quote).collect::<Result<Vec<_>>>()?;
            if !names.is_empty() {
                part.text = format!("{} RETURNING {}", part.text, names.join(", "));
                part.shape.returning = true;
            }
        }
        Ok(())
    }

    /// Adds the rows of the handle's current result to the keys, and counts them.
    pub(super) fn collect_keys(
        &mut self,
        command: &mut Command,
        width: usize,
        keys: &mut KeyCollector,
    ) -> Result<i64> {
        let rows = self.open_cursor(command, width, &Limits::default(), Block::default())?;
        // In a text of several inserts the last table's keys win, if they differ in form.
        let (columns, mut store) = match std::mem::take(keys) {
            KeyCollector::Collecting(columns, store) if columns.list.len() == width => {
                (columns, store)
            }
            _ => (Arc::clone(&rows.columns), Box::new(self.new_store())),
        };
        let before = store.rows();
        let outcome = self.store_rows(command, rows, &mut store);
        let count = store.rows() - before;
        *keys = KeyCollector::Collecting(columns, store);
        outcome.map(|_| count as i64)
    }
}

fn choose<'a>(columns: &'a [TableColumn], keys: &GeneratedKeys) -> Result<Vec<&'a TableColumn>> {
    match keys {
        GeneratedKeys::None => Ok(Vec::new()),
        GeneratedKeys::Automatic => {
            let numbered = columns.iter().any(|column| column.identity);
            Ok(columns
                .iter()
                .filter(|column| if numbered { column.identity } else { column.primary_key })
                .collect())
        }
        GeneratedKeys::Names(names) => names
            .iter()
            .map(|name| {
                let exact = columns.iter().find(|column| column.name == *name);
                exact
                    .or_else(|| {
                        columns
                            .iter()
                            .find(|column| column.name.to_lowercase() == name.to_lowercase())
                    })
                    .ok_or_else(|| {
                        SqlError::new(state::NO_SUCH_COLUMN, format!("there is no column {name:?}"))
                    })
            })
            .collect(),
        GeneratedKeys::Indexes(indexes) => indexes
            .iter()
            .map(|index| {
                columns.get(index.wrapping_sub(1)).ok_or_else(|| {
                    let message = format!("there is no column {index}; it has {}", columns.len());
                    SqlError::new(state::INVALID_INDEX, message)
                })
            })
            .collect(),
    }
}
