//! What one program did, and the sum of many.

use std::fmt;

use odbridge::SqlError;

use crate::expected::Expected;
use crate::fixture::Setup;
use crate::ledger::Audit;
use crate::routines::ROUTINES;
use crate::schema;
use crate::step::{Outcome, Step};

pub struct Entry {
    pub step: Step,
    pub outcome: Outcome,
    /// What the contract allowed, if the outcome was none of it.
    pub unmet: Vec<Expected>,
}

pub struct Report {
    pub seed: u32,
    setup: Setup,
    pub entries: Vec<Entry>,
    /// Why there was no connection.
    pub refusal: Option<SqlError>,
    pub audit: Audit,
}

impl Report {
    pub fn new(seed: u32, setup: Setup) -> Self {
        Self { seed, setup, entries: Vec::new(), refusal: None, audit: Audit::default() }
    }

    fn broke_invariant(&self) -> bool {
        !self.audit.lost.is_empty() || !self.audit.stray.is_empty()
    }

    fn broke_contract(&self) -> bool {
        self.entries.iter().any(|entry| !entry.unmet.is_empty())
    }

    pub fn passed(&self) -> bool {
        !self.broke_invariant() && !self.broke_contract() && self.refusal.is_none()
    }
}

pub fn describe(step: &Step) -> String {
    match step {
        Step::Execute(sql, form) => format!("{form:?}: {}", schema::render(&[*sql], false).0),
        Step::Script(texts, form) => format!("{form:?} script: {}", schema::render(texts, false).0),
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
            write!(out, "  {} -> ", describe(step))?;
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
}

impl fmt::Display for Tally {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { programs, steps, failures, checked, undecided, .. } = self;
        write!(out, "{programs} programs, {steps} steps, {failures} failures seen, ")?;
        write!(out, "{checked} ids checked, {undecided} left undecided")?;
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
