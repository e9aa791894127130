//! Writes one row of a keyed query, and reads it again.

use super::{Key, KeyedQuery};
use crate::dialect::{KeyLookup, PLAIN_READER};
use crate::error::{Result, SqlError, SqlWarning, state};
use crate::rows::{Argument, Block};
use crate::session::keys::Numbering;
use crate::session::statements::Own;
use crate::session::{Execution, Expect, Feed, Limits, Outcome, Request, Reuse, Session};
use crate::sql::Builder;
use crate::types::{JdbcType, Value};

/// A new value for one of the user's columns, counted from 0.
pub(crate) struct Change {
    pub column: usize,
    pub value: Value,
    pub jdbc_type: JdbcType,
}

/// The statement whose timeout and cancel apply.
#[derive(Clone, Copy)]
pub(crate) struct Caller {
    pub owner: u64,
    pub limits: Limits,
}

/// How many rows a statement touched or returned, and the first that it returned.
struct Effect {
    count: i64,
    row: Block,
}

impl Change {
    fn argument(&self) -> Argument<'_> {
        Argument { value: self.value.as_ref(), jdbc_type: self.jdbc_type }
    }
}

impl KeyedQuery {
    fn column_of(&self, change: &Change) -> &str {
        self.sources[change.column].map_or("", |index| &self.table.columns[index])
    }

    fn changed_key(&self, key: &Key, changes: &[Change]) -> Key {
        let value = |(column, old): (&crate::dialect::KeyColumn, &Value)| {
            let change = changes.iter().find(|it| self.sources[it.column] == Some(column.index));
            change.map_or(old, |change| &change.value).clone()
        };
        self.table.keys.key.iter().zip(key).map(value).collect()
    }
}

/// Fails unless a write touched exactly one row.
pub(crate) fn require_one(count: i64, table: &str) -> Result<()> {
    let (sql_state, found) = match count {
        1 => return Ok(()),
        0 => {
            (state::NO_DATA, "no row: it was deleted, its key changed, or a rule refused it".into())
        }
        ..0 => (state::GENERAL, "rows that the driver did not count".into()),
        _ => (state::TOO_MANY_ROWS, format!("{count} rows that have the same key")),
    };
    Err(SqlError::new(sql_state, format!("nothing was changed in {table}: the write met {found}")))
}

impl Session {
    /// The row as the table has it now; `None` if it is gone.
    pub fn reread_row(
        &mut self,
        query: &KeyedQuery,
        key: &Key,
        by: Caller,
    ) -> Result<Option<Block>> {
        let _operation = self.wire.begin(by.owner, by.limits.timeout)?;
        let row = self.select_row(query, key, by)?;
        let readers = query.table.keys.key.iter().map(|column| column.reader);
        let rounded = |(reader, value): (&str, &Value)| {
            reader == PLAIN_READER && matches!(value, Value::Real(_) | Value::Double(_))
        };
        if row.is_none() && readers.zip(key).any(rounded) {
            return Err(SqlError::unsupported("a floating-point key cannot find the row again"));
        }
        Ok(row)
    }

    /// Returns the row as it was stored, if it can still be found.
    pub fn update_row(
        &mut self,
        query: &KeyedQuery,
        key: &Key,
        changes: &[Change],
        by: Caller,
    ) -> Result<Option<Block>> {
        let table = &query.table;
        let (mut sql, mut arguments) = (Builder::default(), Vec::new());
        sql.push("UPDATE ").push(&table.rows);
        for (place, change) in changes.iter().enumerate() {
            sql.push(if place == 0 { " SET " } else { ", " });
            sql.push(query.column_of(change)).push(" = ").marker(place);
            arguments.push(change.argument());
        }
        table.match_key(key, sql.push(" WHERE "), &mut arguments);
        let returning = self.facts.update_returning;
        if returning {
            sql.push(" RETURNING ").push(&table.key_readers);
        }
        let _operation = self.wire.begin(by.owner, by.limits.timeout)?;
        self.all_or_nothing(query, Some(key), by, |session| {
            let written = session.write_one(query, sql, &arguments, by)?;
            if returning {
                return session.select_row(query, &table.key_at(&written, 0)?, by);
            }
            let new_key = query.changed_key(key, changes);
            match session.select_row(query, &new_key, by)? {
                // The result would lose the row, and take it for deleted.
                None if new_key != *key => Err(SqlError::unsupported(
                    "the database stored another key than the one given, and cannot tell which",
                )),
                row => Ok(row),
            }
        })
    }

    pub fn delete_row(&mut self, query: &KeyedQuery, key: &Key, by: Caller) -> Result<()> {
        let (mut sql, mut arguments) = (Builder::default(), Vec::new());
        sql.push("DELETE FROM ").push(&query.table.rows).push(" WHERE ");
        query.table.match_key(key, &mut sql, &mut arguments);
        let _operation = self.wire.begin(by.owner, by.limits.timeout)?;
        self.all_or_nothing(query, Some(key), by, |session| {
            session.write_one(query, sql, &arguments, by).map(drop)
        })
    }

    /// With `read_back`, returns the row as it was stored, where the database can tell its key.
    pub fn insert_row(
        &mut self,
        query: &KeyedQuery,
        values: &[Change],
        read_back: bool,
        by: Caller,
    ) -> Result<Option<Block>> {
        let (table, mut sql) = (&query.table, Builder::default());
        sql.push("INSERT INTO ").push(&table.keys.table).push(" ");
        if values.is_empty() {
            sql.push(self.dialect.default_values());
        } else {
            let names: Vec<_> = values.iter().map(|change| query.column_of(change)).collect();
            sql.push("(").push(&names.join(", ")).push(") VALUES (");
            for place in 0..values.len() {
                sql.marker(place).push(if place + 1 < values.len() { ", " } else { ")" });
            }
        }
        let returning = read_back && self.facts.returning;
        if returning {
            sql.push(" RETURNING ").push(&table.key_readers);
        }
        let arguments: Vec<_> = values.iter().map(Change::argument).collect();
        let _operation = self.wire.begin(by.owner, by.limits.timeout)?;
        self.all_or_nothing(query, None, by, |session| {
            let written = match session.dialect.key_lookup().filter(|_| read_back) {
                Some(lookup) => session.insert_and_find(lookup, query, sql, &arguments, by)?,
                None => Some(session.write_one(query, sql, &arguments, by)?).filter(|_| returning),
            };
            let Some(written) = written else { return Ok(None) };
            session.select_row(query, &table.key_at(&written, 0)?, by)
        })
    }

    /// Gives the new row's key, where an `INSERT` returns nothing.
    fn insert_and_find(
        &mut self,
        lookup: &dyn KeyLookup,
        query: &KeyedQuery,
        sql: Builder,
        arguments: &[Argument<'_>],
        by: Caller,
    ) -> Result<Option<Block>> {
        let insert = sql.clone().finish(query.table.lexis, arguments.len());
        let before = lookup.identity(self)?;
        self.write_one(query, sql, arguments, by)?;
        let numbering = Numbering { before, after: lookup.identity(self)?, count: 1 };
        if let Some(part) = insert.parts[0].plain()
            && let Some((sql, _)) = self.query_for_inserted(
                lookup,
                (part, arguments),
                numbering,
                &query.table.key_readers,
            )?
            && let Effect { count: 1, row } =
                self.run_for_row(Own::ReadRow, query, sql, arguments, by)?
        {
            return Ok(Some(row));
        }
        let message = "the row was inserted, but its key is not known, so the result leaves it out";
        self.warnings.push(SqlWarning::new(state::WARNING, message));
        Ok(None)
    }

    /// Undoes `work` if it fails. Where nothing can be undone, `key` is first checked to pick one row.
    pub(super) fn all_or_nothing<T>(
        &mut self,
        query: &KeyedQuery,
        key: Option<&Key>,
        by: Caller,
        work: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        if !self.in_transaction()? && self.facts.transactions {
            return self.atomically(work);
        }
        if !self.facts.savepoints {
            key.map(|key| self.select_row(query, key, by)).transpose()?;
            return work(self);
        }
        self.under_savepoint(work)
    }

    fn write_one(
        &mut self,
        query: &KeyedQuery,
        sql: Builder,
        arguments: &[Argument<'_>],
        by: Caller,
    ) -> Result<Block> {
        let Effect { count, row } = self.run_for_row(Own::WriteRow, query, sql, arguments, by)?;
        require_one(count, &query.table.written).map(|()| row)
    }

    fn select_row(&mut self, query: &KeyedQuery, key: &Key, by: Caller) -> Result<Option<Block>> {
        let table = &query.table;
        let kept = table.arguments.iter();
        let mut arguments: Vec<_> = kept
            .map(|(value, jdbc_type)| Argument { value: value.as_ref(), jdbc_type: *jdbc_type })
            .collect();
        let mut sql = table.select.clone();
        table.match_key(key, sql.push(" WHERE "), &mut arguments);
        sql.push(table.lock);
        let Effect { count, row } = self.run_for_row(Own::ReadRow, query, sql, &arguments, by)?;
        match count {
            0 => Ok(None),
            1 if row.width() == query.sources.len() + key.len() => Ok(Some(row)),
            1 => {
                let message =
                    format!("the columns of {} changed; run the query again", table.written);
                Err(SqlError::new(state::INVALID_CURSOR_STATE, message))
            }
            _ => {
                let message = format!("several rows of {} have the row's key", table.written);
                Err(SqlError::new(state::TOO_MANY_ROWS, message))
            }
        }
    }

    fn run_for_row(
        &mut self,
        own: Own,
        query: &KeyedQuery,
        sql: Builder,
        arguments: &[Argument<'_>],
        by: Caller,
    ) -> Result<Effect> {
        let sql = &sql.finish(query.table.lexis, arguments.len());
        let (limits, expect, owner) = (&Limits::default(), Expect::Anything, by.owner);
        let request =
            Request { sql, arguments, reuse: Reuse::Likely, keyed: false, expect, limits, owner };
        let id = own.into();
        self.drain_open_result(None)?;
        self.wire.set_last_run(None);
        let effect = self.with_command(id, |session, command| {
            let mut out = Execution::default();
            session.execute_on(command, &request, &mut out)?;
            let mut rows = match out.outcomes.pop_front() {
                Some(Outcome::Rows(rows)) => rows,
                Some(Outcome::Count(count)) => return Ok(Effect { count, row: Block::default() }),
                None => return Ok(Effect { count: 0, row: Block::default() }),
            };
            let (mut count, mut rest) = (rows.block.rows(), Block::default());
            while rows.more {
                rows.more = match &mut rows.feed {
                    Feed::Stored(replay) => replay.next(&mut rest)?,
                    Feed::Command => session.read(command, &mut rest, u64::MAX)?,
                };
                count += rest.rows();
            }
            Ok(Effect { count: count as i64, row: rows.block })
        });
        let closed = self.close_cursor(id);
        effect.and_then(|effect| closed.map(|()| effect))
    }
}
