//! `WHERE CURRENT OF`: the open cursor names, and the key that stands in for the clause.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, PoisonError, Weak};

use super::write::{Caller, require_one};
use super::{Key, KeyedQuery};
use crate::error::{Result, SqlError, state};
use crate::session::execute::command::Command;
use crate::session::{Execution, Outcome, Request, Session};
use crate::sql::{Builder, CurrentOf, Name, Plain};

const INVALID_CURSOR_NAME: &str = "34000";
const DUPLICATE_CURSOR_NAME: &str = "3C000";

/// How a statement tells a result set, which another thread may hold, that it is closed.
#[derive(Default)]
pub(crate) struct ClosedFlag(AtomicBool);

impl ClosedFlag {
    #[inline(always)]
    pub fn is_set(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    pub fn set(&self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

impl KeyedQuery {
    /// The cursor's name lasts until `closed` is set.
    pub fn close_with(&self, closed: &Arc<ClosedFlag>) {
        let _ = self.closed.set(Arc::clone(closed));
    }

    pub fn set_current(&self, key: Option<Key>) {
        *self.current.lock().unwrap_or_else(PoisonError::into_inner) = key;
    }

    fn has_name(&self, name: &Name) -> bool {
        self.cursor_name == name.text
            || !name.quoted && self.cursor_name.to_lowercase() == name.text.to_lowercase()
    }
}

fn if_open(query: &Weak<KeyedQuery>) -> Option<Arc<KeyedQuery>> {
    query.upgrade().filter(|query| !query.closed.get().is_some_and(|flag| flag.is_set()))
}

impl Session {
    fn find_cursor(&mut self, name: &Name) -> Option<Arc<KeyedQuery>> {
        self.statements
            .named_cursors()
            .iter()
            .filter_map(if_open)
            .find(|query| query.has_name(name))
    }

    pub(super) fn open_cursor_name(&mut self, query: &Arc<KeyedQuery>) -> Result<()> {
        self.statements.named_cursors().retain(|query| if_open(query).is_some());
        if self.find_cursor(&Name { text: query.cursor_name.clone(), quoted: false }).is_some() {
            let message = format!("a cursor named {:?} is open already", query.cursor_name);
            return Err(SqlError::new(DUPLICATE_CURSOR_NAME, message));
        }
        self.statements.named_cursors().push(Arc::downgrade(query));
        Ok(())
    }

    /// Runs the statement on the cursor's row. Returns false if the cursor may be the server's own.
    pub(in crate::session) fn execute_positioned(
        &mut self,
        command: &mut Command,
        part: Plain<'_>,
        clause: &CurrentOf,
        request: &Request<'_>,
        out: &mut Execution,
    ) -> Result<bool> {
        let name = &clause.cursor.text;
        let query = match self.find_cursor(&clause.cursor) {
            Some(query) => query,
            None if self.facts.server_cursors => return Ok(false),
            None => {
                let message = format!("no open result with a key has the cursor name {name:?}");
                return Err(SqlError::new(INVALID_CURSOR_NAME, message));
            }
        };
        let misplaced = |what: String| {
            SqlError::new(state::INVALID_CURSOR_STATE, format!("the cursor {name:?} {what}"))
        };
        let key = query.current.lock().unwrap_or_else(PoisonError::into_inner).clone();
        let key = key.ok_or_else(|| misplaced("is not on a row".into()))?;
        let (table, dialect) = (&query.table, self.dialect);
        let target = part.target();
        // Asked each time, since the same name means another table in another schema.
        let found =
            target.map(|it| self.ask(|database| dialect.row_keys(database, it))).transpose()?;
        if found.is_none_or(|found| !dialect.is_same_table(&found.table, &table.keys.table)) {
            return Err(misplaced(format!("is on {}, not on that table", table.written)));
        }

        let (mut sql, mut arguments) = (Builder::default(), request.arguments.to_vec());
        table.match_key(&key, sql.copy(part, 0..clause.range.start), &mut arguments);
        sql.copy(part, clause.range.end..part.text.len());
        let sql = &sql.finish(table.lexis, arguments.len());
        let request = Request { sql, arguments: &arguments, ..*request };
        let by = Caller { owner: request.owner, limits: *request.limits };
        self.all_or_nothing(&query, Some(&key), by, |session| {
            session.execute_on(command, &request, out)?;
            let count = match out.outcomes.back() {
                Some(Outcome::Count(count)) => *count,
                Some(Outcome::Rows(rows)) => rows.block.rows() as i64 + i64::from(rows.more),
                None => 0,
            };
            require_one(count, &table.written).map(|()| true)
        })
    }
}
