//! Runs the program of one seed against the model.

use std::mem;
use std::sync::{Arc, Mutex};

use odbridge::{Connection, Result};

use crate::client::Client;
use crate::expected::{Expected, is_plain};
use crate::fixture::{Access, Fixture, Setup};
use crate::generator::Generator;
use crate::ledger::{Fate, Ledger};
use crate::model::Model;
use crate::report::{Entry, Report};
use crate::route::Dialect;
use crate::step::{Id, Outcome, Sql, Step};

/// `begun` holds the steps begun so far, for another thread to show if one never ends.
pub fn run(fixture: &mut Fixture, seed: u32, begun: &Mutex<Vec<Step>>) -> Result<Report> {
    begun.lock().unwrap().clear();
    let target = Arc::clone(&fixture.target);
    let dialect = target.route.dialect;
    let mut generator = Generator::new(Arc::clone(&target), seed);
    let pool = Access::Pool { max_statements: generator.pick(&[0, 8]) };
    let setup = Setup {
        access: if generator.chance(30) { pool } else { Access::Direct },
        statement_rollback: dialect != Dialect::Postgresql || generator.chance(75),
        named_plans: dialect != Dialect::Postgresql || generator.chance(80),
    };
    let connections = if setup.access == Access::Direct { 1 } else { generator.rng.u8(3..5) };
    let (mut report, mut ledger) =
        (Report::new(Arc::clone(&target), seed, setup), Ledger::default());
    for remaining in (0..connections).rev() {
        let connection = match fixture.connect(setup) {
            Ok(connection) => connection,
            Err(error) => {
                report.refusal = Some(error);
                break;
            }
        };
        let mut program = Program {
            client: Client::new(Arc::clone(&target), connection),
            model: Model::new(
                Arc::clone(&target),
                setup.statement_rollback,
                mem::take(&mut ledger),
            ),
            generator: &mut generator,
            report: &mut report,
            begun,
            halted: false,
        };
        match setup.access {
            Access::Direct => program.direct().into_iter().for_each(|it| fixture.keep(setup, it)),
            Access::Pool { .. } if remaining > 0 => program.borrower(dialect),
            Access::Pool { .. } => program.last_borrower(dialect),
        }
        ledger = program.model.ledger;
    }
    let stored = fixture.stored(&generator.ids)?;
    report.audit = ledger.audit(generator.ids.clone(), &stored);
    report.outlived_error = report.at_stake.iter().any(|id| stored.binary_search(id).is_ok());
    if !report.passed() {
        fixture.discard(setup);
    }
    Ok(report)
}

/// The part of a program that runs on one connection.
struct Program<'a> {
    client: Client,
    model: Model,
    generator: &'a mut Generator,
    report: &'a mut Report,
    begun: &'a Mutex<Vec<Step>>,
    /// The model no longer knows the connection's state.
    halted: bool,
}

impl Program<'_> {
    /// Gives the connection if the next program can use it.
    fn direct(&mut self) -> Option<Connection> {
        self.random_steps(14);
        // A login costs more than a program, so most connections are kept. One whose mode was set
        // in both ways might not act as a new one does.
        if self.generator.chance(10) || self.model.mode_was_set_both_ways() {
            self.leave();
            return None;
        }
        while self.model.guard_count() > 0 && !self.halted {
            self.draw(Generator::ending);
        }
        while self.model.in_transaction() && !self.halted {
            self.draw(Generator::ending);
            self.attempt(Step::SetAutoCommit(true));
        }
        // The observer sees this write only if no transaction is left open.
        self.draw(|generator, _| generator.write());
        self.attempt(Step::GetAutoCommit);
        Some(self.client.connection())
    }

    fn borrower(&mut self, dialect: Dialect) {
        self.random_steps(7);
        if self.generator.chance(40) {
            self.draw(Generator::ending);
        }
        if dialect == Dialect::Mariadb && self.generator.chance(20) {
            let leftover = self.generator.leftover();
            if self.attempt(leftover) && self.generator.chance(50) {
                self.draw(|generator, _| generator.write());
            }
        }
        self.leave();
    }

    /// Its writes are stored only in auto-commit, with no transaction open and a `COMMIT` that
    /// neither chains nor disconnects.
    fn last_borrower(&mut self, dialect: Dialect) {
        self.draw(|generator, _| generator.write());
        self.attempt(Step::GetAutoCommit);
        if dialect != Dialect::Portable {
            for sql in [Sql::Begin, Sql::Commit] {
                self.draw(|generator, _| generator.sent(sql));
            }
        }
        self.draw(|generator, _| generator.write());
        self.leave();
    }

    fn random_steps(&mut self, most: u8) {
        for _ in 0..self.generator.rng.u8(2..=most) {
            self.draw(Generator::step);
        }
        self.attempt(Step::DrainStream);
        // This leaves a state in which the contract allows any step.
        if self.model.predict(&Step::GetAutoCommit).is_empty() {
            self.attempt(Step::Rollback);
        }
    }

    fn leave(&mut self) {
        if !(self.generator.chance(60) && self.attempt(Step::Close)) {
            self.attempt(Step::Drop);
        }
    }

    /// Draws until the contract has something to say about the step, and runs it.
    fn draw(&mut self, next: impl Fn(&mut Generator, &Model) -> Step) {
        while !self.halted {
            let first = self.generator.ids.end;
            let step = next(self.generator, &self.model);
            if self.attempt_from(step, first) {
                return;
            }
            self.generator.ids.end = first;
        }
    }

    fn attempt(&mut self, step: Step) -> bool {
        self.attempt_from(step, self.generator.ids.end)
    }

    /// Runs a step, whose ids start at `first`, unless the contract is silent about it.
    fn attempt_from(&mut self, step: Step, first: Id) -> bool {
        let mut allowed = if self.halted { Vec::new() } else { self.model.predict(&step) };
        if allowed.is_empty() {
            return false;
        }
        self.begun.lock().unwrap().push(step.clone());
        let outcome = self.client.run(&step);
        if outcome.is_err() {
            self.report.at_stake.extend(self.model.ledger.pending().first());
        }
        let mut unmet = Vec::new();
        if let Some(index) = allowed.iter().position(|(expected, _)| expected.matches(&outcome)) {
            self.model = allowed.swap_remove(index).1;
        } else {
            unmet = allowed.iter().map(|(expected, _)| expected.clone()).collect();
            match self.believed(&step, &outcome, allowed) {
                Some(model) => self.model = model,
                None => self.halt(first),
            }
        }
        if let (Step::Batch(entries, _), Err(error), false) = (&step, &outcome, self.halted) {
            self.model.believe_counts(entries, error);
        }
        self.report.entries.push(Entry { step, outcome, unmet });
        true
    }

    /// What the caller would believe after an outcome that breaks the contract. Going on from
    /// there shows whether data is lost as well.
    fn believed(
        &self,
        step: &Step,
        outcome: &Outcome,
        allowed: Vec<(Expected, Model)>,
    ) -> Option<Model> {
        if let Some((_, model)) = allowed.into_iter().find(|(it, _)| it.resembles(outcome)) {
            return Some(model);
        }
        match (step, outcome) {
            (Step::Close, Ok(_)) => {
                // Nothing reported the loss of the acknowledged writes.
                let mut model = self.model.clone();
                model.ledger.commit();
                Some(model)
            }
            (_, Ok(_)) => self.model.after_false_success(step),
            (Step::Execute(Sql::Insert(..), _), Err(error)) if is_plain(error) => {
                Some(self.model.clone())
            }
            (_, Err(_)) => None,
        }
    }

    fn halt(&mut self, first: Id) {
        self.halted = true;
        self.model.ledger.end_in_doubt();
        (first..self.generator.ids.end).for_each(|id| self.model.ledger.record(id, Fate::Either));
    }
}
