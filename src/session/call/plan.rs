//! Chooses among a routine's overloads, and decides what to send and what comes back.

use super::Usage;
use super::fit::{Fit, Site};
use crate::dialect::{DeclaredType, Mode, RoutineParameter, SignatureKind};
use crate::error::{Result, SqlError, state};
use crate::rows::Argument;
use crate::sql::{CallArgument, Part};
use crate::types::JdbcType;

pub(super) struct Plan {
    /// The statement to run, if it is not the one that was written.
    pub query: Option<Part>,
    /// `None` where the routine is not known, or its overloads differ.
    pub kind: Option<SignatureKind>,
    pub is_function: bool,
    /// The names of the columns in the row of OUT values.
    pub labels: Vec<Option<String>>,
    /// For each parameter of the statement.
    pub slots: Vec<Slot>,
}

#[derive(Clone, Default)]
pub(super) struct Slot {
    pub name: Option<String>,
    /// Its column in the row of OUT values.
    pub column: Option<usize>,
    pub is_cursor: bool,
    pub numbers_as_text: bool,
    pub declared: Option<DeclaredType>,
}

impl Plan {
    pub fn new(site: Site, part: &Part, usage: &[Usage], values: &[Argument]) -> Result<Self> {
        let (mut allowed, mut refusal) = (Vec::new(), None);
        for fit in site.fits() {
            match fit.allows(usage) {
                Ok(()) => allowed.push((distance(&fit, usage, values), fit)),
                Err(error) => refusal = Some(error),
            }
        }
        allowed.sort_by_key(|(distance, _)| *distance);
        let Some((least, best)) = allowed.first() else {
            return refusal.map_or_else(|| Self::as_written(site, usage), Err);
        };
        let mut plan = Self::of(best, site, part, usage);
        // The server makes the choice among the overloads that are called in the same way.
        for (distance, fit) in &allowed[1..] {
            let other = Self::of(fit, site, part, usage);
            if plan.runs_like(&other, usage) {
                plan.kind = plan.kind.filter(|kind| other.kind == Some(*kind));
                for (slot, other) in plan.slots.iter_mut().zip(&other.slots) {
                    slot.is_cursor &= other.is_cursor;
                }
            } else if distance == least {
                let name = &site.call.routine.sql;
                let message = format!(
                    "the call fits several routines named {name} that differ in their OUT \
                     parameters; pass parameters of the exact types"
                );
                return Err(SqlError::new(state::AMBIGUOUS_ROUTINE, message));
            }
        }
        if site.fits().iter().any(|fit| !std::ptr::eq(fit.routine, best.routine)) {
            plan.slots.iter_mut().for_each(|slot| slot.numbers_as_text = false);
        }
        Ok(plan)
    }

    /// For a routine that the catalog does not show, such as a built-in function.
    fn as_written(site: Site, usage: &[Usage]) -> Result<Self> {
        let is_function = site.call.returns_value;
        let needs_signature = |usage: &Usage| usage.output.is_some() || usage.name.is_some();
        if !site.routines.is_empty() || usage.iter().skip(is_function.into()).any(needs_signature) {
            return Err(site.misfit());
        }
        let mut slots = vec![Slot::default(); usage.len()];
        if let Some(result) = slots.first_mut().filter(|_| is_function) {
            result.column = Some(0);
        }
        let labels = vec![None; is_function.into()];
        Ok(Self { query: None, kind: None, is_function, labels, slots })
    }

    fn of(fit: &Fit, site: Site, part: &Part, usage: &[Usage]) -> Self {
        let (columns, is_function) = (fit.columns(), !fit.routine.is_procedure());
        let query = is_function.then(|| {
            // A lone value stays whole, even if it is a row.
            let is_lone = columns.len() == 1
                && (site.call.returns_value || usage.iter().any(|it| it.output.is_some()));
            let select = if fit.routine.in_from && !is_lone { "SELECT * FROM" } else { "SELECT" };
            let inputs = fit.pairs().filter(|pair| pair.1.mode != Mode::Out).map(|pair| pair.0);
            site.call.as_query(part, select, inputs)
        });
        let slot = |parameter: usize| Slot {
            name: fit.name_of(parameter).map(str::to_owned),
            column: fit.column_of(parameter),
            declared: fit.declaration(parameter).map(|it| it.declared.clone()),
            is_cursor: (fit.declaration(parameter))
                .is_some_and(|it| it.declared.jdbc_type == JdbcType::RefCursor),
            numbers_as_text: fit.pairs().any(|(argument, declared)| {
                argument.bare && argument.parameter == Some(parameter) && declared.numbers_as_text
            }),
        };
        Self {
            query,
            kind: Some(fit.routine.kind),
            is_function,
            labels: columns.iter().map(|(declared, _)| declared.name.clone()).collect(),
            slots: (0..usage.len()).map(slot).collect(),
        }
    }

    fn runs_like(&self, other: &Self, usage: &[Usage]) -> bool {
        let same_columns = self.labels.len() == other.labels.len()
            && self.slots.iter().zip(&other.slots).all(|(a, b)| a.column == b.column);
        self.query.as_ref().map(|it| &it.text) == other.query.as_ref().map(|it| &it.text)
            && (same_columns || usage.iter().all(|it| it.output.is_none()))
    }
}

/// How far a fit is from what the user gave: the values that it ignores, then unlike types.
fn distance(fit: &Fit, usage: &[Usage], values: &[Argument]) -> (usize, usize) {
    let measure = |(argument, declared): (&CallArgument, &RoutineParameter)| {
        let Some(parameter) = argument.parameter else { return (0, 0) };
        let (given, wanted) = (values[parameter].jdbc_type, declared.declared.jdbc_type);
        let families = [JdbcType::is_numeric, JdbcType::is_text, JdbcType::is_binary];
        match usage[parameter].set {
            true if declared.mode == Mode::Out => (1, 0),
            true if given == wanted => (0, 0),
            true if families.iter().any(|is| is(given) && is(wanted)) => (0, 1),
            true => (0, 2),
            false => (0, (declared.mode != Mode::Out).into()),
        }
    };
    fit.pairs().map(measure).fold((0, 0), |sum, one| (sum.0 + one.0, sum.1 + one.1))
}
