//! Keeps the rows past a statement's limit from being sent, as most drivers would hold them all.

use std::sync::Arc;

use super::command::Command;
use crate::dialect::Limited;
use crate::error::Result;
use crate::session::{Request, Session};
use crate::sql::Part;

/// A higher limit saves nothing, and may be more than SQL or a driver takes.
const MOST_ROWS: u64 = i32::MAX as u64;

/// A query and a limit, with what the dialect made of them.
pub(in crate::session) struct LimitedQuery {
    text: String,
    rows: u64,
    pub form: Option<Limited>,
}

impl Session {
    /// Gives the limit to the driver, or returns the query that has it.
    #[inline]
    pub(super) fn limit_rows(
        &mut self,
        command: &mut Command,
        part: &Part,
        request: &Request<'_>,
    ) -> Result<Option<Arc<LimitedQuery>>> {
        let is_lone_query = part.query().is_some_and(|it| !it.modifies);
        let rows = Some(request.limits.max_rows).filter(|rows| is_lone_query && *rows <= MOST_ROWS);
        let rows = rows.unwrap_or(0);
        if self.driver.takes_max_rows {
            return command.statement.set_max_rows(rows as usize).map(|()| None);
        }
        let query = part.plain().filter(|_| rows > 0 && !self.caches.last_modes().limits_rows);
        let is_known = match (&command.limited, query) {
            (Some(known), Some(query)) => known.rows == rows && known.text == *query.text,
            (known, query) => known.is_none() && query.is_none(),
        };
        if !is_known {
            command.history.start_again();
            command.limited = query.map(|query| {
                let form = self.dialect.limit(query, rows);
                Arc::new(LimitedQuery { text: query.text.to_string(), rows, form })
            });
        }
        Ok(command.limited.clone())
    }
}
