//! Finishes the transactions that nobody attends any more.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use super::decisions::{Decision, Decisions, in_log};
use super::names::Namespace;
use super::participant::Participant;
use super::{Coordinator, XaConnection, XaFlags};
use crate::error::{Result, SqlError, XaErrorCode};
use crate::types::Xid;

/// A server needs a moment to notice that a connection has ended, and to clear up after it.
const PAUSE: Duration = Duration::from_millis(100);
const ROUNDS: usize = 10;

/// What [`Coordinator::recover`] found, counted in transactions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct RecoveryReport {
    /// Those that it committed.
    pub committed: usize,
    /// Those that it rolled back.
    pub rolled_back: usize,
    /// Those that it left alone, since a connection of theirs is still open.
    pub running: usize,
}

/// A resource that has answered so far.
struct Site {
    participant: Arc<Participant>,
    connection: XaConnection,
}

struct Found {
    site: Arc<Site>,
    xid: Xid,
    attended: bool,
}

/// The prepared branches of each transaction.
type Survey = BTreeMap<String, Vec<Found>>;

struct Recovery<'a> {
    namespace: &'a Namespace,
    log: Decisions,
    sites: Vec<Arc<Site>>,
    report: RecoveryReport,
    failures: Vec<SqlError>,
}

impl Coordinator {
    /// Commits or rolls back the branches that this coordinator left prepared, in any process.
    ///
    /// Call it at the start, and then now and again. It is safe beside running transactions, which
    /// it leaves alone. If a resource fails, it does what it can on the others and gives the error.
    pub fn recover(&self) -> Result<RecoveryReport> {
        let log = self.0.log.connect().map_err(in_log)?;
        // Read first: then each branch of these is either listed below, or complete.
        let commits = log.commits().map_err(in_log)?;
        let mut recovery = Recovery {
            namespace: &self.0.namespace,
            log,
            sites: Vec::new(),
            report: RecoveryReport::default(),
            failures: Vec::new(),
        };
        let participants = self.participants().clone();
        participants.into_iter().for_each(|participant| recovery.reach(participant));
        recovery.finish_abandoned();
        recovery.forget_complete(&commits);
        recovery.failures.into_iter().reduce(SqlError::with_next).map_or(Ok(recovery.report), Err)
    }
}

fn is_attended(branches: &[Found]) -> bool {
    branches.iter().any(|branch| branch.attended)
}

impl Recovery<'_> {
    fn reach(&mut self, participant: Arc<Participant>) {
        match participant.source.get_xa_connection() {
            Ok(connection) => self.sites.push(Arc::new(Site { participant, connection })),
            Err(error) => self.failures.push(participant.blame(error)),
        }
    }

    fn survey(&mut self) -> Survey {
        let mut survey = Survey::new();
        self.sites.retain(|site| {
            let listed = site.list(self.namespace, &mut survey);
            listed.map_err(|error| self.failures.push(site.participant.blame(error))).is_ok()
        });
        survey
    }

    /// Finishes a transaction once two surveys in a row find it unattended.
    fn finish_abandoned(&mut self) {
        let mut open = self.survey();
        for _ in 0..ROUNDS {
            if open.is_empty() {
                return;
            }
            std::thread::sleep(PAUSE);
            let before = std::mem::replace(&mut open, self.survey());
            open.retain(|id, branches| {
                before.get(id).is_some_and(|earlier| {
                    is_attended(earlier) || is_attended(branches) || !self.finish(id, branches)
                })
            });
        }
        self.report.running = open.len();
    }

    /// Returns false if it is worth another try.
    fn finish(&mut self, id: &str, branches: &[Found]) -> bool {
        log::debug!("{id}: recovering");
        let settled = self.log.settle(id).map_err(|error| self.failures.push(in_log(error)));
        let Ok(decision) = settled else { return true };
        let (mut finished, mut busy) = (false, false);
        for Found { site, xid, .. } in branches {
            let resource = site.connection.get_xa_resource();
            let outcome = match decision {
                Decision::Commit => resource.commit(xid, false),
                Decision::Rollback => resource.rollback(xid),
            };
            match outcome.map_err(|error| (error.xa_code(), error)) {
                Ok(()) => {
                    finished = true;
                    log::debug!("{id}: recovered {}", site.participant.name);
                }
                // Another recovery was quicker, or two resources share a server.
                Err((Some(XaErrorCode::UnknownXid), _)) => {}
                Err((Some(XaErrorCode::Retry), _)) => busy = true,
                Err((_, error)) => self.failures.push(site.participant.blame(error)),
            }
        }
        let count = match decision {
            Decision::Commit => &mut self.report.committed,
            Decision::Rollback => &mut self.report.rolled_back,
        };
        *count += usize::from(finished && !busy);
        !busy
    }

    /// A decision goes only if each of its resources says that no branch is left.
    fn forget_complete(&mut self, commits: &[(String, String)]) {
        let left = self.survey();
        let answered = |name: &str| self.sites.iter().any(|site| site.participant.name == name);
        for (id, resources) in commits {
            if self.namespace.has(id)
                && !left.contains_key(id)
                && resources.split(',').all(answered)
                && let Err(error) = self.log.forget_commit(id)
            {
                return self.failures.push(in_log(error));
            }
        }
    }
}

impl Site {
    fn list(self: &Arc<Self>, namespace: &Namespace, survey: &mut Survey) -> Result<()> {
        for xid in self.connection.get_xa_resource().recover(XaFlags::START_SCAN)? {
            let Some((id, token)) = namespace.parse(&xid) else { continue };
            let attended = self.connection.with_session(|session| {
                session.ask(|session| session.two_phase()?.is_token_held(session, token))
            })?;
            let branches = survey.entry(id.to_owned()).or_default();
            branches.push(Found { site: Arc::clone(self), xid, attended });
        }
        Ok(())
    }
}
