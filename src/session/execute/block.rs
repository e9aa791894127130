//! Runs a known query in one round trip on MariaDB's driver, where it has no plan to use.
//!
//! That driver can send a statement together with its values, but crashes if the connection breaks
//! while the server announces the statement's columns. A block announces none.

use super::command::Command;
use super::plan::{Reuse, are_whole};
use crate::dialect::DirectRuns;
use crate::error::Result;
use crate::session::{Request, Session};
use crate::sql::{Part, Plain};

pub(in crate::session) const BLOCK_START: &str = "BEGIN NOT ATOMIC ";
pub(in crate::session) const BLOCK_END: &str = "; END";

impl Session {
    /// Whether a query would give the same in a block, and nothing need be asked while it is read.
    pub(in crate::session) fn may_stand_in_block(
        &self,
        part: &Part,
        request: &Request<'_>,
    ) -> bool {
        request.sql.parts.len() == 1
            && self.caches.knows_modes()
            && !self.caches.last_modes().limits_rows
            && !self.dialect.transactions().must_follow_directly(part)
            && are_whole(part, request.arguments)
    }

    /// The query, if it has no plan on such a driver.
    #[inline]
    pub(super) fn unplanned_query<'a>(
        &self,
        command: &mut Command,
        part: &'a Part,
        request: &Request<'_>,
    ) -> Option<Plain<'a>> {
        let is_candidate = self.driver.direct_runs == DirectRuns::WithoutColumns
            && part.only_reads()
            && !(request.reuse == Reuse::Likely
                && self.has_plan_for(command, part, request.arguments));
        part.plain().filter(|_| is_candidate)
    }

    /// Returns false if the query should be prepared. One that has not run before is, so that an
    /// error is about the user's own `text`.
    pub(super) fn run_in_block(
        &mut self,
        command: &mut Command,
        (query, text): (Plain<'_>, &str),
        request: &Request<'_>,
    ) -> Result<bool> {
        if command.exposed
            || !self.caches.knows_query(text)
            || self.is_due_for_plan(command, request.reuse)
            || !self.may_stand_in_block(&query, request)
        {
            return Ok(false);
        }
        command.history.note_direct_run();
        command.around = Some((BLOCK_START.into(), BLOCK_END.into()));
        command.close_cursor()?;
        self.run_unprepared(command, &query.inside(BLOCK_START, BLOCK_END), request.arguments)?;
        command.awaits_status = true;
        Ok(true)
    }
}
