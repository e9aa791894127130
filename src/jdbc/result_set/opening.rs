//! Makes result sets from rows.

use std::cell::Cell;
use std::sync::Arc;

use super::navigator::Navigator;
use super::{Abilities, ResultSet};
use crate::error::Warnings;
use crate::jdbc::Holdability;
use crate::jdbc::statement_core::StatementCore;
use crate::rows::{RowStore, Sheet};
use crate::session::{Feed, OpenResult, Rows, StatementState, downgrade_warning};

impl ResultSet {
    /// A forward-only result of stored rows, which belongs to no statement.
    pub(crate) fn detached(rows: Rows) -> Self {
        let Rows { columns, block, feed, more } = rows;
        Self {
            block,
            first_cell: 0,
            readable: 0,
            reached: 0,
            passed: 0,
            after_last: false,
            ahead: None,
            feed,
            more,
            closed: Arc::default(),
            was_null: Cell::new(false),
            columns,
            types: Default::default(),
            statement: None,
            holdability: Holdability::HoldCursorsOverCommit,
            fetch_size: 0,
            warnings: Warnings::default(),
            navigator: None,
            downgrade: None,
        }
    }

    /// Makes a new result scrollable and read-only.
    pub(crate) fn scrollable(mut self) -> Self {
        self.add_navigator(Abilities::read_only(true), RowStore::default());
        self
    }

    #[inline]
    fn of_statement(rows: Rows, core: &Arc<StatementCore>, statement: &mut StatementState) -> Self {
        let mut result = Self::detached(rows);
        let live = matches!(result.feed, Feed::Command);
        statement.open.push(OpenResult { flag: Arc::clone(&result.closed), live });
        result.statement = Some(Arc::clone(core));
        (result.holdability, result.fetch_size) =
            (statement.holdability, statement.limits.fetch_size);
        result
    }

    /// A read-only result that the statement gives beside those of its SQL.
    pub(in crate::jdbc) fn open(
        rows: Rows,
        core: &Arc<StatementCore>,
        statement: &mut StatementState,
    ) -> Self {
        let result = Self::of_statement(rows, core, statement);
        if statement.scrolls() { result.scrollable() } else { result }
    }

    /// A result of the statement's SQL.
    #[inline]
    pub(in crate::jdbc) fn of_query(
        rows: Rows,
        core: &Arc<StatementCore>,
        statement: &mut StatementState,
    ) -> Self {
        let mut result = Self::of_statement(rows, core, statement);
        if let Some(reason) = &statement.downgrade {
            result.warnings.push(downgrade_warning(reason));
            result.downgrade = Some(reason.clone());
        }
        let scrolling = || statement.scrolls().then(|| Abilities::read_only(true));
        if let Some(abilities) = statement.keyed.clone().or_else(scrolling) {
            statement.keyed = None;
            let direction = abilities.scrolls().then_some(statement.fetch_direction);
            let navigator = result.add_navigator(abilities, RowStore::new(statement.memory_budget));
            navigator.fetch_direction = direction.unwrap_or(navigator.fetch_direction);
        }
        result
    }

    /// `store` is empty, and takes the rows unless they are stored already.
    #[inline(never)]
    pub(super) fn add_navigator(
        &mut self,
        abilities: Abilities,
        store: RowStore,
    ) -> &mut Navigator {
        if let Some(query) = &abilities.query {
            query.close_with(&self.closed);
            self.columns = Arc::clone(&query.columns);
        }
        self.ahead = Some(std::mem::take(&mut self.block));
        let sheet = match &self.feed {
            _ if !abilities.scrolls() => Sheet::passing(),
            Feed::Stored(replay) => {
                (self.ahead, self.more) = (None, false);
                Sheet::keeping(Arc::clone(replay.store()), store)
            }
            Feed::Command => Sheet::keeping(Arc::new(store.another()), store),
        };
        self.navigator.insert(Box::new(Navigator::new(abilities, sheet)))
    }
}
