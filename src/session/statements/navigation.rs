//! Runs a query whose result must scroll or find its rows again, and says what it can then do.

use std::sync::Arc;

use super::StatementState;
use crate::error::{ErrorKind, Result, SqlWarning, state};
use crate::session::{KeyedQuery, Limits, Outcome, Request, Session};
use crate::sql::Sql;
use crate::types::{Concurrency, ResultSetType};

/// The bridge keeps a scrollable result's rows, so the driver should not hold them all too.
const SCROLLING_FETCH_SIZE: usize = 1_024;

/// What a result can do, which may be less than its statement asked.
#[derive(Clone)]
pub(crate) struct Abilities {
    pub result_set_type: ResultSetType,
    pub concurrency: Concurrency,
    pub query: Option<Arc<KeyedQuery>>,
    /// The limit that a keyed query ran without, so that its key stayed whole; or 0.
    pub max_field_size: usize,
}

impl Abilities {
    pub fn read_only(scrolls: bool) -> Self {
        let result_set_type =
            if scrolls { ResultSetType::ScrollInsensitive } else { ResultSetType::ForwardOnly };
        Self { result_set_type, concurrency: Concurrency::ReadOnly, query: None, max_field_size: 0 }
    }

    pub fn scrolls(&self) -> bool {
        self.result_set_type != ResultSetType::ForwardOnly
    }
}

impl StatementState {
    pub fn scrolls(&self) -> bool {
        self.result_set_type != ResultSetType::ForwardOnly
    }

    fn asks_for_key(&self) -> bool {
        self.result_set_type == ResultSetType::ScrollSensitive
            || self.concurrency == Concurrency::Updatable
            || self.cursor_name.is_some()
    }

    #[inline]
    pub fn navigates(&self, sql: &Sql) -> bool {
        self.scrolls() || self.asks_for_key() || is_for_update_of(sql)
    }

    #[inline(never)]
    pub fn execute_navigable(&mut self, session: &mut Session, request: Request<'_>) -> Result<()> {
        let mut limits = *request.limits;
        if self.scrolls() && limits.fetch_size == 0 {
            limits.fetch_size = SCROLLING_FETCH_SIZE;
        }
        let request = Request { limits: &limits, ..request };
        let reason = match self.asks_for_key() || is_for_update_of(request.sql) {
            true if request.sql.parts[0].reads() => match self.execute_keyed(session, request)? {
                Ok(()) => return Ok(()),
                Err(reason) => reason,
            },
            _ => "it is not a query".to_owned(),
        };
        session.execute(self.id, &request, &mut self.execution)?;
        let has_rows = self.execution.outcomes.iter().any(|it| matches!(it, Outcome::Rows(_)));
        if has_rows && self.asks_for_key() {
            self.warnings.push(downgrade_warning(&reason));
            self.downgrade = Some(reason);
        }
        Ok(())
    }

    /// Runs the query with its key, or says why it has none.
    fn execute_keyed(
        &mut self,
        session: &mut Session,
        request: Request<'_>,
    ) -> Result<Result<(), String>> {
        request.check_expectation()?;
        let plan = match session.plan_keyed(request.sql, request.arguments)? {
            Ok(plan) => plan,
            Err(reason) => return Ok(Err(reason)),
        };
        let limits = &Limits { max_field_size: 0, ..*request.limits };
        match session.execute(
            self.id,
            &Request { sql: &plan.sql, limits, ..request },
            &mut self.execution,
        ) {
            // An aggregate of the user's own, say, or no right to read the key. No row was read yet.
            Err(error) if error.kind() == ErrorKind::Syntax && session.can_go_on() => {
                return Ok(Err(format!("its key cannot be selected: {}", error.message())));
            }
            outcome => outcome?,
        }
        let Some(Outcome::Rows(rows)) = self.execution.outcomes.front() else { return Ok(Ok(())) };
        let name =
            self.cursor_name.clone().unwrap_or_else(|| format!("odbridge_rows_{}", self.owner));
        let query = session.finish_keyed(self.id, plan, &rows.columns, name).inspect_err(|_| {
            // The first error is the one to report.
            let _ = session.close_cursor(self.id);
        })?;
        self.keyed = Some(Abilities {
            result_set_type: self.result_set_type,
            concurrency: self.concurrency,
            query: Some(query),
            max_field_size: request.limits.max_field_size,
        });
        Ok(Ok(()))
    }
}

#[inline]
fn is_for_update_of(sql: &Sql) -> bool {
    sql.parts[0].query().is_some_and(|query| query.for_update_of)
}

pub(crate) fn downgrade_warning(reason: &str) -> SqlWarning {
    let message = format!("the result is read-only and insensitive, because {reason}");
    SqlWarning::new(state::OPTION_CHANGED, message)
}
