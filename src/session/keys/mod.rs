//! Generated keys, which an added RETURNING clause brings back with the write itself.

mod indirect;
mod locate;
mod lookup;

pub(super) use lookup::Numbering;

use std::sync::Arc;

use super::{Execution, Expect, Limits, Outcome, Request, Reuse, Rows, Session};
use crate::dialect::{KeySource, TableColumn};
use crate::error::{Result, SqlError, SqlWarning, state};
use crate::rows::{Argument, Block, Columns, Replay, RowStore};
use crate::session::execute::command::Command;
use crate::session::fetch::describe::load_origins;
use crate::sql::{Keys, Part, Plain, Sql, TableName, Write, WriteKind, quote_identifier};

/// Which columns of inserted rows `get_generated_keys` returns. An `UPDATE` or a `DELETE` gives
/// those that are named or numbered, and other statements ignore it.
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
    /// The database does not tell the keys of all the rows that were written.
    Incomplete,
}

impl KeyCollector {
    /// The keys, if they are of that many rows.
    fn exactly(self, rows: i64) -> Self {
        match &self {
            Self::Collecting(_, store) if store.rows() as i64 == rows => self,
            _ => Self::Incomplete,
        }
    }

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
                    "the rows were written, but this database cannot tell the keys of them all; \
                     write one row at a time",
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
    /// Makes each write in `sql` give the wanted columns, unless it returns some already.
    pub fn add_returning(&mut self, sql: &mut Sql, keys: &GeneratedKeys) -> Result<()> {
        for part in sql.parts.iter_mut().filter(|_| *keys != GeneratedKeys::None) {
            let keyed = match (part.plain(), part.write()) {
                (Some(plain), Some(write @ Write { returning: None, target: Some(table), .. })) => {
                    match write.kind {
                        WriteKind::Insert => {
                            self.keyed_insert((plain, sql.parameter_count), table, keys)?
                        }
                        WriteKind::Merge => None,
                        _ if *keys == GeneratedKeys::Automatic => None,
                        _ => self.keyed_change((plain, write), table, keys)?,
                    }
                }
                _ if part.verb == "INSERT" && part.target().is_none() => {
                    self.without_keys("it is not a plain INSERT")
                }
                _ => None,
            };
            if let Some(keyed) = keyed {
                *part = keyed;
            }
        }
        Ok(())
    }

    fn keyed_insert(
        &mut self,
        (part, parameters): (Plain<'_>, usize),
        table: &TableName,
        keys: &GeneratedKeys,
    ) -> Result<Option<Part>> {
        let dialect = self.dialect;
        if !self.facts.returning {
            let lack = || SqlError::unsupported("ODBC has no portable way to get generated keys");
            let source = self.facts.key_source.ok_or_else(lack)?;
            return self.ask_for_keys(source, (part, parameters), table, keys);
        }
        let columns = self.ask(|database| dialect.table_columns(database, table))?;
        if columns.is_empty() {
            return Err(SqlError::new("42S02", format!("there is no table {}", table.sql)));
        }
        let chosen = choose(&columns, keys)
            .map_err(|error| error.at(format_args!("table {}", table.sql)))?;
        let names = self.column_list(&chosen, "")?;
        if !columns.iter().any(|column| column.primary_key)
            && let Some(query) = self.ask(|database| dialect.key_query(database, table, &names))?
        {
            return Ok(Some(part.with_keys("", 0..0, Keys::Queried(query))));
        }
        if chosen.is_empty() {
            return Ok(None);
        }
        let counts_overwrites = part.write().is_some_and(|write| write.overwrites)
            && self.ask(|database| dialect.counts_overwrites(database, table))?;
        let numbered = is_numbered(&chosen, &columns);
        Ok(Some(part.returning(&names, Keys::Returned { numbered, counts_overwrites })))
    }

    /// Some programs ask every statement for the same keys, so one that has none still runs.
    fn keyed_change(
        &mut self,
        (part, write): (Plain<'_>, &Write),
        table: &TableName,
        keys: &GeneratedKeys,
    ) -> Result<Option<Part>> {
        let facts = self.facts;
        if facts.key_source == Some(KeySource::Lookup)
            && part.deletes_from(self.lexis_for(&part.text)?).is_some()
        {
            return match self.ask_for_keys(KeySource::Lookup, (part, 0), table, keys) {
                Err(error) if is_unknown_column(&error) => Ok(self.without_keys(error.message())),
                keyed => keyed,
            };
        }
        let scope = part.scope(self.lexis_for(&part.text)?).filter(|scope| match write.kind {
            _ if !facts.returning || write.current_of.is_some() => false,
            // There the clause comes before a limit.
            _ if facts.update_returning => !scope.limited,
            kind => kind == WriteKind::Delete && scope.own_table.is_none(),
        });
        let Some(scope) = scope else {
            return Ok(self.without_keys("it can take no RETURNING on this database"));
        };
        let columns = self.ask(|session| session.dialect.table_columns(session, table))?;
        let chosen = match choose(&columns, keys) {
            Ok(chosen) if chosen.is_empty() => return Ok(None),
            Ok(chosen) => chosen,
            Err(error) => return Ok(self.without_keys(error.message())),
        };
        if !columns.iter().any(|column| column.primary_key)
            && self.ask(|session| session.dialect.key_query(session, table, ""))?.is_some()
        {
            return Ok(self.without_keys("its table takes no RETURNING"));
        }
        let qualifier = scope.own_table.filter(|_| facts.returning_sees_joins);
        let names = self.column_list(&chosen, &qualifier.map_or(String::new(), |it| it + "."))?;
        let numbered = is_numbered(&chosen, &columns);
        Ok(Some(part.returning(&names, Keys::Returned { numbered, counts_overwrites: false })))
    }

    fn without_keys(&mut self, reason: &str) -> Option<Part> {
        let message = format!("the statement gives no generated keys, because {reason}");
        self.warnings.push(SqlWarning::new(state::WARNING, message));
        None
    }

    fn column_list(&self, columns: &[&TableColumn], qualifier: &str) -> Result<String> {
        let quote = |column: &&TableColumn| {
            Ok(format!(
                "{qualifier}{}",
                quote_identifier(&column.name, self.facts.identifier_quote)?
            ))
        };
        Ok(columns.iter().map(quote).collect::<Result<Vec<_>>>()?.join(", "))
    }

    /// Runs a write that `add_returning` has rewritten.
    pub(super) fn write_for_keys(
        &mut self,
        command: &mut Command,
        (plain, keys): (Plain<'_>, &Keys),
        request: &Request<'_>,
        out: &mut Execution,
    ) -> Result<()> {
        let part = &*plain;
        match keys {
            Keys::LookedUp { columns, numbered } => {
                self.write_and_look_up(command, (plain, (columns, *numbered)), request, out)
            }
            Keys::Indirect(columns) => self.insert_for_keys(command, (part, columns), request, out),
            Keys::Collected(columns) => {
                self.insert_and_collect(command, (part, columns), request, out)
            }
            Keys::Queried(query) => {
                self.run_plainly(command, part, request, out)?;
                match out.outcomes.back() {
                    Some(Outcome::Count(0)) => Ok(()),
                    Some(Outcome::Count(1)) => {
                        let sql = self.parse(query, false, false)?;
                        self.query_keys(&sql, &[], &mut out.keys)
                    }
                    _ => out.keys.append(KeyCollector::Incomplete),
                }
            }
            Keys::Returned { counts_overwrites: true, .. } => {
                let dialect = self.dialect;
                let before = dialect.overwrites_so_far(self)?;
                self.run_plainly(command, part, request, out)?;
                // The question would clear them.
                self.take_pending_warnings()?;
                let overwritten = dialect.overwrites_so_far(self)? - before;
                if let Some(Outcome::Count(count)) = out.outcomes.back_mut() {
                    *count += overwritten;
                }
                Ok(())
            }
            _ => self.run_plainly(command, part, request, out),
        }
    }

    fn query_keys(
        &mut self,
        sql: &Sql,
        arguments: &[Argument<'_>],
        keys: &mut KeyCollector,
    ) -> Result<()> {
        let mut own = Execution::default();
        let (limits, expect) = (&Limits::default(), Expect::Rows);
        let request = Request {
            sql,
            arguments,
            reuse: Reuse::Unlikely,
            keyed: false,
            expect,
            limits,
            owner: 0,
        };
        let command = &mut *self.new_command()?;
        self.run_and_gather(command, &sql.parts[0], &request, &mut own)?;
        let Some(Outcome::Rows(rows)) = own.outcomes.pop_front() else { return Ok(()) };
        let mut store = Box::new(self.new_store());
        load_origins(&mut command.statement, &rows.columns)?;
        let columns = self.store_rows(command, rows, &mut store)?;
        command.close_cursor()?;
        keys.append(KeyCollector::Collecting(columns, store))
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
            KeyCollector::Collecting(columns, store)
                if columns.list.len() == rows.columns.list.len() =>
            {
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

/// Only as the first column, since a database may give a returned one the first's affinity.
fn is_numbered(chosen: &[&TableColumn], columns: &[TableColumn]) -> bool {
    chosen.iter().copied().chain(columns.first()).all(|column| column.identity)
}

fn is_unknown_column(error: &SqlError) -> bool {
    [state::NO_SUCH_COLUMN, state::INVALID_INDEX].contains(&error.sql_state())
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
