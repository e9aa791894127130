//! What one program did, and the sum of many.

use std::fmt;
use std::sync::Arc;

use odbridge::SqlError;

use crate::expected::Expected;
use crate::fixture::Setup;
use crate::ledger::Audit;
use crate::route::{Losses, Route, Target};
use crate::routines::ROUTINES;
use crate::schema;
use crate::step::{Id, Outcome, Row, Sql, Step};

pub struct Entry {
    pub step: Step,
    pub outcome: Outcome,
    /// What the contract allowed, if the outcome was none of it.
    pub unmet: Vec<Expected>,
}

pub struct Report {
    target: Arc<Target>,
    pub seed: u32,
    setup: Setup,
    pub entries: Vec<Entry>,
    /// Why there was no connection.
    pub refusal: Option<SqlError>,
    pub audit: Audit,
    /// For each error in a transaction that held writes, the first of them.
    pub at_stake: Vec<Id>,
    /// One of those was stored.
    pub outlived_error: bool,
}

impl Report {
    pub fn new(target: Arc<Target>, seed: u32, setup: Setup) -> Self {
        Self {
            target,
            seed,
            setup,
            entries: Vec::new(),
            refusal: None,
            audit: Audit::default(),
            at_stake: Vec::new(),
            outlived_error: false,
        }
    }

    fn broke_invariant(&self) -> bool {
        let Audit { lost, stray, repeated, .. } = &self.audit;
        [lost, stray, repeated].iter().any(|ids| !ids.is_empty())
    }

    fn broke_contract(&self) -> bool {
        self.entries.iter().any(|entry| !entry.unmet.is_empty())
    }

    pub fn passed(&self) -> bool {
        !self.broke_invariant() && !self.broke_contract() && self.refusal.is_none()
    }
}

pub fn describe(target: &Target, step: &Step) -> String {
    let text = |statements| schema::render(target, statements, false).0;
    match step {
        Step::Execute(sql, form) => format!("{form:?}: {}", text(std::slice::from_ref(sql))),
        Step::Script(texts, form) => format!("{form:?} script: {}", text(texts)),
        Step::Batch(entries, form) if entries.len() > 8 => {
            let is_odd = |(_, sql): &(_, &Sql)| !matches!(sql, Sql::Insert(_, Row::Valid));
            let odd: Vec<_> = (1..).zip(entries).filter(is_odd).collect();
            format!("{form:?} batch of {} from {:?}, with {odd:?}", entries.len(), entries[0])
        }
        Step::Batch(entries, form) => format!("{form:?} batch: {entries:?}"),
        Step::Routine(index, first, invocation) => {
            format!("{invocation:?} p{index}: {}", ROUTINES[*index].text(&first.to_string()).trim())
        }
        other => format!("{other:?}"),
    }
}

impl fmt::Display for Report {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "seed {}: {:?}", self.seed, self.setup)?;
        for Entry { step, outcome, unmet } in &self.entries {
            write!(out, "  {} -> ", describe(&self.target, step))?;
            match outcome {
                Ok(reply) => write!(out, "{reply:?}")?,
                Err(error) => {
                    for record in error.chain() {
                        write!(out, "{} {:?} ", record.sql_state(), record.message())?;
                    }
                    if let Some(counts) = error.update_counts() {
                        write!(out, "with {} update counts", counts.len())?;
                    }
                }
            }
            writeln!(out)?;
            if !unmet.is_empty() {
                let allowed: Vec<_> = unmet.iter().map(Expected::to_string).collect();
                writeln!(out, "    EXPECTED {}", allowed.join(", or "))?;
            }
        }
        if let Some(error) = &self.refusal {
            writeln!(out, "  NO CONNECTION: {error}")?;
        }
        if !self.audit.lost.is_empty() {
            writeln!(out, "  LOST, though acknowledged: {:?}", self.audit.lost)?;
        }
        if !self.audit.stray.is_empty() {
            writeln!(out, "  STORED, though failed or rolled back: {:?}", self.audit.stray)?;
        }
        if !self.audit.repeated.is_empty() {
            writeln!(out, "  STORED TWICE: {:?}", self.audit.repeated)?;
        }
        Ok(())
    }
}

#[derive(Default)]
pub struct Tally {
    programs: usize,
    steps: usize,
    failures: usize,
    checked: usize,
    undecided: usize,
    stored: usize,
    /// Programs with an error in a transaction that held writes, and those that then stored them.
    at_stake: usize,
    outlived_error: usize,
    /// Each program that failed counts once, as the first of these that applies.
    broke_invariant: usize,
    broke_contract: usize,
    refused: usize,
}

impl Tally {
    pub fn add(&mut self, report: &Report) {
        self.programs += 1;
        self.steps += report.entries.len();
        self.failures += report.entries.iter().filter(|entry| entry.outcome.is_err()).count();
        self.checked += report.audit.checked;
        self.undecided += report.audit.undecided;
        self.stored += report.audit.stored;
        self.at_stake += usize::from(!report.at_stake.is_empty());
        self.outlived_error += usize::from(report.outlived_error);
        if report.broke_invariant() {
            self.broke_invariant += 1;
        } else if report.broke_contract() {
            self.broke_contract += 1;
        } else if report.refusal.is_some() {
            self.refused += 1;
        }
    }

    pub fn passed(&self) -> bool {
        self.broke_invariant + self.broke_contract + self.refused == 0
    }

    /// What the programs did too little of to prove anything. A bridge that stored nothing, doubted
    /// everything or gave up each transaction at its first error would keep the invariants.
    pub fn shortfall(&self, route: &Route) -> Option<&'static str> {
        match self.programs {
            // A few programs, as in a replay, may do little by chance.
            ..100 => None,
            programs if self.stored < programs => Some("too few writes were stored"),
            _ if self.undecided > self.checked / 10 => Some("too many writes were left in doubt"),
            programs if self.at_stake < programs / 10 => Some("too few errors followed a write"),
            _ if route.losses != Losses::AnyError && self.outlived_error < self.at_stake / 5 => {
                Some("too few commits succeeded after an error")
            }
            _ => None,
        }
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { programs, steps, failures, checked, undecided, stored, .. } = self;
        write!(out, "{programs} programs, {steps} steps, {failures} failures seen, ")?;
        write!(out, "{checked} ids checked, {stored} stored, {undecided} left undecided; ")?;
        let Self { at_stake, outlived_error, .. } = self;
        write!(out, "{outlived_error} of {at_stake} programs kept their writes after an error")?;
        if !self.passed() {
            write!(out, "; {} programs broke a data invariant, ", self.broke_invariant)?;
            write!(
                out,
                "{} only the contract, {} could not connect",
                self.broke_contract, self.refused
            )?;
        }
        Ok(())
    }
}
