//! Runs entries together where that has the same effect, and replays them singly where it fails.

use std::sync::Arc;

use super::chunk::Chunk;
use super::send::is_miscount;
use super::trial::is_on_trial;
use super::{Reuse, Run, Session};
use crate::dialect::{BatchPlan, BatchStatement, Joining, Means};
use crate::error::{ErrorKind, Result, SqlError, state};
use crate::sql::{Plain, TableName, WriteKind};

/// A shorter batch would not pay for asking the catalog.
const SHORTEST_BATCH: usize = 16;
/// In auto-commit, a shorter one would not pay for its transaction.
const SHORTEST_SHARED: usize = 4;
/// The entries that share a transaction in auto-commit.
const TRANSACTION_ENTRIES: usize = 8_192;
/// As that, for entries that stay apart. After a failure, all of them may have to run again.
const APART_ENTRIES: usize = 1_024;

/// Whether running the entries again would only wait or fail in the same way.
pub(super) fn stops_batch(error: &SqlError) -> bool {
    matches!(error.kind(), ErrorKind::Cancelled | ErrorKind::Timeout)
}

impl Session {
    /// Runs entries for as long as they can be combined, which may be none of them.
    pub(super) fn run_combined(&mut self, run: &mut Run<'_>) -> Result<()> {
        let [part] = &run.request.sql.parts[..] else { return Ok(()) };
        let (Some(part), Some(write)) = (part.plain(), part.write()) else { return Ok(()) };
        let possible = self.settings.rewrites_batches()
            && (self.facts.savepoints
                || self.facts.transactions
                    && self.driver.parameter_arrays
                    && write.values.is_some())
            && (write.kind == WriteKind::Insert || write.returning.is_none())
            && write.current_of.is_none()
            && !run.reader.has_large_values()
            && (!part.markers.is_empty() || run.texts.len() > 1)
            && run.request.check_expectation().is_ok();
        let Some(table) = part.target().filter(|_| possible) else { return Ok(()) };
        // A stranger's arrays must be tried first.
        if !(run.request.keyed || self.driver.is_stranger || part.markers.is_empty())
            && let Some(plan) =
                self.dialect.plan_batch_unseen(&self.batch_statement(part, table, false))
        {
            return self.run_unseen(run, part, &plan);
        }
        let apart = self.plan_apart(part).map(Arc::new);
        let left = |run: &Run<'_>| run.total - run.tally.counts.len();
        if left(run) < apart.as_ref().map_or(SHORTEST_BATCH, |plan| *plan.entries.start()) {
            return Ok(());
        }
        self.watch_rollbacks();
        let in_transaction = self.in_transaction()?;
        run.tally.sequence.begin_item(run.tally.counts.len(), &self.transaction);
        self.watch_settings(&part);
        self.refresh_stale_modes()?;
        if in_transaction {
            return match self.facts.savepoints {
                true => self.run_in_transaction(run, part),
                false => self.run_without_savepoints(run, part),
            };
        }
        let fewest = if apart.is_some() { SHORTEST_SHARED } else { SHORTEST_BATCH };
        while left(run) >= fewest && self.run_and_commit(run, part, apart.as_ref())? {}
        Ok(())
    }

    /// How entries can travel together whatever their table is.
    pub(super) fn plan_apart(&self, part: Plain<'_>) -> Option<BatchPlan> {
        let is_possible = self.facts.savepoints && !self.driver.is_stranger && !part.is_returning();
        let table = part.target().filter(|_| is_possible)?;
        self.dialect.plan_batch_apart(&self.batch_statement(part, table, false))
    }

    pub(super) fn run_in_transaction(&mut self, run: &mut Run<'_>, part: Plain<'_>) -> Result<()> {
        self.begin_batch()?;
        let apart = self.plan_apart(part);
        let found = match self.caches.batch_plan(&part.text) {
            None if self.is_worth_a_look(run, part, apart.is_some()) => {
                Some(self.look_at_table(run, part, false)?.map(Arc::new))
            }
            known => known,
        };
        if let Some(plan) = found.as_ref().and_then(Option::as_deref).or(apart.as_ref()) {
            self.run_chunks(run, part, plan, run.total)?;
        }
        // What the batch itself ran came after the table was locked, so it spoils nothing.
        if let Some(found) = found
            && self.caches.batch_plan(&part.text).is_none()
        {
            self.caches.keep_batch_plan(&part.text, found);
        }
        Ok(())
    }

    /// In auto-commit, runs some entries in one transaction. Returns whether more can follow so.
    fn run_and_commit(
        &mut self,
        run: &mut Run<'_>,
        part: Plain<'_>,
        apart: Option<&Arc<BatchPlan>>,
    ) -> Result<bool> {
        let mark = self.mark(run);
        let mut end = run.total.min(mark.done + TRANSACTION_ENTRIES);
        let (mut chosen, mut ran) = (None, Ok(()));
        (run.owns_transaction, run.must_undo) = (true, false);
        // The entries before a failing one are committed too, if they are known.
        let committed = self.atomically_checking_rollbacks(|session| {
            ran = session.plan_transaction(run, part, apart).and_then(|plan| {
                let Some(plan) = plan else { return Ok(()) };
                if plan.keeps_entries_apart() {
                    end = end.min(mark.done + APART_ENTRIES);
                }
                session.run_chunks(run, part, chosen.insert(plan), end)
            });
            // An entry that ran by itself may have failed only for sharing the transaction.
            let is_suspect =
                |it: &Arc<BatchPlan>| it.keeps_entries_apart() && it.progress().is_none();
            if run.must_undo || chosen.as_ref().is_some_and(is_suspect) {
                ran.clone()
            } else {
                Ok(())
            }
        });
        run.owns_transaction = false;
        let Err(failure) = committed else {
            return self.keep(run, mark).and(ran).map(|()| chosen.is_some());
        };
        self.go_back(run, mark);
        let Some(plan) = chosen else { return Err(ran.err().unwrap_or(failure)) };
        let is_lost = self.wire.is_lost();
        let error = match ran {
            Err(error) if is_lost || stops_batch(&error) => error,
            _ if is_lost || stops_batch(&failure) => failure,
            _ if failure.sql_state() == state::COMPLETION_UNKNOWN => failure,
            ran => {
                if is_on_trial(&plan) || plan.progress().is_some() {
                    self.confirm_undo(ran.err().unwrap_or(failure))?;
                }
                return self.run_singly(run, end).map(|()| true);
            }
        };
        if is_lost && plan.progress().is_some() && error.sql_state() != state::OUTCOME_UNKNOWN {
            let doubt = "the entries from there on may stay, in a table that has no transactions";
            return Err(error.becoming(state::OUTCOME_UNKNOWN, doubt));
        }
        Err(error)
    }

    /// The plan for a transaction of the batch's own, which has just begun.
    fn plan_transaction(
        &mut self,
        run: &mut Run<'_>,
        part: Plain<'_>,
        apart: Option<&Arc<BatchPlan>>,
    ) -> Result<Option<Arc<BatchPlan>>> {
        self.begin_batch()?;
        if self.is_worth_a_look(run, part, apart.is_some())
            && let Some(plan) = self.look_at_table(run, part, true)?
        {
            return Ok(Some(Arc::new(plan)));
        }
        Ok(if apart.is_some() && self.may_share_transaction()? { apart.cloned() } else { None })
    }

    fn batch_statement<'a>(
        &self,
        part: Plain<'a>,
        table: &'a TableName,
        auto_commit: bool,
    ) -> BatchStatement<'a> {
        let (grammar, parameter_arrays) = (self.dialect.grammar(), self.driver.parameter_arrays);
        BatchStatement { part, table, grammar, auto_commit, parameter_arrays }
    }

    fn is_worth_a_look(&self, run: &Run<'_>, part: Plain<'_>, has_other_way: bool) -> bool {
        let may_merge = |table| self.batch_statement(part, table, false).may_merge();
        run.total - run.tally.counts.len() >= SHORTEST_BATCH
            && !run.has_looked_in_vain
            && (!has_other_way || part.target().is_some_and(may_merge))
    }

    fn may_share_transaction(&mut self) -> Result<bool> {
        let dialect = self.dialect;
        dialect.share_transaction(self).or_else(|error| self.forgo_plan(error).map(|()| false))
    }

    /// A user who may not read the catalog can still write.
    fn forgo_plan(&mut self, error: SqlError) -> Result<()> {
        self.debug(format_args!(
            "a batch takes a slower way, as the catalog did not answer: {error}"
        ));
        if self.can_go_on() && !stops_batch(&error) { Ok(()) } else { Err(error) }
    }

    fn look_at_table(
        &mut self,
        run: &mut Run<'_>,
        part: Plain<'_>,
        auto_commit: bool,
    ) -> Result<Option<BatchPlan>> {
        if !self.facts.batch_plans_lock {
            // The first entry proves the statement sound, and locks its table.
            self.run_alone(run)?;
        }
        let target = part.target().filter(|_| self.can_prepare(&part));
        let (dialect, Some(table)) = (self.dialect, target) else { return Ok(None) };
        let statement = self.batch_statement(part, table, auto_commit);
        let plan = dialect.plan_batch(self, &statement);
        let plan = plan.or_else(|error| self.forgo_plan(error).map(|()| None))?;
        run.has_looked_in_vain = plan.is_none();
        Ok(match plan {
            Some(plan) if is_on_trial(&plan) => self.may_try_arrays()?.then_some(plan),
            plan => plan.filter(|_| self.facts.savepoints),
        })
    }

    /// Runs the entries before `end`, inside a transaction.
    fn run_chunks(
        &mut self,
        run: &mut Run<'_>,
        part: Plain<'_>,
        plan: &BatchPlan,
        end: usize,
    ) -> Result<()> {
        let combined_end = end - usize::from(plan.last_alone && end == run.total);
        if !matches!(plan.means, Means::Loop) {
            self.for_each_chunk(run, plan, combined_end, |session, run, chunk| {
                Ok(plan.entries.contains(&chunk.len())
                    && session.try_chunk(run, part, plan, chunk)?)
            })?;
        }
        if combined_end < end && run.tally.counts.len() == combined_end {
            return self.run_alone(run);
        }
        self.run_singly(run, end)
    }

    /// Runs the next entry, which is not worth a plan as the others go together.
    fn run_alone(&mut self, run: &mut Run<'_>) -> Result<()> {
        let reuse = std::mem::replace(&mut run.request.reuse, Reuse::Never);
        let outcome = self.run_singly(run, run.tally.counts.len() + 1);
        run.request.reuse = reuse;
        outcome
    }

    /// Offers the entries before `end` to `try_chunk`. Those that it returns false for run singly.
    pub(super) fn for_each_chunk(
        &mut self,
        run: &mut Run<'_>,
        plan: &BatchPlan,
        end: usize,
        try_chunk: impl Fn(&mut Self, &mut Run<'_>, &mut Chunk<'_>) -> Result<bool>,
    ) -> Result<()> {
        let mut chunk = Chunk::default();
        while run.tally.counts.len() < end {
            let (done, width) = (run.tally.counts.len(), run.request.sql.parameter_count);
            let after = chunk.fill(&run.reader, width, end - done, plan)?;
            if try_chunk(self, run, &mut chunk)? {
                run.reader = after;
            } else {
                self.run_singly(run, done + chunk.len())?;
            }
        }
        Ok(())
    }

    /// Returns false if the chunk was undone, and its entries should run singly.
    pub(super) fn try_chunk(
        &mut self,
        run: &mut Run<'_>,
        part: Plain<'_>,
        plan: &BatchPlan,
        chunk: &mut Chunk<'_>,
    ) -> Result<bool> {
        if is_on_trial(plan) {
            return self.try_arrays(run, part, plan, chunk);
        }
        self.begin_work()?;
        if let Means::Joined(joining @ Joining { progress: Some(progress), .. }) = plan.means {
            return self.try_block(run, part, (joining, progress), chunk);
        }
        let mark = self.mark(run);
        let undoes_all = run.owns_transaction && plan.keeps_entries_apart();
        // Merged entries run as a statement of the user's would.
        let is_protected = self.facts.statement_rollback || plan.keeps_entries_apart();
        let mut send = |session: &mut Self| session.send_chunk(run, part, plan, chunk);
        let sent = if undoes_all {
            send(self)
        } else if plan.needs_savepoint || !is_protected {
            self.under_savepoint(send)
        } else {
            // The rows are written, and there is no savepoint to go back to.
            let abort = |session: &mut Self, error| match is_miscount(&error) {
                true => session.abort_transaction(error),
                false => error,
            };
            send(self).map_err(|error| abort(self, error))
        };
        match &sent {
            Ok(()) => self.keep(run, mark)?,
            Err(_) => self.go_back(run, mark),
        }
        match sent {
            Err(error) if undoes_all || !self.can_go_on() || stops_batch(&error) => Err(error),
            // One statement may not write a row twice, as an upsert's entries may.
            Err(error)
                if error.sql_state() == state::TOO_MANY_ROWS
                    && matches!(plan.means, Means::Columns(_)) =>
            {
                self.try_apart(run, part, chunk.len())
            }
            Err(error) => {
                self.debug(format_args!(
                    "{} batch entries run again singly after: {error}",
                    chunk.len()
                ));
                Ok(false)
            }
            Ok(()) => Ok(true),
        }
    }

    /// Runs entries that could not be merged after all. Returns false if they should run singly.
    fn try_apart(&mut self, run: &mut Run<'_>, part: Plain<'_>, entries: usize) -> Result<bool> {
        let Some(apart) = self.plan_apart(part) else { return Ok(false) };
        // A failure must not undo the merged entries before them.
        let owns_transaction = std::mem::take(&mut run.owns_transaction);
        let ran = self.run_chunks(run, part, &apart, run.tally.counts.len() + entries);
        run.owns_transaction = owns_transaction;
        ran.map(|()| true)
    }
}
