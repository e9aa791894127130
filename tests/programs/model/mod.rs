//! The contract, as a model of one connection.
//!
//! For each step it gives the outcomes that are allowed, and the state after each. Where the
//! contract is silent it gives none, and the step is not run.

mod calls;
mod compound;
mod portable;
mod statements;

use std::sync::Arc;

use crate::expected::{Expected, Failure};
use crate::ledger::Ledger;
use crate::route::{Dialect, Target};
use crate::step::{Id, Name, Step};

#[derive(Clone)]
pub struct Model {
    pub ledger: Ledger,
    dialect: Dialect,
    target: Arc<Target>,
    /// False if each error aborts the transaction.
    statement_rollback: bool,
    auto_commit: bool,
    /// Whether the API, and whether SQL, has ever set the mode.
    mode_set_by_api: bool,
    mode_set_by_sql: bool,
    transaction: Transaction,
    /// The name of each savepoint that the API has given out.
    handles: Vec<Option<Name>>,
    /// For each guard, the mode that it restores, unless it is a savepoint.
    guards: Vec<Option<bool>>,
    streaming: bool,
    choices: Choices,
}

#[derive(Clone, Default)]
struct Transaction {
    health: Health,
    /// Begun by SQL. Without auto-commit a transaction is open in any case.
    explicit: bool,
    /// Its first savepoint began it, and commits it when it is released.
    begun_by_savepoint: bool,
    /// Begun by the latest statement.
    just_begun: bool,
    /// Something may have reached the database.
    started: bool,
    /// A query or a write succeeded.
    used: bool,
    /// Something ran that the bridge may take for a write.
    may_have_written: bool,
    isolation_set: bool,
    orphans: Vec<Id>,
    savepoints: Vec<Savepoint>,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Health {
    #[default]
    Sound,
    /// A routine ended the transaction, and no call has said so yet.
    Unreported { committed: bool },
    /// Work is refused with this SQLSTATE.
    Doomed(&'static str),
    /// PostgreSQL's failed transaction, and whether a statement has been refused for it.
    Aborted { refused: bool },
    /// The contract says only that a rollback works.
    Unknown,
}

#[derive(Clone, Copy)]
struct Savepoint {
    owner: Owner,
    name: Option<Name>,
    mark: Id,
}

#[derive(Clone, Copy, PartialEq)]
enum Owner {
    Sql,
    Handle(usize),
    Guard(usize),
}

/// One bit for each fork at which the contract allows two outcomes.
#[derive(Clone, Copy, Default)]
struct Choices {
    bits: u32,
    taken: u32,
}

enum Stop {
    Fails(Failure),
    Unspecified,
}

type Run<T = ()> = Result<T, Stop>;

fn fails<T>(states: &[&'static str]) -> Run<T> {
    Err(Stop::Fails(Failure { states: states.to_vec(), ..Failure::default() }))
}

fn specified_if(condition: bool) -> Run {
    if condition { Ok(()) } else { Err(Stop::Unspecified) }
}

impl Model {
    /// A connection that was just opened or borrowed.
    pub fn new(target: Arc<Target>, statement_rollback: bool, ledger: Ledger) -> Self {
        Self {
            ledger,
            dialect: target.route.dialect,
            target,
            statement_rollback,
            auto_commit: true,
            mode_set_by_api: false,
            mode_set_by_sql: false,
            transaction: Transaction::default(),
            handles: Vec::new(),
            guards: Vec::new(),
            streaming: false,
            choices: Choices::default(),
        }
    }

    pub fn predict(&self, step: &Step) -> Vec<(Expected, Self)> {
        let mut allowed = Vec::new();
        let (mut bits, mut forks) = (0, 0);
        while bits < 1 << forks {
            let mut next = Self { choices: Choices { bits, taken: 0 }, ..self.clone() };
            next.transaction.just_begun = false;
            let result = next.call(step);
            forks = forks.max(next.choices.taken);
            let is_repeat = bits >> next.choices.taken != 0;
            bits += 1;
            match result {
                _ if is_repeat => {}
                Ok(reply) => allowed.push((Expected::Success(reply), next)),
                Err(Stop::Fails(failure)) => allowed.push((Expected::Failure(failure), next)),
                Err(Stop::Unspecified) => return Vec::new(),
            }
        }
        allowed
    }

    /// What the caller may believe once a step that should have failed has succeeded.
    pub fn after_false_success(&self, step: &Step) -> Option<Self> {
        let mut trusting = self.clone();
        trusting.transaction.health = Health::Sound;
        let mut allowed = trusting.predict(&step.without_faults()).into_iter();
        allowed.find(|(expected, _)| matches!(expected, Expected::Success(_))).map(|(_, next)| next)
    }

    pub fn in_transaction(&self) -> bool {
        !self.auto_commit || self.transaction.explicit
    }

    pub fn is_sound(&self) -> bool {
        self.transaction.health == Health::Sound
    }

    pub fn is_streaming(&self) -> bool {
        self.streaming
    }

    pub fn mode_was_set_both_ways(&self) -> bool {
        self.mode_set_by_api && self.mode_set_by_sql
    }

    pub fn guard_count(&self) -> usize {
        self.guards.len()
    }

    fn has_outer_guard(&self) -> bool {
        self.guards.first().is_some_and(Option::is_some)
    }

    pub fn handle_count(&self) -> usize {
        self.handles.len()
    }

    /// Forks the prediction.
    fn either(&mut self) -> bool {
        self.choices.taken += 1;
        self.choices.bits >> (self.choices.taken - 1) & 1 == 1
    }
}
