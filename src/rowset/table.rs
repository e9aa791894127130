//! The statements with which a row set reads and writes the rows of its table.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;
use std::time::Duration;

use super::{CachedRowSet, RowChange};
use crate::dialect::RowLock;
use crate::error::{ErrorKind, Result, SqlError, state};
use crate::jdbc::{Connection, PreparedStatement, StatementOptions};
use crate::rows::{Block, Column, Columns};
use crate::session::{GeneratedKeys, WritableTable, require_one};
use crate::sql::{Name, unquote};
use crate::types::{JdbcType, SqlArgument, Value, ValueRef, text};

/// Enough for the usual shapes of a change, and far below any server's limit.
const MOST_STATEMENTS: usize = 64;

pub(super) struct Table {
    connection: Connection,
    timeout: Duration,
    facts: WritableTable,
    columns: Arc<Columns>,
    /// For each of the row set's columns, the table's column that it shows.
    sources: Vec<Option<usize>>,
    /// The row set's columns that find a row.
    pub key: Vec<usize>,
    /// The key was declared, by the table or by the user, and not made up of all columns.
    pub has_key: bool,
    statements: HashMap<String, PreparedStatement>,
}

/// SQL with the values of its markers.
struct Query<'a>(String, Vec<SqlArgument<'a>>);

fn can_be_matched(column: &Column) -> bool {
    use JdbcType::*;
    let inexact = matches!(column.jdbc_type, Real | Float | Double);
    let opaque = matches!(column.jdbc_type, Blob | Clob | NClob | SqlXml | Other | Array | Struct);
    !(inexact || opaque || column.hidden_type)
}

impl Table {
    pub fn open(row_set: &CachedRowSet, key: &[usize], connection: &Connection) -> Result<Self> {
        let name = row_set.get_table_name().ok_or_else(|| {
            let message = "the rows are not known to come from one table: call set_table_name";
            SqlError::new(state::WRONG_SEQUENCE, message)
        })?;
        let facts = connection.with_session(|session| session.writable_table(name))?;
        let columns = row_set.shared_columns();
        let mut sources: Vec<_> = (columns.names_in(&facts.own_name).into_iter())
            .map(|name| facts.keys.find(&Name { text: name?.to_owned(), quoted: true }))
            .collect();
        // In a join, a second column of the same name is another row's.
        let mut taken = HashSet::new();
        for source in sources.iter_mut().filter(|_| row_set.cache.found_table.is_none()) {
            source.take_if(|source| !taken.insert(*source));
        }
        let shown = |source: usize| sources.iter().position(|it| *it == Some(source));
        let own: Option<Vec<_>> = facts.keys.key.iter().map(|it| shown(it.index)).collect();
        let declared =
            [key.to_vec(), own.unwrap_or_default()].into_iter().find(|it| !it.is_empty());
        let usable =
            |&index: &usize| sources[index].is_some() && can_be_matched(&columns.list[index]);
        let has_key = declared.is_some();
        let key = declared.unwrap_or_else(|| (0..sources.len()).filter(usable).collect());
        let (connection, timeout) = (connection.clone(), row_set.get_query_timeout());
        let statements = HashMap::new();
        Ok(Self { connection, timeout, facts, columns, sources, key, has_key, statements })
    }

    /// The row set's columns that the table has.
    pub fn shown(&self) -> impl Iterator<Item = usize> {
        (0..self.sources.len()).filter(|&index| self.sources[index].is_some())
    }

    /// Then the lock for a row that is missing costs nothing that inserting it would not.
    pub fn locks_by_writing(&self) -> bool {
        !matches!(self.facts.lock, RowLock::ForUpdate)
    }

    fn name_of(&self, index: usize) -> Result<&str> {
        self.sources[index].map(|source| self.facts.columns[source].as_str()).ok_or_else(|| {
            let (label, table) = (&self.columns.list[index].label, &self.facts.keys.table);
            let message = format!("column {} ({label}) is not a column of {table}", index + 1);
            SqlError::new(state::NO_SUCH_COLUMN, message)
        })
    }

    fn list(&self, indexes: impl Iterator<Item = usize>, after: &str) -> Result<String> {
        let names = indexes.map(|index| self.name_of(index).map(|name| format!("{name}{after}")));
        Ok(names.collect::<Result<Vec<_>>>()?.join(", "))
    }

    fn argument<'a>(&self, row: &'a Block, index: usize) -> Result<SqlArgument<'a>> {
        let value =
            row.large(index).map_or_else(|| row.value(index), |it| Ok(ValueRef::Large(it)))?;
        let declared = self.columns.list[index].jdbc_type;
        Ok(SqlArgument::borrowed(value, if value.is_null() { declared } else { value.jdbc_type() }))
    }

    fn values<'a>(&self, change: &'a RowChange) -> Result<Vec<SqlArgument<'a>>> {
        change.changed().map(|index| self.argument(&change.edit.current, index)).collect()
    }

    /// Appends the condition that picks `row`.
    fn matching<'a>(
        &self,
        Query(mut sql, mut values): Query<'a>,
        row: &'a Block,
    ) -> Result<Query<'a>> {
        if self.key.is_empty() {
            let message =
                format!("no column can find a row of {}: select its key", self.facts.keys.table);
            return Err(SqlError::new(state::WRONG_SEQUENCE, message));
        }
        for (place, &index) in self.key.iter().enumerate() {
            sql += if place == 0 { " WHERE " } else { " AND " };
            sql += self.name_of(index)?;
            let value = self.argument(row, index)?;
            let blob = match value.value() {
                ValueRef::Text(it) if self.columns.list[index].hex_blobs => {
                    text::parse_blob_literal(it)
                }
                _ => None,
            };
            if value.value().is_null() {
                sql += " IS NULL";
                continue;
            }
            sql += if blob.is_some() { " IN (?, ?)" } else { " = ?" };
            values.push(value);
            values.extend(blob.map(|it| SqlArgument::owned(Value::Bytes(it), JdbcType::VarBinary)));
        }
        Ok(Query(sql, values))
    }

    fn prepare(&mut self, Query(sql, values): Query<'_>) -> Result<&mut PreparedStatement> {
        let kept = self.statements.remove(&sql);
        if self.statements.len() >= MOST_STATEMENTS {
            self.statements.clear();
        }
        let mut statement = kept.map_or_else(|| self.connection.prepare_statement(&sql), Ok)?;
        statement.set_query_timeout(self.timeout)?;
        (1..)
            .zip(values)
            .try_for_each(|(number, it): (usize, _)| statement.set_object(number, it))?;
        Ok(self.statements.entry(sql).or_insert(statement))
    }

    /// Up to two rows, each as `base` with the query's columns in the places of `indexes`.
    fn read(&mut self, query: Query<'_>, indexes: &[usize], base: &Block) -> Result<Vec<Block>> {
        let (mut rows, mut found) = (self.prepare(query)?.execute_query()?, Vec::new());
        while found.len() < 2 && rows.next()? {
            let (cells, mut row) = (rows.current_cells()?, base.clone());
            indexes
                .iter()
                .enumerate()
                .try_for_each(|(at, &to)| row.replace_from(to, &cells, at))?;
            found.push(row);
        }
        Ok(found)
    }

    /// Up to two rows that have the key of `row`. With `lock`, nobody else can change them.
    pub fn find(&mut self, row: &Block, lock: bool) -> Result<Vec<Block>> {
        let (table, shown) = (self.facts.keys.table.clone(), Vec::from_iter(self.shown()));
        let select = format!("SELECT {} FROM {table}", self.list(shown.iter().copied(), "")?);
        let mut select = self.matching(Query(select, Vec::new()), row)?;
        let plain = shown.iter().find(|index| !self.key.contains(index)).unwrap_or(&self.key[0]);
        let touch = format!("UPDATE {table} SET {0} = {0}", self.name_of(*plain)?);
        match self.facts.lock {
            _ if !lock => {}
            RowLock::ForUpdate => select.0 += " FOR UPDATE",
            RowLock::AnyWrite => {
                let sql = format!("DELETE FROM {table} WHERE 1 = 0");
                self.prepare(Query(sql, Vec::new()))?.execute_update()?;
            }
            RowLock::OwnWrite => {
                self.prepare(self.matching(Query(touch, Vec::new()), row)?)?.execute_update()?;
            }
        }
        self.read(select, &shown, row)
    }

    /// As `find`, where several rows are an error.
    pub fn find_one(&mut self, row: &Block, lock: bool) -> Result<Option<Block>> {
        let mut found = self.find(row, lock)?;
        if found.len() < 2 {
            return Ok(found.pop());
        }
        let (table, key) = (&self.facts.keys.table, self.list(self.key.iter().copied(), "")?);
        let message = format!("several rows of {table} have the same {key}: select a unique key");
        Err(SqlError::new(state::TOO_MANY_ROWS, message))
    }

    fn write_one(&mut self, query: Query<'_>) -> Result<()> {
        let count = self.prepare(query)?.execute_update()?;
        require_one(count, &self.facts.keys.table)
    }

    pub fn delete(&mut self, original: &Block) -> Result<()> {
        let sql = format!("DELETE FROM {}", self.facts.keys.table);
        self.write_one(self.matching(Query(sql, Vec::new()), original)?)
    }

    pub fn update(&mut self, change: &RowChange, original: &Block) -> Result<()> {
        let assignments = self.list(change.changed(), " = ?")?;
        let sql = format!("UPDATE {} SET {assignments}", self.facts.keys.table);
        self.write_one(self.matching(Query(sql, self.values(change)?), original)?)
    }

    /// Returns the row with the key that it was stored under, where the database can tell.
    pub fn insert(&mut self, change: &RowChange) -> Result<Block> {
        let (values, names) = (self.values(change)?, self.list(change.changed(), "")?);
        let mut sql = format!("INSERT INTO {} ", self.facts.keys.table);
        sql += &match values.len() {
            0 => self.facts.default_values.to_owned(),
            count => format!("({names}) VALUES ({})", vec!["?"; count].join(", ")),
        };
        let (key, row) = (self.key.clone(), &change.edit.current);
        if self.facts.looks_up_keys && !key.is_empty() {
            return self.insert_for_keys(Query(sql, values), row);
        }
        if !self.facts.returning || key.is_empty() {
            return self.write_one(Query(sql, values)).map(|()| row.clone());
        }
        sql += &format!(" RETURNING {}", self.list(key.iter().copied(), "")?);
        let mut rows = self.read(Query(sql, values), &key, row)?;
        require_one(rows.len() as i64, &self.facts.keys.table).map(|()| rows.remove(0))
    }

    fn insert_for_keys(&mut self, query: Query<'_>, row: &Block) -> Result<Block> {
        if !self.statements.contains_key(&query.0) {
            let name = |index: &usize| self.name_of(*index).map(unquote);
            let keys = GeneratedKeys::Names(self.key.iter().map(name).collect::<Result<_>>()?);
            let options = StatementOptions::new().generated_keys(keys);
            let statement = self.connection.prepare_statement_with(&query.0, options)?;
            self.statements.insert(query.0.clone(), statement);
        }
        let insert = self.prepare(query)?;
        let (count, keys) = (insert.execute_update()?, insert.get_generated_keys());
        require_one(count, &self.facts.keys.table)?;
        let mut row = row.clone();
        match keys {
            Err(error) if error.kind() == ErrorKind::FeatureNotSupported => {}
            keys => {
                let mut keys = keys?;
                if keys.next()? {
                    let cells = keys.current_cells()?;
                    (0..)
                        .zip(&self.key)
                        .try_for_each(|(at, &to)| row.replace_from(to, &cells, at))?;
                }
            }
        }
        Ok(row)
    }
}
