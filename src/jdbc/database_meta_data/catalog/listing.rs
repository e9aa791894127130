//! Turns the rows of a catalog call into a result with JDBC's columns and order.

use std::cmp::Ordering;
use std::sync::Arc;

use super::Cells;
use crate::error::Result;
use crate::jdbc::statement_core::StatementCore;
use crate::jdbc::{Connection, Holdability, ResultSet, ResultSetType, StatementOptions};
use crate::rows::{Block, Column, Columns};
use crate::session::{Rows, Session};
use crate::types::{JdbcType, Value};

pub(super) struct Listing {
    /// Labels. Each is text, unless `:short`, `:int`, `:long` or `:boolean` follows it.
    pub columns: &'static str,
    /// The labels to sort by. Rows that tie stay in their order.
    pub order: &'static str,
}

impl Listing {
    fn columns(&self) -> Columns {
        let column = |entry: &str| {
            let (label, kind) = entry.split_once(':').unwrap_or((entry, ""));
            let (jdbc_type, precision) = match kind {
                "short" => (JdbcType::SmallInt, 5),
                "int" => (JdbcType::Integer, 10),
                "long" => (JdbcType::BigInt, 19),
                "boolean" => (JdbcType::Boolean, 1),
                _ => (JdbcType::VarChar, 0),
            };
            Column { precision, ..Column::new(label, jdbc_type) }
        };
        Columns::new(self.columns.split_whitespace().map(column).collect())
    }

    /// The result belongs to a statement that the user never sees.
    pub fn open(
        &self,
        connection: &Connection,
        find: impl FnOnce(&mut Session) -> Result<Vec<Cells>>,
    ) -> Result<ResultSet> {
        let options = StatementOptions::new()
            .result_set_type(ResultSetType::ScrollInsensitive)
            .holdability(Holdability::HoldCursorsOverCommit);
        let (rows, mut core) = connection.with(|state| {
            let found = find(&mut state.session)?;
            let rows = self.store(found, &state.session)?;
            Ok((rows, StatementCore::open(&connection.shared, state, options, None)?.0))
        })?;
        core.hidden = true;
        let core = Arc::new(core);
        core.with(|statement, _| Ok(ResultSet::open(rows, &core, statement)))
    }

    fn store(&self, mut rows: Vec<Cells>, session: &Session) -> Result<Rows> {
        let columns = self.columns();
        let keys: Vec<_> = self.order.split_whitespace().flat_map(|it| columns.find(it)).collect();
        debug_assert_eq!(keys.len(), self.order.split_whitespace().count());
        rows.sort_by(|a, b| {
            let mut orders = keys.iter().map(|&key| compare(&a[key], &b[key]));
            orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
        });
        rows.dedup();
        let (mut store, mut block) = (session.new_store(), Block::default());
        for row in rows {
            debug_assert_eq!(row.len(), columns.list.len());
            block.clear();
            row.iter().try_for_each(|cell| block.push(cell.as_ref()))?;
            block.end_row();
            store.push(&block)?;
        }
        Rows::stored(Arc::new(columns), store)
    }
}

/// NULL comes first, and text goes by code points, whatever the database's collation is.
fn compare(a: &Value, b: &Value) -> Ordering {
    match (a, b) {
        (Value::Text(a), Value::Text(b)) => a.cmp(b),
        (Value::Integer(a), Value::Integer(b)) => a.cmp(b),
        (Value::Boolean(a), Value::Boolean(b)) => a.cmp(b),
        _ => b.is_null().cmp(&a.is_null()),
    }
}
