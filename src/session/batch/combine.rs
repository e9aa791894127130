//! Runs entries together where that has the same effect, and replays them singly where it fails.

use std::sync::Arc;

use super::chunk::Chunk;
use super::{Run, Session};
use crate::dialect::{BatchPlan, BatchStatement, Means, SavepointAction};
use crate::error::{ErrorKind, Result, SqlError};
use crate::session::request::is_write;
use crate::sql::Part;

/// A shorter batch would not pay for asking the catalog.
const SHORTEST_BATCH: usize = 16;
/// A shorter chunk would not pay for its savepoint.
const SHORTEST_CHUNK: usize = 8;
/// The entries that share a transaction in auto-commit.
const TRANSACTION_ENTRIES: usize = 8_192;
const SAVEPOINT: &str = "odbridge_batch";

/// The plans of statements whose tables the open transaction has written, and so keeps as they are.
#[derive(Default)]
pub(in crate::session) struct KnownPlans(Vec<(String, Option<Arc<BatchPlan>>)>);

impl KnownPlans {
    const LIMIT: usize = 32;

    /// Anything but a write may alter a table, unlock it, or change what its name means.
    #[inline]
    pub fn forget(&mut self) {
        self.0.clear();
    }
}

/// Whether running the entries again would only wait or fail in the same way.
fn stops_batch(error: &SqlError) -> bool {
    matches!(error.kind(), ErrorKind::Cancelled | ErrorKind::Timeout)
}

impl Session {
    /// Runs entries for as long as they can be combined, which may be none of them.
    pub(super) fn run_combined(&mut self, run: &mut Run<'_>) -> Result<()> {
        let [part] = &run.request.sql.parts[..] else { return Ok(()) };
        let possible = self.rewrite_batches
            && self.facts.savepoints
            && is_write(part.shape.kind)
            && part.shape.current_of.is_none()
            && !run.reader.has_large_values()
            && !part.markers.is_empty();
        if !possible || run.total < SHORTEST_BATCH {
            return Ok(());
        }
        if self.in_transaction_mode() {
            return self.run_in_transaction(run, part);
        }
        while run.total - run.counts.len() >= SHORTEST_BATCH && self.run_and_commit(run, part)? {}
        Ok(())
    }

    fn run_in_transaction(&mut self, run: &mut Run<'_>, part: &Part) -> Result<()> {
        // The batch's own savepoints come after the table was locked, so they spoil nothing.
        let mut known = std::mem::take(&mut self.transaction.batch_plans);
        let plan = match known.0.iter().find(|(text, _)| *text == part.text) {
            Some((_, plan)) => plan.clone(),
            None => {
                let plan = self.run_first_and_plan(run, part, false)?.map(Arc::new);
                known.0.truncate(KnownPlans::LIMIT - 1);
                known.0.insert(0, (part.text.clone(), plan.clone()));
                plan
            }
        };
        if let Some(plan) = plan {
            self.run_chunks(run, part, &plan, run.total)?;
        }
        self.transaction.batch_plans = known;
        Ok(())
    }

    /// In auto-commit, runs some entries in one transaction. Returns whether more can follow so.
    fn run_and_commit(&mut self, run: &mut Run<'_>, part: &Part) -> Result<bool> {
        let mark = self.mark(run);
        let end = run.total.min(mark.done + TRANSACTION_ENTRIES);
        let (mut planned, mut ran) = (false, Ok(()));
        // The entries before a failing one are committed too.
        let committed = self.atomically(|session| {
            ran = session.run_first_and_plan(run, part, true).and_then(|plan| {
                planned = plan.is_some();
                plan.map_or(Ok(()), |plan| session.run_chunks(run, part, &plan, end))
            });
            Ok(())
        });
        let Err(failure) = committed else {
            return self.keep(run, mark).and(ran).map(|()| planned);
        };
        self.go_back(run, mark);
        let error = match ran {
            Err(error) if !planned || self.lost.is_some() || stops_batch(&error) => error,
            _ if !planned || self.lost.is_some() || stops_batch(&failure) => failure,
            _ => return self.run_singly(run, end).map(|()| true),
        };
        Err(error)
    }

    /// The first entry proves the statement sound, and locks its table against other definitions.
    fn run_first_and_plan(
        &mut self,
        run: &mut Run<'_>,
        part: &Part,
        auto_commit: bool,
    ) -> Result<Option<BatchPlan>> {
        self.run_singly(run, run.counts.len() + 1)?;
        let target = part.shape.target.as_ref().filter(|_| self.can_prepare(part));
        let (dialect, Some(table)) = (self.dialect, target) else { return Ok(None) };
        let statement = BatchStatement { part, table, grammar: dialect.grammar(), auto_commit };
        dialect.plan_batch(self, &statement).or_else(|error| {
            // A user who may not read the catalog can still write.
            let error = self.assess_transaction(error);
            log::debug!("a batch runs singly, as its table could not be examined: {error}");
            if self.can_go_on() { Ok(None) } else { Err(error) }
        })
    }

    fn can_go_on(&self) -> bool {
        self.lost.is_none() && !self.transaction.is_doomed()
    }

    /// Runs the entries before `end`, inside a transaction.
    fn run_chunks(
        &mut self,
        run: &mut Run<'_>,
        part: &Part,
        plan: &BatchPlan,
        end: usize,
    ) -> Result<()> {
        let combined_end = end - usize::from(plan.last_alone && end == run.total);
        let mut chunk = Chunk::default();
        while run.counts.len() < combined_end && !matches!(plan.means, Means::Loop) {
            let (done, width) = (run.counts.len(), run.request.sql.parameter_count);
            let after = chunk.fill(&run.reader, width, combined_end - done, plan)?;
            if chunk.len() >= SHORTEST_CHUNK && self.try_chunk(run, part, plan, &mut chunk)? {
                run.reader = after;
            } else {
                self.run_singly(run, done + chunk.len())?;
            }
        }
        self.run_singly(run, end)
    }

    /// Returns false if the chunk was undone, and its entries should run singly.
    fn try_chunk(
        &mut self,
        run: &mut Run<'_>,
        part: &Part,
        plan: &BatchPlan,
        chunk: &mut Chunk<'_>,
    ) -> Result<bool> {
        self.begin_work()?;
        if plan.needs_savepoint {
            self.savepoint_command(SavepointAction::Set, SAVEPOINT)?;
        }
        let mark = self.mark(run);
        let sent = self.send_chunk(run, part, plan, chunk);
        match &sent {
            Ok(()) => self.keep(run, mark)?,
            Err(_) => self.go_back(run, mark),
        }
        if plan.needs_savepoint && self.can_go_on() {
            if sent.is_err() {
                // Without the undo, nobody knows which entries the transaction holds.
                self.savepoint_command(SavepointAction::RollBack, SAVEPOINT)
                    .inspect_err(|error| self.transaction.doom(error))?;
            }
            if !plan.savepoints_replace {
                self.savepoint_command(SavepointAction::Release, SAVEPOINT)?;
            }
        }
        match sent {
            Err(error) if !self.can_go_on() || stops_batch(&error) => Err(error),
            Err(error) => {
                log::debug!("{} batch entries run again singly after: {error}", chunk.len());
                Ok(false)
            }
            Ok(()) => Ok(true),
        }
    }
}
