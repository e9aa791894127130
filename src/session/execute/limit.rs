//! Keeps the rows past a statement's limit from being sent, as most drivers would hold them all.

use std::sync::Arc;

use super::command::Command;
use crate::dialect::Limited;
use crate::session::Session;
use crate::sql::Part;

/// A higher limit saves nothing, and may be more than SQL takes.
const MOST_ROWS: u64 = i32::MAX as u64;

/// A query and a limit, with what the dialect made of them.
pub(in crate::session) struct LimitedQuery {
    text: String,
    rows: u64,
    pub form: Option<Limited>,
}

impl Session {
    /// Present if the statement has a row limit, and is a query.
    #[inline]
    pub(super) fn limit_rows(
        &self,
        command: &mut Command,
        part: &Part,
        rows: u64,
    ) -> Option<Arc<LimitedQuery>> {
        let query = part.plain().filter(|_| {
            (1..=MOST_ROWS).contains(&rows)
                && self.driver.limits_in_sql
                && part.only_reads()
                && !self.caches.last_modes().limits_rows
        });
        let is_known = match (&command.limited, query) {
            (Some(known), Some(query)) => known.rows == rows && known.text == *query.text,
            (known, query) => known.is_none() && query.is_none(),
        };
        if !is_known {
            command.history.start_again();
            command.limited = query.map(|query| {
                let may_be_long = query.may_be_long(self.dialect.grammar().lexis());
                let form = may_be_long.then(|| self.dialect.limit(query, rows)).flatten();
                Arc::new(LimitedQuery { text: query.text.to_string(), rows, form })
            });
        }
        command.limited.clone()
    }
}
